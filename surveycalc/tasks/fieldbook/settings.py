"""Read what a field book says about its reduction."""

from statistics import fmean

import numpy as np

from surveycalc.geodesy.earth import Earth
from surveycalc.geodesy.ellipsoid import EARTH_RADIUS
from surveycalc.geodesy.sights import bending
from surveycalc.geodesy.systems import coordinate_system
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, quoted
from surveycalc.tasks.base.cells import at_cell
from surveycalc.tasks.base.form import Context, read_setting
from surveycalc.tasks.base.siting import site
from surveycalc.tasks.fieldbook.form import BookForm
from surveycalc.tasks.fieldbook.records import names_in
from surveycalc.tasks.fieldbook.reduction import Corrections
from surveycalc.tasks.fieldbook.setup_corrections import SetupCorrections
from surveycalc.units.dimensions import ANGLE, LENGTH, NUMBER, Dimension
from surveycalc.units.reading import read_value


class BookSettings:
    def __init__(self, form: BookForm, context: Context) -> None:
        self.form, self.context = form, context
        self.problems: list[Problem] = []

    def corrections(self) -> Corrections:
        form, job = self.form, self.context.earth
        refraction = self._setting("refraction", NUMBER, -10, 10) or 0
        height = self._setting("height", LENGTH, -1e4, 1e4)
        own_earth, scale = None, 1.0
        if job:
            self._note_what_the_system_replaces()
        elif form.epsg:
            own_earth = self._own_earth()
            scale = self._middle_scale(own_earth, height)
        else:
            scale = (self._setting("scale", NUMBER, 0.5, 2) or 1.0) * _to_ellipsoid(height or 0.0)
        typed = SetupCorrections(form.corrections, form.meter, form.pointings, form.included, self.context)
        return Corrections(
            refraction=refraction,
            bending=bending(refraction) if form.curvature or job or own_earth else 0.0,
            scale=scale,
            replaces_scale=bool(job or form.scale or form.epsg),
            own_earth=own_earth,
            height=height,
            orientations=self._orientations(),
            one_face=form.one_face,
            typed=typed.of,
            meter=typed.meter,
            problems=self.problems + typed.problems(),
        )

    def _refusal(self, reason: str, *cell: str | int) -> InputError:
        return InputError(Problem(reason, cell=(*self.context.path, *cell)))

    def _setting(self, field: str, dimension: Dimension, low: float, high: float) -> float | None:
        return read_setting(self.form, self.context, field, dimension, low, high)

    def _known(self, axis: str) -> list[float]:
        names = (name for name in names_in(self.form.pointings) if self.context.listed(name, axis))
        return [self.context.coordinate(name, axis).value for name in names]

    def _note_what_the_system_replaces(self) -> None:
        form = self.form
        if form.scale or form.epsg or not form.curvature or any(pointing.scale for pointing in form.pointings):
            message = _(
                "The job has a coordinate system, so each sight is computed on its ellipsoid. The scale factors, "
                "EPSG code and flat Earth of the field book are not applied."
            )
            self.problems.append(Problem(message, "note"))

    def _own_earth(self) -> Earth:
        if self.form.scale:
            raise self._refusal(_("Give a scale factor or an EPSG code, not both."), "scale")
        try:
            return Earth(coordinate_system(self.form.epsg))
        except InputError:
            message = _("{text} is not the EPSG code of a map projection.")
            raise self._refusal(message.format(text=quoted(self.form.epsg)), "epsg") from None

    def _middle_scale(self, earth: Earth, height: float | None) -> float:
        """That of the grid and the height together. It serves the table and a traverse; the network needs none."""
        if not (east := self._known("y")):
            raise self._refusal(_("The EPSG code needs at least one known point, to tell where the job is."), "epsg")
        middle = np.array([[fmean(east), fmean(self._known("x"))]])
        with at_cell((*self.context.path, "epsg")):
            if site(earth, middle).earth is None:
                message = _("The known points lie outside the area of {system}.")
                raise InputError(message.format(system=earth.system.title))
        if height is None and (heights := self._known("z")):
            height = fmean(heights)
        elif height is None:
            message = _("No height is known, so distances are not reduced to the ellipsoid. Type the job's height.")
            self.problems.append(Problem(message, "warning", cell=(*self.context.path, "height")))
        return float(earth.grid_scales(middle).mean()) * _to_ellipsoid(height or 0.0)

    def _orientations(self) -> dict[tuple[str, str], float]:
        found = {}
        for row, entry in enumerate(self.form.orientations):
            if entry.value:
                with at_cell((*self.context.path, "orientations", row, "value")):
                    found[entry.station, entry.setup] = read_value(entry.value, ANGLE)
        return found


def _to_ellipsoid(height: float) -> float:
    return EARTH_RADIUS / (EARTH_RADIUS + height)

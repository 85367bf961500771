"""A field book: raw pointings, and how to reduce them."""

from statistics import fmean
from typing import ClassVar

from surveycalc.i18n import N_, _
from surveycalc.problems import InputError, Problem, quoted
from surveycalc.tasks.base.form import Calculation, Context
from surveycalc.tasks.fieldbook.grid_scale import grid_scale
from surveycalc.tasks.fieldbook.records import Orientation, Pointing, names_in
from surveycalc.tasks.fieldbook.reduction import EARTH_RADIUS, Corrections, Reduction
from surveycalc.units.dimensions import ANGLE, LENGTH, NUMBER, Dimension
from surveycalc.units.reading import read_value


class FieldBook(Calculation, frozen=True, tag="field-book"):
    title: ClassVar[str] = N_("Field book")
    point_axes: ClassVar[str] = "yxz"

    pointings: tuple[Pointing, ...] = ()
    orientations: tuple[Orientation, ...] = ()
    curvature: bool = True
    refraction: str = "0.13"
    scale: str = ""
    epsg: str = ""
    height: str = ""
    """The job's height above the ellipsoid, from which distances are brought down to it."""

    def named_points(self) -> set[str]:
        return set(names_in(self.pointings))

    def compute(self, context: Context) -> Reduction:
        return Reduction(self.pointings, _Settings(self, context).corrections(), context)


class _Settings:
    """Reads what a field book says about its reduction."""

    def __init__(self, form: FieldBook, context: Context) -> None:
        self.form, self.context = form, context
        self.problems: list[Problem] = []

    def corrections(self) -> Corrections:
        refraction = self._setting("refraction", NUMBER, -10, 10) or 0
        bending = (1 - refraction) / (2 * EARTH_RADIUS) if self.form.curvature else 0.0
        return Corrections(
            bending, self._scale(), bool(self.form.scale or self.form.epsg), self._orientations(), self.problems
        )

    def _refusal(self, reason: object, *cell: str | int) -> InputError:
        return InputError(Problem(str(reason), cell=(*self.context.path, *cell)))

    def _setting(self, field: str, dimension: Dimension, low: float, high: float) -> float | None:
        if not (text := getattr(self.form, field)):
            return None
        try:
            value = read_value(text, dimension)
        except InputError as error:
            raise self._refusal(error, field) from None
        if not low < value < high:
            raise self._refusal(_("{text} is out of range here.").format(text=quoted(text)), field)
        return value

    def _known(self, axis: str) -> list[float]:
        names = (name for name in names_in(self.form.pointings) if self.context.listed(name, axis))
        return [self.context.coordinate(name, axis).value for name in names]

    def _scale(self) -> float:
        """The grid's scale factor, times the reduction from the job's height to the ellipsoid."""
        scale, height = self._setting("scale", NUMBER, 0.5, 2), self._setting("height", LENGTH, -1e4, 1e4)
        if self.form.epsg:
            if scale is not None:
                raise self._refusal(_("Give a scale factor or an EPSG code, not both."), "scale")
            if not (east := self._known("y")):
                raise self._refusal(
                    _("The EPSG code needs at least one known point, to tell where the job is."), "epsg"
                )
            try:
                scale = grid_scale(self.form.epsg, fmean(east), fmean(self._known("x")))
            except InputError as error:
                raise self._refusal(error, "epsg") from None
            if height is None and (heights := self._known("z")):
                height = fmean(heights)
            elif height is None:
                message = _("No height is known, so distances are not reduced to the ellipsoid. Type the job's height.")
                self.problems.append(Problem(message, "warning", cell=(*self.context.path, "height")))
        return (scale or 1.0) * EARTH_RADIUS / (EARTH_RADIUS + (height or 0.0))

    def _orientations(self) -> dict[tuple[str, str], float]:
        found = {}
        for row, entry in enumerate(self.form.orientations):
            try:
                if entry.value:
                    found[entry.station, entry.setup] = read_value(entry.value, ANGLE)
            except InputError as error:
                raise self._refusal(error, "orientations", row, "value") from None
        return found

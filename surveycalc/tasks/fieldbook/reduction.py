"""Reduce a field book to directions, horizontal distances and height differences."""

import math
from collections import defaultdict
from statistics import fmean
from typing import NamedTuple

from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, Severity, quoted
from surveycalc.progress import checkpoint
from surveycalc.tasks.base.form import Context
from surveycalc.tasks.fieldbook.grid_scale import grid_scale
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.tasks.fieldbook.rounds import Mean, Outlier, Reading, Setup, reduce_setup
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.units.dimensions import ANGLE, LENGTH, NUMBER, Dimension
from surveycalc.units.reading import read_value

EARTH_RADIUS = 6_371_000.0
QUANTITIES = {
    "direction": ANGLE, "zenith": ANGLE, "slope": LENGTH, "horizontal": LENGTH,
    "instrument_height": LENGTH, "target_height": LENGTH,
}  # fmt: skip


class Reduced(NamedTuple):
    """One target from one setup. `distance` is on the grid, and `rise` runs from mark to mark."""

    station: str
    setup: str
    mean: Mean
    distance: float
    rise: float
    suspect: bool


class Reduction:
    def __init__(self, form: FieldBook, context: Context) -> None:
        self.form, self.context = form, context
        self.problems: list[Problem] = []
        refraction = self._setting("refraction", NUMBER, -10, 10)
        self.bending = (1 - (refraction or 0)) / (2 * EARTH_RADIUS) if form.curvature else 0.0
        self.scale = self._scale()
        self.orientations = self._orientations()
        readings: defaultdict[tuple[str, str], list[Reading]] = defaultdict(list)
        for row, pointing in enumerate(form.pointings):
            checkpoint()
            if pointing.used and pointing != Pointing() and (reading := self._read(row, pointing)):
                readings[pointing.station, pointing.setup].append(reading)
        self.setups = {key: reduce_setup(group) for key, group in readings.items()}
        self.reduced = [item for key, setup in self.setups.items() for item in self._reduce(*key, setup)]
        if not self.reduced:
            self._report(_("Enter the pointings, or import an instrument's file."), 0, "station")

    def _report(self, message: str, row: int, field: str, severity: Severity = "error") -> None:
        pointing = self.form.pointings[row] if row < len(self.form.pointings) else Pointing()
        names = tuple(name for name in (pointing.station, pointing.target) if name)
        cell = (*self.context.path, "pointings", row, field)
        self.problems.append(Problem(message, severity, names, cell, line=pointing.line))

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
        names = (name for name in self.form.names() if self.context.listed(name, axis))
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

    def _read(self, row: int, pointing: Pointing) -> Reading | None:
        field, values = "target" if pointing.station else "station", {}
        try:
            if not pointing.station or not pointing.target:
                raise InputError(_("A point is missing."))
            if pointing.station == pointing.target:
                raise InputError(_("It names the same point twice."))
            for field, dimension in QUANTITIES.items():
                text = getattr(pointing, field)
                value = values[field] = read_value(text, dimension) if text else math.nan
                if (
                    abs(value) > 1e7
                    or (value < 0 and field in ("slope", "horizontal", "zenith"))
                    or (field == "zenith" and value > math.tau)
                ):
                    raise InputError(_("{text} is out of range here.").format(text=quoted(text)))
        except InputError as error:
            message = _("The pointing {0} → {1} is left out.").format(pointing.station or "?", pointing.target or "?")
            self._report(f"{message} {error}", row, field)
            return None
        direction, zenith, slope, horizontal, instrument, target = values.values()
        if slope > 0 and math.isnan(zenith) and not horizontal > 0:
            message = _("{0} → {1} has a slope distance and no zenith angle, so the distance is not used.")
            self._report(message.format(pointing.station, pointing.target), row, "zenith", "warning")
        if second := zenith > math.pi:
            direction, zenith = direction - math.pi, math.tau - zenith
        lift = (0 if math.isnan(target) else target) - (0 if math.isnan(instrument) else instrument)
        return Reading(row, pointing.target, second, direction, zenith, slope or math.nan, horizontal or math.nan, lift)

    def _reduce(self, station: str, name: str, setup: Setup) -> list[Reduced]:
        for outlier in setup.outliers:
            self._report_outlier(outlier)
        for row in setup.restarts:
            message = _("At {point} the backsight reads differently, so the circle is taken to have been set anew.")
            self._report(message.format(point=station), row, "direction", "warning")
        suspects = {outlier.row for outlier in setup.outliers}
        return [
            Reduced(station, name, mean, *self._distance_and_rise(mean), not suspects.isdisjoint(mean.rows))
            for mean in setup.means
        ]

    def _distance_and_rise(self, mean: Mean) -> tuple[float, float]:
        """d = s·sin z − K·s²·sin z·cos z at the mean height, and Δh = s·cos z + K·d² + i − l, with K = (1 − k)/2R."""
        distances, rises = [], []
        for zenith, slope, horizontal, lift, weight in mean.sights:
            flat, up = slope * math.sin(zenith), slope * math.cos(zenith)
            if math.isnan(flat):
                flat, up = horizontal, horizontal / math.tan(zenith) if abs(math.sin(zenith)) > 1e-9 else math.nan
                distances += [flat] * weight
            else:
                distances += [flat - self.bending * flat * up] * weight
            rises += [up + self.bending * flat * flat - lift] * weight
        return self.scale * _mean_of_known(distances), _mean_of_known(rises)

    def _report_outlier(self, outlier: Outlier) -> None:
        pointing = self.form.pointings[outlier.row]
        what = {
            "direction": _("direction"),
            "zenith": _("zenith angle"),
            "slope": _("slope distance"),
            "horizontal": _("distance"),
        }
        message = _("{0} → {1}: this {what} is {size} away from the others. Correct it, or leave it out.")
        size = self.context.display.small(QUANTITIES[outlier.field]).text(abs(outlier.deviation))
        self._report(
            message.format(pointing.station, pointing.target, what=what[outlier.field], size=size),
            outlier.row,
            outlier.field,
            "warning",
        )


def _mean_of_known(values: list[float]) -> float:
    known = [value for value in values if not math.isnan(value)]
    return fmean(known) if known else math.nan

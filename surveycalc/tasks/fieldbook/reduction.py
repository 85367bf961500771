"""Reduce a field book to directions, horizontal distances and height differences."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple, final

import numpy as np
from msgspec.structs import replace

from surveycalc.geodesy.earth import Earth
from surveycalc.i18n import _
from surveycalc.problems import Problem, Remedy, Severity
from surveycalc.progress import checkpoint
from surveycalc.tasks.base.form import Context
from surveycalc.tasks.base.result import Computed
from surveycalc.tasks.fieldbook import remarks
from surveycalc.tasks.fieldbook.faces import FaceErrors, SetupKey, face_errors
from surveycalc.tasks.fieldbook.form import OneFace
from surveycalc.tasks.fieldbook.height_changes import HeightChange, height_changes
from surveycalc.tasks.fieldbook.namesakes import Namesake, namesakes, spare_name
from surveycalc.tasks.fieldbook.numbers import QUANTITIES
from surveycalc.tasks.fieldbook.readings import Reading
from surveycalc.tasks.fieldbook.records import Pointing, names_in
from surveycalc.tasks.fieldbook.rounds import Mean, Outlier, Setup
from surveycalc.tasks.fieldbook.setup_corrections import Correction, Meter
from surveycalc.tasks.fieldbook.setup_means import MeanColumns, Rules, SetupMeans, mean_heights, setup_means
from surveycalc.tasks.fieldbook.setup_readings import SetupReadings, read_setup


class Corrections(NamedTuple):
    refraction: float
    bending: float
    """K = (1 − k)/2R, or zero for a flat Earth."""
    scale: float
    replaces_scale: bool
    """Whether the book gives a grid scale, which then counts in place of the pointings' own."""
    own_earth: Earth | None
    """That of the book's EPSG code."""
    height: float | None
    orientations: dict[tuple[str, str], float]
    """The bearing of the circle's zero, by station and setup."""
    one_face: OneFace
    typed: dict[SetupKey, Correction]
    """For the distances of those setups that have any."""
    meter: Meter
    problems: list[Problem]


@final
class Reduction(Computed):
    def __init__(self, pointings: Sequence[Pointing], corrections: Corrections, context: Context) -> None:
        self.pointings, self.context = pointings, context
        self.refraction, self.bending, self.scale = corrections.refraction, corrections.bending, corrections.scale
        self.replaces_scale, self.own_earth = corrections.replaces_scale, corrections.own_earth
        self.height, self.orientations = corrections.height, corrections.orientations
        self.corrections, self.meter = corrections.typed, corrections.meter
        self.problems = corrections.problems
        self.rules = Rules(corrections.one_face != "none", self.bending, self.scale, self.replaces_scale)
        read = self._read_setups()
        errors = face_errors({key: part.rounds for key, part in read.items()}, corrections.one_face)
        self.height_changes = self._height_changes(read, errors)
        """By the row of each pointing that has the rarer height."""
        self.setup_means = {key: self._means(key, part, errors[key]) for key, part in read.items()}
        self.setups = {key: part.setup for key, part in self.setup_means.items()}
        self.reduced = [item for part in self.setup_means.values() for item in part.reduced]
        self._report_face_errors()
        if self.replaces_scale and not context.earth and any(pointing.scale for pointing in pointings):
            message = _("The field book has a scale of its own, so the scale factors of the pointings are not applied.")
            self.problems.append(Problem(message, "note", cell=(*context.path, "scale")))
        if not self.reduced:
            self._report(_("Enter the pointings, or import an instrument's file."), 0, "station")

    @property
    def ok(self) -> bool:
        return bool(self.reduced)

    @cached_property
    def names(self) -> dict[str, None]:
        """Each station and target, in the order in which they come."""
        return dict.fromkeys(names_in(self.pointings))

    @cached_property
    def columns(self) -> MeanColumns:
        """With an entry for each of `reduced`, which must not be empty."""
        return MeanColumns(*np.hstack([part.columns for part in self.setup_means.values()]))

    @cached_property
    def stations(self) -> list[str]:
        """That of each of `reduced`."""
        return list(map(attrgetter("station"), self.reduced))

    @cached_property
    def targets(self) -> list[str]:
        return [target for part in self.setup_means.values() for target in part.targets]

    @cached_property
    def readings(self) -> dict[int, Reading]:
        """By row."""
        return {row: reading for part in self.setup_means.values() for row, reading in part.readings.items()}

    @property
    def is_scaled(self) -> bool:
        """Whether the distances were brought to a grid, by the book's factor or by a file's."""
        return self.scale != 1 or any(item.distance != item.ground for item in self.reduced if item.ground > 0)

    def _report(self, message: str, row: int, field: str, severity: Severity = "error") -> None:
        pointing = self.pointings[row] if row < len(self.pointings) else Pointing()
        names = tuple(name for name in (pointing.station, pointing.target) if name)
        cell = (*self.context.path, "pointings", row, field)
        self.problems.append(Problem(message, severity, names, cell, pointing.file, pointing.line))

    def _read_setups(self) -> dict[SetupKey, SetupReadings]:
        """Those that have a sound pointing, in the order of their first."""
        used: defaultdict[SetupKey, dict[int, Pointing]] = defaultdict(dict)
        for row, pointing in enumerate(self.pointings):
            if pointing.used:
                used[pointing.station, pointing.setup][row] = pointing
        read = {}
        for key, pointings in used.items():
            checkpoint()
            read[key] = self.context.memo.call(read_setup, pointings, self.corrections.get(key), self.bending)
        for remark in sorted((remark for part in read.values() for remark in part.remarks), key=attrgetter("row")):
            self._report(*remark)
        sound = [key for key, part in read.items() if part.readings]
        return {key: read[key] for key in sorted(sound, key=lambda key: read[key].readings[0].row)}

    def _height_changes(
        self, read: dict[SetupKey, SetupReadings], errors: dict[SetupKey, FaceErrors]
    ) -> dict[int, HeightChange]:
        by_station: defaultdict[str, list[tuple[list[Reading], FaceErrors]]] = defaultdict(list)
        for key, part in read.items():
            by_station[key[0]].append((part.readings, errors[key]))
        memo = self.context.memo
        changes = [change for setups in by_station.values() for change in memo.call(height_changes, setups)]
        for change in changes:
            if change.verdict != "real":
                pointings = self.pointings[change.rows[0]], self.pointings[change.usual_row]
                self._report(*remarks.on_height_change(change, *pointings, self.context.display))
        changes.sort(key=lambda change: change.is_suspect)
        return {row: change for change in changes for row in change.rows}

    def _report_face_errors(self) -> None:
        for remark in remarks.on_unchecked_errors(self.setups, self.context.display):
            self._report(*remark)
        if message := remarks.on_borrowed_errors(self.setups):
            self.problems.append(Problem(message, "note", cell=(*self.context.path, "one_face")))

    def changes_in(self, mean: Mean) -> list[HeightChange]:
        return [self.height_changes[row] for row in mean.rows if row in self.height_changes]

    def _means(self, key: SetupKey, read: SetupReadings, errors: FaceErrors) -> SetupMeans:
        checkpoint()
        changed = self.height_changes.keys() & read.pointings.keys()
        doubtful = frozenset(row for row in changed if self.height_changes[row].is_suspect)
        means = self.context.memo.call(setup_means, key, read, errors, doubtful, self.rules)
        self._report_setup(key[0], means.setup, means.readings)
        return means

    def _report_setup(self, station: str, setup: Setup, readings: dict[int, Reading]) -> None:
        misnamed = list(namesakes(setup, readings))
        for namesake in misnamed:
            self._report_namesake(namesake)
        explained = {row for namesake in misnamed for row in namesake.mean_rows}
        for outlier in setup.outliers:
            if outlier.row not in explained:
                self._report_outlier(outlier)
        for row in setup.restarts:
            message = _("At {point} the backsight reads differently, so the circle is taken to have been set anew.")
            self._report(message.format(point=station), row, "direction", "warning")

    def heights_of(self, mean: Mean) -> tuple[float, float]:
        """The mean heights of the instrument and of the target."""
        return mean_heights(mean, self.readings)

    def scale_of(self, mean: Mean) -> float:
        return self.rules.scale_of(mean, self.pointings)

    def _report_namesake(self, namesake: Namesake) -> None:
        row, meant = namesake.row, namesake.meant
        pointing = self.pointings[row]
        if meant:
            message = _("The sight from {station} to {name} fits {meant} instead. Check the target's name.")
        else:
            message = _("From {station}, {name} is sighted at two places, and their mean is neither. Rename this one.")
        self._report(
            message.format(station=pointing.station, name=pointing.target, meant=meant), row, "target", "warning"
        )
        name = meant or spare_name(pointing.target, self.names)
        remedy = Remedy(_("Call it {name}").format(name=name), self.problems[-1].cell, name)
        self.problems[-1] = replace(self.problems[-1], remedy=remedy)

    def _report_outlier(self, outlier: Outlier) -> None:
        pointing = self.pointings[outlier.row]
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
        remedy = Remedy(_("Leave it out"), (*self.context.path, "pointings", outlier.row, "used"), False)
        self.problems[-1] = replace(self.problems[-1], remedy=remedy)

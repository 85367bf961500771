"""The tables of a reduced field book."""

import math
from functools import cached_property
from itertools import repeat

import numpy as np

from surveycalc.adjustment.approximation.direct import fit_pairs
from surveycalc.i18n import N_, _
from surveycalc.problems import Problem, origin_text
from surveycalc.project.outcome import Outcome
from surveycalc.report.build.fieldbook.working import BookWorking
from surveycalc.report.model.brief import Brief, Omission
from surveycalc.report.model.figure import STYLES, Figure, Mark
from surveycalc.report.model.report import Report
from surveycalc.report.model.steps import Step
from surveycalc.report.model.tables import Column, Table, Tone, filled
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.tasks.fieldbook.reduction import Reduction
from surveycalc.tasks.fieldbook.rounds import Setup
from surveycalc.tasks.fieldbook.setup_corrections import Correction
from surveycalc.tasks.fieldbook.setup_means import MeanColumns, Reduced, SetupMeans
from surveycalc.units.dimensions import ANGLE, LENGTH
from surveycalc.units.printing import COUNT, MILLIMETRES, Display, Format, fixed

_PPM = Format("ppm", decimals=1)


def _pairs(setup: Setup) -> float:
    return max(len(setup.errors.collimation.rows), len(setup.errors.index_error.rows)) or math.nan


def _treatment(means: SetupMeans) -> str:
    setup, count = means.setup, int(MeanColumns(*means.columns).corrected.sum())
    if setup.borrows:
        return _("corrected by other setups: {count}").format(count=count)
    if count:
        return _("corrected: {count}").format(count=count)
    count = sum(mean.in_one_face for mean in setup.means)
    return _("as read: {count}").format(count=count) if count else ""


class BookReport(Report):
    method = N_(
        "Pointings are averaged over both faces and all rounds of each setup. Slope distances and zenith angles "
        "are reduced to horizontal distances and to height differences from mark to mark."
    )
    prints_figure = False

    def __init__(self, title: str, problems: list[Problem], display: Display, reduction: Reduction) -> None:
        super().__init__(title, problems, display)
        self.reduction = reduction

    def method_text(self) -> str:
        if not self.reduction.corrections:
            return super().method_text()
        corrected = _("The distances include the corrections that were typed for their setups.")
        return f"{super().method_text()} {corrected}"

    @cached_property
    def summary(self) -> list[tuple[str, str]]:
        reduction = self.reduction
        facts = [
            (_("Stations"), fixed(len({station for station, _setup in reduction.setups}), 0)),
            (_("Pointings"), fixed(sum(len(part.readings) for part in reduction.setup_means.values()), 0)),
            (_("Means"), fixed(len(reduction.reduced), 0)),
        ]
        return facts if self.reduction.context.earth else [*facts, (_("Scale"), fixed(self.reduction.scale, 8))]

    def brief(self, outcome: Outcome) -> Brief:
        reduction = self.reduction
        omissions = [
            Omission(
                _("pointing {station} → {target}").format(station=row.station or "?", target=row.target or "?"),
                "faulty" if row.used else "user",
                origin_text(row.file, row.line),
            )
            for number, row in enumerate(reduction.pointings)
            if number not in reduction.readings and row != Pointing()
        ]
        facts = [(name, value) for name, value in self.summary if name != _("Scale") or reduction.scale != 1]
        sentences = [f"{name}: {value}." for name, value in facts]
        if suspects := sum(item.suspect for item in reduction.reduced):
            sentences.append(_("Means with a pointing in doubt: {count}.").format(count=fixed(suspects, 0)))
        return Brief(None, " ".join(sentences), omissions=omissions)

    @cached_property
    def tables(self) -> list[Table]:
        reduction, display, numbers = self.reduction, self.display, self.reduction.columns
        small, length, tip = display.small(ANGLE), display.fine, _("The standard deviation of one reading")
        tones: list[Tone] = ["flagged" if suspect else "" for suspect in numbers.suspect.tolist()]
        stations, targets = reduction.stations, reduction.targets
        lead = [Column(_("Station"), stations), Column(_("Target"), targets)]
        direction = Column(_("Direction"), numbers.direction, display.bearing)
        remark = Column(_("Remark"), self._remarks()).as_secondary()

        def table(title: str, *columns: Column) -> Table:
            shown = filled(*lead, *columns, remark)
            return Table(title, shown, lambda row: (stations[row], targets[row]), tones, stations)

        means = table(
            _("Means"),
            Column("n", numbers.pointings.astype(int).tolist(), COUNT, _("Number of pointings")),
            direction,
            Column("s", numbers.direction_spread, small, tip, subject="direction"),
            Column(_("Zenith angle"), numbers.zenith, display.angle),
            Column("s", numbers.zenith_spread, small, tip, subject="zenith"),
            Column(_("Slope distance"), numbers.slope, length),
            Column("s", numbers.length_spread, display.small(LENGTH), tip, subject="distance"),
        )
        distance, distance_tip = _("Distance"), _("Horizontal, and on the grid")
        if self.reduction.context.earth:
            distance, distance_tip = _("Ground distance"), _("Horizontal, as an instrument measures it")
        flat = table(
            _("Reduced"),
            direction,
            Column(distance, numbers.distance, length, distance_tip),
            Column(_("Height difference"), numbers.rise, length, _("From mark to mark")),
        )
        return [means, flat, self._setups()]

    def _remarks(self) -> list[str]:
        reduction, numbers = self.reduction, self.reduction.columns
        corrected = _("one face, corrected")
        remarks = [corrected if is_corrected else "" for is_corrected in numbers.corrected.tolist()]
        rows = range(len(remarks)) if reduction.height_changes else np.flatnonzero(numbers.suspect).tolist()
        for row in rows:
            remarks[row] = self._doubt(reduction.reduced[row]) or remarks[row]
        return remarks

    def _doubt(self, item: Reduced) -> str:
        changes = self.reduction.changes_in(item.mean)
        if any(change.is_suspect for change in changes):
            return _("height in doubt")
        if item.suspect:
            return _("outlier")
        return _("height changed") if changes else ""

    def _setups(self) -> Table:
        small = self.display.small(ANGLE)
        keys, setups = list(self.reduction.setups), list(self.reduction.setups.values())
        absent = Correction(math.nan, math.nan)
        corrections = [self.reduction.corrections.get(key, absent) for key in keys]
        added = _("Added to each distance of the setup, after whatever the instrument applied")
        treatments = list(map(_treatment, self.reduction.setup_means.values()))
        columns = filled(
            Column(_("Station"), [station for station, _setup in keys]),
            Column(_("Setup"), [setup for _station, setup in keys]),
            Column(_("Rounds"), [setup.rounds for setup in setups], COUNT),
            Column(
                _("Collimation"),
                [setup.errors.collimation.value for setup in setups],
                small,
                _("Half of face I minus face II, for a level sight"),
            ).as_misfit(),
            Column(
                _("Index error"),
                [setup.errors.index_error.value for setup in setups],
                small,
                _("Half of face I minus face II"),
            ).as_misfit(),
            Column(_("Pairs"), list(map(_pairs, setups)), COUNT, _("The pairs of faces that gave these errors")),
            Column(_("One face"), treatments, tip=_("What was done with the sights in one face")),
            Column(_("Prism"), [correction.prism or math.nan for correction in corrections], MILLIMETRES, added),
            Column(_("Atmosphere"), [correction.ppm or math.nan for correction in corrections], _PPM, added),
        )
        return Table(_("Setups"), columns, lambda row: keys[row][:1])

    def write_steps(self) -> list[Step]:
        return BookWorking(self.reduction, self.display).steps()

    @cached_property
    def figure(self) -> Figure:
        """A rough map: each setup is laid onto the points that earlier ones have placed."""
        places: dict[str, complex] = {}
        reduction = self.reduction
        bundles = {key: {key[0]: 0j} | part.rays for key, part in reduction.setup_means.items() if part.rays}
        for _pass in range(3):
            for key, bundle in list(bundles.items()):
                pairs = [(place, places[name]) for name, place in bundle.items() if name in places]
                if not places:
                    places |= bundles.pop(key)
                elif len(pairs) > 1 and (fit := fit_pairs(pairs, rigid=True)):
                    places |= {
                        name: fit[0] + fit[1] * place for name, place in bundles.pop(key).items() if name not in places
                    }
        index = {name: i for i, name in enumerate(places)}
        starts, ends = (
            np.fromiter(map(index.get, names, repeat(-1)), np.intp) for names in (reduction.stations, reduction.targets)
        )
        is_placed = (starts >= 0) & (ends >= 0)
        sights = np.column_stack(np.divmod(np.unique((starts * len(index) + ends)[is_placed]), len(index) or 1))
        marks = np.where(np.bincount(ends[ends >= 0], minlength=len(index)) == 1, Mark.DETAIL, Mark.NEW)
        marks[starts[starts >= 0]] = Mark.DATUM
        spots = np.array(list(places.values()), complex)
        return Figure(
            list(places),
            np.column_stack([spots.imag, spots.real]),
            marks,
            sights,
            np.full(len(sights), STYLES.index("observed")),
            sketch=True,
            note=_("A rough sketch from the pointings alone, not oriented"),
        )

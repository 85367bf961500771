"""Adjust a network's form, and say in plain words what came of it."""

import math
from collections.abc import Hashable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from msgspec import structs

from surveycalc.adjustment.diagnosis import Finding
from surveycalc.adjustment.engine import AdjustmentOptions, adjust
from surveycalc.adjustment.kinds import ANGULAR
from surveycalc.adjustment.network import PLANE, Role, Z
from surveycalc.adjustment.solution import Solution
from surveycalc.arrays import Bools, Floats
from surveycalc.i18n import _
from surveycalc.problems import CellPath, InputError, Problem, listing
from surveycalc.propagation.ellipses import Ellipse, standard_ellipses
from surveycalc.propagation.linear import Input
from surveycalc.propagation.noise import JointNoise
from surveycalc.tasks.base.form import Context, Placed
from surveycalc.tasks.fieldbook.reduction import Reduction
from surveycalc.tasks.network.form import Network
from surveycalc.tasks.network.from_book import from_book
from surveycalc.tasks.network.input import NetworkInput, describe
from surveycalc.units.dimensions import LENGTH, NUMBER
from surveycalc.units.printing import PERCENT, fixed, significant
from surveycalc.units.reading import read

_MOST_FLAGS = 50


class AdjustedLine(NamedTuple):
    """Adjusted quantities between two points. Those that the network does not give are NaN."""

    start: str
    end: str
    distance: float
    distance_sigma: float
    bearing: float
    bearing_sigma: float
    rise: float
    rise_sigma: float
    ellipse: Ellipse


class NetworkResult:
    def __init__(self, form: Network, context: Context, book: Reduction | None = None) -> None:
        """`form` then holds the field book's points and observations too, after the network's own."""
        self.own, self.path = form, context.path
        if book:
            points, observations = from_book(form, book, context)
            form = structs.replace(
                form, points=(*form.points, *points), observations=(*form.observations, *observations)
            )
        self.form = form
        self.input = NetworkInput(form, context)
        self.problems = self.input.problems
        self.adjustment = adjust(self.input.network, self._options())
        self.network, self.solution = self.adjustment.network, self.adjustment.solution
        if not self.input.observations:
            self.problems.append(Problem(_("Enter the observations."), cell=(*self.path, "observations", 0, "station")))
        else:
            self.problems += map(self._placed, self.adjustment.findings)
        self.lines: list[AdjustedLine] = []
        if self.solution:
            self._remark_on_datum(self.solution)
            self._remark_on_fit(self.solution)
            self._measure_pairs(self.solution)

    def _options(self) -> AdjustmentOptions:
        try:
            confidence = read(self.form.confidence, NUMBER).value
            if not 0.5 <= confidence < 1:
                raise InputError(_("The confidence of the tests must be at least 0.5 and below 1."))
        except InputError as error:
            raise InputError(Problem(str(error), cell=(*self.path, "confidence"))) from None
        a_posteriori = self.form.precision == "a-posteriori"
        # With P = I, a metre and a radian weigh the same, so the residuals of the two cannot be compared.
        mixed = self.form.weights == "unit" and len(set(ANGULAR[self.input.network.kind].tolist())) > 1
        return AdjustmentOptions(
            a_posteriori, confidence, self.form.mode == "first-iteration", self.input.planned, not mixed
        )

    def cell(self, number: int) -> CellPath:
        """Where an observation stands in the form."""
        if number < len(self.input.rows):
            return (*self.path, "observations", self.input.rows[number], "value")
        return (*self.path, "points", self.input.point_rows[self.network.station[number]], "plane")

    def _placed(self, finding: Finding) -> Problem:
        cell: CellPath = ()
        if finding.row is not None:
            cell = self.cell(finding.row)
        elif finding.points and (number := self.input.index[finding.points[0]]) < len(self.input.point_rows):
            cell = (*self.path, "points", self.input.point_rows[number], "name")
        return Problem(finding.message, finding.severity, finding.points, cell)

    def _remark_on_datum(self, solution: Solution) -> None:
        datum = solution.datum
        if not datum.defect:
            return
        carriers = np.nonzero(solution.design.unknown)[0][datum.carriers[: solution.design.coordinate_count]]
        if datum.chosen:
            message = _(
                "This is a free network with a defect of {defect} ({motions}). It is placed so that its "
                "datum points ({count}) move least. Fix points to tie it to control."
            )
        else:
            message = _(
                "This is a free network with a defect of {defect} ({motions}), so its coordinates are local. "
                "It is placed so that {count} points move least. Fix points, or mark datum points."
            )
        motions = ", ".join(map(_, datum.motions))
        text = message.format(defect=datum.defect, motions=motions, count=len(np.unique(carriers)))
        self.problems.append(Problem(text, "note" if datum.chosen else "warning"))

    def verdict(self) -> tuple[bool, str]:
        """Whether the global test passes, and the same in words."""
        assert self.solution
        statistics = self.solution.statistics
        if self.input.planned:
            return True, _("This is a plan: precision and reliability follow from the σ and the geometry alone.")
        if statistics.ratio is None or statistics.global_test is None:
            return True, _("There is no redundancy, so nothing checks the observations. Precision is a priori.")
        if self.form.weights == "unit":
            return True, _("With P = I there is no σ0 a priori to test against.")
        lower, upper = statistics.global_test
        if statistics.ratio > upper:
            message = _(
                "The global test fails: the residuals are {ratio} times what the σ promise, and chance explains "
                "{lower} to {upper} at {level}. There is a blunder, or the σ are too small."
            )
        elif statistics.ratio < lower:
            message = _(
                "The observations agree better than their σ promise: the ratio is {ratio}, and chance explains "
                "{lower} to {upper} at {level}. The σ may be too large."
            )
        else:
            message = _(
                "The global test passes: the residuals fit the σ. The ratio is {ratio}, and chance explains "
                "{lower} to {upper} at {level}."
            )
        level = replace(PERCENT, decimals=0).showing(self.adjustment.options.confidence)
        return statistics.ratio <= upper, message.format(
            ratio=significant(statistics.ratio, 3),
            lower=fixed(lower, 2),
            upper=fixed(upper, 2),
            level=level.text(self.adjustment.options.confidence),
        )

    def _remark_on_fit(self, solution: Solution) -> None:
        statistics = solution.statistics
        passed, words = self.verdict()
        if not passed:
            self.problems.append(Problem(words, "warning"))
        if self.form.mode == "first-iteration":
            self.problems.append(Problem(_("The adjustment was stopped after its first iteration."), "note"))
        flagged = np.flatnonzero(statistics.flagged)
        for number in flagged[np.argsort(-abs(statistics.standardized[flagged]))][:_MOST_FLAGS].tolist():
            message = _("Suspected blunder: {observation} has a standardized residual of {value}, above {limit}.")
            text = message.format(
                observation=describe(self.input.observations[number]),
                value=fixed(abs(statistics.standardized[number]), 3),
                limit=fixed(statistics.critical or 0, 3),
            )
            self.problems.append(Problem(text, "warning", self.network.names_in([number]), self.cell(number)))
        if len(flagged) > _MOST_FLAGS:
            message = _("Further suspected observations, marked in the table: {count}.")
            self.problems.append(Problem(message.format(count=len(flagged) - _MOST_FLAGS), "warning"))

        # A point near a singular position passes the rank test, and only its ellipse gives it away.
        ends = self.network.ends[solution.design.rows]
        lengths = np.linalg.norm(np.diff(solution.coordinates[ends[:, :2]][..., PLANE], axis=1)[:, 0], axis=1)
        reach = np.zeros(len(self.network.names))
        np.fmax.at(reach, ends, lengths[:, None])
        weak = np.flatnonzero((solution.ellipses[:, 0] > reach / 4) & (reach > 0))
        if len(weak) and passed and (self.form.weights == "sigma" or statistics.estimated):
            names = tuple(self.network.names[i] for i in weak)
            message = _("{points}: very weakly determined. The error ellipse is almost as large as the sights.")
            self.problems.append(Problem(message.format(points=listing(names)), "warning", names))

    def _measure_pairs(self, solution: Solution) -> None:
        for row, pair in enumerate(self.form.pairs):
            if not (pair.start and pair.end):
                continue
            ends = [self.input.index.get(name, -1) for name in (pair.start, pair.end)]
            usable = self.known()[ends[0]] & self.known()[ends[1]] & (min(ends) >= 0) & (pair.start != pair.end)
            if usable[Z] or usable[:Z].all():
                first, second = np.array(ends)[:, None]
                covariance = solution.relative_covariances(first, second, neighbours=False)[0]
                delta = np.where(usable, solution.coordinates[ends[1]] - solution.coordinates[ends[0]], np.nan)
                self.lines.append(self._line(pair.start, pair.end, delta, covariance))
            else:
                message = _("The line {0} – {1} needs two different points that are fixed or determined.")
                names = pair.start, pair.end
                self.problems.append(Problem(message.format(*names), "error", names, (*self.path, "pairs", row, "end")))

    def _line(self, start: str, end: str, delta: Floats, covariance: Floats) -> AdjustedLine:
        dy, dx, dz = delta.tolist()
        distance = math.hypot(dy, dx) or math.nan
        along, across = np.array([[dy, dx, 0], [dx, -dy, 0]]) / distance
        sigmas = [math.sqrt(max(v @ covariance @ v, 0)) for v in (along, across / distance)]
        bearing = (self.network.turn * (math.atan2(dy, dx) - self.network.north)) % math.tau
        rise_sigma = math.nan if math.isnan(dz) else math.sqrt(max(covariance[Z, Z], 0))
        ellipse = Ellipse(*(standard_ellipses(covariance) + 0 * distance).tolist())
        return AdjustedLine(start, end, distance, sigmas[0], bearing + 0 * distance, sigmas[1], dz, rise_sigma, ellipse)

    def known(self) -> Bools:
        """The coordinates that are fixed or determined."""
        held: Bools = self.network.roles == Role.FIXED
        return held | self.solution.design.unknown if self.solution else held

    def points(self) -> dict[str, Placed]:
        known = self.known()
        unknown = self.solution.design.unknown if self.solution else np.zeros(known.shape, bool)
        places = np.where(known, self.adjustment.coordinates, np.nan)
        sigmas = np.where(unknown, self.solution.sigmas if self.solution else 0, np.nan)
        compass = np.array(self.form.compass()).T
        places[:, :Z], sigmas[:, :Z] = places[:, :Z] @ compass, sigmas[:, np.argmax(abs(compass), axis=0)]
        rows = zip(places.tolist(), sigmas.tolist(), map(any, unknown.tolist()), strict=True)
        offered = self.form.new_points()
        return {
            name: Placed(*row)
            for name, row, there in zip(self.network.names, rows, map(any, known.tolist()), strict=True)
            if there and offered[name]
        }

    def coordinate(self, point: str, axis: str) -> Input | None:
        """East, north or height, for another calculation to go on from."""
        own, sign = Z, 1
        if axis != "z":
            by_y, by_x = self.form.compass()["yx".index(axis)]
            own, sign = abs(by_x), by_y + by_x
        number = self.input.index.get(point)
        if number is None or not self.known()[number, own]:
            return None
        value = sign * float(self.adjustment.coordinates[number, own])
        if not self.solution or not self.solution.design.unknown[number, own]:
            return Input(point, value, LENGTH)
        return Input(point, value, LENGTH, self._noise(self.solution, sign * self.solution.gain(number, own)))

    def _noise(self, solution: Solution, gain: Floats) -> dict[Hashable, Floats]:
        """Weighted points from elsewhere pass their own noise on, which keeps the correlations with them."""
        rows = solution.design.rows
        borrowed = np.isin(rows, list(self.input.borrowed)) & (self.form.weights == "sigma")
        noise: dict[Hashable, Floats] = {self.path: solution.noise_of(np.where(borrowed, 0, gain))}
        if borrowed.any():
            sources = JointNoise.of([self.input.borrowed[row].noise or {} for row in rows[borrowed]])
            noise |= sources.mapped(solution.statistics.scale * gain[None, borrowed]).row(0)
        return noise

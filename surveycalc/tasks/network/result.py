"""What comes of a network. Every layer matches on these types, so this module does without SciPy."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, final

import numpy as np
from msgspec import structs

from surveycalc.adjustment.kinds import rows_of
from surveycalc.adjustment.network import PLANE, NetworkArrays, Role, Z
from surveycalc.arrays import Bools, Floats, picked
from surveycalc.i18n import _
from surveycalc.problems import CellPath, Problem
from surveycalc.propagation.ellipses import Ellipse
from surveycalc.propagation.inputs import Input
from surveycalc.propagation.noise import JointNoise, Noise, resting_on
from surveycalc.tasks.base.result import Computed, Placed, PlacedColumns
from surveycalc.tasks.network.baselines import COMPONENTS
from surveycalc.tasks.network.form import NetworkForm
from surveycalc.tasks.network.freedom import NetworkFreedom
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.printing import PERCENT, fixed, significant

if TYPE_CHECKING:
    from surveycalc.adjustment.culprits.control import SuspectPoint
    from surveycalc.adjustment.culprits.systematic import Systematic
    from surveycalc.adjustment.engine import Adjustment
    from surveycalc.adjustment.solution import Solution
    from surveycalc.adjustment.variance import Component
    from surveycalc.tasks.fieldbook.reduction import Reduction
    from surveycalc.tasks.levelling.result import Levelled
    from surveycalc.tasks.network.input import NetworkInput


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
    ground: float = math.nan
    """The horizontal distance on the ground, where `distance` is on a grid."""


@dataclass(eq=False)
class NetworkResult(Computed):
    """What there is of a network, solved or not: its input, and the points that are held."""

    own: NetworkForm
    """The form as the user keeps it."""
    input: "NetworkInput"
    adjustment: "Adjustment"
    problems: list[Problem]
    suspect_control: "tuple[SuspectPoint, ...]" = field(default=(), kw_only=True)
    wrong_names: list[Problem] = field(default_factory=list, kw_only=True)
    """Those of `problems` that blame a name in the field book."""

    @property
    def form(self) -> NetworkForm:
        """`own`, with the points and observations of its field book."""
        return self.input.form

    @property
    def path(self) -> CellPath:
        return self.input.context.path

    @property
    def network(self) -> NetworkArrays:
        return self.adjustment.network

    def cell(self, number: int) -> CellPath:
        """Where an observation stands in the form."""
        if number < len(self.input.rows):
            row = self.input.source_rows.get(number, self.input.rows[number])
            return (*self.path, "observations", row, "value")
        baseline, component = divmod(number - len(self.input.rows), len(COMPONENTS))
        if baseline < len(self.input.baseline_rows):
            return (*self.path, "baselines", self.input.baseline_rows[baseline], COMPONENTS[component])
        return (*self.path, "points", self.input.point_rows[self.network.station[number]], "plane")

    def suspect_names(self) -> list[str]:
        """The known points that do not fit, the worst first, whether they are held or weighted."""
        points = [
            point for item in self.suspect_control for point in (item.point, *(item.rivals if item.is_tied else ()))
        ]
        if solution := self.adjustment.solution:
            statistics = solution.statistics
            flagged = rows_of(self.network, np.flatnonzero(statistics.flagged), "y", "x", "z")
            points += self.network.station[flagged[np.argsort(-abs(statistics.standardized[flagged]))]].tolist()
        return [self.network.names[point] for point in dict.fromkeys(points)]

    def determined(self) -> Bools:
        return np.zeros(self.network.roles.shape, bool)

    def known(self) -> Bools:
        """The coordinates that are fixed or determined."""
        held: Bools = self.network.roles == Role.FIXED
        return held | self.determined()

    def _sigmas(self) -> Floats:
        return np.full(self.network.roles.shape, np.nan)

    def _noise(self, number: int, axis: int, sign: int) -> Noise | None:
        return None

    def _freedoms(self) -> Floats:
        return np.full(len(self.network.names), np.inf)

    @cached_property
    def _offered(self) -> dict[str, str]:
        """The axes that the form gives, for each point of which a known coordinate is not adjusted."""
        held = set(picked(self.network.names, np.flatnonzero((self.known() & ~self.determined()).any(axis=1))))
        return structs.replace(self.form, points=tuple(p for p in self.form.points if p.name in held)).new_points()

    def points(self) -> dict[str, Placed]:
        names, places, sigmas, are_new, _freedoms = self.point_columns()
        return dict(zip(names, map(Placed, places.tolist(), sigmas.tolist(), are_new.tolist()), strict=True))

    def point_columns(self) -> PlacedColumns:
        known, sigmas = self.known(), self._sigmas()
        places = np.where(known, self.adjustment.coordinates, np.nan)
        compass = np.array(self.form.to_grid(self.input.context.earth)).T
        places[:, :Z], sigmas[:, :Z] = places[:, :Z] @ compass, sigmas[:, np.argmax(abs(compass), axis=0)]
        are_new = np.asarray(self.determined().any(axis=1))
        is_given = are_new.copy()
        is_given[[self.input.index[name] for name, axes in self._offered.items() if axes]] = True
        rows = np.flatnonzero(is_given)
        names = picked(self.network.names, rows)
        return PlacedColumns(names, places[rows], sigmas[rows], are_new[rows], self._freedoms()[rows])

    def only_borrowed(self, names: Sequence[str], axis: str) -> list[int]:
        """The places among `names` of the points whose coordinate it took from elsewhere, and holds as it is."""
        held = {name for name, axes in self._offered.items() if axis not in axes and not self.adjusts(name, axis)}
        return [row for row, name in enumerate(names) if name in held] if held else []

    def adjusts(self, point: str, axis: str) -> bool:
        number = self.input.index.get(point)
        return number is not None and bool(self.determined()[number, Z if axis == "z" else PLANE].any())

    def coordinate(self, point: str, axis: str) -> Input | None:
        own, sign = Z, 1
        if axis != "z":
            by_y, by_x = self.form.to_grid(self.input.context.earth)["yx".index(axis)]
            own, sign = abs(by_x), by_y + by_x
        number = self.input.index.get(point)
        if number is None or not self.known()[number, own]:
            return None
        value = sign * float(self.adjustment.coordinates[number, own])
        return Input(point, value, LENGTH, self._noise(number, own, sign))


@final
class UnsolvedNetwork(NetworkResult):
    @property
    def ok(self) -> bool:
        return False


@final
@dataclass(eq=False)
class AdjustedNetwork(NetworkResult):
    solution: "Solution"
    lines: list[AdjustedLine] = field(default_factory=list)
    book: "Reduction | None" = None
    levels: "Levelled | None" = None
    systematic: "Systematic | None" = None
    components: "list[Component]" = field(default_factory=list)

    @property
    def misfits(self) -> bool:
        return self.solution.statistics.fails

    def determined(self) -> Bools:
        return self.solution.design.unknown

    def _sigmas(self) -> Floats:
        return np.where(self.determined(), self.solution.sigmas, np.nan)

    def _noise(self, number: int, axis: int, sign: int) -> Noise | None:
        """Weighted points from elsewhere pass their own noise on, which keeps the correlations with them."""
        if not self.determined()[number, axis]:
            return None
        solution = self.solution
        gain = sign * solution.gain(number, axis)
        rows = solution.design.rows
        borrowed = np.isin(rows, list(self.input.borrowed)) & (self.form.weights == "sigma")
        noise: dict[Hashable, Floats] = {self.path: solution.noise_of(np.where(borrowed, 0, gain))}
        if borrowed.any():
            sources = JointNoise.of([self.input.borrowed[row].noise or {} for row in rows[borrowed]])
            noise |= sources.mapped(solution.statistics.scaling.of(axis).factor * gain[None, borrowed]).row(0)
        return resting_on(noise, self.freedom.own_scale(axis))

    @cached_property
    def freedom(self) -> NetworkFreedom:
        return NetworkFreedom(self.input, self.solution)

    def _freedoms(self) -> Floats:
        determined = self.determined()
        of_heights = np.where(determined[:, Z], self.freedom.of_heights(), np.inf)
        return np.where(determined[:, :Z].any(axis=1), self.freedom.of_ellipses(), of_heights)

    def freedoms(self) -> dict[str, float]:
        rows = np.flatnonzero(self.determined().any(axis=1))
        return dict(zip(picked(self.network.names, rows), self._freedoms()[rows].tolist(), strict=True))

    def verdict(self) -> tuple[bool, str]:
        """Whether the global test passes, and the same in words."""
        statistics = self.solution.statistics
        if self.input.planned:
            return True, _("This is a plan: precision and reliability follow from the σ and the geometry alone.")
        if statistics.ratio is None:
            return True, _("There is no redundancy, so nothing checks the observations. Precision is a priori.")
        if self.form.weights == "unit":
            return True, _("With P = I there is no σ0 a priori to test against.")
        if statistics.global_test is None:
            return True, _("With p = 1/d there is no σ0 a priori to test against.")
        if any(part.is_estimated for part in self.components) and not statistics.fails:
            return True, _("The σ were estimated from the residuals, so the global test passes by construction.")
        lower, upper = statistics.global_test
        if statistics.ratio > upper:
            message = _(
                "The global test fails: the residuals are {ratio} times what the σ promise, and chance explains "
                "{lower} to {upper} at {level}."
            )
            message += " " + self._cause()
        elif statistics.ratio < lower:
            message = _(
                "The global test passes, and the observations agree better than their σ promise: the ratio is "
                "{ratio}, and chance explains {lower} to {upper} at {level}. The σ may be too large."
            )
        else:
            message = _(
                "The global test passes: the residuals fit the σ. The ratio is {ratio}, and chance explains "
                "{lower} to {upper} at {level}."
            )
        level = replace(PERCENT, decimals=0).showing(self.adjustment.options.confidence)
        return not statistics.fails, message.format(
            ratio=significant(statistics.ratio, 3),
            lower=fixed(lower, 2),
            upper=fixed(upper, 2),
            level=level.text(self.adjustment.options.confidence),
        )

    def _cause(self) -> str:
        if self.wrong_names:
            return _("A name seems to be wrong.")
        if self.suspect_control:
            return _("The known points do not fit the observations.")
        if self.systematic and self.systematic.is_certain:
            return _("Several observations share an error.")
        return _("There is a blunder, or the σ are too small.")

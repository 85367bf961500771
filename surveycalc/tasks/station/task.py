"""A free station's form, and the network that it stands for."""

import math
from functools import partial
from itertools import combinations
from typing import ClassVar

from msgspec.structs import replace

from surveycalc.i18n import N_, _
from surveycalc.problems import InputError, Problem, listing
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.equation_task import Unfinished, derive
from surveycalc.tasks.base.form import Calculation, Context, Data, Measured
from surveycalc.tasks.base.ground import Ground
from surveycalc.tasks.base.heights import Heights
from surveycalc.tasks.base.symbols import PointSymbols, distance_caption
from surveycalc.tasks.cogo.intersection import Intersection
from surveycalc.tasks.network.form import TOTAL_STATION, NetworkForm, NetworkPoint, Observation
from surveycalc.tasks.network.result import AdjustedNetwork, UnsolvedNetwork
from surveycalc.tasks.station.geometry import Reading, is_near_danger_circle, is_weak, require_enough
from surveycalc.tasks.station.result import FittedStation
from surveycalc.tasks.station.slips import explaining_slips
from surveycalc.units.dimensions import ANGLE, LENGTH
from surveycalc.units.reading import read_sigma

_SAME_SOLUTION = 1e-5
"""Metres: ten times the step at which the iteration stops."""


class Sight(Data, frozen=True):
    """The circle's reading on a known point, and the horizontal distance to it. Either may be left empty."""

    target: str = ""
    direction: Measured = Measured()
    distance: Measured = Measured()
    used: bool = True


class _StationNetwork(NetworkForm, frozen=True):
    carries_true_errors: ClassVar[bool] = True
    start_note: ClassVar[str] = N_("{points}: the approximate coordinates are given to a decimetre.")


class FreeStation(Calculation, frozen=True, tag="free-station"):
    title: ClassVar[str] = N_("Free station")
    tab: ClassVar[str] = Intersection.title
    purpose: ClassVar[str] = N_("Where the instrument stands, from directions and distances to known points.")

    station: str = "S"
    sights: tuple[Sight, ...] = ()
    direction_sigma: str = TOTAL_STATION.direction
    """For each direction that has none of its own."""
    distance_sigma: str = TOTAL_STATION.distance
    holds_points: bool = False
    """Whether the known points are held fixed even where they have a σ."""
    on_grid: bool = False
    """Whether the observations are already reduced. This and the height count only in a coordinate system."""
    height: str = ""
    """What is assumed for points that have none. Empty takes the mean of the others."""

    def new_points(self) -> dict[str, str]:
        return {self.station: "yx"}

    def named_points(self) -> set[str]:
        return super().named_points() | {sight.target for sight in self.sights}

    def compute(self, context: Context) -> FittedStation | Unfinished:
        return derive(context, self._solve)

    def _solve(self, derivation: Derivation) -> FittedStation:
        observations = self._read(derivation)
        inputs = derivation.inputs
        readings = [
            Reading(o.kind, o.target, inputs[o.tag].value, inputs[o.tag].sigma or 0.0) for o in observations if o.used
        ]
        require_enough(derivation, readings)
        targets = list(dict.fromkeys(reading.target for reading in readings))
        for first, second in combinations(targets, 2):
            _require_apart(derivation, derivation.points[first], derivation.points[second])
        is_near_circle = is_near_danger_circle(derivation, readings)

        context = derivation.context
        heights = Heights(derivation, derivation.points, self.height, ()) if context.earth else None
        network = self._adjusted(derivation, self._network(derivation, observations, heights.of if heights else {}))
        if measured := {reading.target for reading in readings if reading.kind == "distance"}:
            if heights and network.network.on_earth:
                heights.report_assumed({self.station, *measured})
            if not context.earth and context.book_scales:
                Ground(book=context.book_scales[0], on_grid=self.on_grid).remark_on_typed_distances(derivation)
        if is_near_circle:
            message = _("The station is near the danger circle through {points}, so it is weakly fixed.")
            derivation.report(message.format(points=listing(targets)), points=tuple(targets), warning=True)
        elif is_weak(network, self.station, readings):
            message = _("The station is weakly fixed. Sight known points that lie farther apart, as seen from it.")
            derivation.report(message, points=(self.station,), warning=True)
        problems = [_in_own_cell(problem, network, derivation) for problem in network.problems]
        return FittedStation(self.station, derivation, network, _blame(network) + problems + derivation.problems)

    def _read(self, derivation: Derivation) -> list[Observation]:
        """Take the points and the observations from the form, and name each bad cell."""
        rows = [(row, sight) for row, sight in enumerate(self.sights) if sight != Sight()]
        if not rows:
            derivation.refuse(_("Enter the first sight: a known point, its direction and its distance."), "sights", 0)
        for field, dimension in (("direction_sigma", ANGLE), ("distance_sigma", LENGTH)):
            if text := getattr(self, field):
                derivation.attempt(_("All sights"), (field,), partial(read_sigma, text, dimension))
        derivation.check()
        targets = [derivation.known(_("Sight"), sight.target, "sights", row, "target") for row, sight in rows]
        station = derivation.new(self.station, "station")
        observations = []
        for (row, sight), target in zip(rows, targets, strict=True):
            kinds = [kind for kind in ("direction", "distance") if getattr(sight, kind) != Measured()]
            if not kinds:
                message = _("The sight to {point} needs a direction or a distance.").format(point=sight.target)
                derivation.report(message, "sights", row, "direction", "value")
            observations += [self._observation(derivation, row, kind, station, target) for kind in kinds]
        derivation.check()
        return observations

    def _observation(
        self, derivation: Derivation, row: int, kind: str, station: PointSymbols, target: PointSymbols
    ) -> Observation:
        typed: Measured = getattr(self.sights[row], kind)
        entry = replace(typed, sigma=typed.sigma or getattr(self, f"{kind}_sigma"))
        problems = len(derivation.problems)
        if kind == "direction":
            symbol, caption = f"r{row + 1}", _("Direction {0} → {1}").format(station.name, target.name)
            derivation.measure(symbol, caption, entry, ANGLE, "sights", row, kind)
        else:
            symbol, caption = f"d{row + 1}", distance_caption(station, target)
            derivation.distance(symbol, caption, entry, "sights", row, kind)
        if len(derivation.problems) == problems and not derivation.inputs[symbol].sigma:
            message = _("{caption} needs a σ above zero: its own, or the one for all sights.")
            derivation.report(message.format(caption=caption), "sights", row, kind, "sigma")
        return Observation(
            kind, station.name, target.name, entry.value, entry.sigma, tag=symbol, used=self.sights[row].used
        )

    def _network(
        self, derivation: Derivation, observations: list[Observation], heights: dict[str, float]
    ) -> NetworkForm:
        """The known points borrow their coordinates, and so keep their correlations."""

        def role(symbol: str) -> str:
            return "weighted" if derivation.inputs[symbol].sigma and not self.holds_points else "fixed"

        points = []
        for point in derivation.points.values():
            plane = "free" if point.new else "/".join(dict.fromkeys((role(point.y), role(point.x))))
            points.append(NetworkPoint(point.name, z=repr(heights[point.name]) if heights else "", plane=plane))
        context = derivation.context
        return _StationNetwork(
            self.name,
            correlations=self.correlations,
            points=tuple(points),
            observations=tuple(observations),
            precision="guarded",
            on_grid=self.on_grid if context.earth else bool(context.book_scales),
        )

    def _adjusted(self, derivation: Derivation, form: NetworkForm) -> AdjustedNetwork:
        from surveycalc.tasks.network.adjusting import adjust_network

        attempt = adjust_network(form, derivation.context)
        if slips := explaining_slips(derivation, form, attempt):
            raise InputError(*slips)
        network = self._sound(derivation, attempt)
        if network.misfits:
            return network
        # The program's own start is all but the answer. The working starts from decimetres, as a person would.
        y, x = (f"{value:.1f}" for value in network.solution.coordinates[network.input.index[self.station], :2])
        points = tuple(replace(point, y=y, x=x) if point.name == self.station else point for point in form.points)
        again = adjust_network(replace(form, points=points), derivation.context)
        if not isinstance(again, AdjustedNetwork) or not again.adjusts(self.station, "y"):
            return network
        places = (result.points()[self.station].place[:2] for result in (network, again))
        return again if math.dist(*places) < _SAME_SOLUTION else network

    def _sound(self, derivation: Derivation, network: AdjustedNetwork | UnsolvedNetwork) -> AdjustedNetwork:
        """The network's own advice is to type approximate coordinates, which this form has no place for."""
        if network.adjustment.mirrored:
            message = _("Two places fit these sights equally well. Add a direction or a distance to tell them apart.")
            derivation.refuse(message, "sights", points=(self.station,))
        if isinstance(network, AdjustedNetwork) and network.adjusts(self.station, "y"):
            return network
        message = _(
            "No single place fits these sights. Check the names, the coordinates and the readings, which turn "
            "clockwise, or sight another point."
        )
        refusal = Problem(message, points=(self.station,), cell=(*derivation.context.path, "sights"))
        suspects = set(network.suspect_names())
        raise InputError(refusal, *(problem for problem in network.problems if suspects.intersection(problem.points)))


def _blame(network: AdjustedNetwork) -> list[Problem]:
    """Say what the network's own remarks cannot, with so few observations, and add to its suspect points."""
    from surveycalc.tasks.network.adjusting import adjust_network
    from surveycalc.tasks.network.remarks import on_control

    if not network.misfits:
        return []
    if network.solution.redundancy == 1:
        message = _(
            "The sights do not agree, and one check cannot tell which sight or known point is wrong. "
            "Sight another point."
        )
        return [Problem(message, "warning")]
    if not network.input.borrowed or network.suspect_names():
        return []
    # A weighted point's y and x are tested one by one, and hide each other. A held point is tested as a whole.
    held = tuple(point if point.plane == "free" else replace(point, plane="fixed") for point in network.own.points)
    network.suspect_control = adjust_network(replace(network.own, points=held), network.input.context).suspect_control
    return on_control(network)


def _require_apart(derivation: Derivation, first: PointSymbols, second: PointSymbols) -> None:
    if derivation.place_of(first) == derivation.place_of(second):
        message = _("{0} and {1} have the same coordinates. Correct them, or sight one point under one name.")
        derivation.refuse(message.format(first.name, second.name), "sights", points=(first.name, second.name))


def _in_own_cell(problem: Problem, network: AdjustedNetwork, derivation: Derivation) -> Problem:
    """A problem of the network points into tables that the form does not have."""
    path = network.path
    if problem.cell[: len(path)] != path:
        return problem
    match problem.cell[len(path) :]:
        case ("observations", int(row), *_rest):
            return replace(problem, cell=derivation.cells[network.form.observations[row].tag][0])
        case ("points", int(row), *_rest):
            return replace(problem, cell=derivation.context.cell(network.form.points[row].name, "y"))
    return problem

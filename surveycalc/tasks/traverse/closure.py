"""A traverse that ends on a known point: its misclosures, the compass rule, and the network that it makes.

A place is the complex number x + iy. A misclosure is computed minus known.
"""

import cmath
import math
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple, final

from msgspec.structs import replace

from surveycalc.i18n import _
from surveycalc.problems import listing
from surveycalc.propagation.inputs import Input
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.form import Correlation
from surveycalc.tasks.base.ground import Ground
from surveycalc.tasks.base.result import Computed, Placed
from surveycalc.tasks.network.form import NetworkForm, NetworkPoint, Observation
from surveycalc.tasks.network.result import AdjustedNetwork, UnsolvedNetwork
from surveycalc.units.dimensions import ANGLE
from surveycalc.units.printing import fixed
from surveycalc.units.reading import read_sigma

_EXACT = 1e-9
"""Metres. A smaller misclosure is the rounding of a traverse that closes exactly."""
_USUAL_SIGMAS = 3
"""With no tolerance typed, the angular misclosure may be this many times its σ."""
_AS_PARALLEL = 0.03
"""A sine, of about 2°. Legs that lie within this of the one most parallel to the misclosure are named with it."""


class Route(NamedTuple):
    """A traverse's form in numbers."""

    backsight: str
    stations: list[str]
    """From the start to the end."""
    foresight: str
    known: dict[str, complex]
    angles: list[float]
    distances: list[float]
    observations: list[Observation]
    rows: list[int]
    """The row of each leg in the form."""
    angle_tolerance: float | None
    """For one angle. None allows three times the σ of the misclosure."""
    least_ratio: float
    ground: Ground
    height_misclosure: float | None = None


class Reductions(NamedTuple):
    """The way between the ground and the grid, for each leg and each angle."""

    ground_distances: list[float]
    factors: list[float]
    measured_angles: list[float]
    arc_to_chord: list[float]


def _on_grid(route: Route, derivation: Derivation) -> tuple[list[float], list[float], Reductions | None]:
    """The angles and the distances."""
    ground = route.ground
    if not ground.differs:
        return route.angles, route.distances, None
    legs = pairwise(derivation.points[name] for name in route.stations)
    symbols = [ground.write_factor(derivation, f"d{count}", *leg) for count, leg in enumerate(legs, 1)]
    factors = [derivation.inputs[symbol].value for symbol in symbols]
    if not ground.reduces:
        lengths = [distance / factor for distance, factor in zip(route.distances, factors, strict=True)]
        return route.angles, route.distances, Reductions(lengths, factors, route.angles, [])
    sights = ((o.station, o.backsight, o.target) for o in route.observations if o.traits.angular)
    symbols = [ground.write_arc_to_chord(derivation, f"beta{count}", *ends) for count, ends in enumerate(sights, 1)]
    turns = [derivation.inputs[symbol].value for symbol in symbols]
    angles = [angle + turn for angle, turn in zip(route.angles, turns, strict=True)]
    distances = [distance * factor for distance, factor in zip(route.distances, factors, strict=True)]
    return angles, distances, Reductions(route.distances, factors, route.angles, turns)


def closes_on_first_leg(stations: list[str], foresight: str) -> bool:
    return stations[-1] == stations[0] and foresight == stations[1]


class Closure:
    def __init__(self, route: Route, derivation: Derivation) -> None:
        self.derivation, self.rows = derivation, route.rows
        self.known, self.observations = route.known, route.observations
        self.backsight, self.route, self.foresight = route.backsight, route.stations, route.foresight
        self.ground, self.least_ratio = route.ground, route.least_ratio
        self.height_misclosure = route.height_misclosure
        self.angles, self.distances, self.reductions = _on_grid(route, derivation)
        self.length = sum(self.distances)
        start, end = self.known[self.route[0]], self.known[self.route[-1]]
        first = cmath.phase(start - self.known[self.backsight])
        raw = self._bearings(first, self.angles)
        self.raw_misclosure = self._places(start, raw)[-1] - end
        """Before the angles are balanced."""
        self.angular, checked = self._angular(raw)
        share = (self.angular or 0) / max(len(checked), 1)
        balanced = self._bearings(
            first, [angle - share if i in checked else angle for i, angle in enumerate(self.angles)]
        )
        places = self._places(start, balanced)
        self.misclosure = places[-1] - end
        runs = accumulate(self.distances, initial=0.0)
        self.compass = [place - self.misclosure * run / self.length for place, run in zip(places, runs, strict=True)]
        self.ratio = self.length / abs(self.misclosure) if abs(self.misclosure) > _EXACT else math.inf
        self.angular_tolerance = self._tolerance(route.angle_tolerance, checked)
        self.angles_pass = abs(self.angular or 0) <= self.angular_tolerance
        self.lengths_pass = self.ratio >= self.least_ratio
        self.suspect = self._judge(raw, balanced)

    @staticmethod
    def _bearings(first: float, angles: list[float]) -> list[float]:
        return list(accumulate((angle - math.pi for angle in angles), initial=first))[1:]

    def _places(self, start: complex, bearings: list[float]) -> list[complex]:
        return list(accumulate(map(cmath.rect, self.distances, bearings), initial=start))

    def _angular(self, bearings: list[float]) -> tuple[float | None, range]:
        """The misclosure, and the angles that it checks. A last leg between known points closes the angles too."""
        if closes_on_first_leg(self.route, self.foresight):
            return math.remainder(bearings[-1] - bearings[0], math.tau), range(1, len(bearings))
        start, end = (self.route[-1], self.foresight) if self.foresight else self.route[-2:]
        if start not in self.known:
            return None, range(0)
        known_bearing = cmath.phase(self.known[end] - self.known[start])
        return math.remainder(bearings[-1] - known_bearing, math.tau), range(len(bearings))

    def _tolerance(self, of_one_angle: float | None, checked: range) -> float:
        if of_one_angle is not None:
            return of_one_angle * math.sqrt(len(checked))
        sigmas = [read_sigma(o.sigma, ANGLE).constant for o in self.observations if o.traits.angular]
        return _USUAL_SIGMAS * math.hypot(*(sigmas[i] for i in checked))

    def _judge(self, raw: list[float], balanced: list[float]) -> tuple[str, ...]:
        """Report a broken tolerance, with the likely place of a single blunder."""
        if self.angles_pass and self.lengths_pass:
            return ()
        places, end = self._places(self.known[self.route[0]], raw), self.known[self.route[-1]]
        size = self.derivation.context.display.small(ANGLE)
        if not self.angles_pass:
            # A wrong angle swings all that follows about its station, so swinging back there closes the traverse.
            swing = cmath.rect(1, -(self.angular or 0))
            i = min(range(len(places)), key=lambda i: abs(places[i] + (places[-1] - places[i]) * swing - end))
            message = _(
                "The angular misclosure of {found} exceeds {limit}. A single blunder would be in the angle at {point}."
            )
            text = message.format(
                found=size.text(self.angular or 0), limit=size.text(self.angular_tolerance), point=self.route[i]
            )
            cell = ("legs", self.rows[i], "angle", "value") if i < len(self.rows) else ("closing_angle", "value")
            self.derivation.report(text, *cell, points=(self.route[i],), warning=True)
            return (self.route[i],)
        # A wrong distance shifts the end along its own leg.
        sines = [abs(math.sin(cmath.phase(self.misclosure) - bearing)) for bearing in balanced[: len(self.rows)]]
        likely = sorted((i for i, sine in enumerate(sines) if sine < min(sines) + _AS_PARALLEL), key=sines.__getitem__)
        message = _(
            "The linear misclosure of 1 : {found} is worse than 1 : {limit}. A single blunder would be in the "
            "distance {legs}."
        )
        if self.angular is None:
            message += " " + _("With no closing angle, it could also be in any angle.")
        legs = listing(f"{self.route[i]} – {self.route[i + 1]}" for i in likely)
        ends = tuple(self.route[likely[0] : likely[0] + 2])
        text = message.format(found=fixed(self.ratio, 0), limit=fixed(self.least_ratio, 0), legs=legs)
        self.derivation.report(text, "legs", self.rows[likely[0]], "distance", "value", points=ends, warning=True)
        return ends

    def network(self, name: str, correlations: tuple[Correlation, ...]) -> NetworkForm:
        """The same observations for least squares, starting from the compass rule's coordinates."""
        points = {
            name: NetworkPoint(name, repr(p.imag), repr(p.real))
            for name, p in zip(self.route, self.compass, strict=True)
        }
        points |= {name: NetworkPoint(name, plane="fixed") for name in self.known}
        # With the heights that the misclosures were found with, the network assumes none of its own.
        points |= {name: replace(points[name], z=repr(height)) for name, height in self.ground.heights.items()}
        symbols = self.derivation.typed
        observations = tuple(replace(o, tag=symbol) for o, symbol in zip(self.observations, symbols, strict=True))
        return NetworkForm(
            name,
            correlations=correlations,
            points=tuple(points.values()),
            observations=observations,
            precision="guarded",
            on_grid=self.ground.differs and not self.ground.reduces,
        )


@final
@dataclass(eq=False)
class ClosedTraverse(Computed):
    """A linked or closed traverse: checked, balanced by the compass rule, and adjusted as a network."""

    closure: Closure
    network: AdjustedNetwork | UnsolvedNetwork

    def __post_init__(self) -> None:
        # The network's cells are not those of the traverse's form.
        placeless = [replace(problem, cell=()) for problem in self.network.problems]
        self.problems = self.closure.derivation.problems + placeless

    @property
    def ok(self) -> bool:
        return self.network.ok

    @property
    def misfits(self) -> bool:
        return self.network.misfits or not (self.closure.angles_pass and self.closure.lengths_pass)

    def points(self) -> dict[str, Placed]:
        return self.network.points()

    def freedoms(self) -> dict[str, float]:
        return self.network.freedoms()

    def coordinate(self, point: str, axis: str) -> Input | None:
        return self.network.coordinate(point, axis)

"""Make a traverse from a field book's means."""

import math
from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise
from statistics import fmean

from msgspec.structs import replace

from surveycalc.geodesy.ellipsoid import EARTH_RADIUS
from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.tasks.base.form import Measured
from surveycalc.tasks.fieldbook.reduction import Reduced, Reduction
from surveycalc.tasks.network.form import TOTAL_STATION, Instrument
from surveycalc.tasks.network.from_book import precision_of
from surveycalc.tasks.traverse.task import Leg, Traverse
from surveycalc.units.dimensions import ARCSECOND

_LEAST_VARIANCE = 1e-30
"""Keeps a weight finite where the instrument's σ was typed as zero."""


def likely_route(reduction: Reduction, known: Callable[[str], bool]) -> list[str]:
    """A backsight, the stations as far as each sights the next, and a last known point if there is one."""
    targets: defaultdict[str, list[str]] = defaultdict(list)
    for item in reduction.reduced:
        targets[item.station].append(item.mean.target)
    visits = [station for station, _setup in reduction.setups]
    route = [next(filter(known, visits), visits[0])]
    for station in visits[visits.index(route[0]) :]:
        if station in targets[route[-1]] and (station not in route or (station == route[0] and len(route) > 2)):
            route.append(station)
    backs = [name for name in targets[route[0]] if name not in route[1:2]]
    route.insert(0, next(filter(known, backs), backs[0] if backs else route[0]))
    ahead = [name for name in targets[route[-1]] if name != route[-2] and known(name)]
    return route + ahead[:1]


def _between_marks(reduction: Reduction, item: Reduced) -> float:
    """A sight runs above the marks, where it is longer. That is 0.25 ppm, and counts only in a coordinate system."""
    if reduction.context.earth is None:
        return item.distance
    return item.distance * (1 - fmean(reduction.heights_of(item.mean)) / EARTH_RADIUS)


class _Means:
    """The angles, distances and height differences of a field book, each over all the setups that give it."""

    def __init__(self, reduction: Reduction, instrument: Instrument) -> None:
        self.reduction, self.precision = reduction, precision_of(instrument)
        self.directions: defaultdict[str, defaultdict[str, dict[str, Reduced]]] = defaultdict(lambda: defaultdict(dict))
        self.distances: defaultdict[frozenset[str], list[Reduced]] = defaultdict(list)
        self.rises: defaultdict[tuple[str, str], list[float]] = defaultdict(list)
        for item in reduction.reduced:
            if not math.isnan(item.mean.direction):
                self.directions[item.station][item.setup][item.mean.target] = item
            if not math.isnan(item.distance):
                self.distances[frozenset((item.station, item.mean.target))].append(item)
            if not math.isnan(item.rise):
                self.rises[item.station, item.mean.target].append(item.rise)
                self.rises[item.mean.target, item.station].append(-item.rise)

    def angle(self, back: str, at: str, ahead: str) -> Measured:
        turns, weights = [], []
        for name, rays in self.directions[at].items():
            if back in rays and ahead in rays:
                setup = self.reduction.setups[at, name]
                turns.append(rays[ahead].mean.direction - rays[back].mean.direction)
                variance = sum(self.precision.of_direction(rays[end], setup) ** 2 for end in (back, ahead))
                weights.append(1 / max(variance, _LEAST_VARIANCE))
        if not turns:
            raise InputError(_("No setup at {1} sights both {0} and {2}.").format(back, at, ahead))
        mean = turns[0] + fmean([math.remainder(turn - turns[0], math.tau) for turn in turns], weights)
        # The station's centring moves both sights at once, so it counts least where the angle is sharp.
        behind, before = self._nearness(at, back), self._nearness(at, ahead)
        centring = 2 * self.precision.centring**2 * (behind**2 + before**2 - behind * before * math.cos(mean))
        sigma = math.sqrt(1 / sum(weights) + centring)
        return Measured(f"{math.degrees(mean) % 360:.8f}°", f'{sigma / ARCSECOND:.2f}"')

    def _nearness(self, at: str, target: str) -> float:
        """One over the length of a sight, as measured or between known points. Zero if it is unknown."""
        context, length = self.reduction.context, 0.0
        if found := self.distances[frozenset((at, target))]:
            length = found[0].distance
        elif context.listed(at, "y") and context.listed(target, "y"):
            length = math.dist(*([context.coordinate(name, axis).value for axis in "yx"] for name in (at, target)))
        return 1 / length if length else 0.0

    def distance(self, start: str, end: str) -> Measured:
        if not (found := self.distances[frozenset((start, end))]):
            raise InputError(_("The distance {0} – {1} was not measured.").format(start, end))
        counts = [item.mean.lengths for item in found]
        mean = fmean([_between_marks(self.reduction, item) for item in found], counts)
        sigmas = [self.precision.of_distance(item, self.reduction.setups[item.station, item.setup]) for item in found]
        measuring = math.hypot(*(count * sigma for count, sigma in zip(counts, sigmas, strict=True))) / sum(counts)
        sigma = math.sqrt(measuring**2 + 2 * self.precision.centring**2)
        return Measured(f"{mean:.5f}", f"{1000 * sigma:.2f} mm")

    def rise(self, start: str, end: str) -> str:
        return f"{fmean(self.rises[start, end]):.3f}" if self.rises[start, end] else ""


def traverse_along(
    reduction: Reduction,
    name: str,
    route: list[str],
    known: Callable[[str], bool],
    instrument: Instrument = TOTAL_STATION,
) -> Traverse:
    """`route` runs from the backsight through the start to the end, and on to a foresight if there is one."""
    if len(route) < 3:
        raise InputError(_("Name a backsight, a start and at least one more point."))
    instrument = replace(
        instrument,
        direction=instrument.direction or TOTAL_STATION.direction,
        distance=instrument.distance or TOTAL_STATION.distance,
    )
    means = _Means(reduction, instrument)
    form = Traverse(name, backsight=route[0], start=route[1], angle_sigma='5"', distance_sigma=instrument.distance)
    form = replace(form, on_grid=reduction.is_scaled, height="" if reduction.height is None else repr(reduction.height))
    if len(route) > 3 and known(route[-2]) and route[-1] != route[1] and (known(route[-1]) or route[-1] == route[2]):
        form, route = replace(form, foresight=route[-1], closing_angle=means.angle(*route[-3:])), route[:-1]
    legs = tuple(
        Leg(ahead, means.angle(back, at, ahead), means.distance(at, ahead), means.rise(at, ahead))
        for (back, at), ahead in zip(pairwise(route), route[2:], strict=False)
    )
    if route[-1] == route[1]:
        return replace(form, legs=legs, closure="closed")
    return replace(form, legs=legs, closure="linked" if known(route[-1]) else "open")

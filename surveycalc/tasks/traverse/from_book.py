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
from surveycalc.tasks.traverse.task import Leg, Traverse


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


def traverse_along(reduction: Reduction, name: str, route: list[str], known: Callable[[str], bool]) -> Traverse:
    """`route` runs from the backsight through the start to the end, and on to a foresight if there is one."""
    if len(route) < 3:
        raise InputError(_("Name a backsight, a start and at least one more point."))
    directions: defaultdict[str, defaultdict[str, dict[str, float]]] = defaultdict(lambda: defaultdict(dict))
    distances: defaultdict[frozenset[str], list[float]] = defaultdict(list)
    rises: defaultdict[tuple[str, str], list[float]] = defaultdict(list)
    for item in reduction.reduced:
        if not math.isnan(item.mean.direction):
            directions[item.station][item.setup][item.mean.target] = item.mean.direction
        if not math.isnan(item.distance):
            distances[frozenset((item.station, item.mean.target))] += [_between_marks(reduction, item)] * len(
                item.mean.rows
            )
        if not math.isnan(item.rise):
            rises[item.station, item.mean.target].append(item.rise)
            rises[item.mean.target, item.station].append(-item.rise)

    def angle(back: str, at: str, ahead: str) -> Measured:
        turns = [rays[ahead] - rays[back] for rays in directions[at].values() if back in rays and ahead in rays]
        if not turns:
            raise InputError(_("No setup at {1} sights both {0} and {2}.").format(back, at, ahead))
        mean = turns[0] + fmean(math.remainder(turn - turns[0], math.tau) for turn in turns)
        return Measured(f"{math.degrees(mean) % 360:.8f}°")

    def distance(start: str, end: str) -> Measured:
        if not (found := distances[frozenset((start, end))]):
            raise InputError(_("The distance {0} – {1} was not measured.").format(start, end))
        return Measured(f"{fmean(found):.5f}")

    def rise(start: str, end: str) -> str:
        return f"{fmean(rises[start, end]):.3f}" if rises[start, end] else ""

    form = Traverse(name, backsight=route[0], start=route[1], angle_sigma='5"', distance_sigma="2 mm + 2 ppm")
    form = replace(form, on_grid=reduction.is_scaled, height="" if reduction.height is None else repr(reduction.height))
    if len(route) > 3 and known(route[-2]) and route[-1] != route[1] and (known(route[-1]) or route[-1] == route[2]):
        form, route = replace(form, foresight=route[-1], closing_angle=angle(*route[-3:])), route[:-1]
    legs = tuple(
        Leg(ahead, angle(back, at, ahead), distance(at, ahead), rise(at, ahead))
        for (back, at), ahead in zip(pairwise(route), route[2:], strict=False)
    )
    if route[-1] == route[1]:
        return replace(form, legs=legs, closure="closed")
    return replace(form, legs=legs, closure="linked" if known(route[-1]) else "open")

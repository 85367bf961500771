"""Whether a station's sights fix it, and how well."""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from surveycalc.i18n import _
from surveycalc.problems import listing
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.cogo.intersection import ON_CIRCLE, WEAK_CUT
from surveycalc.tasks.network.result import AdjustedNetwork

_MANY_SIGMAS = 3
"""An angle within this many σ of the danger circle's may be on it."""
_WEAK = 10
"""A station whose ellipse is this many times what its worst sight errs by has a geometry like a cut of 10°."""


class Reading(NamedTuple):
    """A direction or a distance that is used, in radians or metres."""

    kind: str
    target: str
    value: float
    sigma: float


def require_enough(derivation: Derivation, readings: list[Reading]) -> None:
    """The first direction only orients the circle, and a repeated sight only checks the earlier one."""
    directions, distances = ({r.target for r in readings if r.kind == kind} for kind in ("direction", "distance"))
    if max(len(directions) - 1, 0) + len(distances) < 2:
        message = _(
            "There are too few sights. A station needs directions to two known points and a distance, "
            "or directions to three."
        )
        derivation.ask_for_more(message, "sights")


def is_near_danger_circle(derivation: Derivation, readings: list[Reading]) -> bool:
    """Refuses a station that is on it. With a distance there is no such circle."""
    if any(reading.kind == "distance" for reading in readings):
        return False
    widest = 0.0
    directions = list({reading.target: reading for reading in readings}.values())
    for cut in _cuts(derivation, directions):
        if cut >= WEAK_CUT:
            return False
        widest = max(widest, cut)
    names = tuple(reading.target for reading in directions)
    angle_sigma = math.sqrt(2) * min(reading.sigma for reading in directions)
    if widest < max(ON_CIRCLE, _MANY_SIGMAS * angle_sigma):
        message = _(
            "The station lies on the danger circle through {points}, where every place sees the same angles. "
            "Measure a distance, or sight a point that is off this circle."
        )
        derivation.refuse(message.format(points=listing(names)), "sights", points=names)
    return True


def _cuts(derivation: Derivation, directions: list[Reading]) -> Iterator[float]:
    """The angle between two sights puts the station on a circle. These are the sines at which such circles cut.

    Those of A, B and of B, C cut at the difference between the angles under which the station and B see A and C.
    """
    values, points = derivation.values(), derivation.points

    def bearing(start: Reading, end: Reading) -> float:
        a, b = points[start.target], points[end.target]
        return math.atan2(values[b.y] - values[a.y], values[b.x] - values[a.x])

    for first, last in combinations(directions, 2):
        for middle in directions:
            if middle not in (first, last):
                yield abs(math.sin(last.value - first.value - bearing(middle, last) + bearing(middle, first)))


def is_weak(network: AdjustedNetwork, station: str, readings: list[Reading]) -> bool:
    """By the σ as they were given, so that a blunder is not taken for a weak geometry."""
    solution, index = network.solution, network.input.index
    here = solution.coordinates[index[station], :2]

    def error(reading: Reading) -> float:
        target = index[reading.target]
        reach = math.dist(here, solution.coordinates[target, :2]) if reading.kind == "direction" else 1.0
        return math.hypot(reach * reading.sigma, semi_axes[target])

    semi_axes = solution.ellipses[:, 0] / solution.statistics.scaling.plan.factor
    return bool(semi_axes[index[station]] > _WEAK * max(map(error, readings)))

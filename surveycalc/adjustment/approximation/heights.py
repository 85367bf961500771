"""Approximate heights, by levelling and by trigonometry."""

import math
from collections import defaultdict, deque
from collections.abc import Iterable
from statistics import median

import numpy as np

from surveycalc.adjustment.approximation.sights import CLEARLY_WORSE, listed, medians, pair_values
from surveycalc.adjustment.network import PLANE, NetworkArrays, Z
from surveycalc.arrays import Bools, Floats, Ints

_SIDE_MARGIN = 1e-3
"""Metres. Misfits that differ by less are within the noise of a distance, and do not tell above from below."""
_PLUMB = 1e-6
"""The sine of a zenith angle below which the sight is vertical, and a horizontal distance gives no rise."""

_Rises = defaultdict[int, dict[int, float]]


def carry_heights(network: NetworkArrays, rows: Ints, coordinates: Floats) -> _Rises:
    """Fill in every height that follows from a known one."""
    rises = _rises(network, rows, coordinates)
    _spread(rises, coordinates[:, Z], np.flatnonzero(~np.isnan(coordinates[:, Z])).tolist())
    return rises


def seed_heights(network: NetworkArrays, rows: Ints, coordinates: Floats, wanted: Bools) -> list[int]:
    """Give every wanted point a height. Return those that could as well lie below as above."""
    rises = carry_heights(network, rows, coordinates)
    heights = coordinates[:, Z]
    slopes: defaultdict[int, list[tuple[int, float, float]]] = defaultdict(list)
    for first, second, slope, lift in listed(network, rows, "slope"):
        climb = math.sqrt(max(slope**2 - _flat(coordinates, first, second) ** 2, 0))
        slopes[second].append((first, climb, -lift))
        slopes[first].append((second, climb, lift))
    mirrored = []
    for point in np.flatnonzero(wanted).tolist():
        if not math.isnan(heights[point]):
            continue
        sides = [(heights[o] + lift + climb, heights[o] + lift - climb) for o, climb, lift in slopes[point]]
        sides = [side for side in sides if not math.isnan(side[0])]
        # A part that nothing ties to a height starts at zero: the diagnosis names it, or the datum takes it.
        heights[point] = 0.0
        if sides:
            above, below = sides[0]
            misfits = _misfit(above, sides), _misfit(below, sides)
            heights[point] = below if misfits[1] < misfits[0] else above
            if max(misfits) < CLEARLY_WORSE * min(misfits) + _SIDE_MARGIN:
                mirrored.append(point)
        _spread(rises, heights, [point])
    return mirrored


def _misfit(height: float, sides: list[tuple[float, float]]) -> float:
    """Each slope distance allows a height above and one below. The nearer one counts."""
    return sum(min(abs(height - above), abs(height - below)) for above, below in sides)


def _flat(coordinates: Floats, first: int, second: int) -> float:
    return math.dist(coordinates[first, PLANE], coordinates[second, PLANE])


def _rises(network: NetworkArrays, rows: Ints, coordinates: Floats) -> _Rises:
    levelled = [(first, second, value - lift) for first, second, value, lift in listed(network, rows, "dh", "dz")]
    slopes = medians(pair_values(network, rows, "slope"))
    flats = medians(pair_values(network, rows, "distance"))
    sighted = []
    for first, second, zenith, lift in listed(network, rows, "zenith"):
        slope = slopes.get((first, second))
        if slope is None and abs(math.sin(zenith)) > _PLUMB:
            slope = (flats.get((first, second)) or _flat(coordinates, first, second)) / abs(math.sin(zenith))
        if slope is not None and not math.isnan(slope):
            sighted.append((first, second, slope * math.cos(zenith) - lift))
    rises: _Rises = defaultdict(dict)
    for (first, second), rise in (medians(sighted, signed=True) | medians(levelled, signed=True)).items():
        rises[first][second] = rise
    return rises


def _spread(rises: _Rises, heights: Floats, sources: Iterable[int]) -> None:
    queue = deque(sources)
    while queue:
        for point in rises[queue.popleft()]:
            if math.isnan(heights[point]):
                found = [heights[other] - rise for other, rise in rises[point].items()]
                heights[point] = median(height for height in found if not math.isnan(height))
                queue.append(point)

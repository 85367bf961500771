"""Approximate heights, by levelling and by trigonometry."""

import math
from collections import defaultdict, deque
from collections.abc import Iterable
from statistics import median

import numpy as np

from surveycalc.adjustment.approximation.sights import listed, medians
from surveycalc.adjustment.network import PLANE, NetworkArrays, Z
from surveycalc.arrays import Bools, Floats, Ints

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
            up, down = (sum(min(abs(h - other) for other in side) for side in sides) for h in sides[0])
            heights[point] = sides[0][down < up]
            if max(up, down) < 3 * min(up, down) + 1e-3:
                mirrored.append(point)
        _spread(rises, heights, [point])
    return mirrored


def _flat(coordinates: Floats, first: int, second: int) -> float:
    return math.dist(coordinates[first, PLANE], coordinates[second, PLANE])


def _rises(network: NetworkArrays, rows: Ints, coordinates: Floats) -> _Rises:
    levelled = [(first, second, value - lift) for first, second, value, lift in listed(network, rows, "dh", "dz")]
    slopes, flats = (medians((o[:3] for o in listed(network, rows, key)), 1) for key in ("slope", "distance"))
    sighted = []
    for first, second, zenith, lift in listed(network, rows, "zenith"):
        slope = slopes.get((first, second))
        if slope is None and abs(math.sin(zenith)) > 1e-6:
            slope = (flats.get((first, second)) or _flat(coordinates, first, second)) / abs(math.sin(zenith))
        if slope is not None and not math.isnan(slope):
            sighted.append((first, second, slope * math.cos(zenith) - lift))
    rises: _Rises = defaultdict(dict)
    for (first, second), rise in (medians(sighted, -1) | medians(levelled, -1)).items():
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

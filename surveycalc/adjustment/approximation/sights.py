"""The plane observations, merged and indexed by point.

A place is the complex number x + iy, so that its argument is the bearing.
"""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from statistics import median
from typing import NamedTuple

from surveycalc.adjustment.kinds import rows_of
from surveycalc.adjustment.network import NetworkArrays
from surveycalc.arrays import Floats, Ints

CLEARLY_WORSE = 3
"""Of two mirror images, one is ruled out if its misfit is this many times the other's. Less could be noise.

Where both fit exactly the ratio means nothing, so each use adds a margin of its own.
"""
_STEEP = 0.2
"""The cosine of a zenith angle. On a flatter sight, an error in the rise grows fivefold or more in the distance."""


class Bundle(NamedTuple):
    """Rays from one station whose angles to each other are known. Bearings are `absolute`."""

    station: int
    rays: dict[int, float]
    absolute: bool = False


@dataclass
class Sights:
    bundles: list[Bundle] = field(default_factory=list)
    at: defaultdict[int, list[int]] = field(default_factory=lambda: defaultdict(list))
    """The bundles at each point."""
    towards: defaultdict[int, list[int]] = field(default_factory=lambda: defaultdict(list))
    """The bundles that have a ray to each point."""
    distances: defaultdict[int, dict[int, float]] = field(default_factory=lambda: defaultdict(dict))
    vectors: defaultdict[int, dict[int, complex]] = field(default_factory=lambda: defaultdict(dict))
    neighbours: defaultdict[int, dict[int, None]] = field(default_factory=lambda: defaultdict(dict))


def median_angle(angles: list[float]) -> float:
    return angles[0] + median(math.remainder(angle - angles[0], math.tau) for angle in angles)


def median_place(places: list[complex]) -> complex:
    return complex(median(place.real for place in places), median(place.imag for place in places))


def unit(angle: float) -> complex:
    return cmath.rect(1, angle)


def listed(network: NetworkArrays, rows: Ints, *keys: str) -> Iterator[tuple[int, int, float, float]]:
    """Station, target, value and lift of each observation of these kinds."""
    rows = rows_of(network, rows, *keys)
    columns = (network.station, network.target, network.value, network.lift)
    return zip(*(column[rows].tolist() for column in columns), strict=True)


def pair_values(network: NetworkArrays, rows: Ints, key: str) -> list[tuple[int, int, float]]:
    """Station, target and value of each observation of this kind."""
    return [(station, target, value) for station, target, value, _lift in listed(network, rows, key)]


def medians(items: Iterable[tuple[int, int, float]], *, signed: bool = False) -> dict[tuple[int, int], float]:
    """One value for each pair, in both orders. A `signed` one, such as a rise, is negated in the other order."""
    found: defaultdict[tuple[int, int], list[float]] = defaultdict(list)
    for first, second, value in items:
        found[first, second].append(value)
        found[second, first].append(-value if signed else value)
    return {pair: median(values) for pair, values in found.items()}


def collect_sights(network: NetworkArrays, rows: Ints, heights: Floats) -> Sights:
    sights = Sights()
    for bundle in _bundles(network, rows):
        sights.at[bundle.station].append(len(sights.bundles))
        for target in bundle.rays:
            sights.towards[target].append(len(sights.bundles))
            sights.neighbours[target][bundle.station] = sights.neighbours[bundle.station][target] = None
        sights.bundles.append(bundle)
    for (first, second), distance in _horizontal_distances(network, rows, heights).items():
        if distance > 0:
            sights.distances[first][second] = distance
            sights.neighbours[first][second] = None
    east = medians(pair_values(network, rows, "dy"), signed=True)
    north = medians(pair_values(network, rows, "dx"), signed=True)
    for first, second in east.keys() & north.keys():
        sights.vectors[first][second] = complex(north[first, second], east[first, second])
        sights.neighbours[first][second] = None
    return sights


def _bundles(network: NetworkArrays, rows: Ints) -> Iterator[Bundle]:
    """Sets and angles at one station become one bundle as soon as they share a target."""
    sets: defaultdict[tuple[int, int], dict[int, float]] = defaultdict(dict)
    setups = network.setup[rows_of(network, rows, "direction")].tolist()
    for setup, (station, target, value, _lift) in zip(setups, listed(network, rows, "direction"), strict=True):
        sets[station, setup].setdefault(target, network.turn * value)
    pieces: defaultdict[int, list[Bundle]] = defaultdict(list)
    for station, target, value, _lift in listed(network, rows, "bearing"):
        pieces[station].append(Bundle(station, {target: network.turn * value + network.north}, absolute=True))
    for (station, _setup), rays in sets.items():
        pieces[station].append(Bundle(station, rays))
    backsights = network.backsight[rows_of(network, rows, "angle")].tolist()
    for back, (station, target, value, _lift) in zip(backsights, listed(network, rows, "angle"), strict=True):
        pieces[station].append(Bundle(station, {back: 0.0, target: network.turn * value}))

    for waiting in pieces.values():
        while waiting:
            bundle = waiting.pop(0)
            while other := next((b for b in waiting if b.absolute or b.rays.keys() & bundle.rays.keys()), None):
                waiting.remove(other)
                shared = [bundle.rays[target] - angle for target, angle in other.rays.items() if target in bundle.rays]
                offset = 0.0 if other.absolute else median_angle(shared)
                for target, angle in other.rays.items():
                    bundle.rays.setdefault(target, angle + offset)
            if bundle.absolute or len(bundle.rays) > 1:
                yield bundle


def _horizontal_distances(network: NetworkArrays, rows: Ints, heights: Floats) -> dict[tuple[int, int], float]:
    """Measured, or reduced from slope distances. With nothing to reduce it by, a sight counts as level."""
    found = pair_values(network, rows, "distance")
    zeniths = list(listed(network, rows, "zenith"))
    sines = medians((first, second, abs(math.sin(value))) for first, second, value, _lift in zeniths)
    rough = []
    for first, second, slope, lift in listed(network, rows, "slope"):
        rise = heights[second] - heights[first] + lift
        if (first, second) in sines:
            found.append((first, second, slope * sines[first, second]))
        elif abs(rise) <= slope:
            found.append((first, second, math.sqrt(slope**2 - rise**2)))
        else:
            rough.append((first, second, slope))
    for first, second, value, lift in zeniths:
        rise = heights[second] - heights[first] + lift
        if abs(math.cos(value)) > _STEEP and abs(rise) > 0:
            rough.append((first, second, abs(rise * math.tan(value))))
    return medians(rough) | medians(found)

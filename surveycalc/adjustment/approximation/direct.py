"""The ways to place a point that have one answer: vectors, polar points and free stations."""

from statistics import fmean, median
from typing import NamedTuple

from surveycalc.adjustment.approximation.frame import Frame
from surveycalc.adjustment.approximation.sights import median_place, unit

_FEWEST_TO_OUTVOTE = 4
"""Two pairs fix the fit, so a third can show an error but not which pair has it."""
_OUTLIER = 2.5
"""Times the median gap. It is low because the fit spreads a gross error over the other pairs."""
_HARMLESS_GAP = 0.1
"""Metres. A smaller gap does an approximation no harm, however well the other pairs fit."""


class Similarity(NamedTuple):
    """second = shift + factor * first."""

    shift: complex
    factor: complex
    misfit: float
    """The mean gap."""


def by_vectors(frame: Frame, point: int) -> complex | None:
    if not (frame.oriented and frame.scaled):
        return None
    vectors = frame.sights.vectors[point].items()
    found = [frame.places[other] - vector for other, vector in vectors if other in frame.places]
    return median_place(found) if found else None


def by_polar(frame: Frame, point: int) -> complex | None:
    distances = frame.distances(point)
    rays = frame.rays_to(point) if distances else []
    found = [frame.places[origin] + distances[origin] * unit(ray) for origin, ray in rays if origin in distances]
    return median_place(found) if found else None


def by_free_station(frame: Frame, point: int, fewest: int) -> complex | None:
    """Fit the station's polar sights onto at least `fewest` placed targets."""
    distances = frame.distances(point)
    for index in frame.sights.at[point]:
        pairs = [
            (distances[target] * unit(ray), frame.places[target])
            for target, ray in frame.sights.bundles[index].rays.items()
            if target in frame.places and target in distances
        ]
        if len(pairs) >= fewest and (fit := fit_pairs(pairs, rigid=True)):
            return fit.shift
    return None


def fit_pairs(pairs: list[tuple[complex, complex]], *, rigid: bool) -> Similarity | None:
    """Fit the first of each pair onto the second, leaving out gross outliers."""
    pairs = list(pairs)
    while True:
        source, goal = (sum(side) / len(pairs) for side in zip(*pairs, strict=True))
        spread = sum(abs(first - source) ** 2 for first, _second in pairs)
        factor = sum((second - goal) * (first - source).conjugate() for first, second in pairs)
        if not spread or not factor:
            return None
        factor /= abs(factor) if rigid else spread
        gaps = [abs(goal + factor * (first - source) - second) for first, second in pairs]
        if len(pairs) < _FEWEST_TO_OUTVOTE or max(gaps) <= max(_OUTLIER * median(gaps), _HARMLESS_GAP):
            return Similarity(goal - factor * source, factor, fmean(gaps))
        del pairs[gaps.index(max(gaps))]

"""The ways to place a point that have one answer: vectors, polar points and free stations."""

from statistics import fmean, median

from surveycalc.adjustment.approximation.frame import Frame
from surveycalc.adjustment.approximation.sights import median_place, unit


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
            return fit[0]
    return None


def fit_pairs(pairs: list[tuple[complex, complex]], *, rigid: bool) -> tuple[complex, complex, float] | None:
    """Shift, factor and mean misfit of `second = shift + factor * first`, without a gross outlier."""
    pairs = list(pairs)
    while True:
        source, goal = (sum(side) / len(pairs) for side in zip(*pairs, strict=True))
        spread = sum(abs(first - source) ** 2 for first, _second in pairs)
        factor = sum((second - goal) * (first - source).conjugate() for first, second in pairs)
        if not spread or not factor:
            return None
        factor /= abs(factor) if rigid else spread
        gaps = [abs(goal + factor * (first - source) - second) for first, second in pairs]
        if len(pairs) < 4 or max(gaps) <= max(2.5 * median(gaps), 0.1):
            return goal - factor * source, factor, fmean(gaps)
        del pairs[gaps.index(max(gaps))]

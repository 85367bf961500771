"""A field book's means as a traverse takes them: angles, and one distance for each line."""

import math
from collections import defaultdict
from collections.abc import Container
from statistics import fmean

from surveycalc.geodesy.ellipsoid import EARTH_RADIUS
from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.tasks.base.form import Context, Measured
from surveycalc.tasks.fieldbook.precision import Precision
from surveycalc.tasks.fieldbook.reduction import Reduction
from surveycalc.tasks.fieldbook.setup_means import Reduced
from surveycalc.units.dimensions import ARCSECOND

_LEAST_VARIANCE = 1e-30
"""Keeps a weight finite where the instrument's σ was typed as zero."""


def _between_marks(reduction: Reduction, item: Reduced) -> float:
    """A sight runs above the marks, where it is longer. That is 0.25 ppm, and counts only in a coordinate system."""
    if reduction.context.earth is None:
        return item.distance
    return item.distance * (1 - fmean(reduction.heights_of(item.mean)) / EARTH_RADIUS)


class BookMeans:
    """The angles, distances and height differences of a field book, each over all the setups that give it."""

    def __init__(self, reduction: Reduction, precision: Precision, route: Container[str], context: Context) -> None:
        """`context` is the traverse's. The book's may be that of an earlier state of the project."""
        self.reduction, self.precision, self.context = reduction, precision, context
        self.directions: defaultdict[str, defaultdict[str, dict[str, Reduced]]] = defaultdict(lambda: defaultdict(dict))
        self.distances: defaultdict[frozenset[str], list[Reduced]] = defaultdict(list)
        self.rises: defaultdict[tuple[str, str], list[float]] = defaultdict(list)
        for item in reduction.reduced:
            if item.station not in route or item.mean.target not in route:
                continue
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
        context, length = self.context, 0.0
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
        return f"{fmean(self.rises[start, end]):.4f}" if self.rises[start, end] else ""

"""The standard deviation of a field book's means, from the instrument's and from how each was measured."""

import math
from dataclasses import dataclass

from surveycalc.geodesy.ellipsoid import EARTH_RADIUS
from surveycalc.tasks.fieldbook.rounds import Setup, Sight
from surveycalc.tasks.fieldbook.setup_means import Reduced
from surveycalc.units.reading import Sigma

_KILOMETRE = 1000.0


@dataclass(frozen=True)
class Precision:
    """The first three are those of a mean of two faces, and NaN if unknown. No repetition lowers the others.

    The σ that it gives lack the centring, whose effect on a direction needs the coordinates.
    """

    direction: float
    zenith: float
    distance: Sigma
    centring: float
    height: float
    """Of an instrument's or a target's height."""
    refraction: float
    """Of the coefficient over one kilometre. The air averages out along a sight, so it falls with the length's root."""

    def of_direction(self, item: Reduced, setup: Setup) -> float:
        factor = item.mean.collimation_factor - setup.common_factor
        collimation = factor**2 * setup.errors.collimation.variance(self.direction)
        return math.sqrt(item.mean.direction_share * self.direction**2 + collimation)

    def of_distance(self, item: Reduced, setup: Setup) -> float:
        """d = s·sin z. With no zenith angle, it is the distance as it was read."""
        parts = []
        for sight in item.mean.sights:
            if sight.lengths and math.isnan(sight.zenith):
                parts.append((sight, 1.0, 0.0))
            elif sight.lengths:
                parts.append((sight, math.sin(sight.zenith), math.cos(sight.zenith)))
        return math.sqrt(self._variance(parts, setup))

    def of_rise(self, item: Reduced, setup: Setup) -> float:
        """Δh = s·cos z + (1 − k)·d²/2R + i − l."""
        parts = [
            (sight, math.cos(sight.zenith), math.sin(sight.zenith))
            for sight in item.mean.sights
            if sight.lengths and not math.isnan(sight.zenith)
        ]
        flat = abs(item.ground)
        refraction = self.refraction * math.sqrt(_KILOMETRE * flat) * flat / (2 * EARTH_RADIUS)
        return math.sqrt(self._variance(parts, setup) + 2 * self.height**2 + refraction**2)

    def _variance(self, parts: list[tuple[Sight, float, float]], setup: Setup) -> float:
        """Of the mean over the target's heights. Each comes with the shares of errors along and across it."""
        total, variance, by_index = 0, 0.0, 0.0
        for sight, along, across in parts:
            weight, slope = sight.weight, _slope(sight)
            total += weight
            variance += sight.length_share * (weight * along * self.distance.at(slope)) ** 2
            if by_zenith := weight * slope * across:
                variance += sight.zenith_share * (by_zenith * self.zenith) ** 2
                by_index += by_zenith * sight.index_factor
        if by_index:
            variance += by_index**2 * setup.errors.index_error.variance(self.zenith)
        return variance / total**2 if total else 0.0


def _slope(sight: Sight) -> float:
    """An instrument that records a horizontal distance has formed it from this one."""
    if math.isnan(sight.zenith):
        return sight.horizontal
    if math.isnan(sight.slope):
        return sight.horizontal / (math.sin(sight.zenith) or 1.0)
    return sight.slope

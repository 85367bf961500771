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
                parts.append((sight, math.sin(sight.zenith), _slope(sight) * math.cos(sight.zenith)))
        return math.sqrt(self._variance(parts, setup))

    def of_rise(self, item: Reduced, setup: Setup) -> float:
        """Δh = s·cos z + (1 − k)·d²/2R + i − l."""
        sights = [sight for sight in item.mean.sights if sight.lengths and not math.isnan(sight.zenith)]
        parts = [(sight, math.cos(sight.zenith), _slope(sight) * math.sin(sight.zenith)) for sight in sights]
        flat = abs(item.ground)
        refraction = self.refraction * math.sqrt(_KILOMETRE * flat) * flat / (2 * EARTH_RADIUS)
        return math.sqrt(self._variance(parts, setup) + 2 * self.height**2 + refraction**2)

    def _variance(self, parts: list[tuple[Sight, float, float]], setup: Setup) -> float:
        """Of the mean over the target's heights. Each comes with the derivatives by its distance and zenith angle."""
        total = sum(sight.weight for sight, _by_length, _by_zenith in parts)
        variance = by_index = 0.0
        for sight, by_length, by_zenith in parts:
            weight = sight.weight / total
            variance += sight.length_share * (weight * by_length * self.distance.at(_slope(sight))) ** 2
            if by_zenith:
                variance += sight.zenith_share * (weight * by_zenith * self.zenith) ** 2
                by_index += weight * by_zenith * sight.index_factor
        return variance + (by_index**2 * setup.errors.index_error.variance(self.zenith) if by_index else 0.0)


def _slope(sight: Sight) -> float:
    """An instrument that records a horizontal distance has formed it from this one."""
    if math.isnan(sight.zenith):
        return sight.horizontal
    if math.isnan(sight.slope):
        return sight.horizontal / (math.sin(sight.zenith) or 1.0)
    return sight.slope

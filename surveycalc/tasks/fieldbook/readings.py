"""A pointing in numbers, and the rounds that a setup's pointings fall into."""

import math
from dataclasses import dataclass

from surveycalc.units.dimensions import ARCSECOND

ANGLE_FLOOR, AIM_FLOOR, LENGTH_FLOOR = 20 * ARCSECOND, 0.002, 0.01
"""A reading within these of the others is never an outlier: an angle, the same at the target, and a length."""
SAME_PLACE = 0.1
"""Metres, along the sight or across it, beyond which two pointings may be to two points."""
_OTHER_FACE = 0.01
"""Radians. A direction this near to half a turn from an earlier one to the same target was read in face II."""
ROBUST_LIMIT = 5 * 1.4826
"""Five standard deviations of a normal distribution, in median deviations."""
ENOUGH_FOR_A_SPREAD = 9
"""The median deviation of fewer values says little of their spread."""


@dataclass(slots=True)
class Reading:
    """Turned to face I. NaN stands for what was not measured."""

    row: int
    target: str
    second_face: bool
    direction: float
    zenith: float
    slope: float
    horizontal: float
    lift: float
    """The target's height less the instrument's."""
    instrument_height: float = 0.0
    stated_rise: bool = False
    """Whether the zenith angle was formed from a height difference, and not read on the circle."""
    calibration: str = ""

    @property
    def has_zenith(self) -> bool:
        return not (self.stated_rise or math.isnan(self.zenith))

    @property
    def length(self) -> float:
        """Infinite if no distance was measured, so that a miss at the target is no angle."""
        return next((value for value in (self.slope, self.horizontal) if value > 0), math.inf)

    @property
    def angle_floor(self) -> float:
        return max(ANGLE_FLOOR, AIM_FLOOR / self.length)


def small(angle: float) -> float:
    return math.remainder(angle, math.tau)


def split_into_rounds(readings: list[Reading]) -> list[list[Reading]]:
    """A round ends where a target comes again in the same face."""
    rounds: list[dict[tuple[str, bool], Reading]] = [{}]
    for reading in readings:
        first = rounds[-1].get((reading.target, False))
        if first and not reading.has_zenith and abs(small(reading.direction - first.direction - math.pi)) < _OTHER_FACE:
            # With no zenith angle, only the half turn shows that this is the second face.
            reading.second_face, reading.direction = True, reading.direction - math.pi
        if (reading.target, reading.second_face) in rounds[-1]:
            rounds.append({})
        rounds[-1][reading.target, reading.second_face] = reading
    return [list(part.values()) for part in rounds]

"""Named marks on the Earth, and how the lines and areas between them differ from those on the grid."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.geodesy.earth import Earth
from surveycalc.geodesy.sights import STANDARD_REFRACTION, Chord, arc_to_chord, reduced

_ON_THE_MARK = np.zeros(1)
_SHORTEST = 1e-5
"""Metres. Over less than this, the rounding of Earth-centred coordinates is a large part of the line."""


class Sightline(NamedTuple):
    factor: float
    """The combined scale factor: the distance on the grid over the horizontal one at the marks' mean height."""
    arc_to_chord: float
    """What a direction that is measured at the start must gain to be that of the straight line on the grid."""
    slope_excess: float
    """How much longer the chord is than the hypotenuse of the horizontal distance and the height difference."""


class Terrain:
    """Each mark is placed in space once, which is what takes the time, however many lines it has."""

    def __init__(self, earth: Earth, places: Mapping[str, Sequence[float]]) -> None:
        """Each place is y, x and the height."""
        self.earth = earth
        self._rows = {name: row for row, name in enumerate(places)}
        self._places = np.array(list(places.values()), float)
        self._marks = earth.marks(self._places)

    @property
    def extent(self) -> float:
        """The diagonal of the box around the marks."""
        return math.hypot(*np.ptp(self._places[:, :2], axis=0))

    def line(self, start: str, end: str) -> Sightline:
        """A line to a point that has no place yet gets the scale at a point that has."""
        rows = [self._rows[name] for name in (start, end) if name in self._rows] or [0]
        step_y, step_x, rise = (self._places[rows[-1]] - self._places[rows[0]]).tolist()
        grid = math.hypot(step_y, step_x)
        if grid < _SHORTEST:
            return Sightline(1 / float(np.linalg.norm(self._marks.jacobian[rows[0], :, 0])), 0.0, 0.0)
        station, target = (self._marks.at(np.array([row])) for row in rows)
        local = Chord(station, target, _ON_THE_MARK, _ON_THE_MARK).local
        ground = float(reduced(local, STANDARD_REFRACTION)[0][0])
        turn = arc_to_chord(local[0], step_y, step_x)
        return Sightline(grid / ground, turn, float(np.linalg.norm(local)) - math.hypot(ground, rise))

    def area_factor(self, outline: Floats, height: float) -> float:
        """A polygon's area on the grid over that on the level surface at `height`. `outline` has rows of y and x.

        It is cut into a fan of signed triangles. The middles of their sides integrate a quadratic scale exactly.
        """
        places = np.column_stack([outline, np.full(len(outline), height)])
        apex, first, second = places[0], places[1:-1], places[2:]
        shares = np.cross(first - apex, second - apex)[:, 2]
        middles = np.concatenate([apex + first, first + second, second + apex]) / 2
        jacobian = self.earth.marks(middles).jacobian
        enlargements = np.linalg.norm(np.cross(jacobian[:, :, 0], jacobian[:, :, 1]), axis=1)
        return float(shares.sum() / (shares @ enlargements.reshape(3, -1).mean(axis=0)))

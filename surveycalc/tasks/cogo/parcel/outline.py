"""A boundary in numbers, by which a task chooses its case. Its results come from equations.

A place is x + iy, so the phase of a step is its bearing. Turns and areas are positive clockwise.
"""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.units.dimensions import DEGREE

_LONGEST_PIECE = 5 * DEGREE
"""Of an arc that stands as a polygon, for a scale factor. The scale hardly changes between the two."""


def cross(first: complex, second: complex) -> float:
    return (first.conjugate() * second).imag


@dataclass(frozen=True)
class Edge:
    start: complex
    end: complex
    turn: float = 0.0
    """The central angle of an arc. One that bulges to the left turns clockwise."""

    @cached_property
    def chord(self) -> float:
        return abs(self.end - self.start)

    @cached_property
    def heading(self) -> complex:
        """The direction of the chord."""
        return (self.end - self.start) / self.chord

    @cached_property
    def radius(self) -> float:
        return self.chord / 2 / math.sin(abs(self.turn) / 2)

    @cached_property
    def centre(self) -> complex:
        return self.start + (self.end - self.start) / 2 * complex(1, 1 / math.tan(self.turn / 2))

    @cached_property
    def length(self) -> float:
        return self.radius * abs(self.turn) if self.turn else self.chord

    @cached_property
    def middle(self) -> complex:
        return self.at(self.length / 2)

    def at(self, along: float) -> complex:
        if not self.turn:
            return self.start + along * self.heading
        turned = self.turn * along / self.length
        chord = 2 * self.radius * math.sin(along / self.radius / 2)
        return self.start + cmath.rect(chord, (turned - self.turn) / 2) * self.heading

    def tangent(self, along: float) -> complex:
        return self.heading * cmath.rect(1, self.turn * (along / self.length - 0.5))

    def along(self, place: complex) -> float:
        """How far from the start the foot of `place` lies, on the whole line or circle."""
        if not self.turn:
            return ((place - self.start) / self.heading).real
        from_middle = cmath.phase((place - self.centre) / (self.middle - self.centre))
        return self.length * (0.5 + from_middle / self.turn)

    def distance(self, place: complex) -> float:
        return abs(place - self.at(min(max(self.along(place), 0), self.length)))

    def segment(self, along: float) -> float:
        """The area between this much of the arc and its own chord."""
        turned = self.turn * along / self.length
        return self.radius**2 * (turned - math.sin(turned)) / 2 if self.turn else 0.0

    def reaches(self, origin: complex, direction: complex) -> tuple[float, ...]:
        """How far along a line it meets the whole line or circle. Where it misses a circle, the nearest place twice."""
        if not self.turn:
            slant = cross(direction, self.heading)
            return (cross(self.start - origin, self.heading) / slant,) if slant else ()
        centre = (self.centre - origin) / direction
        half = math.sqrt(max((self.radius - centre.imag) * (self.radius + centre.imag), 0))
        return centre.real - half, centre.real + half


class Spot(NamedTuple):
    """A place on the boundary: a side, and the distance along it from its start."""

    side: int
    along: float


@dataclass(frozen=True)
class Outline:
    """Side i runs from corner i to the next."""

    edges: Sequence[Edge]
    origin: complex
    """Where the places count from, which keeps their digits."""

    @cached_property
    def corners(self) -> np.ndarray:
        return np.array([edge.start for edge in self.edges])

    @cached_property
    def middles(self) -> np.ndarray:
        return np.array([edge.middle for edge in self.edges])

    @cached_property
    def spreads(self) -> Floats:
        """No place of a side is farther from its middle than this."""
        return np.asarray(abs(self.corners - self.middles), float)

    @cached_property
    def extent(self) -> float:
        """No two places are farther apart than this."""
        return sum(edge.length for edge in self.edges) / 2

    @cached_property
    def arcs(self) -> list[int]:
        return [side for side, edge in enumerate(self.edges) if edge.turn]

    @cached_property
    def _swept_to_corners(self) -> list[float]:
        parts = (cross(edge.start, edge.end) / 2 + edge.segment(edge.length) for edge in self.edges)
        return list(accumulate(parts, initial=0.0))

    @property
    def sense(self) -> int:
        """1 if the corners run clockwise, and else −1."""
        return 1 if self._swept_to_corners[-1] > 0 else -1

    @property
    def area(self) -> float:
        return abs(self._swept_to_corners[-1])

    def at(self, spot: Spot) -> complex:
        return self.edges[spot.side].at(spot.along)

    def area_between(self, first: Spot, last: Spot, *, wraps: bool) -> float:
        """Within the boundary from `first` on to `last` and the line back. One that `wraps` passes corner 0."""
        doubled = cross(self.at(last), self.at(first))
        swept = self._swept_to(last) - self._swept_to(first) + doubled / 2
        return self.sense * swept + (self.area if wraps else 0.0)

    def _swept_to(self, spot: Spot) -> float:
        edge = self.edges[spot.side]
        return self._swept_to_corners[spot.side] + cross(edge.start, self.at(spot)) / 2 + edge.segment(spot.along)

    def corners_between(self, first: Spot, last: Spot) -> list[int]:
        """Those that the boundary passes from `first` on to `last`."""
        return [(first.side + 1 + step) % len(self.edges) for step in range(self._count_between(first, last))]

    def passes(self, first: Spot, last: Spot, corner: int) -> bool:
        return (corner - first.side - 1) % len(self.edges) < self._count_between(first, last)

    def _count_between(self, first: Spot, last: Spot) -> int:
        return last.side - first.side + (len(self.edges) if last < first else 0)

    def arriving_at(self, corner: int) -> Spot:
        """A corner as the end of the side before it."""
        side = (corner - 1) % len(self.edges)
        return Spot(side, self.edges[side].length)

    def polygon(self, first: Spot, last: Spot) -> Floats:
        """Rows of y and x on the grid, from `first` on to `last`, with each arc in pieces."""
        starts = [first, *(Spot(corner, 0.0) for corner in self.corners_between(first, last))]
        stops = [*(self.edges[start.side].length for start in starts[:-1]), last.along]
        places: list[complex] = []
        for start, stop in zip(starts, stops, strict=True):
            edge = self.edges[start.side]
            pieces = 2 + int(abs(edge.turn) / _LONGEST_PIECE) if edge.turn else 1
            places += map(edge.at, np.linspace(start.along, stop, pieces, endpoint=False).tolist())
        on_grid = np.array([*places, self.at(last)]) + self.origin
        return np.column_stack([on_grid.imag, on_grid.real])

    def whole_polygon(self) -> Floats:
        return self.polygon(Spot(0, 0.0), self.arriving_at(0))[:-1]

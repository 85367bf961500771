"""A sight between two marks, and the way from its slope distance to the grid."""

import math
from typing import NamedTuple

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.geodesy.earth import Earth, Marks
from surveycalc.geodesy.ellipsoid import EARTH_RADIUS, local_axes

STANDARD_REFRACTION = 0.13
"""Gauss's coefficient. Where a sight is bent and straightened again by the same one, its value does not matter."""


class Chord:
    """Straight lines from instruments to targets, as each instrument sees its own."""

    def __init__(self, start: Marks, end: Marks, instrument: Floats, target: Floats) -> None:
        self._start, self._end = start, end
        vector = end.ecef - start.ecef + target[:, None] * end.horizon[:, 2] - instrument[:, None] * start.horizon[:, 2]
        self.local: Floats = np.einsum("nij,nj->ni", start.horizon, vector)
        """Along y, along x and up, in the station's horizon."""

    def gradients(self, by_local: Floats) -> tuple[Floats, Floats]:
        """From derivatives by `local`, those by the coordinates of the station and of the target."""
        horizon = self._start.horizon
        # A station that moves tilts its horizon, by the distance over the Earth's radius.
        tilt = np.zeros_like(by_local)
        tilt[:, :2] = (by_local[:, 2:] * self.local[:, :2] - by_local[:, :2] * self.local[:, 2:]) / EARTH_RADIUS
        by_station = _times(_times(tilt - by_local, horizon), self._start.jacobian)
        return by_station, _times(_times(by_local, horizon), self._end.jacobian)


def _times(vectors: Floats, matrices: Floats) -> Floats:
    """Each row times its own matrix."""
    products: Floats = np.einsum("ni,nij->nj", vectors, matrices)
    return products


def apparent_zenith(flat: Floats, up: Floats, refraction: float) -> Floats:
    """The air bends a sight towards the Earth, so the instrument points above the chord by k·d/2R."""
    zenith: Floats = np.arctan2(flat, up) - refraction * flat / (2 * EARTH_RADIUS)
    return zenith


def bending(refraction: float) -> float:
    """K = (1 − k)/2R, with which a field book reduces its sights."""
    return (1 - refraction) / (2 * EARTH_RADIUS)


def reduced(local: Floats, refraction: float) -> tuple[Floats, Floats]:
    """What a field book makes of these chords: the horizontal distance at their mean height, and the rise."""
    slope = np.linalg.norm(local, axis=1)
    zenith = apparent_zenith(np.hypot(local[:, 0], local[:, 1]), local[:, 2], refraction)
    flat, up = slope * np.sin(zenith), slope * np.cos(zenith)
    return flat - bending(refraction) * flat * up, up + bending(refraction) * flat**2


def arc_to_chord(local: Floats, step_y: float, step_x: float) -> float:
    """The angle from a chord in its station's horizon to the straight line on the grid between the same ends."""
    local_y, local_x, _up = local.tolist()
    return math.atan2(step_y * local_x - step_x * local_y, step_y * local_y + step_x * local_x)


class GroundLine(NamedTuple):
    """A line between two marks, on the grid and on the ground."""

    grid: float
    ground: float
    """The horizontal distance that an instrument measures, at the mean height of the marks."""
    slope: float
    heights: tuple[float, float]
    """Of its ends, above the ellipsoid."""
    radius: float
    """The ellipsoid's, in the line's direction."""
    scales: tuple[float, float, float]
    """The grid's, in the line's direction: at its start, middle and end."""
    arc_to_chord: float
    """What a direction that is measured at the start must gain to be that of the straight line on the grid."""

    @property
    def factor(self) -> float:
        """The combined scale factor: grid over ground."""
        return self.grid / self.ground


def ground_line(earth: Earth, start: Floats, end: Floats, refraction: float = STANDARD_REFRACTION) -> GroundLine:
    """`start` and `end` are y, x and the height of two different places."""
    places = np.array([start, (start + end) / 2, end])
    marks, on_the_mark = earth.marks(places), np.zeros(1)
    local = Chord(marks.at(np.array([0])), marks.at(np.array([2])), on_the_mark, on_the_mark).local
    step = (end - start)[:2]
    grid = float(np.hypot(*step))

    ellipsoid = earth.system.ellipsoid
    longitude, latitude, heights = ellipsoid.from_ecef(marks.ecef)
    on_ellipsoid = Earth(earth.system).marks(places * [1, 1, 0])
    along = on_ellipsoid.jacobian[:, :, :2] @ (step / grid)
    first, middle, last = (1 / np.linalg.norm(along, axis=1)).tolist()
    northerly = float(along[1] @ local_axes(longitude, latitude)[1][1] * middle) ** 2
    curvature = northerly / ellipsoid.meridian_radius(latitude) + (1 - northerly) / ellipsoid.normal_radius(latitude)
    return GroundLine(
        grid=grid,
        ground=float(reduced(local, refraction)[0][0]),
        slope=float(np.linalg.norm(local)),
        heights=(float(heights[0]), float(heights[2])),
        radius=float(1 / curvature[1]),
        scales=(first, middle, last),
        arc_to_chord=arc_to_chord(local[0], *step.tolist()),
    )

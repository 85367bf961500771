"""Where a job's given points lie, before anything is computed and whatever its coordinate system."""

import math
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.geodesy.catalogue import JobMiddle
from surveycalc.geodesy.ellipsoid import GRS80
from surveycalc.geodesy.systems import CoordinateSystem
from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.project.document import Project
from surveycalc.project.georeference import GeoidPiece
from surveycalc.tasks.network.task import Network
from surveycalc.units.dimensions import ANGLE, LENGTH, Dimension
from surveycalc.units.printing import METRES, Format
from surveycalc.units.reading import read_value

ENOUGH_POINTS = 500
"""So many show where a job lies, and are read too quickly to hold the window up."""


class Whereabouts(NamedTuple):
    on_grid: Floats
    """Rows of y and x."""
    by_compass: Floats
    """Rows of east and north, from networks that state their own axes."""
    on_globe: Floats
    """Rows of longitude and latitude, of the points that are given by those or as Earth-centred."""

    @classmethod
    def of(cls, project: Project, most: int | None = None) -> "Whereabouts":
        """Of all the points, or of about `most`. What cannot be read is passed over, since computing will name it."""
        points = [*project.points, *(point for form in project.calculations for point in form.own_points)]
        grid = [(point.y, point.x) for point in points]
        by_compass = [np.zeros((0, 2))]
        for network in _networks(project):
            pairs = [(point.y, point.x) for point in network.points]
            if network.axes == "ne":
                grid += pairs
            else:
                by_compass.append(_numbers(pairs, 2, LENGTH, most) @ np.array(network.compass()).T)
        angles = _numbers(((point.longitude, point.latitude) for point in points), 2, ANGLE, most)
        ecef = _numbers(((point.ecef_x, point.ecef_y, point.ecef_z) for point in points), 3, LENGTH, most)
        on_globe = np.vstack([angles, np.column_stack(GRS80.from_ecef(ecef)[:2])])
        return cls(_numbers(grid, 2, LENGTH, most), np.vstack(by_compass), on_globe[abs(on_globe[:, 1]) <= math.pi / 2])

    def middle(self) -> JobMiddle:
        """Medians, so that a stray point does not move it."""
        on_grid = on_globe = None
        if len(places := self.on_grid if len(self.on_grid) else self.by_compass):
            y, x = np.median(places, axis=0).tolist()
            on_grid = y, x
        if len(self.on_globe):
            # Always one of the values, for the mean of two across the date line lies on the far side of the Earth.
            longitude, latitude = np.degrees(np.quantile(self.on_globe, 0.5, axis=0, method="lower")).tolist()
            on_globe = longitude, latitude
        return JobMiddle(on_grid, on_globe)

    def geographic(self, system: CoordinateSystem) -> tuple[Floats, Floats]:
        """The longitude and latitude of all the points that have a place in this system."""
        y, x = np.vstack([self.on_grid, -self.by_compass if system.south_oriented else self.by_compass]).T
        places = np.vstack([np.column_stack(system.to_geographic(y, x)), self.on_globe])
        longitude, latitude = places[np.isfinite(places).all(axis=1)].T
        return longitude, latitude


def geoid_at_job(piece: GeoidPiece, system: CoordinateSystem, whereabouts: Whereabouts, length: Format = METRES) -> str:
    """The geoid's name, and how high it lies there."""
    heights = piece.grid().heights(*whereabouts.geographic(system))
    if not len(heights):
        return piece.name
    if np.isnan(heights).all():
        return _("{geoid}, which does not reach the job").format(geoid=piece.name)
    return _("{geoid}, {height} at the job").format(geoid=piece.name, height=length.text(float(np.nanmedian(heights))))


def longest_baseline(project: Project) -> float:
    vectors = ((line.dx, line.dy, line.dz) for network in _networks(project) for line in network.baselines)
    return float(np.linalg.norm(_numbers(vectors, 3, LENGTH), axis=1).max(initial=0.0))


def _networks(project: Project) -> list[Network]:
    return [form for form in project.calculations if isinstance(form, Network)]


def _numbers(rows: Iterable[tuple[str, ...]], width: int, dimension: Dimension, most: int | None = None) -> Floats:
    numbers, whole = [], list(filter(all, rows))
    for texts in whole[:: len(whole) // most + 1 if most else 1]:
        with suppress(InputError):
            numbers.append([read_value(text, dimension) for text in texts])
    return np.array(numbers, float).reshape(-1, width)

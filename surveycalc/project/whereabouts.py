"""Where a job's given points lie, before anything is computed and whatever its coordinate system."""

import math
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.geodesy.catalogue import JobMiddle
from surveycalc.geodesy.systems import GRS80, CoordinateSystem
from surveycalc.problems import InputError
from surveycalc.project.document import Project
from surveycalc.tasks.network.task import Network
from surveycalc.units.dimensions import ANGLE, LENGTH, Dimension
from surveycalc.units.reading import read_value


class Whereabouts(NamedTuple):
    on_grid: Floats
    """Rows of y and x."""
    on_globe: Floats
    """Rows of longitude and latitude, of the points that are given by those or as Earth-centred."""

    @classmethod
    def of(cls, project: Project) -> "Whereabouts":
        """What cannot be read is passed over, since computing will name it."""
        points = [*project.points, *(point for form in project.calculations for point in form.own_points)]
        grid = [(point.y, point.x) for point in points]
        grid += [(point.y, point.x) for network in _networks(project) for point in network.points]
        angles = _numbers(((point.longitude, point.latitude) for point in points), 2, ANGLE)
        ecef = _numbers(((point.ecef_x, point.ecef_y, point.ecef_z) for point in points), 3, LENGTH)
        on_globe = np.vstack([angles, np.column_stack(GRS80.from_ecef(ecef)[:2])])
        return cls(_numbers(grid, 2, LENGTH), on_globe[abs(on_globe[:, 1]) <= math.pi / 2])

    def middle(self) -> JobMiddle:
        """Medians, so that a stray point does not move it."""
        on_grid = on_globe = None
        if len(self.on_grid):
            y, x = np.median(self.on_grid, axis=0).tolist()
            on_grid = y, x
        if len(self.on_globe):
            # Always one of the values, for the mean of two across the date line lies on the far side of the Earth.
            longitude, latitude = np.degrees(np.quantile(self.on_globe, 0.5, axis=0, method="lower")).tolist()
            on_globe = longitude, latitude
        return JobMiddle(on_grid, on_globe)

    def geographic(self, system: CoordinateSystem) -> tuple[Floats, Floats]:
        """The longitude and latitude of all the points that have a place in this system."""
        y, x = self.on_grid.T
        places = np.vstack([np.column_stack(system.to_geographic(y, x)), self.on_globe])
        longitude, latitude = places[np.isfinite(places).all(axis=1)].T
        return longitude, latitude


def longest_baseline(project: Project) -> float:
    vectors = ((line.dx, line.dy, line.dz) for network in _networks(project) for line in network.baselines)
    return float(np.linalg.norm(_numbers(vectors, 3, LENGTH), axis=1).max(initial=0.0))


def _networks(project: Project) -> list[Network]:
    return [form for form in project.calculations if isinstance(form, Network)]


def _numbers(rows: Iterable[tuple[str, ...]], width: int, dimension: Dimension) -> Floats:
    numbers = []
    for texts in filter(all, rows):
        with suppress(InputError):
            numbers.append([read_value(text, dimension) for text in texts])
    return np.array(numbers, float).reshape(-1, width)

"""Where grid coordinates and heights lie in space, and how an instrument stands there."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from surveycalc.arrays import Bools, Floats, Ints
from surveycalc.geodesy.ellipsoid import local_axes
from surveycalc.geodesy.geoid import Geoid, LevelGeoid
from surveycalc.geodesy.lattice import at_many_places
from surveycalc.geodesy.systems import CoordinateSystem

_STEP = 10.0
"""Metres on the grid, for its derivatives. PROJ's rounding and the grid's bending both stay below 1e-9 of it."""
_LATTICE = 200.0
"""Metres. Over so short a way the derivatives are linear to 1e-10, which is PROJ's rounding in them."""
_ELLIPSOID = LevelGeoid(0.0)


class Marks(NamedTuple):
    """Points in space, one in each row."""

    ecef: Floats
    horizon: Floats
    """Three Earth-centred unit vectors: level along the grid's y, level along its x, and up the plumb line."""
    jacobian: Floats
    """How X, Y and Z, in its rows, change with y, x and the height, in its columns."""

    def at(self, rows: Ints) -> "Marks":
        return Marks(*(part.T.take(rows, axis=-1).T for part in self))


@dataclass(frozen=True)
class Earth:
    """Places are rows of y, x and the height: above the geoid if there is one, and else above the ellipsoid."""

    system: CoordinateSystem
    geoid: Geoid | None = None

    def geoid_heights(self, longitude: Floats, latitude: Floats) -> Floats:
        """Zero with no geoid, and NaN where its grid does not reach."""
        return (self.geoid or _ELLIPSOID).heights(longitude, latitude)

    def is_covered(self, places: Floats) -> Bools:
        """Whether the geoid reaches each place."""
        covered: Bools = ~np.isnan(self.geoid_heights(*self.system.to_geographic(places[:, 0], places[:, 1])))
        return covered

    def geographic(self, places: Floats) -> tuple[Floats, Floats, Floats]:
        """Longitude, latitude and the height above the ellipsoid."""
        longitude, latitude = self.system.to_geographic(places[:, 0], places[:, 1])
        return longitude, latitude, places[:, 2] + self.geoid_heights(longitude, latitude)

    def from_geographic(self, longitude: Floats, latitude: Floats, height: Floats) -> Floats:
        y, x = self.system.to_grid(longitude, latitude)
        return np.stack([y, x, height - self.geoid_heights(longitude, latitude)], axis=1)

    def to_ecef(self, places: Floats) -> Floats:
        return self.system.ellipsoid.to_ecef(*self.geographic(places))

    def from_ecef(self, ecef: Floats) -> Floats:
        return self.from_geographic(*self.system.ellipsoid.from_ecef(ecef))

    def _tangents(self, y: Floats, x: Floats) -> Floats:
        """How each place's foot on the ellipsoid moves: by y and by x, in X, Y and Z, and last by place."""
        system = self.system

        def foot(dy: float, dx: float) -> Floats:
            return system.ellipsoid.to_ecef(*system.to_geographic(y + dy, x + dx), 0.0).T

        return np.array([foot(dy, dx) - foot(-dy, -dx) for dy, dx in ((_STEP, 0), (0, _STEP))]) / (2 * _STEP)

    def marks(self, places: Floats) -> Marks:
        """Beyond the geoid's grid it counts as level, so that an iteration may pass there. Check `is_covered` after."""
        system, geoid = self.system, self.geoid or _ELLIPSOID
        ellipsoid, (y, x, height) = system.ellipsoid, places.T
        longitude, latitude = system.to_geographic(y, x)
        separation = geoid.heights(longitude, latitude)
        if (beyond := np.isnan(separation)).any():
            separation[beyond] = 0.0 if beyond.all() else separation[~beyond].mean()
        height = height + separation
        east, north, normal = local_axes(longitude, latitude)
        across, along = ellipsoid.normal_radius(latitude)[:, None], ellipsoid.meridian_radius(latitude)[:, None]
        by_longitude, by_latitude = (np.nan_to_num(rate)[:, None] for rate in geoid.rates(longitude, latitude))
        slope = east * by_longitude / (across * np.cos(latitude)[:, None]) + north * by_latitude / along

        columns = []
        for step in at_many_places(self._tangents, y, x, _LATTICE).transpose(0, 2, 1):
            eastwards = east * _dot(step, east) * (1 + height[:, None] / across)
            northwards = north * _dot(step, north) * (1 + height[:, None] / along)
            columns.append(eastwards + northwards + normal * _dot(step, slope))

        up = _unit(normal - slope)
        along_x = _unit(columns[1] - up * _dot(columns[1], up))
        along_y = np.cross(along_x, up)
        along_y *= np.sign(_dot(along_y, columns[0]))
        # In memory the points run fastest, as in `side_by_side`.
        horizon = np.stack([along_y.T, along_x.T, up.T], axis=1).T
        jacobian = np.stack([column.T for column in (*columns, normal)]).T
        return Marks(ellipsoid.to_ecef(longitude, latitude, height), horizon, jacobian)

    def grid_scales(self, places: Floats) -> Floats:
        """The grid's own scale along y and along x. They are equal where it keeps angles."""
        on_ellipsoid = np.column_stack([places[:, :2], np.zeros(len(places))])
        jacobian = Earth(self.system).marks(on_ellipsoid).jacobian
        scales: Floats = 1 / np.linalg.norm(jacobian[:, :, :2], axis=1)
        return scales


def _dot(first: Floats, second: Floats) -> Floats:
    products: Floats = np.einsum("ij,ij->i", first, second)
    return products[:, None]


def _unit(vectors: Floats) -> Floats:
    unit: Floats = vectors / np.sqrt(_dot(vectors, vectors))
    return unit

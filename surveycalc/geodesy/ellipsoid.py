"""An ellipsoid of revolution. Longitudes count from Greenwich, and all angles are in radians."""

from typing import NamedTuple

import numpy as np

from surveycalc.arrays import Floats, side_by_side

EARTH_RADIUS = 6_371_000.0
"""The mean radius, against which a coefficient of refraction is stated."""
_LATITUDE_ROUNDS = 5
"""Each gains more than two digits, from a start that is exact on the ellipsoid itself."""


class Ellipsoid(NamedTuple):
    major_axis: float
    eccentricity_squared: float

    def normal_radius(self, latitude: Floats) -> Floats:
        """The radius of curvature across the meridian."""
        radius: Floats = self.major_axis / np.sqrt(1 - self.eccentricity_squared * np.sin(latitude) ** 2)
        return radius

    def meridian_radius(self, latitude: Floats) -> Floats:
        return self.normal_radius(latitude) ** 3 * (1 - self.eccentricity_squared) / self.major_axis**2

    def to_ecef(self, longitude: Floats, latitude: Floats, height: Floats | float) -> Floats:
        """A row of Earth-centred X, Y and Z for each point."""
        normal = self.normal_radius(latitude)
        from_axis = (normal + height) * np.cos(latitude)
        z = (normal * (1 - self.eccentricity_squared) + height) * np.sin(latitude)
        return side_by_side(from_axis * np.cos(longitude), from_axis * np.sin(longitude), z)

    def from_ecef(self, ecef: Floats) -> tuple[Floats, Floats, Floats]:
        """Longitude, latitude and height."""
        x, y, z = np.moveaxis(ecef, -1, 0)
        from_axis = np.hypot(x, y)
        latitude = np.arctan2(z, from_axis * (1 - self.eccentricity_squared))
        for _round in range(_LATITUDE_ROUNDS):
            below_centre = self.eccentricity_squared * self.normal_radius(latitude) * np.sin(latitude)
            latitude = np.arctan2(z + below_centre, from_axis)
        surface = self.major_axis**2 / self.normal_radius(latitude)
        return np.arctan2(y, x), latitude, from_axis * np.cos(latitude) + z * np.sin(latitude) - surface


GRS80 = Ellipsoid(6_378_137.0, 0.006_694_380_022_9)
"""That of GNSS. WGS 84 differs from it by a tenth of a millimetre."""


def local_axes(longitude: Floats, latitude: Floats) -> tuple[Floats, Floats, Floats]:
    """Earth-centred unit vectors towards the east, the north, and up along the normal."""
    sin_lon, cos_lon, sin_lat, cos_lat = np.sin(longitude), np.cos(longitude), np.sin(latitude), np.cos(latitude)
    east = side_by_side(-sin_lon, cos_lon, np.zeros_like(sin_lon))
    north = side_by_side(-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat)
    up = side_by_side(cos_lat * cos_lon, cos_lat * sin_lon, sin_lat)
    return east, north, up

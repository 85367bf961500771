"""A map grid, as PROJ knows it, in this program's terms: y and x in metres, and radians from Greenwich."""

import math
import re
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.geodesy.ellipsoid import GRS80, Ellipsoid
from surveycalc.i18n import _
from surveycalc.problems import InputError, quoted

if TYPE_CHECKING:
    from pyproj import CRS

_SAME_ELLIPSOID = 1e-5
"""The share by which the ellipsoids of the satellite datums differ among themselves. Older ones differ by far more."""


class Area(NamedTuple):
    """In degrees. Across the date line, west is the greater."""

    west: float
    south: float
    east: float
    north: float

    @property
    def width(self) -> float:
        return (self.east - self.west) % 360 or 360

    def degrees_outside(self, longitude: float, latitude: float) -> float:
        beyond_sides = (self._off_middle(longitude) - self.width / 2) * math.cos(math.radians(latitude))
        return max(beyond_sides, self.south - latitude, latitude - self.north, 0.0)

    def degrees_off_centre(self, longitude: float, latitude: float) -> float:
        sideways = self._off_middle(longitude) * math.cos(math.radians(latitude))
        return math.hypot(sideways, latitude - (self.south + self.north) / 2)

    def _off_middle(self, longitude: float) -> float:
        return abs(math.remainder(longitude - self.west - self.width / 2, 360))


def read_crs(text: str) -> "CRS":
    """A system of any kind, by its code, its full name, or its definition as WKT or for PROJ."""
    text = text.strip()
    code = re.fullmatch(r"(?:epsg)?[\s:]*([0-9]+(?:\+[0-9]+)?)", text, re.IGNORECASE)
    crs = _looked_up(f"EPSG:{code[1]}" if code else text)
    # PROJ takes a word for the first name that resembles it, which would be a silent guess.
    is_name = not code and not re.search(r"[:\[+{]", text)
    if crs is None or (is_name and _letters(crs.name) != _letters(text)):
        message = _("{text} is not a known coordinate system. Give its code, such as EPSG:3794, or its full name.")
        raise InputError(message.format(text=quoted(text)))
    return crs


@lru_cache(maxsize=64)
def _looked_up(text: str) -> "CRS | None":
    """A miss is kept too: PROJ searches its whole database for a name, and the window asks at every repaint."""
    import pyproj

    pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        return pyproj.CRS.from_user_input(text)
    except pyproj.exceptions.ProjError:
        return None


def _letters(name: str) -> str:
    return re.sub(r"\W", "", name.casefold())


def horizontal_part(crs: "CRS") -> "CRS":
    """Without a height system or a datum shift that is attached to it."""
    if crs.is_compound:
        crs = crs.sub_crs_list[0]
    return crs.source_crs if crs.is_bound and crs.source_crs else crs


@lru_cache(maxsize=32)
def coordinate_system(text: str) -> "CoordinateSystem":
    return CoordinateSystem(horizontal_part(read_crs(text)))


class CoordinateSystem:
    """y is the axis that runs east or west, and x the one that runs north or south, whichever comes first."""

    def __init__(self, crs: "CRS") -> None:
        import pyproj

        self.crs, self.name = crs, crs.name
        geographic = crs.geodetic_crs
        if not crs.is_projected or geographic is None or crs.ellipsoid is None or crs.prime_meridian is None:
            message = _("{system} is not a map grid. Choose a projected system, such as your country's or UTM.")
            raise InputError(message.format(system=crs.name))
        try:
            self._inverse = pyproj.Transformer.from_crs(crs, geographic)
            self._forward = pyproj.Transformer.from_crs(geographic, crs)
        except pyproj.exceptions.ProjError:
            raise InputError(_("PROJ cannot compute the projection of {system}.").format(system=crs.name)) from None
        self.code = ":".join(crs.to_authority(min_confidence=100) or ())
        """Such as EPSG:3794; empty for a system that has only a definition."""
        major, minor = crs.ellipsoid.semi_major_metre, crs.ellipsoid.semi_minor_metre
        self.ellipsoid = Ellipsoid(major, 1 - (minor / major) ** 2)
        self.ellipsoid_name = crs.ellipsoid.name
        first, second = crs.axis_info[:2]
        self.unit, self.unit_name = first.unit_conversion_factor, first.unit_name
        """Metres in the system's own unit of length."""
        # Round a pole both axes run along meridians, and only their names tell them apart.
        by_name = first.direction == second.direction
        self.x_first = first.name.startswith("North") if by_name else first.direction in ("north", "south")
        self.south_oriented = {first.direction, second.direction} == {"south", "west"}
        directions = () if by_name else (first.direction, second.direction)
        self.reversed_axes = "west" in directions, "south" in directions
        """Whether y counts to the west, and whether x counts to the south."""
        self._latitude_first = geographic.axis_info[0].direction == "north"
        self._angle_unit = geographic.axis_info[0].unit_conversion_factor
        self._meridian = crs.prime_meridian.longitude * float(crs.prime_meridian.unit_conversion_factor)

    @property
    def title(self) -> str:
        return f"{self.name} ({self.code})" if self.code else self.name

    @property
    def is_earth_centred(self) -> bool:
        """Whether its datum is one of those that GNSS measures in. A classical one lies hundreds of metres off."""
        return bool(np.allclose(self.ellipsoid, GRS80, rtol=_SAME_ELLIPSOID, atol=0))

    def to_geographic(self, y: Floats, x: Floats) -> tuple[Floats, Floats]:
        """Longitude and latitude; NaN where the grid has no such place."""
        first, second = (x, y) if self.x_first else (y, x)
        one, other = _finite(self._inverse.transform(*_for_proj(first / self.unit, second / self.unit)))
        longitude, latitude = (other, one) if self._latitude_first else (one, other)
        return longitude * self._angle_unit + self._meridian, latitude * self._angle_unit

    def to_grid(self, longitude: Floats, latitude: Floats) -> tuple[Floats, Floats]:
        """y and x."""
        longitude, latitude = (longitude - self._meridian) / self._angle_unit, latitude / self._angle_unit
        angles = (latitude, longitude) if self._latitude_first else (longitude, latitude)
        first, second = _finite(self._forward.transform(*_for_proj(*angles)))
        y, x = (second, first) if self.x_first else (first, second)
        return y * self.unit, x * self.unit

    def degrees_outside(self, y: float, x: float) -> float:
        """How far a place lies from the area that the system is meant for."""
        longitude, latitude = (math.degrees(angle[0]) for angle in self.to_geographic(np.array([y]), np.array([x])))
        if math.isnan(longitude + latitude):
            return math.inf
        area = self.crs.area_of_use
        return Area(*area.bounds).degrees_outside(longitude, latitude) if area else 0.0


def _for_proj(first: Floats, second: Floats) -> tuple[Floats | list[float], Floats | list[float]]:
    """pyproj takes an array of one entry for a number, which NumPy warns of."""
    return (first.tolist(), second.tolist()) if first.size == 1 else (first, second)


def _finite(pair: tuple[Floats, Floats]) -> Floats:
    values = np.array(pair, float)
    return np.where(np.isfinite(values), values, np.nan)

"""A coordinate system of any kind, as one end of a conversion: a grid, latitude and longitude, or Earth-centred."""

import math
from functools import lru_cache
from typing import TYPE_CHECKING, Literal

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.geodesy.ellipsoid import GRS80, Ellipsoid
from surveycalc.geodesy.systems import CoordinateSystem, horizontal_part, read_crs
from surveycalc.i18n import _
from surveycalc.problems import InputError

if TYPE_CHECKING:
    from pyproj import CRS

Kind = Literal["grid", "geographic", "ecef"]
_SAME_AXIS = 3.0
"""Metres. The major axes of the satellite datums lie this close together, and those of classical ones farther off."""


@lru_cache(maxsize=32)
def reference(text: str) -> "Reference":
    return Reference(read_crs(text))


def _code(crs: "CRS") -> str:
    """Such as EPSG:3794, or EPSG:3794+8690 with a height system. Empty for a system that has only a definition."""
    own = crs.to_authority(min_confidence=100)
    parts = [part.to_epsg(min_confidence=100) for part in crs.sub_crs_list]
    if not own and parts and all(parts):
        return "EPSG:" + "+".join(map(str, parts))
    return ":".join(own or ())


class Reference:
    """A position is a row of y and x on a grid, and else of longitude and latitude, in metres and radians.

    Its longitude counts from the system's own prime meridian. A height is above the system's own ellipsoid.
    """

    def __init__(self, crs: "CRS") -> None:
        self.crs, self.horizontal = crs, horizontal_part(crs)
        horizontal, self.code = self.horizontal, _code(crs)
        name = crs.srs if crs.name == "unknown" else crs.name
        self.title = f"{name} ({self.code})" if self.code else name
        ellipsoid, meridian = horizontal.ellipsoid, horizontal.prime_meridian
        is_geographic = horizontal.is_geographic and not horizontal.is_derived
        if not (ellipsoid and meridian and (horizontal.is_projected or is_geographic or horizontal.is_geocentric)):
            message = _(
                "{system} gives no position on the Earth. Choose a map grid, latitude and longitude, or Earth-centred "
                "coordinates. Add a height system with a plus, as in EPSG:3794+8690."
            )
            raise InputError(message.format(system=self.title))
        self.grid = CoordinateSystem(horizontal) if horizontal.is_projected else None
        self.kind: Kind = "grid" if self.grid else "geographic" if is_geographic else "ecef"
        major, minor = ellipsoid.semi_major_metre, ellipsoid.semi_minor_metre
        self.ellipsoid, self.ellipsoid_name = Ellipsoid(major, 1 - (minor / major) ** 2), ellipsoid.name
        self.meridian = meridian.longitude * float(meridian.unit_conversion_factor)
        self.meridian_name = meridian.name
        self.vertical = crs.sub_crs_list[1] if crs.is_compound and crs.sub_crs_list[1].is_vertical else None
        self.positional = crs.sub_crs_list[0] if crs.is_compound else crs
        """Without a height system, but with any datum shift that its definition carries."""
        self.spatial = self.positional.to_3d()
        """The same with ellipsoidal heights."""
        self.is_flat = len(horizontal.axis_info) == 2
        first = horizontal.axis_info[0]
        self.unit, self.unit_name = first.unit_conversion_factor, first.unit_name
        """Metres or radians in the unit of its positions."""
        self.height_unit, self.height_unit_name = (1.0, "metre") if is_geographic else (self.unit, self.unit_name)
        if len(axes := crs.axis_info) > 2:
            self.height_unit, self.height_unit_name = axes[2].unit_conversion_factor, axes[2].unit_name
        if self.vertical and self.vertical.axis_info[0].direction == "down":
            message = _("{system} counts depths. Choose the system of heights on the same datum.")
            raise InputError(message.format(system=self.title))
        self._north_first = self.grid.x_first if self.grid else first.direction == "north"
        # pyproj speaks degrees to a system that is in radians.
        self._proj_unit = math.radians(1) if is_geographic and self.unit == 1 else self.unit
        self._proj_height_unit = horizontal_part(self.spatial).axis_info[2].unit_conversion_factor

    @property
    def is_satellite_datum(self) -> bool:
        return abs(self.ellipsoid.major_axis - GRS80.major_axis) < _SAME_AXIS

    def shares_datum(self, other: "CRS") -> bool:
        return self.horizontal.datum == other.datum

    def is_grid(self, system: CoordinateSystem) -> bool:
        """Whether its y and x are those of this system."""
        return self.horizontal.equals(system.crs)

    def geographic(self, positions: Floats) -> tuple[Floats, Floats]:
        """Longitude from Greenwich, and latitude."""
        if self.grid:
            return self.grid.to_geographic(positions[:, 0], positions[:, 1])
        return positions[:, 0] + self.meridian, positions[:, 1]

    def from_ecef(self, ecef: Floats) -> tuple[Floats, Floats]:
        """Positions and heights."""
        longitude, latitude, heights = self.ellipsoid.from_ecef(ecef)
        return np.column_stack([longitude, latitude]), heights

    def to_ecef(self, positions: Floats, heights: Floats) -> Floats:
        return self.ellipsoid.to_ecef(positions[:, 0], positions[:, 1], heights)

    def to_proj(self, positions: Floats, heights: Floats) -> Floats:
        """Three rows, in the order and the units of the system's own axes."""
        if self.kind == "ecef":
            return self.to_ecef(positions, heights).T / self.unit
        ordered = positions[:, ::-1] if self._north_first else positions
        return np.vstack([ordered.T / self._proj_unit, heights / self._proj_height_unit])

    def from_proj(self, axes: Floats) -> tuple[Floats, Floats]:
        if self.kind == "ecef":
            return self.from_ecef(axes.T * self.unit)
        ordered = axes[:2].T * self._proj_unit
        return ordered[:, ::-1] if self._north_first else ordered, axes[2] * self._proj_height_unit

"""The unit of length of a coordinate system, as a stored value carries it."""

import math
from typing import NamedTuple

from surveycalc.geodesy.systems import CoordinateSystem
from surveycalc.units.dimensions import FEET, GRID_UNITS, UNITS


class GridUnit(NamedTuple):
    """The unit of a coordinate system that is not in metres."""

    key: str
    """That of `UNITS`."""
    name: str
    """In English, as PROJ has it."""


def grid_unit_of(system: CoordinateSystem | None) -> GridUnit | None:
    if not system or system.unit == 1:
        return None
    # The two feet differ by two millionths, and the nearest two of the old units by a sixth of that.
    keys = (key for key in (*FEET, "km", *GRID_UNITS) if math.isclose(UNITS[key].value, system.unit, rel_tol=1e-8))
    return next((GridUnit(key, system.unit_name) for key in keys), None)

"""Heights above a geoid and above an ellipsoid, and what leads from one to another."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.geodesy.operations import Operation, Places, Unavailable, candidates
from surveycalc.geodesy.references import Reference

if TYPE_CHECKING:
    from pyproj import CRS


class HeightChange(NamedTuple):
    """With no operation, the heights are those that went in."""

    heights: Floats
    operation: Operation | None
    better: Unavailable | None


def change_heights(
    datum: Reference, source: "CRS | None", target: "CRS | None", at: Places, heights: Floats
) -> HeightChange:
    """From one height system to another, where None stands for the ellipsoid of `datum`. `at` is in that datum."""
    start, end = _with_heights(datum, source), _with_heights(datum, target)
    found = candidates(start, end, at)
    if not found.usable:
        return HeightChange(heights, None, found.better)
    operation, axes = found.usable[0], start.axis_info
    angles = [at.latitude, at.longitude - datum.meridian]
    ordered = np.array(angles if axes[0].direction == "north" else angles[::-1]) / axes[0].unit_conversion_factor
    changed = operation.apply(np.vstack([ordered, heights / axes[2].unit_conversion_factor]))[2]
    return HeightChange(changed * end.axis_info[2].unit_conversion_factor, operation, found.better)


def _with_heights(datum: Reference, vertical: "CRS | None") -> "CRS":
    from pyproj.crs import CRS, CompoundCRS, GeographicCRS

    geographic = datum.horizontal.geodetic_crs
    if geographic is None or not geographic.is_geographic:
        geographic = CRS(GeographicCRS(datum.horizontal.name, datum.horizontal.datum).to_wkt())
    return geographic.to_3d() if vertical is None else CompoundCRS(vertical.name, [geographic.to_2d(), vertical])

"""A known point on the grid, by latitude and longitude, or Earth-centred: each from the others."""

import math
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache

import numpy as np
from msgspec.structs import replace

from surveycalc.problems import InputError
from surveycalc.project.georeference import Georeference, earth_of
from surveycalc.project.register import ECEF, GEOGRAPHIC, Register
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.base.siting import are_in_system

GRID = ("y", "x")
HEIGHTS = ("z", "ellipsoidal_height")
OFF_GRID = (*GEOGRAPHIC, "ellipsoidal_height", *ECEF)


def is_off_grid(point: Point) -> bool:
    return any(getattr(point, field) for field in OFF_GRID)


@lru_cache(maxsize=256)
def stated_every_way(point: Point, georeference: Georeference) -> Mapping[str, float]:
    """By field, in metres and radians, as far as they can be had."""
    register, values = Register((point,), georeference), {}
    for axis in "yxz":
        if point.has(axis):
            with suppress(InputError):
                values[axis] = register.coordinate(0, axis).value
    with suppress(InputError):
        earth, place = earth_of(georeference), np.array([[values.get(axis, math.nan) for axis in "yxz"]])
        if earth and are_in_system(earth.system, place[:, :2])[0]:
            longitude, latitude, height = (float(value[0]) for value in earth.geographic(place))
            others = latitude, longitude, height, *earth.to_ecef(place)[0].tolist()
            values |= {field: value for field, value in zip(OFF_GRID, others, strict=True) if math.isfinite(value)}
    return values


def restated(before: Point, after: Point, georeference: Georeference) -> Point:
    """A coordinate that was just typed counts, and so the point is from now on given in that way alone.

    What it needs to stay where it was is converted from the way in which it was given before.
    """
    typed = {field for field in (*GRID, "z", *OFF_GRID) if getattr(after, field) not in ("", getattr(before, field))}
    if not typed or not is_off_grid(after):
        return after
    needed: list[str] = []
    dropped = [field for field in HEIGHTS if field not in typed] if typed & set(HEIGHTS) else []
    if way := next((way for way in (GRID, GEOGRAPHIC, ECEF) if typed & set(way)), None):
        others = [field for field in (*GRID, *GEOGRAPHIC, *ECEF) if field not in way and getattr(after, field)]
        dropped += others
        needed += way if others else ()
        if others and way == ECEF:
            dropped += HEIGHTS
        elif set(others) & set(ECEF) and not (after.z or after.ellipsoidal_height):
            needed.append("ellipsoidal_height")
    values = stated_every_way(before, georeference)
    kept = {field: _text(field, values[field]) for field in needed if field in values and not getattr(after, field)}
    return replace(after, **dict.fromkeys(dropped, ""), **kept)


def _text(field: str, value: float) -> str:
    """To a hundredth of a millimetre."""
    return f"{math.degrees(value):.10f}°" if field in GEOGRAPHIC else f"{value:.5f}"

"""Compare points that are given in different ways: on the grid, as latitude and longitude, or Earth-centred."""

import math
from collections.abc import Collection, Mapping, Sequence

import numpy as np
from msgspec.structs import replace

from surveycalc.arrays import Floats
from surveycalc.formats.read.stored_values import gap
from surveycalc.geodesy.ellipsoid import EARTH_RADIUS
from surveycalc.geodesy.systems import CoordinateSystem
from surveycalc.problems import InputError
from surveycalc.tasks.base.form import Point
from surveycalc.units.dimensions import ANGLE, LENGTH, Dimension
from surveycalc.units.reading import read_value

Places = Mapping[str, complex]
"""x + iy by name, so that the argument of a difference is its bearing."""

_ROUNDING = 0.002
"""Metres. A place that is listed in two ways differs by this much through the rounding of each."""


def number(text: str, dimension: Dimension = LENGTH) -> float:
    """NaN for what cannot be read, which the computation will name."""
    try:
        return read_value(text, dimension) if text else math.nan
    except InputError:
        return math.nan


def is_off_grid(point: Point) -> bool:
    """Whether it has latitude and longitude, or Earth-centred coordinates."""
    return bool(point.latitude or point.ecef_x)


def without_off_grid(point: Point) -> Point:
    return replace(point, latitude="", longitude="", ecef_x="", ecef_y="", ecef_z="")


def geographic(points: Sequence[Point], system: CoordinateSystem) -> Floats:
    """A row of longitude, latitude and ellipsoidal height for each point, from what it has besides y, x and z."""
    angles = [(number(p.longitude, ANGLE), number(p.latitude, ANGLE), number(p.ellipsoidal_height)) for p in points]
    centred = np.array([(number(p.ecef_x), number(p.ecef_y), number(p.ecef_z)) for p in points]).reshape(-1, 3)
    given = np.array(angles).reshape(-1, 3)
    return np.where(np.isnan(given), np.column_stack(system.ellipsoid.from_ecef(centred)), given)


def projected(points: Sequence[Point], system: CoordinateSystem) -> list[complex]:
    """x + iy of each point, from what it has besides y and x."""
    if not points:
        return []
    longitude, latitude, _height = geographic(points, system).T
    y, x = system.to_grid(longitude, latitude)
    return [complex(*place) for place in zip(x.tolist(), y.tolist(), strict=True)]


def places_of(points: Sequence[Point], system: CoordinateSystem | None = None) -> dict[str, complex]:
    """x + iy by name, of the points that have a place on the grid."""
    places = {point.name: complex(number(point.x), number(point.y)) for point in points}
    if system:
        others = [point for point in points if not point.y and is_off_grid(point)]
        places |= zip((point.name for point in others), projected(others, system), strict=True)
    return {name: place for name, place in places.items() if math.isfinite(abs(place))}


def middle_of(places: Collection[complex]) -> complex:
    values = np.array(list(places))
    return complex(np.median(values.real), np.median(values.imag))


def with_axes_swapped(place: complex) -> complex:
    return complex(place.imag, place.real)


def distance_between(first: Point, second: Point, system: CoordinateSystem | None) -> float:
    """How far apart two listings are in what both give. Raises InputError where y, x or z cannot be read."""
    on_grid = gap(first, second, "yxz")
    if not (first.ellipsoidal_height or is_off_grid(first) or is_off_grid(second)):
        return on_grid
    latitude = number(first.latitude, ANGLE)
    turn = math.remainder(number(first.longitude, ANGLE) - number(second.longitude, ANGLE), math.tau)
    parts = [on_grid, EARTH_RADIUS * (latitude - number(second.latitude, ANGLE))]
    parts.append(EARTH_RADIUS * math.cos(latitude) * turn)
    for key in ("ellipsoidal_height", "ecef_x", "ecef_y", "ecef_z"):
        parts.append(number(getattr(first, key)) - number(getattr(second, key)))
    if system and not are_given_alike(first, second):
        places = [places_of([point], system).get(point.name, complex(math.nan)) for point in (first, second)]
        heights = geographic([first, second], system)[:, 2].tolist()
        parts += (part for part in (abs(places[0] - places[1]), heights[0] - heights[1]) if abs(part) > _ROUNDING)
    return math.hypot(*(part for part in parts if not math.isnan(part)))


def are_given_alike(first: Point, second: Point) -> bool:
    """Whether their positions can be compared without a coordinate system, or one of them has none."""
    shared = any(getattr(first, key) and getattr(second, key) for key in ("y", "latitude", "ecef_x"))
    return shared or not (first.has("y") and second.has("y"))

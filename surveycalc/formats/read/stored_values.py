"""Values as the project stores them: text with its unit, in which a bare length is in metres."""

import math

from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.tasks.base.form import Point
from surveycalc.units.dimensions import ANGLE, LENGTH, AngleUnit
from surveycalc.units.reading import read_value

SHOWN_AS: dict[str, AngleUnit] = {"gon": "gon", "°": "deg", "dms": "dms"}
"""The unit in which a job shows its angles, by the one that they are stored with."""


def measured(text: str, unit: str) -> str:
    """A distance as the project stores it. Instruments record zero for one that they did not measure."""
    return "" if not text or float(text) == 0 else with_length_unit(text, unit)


def with_length_unit(text: str, unit: str) -> str:
    return text if unit == "m" or not text else f"{text} {unit}"


def with_angle_unit(text: str, unit: str) -> str:
    return f"{text}°" if unit == "°" else f"{text} {unit}"


def in_degrees(angle: float) -> str:
    return f"{math.degrees(angle) % 360:.8f}°"


def radians(stored: str) -> float:
    return read_value(stored, ANGLE)


def metres(stored: str) -> float:
    """Nothing counts as zero."""
    return read_value(stored, LENGTH) if stored else 0.0


def gap(first: Point, second: Point, axes: str = "yx") -> float:
    """How far apart two records are, in the coordinates that both have."""
    pairs = ((getattr(first, axis), getattr(second, axis)) for axis in axes)
    return math.hypot(*(read_value(a, LENGTH) - read_value(b, LENGTH) for a, b in pairs if a and b and a != b))


def checked(point: Point) -> Point:
    """Raises InputError for one with no name, or with half a position."""
    if not point.name:
        raise InputError(_("This point has no name, so it is left out."))
    if bool(point.y) != bool(point.x):
        raise InputError(_("{point} has only one of y and x.").format(point=point.name))
    return point

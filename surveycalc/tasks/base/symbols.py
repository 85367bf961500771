"""What points, and the lines and angles between them, are called in a task's equations and in its results."""

import re
from collections.abc import Container
from functools import lru_cache
from typing import NamedTuple

from surveycalc.i18n import N_, _
from surveycalc.units.reading import LOOKALIKES

REFERENCE = re.compile(r"([yxz])\((.+)\)")
"""A value that stands for a point's coordinate, as y(A) does."""
_COORDINATE_CAPTIONS = {"y": N_("y (E) of {point}"), "x": N_("x (N) of {point}"), "z": N_("Height of {point}")}


class PointSymbols(NamedTuple):
    """A point, and the names that its coordinates have in the equations."""

    name: str
    tag: str
    y: str = ""
    x: str = ""
    z: str = ""
    new: bool = False


@lru_cache(maxsize=4096)
def tag_of(point: str) -> str:
    """Point C has yC and xC. As in the course, point T1 has y1 and x1."""
    return re.sub(r"^T(?=[0-9]+$)|[\W_²³]", "", point.translate(LOOKALIKES))[:20] or "P"


def is_reference(text: str) -> bool:
    return bool(REFERENCE.fullmatch(text))


def set_apart(name: str, taken: Container[str]) -> str:
    while name in taken:
        name += "_"
    return name


def coordinate_caption(point: str, axis: str) -> str:
    return _(_COORDINATE_CAPTIONS[axis]).format(point=point)


def bearing_between(start: PointSymbols, end: PointSymbols) -> str:
    return f"bearing({end.y} - {start.y}, {end.x} - {start.x})"


def distance_between(start: PointSymbols, end: PointSymbols) -> str:
    return f"hypot({end.y} - {start.y}, {end.x} - {start.x})"


def bearing_caption(start: PointSymbols, end: PointSymbols) -> str:
    return _("Bearing {0} → {1}").format(start.name, end.name)


def distance_caption(start: PointSymbols, end: PointSymbols) -> str:
    return _("Distance {0} – {1}").format(start.name, end.name)


def angle_caption(at: PointSymbols) -> str:
    return _("Angle at {point}").format(point=at.name)

"""What a task draws. Points go by their names, and quantities by their symbols."""

from typing import Literal, NamedTuple

from surveycalc.arrays import Floats

Style = Literal["known", "observed", "unknown", "helper"]


class Stroke(NamedTuple):
    start: str
    end: str
    style: Style
    symbol: str = ""
    offered: bool = False
    """Whether the user is to choose among such lines. They keep their style and label where there is no result."""
    label: str = ""


class Region(NamedTuple):
    """One of the parts that a task finds the area of."""

    outline: Floats
    """Rows of y and x."""
    symbol: str
    shaded: bool = False


class Sweep(NamedTuple):
    """An angle at a point, clockwise from `start` to `end`. An empty `start` is north."""

    at: str
    start: str
    end: str
    style: Style
    symbol: str


class Arc(NamedTuple):
    """Part of a circle in the picture. It starts at a bearing from its centre, and a positive turn is clockwise."""

    centre: tuple[float, float]
    radius: float
    start: float
    turn: float
    style: Style

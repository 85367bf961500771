"""The picture of a result, in east and north. `scene` turns it into shapes."""

import math
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from surveycalc.arrays import Bools, Floats, Ints, median
from surveycalc.propagation.ellipses import confidence_factors
from surveycalc.units.printing import Display

STYLES = ("known", "observed", "unknown", "helper")
FREEDOM = 5
"""The column of an ellipse's degrees of freedom, which are infinite where its σ is known."""


class Mark(IntEnum):
    KNOWN = 0
    DATUM = 1
    NEW = 2
    LOOSE = 3
    HIDDEN = 4
    DETAIL = 5
    """Its sight, its ellipse and its name are drawn only when they are asked for."""


class DrawnAngle(NamedTuple):
    """Clockwise between two points. A `start` of -1 is +x, from which bearings count."""

    at: int
    start: int
    end: int
    style: str
    label: str


class Arrow(NamedTuple):
    """Drawn from a point, on the scale of the errors."""

    point: int
    start: tuple[float, float]
    end: tuple[float, float]
    label: str
    total: bool = False

    def turned(self) -> "Arrow":
        return self._replace(start=(-self.start[0], -self.start[1]), end=(-self.end[0], -self.end[1]))


class DrawnRegion(NamedTuple):
    outline: Floats
    label: str
    label_place: Floats
    shaded: bool

    def turned(self) -> "DrawnRegion":
        return self._replace(outline=-self.outline, label_place=-self.label_place)


class CodeLayer(NamedTuple):
    """All that one code draws."""

    title: str
    colour: str
    """As #rrggbb."""
    strokes: Floats
    """Its symbol, as a row of east, north, east, north for each stroke, with a radius of about 1."""
    points: Ints
    """The detail points that have this symbol."""
    ends: Ints
    """The two points of each piece of its lines."""


class Profile(NamedTuple):
    """Its figure has distances for east, and heights times the exaggeration for north."""

    exaggeration: float
    has_distances: bool
    """Without them, each setup counts as one."""


def _rows(width: int) -> Floats:
    return np.zeros((0, width))


@dataclass(frozen=True)
class Figure:
    names: list[str] = field(default_factory=list)
    places: Floats = field(default_factory=lambda: _rows(2))
    marks: Ints = field(default_factory=lambda: np.zeros(0, np.intp))
    ends: Ints = field(default_factory=lambda: np.zeros((0, 2), np.intp))
    styles: Ints = field(default_factory=lambda: np.zeros(0, np.intp))
    """For each line, an index into `STYLES`."""
    curve_pieces: int = 0
    """So many of the last lines make up a fitted curve."""
    arcs: Floats = field(default_factory=lambda: _rows(5))
    """East and north of the centre, the radius, the bearing of the start from the centre, and the clockwise turn."""
    arc_pieces: int = 0
    """So many of the last lines draw the arcs, for whatever has no arcs of its own."""
    is_outline: bool = False
    """Whether its lines bound something on the ground, and are no sights."""
    regions: tuple[DrawnRegion, ...] = ()
    codes: tuple[CodeLayer, ...] = ()
    line_labels: dict[int, str] = field(default_factory=dict)
    scores: dict[str, Floats] = field(default_factory=dict)
    """For each line, the worst "residual" or "redundancy" among its observations."""
    critical: float = 3.0
    angles: list[DrawnAngle] = field(default_factory=list)
    ellipses: Floats = field(default_factory=lambda: _rows(6))
    """Standard ellipses: east, north, a, b, the bearing of a, and the degrees of freedom."""
    ellipse_points: Ints | None = None
    """The point of each ellipse, in a figure that has detail points."""
    relative: Floats = field(default_factory=lambda: _rows(6))
    arrows: list[Arrow] = field(default_factory=list)
    arrow_caption: str = ""
    motions: Floats = field(default_factory=lambda: _rows(4))
    """East and north of a loose point, and the direction in which it can move."""
    sketch: bool = False
    note: str = ""
    profile: Profile | None = None
    """For a sketch that is no map at all."""
    cloud: Floats = field(default_factory=lambda: _rows(4))
    """Simulated points: east and north of the computed one, and the deviation from it."""
    ghost: "Figure | None" = None
    """An earlier state, drawn faintly for comparison."""
    axes: Literal["job", "compass", "turned"] = "job"
    """What `places` are: the job's y and x; east and north whatever the job's are; or the job's with their signs
    changed, which are east and north in a south-oriented grid."""

    @property
    def sign(self) -> int:
        """What turns a place back into the coordinates that the user knows."""
        return -1 if self.axes == "turned" else 1

    def north_up(self, display: Display) -> "Figure":
        """As it is to be drawn."""
        if not display.south_oriented or self.sketch or self.axes != "job":
            return self
        # An ellipse is the same after half a turn, so only its centre moves.
        centres = np.array([-1, -1, 1, 1, 1, 1])
        return replace(
            self,
            axes="turned",
            places=-self.places,
            arcs=self.arcs * [-1, -1, 1, 1, 1] + [0, 0, 0, np.pi, 0],
            ellipses=self.ellipses * centres,
            relative=self.relative * centres,
            arrows=[arrow.turned() for arrow in self.arrows],
            regions=tuple(region.turned() for region in self.regions),
            motions=-self.motions,
            cloud=-self.cloud,
            ghost=self.ghost and self.ghost.north_up(display),
        )

    def lines_without(self, points: Bools) -> Bools:
        """For each line, whether it touches none of these points."""
        return np.asarray(~points[self.ends].any(axis=1))

    def ellipses_without(self, points: Bools) -> Floats:
        return self.ellipses if self.ellipse_points is None else self.ellipses[~points[self.ellipse_points]]

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: i for i, name in enumerate(self.names)}

    @cached_property
    def error_size(self) -> float:
        """A large but typical error, in metres, which sets the scale of ellipses and arrows."""
        tips = [float(np.hypot(*tip)) for arrow in self.arrows for tip in (arrow.start, arrow.end)]
        ellipses = self.ellipses_without(self.marks == Mark.DETAIL)
        if not len(ellipses):
            ellipses = self.ellipses
        major_axes = ellipses[:, 2] * confidence_factors(0.95, ellipses[:, FREEDOM])
        large_axis = float(np.sort(major_axes)[math.ceil(0.9 * (len(major_axes) - 1))]) if len(major_axes) else 0.0
        return max([*tips, large_axis])

    @cached_property
    def spacing(self) -> float:
        """The length of a typical line. Sights to details and pieces of arcs count only where there are no others."""
        straight = len(self.ends) - self.arc_pieces
        ends = self.ends[:straight][self.lines_without(self.marks == Mark.DETAIL)[:straight]]
        if not len(ends):
            ends = self.ends
        lengths = np.linalg.norm(self.places[ends[:, 0]] - self.places[ends[:, 1]], axis=1)
        return float(median(lengths)) if len(lengths) else np.inf

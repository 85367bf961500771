"""What is told of a dividing line once its ends are placed: its lengths, its picture, and where it is weak."""

import cmath
import math
from collections.abc import Sequence

from surveycalc.geodesy.terrain import Terrain
from surveycalc.i18n import _
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.ground import Ground
from surveycalc.tasks.base.listing import Heading, ListedRow, Listing
from surveycalc.tasks.base.picture import Stroke
from surveycalc.tasks.base.symbols import PointSymbols, distance_between
from surveycalc.tasks.cogo.parcel.boundary import Boundary
from surveycalc.tasks.cogo.parcel.ends import End
from surveycalc.tasks.cogo.parcel.necks import narrow_neck
from surveycalc.tasks.cogo.parcel.outline import cross
from surveycalc.tasks.cogo.parcel.search import Division
from surveycalc.units.dimensions import DEGREE, LENGTH

_ON_A_CORNER = 0.001
"""Metres."""
_FLATTEST_CUT = 5 * DEGREE
"""At a smaller angle, an error across the line or the side moves the point more than ten times as far."""
_LEAST_IMBALANCE = 0.05
"""The difference of a line's two arms, over its length. Turning the line changes the area in proportion to it."""


def write_lengths(derivation: Derivation, ground: Ground, ends: Sequence[End]) -> None:
    """The line from the first end to the second, and each new point's distances from the corners of its side."""
    ground = _with_ends(ground, ends)
    along = _("Of an arc, the length along it")
    length = Heading(_("Grid length") if ground.differs else _("Length"), "σd", along)
    on_ground = Heading(_("Ground length"), "", along)
    bearing = Heading(_("Bearing"), "σν", _("From the first point to the second"))
    chord = Heading(_("Chord"), "", _("The straight distance between the two ends of the arc"))
    rows = []

    def add(symbol: str, start: PointSymbols, end: PointSymbols, further: dict[Heading, str]) -> None:
        symbols = {length: symbol} | further
        if ground.differs:
            symbols[on_ground] = ground.write_ground_distance(derivation, symbol, start, end)
        derivation.concerns[symbol] = start.name, end.name
        rows.append(ListedRow(f"{start.name} – {end.name}", (start.name, end.name), symbols))

    line = ends[0].point, ends[1].point
    derivation.result(f"d = {distance_between(*line)}", ground.grid_caption(*line))
    derivation.bearing("nu", *line, role="unknown")
    derivation.strokes.append(Stroke(line[0].name, line[1].name, "unknown", "d"))
    add("d", *line, {bearing: "nu"})
    for end in (end for end in ends if end.point.new):
        for corner in (end.side.start, end.side.end):
            number, arc = len(rows), end.side.arc
            formula = end.distance if corner == end.corner else f"{end.side.length} - {end.distance}"
            on_arc = _("Arc length {0} – {1}").format(corner.name, end.point.name)
            derivation.result(f"d{number} = {formula}", on_arc if arc else ground.grid_caption(corner, end.point))
            if arc:
                caption = _("Chord {0} – {1}").format(corner.name, end.point.name)
                derivation.result(f"c{number} = 2*{arc.radius}*sin(d{number}/(2*{arc.radius}))", caption)
            add(f"d{number}", corner, end.point, {chord: f"c{number}"} if arc else {})
    derivation.listings.append(Listing(_("Dividing line"), _("From – to"), [length, on_ground, bearing, chord], rows))


def _with_ends(ground: Ground, ends: Sequence[End]) -> Ground:
    """A new point lies on its side in height too, between the two corners."""
    if ground.terrain is None:
        return ground
    marks = {}
    for end in ends:
        low, high = (ground.heights[name] for name in end.side.names)
        for name, along in (
            (end.side.start.name, 0),
            (end.side.end.name, end.edge.length),
            (end.point.name, end.spot.along),
        ):
            place = end.edge.at(along) + end.boundary.outline.origin
            marks[name] = place.imag, place.real, low + (high - low) * along / end.edge.length
    return Ground(Terrain(ground.terrain.earth, marks))


def warn_of_weakness(derivation: Derivation, ends: Sequence[End], pivot: complex | None) -> None:
    """`pivot` is the point that the line runs through, if it is not one of its ends."""
    one, two = (end.edge.at(end.spot.along) for end in ends)
    direction = cmath.rect(1, cmath.phase(two - one))
    for end in (end for end in ends if end.point.new):
        name = end.point.name
        for corner, distance in ((end.corner, end.expected), (end.far, end.edge.length - end.expected)):
            if distance < _ON_A_CORNER:
                message = _("{point} falls on the corner {corner}. Its σ holds along the side {side} alone.")
                text = message.format(point=name, corner=corner.name, side=end.side.label)
                derivation.report(text, points=(name, corner.name), warning=True)
        if abs(cross(direction, end.edge.tangent(end.spot.along))) < math.sin(_FLATTEST_CUT):
            message = _("The line meets the side {side} at a very small angle, so {point} is fixed weakly.")
            derivation.report(message.format(side=end.side.label, point=name), points=(name,), warning=True)
    if pivot is not None and abs(abs(one - pivot) - abs(two - pivot)) < _LEAST_IMBALANCE * abs(two - one):
        message = _("The point is near the middle of the line, so the area hardly fixes the line's direction.")
        derivation.report(message, "through", warning=True)


def warn_of_a_neck(boundary: Boundary, division: Division) -> None:
    derivation, neck = boundary.derivation, narrow_neck(boundary.outline, division.first, division.last)
    if neck is None:
        return
    side, width = boundary.sides[neck.spot.side], derivation.context.display.value(LENGTH).text(neck.width)
    if neck.spot.along:
        where = _("The line passes only {width} from the arc {side}.").format(width=width, side=side.label)
    else:
        where = _("The line passes only {width} from the corner {corner}.").format(width=width, corner=side.start.name)
    effect = _("One part has a narrow neck there, and is in effect two pieces.")
    derivation.report(f"{where} {effect}", points=side.names if neck.spot.along else side.names[:1], warning=True)

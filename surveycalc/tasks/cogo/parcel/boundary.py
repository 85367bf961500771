"""A parcel's corners and arcs: their checks, their picture, and the equations of the area within them."""

import cmath
from collections.abc import Sequence
from typing import NamedTuple

from surveycalc.i18n import _
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.ground import Ground
from surveycalc.tasks.base.picture import Arc, Stroke
from surveycalc.tasks.base.symbols import PointSymbols, distance_between
from surveycalc.tasks.cogo.parcel.arcs import ArcSide, ArcSymbols, ArcWriter, complex_place
from surveycalc.tasks.cogo.parcel.crossing import crossing
from surveycalc.tasks.cogo.parcel.outline import Edge, Outline
from surveycalc.units.dimensions import NUMBER

_TERMS_IN_A_LINE = 40


class Side(NamedTuple):
    start: PointSymbols
    end: PointSymbols
    arc: ArcSymbols | None = None

    @property
    def names(self) -> tuple[str, str]:
        return self.start.name, self.end.name

    @property
    def label(self) -> str:
        return " – ".join(self.names)

    @property
    def length(self) -> str:
        return self.arc.length if self.arc else distance_between(self.start, self.end)


class Boundary:
    """Making one refuses a boundary that encloses no area, and writes the equations of its arcs."""

    def __init__(self, derivation: Derivation, corners: Sequence[str], arcs: Sequence[ArcSide]) -> None:
        self.derivation = derivation
        typed_arcs = {row: arc for row, arc in enumerate(arcs) if arc != ArcSide()}
        self._rows = self._take_corners(corners, least=2 if typed_arcs else 3)
        points = [derivation.points[corners[row]] for row in self._rows]
        self.sides = [Side(start, end) for start, end in zip(points, points[1:] + points[:1], strict=True)]
        self.names = [point.name for point in points]
        for row, side in zip(self._rows, self.sides, strict=True):
            derivation.require_apart(side.start, side.end, "corners", row)
        for number, row in self._sides_of(typed_arcs).items():
            start, end, _straight = self.sides[number]
            self.sides[number] = Side(start, end, ArcWriter(derivation, arcs[row], row, start, end).write())
        self.outline = self._outline()
        self._draw()
        self._refuse_a_crossing()

    def _take_corners(self, corners: Sequence[str], least: int) -> list[int]:
        derivation = self.derivation
        rows = [row for row, name in enumerate(corners) if name]
        if len(rows) > 1 and corners[rows[0]] == corners[rows[-1]]:
            rows.pop()
        for row in rows:
            if (name := corners[row]) in derivation.points:
                message = _("{point} occurs twice in the boundary.")
                derivation.report(message.format(point=name), "corners", row, points=(name,))
            derivation.known(_("Corner"), name, "corners", row)
        derivation.check()
        if len(rows) < least:
            derivation.refuse(_("An area needs at least three corners."), "corners", len(corners))
        return rows

    def _sides_of(self, arcs: dict[int, ArcSide]) -> dict[int, int]:
        """The row of each side's arc. Where two corners have two sides, the order of the names tells them apart."""
        numbers = {side.names: number for number, side in enumerate(self.sides)}
        found: dict[int, int] = {}
        for row, arc in arcs.items():
            names = arc.start, arc.end
            number = numbers.get(names, numbers.get((arc.end, arc.start)))
            if not all(names):
                self.derivation.report(_("An arc needs the two corners of its side."), "arcs", row, "start")
            elif number is None:
                message = _("Arc {0} – {1}: these are not the two ends of a side. Change the arc, or delete it.")
                self.derivation.report(message.format(*names), "arcs", row, "start", points=names)
            elif found.setdefault(number, row) != row:
                message = _("The side {0} – {1} has two arcs. Delete one.")
                self.derivation.report(message.format(*names), "arcs", row, "start", points=names)
            elif arc.through in self.names:
                message = _("{point} is a corner. A point on an arc must not stand among the corners.")
                self.derivation.report(message.format(point=arc.through), "arcs", row, "through")
        self.derivation.check()
        return dict(sorted(found.items()))

    def _outline(self) -> Outline:
        origin = complex_place(self.derivation, self.sides[0].start)
        edges = []
        for side in self.sides:
            start, end = (complex_place(self.derivation, point) - origin for point in (side.start, side.end))
            edges.append(Edge(start, end, side.arc.turn if side.arc else 0.0))
        return Outline(edges, origin)

    def _draw(self) -> None:
        for side, edge in zip(self.sides, self.outline.edges, strict=True):
            if side.arc:
                centre, start = edge.centre + self.outline.origin, cmath.phase(edge.start - edge.centre)
                self.derivation.arcs.append(Arc((centre.imag, centre.real), edge.radius, start, edge.turn, "observed"))
            else:
                self.derivation.strokes.append(Stroke(*side.names, "observed"))

    def _refuse_a_crossing(self) -> None:
        if not (numbers := crossing(self.outline)):
            return
        names = tuple(name for number in numbers for name in self.sides[number].names)
        if any(self.sides[number].arc for number in numbers):
            message = _(
                "The boundary crosses itself: side {0}–{1} meets side {2}–{3}. "
                "Check the arc's radius and the side that it bulges to."
            )
        else:
            message = _("The boundary crosses itself: side {0}–{1} meets side {2}–{3}. Check the order of the corners.")
        self.derivation.refuse(message.format(*names), "corners", self._rows[numbers[1]], points=names)

    def write_area(self, ground: Ground) -> None:
        caption = _("Grid area") if ground.differs else _("Area")
        self.derivation.result(f"S = {self.area_within(self.sides, 'F')}", caption)

    def write_area_factor(self, ground: Ground) -> float:
        factor = ground.area_factor(self.outline.whole_polygon(), self.names)
        self.derivation.reduction("m_S", _("Scale factor of the area"), factor, NUMBER, ())
        return factor

    def area_within(self, ring: Sequence[Side], symbol: str) -> str:
        """The polygon of the corners, and the segments of the arcs. `symbol` is for the parts of a long sum."""
        ordered = [(end, start) if self.outline.sense > 0 else (start, end) for start, end, _arc in ring]
        terms = [f"({one.y} - {two.y})*({one.x} + {two.x})" for one, two in ordered]
        formula = f"({self.total(symbol, terms)})/2"
        for sign, letter in (("+", "a"), ("-", "s")):
            segments = [side.arc.segment for side in ring if side.arc and self.sign_of(side.arc) == sign]
            if segments:
                formula += f" {sign} {self.total(symbol + letter, segments, sign)}"
        return formula

    def sign_of(self, arc: ArcSymbols) -> str:
        """That of its segment in the parcel's area."""
        return "+" if arc.turn * self.outline.sense > 0 else "-"

    def total(self, symbol: str, terms: list[str], sign: str = "+") -> str:
        """The terms with `sign` between them. Many are gathered in partial sums, which keeps each formula readable."""
        if len(terms) <= _TERMS_IN_A_LINE:
            return f" {sign} ".join(terms)
        parts: list[str] = []
        for first in range(0, len(terms), _TERMS_IN_A_LINE):
            parts.append(f"{symbol}{len(parts) + 1}")
            self.derivation.step(f"{parts[-1]} = {' + '.join(terms[first : first + _TERMS_IN_A_LINE])}")
        return f" {sign} ".join(parts)

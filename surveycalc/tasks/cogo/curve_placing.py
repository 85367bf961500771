"""The coordinates of a circular curve that is placed by its intersection point and its back tangent."""

import math
from typing import NamedTuple

from surveycalc.i18n import _
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.ground import Ground
from surveycalc.tasks.base.symbols import PointSymbols
from surveycalc.tasks.cogo.curve_points import PegSymbols, ground_chord_heading, take_offset

_SHORT_BASE = 10
"""A tangent of this many times its base moves the curve's start ten times as far as the back point is off."""


class Corner(NamedTuple):
    back: PointSymbols
    intersection: PointSymbols
    turns_right: bool


class Placing:
    """Writes the equations. The back tangent has the bearing nu0, and the forward one nu1."""

    def __init__(self, derivation: Derivation, ground: Ground, corner: Corner) -> None:
        self.derivation, self.ground, self.corner = derivation, ground, corner
        self.turned = "+" if corner.turns_right else "-"

    def write(self, rows: list[PegSymbols], centre_name: str) -> None:
        derivation, (back, vertex, _right) = self.derivation, self.corner
        points = [derivation.new(row.peg.name, *row.peg.name_cell) for row in rows]
        centre = derivation.new(centre_name, "centre") if centre_name else None
        derivation.require_apart(back, vertex, "back")
        self._check(rows)
        start, end = points[0], points[-1]
        derivation.bearing("nu0", back, vertex)
        derivation.bearing("nu1", vertex, end, f"wrap(nu0 {self.turned} alpha)")
        derivation.result(f"{start.y} = {vertex.y} - T*sin(nu0)")
        derivation.result(f"{start.x} = {vertex.x} - T*cos(nu0)")
        derivation.polar(vertex, end, "T", "nu1")
        if centre:
            derivation.polar(start, centre, "R", f"nu0 {self.turned} 90°")
        for row, point in zip(rows[1:-1], points[1:-1], strict=True):
            self._place(row, point, start)
        if self.ground.differs:
            self._write_ground_chords(rows, points)

    def _check(self, rows: list[PegSymbols]) -> None:
        derivation, (back, vertex, turns_right) = self.derivation, self.corner
        values = derivation.values()
        for peg in (row.peg for row in rows):
            if (peg.offset if turns_right else -peg.offset) >= values["R"]:
                cell = ("offset",) if peg.row is None else ("points", peg.row, "offset")
                derivation.refuse(_("An offset to the inside of the curve must be less than its radius."), *cell)
        base = math.hypot(values[vertex.y] - values[back.y], values[vertex.x] - values[back.x])
        if values["T"] > _SHORT_BASE * base:
            message = _("{0} is so near to {1} that the direction of the back tangent is weak. Take a farther point.")
            names = back.name, vertex.name
            derivation.report(message.format(*names), "back", points=names, warning=True)

    def _place(self, row: PegSymbols, point: PointSymbols, start: PointSymbols) -> None:
        y, x, tangent = start.y, start.x, "nu0"
        if row.peg.end != "s0":
            chord, tangent = (f"nu0 {self.turned} {times}{row.of('delta')}" for times in ("", "2*"))
            y, x = f"{y} + {row.of('d')}*sin({chord})", f"{x} + {row.of('d')}*cos({chord})"
        if row.peg.offset:
            offset = take_offset(self.derivation, row)
            y, x = f"{y} + {offset}*cos({tangent})", f"{x} - {offset}*sin({tangent})"
        self.derivation.result(f"{point.y} = {y}")
        self.derivation.result(f"{point.x} = {x}")

    def _write_ground_chords(self, rows: list[PegSymbols], points: list[PointSymbols]) -> None:
        derivation = self.derivation
        derivation.remark(_("The curve lies on the grid, with its elements, chainages and offsets."))
        for row, point in zip(rows, points, strict=True):
            if row.of("d") in derivation.captions:
                symbol = self.ground.write_ground_distance(derivation, row.of("d"), points[0], point)
                derivation.captions[symbol] = _("Ground chord to {point}").format(point=point.name)
                row.listed[ground_chord_heading()] = symbol

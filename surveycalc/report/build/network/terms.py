"""A network's coordinates and observations as terms of the working."""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache

from surveycalc.adjustment.design import Design, State
from surveycalc.adjustment.network import PLANE, X, Y, Z
from surveycalc.formula import notation as n
from surveycalc.formula.notation import Math
from surveycalc.formula.terms import Term, arctangent, constant, finer, named, turned, with_open_turns
from surveycalc.report.build.adjusting.digits import worked
from surveycalc.report.build.adjusting.precision import whole_angles
from surveycalc.report.model.steps import Line
from surveycalc.tasks.network.form import Observation
from surveycalc.units.printing import METRES, Display, Format

_BETWEEN = Math("attach(@0, b: @1, t: @2)", "{@0}_{@1}^{@2}", "")
_FROM_AND_TO = ("ν", "r", "ζ", "dy", "dx", "dz", "dh")
"""These change when their line is turned round, so the start is written below and the end above."""
_NO_SIDE = 1e-12
"""Radians. A bearing this near to a full turn is north with rounding."""


@lru_cache(maxsize=1024)
def symbol(letter: str, *points: str, approximate: bool = False, adjusted: bool = False) -> Math:
    """A letter with its points. A d before another letter is set as Δ, and an approximate value has the index 0."""
    delta = n.letter("Δ") if len(letter) == 2 else n.EMPTY
    base = n.HAT.fill(n.letter(letter[-1])) if adjusted else n.letter(letter[-1])
    index = ("" if all(len(point) == 1 for point in points) else "–").join(points)
    zero = ",0" if approximate else ""
    if letter in _FROM_AND_TO and len(points) == 2:
        whole = _BETWEEN.fill(base, n.words(points[0] + zero), n.words(points[1]))
    else:
        whole = n.SUBSCRIPT.fill(base, n.words(index + zero))
    whole = delta + whole
    return Math(whole.typst, whole.latex, f"{delta.plain}{base.plain} {index}{zero}")


def observation_symbol(o: Observation, *, adjusted: bool = False) -> Math:
    points = (o.backsight, o.station, o.target) if o.traits.has_backsight else o.points
    return symbol(o.traits.symbol, *points, adjusted=adjusted)


def orientation_symbol(o: Observation, *, approximate: bool = False) -> Math:
    return symbol("o", o.station if o.set in ("", "1") else f"{o.station}/{o.set}", approximate=approximate)


@dataclass
class Geometry:
    """The points at one state of the adjustment.

    If it is `approximate`, unknowns have the index 0, and lengths and bearings are named and get lines of their own.
    """

    design: Design
    state: State
    display: Display
    approximate: bool
    _lines: dict[str, Line] = field(default_factory=dict)
    _taken: int = 0

    def new_lines(self) -> list[Line]:
        """Those of the lengths and bearings that have been named since the last call."""
        lines = list(self._lines.values())[self._taken :]
        self._taken = len(self._lines)
        return lines

    def coordinate(self, point: int, axis: int) -> Term:
        approximate = self.approximate and bool(self.design.unknown[point, axis])
        name = symbol("yxz"[axis], self.design.network.names[point], approximate=approximate)
        return named(name, float(self.state.coordinates[point, axis]), METRES)

    def difference(self, start: int, end: int, axis: int, lift: float = 0.0) -> Term:
        difference = self.coordinate(end, axis) - self.coordinate(start, axis)
        if axis != Z or not lift:
            return difference
        height = constant(abs(lift), METRES.showing(lift))
        return difference + height if lift > 0 else difference - height

    def length(self, start: int, end: int, axes: tuple[int, ...], lift: float = 0.0) -> Term:
        first, *others = (self.difference(start, end, axis, lift).squared() for axis in axes)
        return self._named("d" if axes == PLANE else "s", start, end, sum(others, first).root(), METRES)

    def bearing(self, start: int, end: int) -> Term:
        network = self.design.network
        dy, dx = (self.difference(start, end, axis) for axis in (Y, X))
        angle = arctangent(dy, dx, whole_angles(self.display))
        if network.north:
            angle = angle - constant(network.north, whole_angles(self.display))
        value = network.turn * (math.atan2(dy.value, dx.value) - network.north)
        value = (value + _NO_SIDE) % math.tau - _NO_SIDE
        angle, whole = angle if network.turn > 0 else -angle, whole_angles(self.display)
        return self._named(
            "ν", start, end, turned(angle, value, whole), self.display.angle, with_open_turns(angle, whole)
        )

    def _named(
        self, letter: str, start: int, end: int, term: Term, format: Format, general: Math | None = None
    ) -> Term:
        if not self.approximate:
            return term
        names, moves = self.design.network.names, bool(self.design.unknown[[start, end]].any())
        name = symbol(letter, names[start], names[end], approximate=moves)
        key = f"{name.plain} {term.value!r}"
        if key not in self._lines:
            self._lines[key] = replace(worked(name, term, finer(format)), general=general)
        return named(name, term.value, finer(format))

    def orientation(self, o: Observation, row: int) -> Term:
        position = self.design.setups.tolist().index(self.design.network.setup[row])
        value = float(self.state.orientations[position])
        return named(orientation_symbol(o, approximate=self.approximate), value, self.display.angle)


class ObservationTerms:
    """The `kinds.Terms` of one row of a network."""

    def __init__(self, geometry: Geometry, observation: Observation, row: int) -> None:
        network = geometry.design.network
        self.geometry, self.observation, self.row = geometry, observation, row
        self.station, self.target, self.backsight = network.ends[row].tolist()
        self.lift = float(network.lift[row])
        self.second_face = bool(network.value[row] % math.tau > math.pi)
        self.clockwise = network.turn > 0
        self.whole_angles = whole_angles(geometry.display)

    def coordinate(self, axis: int) -> Term:
        return self.geometry.coordinate(self.station, axis)

    def difference(self, axis: int, *, backsight: bool = False) -> Term:
        return self.geometry.difference(self.station, self.backsight if backsight else self.target, axis, self.lift)

    def length(self, axes: tuple[int, ...], *, backsight: bool = False) -> Term:
        return self.geometry.length(self.station, self.backsight if backsight else self.target, axes, self.lift)

    def bearing(self, *, backsight: bool = False) -> Term:
        return self.geometry.bearing(self.station, self.backsight if backsight else self.target)

    def orientation(self) -> Term:
        return self.geometry.orientation(self.observation, self.row)

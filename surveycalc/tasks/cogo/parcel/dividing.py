"""The equations of a dividing line, once a search has told on which sides it ends.

A first line joins the part's two outermost corners, and leaves the area Q missing. Moving its ends by a and b along
their sides adds a quadrilateral: 2Q = pa + qb + rab. The line's direction, or its point, makes b = h + ka, which
leaves a quadratic in a. On an arc the same is solved on the tangent at a trial point, and then once more.
"""

import math

from surveycalc.tasks.base.symbols import PointSymbols
from surveycalc.tasks.cogo.parcel.boundary import Boundary, Side
from surveycalc.tasks.cogo.parcel.ends import End

_ROUNDS_ON_AN_ARC = "12"
"""Each squares the error of the trial point, so two serve too when a simulation moves the corners by decimetres."""
_TRIAL_DECIMALS = 4


class DividingLine:
    def __init__(self, boundary: Boundary, first: End, last: End, guide: PointSymbols | str) -> None:
        """`guide` is the point that the line runs through, or the symbol of its bearing."""
        self.boundary, self.derivation, self.guide = boundary, boundary.derivation, guide
        self.first, self.last = first, last
        self._is_clockwise = boundary.outline.sense > 0

    def write(self, area: str) -> None:
        """Place the ends that are not placed yet, so that the part has the area of this name."""
        free = [end for end in (self.first, self.last) if not end.is_placed]
        curved = [end for end in free if end.side.arc]
        missing = area + self._less_whole_sides()
        for end in curved:
            end.distance = f"{end.letter}0"
            self.derivation.step(f"{end.distance} = {end.expected:.{_TRIAL_DECIMALS}f} m")
        for suffix in _ROUNDS_ON_AN_ARC if curved else [""]:
            self._write_round(missing, suffix)
        for end in sorted(free, key=lambda end: end.spot):
            end.write_point()

    def _outermost(self) -> list[PointSymbols]:
        return [end.corner if end.point.new else end.point for end in (self.first, self.last)]

    def _less_whole_sides(self) -> str:
        """State the area within the part's whole sides and the first line. Give the term that takes it off."""
        boundary, first, last = self.boundary, self.first, self.last
        starts = boundary.outline.corners_between(first.spot, last.spot)
        numbers = [*([] if first.point.new else [first.spot.side]), *(starts[:-1] if last.point.new else starts)]
        sides = [boundary.sides[number] for number in numbers]
        if len(sides) < 2 and not any(side.arc for side in sides):
            return ""
        closing = Side(sides[-1].end, sides[0].start)
        self.derivation.step(f"F_0 = {boundary.area_within([*sides, closing], 'G')}")
        return " - F_0"

    def _write_round(self, missing: str, n: str) -> None:
        step, first, last = self.derivation.step, self.first, self.last
        (one, along_one), (two, along_two) = first.write_trial(n), last.write_trial(n)
        start, stop = self._outermost()
        if (one, two) != (start, stop):
            missing += f" - ({self._cross(start, two, stop, one)})/2"
        step(f"Q{n} = {missing}{first.less_segment()}{last.less_segment()}")
        if not first.is_placed:
            step(f"p{n} = {self._offset(one, two, along_one)}")
        if not last.is_placed:
            step(f"q{n} = {self._offset(one, two, along_two)}")
        if first.is_placed:
            self._move(last, f"2*Q{n}/q{n}", n)
            return
        if last.is_placed:
            self._move(first, f"2*Q{n}/p{n}", n)
            return
        self._move_both(one, two, along_one, along_two, n)

    def _move_both(self, one: PointSymbols, two: PointSymbols, along_one: str, along_two: str, n: str) -> None:
        step, first, last = self.derivation.step, self.first, self.last
        step(
            f"r{n} = sin({along_one} - {along_two})" if self._is_clockwise else f"r{n} = sin({along_two} - {along_one})"
        )
        guide = self.guide
        if isinstance(guide, str) and {one.name, two.name} <= set(self.derivation.sightlines[guide]):
            # The first line is the given side itself, so h is zero.
            step(f"k{n} = sin({along_one} - {guide})/sin({along_two} - {guide})")
            step(f"u{n} = p{n} + k{n}*q{n}")
            step(f"v{n} = 2*Q{n}")
            self._move(last, f"k{n}*{self._move(first, self._root(n), n)}", n)
            return
        if isinstance(guide, str):
            slant = f"sin({along_two} - {guide})"
            step(f"h{n} = (({two.x} - {one.x})*sin({guide}) - ({two.y} - {one.y})*cos({guide}))/{slant}")
            step(f"k{n} = sin({along_one} - {guide})/{slant}")
        else:
            step(f"g{n} = {self._offset(guide, two, along_two)}")
            step(f"h{n} = (2*Q{n} - ({self._cross(guide, one, guide, two)}))/g{n}")
            step(f"k{n} = ({self._offset(guide, one, along_one)})/g{n}")
        step(f"u{n} = p{n} + k{n}*q{n} + h{n}*r{n}")
        step(f"v{n} = 2*Q{n} - h{n}*q{n}")
        shift = self._move(first, self._root(n), n)
        self._move(last, f"h{n} + k{n}*{shift}", n)

    def _root(self, n: str) -> str:
        """Of kra² + ua = v, the one that the search found. Each is in the form that holds as kr or v nears zero."""
        values = self.derivation.values()
        square, u, v = (float(values[f"k{n}"] * values[f"r{n}"]), float(values[f"u{n}"]), float(values[f"v{n}"]))
        total = u + math.copysign(math.sqrt(max(u * u + 4 * square * v, 0)), u)
        formula = f"(u{n} {'-' if total < 0 else '+'} sqrt(u{n}^2 + 4*k{n}*r{n}*v{n}))"
        expected = 0.0 if self.first.side.arc else self.first.expected
        if total and square and abs(-total / (2 * square) - expected) < abs(2 * v / total - expected):
            return f"-{formula}/(2*k{n}*r{n})"
        return f"2*v{n}/{formula}"

    def _move(self, end: End, formula: str, n: str) -> str:
        """Move an end on from its trial point. Give the symbol of how far."""
        distance = shift = f"{end.letter}{n}"
        if end.side.arc:
            shift = f"delta_{distance}"
        self.derivation.step(f"{shift} = {formula}")
        if end.side.arc:
            self.derivation.step(f"{distance} = {end.distance} + {shift}")
        end.distance = distance
        return shift

    def _offset(self, start: PointSymbols, end: PointSymbols, bearing: str) -> str:
        """The cross product of start → end and a direction, signed as the parcel's area is."""
        if start == end:
            return "0 m"
        if not self._is_clockwise:
            start, end = end, start
        return f"({end.x} - {start.x})*sin({bearing}) - ({end.y} - {start.y})*cos({bearing})"

    def _cross(self, a: PointSymbols, b: PointSymbols, c: PointSymbols, d: PointSymbols) -> str:
        """That of a → b and c → d."""
        if not self._is_clockwise:
            a, b = b, a
        return f"({b.x} - {a.x})*({d.y} - {c.y}) - ({b.y} - {a.y})*({d.x} - {c.x})"

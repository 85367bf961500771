"""The working of a traverse's misclosures, their tolerances and the compass rule."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from surveycalc.formula import notation as n
from surveycalc.formula.terms import Term, arctangent, constant, cosine, finer, named, sine, turned, with_open_turns
from surveycalc.i18n import _
from surveycalc.report.build.adjusting.digits import worked
from surveycalc.report.build.adjusting.precision import whole_angles
from surveycalc.report.build.adjusting.symbols import indexed
from surveycalc.report.build.network.terms import observation_symbol, symbol
from surveycalc.report.build.sums import MOST_ITEMS, first_lines, result, summed
from surveycalc.report.build.traverse.ground import on_grid
from surveycalc.report.model.steps import Block, Line, Step
from surveycalc.tasks.traverse.closure import Closure, closes_on_first_leg
from surveycalc.units.dimensions import ANGLE
from surveycalc.units.printing import COUNT, METRES, MILLIMETRES, Display, Format, fixed
from surveycalc.units.reading import read_sigma

_SIGMA, _BETA, _MAX = n.letter("Σ"), n.letter("β"), n.words("max")
_LENGTH = finer(METRES)
"""Misclosures are printed to a tenth of a millimetre."""
_SHARE = Format(decimals=2)
_RATIO = Format(decimals=3, style="significant")


def _along(place: complex, axis: str) -> float:
    return place.imag if axis == "y" else place.real


def _share_of(misclosure: Term, tolerance: Term) -> list[Line]:
    """The verdict is a number, so that a worksheet can ask for it."""
    if not tolerance.value:
        return []
    size = misclosure if misclosure.value >= 0 else -misclosure
    name = n.FRACTION.fill(n.ABSOLUTE.fill(misclosure.formula.math), tolerance.formula.math)
    line = worked(name, size / tolerance, _SHARE)
    # The term's own formula would give the sign away.
    return [Line(name, (name, *line.forms[1:]), line.value, line.format)]


class ClosureWorking:
    def __init__(self, closure: Closure, display: Display) -> None:
        self.closure, self.display = closure, display
        self.whole, self.small = whole_angles(display), display.small(ANGLE)
        self.legs = list(pairwise(closure.route))
        self.observed_angles = [o for o in closure.observations if o.traits.angular]
        self.angles = [
            named(on_grid(observation_symbol(o), closure), value, display.angle.showing(value))
            for o, value in zip(self.observed_angles, closure.angles, strict=True)
        ]
        self.distances = [
            named(on_grid(symbol("d", *leg), closure), value, METRES.showing(value))
            for leg, value in zip(self.legs, closure.distances, strict=True)
        ]
        self.is_loop = closes_on_first_leg(closure.route, closure.foresight)
        self.checked = range(0) if closure.angular is None else range(int(self.is_loop), len(self.angles))
        """The angles that the angular misclosure checks. That of a loop leaves out the one that orients it."""
        self.count = named(n.letter("n"), len(self.checked), COUNT)
        self.angular = named(indexed("f", _BETA), closure.angular or 0.0, self.small)
        self.linear = {
            axis: named(indexed("f", n.letter(axis)), _along(closure.misclosure, axis), MILLIMETRES) for axis in "yx"
        }

    def steps(self) -> list[Step]:
        closure, legs = self.closure, tuple(self.legs)
        orientation, first = self._known_bearing(closure.backsight, closure.route[0])
        carried, bearings = self._bearings(first)
        differences = {
            axis: [distance * function(bearing) for distance, bearing in zip(self.distances, bearings, strict=True)]
            for axis, function in (("y", sine), ("x", cosine))
        }
        rises = {
            axis: [named(symbol("d" + axis, *leg), term.value, _LENGTH) for leg, term in zip(legs, terms, strict=True)]
            for axis, terms in differences.items()
        }
        lines = (
            worked(rises[axis][i].formula.math, differences[axis][i], _LENGTH)
            for i in range(len(legs))
            for axis in "yx"
        )
        total, length = summed(_SIGMA + n.letter("d"), self.distances, METRES)
        sights = tuple(self.observed_angles[i].points for i in self.checked) or ((closure.backsight, closure.route[0]),)
        return [
            Step(
                1,
                _("Find the angular misclosure"),
                [orientation, *self._angular(first)],
                sights,
                _("Misclosures and the compass rule"),
            ),
            Step(2, _("Carry the bearings along"), carried, legs),
            Step(3, _("Compute the coordinate differences"), first_lines(lines, len(legs), 2), legs),
            Step(4, _("Find the linear misclosure"), [total, *self._linear(rises, length)], legs),
            Step(
                5,
                _("Share it out by the compass rule"),
                self._compass(rises, length),
                tuple((name,) for name in closure.route[1:-1]),
                finds=("points",),
            ),
        ]

    def _known(self, point: str, axis: str) -> Term:
        return named(symbol(axis, point), _along(self.closure.known[point], axis), METRES)

    def _known_bearing(self, start: str, end: str) -> tuple[Line, Term]:
        dy, dx = (self._known(end, axis) - self._known(start, axis) for axis in "yx")
        value = cmath.phase(complex(dx.value, dy.value)) % math.tau
        angle = arctangent(dy, dx, self.whole)
        line, bearing = result(
            symbol("ν", start, end), turned(angle, value, self.whole), finer(self.display.angle), value
        )
        return replace(line, general=with_open_turns(angle, self.whole)), bearing

    def _angular(self, first: Term) -> list[Block]:
        closure = self.closure
        if closure.angular is None:
            return [_("There is no closing angle, so nothing checks the angles, and they stay as they were measured.")]
        line, total = summed(_SIGMA + _BETA, [self.angles[i] for i in self.checked], self.display.angle)
        blocks: list[Block] = [Line(n.letter("n"), (), len(self.checked), COUNT, given=True), line]
        half_turns = self.count * constant(math.pi, self.whole)
        if self.is_loop:
            term = total - half_turns
        else:
            ends = (closure.route[-1], closure.foresight) if closure.foresight else self.legs[-1]
            line, last = self._known_bearing(*ends)
            blocks.insert(0, line)
            term = first + total - half_turns - last
        term = turned(term, closure.angular, self.whole, math.tau)
        line, tolerance = self._angular_tolerance()
        return [
            *blocks,
            worked(self.angular.formula.math, term, self.small, closure.angular),
            line,
            *_share_of(self.angular, tolerance),
            _("A misclosure is computed minus known. It is acceptable if it is no larger than its tolerance."),
        ]

    def _angular_tolerance(self) -> tuple[Line, Term]:
        """Three times the σ of the sum, or else the tolerance that was entered for one angle, times √n."""
        tolerance = self.closure.angular_tolerance
        sigmas = [read_sigma(self.observed_angles[i].sigma, ANGLE).constant for i in self.checked]
        name, root = indexed("f", _BETA, _MAX), self.count.root()
        if not math.isclose(tolerance, 3 * math.hypot(*sigmas)):
            of_one = tolerance / root.value
            term = constant(of_one, self.small.showing(of_one)) * root
        elif len(set(sigmas)) == 1:
            term = constant(3) * named(indexed("σ", _BETA), sigmas[0], self.small) * root
        else:
            squares = [
                named(indexed("σ", self.angles[i].formula.math), sigma, self.small).squared()
                for i, sigma in zip(self.checked, sigmas, strict=True)
            ]
            if len(squares) > MOST_ITEMS:
                variance = sum(square.value for square in squares)
                format = Format("rad²", decimals=4, style="significant")
                squares = [named(_SIGMA + n.SQUARED.fill(indexed("σ", _BETA)), variance, format)]
            term = constant(3) * sum(squares[1:], squares[0]).root()
        return result(name, term, self.small, tolerance)

    def _bearings(self, first: Term) -> tuple[list[Block], list[Term]]:
        blocks: list[Block] = []
        angles, format = list(self.angles), finer(self.display.angle)
        if self.checked:
            line, correction = result(indexed("v", _BETA), -self.angular / self.count, finer(self.small))
            blocks += [_("Each angle of the sum gets the same correction."), line]
            for i in self.checked:
                angles[i] += correction
        bearings, terms = [first], []
        for leg, angle in zip(self.legs, angles, strict=False):
            term = bearings[-1] + angle - constant(math.pi, self.whole)
            terms.append(turned(term, term.value % math.tau, self.whole, math.tau))
            bearings.append(named(symbol("ν", *leg), terms[-1].value, format))
        lines = (worked(bearing.formula.math, term, format) for bearing, term in zip(bearings[1:], terms, strict=True))
        return blocks + first_lines(lines, len(terms)), bearings[1:]

    def _linear(self, rises: dict[str, list[Term]], length: Term) -> list[Block]:
        closure = self.closure
        start, end = closure.route[0], closure.route[-1]
        blocks: list[Block] = []
        for axis, misclosure in self.linear.items():
            line, term = summed(_SIGMA + n.letter("Δ") + n.letter(axis), rises[axis], _LENGTH)
            if start != end:
                term = self._known(start, axis) + term - self._known(end, axis)
            blocks += [line, worked(misclosure.formula.math, term, MILLIMETRES, misclosure.value)]
        term = (self.linear["y"].squared() + self.linear["x"].squared()).root()
        line, misclosure = result(n.letter("f"), term, MILLIMETRES)
        blocks.append(line)
        if math.isfinite(closure.ratio):
            blocks += [_("The relative misclosure is 1 : M."), worked(n.letter("M"), length / misclosure, _RATIO)]
        if closure.least_ratio > 0:
            least = constant(closure.least_ratio, COUNT.showing(closure.least_ratio))
            line, tolerance = result(indexed("f", _MAX), length / least, MILLIMETRES)
            rule = _("The lengths close if f is no larger than its tolerance, which is 1 : {ratio} of the length.")
            blocks += [line, *_share_of(misclosure, tolerance), rule.format(ratio=fixed(closure.least_ratio, 0))]
        return blocks

    def _compass(self, rises: dict[str, list[Term]], length: Term) -> list[Block]:
        closure = self.closure

        def lines() -> Iterator[Line]:
            before = {axis: self._known(closure.route[0], axis) for axis in "yx"}
            for i, (point, place) in enumerate(zip(closure.route[1:-1], closure.compass[1:-1], strict=True)):
                for axis in "yx":
                    term = before[axis] + rises[axis][i] - self.linear[axis] * self.distances[i] / length
                    name = symbol(axis, point, approximate=True)
                    line, before[axis] = result(name, term, _LENGTH, _along(place, axis))
                    yield line

        rule = _("Each leg takes a part of the misclosure in proportion to its length, with the opposite sign.")
        return [rule, *first_lines(lines(), len(self.legs) - 1, 2)]

"""A triangle from any three elements that determine it."""

import math
from typing import ClassVar

from surveycalc.formula.parser import is_name
from surveycalc.i18n import N_, _
from surveycalc.problems import quoted
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.equation_task import EquationTask
from surveycalc.tasks.base.form import Measured
from surveycalc.tasks.base.picture import Stroke, Style, Sweep
from surveycalc.units.dimensions import ANGLE

CORNERS = "ABC"
_SYMBOLS = ("a", "b", "c", "alpha", "beta", "gamma")
_FLAT = 1e-14
"""Sides or angles that fall short of a flat triangle's by this share do so by rounding."""
_SINE_ROUNDING = 1e-15
"""A sine this near to 1 is that of a right angle."""


class Triangle(EquationTask, frozen=True, tag="triangle"):
    title: ClassVar[str] = N_("Triangle")

    elements: tuple[Measured, Measured, Measured, Measured, Measured, Measured] = (Measured(),) * 6
    """The sides opposite A, B and C, and then the angles at A, B and C."""
    symbols: tuple[str, str, str, str, str, str] = _SYMBOLS

    def write(self, derivation: Derivation) -> None:
        given = [i for i, element in enumerate(self.elements) if element.value]
        for i, symbol in enumerate(self.symbols):
            if not is_name(symbol) or symbol in (*self.symbols[:i], "S", "O"):
                message = _("{text} cannot name this element. Use a name that no other has, and not S or O.")
                derivation.report(message.format(text=quoted(symbol)), "symbols", i)
        for i in given:
            if i < 3:
                derivation.distance(self.symbols[i], element_caption(i), self.elements[i], "elements", i)
                continue
            angle = derivation.measure(self.symbols[i], element_caption(i), self.elements[i], ANGLE, "elements", i)
            if angle <= 0 or angle >= math.pi:
                message = _("An angle of a triangle lies between zero and a half turn.")
                derivation.report(message, "elements", i, "value")
        derivation.check()
        if len(given) != 3:
            message = _("Give exactly three elements and leave the others empty. Given now: {count}.")
            if len(given) < 3:
                empty = next(i for i in range(len(self.elements)) if i not in given)
                derivation.ask_for_more(message.format(count=len(given)), "elements", empty, "value")
            derivation.refuse(message.format(count=len(given)), "elements", given[-1], "value")
        if given[0] >= 3:
            derivation.refuse(_("Three angles fix the shape but not the size. Give a side."), "elements", 0, "value")

        solutions = _Solver(derivation, list(self.symbols), given).solve()
        for number, names in enumerate(solutions, 1):
            _sketch(derivation, names, given, number if len(solutions) > 1 else 0)


def element_caption(index: int) -> str:
    if index < 3:
        return _("Side {0}").format(CORNERS.replace(CORNERS[index], ""))
    return _("Angle at {point}").format(point=CORNERS[index - 3])


class _Solver:
    """Writes the equations. `names` holds three sides, then the angles opposite them."""

    def __init__(self, derivation: Derivation, names: list[str], given: list[int]) -> None:
        self.derivation, self.names, self.given = derivation, names, given
        self.suffix = ""

    def value(self, index: int) -> float:
        return self.derivation.inputs[self.names[index]].value

    def result(self, index: int, expression: str) -> None:
        self.names[index] = self.named(self.names[index], expression, element_caption(index))

    def named(self, name: str, expression: str, caption: str) -> str:
        if self.suffix:
            name, caption = f"{name}_{self.suffix}", _("{0}, solution {1}").format(caption, self.suffix)
        self.derivation.result(f"{name} = {expression}", caption)
        return name

    def refuse(self, message: str) -> None:
        self.derivation.refuse(message, "elements", self.given[-1], "value")

    def solve(self) -> list[list[str]]:
        sides = [i for i in self.given if i < 3]
        angles = [i - 3 for i in self.given if i >= 3]
        if len(sides) == 3:
            self.three_sides()
        elif len(sides) == 1:
            self.two_angles(sides[0], *angles)
        elif angles[0] in sides:
            return self.opposite_angle(angles[0], sum(sides) - angles[0])
        else:
            self.included_angle(*sides)
        return [self.totals()]

    def three_sides(self) -> None:
        lengths = [self.value(i) for i in range(3)]
        if 2 * max(lengths) >= sum(lengths) * (1 - _FLAT):
            self.refuse(_("These sides make no triangle: the longest must be shorter than the other two together."))
        for i in range(3):
            a, b, c = (self.names[(i + k) % 3] for k in range(3))
            self.result(3 + i, f"acos(({b}^2 + {c}^2 - {a}^2)/(2*{b}*{c}))")

    def included_angle(self, i: int, j: int) -> None:
        k = 3 - i - j
        a, b, gamma = self.names[i], self.names[j], self.names[3 + k]
        self.result(k, f"sqrt({a}^2 + {b}^2 - 2*{a}*{b}*cos({gamma}))")
        self.result(3 + i, f"atan2({a}*sin({gamma}), {b} - {a}*cos({gamma}))")
        self.third_angle(j)

    def two_angles(self, side: int, i: int, j: int) -> None:
        if self.value(3 + i) + self.value(3 + j) >= math.pi * (1 - _FLAT):
            self.refuse(_("These angles make no triangle: together they must be less than a half turn."))
        self.third_angle(3 - i - j)
        for other in range(3):
            if other != side:
                self.sine_rule(other, side)

    def opposite_angle(self, i: int, j: int) -> list[list[str]]:
        """Two sides, and the angle opposite side `i`: no triangle, one, or two."""
        near, far, angle = self.value(i), self.value(j), self.value(3 + i)
        sine = far * math.sin(angle) / near
        if sine > 1 + _SINE_ROUNDING or (angle >= math.pi / 2 and near <= far):
            self.refuse(_("These elements make no triangle: the side opposite the angle is too short."))
        acute = f"asin({self.names[j]}*sin({self.names[3 + i]})/{self.names[i]})"
        cases = [acute, f"180° - {acute}"] if near < far and sine < 1 - _SINE_ROUNDING else [acute]
        if len(cases) == 2:
            self.derivation.report(_("Two triangles fit these elements. Both are shown."), warning=True)
        original, solutions = self.names, []
        for number, case in enumerate(cases, 1):
            self.names, self.suffix = list(original), str(number) if len(cases) == 2 else ""
            self.result(3 + j, case)
            self.third_angle(3 - i - j)
            self.sine_rule(3 - i - j, i)
            solutions.append(self.totals())
        return solutions

    def third_angle(self, i: int) -> None:
        self.result(3 + i, " - ".join(["180°", *(self.names[3 + k] for k in range(3) if k != i)]))

    def sine_rule(self, side: int, known: int) -> None:
        self.result(side, f"{self.names[known]}*sin({self.names[3 + side]})/sin({self.names[3 + known]})")

    def totals(self) -> list[str]:
        a, b, c, _alpha, _beta, gamma = self.names
        self.named("S", f"{a}*{b}*sin({gamma})/2", _("Area"))
        self.named("O", f"{a} + {b} + {c}", _("Perimeter"))
        return self.names


def _sketch(derivation: Derivation, names: list[str], given: list[int], number: int) -> None:
    values = derivation.values()
    b, c, alpha = values[names[1]], values[names[2]], values[names[3]]
    apex = b * math.cos(alpha)
    right = max((y for y, _x in derivation.sketch.values()), default=0.0)
    left = 1.3 * right - min(apex, 0)
    corners = [corner + str(number or "") for corner in CORNERS]
    derivation.sketch |= zip(corners, [(left, 0.0), (left + c, 0.0), (left + apex, b * math.sin(alpha))], strict=True)
    for i in range(3):
        styles: list[Style] = ["observed" if index in given else "unknown" for index in (i, 3 + i)]
        after, before = corners[(i + 1) % 3], corners[(i + 2) % 3]
        derivation.strokes.append(Stroke(before, after, styles[0], names[i]))
        derivation.sweeps.append(Sweep(corners[i], before, after, styles[1], names[3 + i]))

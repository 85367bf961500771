"""Arithmetic that prints itself twice, as a formula and with numbers, and knows what those numbers come to."""

import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from surveycalc.formula import notation as n
from surveycalc.formula.evaluation import value_of
from surveycalc.formula.notation import Math
from surveycalc.formula.tree import Node
from surveycalc.formula.typeset import typeset
from surveycalc.units.dimensions import ARCSECOND
from surveycalc.units.printing import GENERAL, Format

_SUM, _PRODUCT, _ATOM = range(3)
"""How tightly a piece holds together, which decides where it needs brackets."""
_MOST_EXTRA_DIGITS = 9
_LARGEST_PLAIN = 1e12
"""Below this, a number that is printed to significant digits still shows all of its whole digits."""
_EXTREME = 1e280
"""Keeps the last digit of any value within what a float can hold."""
_NEGLIGIBLE_SIDE = 1e-9
"""A side this much shorter than the other is a zero with rounding, and nothing can be divided by it."""


def last_digit(value: float, format: Format) -> float:
    """What one unit in the last printed digit is worth."""
    if format.style in ("dms", "packed"):
        return ARCSECOND * 10.0**-format.decimals
    if format.style == "fixed" or not value or math.isnan(value):
        return format.size * 10.0**-format.decimals
    size = min(max(abs(value) / format.size, _EXTREME**-1), _EXTREME)
    digit = 10.0 ** (math.floor(math.log10(size)) + 1 - format.decimals)
    return format.size * (min(digit, 1) if size < _LARGEST_PLAIN else digit)


def as_printed(value: float, format: Format) -> float:
    digit = last_digit(value, format)
    return float(np.rint(value / digit)) * digit


@lru_cache(maxsize=256)
def finer(format: Format, digits: int = 1) -> Format:
    return replace(format, decimals=format.decimals + digits)


class Piece(NamedTuple):
    math: Math
    binding: int

    def within(self, binding: int) -> Math:
        return self.math if self.binding >= binding else n.BRACKETS.fill(self.math)


@dataclass(frozen=True)
class Term:
    formula: Piece
    value: float
    filled: Callable[[int], tuple[Piece, float]]
    """With so many extra digits in each number: how it prints, and what a calculator makes of that."""
    opposite: "Term | None" = None
    """What this is the negative of, so that two signs cancel."""

    def __add__(self, other: "Term") -> "Term":
        return _combined(lambda a, b: a.math + n.PLUS + b.within(_PRODUCT), _SUM, operator.add, self, other)

    def __sub__(self, other: "Term") -> "Term":
        return _combined(lambda a, b: a.math + n.MINUS + b.within(_PRODUCT), _SUM, operator.sub, self, other)

    def __mul__(self, other: "Term") -> "Term":
        return _combined(
            lambda a, b: a.within(_PRODUCT) + n.TIMES + b.within(_PRODUCT), _PRODUCT, operator.mul, self, other
        )

    def __truediv__(self, other: "Term") -> "Term":
        return _combined(lambda a, b: n.FRACTION.fill(a.math, b.math), _PRODUCT, operator.truediv, self, other)

    def __neg__(self) -> "Term":
        negative = _combined(lambda a: n.NEGATIVE + a.within(_PRODUCT), _SUM, operator.neg, self)
        return self.opposite or replace(negative, opposite=self)

    def squared(self) -> "Term":
        return _combined(lambda a: n.SQUARED.fill(a.within(_ATOM)), _PRODUCT, lambda a: a * a, self)

    def root(self) -> "Term":
        return _combined(lambda a: n.ROOT.fill(a.math), _PRODUCT, lambda a: math.sqrt(max(a, 0)), self)

    def numbers_for(self, result: float, format: Format) -> Math | None:
        """The formula with the fewest digits that give `result` as `format` prints it, if any digits do."""
        for extra in range(_MOST_EXTRA_DIGITS + 1):
            numbers, value = self.filled(extra)
            if abs(value - as_printed(result, format)) <= last_digit(result, format):
                return numbers.math
        return None


def _combined(layout: Callable[..., Math], binding: int, function: Callable[..., float], *parts: Term) -> Term:
    def computed(*values: float) -> float:
        try:
            return function(*values)
        except ZeroDivisionError:
            return math.nan

    def filled(extra: int) -> tuple[Piece, float]:
        pieces, values = zip(*(part.filled(extra) for part in parts), strict=True)
        return Piece(layout(*pieces), binding), computed(*values)

    formula = Piece(layout(*(part.formula for part in parts)), binding)
    return Term(formula, computed(*(part.value for part in parts)), filled)


def _rounded(value: float, format: Format, extra: int) -> tuple[str, float]:
    """The text and its value, with `extra` more digits, less those that would be trailing zeros."""
    full = as_printed(value, finer(format, extra))
    shorter = (i for i in range(extra) if math.isclose(as_printed(full, finer(format, i)), full, rel_tol=1e-15))
    format = finer(format, next(shorter, extra))
    printed = as_printed(full, format)
    return format.text(printed), printed


def named(symbol: Math, value: float, format: Format = GENERAL) -> Term:
    def filled(extra: int) -> tuple[Piece, float]:
        text, printed = _rounded(value, format, extra)
        return _number(text), printed

    return Term(Piece(symbol, _ATOM), value, filled)


def of_formula(node: Node, values: Mapping[str, float], formats: Mapping[str, Format]) -> Term:
    """A typed formula. `formats` has one for each of its names."""

    def filled(extra: int) -> tuple[Piece, float]:
        rounded = {name: _rounded(values[name], format, extra) for name, format in formats.items()}
        numbers = typeset(node, lambda name: rounded[name][0])
        printed = {name: np.float64(value) for name, (_text, value) in rounded.items()}
        return Piece(numbers, _SUM), float(value_of(node, printed))

    return Term(Piece(typeset(node), _SUM), float(value_of(node, values)), filled)


def constant(value: float, format: Format = GENERAL) -> Term:
    """A number that stands in the formula too."""
    piece = _number(format.text(value))
    return replace(named(piece.math, value, format), formula=piece)


def _number(text: str) -> Piece:
    if text.startswith("-"):
        return Piece(n.number(text), _SUM)
    return Piece(n.number(text), _ATOM if text[-1].isdigit() and "e" not in text else _PRODUCT)


def _applied(name: str, function: Callable[[float], float], argument: Term) -> Term:
    return _combined(lambda a: n.function(name) + n.BRACKETS.fill(a.math), _PRODUCT, function, argument)


def sine(angle: Term) -> Term:
    return _applied("sin", math.sin, angle)


def cosine(angle: Term) -> Term:
    return _applied("cos", math.cos, angle)


def arctangent(opposite: Term, adjacent: Term, whole_angles: Format) -> Term:
    """From −90° to 90°, as a calculator gives it. `turned` then puts it into its quadrant."""
    term = _applied("arctan", math.atan, opposite / adjacent)
    if abs(adjacent.value) > _NEGLIGIBLE_SIDE * abs(opposite.value):
        return term
    return replace(constant(math.copysign(math.pi / 2, opposite.value), whole_angles), formula=term.formula)


def turned(angle: Term, wanted: float, whole_angles: Format, turn: float = math.pi) -> Term:
    """`angle` and as many of `turn` as bring it to `wanted`."""
    turns = round((wanted - angle.value) / turn)
    if not turns:
        return angle
    shift = constant(abs(turns) * turn, whole_angles)
    return angle + shift if turns > 0 else angle - shift


def with_open_turns(angle: Term, whole_angles: Format, turn: float = math.pi) -> Math:
    """The formula of `turned` for a reader who is to find the quadrant: `angle` and k of `turn`."""
    return (angle + named(n.letter("k"), 0) * constant(turn, whole_angles)).formula.math

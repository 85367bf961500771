"""Directions as they are worked by hand: an arctangent, and the half or full turn that its quadrant adds."""

import math
from collections.abc import Mapping
from dataclasses import replace

from surveycalc.formula.evaluation import value_of
from surveycalc.formula.tree import Call, Name, Node, Number, Power, Product, Sum, walk
from surveycalc.units.dimensions import ANGLE, AngleUnit

_DIRECTIONS = ("bearing", "atan2")
_RIGHT_ANGLE = math.pi / 2
_ROUNDING = 1e-12
"""A difference that is this small beside the other one is what rounding leaves of zero."""


def by_hand(node: Node, values: Mapping[str, float], angles: AngleUnit, *, open_turns: bool = False) -> Node:
    """The formula with no bearing, atan2 or wrap in it. It holds near these values only.

    With `open_turns`, each arctangent is followed by k half turns, and the reader is to find k from the quadrant.
    """
    directions = [part for part in walk(node) if isinstance(part, Call) and part.function in _DIRECTIONS]

    def rewritten(part: Node) -> Node:
        match part:
            case Sum(terms):
                return Sum(tuple((sign, rewritten(term)) for sign, term in terms))
            case Product(factors):
                return Product(tuple((power, rewritten(factor)) for power, factor in factors))
            case Power(base, exponent):
                return Power(rewritten(base), rewritten(exponent))
            case Call("wrap", (angle,)):
                return _turned(rewritten(angle), value_of(part, values) - value_of(angle, values), angles)
            case Call(function, (above, below)) if function in _DIRECTIONS:
                direction = value_of(part, values)
                if not _signs(part, values)[1]:
                    # Along the y axis the ratio exists only upside down.
                    axis = _turned(Sum(()), direction, angles)
                    return _joined(axis, -1, _arctangent(rewritten(below), rewritten(above)))
                arctangent = _arctangent(rewritten(above), rewritten(below))
                if open_turns:
                    turns = Name(f"k{directions.index(part) + 1}" if len(directions) > 1 else "k")
                    return _joined(arctangent, 1, Product(((1, turns), (1, _right_angles(2, angles)))))
                return _turned(arctangent, direction - value_of(arctangent, values), angles)
            case Call(_, arguments):
                return replace(part, arguments=tuple(map(rewritten, arguments)))
            case Number(value, _, dimension) if dimension == ANGLE and angles == "gon":
                count = round(value / _RIGHT_ANGLE)
                return _right_angles(count, angles) if math.isclose(value, count * _RIGHT_ANGLE) else part
        return part

    return rewritten(node)


def quadrant_signs(node: Node, values: Mapping[str, float]) -> list[tuple[int, int]]:
    """For each direction in a formula, the signs of its numerator and its denominator."""
    return [_signs(part, values) for part in walk(node) if isinstance(part, Call) and part.function in _DIRECTIONS]


def _signs(direction: Call, values: Mapping[str, float]) -> tuple[int, int]:
    above, below = (value_of(argument, values) for argument in direction.arguments)
    noise = _ROUNDING * math.hypot(above, below)
    return _sign(above, noise), _sign(below, noise)


def _sign(value: float, noise: float) -> int:
    if abs(value) <= noise:
        return 0
    return 1 if value > 0 else -1


def _turned(angle: Node, turn: float, angles: AngleUnit) -> Node:
    """`turn` is a whole number of right angles."""
    count = round(turn / _RIGHT_ANGLE) if math.isfinite(turn) else 0
    if not count:
        return angle
    return _joined(angle, 1 if count > 0 else -1, _right_angles(abs(count), angles))


def _joined(first: Node, sign: int, last: Node) -> Sum:
    terms = first.terms if isinstance(first, Sum) else ((1, first),)
    return Sum((*terms, (sign, last)))


def _arctangent(above: Node, below: Node) -> Call:
    return Call("atan", (Product(((1, above), (-1, below))),))


def _right_angles(count: int, angles: AngleUnit) -> Number:
    return Number(count * _RIGHT_ANGLE, f"{100 * count} gon" if angles == "gon" else f"{90 * count}°", ANGLE)

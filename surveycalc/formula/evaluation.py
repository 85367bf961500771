"""Evaluate equations: on dual numbers for the Jacobian, and on arrays for many cases at once."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.formula.functions import FUNCTIONS
from surveycalc.formula.tree import Call, Equation, Fault, Name, Node, Number, Pi, Power, Product, Sum
from surveycalc.i18n import _
from surveycalc.progress import checkpoint
from surveycalc.units.printing import significant


class Dual(NamedTuple):
    """A value and its derivatives by the variables. A constant has no gradient."""

    value: float
    gradient: Floats | None = None


_Pair = tuple[float, Floats | None]
"""A `Dual` within an expression, where naming its parts would take longer than the arithmetic."""


def differentiate(
    equations: Iterable[Equation], values: Mapping[str, float], variables: Sequence[str]
) -> dict[str, Dual]:
    """The value and gradient of every name. A formula that is undefined here is refused."""
    return {name: Dual(*pair) for name, pair in _differentiated(equations, values, variables).items()}


def values_and_jacobian(
    equations: Sequence[Equation], values: Mapping[str, float], variables: Sequence[str]
) -> tuple[list[float], Floats, list[bool]]:
    """For each equation: its value, its row of derivatives, and whether it depends on a variable at all."""
    scope = _differentiated(equations, values, variables)
    pairs, zeros = [scope[equation.name] for equation in equations], np.zeros(len(variables))
    jacobian = np.array([zeros if gradient is None else gradient for _value, gradient in pairs])
    return [value for value, _gradient in pairs], jacobian, [gradient is not None for _value, gradient in pairs]


def _differentiated(
    equations: Iterable[Equation], values: Mapping[str, float], variables: Sequence[str]
) -> dict[str, _Pair]:
    scope: dict[str, _Pair] = {name: (value, None) for name, value in values.items()}
    for name, unit in zip(variables, np.eye(len(variables)), strict=True):
        scope[name] = values[name], unit
    zeros = np.zeros(len(variables))
    with np.errstate(all="ignore"):
        for equation in equations:
            checkpoint()
            try:
                _value, gradient = scope[equation.name] = _dual(equation.expression, scope)
                # Zero times anything finite is zero, and one product is the quickest way to look at every entry.
                if gradient is not None and gradient.dot(zeros) != 0:
                    raise _overflow(equation.expression)
            except Fault as fault:
                raise equation.error(fault) from None
    return scope


def evaluate(equations: Iterable[Equation], values: Mapping[str, Any]) -> dict[str, Any]:
    """Every name's value, on numbers or arrays. Where a formula is undefined, it is not finite."""
    scope = dict(values)
    with np.errstate(all="ignore"):
        for equation in equations:
            scope[equation.name] = _value(equation.expression, scope)
    return scope


def value_of(node: Node, scope: Mapping[str, Any]) -> Any:
    with np.errstate(all="ignore"):
        return _value(node, scope)


def _value(node: Node, scope: Mapping[str, Any]) -> Any:
    # Here and in `_dual`, `match` would take longer than the arithmetic.
    if type(node) is Name:
        return scope[node.name]
    if type(node) is Sum:
        total = 0.0
        for sign, term in node.terms:
            total = total + _value(term, scope) if sign > 0 else total - _value(term, scope)
        return total
    if type(node) is Product:
        total = _value(node.factors[0][1], scope)
        for power, factor in node.factors[1:]:
            total = total * _value(factor, scope) if power > 0 else np.divide(total, _value(factor, scope))
        return total
    if type(node) is Call:
        return FUNCTIONS[node.function].value(*[_value(argument, scope) for argument in node.arguments])
    if type(node) is Power:
        return np.float_power(_value(node.base, scope), _value(node.exponent, scope))
    if type(node) is Number:
        return node.value
    assert isinstance(node, Pi)
    return math.pi


def _dual(node: Node, scope: Mapping[str, _Pair]) -> _Pair:
    if type(node) is Name:
        return scope[node.name]
    if type(node) is Sum:
        return _summed(node, scope)
    if type(node) is Product:
        total = _dual(node.factors[0][1], scope)
        for power, factor in node.factors[1:]:
            total = _times(factor, total, _dual(factor, scope), power)
        return total
    if type(node) is Call:
        return _called(node, [_dual(argument, scope) for argument in node.arguments])
    if type(node) is Power:
        return _raised(node, _dual(node.base, scope), _dual(node.exponent, scope))
    return float(_value(node, scope)), None


def _summed(node: Sum, scope: Mapping[str, _Pair]) -> _Pair:
    total, gradient = 0.0, None
    for sign, term in node.terms:
        value, slopes = _dual(term, scope)
        total += sign * value
        if slopes is None:
            continue
        if gradient is None:
            gradient = slopes if sign > 0 else -slopes
        else:
            gradient = gradient + slopes if sign > 0 else gradient - slopes
    if not math.isfinite(total):
        raise _overflow(node)
    return total, gradient


def _chain(node: Node, value: float, parts: Iterable[tuple[Any, _Pair]]) -> _Pair:
    """The chain rule, over each operand and the partial derivative by it."""
    if not math.isfinite(value):
        raise _overflow(node)
    gradient = None
    for partial, (_value, slopes) in parts:
        if slopes is None:
            continue
        if not math.isfinite(partial):
            message = _("it has no finite derivative at these values, so errors cannot be propagated.")
            raise Fault(message, node.at)
        term = slopes if partial == 1 else slopes * partial
        gradient = term if gradient is None else gradient + term
    return value, gradient


def _overflow(node: Node) -> Fault:
    return Fault(_("the result overflows: it is too large to compute."), node.at)


def _division_by_zero(node: Node) -> Fault:
    return Fault(_("this is a division by zero."), node.at)


def _times(node: Node, left: _Pair, right: _Pair, power: int) -> _Pair:
    a, b = left[0], right[0]
    if power > 0:
        return _chain(node, a * b, ((b, left), (a, right)))
    if b == 0:
        raise _division_by_zero(node)
    quotient = a / b
    return _chain(node, quotient, ((1 / b, left), (-quotient / b, right)))


def _raised(node: Node, base: _Pair, exponent: _Pair) -> _Pair:
    x, p = np.float64(base[0]), np.float64(exponent[0])
    if x == 0 and p < 0:
        raise _division_by_zero(node)
    if x < 0 and p != round(p):
        raise Fault(_("a negative number has no fractional power."), node.at)
    by_base = p * x ** (p - 1) if p else 0.0
    by_exponent = 0.0 if x == 0 and p > 0 else x**p * np.log(x)
    return _chain(node, float(x**p), [(by_base, base), (by_exponent, exponent)])


def _called(node: Call, arguments: list[_Pair]) -> _Pair:
    function = FUNCTIONS[node.function]
    values = [np.float64(value) for value, _gradient in arguments]
    value = float(function.value(*values))
    if not math.isfinite(value) and function.undefined:
        call = f"{node.function}({'; '.join(significant(float(argument)) for argument in values)})"
        raise Fault(_("{call} is undefined: {reason}.").format(call=call, reason=_(function.undefined)), node.at)
    return _chain(node, value, zip(function.partials(*values), arguments, strict=True))

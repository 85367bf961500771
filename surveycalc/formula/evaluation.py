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


def differentiate(
    equations: Iterable[Equation], values: Mapping[str, float], variables: Sequence[str]
) -> dict[str, Dual]:
    """The value and gradient of every name. A formula that is undefined here is refused."""
    scope = {name: Dual(value) for name, value in values.items()}
    for name, unit in zip(variables, np.eye(len(variables)), strict=True):
        scope[name] = Dual(values[name], unit)
    with np.errstate(all="ignore"):
        for equation in equations:
            checkpoint()
            try:
                result = scope[equation.name] = _dual(equation.expression, scope)
                if result.gradient is not None and not _is_finite(result.gradient):
                    raise _overflow(equation.expression)
            except Fault as fault:
                raise equation.error(fault) from None
    return scope


def _is_finite(values: Floats) -> bool:
    # On a short array, counting is several times quicker than `all`.
    return bool(np.count_nonzero(np.isfinite(values)) == values.size)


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
    # The patterns here and in `_dual` capture nothing, since capturing takes longer than the arithmetic.
    match node:
        case Name():
            return scope[node.name]
        case Number():
            return node.value
        case Sum():
            total = 0.0
            for sign, term in node.terms:
                total = total + _value(term, scope) if sign > 0 else total - _value(term, scope)
            return total
        case Product():
            total = _value(node.factors[0][1], scope)
            for power, factor in node.factors[1:]:
                operation = np.multiply if power > 0 else np.divide
                total = operation(total, _value(factor, scope))
            return total
        case Power():
            return np.float_power(_value(node.base, scope), _value(node.exponent, scope))
        case Call():
            return FUNCTIONS[node.function].value(*[_value(argument, scope) for argument in node.arguments])
    assert isinstance(node, Pi)
    return math.pi


def _dual(node: Node, scope: Mapping[str, Dual]) -> Dual:
    match node:
        case Name():
            return scope[node.name]
        case Sum():
            parts = [(float(sign), _dual(term, scope)) for sign, term in node.terms]
            return _chain(node, sum(sign * part.value for sign, part in parts), parts)
        case Product():
            total = _dual(node.factors[0][1], scope)
            for power, factor in node.factors[1:]:
                total = _times(factor, total, _dual(factor, scope), power)
            return total
        case Power():
            return _raised(node, _dual(node.base, scope), _dual(node.exponent, scope))
        case Call():
            return _called(node, [_dual(argument, scope) for argument in node.arguments])
    return Dual(float(_value(node, scope)))


def _chain(node: Node, value: float, parts: Iterable[tuple[Any, Dual]]) -> Dual:
    """The chain rule, over each operand and the partial derivative by it."""
    if not math.isfinite(value):
        raise _overflow(node)
    gradient = None
    for partial, operand in parts:
        if operand.gradient is None:
            continue
        if not math.isfinite(partial):
            message = _("it has no finite derivative at these values, so errors cannot be propagated.")
            raise Fault(message, node.at)
        term = operand.gradient if partial == 1 else partial * operand.gradient
        gradient = term if gradient is None else gradient + term
    return Dual(value, gradient)


def _overflow(node: Node) -> Fault:
    return Fault(_("the result overflows: it is too large to compute."), node.at)


def _division_by_zero(node: Node) -> Fault:
    return Fault(_("this is a division by zero."), node.at)


def _times(node: Node, left: Dual, right: Dual, power: int) -> Dual:
    if power > 0:
        return _chain(node, left.value * right.value, [(right.value, left), (left.value, right)])
    if right.value == 0:
        raise _division_by_zero(node)
    quotient = left.value / right.value
    return _chain(node, quotient, [(1 / right.value, left), (-quotient / right.value, right)])


def _raised(node: Node, base: Dual, exponent: Dual) -> Dual:
    x, p = np.float64(base.value), np.float64(exponent.value)
    if x == 0 and p < 0:
        raise _division_by_zero(node)
    if x < 0 and p != round(p):
        raise Fault(_("a negative number has no fractional power."), node.at)
    by_base = p * x ** (p - 1) if p else 0.0
    by_exponent = 0.0 if x == 0 and p > 0 else x**p * np.log(x)
    return _chain(node, float(x**p), [(by_base, base), (by_exponent, exponent)])


def _called(node: Call, arguments: list[Dual]) -> Dual:
    function = FUNCTIONS[node.function]
    values = [np.float64(argument.value) for argument in arguments]
    value = float(function.value(*values))
    if not math.isfinite(value) and function.undefined:
        call = f"{node.function}({'; '.join(significant(argument.value) for argument in arguments)})"
        raise Fault(_("{call} is undefined: {reason}.").format(call=call, reason=_(function.undefined)), node.at)
    return _chain(node, value, zip(function.partials(*values), arguments, strict=True))

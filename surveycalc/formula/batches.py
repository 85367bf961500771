"""Evaluate the equations of one shape together, on arrays. A traverse has three shapes, however many legs it has.

The equations of a batch are independent of each other, or else they are a running sum: each adds terms to the one
before it, and may wrap the total. Any other list is evaluated one equation at a time.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

import numpy as np

from surveycalc.arrays import Bools, Floats, Ints
from surveycalc.formula.evaluation import evaluate, value_of, values_and_jacobian
from surveycalc.formula.functions import FUNCTIONS, wrap
from surveycalc.formula.tree import Call, Equation, Equations, Name, Node, Power, Product, Sum, names_in
from surveycalc.progress import checkpoint

_FEWEST_IN_BATCH = 12
"""On average. Fewer equations are quicker one at a time."""
_MOST_CASES = 256
"""With more, the arithmetic takes the time, and is quicker on one equation's array, which stays in the cache."""
_MOST_KEPT = 256
"""Lists of equations. Those of the longest calculation come in about half as many stretches."""
_PREVIOUS = Name("0")
"""In the shape of a running sum."""


class _NotFiniteError(Exception):
    """Only one equation at a time can tell which is at fault, and why."""


class _Batch(NamedTuple):
    shape: Node
    """Of a running sum, that of the terms which it adds."""
    results: Ints
    operands: Ints
    """Rows of the table of all quantities, for each operand of the shape."""
    is_running: bool = False
    wraps: bool = False

    def scope(self, table: Floats) -> dict[str, Floats]:
        return {str(number): table[rows] for number, rows in enumerate(self.operands)}

    @property
    def start(self) -> int:
        """The row from which a running sum starts."""
        return int(self.operands[0, 0])


class _Plan(NamedTuple):
    given: list[str]
    rows: dict[str, int]
    """What is given comes first, and then each equation's result."""
    batches: list[_Batch]


def evaluate_numbers(equations: Sequence[Equation], values: Mapping[str, float]) -> dict[str, float]:
    """Every name's value. Where a formula is undefined, it is not finite."""
    if not (plan := _plan(Equations(equations))):
        return evaluate(equations, values)
    return {**values, **dict(zip(plan.rows, _table(plan, values), strict=True))}


def evaluate_cases(equations: Sequence[Equation], values: Mapping[str, Any], names: Sequence[str], size: int) -> Floats:
    """A row for each of these results, where every value is a number or has `size` cases."""
    if size <= _MOST_CASES and (plan := _plan(Equations(equations))) and plan.rows.keys() >= set(names):
        return _table(plan, values, size)[[plan.rows[name] for name in names]]
    scope, found = evaluate(equations, values), np.empty((len(names), size))
    for row, name in enumerate(names):
        found[row] = scope[name]
    return found


def linearise(
    equations: Sequence[Equation], values: Mapping[str, float], variables: Sequence[str]
) -> tuple[list[float], Floats, list[bool]]:
    """As `values_and_jacobian`."""
    if plan := _plan(Equations(equations)):
        table, first = _table(plan, values), len(plan.given)
        try:
            jacobian, vary = _derivatives(plan, table, variables)
        except _NotFiniteError:
            pass
        else:
            return table[first:].tolist(), jacobian[first:], vary[first:].tolist()
    return values_and_jacobian(equations, values, variables)


@lru_cache(maxsize=_MOST_KEPT)
def _plan(equations: Equations) -> _Plan | None:
    """None where batches do not serve."""
    if len(equations) < _FEWEST_IN_BATCH:
        return None
    alike: dict[Node, list[Equation]] = {}
    for equation in equations:
        alike.setdefault(equation.shape, []).append(equation)
    groups = list(alike.values())
    group_of = {equation.name: number for number, group in enumerate(groups) for equation in group}
    if len(equations) < _FEWEST_IN_BATCH * len(groups) or len(group_of) < len(equations):
        return None

    given = list(dict.fromkeys(name for equation in equations for name in equation.operands if name not in group_of))
    rows = {name: row for row, name in enumerate([*given, *(equation.name for equation in equations)])}
    needs = {
        number: {group_of.get(name, number) for equation in group for name in equation.operands} - {number}
        for number, group in enumerate(groups)
    }
    try:
        batches = [_batch(groups[number], rows) for number in TopologicalSorter(needs).static_order()]
    except CycleError:
        return None
    return None if None in batches else _Plan(given, rows, [batch for batch in batches if batch])


def _batch(group: list[Equation], rows: Mapping[str, int]) -> _Batch | None:
    shape, results = group[0].shape, np.array([rows[equation.name] for equation in group], np.intp)
    operands = np.array([[rows[name] for name in equation.operands] for equation in group], np.intp).T
    if (operands >= results).any():
        return None
    if not np.isin(operands, results).any():
        return _Batch(shape, results, operands)
    if np.isin(operands[1:], results).any() or (operands[0, 1:] != results[:-1]).any():
        return None
    total = shape.arguments[0] if isinstance(shape, Call) and shape.function == "wrap" else shape
    if not isinstance(total, Sum) or len(total.terms) < 2 or total.terms[0] != (1, _PREVIOUS):
        return None
    added = Sum(total.terms[1:])
    if _PREVIOUS.name in names_in(added):
        return None
    return _Batch(added, results, operands, is_running=True, wraps=total is not shape)


def _table(plan: _Plan, values: Mapping[str, Any], *cases: int) -> Floats:
    table = np.zeros((len(plan.rows), *cases))
    for row, name in enumerate(plan.given):
        table[row] = values[name]
    with np.errstate(all="ignore"):
        for batch in plan.batches:
            checkpoint()
            scope = batch.scope(table)
            table[batch.results] = _run(batch, scope, table) if batch.is_running else value_of(batch.shape, scope)
    return table


def _run(batch: _Batch, scope: Mapping[str, Floats], table: Floats) -> Floats:
    """Terms are added in the order in which they stand, so they round as they do one equation at a time."""
    assert isinstance(batch.shape, Sum)
    terms = np.empty((len(batch.results), len(batch.shape.terms), *table.shape[1:]))
    for number, (sign, term) in enumerate(batch.shape.terms):
        terms[:, number] = sign * value_of(term, scope)
    total, count = table[batch.start], terms.shape[1]
    # One case is a result, and is wrapped at each step so that rounding stays that of one turn. Many are random draws.
    if batch.wraps and not total.ndim:
        totals = []
        for added in terms.tolist():
            totals.append(total := wrap(sum(added, total)))
        return np.array(totals)
    terms[0, 0] += total + 0.0
    sums = np.cumsum(terms.reshape(-1, *table.shape[1:]), axis=0)[count - 1 :: count]
    return np.asarray(wrap(sums)) if batch.wraps else sums


def _derivatives(plan: _Plan, table: Floats, variables: Sequence[str]) -> tuple[Floats, Bools]:
    """For every row of the table: its derivatives, and whether it depends on a variable at all."""
    jacobian = np.zeros((len(table), len(variables)))
    columns = [column for column, name in enumerate(variables) if name in plan.rows]
    jacobian[[plan.rows[variables[column]] for column in columns], columns] = 1
    vary = np.asarray(jacobian.any(axis=1))
    with np.errstate(all="ignore"):
        for batch in plan.batches:
            gradients, varying = np.zeros((len(batch.results), len(variables))), np.zeros(len(batch.results), bool)
            for operand, slopes in _slopes(batch.shape, batch.scope(table))[1].items():
                rows = batch.operands[int(operand)]
                gradients += np.reshape(slopes, (-1, 1)) * jacobian[rows]
                varying |= vary[rows]
            if batch.is_running:
                gradients[0] += jacobian[batch.start]
                gradients = np.cumsum(gradients, axis=0)
                varying = np.logical_or.accumulate(varying) | vary[batch.start]
            jacobian[batch.results], vary[batch.results] = gradients, varying
    if not (np.isfinite(table).all() and np.isfinite(jacobian).all()):
        raise _NotFiniteError
    return jacobian, vary


_Sloped = tuple[Any, dict[str, Any]]
"""Values, and their partial derivatives by each operand."""


def _slopes(node: Node, scope: Mapping[str, Floats]) -> _Sloped:
    match node:
        case Name(name):
            return scope[name], {name: 1.0}
        case Sum(terms):
            parts = [(sign, _slopes(term, scope)) for sign, term in terms]
            return _chained(sum(sign * part[0] for sign, part in parts), parts)
        case Product(factors):
            left = _slopes(factors[0][1], scope)
            for power, factor in factors[1:]:
                right = _slopes(factor, scope)
                a, b = left[0], right[0]
                partials = (b, a) if power > 0 else (1 / b, -a / b / b)
                left = _chained(a * b if power > 0 else a / b, list(zip(partials, (left, right), strict=True)))
            return left
        case Power():
            base, exponent = _slopes(node.base, scope), _slopes(node.exponent, scope)
            x, p = base[0], exponent[0]
            return _chained(x**p, [(p * x ** (p - 1), base), (x**p * np.log(x), exponent)])
        case Call(name, arguments):
            function, sloped = FUNCTIONS[name], [_slopes(argument, scope) for argument in arguments]
            values = [value for value, _by_operands in sloped]
            return _chained(function.value(*values), list(zip(function.partials(*values), sloped, strict=True)))
    return np.float64(value_of(node, scope)), {}


def _chained(value: Any, parts: list[tuple[Any, _Sloped]]) -> _Sloped:
    """The chain rule, over each part and the partial derivative by it."""
    if not np.isfinite(value).all():
        raise _NotFiniteError
    found: dict[str, Any] = {}
    for partial, (_value, slopes) in parts:
        for operand, slope in slopes.items():
            found[operand] = found.get(operand, 0.0) + partial * slope
    return value, found

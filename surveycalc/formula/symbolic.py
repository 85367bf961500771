"""Derivatives in symbolic form, for a reader to see. The numbers never come from here.

SymPy gets expressions built from the tree, never text.
"""

from functools import lru_cache
from typing import Any

import sympy

from surveycalc.formula.tree import (
    Call,
    Equation,
    Name,
    Node,
    Number,
    Pi,
    Power,
    Product,
    Sum,
    names_in,
    walk,
)
from surveycalc.formula.typeset import derivative_name
from surveycalc.progress import checkpoint
from surveycalc.units.dimensions import NUMBER

_MOST_NODES = 400
_DEEPEST = 14
"""A larger or deeper formula has derivatives that nobody would read, and that SymPy is slow to find."""
_SMALL_INTEGERS = range(13)
"""These cross as numbers, so that x² gives 2x. A larger one stays as typed, and is not multiplied out."""
_SHORT = 8
"""An earlier derivative with at most this many operations is written out; a longer one is named."""


@lru_cache(maxsize=16)
def derivatives(equations: tuple[Equation, ...], variables: tuple[str, ...]) -> dict[tuple[str, str], Node | None]:
    """∂name/∂variable, by the chain rule through earlier results. Those that vanish are left out.

    None stands for one whose formula is too large to be worth reading.
    """
    bridge = _Bridge()
    found: dict[tuple[str, str], Node | None] = {}
    known: dict[tuple[str, str], Any] = {(name, name): sympy.Integer(1) for name in variables}
    for equation in equations:
        checkpoint()
        names = [name for name in names_in(equation.expression) if any((name, v) in known for v in variables)]
        partials = bridge.partials(equation, names) if _is_readable(equation.expression) else None
        for variable in variables:
            through = [name for name in names if (name, variable) in known]
            key = equation.name, variable
            stand_in = _symbol(derivative_name(*key))
            if through and partials is None:
                found[key], known[key] = None, stand_in
            elif partials and (total := sum(partials[name] * known[name, variable] for name in through)) != 0:
                found[key] = bridge.tree(total)
                is_short = sympy.count_ops(total) <= _SHORT and not _is_direction(equation.expression)
                known[key] = total if is_short else stand_in
    return found


def _is_direction(node: Node) -> bool:
    """The chain rule goes through a bearing by name, however short its derivative is."""
    return isinstance(node, Call) and node.function == "bearing"


def _is_readable(node: Node) -> bool:
    return sum(1 for _node in walk(node)) <= _MOST_NODES and _depth(node) <= _DEEPEST


def _depth(node: Node) -> int:
    match node:
        case Sum(parts) | Product(parts):
            return 1 + max(_depth(part) for _sign, part in parts)
        case Power(base, exponent):
            # Towers of powers make SymPy multiply out huge integers.
            return 3 + max(_depth(base), _depth(exponent))
        case Call(_, arguments):
            return 1 + max(map(_depth, arguments))
    return 0


def _symbol(name: str) -> Any:
    return sympy.Symbol(name, real=True)


class _Bridge:
    """Between the tree and SymPy. A literal with decimals or a unit crosses as a symbol, and stays as typed."""

    def __init__(self) -> None:
        self.literals: dict[str, Node] = {}

    def partials(self, equation: Equation, names: list[str]) -> dict[str, Any]:
        expression = self.expression(equation.expression)
        partials = {name: sympy.diff(expression, _symbol(name)) for name in names}
        if expression.is_Pow and expression.exp == sympy.S.Half:
            root = {1 / expression: 1 / _symbol(equation.name)}
            return {name: partial.xreplace(root) for name, partial in partials.items()}
        return partials

    def expression(self, node: Node) -> Any:
        match node:
            case Name(name):
                return _symbol(name)
            case Number(value, text, dimension):
                if dimension == NUMBER and value in _SMALL_INTEGERS:
                    return sympy.Integer(int(value))
                self.literals[text] = node
                return _symbol(text)
            case Sum(terms):
                return sympy.Add(*(sign * self.expression(term) for sign, term in terms))
            case Product(factors):
                return sympy.Mul(*(self.expression(factor) ** power for power, factor in factors))
            case Power(base, exponent):
                return self.expression(base) ** self.expression(exponent)
            case Call(function, arguments):
                parts = [self.expression(argument) for argument in arguments]
                if function == "hypot":
                    return sympy.sqrt(parts[0] ** 2 + parts[1] ** 2)
                name = {"bearing": "atan2", "abs": "Abs", "wrap": "Id"}.get(function, function)
                return getattr(sympy, name)(*parts)
        return sympy.pi

    def tree(self, expression: Any) -> Node | None:
        try:
            return self._tree(expression)
        except NotImplementedError:
            return None

    def _tree(self, e: Any) -> Node:
        if e.is_Symbol:
            return self.literals.get(e.name) or Name(e.name)
        if e.is_Add:
            terms = [(-1, -t) if t.could_extract_minus_sign() else (1, t) for t in e.as_ordered_terms()]
            # Positive terms go first: b − a, not −a + b.
            terms.sort(key=lambda term: -term[0])
            return Sum(tuple((sign, self._tree(term)) for sign, term in terms))
        if (e.is_Mul or e.is_Number) and e.as_coeff_Mul()[0].is_negative:
            above, below = sympy.fraction(-e)
            if above.is_Add and below != 1 and any(term.could_extract_minus_sign() for term in above.args):
                # (b − a)/c, not −(a − b)/c.
                return Product(((1, self._tree(-above)), (-1, self._tree(below))))
            return Sum(((-1, self._tree(-e)),))
        if e.is_Integer:
            return Number(float(e), str(e))
        above, below = sympy.fraction(e)
        if below != 1:
            return Product(((1, self._tree(above)), (-1, self._tree(below))))
        if e.is_Mul:
            # As the chain rule is written: the inner derivative goes last.
            factors = sorted(e.as_ordered_factors(), key=lambda factor: factor.is_Symbol and "/" in factor.name)
            return Product(tuple((1, self._tree(factor)) for factor in factors))
        if e.is_Pow:
            base = self._tree(e.base)
            return Call("sqrt", (base,)) if e.exp == sympy.S.Half else Power(base, self._tree(e.exp))
        if e is sympy.pi:
            return Pi()
        name = type(e).__name__.lower()
        if name == "sign":
            return Product(((1, self._tree(e.args[0])), (-1, Call("abs", (self._tree(e.args[0]),)))))
        if name in ("sin", "cos", "tan", "cot", "asin", "acos", "atan", "atan2", "exp", "log", "abs"):
            return Call(name, tuple(map(self._tree, e.args)))
        raise NotImplementedError(name)

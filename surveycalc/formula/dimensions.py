"""Infer the dimension of each result, and refuse formulas that mix dimensions.

Radians behave as ratios do: a length times an angle is a length, and a ratio of lengths may be
added to an angle. A bare number may not, because it is nearly always a forgotten degree sign.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from surveycalc.formula.evaluation import value_of
from surveycalc.formula.functions import FUNCTIONS
from surveycalc.formula.parser import MOST_EQUATIONS
from surveycalc.formula.tree import Call, Equation, Fault, Name, Node, Number, Power, Product, Sum, names_in
from surveycalc.i18n import _
from surveycalc.units.dimensions import ANGLE, LENGTH, NUMBER, Dimension, describe


class _Kind(NamedTuple):
    dimension: Dimension
    bare: bool = False
    """Made of unitless numbers alone."""
    pi: float = 0
    """The power of π in it. An angle divided by π has been converted to a plain number."""


_RATIO = _Kind(NUMBER)
_POWER_DECIMALS = 9
"""Fractional powers that cancel must give exactly zero."""
_NEARLY_WHOLE = 1e-6
"""Wide enough for a power that was rounded to `_POWER_DECIMALS` and then raised again."""
_Scope = dict[str, _Kind | None]


def _scope_of(inputs: Mapping[str, Dimension | None]) -> _Scope:
    return {name: None if d is None else _Kind(d, bare=d == NUMBER) for name, d in inputs.items()}


def infer(
    equations: Iterable[Equation], inputs: Mapping[str, Dimension | None], constants: Mapping[str, float]
) -> dict[str, Dimension | None]:
    """The dimension of every name. None stands for a plain float, whose dimension nobody stated."""
    scope = _scope_of(inputs)
    for equation in equations:
        try:
            kinds = tuple([scope[name] for name in equation.operands])
            values = tuple([constants.get(name) for name in equation.operands])
            scope[equation.name] = _kind_of(equation, kinds, values)
        except Fault as fault:
            raise equation.error(fault) from None
    return {name: kind.dimension if kind else None for name, kind in scope.items()}


@lru_cache(maxsize=2 * MOST_EQUATIONS)
def _kind_of(equation: Equation, kinds: tuple[_Kind | None, ...], values: tuple[float | None, ...]) -> _Kind | None:
    """From the kind of each operand, and its value if it is a constant. An edit leaves most of these as they were."""
    constants = {name: value for name, value in zip(equation.operands, values, strict=True) if value is not None}
    return _Inference(dict(zip(equation.operands, kinds, strict=True)), constants).kind(equation.expression)


def missing_dimensions(
    conditions: Sequence[Equation], inputs: Mapping[str, Dimension | None], constants: Mapping[str, float]
) -> dict[str, Dimension]:
    """Of the inputs whose dimension is None, those that the conditions settle. Contradictions are left to `infer`."""
    scope = _scope_of(inputs)
    found: dict[str, Dimension] = {}
    is_growing = True
    while is_growing and None in scope.values():
        count = len(found)
        for condition in conditions:
            with suppress(Fault):
                for name, dimension in _Inference(scope, constants).demands(condition.expression, None):
                    scope[name] = _Kind(found.setdefault(name, dimension))
        is_growing = len(found) > count
    return found


class _Inference(NamedTuple):
    scope: _Scope
    constants: Mapping[str, float]

    def kind(self, node: Node) -> _Kind | None:
        match node:
            case Name(name):
                return self.scope[name]
            case Number(_, _, dimension):
                return _Kind(dimension, bare=dimension == NUMBER)
            case Sum(terms):
                return _common([(term, self.kind(term)) for _sign, term in terms])
            case Product(factors):
                return _product([(power, self.kind(factor)) for power, factor in factors])
            case Power(base, exponent):
                return self.raised(node, self.kind(base), self.kind(exponent))
            case Call(_, arguments):
                return _called(node, [(argument, self.kind(argument)) for argument in arguments])
        return _Kind(NUMBER, pi=1)

    def demands(self, node: Node, wanted: Dimension | None) -> Iterator[tuple[str, Dimension]]:
        """The dimensions that names without one must have, for `node` to be sound and of the `wanted` one."""
        match node:
            case Name(name) if wanted and self.scope[name] is None:
                yield name, wanted
            case Sum(terms):
                yield from self._demands_alike([term for _sign, term in terms], wanted)
            case Product(factors):
                kinds = [(power, self.kind(factor)) for power, factor in factors]
                known = [(power, kind) for power, kind in kinds if kind]
                rest = _product(list(known)) if len(known) == len(factors) - 1 else None
                for power, factor in factors:
                    share = _to_the(wanted.per(rest.dimension), power) if wanted and rest else None
                    # A length over an angle is a length, as a radius is.
                    yield from self.demands(factor, Dimension(share.length) if share and share.length > 0 else share)
            case Power(base, exponent) if all(name in self.constants for name in names_in(exponent)):
                degree = float(value_of(exponent, self.constants))
                yield from self.demands(base, _to_the(wanted, 1 / degree) if wanted and degree else None)
            case Call(function, arguments):
                of_root = _to_the(wanted, 2) if wanted else None
                needs = {"same": wanted, "root": of_root, "direction": None, "trigonometric": ANGLE, "angle": ANGLE}
                yield from self._demands_alike(arguments, needs.get(FUNCTIONS[function].signature, NUMBER))

    def _demands_alike(self, parts: Sequence[Node], wanted: Dimension | None) -> Iterator[tuple[str, Dimension]]:
        kinds = (self.kind(part) for part in parts if not _is_zero(part))
        shared = next((kind.dimension for kind in kinds if kind), wanted)
        for part in parts:
            yield from self.demands(part, shared)

    def raised(self, node: Power, base: _Kind | None, exponent: _Kind | None) -> _Kind | None:
        if exponent and exponent.dimension.length:
            message = _("an exponent cannot be {found}.").format(found=describe(exponent.dimension))
            raise Fault(message, node.exponent.at)
        if all(name in self.constants for name in names_in(node.exponent)):
            return _product([(float(value_of(node.exponent, self.constants)), base)])
        if base and base.dimension.length:
            raise Fault(_("a quantity with a unit needs a constant exponent."), node.exponent.at)
        return _Kind(NUMBER, base.bare) if base else None


def _product(factors: list[tuple[float, _Kind | None]]) -> _Kind | None:
    known = [(power, kind) for power, kind in factors if kind]
    if len(known) < len(factors):
        return None
    length = round(sum(power * kind.dimension.length for power, kind in known), _POWER_DECIMALS)
    angle = round(sum(power * kind.dimension.angle for power, kind in known), _POWER_DECIMALS)
    pi = sum(power * kind.pi for power, kind in known)
    if length or angle + pi == 0:
        return _Kind(Dimension(_whole(length)), all(kind.bare for _power, kind in known))
    return _Kind(Dimension(0, _whole(angle)), pi=pi)


def _to_the(dimension: Dimension, power: float) -> Dimension:
    return Dimension(_whole(dimension.length * power), _whole(dimension.angle * power))


def _is_zero(node: Node) -> bool:
    return isinstance(node, Number) and node.text == "0"


def _whole(power: float) -> float:
    """Undo the rounding in (a^(1/3))^3."""
    return round(power, 0) if abs(power - round(power, 0)) < _NEARLY_WHOLE else power


def _common(parts: list[tuple[Node, _Kind | None]]) -> _Kind | None:
    """The kind of things that are added or compared. A literal zero fits anything."""
    stated = [(node, kind) for node, kind in parts if not _is_zero(node)]
    known = [(node, kind) for node, kind in stated or parts if kind]
    if not known:
        return None
    lead = next((kind for _node, kind in known if kind.dimension.length or kind.dimension == ANGLE), None)
    if lead is None:
        if len(known) < len(stated):
            return None
        kinds = {kind for _node, kind in known}
        return kinds.pop() if len(kinds) == 1 else _RATIO
    for node, kind in known:
        if kind.bare and lead.dimension in (ANGLE, LENGTH):
            digits, unit = ("180", "°") if lead.dimension == ANGLE else ("2", " m")
            if isinstance(node, Number):
                digits = node.text
            message = _("{first} and a bare number do not go together. Give it a unit, as in {example}.")
            raise Fault(message.format(first=describe(lead.dimension), example=digits + unit), node.at)
        if kind.dimension.length != lead.dimension.length:
            message = _("{first} and {second} do not go together.")
            raise Fault(message.format(first=describe(lead.dimension), second=describe(kind.dimension)), node.at)
    return _Kind(lead.dimension)


def _called(node: Call, arguments: list[tuple[Node, _Kind | None]]) -> _Kind | None:
    signature = FUNCTIONS[node.function].signature
    kind = _common(arguments)
    if signature == "same":
        return kind
    if signature == "root":
        return _product([(0.5, kind)])
    if signature == "direction":
        return _Kind(ANGLE)
    if kind and kind.dimension.length:
        if signature in ("trigonometric", "angle"):
            message = _("{function} needs an angle, not {found}.")
        else:
            message = _("{function} needs a number without a unit, not {found}.")
        raise Fault(message.format(function=node.function, found=describe(kind.dimension)), node.at)
    return _Kind(ANGLE) if signature in ("inverse", "angle") else _RATIO

"""Find the names that formulas use as angles, so that a bare number typed for one can take the angle unit."""

from collections.abc import Iterable, Sequence

from surveycalc.formula.functions import FUNCTIONS
from surveycalc.formula.tree import Call, Equation, Name, Node, Number, Product, Sum, walk
from surveycalc.units.dimensions import ANGLE, NUMBER

_LARGEST_MULTIPLE = 16
"""Half or twice an angle is an angle. A factor beyond this, as in alpha/57.3, converts a plain number to radians."""


def angle_names(equations: Sequence[Equation], stated: Iterable[str] = ()) -> set[str]:
    """The inputs and results that are angles. `stated` are the inputs whose unit says so."""
    groups: list[list[Node]] = []
    found = set(stated)
    for equation in equations:
        groups.append([Name(equation.name), *_terms(equation.expression)])
        for node in walk(equation.expression):
            if isinstance(node, Sum):
                groups.append(_terms(node))
            elif isinstance(node, Call) and FUNCTIONS[node.function].signature in ("trigonometric", "angle"):
                found.update(_names(_terms(node.arguments[0])))

    # Things that are added up are all angles as soon as one of them is.
    groups_of: dict[str, list[list[str]]] = {}
    for group in groups:
        names = _names(group)
        if any(map(_is_angle, group)):
            found.update(names)
        for name in names:
            groups_of.setdefault(name, []).append(names)
    waiting = list(found)
    while waiting:
        added = {other for names in groups_of.pop(waiting.pop(), []) for other in names} - found
        found |= added
        waiting += added
    return found


def _terms(node: Node) -> list[Node]:
    """The parts that have the same dimension as the whole."""
    match node:
        case Sum(terms):
            return [part for _sign, term in terms for part in _terms(term)]
        case Call(function, arguments) if FUNCTIONS[function].signature == "same":
            return [part for argument in arguments for part in _terms(argument)]
        case Product() if multiplied := _multiplied(node):
            return _terms(multiplied)
    return [node]


def _multiplied(product: Product) -> Node | None:
    """What the product is a small multiple or fraction of, if it is one."""
    multiple, others = 1.0, []
    for power, factor in product.factors:
        if isinstance(factor, Number) and factor.dimension == NUMBER and factor.value:
            multiple = multiple * factor.value if power > 0 else multiple / factor.value
        else:
            others.append((power, factor))
    if len(others) != 1 or not 1 / _LARGEST_MULTIPLE <= multiple <= _LARGEST_MULTIPLE:
        return None
    power, factor = others[0]
    return factor if power > 0 else None


def _names(nodes: list[Node]) -> list[str]:
    return [node.name for node in nodes if isinstance(node, Name)]


def _is_angle(node: Node) -> bool:
    match node:
        case Number(_, _, dimension):
            return dimension == ANGLE
        case Call(function, _):
            return FUNCTIONS[function].signature in ("inverse", "direction", "angle")
        case Product(factors):
            # As in (n - 2)*180°. Divided by anything, as in 180°/pi, it may be a conversion.
            multiplies = all(power > 0 for power, _factor in factors)
            return multiplies and any(isinstance(factor, Number) and _is_angle(factor) for _power, factor in factors)
    return False

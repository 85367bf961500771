"""Set a formula's tree as mathematics, with its names or with numbers in their place."""

from collections.abc import Callable, Mapping

from surveycalc.formula import notation as n
from surveycalc.formula.notation import Math
from surveycalc.formula.tree import Call, Name, Node, Number, Pi, Power, Product, Sum
from surveycalc.i18n import decimal_mark

_FUNCTION_NAMES = {"asin": "arcsin", "acos": "arccos", "atan": "arctan", "log": "ln"}
_LONGEST_NUMERATOR = 100
"""Characters, about a line. A longer sum stands beside its fraction, where it can break."""


def derivative_name(result: str, by: str) -> str:
    """A name that stands for ∂result/∂by. No formula can spell it."""
    return f"{result}/{by}"


def name_of(name: str, symbols: Mapping[str, Math] | None = None) -> Math:
    """`symbols` holds the names that are set in a way of their own."""
    result, slash, by = name.partition("/")
    if slash:
        return n.DERIVATIVE.fill(name_of(result, symbols), name_of(by, symbols))
    return symbols[name] if symbols and name in symbols else n.symbol(name)


def typeset(
    node: Node, value_of: Callable[[str], str] | None = None, symbols: Mapping[str, Math] | None = None
) -> Math:
    """`value_of` gives the printed value that takes a name's place."""
    return _Printer(value_of, symbols).whole(node)


class _Printer:
    def __init__(self, value_of: Callable[[str], str] | None, symbols: Mapping[str, Math] | None) -> None:
        self.value_of, self.symbols = value_of, symbols

    def printed(self, node: Node) -> str | None:
        """The digits that a node shows, if it shows any."""
        if isinstance(node, Number):
            return node.text.replace(".", decimal_mark()).replace("''", "″").replace("'", "′").replace('"', "″")
        return self.value_of(node.name) if isinstance(node, Name) and self.value_of else None

    def whole(self, node: Node) -> Math:
        if (digits := self.printed(node)) is not None:
            return n.number(digits)
        match node:
            case Name(name):
                return name_of(name, self.symbols)
            case Sum(terms):
                (sign, first), *rest = terms
                parts = [n.EMPTY if sign > 0 else n.NEGATIVE, self.operand(first)]
                for sign, term in rest:
                    parts += [n.PLUS if sign > 0 else n.MINUS, self.operand(term)]
                return n.join(parts, n.EMPTY)
            case Product(factors):
                above = [factor for power, factor in factors if power == 1]
                below = [factor for power, factor in factors if power == -1]
                return self.fraction(above, below) if below else self.product(above)
            case Power(base, exponent):
                return n.POWER.fill(self.base(base), self.whole(exponent))
            case Call(function, arguments):
                return self.call(function, arguments)
        return n.PI

    def fraction(self, above: list[Node], below: list[Node]) -> Math:
        numerator, denominator = self.product(above), self.product(below)
        if len(above) == 1 and isinstance(above[0], Sum) and len(numerator.plain) > _LONGEST_NUMERATOR:
            return n.FRACTION.fill(n.number("1"), denominator) + n.TIMES + n.BRACKETS.fill(numerator)
        return n.FRACTION.fill(numerator, denominator)

    def operand(self, node: Node) -> Math:
        """Bracketed if it is a sum, or a negative number that has taken a name's place."""
        wrapped = isinstance(node, Call) and node.function == "wrap"
        if isinstance(node, Sum) or wrapped or (self.printed(node) or "").startswith("-"):
            return n.BRACKETS.fill(self.whole(node))
        return self.whole(node)

    def base(self, node: Node) -> Math:
        digits = self.printed(node)
        if digits is not None:
            plain = digits.replace(decimal_mark(), "").replace(" ", "").isdigit()
        else:
            plain = isinstance(node, Pi) or (isinstance(node, Name) and "/" not in node.name)
        return self.whole(node) if plain else n.BRACKETS.fill(self.whole(node))

    def product(self, factors: list[Node]) -> Math:
        if len(factors) == 1:
            return self.whole(factors[0])
        parts = [self.operand(factors[0])]
        for factor in factors[1:]:
            lead = factor
            while isinstance(lead, Power | Product):
                lead = lead.base if isinstance(lead, Power) else lead.factors[0][1]
            parts += [n.TIMES if self.value_of or isinstance(lead, Number) else n.THIN, self.operand(factor)]
        return n.join(parts, n.EMPTY)

    def call(self, function: str, arguments: tuple[Node, ...]) -> Math:
        if function == "hypot":
            return n.ROOT.fill(n.join([n.SQUARED.fill(self.base(argument)) for argument in arguments], n.PLUS))
        inside = n.join([self.whole(a) for a in arguments], n.SEMICOLON if decimal_mark() == "," else n.COMMA)
        if function == "sqrt":
            return n.ROOT.fill(inside)
        if function == "abs":
            return n.ABSOLUTE.fill(inside)
        if function == "wrap":
            return self.operand(arguments[0]) + Math("mod 2 π", r"\bmod 2\pi", " mod 2π")
        return n.function(_FUNCTION_NAMES.get(function, function)) + n.BRACKETS.fill(inside)

"""Turn text into equations. The text is never run as code."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from surveycalc.formula.functions import ALIASES, FUNCTIONS
from surveycalc.formula.tree import Call, Equation, Fault, Name, Node, Number, Pi, Power, Product, Sum, walk
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, quoted
from surveycalc.units.dimensions import UNITS
from surveycalc.units.reading import LOOKALIKES, read

LONGEST = 10_000
DEEPEST = 100
MOST_EQUATIONS = 5_000
MOST_CONDITIONS = 500

_OPERATORS = str.maketrans("·×⋅÷", "***/")
_DIGITS = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
_LETTER = r"[^\W\d_²³]"
_NAME = rf"{_LETTER}[^\W²³]*'*"
# In a formula, 2g and 2c are far more often a forgotten * than an angle.
_UNIT = "|".join(
    re.escape(unit) for unit in sorted(UNITS, key=len, reverse=True) if unit[0].isalpha() and unit not in "gc"
)
_SECONDS = rf"{_DIGITS} ?(?:\"|'')"
_MINUTES = rf"{_DIGITS} ?'(?!')(?: ?{_SECONDS})?"
_TOKEN = re.compile(
    rf"(?P<number>{_DIGITS} ?°(?: ?(?:{_MINUTES}|{_SECONDS}))?|{_MINUTES}|{_SECONDS}"
    rf"|{_DIGITS}(?:[eE][-+]?[0-9]+)?(?: *(?:(?:{_UNIT})(?![\w.])|°))?)"
    rf"|(?P<name>{_NAME})|(?P<operator>\*\*|[-+*/^(),=²³])|(?P<space>\s+)|(?P<other>.)"
)


class _Token(NamedTuple):
    kind: str
    text: str
    at: int


def is_name(text: str) -> bool:
    return bool(re.fullmatch(_NAME, text)) and text not in ("pi", "π")


def parse(lines: Iterable[str]) -> list[Equation]:
    """Parse one `name = expression` from each line. Empty lines and # comments are skipped."""
    equations: list[Equation] = []
    defined: set[str] = set()
    used: dict[str, tuple[Equation, int]] = {}
    for number, line in enumerate(lines, 1):
        if not (text := _bare(line)):
            continue
        try:
            if len(equations) == MOST_EQUATIONS:
                raise Fault(_("There are more than {count} formulas.").format(count=MOST_EQUATIONS), 0)
            name, expression, names = _parse_line(text)
        except Fault as fault:
            raise InputError(Problem(str(fault), line=number, column=fault.at + 1)) from None
        equation = Equation(name, expression, text.strip(), number)
        for other in names:
            used.setdefault(other.name, (equation, other.at))
        if name in defined:
            raise equation.error(Fault(_("it is defined twice."), 0))
        if name in used:
            user, at = used[name]
            raise user.error(Fault(_("{name} is used before it is computed.").format(name=name), at))
        defined.add(name)
        equations.append(equation)
    return equations


@lru_cache(maxsize=2 * MOST_EQUATIONS)
def parse_equation(text: str) -> Equation:
    """A task writes the same equations after every edit, and gets the same objects."""
    [equation] = parse([text])
    return equation


def parse_conditions(lines: Iterable[str]) -> list[Equation]:
    """Parse `left = right` from each line, as left − right. They are named (1), (2), …, as no variable can be."""
    conditions: list[Equation] = []
    for number, line in enumerate(lines, 1):
        if text := _bare(line):
            try:
                if len(conditions) == MOST_CONDITIONS:
                    raise Fault(_("There are more than {count} formulas.").format(count=MOST_CONDITIONS), 0)
                conditions.append(Equation(f"({len(conditions) + 1})", _parse_condition(text), text.strip(), number))
            except Fault as fault:
                raise InputError(Problem(str(fault), line=number, column=fault.at + 1)) from None
    return conditions


def sides(condition: Equation) -> tuple[Node, Node]:
    assert isinstance(condition.expression, Sum)
    (_plus, left), (_minus, right) = condition.expression.terms
    return left, right


def _bare(line: str) -> str:
    return line.partition("#")[0].rstrip().removesuffix(";")


@lru_cache(maxsize=2 * MOST_CONDITIONS)
def _parse_condition(text: str) -> Node:
    return _Parser(text).condition()


def input_names(equations: Iterable[Equation]) -> list[str]:
    """The names that no equation defines, in the order of their first use."""
    equations = list(equations)
    defined = {equation.name for equation in equations}
    nodes = (node for equation in equations for node in walk(equation.expression))
    return list(dict.fromkeys(n.name for n in nodes if isinstance(n, Name) and n.name not in defined))


@lru_cache(maxsize=2 * MOST_EQUATIONS)
def _parse_line(text: str) -> tuple[str, Node, tuple[Name, ...]]:
    name, expression = _Parser(text).equation()
    return name, expression, tuple(node for node in walk(expression) if isinstance(node, Name))


class _Parser:
    def __init__(self, text: str) -> None:
        if len(text) > LONGEST:
            raise Fault(_("The formula is longer than {count} characters.").format(count=LONGEST), LONGEST)
        found = _TOKEN.finditer(text.translate(LOOKALIKES).translate(_OPERATORS))
        self.tokens = [_Token(m.lastgroup or "", m[0], m.start()) for m in found if m.lastgroup != "space"]
        self.tokens.append(_Token("end", "", len(text)))
        self.next = 0

    @property
    def token(self) -> _Token:
        return self.tokens[self.next]

    def take(self, *texts: str) -> _Token | None:
        if self.token.text not in texts:
            return None
        self.next += 1
        return self.tokens[self.next - 1]

    def equation(self) -> tuple[str, Node]:
        first = self.token
        if first.kind != "name" or self.tokens[1].text != "=":
            at = self.tokens[1].at if first.kind == "name" else first.at
            raise Fault(_("A formula starts with a name and =, as in D = a + b."), at)
        if not is_name(first.text):
            raise Fault(_("pi is a constant. Give the result another name."), first.at)
        self.next = 2
        expression = self.sum(0)
        if self.token.kind != "end":
            raise self.unexpected()
        return first.text, expression

    def condition(self) -> Node:
        left = self.sum(0)
        if self.token.kind == "end":
            raise Fault(_("An equation needs an =, as in a + b = c."), self.token.at)
        if not self.take("="):
            raise self.unexpected()
        right = self.sum(0)
        if self.token.kind != "end":
            raise self.unexpected()
        return Sum(((1, left), (-1, right)))

    def sum(self, depth: int) -> Node:
        at = self.token.at
        sign, first = self.signs(), self.product(depth)
        terms = [(sign, first)]
        while self.token.text in ("+", "-"):
            terms.append((self.signs(), self.product(depth)))
        return first if len(terms) == 1 and sign == 1 else Sum(tuple(terms), at=at)

    def signs(self) -> int:
        sign = 1
        while token := self.take("+", "-"):
            if token.text == "-":
                sign = -sign
        return sign

    def product(self, depth: int) -> Node:
        at = self.token.at
        first = self.power(depth)
        factors = [(1, first)]
        while token := self.take("*", "/"):
            factors.append((1 if token.text == "*" else -1, self.power(depth)))
        return first if len(factors) == 1 else Product(tuple(factors), at=at)

    def power(self, depth: int) -> Node:
        at = self.token.at
        if depth > DEEPEST:
            raise Fault(_("The formula nests deeper than {count} levels.").format(count=DEEPEST), at)
        sign = self.signs()
        node = self.atom(depth)
        if token := self.take("²", "³"):
            power = 2 if token.text == "²" else 3
            node = Power(node, Number(power, str(power), at=token.at), at=token.at)
        elif token := self.take("^", "**"):
            node = Power(node, self.power(depth + 1), at=token.at)
        return node if sign == 1 else Sum(((-1, node),), at=at)

    def atom(self, depth: int) -> Node:
        token = self.token
        if token.kind == "number":
            self.next += 1
            try:
                quantity = read(token.text)
            except InputError as error:
                raise Fault(str(error), token.at) from None
            return Number(quantity.value, token.text, quantity.dimension, at=token.at)
        if token.kind == "name":
            self.next += 1
            if self.token.text != "(":
                return Name(token.text, at=token.at) if is_name(token.text) else Pi(at=token.at)
            function = _function(token)
            opening = self.token
            self.next += 1
            arguments = [self.sum(depth + 1)]
            while self.take(","):
                arguments.append(self.sum(depth + 1))
            self.close(opening)
            if len(arguments) != FUNCTIONS[function].arity:
                message = _("The number of arguments of {function} must be {needed}, not {given}.")
                needed = FUNCTIONS[function].arity
                raise Fault(message.format(function=function, needed=needed, given=len(arguments)), token.at)
            return Call(function, tuple(arguments), at=token.at)
        if self.take("("):
            node = self.sum(depth + 1)
            self.close(token)
            return node
        if token.kind == "other":
            raise self.unexpected()
        raise Fault(_("A number, a name or a bracket is missing here."), token.at)

    def close(self, opening: _Token) -> None:
        if self.token.kind == "end":
            raise Fault(_("This bracket is never closed."), opening.at)
        if not self.take(")"):
            raise self.unexpected()

    def unexpected(self) -> Fault:
        token = self.token
        if token.text == ")":
            return Fault(_("This bracket was never opened."), token.at)
        if token.text == ",":
            return Fault(_("In a formula, write decimals with a point, as in 1.5."), token.at)
        if token.kind in ("name", "number") or token.text == "(":
            return Fault(_("An operator, such as *, is missing here."), token.at)
        return Fault(_("{text} has no meaning here.").format(text=quoted(token.text)), token.at)


def _function(token: _Token) -> str:
    name = ALIASES.get(token.text.lower(), token.text.lower())
    if name not in FUNCTIONS:
        message = _("{name} is not a function. To multiply, write *. The functions are: {functions}.")
        raise Fault(message.format(name=quoted(token.text), functions=", ".join(FUNCTIONS)), token.at)
    return name

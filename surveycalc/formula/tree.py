"""The few nodes that a formula may consist of. `at` is a node's offset in its line.

Sums and products hold all their terms side by side, so only brackets make a tree deep.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from surveycalc.problems import InputError, Problem
from surveycalc.units.dimensions import NUMBER, Dimension


@dataclass(frozen=True, slots=True)
class Node:
    at: int = field(default=0, compare=False, kw_only=True)


@dataclass(frozen=True, slots=True)
class Number(Node):
    value: float
    text: str
    dimension: Dimension = NUMBER


@dataclass(frozen=True, slots=True)
class Pi(Node):
    pass


@dataclass(frozen=True, slots=True)
class Name(Node):
    name: str


@dataclass(frozen=True, slots=True)
class Sum(Node):
    terms: tuple[tuple[int, Node], ...]
    """Each term with its sign, 1 or -1."""


@dataclass(frozen=True, slots=True)
class Product(Node):
    factors: tuple[tuple[int, Node], ...]
    """Each factor with its power: 1 multiplies and -1 divides."""


@dataclass(frozen=True, slots=True)
class Power(Node):
    base: Node
    exponent: Node


@dataclass(frozen=True, slots=True)
class Call(Node):
    function: str
    arguments: tuple[Node, ...]


@dataclass(frozen=True)
class Equation:
    name: str
    expression: Node
    text: str = field(compare=False)
    line: int = field(compare=False)

    def __hash__(self) -> int:
        """It need not walk the expression, since few equations share a name."""
        return hash(self.name)

    @cached_property
    def operands(self) -> tuple[str, ...]:
        """The names that it uses."""
        return tuple(names_in(self.expression))

    @cached_property
    def functions(self) -> frozenset[str]:
        """Those that it calls."""
        return frozenset(part.function for part in walk(self.expression) if isinstance(part, Call))

    @cached_property
    def shape(self) -> Node:
        """Its expression, with the number of each operand in place of its name."""
        return renamed(self.expression, {name: str(number) for number, name in enumerate(self.operands)})

    def error(self, fault: "Fault") -> InputError:
        return InputError(Problem(f"{self.name}: {fault}", line=self.line, column=fault.at + 1))


class Equations(tuple[Equation, ...]):
    """A key of a cache. Hashing each of its equations would take longer than finding that they are the same ones."""

    def __hash__(self) -> int:
        return hash((len(self), self[-1:]))


class Fault(Exception):
    """Something wrong at one character of a formula."""

    def __init__(self, message: str, at: int) -> None:
        super().__init__(message)
        self.at = at


def walk(node: Node) -> Iterator[Node]:
    """Every node, in reading order."""
    stack = [node]
    while stack:
        node = stack.pop()
        yield node
        match node:
            case Sum(parts) | Product(parts):
                stack.extend(part for _sign, part in reversed(parts))
            case Power(base, exponent):
                stack += [exponent, base]
            case Call(_, arguments):
                stack.extend(reversed(arguments))


def names_in(node: Node) -> list[str]:
    return list(dict.fromkeys(part.name for part in walk(node) if isinstance(part, Name)))


def renamed(node: Node, names: Mapping[str, str]) -> Node:
    match node:
        case Name(name):
            return Name(names.get(name, name), at=node.at)
        case Sum(parts) | Product(parts):
            return type(node)(tuple((sign, renamed(part, names)) for sign, part in parts), at=node.at)
        case Power(base, exponent):
            return replace(node, base=renamed(base, names), exponent=renamed(exponent, names))
        case Call(_, arguments):
            return replace(node, arguments=tuple(renamed(argument, names) for argument in arguments))
    return node

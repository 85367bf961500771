"""Read a formula of the working back from its plain text, so that it can be evaluated with other values."""

import math
import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from surveycalc.arrays import Floats
from surveycalc.problems import InputError
from surveycalc.units.dimensions import NUMBER
from surveycalc.units.reading import PACKED, read

Cells = NDArray[np.intp]
"""Places in the list of all values: one for a number, and a table of them for a matrix."""
Term = Callable[[Floats], Any]
"""Gives a number or a matrix from the list of all values."""

_DIGITS = r"[0-9]+(?:\s[0-9]{3}(?![0-9]))*(?:[.,][0-9]+)?"
_UNIT = r"(?:mgon|gon|rad|[mck]?m)(?![^\W²³])[⁻¹²³⁴]*"
_LITERAL = re.compile(
    rf"(?P<digits>[0-9]+°[0-9]+′(?:{_DIGITS}″)?|{_DIGITS})(?:·10\^\((?P<exponent>−?[0-9]+)\))?"
    rf"(?P<unit>\s?[°″′]|\s{re.escape(PACKED)}|\s{_UNIT}(?:[·/]{_UNIT})*)?"
)
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "√": np.sqrt, "sin": np.sin, "cos": np.cos, "tan": np.tan, "exp": np.exp, "ln": np.log,
    "arcsin": np.arcsin, "arccos": np.arccos, "arctan": np.arctan, "max": np.max,
}  # fmt: skip
_ENDS = ("+", "−", ")", "|")


class Unreadable(ValueError):
    pass


def _inverse(value: Any) -> Any:
    return np.linalg.inv(value) if np.ndim(value) else 1 / value


def _product(left: Any, right: Any) -> Any:
    return left @ right if np.size(left) > 1 and np.size(right) > 1 else left * right


_SUFFIXES: dict[str, Callable[[Any], Any]] = {"ᵀ": np.transpose, "⁻¹": _inverse, "²": np.square}


def _applied(function: Callable[..., Any], *terms: Term) -> Term:
    return lambda values: function(*(term(values) for term in terms))


def _literal_value(digits: str, exponent: str | None, unit: str | None) -> float:
    number = f"{digits}e{exponent.replace('−', '-')}" if exponent else digits
    try:
        return read(number + (unit or "")).value
    except InputError:
        # Such a unit as m·rad⁻¹ cannot be typed, and is in metres and radians already.
        return read(number, NUMBER).value


class PrintedFormula:
    """`names` gives the cells of each name. `find` gives the cell that a printed number was taken from, if any.

    It is called with the number's value and the worth of its last digit, and gives the cell and that cell's sign.
    """

    def __init__(
        self, text: str, names: Mapping[str, Cells], find: Callable[[float, float], tuple[int, float] | None]
    ) -> None:
        self._rest, self._names, self._find = text, names, find
        self._longest_first = sorted((name for name in [*names, *_FUNCTIONS] if name and name in text), key=len)[::-1]
        self.sources: set[int] = set()
        """The cells that it reads."""
        self.evaluate = self._sum()
        if self._rest.strip():
            raise Unreadable(text)

    def _take(self, mark: str) -> bool:
        self._rest = self._rest.lstrip()
        found = self._rest.startswith(mark)
        self._rest = self._rest.removeprefix(mark)
        return found

    def _sum(self) -> Term:
        total = self._term()
        while True:
            if self._take("+"):
                total = _applied(np.add, total, self._term())
            elif self._take("−"):
                total = _applied(np.subtract, total, self._term())
            else:
                return total

    def _term(self) -> Term:
        total = self._factor()
        while self._rest.strip() and not self._rest.lstrip().startswith(_ENDS):
            if self._take("/"):
                total = _applied(np.divide, total, self._factor())
            else:
                self._take("·")
                total = _applied(_product, total, self._factor())
        return total

    def _factor(self) -> Term:
        if self._take("−"):
            return _applied(np.negative, self._factor())
        term = self._atom()
        while True:
            if self._take("^"):
                term = _applied(np.power, term, self._atom())
            elif suffix := next((suffix for suffix in _SUFFIXES if self._take(suffix)), None):
                term = _applied(_SUFFIXES[suffix], term)
            else:
                return term

    def _enclosed(self, closing: str) -> Term:
        inside = self._sum()
        if not self._take(closing):
            raise Unreadable(self._rest)
        return inside

    def _atom(self) -> Term:
        if self._take("("):
            inside = self._enclosed(")")
            # A fraction is one operand: arctan(a)/(b) is the arctangent of a/b.
            return _applied(np.divide, inside, self._enclosed(")")) if self._take("/(") else inside
        if name := next((name for name in self._longest_first if self._take(name)), None):
            return self._named(self._names[name]) if name in self._names else _applied(_FUNCTIONS[name], self._atom())
        if self._take("|"):
            return _applied(np.abs, self._enclosed("|"))
        if self._take("π"):
            return lambda _values: math.pi
        if self._take("½"):
            return lambda _values: 0.5
        if literal := _LITERAL.match(self._rest):
            self._rest = self._rest[literal.end() :]
            return self._literal(*literal.group("digits", "exponent", "unit"))
        raise Unreadable(self._rest)

    def _named(self, cells: Cells) -> Term:
        self.sources.update(cells.ravel().tolist())
        return lambda values: values[cells]

    def _literal(self, digits: str, exponent: str | None, unit: str | None) -> Term:
        digits = "".join(digits.split())
        try:
            value = _literal_value(digits, exponent, unit)
            last_digit = _literal_value(re.sub("[0-9](?=.*[0-9])", "0", re.sub("[0-9]", "1", digits)), exponent, unit)
        except InputError:
            raise Unreadable(digits) from None
        found = None if digits.isdigit() and not exponent else self._find(value, last_digit)
        if found is None:
            return lambda _values: np.float64(value)
        cell, sign = found
        self.sources.add(cell)
        return lambda values: sign * values[cell]

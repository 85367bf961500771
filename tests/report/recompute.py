"""Redo printed arithmetic as a student with a pocket calculator would: from the text alone.

Nothing of the product is imported. Values come back in metres and radians.
"""

import math
import re

import numpy as np

SECOND = math.pi / 648000
UNITS = {"km": 1e3, "mm": 1e-3, "cm": 1e-2, "m": 1.0, "rad": 1.0, "mgon": math.pi / 200e3, "gon": math.pi / 200}
UNITS |= {"°": math.pi / 180, "′": 60 * SECOND, "″": SECOND, "%": 0.01}
FUNCTIONS = {"sin": math.sin, "cos": math.cos, "tan": math.tan, "cot": lambda angle: 1 / math.tan(angle)}
FUNCTIONS |= {"arcsin": math.asin, "arccos": math.acos, "arctan": math.atan, "ln": math.log, "exp": math.exp}
FUNCTIONS |= {"√": math.sqrt}

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_UNIT = re.compile(rf"(/?)({'|'.join(UNITS)})(?![a-z])(⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]*)")
_SEXAGESIMAL = re.compile(r"(\d+)° ?(\d+)′(?: ?(\d+(?:\.(\d+))?)″)?")
_DECIMAL = re.compile(
    r"(?P<digits>\d+(?: \d{3}(?!\d))*(?:\.(?P<decimals>\d+))?)"
    r"(?:·10\^\((?P<raised>-?\d+)\)|e(?P<exponent>[-+]?\d+))?"
    rf"(?P<unit>(?:(?: 1(?=/)| |·)?{_UNIT.pattern})*)"
)


class NotArithmetic(ValueError):
    """The text holds a symbol, or something else that a calculator has no key for."""


def _number(text):
    """The number that `text` starts with: its value, one in its last digit, and its length."""
    if match := _SEXAGESIMAL.match(text):
        seconds = 3600 * int(match[1]) + 60 * int(match[2]) + float(match[3] or 0)
        step = 10.0 ** -len(match[4] or "") if match[3] else 60
        return seconds * SECOND, step * SECOND, match.end()
    if not (match := _DECIMAL.match(text)):
        raise NotArithmetic(text)
    scale = 10.0 ** int(match["raised"] or match["exponent"] or 0)
    for slash, unit, power in _UNIT.findall(match["unit"]):
        scale *= UNITS[unit] ** (int(power.translate(_RAISED) or 1) * (-1 if slash else 1))
    return float(match["digits"].replace(" ", "")) * scale, 10.0 ** -len(match["decimals"] or "") * scale, match.end()


class _Calculator:
    def __init__(self, text):
        self.rest = text.replace("−", "-").strip()

    def take(self, *marks):
        self.rest = self.rest.lstrip()
        for mark in marks:
            if self.rest.startswith(mark):
                self.rest = self.rest[len(mark) :]
                return mark
        return None

    def sum(self):
        total = self.product()
        while sign := self.take("+", "-"):
            total += self.product() if sign == "+" else -self.product()
        return total

    def product(self):
        total = self.power()
        while mark := self.take("·", "/"):
            total = total * self.power() if mark == "·" else total / self.power()
        return total

    def power(self):
        if self.take("-"):
            return -self.power()
        base = self.atom()
        if self.take("²"):
            return base**2
        return base ** self.atom() if self.take("^") else base

    def closed_by(self, mark):
        value = self.sum()
        if not self.take(mark):
            raise NotArithmetic(self.rest)
        return value

    def atom(self):
        if self.take("("):
            return self.closed_by(")")
        if self.take("|"):
            return abs(self.closed_by("|"))
        if self.take("π"):
            return math.pi
        if name := self.take(*FUNCTIONS):
            return FUNCTIONS[name](self.atom())
        value, _step, length = _number(self.rest)
        self.rest = self.rest[length:]
        return value


def evaluate(text):
    """The value of printed arithmetic, such as `100.000 m·cos(85°00′00.0″) + 0.250 m`."""
    calculator = _Calculator(text)
    value = calculator.sum()
    if calculator.rest:
        raise NotArithmetic(calculator.rest)
    return value


def last_digit(text):
    """One in the last digit of a printed value."""
    return _number(text.lstrip("−-"))[1]


def agrees(value, text):
    """Whether `value`, rounded as `text` is, lies within one in the last digit of it."""
    step = last_digit(text)
    return abs(round((value - evaluate(text)) / step)) <= 1


def arithmetic_of(line):
    """The forms of a Line that hold only numbers, as (text, value). The printed result is not among them."""
    found = []
    for form in line.forms:
        try:
            found.append((form.plain, evaluate(form.plain)))
        except NotArithmetic:
            continue
    return found


def slips(line):
    """The forms of a Line that do not give its printed result. Empty if all is well."""
    if line.value is None:
        return []
    result = line.format.text(line.value)
    return [
        f"{line.name.plain} = {text} gives {value!r}, not {result}"
        for text, value in arithmetic_of(line)
        if not agrees(value, result)
    ]


def read_matrix(matrix):
    """A Matrix as its printed digits give it."""
    rows, columns = matrix.values.shape
    return np.array([[evaluate(matrix.text(i, j)) for j in range(columns)] for i in range(rows)])


def matrix_slips(values, matrix):
    """The printed entries of a Matrix that `values` do not give. Empty if all is well."""
    return [
        f"{matrix.name.plain}[{i}, {j}] comes to {value!r}, not {matrix.text(i, j)}"
        for (i, j), value in np.ndenumerate(values)
        if not agrees(value, matrix.text(i, j))
    ]

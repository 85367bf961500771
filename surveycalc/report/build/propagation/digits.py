"""How many digits the working prints: enough that each result follows from the printed numbers before it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from surveycalc.formula import notation as n
from surveycalc.formula.evaluation import value_of
from surveycalc.formula.tree import Node, names_in
from surveycalc.formula.typeset import typeset
from surveycalc.units.dimensions import ARCSECOND, Dimension, base_unit
from surveycalc.units.printing import Format

_MOST_ROUNDS = 16
"""A float has no more digits to add."""
_HARMFUL_SHARE = 0.2
"""An operand gets a digit if its rounding does this share of the harm that the worst one does."""
_MOST_WEIGHED = 8
"""Each operand that is weighed costs an evaluation. Where there are more, all get a digit."""
_FEWEST_DIGITS = 2
_EXACT = 1e-14
"""A printed value that is off by a smaller share has no further digits to show."""
_LEAST_EXPONENT = -290
"""Keeps the last digit of a tiny value from underflowing to zero."""


def in_base_units(dimension: Dimension | None, digits: int) -> Format:
    """Metres and radians, as the matrices have them."""
    return Format(base_unit(dimension) if dimension else "", decimals=digits, style="significant")


class Printed(NamedTuple):
    """A number, or an array of them, and how it is printed."""

    value: Any
    format: Format

    @property
    def text(self) -> str:
        return self.format.text(float(self.value))

    @property
    def operand(self) -> n.Math:
        """In brackets if it is negative."""
        text = self.text
        return n.BRACKETS.fill(n.number(text)) if text.startswith("-") else n.number(text)

    @property
    def last_digit(self) -> Any:
        format = self.format
        if format.style == "significant":
            size = np.abs(self.value) / format.size
            exponent = np.maximum(np.floor(np.log10(np.where(size > 0, size, 1.0))), _LEAST_EXPONENT)
            return format.size * 10.0 ** (exponent + 1 - format.decimals)
        return (format.size if format.style == "fixed" else ARCSECOND) / 10**format.decimals

    @property
    def rounded(self) -> Any:
        """The value as a reader has it."""
        step = self.last_digit
        return np.rint(self.value / step) * step

    def finer(self) -> "Printed":
        return Printed(self.value, replace(self.format, decimals=self.format.decimals + 1))


def guarded(operands: Sequence[Printed], compute: Callable[..., Any], *results: Printed) -> list[Printed]:
    """The operands, with as many more digits as `compute` needs to give the results to one in their last digit.

    For several results, `compute` returns one value for each. Where no digits would do, none are added.
    """
    return _refined(operands, compute, results) or list(operands)


def with_numbers(node: Node, operand_of: Callable[[str], Printed], result: Printed) -> tuple[n.Math, Printed]:
    """A formula with numbers in place of its names, and the result that follows from them.

    A small difference of large numbers keeps only the digits that those can give.
    """
    names = names_in(node)
    operands = [operand_of(name) for name in names]

    def compute(*values: float) -> Any:
        return value_of(node, dict(zip(names, values, strict=True)))

    fewest = _FEWEST_DIGITS if result.format.style == "significant" else result.format.decimals
    for digits in range(result.format.decimals, fewest - 1, -1):
        shown = Printed(result.value, replace(result.format, decimals=digits))
        if refined := _refined(operands, compute, [shown]):
            operands, result = refined, shown
            break
    texts = {name: operand.text for name, operand in zip(names, operands, strict=True)}
    return typeset(node, texts.__getitem__), result


def _refined(operands: Sequence[Printed], compute: Callable[..., Any], results: Sequence[Printed]) -> list[Printed]:
    """Add digits to the operands whose rounding does most harm, until the results follow. Empty if they never do."""
    exact, finer = [operand.value for operand in operands], list(operands)
    rounded = [operand.rounded for operand in finer]
    printed, steps = [result.rounded for result in results], [result.last_digit for result in results]

    def miss(values: list[Any], targets: list[Any]) -> float:
        """The worst one, in last digits."""
        found = compute(*values) if len(results) > 1 else [compute(*values)]
        triples = zip(found, targets, steps, strict=True)
        misses = [_largest(np.abs(value - target) / step) for value, target, step in triples]
        return math.inf if any(map(math.isnan, misses)) else float(max(misses))

    def most_harmful(rows: list[int]) -> list[int]:
        targets = [result.value for result in results]
        harms = [miss([*exact[:i], rounded[i], *exact[i + 1 :]], targets) for i in rows]
        return [i for i, harm in zip(rows, harms, strict=True) if harm >= _HARMFUL_SHARE * max(harms)]

    with np.errstate(all="ignore"):
        for _round in range(_MOST_ROUNDS):
            if miss(rounded, printed) <= 1:
                return finer
            cut = [i for i, operand in enumerate(finer) if not _is_whole(rounded[i], operand.value)]
            if not cut:
                break
            for i in most_harmful(cut) if 1 < len(cut) <= _MOST_WEIGHED else cut:
                finer[i] = finer[i].finer()
                rounded[i] = finer[i].rounded
    return []


def _largest(sizes: Any) -> Any:
    # NumPy takes ten times as long to reduce one number as to compute it.
    return sizes.max(initial=0) if sizes.ndim else sizes


def _is_whole(rounded: Any, value: Any) -> bool:
    """Whether every digit is printed."""
    is_near = np.abs(rounded - value) <= _EXACT * np.abs(value)
    return bool(is_near.all() if is_near.ndim else is_near)

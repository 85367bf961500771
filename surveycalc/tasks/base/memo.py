"""Take over from a calculation's last run those parts of the work that an edit has left alone."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, is_dataclass
from typing import Any, Generic, NamedTuple, TypeVar, TypeVarTuple, cast

import numpy as np

from surveycalc.i18n import language

R = TypeVar("R")
Row = TypeVar("Row")
Arguments = TypeVarTuple("Arguments")

BLOCK = 4096
"""Rows. A block is read again in some 15 ms, and is long enough for NumPy's cost for each call not to count."""


class _Call(NamedTuple):
    language: str
    arguments: tuple[object, ...]
    result: object


class Memo:
    """The calls of one run. Each function's n-th call is compared with its n-th call in the run before.

    So that nothing can go stale, a function stands at the top of its module and reads nothing but its arguments and
    the language, and nobody changes those arguments or its result afterwards.
    """

    def __init__(self, earlier: "Memo | None" = None) -> None:
        self._earlier = dict(earlier._calls) if earlier else {}
        self._calls: defaultdict[Callable[..., Any], list[_Call]] = defaultdict(list)

    def call(self, function: Callable[[*Arguments], R], *arguments: *Arguments) -> R:
        calls, earlier, spoken = self._calls[function], self._earlier.get(function, ()), language()
        kept = earlier[len(calls)] if len(calls) < len(earlier) else None
        if kept and kept.language == spoken and kept.arguments == arguments:
            result = cast("R", kept.result)
        else:
            result = function(*arguments)
        calls.append(_Call(spoken, arguments, result))
        return result

    def in_blocks(
        self, function: Callable[[Sequence[Row], *Arguments], R], rows: Sequence[Row], *arguments: *Arguments
    ) -> list[R]:
        """One result for each `BLOCK` rows, and one for a table that has none."""
        starts = range(0, len(rows) or 1, BLOCK)
        return [self.call(function, tuple(rows[start : start + BLOCK]), *arguments) for start in starts]

    def close(self) -> None:
        """The run has ended, and what it did not take over is let go."""
        self._earlier = {}


@dataclass(frozen=True, eq=False)
class SameNumbers(Generic[R]):
    """An argument that holds arrays. It equals another if every field does, and every array bit for bit."""

    value: R

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SameNumbers) and _are_same(self.value, other.value)


def _are_same(one: Any, other: Any) -> bool:
    if one is other or type(one) is not type(other):
        return one is other
    if isinstance(one, np.ndarray):
        return (one.shape, one.dtype, one.tobytes()) == (other.shape, other.dtype, other.tobytes())
    if is_dataclass(one):
        return all(_are_same(getattr(one, field.name), getattr(other, field.name)) for field in fields(one))
    if isinstance(one, tuple):
        return len(one) == len(other) and all(map(_are_same, one, other))
    return bool(one == other)

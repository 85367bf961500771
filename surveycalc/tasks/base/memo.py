"""Take over from a calculation's last run those parts of the work that an edit has left alone."""

import math
from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, is_dataclass
from itertools import pairwise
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


class _Block(NamedTuple):
    rows: tuple[object, ...]
    result: object


class _Table(NamedTuple):
    language: str
    arguments: tuple[object, ...]
    blocks: list[_Block]


class Memo:
    """The calls of one run. Each function's n-th call is compared with its n-th call in the run before.

    So that nothing can go stale, a function stands at the top of its module and reads nothing but its arguments and
    the language, and nobody changes those arguments or its result afterwards.
    """

    def __init__(self, earlier: "Memo | None" = None) -> None:
        self._earlier = dict(earlier._calls) if earlier else {}
        self._calls: defaultdict[Callable[..., Any], list[_Call]] = defaultdict(list)
        self._earlier_tables = dict(earlier._tables) if earlier else {}
        self._tables: defaultdict[Callable[..., Any], list[_Table]] = defaultdict(list)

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
        """One result for each block of at most `BLOCK` rows, and one for a table that has none.

        The blocks are cut where they were in the run before, counted from either end, so that a row that comes or goes
        leaves all but one as they were. So the results, put together, must not depend on where the cuts are.
        """
        tables, earlier, spoken = self._tables[function], self._earlier_tables.get(function, ()), language()
        old = earlier[len(tables)] if len(tables) < len(earlier) else None
        kept = old.blocks if old and old.language == spoken and old.arguments == arguments else []
        blocks = _cut_as_before(tuple(rows), kept, lambda part: function(part, *arguments))
        tables.append(_Table(spoken, arguments, blocks))
        return [cast("R", block.result) for block in blocks]

    def close(self) -> None:
        """The run has ended, and what it did not take over is let go."""
        self._earlier, self._earlier_tables = {}, {}


def _cut_as_before(rows: tuple[Row, ...], old: list[_Block], read: Callable[[tuple[Row, ...]], object]) -> list[_Block]:
    """The old blocks that the rows begin and end with, and new ones between them."""
    left, start, end = deque(block for block in old if block.rows), 0, len(rows)
    first: list[_Block] = []
    while left and rows[start : start + len(left[0].rows)] == left[0].rows:
        first.append(left.popleft())
        start += len(first[-1].rows)
    last: list[_Block] = []
    while left and rows[max(start, end - len(left[-1].rows)) : end] == left[-1].rows:
        last.append(left.pop())
        end -= len(last[-1].rows)
    # Of equal length, so that a row more does not leave a block of one.
    count = math.ceil((end - start) / BLOCK) if rows else 1
    cuts = [start + (end - start) * number // max(count, 1) for number in range(count + 1)]
    between = [_Block(rows[low:high], read(rows[low:high])) for low, high in pairwise(cuts)]
    return [*first, *between, *reversed(last)]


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

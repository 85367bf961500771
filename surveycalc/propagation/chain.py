"""The Jacobian of a long list of equations, kept as the chain rule's factors and not as their product.

The equations are cut into stretches. Each is differentiated by the observations that it uses, and by the few earlier
results that are still needed: in a traverse, the last point and the last bearing. So the derivatives take room in
proportion to the number of equations. A short calculation is one stretch.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import accumulate, compress
from typing import NamedTuple

import numpy as np

from surveycalc.arrays import Floats, Ints
from surveycalc.formula.batches import linearise
from surveycalc.formula.tree import Equation

SHORTEST_STRETCH = 150
"""Equations. The arrays of a shorter one are so small that calling NumPy takes all the time."""
_MOST_CARRIED = 30
"""A cut that more results have to cross saves too little, and the stretch goes on."""
MOST_PLANS = 4
"""The calculation that is being edited, and a few that follow from it."""


_Uses = tuple[tuple[str, tuple[str, ...]], ...]
"""The name of each equation, and the names that it uses."""


class Stretch(NamedTuple):
    """Quantities are given by their rows in the chain."""

    observations: Ints
    carried: Ints
    """Earlier results that this stretch needs, or a later one."""
    results: slice
    jacobian: Floats
    """Of the results: by the observations, and then by what is carried."""


class _Part(NamedTuple):
    """What is known of a stretch before any number is."""

    start: int
    end: int
    """Among the equations."""
    names: list[str]
    used: set[str]
    observations: list[str]
    results: slice


class _Plan(NamedTuple):
    rows: Mapping[str, int]
    size: int
    parts: list[_Part]
    last_uses: Mapping[str, int]


class Chain:
    """Every quantity has a row: the observations first, then the constants, and then each equation's result."""

    def __init__(
        self,
        equations: Sequence[Equation],
        given: Mapping[str, float],
        observations: Sequence[str],
        pairs: Iterable[tuple[str, str]] = (),
    ) -> None:
        """The two results of a pair come to lie in one stretch."""
        uses = tuple([(equation.name, equation.operands) for equation in equations])
        plan = _plan(uses, tuple(given), tuple(observations), tuple(pairs))
        self.rows, self.size = plan.rows, plan.size
        self.values = dict(given)
        self.stretches: list[Stretch] = []
        carried: list[str] = []
        for part in plan.parts:
            varying = self._add(equations[part.start : part.end], part, carried)
            carried = [name for name in varying if plan.last_uses.get(name, -1) >= part.end]

    def _add(self, equations: Sequence[Equation], part: _Part, carried: list[str]) -> list[str]:
        """Differentiate one stretch, and name the results so far that it holds derivatives of."""
        known = {name: self.values[name] for name in part.used.union(carried) if name in self.values}
        values, jacobian, vary = linearise(equations, known, part.observations + carried)
        self.stretches.append(Stretch(self.rows_of(part.observations), self.rows_of(carried), part.results, jacobian))
        self.values.update(zip(part.names, values, strict=True))
        return [*carried, *compress(part.names, vary)]

    def rows_of(self, names: Iterable[str]) -> Ints:
        return np.array([self.rows[name] for name in names], np.intp)

    def carry(self, moves: Floats, product: Callable[[Floats, Floats], Floats] = np.matmul) -> Floats:
        """J·moves for every quantity, where `moves` has a row for each observation."""
        moved = np.zeros((self.size, *moves.shape[1:]))
        moved[: len(moves)] = moves
        for stretch in self.stretches:
            moved[stretch.results] = product(stretch.jacobian, moved[np.append(stretch.observations, stretch.carried)])
        return moved


@lru_cache(maxsize=MOST_PLANS)
def _plan(
    uses: _Uses, given: tuple[str, ...], observations: tuple[str, ...], pairs: tuple[tuple[str, str], ...]
) -> _Plan:
    """It depends on names alone, so an edit of a number leaves it as it was."""
    rows = {name: row for row, name in enumerate(dict.fromkeys([*observations, *given]))}
    first, observed = len(rows), set(observations)
    names = [name for name, _operands in uses]
    last_uses = {name: number for number, (_name, operands) in enumerate(uses) for name in operands}
    parts = []
    for start, end in _cut(names, last_uses, pairs):
        used = {name for _name, operands in uses[start:end] for name in operands}
        own = sorted(used & observed, key=rows.__getitem__)
        parts.append(_Part(start, end, names[start:end], used, own, slice(first + start, first + end)))
    rows |= {name: row for row, name in enumerate(names, first)}
    return _Plan(rows, first + len(names), parts, last_uses)


def _cut(
    names: Sequence[str], last_uses: Mapping[str, int], pairs: Iterable[tuple[str, str]]
) -> Iterator[tuple[int, int]]:
    """Where each stretch starts and ends."""
    count = len(names)
    numbers = {name: number for number, name in enumerate(names)}
    crossing = _spanning(count, ((number, last_uses.get(name, number)) for name, number in numbers.items()))
    parted = _spanning(count, (sorted((numbers[a], numbers[b])) for a, b in pairs if a in numbers and b in numbers))
    start = 0
    for end in range(1, count + 1):
        may_end = end - start >= SHORTEST_STRETCH and crossing[end - 1] <= _MOST_CARRIED and not parted[end - 1]
        if may_end or end == count:
            yield start, end
            start = end


def _spanning(count: int, spans: Iterable[Sequence[int]]) -> list[int]:
    """For each equation, how many of the spans from one equation to another pass the gap after it."""
    changes = [0] * count
    for first, last in spans:
        changes[first] += 1
        changes[last] -= 1
    return list(accumulate(changes))

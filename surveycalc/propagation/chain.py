"""The Jacobian of a long list of equations, kept as the chain rule's factors and not as their product.

The equations are cut into stretches. Each is differentiated by the observations that it uses, and by the few earlier
results that are still needed: in a traverse, the last point and the last bearing. So the derivatives take room in
proportion to the number of equations. A short calculation is one stretch.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from surveycalc.arrays import Floats, Ints
from surveycalc.formula.evaluation import differentiate
from surveycalc.formula.tree import Equation

SHORTEST_STRETCH = 150
"""Equations. The arrays of a shorter one are so small that calling NumPy takes all the time."""
_MOST_CARRIED = 30
"""A cut that more results have to cross saves too little, and the stretch goes on."""


class Stretch(NamedTuple):
    """Quantities are given by their rows in the chain."""

    observations: Ints
    carried: Ints
    """Earlier results that this stretch needs, or a later one."""
    results: slice
    jacobian: Floats
    """Of the results: by the observations, and then by what is carried."""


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
        self.rows = {name: row for row, name in enumerate(dict.fromkeys([*observations, *given]))}
        self.size = len(self.rows)
        self.values = dict(given)
        self.stretches: list[Stretch] = []
        last_uses = {name: number for number, equation in enumerate(equations) for name in equation.operands}
        observed = set(observations)
        carried: list[str] = []
        for start, end in _cut(equations, last_uses, pairs):
            part = equations[start:end]
            used = {name for equation in part for name in equation.operands}
            varying = self._add(part, used, sorted(used & observed, key=self.rows.__getitem__), carried)
            carried = [name for name in varying if last_uses.get(name, -1) >= end]

    def _add(self, part: Sequence[Equation], used: set[str], observations: list[str], carried: list[str]) -> list[str]:
        """Differentiate one stretch, and name the results so far that it holds derivatives of."""
        variables = observations + carried
        known = {name: self.values[name] for name in used.union(carried) if name in self.values}
        duals = differentiate(part, known, variables)
        jacobian, results = np.zeros((len(part), len(variables))), slice(self.size, self.size + len(part))
        self.stretches.append(Stretch(self.rows_of(observations), self.rows_of(carried), results, jacobian))
        names = [equation.name for equation in part]
        for number, name in enumerate(names):
            self.rows[name] = results.start + number
            self.values[name], gradient = duals[name]
            if gradient is not None:
                jacobian[number] = gradient
        self.size = results.stop
        return [name for name in dict.fromkeys(carried + names) if duals[name].gradient is not None]

    def rows_of(self, names: Iterable[str]) -> Ints:
        return np.array([self.rows[name] for name in names], np.intp)

    def carry(self, moves: Floats, product: Callable[[Floats, Floats], Floats] = np.matmul) -> Floats:
        """J·moves for every quantity, where `moves` has a row for each observation."""
        moved = np.zeros((self.size, *moves.shape[1:]))
        moved[: len(moves)] = moves
        for stretch in self.stretches:
            moved[stretch.results] = product(stretch.jacobian, moved[np.append(stretch.observations, stretch.carried)])
        return moved


def _cut(
    equations: Sequence[Equation], last_uses: Mapping[str, int], pairs: Iterable[tuple[str, str]]
) -> Iterator[tuple[int, int]]:
    """Where each stretch starts and ends."""
    count = len(equations)
    numbers = {equation.name: number for number, equation in enumerate(equations)}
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

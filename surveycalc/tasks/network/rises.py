"""Carry heights through a network, with nothing adjusted. Most points of a survey hang on one station alone."""

from collections import defaultdict

import numpy as np

from surveycalc.arrays import Bools, Floats, Ints
from surveycalc.tasks.base.carrying import carried_from


class Rises:
    """Of several between two points, the last counts. A leaf is an unknown height that one point alone leads to."""

    def __init__(self, starts: Ints, ends: Ints, values: Floats, is_known: Bools) -> None:
        measured = ~np.isnan(values)
        starts, ends, values = starts[measured], ends[measured], values[measured]
        last = np.full(len(is_known), -1)
        np.maximum.at(last, ends, np.arange(len(ends)))
        is_leaf = ~is_known & (last >= 0)
        is_leaf[starts] = is_leaf[ends[starts != starts[last[ends]]]] = False
        self._roots, self._lifts = np.arange(len(is_known)), np.zeros(len(is_known))
        self._roots[is_leaf], self._lifts[is_leaf] = starts[last[is_leaf]], values[last[is_leaf]]

        self._leaves: defaultdict[int, list[int]] = defaultdict(list)
        for root, leaf in zip(self._roots[is_leaf].tolist(), np.flatnonzero(is_leaf).tolist(), strict=True):
            self._leaves[root].append(leaf)
        self._between: defaultdict[int, dict[int, float]] = defaultdict(dict)
        others = (column[~is_leaf[ends]].tolist() for column in (starts, ends, values))
        for start, end, rise in zip(*others, strict=True):
            self._between[start][end], self._between[end][start] = rise, -rise

    def root_of(self, point: int) -> int:
        """The point itself, unless it is a leaf."""
        return int(self._roots[point])

    def spread(self, heights: Floats, sources: list[int]) -> Ints:
        """Give a height to each point that the sources reach, of which they alone have one. Return them all."""
        reached = carried_from({point: float(heights[point]) for point in sources}, self._between)
        heights[list(reached)] = list(reached.values())
        leaves = [leaf for point in reached for leaf in self._leaves.get(point, ())]
        if leaves:
            at = np.array(leaves)
            heights[at] = heights[self._roots[at]] + self._lifts[at]
        return np.array([*reached, *leaves], np.intp)

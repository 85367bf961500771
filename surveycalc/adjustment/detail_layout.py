"""Where the equations and the unknowns of detail points stand in the design matrix.

Each detail has seven slots: its own y, x and z, and its anchors, which are its station's y, x and z and the
orientation. Its equations hold no other unknown.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from surveycalc.adjustment.sampling import Indices, Matrix
from surveycalc.arrays import Floats, Ints

SLOTS = 7
OWN, ANCHORS = slice(0, 3), slice(3, SLOTS)


class _Picking:
    """Between values for all unknowns and values for some slots. Either may have a further axis, of columns."""

    def __init__(self, unknowns: Ints, size: int) -> None:
        self._shape, present = unknowns.shape, unknowns.ravel() >= 0
        starts = np.concatenate([[0], np.cumsum(present)])
        self._matrix = Matrix((np.ones(starts[-1]), unknowns.ravel()[present], starts), shape=(unknowns.size, size))

    def of(self, values: Floats) -> Floats:
        """Zero in an empty slot."""
        return np.asarray(self._matrix @ values).reshape(*self._shape, *values.shape[1:])

    def summed(self, values: Floats) -> Floats:
        """For each unknown, the sum over the slots that it fills."""
        return np.asarray(self._matrix.T @ values.reshape(self._matrix.shape[0], *values.shape[2:]))


@dataclass(frozen=True)
class DetailLayout:
    size: int
    """The number of all unknowns."""
    points: Ints
    """The number in the network of each detail."""
    setups: Ints
    """For each detail, a number from zero that it shares with those that have the same anchors."""
    unknowns: Ints
    """A row for each slot and a column for each detail. -1 where a slot is empty."""
    detail_of_equation: Ints
    """-1 for an equation of the rest."""

    @property
    def count(self) -> int:
        return len(self.points)

    def without(self, held: Ints) -> "DetailLayout":
        """A detail that has one of these unknowns as its own joins the rest."""
        stays = ~np.isin(self.unknowns[OWN], held).any(axis=0) if len(held) else None
        if stays is None or stays.all():
            return self
        renumbered = np.append(np.where(stays, np.cumsum(stays) - 1, -1), -1)
        setups = np.unique(self.setups[stays], return_inverse=True)[1]
        return DetailLayout(
            self.size, self.points[stays], setups, self.unknowns[:, stays], renumbered[self.detail_of_equation]
        )

    @cached_property
    def equations(self) -> Ints:
        """The first equation of every detail, then the second of each that has one, and so on."""
        return np.concatenate([equations for equations, _details in self._layers])

    @cached_property
    def _layers(self) -> list[tuple[Ints, Ints | slice]]:
        """No detail comes twice in a layer. Where all do come, a slice spares the picking."""
        rows = np.flatnonzero(self.detail_of_equation >= 0)
        rows = rows[np.argsort(self.detail_of_equation[rows], kind="stable")]
        counts = np.bincount(self.detail_of_equation[rows], minlength=self.count)
        details, firsts = np.arange(self.count), np.cumsum(counts) - counts
        layers: list[tuple[Ints, Ints | slice]] = []
        while len(details := details[counts[details] > len(layers)]):
            layers.append((rows[firsts[details] + len(layers)], slice(None) if len(details) == self.count else details))
        return layers

    @cached_property
    def other_equations(self) -> Ints:
        return np.flatnonzero(self.detail_of_equation < 0)

    @cached_property
    def detail_of_unknown(self) -> Ints:
        """-1 for an unknown of the rest."""
        # Empty slots write to a spare last place.
        details = np.full(self.size + 1, -1)
        details[self.unknowns[OWN]] = np.arange(self.count)
        return details[:-1]

    @cached_property
    def slots(self) -> Ints:
        """For each unknown that fills a slot, which one. It is the same in every detail."""
        slots = np.zeros(self.size + 1, np.intp)
        slots[self.unknowns] = np.arange(SLOTS)[:, None]
        return slots[:-1]

    def slot_of(self, unknowns: Indices, details: Ints) -> Ints:
        """-1 where the unknown is none of that detail's."""
        slots = self.slots[unknowns]
        return np.where(self.unknowns[slots, details] == unknowns, slots, -1)

    def by_slot(self, matrix: Matrix) -> list[tuple[Floats, Ints | slice]]:
        """The details' rows of a matrix that is laid out like the design matrix, in layers.

        Each has a row for each slot and a column for each of its details, which come with it.
        """
        rows = matrix[self.equations]
        count = len(self.equations)
        values = np.zeros((SLOTS, count))
        places = (self.slots * count).take(rows.indices) + np.repeat(np.arange(count), np.diff(rows.indptr))
        values.reshape(-1)[places] = rows.data
        ends = np.cumsum([len(equations) for equations, _details in self._layers])
        return list(zip(np.split(values, ends[:-1], axis=1), (details for _rows, details in self._layers), strict=True))

    @cached_property
    def own(self) -> _Picking:
        return _Picking(self.unknowns[OWN], self.size)

    @cached_property
    def anchors(self) -> _Picking:
        return _Picking(self.unknowns[ANCHORS], self.size)

    @cached_property
    def _by_setup(self) -> tuple[Ints, Ints]:
        """The details in the order of their setups, and where each setup starts among them."""
        sizes = np.bincount(self.setups)
        return np.argsort(self.setups, kind="stable"), np.cumsum(sizes) - sizes

    @cached_property
    def anchor_pairs(self) -> tuple[Ints, Ints]:
        """The row and the column in N of each entry of a 4 × 4 block for each setup."""
        order, starts = self._by_setup
        anchors = self.unknowns[ANCHORS][:, order[starts]]
        rows, columns = np.broadcast_arrays(anchors[:, None], anchors)
        return rows, columns

    def summed(self, blocks: Floats) -> Matrix:
        """A matrix like N, from a block between the anchors of each detail."""
        order, starts = self._by_setup
        sums = np.add.reduceat(blocks.take(order, axis=2), starts, axis=2)
        return self._between_anchors(sums)

    def ties(self) -> Matrix:
        """The pattern of `summed`."""
        return self._between_anchors(np.ones(self.anchor_pairs[0].shape))

    def _between_anchors(self, blocks: Floats) -> Matrix:
        rows, columns = self.anchor_pairs
        present = (rows >= 0) & (columns >= 0)
        return Matrix((blocks[present], (rows[present], columns[present])), shape=(self.size, self.size))

"""Take the detail points out of the normal equations, exactly, and put them back into the results.

No two details share an equation, so with their unknowns first

    N = [ D   B ]      D has one small block for each point,
        [ Bᵀ  C ]      and the rest of the network has the normal matrix C − Bᵀ·D⁻¹·B.

With F = D⁻¹·B, a detail follows its station and its orientation by −F, and

    Q[detail, rest] = −F · Q[rest, rest]        Q[detail, detail] = D⁻¹ − Q[detail, rest] · Fᵀ

A detail's equations hold seven unknowns at most, so all of these are small dense blocks. The last axis of each array
runs over the details, and one entry of every block is then computed at once.
"""

import numpy as np

from surveycalc.adjustment.detail_layout import ANCHORS, OWN, SLOTS, DetailLayout
from surveycalc.adjustment.sampling import Entries, Indices, Matrix
from surveycalc.arrays import Floats, Ints


class Elimination:
    def __init__(self, matrix: Matrix, layout: DetailLayout, damping: Floats | None) -> None:
        """`damping` is added to N's diagonal. Raises `LinAlgError` if a point's own equations do not determine it."""
        self.layout = layout
        normal = np.zeros((SLOTS, SLOTS, layout.count))
        for slots, details in layout.by_slot(matrix):
            for row in range(SLOTS):
                normal[row, row:][:, details] += slots[row] * slots[row:]
        for row in range(SLOTS):
            normal[row + 1 :, row] = normal[row, row + 1 :]
        for axis, unknowns in enumerate(layout.unknowns[OWN]):
            normal[axis, axis] += np.where(unknowns < 0, 1.0, 0.0 if damping is None else damping[unknowns])
        # Going by the root loses half as many digits as going by D⁻¹.
        root = _inverse_root(normal[OWN, OWN])
        coupling = np.einsum("ikn,kjn->ijn", root, normal[OWN, ANCHORS])
        self._inverse = _transposed_times(root, root)
        self._following = _transposed_times(root, coupling)
        self.reduced = layout.summed(normal[ANCHORS, ANCHORS] - _transposed_times(coupling, coupling))
        """What the details' equations add to the normal matrix of the rest."""

    def reduced_right(self, right: Floats) -> Floats:
        pulls = np.einsum("ijn,in...->jn...", self._following, self.layout.own.of(right))
        return right - self.layout.anchors.summed(pulls)

    def completed(self, solution: Floats, right: Floats) -> Floats:
        """From a solution that has the rest, and zeros for the details."""
        own, anchors = self.layout.own, self.layout.anchors
        alone = np.einsum("ijn,jn...->in...", self._inverse, own.of(right))
        return solution + own.summed(alone - np.einsum("ijn,jn...->in...", self._following, anchors.of(solution)))

    def cofactors(self, of_rest: Entries) -> "DetailCofactors":
        """`of_rest` must have the entries between the anchors of each setup."""
        layout = self.layout
        rows, columns = layout.anchor_pairs
        are_unknown, of_setups = (rows >= 0) & (columns >= 0), np.zeros(rows.shape)
        if are_unknown.any():
            of_setups[are_unknown] = of_rest.at(rows[are_unknown], columns[are_unknown])
        blocks = np.empty((SLOTS, SLOTS, layout.count))
        blocks[ANCHORS, ANCHORS] = of_setups.take(layout.setups, axis=2)
        blocks[OWN, ANCHORS] = -np.einsum("ikn,kjn->ijn", self._following, blocks[ANCHORS, ANCHORS])
        blocks[ANCHORS, OWN] = blocks[OWN, ANCHORS].transpose(1, 0, 2)
        square = self._inverse - np.einsum("ikn,jkn->ijn", blocks[OWN, ANCHORS], self._following)
        blocks[OWN, OWN] = (square + square.transpose(1, 0, 2)) / 2
        return DetailCofactors(layout, blocks)


class DetailCofactors:
    """For each detail, Q of the seven unknowns of its equations."""

    def __init__(self, layout: DetailLayout, blocks: Floats) -> None:
        self.layout, self._blocks = layout, blocks

    @property
    def of_points(self) -> Floats:
        """A 3 × 3 matrix for each detail, with zeros for a coordinate that is no unknown."""
        present = self.layout.unknowns[OWN] >= 0
        return (self._blocks[OWN, OWN] * (present[:, None] & present)).transpose(2, 0, 1)

    def at(self, rows: Indices, columns: Indices, details: Ints) -> Floats:
        """For pairs of which one at least belongs to that detail. Zero if the other is not among its seven."""
        layout = self.layout
        first, second = layout.slot_of(rows, details), layout.slot_of(columns, details)
        return np.where((first >= 0) & (second >= 0), self._blocks[first, second, details], 0.0)

    def products(self, matrix: Matrix) -> Floats:
        """`matrix`·Q in the layout's `equations`, with a row for each slot."""
        layers = self.layout.by_slot(matrix)
        return np.hstack([np.einsum("in,ijn->jn", slots, self._blocks[:, :, details]) for slots, details in layers])


def _transposed_times(left: Floats, right: Floats) -> Floats:
    product: Floats = np.einsum("kin,kjn->ijn", left, right)
    return product


def _inverse_root(blocks: Floats) -> Floats:
    """R⁻¹, with D = R·Rᵀ: Cholesky's method and forward substitution, in all blocks at once."""
    root, inverse = np.zeros(blocks.shape), np.zeros(blocks.shape)
    for row in range(len(blocks)):
        for column in range(row):
            known = sum(root[row, before] * root[column, before] for before in range(column))
            root[row, column] = (blocks[row, column] - known) * inverse[column, column]
        pivot = blocks[row, row] - sum(root[row, before] ** 2 for before in range(row))
        if not ((pivot > 0) & (pivot < np.inf)).all():
            raise np.linalg.LinAlgError
        inverse[row, row] = 1 / np.sqrt(pivot)
        for column in range(row):
            known = sum(root[row, between] * inverse[between, column] for between in range(column, row))
            inverse[row, column] = -known * inverse[row, row]
    return inverse

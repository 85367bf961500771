"""Cholesky's N = L·Lᵀ on the dense fronts of a dissection, where LAPACK does nearly all the work.

A front holds its own unknowns and the later ones that they reach. Eliminating its own leaves an update to the others,
which its parent adds to its front. The inverse goes the other way, by the equations in `selected_inverse`.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack

from surveycalc.adjustment.dissection import Dissection, Front
from surveycalc.adjustment.sampling import Indices
from surveycalc.adjustment.selected_inverse import block_entries, block_inverse
from surveycalc.arrays import Floats, Ints
from surveycalc.progress import checkpoint


class FrontalFactor:
    """Raises `LinAlgError` if the matrix is not positive definite."""

    def __init__(self, normal: sparse.csc_array, dissection: Dissection) -> None:
        self._order, self._fronts = dissection
        self._place = np.argsort(self._order).astype(np.int32)
        self._local = np.empty(len(self._order), np.intp)
        self._roots: list[Floats] = []
        """For each front, L[own, own]⁻¹."""
        self._below: list[Floats] = []
        """And L[reach, own]."""
        entries = normal.tocoo()
        lower = self._lower(entries.row, entries.col, entries.data)
        updates: dict[int, Floats] = {}
        for number, front in enumerate(self._fronts):
            checkpoint()
            width, size = self._enter(front)
            dense = np.zeros((size, size), order="F")
            span, at = block_entries(lower, front.first, front.end, self._local)
            dense[at] = lower.data[span]
            for child in front.children:
                _add_lower(dense, updates.pop(child), self._local[self._fronts[child].reach])
            root, failed = lapack.dpotrf(dense[:width, :width], lower=1)
            if failed:
                raise np.linalg.LinAlgError
            below = np.zeros((0, width))
            if size > width:
                below = blas.dtrsm(1.0, root, dense[width:, :width], side=1, lower=1, trans_a=1)
                updates[number] = blas.dsyrk(-1.0, below, 1.0, dense[width:, width:], lower=1)
            self._roots.append(lapack.dtrtri(root, lower=1, overwrite_c=1)[0])
            self._below.append(below)

    def solve(self, right: Floats) -> Floats:
        values = self._forward(right)
        for front, root, below in zip(self._fronts[::-1], self._roots[::-1], self._below[::-1], strict=True):
            own = slice(front.first, front.end)
            values[own] = root.T @ (values[own] - below.T @ values[front.reach])
        return values[self._place]

    def square(self, right: Floats) -> Floats:
        """rightᵀ·N⁻¹·right, which takes only the first half of a solution."""
        half = self._forward(right)
        return half.T @ half

    def _forward(self, right: Floats) -> Floats:
        """L⁻¹·right. A column that concerns a few points passes through only the fronts above them."""
        values = np.asarray(right[self._order], float)
        for front, root, below in zip(self._fronts, self._roots, self._below, strict=True):
            own = values[front.first : front.end]
            if own.any():
                own[:] = root @ own
                values[front.reach] -= below @ own
        return values

    def inverse_at(self, rows: Indices, columns: Indices) -> sparse.coo_array:
        """N⁻¹ at one of each mirrored pair of these places, which must lie within the fronts."""
        wanted = self._lower(rows, columns, np.ones(len(rows)))
        inherited: dict[int, Floats] = {}
        for number, front in reversed(list(enumerate(self._fronts))):
            checkpoint()
            self._enter(front)
            root = self._roots[number]
            inverse = block_inverse(root.T @ root, self._below[number] @ root, inherited.pop(number, None))
            span, at = block_entries(wanted, front.first, front.end, self._local)
            wanted.data[span] = inverse[at]
            for child in front.children:
                chosen = self._local[self._fronts[child].reach]
                inherited[child] = inverse.take(chosen, 0).take(chosen, 1)
        found = wanted.tocoo()
        return sparse.coo_array((found.data, (self._order[found.row], self._order[found.col])), shape=found.shape)

    def _lower(self, rows: Indices, columns: Indices, values: Floats) -> sparse.csc_array:
        """The lower triangle of a symmetric matrix, in the order of elimination."""
        rows, columns = self._place[rows], self._place[columns]
        kept = rows >= columns
        return sparse.csc_array((values[kept], (rows[kept], columns[kept])), shape=(len(self._place),) * 2)

    def _enter(self, front: Front) -> tuple[int, int]:
        """Number the front's rows. Gives how many are its own, and how many it has in all."""
        width = front.end - front.first
        self._local[front.first : front.end] = np.arange(width)
        self._local[front.reach] = np.arange(width, width + len(front.reach))
        return width, width + len(front.reach)


def _add_lower(dense: Floats, update: Floats, at: Ints) -> None:
    """A child reaches a few unbroken stretches of its parent's rows, and slices are far quicker than single places."""
    runs = list(_runs(at))
    for number, (source_columns, columns) in enumerate(runs):
        for source_rows, rows in runs[number:]:
            dense[rows, columns] += update[source_rows, source_columns]


def _runs(at: Ints) -> Iterator[tuple[slice, slice]]:
    breaks = np.flatnonzero(at[1:] - at[:-1] != 1) + 1
    for first, end in pairwise([0, *breaks.tolist(), len(at)]):
        yield slice(first, end), slice(int(at[first]), int(at[first]) + end - first)

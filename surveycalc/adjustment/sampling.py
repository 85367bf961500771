"""Chosen entries of sparse matrices and of their products.

A station's row of Q has an entry for each of its detail points, so a whole product would grow with their square.
"""

import itertools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from surveycalc.adjustment.design import Matrix
from surveycalc.arrays import Floats

Indices = NDArray[np.integer[Any]]
"""SciPy keeps its own in 32 bits."""
_BATCH = 200_000
"""Terms multiplied at once, which bounds the memory."""


class Entries:
    """A matrix whose entries are found by bisection, however long their row."""

    def __init__(self, matrix: Matrix) -> None:
        matrix.sum_duplicates()
        self._height, self._width = matrix.shape
        rows = np.repeat(np.arange(self._height, dtype=np.int64), np.diff(matrix.indptr))
        # A last key beyond all others gives every search a place to end.
        self._keys = np.append(rows * self._width + matrix.indices, self._height * self._width)
        self._values = np.append(matrix.data, 0.0)

    def at(self, rows: Indices, columns: Indices) -> Floats:
        keys = rows.astype(np.int64) * self._width + columns
        found = np.searchsorted(self._keys, keys)
        return np.where(self._keys[found] == keys, self._values[found], 0.0)


def product_at(left: Matrix, right: Entries, rows: Indices, columns: Indices) -> Floats:
    """(left · right)[rows, columns], at a cost of one term for each entry in those rows of `left`."""
    terms = np.cumsum(np.diff(left.indptr)[rows], dtype=np.int64)
    bounds = np.flatnonzero(np.diff(terms // _BATCH)) + 1
    values = np.zeros(len(rows))
    for first, end in itertools.pairwise([0, *bounds.tolist(), len(rows)]):
        part = left[rows[first:end]].tocoo()
        products = part.data * right.at(part.col, columns[first:end][part.row])
        values[first:end] = np.bincount(part.row, products, end - first)
    return values

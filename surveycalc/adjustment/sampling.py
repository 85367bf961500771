"""Chosen entries of sparse matrices and of their products.

A station's row of Q has an entry for each of its detail points, so a whole product would grow with their square.
"""

import itertools
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from surveycalc.arrays import Floats

Matrix = sparse.csr_array
Indices = NDArray[np.integer[Any]]
"""SciPy keeps its own in 32 bits."""
_BATCH = 200_000
"""Terms multiplied at once, which bounds the memory."""
_MANY_PLACES = 0.1
"""Asked for more than this share of its entries, SciPy bisects each row, which is fastest. Else it walks it."""
_SHORT_ROW = 100
"""Entries. Walking such a row is faster than a bisection of the whole matrix."""


class Entries:
    """A matrix whose entries are found quickly, however long their row."""

    def __init__(self, matrix: Matrix) -> None:
        matrix.sum_duplicates()
        self._matrix = matrix
        self._has_short_rows = np.diff(matrix.indptr).max(initial=0) <= _SHORT_ROW

    def at(self, rows: Indices, columns: Indices) -> Floats:
        matrix = self._matrix
        if len(rows) and (self._has_short_rows or len(rows) > matrix.nnz * _MANY_PLACES):
            return np.asarray(matrix[rows, columns])
        all_keys, values = self._by_key
        keys = rows.astype(np.int64) * matrix.shape[1] + columns
        found = np.searchsorted(all_keys, keys)
        return np.where(all_keys[found] == keys, values[found], 0.0)

    @cached_property
    def _by_key(self) -> tuple[Indices, Floats]:
        matrix, (height, width) = self._matrix, self._matrix.shape
        rows = np.repeat(np.arange(height, dtype=np.int64), np.diff(matrix.indptr))
        # A last key beyond all others gives every search a place to end.
        return np.append(rows * width + matrix.indices, height * width), np.append(matrix.data, 0.0)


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

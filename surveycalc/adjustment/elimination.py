"""Take the detail points out of the normal equations, exactly, and put them back into the results.

No two details share an equation, so with their unknowns first

    N = [ D   B ]      D has one small block for each point,
        [ Bᵀ  C ]      and the rest of the network has the normal matrix C − Bᵀ·D⁻¹·B.

With F = D⁻¹·B, a detail follows its station and its orientation by −F, and

    Q[detail, rest] = −F · Q[rest, rest]        Q[detail, detail] = D⁻¹ − Q[detail, rest] · Fᵀ
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from surveycalc.adjustment.design import Matrix
from surveycalc.adjustment.sampling import Entries, product_at
from surveycalc.arrays import Bools, Floats, Ints


class Elimination:
    def __init__(self, normal: Matrix, details: Ints, rest: Ints) -> None:
        """`details` has a row of unknowns for each point, with -1 for a coordinate that is none.

        Raises `LinAlgError` if a point's own observations do not determine it.
        """
        self._own, self._rest = details[details >= 0], rest
        rows = normal[self._own]
        root = _inverse_root(Matrix(rows[:, self._own]), details >= 0)
        coupling = root @ rows[:, rest]
        self._inverse = Matrix(root.T @ root)
        self._following = Matrix(root.T @ coupling)
        self.reduced = sparse.csc_array(normal[rest][:, rest] - coupling.T @ coupling)

    def reduced_right(self, right: Floats) -> Floats:
        return np.asarray(right[self._rest] - self._following.T @ right[self._own])

    def complete(self, solution: Floats, right: Floats) -> None:
        """Fill in the details of a solution that has the rest."""
        solution[self._own] = self._inverse @ right[self._own] - self._following @ solution[self._rest]

    def inverse_on(self, pattern: Matrix, inverse_of_rest: Callable[[Matrix], Matrix]) -> Matrix:
        """N⁻¹ at least where `pattern` has an entry. Its entries must be positive, and fill each point's own block."""
        own, rest = self._own, self._rest
        rows = pattern[own]
        # A detail ties all that it depends on together, such as its station's height and the orientation.
        across, within = (rows[:, own] @ rows[:, rest]).tocoo(), rows[:, own].tocoo()
        ties = Matrix((across.data, (across.row, rest[across.col])), shape=rows.shape)
        of_rest = inverse_of_rest(Matrix(pattern + ties.T @ ties))
        cross = -product_at(self._following, Entries(Matrix(of_rest[rest][:, rest])), across.row, across.col)
        transposed = Entries(Matrix((cross, (across.col, across.row)), shape=(len(rest), len(own))))
        square = Entries(self._inverse).at(within.row, within.col)
        square -= product_at(self._following, transposed, within.row, within.col)
        places = np.r_[own[across.row], own[within.row]], np.r_[rest[across.col], own[within.col]]
        # Adding the transpose counts each point's own block twice.
        half = Matrix((np.r_[cross, square / 2], places), shape=pattern.shape)
        return Matrix(of_rest + half + half.T)


def _inverse_root(diagonal_blocks: Matrix, present: Bools) -> Matrix:
    """R⁻¹, with D = R·Rᵀ. Going by the root loses half as many digits as going by D⁻¹."""
    point, axis = np.nonzero(present)
    blocks = np.tile(np.eye(present.shape[1]), (len(present), 1, 1))
    entries = diagonal_blocks.tocoo()
    blocks[point[entries.row], axis[entries.row], axis[entries.col]] = entries.data
    roots = _inverse_triangles(np.asarray(np.linalg.cholesky(blocks), float))
    number = np.cumsum(present).reshape(present.shape) - 1
    point, row, column = np.nonzero(np.tril(present[:, :, None] & present[:, None, :]))
    return Matrix((roots[point, row, column], (number[point, row], number[point, column])), shape=entries.shape)


def _inverse_triangles(lower: Floats) -> Floats:
    """By forward substitution in all blocks at once, which is several times faster than LAPACK on each."""
    inverse = np.zeros(lower.shape)
    for row in range(lower.shape[1]):
        inverse[:, row, row] = 1 / lower[:, row, row]
        for column in range(row):
            known = sum(lower[:, row, between] * inverse[:, between, column] for between in range(column, row))
            inverse[:, row, column] = -known * inverse[:, row, row]
    return inverse

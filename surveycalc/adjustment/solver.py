"""Factor and solve the sparse normal equations."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from surveycalc.adjustment.design import Matrix
from surveycalc.adjustment.elimination import Elimination
from surveycalc.adjustment.selected_inverse import selected_inverse
from surveycalc.arrays import Floats, Ints

_NO_DETAILS = np.zeros((0, 3), np.intp)


class Singular(Exception):
    """The normal equations have no single solution."""


class Normals:
    """N = AᵀA, factored. The `held` unknowns stay at zero: they are a free network's minimal datum.

    `details` has a row of unknowns for each detail point. They are eliminated before the rest is factored.
    """

    def __init__(self, matrix: Matrix, held: Ints, damping: float = 0.0, details: Ints = _NO_DETAILS) -> None:
        self.size = matrix.shape[1]
        self._kept = np.setdiff1d(np.arange(self.size), held)
        normal = sparse.csc_array(matrix.T @ matrix)
        if damping:
            normal = sparse.csc_array(normal + sparse.diags_array(damping * np.maximum(normal.diagonal(), 1.0)))
        if not (np.isfinite(normal.data).all() and (normal.diagonal()[self._kept] > 0).all()):
            raise Singular
        details = details[~np.isin(details, held).any(axis=1)]
        rest = np.setdiff1d(self._kept, details)
        self._elimination = None
        if len(details) and len(rest):
            try:
                self._elimination = Elimination(Matrix(normal), details, rest)
            except np.linalg.LinAlgError:
                raise Singular from None
            normal, self._kept = self._elimination.reduced, rest
        elif len(held):
            normal = normal[:, self._kept][self._kept]
        try:
            # With no pivoting off the diagonal, SuperLU gives N = L·D·Lᵀ.
            self._factor = splu(
                normal, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
            )
        except RuntimeError:
            raise Singular from None
        if not np.array_equal(self._factor.perm_r, self._factor.perm_c):
            raise Singular

    def solve(self, right: Floats) -> Floats:
        solution = np.zeros(right.shape)
        if self._elimination:
            solution[self._kept] = self._factor.solve(self._elimination.reduced_right(right))
            self._elimination.complete(solution, right)
        else:
            solution[self._kept] = self._factor.solve(right[self._kept])
        return solution

    def softest(self, rounds: int) -> Floats:
        """The movement that the observations resist least, by inverse iteration from a seeded start."""
        movement = np.random.default_rng(0).uniform(1, 2, self.size) * (-1) ** np.arange(self.size)
        for _round in range(rounds):
            movement = self.solve(movement)
            movement /= np.abs(movement).max() or 1.0
        return movement

    def inverse_on(self, pattern: Matrix) -> Matrix:
        """The entries of N⁻¹ where the symmetric `pattern` has one."""
        if self._elimination:
            return self._elimination.inverse_on(pattern, self._factored_inverse_on)
        return self._factored_inverse_on(pattern)

    def _factored_inverse_on(self, pattern: Matrix) -> Matrix:
        place = np.full(self.size, -1)
        place[self._kept] = self._factor.perm_c
        unknown = np.empty(len(self._kept), np.intp)
        unknown[self._factor.perm_c] = self._kept
        entries = pattern.tocoo()
        row, column = place[entries.row], place[entries.col]
        lower = (row >= column) & (column >= 0)
        pivots = self._factor.U.diagonal()
        found = selected_inverse(sparse.csc_array(self._factor.L), pivots, row[lower], column[lower])
        # Adding the transpose counts the diagonal twice.
        half = np.where(found.row == found.col, found.data / 2, found.data)
        triangle = Matrix((half, (unknown[found.row], unknown[found.col])), shape=pattern.shape)
        return Matrix(triangle + triangle.T)

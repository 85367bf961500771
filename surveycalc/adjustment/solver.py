"""Factor and solve the sparse normal equations."""

from contextlib import suppress

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from surveycalc.adjustment.design import Matrix
from surveycalc.adjustment.dissection import Dissection, Dissector
from surveycalc.adjustment.elimination import Elimination
from surveycalc.adjustment.frontal import FrontalFactor
from surveycalc.adjustment.sampling import Indices
from surveycalc.adjustment.selected_inverse import selected_inverse
from surveycalc.arrays import Floats, Ints

_NO_DETAILS = np.zeros((0, 3), np.intp)


class Singular(Exception):
    """The normal equations have no single solution."""


class Normals:
    """N = AᵀA, factored. The `held` unknowns stay at zero: they are a free network's minimal datum.

    `details` has a row of unknowns for each detail point. They are eliminated before the rest is factored.
    """

    def __init__(
        self,
        matrix: Matrix,
        held: Ints,
        damping: float = 0.0,
        details: Ints = _NO_DETAILS,
        dissector: Dissector | None = None,
    ) -> None:
        self.size = matrix.shape[1]
        self._kept = np.delete(np.arange(self.size), held)
        normal = sparse.csc_array(matrix.T @ matrix)
        if damping:
            normal = sparse.csc_array(normal + sparse.diags_array(damping * np.maximum(normal.diagonal(), 1.0)))
        if not (np.isfinite(normal.data).all() and (normal.diagonal()[self._kept] > 0).all()):
            raise Singular
        details = details[~np.isin(details, held).any(axis=1)]
        rest = self._kept[~np.isin(self._kept, details)]
        self._elimination = None
        if len(details) and len(rest):
            try:
                self._elimination = Elimination(Matrix(normal), details, rest)
            except np.linalg.LinAlgError:
                raise Singular from None
            normal, self._kept = self._elimination.reduced, rest
        elif len(held):
            normal = normal[:, self._kept][self._kept]
        self._factor = _factored(normal, dissector.of(self._kept) if dissector else None)

    def solve(self, right: Floats) -> Floats:
        solution = np.zeros(right.shape)
        if self._elimination:
            solution[self._kept] = self._factor.solve(self._elimination.reduced_right(right))
            self._elimination.complete(solution, right)
        else:
            solution[self._kept] = self._factor.solve(right[self._kept])
        return solution

    def square(self, right: Floats) -> Floats:
        """rightᵀ·N⁻¹·right."""
        return right.T @ self.solve(right) if self._elimination else self._factor.square(right[self._kept])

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
        number = np.full(self.size, -1, np.int32)
        number[self._kept] = np.arange(len(self._kept))
        entries = pattern.tocoo()
        rows, columns = number[entries.row], number[entries.col]
        is_kept = (rows >= 0) & (columns >= 0)
        found = self._factor.inverse_at(rows[is_kept], columns[is_kept])
        # Adding the transpose counts the diagonal twice.
        half = np.where(found.row == found.col, found.data / 2, found.data)
        triangle = Matrix((half, (self._kept[found.row], self._kept[found.col])), shape=pattern.shape)
        return Matrix(triangle + triangle.T)


class _GeneralFactor:
    """It takes any pattern, and also pivots that rounding has made zero or negative, so that `softest` finds them."""

    def __init__(self, normal: sparse.csc_array) -> None:
        try:
            # With no pivoting off the diagonal, SuperLU gives N = L·D·Lᵀ.
            self._lu = splu(normal, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
        except RuntimeError:
            raise Singular from None
        if not np.array_equal(self._lu.perm_r, self._lu.perm_c):
            raise Singular

    def solve(self, right: Floats) -> Floats:
        return np.asarray(self._lu.solve(right))

    def square(self, right: Floats) -> Floats:
        return right.T @ self.solve(right)

    def inverse_at(self, rows: Indices, columns: Indices) -> sparse.coo_array:
        """N⁻¹ at one of each mirrored pair of these places."""
        place, order = self._lu.perm_c, np.argsort(self._lu.perm_c)
        lower = place[rows] >= place[columns]
        factor, pivots = sparse.csc_array(self._lu.L), self._lu.U.diagonal()
        found = selected_inverse(factor, pivots, place[rows[lower]], place[columns[lower]])
        return sparse.coo_array((found.data, (order[found.row], order[found.col])), shape=found.shape)


def _factored(normal: sparse.csc_array, dissection: Dissection | None) -> FrontalFactor | _GeneralFactor:
    if dissection:
        with suppress(np.linalg.LinAlgError):
            return FrontalFactor(normal, dissection)
    return _GeneralFactor(normal)

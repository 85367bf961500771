"""Factor and solve the sparse normal equations."""

from contextlib import suppress

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from surveycalc.adjustment.design import Matrix
from surveycalc.adjustment.detail_layout import DetailLayout
from surveycalc.adjustment.dissection import Dissection, Dissector
from surveycalc.adjustment.elimination import Elimination
from surveycalc.adjustment.frontal import FrontalFactor
from surveycalc.adjustment.sampling import Indices
from surveycalc.adjustment.selected_inverse import selected_inverse
from surveycalc.arrays import Floats, Ints


class Singular(Exception):
    """The normal equations have no single solution."""


class Normals:
    """N = AᵀA, factored. The `held` unknowns stay at zero: they are a free network's minimal datum.

    The `details` are eliminated before the rest is factored.
    """

    def __init__(
        self,
        matrix: Matrix,
        held: Ints,
        damping: float = 0.0,
        details: DetailLayout | None = None,
        dissector: Dissector | None = None,
    ) -> None:
        self.size = matrix.shape[1]
        is_kept = np.ones(self.size, bool)
        is_kept[held] = False
        details = details and details.without(held)
        if details and details.count and (is_kept & (details.detail_of_unknown < 0)).any():
            is_kept &= details.detail_of_unknown < 0
        else:
            details = None
        self._kept = np.flatnonzero(is_kept)
        rest = matrix[details.other_equations] if details else matrix
        normal = sparse.csc_array(rest.T @ rest)
        diagonal = np.bincount(matrix.indices, matrix.data**2, self.size) if details else normal.diagonal()
        added = damping * np.maximum(diagonal, 1.0) if damping else None
        if added is not None:
            normal, diagonal = sparse.csc_array(normal + sparse.diags_array(added)), diagonal + added
        if not (np.isfinite(diagonal).all() and (diagonal[self._kept] > 0).all()):
            raise Singular
        self.elimination = None
        if details:
            try:
                self.elimination = Elimination(matrix, details, added)
            except np.linalg.LinAlgError:
                raise Singular from None
            normal = sparse.csc_array(normal + self.elimination.reduced)
        if len(self._kept) < self.size:
            normal = normal[:, self._kept][self._kept]
        self._factor = _factored(normal, dissector.of(self._kept) if dissector else None)

    def solve(self, right: Floats) -> Floats:
        solution = np.zeros(right.shape)
        reduced = self.elimination.reduced_right(right) if self.elimination else right
        solution[self._kept] = self._factor.solve(reduced[self._kept])
        return self.elimination.completed(solution, right) if self.elimination else solution

    def square(self, right: Floats) -> Floats:
        """rightᵀ·N⁻¹·right."""
        return right.T @ self.solve(right) if self.elimination else self._factor.square(right[self._kept])

    def softest(self, rounds: int) -> Floats:
        """The movement that the observations resist least, by inverse iteration from a seeded start."""
        movement = np.random.default_rng(0).uniform(1, 2, self.size)
        movement[1::2] *= -1
        for _round in range(rounds):
            movement = self.solve(movement)
            movement /= np.abs(movement).max() or 1.0
        return movement

    def inverse_on(self, pattern: Matrix) -> Matrix:
        """The entries of N⁻¹ where the symmetric `pattern` has one, but for those of eliminated details."""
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

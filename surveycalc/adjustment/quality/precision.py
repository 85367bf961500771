"""The cofactors Q = N⁻¹ of the unknowns, in the network's datum."""

import numpy as np

from surveycalc.adjustment.datum import Datum
from surveycalc.adjustment.design import Design, Matrix
from surveycalc.adjustment.detail_layout import SLOTS
from surveycalc.adjustment.sampling import Entries, Indices, product_at
from surveycalc.adjustment.solver import Normals
from surveycalc.arrays import Floats, Ints


class Cofactors:
    """Entries between neighbours come from the selected inverse. Any other is solved for on demand.

    With Q₀ the inverse under the minimal datum, Q = S·Q₀·Sᵀ and S = I − G·Kᵀ.
    """

    def __init__(self, design: Design, normals: Normals, datum: Datum) -> None:
        self._normals = normals
        self._basis = datum.basis
        self._extractor = datum.extractor()
        elimination = normals.elimination
        self._selected = Entries(normals.inverse_on(design.normal_pattern(elimination.layout if elimination else None)))
        self._details = elimination.cofactors(self._selected) if elimination else None
        self._mixed = normals.solve(self._extractor) if datum.defect else self._extractor
        self._core = self._extractor.T @ self._mixed

    def entries(self, rows: Ints, columns: Ints) -> Floats:
        """Q for pairs of unknowns that share an observation or a point. -1 stands for a fixed one."""
        rows, columns = np.broadcast_arrays(rows, columns)
        values = np.zeros(rows.shape)
        real = (rows >= 0) & (columns >= 0)
        if real.any():
            i, j = rows[real], columns[real]
            basis, mixed = self._basis, self._mixed
            moved = (basis[i] @ self._core - mixed[i]) * basis[j] - basis[i] * mixed[j]
            values[real] = self._minimal_entries(i, j) + moved.sum(axis=1)
        return values

    def _minimal_entries(self, rows: Indices, columns: Indices) -> Floats:
        if self._details is None:
            return self._selected.at(rows, columns)
        detail_of = self._details.layout.detail_of_unknown
        details, values = np.maximum(detail_of[rows], detail_of[columns]), np.zeros(len(rows))
        own, rest = np.flatnonzero(details >= 0), np.flatnonzero(details < 0)
        values[own] = self._details.at(rows[own], columns[own], details[own])
        values[rest] = self._selected.at(rows[rest], columns[rest])
        return values

    def of_points(self, columns: Ints) -> Floats:
        """A 3 × 3 matrix for each point of the network, from its row of unknowns."""
        if self._details is None or self._basis.size:
            return self.entries(columns[:, :, None], columns[:, None, :])
        details, blocks = self._details.layout.points, np.empty((len(columns), 3, 3))
        others = np.delete(np.arange(len(columns)), details)
        blocks[details] = self._details.of_points
        blocks[others] = self.entries(columns[others, :, None], columns[others, None, :])
        return blocks

    def products(self, matrix: Matrix, design: Design) -> Floats:
        """The entries of `matrix`·Q at the places where the design matrix has entries.

        The rows of `matrix` must be combinations of observation equations, which no datum motion changes.
        """
        rows, columns = design.entry_rows, design.entry_columns
        if self._details:
            layout = self._details.layout
            products = np.zeros((SLOTS, matrix.shape[0]))
            products[:, layout.equations] = self._details.products(matrix)
            values: Floats = products[layout.slots[columns], rows]
            rest = np.flatnonzero(layout.detail_of_equation[rows] < 0)
            values[rest] = product_at(matrix, self._selected, rows[rest], columns[rest])
        else:
            values = product_at(matrix, self._selected, rows, columns)
        for mixed, basis in zip((matrix @ self._mixed).T, self._basis.T, strict=True):
            values -= mixed[rows] * basis[columns]
        return values

    def variances(self, matrix: Matrix) -> Floats:
        """The diagonal of `matrix`·Q·`matrix`ᵀ, for rows that combine the equations of one correlated group."""
        entries = matrix.tocoo()
        products = entries.data * product_at(matrix, self._selected, entries.row, entries.col)
        return np.asarray(np.bincount(entries.row, products, matrix.shape[0]), float)

    def columns(self, unknowns: Ints) -> Floats:
        """Whole columns of Q. -1 stands for a fixed coordinate, whose column is zero."""
        right = np.zeros((self._normals.size, len(unknowns)))
        real = np.flatnonzero(unknowns >= 0)
        right[unknowns[real], real] = 1
        return self.times(right)

    def square(self, right: Floats) -> Floats:
        """rightᵀ·Q·right, for columns that combine observation equations, which no datum motion changes."""
        return self._normals.square(right)

    def times(self, right: Floats) -> Floats:
        """Q times these columns."""
        solution = self._normals.solve(right - self._extractor @ (self._basis.T @ right))
        return solution - self._basis @ (self._extractor.T @ solution)

"""Print each matrix with the digits that the next one needs, so that a reader can multiply them out."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.formula.notation import Math
from surveycalc.formula.terms import Term, as_printed, finer, last_digit
from surveycalc.report.model.steps import Line, Matrices, fits
from surveycalc.report.model.tables import Matrix, denoised
from surveycalc.units.dimensions import ANGLE, Dimension, base_unit
from surveycalc.units.printing import GENERAL, Format

_MOST_DIGITS = 15
"""A float has no more."""
_TOLERATED = 1.4
"""In units of the last digit. A value this near to the printed one rounds to it or to its neighbour."""
_RADIAN_DECIMALS = 7
_PLAIN_DIAGONAL, _PLAIN_RANGE = (1e-3, 1e4), 100
"""A matrix whose diagonal lies between these, and within this factor, reads best with the same decimals throughout."""


class Printed:
    """A matrix whose digits are still open, and the rule by which it follows from others."""

    def __init__(self, matrix: Matrix, rule: Callable[..., Floats] | None = None, *operands: "Printed") -> None:
        self.matrix, self.rule, self.operands = matrix, rule, operands
        self._read = matrix, np.empty(0)

    @property
    def values(self) -> Floats:
        return self.matrix.values

    def read(self) -> Floats:
        """The values as they are printed."""
        if self._read[0] is not self.matrix or not self._read[1].size:
            self._read = self.matrix, self._each(as_printed)
        return self._read[1]

    def _each(self, function: Callable[[float, Format], float]) -> Floats:
        rows = enumerate(self.values.tolist())
        return np.array([[function(value, self.matrix.format_at(i)) for value in row] for i, row in rows])

    def _refine(self) -> bool:
        """Add a digit, unless a float has no more."""
        if (abs(self.values) / self._each(last_digit)).max() >= 10.0 ** (_MOST_DIGITS - 1):
            return False
        formats = [finer(format) for format in self.matrix.row_formats]
        self.matrix = replace(self.matrix, format=finer(self.matrix.format), row_formats=formats)
        return True

    def refine_operands(self) -> bool:
        """Add digits to the operands that limit the result, until it follows from them. Say whether any was added."""
        if self.rule is None or not all(_is_printed(item.matrix) for item in (self, *self.operands)):
            return False
        rule, digits = self.rule, self._each(last_digit)

        def miss(rounded: Sequence[Printed], wanted: Floats) -> float:
            try:
                found = rule(*(item.read() if item in rounded else item.values for item in self.operands))
            except np.linalg.LinAlgError:
                return math.inf
            return float((abs(found - wanted) / digits).max())

        # No digits help where the rule does not hold to begin with, as after a shortened step.
        if miss((), self.read()) > _TOLERATED:
            return False
        refined = False
        while miss(self.operands, self.read()) > _TOLERATED:
            if not max(self.operands, key=lambda item: miss((item,), self.values))._refine():
                break
            refined = True
        return refined


def _is_printed(matrix: Matrix) -> bool:
    """Weights that are too wide for the page are still printed, as their diagonal."""
    if fits(matrix):
        return True
    is_diagonal = np.count_nonzero(matrix.values) == np.count_nonzero(matrix.values.diagonal())
    return is_diagonal and fits(replace(matrix, columns=()))


def settle(matrices: Iterable[Printed]) -> None:
    """`matrices` come in the order in which they are computed. Digits are handed back from the last to the first."""
    backwards = [item for item in matrices if item.values.size][::-1]
    refined = True
    while refined:
        refined = False
        for item in backwards:
            refined |= item.refine_operands()


def shown(*items: Printed) -> Matrices:
    return Matrices(tuple(item.matrix for item in items if item.values.size))


def worked(name: Math, term: Term, format: Format, value: float | None = None) -> Line:
    """name = formula = numbers = result. `value` is the result, if it was computed elsewhere.

    A small difference of large coordinates keeps only the digits that those can give.
    """
    result = term.value if value is None else value
    for decimals in range(format.decimals, min(format.decimals, 1) - 1, -1):
        coarser = replace(format, decimals=decimals)
        if numbers := term.numbers_for(result, coarser):
            return Line(name, (term.formula.math, numbers), result, coarser)
    return Line(name, (term.formula.math,), result, format)


def column_vector(
    name: Math, rows: list[Math], values: Floats, dimensions: Sequence[Dimension], decimals: int
) -> Matrix:
    """In metres and radians. What has no length gets enough decimals for a tenth of a second."""
    formats = [Format(base_unit(d), decimals=decimals if d.length else _RADIAN_DECIMALS) for d in dimensions]
    return Matrix(name, rows, (), values[:, None], row_formats=formats)


def square_matrix(name: Math, labels: list[Math], values: Floats, digits: int) -> Matrix:
    """Symmetric, with about `digits` digits on its diagonal."""
    diagonal = np.diag(values)
    diagonal = diagonal[diagonal > 0]
    format = replace(GENERAL, decimals=digits)
    is_full = np.count_nonzero(denoised(values)) > len(values)
    is_whole = abs(values - np.rint(values)).max(initial=0) <= 1e-12
    least = max(_PLAIN_DIAGONAL[0], diagonal.max(initial=0) / _PLAIN_RANGE)
    if is_full and not is_whole and all(least <= entry < _PLAIN_DIAGONAL[1] for entry in diagonal):
        format = Format(decimals=max(1, digits - 1 - math.floor(math.log10(diagonal.min(initial=10)))))
    return Matrix(name, labels, labels, denoised(values), format)


def in_unit(base: Format, unit: Format) -> Format:
    """`unit` with as many decimals as the digits of `base`, in metres or radians, can give."""
    decimals = base.decimals + math.floor(math.log10(last_digit(1, replace(unit, decimals=0))))
    return replace(unit, decimals=max(decimals, 0))


def with_angles(item: Printed, dimensions: Sequence[Dimension], unit_of: Callable[[Dimension], Format]) -> Matrices:
    """A vector in radians, and beside it in the user's unit if it holds any angle."""
    matrix = item.matrix
    if ANGLE not in dimensions:
        return shown(item)
    formats = [
        in_unit(format, unit_of(dimension)) if dimension == ANGLE else format
        for format, dimension in zip(matrix.row_formats, dimensions, strict=True)
    ]
    return Matrices((matrix, replace(matrix, row_formats=formats)))

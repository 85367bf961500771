"""The steps after the solution: σ̂₀, the cofactors, the ellipses and the global test."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.formula import notation as n
from surveycalc.formula.notation import Math
from surveycalc.formula.terms import Term, arctangent, constant, finer, named, turned, with_open_turns
from surveycalc.i18n import _
from surveycalc.propagation.ellipses import standard_ellipses
from surveycalc.report.build.adjusting import symbols as s
from surveycalc.report.build.adjusting.digits import Printed, settle, shown, square_matrix, worked
from surveycalc.report.build.adjusting.weights import LARGEST_WHOLE, Weights, diagonal_of
from surveycalc.report.model.steps import LARGEST_MATRIX, Block, Conclusion, Line, Step
from surveycalc.report.model.tables import Key, Matrix
from surveycalc.units.dimensions import DEGREE, GON, LENGTH, Dimension
from surveycalc.units.printing import COUNT, GENERAL, PERCENT, Display, Format

_FOUR_DIGITS = replace(GENERAL, decimals=4)
_ROUND = 1e-9
"""Axes that differ by less than this share are those of a circle, which has no bearing."""
_BARELY_CHECKED = 0.01
"""Below this redundancy number, the cofactor of a residual is a small difference of large ones."""
_CANCELLED = 1e-9
"""A cofactor of the residuals this far below those of its observations is a zero with rounding."""


def whole_angles(display: Display) -> Format:
    """For the quarter and half turns that put an angle into its quadrant."""
    return Format("gon", GON, 0) if display.angles == "gon" else Format("°", DEGREE, 0)


class PlanePoint(NamedTuple):
    """A point, and where its y and x stand among the unknowns."""

    name: str
    y: int
    x: int


class Rule(NamedTuple):
    """How a matrix follows from others: in symbols, and as a function of those."""

    formula: Math
    function: Callable[..., Floats]
    operands: tuple[Printed, ...]

    def values(self) -> Floats:
        return self.function(*(item.values for item in self.operands))


class Derived(NamedTuple):
    """Quantities that follow from the unknowns, and their derivatives by those."""

    names: list[Math]
    dimensions: list[Dimension]
    jacobian: Floats


@dataclass(frozen=True)
class Solved:
    """What the last iteration leaves."""

    weights: Weights
    observation_dimensions: Sequence[Dimension]
    unknown_dimensions: Sequence[Dimension]
    inverse: Printed
    residuals: Printed
    residual_cofactors: Rule
    redundancy: int


class Precision:
    """`confidence` is that of the global test. A plan is not `measured`, and so has no σ̂₀."""

    def __init__(
        self, solved: Solved, display: Display, *, a_posteriori: bool, confidence: float, measured: bool = True
    ) -> None:
        self.solved, self.display, self.confidence = solved, display, confidence
        weights, rule = solved.weights, solved.residual_cofactors
        self.has_estimate = measured and solved.redundancy > 0
        self.a_posteriori = a_posteriori and self.has_estimate
        squares = Rule(s.SQUARES, lambda v, p: v.T @ p @ v, (solved.residuals, weights.weights))
        self._squares = Printed(
            Matrix(s.SQUARES, [n.EMPTY], (), squares.values(), _FOUR_DIGITS), squares.function, *squares.operands
        )

        cofactors, residual = weights.cofactors.values, rule.values()
        sizes = np.sqrt(np.diag(cofactors))
        residual = np.where(abs(residual) < _CANCELLED * np.outer(sizes, sizes), 0.0, residual)
        of_residuals = square_matrix(s.QVV, weights.observations, residual, 3)
        of_adjusted = square_matrix(s.QLL, weights.observations, cofactors - residual, 3)
        if len(cofactors) <= LARGEST_WHOLE:
            self._of_residuals = Printed(of_residuals, rule.function, *rule.operands)
            self._of_adjusted = Printed(of_adjusted, np.subtract, weights.cofactors, self._of_residuals)
        else:
            self._of_residuals = Printed(
                replace(
                    diagonal_of(of_residuals), row_formats=list(map(_residual_format, residual.diagonal(), sizes**2))
                ),
                lambda *operands: np.diag(rule.function(*operands))[:, None],
                *rule.operands,
            )
            self._of_adjusted = Printed(
                replace(diagonal_of(of_adjusted), format=_FOUR_DIGITS),
                lambda q, qvv: np.diag(q)[:, None] - qvv,
                weights.cofactors,
                self._of_residuals,
            )
        self._adjusted_diagonal: list[float] = np.diag(cofactors - residual).tolist()

    def printed(self) -> list[Printed]:
        return [*([self._squares] if self.has_estimate else []), self._of_residuals, self._of_adjusted]

    def steps(
        self, first: int, points: Sequence[PlanePoint], sought: tuple[Key, ...], derived: Derived | None = None
    ) -> list[Step]:
        steps = [Step(0, _("Estimate σ₀ from the residuals"), self._estimate, chapter=_("Precision"))]
        if self.solved.inverse.values.size:
            blocks = partial(self._unknowns_and_derived, derived)
            steps.append(Step(0, _("Find the precision of the unknowns"), blocks, sought))
        steps.append(Step(0, _("Find the precision of the residuals and adjusted observations"), self._observations))
        if points:
            ellipses = partial(self._ellipses, points[:LARGEST_MATRIX])
            names = tuple((point.name,) for point in points)
            steps.append(
                Step(0, _("Compute the standard ellipses"), ellipses, names, finds=("ellipses",), reads=(s.QXX,))
            )
        if self.has_estimate and self.solved.weights.source == "sigma":
            steps.append(Step(0, _("Test the adjustment as a whole"), self._global_test))
        return [step.numbered(number) for number, step in enumerate(steps, first)]

    @property
    def _sum_of_squares(self) -> Term:
        return named(s.SQUARES, max(float(self._squares.values[0, 0]), 0), _FOUR_DIGITS)

    @property
    def _estimated(self) -> Term:
        return (self._sum_of_squares / named(n.letter("r"), self.solved.redundancy)).root()

    @property
    def _a_priori(self) -> Term:
        return named(s.SIGMA0, self.solved.weights.sigma0, self.solved.weights.sigma0_format)

    @property
    def _scale(self) -> Term:
        """The σ₀ that turns cofactors into variances, in metres or radians."""
        if self.a_posteriori:
            return named(s.ESTIMATED_SIGMA0, self._estimated.value, _FOUR_DIGITS)
        return named(s.SIGMA0, self.solved.weights.sigma0, _FOUR_DIGITS)

    def _estimate(self) -> list[Block]:
        if not self.has_estimate:
            return [_("There are no residuals to estimate it from, so the precision rests on σ₀ a priori.")]
        blocks: list[Block] = [
            Line(s.SQUARES, (), self._sum_of_squares.value, _FOUR_DIGITS),
            worked(s.ESTIMATED_SIGMA0, self._estimated, replace(self.solved.weights.sigma0_format, decimals=4)),
        ]
        if not self.a_posteriori:
            blocks.append(_("The precision rests on σ₀ a priori, so the next steps use σ₀ and not this estimate."))
        return blocks

    def _sigma(self, name: Math, cofactor: float, dimension: Dimension) -> Line:
        format = self.display.small(dimension)
        term = self._scale * named(s.indexed("q", name), max(cofactor, 0), _FOUR_DIGITS).root()
        return worked(s.indexed("σ", name), term, _sigma_format(format))

    def _unknowns_and_derived(self, derived: Derived | None) -> list[Block]:
        of_unknowns = Printed(replace(self.solved.inverse.matrix, name=s.QXX))
        # These come first, because they may need more digits of Qxx.
        further = self._derived(derived, of_unknowns) if derived else []
        return [*self._unknowns(of_unknowns), *further]

    def _unknowns(self, cofactors: Printed) -> list[Block]:
        inverse = cofactors.matrix
        rows = zip(inverse.rows, np.diag(inverse.values).tolist(), self.solved.unknown_dimensions, strict=True)
        return [
            Line(s.QXX, (s.INVERSE,)),
            shown(cofactors),
            *(self._sigma(*row) for row in list(rows)[: 2 * LARGEST_MATRIX]),
        ]

    def _derived(self, derived: Derived, inverse: Printed) -> list[Block]:
        jacobian = Printed(Matrix(s.J, derived.names, inverse.matrix.rows, derived.jacobian))
        values = derived.jacobian @ inverse.values @ derived.jacobian.T
        cofactors = Printed(square_matrix(s.QYY, derived.names, values, 3), lambda j, q: j @ q @ j.T, jacobian, inverse)
        settle([cofactors])
        rows = zip(derived.names, np.diag(values).tolist(), derived.dimensions, strict=True)
        return [
            _("J holds the derivatives of the derived quantities by the adjusted values that they use."),
            Line(s.QYY, (s.product(s.J, s.QXX, n.TRANSPOSED.fill(s.J)),)),
            shown(jacobian, cofactors),
            *(self._sigma(*row) for row in rows),
        ]

    def _observations(self) -> list[Block]:
        solved = self.solved
        names = map(n.HAT.fill, solved.weights.observations)
        rows = zip(names, self._adjusted_diagonal, solved.observation_dimensions, strict=True)
        return [
            Line(s.QVV, (solved.residual_cofactors.formula,)),
            Line(s.QLL, (s.Q + n.MINUS + s.QVV,)),
            shown(self._of_residuals, self._of_adjusted),
            *(self._sigma(*row) for row in list(rows)[: 2 * LARGEST_MATRIX]),
        ]

    def _ellipses(self, points: Sequence[PlanePoint]) -> list[Block]:
        return [line for point in points for line in self._ellipse(point)]

    def _ellipse(self, point: PlanePoint) -> list[Line]:
        inverse, at, name = self.solved.inverse.matrix, [point.y, point.x], n.words(point.name)
        block = inverse.values[np.ix_(at, at)]
        y, x = (inverse.rows[i] for i in at)
        yy = named(s.indexed("q", y), float(block[0, 0]), _FOUR_DIGITS)
        xx = named(s.indexed("q", x), float(block[1, 1]), _FOUR_DIGITS)
        yx = named(s.indexed("q", y, x), float(block[0, 1]), _FOUR_DIGITS)
        two, length = constant(2), _sigma_format(self.display.small(LENGTH))
        spread = ((xx - yy).squared() + constant(4) * yx.squared()).root()
        is_circle = spread.value <= _ROUND * (yy.value + xx.value)
        w = named(s.indexed("w", name), 0.0 if is_circle else spread.value, _FOUR_DIGITS)
        lines = [
            worked(w.formula.math, spread, _FOUR_DIGITS, w.value),
            worked(s.indexed("a", name), self._scale * ((yy + xx + w) / two).root(), length),
            worked(s.indexed("b", name), self._scale * ((yy + xx - w) / two).root(), length),
        ]
        if is_circle:
            return lines
        bearing, quarters = float(standard_ellipses(block)[2]), whole_angles(self.display)
        half = constant(1) / two * arctangent(two * yx, xx - yy, quarters)
        halved = turned(half, bearing, quarters, math.pi / 2)
        line = worked(s.indexed("θ", name), halved, replace(self.display.axis, period=0), bearing)
        return [*lines, replace(line, general=with_open_turns(half, quarters, math.pi / 2))]

    def _global_test(self) -> list[Block]:
        from scipy.special import chdtri

        redundancy, format = self.solved.redundancy, Format(decimals=3)
        statistic = self._sum_of_squares / self._a_priori.squared()
        shares = (1 - self.confidence) / 2, (1 + self.confidence) / 2
        lower, upper = (float(chdtri(redundancy, 1 - share)) for share in shares)
        chi = n.SQUARED.fill(n.letter("χ"))
        limits = [
            Line(
                chi + n.BRACKETS.fill(n.number(GENERAL.text(share)) + n.SEMICOLON + n.number(COUNT.text(redundancy))),
                (),
                limit,
                _FOUR_DIGITS,
            )
            for share, limit in zip(shares, (lower, upper), strict=True)
        ]
        if statistic.value > upper:
            verdict = _("T is above the upper limit, so the test fails. There is a blunder, or the σ are too small.")
        elif statistic.value < lower:
            verdict = _("T is below the lower limit: the observations agree better than their σ promise.")
        else:
            verdict = _("T lies between the limits, so the residuals fit the σ.")
        meaning = _("If the σ are right, T follows χ² with r degrees of freedom, and keeps these limits at {level}.")
        level = replace(PERCENT, decimals=0).showing(self.confidence).text(self.confidence)
        conclusion = Conclusion(verdict, _("Compare T with the limits. What does that say of the observations?"))
        return [worked(n.letter("T"), statistic, format), meaning.format(level=level), *limits, conclusion]


def _residual_format(of_residual: float, of_observation: float) -> Format:
    """Four digits of a tiny difference would take more digits of N than a float has, so it stops where others do."""
    least = _BARELY_CHECKED * of_observation
    if not 0 < of_residual < least:
        return _FOUR_DIGITS
    return Format(decimals=max(0, _FOUR_DIGITS.decimals - 1 - math.floor(math.log10(least))))


def _sigma_format(format: Format) -> Format:
    """A standard deviation gets one decimal more than the tables give it."""
    return replace(format, decimals=4) if format.style == "significant" else finer(format)

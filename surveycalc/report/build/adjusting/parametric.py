"""The course's steps of a parametric adjustment, whatever its equations are."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.formula import notation as n
from surveycalc.formula.notation import Math
from surveycalc.formula.terms import finer, last_digit, named
from surveycalc.i18n import _
from surveycalc.report.build.adjusting import symbols as s
from surveycalc.report.build.adjusting.digits import Printed, column_vector, shown, square_matrix, with_angles, worked
from surveycalc.report.build.adjusting.precision import Rule, Solved
from surveycalc.report.build.adjusting.weights import Weights
from surveycalc.report.model.steps import Block, Conclusion, Line, Step, row_vector
from surveycalc.report.model.tables import Key, Matrix, denoised
from surveycalc.units.dimensions import Dimension
from surveycalc.units.printing import COUNT, GENERAL, Display, Format

_MOST_DECIMALS = 12


class Variables(NamedTuple):
    """The observations or the unknowns of an adjustment, and where they are on the plot."""

    names: list[Math]
    dimensions: list[Dimension]
    keys: tuple[Key, ...]

    def vector(self, name: Math, values: Floats, decimals: int) -> Matrix:
        return column_vector(name, self.names, values, self.dimensions, decimals)


class Linearisation(NamedTuple):
    """v + BΔ = f at x₀, and its solution, in metres and radians."""

    start: Floats
    coefficients: Floats
    misclosures: Floats
    inverse: Floats
    step: Floats


class NormalEquations:
    """The matrices from B and f to x, under the weights of the equations."""

    def __init__(self, now: Linearisation, rows: Variables, unknowns: Variables, weights: Printed) -> None:
        columns, weighted = unknowns.names, now.coefficients.T @ weights.values
        self.start = Printed(unknowns.vector(s.START, now.start, 4))
        self.coefficients = Printed(Matrix(s.B, rows.names, columns, denoised(now.coefficients)))
        self.misclosures = Printed(rows.vector(s.F, now.misclosures, 5))
        self.normal = Printed(
            square_matrix(s.N, columns, weighted @ now.coefficients, 5),
            lambda b, p: b.T @ p @ b,
            self.coefficients,
            weights,
        )
        self.inverse = Printed(square_matrix(s.INVERSE, columns, now.inverse, 4), np.linalg.inv, self.normal)
        step = unknowns.vector(s.STEP, now.step, 5)
        self.right = Printed(
            Matrix(s.T, columns, (), (weighted @ now.misclosures)[:, None], row_formats=_right_formats(now, step)),
            lambda b, p, f: b.T @ p @ f,
            self.coefficients,
            weights,
            self.misclosures,
        )
        self.step = Printed(step, np.matmul, self.inverse, self.right)
        self.end = Printed(unknowns.vector(s.X, now.start + now.step, 4), np.add, self.start, self.step)

    def printed(self) -> list[Printed]:
        return [
            self.start, self.coefficients, self.misclosures, self.normal, self.right, self.inverse, self.step, self.end
        ]  # fmt: skip

    def forming(self, weights: Math) -> list[Block]:
        return [*_normal_rules(weights), shown(self.normal, self.right)]

    def solving(self, unknowns: Variables, display: Display) -> list[Block]:
        blocks: list[Block] = [_STEP_RULE, shown(self.inverse, self.step)]
        digits = [[last_digit(1, format)] for format in self.step.matrix.row_formats]
        if (abs(self.inverse.values @ self.right.values - self.step.values) > digits).any():
            blocks.append(_("This Δ is not N⁻¹t itself: it was shortened to improve the fit, or moved onto the datum."))
        return [*blocks, _END_RULE, with_angles(self.end, unknowns.dimensions, display.value)]


def _right_formats(now: Linearisation, step: Matrix) -> list[Format]:
    """t vanishes as the iteration converges, so it gets the decimals that matter to Δ and not a number of digits."""
    digits = np.array([last_digit(1, format) for format in step.row_formats])
    effects = (abs(now.inverse) / digits[:, None]).max(axis=0, initial=10)
    return [Format(decimals=min(round(math.log10(effect)), _MOST_DECIMALS)) for effect in effects.tolist()]


@dataclass(frozen=True)
class Iteration:
    equations: NormalEquations
    residuals: Printed
    adjusted: Printed

    def printed(self) -> list[Printed]:
        return [*self.equations.printed(), self.residuals, self.adjusted]


class Explanation(NamedTuple):
    """How the numbers of one iteration come about, which only the kind of adjustment knows."""

    start: Sequence[Block]
    linearised: Callable[[], tuple[Sequence[Block], Sequence[Block]]]
    """Writes the lines of the derivatives, and those of the misclosures."""


def given_lines(observations: Variables, values: Floats, display: Display) -> list[Line]:
    entries = zip(observations.names, values.tolist(), observations.dimensions, strict=True)
    return [Line(name, (), value, display.value(d).showing(value), given=True) for name, value, d in entries]


def count_lines(observations: int, redundancy: int) -> list[Block]:
    count, needed = n.letter("n"), s.indexed("n", n.ZERO)
    return [
        Line(count, (), observations, COUNT),
        Line(needed, (), observations - redundancy, COUNT),
        Line(n.letter("r"), (count + n.MINUS + needed,), redundancy, COUNT),
    ]


def _normal_rules(weights: Math) -> list[Line]:
    weighted = s.product(n.TRANSPOSED.fill(s.B), weights)
    return [Line(s.N, (s.product(weighted, s.B),)), Line(s.T, (s.product(weighted, s.F),))]


_MODEL = Line(s.V + n.PLUS + s.product(s.B, s.STEP), (s.F,))
_STEP_RULE = Line(s.STEP, (s.product(s.INVERSE, s.T),))
_END_RULE = Line(s.X, (s.START + n.PLUS + s.STEP,))
_RESIDUAL_RULE = Line(s.V, (s.F + n.MINUS + s.product(s.B, s.STEP),))
ADJUSTED_RULE = Line(s.ADJUSTED, (s.L + n.PLUS + s.V,))
_LARGEST_STEP = n.function("max") + n.ABSOLUTE.fill(s.STEP)


class Parametric:
    def __init__(
        self,
        observations: Variables,
        unknowns: Variables,
        observed: Floats,
        weights: Weights,
        linearisations: list[Linearisation],
        redundancy: int,
    ) -> None:
        self.observations, self.unknowns, self.weights, self.redundancy = observations, unknowns, weights, redundancy
        self.observed = Printed(observations.vector(s.L, observed, 4))
        first = linearisations[0]
        self.linear = len(linearisations) == 2 and np.array_equal(first.coefficients, linearisations[1].coefficients)
        self.iterations = [self._iteration(now) for now in ([first] if self.linear else linearisations)]

    def _iteration(self, now: Linearisation) -> Iteration:
        equations = NormalEquations(now, self.observations, self.unknowns, self.weights.weights)
        values = now.misclosures - now.coefficients @ now.step
        residuals = Printed(
            self.observations.vector(s.V, values, 5),
            lambda f, b, step: f - b @ step,
            equations.misclosures,
            equations.coefficients,
            equations.step,
        )
        adjusted = self.observations.vector(s.ADJUSTED, self.observed.values[:, 0] + values, 4)
        return Iteration(equations, residuals, Printed(adjusted, np.add, self.observed, residuals))

    def printed(self) -> list[Printed]:
        return [*self.weights.printed(), *(item for now in self.iterations for item in now.printed())]

    def matrices(self) -> list[Matrix]:
        """For the tables, which nobody multiplies out, and which give every matrix two more digits."""
        found = [self.observed.matrix, self.weights.weights.matrix]
        for number, now in enumerate(self.iterations, 1):
            caption = _("iteration {number}").format(number=number)
            found += [replace(item.matrix, caption=caption) for item in now.printed()]
        return [for_a_table(matrix) for matrix in found]

    def solved(self) -> Solved:
        last = self.iterations[-1]
        rule = Rule(
            s.Q + n.MINUS + s.product(s.B, s.INVERSE, n.TRANSPOSED.fill(s.B)),
            lambda q, b, inverse: q - b @ inverse @ b.T,
            (self.weights.cofactors, last.equations.coefficients, last.equations.inverse),
        )
        dimensions = self.observations.dimensions, self.unknowns.dimensions
        return Solved(self.weights, *dimensions, last.equations.inverse, last.residuals, rule, self.redundancy)

    def steps(
        self,
        display: Display,
        equations: Sequence[Block],
        explanations: list[Explanation],
        notes: Sequence[Block] = (),
        *,
        stopped: bool = False,
    ) -> list[Step]:
        """Steps 1 to 10. The digits must be settled by now."""
        observations, unknowns = self.observations, self.unknowns
        gathered = [
            *given_lines(observations, self.observed.values[:, 0], display),
            shown(self.observed),
            *self.weights.blocks(),
            *count_lines(len(observations.names), self.redundancy),
        ]
        chosen = [Line(n.letter("u"), (), len(unknowns.names), COUNT), row_vector(s.X, unknowns.names), *notes]
        title = _("Gather the observations and weights, and count")
        steps = [
            Step(1, title, gathered, observations.keys, _("Parametric adjustment")),
            Step(2, _("Choose the unknowns"), chosen, unknowns.keys),
            Step(3, _("Write one equation for each observation"), [*equations], observations.keys),
        ]
        for number, (now, explanation) in enumerate(zip(self.iterations, explanations, strict=True), 1):
            question = _("Is another iteration needed, and why?")
            if now is not self.iterations[-1]:
                verdict: Block = Conclusion(_("The step is not yet negligible, so x becomes the next x₀."), question)
            elif stopped:
                verdict = _("We stop after the first iteration, as asked.")
            elif self.linear:
                verdict = Conclusion(
                    _("The equations are linear, so another iteration would change nothing."), question
                )
            else:
                verdict = Conclusion(_("The step is negligible, so we stop."), question)
            steps += self._round(number, now, explanation, verdict, display)
        return steps

    def _round(self, number: int, now: Iteration, how: Explanation, verdict: Block, display: Display) -> list[Step]:
        observations, unknowns, equations = self.observations, self.unknowns, now.equations

        def linearised() -> list[Block]:
            derivatives, misclosures = how.linearised()
            return [
                _MODEL,
                _("B holds the derivatives of the equations by the unknowns, at x₀."),
                *derivatives,
                shown(equations.coefficients),
                _("f is what x₀ gives for each observation, less what was observed."),
                *misclosures,
                shown(equations.misclosures),
            ]

        start = [*how.start, with_angles(equations.start, unknowns.dimensions, display.value)]
        residuals: list[Block] = [_RESIDUAL_RULE, with_angles(now.residuals, observations.dimensions, display.small)]
        adjusted: list[Block] = [ADJUSTED_RULE, with_angles(now.adjusted, observations.dimensions, display.value)]
        moves = abs(equations.step.values[:, 0])
        largest = Line(_LARGEST_STEP, (), float(moves.max()), equations.step.matrix.format_at(int(moves.argmax())))
        chapter = _("Iteration {number}").format(number=number)
        return [
            Step(4, _("Start from approximate unknowns"), start, unknowns.keys, chapter, reads=(s.X,)),
            Step(5, _("Linearise the equations"), linearised, observations.keys, reads=(s.START,)),
            Step(6, _("Form the normal equations"), equations.forming(s.P)),
            Step(
                7, _("Solve for the unknowns"), equations.solving(unknowns, display), unknowns.keys, finds=("points",)
            ),
            Step(8, _("Compute the residuals"), residuals, observations.keys, finds=("errors",)),
            Step(9, _("Correct the observations"), adjusted, observations.keys),
            Step(10, _("Go round again, or stop"), [largest, verdict]),
        ]


def for_a_table(matrix: Matrix) -> Matrix:
    formats = [finer(format, 2) for format in matrix.row_formats]
    return replace(matrix, format=finer(matrix.format, 2), row_formats=formats)


def sigma0_line(squares: float, redundancy: int) -> Line:
    estimate = (named(s.SQUARES, squares) / named(n.letter("r"), redundancy)).root()
    return worked(s.ESTIMATED_SIGMA0, estimate, GENERAL)


def summary_steps(
    observations: int, unknowns: int, redundancy: int, moves: list[float], ratio: float | None, note: str = ""
) -> list[Step]:
    """For a network whose matrices would fill pages. Its weights are those of σ₀ = 1."""
    note = note or _("This network is too large for its matrices to be printed, so this is a summary.")
    steps = [
        Line(n.SUBSCRIPT.fill(_LARGEST_STEP, n.words(str(i))), (), move, Format("m", decimals=3, style="significant"))
        for i, move in enumerate(moves, 1)
    ]
    fit = [] if ratio is None else [sigma0_line(ratio**2 * redundancy, redundancy)]
    outlined = [
        Step(
            1,
            _("Gather the observations and weights, and count"),
            [note, *count_lines(observations, redundancy)],
            chapter=_("Parametric adjustment"),
        ),
        Step(2, _("Choose the unknowns"), [Line(n.letter("u"), (), unknowns, COUNT)]),
        Step(5, _("Linearise the equations"), [_MODEL]),
        Step(6, _("Form the normal equations"), [*_normal_rules(s.P)]),
        Step(7, _("Solve for the unknowns"), [_STEP_RULE, _END_RULE], finds=("points",)),
        Step(10, _("Go round again, or stop"), [_("The largest step of each iteration:"), *steps]),
        Step(11, _("Derive what else is wanted"), [_RESIDUAL_RULE, ADJUSTED_RULE, *fit], finds=("errors", "ellipses")),
    ]
    return [replace(step, outline=True) for step in outlined]

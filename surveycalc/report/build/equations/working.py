"""The working of the parametric, conditional and general models on the user's own equations."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from surveycalc.adjustment.fitting.general import Pass
from surveycalc.formula import notation as n
from surveycalc.formula.parser import sides
from surveycalc.formula.terms import Term, of_formula, turned
from surveycalc.formula.tree import Name, Node, Sum, names_in
from surveycalc.formula.typeset import typeset
from surveycalc.i18n import _
from surveycalc.report.build.adjusting import symbols as s
from surveycalc.report.build.adjusting.digits import Printed, settle, shown, square_matrix, with_angles, worked
from surveycalc.report.build.adjusting.parametric import (
    ADJUSTED_RULE,
    Explanation,
    Linearisation,
    NormalEquations,
    Parametric,
    Variables,
    count_lines,
    for_a_table,
    given_lines,
)
from surveycalc.report.build.adjusting.precision import PlanePoint, Precision, Rule, Solved, whole_angles
from surveycalc.report.build.adjusting.weights import LARGEST_WHOLE, Weights
from surveycalc.report.build.propagation.quantities import Quantities
from surveycalc.report.build.propagation.working import derived_quantities
from surveycalc.report.build.sums import MOST_LINES
from surveycalc.report.model.steps import LARGEST_MATRIX, Block, Conclusion, Line, Step, row_vector
from surveycalc.report.model.tables import Matrix, denoised
from surveycalc.tasks.formula.adjustment import EquationFit
from surveycalc.units.dimensions import ANGLE, NUMBER
from surveycalc.units.printing import GENERAL

_CONFIDENCE = 0.95
"""Of the global test, as in the warning that the adjustment itself gives."""


class _Round(NamedTuple):
    """The matrices of one pass through Av + BΔ = f."""

    number: int
    by_observations: Printed
    cofactors: Printed
    weights: Printed
    equations: NormalEquations
    correlates: Printed
    residuals: Printed
    adjusted: Printed

    def printed(self) -> list[Printed]:
        ending = self.correlates, self.residuals, self.adjusted
        return [self.by_observations, self.cofactors, self.weights, *self.equations.printed(), *ending]


class EquationsWorking:
    def __init__(self, quantities: Quantities, adjusted: EquationFit) -> None:
        self.quantities, self.adjusted, self.fitted = quantities, adjusted, adjusted.fitted
        self.display, fitted = quantities.display, self.fitted
        self.parametric = adjusted.model == "parametric" and bool(fitted.unknowns)
        # In the parametric model each observation goes with its own equation, which makes A the unit matrix.
        lefts = [sides(condition)[0] for condition in fitted.conditions]
        self.names = [left.name for left in lefts if isinstance(left, Name)] if self.parametric else fitted.observations
        self.order = [fitted.observations.index(name) for name in self.names]
        self.observations, self.unknowns = self._variables(self.names), self._variables(fitted.unknowns)
        dimensions = [adjusted.dimensions[condition.name] or NUMBER for condition in fitted.conditions]
        self.equations = Variables([s.equation_name(row) for row in range(len(lefts))], dimensions, ())
        covariance = fitted.passes[0].cofactors[np.ix_(self.order, self.order)]
        self.weights = Weights(self.observations.names, self.observations.dimensions, covariance, self.display)
        self.observed = Printed(self.observations.vector(s.L, fitted.observed[self.order], 4))

    def _variables(self, names: list[str]) -> Variables:
        dimensions = [self.adjusted.dimensions[name] or NUMBER for name in names]
        return Variables([n.symbol(name) for name in names], dimensions, self.quantities.keys_of(names))

    def _linearisation(self, now: Pass) -> Linearisation:
        """The solver weights with σ₀ = 1, which scales its inverse."""
        inverse = now.inverse / self.weights.sigma0**2
        return Linearisation(now.start, now.by_unknowns, now.misclosures, inverse, now.step)

    def _parametric(self) -> Parametric:
        passes = [self._linearisation(now) for now in self.fitted.passes]
        observed = self.observed.values[:, 0]
        return Parametric(self.observations, self.unknowns, observed, self.weights, passes, self.fitted.redundancy)

    def _rounds(self) -> list[_Round]:
        """The first, and the last unless it only confirms the first."""
        passes = self.fitted.passes
        numbers = [1] if len(passes) <= 2 else [1, len(passes)]
        return [self._round(number, passes[number - 1]) for number in numbers]

    def _round(self, number: int, now: Pass) -> _Round:
        rows, variance, q = self.equations.names, self.weights.sigma0**2, self.weights.cofactors
        a = Printed(Matrix(s.A, rows, self.observations.names, denoised(now.by_observations)))
        qe = Printed(square_matrix(s.QE, rows, a.values @ q.values @ a.values.T, 5), lambda a, q: a @ q @ a.T, a, q)
        pe = Printed(square_matrix(s.PE, rows, now.weights * variance, 5), np.linalg.inv, qe)
        equations = NormalEquations(self._linearisation(now), self.equations, self.unknowns, pe)
        matrix = Matrix(s.K, rows, (), variance * now.correlates[:, None], replace(GENERAL, decimals=4))
        if self.fitted.unknowns:
            operands = pe, equations.misclosures, equations.coefficients, equations.step
            k = Printed(matrix, lambda pe, f, b, step: pe @ (f - b @ step), *operands)
        else:
            k = Printed(matrix, np.matmul, pe, equations.misclosures)
        v = Printed(self.observations.vector(s.V, now.residuals, 5), lambda q, a, k: q @ a.T @ k, q, a, k)
        adjusted = self.observations.vector(s.ADJUSTED, self.fitted.observed + now.residuals, 4)
        return _Round(number, a, qe, pe, equations, k, v, Printed(adjusted, np.add, self.observed, v))

    def matrices(self) -> list[Matrix]:
        if self.parametric:
            return self._parametric().matrices()
        found = [self.observed.matrix, self.weights.cofactors.matrix]
        for now in self._rounds():
            caption = _("iteration {number}").format(number=now.number)
            found += [replace(item.matrix, caption=caption) for item in now.printed() if item.values.size]
        return [for_a_table(matrix) for matrix in found]

    def steps(self) -> list[Step]:
        steps, precision = self._parametric_steps() if self.parametric else self._general_steps()
        at = {name: i for i, name in enumerate(self.fitted.unknowns)}
        points = [
            PlanePoint(point.name, at[point.y], at[point.x])
            for point in self.quantities.derivation.points.values()
            if point.y in at and point.x in at
        ]
        steps += precision.steps(steps[-1].number + 1, points, self.unknowns.keys)
        # The cofactors between an unknown and an adjusted observation are in no step.
        taught = [self.fitted.unknowns, self.names if len(self.names) <= LARGEST_WHOLE else []]
        derived = derived_quantities(self.quantities, taught)
        title, keys = _("Derive what else is wanted"), self.quantities.keys_of(self.quantities.result)
        reads = s.X, s.ADJUSTED, s.QXX, s.QLL, s.SIGMA0, s.ESTIMATED_SIGMA0
        last = Step(steps[-1].number + 1, title, derived, keys, finds=() if points else ("ellipses",), reads=reads)
        return [*steps, last]

    def _precision(self, solved: Solved) -> Precision:
        return Precision(solved, self.display, a_posteriori=self.adjusted.scale != 1, confidence=_CONFIDENCE)

    def _equation_lines(self) -> list[Block]:
        pairs = zip(self.equations.names[:MOST_LINES], self.fitted.conditions, strict=False)
        return [Line(label, (typeset(condition.expression), n.ZERO)) for label, condition in pairs]

    def _values(self, now: Pass) -> dict[str, float]:
        """Of every name: as it was given, with the unknowns at the start of this pass."""
        given = {name: item.value for name, item in self.adjusted.given.items()}
        return given | dict(zip(self.fitted.unknowns, now.start.tolist(), strict=True))

    def _term(self, node: Node, values: Mapping[str, float]) -> Term:
        formats = {name: self.display.value(self.adjusted.given[name].dimension) for name in names_in(node)}
        return of_formula(node, values, formats)

    def _derivatives(self, now: Pass, names: list[str], matrix: Matrix, *, constants: bool = True) -> list[Block]:
        """The entries of A or B. Without `constants`, only those that can change from one pass to the next."""
        from surveycalc.formula.symbolic import derivatives

        conditions, values = self.fitted.conditions, self._values(now)
        if not names or len(conditions) > 2 * LARGEST_MATRIX:
            return []
        found, lines = derivatives(tuple(conditions), tuple(names)), []
        for row, condition in enumerate(conditions):
            for column, by in enumerate(names):
                if (condition.name, by) not in found:
                    continue
                name, node = n.DERIVATIVE.fill(s.equation_name(row), n.symbol(by)), found[condition.name, by]
                value = float(matrix.values[row, column])
                if node is not None and names_in(node):
                    lines.append(worked(name, self._term(node, values), matrix.format, value))
                elif constants:
                    lines.append(Line(name, (), value, matrix.format))
        if len(lines) > MOST_LINES:
            return [*lines[:MOST_LINES], _("The remaining derivatives follow in the same way.")]
        return [*lines]

    def _misclosures(self, now: Pass, matrix: Matrix) -> list[Block]:
        """Each equation's right side less its left."""
        lines: list[Block] = []
        values = self._values(now)
        for row, condition in enumerate(self.fitted.conditions[:MOST_LINES]):
            left, right = sides(condition)
            value, term = float(matrix.values[row, 0]), self._term(Sum(((1, right), (-1, left))), values)
            if self.equations.dimensions[row] == ANGLE:
                term = turned(term, value, whole_angles(self.display), math.tau)
            lines.append(worked(s.indexed("f", n.words(str(row + 1))), term, matrix.format_at(row), value))
        return lines

    def _parametric_steps(self) -> tuple[list[Step], Precision]:
        model = self._parametric()
        precision = self._precision(model.solved())
        settle([*model.printed(), *precision.printed()])
        explanations = []
        for now, iteration in zip(self.fitted.passes, model.iterations, strict=False):
            equations, first = iteration.equations, now is self.fitted.passes[0]
            equations.start.matrix = replace(equations.start.matrix, given=first)
            start = (
                _("These are the approximate values that were entered.") if first else _("The last x is the new x₀.")
            )
            explanations.append(Explanation([start], partial(self._linearising_lines, now, equations, first=first)))
        return model.steps(self.display, self._equation_lines(), explanations), precision

    def _linearising_lines(
        self, now: Pass, equations: NormalEquations, *, first: bool
    ) -> tuple[list[Block], list[Block]]:
        slopes = self._derivatives(now, self.fitted.unknowns, equations.coefficients.matrix, constants=first)
        return slopes, self._misclosures(now, equations.misclosures.matrix)

    def _general_steps(self) -> tuple[list[Step], Precision]:
        fitted, observations, unknowns, rounds = self.fitted, self.observations, self.unknowns, self._rounds()
        first, last = rounds[0], rounds[-1]
        solved = Solved(
            self.weights, observations.dimensions, unknowns.dimensions, last.equations.inverse, last.residuals,
            self._residual_cofactors(last), fitted.redundancy,
        )  # fmt: skip
        precision = self._precision(solved)
        settle([*self.weights.printed(), *(item for now in rounds for item in now.printed()), *precision.printed()])

        gathered = [
            *given_lines(observations, fitted.observed, self.display)[:MOST_LINES],
            shown(self.observed),
            *self.weights.blocks(),
            *count_lines(len(self.names), fitted.redundancy),
        ]
        title = _("General adjustment") if fitted.unknowns else _("Conditional adjustment")
        steps = [Step(1, _("Gather the observations and weights, and count"), gathered, observations.keys, title)]
        if fitted.unknowns:
            first.equations.start.matrix = replace(first.equations.start.matrix, given=True)
            chosen: list[Block] = [row_vector(s.X, unknowns.names), shown(first.equations.start)]
            steps.append(Step(2, _("Choose the unknowns"), chosen, unknowns.keys))
        steps.append(Step(len(steps) + 1, _("Write the equations"), self._equation_lines(), observations.keys))
        offset = len(steps) + 1
        for now in rounds:
            chapter = _("Iteration {number}").format(number=now.number)
            for number, step in enumerate(self._solution(now), offset):
                steps.append(replace(step, number=number, chapter=chapter if number == offset else ""))
        ending = _("Iterations until the step is negligible: {count}.").format(count=len(fitted.passes))
        steps[-1] = replace(steps[-1], blocks=[*steps[-1].blocks, Conclusion(ending)])
        return steps, precision

    def _residual_cofactors(self, last: _Round) -> Rule:
        operands, transposed = (self.weights.cofactors, last.by_observations, last.weights), n.TRANSPOSED.fill
        if not self.fitted.unknowns:
            formula = s.product(s.Q, transposed(s.A), s.PE, s.A, s.Q)
            return Rule(formula, lambda q, a, pe: q @ a.T @ pe @ a @ q, operands)
        middle = n.BRACKETS.fill(s.PE + n.MINUS + s.product(s.PE, s.B, s.INVERSE, transposed(s.B), s.PE))
        return Rule(
            s.product(s.Q, transposed(s.A), middle, s.A, s.Q),
            lambda q, a, pe, b, inverse: q @ a.T @ (pe - pe @ b @ inverse @ b.T @ pe) @ a @ q,
            (*operands, last.equations.coefficients, last.equations.inverse),
        )

    def _linearised(self, now: _Round) -> list[Block]:
        equations, start = now.equations, self.fitted.passes[0]
        model = s.product(s.A, s.V)
        blocks: list[Block] = [
            Line(model + n.PLUS + s.product(s.B, s.STEP) if self.fitted.unknowns else model, (s.F,)),
            _("A holds the derivatives by the observations, and B those by any unknowns. f is Av − F so far."),
        ]
        if now.number > 1:
            blocks.append(_("The same formulas hold, at the x and the adjusted observations of the iteration before."))
            if now.number > 2:
                blocks.append(_("The iterations between are worked in the same way, and are not printed."))
            return [*blocks, shown(equations.start, now.by_observations, equations.coefficients, equations.misclosures)]
        return [
            *blocks,
            *self._derivatives(start, self.names, now.by_observations.matrix),
            *self._derivatives(start, self.fitted.unknowns, equations.coefficients.matrix),
            shown(now.by_observations, equations.coefficients),
            *self._misclosures(start, equations.misclosures.matrix),
            shown(equations.misclosures),
        ]

    def _solution(self, now: _Round) -> list[Step]:
        """The steps of one iteration, not yet numbered."""
        observations, unknowns, display, transposed = self.observations, self.unknowns, self.display, n.TRANSPOSED.fill
        weighted: list[Block] = [
            Line(s.QE, (s.product(s.A, s.Q, transposed(s.A)),)),
            Line(s.PE, (n.INVERSE.fill(s.QE),)),
            shown(now.cofactors, now.weights),
        ]
        steps = [
            Step(
                0,
                _("Linearise the equations"),
                self._linearised(now),
                observations.keys,
                reads=(s.START, s.X, s.ADJUSTED),
            ),
            Step(0, _("Weight the equations"), weighted),
        ]
        rest = s.F
        if unknowns.names:
            rest = n.BRACKETS.fill(s.F + n.MINUS + s.product(s.B, s.STEP))
            solving = now.equations.solving(unknowns, display)
            steps.append(Step(0, _("Form the normal equations"), now.equations.forming(s.PE)))
            steps.append(Step(0, _("Solve for the unknowns"), solving, unknowns.keys, finds=("points",)))
        residuals: list[Block] = [
            Line(s.V, (s.product(s.Q, transposed(s.A), s.K),)),
            with_angles(now.residuals, observations.dimensions, display.small),
        ]
        adjusted: list[Block] = [ADJUSTED_RULE, with_angles(now.adjusted, observations.dimensions, display.value)]
        return [
            *steps,
            Step(0, _("Compute the correlates"), [Line(s.K, (s.product(s.PE, rest),)), shown(now.correlates)]),
            Step(0, _("Compute the residuals"), residuals, observations.keys, finds=("errors",)),
            Step(
                0,
                _("Correct the observations"),
                adjusted,
                observations.keys,
                finds=() if unknowns.names else ("points",),
            ),
        ]

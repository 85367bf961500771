"""The working of the general model with constraints among its unknowns, by the bordered normal equations."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from surveycalc.adjustment.fitting.constrained import ConstrainedFit, ConstrainedPass
from surveycalc.arrays import Floats
from surveycalc.formula import notation as n
from surveycalc.formula.terms import named
from surveycalc.formula.tree import Equation
from surveycalc.formula.typeset import typeset
from surveycalc.i18n import _
from surveycalc.report.build.adjusting import symbols as s
from surveycalc.report.build.adjusting.digits import column_vector, worked
from surveycalc.report.build.adjusting.parametric import ADJUSTED_RULE, Variables, count_lines, given_lines, sigma0_line
from surveycalc.report.build.propagation.quantities import Quantities
from surveycalc.report.build.propagation.working import derived_quantities
from surveycalc.report.build.sums import MOST_LINES
from surveycalc.report.model.steps import Block, Conclusion, Line, Matrices, Step, row_vector
from surveycalc.report.model.tables import Matrix, denoised
from surveycalc.tasks.formula.adjustment import EquationFit
from surveycalc.units.dimensions import NUMBER, Dimension
from surveycalc.units.printing import COUNT

_C, _G, _M = map(n.bold, "CgM")
_KC = n.SUBSCRIPT.fill(s.K, n.letter("c"))


def _numbered(letter: str, equations: Sequence[Equation]) -> list[n.Math]:
    return [n.SUBSCRIPT.fill(n.letter(letter), n.words(str(i + 1))) for i in range(len(equations))]


def _equation_lines(labels: list[n.Math], equations: Sequence[Equation]) -> list[Block]:
    shown = zip(labels[:MOST_LINES], equations, strict=False)
    return [Line(label, (typeset(equation.expression), n.ZERO)) for label, equation in shown]


class ConstrainedWorking:
    def __init__(self, quantities: Quantities, adjusted: EquationFit, fitted: ConstrainedFit) -> None:
        self.quantities, self.adjusted, self.fitted = quantities, adjusted, fitted
        self.observations = [n.symbol(name) for name in fitted.observations]
        self.unknowns = [n.symbol(name) for name in fitted.unknowns]
        self.equations, self.constraints = _numbered("F", fitted.conditions), _numbered("G", fitted.constraints)
        self.observed, self.sought = quantities.keys_of(fitted.observations), quantities.keys_of(fitted.unknowns)

    def _dimensions(self, names: list[str]) -> list[Dimension]:
        return [self.adjusted.dimensions[name] or NUMBER for name in names]

    def _shown_passes(self) -> list[tuple[int, ConstrainedPass]]:
        """The first, and the last unless it only confirms the first."""
        passes = [(i, now) for i, now in enumerate(self.fitted.passes, 1) if isinstance(now, ConstrainedPass)]
        return passes[:1] if len(passes) <= 2 else [passes[0], passes[-1]]

    def matrices(self) -> list[Matrix]:
        return [
            replace(matrix, caption=_("iteration {number}").format(number=number))
            for number, now in self._shown_passes()
            for matrix in self._matrices(now).values()
        ]

    def steps(self) -> list[Step]:
        fitted, passes = self.fitted, self._shown_passes()
        first = self._matrices(passes[0][1])
        dimensions = self._dimensions(fitted.observations)
        given = given_lines(
            Variables(self.observations, dimensions, self.observed), fitted.observed, self.quantities.display
        )
        gathered: list[Block] = [*given[:MOST_LINES], Matrices((first["l"], first["Q"]))]
        chosen: list[Block] = [row_vector(s.X, self.unknowns), Matrices((replace(first["x0"], given=True),))]
        written: list[Block] = [
            *_equation_lines(self.equations, fitted.conditions),
            _("The constraints hold no observation. Each adds one to the redundancy."),
            *_equation_lines(self.constraints, fitted.constraints),
            *count_lines(len(given), fitted.redundancy),
        ]
        title = _("General adjustment with constraints")
        steps = [
            Step(1, _("Gather the observations and their covariance"), gathered, self.observed, title),
            Step(2, _("Choose the unknowns"), chosen, self.sought),
            Step(3, _("Write the equations"), written, self.observed),
        ]
        offset = len(steps) + 1
        for count, now in passes:
            chapter = _("Iteration {number}").format(number=count)
            for number, step in enumerate(self._solution(now), offset):
                steps.append(replace(step, number=number, chapter=chapter if number == offset else ""))
        ending: list[Block] = [
            Conclusion(_("Iterations until the step is negligible: {count}.").format(count=len(fitted.passes))),
            *([sigma0_line(fitted.passes[-1].squares, fitted.redundancy)] if fitted.redundancy else []),
            *self._sigmas(),
            *derived_quantities(self.quantities, [fitted.unknowns]),
        ]
        last = Step(
            steps[-1].number + 1,
            _("Derive what else is wanted"),
            ending,
            self.sought,
            finds=("ellipses",),
            reads=(s.X, s.ADJUSTED, s.QXX, s.V, s.Q),
        )
        return [*steps, last]

    def _sigmas(self) -> list[Line]:
        """Q is the covariance itself here, so σ₀ a priori is 1."""
        scale = named(s.SIGMA0 if self.adjusted.scale == 1 else s.ESTIMATED_SIGMA0, self.adjusted.scale)
        cofactors = np.diag(self.fitted.passes[-1].inverse).clip(0).tolist()
        lines = [
            worked(
                s.indexed("σ", symbol),
                scale * named(s.indexed("q", symbol), q).root(),
                self.quantities.error_format(name),
            )
            for name, symbol, q in zip(self.fitted.unknowns, self.unknowns, cofactors, strict=True)
        ]
        return [Line(s.SIGMA0, (), 1.0, COUNT, given=True), *lines] if self.adjusted.scale == 1 else lines

    def _solution(self, now: ConstrainedPass) -> list[Step]:
        """The steps of one iteration, not yet numbered."""
        matrices, transposed = self._matrices(now), n.TRANSPOSED.fill

        def shown(*keys: str) -> Matrices:
            return Matrices(tuple(matrices[key] for key in keys))

        moved = s.product(s.B, s.STEP)
        linearised: list[Block] = [
            Line(s.product(s.A, s.V) + n.PLUS + moved, (s.F,)),
            Line(s.product(_C, s.STEP), (_G,)),
            _("A holds the derivatives by the observations, and B those by any unknowns. f is Av − F so far."),
            _("C holds the derivatives of the constraints by the unknowns, and g is −G."),
            shown("A", "B", "f"),
            shown("C", "g"),
        ]
        weighted: list[Block] = [
            Line(s.QE, (s.product(s.A, s.Q, transposed(s.A)),)),
            Line(s.PE, (n.INVERSE.fill(s.QE),)),
            shown("Qe", "Pe"),
        ]
        normal: list[Block] = [
            Line(s.N, (s.product(transposed(s.B), s.PE, s.B),)),
            Line(s.T, (s.product(transposed(s.B), s.PE, s.F),)),
            shown("N", "t"),
        ]
        solved: list[Block] = [
            Line(s.product(s.N, s.STEP) + n.PLUS + s.product(transposed(_C), _KC), (s.T,)),
            Line(s.product(_C, s.STEP), (_G,)),
            _("M is the matrix of both equations together. The upper left block of its inverse is Qxx."),
            shown("M", "Qxx"),
            Line(s.X, (s.START + n.PLUS + s.STEP,)),
            shown("step", "kc", "x"),
        ]
        correlates: list[Block] = [Line(s.K, (s.product(s.PE, n.BRACKETS.fill(s.F + n.MINUS + moved)),)), shown("k")]
        residuals: list[Block] = [Line(s.V, (s.product(s.Q, transposed(s.A), s.K),)), shown("v")]
        corrected: list[Block] = [ADJUSTED_RULE, shown("adjusted")]
        return [
            Step(
                0,
                _("Linearise the equations"),
                linearised,
                self.observed + self.sought,
                reads=(s.START, s.X, s.ADJUSTED),
            ),
            Step(0, _("Weight the equations"), weighted, self.observed),
            Step(0, _("Form the normal equations"), normal, self.sought),
            Step(0, _("Solve for the unknowns"), solved, self.sought, finds=("points",)),
            Step(0, _("Compute the correlates"), correlates, self.observed),
            Step(0, _("Compute the residuals"), residuals, self.observed, finds=("errors",)),
            Step(0, _("Correct the observations"), corrected, self.observed),
        ]

    def _matrices(self, now: ConstrainedPass) -> dict[str, Matrix]:
        fitted, rows, observations, unknowns = self.fitted, self.equations, self.observations, self.unknowns
        a, c, weighted = now.by_observations, now.constraints, now.by_unknowns.T @ now.weights
        normal = denoised(weighted @ now.by_unknowns)
        bordered, both = np.block([[normal, c.T], [c, np.zeros((len(c), len(c)))]]), unknowns + self.constraints

        def of_observations(name: n.Math, values: Floats, decimals: int) -> Matrix:
            return column_vector(name, observations, values, self._dimensions(fitted.observations), decimals)

        def of_unknowns(name: n.Math, values: Floats, decimals: int) -> Matrix:
            return column_vector(name, unknowns, values, self._dimensions(fitted.unknowns), decimals)

        def of_equations(name: n.Math, labels: list[n.Math], values: Floats, equations: Sequence[Equation]) -> Matrix:
            return column_vector(name, labels, values, self._dimensions([equation.name for equation in equations]), 6)

        return {
            "l": of_observations(s.L, fitted.observed, 5),
            "Q": Matrix(s.Q, observations, observations, denoised(now.cofactors)),
            "x0": of_unknowns(s.START, now.start, 5),
            "A": Matrix(s.A, rows, observations, denoised(a)),
            "B": Matrix(s.B, rows, unknowns, denoised(now.by_unknowns)),
            "f": of_equations(s.F, rows, now.misclosures, fitted.conditions),
            "C": Matrix(_C, self.constraints, unknowns, c),
            "g": of_equations(_G, self.constraints, now.gaps, fitted.constraints),
            "Qe": Matrix(s.QE, rows, rows, denoised(a @ now.cofactors @ a.T)),
            "Pe": Matrix(s.PE, rows, rows, denoised(now.weights)),
            "N": Matrix(s.N, unknowns, unknowns, normal),
            "t": Matrix(s.T, unknowns, (), (weighted @ now.misclosures)[:, None]),
            "M": Matrix(_M, both, both, bordered),
            "Qxx": Matrix(s.QXX, unknowns, unknowns, denoised(now.inverse)),
            "step": of_unknowns(s.STEP, now.step, 6),
            "kc": Matrix(_KC, self.constraints, (), now.multipliers[:, None]),
            "x": of_unknowns(s.X, now.start + now.step, 5),
            "k": Matrix(s.K, rows, (), now.correlates[:, None]),
            "v": of_observations(s.V, now.residuals, 6),
            "adjusted": of_observations(s.ADJUSTED, fitted.observed + now.residuals, 5),
        }

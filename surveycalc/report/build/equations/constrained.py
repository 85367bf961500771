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
from surveycalc.report.build.adjusting.digits import column_vector, worked
from surveycalc.report.build.adjusting.parametric import Variables, count_lines, given_lines, sigma0_line
from surveycalc.report.build.adjusting.symbols import ESTIMATED_SIGMA0, SIGMA0, indexed, product
from surveycalc.report.build.propagation.quantities import Quantities
from surveycalc.report.build.propagation.working import derived_quantities
from surveycalc.report.model.steps import Block, Conclusion, Line, Matrices, Step, row_vector
from surveycalc.report.model.tables import Matrix, denoised
from surveycalc.tasks.formula.adjustment import EquationFit
from surveycalc.units.dimensions import NUMBER, Dimension
from surveycalc.units.printing import COUNT

_A, _B, _C, _Q, _F, _G, _N, _T, _K, _V, _L, _X, _STEP = map(n.bold, "ABCQfgNtkvlxΔ")
_QE, _PE = (n.SUBSCRIPT.fill(n.bold(letter), n.letter("e")) for letter in "QP")
_KC, _QXX = n.SUBSCRIPT.fill(_K, n.letter("c")), n.SUBSCRIPT.fill(_Q, n.letter("x") + n.letter("x"))
_START, _ADJUSTED, _M = n.SUBSCRIPT.fill(_X, n.ZERO), n.HAT.fill(_L), n.bold("M")
_MOST_LINES = 48


def _numbered(letter: str, equations: Sequence[Equation]) -> list[n.Math]:
    return [n.SUBSCRIPT.fill(n.letter(letter), n.words(str(i + 1))) for i in range(len(equations))]


def _equation_lines(labels: list[n.Math], equations: Sequence[Equation]) -> list[Block]:
    shown = zip(labels[:_MOST_LINES], equations, strict=False)
    return [Line(label, (typeset(equation.expression), n.ZERO)) for label, equation in shown]


class ConstrainedWorking:
    def __init__(self, quantities: Quantities, adjusted: EquationFit, fitted: ConstrainedFit) -> None:
        self.quantities, self.adjusted, self.fitted = quantities, adjusted, fitted
        self.observations = [n.symbol(name) for name in fitted.observations]
        self.unknowns = [n.symbol(name) for name in fitted.unknowns]
        self.equations, self.constraints = _numbered("F", fitted.conditions), _numbered("G", fitted.constraints)
        self.observed, self.sought = (
            tuple(dict.fromkeys(filter(None, map(quantities.derivation.key_of, names))))
            for names in (fitted.observations, fitted.unknowns)
        )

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
        gathered: list[Block] = [*given[:_MOST_LINES], Matrices((first["l"], first["Q"]))]
        chosen: list[Block] = [row_vector(_X, self.unknowns), Matrices((replace(first["x0"], given=True),))]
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
            reads=(_X, _ADJUSTED, _QXX, _V, _Q),
        )
        return [*steps, last]

    def _sigmas(self) -> list[Line]:
        """Q is the covariance itself here, so σ₀ a priori is 1."""
        scale = named(SIGMA0 if self.adjusted.scale == 1 else ESTIMATED_SIGMA0, self.adjusted.scale)
        cofactors = np.diag(self.fitted.passes[-1].inverse).clip(0).tolist()
        lines = [
            worked(
                indexed("σ", symbol), scale * named(indexed("q", symbol), q).root(), self.quantities.error_format(name)
            )
            for name, symbol, q in zip(self.fitted.unknowns, self.unknowns, cofactors, strict=True)
        ]
        return [Line(SIGMA0, (), 1.0, COUNT, given=True), *lines] if self.adjusted.scale == 1 else lines

    def _solution(self, now: ConstrainedPass) -> list[Step]:
        """The steps of one iteration, not yet numbered."""
        matrices, transposed = self._matrices(now), n.TRANSPOSED.fill

        def shown(*keys: str) -> Matrices:
            return Matrices(tuple(matrices[key] for key in keys))

        moved = product(_B, _STEP)
        linearised: list[Block] = [
            Line(product(_A, _V) + n.PLUS + moved, (_F,)),
            Line(product(_C, _STEP), (_G,)),
            _("A holds the derivatives by the observations, and B those by any unknowns. f is Av − F so far."),
            _("C holds the derivatives of the constraints by the unknowns, and g is −G."),
            shown("A", "B", "f"),
            shown("C", "g"),
        ]
        weighted: list[Block] = [
            Line(_QE, (product(_A, _Q, transposed(_A)),)),
            Line(_PE, (n.INVERSE.fill(_QE),)),
            shown("Qe", "Pe"),
        ]
        normal: list[Block] = [
            Line(_N, (product(transposed(_B), _PE, _B),)),
            Line(_T, (product(transposed(_B), _PE, _F),)),
            shown("N", "t"),
        ]
        solved: list[Block] = [
            Line(product(_N, _STEP) + n.PLUS + product(transposed(_C), _KC), (_T,)),
            Line(product(_C, _STEP), (_G,)),
            _("M is the matrix of both equations together. The upper left block of its inverse is Qxx."),
            shown("M", "Qxx"),
            Line(_X, (_START + n.PLUS + _STEP,)),
            shown("step", "kc", "x"),
        ]
        correlates: list[Block] = [Line(_K, (product(_PE, n.BRACKETS.fill(_F + n.MINUS + moved)),)), shown("k")]
        residuals: list[Block] = [Line(_V, (product(_Q, transposed(_A), _K),)), shown("v")]
        corrected: list[Block] = [Line(_ADJUSTED, (_L + n.PLUS + _V,)), shown("adjusted")]
        return [
            Step(
                0, _("Linearise the equations"), linearised, self.observed + self.sought, reads=(_START, _X, _ADJUSTED)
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
            "l": of_observations(_L, fitted.observed, 5),
            "Q": Matrix(_Q, observations, observations, denoised(now.cofactors)),
            "x0": of_unknowns(_START, now.start, 5),
            "A": Matrix(_A, rows, observations, denoised(a)),
            "B": Matrix(_B, rows, unknowns, denoised(now.by_unknowns)),
            "f": of_equations(_F, rows, now.misclosures, fitted.conditions),
            "C": Matrix(_C, self.constraints, unknowns, c),
            "g": of_equations(_G, self.constraints, now.gaps, fitted.constraints),
            "Qe": Matrix(_QE, rows, rows, denoised(a @ now.cofactors @ a.T)),
            "Pe": Matrix(_PE, rows, rows, denoised(now.weights)),
            "N": Matrix(_N, unknowns, unknowns, normal),
            "t": Matrix(_T, unknowns, (), (weighted @ now.misclosures)[:, None]),
            "M": Matrix(_M, both, both, bordered),
            "Qxx": Matrix(_QXX, unknowns, unknowns, denoised(now.inverse)),
            "step": of_unknowns(_STEP, now.step, 6),
            "kc": Matrix(_KC, self.constraints, (), now.multipliers[:, None]),
            "x": of_unknowns(_X, now.start + now.step, 5),
            "k": Matrix(_K, rows, (), now.correlates[:, None]),
            "v": of_observations(_V, now.residuals, 6),
            "adjusted": of_observations(_ADJUSTED, fitted.observed + now.residuals, 5),
        }

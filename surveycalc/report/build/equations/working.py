"""The working of the parametric, conditional and general models on the user's own equations."""

from dataclasses import replace

from surveycalc.adjustment.general import Pass
from surveycalc.arrays import Floats
from surveycalc.formula import notation as n
from surveycalc.formula.parser import sides
from surveycalc.formula.tree import Equation, Name
from surveycalc.formula.typeset import typeset
from surveycalc.i18n import _
from surveycalc.report.build.adjustment_steps import (
    Iteration,
    adjustment_steps,
    column_vector,
    count_lines,
    given_lines,
    iteration_matrices,
    product,
    sigma0_line,
)
from surveycalc.report.build.propagation.quantities import Quantities
from surveycalc.report.build.propagation.working import derived_quantities
from surveycalc.report.model.steps import Block, Line, Matrices, Step, row_vector
from surveycalc.report.model.tables import Matrix, denoised
from surveycalc.tasks.formula.adjustment import EquationFit
from surveycalc.units.dimensions import NUMBER

_A, _B, _Q, _F, _N, _T, _K, _V, _L, _X, _STEP = map(n.bold, "ABQfNtkvlxΔ")
_QE, _PE = (n.SUBSCRIPT.fill(n.bold(letter), n.letter("e")) for letter in "QP")
_START, _ADJUSTED = n.SUBSCRIPT.fill(_X, n.ZERO), n.HAT.fill(_L)
_MOST_LINES = 48


class EquationsWorking:
    def __init__(self, quantities: Quantities, adjusted: EquationFit) -> None:
        self.quantities, self.adjusted, self.fitted = quantities, adjusted, adjusted.fitted
        fitted = self.fitted
        self.parametric = adjusted.model == "parametric"
        # In the parametric model each observation goes with its own equation, which makes A the unit matrix.
        lefts = [sides(condition)[0] for condition in fitted.conditions]
        names = [left.name for left in lefts if isinstance(left, Name)] if self.parametric else fitted.observations
        self.order = [fitted.observations.index(name) for name in names]
        self.observations, self.unknowns = [n.symbol(name) for name in names], list(map(n.symbol, fitted.unknowns))
        self.equations = [n.SUBSCRIPT.fill(n.letter("F"), n.words(str(i + 1))) for i in range(len(lefts))]
        self.of_observations, self.of_unknowns, self.of_equations = (
            [adjusted.dimensions[name] or NUMBER for name in group]
            for group in (names, fitted.unknowns, [condition.name for condition in fitted.conditions])
        )
        self.observed, self.sought = (
            tuple(dict.fromkeys(filter(None, map(quantities.derivation.key_of, group))))
            for group in (names, fitted.unknowns)
        )

    def _iterations(self) -> list[Iteration]:
        head = self.observations, self.of_observations, self.unknowns, self.of_unknowns
        observed = self.fitted.observed[self.order]
        return [
            Iteration(*head, observed, p.weights, p.start, p.by_unknowns, p.misclosures, p.inverse, p.step)
            for p in self.fitted.passes
        ]

    def matrices(self) -> list[Matrix]:
        if self.parametric and self.unknowns:
            return iteration_matrices(self._iterations())
        return [
            replace(matrix, caption=_("iteration {number}").format(number=number))
            for number, now in self._shown_passes()
            for matrix in self._matrices(now).values()
            if matrix.values.size
        ]

    def _shown_passes(self) -> list[tuple[int, Pass]]:
        """The first, and the last unless it only confirms the first."""
        passes = self.fitted.passes
        if len(passes) <= 2:
            return [(1, passes[0])]
        return [(1, passes[0]), (len(passes), passes[-1])]

    def _equation(self, label: n.Math, condition: Equation) -> Line:
        return Line(label, (typeset(condition.expression), n.ZERO))

    def steps(self) -> list[Step]:
        fitted, display = self.fitted, self.quantities.display
        equations = list(map(self._equation, self.equations[:_MOST_LINES], fitted.conditions))
        note = _("From here on, each name stands for its adjusted value.")
        derived = [note, *derived_quantities(self.quantities)]
        if self.parametric and self.unknowns:
            return adjustment_steps(
                self._iterations(), display, redundancy=fitted.redundancy, equations=equations, notes=[],
                stopped=False, derived=derived, observed=self.observed, sought=self.sought,
            )  # fmt: skip
        first = self._matrices(fitted.passes[0])
        given = given_lines(self.observations, fitted.observed[self.order], self.of_observations, display)
        counts = count_lines(len(given), fitted.redundancy)
        title = _("General adjustment") if self.unknowns else _("Conditional adjustment")
        gathered: list[Block] = [*given[:_MOST_LINES], Matrices((first["l"], first["Q"])), *counts]
        steps = [Step(1, _("Gather the observations and their covariance"), gathered, self.observed, title)]
        if self.unknowns:
            chosen: list[Block] = [row_vector(_X, self.unknowns), Matrices((replace(first["x0"], given=True),))]
            steps.append(Step(2, _("Choose the unknowns"), chosen, self.sought))
        steps.append(Step(len(steps) + 1, _("Write the equations"), [*equations], self.observed))
        offset = len(steps) + 1
        for count, now in self._shown_passes():
            chapter = _("Iteration {number}").format(number=count)
            for number, (heading, blocks) in enumerate(self._solution(now), offset):
                steps.append(
                    Step(number, heading, blocks, self.observed + self.sought, chapter if number == offset else "")
                )
        fit = [sigma0_line(fitted.passes[-1].squares, fitted.redundancy)] if fitted.redundancy else []
        ending = _("Iterations until the step is negligible: {count}.").format(count=len(fitted.passes))
        return [
            *steps,
            Step(steps[-1].number + 1, _("Derive what else is wanted"), [ending, *fit, *derived], self.sought),
        ]

    def _solution(self, now: Pass) -> list[tuple[str, list[Block]]]:
        matrices, transposed = self._matrices(now), n.TRANSPOSED.fill

        def shown(*keys: str) -> Matrices:
            return Matrices(tuple(matrices[key] for key in keys if matrices[key].values.size))

        moved = product(_B, _STEP)
        model = product(_A, _V) + n.PLUS + moved if self.unknowns else product(_A, _V)
        rest = n.BRACKETS.fill(_F + n.MINUS + moved) if self.unknowns else _F
        meaning = _("A holds the derivatives by the observations, and B those by any unknowns. f is Av − F so far.")
        normal: list[Block] = [
            Line(_N, (product(transposed(_B), _PE, _B),)),
            Line(_T, (product(transposed(_B), _PE, _F),)),
            shown("N", "t"),
        ]
        solved: list[Block] = [
            Line(_STEP, (product(n.INVERSE.fill(_N), _T),)),
            Line(_X, (_START + n.PLUS + _STEP,)),
            shown("inverse", "step", "x"),
        ]
        unknowns = [(_("Form the normal equations"), normal), (_("Solve for the unknowns"), solved)]
        weighted: list[Block] = [
            Line(_QE, (product(_A, _Q, transposed(_A)),)),
            Line(_PE, (n.INVERSE.fill(_QE),)),
            shown("Qe", "Pe"),
        ]
        return [
            (_("Linearise the equations"), [Line(model, (_F,)), meaning, shown("A", "B", "f")]),
            (_("Weight the equations"), weighted),
            *(unknowns if self.unknowns else []),
            (_("Compute the correlates"), [Line(_K, (product(_PE, rest),)), shown("k")]),
            (_("Compute the residuals"), [Line(_V, (product(_Q, transposed(_A), _K),)), shown("v")]),
            (_("Correct the observations"), [Line(_ADJUSTED, (_L + n.PLUS + _V,)), shown("adjusted")]),
        ]

    def _matrices(self, now: Pass) -> dict[str, Matrix]:
        rows, observations, unknowns, order = self.equations, self.observations, self.unknowns, self.order
        observed, weighted = self.fitted.observed[order], now.by_unknowns.T @ now.weights
        a = now.by_observations

        def of_observations(name: n.Math, values: Floats, decimals: int) -> Matrix:
            return column_vector(name, observations, values, self.of_observations, decimals)

        def of_unknowns(name: n.Math, values: Floats, decimals: int) -> Matrix:
            return column_vector(name, unknowns, values, self.of_unknowns, decimals)

        return {
            "l": of_observations(_L, observed, 5),
            "Q": Matrix(_Q, observations, observations, denoised(now.cofactors[order][:, order])),
            "x0": of_unknowns(_START, now.start, 5),
            "A": Matrix(_A, rows, observations, denoised(a[:, order])),
            "B": Matrix(_B, rows, unknowns, denoised(now.by_unknowns)),
            "f": column_vector(_F, rows, now.misclosures, self.of_equations, 6),
            "Qe": Matrix(_QE, rows, rows, denoised(a @ now.cofactors @ a.T)),
            "Pe": Matrix(_PE, rows, rows, denoised(now.weights)),
            "N": Matrix(_N, unknowns, unknowns, denoised(weighted @ now.by_unknowns)),
            "t": Matrix(_T, unknowns, (), (weighted @ now.misclosures)[:, None]),
            "inverse": Matrix(n.INVERSE.fill(_N), unknowns, unknowns, denoised(now.inverse)),
            "step": of_unknowns(_STEP, now.step, 6),
            "x": of_unknowns(_X, now.start + now.step, 5),
            "k": Matrix(_K, rows, (), now.correlates[:, None]),
            "v": of_observations(_V, now.residuals[order], 6),
            "adjusted": of_observations(_ADJUSTED, observed + now.residuals[order], 5),
        }

"""The results of least squares on the user's own equations."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from surveycalc.adjustment.fitting.constrained import ConstrainedFit
from surveycalc.adjustment.quality.statistics import UNCHECKED
from surveycalc.formula.notation import symbol
from surveycalc.i18n import N_, _
from surveycalc.problems import Problem, listing
from surveycalc.project.outcome import Outcome
from surveycalc.report.build.equations.constrained import ConstrainedWorking
from surveycalc.report.build.equations.curve import with_fit
from surveycalc.report.build.equations.working import EquationsWorking
from surveycalc.report.build.propagation.figure import draw
from surveycalc.report.build.propagation.quantities import Quantities
from surveycalc.report.build.propagation.report import PropagationReport
from surveycalc.report.model.brief import Brief, Standing
from surveycalc.report.model.figure import Arrow, Figure
from surveycalc.report.model.steps import Step
from surveycalc.report.model.tables import Column, Matrix, Table
from surveycalc.tasks.formula.adjustment import FittedEquations, failed_test
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.printing import RATIO, Display, significant


class EquationsReport(PropagationReport):
    method = N_(
        "Least squares on the stated equations, iterated to convergence. Residuals are adjusted minus observed."
    )

    def __init__(self, title: str, problems: list[Problem], display: Display, result: FittedEquations) -> None:
        super().__init__(title, problems, display, result)
        self.solved = result
        self.adjusted, self.fitted = result.fit, result.fit.fitted

    @cached_property
    def summary(self) -> list[tuple[str, str]]:
        fitted = self.fitted
        counts = {"n": len(fitted.observed), "u": len(fitted.unknowns), "r": fitted.redundancy}
        if isinstance(fitted, ConstrainedFit):
            counts[_("constraints")] = len(fitted.constraints)
        ratio = [] if fitted.ratio is None else [(_("σ₀ ratio"), significant(fitted.ratio, 4))]
        return [*((name, str(count)) for name, count in counts.items()), *ratio]

    def brief(self, outcome: Outcome) -> Brief:
        fitted = self.fitted
        if fitted.ratio is None:
            standing = Standing.UNCHECKED
            verdict = _("There is no redundancy, so nothing checks the observations. Precision is a priori.")
        elif verdict := failed_test(fitted):
            standing = Standing.FAILED
        else:
            standing = Standing.PASSED
            message = _("The global test passes: the residuals are {ratio} times what the σ promise.")
            verdict = message.format(ratio=significant(fitted.ratio, 3))
            shares = zip(fitted.observations, fitted.redundancies.tolist(), strict=True)
            if unchecked := [symbol(name).plain for name, share in shares if abs(share) < UNCHECKED]:
                standing = Standing.PARTLY_CHECKED
                message = _("Nothing checks these observations: {observations}.")
                verdict += " " + message.format(observations=listing(unchecked))
        counts = _("used: {used}; redundant: {redundant}").format(
            used=len(fitted.observed), redundant=fitted.redundancy
        )
        return Brief(standing, verdict, [(_("Observations"), counts)], self.results)

    def _tables(self) -> list[Table]:
        return [self._quantity_table(), self._point_table(), self._residuals()]

    def _residuals(self) -> Table:
        fitted, names = self.fitted, self.fitted.observations
        items, residuals = [self.adjusted.given[name] for name in names], fitted.passes[-1].residuals
        large = [self.quantities.display.usual.value(item.dimension) for item in items]
        finer = [replace(format, decimals=format.decimals + 1) for format in large]
        if self.display.decimals is not None:
            chosen = self.quantities.display.value
            finer = [
                chosen(item.dimension) if item.dimension == LENGTH else f for item, f in zip(items, finer, strict=True)
            ]
        small = [self.display.small(item.dimension) for item in items]
        sigmas = self.adjusted.scale * np.sqrt(np.maximum(np.diag(fitted.residual_covariance), 0))
        columns = [
            Column(_("Name"), [symbol(name).plain for name in names]),
            Column.mixed(_("Observed"), fitted.observed, finer),
            Column.mixed("v", residuals, small, _("Residual: adjusted minus observed")).as_misfit(),
            Column.mixed("σv", sigmas, small, _("Standard deviation")),
            Column("r", fitted.redundancies, RATIO, _("The share of a blunder that shows in the residual")),
            Column.mixed(_("Adjusted"), fitted.observed + residuals, finer),
            Column.mixed("σ", [self.derivation.inputs[name].sigma for name in names], small, _("Standard deviation")),
        ]
        return Table(_("Residuals"), columns, lambda row: self.derivation.key_of(names[row]))

    @cached_property
    def matrices(self) -> list[Matrix]:
        return [
            *self._working().matrices(),
            self.quantities.covariance,
            self.quantities.correlation,
        ]

    def write_steps(self) -> list[Step]:
        return self._working().steps()

    def _working(self) -> EquationsWorking | ConstrainedWorking:
        quantities = Quantities(self.solved, self.display.metric)
        if isinstance(self.fitted, ConstrainedFit):
            return ConstrainedWorking(quantities, self.adjusted, self.fitted)
        return EquationsWorking(quantities, self.adjusted)

    @cached_property
    def figure(self) -> Figure:
        figure = draw(self.quantities)
        moves = dict(zip(self.fitted.observations, self.fitted.passes[-1].residuals.tolist(), strict=True))
        arrows = [
            Arrow(figure.index[point.name], (-moves.get(point.y, 0), -moves.get(point.x, 0)), (0, 0), "v")
            for point in self.derivation.points.values()
            if point.y in moves or point.x in moves
        ]
        return with_fit(
            replace(figure, arrows=arrows, arrow_caption=_("residuals")), self.solved, self.quantities.display
        )

"""A transformation's parameters and points, and how well the common points fit."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from surveycalc.i18n import N_, _
from surveycalc.problems import Problem
from surveycalc.project.outcome import Outcome
from surveycalc.report.build.propagation.figure import draw
from surveycalc.report.build.propagation.report import PropagationReport
from surveycalc.report.build.transformation.brief import CommonFit, fit_brief
from surveycalc.report.build.transformation.working import fit_steps
from surveycalc.report.model.brief import Brief
from surveycalc.report.model.figure import Arrow, Figure
from surveycalc.report.model.steps import Step
from surveycalc.report.model.tables import Column, Table, Tone
from surveycalc.tasks.cogo.transformation import FittedTransformation, Transformation
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.printing import Display, Format

_MODELS = {
    "rigid": N_("Rigid (3 parameters)"),
    "similar": N_("Helmert (4 parameters)"),
    "affine": N_("Affine (6 parameters)"),
}


class TransformationReport(PropagationReport):
    method = N_(
        "The parameters are fitted to the common points by least squares. The precision of a transformed point "
        "is that which follows from the parameters."
    )
    # A scale is read in parts per million.
    number_format = Format(decimals=8)
    # The parameters are correlated, so each needs more digits than its own σ, or the points would move.
    rounded_titles = ("σ",)

    def __init__(self, title: str, problems: list[Problem], display: Display, result: FittedTransformation) -> None:
        super().__init__(title, problems, display, result)
        self.common = result.common

    @cached_property
    def summary(self) -> list[tuple[str, str]]:
        common = self.common
        spread = [] if common.sigma0 is None else [("σ₀", self.display.small(LENGTH).text(common.sigma0))]
        return [(_("Common points"), str(len(common.names))), ("r", str(common.redundancy)), *spread]

    def brief(self, outcome: Outcome) -> Brief:
        assert isinstance(outcome.form, Transformation)
        common, (*results, residuals) = self.common, self.results
        fit = CommonFit(
            _(_MODELS[common.family]),
            common.names,
            common.family,
            common.old,
            common.places,
            common.residuals,
            common.sigma0,
            common.suspects,
        )
        # The transformed points are in the coordinate list.
        parameters = results[-1:]
        return fit_brief(fit, outcome.form.points, outcome.result.problems, parameters, residuals, self.display)

    def _tables(self) -> list[Table]:
        common, tip = self.common, _("Residual: transformed minus given")
        columns = [
            Column(_("Point"), common.names),
            *(
                Column(title, common.residuals[:, i], self.display.small(LENGTH), tip).as_misfit()
                for i, title in enumerate(("vy", "vx"))
            ),
            Column("|v|", np.linalg.norm(common.residuals, axis=1), self.display.small(LENGTH), tip).as_misfit(),
        ]
        tones: list[Tone] = ["flagged" if name in common.suspects else "" for name in common.names]
        return [*super()._tables(), Table(_("Residuals"), columns, lambda row: (common.names[row],), tones)]

    def write_steps(self) -> list[Step]:
        return fit_steps(self.quantities, self.common) + super().write_steps()

    @cached_property
    def figure(self) -> Figure:
        common = self.common
        figure = draw(self.quantities, dict(zip(common.names, common.places.tolist(), strict=True)))
        misfits = zip(common.names, common.residuals.tolist(), strict=True)
        arrows = [Arrow(figure.index[name], (0, 0), tuple(residual), "v") for name, residual in misfits]
        return replace(figure, arrows=arrows, arrow_caption=_("residuals"))

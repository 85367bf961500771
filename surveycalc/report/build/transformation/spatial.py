"""The seven parameters, the transformed points, and how well the common points fit."""

from functools import cached_property

import numpy as np

from surveycalc.formula import notation as n
from surveycalc.geodesy.helmert import Convention
from surveycalc.i18n import N_, _
from surveycalc.problems import Problem
from surveycalc.propagation.noise import correlation_of
from surveycalc.report.build.transformation.spatial_working import (
    PPM,
    SHIFT,
    angle_format,
    parameter_symbol,
    rotation_matrix,
    spatial_steps,
)
from surveycalc.report.model.figure import Arrow, Figure, Mark
from surveycalc.report.model.report import Report
from surveycalc.report.model.steps import Step
from surveycalc.report.model.tables import Column, Matrix, Table, filled
from surveycalc.tasks.cogo.spatial_fit import PARAMETERS, SpatialFit, horizons
from surveycalc.units.printing import MILLIMETRES, RATIO, Display

CONVENTIONS: dict[Convention, str] = {
    "position_vector": N_("Position vector"),
    "coordinate_frame": N_("Coordinate frame"),
}


class SpatialReport(Report):
    method = N_(
        "new = t + (1 + s)·R·old is fitted to the common points by least squares, with the full rotation matrix. "
        "The precision of a transformed point is that which follows from the parameters."
    )
    exercise_tables = 2

    def __init__(self, title: str, problems: list[Problem], display: Display, result: SpatialFit) -> None:
        super().__init__(title, problems, display)
        self.result, self.helmert = result, result.helmert

    @cached_property
    def summary(self) -> list[tuple[str, str]]:
        return [
            (_("Common points"), str(len(self.result.common))),
            ("r", str(self.helmert.redundancy)),
            ("σ₀", MILLIMETRES.text(self.helmert.sigma0)),
            (_("Rotations"), _(CONVENTIONS[self.helmert.convention])),
        ]

    @cached_property
    def tables(self) -> list[Table]:
        return [self._parameters(), *([self._points()] if self.result.names else []), self._residuals(), self._proj()]

    def _parameters(self) -> Table:
        result, convention = self.result, _(CONVENTIONS[self.helmert.convention]).lower()
        meanings = [_("Shift along {axis}").format(axis=axis) for axis in "XYZ"]
        meanings += [_("Rotation about {axis}, {convention}").format(axis=a, convention=convention) for a in "XYZ"]
        formats = [*[SHIFT] * 3, *[angle_format(result, self.display)] * 3, PPM]
        small = result.small_angle_parameters
        linear = np.full(7, np.nan) if small is None else small
        tip = _("For a program that takes sin r = r and cos r = 1, as the formulas of the EPSG register do")
        columns = filled(
            Column(_("Name"), PARAMETERS),
            Column(_("Meaning"), [*meanings, _("Change of scale")]),
            Column(_("Value"), result.parameters, formats),
            Column("σ", result.parameter_sigmas, formats, _("Standard deviation")),
            Column(_("For small angles"), linear, formats, tip),
        )
        return Table(_("Parameters"), columns)

    def _points(self) -> Table:
        names, new, sigmas = self.result.names, self.result.new, self.result.sigmas
        tip = _("Standard deviation")
        columns = [
            Column(_("Point"), names),
            *(Column(axis, new[:, i], SHIFT, _("In the new system")) for i, axis in enumerate("XYZ")),
            *(Column("σ" + axis, sigmas[:, i], MILLIMETRES, tip) for i, axis in enumerate("XYZ")),
        ]
        return Table(_("Transformed points"), columns, lambda row: (names[row],), leads=names)

    def _residuals(self) -> Table:
        names, residuals, local = self.result.common, self.helmert.residuals, self.result.local_residuals
        values = dict(zip(("vX", "vY", "vZ"), residuals.T, strict=True)) | {"|v|": np.linalg.norm(residuals, axis=1)}
        if local is not None:
            values |= dict(zip((_("v east"), _("v north"), _("v up")), local.T, strict=True))
        tip = _("Residual: transformed minus given")
        columns = [Column(title, column, MILLIMETRES, tip) for title, column in values.items()]
        return Table(_("Residuals"), [Column(_("Point"), names), *columns], lambda row: (names[row],))

    def _proj(self) -> Table:
        tip = _("The same transformation, for PROJ and the programs that use it")
        return Table("PROJ", [Column(_("Definition"), [self.result.proj_string()], tip=tip)])

    @cached_property
    def matrices(self) -> list[Matrix]:
        labels = [parameter_symbol(name) for name in PARAMETERS]
        correlations = correlation_of(self.helmert.parameter_covariance)
        return [
            rotation_matrix(self.result),
            Matrix(n.letter("ρ"), labels, labels, correlations, RATIO, caption=_("Correlations"), shaded=True),
        ]

    @cached_property
    def steps(self) -> list[Step]:
        return spatial_steps(self.result, self.display)

    @cached_property
    def figure(self) -> Figure:
        result, helmert = self.result, self.helmert
        places, axes = np.vstack([helmert.new, result.new]), horizons(helmert.centres[1][None])
        if axes is None and (around := horizons(helmert.new)) is not None:
            # The centroid of a wide network lies deep in the Earth.
            axes = around[:1]
        plan, origin = (np.eye(3)[:2], np.zeros(3)) if axes is None else (axes[0, :2], helmert.centres[1])
        marks = np.array([Mark.KNOWN] * len(result.common) + [Mark.NEW] * len(result.names), np.intp)
        misfits = enumerate((helmert.residuals @ plan.T).tolist())
        return Figure(
            result.common + result.names,
            (places - origin) @ plan.T,
            marks,
            arrows=[Arrow(point, (0, 0), tuple(residual), "v") for point, residual in misfits],
            arrow_caption=_("residuals"),
            axes="compass",
        )

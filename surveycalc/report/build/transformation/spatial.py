"""The seven parameters, the transformed points, and how well the common points fit."""

from functools import cached_property

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.formula import notation as n
from surveycalc.geodesy.helmert import Convention
from surveycalc.i18n import N_, _
from surveycalc.problems import Problem
from surveycalc.project.outcome import Outcome
from surveycalc.propagation.ellipses import standard_ellipses
from surveycalc.propagation.noise import correlation_of
from surveycalc.report.build.confidence import Spread, confidence_table
from surveycalc.report.build.transformation.brief import CommonFit, fit_brief
from surveycalc.report.build.transformation.spatial_working import (
    PPM,
    angle_format,
    parameter_symbol,
    rotation_matrix,
    spatial_steps,
)
from surveycalc.report.model.brief import Brief
from surveycalc.report.model.figure import Arrow, Figure, Mark
from surveycalc.report.model.report import Report
from surveycalc.report.model.steps import Step
from surveycalc.report.model.tables import Column, Matrix, Table, Tone, filled
from surveycalc.tasks.cogo.spatial_fit import PARAMETERS, SpatialFit, horizons
from surveycalc.tasks.cogo.transformation import Transformation
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.printing import RATIO, Display, Format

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
        self.result, self.helmert, self.small = result, result.helmert, display.small(LENGTH)

    @cached_property
    def summary(self) -> list[tuple[str, str]]:
        return [
            (_("Common points"), str(len(self.result.common))),
            ("r", str(self.helmert.redundancy)),
            ("σ₀", self.small.text(self.helmert.sigma0)),
            (_("Rotations"), _(CONVENTIONS[self.helmert.convention])),
        ]

    @cached_property
    def tables(self) -> list[Table]:
        points = [self._points()] if self.result.names else []
        tables = [self._parameters(), *points, self._residuals(), self._proj(), self._confidence()]
        return [table for table in tables if len(table)]

    def brief(self, outcome: Outcome) -> Brief:
        assert isinstance(outcome.form, Transformation)
        result, helmert = self.result, self.helmert
        fit = CommonFit(
            _("Helmert in space (7 parameters)"),
            result.common,
            "similar",
            helmert.old,
            helmert.new,
            helmert.residuals,
            helmert.sigma0,
            result.suspects,
        )
        results = self.tables[: 2 if result.names else 1]
        return fit_brief(fit, outcome.form.spatial_points, result.problems, results, self._residuals(), self.display)

    @cached_property
    def parameter_formats(self) -> list[Format]:
        return [*[self.display.usual.fine] * 3, *[angle_format(self.result, self.display)] * 3, PPM]

    def _confidence(self) -> Table:
        result, freedom = self.result, self.helmert.redundancy
        parameters = zip(PARAMETERS, self.parameter_formats, result.parameter_sigmas.tolist(), strict=True)
        spreads = [Spread(name, (), freedom, format, sigma) for name, format, sigma in parameters]
        for name, sigmas in zip(result.names, result.sigmas.tolist(), strict=True):
            axes = zip("XYZ", sigmas, strict=True)
            spreads += [Spread(f"{axis}({name})", (name,), freedom, self.small, sigma) for axis, sigma in axes]
        return confidence_table(spreads)

    def _parameters(self) -> Table:
        result, convention = self.result, _(CONVENTIONS[self.helmert.convention]).lower()
        meanings = [_("Shift along {axis}").format(axis=axis) for axis in "XYZ"]
        meanings += [_("Rotation about {axis}, {convention}").format(axis=a, convention=convention) for a in "XYZ"]
        formats = self.parameter_formats
        small = result.small_angle_parameters
        linear = np.full(7, np.nan) if small is None else small
        tip = _("For a program that takes sin r = r and cos r = 1, as the formulas of the EPSG register do")
        columns = filled(
            Column(_("Name"), PARAMETERS),
            Column(_("Meaning"), [*meanings, _("Change of scale")]),
            Column(_("Value"), result.parameters, formats),
            Column("σ", result.parameter_sigmas, formats, _("Standard deviation")),
            Column(_("For small angles"), linear, formats, tip).as_secondary(),
        )
        # The parameters are correlated, so each needs more digits than its own σ, or the points would move.
        return Table(_("Parameters"), columns, sigmas={"σ": result.parameter_sigmas})

    def _points(self) -> Table:
        names, new, sigmas = self.result.names, self.result.new, self.result.sigmas
        tip = _("Standard deviation")
        columns = [
            Column(_("Point"), names),
            *(Column(axis, new[:, i], self.display.fine, _("In the new system")) for i, axis in enumerate("XYZ")),
            *(Column("σ" + axis, sigmas[:, i], self.small, tip) for i, axis in enumerate("XYZ")),
        ]
        rounding = dict.fromkeys(("X", "Y", "Z", "σX", "σY", "σZ"), sigmas.min(axis=1))
        return Table(_("Transformed points"), columns, lambda row: (names[row],), leads=names, sigmas=rounding)

    def _residuals(self) -> Table:
        names, residuals, local = self.result.common, self.helmert.residuals, self.result.local_residuals
        values = dict(zip(("vX", "vY", "vZ"), residuals.T, strict=True)) | {"|v|": np.linalg.norm(residuals, axis=1)}
        if local is not None:
            values |= dict(zip((_("v east"), _("v north"), _("v up")), local.T, strict=True))
        tip = _("Residual: transformed minus given")
        columns = [Column(title, column, self.small, tip).as_misfit() for title, column in values.items()]
        tones: list[Tone] = ["flagged" if name in self.result.suspects else "" for name in names]
        return Table(_("Residuals"), [Column(_("Point"), names), *columns], lambda row: (names[row],), tones)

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

    def write_steps(self) -> list[Step]:
        return spatial_steps(self.result, self.display)

    @cached_property
    def _view(self) -> tuple[Floats, Floats]:
        helmert = self.helmert
        axes = horizons(helmert.centres[1][None])
        if axes is None and (around := horizons(helmert.new)) is not None:
            # The centroid of a wide network lies deep in the Earth.
            axes = around[:1]
        return (np.eye(3)[:2], np.zeros(3)) if axes is None else (axes[0, :2], helmert.centres[1])

    @property
    def plan(self) -> Floats:
        """What turns a step in X, Y and Z into one on the plot."""
        return self._view[0]

    @cached_property
    def figure(self) -> Figure:
        result, helmert = self.result, self.helmert
        places, (plan, origin) = np.vstack([helmert.new, result.new]), self._view
        marks = np.array([Mark.KNOWN] * len(result.common) + [Mark.NEW] * len(result.names), np.intp)
        misfits = enumerate((helmert.residuals @ plan.T).tolist())
        centres = (places - origin) @ plan.T
        shapes = standard_ellipses(plan @ helmert.covariances(result.old) @ plan.T)
        ellipses = np.column_stack([centres[len(result.common) :], shapes, np.full(len(shapes), helmert.redundancy)])
        return Figure(
            result.common + result.names,
            centres,
            marks,
            ellipses=ellipses[shapes[:, 0] > 0],
            arrows=[Arrow(point, (0, 0), tuple(residual), "v") for point, residual in misfits],
            arrow_caption=_("residuals"),
            axes="compass",
        )

"""The tables, matrices and charts of a calculation that is a list of equations."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.formula import notation as n
from surveycalc.formula.evaluation import evaluate
from surveycalc.formula.tree import Call
from surveycalc.i18n import _
from surveycalc.problems import Problem
from surveycalc.propagation.ellipses import standard_ellipses
from surveycalc.propagation.linear import Propagation
from surveycalc.propagation.noise import correlation_of
from surveycalc.report.build.point_columns import ellipse_columns
from surveycalc.report.build.propagation.figure import draw
from surveycalc.report.model.charts import Bars, Curve, largest_first
from surveycalc.report.model.figure import Figure
from surveycalc.report.model.report import Report
from surveycalc.report.model.steps import Step
from surveycalc.report.model.tables import Column, Matrix, Table, denoised, filled
from surveycalc.tasks.base.derivation import Derivation, PointSymbols
from surveycalc.units.dimensions import ANGLE, NUMBER
from surveycalc.units.printing import GENERAL, MILLIMETRES, PERCENT, RATIO, Display, Format


def covariance_symbol(of: str) -> n.Math:
    return n.SUBSCRIPT.fill(n.bold("Σ"), n.letter(of) + n.letter(of))


def _covariance_matrix(of: str, labels: list[n.Math], values: Floats, caption: str) -> Matrix:
    format = replace(GENERAL, decimals=4)
    return Matrix(covariance_symbol(of), labels, labels, denoised(values), format, caption=caption)


class PropagationReport(Report):
    def __init__(
        self, title: str, problems: list[Problem], display: Display, derivation: Derivation, result: Propagation
    ) -> None:
        super().__init__(title, problems, display)
        self.derivation, self.result = derivation, result
        self.points = [station for station in derivation.points.values() if station.new and station.y]
        self._formats: dict[tuple[bool, object], Format] = {}

    def _resolved(self, name: str, small: bool) -> Format:
        """Results of one dimension share their decimals: enough to show their errors."""
        result = self.result
        dimension = result.dimensions[name]
        if (small, dimension) not in self._formats:
            rows = [i for i, other in enumerate(result.unknowns) if result.dimensions[other] == dimension]
            base = self.display.small(dimension) if small and dimension == ANGLE else self.display.value(dimension)
            if self.derivation.fit and dimension == NUMBER:
                # A scale is read in parts per million.
                base = Format(decimals=8)
            sizes = [*result.sigmas[rows], *result.errors[rows]]
            resolved = base.resolving(sizes, base.decimals + 2)
            self._formats[small, dimension] = (
                replace(resolved, decimals=4) if small and base.style == "significant" else resolved
            )
        return self._formats[small, dimension]

    def value_format(self, name: str) -> Format:
        if name in self.derivation.inputs and name not in self.result.index:
            return self.display.value(self.result.dimensions[name]).showing(self.result.computed[name], 2)
        resolved = self._resolved(name, small=False)
        return replace(resolved, period=math.tau) if name in self.bearings else resolved

    def error_format(self, name: str) -> Format:
        return self._resolved(name, small=True)

    @cached_property
    def bearings(self) -> set[str]:
        calls = ((equation.name, equation.expression) for equation in self.result.equations)
        return {name for name, node in calls if isinstance(node, Call) and node.function in ("bearing", "wrap")}

    @cached_property
    def point_covariances(self) -> Floats:
        covariances = [self.result.covariance_of([point.y, point.x]) for point in self.points]
        return np.array(covariances).reshape(-1, 2, 2)

    @cached_property
    def tables(self) -> list[Table]:
        tables = [self._point_table(), self._true_point_table(), self._quantity_table(), self._fit_table()]
        return [table for table in tables if len(table)]

    @cached_property
    def summary(self) -> list[tuple[str, str]]:
        if (fit := self.derivation.fit) is None:
            return []
        spread = [] if fit.sigma0 is None else [("σ₀", MILLIMETRES.text(fit.sigma0))]
        return [(_("Common points"), str(len(fit.names))), ("r", str(fit.redundancy)), *spread]

    def _fit_table(self) -> Table:
        if (fit := self.derivation.fit) is None:
            return Table("", [])
        tip = _("Residual: transformed minus given")
        columns = [
            Column(_("Point"), fit.names),
            *(Column(title, fit.residuals[:, i], MILLIMETRES, tip) for i, title in enumerate(("vy", "vx"))),
            Column("|v|", np.linalg.norm(fit.residuals, axis=1), MILLIMETRES, tip),
        ]
        return Table(_("Residuals"), columns, lambda row: (fit.names[row],))

    def _coordinate_format(self) -> Format:
        return self._resolved(self.points[0].y, small=False)

    def _point_table(self) -> Table:
        result, points = self.result, self.points
        if not points or (result.has_errors and not result.has_sigmas):
            return Table("", [])
        length = self._coordinate_format()
        columns = [
            Column(_("Point"), [point.name for point in points]),
            Column(_("y (E)"), [result.computed[point.y] for point in points], length),
            Column(_("x (N)"), [result.computed[point.x] for point in points], length),
        ]
        if result.has_sigmas:
            covariances = self.point_covariances
            sigmas = np.sqrt(np.diagonal(covariances, axis1=1, axis2=2))
            columns += [
                Column("σy", sigmas[:, 0], length, _("Standard deviation of y")),
                Column("σx", sigmas[:, 1], length, _("Standard deviation of x")),
                Column("ρ", [correlation_of(c)[0, 1] for c in covariances], RATIO, _("Correlation of y and x")),
                *ellipse_columns(standard_ellipses(covariances), length, self.display),
            ]
        return Table(_("Points"), columns, lambda row: (points[row].name,))

    def _true_point_table(self) -> Table:
        if not self.result.has_errors:
            return Table("", [])
        names = [name for point in self.points for name in (point.y, point.x) if name in self.result.index]
        return self._table_of(_("True errors of the points"), names, sigmas=False)

    def _quantity_table(self) -> Table:
        shown = {name for point in self.points for name in (point.y, point.x)}
        return self._table_of(_("Quantities"), [name for name in self.result if name not in shown], sigmas=True)

    def _table_of(self, title: str, names: list[str], *, sigmas: bool) -> Table:
        result = self.result
        rows = [result.index[name] for name in names]
        values = np.array([result.computed[name] for name in names])
        large, small = [self.value_format(name) for name in names], [self.error_format(name) for name in names]
        columns = [
            Column(_("Name"), [n.symbol(name).plain for name in names]),
            Column(_("Meaning"), [self.derivation.captions.get(name, "") for name in names]),
            Column.mixed(_("Value"), values, large),
        ]
        if result.has_sigmas and sigmas:
            columns.append(Column.mixed("σ", result.sigmas[rows], small, _("Standard deviation")))
        if result.has_errors:
            exact = [result.exact.get(name, math.nan) for name in names]
            columns += [
                Column.mixed("Δ", result.errors[rows], small, _("True error: true value minus computed value")),
                Column.mixed(_("True value"), values + result.errors[rows], large, _("The value plus its true error")),
                Column.mixed("f(x + Δx)", exact, large, _("The exact value, from the true inputs")),
            ]
        return Table(title, filled(*columns), lambda row: self.derivation.key_of(names[row]))

    @cached_property
    def matrices(self) -> list[Matrix]:
        result = self.result
        if not result.observations:
            return []
        found = [self.jacobian]
        if result.has_sigmas:
            found += [self.input_covariance, self.covariance, self.correlation]
        return [*found, self.contributions] if result.has_errors else found

    @cached_property
    def _labels(self) -> tuple[list[n.Math], list[n.Math]]:
        return [n.symbol(name) for name in self.result], [n.symbol(item.name) for item in self.result.observations]

    @cached_property
    def jacobian(self) -> Matrix:
        return Matrix(
            n.bold("J"), *self._labels, denoised(self.result.jacobian), caption=_("Jacobian, in metres and radians")
        )

    @cached_property
    def input_covariance(self) -> Matrix:
        values = self.result.input_noise.covariance()
        return _covariance_matrix("x", self._labels[1], values, _("covariance of the observations"))

    @cached_property
    def covariance(self) -> Matrix:
        return _covariance_matrix("y", self._labels[0], self.result.covariance, _("covariance of the unknowns"))

    @cached_property
    def correlation(self) -> Matrix:
        labels = self._labels[0]
        return Matrix(
            n.bold("R"), labels, labels, self.result.correlation, RATIO, caption=_("correlations"), shaded=True
        )

    @cached_property
    def contributions(self) -> Matrix:
        formats = [self.contribution_format(name) for name in self.result]
        name = n.bold("J") + n.TIMES + n.words("diag") + n.BRACKETS.fill(n.letter("Δ") + n.bold("x"))
        return Matrix(
            name,
            *self._labels,
            self.result.contributions,
            row_formats=formats,
            caption=_("contributions to the true errors"),
        )

    def contribution_format(self, name: str) -> Format:
        shared = self.error_format(name)
        return shared.resolving(self.result.contributions[self.result.index[name]], shared.decimals + 1)

    def bars(self, name: str) -> list[Bars]:
        """What dominates the error and the variance of one result."""
        result, row = self.result, self.result.index[name]
        labels = [label.plain for label in self._labels[1]]
        shown, bars = n.symbol(name).plain, []
        if result.has_errors:
            title = _("Contributions to the true error of {name}").format(name=shown)
            bars.append(
                largest_first(title, labels, result.contributions[row], self.contribution_format(name), _("others"))
            )
        if result.has_sigmas:
            title = _("Shares of the variance of {name}").format(name=shown)
            bars.append(largest_first(title, labels, result.variance_shares(row), PERCENT, _("others")))
        return bars

    def departure(self, name: str, varied: str) -> Curve:
        """How far the linear error lies from the exact one, as the error of `varied` alone grows.

        For a coordinate it is the distance between the two positions of its point.
        """
        result = self.result
        column, item = next((j, x) for j, x in enumerate(result.observations) if x.name == varied)
        typical = (
            item.error
            or 3 * (item.sigma or 0)
            or (math.radians(0.25) if item.dimension == ANGLE else item.value / 100 or 1)
        )
        errors = np.linspace(0, 2 * typical, 101)
        exact = evaluate(result.equations, {x.name: x.value for x in result.inputs} | {varied: item.value + errors})
        point: PointSymbols | None = next((p for p in self.points if name in (p.y, p.x)), None)
        squares = np.zeros(len(errors))
        for part in (point.y, point.x) if point else (name,):
            gradient = result.duals[part].gradient
            gap = exact[part] - result.computed[part] - (0 if gradient is None else gradient[column]) * errors
            squares += ((gap + math.pi) % math.tau - math.pi if result.dimensions[part] == ANGLE else gap) ** 2
        across, up = self.display.small(item.dimension), self.display.small(result.dimensions[name] or NUMBER)
        x, y = errors / across.size, np.sqrt(squares) / up.size
        y[np.sqrt(squares) < 1e-15 * abs(result.computed[name])] = 0
        title = up.titled(_("δ of {name}").format(name=point.name if point else n.symbol(name).plain))
        mark = (float(x[50]), float(y[50])) if item.error and math.isfinite(y[50]) else None
        return Curve(across.titled("Δ" + n.symbol(varied).plain), title, x, y, mark)

    @cached_property
    def steps(self) -> list[Step]:
        from surveycalc.report.build.propagation.working import working

        return working(self)

    @cached_property
    def figure(self) -> Figure:
        return draw(self)

"""The tables, matrices and charts of a calculation that is a list of equations."""

import math
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.formula import notation as n
from surveycalc.formula.evaluation import evaluate
from surveycalc.i18n import N_, _
from surveycalc.problems import Problem
from surveycalc.project.outcome import Outcome
from surveycalc.propagation.ellipses import standard_ellipses
from surveycalc.propagation.noise import correlation_of
from surveycalc.report.build.confidence import Spread, confidence_table
from surveycalc.report.build.point_columns import ellipse_columns, point_sigmas
from surveycalc.report.build.propagation.figure import draw
from surveycalc.report.build.propagation.listings import listing_table
from surveycalc.report.build.propagation.quantities import Quantities
from surveycalc.report.model.brief import Brief, Standing
from surveycalc.report.model.charts import Bars, Curve, largest_first
from surveycalc.report.model.figure import Figure
from surveycalc.report.model.report import Report
from surveycalc.report.model.tables import Column, Matrix, Table, filled
from surveycalc.tasks.base.equation_task import Derived
from surveycalc.tasks.base.symbols import PointSymbols
from surveycalc.units.dimensions import ANGLE, AREA, LENGTH, NUMBER, SQUARE_FEET_IN_ACRE, UNITS
from surveycalc.units.printing import PERCENT, RATIO, Display, Format

if TYPE_CHECKING:
    from surveycalc.report.model.steps import Step

_LAND_DECIMALS = 4
"""The last digit of a hectare is a square metre."""
_MOST_AREAS = 3
"""A summary is one line, and a data table may give an area for each of its rows."""


class PropagationReport(Report):
    method = N_(
        "The results are functions of the inputs. True errors and covariances are carried through their Jacobian, "
        "which is a linear approximation."
    )
    number_format: Format | None = None
    rounded_titles: tuple[str, ...] = (N_("Value"), "σ")
    """The columns of quantities whose digits stop at their σ in a report."""

    def __init__(self, title: str, problems: list[Problem], display: Display, derived: Derived) -> None:
        super().__init__(title, problems, display)
        self.derivation, self.result = derived.derivation, derived.propagation
        self.quantities = Quantities(derived, display, self.number_format)
        self.points = self.quantities.points

    def method_text(self) -> str:
        if not self.derivation.reductions:
            return super().method_text()
        constants = _("The scale factors and corrections between the ground and the grid count as exact constants.")
        return f"{super().method_text()} {constants}"

    @cached_property
    def summary(self) -> list[tuple[str, str]]:
        """The areas of a parcel's parts. In feet, each area in the units in which land is sold."""
        parts, computed = [region.symbol for region in self.derivation.regions], self.result.computed
        if not self.display.in_feet:
            return [(self.derivation.captions[name], self.display.value(AREA).text(computed[name])) for name in parts]
        acres = Format("ac", SQUARE_FEET_IN_ACRE * self.display.value(AREA).size, _LAND_DECIMALS)
        hectares = Format("ha", UNITS["ha"].value, _LAND_DECIMALS)
        areas = [name for name in self.quantities.unknowns if self.result.dimensions[name] == AREA]
        shown = [areas[0], *parts] if parts else areas[:_MOST_AREAS]
        return [
            (self.derivation.captions.get(name) or name, f"{acres.text(area)} = {hectares.text(area)}")
            for name in shown
            if (area := computed[name])
        ]

    @cached_property
    def point_covariances(self) -> Floats:
        return self.result.pair_covariances([(point.y, point.x) for point in self.points])

    @cached_property
    def tables(self) -> list[Table]:
        return [table for table in (*self._tables(), self._confidence()) if len(table)]

    def brief(self, outcome: Outcome) -> Brief:
        known = [point.name for point in self.derivation.points.values() if not point.new and (point.y or point.z)]
        verdict = _("The results follow directly from the inputs, so nothing would show an error in them.")
        return Brief(Standing.UNCHECKED, verdict, [(_("Known points"), ", ".join(known))], self.results)

    @property
    def results(self) -> list[Table]:
        return [table for table in self.tables if table.asked]

    def _confidence(self) -> Table:
        result, quantities = self.result, self.quantities
        if not result.noise.is_estimated:
            return Table("", [])
        spreads = []
        for point, (a, b, _bearing) in zip(self.points, standard_ellipses(self.point_covariances), strict=True):
            freedom = result.freedom_of([point.y, point.x])
            spreads.append(Spread(point.name, (point.name,), freedom, quantities.error_format(point.y), a, b))
        for name, freedom, sigma in zip(result, result.freedoms.tolist(), result.sigmas.tolist(), strict=True):
            label, key = quantities.symbol(name).plain, self.derivation.key_of(name)
            spreads.append(Spread(label, key, freedom, quantities.error_format(name), sigma))
        return confidence_table(spreads)

    def _tables(self) -> list[Table]:
        listings = self.derivation.listings
        first = [listing_table(listing, self.quantities) for listing in listings if listing.leads]
        last = [listing_table(listing, self.quantities) for listing in listings if not listing.leads]
        return [*first, self._point_table(), self._true_point_table(), self._quantity_table(), *last]

    def _point_table(self) -> Table:
        result, points = self.result, self.points
        if not points or (result.has_errors and not result.has_sigmas):
            return Table("", [])
        length, spread = (self.quantities.resolved(points[0].y, small) for small in (False, True))
        # A peg beside an exact point has a σ of next to nothing, which would ask for digits that nobody sets out.
        if self.derivation.is_design:
            length, spread = self.display.value(LENGTH), self.display.small(LENGTH)
        columns = [
            Column(_("Point"), [point.name for point in points]),
            Column(self.display.axis_titles[0], [result.computed[point.y] for point in points], length),
            Column(self.display.axis_titles[1], [result.computed[point.x] for point in points], length),
        ]
        rounding = {}
        if result.has_sigmas:
            covariances = self.point_covariances
            sigmas = np.sqrt(np.diagonal(covariances, axis1=1, axis2=2))
            rounding = point_sigmas(np.pad(sigmas, ((0, 0), (0, 1))), self.display.axis_titles)
            columns += [
                Column("σy", sigmas[:, 0], spread, _("Standard deviation of y")),
                Column("σx", sigmas[:, 1], spread, _("Standard deviation of x")),
                Column("ρ", correlation_of(covariances)[:, 0, 1], RATIO, _("Correlation of y and x")),
                *ellipse_columns(standard_ellipses(covariances), spread, self.display),
            ]
        if self.derivation.is_design:
            return Table(_("Design points"), columns, lambda row: (points[row].name,))
        return Table(_("Points"), columns, lambda row: (points[row].name,), sigmas=rounding)

    def _true_point_table(self) -> Table:
        if not self.result.has_errors:
            return Table("", [])
        names = [name for point in self.points for name in (point.y, point.x) if name in self.result.index]
        return self._table_of(_("True errors of the points"), names, sigmas=False)

    def _quantity_table(self) -> Table:
        shown = {name for point in self.points for name in (point.y, point.x)}
        # True errors take three columns for each quantity, which a listing's row has no room for.
        for listing in () if self.result.has_errors else self.derivation.listings:
            shown.update(symbol for row in listing.rows for symbol in row.symbols.values())
        names = [name for name in self.result if name not in shown]
        return self._table_of(_("Quantities"), names + self.derivation.reductions, sigmas=True)

    def _table_of(self, title: str, names: list[str], *, sigmas: bool) -> Table:
        result = self.result
        # A constant among the names has no row in the propagation, and takes the NaN at the end.
        rows = [result.index.get(name, -1) for name in names]
        deviations, errors = (np.append(column, math.nan)[rows] for column in (result.sigmas, result.errors))
        values = np.array([result.computed[name] for name in names])
        large, small = (
            [self.quantities.value_format(name) for name in names],
            [self.quantities.error_format(name) for name in names],
        )
        columns = [
            Column(_("Name"), [self.quantities.symbol(name).plain for name in names]),
            Column(_("Meaning"), [self.derivation.captions.get(name, "") for name in names]),
            Column.mixed(_("Value"), values, large),
        ]
        if result.has_sigmas and sigmas:
            columns.append(Column.mixed("σ", deviations, small, _("Standard deviation")))
        if result.has_errors:
            exact = [result.exact.get(name, math.nan) for name in names]
            columns += [
                Column.mixed("Δ", errors, small, _("True error: true value minus computed value")).as_misfit(),
                Column.mixed(_("True value"), values + errors, large, _("The value plus its true error")),
                Column.mixed("f(x + Δx)", exact, large, _("The exact value, from the true inputs")),
            ]
        # A true error is exact, and is read from the digits of the two values.
        rounding = {} if result.has_errors else dict.fromkeys(map(_, self.rounded_titles), deviations)
        # A table that held its report would keep each edit's arrays until the next collection of garbage.
        key_of = self.derivation.key_of
        return Table(title, filled(*columns), lambda row: key_of(names[row]), sigmas=rounding)

    def exam_tables(self) -> list[Table]:
        """What each observation adds to each true error. Where one alone has an error, that is the true error."""
        result, quantities = self.result, self.quantities
        causes = [j for j, item in enumerate(result.observations) if item.error is not None]
        if not result.has_errors or len(causes) < 2:
            return []
        columns = [Column(_("Observation"), [quantities.labels[1][j].plain for j in causes])]
        for row, name in enumerate(quantities.unknowns):
            parts = quantities.contributions.values[row]
            columns.append(
                Column("Δ" + quantities.symbol(name).plain, parts[causes], quantities.contribution_format(name))
            )
        return [Table(_("Contributions to the true errors"), columns)]

    @cached_property
    def matrices(self) -> list[Matrix]:
        result = self.result
        if not result.observations:
            return []
        found = [self.quantities.jacobian]
        if result.has_sigmas:
            found += [self.quantities.input_covariance, self.quantities.covariance, self.quantities.correlation]
        return [*found, self.quantities.contributions] if result.has_errors else found

    def bars(self, name: str) -> list[Bars]:
        """What dominates the error and the variance of one result."""
        result, row = self.result, self.result.index[name]
        labels = [label.plain for label in self.quantities.labels[1]]
        shown, bars = self.quantities.symbol(name).plain, []
        if result.has_errors:
            title = _("Contributions to the true error of {name}").format(name=shown)
            bars.append(
                largest_first(
                    title, labels, result.contributions[row], self.quantities.contribution_format(name), _("others")
                )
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
        typical = item.error or 3 * (item.sigma or 0)
        if not typical:
            typical = math.radians(0.25) if item.dimension == ANGLE else item.value / 100 or 1
        errors = np.linspace(0, 2 * typical, 101)
        exact = evaluate(result.equations, {x.name: x.value for x in result.inputs} | {varied: item.value + errors})
        point: PointSymbols | None = next((p for p in self.points if name in (p.y, p.x)), None)
        squares = np.zeros(len(errors))
        for part in (point.y, point.x) if point else (name,):
            gap = exact[part] - result.computed[part] - result.gradient_of(part)[column] * errors
            squares += ((gap + math.pi) % math.tau - math.pi if result.dimensions[part] == ANGLE else gap) ** 2
        across, up = self.display.small(item.dimension), self.display.small(result.dimensions[name] or NUMBER)
        x, y = errors / across.size, np.sqrt(squares) / up.size
        y[np.sqrt(squares) < 1e-15 * abs(result.computed[name])] = 0
        title = up.titled(_("δ of {name}").format(name=point.name if point else self.quantities.symbol(name).plain))
        mark = (float(x[50]), float(y[50])) if item.error and math.isfinite(y[50]) else None
        return Curve(across.titled("Δ" + n.symbol(varied).plain), title, x, y, mark)

    def write_steps(self) -> "list[Step]":
        # The working needs SymPy, which is slow to load.
        from surveycalc.report.build.propagation.working import working

        return working(self.quantities)

    @cached_property
    def figure(self) -> Figure:
        return draw(self.quantities)

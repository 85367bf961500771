"""The summary and tables of an adjusted network."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from surveycalc.adjustment.kinds import ANGULAR, BY_KEY, KINDS
from surveycalc.adjustment.network import PLANE, Z
from surveycalc.arrays import Floats, Ints, picked
from surveycalc.i18n import N_, _
from surveycalc.problems import Problem
from surveycalc.project.outcome import Outcome
from surveycalc.report.build.confidence import Spread, confidence_table
from surveycalc.report.build.network.brief import NetworkBrief, unsolved_brief
from surveycalc.report.build.network.figure import draw_network, observed_pairs
from surveycalc.report.build.network.working import AdjustmentWorking
from surveycalc.report.build.point_columns import ellipse_columns, geographic_columns, geographic_sigmas, point_sigmas
from surveycalc.report.model.brief import Brief
from surveycalc.report.model.charts import Histogram
from surveycalc.report.model.figure import Figure
from surveycalc.report.model.report import Report
from surveycalc.report.model.steps import Step
from surveycalc.report.model.tables import Column, Key, Matrix, Table, Tone, filled
from surveycalc.tasks.network.result import AdjustedNetwork, UnsolvedNetwork
from surveycalc.units.dimensions import ANGLE, LENGTH
from surveycalc.units.printing import COUNT, RATIO, Display, Format, fixed, significant

_REMARKS: tuple[tuple[str, Tone], ...] = (
    (N_("left out"), "muted"),
    (N_("suspect"), "flagged"),
    (N_("unchecked"), ""),
    ("", ""),
)
"""An observation gets the first that applies."""
_FEW_POINTS = 5
"""So few new points are the answer to a question, and stand on a report's first page."""


class NetworkReport(Report):
    method = N_(
        "Parametric least-squares adjustment. Residuals are adjusted minus observed. Tables give standard "
        "deviations and standard ellipses, and the plot states the probability of its own."
    )
    exercise_tables = 2

    def __init__(self, title: str, problems: list[Problem], display: Display, result: AdjustedNetwork) -> None:
        super().__init__(title, problems, display)
        self.result, self.solution, self.statistics = result, result.solution, result.solution.statistics
        # A level book prints its profile, which says more than a ring of all its turning points.
        self.prints_figure = not (result.levels and all(o.kind == "dh" for o in result.form.observations))
        below_a_millimetre = np.median(self.solution.sigmas[self.solution.design.unknown]) < 0.001
        self.length, self.small = display.fine, display.small(LENGTH)
        # A ten-thousandth of a foot is fine enough for any network.
        if below_a_millimetre and not display.in_feet:
            self.small = replace(self.small, decimals=2)
            if display.decimals is None:
                self.length = replace(self.length, decimals=5)

    @cached_property
    def summary(self) -> list[tuple[str, str]]:
        return self.adjustment_summary()

    def adjustment_summary(self) -> list[tuple[str, str]]:
        solution, count = self.solution, len(self.solution.design.rows)
        facts = [
            ("n", fixed(count, 0)),
            ("n₀", fixed(count - solution.redundancy, 0)),
            ("r", fixed(solution.redundancy, 0)),
        ]
        if left_out := int((~self.result.network.used).sum()):
            facts.append((_("left out"), fixed(left_out, 0)))
        if solution.datum.defect:
            facts.append((_("free network: defect"), str(solution.datum.defect)))
        if self.statistics.ratio is not None:
            # P = I weighs metres against radians, whatever the job is shown in.
            of_equal_weights = "σ₀ [m, rad]" if self.display.in_feet else "σ₀"
            names = {"sigma": _("σ₀ ratio"), "unit": of_equal_weights, "length": "σ₀ [mm/√km]"}
            facts.append((names[self.result.form.weights], significant(self.statistics.ratio, 5)))
        plan, height, _of_height = self.statistics.scaling
        if plan.factor == height.factor:
            return [*facts, ("σ", _("a posteriori") if self.statistics.estimated else _("a priori"))]
        factors = (significant(part.factor, 3) for part in (plan, height))
        return [*facts, (_("σ factor"), _("{0} in plan, {1} in height").format(*factors))]

    def method_text(self) -> str:
        on_earth = self.result.network.on_earth
        if on_earth is None:
            return super().method_text()
        model = _(
            "Each sight is computed on the ellipsoid {ellipsoid} of {system}, with a coefficient of refraction of {k}."
        )
        system = on_earth.earth.system
        text = model.format(ellipsoid=system.ellipsoid_name, system=system.title, k=significant(on_earth.refraction))
        return f"{super().method_text()} {text}"

    @cached_property
    def verdict(self) -> str:
        return self.result.verdict()[1]

    def brief(self, outcome: Outcome) -> Brief:
        brief, points = NetworkBrief(self.result, outcome, self.display, self.test_name).brief(), self._points
        return replace(brief, tables=[points, *brief.tables]) if len(points) <= _FEW_POINTS else brief

    @cached_property
    def tables(self) -> list[Table]:
        return self.adjustment_tables()

    def adjustment_tables(self) -> list[Table]:
        tables = [
            self._points,
            *self._observations(),
            self._lines(),
            self._kinds(),
            self._relative(),
            self._orientations(),
            self._geographic(),
            self._confidence(),
        ]
        return [table for table in tables if len(table)]

    def _confidence(self) -> Table:
        """Only where the points differ in their degrees of freedom. Otherwise the plot states the one factor."""
        freedom, solution = self.result.freedom, self.solution
        if not freedom.is_inherited:
            return Table("", [])
        spreads, in_plan, in_height = [], freedom.of_ellipses(), freedom.of_heights()
        for i, name in enumerate(self.result.network.names):
            spreads.append(Spread(name, (name,), in_plan[i], self.small, *solution.ellipses[i, :2]))
            spreads.append(Spread(f"z({name})", (name,), in_height[i], self.small, solution.sigmas[i, Z]))
        return confidence_table(spreads)

    @cached_property
    def _points(self) -> Table:
        solution, unknown = self.solution, self.solution.design.unknown
        rows = np.flatnonzero(unknown.any(axis=1))
        rows = rows[np.argsort(solution.design.is_detail[rows], kind="stable")]
        names = picked(self.result.network.names, rows)
        places = np.where(self.result.known(), solution.coordinates, np.nan)[rows]
        sigmas = np.where(unknown, solution.sigmas, np.nan)[rows]
        ellipses = np.where(unknown[:, PLANE].any(axis=1, keepdims=True), solution.ellipses, np.nan)[rows]
        product = sigmas[:, 0] * sigmas[:, 1]
        y, x = self.result.form.axis_titles(self.display)
        columns = filled(
            Column(_("Point"), names),
            Column(y, places[:, 0], self.length),
            Column(x, places[:, 1], self.length),
            Column("z", places[:, Z], self.length, _("Height")),
            Column("σy", sigmas[:, 0], self.small, _("Standard deviation of y")),
            Column("σx", sigmas[:, 1], self.small, _("Standard deviation of x")),
            Column("σz", sigmas[:, Z], self.small, _("Standard deviation of the height")),
            Column(
                "ρ",
                solution.covariances[rows, 0, 1] / np.where(product > 1e-18, product, np.nan),
                RATIO,
                _("Correlation of y and x"),
            ),
            *ellipse_columns(ellipses, self.small, self.display),
        )
        return Table(_("Points"), columns, lambda row: (names[row],), sigmas=point_sigmas(sigmas, (y, x)))

    def _geographic(self) -> Table:
        on_earth = self.result.network.on_earth
        if on_earth is None:
            return Table("", [])
        known = self.result.known()
        rows = np.flatnonzero(self.solution.design.unknown.any(axis=1) & known[:, PLANE].all(axis=1))
        places = on_earth.on_grid(np.where(known, self.solution.coordinates, np.nan)[rows])
        names = picked(self.result.network.names, rows)
        columns = filled(Column(_("Point"), names), *geographic_columns(on_earth.earth, places, self.display))
        sigmas = geographic_sigmas(self.solution.sigmas[rows])
        return Table(_("Latitude and longitude"), columns, lambda row: (names[row],), sigmas=sigmas)

    def _observations(self) -> list[Table]:
        statistics, network, observations = (
            self.statistics,
            self.solution.design.network,
            self.result.input.observations,
        )
        angular = ANGULAR[network.kind].astype(np.intp)

        def formats(of_angle: Format, of_length: Format) -> list[Format]:
            return picked([of_length, of_angle], angular)

        large, small = formats(self.display.angle, self.length), formats(self.display.small(ANGLE), self.small)
        unused = np.isnan(statistics.redundancy)
        conditions = [unused, statistics.flagged, statistics.unchecked]
        states = np.select(conditions, range(len(conditions)), len(conditions))
        remarks = [text and _(text) for text, _tone in _REMARKS]
        tones = picked([tone for _text, tone in _REMARKS], states)
        titles = [_(kind.title) for kind in KINDS]
        adjusted = network.value + statistics.residual
        two = Format(decimals=2)

        def key(row: int) -> Key:
            return observations[row].points

        def table(title: str, *columns: Column) -> Table:
            return Table(title, filled(*lead, *columns, remark), key, tones, lead[1].values, sigmas=sigmas)

        backsights = [""] * len(observations)
        for row in np.flatnonzero(np.take([kind.has_backsight for kind in KINDS], network.kind)).tolist():
            backsights[row] = observations[row].backsight
        lead = [
            Column(_("Kind"), picked(titles, network.kind)),
            Column(_("Station"), [o.station for o in observations]),
            Column(_("Backsight"), backsights),
            Column(_("Target"), [o.target for o in observations]),
        ]
        remark = Column(_("Remark"), picked(remarks, states)).as_secondary()
        share = Column(
            "r", statistics.redundancy, two, _("Redundancy number: the share of an error that shows in the residual")
        )
        sigma = np.where(unused | (self.result.form.weights != "sigma"), np.nan, network.sigma)
        rounded = (_("Observed"), "v", "σv", _("Adjusted"), "σ", _("Blunder"), _("MDB"))
        sigmas = dict.fromkeys(rounded, sigma)
        residuals = table(
            _("Residuals"),
            Column.mixed(_("Observed"), network.value, large),
            Column.mixed("v", statistics.residual, small, _("Residual: adjusted minus observed")).as_misfit(),
            self._residual_sigmas(small),
            Column(self.test_name, statistics.standardized, two, _("Standardized residual")).as_misfit(),
            share,
            Column.mixed(_("Adjusted"), adjusted, formats(self.display.bearing, self.length)).as_secondary(),
        )
        reliability = table(
            _("Reliability"),
            Column.mixed("σ", sigma, small, _("Standard deviation a priori")),
            share,
            Column.mixed(
                _("Blunder"), statistics.blunder, small, _("The error that would explain the residual")
            ).as_misfit(),
            Column.mixed(
                _("MDB"),
                np.where(np.isnan(sigma), np.nan, statistics.detectable),
                small,
                _("Minimal detectable bias: the test of the residuals flags one of this size in 80 % of cases"),
            ),
            Column(
                _("Effect"),
                np.where(np.isnan(sigma), np.nan, statistics.effect),
                self.small,
                _("How far a bias of that size would shift the observation's points"),
            ),
        )
        return [reliability] if self.result.input.planned else [residuals, reliability]

    def _residual_sigmas(self, formats: list[Format]) -> Column:
        """Those that the standardized residual beside them is made from, so that a row agrees with itself."""
        sigmas, factors = self.statistics.residual_sigma.copy(), self.statistics.scaling.by_observation
        if self.test_name == "τ" or (factors == 1).all():
            return Column.mixed("σv", sigmas, formats, _("Standard deviation of the residual"))
        sigmas[self.solution.design.rows] /= factors
        tip = _("Standard deviation of the residual a priori, as w takes it: without the σ factor")
        return Column.mixed("σv", sigmas, formats, tip)

    @property
    def test_name(self) -> str:
        test = self.statistics.test
        by_residuals = test.name == "tau" if test else self.result.adjustment.options.precision == "a-posteriori"
        return "τ" if by_residuals else "w"

    def _lines(self) -> Table:
        lines = self.result.lines
        if not lines:
            return Table("", [])
        start, end, distance, distance_sigma, bearing, bearing_sigma, rise, rise_sigma, ellipses, ground = zip(
            *lines, strict=True
        )
        columns = filled(
            Column(_("From"), start),
            Column(_("To"), end),
            Column(_("Grid distance") if self.result.network.on_earth else _("Distance"), distance, self.length),
            Column(_("Ground distance"), ground, self.length, _("Horizontal, as an instrument measures it")),
            Column("σd", distance_sigma, self.small),
            Column(_("Bearing"), bearing, self.display.bearing),
            Column("σν", bearing_sigma, self.display.small(ANGLE)),
            Column("Δz", rise, self.length, _("Height difference")),
            Column("σΔz", rise_sigma, self.small),
            *ellipse_columns(np.array(ellipses), self.small, self.display),
        )
        sigmas = dict.fromkeys(
            (_("Distance"), _("Grid distance"), _("Ground distance"), "σd"), np.array(distance_sigma)
        )
        sigmas |= dict.fromkeys((_("Bearing"), "σν"), np.array(bearing_sigma))
        sigmas |= dict.fromkeys(("Δz", "σΔz"), np.array(rise_sigma))
        return Table(_("Lines"), columns, lambda row: (start[row], end[row]), sigmas=sigmas)

    def _kinds(self) -> Table:
        fits = self.statistics.by_kind
        columns = filled(
            Column(_("Kind"), [_(BY_KEY[fit.key].title) for fit in fits]),
            Column("n", [fit.observations for fit in fits], COUNT, _("Number of observations")),
            Column("Σr", [fit.redundancy for fit in fits], Format(decimals=2), _("Their share of the redundancy")),
            Column(
                "σ₀",
                [fit.ratio for fit in fits],
                Format(decimals=4, style="significant"),
                _("σ₀ a posteriori / a priori"),
            ),
        )
        return Table(_("σ₀ by kind"), columns)

    def _relative(self) -> Table:
        pairs, ellipses = self._pairs
        start, end = ([self.result.network.names[i] for i in side.tolist()] for side in pairs.T)
        columns = [Column(_("From"), start), Column(_("To"), end), *ellipse_columns(ellipses, self.small, self.display)]
        sigmas = dict.fromkeys("ab", ellipses[:, 1])
        return Table(_("Relative ellipses"), columns, lambda row: (start[row], end[row]), leads=start, sigmas=sigmas)

    @cached_property
    def _pairs(self) -> tuple[Ints, Floats]:
        return observed_pairs(self.solution)

    def _orientations(self) -> Table:
        design, network = self.solution.design, self.result.network
        rows = design.rows[design.directions]
        first = rows[np.unique(network.setup[rows], return_index=True)[1]].tolist()
        sets = [self.result.input.observations[row] for row in first]
        sigmas = self.solution.orientation_sigmas
        values = self.solution.states[-1].orientations + (np.nan if self.result.input.planned else 0)
        columns = filled(
            Column(_("Station"), [o.station for o in sets]),
            Column(_("Set"), [o.set for o in sets]),
            Column(_("Orientation"), values, self.display.bearing, _("The bearing of the circle's zero")),
            Column("σ", sigmas, self.display.small(ANGLE), _("Standard deviation")),
        )
        rounding = dict.fromkeys((_("Orientation"), "σ"), sigmas)
        return Table(_("Orientations"), columns, lambda row: (sets[row].station,), sigmas=rounding)

    @cached_property
    def histogram(self) -> Histogram | None:
        values = self.statistics.standardized[~np.isnan(self.statistics.standardized)]
        return Histogram.of(_("Standardized residual") + " " + self.test_name, values, 0, 1) if len(values) else None

    @cached_property
    def _working(self) -> AdjustmentWorking:
        return AdjustmentWorking(self.result, self.display.metric)

    @cached_property
    def matrices(self) -> list[Matrix]:
        return self._working.matrices()

    def write_steps(self) -> list[Step]:
        return self._working.steps()

    @cached_property
    def figure(self) -> Figure:
        return draw_network(self.result, self._pairs)


class UnsolvedReport(Report):
    method = NetworkReport.method

    def __init__(self, title: str, problems: list[Problem], display: Display, result: UnsolvedNetwork) -> None:
        super().__init__(title, problems, display)
        self.result = result

    def brief(self, outcome: Outcome) -> Brief:
        return unsolved_brief(self.result, self.display)

    @cached_property
    def figure(self) -> Figure:
        return draw_network(self.result)

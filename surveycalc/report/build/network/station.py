"""A free station: a network's report, with the orientation at its head and the station's true errors."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from surveycalc.i18n import _
from surveycalc.problems import Problem
from surveycalc.project.outcome import Outcome
from surveycalc.report.build.network.report import NetworkReport
from surveycalc.report.model.brief import Brief
from surveycalc.report.model.tables import Column, Table
from surveycalc.tasks.base.symbols import coordinate_caption
from surveycalc.tasks.station.result import FittedStation
from surveycalc.units.dimensions import ANGLE
from surveycalc.units.printing import Display


class StationReport(NetworkReport):
    def __init__(self, title: str, problems: list[Problem], display: Display, fitted: FittedStation) -> None:
        super().__init__(title, problems, display, fitted.network)
        self.fitted = fitted

    @cached_property
    def summary(self) -> list[tuple[str, str]]:
        return [*self._orientation(), *self.adjustment_summary()]

    def brief(self, outcome: Outcome) -> Brief:
        brief = super().brief(outcome)
        return replace(brief, facts=[*brief.facts, *self._orientation()])

    def _orientation(self) -> list[tuple[str, str]]:
        if (orientation := self.fitted.orientation) is None:
            return []
        value, sigma = self.display.bearing.text(orientation.value), self.display.small(ANGLE).text(orientation.sigma)
        return [(_("Orientation"), f"{value} ± {sigma}")]

    @cached_property
    def tables(self) -> list[Table]:
        tables = self.adjustment_tables()
        if self.fitted.true_errors:
            tables.insert(self.exercise_tables, self._true_errors())
        return tables

    def _true_errors(self) -> Table:
        station = self.fitted.station
        values = np.array(self.fitted.points()[station].place[:2])
        errors = np.array([self.fitted.true_errors[axis] for axis in "yx"])
        columns = [
            Column(_("Meaning"), [coordinate_caption(station, axis) for axis in "yx"]),
            Column(_("Value"), values, self.length),
            Column("Δ", errors, self.small, _("True error: true value minus computed value")).as_misfit(),
            Column(_("True value"), values + errors, self.length, _("The value plus its true error")),
        ]
        return Table(_("True errors of the points"), columns, lambda _row: (station,))

"""From outcomes to reports."""

import numpy as np

from surveycalc.i18n import _
from surveycalc.project.computing import Computation, Outcome
from surveycalc.report.figure import Figure, Mark
from surveycalc.report.propagation_figure import draw_known
from surveycalc.report.propagation_report import PropagationReport
from surveycalc.report.report import Report
from surveycalc.report.tables import Column, Table, filled
from surveycalc.units.printing import METRES, MILLIMETRES, Display


def report_of(outcome: Outcome, display: Display) -> Report:
    head = outcome.form.name, outcome.problems, display
    if outcome.plan and outcome.propagation:
        return PropagationReport(*head, outcome.plan, outcome.propagation)
    report = Report(*head)
    if outcome.network:
        from surveycalc.report.network_figure import draw_network
        from surveycalc.report.network_report import NetworkReport

        if outcome.network.solution:
            return NetworkReport(*head, outcome.network, outcome.network.solution)
        report.figure = draw_network(outcome.network)
    elif outcome.plan:
        report.figure = draw_known(outcome.plan)
    return report


def overview_of(computation: Computation, display: Display) -> Report:
    """Every point of the project: those of the register, and those that its calculations give."""
    known, problems = computation.register.survey()
    names, sources = list(known), [_("Register")] * len(known)
    rows = [
        [point[axis].value if axis in point else np.nan for axis in "yxz"]
        + [(point[axis].sigma or np.nan) if axis in point else np.nan for axis in "yxz"]
        for point in known.values()
    ]
    marks = [Mark.KNOWN] * len(known)
    for outcome in computation.outcomes():
        for name, (place, sigmas, new) in outcome.points().items():
            names.append(name)
            sources.append(outcome.form.name)
            rows.append([*place, *sigmas])
            marks.append(Mark.NEW if new else Mark.KNOWN)
    values = np.array(rows, float).reshape(-1, 6)
    columns = filled(
        Column(_("Point"), names),
        Column(_("Source"), sources),
        *(Column(title, values[:, i], METRES) for i, title in enumerate((_("y (E)"), _("x (N)"), "z"))),
        *(Column(title, values[:, 3 + i], MILLIMETRES) for i, title in enumerate(("σy", "σx", "σz"))),
    )
    report = Report(_("Points"), problems, display)
    report.tables = [Table(_("All points"), columns, lambda row: (names[row],))] if names else []
    placed = np.flatnonzero(~np.isnan(values[:, :2]).any(axis=1))
    report.figure = Figure([names[i] for i in placed], values[placed, :2], np.array(marks, np.intp)[placed])
    return report

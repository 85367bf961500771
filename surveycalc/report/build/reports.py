"""From outcomes to reports."""

from functools import partial
from typing import TYPE_CHECKING

from surveycalc.problems import Problem
from surveycalc.project.computing import Computation
from surveycalc.project.outcome import Outcome
from surveycalc.report.build.propagation.figure import draw_known
from surveycalc.report.build.propagation.report import PropagationReport
from surveycalc.report.build.propagation.setting_out import SettingOutReport
from surveycalc.report.model.report import Report
from surveycalc.tasks.base.equation_task import Propagated, Unfinished
from surveycalc.tasks.base.result import Refused
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.network.task import Network
from surveycalc.units.printing import Display

if TYPE_CHECKING:
    from surveycalc.tasks import Result


def report_of(outcome: Outcome, display: Display) -> Report:
    report = _report(outcome.result, outcome.form.name, outcome.problems, display)
    if display != display.metric:
        report.in_metres = partial(report_of, outcome, display.metric)
    return report


def coded_report(computation: Computation, index: int, report: Report | None = None) -> Report:
    """A calculation's report, whose figure shows the job's codes. One that is built already can be given."""
    outcome = computation.outcome(index)
    report = report or report_of(outcome, computation.display)
    if isinstance(outcome.form, Network | FieldBook):
        from surveycalc.project.drawing.styles import Coding
        from surveycalc.report.build.coded import with_codes

        report.figure = with_codes(report.figure, Coding(computation.project), is_whole_job=False)
    return report


def _report(result: "Result", title: str, problems: list[Problem], display: Display) -> Report:
    head = title, problems, display
    match result:
        case Propagated():
            return SettingOutReport(*head, result) if result.derivation.stakes else PropagationReport(*head, result)
        case Unfinished():
            report = Report(*head)
            report.method, report.figure = PropagationReport.method, draw_known(result.derivation)
            return report
        case Refused():
            return Report(*head)
        case _:
            from surveycalc.report.build.further_reports import further_report

            return further_report(result, *head)

"""From outcomes to reports."""

from functools import partial
from typing import assert_never

from surveycalc.problems import Problem
from surveycalc.project.computing import Computation
from surveycalc.project.drawing.styles import Coding
from surveycalc.project.outcome import Outcome
from surveycalc.report.build.coded import with_codes
from surveycalc.report.build.propagation.figure import draw_known
from surveycalc.report.build.propagation.report import PropagationReport
from surveycalc.report.build.propagation.setting_out import SettingOutReport
from surveycalc.report.model.report import Report
from surveycalc.tasks import Result
from surveycalc.tasks.base.equation_task import Propagated, Unfinished
from surveycalc.tasks.base.result import Refused
from surveycalc.tasks.cogo.converting import Converted
from surveycalc.tasks.cogo.spatial_fit import SpatialFit
from surveycalc.tasks.cogo.transformation import FittedTransformation
from surveycalc.tasks.fieldbook.reduction import Reduction
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.formula.adjustment import FittedEquations
from surveycalc.tasks.levelling.result import Levelled
from surveycalc.tasks.network.result import AdjustedNetwork, UnsolvedNetwork
from surveycalc.tasks.network.task import Network
from surveycalc.tasks.station.result import FittedStation
from surveycalc.tasks.traverse.closure import ClosedTraverse
from surveycalc.units.printing import Display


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
        report.figure = with_codes(report.figure, Coding(computation.project), is_whole_job=False)
    return report


def _report(result: Result, title: str, problems: list[Problem], display: Display) -> Report:
    """Each report but that of the first example is imported when it is first wanted. Some need SciPy or SymPy."""
    head = title, problems, display
    empty = Report(*head)
    match result:
        case Propagated():
            return SettingOutReport(*head, result) if result.derivation.stakes else PropagationReport(*head, result)
        case FittedTransformation():
            from surveycalc.report.build.transformation.report import TransformationReport

            return TransformationReport(*head, result)
        case SpatialFit():
            from surveycalc.report.build.transformation.spatial import SpatialReport

            return SpatialReport(*head, result)
        case Converted():
            from surveycalc.report.build.transformation.converted import ConversionReport

            return ConversionReport(*head, result)
        case FittedEquations():
            from surveycalc.report.build.equations.report import EquationsReport

            return EquationsReport(*head, result)
        case AdjustedNetwork():
            from surveycalc.report.build.network.report import NetworkReport

            return NetworkReport(*head, result)
        case ClosedTraverse():
            from surveycalc.report.build.traverse.report import ClosureReport

            if isinstance(result.network, UnsolvedNetwork):
                return _report(result.network, *head)
            return ClosureReport(*head, result.network, result.closure)
        case FittedStation():
            from surveycalc.report.build.network.station import StationReport

            return StationReport(*head, result)
        case Reduction():
            from surveycalc.report.build.fieldbook.report import BookReport

            return BookReport(*head, result) if result.ok else empty
        case Levelled():
            from surveycalc.report.build.levelling.report import LevelReport

            return LevelReport(*head, result)
        case UnsolvedNetwork():
            from surveycalc.report.build.network.report import UnsolvedReport

            return UnsolvedReport(*head, result)
        case Unfinished():
            empty.method, empty.figure = PropagationReport.method, draw_known(result.derivation)
        case Refused():
            pass
        case _:
            assert_never(result)
    return empty

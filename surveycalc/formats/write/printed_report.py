"""All that a report holds, in the order in which it is printed. Each report format renders this."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath

from msgspec import structs

from surveycalc.forms.model.points import RegisterTable
from surveycalc.forms.model.tables import Scope
from surveycalc.forms.printed import input_tables, printed_table
from surveycalc.i18n import _
from surveycalc.problems import SEVERITY_NAMES, Problem
from surveycalc.project.computing import Computation, Outcome
from surveycalc.report.build.overview import overview_of
from surveycalc.report.build.reports import report_of
from surveycalc.report.model.figure import Figure
from surveycalc.report.model.steps import Step
from surveycalc.report.model.tables import Table
from surveycalc.report.render.scene import Look
from surveycalc.units.printing import fixed
from surveycalc.version import __version__

MOST_PRINTED = 10_000


@dataclass(frozen=True)
class Request:
    title: str
    index: int | None = None
    """The one calculation to export; None for all."""
    working: bool = False
    remarks: Sequence[Problem] = ()
    look: Look | None = None


@dataclass(frozen=True)
class Section:
    title: str
    description: str
    method: str
    facts: list[tuple[str, str]]
    verdict: str
    problems: list[str]
    figure: Figure
    results: list[Table]
    choices: list[tuple[str, str]]
    inputs: list[Table]
    steps: list[Step]


@dataclass(frozen=True)
class PrintedReport:
    title: str
    details: list[tuple[str, str]]
    remarks: list[str]
    sections: list[Section]
    look: Look


def words() -> dict[str, str]:
    """The fixed headings of a report."""
    return {
        "method": _("Method"), "results": _("Results"), "input": _("Input"), "working": _("Working"),
        "problems": _("Problems"), "signature": _("Place, date and signature"), "remarks": _("Notes on the files"),
    }  # fmt: skip


def cut_note(table: Table) -> str:
    message = _("Rows not printed: {count}. Export to XLSX for the whole table.")
    return message.format(count=fixed(table.omitted, 0)) if table.omitted else ""


def chosen(computation: Computation, request: Request) -> list[int]:
    return list(range(len(computation.project.calculations))) if request.index is None else [request.index]


def look_of(computation: Computation, request: Request) -> Look:
    look = request.look or Look(confidence=computation.project.settings.confidence)
    return replace(look, selected=(), size=1.0, error_size=0.0)


def printed_report_of(computation: Computation, request: Request, most: int | None = MOST_PRINTED) -> PrintedReport:
    job, display = computation.project.job, computation.display
    details = [(_("Client"), job.client), (_("Surveyor"), job.surveyor), (_("Date"), job.date), (_("Notes"), job.notes)]
    details.append((_("Computed with"), f"SurveyCalc {__version__}"))
    indices = chosen(computation, request)
    # A network's input is its field book, so that goes with it.
    books = [
        i
        for i, outcome in enumerate(computation.outcomes())
        if any(computation.outcome(k).book is outcome for k in indices)
    ]
    sections = [_section(computation, index, request, most) for index in dict.fromkeys(indices + books)]
    if computation.project.points:
        overview = overview_of(computation, display, [])
        register = printed_table(RegisterTable(Scope(computation, -1)), _("Register of known points"), most)
        figure = Figure() if sections else overview.figure
        sections.append(
            Section(_("Known points"), "", "", [], "", _listed(overview.problems), figure, [], [], [register], [])
        )
    return PrintedReport(
        job.title or request.title,
        [item for item in details if item[1]],
        _listed(request.remarks),
        sections,
        look_of(computation, request),
    )


def _listed(problems: Sequence[Problem]) -> list[str]:
    """Files are named without their folders, which mean nothing to a report's reader."""
    shown = (structs.replace(problem, file=PurePath(problem.file).name) for problem in problems[:200])
    more = [_("Further problems, not listed: {count}.").format(count=len(problems) - 200)] * (len(problems) > 200)
    return [f"{_(SEVERITY_NAMES[problem.severity])}: {problem}" for problem in shown] + more


def _section(computation: Computation, index: int, request: Request, most: int | None) -> Section:
    outcome = computation.outcome(index)
    report = report_of(outcome, computation.display)
    choices, inputs = input_tables(Scope(computation, index, outcome), most)
    return Section(
        report.title if report.title == (task := _(outcome.form.title)) else f"{task}: {report.title}",
        outcome.form.description,
        _method(outcome),
        report.summary,
        report.verdict if outcome.ok else _("This calculation has no result."),
        _listed([problem for problem in report.problems if problem.message != report.verdict]),
        Figure() if outcome.reduction else report.figure,
        [table.cut(most) for table in report.tables],
        choices,
        inputs,
        report.steps if request.working else [],
    )


def _method(outcome: Outcome) -> str:
    if outcome.reduction:
        return _(
            "Pointings are averaged over both faces and all rounds of each setup. Slope distances and zenith angles "
            "are reduced to horizontal distances and to height differences from mark to mark."
        )
    if outcome.network:
        method = _(
            "Parametric least-squares adjustment. Residuals are adjusted minus observed. Tables give standard "
            "deviations and standard ellipses, and the plot states the probability of its own."
        )
        closing = _(
            "The angular misclosure is shared equally among the angles, and the linear one by the compass rule."
        )
        return f"{closing} {method}" if outcome.closure else method
    if outcome.derivation and outcome.derivation.adjustment:
        return _(
            "Least squares on the stated equations, iterated to convergence. Residuals are adjusted minus observed."
        )
    if outcome.derivation and outcome.derivation.fit:
        return _(
            "The parameters are fitted to the common points by least squares. The precision of a transformed point "
            "is that which follows from the parameters."
        )
    return _(
        "The results are functions of the inputs. True errors and covariances are carried through their Jacobian, "
        "which is a linear approximation."
    )

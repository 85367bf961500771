"""Write a project's results in the format that a file's suffix names."""

import math
from pathlib import Path

from surveycalc.formats.write import documents, spreadsheets
from surveycalc.formats.write.dxf import dxf
from surveycalc.formats.write.printed_report import Request, chosen, look_of, printed_report_of
from surveycalc.i18n import N_, _
from surveycalc.problems import InputError, Problem
from surveycalc.progress import checkpoint
from surveycalc.project import storage
from surveycalc.project.computing import Computation
from surveycalc.report.build.overview import overview_of
from surveycalc.report.build.reports import report_of
from surveycalc.report.model.figure import Figure, Mark
from surveycalc.report.model.report import Report
from surveycalc.report.render.svg import figure_svg

__all__ = ["KINDS", "Request", "export"]

KINDS = {
    ".pdf": N_("PDF report"), ".dxf": N_("DXF drawing"), ".xlsx": N_("Excel workbook"), ".csv": N_("CSV point list"),
    ".html": N_("Web page"), ".tex": N_("LaTeX document"), ".svg": N_("SVG plot"), ".png": N_("PNG plot"),
    ".gkf": N_("gama-local XML"), storage.SUFFIX: N_("SurveyCalc project"),
}  # fmt: skip
_DOCUMENTS = {".pdf": documents.pdf, ".html": documents.html, ".tex": documents.latex}


def export(computation: Computation, path: Path, request: Request) -> list[Problem]:
    """Write the file, and return any warnings about what it could not hold."""
    suffix, problems = path.suffix.lower(), list[Problem]()
    if suffix not in KINDS:
        message = _("The suffix does not name a format. Use one of: {suffixes}.")
        raise InputError(Problem(message.format(suffixes=" ".join(KINDS)), file=str(path)))
    checkpoint(_("Writing the file"))
    if suffix == storage.SUFFIX:
        content = storage.encode(computation.project)
    elif suffix in _DOCUMENTS:
        content = _DOCUMENTS[suffix](printed_report_of(computation, request))
    elif suffix == ".xlsx":
        content = spreadsheets.xlsx(printed_report_of(computation, request, None))
    elif suffix == ".csv":
        content = _csv(computation, request)
    elif suffix == ".gkf":
        content, problems = _gama(computation, request)
    elif suffix == ".dxf":
        content = _dxf(computation, request)
    else:
        figures = [report.figure for report in _reports(computation, request) if report.figure.names]
        svg = figure_svg(
            (figures or _maps([overview_of(computation, computation.display).figure]))[0], look_of(computation, request)
        )
        content = svg.encode() if suffix == ".svg" else documents.png(svg)
    checkpoint()
    storage.write_atomically(path, content)
    return problems


def _reports(computation: Computation, request: Request) -> list[Report]:
    return [report_of(computation.outcome(index), computation.display) for index in chosen(computation, request)]


def _maps(figures: list[Figure]) -> list[Figure]:
    if maps := [figure for figure in figures if not figure.sketch and (figure.marks != Mark.LOOSE).any()]:
        return maps
    raise InputError(_("There are no coordinates to draw."))


def _csv(computation: Computation, request: Request) -> bytes:
    """The points, in a form that can be read back, and then any results that are not points."""
    indices = chosen(computation, request)
    tables = overview_of(computation, computation.display, indices).tables
    for index, report in zip(indices, _reports(computation, request), strict=True):
        outcome = computation.outcome(index)
        if not outcome.points() and not (outcome.reduction and len(indices) > 1):
            tables += report.tables
    return spreadsheets.delimited(tables)


def _dxf(computation: Computation, request: Request) -> bytes:
    indices = chosen(computation, request)
    solved = [index for index in indices if computation.outcome(index).ok]
    figures = [report_of(computation.outcome(index), computation.display).figure for index in solved]
    known = computation.register.survey()[0]
    heights = {name: point["z"].value for name, point in known.items() if "z" in point}
    heights |= {
        name: p.place[2]
        for i in solved
        for name, p in computation.outcome(i).points().items()
        if not math.isnan(p.place[2])
    }
    if request.index is None:
        figures.append(overview_of(computation, computation.display, []).figure)
    return dxf(_maps(figures), heights, computation.project.settings.confidence)


def _gama(computation: Computation, request: Request) -> tuple[bytes, list[Problem]]:
    from surveycalc.formats.write.gama import write_gama

    outcomes = [computation.outcome(index) for index in chosen(computation, request)]
    # A linked traverse is adjusted as a network too, and is meant only where there is no other.
    networks = [outcome.network for outcome in outcomes if outcome.network and not outcome.closure]
    networks = networks or [outcome.network for outcome in outcomes if outcome.network]
    if len(networks) != 1:
        raise InputError(
            _("gama-local XML holds exactly one network, and there are {count}.").format(count=len(networks))
        )
    return write_gama(networks[0])

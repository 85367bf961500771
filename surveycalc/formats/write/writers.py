"""Write a project's results in the format that a file's suffix names."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from surveycalc.formats.write import documents, spreadsheets
from surveycalc.formats.write.coded_lines import in_line_order
from surveycalc.formats.write.converted_list import list_drawing, list_table
from surveycalc.formats.write.dxf import Plan, as_far_as_listed, dxf
from surveycalc.formats.write.dxf_layers import LOCAL_POINTS
from surveycalc.formats.write.geojson import write_geojson
from surveycalc.formats.write.gsi import write_gsi
from surveycalc.formats.write.landxml import write_landxml
from surveycalc.formats.write.latex_report import latex
from surveycalc.formats.write.plain_points import write_plain_points
from surveycalc.formats.write.printed_report import Contents, Request, chosen, look_of, printed_report_of
from surveycalc.formats.write.reporting.blocks import PrintedReport
from surveycalc.formats.write.sdr import write_sdr
from surveycalc.formats.write.suffixes import check_suffix
from surveycalc.formats.write.workbook import workbook
from surveycalc.i18n import N_, _
from surveycalc.problems import InputError, Problem, listing
from surveycalc.progress import checkpoint
from surveycalc.project import disk, storage
from surveycalc.project.computing import Computation
from surveycalc.project.coordinates import CoordinateList
from surveycalc.project.design_points import exported_list
from surveycalc.project.georeference import system_title
from surveycalc.report.build.overview import list_figure, list_report, overview_of
from surveycalc.report.build.reports import coded_report, report_of
from surveycalc.report.model.figure import Figure, Mark
from surveycalc.report.model.report import Report
from surveycalc.report.render.svg import figure_svg
from surveycalc.tasks import Result
from surveycalc.tasks.cogo.area import Area
from surveycalc.tasks.cogo.converting import Converted
from surveycalc.tasks.cogo.cut_off import CutOff
from surveycalc.tasks.cogo.spatial_fit import SpatialFit
from surveycalc.tasks.fieldbook.reduction import Reduction
from surveycalc.tasks.network.result import NetworkResult
from surveycalc.tasks.station.result import FittedStation
from surveycalc.tasks.traverse.closure import ClosedTraverse
from surveycalc.units.printing import Display


class Written(NamedTuple):
    content: bytes
    problems: Sequence[Problem] = ()
    """Warnings about what the format could not hold."""


class Writer(NamedTuple):
    title: str
    write: Callable[[Computation, Request], Written]
    one_calculation: bool = False
    """Whether it shows a single calculation, however many were asked for."""
    is_report: bool = False
    """Whether its tables and its working are the user's choice."""


def export(computation: Computation, path: Path, request: Request) -> Sequence[Problem]:
    """Write the file, and return any warnings about what it could not hold."""
    check_suffix(path, WRITERS)
    writer = WRITERS[path.suffix.lower()]
    if writer.write is not _project:
        checkpoint(_("Computing"))
        for index in chosen(computation, request):
            computation.outcome(index)
    checkpoint(_("Gathering the results"))
    try:
        written = writer.write(computation, request)
    except OSError as error:
        # A library may write files of its own, such as a list of fonts.
        raise disk.not_written(path, error) from None
    checkpoint(_("Writing the file"))
    disk.write_atomically({path: written.content})
    return written.problems


def _report(title: str, render: Callable[[PrintedReport], bytes]) -> Writer:
    def write(computation: Computation, request: Request) -> Written:
        return Written(render(printed_report_of(computation, request)))

    return Writer(title, write, is_report=True)


def _workbook(computation: Computation, request: Request) -> Written:
    return Written(workbook(Contents(computation, request)))


def _project(computation: Computation, _request: Request) -> Written:
    return Written(storage.encode(computation.project))


def _svg(computation: Computation, request: Request) -> Written:
    reports = (coded_report(computation, index) for index in chosen(computation, request))
    figures = [report.map for report in reports if report.figure.names]
    figures = figures or _maps([overview_of(computation, computation.display).map])
    return Written(figure_svg(figures[0], look_of(computation, request)).encode())


def _png(computation: Computation, request: Request) -> Written:
    return Written(documents.png(_svg(computation, request).content.decode()))


def _reports(computation: Computation, request: Request) -> list[Report]:
    return [report_of(computation.outcome(index), computation.display) for index in chosen(computation, request)]


def _maps(figures: list[Figure]) -> list[Figure]:
    if maps := [figure for figure in figures if not figure.sketch and (figure.marks != Mark.LOOSE).any()]:
        return maps
    raise InputError(_("There are no coordinates to draw."))


def _lone_conversion(computation: Computation, indices: list[int]) -> Converted | None:
    """Its points are written in their own system, with nothing of the job's beside them."""
    result = computation.outcome(indices[0]).result if len(indices) == 1 else None
    return result if isinstance(result, Converted) else None


def _is_in_job_system(result: Result) -> bool:
    return result.serves_job if isinstance(result, Converted) else not isinstance(result, SpatialFit)


def _list_for_file(computation: Computation, request: Request) -> CoordinateList:
    listed = exported_list(computation, request.index)
    return in_line_order(listed, computation.project) if request.index is None else listed


def _csv(computation: Computation, request: Request) -> Written:
    """The points, in a form that can be read back, and then any results that are not points."""
    indices = chosen(computation, request)
    if only := _lone_conversion(computation, indices):
        return Written(spreadsheets.delimited([list_table(only)]))
    listed = _list_for_file(computation, request)
    tables, problems = list_report(listed, computation.display, geographic=False).tables, list(listed.problems)
    appended = []
    for index, report in zip(indices, _reports(computation, request), strict=True):
        result = computation.outcome(index).result
        on_the_way = isinstance(result, Reduction) and len(indices) > 1
        if isinstance(result, Converted):
            tables.append(list_table(result))
            appended.append(report.title)
        elif not result.points() and not on_the_way:
            tables += report.tables
            appended += [report.title] if report.tables else []
    if listed.points and appended:
        message = _(
            "Further tables follow the coordinate list in this file: those of {calculations}. For CAD or a data "
            "collector, export a point file (.txt), which holds the list alone."
        )
        problems.append(Problem(message.format(calculations=listing(appended)), "note"))
    return Written(spreadsheets.delimited(tables, computation.display.lengths), problems)


def _dxf(computation: Computation, request: Request) -> Written:
    indices = chosen(computation, request)
    if only := _lone_conversion(computation, indices):
        return Written(*list_drawing(only, computation.project))
    outcomes = {index: computation.outcome(index) for index in indices}
    solved = [index for index, outcome in outcomes.items() if outcome.ok and _is_in_job_system(outcome.result)]
    figures = [
        replace(
            report_of(outcomes[index], computation.display).map,
            is_outline=isinstance(outcomes[index].form, Area | CutOff),
        )
        for index in solved
    ]
    listed = exported_list(computation, request.index)
    if request.index is None and any(point.plan for point in listed.points):
        plan = list_figure(computation, listed, indices).north_up(computation.display)
        figures = [plan, *(as_far_as_listed(figure, plan) for figure in figures)]
    notes, problems = [system_title(computation.project.georeference)], [*listed.problems, *listed.local_warning()]
    if computation.display.south_oriented:
        turned = _("The grid is south-oriented, so the drawing has X = −y and Y = −x, with north up.")
        notes.append(turned)
        problems.append(Problem(turned, "note"))
    heights = {point.name: point.height.values[0] for point in listed.points if point.height}
    if request.index is not None:
        placed = outcomes[request.index].result.points()
        heights |= {name: point.place[2] for name, point in placed.items() if not math.isnan(point.place[2])}
    codes = {point.name: point.code for point in listed.points if point.code}
    local = {point.name for point in listed.points if point.is_local}
    if local:
        notes.append(_("The points on the layer {layer} are not tied to control.").format(layer=LOCAL_POINTS.layer))
    content, remarks = dxf(Plan(_maps(figures), computation.project, heights, codes, local, list(filter(None, notes))))
    return Written(content, [*problems, *remarks])


def _point_file(
    write: Callable[[CoordinateList, Display], tuple[bytes, list[Problem]]], computation: Computation, request: Request
) -> Written:
    """The coordinate list, and nothing else."""
    indices = chosen(computation, request)
    listed = _list_for_file(computation, request)
    message = _("The points of “{calculation}” are not in the job's system, and are left out. Export them as CSV.")
    foreign = [
        Problem(message.format(calculation=outcome.form.name), "warning")
        for outcome in map(computation.outcome, indices)
        if not _is_in_job_system(outcome.result)
    ]
    if not listed.points:
        raise InputError(_("There are no coordinates to write."), *listed.problems, *foreign)
    content, problems = write(listed, computation.display)
    return Written(content, [*listed.problems, *foreign, *listed.local_warning(), *problems])


def _plain_points(computation: Computation, request: Request) -> Written:
    return _point_file(partial(write_plain_points, east_first=request.east_first), computation, request)


def _sdr(computation: Computation, request: Request) -> Written:
    return _point_file(partial(write_sdr, job=computation.project.job.title or request.title), computation, request)


def _gama(computation: Computation, request: Request) -> Written:
    from surveycalc.formats.write.gama import write_gama

    results = [computation.outcome(index).result for index in chosen(computation, request)]
    networks: list[NetworkResult] = [result for result in results if isinstance(result, NetworkResult)]
    # A linked traverse or a free station is adjusted as a network too, and is meant only where there is no other.
    networks = networks or [result.network for result in results if isinstance(result, ClosedTraverse | FittedStation)]
    if len(networks) != 1:
        raise InputError(
            _("gama-local XML holds exactly one network, and there are {count}.").format(count=len(networks))
        )
    return Written(*write_gama(networks[0]))


WRITERS = {
    ".pdf": _report(N_("PDF report"), documents.pdf),
    ".dxf": Writer(N_("DXF drawing"), _dxf),
    ".xlsx": Writer(N_("Excel workbook"), _workbook),
    ".csv": Writer(N_("CSV point list"), _csv),
    ".txt": Writer(N_("Point file P,N,E,Z,D"), _plain_points),
    ".geojson": Writer(N_("GeoJSON points"), partial(_point_file, write_geojson)),
    ".xml": Writer(N_("LandXML points"), partial(_point_file, write_landxml)),
    ".gsi": Writer(N_("Leica GSI-16 points"), partial(_point_file, write_gsi)),
    ".sdr": Writer(N_("Sokkia SDR33 points"), _sdr),
    ".html": _report(N_("Web page"), documents.html),
    ".tex": _report(N_("LaTeX document"), latex),
    ".svg": Writer(N_("SVG plot"), _svg, one_calculation=True),
    ".png": Writer(N_("PNG plot"), _png, one_calculation=True),
    ".gkf": Writer(N_("gama-local XML"), _gama),
    storage.SUFFIX: Writer(N_("SurveyCalc project"), _project),
}
"""By suffix, in the order in which the window offers them."""

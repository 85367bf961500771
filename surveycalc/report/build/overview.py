"""The coordinate list, as a table and as a map."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from surveycalc.arrays import picked
from surveycalc.i18n import _
from surveycalc.problems import Problem, worst_first
from surveycalc.project.computing import Computation
from surveycalc.project.coordinates import CoordinateList, coordinate_list
from surveycalc.project.document import Project
from surveycalc.project.drawing.lines import lines_of
from surveycalc.project.drawing.scale import chosen_scale
from surveycalc.project.drawing.styles import Coding
from surveycalc.report.build.coded import with_codes
from surveycalc.report.build.point_columns import freedom_column, geographic_columns
from surveycalc.report.model.figure import Figure, Mark
from surveycalc.report.model.report import Report
from surveycalc.report.model.tables import Column, Table, filled
from surveycalc.tasks.network.result import AdjustedNetwork
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.printing import Display

_MOST_CONTROL = 20
"""A list with more coded points that nothing uses is a survey of detail, as from GNSS, and not spare control."""


def overview_of(
    computation: Computation, display: Display, indices: Sequence[int] | None = None, *, geographic: bool = True
) -> Report:
    """The points of the register, and those that these calculations give; by default, all."""
    listed = coordinate_list(computation, indices)
    report = list_report(listed, display, geographic=geographic)
    report.figure = list_figure(computation, listed, indices)
    return report


def points_report(computation: Computation, display: Display) -> Report:
    """The overview, with all that was assumed in drawing its codes."""
    report = overview_of(computation, display)
    report.tables = [details_last(table, report.figure) for table in report.tables]
    drawn = [*chosen_scale(computation.project)[1], *line_remarks(computation.project, report.figure)]
    report.problems = worst_first([*report.problems, *drawn])
    return report


def details_last(table: Table, figure: Figure) -> Table:
    """A table whose first column names points, with the figure's details after the rest, which they would bury."""
    details = set(compress(figure.names, (figure.marks == Mark.DETAIL).tolist()))
    if not details or not table.columns:
        return table
    is_detail = np.fromiter(map(details.__contains__, table.columns[0].values), bool, len(table))
    return table.rows(np.argsort(is_detail, kind="stable").tolist())


def line_remarks(project: Project, figure: Figure) -> list[Problem]:
    """What was assumed in drawing the codes on the figure of the whole job."""
    coding = Coding(project)
    return [*coding.problems(), *lines_of(coding, figure.index)[1]]


def list_figure(computation: Computation, listed: CoordinateList, indices: Sequence[int] | None = None) -> Figure:
    """The list's points with their codes, of which the side shots and a long list of coded points are details."""
    forms, coding = computation.project.calculations, Coding(computation.project)
    details: dict[str | None, set[str]] = {None: _listed_details(computation, coding)}
    for index in range(len(forms)) if indices is None else indices:
        if isinstance(result := computation.outcome(index).result, AdjustedNetwork):
            details[forms[index].name] = set(compress(result.network.names, result.solution.design.is_detail.tolist()))
    placed = np.flatnonzero(listed.plan.is_given)
    names, plan = picked(listed.names, placed), listed.plan.at(placed)
    marks = np.where(plan.is_new, Mark.NEW, Mark.KNOWN)
    for source, its_details in details.items():
        if its_details:
            is_detail = np.fromiter(map(its_details.__contains__, names), bool, len(names))
            marks[is_detail & (plan.calculation == source)] = Mark.DETAIL
    figure = Figure(names, plan.values, marks)
    return with_codes(figure, coding, is_whole_job=True)


def _listed_details(computation: Computation, coding: Coding) -> set[str]:
    """The coded points of the register that no calculation uses, if they are many or lie on lines."""
    project = computation.project
    coded = {point.name: point.code for point in project.points if point.code}
    spare = set(coded).difference(*(form.named_points() for form in project.calculations if coded))
    has_lines = any(coding.styles[code].is_line for name in spare for code, _letter in coding.features_in(coded[name]))
    return spare if has_lines or len(spare) > _MOST_CONTROL else set()


def list_report(listed: CoordinateList, display: Display, *, geographic: bool = True) -> Report:
    """In a coordinate system the points have their latitude, longitude and ellipsoidal height too, if `geographic`."""
    names, places, sigmas = listed.names, listed.places, listed.sigmas
    length = display.fine
    source = _("Where the position comes from, and the height if that differs. Local is not tied to control")
    columns = filled(
        Column(_("Point"), names),
        *(Column(title, places[:, i], length) for i, title in enumerate((*display.axis_titles, "z"))),
        *(Column(title, sigmas[:, i], display.small(LENGTH)) for i, title in enumerate(("σy", "σx", "σz"))),
        freedom_column(listed.freedoms),
        Column(_("Source"), listed.source_texts, tip=source),
        Column(_("Code"), listed.codes, tip=_("From the register, or else from the pointings")).as_secondary(),
        *(map(Column.as_secondary, geographic_part(listed, display)) if geographic and names else ()),
    )
    report = Report(_("Points"), listed.problems, display)
    report.tables = [Table(_("All points"), columns, lambda row: (names[row],))] if names else []
    return report


def geographic_part(listed: CoordinateList, display: Display) -> list[Column]:
    if listed.earth is None:
        return []
    places = listed.places.copy()
    places[listed.plan.is_local] = np.nan
    places[listed.height.is_local, 2] = np.nan
    return geographic_columns(listed.earth, places, display)

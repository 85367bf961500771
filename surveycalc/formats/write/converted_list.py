"""Converted points as a file of their own, which names the operation and can be read back."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from surveycalc.formats.write import documents, spreadsheets
from surveycalc.formats.write.dxf import Plan, dxf
from surveycalc.formats.write.printed_report import MOST_POINTS
from surveycalc.formats.write.reporting.blocks import Block, Facts, Heading, Listing, Paragraph, Picture, PrintedReport
from surveycalc.formats.write.reporting.findings import REMARKS, remark_row
from surveycalc.formats.write.reporting.job_facts import program_fact
from surveycalc.geodesy.conversion import accuracy_text
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, without_folders
from surveycalc.project.document import Project
from surveycalc.report.build.transformation.converted import (
    ConversionReport,
    conversion_facts,
    decimal_angles,
    length_format,
    point_table,
)
from surveycalc.report.model.tables import Column, Table
from surveycalc.report.render.look import Look
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.cogo.converting import Converted
from surveycalc.units.printing import Display

_DOCUMENTS: dict[str, Callable[[PrintedReport], bytes]] = {".pdf": documents.pdf, ".html": documents.html}
SUFFIXES = (".csv", ".xlsx", ".dxf", *_DOCUMENTS)


def list_table(result: Converted) -> Table:
    """The system and the operation stand in every row, so that the file stays a plain table for any program."""
    target = result.request.target
    table = point_table(result, decimal_angles(target))
    columns = [
        Column("CRS", [target.code or target.title] * len(table)),
        Column(_("Operation"), [_how(result)] * len(table)),
    ]
    return replace(table, columns=[*table.columns, *columns])


def list_drawing(result: Converted, job: Project) -> tuple[bytes, list[Problem]]:
    """Of the `job` it takes only the settings and the code table."""
    target, (names, _positions, z, _ellipsoidal) = result.request.target, result.coordinates
    if not target.grid:
        raise InputError(_("A drawing needs a map grid, and {system} is none.").format(system=target.title))
    heights = {name: height for name, height in zip(names, z.tolist(), strict=True) if not math.isnan(height)}
    note = f"{target.title}. {_how(result)}"
    if target.grid.south_oriented:
        note += " " + _("The grid is south-oriented, so the drawing has X = −y and Y = −x, with north up.")
    codes = {name: code for name, code in zip(names, result.codes, strict=True) if code}
    points = tuple(Point(name, code=code) for name, code in codes.items())
    project = Project(job.settings, points, codes=job.codes, drawing_scale=job.drawing_scale)
    return dxf(Plan([ConversionReport("", [], Display(), result).figure], project, heights, codes, notes=[note]))


def _how(result: Converted) -> str:
    operation = result.account.operation
    accuracy = f"{_('Stated accuracy')}: {accuracy_text(operation)}."
    return " ".join([f"{operation.name}.", accuracy, *result.account.heights])


def converted_file(
    result: Converted, suffix: str, title: str, problems: Sequence[Problem]
) -> tuple[bytes, list[Problem]]:
    """The file, and what was assumed in writing it."""
    if suffix == ".csv":
        return spreadsheets.delimited([list_table(result)]), []
    if suffix == ".dxf":
        return list_drawing(result, Project())
    report = ConversionReport(title, list(problems), Display(), result)
    facts = [*conversion_facts(result), program_fact()]
    remarks = [*map(remark_row, without_folders(problems))]
    if suffix == ".xlsx":
        summary = [(title, ""), *facts, (report.method_text(), ""), *((row.label, row.text) for row in remarks)]
        return spreadsheets.xlsx([(list_table(result), "")], summary, "m"), []
    target = result.request.target
    first: list[Block] = [
        Heading(_("Convert between coordinate systems")),
        Facts([Paragraph(text, label=name) for name, text in (*facts, (_("Method"), report.method_text()))]),
        Picture(report.figure, Look(length=length_format(target.unit)) if target.grid else Look()),
    ]
    body: list[Block] = [Listing.of(table, MOST_POINTS) for table in report.tables]
    if remarks:
        first.insert(2, Paragraph(_("Remarks: {count}.").format(count=len(remarks)), REMARKS))
        body += [Heading(_("Remarks"), REMARKS), Facts(remarks)]
    return _DOCUMENTS[suffix](PrintedReport(title, first, body)), []

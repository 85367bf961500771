"""Reports as PDF and HTML, and the plot as PNG."""

from collections.abc import Callable
from dataclasses import asdict
from heapq import nlargest
from typing import assert_never

from surveycalc import resources
from surveycalc.formats.write.reporting.blocks import (
    INKS,
    Block,
    Facts,
    Heading,
    Listing,
    Paragraph,
    Picture,
    PrintedReport,
    Verdict,
    Working,
    fixed_words,
)
from surveycalc.formats.write.spreadsheets import counted_columns
from surveycalc.i18n import _, language
from surveycalc.progress import abandonable, checkpoint, counted
from surveycalc.report.model.steps import Step
from surveycalc.report.render.shapes import LIGHT
from surveycalc.report.render.svg import figure_svg
from surveycalc.report.render.typesetting import Json, compile_pages, step_data, step_pictures

_WIDEST_CANDIDATES = 8
"""A column's widest cell is taken to be among so many of those with the most characters."""
_StepSetter = Callable[[list[Step]], object]


def _listing_data(listing: Listing) -> Json:
    table = listing.table
    # A long table is set a column at a time, where a line break in a cell would put the rows out of step.
    columns = [
        [" ".join(column.text(row).splitlines()) for row in range(len(table))] for column in counted_columns(table)
    ]
    return {
        "title": table.title,
        "headers": [column.header for column in table.columns],
        "right": [column.aligns_right for column in table.columns],
        "columns": columns,
        "widest": [nlargest(_WIDEST_CANDIDATES, dict.fromkeys(cells), key=len) for cells in columns],
        "tones": [table.tone(row) for row in range(len(table))],
        "note": listing.note and asdict(listing.note),
    }


def _block_data(block: Block, steps: _StepSetter) -> Json:
    match block:
        case Heading() | Paragraph() | Facts() | Verdict():
            data = asdict(block)
        case Listing():
            data = _listing_data(block)
        case Picture():
            checkpoint(_("Drawing the plot"))
            data = {"svg": figure_svg(block.figure, block.look, height=block.height), "title": block.title}
        case Working():
            data = {"steps": steps(block.steps)}
        case _:
            assert_never(block)
    return data | {"kind": type(block).__name__.lower()}


def _report_data(printed: PrintedReport, steps: _StepSetter) -> Json:
    """What a template gets. `steps` puts the working into the form that it needs."""
    return {
        "title": printed.title,
        "paper": printed.paper,
        "signer": printed.signer,
        "first": [_block_data(block, steps) for block in printed.first_page],
        "body": [_block_data(block, steps) for block in printed.body],
        "words": fixed_words(),
        "colours": LIGHT,
        "inks": INKS,
    }


def pdf(printed: PrintedReport) -> bytes:
    def data_of(steps: list[Step]) -> list[Json]:
        return [step_data(step) for step in counted(steps, _("Writing the steps"))]

    return compile_pages("report", _report_data(printed, data_of), "pdf")[0]


def png(svg: str) -> bytes:
    return compile_pages("picture", {"svg": svg}, "png")[0]


def html(printed: PrintedReport) -> bytes:
    import jinja2

    def pictures(steps: list[Step]) -> list[str]:
        return [step_pictures([step], 620, 11, LIGHT)[0].decode() for step in counted(steps, _("Writing the steps"))]

    source = (resources.FOLDER / "templates" / "report.html").read_text(encoding="utf-8")
    template = jinja2.Template(
        source, autoescape=True, trim_blocks=True, lstrip_blocks=True, keep_trailing_newline=True
    )
    data = _report_data(printed, pictures)
    checkpoint(_("Writing the file"))
    page: str = abandonable(lambda: template.render(data, language=language()))
    return page.encode()

"""Reports as PDF, HTML and LaTeX, and the plot as PNG."""

from collections.abc import Callable

from surveycalc import resources
from surveycalc.formats.write.printed_report import PrintedReport, Section, cut_note, words
from surveycalc.formula.notation import latex_text
from surveycalc.i18n import language
from surveycalc.report.model.steps import Step
from surveycalc.report.model.tables import Table
from surveycalc.report.render.latex import figure_latex, step_latex, table_latex, wrapping_text
from surveycalc.report.render.latex_letters import letter_definitions
from surveycalc.report.render.shapes import LIGHT
from surveycalc.report.render.svg import figure_svg, xml_text
from surveycalc.report.render.typesetting import Json, compile_pages, step_data, step_pictures


def table_data(table: Table) -> Json:
    return {
        "title": table.title,
        "headers": [column.header for column in table.columns],
        "right": [column.aligns_right for column in table.columns],
        "rows": [table.cells(row) for row in range(len(table))],
        "tones": [table.tone(row) for row in range(len(table))],
        "note": cut_note(table),
    }


def _report_data(printed: PrintedReport, steps: Callable[[list[Step]], object]) -> Json:
    """What a template gets. `steps` puts the working into the form that it needs."""
    sections = [
        vars(section)
        | {
            "figure": figure_svg(section.figure, printed.look) if section.figure.names else "",
            "results": [table_data(table) for table in section.results],
            "inputs": [table_data(table) for table in section.inputs],
            "steps": steps(section.steps),
        }
        for section in printed.sections
    ]
    head = {"title": printed.title, "details": printed.details, "remarks": printed.remarks}
    return head | {"sections": sections, "words": words(), "colours": LIGHT}


def pdf(printed: PrintedReport) -> bytes:
    return compile_pages("report", _report_data(printed, lambda steps: [step_data(step) for step in steps]), "pdf")[0]


def png(svg: str) -> bytes:
    return compile_pages("picture", {"svg": svg}, "png")[0]


def html(printed: PrintedReport) -> bytes:
    import jinja2

    def pictures(steps: list[Step]) -> list[str]:
        return [picture.decode() for picture in step_pictures(steps, 620, 11, LIGHT)]

    source = (resources.FOLDER / "templates" / "report.html").read_text(encoding="utf-8")
    template = jinja2.Template(
        source, autoescape=True, trim_blocks=True, lstrip_blocks=True, keep_trailing_newline=True
    )
    page: str = template.render(_report_data(printed, pictures), language=language())
    return page.encode()


_PREAMBLE = r"""% Compile with pdflatex, xelatex or lualatex.
\documentclass[a4paper]{article}
\usepackage{iftex}
\ifPDFTeX
  \usepackage[utf8]{inputenc}
  \usepackage[T1]{fontenc}
  \usepackage{lmodern}
\fi
\usepackage[margin=18mm]{geometry}
\usepackage{amsmath, longtable, tikz}
\setlength{\parskip}{4pt}
\renewcommand{\arraystretch}{1.15}
\raggedright
"""


def _latex_section(section: Section, printed: PrintedReport) -> list[str]:
    def heading(key: str, present: object) -> list[str]:
        return [rf"\subsection*{{{latex_text(words()[key])}}}"] if present else []

    lines = [
        section.description,
        section.method,
        *(f"{name} = {value}" for name, value in section.facts),
        section.verdict,
    ]
    return [
        rf"\section{{{wrapping_text(section.title)}}}",
        *map(wrapping_text, lines + section.problems),
        figure_latex(section.figure, printed.look) if section.figure.names else "",
        *heading("results", section.results),
        *(table_latex(table, cut_note(table)) for table in section.results),
        *heading("input", section.inputs),
        *(latex_text(f"{name}: {value}") for name, value in section.choices),
        *(table_latex(table, cut_note(table)) for table in section.inputs),
        *heading("working", section.steps),
        *map(step_latex, section.steps),
    ]


def latex(printed: PrintedReport) -> bytes:
    parts = [rf"{{\LARGE {wrapping_text(printed.title)}\par}}"]
    parts += map(wrapping_text, [*(f"{name}: {value}" for name, value in printed.details), *printed.remarks])
    parts += [part for section in printed.sections for part in _latex_section(section, printed)]
    body = xml_text("\n\n".join(filter(None, parts))).replace("\x7f", " ")
    return f"{_PREAMBLE}{letter_definitions(body)}\\begin{{document}}\n{body}\n\\end{{document}}\n".encode()

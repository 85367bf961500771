"""Reports as PDF, HTML and LaTeX, and the plot as PNG."""

from html import escape

from surveycalc.formats.write.printed_report import PrintedReport, Section, cut_note, words
from surveycalc.formula.notation import latex_text
from surveycalc.i18n import language
from surveycalc.report.model.tables import Table
from surveycalc.report.render.latex import figure_latex, step_latex, table_latex
from surveycalc.report.render.shapes import LIGHT
from surveycalc.report.render.svg import figure_svg
from surveycalc.report.render.typesetting import Json, compile_pages, step_data, step_pictures

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1f2933; max-width: 62em; margin: 2em auto; padding: 0 1em }
h2 { border-bottom: 2px solid #1c64c8; margin-top: 2em } svg { max-width: 100%; height: auto; display: block }
table { border-collapse: collapse; margin: .5em 0 1.5em; font-variant-numeric: tabular-nums }
caption { text-align: left; font-weight: 600 } th { border-bottom: 1px solid #5f6b76 }
th, td { padding: .15em .7em; text-align: left; white-space: nowrap } tr:nth-child(even) { background: #f3f5f7 }
.n { text-align: right } tr.flagged { background: #fdeecb; font-weight: 600 } tr.muted { color: #6f7a85 }
"""


def table_data(table: Table) -> Json:
    return {
        "title": table.title,
        "headers": [column.header for column in table.columns],
        "right": [column.aligns_right for column in table.columns],
        "rows": [table.cells(row) for row in range(len(table))],
        "tones": [table.tone(row) for row in range(len(table))],
        "note": cut_note(table),
    }


def pdf(printed: PrintedReport) -> bytes:
    sections = [
        vars(section)
        | {
            "figure": figure_svg(section.figure, printed.look) if section.figure.names else "",
            "results": [table_data(table) for table in section.results],
            "inputs": [table_data(table) for table in section.inputs],
            "steps": [step_data(step) for step in section.steps],
        }
        for section in printed.sections
    ]
    head = {"title": printed.title, "details": printed.details, "remarks": printed.remarks}
    return compile_pages("report", head | {"sections": sections, "words": words(), "colours": LIGHT}, "pdf")[0]


def png(svg: str) -> bytes:
    return compile_pages("picture", {"svg": svg}, "png")[0]


def _tag(name: str, text: str) -> str:
    return f"<{name}>{escape(text)}</{name}>" if text else ""


def _html_facts(facts: list[tuple[str, str]]) -> str:
    return (
        "<table>" + "".join(f"<tr>{_tag('td', name)}{_tag('td', value)}</tr>" for name, value in facts) + "</table>"
        if facts
        else ""
    )


def _html_list(title: str, items: list[str]) -> str:
    return _tag("h3", title) + "<ul>" + "".join(_tag("li", item) for item in items) + "</ul>" if items else ""


def _html_table(table: Table) -> str:
    classes = [' class="n"' * column.aligns_right for column in table.columns]

    def line(name: str, cells: list[str], tone: str = "") -> str:
        inside = "".join(f"<{name}{style}>{escape(cell)}</{name}>" for style, cell in zip(classes, cells, strict=True))
        return (f'<tr class="{tone}">' if tone else "<tr>") + inside + "</tr>"

    rows = [line("th", [column.header for column in table.columns])]
    rows += [line("td", table.cells(row), table.tone(row)) for row in range(len(table))]
    return "\n".join(["<table>", _tag("caption", table.title), *rows, "</table>", _tag("p", cut_note(table))])


def html(printed: PrintedReport) -> bytes:
    fixed = words()
    parts = [
        f'<!DOCTYPE html>\n<html lang="{language()}"><head><meta charset="utf-8">{_tag("title", printed.title)}',
        f"<style>{_STYLE}</style></head><body>",
        _tag("h1", printed.title),
        _html_facts(printed.details),
        _html_list(fixed["remarks"], printed.remarks),
    ]
    for section in printed.sections:
        parts += [_tag("h2", section.title), _tag("p", section.description), _tag("p", section.method)]
        parts += [
            _html_facts(section.facts),
            _tag("p", section.verdict),
            _html_list(fixed["problems"], section.problems),
        ]
        parts.append(figure_svg(section.figure, printed.look) if section.figure.names else "")
        parts += [_tag("h3", fixed["results"] * bool(section.results)), *map(_html_table, section.results)]
        parts += [_tag("h3", fixed["input"]), _html_facts(section.choices), *map(_html_table, section.inputs)]
        parts.append(_tag("h3", fixed["working"] * bool(section.steps)))
        parts += [picture.decode() for picture in step_pictures(section.steps, 620, 11, LIGHT)]
    return "\n".join([*filter(None, parts), "</body></html>\n"]).encode()


_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[utf8]{inputenc}
\usepackage[T1]{fontenc}
\usepackage[margin=18mm]{geometry}
\usepackage{amsmath, longtable, tikz}
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt}
\begin{document}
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
        rf"\section{{{latex_text(section.title)}}}",
        *map(latex_text, lines + section.problems),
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
    parts = [rf"{{\LARGE {latex_text(printed.title)}}}"]
    parts += map(latex_text, [*(f"{name}: {value}" for name, value in printed.details), *printed.remarks])
    parts += [part for section in printed.sections for part in _latex_section(section, printed)]
    return (_PREAMBLE + "\n\n".join(filter(None, parts)) + "\n\\end{document}\n").encode()

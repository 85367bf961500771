"""Matrices, steps, tables and figures as LaTeX. Matrices and steps need amsmath alone."""

import re
from collections.abc import Sequence

from surveycalc.formula import notation as n
from surveycalc.formula.notation import latex_text
from surveycalc.i18n import _
from surveycalc.report.model.figure import Figure
from surveycalc.report.model.steps import Line, Matrices, Step, fits
from surveycalc.report.model.tables import Matrix, Table
from surveycalc.report.render.latex_breaking import LINE_WIDTH, breakable, math_width, text_width
from surveycalc.report.render.look import Look
from surveycalc.report.render.shapes import LIGHT, Polygons, Segments, Text, colour_of
from surveycalc.report.render.svg import HEIGHT, WIDTH, page_shapes

_MATRIX_GAP, _TABLE_GAP = 10, 6
"""Between two columns, in points."""
_TABLE_TYPE = 0.85
"""The width of \\footnotesize beside that of the text."""
_WIDEST_COLUMN = 170


def matrix_latex(matrix: Matrix) -> str:
    return f"{matrix.name.latex} = {_array(matrix, range(matrix.values.shape[1]))}"


def _entry(matrix: Matrix, row: int, column: int) -> str:
    return n.number(matrix.text(row, column)).latex


def _array(matrix: Matrix, columns: Sequence[int]) -> str:
    rows = [" & ".join([label.latex, *(_entry(matrix, i, j) for j in columns)]) for i, label in enumerate(matrix.rows)]
    head = [" & ".join(["", *(matrix.columns[j].latex for j in columns)]) + r" \\ \hline"] if matrix.columns else []
    return "\n".join([rf"\begin{{array}}{{l|{'r' * len(columns)}}}", *head, " \\\\\n".join(rows), r"\end{array}"])


def _runs(widths: Sequence[float], room: float) -> list[list[int]]:
    """The columns in order, as many at a time as fit the room."""
    runs: list[list[int]] = []
    for column, width in enumerate(widths):
        if not runs or width + sum(widths[other] for other in runs[-1]) > room:
            runs.append([])
        runs[-1].append(column)
    return runs


def _displayed(matrix: Matrix) -> list[str]:
    """A matrix that is too wide goes on in further displays, each with the names of its rows and columns."""
    if not fits(matrix):
        note = _("{rows} × {columns}: too large to print here.")
        size = note.format(rows=len(matrix.rows), columns=matrix.values.shape[1])
        return [_paragraph(f"${matrix.name.latex}$ {latex_text(size)}")]
    widths = []
    for j in range(matrix.values.shape[1]):
        cells = [_entry(matrix, i, j) for i in range(len(matrix.rows))]
        widths.append(_MATRIX_GAP + max(map(math_width, cells + [label.latex for label in matrix.columns[j : j + 1]])))
    lead = f"{matrix.name.latex} ="
    labels = _MATRIX_GAP + max((math_width(label.latex) for label in matrix.rows), default=0)
    displays = []
    for run in _runs(widths, LINE_WIDTH - math_width(lead) - labels):
        displays.append(f"\\[\n{lead} {_array(matrix, run)}\n\\]")
        lead = r"\cdots\quad"
    return displays


def _paragraph(content: str) -> str:
    return rf"{{\raggedright\noindent {content}\par}}"


def _line_latex(line: Line) -> str:
    chain = " =\n".join(breakable(part.latex) for part in line.parts())
    return _paragraph(rf"\hangindent=2em\lineskiplimit=3pt\lineskip=3pt$\displaystyle {chain}$") + r"\smallskip"


def step_latex(step: Step) -> str:
    parts = [rf"\subsection*{{{latex_text(step.chapter)}}}"] if step.chapter else []
    parts.append(rf"\subsubsection*{{{step.number}. {latex_text(step.title)}}}")
    for block in step.blocks:
        if isinstance(block, Matrices):
            parts += [display for matrix in block.items for display in _displayed(matrix)]
        elif isinstance(block, Line):
            parts.append(_line_latex(block))
        else:
            parts.append(_paragraph(latex_text(block if isinstance(block, str) else block.text)))
    return "\n".join(parts) + "\n"


def table_latex(table: Table, *, breaks: bool = True) -> str:
    """Columns that do not fit follow as a further table, after the same names. One that `breaks` needs longtable."""
    rows = [[column.header for column in table.columns], *(table.cells(row) for row in range(len(table)))]
    natural = [_TABLE_TYPE * max(map(text_width, cells)) for cells in zip(*rows, strict=True)]
    widest = _WIDEST_COLUMN if len(natural) > 1 else LINE_WIDTH - _TABLE_GAP
    widths = [min(width, widest) + _TABLE_GAP for width in natural]
    kinds = [
        f"p{{{widest}pt}}" if width > widest else "r" if column.aligns_right else "l"
        for column, width in zip(table.columns, natural, strict=True)
    ]
    names = 1
    while names < len(kinds) - 1 and kinds[names] == "l" and sum(widths[: names + 1]) < LINE_WIDTH / 2:
        names += 1
    parts = []
    for run in _runs(widths[names:], LINE_WIDTH - sum(widths[:names])) or [[]]:
        columns = [*range(min(names, len(kinds))), *(names + j for j in run)]
        cells = [[row[j] for j in columns] for row in rows]
        parts += _tabular(table.title, [kinds[j] for j in columns], cells, breaks=breaks)
    return "\n".join(parts)


def _tabular(title: str, kinds: list[str], rows: list[list[str]], *, breaks: bool) -> list[str]:
    """The title is part of the head, so that it never stays behind on the page before."""

    def cell(kind: str, text: str) -> str:
        return latex_text(text) if kind in ("l", "r") else rf"{{\raggedright {wrapping_text(text)}\par}}"

    lines = ["{}" + " & ".join(map(cell, kinds, row)) + r" \\" for row in rows]
    if not lines:
        return []
    environment, place = ("longtable", "[l]") if breaks else ("tabular", "")
    caption = rf"\multicolumn{{{len(kinds)}}}{{@{{}}l}}{{\rlap{{\normalsize\textbf{{{latex_text(title)}}}}}}} \\[2pt]"
    return [
        rf"{{\footnotesize\setlength{{\tabcolsep}}{{3pt}}\begin{{{environment}}}{place}{{{''.join(kinds)}}}",
        rf"{caption if title else ''} \hline",
        lines[0] + (r" \hline\endhead" if breaks else r" \hline"),
        *lines[1:],
        rf"\hline\end{{{environment}}}\par}}",
    ]


def wrapping_text(text: str) -> str:
    """The user's text, in which even a very long word, such as a formula, can break."""
    return r"\allowbreak{}".join(map(latex_text, re.split(r"(?<=\S{20})(?=\S)", text)))


def figure_latex(figure: Figure, look: Look, height: float = HEIGHT) -> str:
    """It needs the tikz package."""
    inks = dict.fromkeys([*LIGHT, *(layer.colour for layer in figure.codes)])
    lines = [rf"\definecolor{{{_ink_name(ink)}}}{{HTML}}{{{colour_of(ink, LIGHT)[1:].upper()}}}" for ink in inks]
    lines.append(r"\begin{tikzpicture}[x=0.6pt, y=-0.6pt, inner sep=0pt]")
    lines.append(rf"\clip (0,0) rectangle ({WIDTH},{height});")
    for shape in page_shapes(figure, look, WIDTH, height):
        if isinstance(shape, Text):
            anchor = {"start": "west", "middle": "center", "end": "east"}[shape.anchor]
            place = f"({shape.x:.1f},{shape.y:.1f})"
            lines.append(
                rf"\node[text={shape.ink}, anchor={anchor}, font=\scriptsize] at {place} {{{latex_text(shape.text)}}};"
            )
        else:
            lines += _paths(shape)
    return "\n".join([*lines, r"\end{tikzpicture}"])


def _ink_name(ink: str) -> str:
    return ink.replace("#", "code")


def _paths(shape: Segments | Polygons) -> list[str]:
    style = f"draw={_ink_name(shape.ink)}, line width={0.6 * shape.width:.2f}pt"
    if shape.dashed:
        style += ", dashed"
    if isinstance(shape, Polygons):
        outlines, closing = shape.corners, " -- cycle"
        if shape.fill:
            style += f", fill={shape.fill}, fill opacity={shape.opacity}"
    else:
        outlines, closing = shape.ends.reshape(-1, 2, 2), ""
    paths = (" -- ".join(f"({x:.1f},{y:.1f})" for x, y in outline) for outline in outlines.tolist())
    return [rf"\path[{style}] {path}{closing};" for path in paths]

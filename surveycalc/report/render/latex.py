"""Matrices, steps, tables and figures as LaTeX. Matrices and steps need amsmath alone."""

from surveycalc.formula import notation as n
from surveycalc.formula.notation import latex_text
from surveycalc.report.model.figure import Figure
from surveycalc.report.model.steps import Line, Matrices, Step, fits
from surveycalc.report.model.tables import Matrix, Table
from surveycalc.report.render.scene import Look
from surveycalc.report.render.shapes import LIGHT, Polygons, Segments, Text
from surveycalc.report.render.svg import page_shapes


def matrix_latex(matrix: Matrix) -> str:
    width = matrix.values.shape[1]
    rows = [
        " & ".join([label.latex, *(n.number(matrix.text(i, j)).latex for j in range(width))])
        for i, label in enumerate(matrix.rows)
    ]
    head = [" & ".join(["", *(label.latex for label in matrix.columns)]) + r" \\ \hline"] if matrix.columns else []
    lines = [rf"{matrix.name.latex} = \begin{{array}}{{l|{'r' * width}}}", *head, " \\\\\n".join(rows), r"\end{array}"]
    return "\n".join(lines)


def step_latex(step: Step) -> str:
    parts = [rf"\subsection*{{{latex_text(step.chapter)}}}"] if step.chapter else []
    parts.append(rf"\subsubsection*{{{step.number}. {latex_text(step.title)}}}")
    for block in step.blocks:
        if isinstance(block, Matrices):
            parts += [f"\\[\n{matrix_latex(matrix)}\n\\]" for matrix in block.items if fits(matrix)]
        elif isinstance(block, Line):
            parts.append(rf"\noindent$\displaystyle {' = '.join(part.latex for part in block.parts())}$\par\smallskip")
        else:
            parts.append(rf"\noindent {latex_text(block)}\par")
    return "\n".join(parts) + "\n"


def table_latex(table: Table, note: str) -> str:
    """It needs the longtable package."""

    def line(cells: list[str]) -> str:
        return "{}" + " & ".join(map(latex_text, cells)) + r" \\"

    aligns = "".join("r" if column.aligns_right else "l" for column in table.columns)
    return "\n".join(
        [
            rf"\textbf{{{latex_text(table.title)}}}",
            rf"{{\footnotesize\setlength{{\tabcolsep}}{{3pt}}\begin{{longtable}}[l]{{{aligns}}}\hline",
            line([column.header for column in table.columns]) + r" \hline\endhead",
            *(line(table.cells(row)) for row in range(len(table))),
            r"\hline\end{longtable}}",
            latex_text(note),
        ]
    )


def figure_latex(figure: Figure, look: Look) -> str:
    """It needs the tikz package."""
    lines = [rf"\definecolor{{{ink}}}{{HTML}}{{{colour[1:].upper()}}}" for ink, colour in LIGHT.items()]
    lines.append(r"\begin{tikzpicture}[x=0.6pt, y=-0.6pt, inner sep=0pt]")
    for shape in page_shapes(figure, look):
        if isinstance(shape, Text):
            anchor = {"start": "west", "middle": "center", "end": "east"}[shape.anchor]
            place = f"({shape.x:.1f},{shape.y:.1f})"
            lines.append(
                rf"\node[text={shape.ink}, anchor={anchor}, font=\scriptsize] at {place} {{{latex_text(shape.text)}}};"
            )
        else:
            lines += _paths(shape)
    return "\n".join([*lines, r"\end{tikzpicture}"])


def _paths(shape: Segments | Polygons) -> list[str]:
    style = f"draw={shape.ink}, line width={0.6 * shape.width:.2f}pt"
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

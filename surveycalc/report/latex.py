"""Matrices and steps as LaTeX. They need amsmath and nothing else."""

from surveycalc.formula import notation as n
from surveycalc.formula.notation import latex_text
from surveycalc.report.steps import Line, Matrices, Step, fits
from surveycalc.report.tables import Matrix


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

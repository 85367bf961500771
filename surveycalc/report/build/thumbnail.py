"""A small picture of a project's first calculation: its figure, or its formulas where the figure would tell little."""

from typing import NamedTuple

from surveycalc.formula.notation import symbol
from surveycalc.formula.parser import sides
from surveycalc.formula.typeset import typeset
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project
from surveycalc.report.build.reports import coded_report
from surveycalc.report.render.fitting import fitting_view
from surveycalc.report.render.look import Look
from surveycalc.report.render.scene import lay_out
from surveycalc.report.render.shapes import Shape
from surveycalc.report.render.typesetting import compile_pages
from surveycalc.tasks.formula.task import Formula

_FEWEST_POINTS = 3
"""Fewer loose points make no figure that one example could be told from another by."""
_MOST_LINES = 4
_MOST_NAMED = 12
"""The names and ellipses of more points would hide the figure."""
_MARGIN = 0.17
"""Of the height. It leaves room for names and ellipses."""


class Thumbnail(NamedTuple):
    shapes: list[Shape]
    formulas: bytes = b""
    """An SVG in black, to be given the colour of the text."""


def thumbnail(project: Project, width: float, height: float, size: float) -> Thumbnail:
    """`size` scales type and lines, as in a `Look`."""
    form, figure = project.calculations[0], coded_report(Computation(project), 0).map
    if isinstance(form, Formula) and len(figure.names) < _FEWEST_POINTS:
        return Thumbnail([], _formulas(form, 16 * size))
    layers = {"lines", "codes"}
    if sum(not name.startswith("_") for name in figure.names) <= _MOST_NAMED:
        layers |= {"names", "ellipses"}
    look = Look(layers=frozenset(layers), size=0.85 * size, has_legend=False)
    return Thumbnail(lay_out(figure, fitting_view(figure, look, width, height, _MARGIN * height), look))


def _formulas(form: Formula, size: float) -> bytes:
    conditions = [(typeset(left), typeset(right)) for left, right in map(sides, form.model_equations())]
    results = [(symbol(equation.name), typeset(equation.expression)) for equation in form.equations()]
    lines = [f"{left.typst} = {right.typst}" for left, right in (conditions + results)[:_MOST_LINES]]
    return compile_pages("formulas", {"lines": lines, "size": size}, "svg")[0]

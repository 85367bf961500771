"""Codes on the plot."""

import numpy as np
from msgspec.structs import replace

from surveycalc.project.computing import Computation
from surveycalc.project.document import Code, Project, SourceFile
from surveycalc.project.drawing.colours import rgb
from surveycalc.report.build.overview import overview_of
from surveycalc.report.build.reports import coded_report
from surveycalc.report.model.figure import Mark
from surveycalc.report.render.fitting import fitting_view
from surveycalc.report.render.latex import figure_latex
from surveycalc.report.render.look import Look
from surveycalc.report.render.scene import lay_out
from surveycalc.report.render.shapes import DARK, LIGHT, Text, colour_of
from surveycalc.report.render.svg import figure_svg
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.records import Pointing
from tests.project.test_coordinates import BOOK, NETWORK, A, B
from tests.support import project_of


def overview(project):
    return overview_of(Computation(project), project.display).map


def fenced():
    """The fence runs from two shots over a listed point to a third shot."""
    like = next(pointing for pointing in BOOK.pointings if pointing.target == "N")

    def shot(name, code, line):
        return Pointing(like.station, name, f"{10 * line}°", horizontal="20", code=code, file="day", line=line)

    shots = shot("1", "FENCE B", 1), shot("2", "FENCE", 2), shot("4", "FENCE E", 4)
    project = project_of(replace(BOOK, pointings=BOOK.pointings + shots), NETWORK, A=A, B=B)
    listed = Point("3", "1020", "1020", code="FENCE", file="day", line=3)
    return replace(
        project, points=(*project.points, listed), files=(SourceFile("day"),), codes=(Code("FENCE", colour="red"),)
    )


def pieces(figure):
    (fence,) = (layer for layer in figure.codes if layer.title == "FENCE")
    return ["".join(figure.names[i] for i in ends) for ends in fence.ends]


def details(figure):
    return {name for name, mark in zip(figure.names, figure.marks, strict=True) if mark == Mark.DETAIL}


def test_the_list_has_the_whole_line_and_a_calculation_takes_no_short_cut():
    project = fenced()
    assert pieces(overview(project)) == ["12", "23", "34"]
    assert details(overview(project)) == {"1", "2", "3", "4", "N"}
    for index in (0, 1):
        figure = coded_report(Computation(project), index).figure
        assert pieces(figure) == ["12"]
        assert details(figure) >= {"1", "2", "4"}


def test_paper_has_the_colour_and_the_legend():
    figure = overview(fenced())
    svg, latex = figure_svg(figure, Look()), figure_latex(figure, Look())
    assert 'stroke="#ff0000"' in svg
    assert ">FENCE</text>" in svg
    assert r"\definecolor{codeff0000}{HTML}{FF0000}" in latex
    assert "draw=codeff0000" in latex


def test_a_few_coded_control_points_keep_their_names():
    assert not details(overview(Project(points=(Point("A", "0", "0", code="PIN"), Point("B", "9", "9", code="PIN")))))


def test_many_points_are_a_few_shapes_beside_a_legend_that_fits():
    points = tuple(Point(str(i), str(i % 100), str(i // 100), code=f"K{i % 40}") for i in range(5000))
    figure = overview(Project(points=points))
    view = fitting_view(figure, Look(), 600, 300, 10)
    shapes = lay_out(figure, view, Look())
    texts = [shape for shape in shapes if isinstance(shape, Text)]
    titles = [text for text in texts if text.text.startswith("K")]
    assert len(shapes) < 100
    assert f"{40 - len(titles)} more" in [text.text for text in texts]
    assert view.pixels(figure.places)[:, 0].max() < titles[0].x - 26
    assert titles[-1].y < 300


def test_every_colour_shows_on_light_and_on_dark():
    def luminance(colour):
        """As WCAG 2 defines it."""
        parts = np.array(list(bytes.fromhex(colour[1:]))) / 255
        return np.where(parts <= 0.04045, parts / 12.92, ((parts + 0.055) / 1.055) ** 2.4) @ (0.2126, 0.7152, 0.0722)

    for inks in (LIGHT, DARK):
        for number in range(1, 256):
            low, high = sorted(map(luminance, (colour_of(rgb(number), inks), inks["paper"])))
            assert (high + 0.05) / (low + 0.05) >= 3, number

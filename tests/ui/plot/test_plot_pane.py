"""The plot's tools, and what it tells about the place under the cursor."""

import re

from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from pytest import approx

from surveycalc.formats.read.example_job import finished_job
from surveycalc.problems import Problem
from surveycalc.project.examples.catalogue import examples
from surveycalc.report.model.figure import Mark
from surveycalc.report.render.shapes import Text
from tests.support import braced, project_of


def show(user, project):
    user.window.session.open(project, "job")
    user.settle()


def test_the_map_has_nearly_all_of_its_card_and_the_keyboard_reaches_every_tool(user):
    show(user, examples()["open-traverse"].project)
    plot, view = user.window.workspace.plot, user.canvas.view()
    assert plot.height() - view.height < 20
    assert plot.width() - view.width < 50
    user.canvas.setFocus()
    reached = set()
    for _press in range(5):
        QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)
        reached.add(QApplication.focusWidget().objectName())
    assert reached == {"fit", "layers", "what-if", "error-scale", "fill"}


def test_the_cursor_is_read_out_until_it_leaves(user):
    show(user, examples()["open-traverse"].project)
    QTest.mouseMove(user.canvas.viewport(), user.spot("A") + QPoint(40, 0))
    QTest.mouseMove(user.canvas.viewport(), user.spot("A"))
    found = re.fullmatch(r"y\(E\)([\d.]+)mx\(N\)([\d.]+)m", "".join(user.canvas.readout.text().split()))
    assert list(map(float, found.groups())) == approx([461_300, 100_600], abs=2)
    QApplication.sendEvent(user.canvas, QEvent(QEvent.Type.Leave))
    assert (user.canvas.readout.isVisible(), user.canvas.hover_shapes()) == (False, [])


def test_a_detail_is_named_under_the_cursor(user):
    show(user, finished_job())
    figure = user.canvas.figure
    name = figure.names[figure.marks.tolist().index(Mark.DETAIL)]
    assert name not in user.plot_texts()
    QTest.mouseMove(user.canvas.viewport(), user.spot(name) + QPoint(40, 0))
    QTest.mouseMove(user.canvas.viewport(), user.spot(name))
    assert [shape.text for shape in user.canvas.hover_shapes() if isinstance(shape, Text)] == [name]


def test_the_layers_menu_colours_the_lines(user):
    show(user, finished_job())
    next(action for action in user.find("layers").menu().actions() if action.text() == "By redundancy").trigger()
    assert "r ≥ 0.3" in user.plot_texts()


def test_a_problem_is_zoomed_to_also_in_another_tab(user):
    show(user, project_of(braced(12)[1]))
    network, whole = user.window.workspace, user.canvas.view().scale
    for cell in ((), ("calculations", 0, "observations", 0, "value")):
        network.plot.canvas.fit()
        if cell:
            user.task("Points")
        user.window.workspace.problems.chosen.emit(Problem("Look here.", cell=cell, points=("P2_3",)))
        user.settle()
        assert user.window.workspace is network
        assert user.canvas.view().scale > 2 * whole
        assert (user.spot("P2_3") - user.canvas.rect().center()).manhattanLength() < 6

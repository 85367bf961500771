import math

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QSpinBox
from pytest import approx

from surveycalc.project.examples.course import course_examples
from surveycalc.report.render.shapes import Segments
from tests.support import braced

LEFT = Qt.MouseButton.LeftButton


def drag(user, widget, start, *stops):
    QTest.mousePress(widget, LEFT, pos=start)
    for stop in stops:
        QTest.mouseMove(widget, stop)
        user.settle()
    QTest.mouseRelease(widget, LEFT, pos=stops[-1])
    user.settle()


def drag_point(user, name, *moves):
    start = user.spot(name)
    drag(user, user.canvas.viewport(), start, *(start + QPoint(*move) for move in moves))
    return start + QPoint(*moves[-1])


def test_presenting_reveals_steps_and_highlights_them(user):
    user.keys("F5")
    presentation = user.window.presenter.presentation
    user.qtbot.waitUntil(lambda: len(presentation.view.fresh) == 7, timeout=30000)
    assert user.window.isFullScreen()
    assert not user.window.tabs.isVisible()
    assert presentation.fontMetrics().height() > 1.3 * user.window.fontMetrics().height()
    user.keys("PgDown")
    assert (presentation.counter.text(), ("B", "T1") in presentation.canvas.look.selected) == ("1 / 7", True)
    while presentation.view.revealed < 2:
        user.keys("Right")
    assert ("T3",) in presentation.canvas.look.selected
    user.keys("PgUp")
    assert presentation.counter.text() == "1 / 7"
    user.keys("End")
    assert presentation.counter.text() == "Results"
    user.keys("Esc")
    assert not user.window.isFullScreen()
    assert user.window.tabs.isVisible()
    assert not user.window.session.modified


def test_the_whole_window_scales(user):
    def sizes():
        return user.find("legs").rowHeight(0), user.canvas.look.size, user.window.tabs.tabBar().height()

    usual = sizes()
    user.keys("Ctrl+=", "Ctrl+=", "Ctrl++")
    assert all(now > before for now, before in zip(sizes(), usual, strict=True))
    user.keys("Ctrl+0", "Ctrl+-", "Ctrl+-")
    assert all(now < before for now, before in zip(sizes(), usual, strict=True))
    user.keys("Ctrl+0")
    assert sizes() == usual


def test_a_drag_changes_nothing_unless_what_if_is_on(user):
    before = user.window.session.project
    drag_point(user, "T2", (20, 10), (40, 30))
    user.keys("F7")
    drag_point(user, "T2", (2, 1))
    assert user.window.session.project is before


@pytest.mark.parametrize(
    ("key", "name"),
    [("open-traverse", "T2"), ("open-traverse", "A"), ("point-adjustment", "T"), ("point-adjustment", "B"),
     ("intersection", "T"), ("parcel-area", "T3"), ("exercise-7", "C"), ("circle-fit", "2"), ("linked-traverse", "A")],
)  # fmt: skip
def test_a_dragged_point_follows_the_mouse_in_one_undo_step(key, name, user):
    user.menu(key)
    user.click("what-if")
    before = user.window.session.project
    user.canvas.fitted = False
    end = drag_point(user, name, (10, 4), (18, 9), (24, 12))
    assert user.window.session.project != before
    if key != "circle-fit":
        assert (user.spot(name) - end).manhattanLength() <= 2
    user.keys("Ctrl+Z")
    assert user.window.session.project is before
    assert not user.window.session.history.can_undo


def test_a_dragged_leg_leaves_the_other_legs_as_measured(user):
    before = user.window.session.project.calculations[0].legs
    user.keys("F7")
    drag_point(user, "T2", (15, 15))
    after = user.window.session.project.calculations[0].legs
    assert [a == b for a, b in zip(before, after, strict=True)] == [True, False, True]


def test_the_slider_moves_a_sigma_against_the_ghost(user):
    user.keys("F7")
    user.click("ghost")
    before, size = user.window.session.project, user.canvas.figure.ellipses[0, 2]
    user.cell("legs", 0, 2)
    slider = user.find("what-if-slider")
    middle = slider.rect().center()
    drag(user, slider, middle, middle + QPoint(30, 0), middle + QPoint(slider.width(), 0))
    assert user.rows("legs")[0][2] == "1200.0"
    assert user.canvas.figure.ellipses[0, 2] == approx(75 * math.radians(1200 / 3600))
    assert user.canvas.figure.ghost.ellipses[0, 2] == size
    user.tab("Points: change")
    assert float(user.rows()[0][6]) == approx(75 * math.radians(1200 / 3600) - 0.05, abs=1e-3)
    user.keys("Ctrl+Z")
    assert user.window.session.project is before
    user.keys("F8")
    assert user.canvas.figure.ghost is None


@pytest.mark.parametrize("key", course_examples())
def test_every_number_of_the_course_slides_from_the_keyboard(key, user):
    user.menu(key)
    user.keys("F7")
    bar, session = user.window.workspace.what_if, user.window.session
    before = session.project
    assert bar.slider_targets
    for target in bar.slider_targets:
        for position in (-1, 0.3):
            target.cell.field.show(
                target.cell.field.store(target.text_at(position, 10), session.display), session.display
            )
    bar.slider.setFocus()
    user.keys("PgUp", "Right")
    assert session.project != before
    user.keys("Ctrl+Z")
    assert session.project is before


def test_monte_carlo_draws_its_cloud_while_it_shows(user):
    def dots():
        return sum(len(s.ends) for s in user.canvas.shapes() if isinstance(s, Segments) and s.ink == "relative")

    user.tab("Monte Carlo")
    assert "agrees" in user.find("simulation-verdict").text()
    assert [float(row[3]) for row in user.rows("simulation") if row[3]] == approx([95] * 3, abs=0.3)
    assert dots() > 4000
    first = user.rows("simulation")
    user.find("seed").setFocus()
    user.keys("Up")
    assert user.rows("simulation") != first
    user.tab("Results")
    assert dots() == 0


def test_a_network_is_simulated_and_a_long_run_can_be_cancelled(user):
    user.window.session.add(braced(6)[1])
    user.settle()
    user.tab("Monte Carlo")
    assert "adjusted again" in user.find("simulation-verdict").text()
    assert len(user.rows("simulation")) == 2 * 34
    draws = user.find("draws")
    draws.setCurrentIndex(draws.count() - 1)
    draws.activated.emit(draws.currentIndex())
    user.qtbot.waitUntil(lambda: "Simulating: " in user.find("simulation-verdict").text(), timeout=30000)
    QTest.mouseClick(user.find("stop-simulation"), LEFT)
    assert "cancelled" in user.find("simulation-verdict").text()
    assert user.find("simulate").isVisible()


def test_worksheets_from_the_window(user):
    user.choose_file(user.folder / "sheets")
    user.menu("worksheets")
    user.find("variants", QSpinBox).setValue(2)
    QTest.keyClick(QApplication.activeModalWidget() or user.find("", QDialog), Qt.Key.Key_Return)
    user.settle()
    assert sorted(path.name for path in user.folder.glob("*.pdf")) == ["sheets-answers.pdf", "sheets.pdf"]


def test_an_adjustment_is_typed_into_the_formula_tab(user):
    user.task("Formula")
    user.click("start-blank")
    user.choose("model", "Parametric")
    user.find("conditions").setFocus()
    user.type("a = d\nb = d")
    user.paste("variables", 0, 0, "10.00 m\t1 cm\n10 m\t\n10.03 m\t2 cm")
    user.cell("variables", 1, 2)
    assert user.rows()[0][:2] == ["d", "10.006"]


def test_a_student_enters_exercise_7_and_checks_it_by_keyboard_alone(user):
    user.keys("Ctrl+N", "Ctrl+PgUp", "Ctrl+PgUp", "Space")
    user.type("nu = bearing(dy, dx) + beta - 180°\nyC = yA + dy + d*sin(nu)\nxC = xA + dx + d*cos(nu)\t")
    user.type("10m\t\ttape 30/30.05\n9.8m\t\ttape 30/30.05\n225°\t\t-1°\n456200m\n10m\t\ttape 30/30.05\n100300m\n")
    user.keys("Shift+F4", "Shift+F4")
    tape = 0.05 / 30
    by_hand = [math.radians(225), 10 * tape, 9.8 * tape, math.radians(-1), 10 * tape]
    user.type("".join(f"{value:.6f}\n" for value in by_hand))
    way = math.atan2(10, 9.8) + math.radians(45)
    user.type(f"{math.degrees(way):.5f}\n{100309.8 + 10 * math.cos(way):.3f}\n")
    said = [editor.accessibleDescription() for editor in user.find("answers").editors[:2]]
    assert said == ["Right", "y and x are swapped."]


def test_the_classroom_speaks_slovene(user):
    user.menu("sl")
    user.activate()
    user.keys("F7")
    drag_point(user, "T3", (20, 10))
    user.keys("Ctrl+Z")
    user.tab("Monte Carlo")
    assert "se ujema" in user.find("simulation-verdict").text()
    user.tab("Vaja")
    user.find("answers").setFocus()
    user.type("1,745329\n-4,014257\n")
    assert [editor.toolTip() for editor in user.find("answers").editors[:2]] == ["Pravilno", "Preverite predznak."]
    user.keys("F5")
    presentation = user.window.presenter.presentation
    user.qtbot.waitUntil(lambda: bool(presentation.view.steps), timeout=30000)
    assert presentation.view.steps[0].chapter == "Prenos varianc in kovarianc"
    user.keys("F5")
    assert user.window.presenter.presentation is None

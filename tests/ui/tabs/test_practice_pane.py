import threading

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from surveycalc.project import storage

# The course traverse: β₁, β₂ and β₃ in radians, then the variances of a distance and an angle in turn.
RADIANS = "1.745329\t4.014257\t1.308997\t"
VARIANCES = "0.0025\t3.385e-7\t" * 3


@pytest.fixture
def view(user):
    user.tab("Practice")
    view = user.find("answers")
    view.setFocus()
    wait_for_picture(user, view)
    return view


def wait_for_picture(user, view):
    def is_set():
        return view.fresh and view.pages[0][0].width == view.viewport().width() and not view._resized.isActive()

    user.qtbot.waitUntil(lambda: bool(is_set()), timeout=30000)
    user.settle()


def focused():
    return QApplication.focusWidget().accessibleName()


def texts(view):
    return [editor.text() for editor in view.editors[:3]]


def test_tab_and_enter_move_on_and_the_verdict_is_told(user, view):
    assert focused() == "x [β₁] [rad]"
    user.type("1.745329")
    assert view.editors[0].verdict is None
    user.type("\t-4.014257\n")
    assert focused() == "x [β₃] [rad]"
    assert user.find("verdict").text() == "✗ x [β₂]: Check the sign."
    user.type("1.3\n")
    assert [editor.verdict.grade for editor in view.editors[:3]] == ["right", "wrong", "coarse"]
    assert "too coarse" in view.editors[2].accessibleDescription()
    assert "First slip: step 1" in user.find("score").text()
    user.keys("Shift+Tab", "Up")
    assert user.find("verdict").text() == "✗ x [β₂]: Check the sign."


def test_a_finished_step_leads_to_the_next_and_keys_turn_back(user, view):
    choice = user.find("practice-step")
    user.type(RADIANS + VARIANCES)
    assert choice.currentIndex() == 1
    assert view.editors[0].hasFocus()
    user.keys("Ctrl+Shift+Return")
    assert choice.currentIndex() == 0
    assert {editor.verdict.grade for editor in view.editors} == {"right"}


def test_tab_leaves_a_step_that_has_empty_blanks(user, view):
    user.type("\t" * len(view.editors))
    assert not view.isAncestorOf(QApplication.focusWidget())
    view.go_to(0)
    user.keys("Shift+Tab")
    assert not view.isAncestorOf(QApplication.focusWidget())


def test_a_value_can_be_shown(user, view):
    user.click("reveal")
    assert float(view.editors[0].text()) == pytest.approx(1.745329, abs=1e-6)
    assert user.find("verdict").text() == "✓ x [β₁]: Right"


@pytest.mark.parametrize("zooms", [0, 4])
def test_editors_lie_on_the_printed_blanks_when_zoomed_resized_and_scrolled(user, view, zooms):
    user.keys(*["Ctrl+="] * zooms)
    user.window.resize(1150, 640)
    user.type("\t" * (len(view.editors) - 1))
    wait_for_picture(user, view)
    editor, picture = view.editors[-1], view.pages[0][0].pixmap(1).toImage()
    assert view.viewport().rect().contains(editor.geometry())
    box = editor.geometry().translated(0, view.verticalScrollBar().value())
    for edge in (box.left(), box.right()):
        assert any(picture.pixelColor(edge + shift, box.center().y()).alpha() for shift in (-1, 0, 1))
    assert picture.pixelColor(box.center()).alpha() == 0
    QTest.mouseClick(view.editors[-2], Qt.MouseButton.LeftButton, pos=QPoint(5, 5))
    assert view.editors[-2].hasFocus()
    user.keys("Ctrl+0")


def test_answers_are_saved_undone_and_cleared(user, view):
    session, outcome = user.window.session, user.window.workspace.outcome
    user.type("1.745329\t4.01")
    assert session.modified
    assert session.computation.outcome(0) is outcome
    user.choose_file(user.folder / "mine.survey")
    user.keys("Ctrl+S")
    assert [answer.text for answer in storage.read(user.folder / "mine.survey").answers] == ["1.745329", "4.01"]
    user.keys("Ctrl+Z")
    assert texts(view) == ["1.745329", "", ""]
    user.keys("Ctrl+Y")
    user.click("clear-answers")
    assert texts(view) == ["", "", ""]
    user.keys("Ctrl+Z", "Ctrl+N")
    user.open(user.folder / "mine.survey")
    user.tab("Practice")
    assert texts(user.find("answers")) == ["1.745329", "4.01", ""]
    assert user.find("answers").editors[0].verdict.right


def test_typing_keeps_the_focus_while_the_calculator_is_busy(user, view):
    release = threading.Event()
    user.window.session.calculator.start(release.wait, lambda _result: None, patience=0)
    try:
        QTest.keyClicks(view.editors[0], "1.7")
        assert view.editors[0].hasFocus()
    finally:
        release.set()
    user.type("45329\t")
    assert view.editors[0].verdict.right


@pytest.mark.parametrize("key", ["\t", "\n"])
def test_typing_replaces_a_wrong_last_answer(user, view, key):
    user.type(RADIANS + VARIANCES.removesuffix("3.385e-7\t") + "5" + key)
    last = view.editors[-1]
    assert (last.hasFocus(), last.verdict.grade) == (True, "wrong")
    user.type("3.385*10^-7")
    assert last.text() == "3.385*10^-7"
    user.type(key)
    assert user.find("practice-step").currentIndex() == 1

"""A value that has no Enter yet belongs to the calculation in which it was typed."""

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication


def distances(user):
    return [form.legs[0].distance.value if form.legs else "" for form in user.window.session.project.calculations]


@pytest.mark.parametrize(
    ("button", "expected"), [("add", ["75", "77", ""]), ("duplicate", ["75", "77", "77"]), ("delete", ["75"])]
)
def test_a_button_above_the_form_enters_it_first(user, button, expected):
    user.click("duplicate")
    column = next(i for i, title in enumerate(user.headers("legs")) if title.startswith(("Distance", "d ")))
    user.cell("legs", 0, column)
    user.type("77")
    user.click(button)
    user.keys("Return")
    assert [text[:2] for text in distances(user)] == expected


def test_a_key_that_waits_behind_enter_goes_into_the_next_cell(user):
    column = next(i for i, title in enumerate(user.headers("legs")) if title.startswith(("Distance", "d ")))
    user.cell("legs", 0, column)
    for key, text in ((Qt.Key.Key_7, "7"), (Qt.Key.Key_Return, "\r"), (Qt.Key.Key_8, "8")):
        QApplication.sendEvent(QApplication.focusWidget(), QKeyEvent(QEvent.Type.KeyPress, key, Qt.NoModifier, text))
    user.keys("Return")
    assert [leg.distance.value.split()[0] for leg in user.window.session.project.calculations[0].legs[:2]] == ["7", "8"]


def test_typing_in_a_new_project_begins_at_the_first_cell(user):
    user.task("Field book")
    user.click("start-blank")
    user.cell("pointings", 0, 4)
    user.window.session.saved = user.window.session.project
    user.menu("new")
    user.click("start-blank")
    user.type("A\n")
    assert user.window.session.project.calculations[0].pointings[0].station == "A"


@pytest.mark.parametrize("leg", [0, 1, 2])
def test_the_cursor_stays_in_its_cell_when_an_edit_takes_rows_from_the_results(user, leg):
    grid = user.cell("legs", leg, 3)
    user.keys("Del")
    assert (grid.currentIndex().row(), grid.currentIndex().column()) == (leg, 3)
    user.type("85.25\n")
    assert user.rows("legs")[leg][:4:3] == [f"T{leg + 1}", "85.250"]


def test_the_value_after_a_mistyped_angle_goes_into_the_next_cell(user):
    user.cell("legs", 2, 1)
    user.type("75 70 00\t25\t")
    assert user.rows("legs")[2][1:3] == ["75 70 00", "25.0"]

"""Faults that show only after several commands."""

import pytest
from PySide6.QtWidgets import QApplication, QMenu, QMessageBox

from surveycalc import i18n
from surveycalc.ui.base.widgets import combo
from surveycalc.ui.grid.filter_box import FilterBox
from tests.ui.walk.flaws import flaws, shared_keys, shown


def speak(user, language):
    user.menu(language)
    user.settle()
    assert i18n.language() == language


def test_a_hidden_tab_forgets_the_calculation_of_a_discarded_project(user):
    user.task("Height")
    user.click("start-blank")
    user.will_answer(QMessageBox.StandardButton.Discard)
    user.menu("new")
    user.activate()
    user.menu("open-traverse")
    user.keys("F7")
    assert user.find("slider-target").count() > 0


def test_a_hidden_tab_offers_its_own_numbers_after_its_calculation_has_moved(user):
    user.task("Height")
    user.click("start-blank")
    user.menu("intersection")
    user.keys("F7")
    box = user.find("slider-target")
    before = [box.itemText(row) for row in range(box.count())]
    user.keys("F7")
    hidden = user.window.workspace
    user.task("Traverse")
    user.click("delete")
    assert (hidden.outcome, hidden.pages()) == (None, [])
    user.keys("F7")
    user.task("Intersection")
    assert [box.itemText(row) for row in range(box.count())] == before != []


@pytest.mark.parametrize("language", i18n.LANGUAGES)
def test_no_key_has_two_meanings(user, language):
    speak(user, language)
    window = user.window
    window.menus.examples.aboutToShow.emit()
    assert [fault for menu in window.findChildren(QMenu) for fault in shared_keys([menu])] == []
    assert list(shared_keys(shown(window))) == []


def test_nothing_lies_over_the_menus_after_two_changes_of_language(user):
    speak(user, "sl")
    speak(user, "en")
    assert flaws(shown(user.window)) == []


def test_a_long_name_ends_in_an_ellipsis(user):
    user.window.session.add(type(user.window.workspace.calculation)(name="A traverse with a very long name " * 9))
    user.settle()
    assert flaws(shown(user.window)) == []


def test_the_whole_area_of_a_coordinate_system_can_be_read(user):
    user.menu("coordinate-system")
    dialog = user.find("grid").window()
    dialog.picker.search.setText("2256")
    user.settle()
    assert "Montana" in dialog.about_system.text()
    assert flaws(shown(dialog)) == []
    dialog.reject()


def test_a_box_is_never_narrower_than_options_that_came_later(qtbot):
    box = combo("")
    qtbot.addWidget(box)
    box.minimumSizeHint()
    box.addItem(text := "on the ground, and not on the grid")
    assert box.minimumSizeHint().width() > box.fontMetrics().horizontalAdvance(text)


def test_the_menus_and_the_status_bar_keep_their_room_in_large_type(user):
    speak(user, "sl")
    user.window.preferences.set("zoom", "190")
    user.menu("larger")
    found = flaws(shown(user.window))
    user.menu("usual-size")
    assert found == []
    assert user.window.menus.corner.y() == 0


def test_the_meaning_of_an_imported_column_can_be_read(user):
    QApplication.clipboard().setText("1,100,200,5,a\n2,150,260,6,b\n")
    user.menu("import-clipboard")
    dialog = user.find("Column 4").window()
    assert flaws(shown(dialog)) == []
    dialog.reject()


@pytest.mark.parametrize("example", ["three-day-job", "seven-parameters"])
def test_a_small_window_scrolls_and_cuts_no_text(user, example):
    user.menu(example)
    user.window.resize(700, 330)
    for _level_of_layouts in range(8):
        user.settle()
    assert user.window.size().toTuple() == (700, 330)
    assert flaws(shown(user.window)) == []


def test_a_long_value_beside_the_slider_is_whole(user):
    user.choose("lengths", "usft")
    user.keys("F7")
    points = user.window.workspace.form.grids()[0].objectName()
    user.enter(points, 0, 1, "123456789012345")
    user.cell(points, 0, 1)
    assert "123" in user.window.workspace.what_if.value.text()
    assert flaws(shown(user.window)) == []


def test_the_headings_of_the_jobs_files_are_whole(user):
    user.menu("three-day-job")
    speak(user, "sl")
    user.menu("job-files")
    dialog = user.find("read-again").window()
    dialog.resize(dialog.width() * 3 // 4, dialog.height())
    user.settle()
    assert flaws(shown(dialog)) == []
    dialog.reject()


def test_a_filter_grows_with_the_type(user):
    user.menu("three-day-job")
    box = user.window.workspace.output.findChild(FilterBox)
    user.window.preferences.set("zoom", "190")
    user.menu("larger")
    room, line = box.maximumHeight(), box.fontMetrics().height()
    user.menu("usual-size")
    assert room >= line


def test_the_name_of_the_calculation_keeps_some_room_in_a_narrow_pane(user):
    user.window.resize(300, 500)
    user.settle()
    choice = user.window.workspace.choice
    assert choice.width() > choice.fontMetrics().horizontalAdvance("Open…")


@pytest.mark.parametrize(("command", "control"), [("export", "working"), ("worksheets", "compact")])
def test_a_dialog_fits_a_screen_of_27_lines(user, command, control):
    user.menu(command)
    dialog = user.find(control).window()
    assert dialog.minimumHeight() < 27 * dialog.fontMetrics().height()
    dialog.reject()


def test_the_names_of_coordinate_systems_keep_their_room_in_a_narrow_dialog(user):
    user.menu("coordinate-system")
    dialog = user.find("grid").window()
    dialog.resize(dialog.minimumSize())
    user.settle()
    assert dialog.picker.list.columnWidth(0) > dialog.fontMetrics().horizontalAdvance("WGS 84 / UTM zone 33N")
    dialog.reject()

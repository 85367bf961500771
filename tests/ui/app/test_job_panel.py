"""The Job panel and the finder."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from surveycalc.ui.app.help import Manual
from tests.ui.driver import LEFT


def lines(user):
    listed = user.window.job.list
    return [listed.item(row).text() for row in range(listed.count())]


def click_line(user, start):
    listed = user.window.job.list
    row = next(row for row, text in enumerate(lines(user)) if text.startswith(start))
    QTest.mouseClick(listed.viewport(), LEFT, pos=listed.visualItemRect(listed.item(row)).center())
    user.settle()


def find(user, text):
    user.keys("Ctrl+K")
    user.type(text)
    QTest.keyClick(QApplication.activePopupWidget(), "\r")
    user.settle()


def test_the_panel_is_closed_for_an_exercise_and_lists_a_job(user):
    assert not user.window.job.isVisible()
    user.menu("three-day-job")
    user.qtbot.waitUntil(lambda: "Farm, field book\nComputed" in lines(user))
    assert "EPSG:3794" in lines(user)[0]
    assert {"control.csv", "day-3.gsi", "Farm\nComputed"} < set(lines(user))
    click_line(user, "Farm, field book")
    assert user.window.workspace.calculation.name == "Farm, field book"


def test_a_calculation_that_is_out_of_sight_shows_that_an_edit_broke_it(user):
    user.enter("legs", 0, 3, "76")
    user.menu("inverse")
    user.qtbot.waitUntil(lambda: "Open traverse\nComputed" in lines(user))
    click_line(user, "All points")
    user.enter("points", 0, 1, "nonsense")
    user.qtbot.waitUntil(lambda: "Open traverse\nNo result" in lines(user))


def test_a_folded_panel_stays_folded_for_the_next_job(user):
    user.menu("three-day-job")
    user.keys("F9")
    user.menu("three-day-job")
    assert not user.window.job.isVisible()
    user.click("job-button")
    assert user.window.job.isVisible()


def test_a_point_is_found_selected_and_zoomed_to(user):
    user.menu("three-day-job")
    whole = user.canvas.view().scale
    find(user, "205")
    assert user.window.session.selection[0] == ("205",)
    assert user.canvas.view().scale > 1.5 * whole
    assert user.canvas.rect().contains(user.spot("205"))


def test_a_point_is_found_from_a_tab_that_lacks_it(user):
    user.task("Height")
    find(user, "t2")
    assert user.window.tabs.currentWidget() is user.window.points_tab
    assert user.window.session.selection == (("T2",),)


def test_a_command_reaches_the_table_that_had_the_keyboard(user):
    user.cell("legs", 1, 0)
    find(user, "delete rows")
    assert [row[0] for row in user.rows("legs")] == ["T1", "T3", ""]


def test_an_example_and_a_section_of_the_manual_are_found(user):
    find(user, "point t")
    assert user.window.workspace.calculation.name == "Point T"
    find(user, "typed values")
    assert user.window.findChild(Manual).browser.textCursor().block().text() == "Typed values"


def test_the_three_day_job_is_found_before_any_menu_was_open(user):
    find(user, "farm in three")
    assert user.window.windowTitle().startswith("A farm in three days")


def test_a_point_is_found_among_the_pointings(user):
    user.menu("three-day-job")
    click_line(user, "Farm, field book")
    find(user, "212")
    assert user.rows("pointings")[user.find("pointings").currentIndex().row()][1] == "212"


def test_a_command_comes_before_the_manuals_section_of_its_name(user):
    user.keys("Ctrl+K")
    user.type("import")
    assert user.window.menus.finder.finds[0].title == "Import…"
    QTest.keyClick(QApplication.activePopupWidget(), Qt.Key.Key_Escape)


def test_a_new_height_offers_a_name_that_the_job_does_not_have(user):
    find(user, "new: height")
    assert user.window.workspace.calculation.point == "B2"

"""The room of each pane, and of each result table."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit, QToolButton

from surveycalc.project.computing import Computation
from surveycalc.project.edits import put
from surveycalc.project.examples.catalogue import examples
from surveycalc.report.build.reports import coded_report
from tests.ui.driver import LEFT, Driver


def hidden_rows(grid):
    return grid.verticalScrollBar().maximum()


def drag(handle, by):
    middle = handle.rect().center()
    QTest.mousePress(handle, LEFT, pos=middle)
    QTest.mouseMove(handle, middle + by)
    QTest.mouseRelease(handle, LEFT, pos=middle)


def open_tables(user):
    return [title for title, section in user.window.workspace.panes["Results"].sections.items() if section.is_open]


def test_a_short_form_leaves_its_room_to_the_plot_and_the_results_have_the_full_height(user):
    user.menu("point-adjustment")
    space = user.window.workspace
    assert space.plot.height() > space.input.height()
    assert space.output.height() == space.height()
    assert hidden_rows(space.form.grids()[0]) == 0


def test_a_form_grows_with_the_rows_that_are_typed(user):
    user.menu("point-adjustment")
    space = user.window.workspace
    user.paste("observations", 4, 0, "distance\tA\tT\t58.3\n" * 4)
    assert len(user.rows("observations")) == 9
    assert hidden_rows(space.form.grids()[0]) == 0


@pytest.mark.parametrize("name", ["input", "plot", "output"])
def test_any_pane_fills_the_tab_and_gives_it_back(user, name):
    space = user.window.workspace
    panes = space.input, space.plot, space.output
    pane, before = getattr(space, name), [pane.size() for pane in panes]
    QTest.mouseClick(user.find("fill", QToolButton, pane), LEFT)
    user.settle()
    assert pane.size() == space.size()
    user.keys("F11")
    assert [pane.size() for pane in panes if pane.isVisible()] == before


def test_a_divider_stays_where_it_was_put_until_the_usual_arrangement_is_chosen(qtbot, tmp_path, monkeypatch):
    user = Driver(qtbot, tmp_path, monkeypatch)
    usual = user.window.workspace.input.width()
    drag(user.window.workspace.handle(1), QPoint(90, 0))
    user.close()
    user = Driver(qtbot, tmp_path, monkeypatch)
    assert user.window.workspace.input.width() == pytest.approx(usual + 90, abs=2)
    user.menu("usual-arrangement")
    assert user.window.workspace.input.width() == usual
    user.close()


def test_short_tables_show_together_and_a_long_one_takes_the_room_when_it_is_asked_for(user):
    assert open_tables(user) == ["Points", "Quantities"]
    user.menu("three-day-job")
    assert open_tables(user) == ["Points"]
    user.tab("Residuals")
    assert open_tables(user) == ["Residuals"]


def test_a_filter_ends_with_its_job(user):
    user.menu("three-day-job")
    user.window.workspace.output.findChild(QLineEdit).setText("no such point")
    assert user.rows() == []
    user.window.session.saved = user.window.session.project
    user.menu("new")
    user.menu("point-adjustment")
    assert [row[0] for row in user.rows()] == ["T"]


@pytest.mark.parametrize("key", examples())
def test_no_two_tables_of_a_report_share_a_title(key):
    titles = [table.title for table in coded_report(Computation(examples()[key].project), 0, None).tables]
    assert len(titles) == len(set(titles))


def test_larger_type_and_then_the_usual_size_leave_the_window_as_it_was(user):
    user.menu("three-day-job")

    def sizes():
        window = user.window
        return [part.size() for part in (window.job, window.status, window.workspace.input, user.find("angles"))]

    before = sizes()
    for _step in range(4):
        user.menu("larger")
    assert user.window.status.height() > before[1].height()
    user.menu("usual-size")
    assert sizes() == before


def test_the_working_fills_what_short_results_leave_and_is_grey_until_it_has_the_new_numbers(user):
    user.menu("inverse")
    working = user.window.workspace.panes["Results"].working
    user.qtbot.waitUntil(working.isVisible)
    user.window.session.edit(put(user.window.session.project, ("points", 0, "y"), "461400"))
    assert not working.pane.isEnabled()
    user.qtbot.waitUntil(working.pane.isEnabled)
    assert working.pane.report is user.window.workspace.report
    user.enter("points", 0, 1, "nonsense")
    assert not working.isVisible()

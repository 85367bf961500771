"""No needed column is off screen, in a window of 1366 × 768 with the Job panel open."""

import pytest
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QComboBox, QPushButton, QStyleOptionHeader

from surveycalc.formats.read.example_job import finished_job
from surveycalc.forms.model.tables import Need
from surveycalc.problems import Problem
from surveycalc.project.examples.catalogue import examples
from surveycalc.ui.grid.cells import PADDING, arrow_corners
from surveycalc.ui.grid.view import Grid
from surveycalc.ui.results.problems_pane import ProblemList
from surveycalc.ui.results.results_pane import ResultsPane
from tests.ui.driver import LEFT, Driver

CROWDED = {"seven-parameters"}
"""Six earth-centred coordinates in the form leave its results too little room for their σ."""


def faults_of(grid):
    model, header, metrics = grid.rows, grid.horizontalHeader(), grid.fontMetrics()
    if header.length() < grid.viewport().width():
        yield "ends in an empty strip"
    for column, heading in enumerate(model.headings):
        is_filled = any(model.face(row, column).text for row in range(model.size))
        if heading.need is Need.NEVER or (heading.need is Need.IF_FILLED and not is_filled):
            continue
        width = header.sectionSize(column)
        if header.sectionPosition(column) + width > grid.viewport().width():
            yield f"{heading.text} is off screen"
        lines = header.lines(column, width)
        if max(map(metrics.horizontalAdvance, lines)) > width - 2 * PADDING:
            yield f"{heading.text} is cut"
        if len(lines) * metrics.height() > header.height():
            yield f"{heading.text} is too tall"


def faults_in_tab(user, *, with_results=True):
    user.window.job.show()
    user.settle()
    form, pane = user.window.workspace.form, user.window.workspace.findChild(ResultsPane)
    for title in list(pane.tables) if with_results else ():
        pane.turn_to(title)
        user.settle()
        yield from (f"{title}: {fault}" for fault in faults_of(pane.sections[title].grid))
    for page in range(form.count()):
        form.setCurrentIndex(page)
        user.settle()
        if form.tabBar().sizeHint().width() > form.width() or form.views[page].horizontalScrollBar().maximum():
            yield f"{form.tabText(page)}: the page or its tabs scroll sideways"
        yield from (f"{grid.objectName()}: {fault}" for grid in form.grids() for fault in faults_of(grid))
    form.setCurrentIndex(0)


@pytest.mark.parametrize("language", ["en", "sl"])
def test_every_table_of_every_example_and_of_the_job_fits(qtbot, tmp_path, monkeypatch, language):
    user, faults = Driver(qtbot, tmp_path, monkeypatch, language), []
    session = user.window.session
    try:
        for key, project in {**{key: e.project for key, e in examples().items()}, "job": finished_job()}.items():
            session.open(project, key)
            for index in range(len(project.calculations)):
                session.show_calculation.emit(index)
                faults += [f"{key}, {fault}" for fault in faults_in_tab(user, with_results=key not in CROWDED)]
        user.window.tabs.setCurrentIndex(user.window.tabs.count() - 1)
        faults += faults_in_tab(user)
    finally:
        user.close()
    assert not faults, "\n".join(faults)


def test_the_first_example_shows_every_row_in_a_low_form(user):
    workspace, legs = user.window.workspace, user.find("legs", Grid)
    assert workspace.input.height() < 350
    assert legs.verticalScrollBar().maximum() == workspace.form.views[0].verticalScrollBar().maximum() == 0


def test_controls_share_a_line_while_they_fit(user):
    user.menu("three-day-job")
    controls = user.find("mode", QComboBox), user.find("find-blunders", QPushButton), user.find("field_book", QComboBox)

    def middles():
        return [control.mapTo(user.window, control.rect().center()).y() for control in controls]

    assert max(middles()) - min(middles()) <= 1
    flow = controls[0].parentWidget()
    flow.resize(controls[1].geometry().right() + 5, flow.height())
    assert middles()[2] - middles()[0] >= controls[0].height()


@pytest.fixture
def pointings(user):
    user.menu("three-day-job")
    user.task("Field book")
    return user.find("pointings", Grid)


def test_an_empty_column_folds_in_its_place_and_opens_under_the_cursor(user, pointings):
    user.window.resize(1150, 740)
    user.settle()
    column = user.headers("pointings").index("Horizontal [m]")
    title = pointings.fontMetrics().horizontalAdvance("Horizontal")
    assert pointings.columnWidth(column) < title
    user.cell("pointings", 0, column)
    assert pointings.columnWidth(column) > title
    user.type("110.2\n")
    user.cell("pointings", 0, 0)
    assert user.window.session.project.calculations[1].pointings[0].horizontal == "110.2"
    assert pointings.columnWidth(column) > title


def test_names_stay_in_view_and_never_cover_the_cursor(user, pointings):
    frozen, last = pointings.frozen, len(user.headers("pointings")) - 1
    names = pointings.columnWidth(0) + pointings.columnWidth(1)
    user.cell("pointings", 2, last)
    assert frozen.isVisible()
    pointings.horizontalScrollBar().setValue(pointings.columnWidth(2) + 10)
    assert frozen.width() == names + pointings.columnWidth(3) - 10, "no part of a direction may show"
    for _column in range(last - 2):
        user.keys("Left")
        assert pointings.visualRect(pointings.currentIndex()).left() >= names
    user.cell("pointings", 2, last)
    row = pointings.horizontalHeader().height() + pointings.rowViewportPosition(4) + 5
    QTest.mouseClick(frozen, LEFT, Qt.KeyboardModifier.NoModifier, QPoint(names - 5, row))
    assert (pointings.currentIndex().row(), pointings.currentIndex().column()) == (4, 1)
    assert not frozen.isVisible()


def test_the_filter_of_a_long_table_takes_no_room_until_it_is_asked_for(user, pointings):
    assert pointings.y() == 0
    user.click("filter-rows")
    user.type("k3")
    assert all("K3" in row[:2] for row in user.rows("pointings")[:-1])
    assert len(user.rows("pointings")) > 1


def test_a_long_value_far_down_widens_its_column_when_it_comes_into_view(user):
    user.paste("legs", 0, 0, "".join(f"P{n}\t180\t\t{'8000000.1234' if n == 101 else 80}\n" for n in range(200)))
    legs = user.cell("legs", 101, 0)
    legs.viewport().repaint()
    user.settle()
    needed = legs.fontMetrics().horizontalAdvance(user.rows("legs")[101][3])
    assert legs.columnWidth(3) > needed + 2 * PADDING


def test_names_too_long_for_any_column_are_not_measured_for_ever(user):
    names = ["P" * 300 + str(n) if 100 <= n < 106 else f"P{n}" for n in range(200)]
    user.paste("legs", 0, 0, "".join(f"{name}\t180\t\t80\n" for name in names))
    legs = user.cell("legs", 101, 0)
    legs.scrollTo(legs.model().index(105, 0))
    for _paint in range(3):
        legs.refresh()
        legs._remeasure.stop()
        legs.viewport().repaint()
    assert not legs._remeasure.isActive()


def test_a_folded_header_keeps_its_symbol(user, pointings):
    user.window.resize(1150, 740)
    user.settle()
    column, option = user.headers("pointings").index("Δh [m]"), QStyleOptionHeader()
    pointings.header.resizeSection(column, pointings._extents[column].least)
    pointings.header.initStyleOptionForIndex(option, column)
    assert option.text.startswith("Δh")
    assert pointings.fontMetrics().horizontalAdvance("Δh") <= pointings.columnWidth(column) - 2 * PADDING


@pytest.mark.parametrize("text_width", [0, 20, 31, 41])
def test_the_mark_of_a_list_of_choices_keeps_off_the_text(text_width):
    cell = QRect(100, 0, 50, 22)
    assert all(corner.x() >= 100 + PADDING + text_width - 1 for corner in arrow_corners(cell, text_width))


def test_problems_wrap_to_the_width_that_their_list_ends_up_with(qtbot):
    notes = ProblemList()
    qtbot.addWidget(notes)
    notes.show_problems([Problem("The file does not give the unit of its lengths. " * 4)])
    notes.show()
    for width in (700, 300):
        notes.resize(width, 400)
        qtbot.waitUntil(lambda: notes.visualItemRect(notes.item(0)).right() <= notes.viewport().width())
        assert not notes.horizontalScrollBar().isVisible()


def test_the_codes_of_a_book_are_in_view_beside_the_job_panel(user, pointings):
    user.window.job.show()
    user.settle()
    column = user.headers("pointings").index("Code")
    assert pointings.columnViewportPosition(column) + pointings.columnWidth(column) <= pointings.viewport().width()

"""A long table repaints only the cells that an edit changed, and must leave none stale."""

from concurrent.futures import wait
from itertools import product

import pytest

from surveycalc.project.edits import put
from surveycalc.ui.base import jobs
from surveycalc.ui.grid.cells import CellDelegate
from surveycalc.ui.grid.view import Grid


@pytest.fixture
def painted(monkeypatch):
    """For each grid's name, what was last painted in each cell."""
    texts, paint = {}, CellDelegate.paint_cells

    def noting(delegate, painter, rows, columns):
        for row, column in product(rows, columns):
            text = delegate.model.index(row.number, column.number).data()
            texts.setdefault(delegate.view.objectName(), {})[row.number, column.number] = text
        paint(delegate, painter, rows, columns)

    monkeypatch.setattr(CellDelegate, "paint_cells", noting)
    return texts


@pytest.mark.parametrize(("row", "is_late"), [(1, False), (101, False), (197, False), (101, True), (197, True)])
def test_an_edit_anywhere_in_a_long_traverse_reaches_the_screen(painted, user, monkeypatch, row, is_late):
    monkeypatch.setattr(jobs, "wait", lambda futures, _patience: wait([] if is_late else futures))
    user.paste("legs", 0, 0, "".join(f"P{number}\t180\t\t80\n" for number in range(200)))
    session, legs, results = user.window.session, user.find("legs", Grid), user.find("results", Grid)

    def set_distance(text):
        session.edit(put(session.project, ("calculations", 0, "legs", row, "distance", "value"), text))
        user.settle()

    for grid in (legs, results):
        grid.scrollTo(grid.model().index(row, 0))
    set_distance("81")
    before = painted["results"][row, 1]
    painted["legs"].clear()
    set_distance("92")
    assert painted["legs"][row, 3] == "92.000"
    # For a late result the status bar may change, and the whole window is painted.
    assert is_late or (row, 0) not in painted["legs"]
    assert painted["results"][row, 1] == user.rows()[row][1] != before


def test_kept_texts_and_widths_follow_the_units_and_the_size_of_type(user):
    user.menu("open-traverse")
    session, legs = user.window.session, user.find("legs", Grid)
    angle, narrow = legs.model().index(0, 1), legs.natural_width()
    assert angle.data() == "100°00′00.0″"
    user.keys(*["Ctrl+="] * 4)
    assert legs.cells.width_of(angle.data()) == legs.fontMetrics().horizontalAdvance(angle.data())
    assert legs.natural_width() > narrow
    user.keys("Ctrl+0")
    session.edit(put(session.project, ("settings", "angles"), "gon"))
    user.settle()
    assert angle.data().startswith("111.111")


def test_a_scrolled_grid_paints_each_cell_its_selection_and_its_rules_where_qt_has_them(user):
    user.paste("legs", 0, 0, "".join(f"P{number}\t180\t\t80\n" for number in range(60)))
    grid = user.find("legs", Grid)
    grid.go_to(40, 3)
    chosen, empty, typed = (
        grid.visualRect(grid.model().index(39 + down, column)) for down, column in [(1, 3), (0, 5), (0, 3)]
    )
    image = grid.viewport().grab().toImage()

    def colours(rect):
        across, down = range(rect.left(), rect.right() + 1), range(rect.top(), rect.bottom() + 1)
        return {image.pixelColor(x, y).name() for x, y in product(across, down)}

    assert colours(empty) == {"#ffffff"}
    assert colours(empty.adjusted(0, 0, 1, 1)) == {"#ffffff", "#e8ecf0"}
    assert len(colours(typed)) > 2
    assert "#ffffff" in colours(typed) - colours(chosen)


@pytest.mark.parametrize("row", [0, 100, 101])
def test_a_number_that_outgrows_its_column_is_shown_whole_in_view_or_out_of_it(user, row):
    user.paste("legs", 0, 0, "".join(f"P{number}\t180\t\t80\n" for number in range(200)))
    session, legs = user.window.session, user.find("legs", Grid)
    legs.scrollToTop()
    long = "123456789012.345"
    for changes in ({1: "81"}, {1: "82", row: long}):
        project = session.project
        for changed, text in changes.items():
            project = put(project, ("calculations", 0, "legs", changed, "distance", "value"), text)
        session.edit(project)
        user.settle()
    legs.scrollTo(index := legs.model().index(row, 3))
    needed = legs.fontMetrics().horizontalAdvance(index.data())
    user.qtbot.waitUntil(lambda: legs.viewport().repaint() or legs.columnWidth(3) > needed)

"""What a click on a header does, and how long that lasts."""

from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from surveycalc.ui.grid.view import Grid
from tests.ui.driver import LEFT


def sorted_by(user, name, title):
    """The column's texts after a click on its header."""
    column, header = user.headers(name).index(title), user.find(name, Grid).horizontalHeader()
    middle = header.sectionViewportPosition(column) + header.sectionSize(column) // 2
    QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(middle, 5))
    return [row[column] for row in user.rows(name)]


def test_standardized_residuals_sort_by_size_and_the_largest_comes_first(user):
    user.menu("three-day-job")
    user.tab("Residuals")
    title = next(title for title in user.headers() if title in "wτ")
    texts = sorted_by(user, "results", title)
    values = [float(text) for text in texts if text]
    assert min(values) < 0 < max(values)
    assert values == sorted(values, key=abs, reverse=True)
    assert all(texts[: len(values)])
    values = [float(text) for text in sorted_by(user, "results", title) if text]
    assert values == sorted(values, key=abs)


def test_residuals_of_several_units_sort_unit_by_unit(user):
    user.menu("three-day-job")
    user.tab("Residuals")
    found = [text.split() for text in sorted_by(user, "results", "v") if text]
    units = [unit for _value, unit in found]
    assert set(units) == {"mm", "mgon"}
    assert units == sorted(units, key=units.index)
    for wanted in set(units):
        sizes = [abs(float(value)) for value, unit in found if unit == wanted]
        assert sizes == sorted(sizes, reverse=True)


def sort_and_filter_legs(user):
    assert sorted_by(user, "legs", "Distance d [m]")[:2] == ["50.000", "75.000"]
    user.cell("legs", 0, 0)
    user.keys("Ctrl+F")
    user.type("t3\n")
    assert [row[0] for row in user.rows("legs")] == ["T3", ""]


def test_an_input_table_is_whole_and_in_order_in_the_next_calculation_and_the_next_job(user):
    def names():
        return [row[0] for row in user.rows("legs")]

    for leave in (lambda: user.click("duplicate"), lambda: user.window.session.show_calculation.emit(0)):
        sort_and_filter_legs(user)
        leave()
        user.settle()
        assert names() == ["T1", "T2", "T3", ""]
    sort_and_filter_legs(user)
    user.click("delete")
    assert names() == ["T1", "T2", "T3", ""]
    sort_and_filter_legs(user)
    user.window.session.saved = user.window.session.project
    user.menu("new")
    user.menu("open-traverse")
    assert names() == ["T1", "T2", "T3", ""]

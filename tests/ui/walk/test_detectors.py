"""Each kind of fault is planted, and must be noticed."""

import pytest
from PySide6.QtGui import QAction, QStandardItemModel
from PySide6.QtWidgets import QComboBox, QLabel, QMenu, QPushButton, QTableView, QWidget

from surveycalc.ui.base.widgets import column, combo, holder, label
from tests.ui.walk.flaws import flaws, shown

LONG = "A text that is far too long for so little room"


@pytest.fixture(scope="module")
def planted(walk_on_x):
    return walk_on_x("planted")


@pytest.mark.parametrize(
    "fault",
    [
        "Exception: ValueError('in a slot')",
        "Exception: ValueError('in a timer')",
        "Exception: ValueError('in a worker')",
        "Qt warning: QWidget::setMinimumSize",
        "Qt warning: QAction::event: Ambiguous shortcut overload: Ctrl+J",
        "Python warning: planted",
        "Overlap: QWidget “stray” in Menus and menu “&File”",
        "Clipped: QLabel “squeezed”",
        "Shared key: Ctrl+J",
        "Not reached: key Ctrl+J for Help",
    ],
)
def test_the_walk_finds_a_fault_in_a_command_that_it_was_not_told_of(planted, fault):
    summary, printed = planted
    assert any(found.startswith(fault) for found in summary["faults"]), printed


def test_a_fault_is_printed_with_the_seed_and_the_last_steps(planted):
    report = next(part for part in planted[1].split("FAULT") if "in a slot" in part)
    assert "with seed 7" in report
    assert "menu Help > slot" in report.strip().splitlines()[-1]


def found_in(qtbot, window):
    qtbot.addWidget(window)
    window.show()
    return [fault.partition(":")[0] for fault, _details in flaws(shown(window))]


def box_of(box):
    box.addItem(LONG)
    return box


def table():
    view = QTableView()
    view.setModel(model := QStandardItemModel(0, 1, view))
    model.setHorizontalHeaderLabels([LONG])
    view.horizontalHeader().setStretchLastSection(True)
    return view


@pytest.mark.parametrize(
    "make",
    [
        lambda: label(LONG),
        lambda: label(LONG, wrap=True),
        lambda: QPushButton(LONG),
        lambda: box_of(QComboBox()),
        table,
    ],
)
@pytest.mark.parametrize(("width", "expected"), [(600, []), (70, ["Clipped"])])
def test_text_is_clipped_only_where_it_lacks_room(qtbot, make, width, expected):
    widget = make()
    widget.setFixedSize(width, 60 if isinstance(widget, QTableView) else 30)
    assert found_in(qtbot, holder(column(widget))) == expected


def test_a_box_that_elides_is_not_clipped(qtbot):
    box = box_of(combo("", elides=True))
    box.setFixedWidth(90)
    assert found_in(qtbot, holder(column(box))) == []


@pytest.mark.parametrize(("left", "expected"), [(50, []), (40, ["Overlap"]), (170, ["Clipped"])])
def test_neighbours_may_touch_and_must_stay_within_their_parent(qtbot, left, expected):
    window = QWidget()
    window.resize(200, 50)
    QLabel("a", window).setGeometry(0, 0, 50, 30)
    QLabel("b", window).setGeometry(left, 0, 50, 30)
    assert found_in(qtbot, window) == expected


@pytest.mark.parametrize(("second", "expected"), [("S&end", []), ("&send", ["Shared key"])])
def test_two_entries_of_a_menu_may_not_share_a_letter(qtbot, second, expected):
    menu = QMenu()
    menu.addActions([QAction("&Save", menu), QAction(second, menu)])
    assert found_in(qtbot, menu) == expected

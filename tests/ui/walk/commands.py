"""Find what can be done in a window, a dialog or a menu, by looking at it. No command is listed here."""

import re
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from babel.messages.pofile import read_po
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractScrollArea,
    QAbstractSpinBox,
    QApplication,
    QCheckBox,
    QComboBox,
    QDialogButtonBox,
    QHeaderView,
    QLineEdit,
    QListWidget,
    QMenu,
    QMenuBar,
    QMessageBox,
    QPlainTextEdit,
    QRadioButton,
    QScrollArea,
    QSlider,
    QTabBar,
)
from shiboken6 import isValid

from surveycalc.i18n import _
from surveycalc.project.examples.catalogue import examples
from surveycalc.tasks import TABS
from surveycalc.ui.app.finder import Finder
from tests.ui.walk.display import ROOT
from tests.ui.walk.flaws import entries
from tests.ui.walk.hands import RIGHT, can_press

DATA = "…"
"""Stands for any text that is not the program's own, such as the name of a point or a file."""
_EXAMPLES = set(examples())


class Command(NamedTuple):
    name: str
    """The same in either language, and wherever the command shows."""
    do: Callable
    """Takes the hands and a source of chance, and yields while it waits."""
    proof: object = None
    """The signal which says that the command was reached. With none, `do` returns whether it was."""
    is_required: bool = True
    may_close: bool = False
    """Whether it is one of the buttons at the foot of a dialog."""


@cache
def _originals():
    with (ROOT / "resources" / "translations" / "sl.po").open("rb") as file:
        messages = [message for message in read_po(file) if message.id]
    # Messages with one translation share a name, and a tab's title is the one that says most.
    messages.sort(key=lambda message: message.id in TABS)
    slovene = {_bare(message.string): _bare(message.id) for message in messages}
    return slovene | {_bare(message.id): slovene[_bare(message.string)] for message in messages}


def _bare(text):
    """Without its mnemonic, its keys, its count or its second line."""
    return re.sub(r"(?s)&|[\t\n].*| \(\d+\)$", "", text).rstrip(".…")


@cache
def english(*texts):
    """The first of these that is a message of the program."""
    return next(filter(None, (_originals().get(_bare(text)) for text in texts)), DATA)


def reveal(widget, at=None):
    """Scroll to it, and give its place on the screen."""
    at = widget.rect().center() if at is None else at
    parent = widget.parentWidget()
    while parent and not widget.isWindow():
        if isinstance(parent, QScrollArea) and parent.widget() and parent.widget().isAncestorOf(widget):
            parent.ensureVisible(*widget.mapTo(parent.widget(), at).toTuple())
        parent = None if parent.isWindow() else parent.parentWidget()
    return widget.mapToGlobal(at)


def somewhere(widget, chance):
    """A place in what shows of it."""
    widget = widget.viewport() if isinstance(widget, QAbstractScrollArea) else widget
    reveal(widget, QPoint(0, 0))
    seen = widget.visibleRegion().boundingRect()
    inside = QPoint(int(chance.random() * seen.width()), int(chance.random() * seen.height()))
    return widget.mapToGlobal(seen.topLeft() + inside)


def item_place(view, index):
    view.scrollTo(index)
    return reveal(view.viewport(), (view.visualRect(index) & view.viewport().rect()).center())


def _push(button, hands, _chance):
    # These answer on their mark and their text, and not on the room after them.
    at = QPoint(8, button.height() // 2) if isinstance(button, QCheckBox | QRadioButton) else None
    yield from hands.click(reveal(button, at))


def _open_menu(bar, action, hands, chance):
    mnemonic = QKeySequence.mnemonic(action.text())
    if chance.random() < 0.3 and not mnemonic.isEmpty() and can_press(mnemonic):
        yield from hands.press(mnemonic)
    else:
        yield from hands.click(bar.mapToGlobal(bar.actionGeometry(action).center()))
    return QApplication.activePopupWidget() is not None


def _choose_entry(menu, action, hands, _chance):
    yield from hands.click(menu.mapToGlobal(menu.actionGeometry(action).center()))
    return QApplication.activePopupWidget() not in (menu, None)


def _choose_option(box, hands, chance):
    yield from hands.click(reveal(box))
    if isValid(box) and box.view().isVisible():
        index = box.model().index(int(chance.random() * box.count()), 0)
        yield from hands.click(item_place(box.view(), index))


def _turn_to(bar, index, hands, _chance):
    place = reveal(bar, bar.tabRect(index).center())
    if QApplication.widgetAt(place) is bar:
        yield from hands.click(place)
    else:
        # It is scrolled out of the bar.
        bar.setFocus()
        for _step in range(abs(index - bar.currentIndex())):
            yield from hands.press("Right" if index > bar.currentIndex() else "Left")
    return not isValid(bar) or bar.currentIndex() == index


def _click_row(view, row, hands, _chance):
    yield from hands.click(item_place(view, view.model().index(row, 0)))


def _press(widget, keys, hands, _chance):
    if widget:
        widget.setFocus()
    yield from hands.press(keys)


def _right_click(widget, hands, chance):
    yield from hands.click(somewhere(widget, chance), RIGHT)
    return QApplication.activePopupWidget() is not None


def _slide(slider, hands, chance):
    yield from hands.drag(reveal(slider), somewhere(slider, chance))


def _searches(project):
    """For each kind of find, a text that has some."""
    searches = {"command": "ctrl", "add": _("New: {task}").format(task=""), "example": "a", "manual": "a"}
    named = {"point": project.points, "calculation": project.calculations}
    return searches | {kind: things[0].name for kind, things in named.items() if things and things[0].name.strip()}


def _find(finder, kind, text, hands, chance):
    yield from hands.click(reveal(finder))
    yield from hands.type(text)
    while finder.runner.busy:
        yield
    yield from hands.heard()
    rows = [row for row, find in enumerate(finder.finds) if find.picture == kind]
    if not rows:
        yield from hands.press("Esc")
        return False
    for _row in range(chance.choice(rows)):
        yield from hands.press("Down")
    yield from hands.press("Return")
    return True


def _shortcuts(actions, widget):
    for action in actions:
        for keys in filter(can_press, action.shortcuts() if action.isEnabled() else ()):
            name = f"key {keys.toString()} for {english(action.text())}"
            yield Command(name, partial(_press, widget, keys), action.triggered)


def _of_menu(menu):
    title = english(menu.title()) if menu.title() else "context"
    submenus = {each.menuAction() for each in menu.findChildren(QMenu)}
    for action in menu.actions():
        if action.isEnabled() and action.isVisible() and not action.isSeparator():
            name = f"menu {title} > {action.objectName() or english(action.text())}"
            yield Command(name, partial(_choose_entry, menu, action), None if action in submenus else action.triggered)


def _of_widget(widget):
    # A name with a space is a text, which differs between the languages.
    name = "" if re.search("^qt_| ", widget.objectName()) else widget.objectName()
    if isinstance(widget, QMenuBar):
        for action in widget.actions():
            yield Command(f"menu {english(action.text())}", partial(_open_menu, widget, action))
        yield from _shortcuts(entries(widget), None)
        return
    yield from _shortcuts(widget.actions(), None if widget.isWindow() else widget)
    if isinstance(widget, QAbstractButton):
        # Qt's own small buttons, which scroll tabs or clear a field, come and go with the room.
        is_ours = not isinstance(widget.parentWidget(), QTabBar | QLineEdit | QMenuBar | QAbstractItemView)
        name = "an example" if name in _EXAMPLES else name or english(widget.text(), widget.toolTip())
        may_close = isinstance(widget.parentWidget(), QDialogButtonBox)
        yield Command(f"button {name}", partial(_push, widget), widget.pressed, is_ours, may_close)
    elif isinstance(widget, QComboBox) and widget.count():
        name = name or english(widget.accessibleName(), widget.toolTip())
        yield Command(f"box {name}", partial(_choose_option, widget), widget.activated)
    elif isinstance(widget, QSlider):
        yield Command(f"slider {english(widget.toolTip())}", partial(_slide, widget), widget.valueChanged)
    elif isinstance(widget, QTabBar):
        for index in range(widget.count()):
            yield Command(f"tab {english(widget.tabText(index))}", partial(_turn_to, widget, index))
    elif isinstance(widget, QListWidget):
        for row in range(min(widget.count(), 30)):
            if (item := widget.item(row)).flags() & Qt.ItemFlag.ItemIsEnabled and not item.isHidden():
                line = english(item.toolTip(), item.text()) if name and "\n" not in item.text() else DATA
                yield Command(f"list {name} > {line}", partial(_click_row, widget, row), widget.pressed)
    elif isinstance(widget, Finder):
        for kind, text in _searches(widget.window().session.project).items():
            yield Command(f"find {kind}", partial(_find, widget, kind, text))
    policy = widget.contextMenuPolicy()
    if policy in (Qt.ContextMenuPolicy.ActionsContextMenu, Qt.ContextMenuPolicy.CustomContextMenu):
        yield Command(f"right click on {type(widget).__name__}", partial(_right_click, widget))
    elif isinstance(widget, QLineEdit | QPlainTextEdit | QAbstractSpinBox | QHeaderView):
        yield Command("right click on a text", partial(_right_click, widget), is_required=False)


def commands(surface, widgets):
    """`widgets` are those that show on it."""
    if isinstance(surface, QMenu):
        # Qt makes the menu of a text field, and what that offers depends on the clipboard and the selection.
        is_ours = surface.objectName() != "qt_edit_menu"
        return [command._replace(is_required=is_ours) for command in _of_menu(surface)]
    found = [command for widget in widgets if widget.isEnabled() for command in _of_widget(widget)]
    if isinstance(surface, QMessageBox):
        # Which questions are asked depends on the files that earlier steps have left.
        return [command._replace(name=f"message: {command.name}", is_required=False) for command in found]
    if surface.parentWidget():
        title = english(surface.windowTitle())
        title = type(surface).__name__ if title == DATA else title
        return [command._replace(name=f"{title}: {command.name}") for command in found]
    return found

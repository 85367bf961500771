"""What can be seen to be wrong in a window: widgets that overlap, text that is cut off, and keys with two meanings."""

from collections import defaultdict
from itertools import combinations

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractScrollArea,
    QApplication,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
    QMenu,
    QMenuBar,
    QSplitterHandle,
    QStyle,
    QStyleOptionComboBox,
    QTabBar,
    QToolButton,
    QWidget,
)

from surveycalc import i18n
from surveycalc.forms.model.tables import Need
from surveycalc.ui.base.widgets import Readout
from surveycalc.ui.files.import_choices import ColumnPickers
from surveycalc.ui.grid.frozen import FrozenNames
from surveycalc.ui.grid.header import Header

_TABLE_CORNER = "qt_tableview_cornerbutton"
_SHARED_EDGE = 2
"""Pixels. Qt lets a tab bar and its page share their border."""


def shown(window):
    """It, and all that is visible within it."""
    return [window, *(part for part in window.findChildren(QWidget) if part.isVisible() and part.window() is window)]


def _describe(widget):
    owner = widget.parentWidget()
    while owner and not type(owner).__module__.startswith("surveycalc"):
        owner = owner.parentWidget()
    text = widget.text() if isinstance(widget, QLabel | QAbstractButton) else ""
    name = widget.objectName() or text[:40] or widget.accessibleName()[:40]
    return f"{type(widget).__name__} “{name}” in {type(owner).__name__}"


def _is_viewport(widget):
    area = widget.parentWidget()
    return isinstance(area, QAbstractScrollArea) and area.viewport() is widget


def _scrolls(widget):
    """Whether its children slide past its edges. The pickers of an import follow the columns of their table."""
    return _is_viewport(widget) or isinstance(widget, ColumnPickers)


def _places(parent, children):
    """A viewport and a table's corner are grounds to lie on, and frozen names and a divider's grip lie over others."""
    children = [child for child in children if not _is_viewport(child) and not isinstance(child, FrozenNames)]
    children = [child for child in children if child.objectName() != _TABLE_CORNER]
    places = [(child, child.geometry()) for child in children if not isinstance(child, QSplitterHandle)]
    if isinstance(parent, QAbstractScrollArea) and parent.layout():
        # What is laid out over a whole view takes the place of its scroll bars too.
        places = [(child, place) for child, place in places if place != parent.rect()]
    if isinstance(parent, QMenuBar):
        places += [(action.text(), parent.actionGeometry(action)) for action in parent.actions()]
    return places


def overlaps(widgets):
    families = defaultdict(list)
    for widget in widgets[1:]:
        families[widget.parentWidget()].append(widget)
    for parent, children in families.items():
        for (one, here), (other, there) in combinations(_places(parent, children), 2):
            common = here & there
            if min(common.width(), common.height()) > _SHARED_EDGE:
                names = [f"menu “{part}”" if isinstance(part, str) else _describe(part) for part in (one, other)]
                yield "Overlap: {} and {}".format(*names), f"{here} and {there}"


def _own_methods(kind):
    """Those that the program has written, as for a button that wraps its text."""
    return {name for base in kind.__mro__ if base.__module__.startswith("surveycalc") for name in vars(base)}


def _text_room(widget):
    """The width and height that its text needs, and those that it has. None if it has no text."""
    metrics, inside = widget.fontMetrics(), widget.contentsRect()
    if isinstance(widget, QLabel | Readout) and widget.text():
        if widget.hasHeightForWidth():
            return (0, widget.heightForWidth(widget.width())), (widget.width(), widget.height())
        if widget.textFormat() == Qt.TextFormat.PlainText:
            return metrics.size(0, widget.text()).toTuple(), inside.size().toTuple()
        return widget.sizeHint().toTuple(), widget.size().toTuple()
    if isinstance(widget, QAbstractButton) and widget.text():
        has_icon = not widget.icon().isNull()
        if isinstance(widget, QToolButton) and has_icon and widget.toolButtonStyle().name == "ToolButtonIconOnly":
            return None
        if "heightForWidth" in _own_methods(type(widget)):
            return (0, widget.heightForWidth(widget.width())), widget.size().toTuple()
        width, height = metrics.size(Qt.TextFlag.TextShowMnemonic, widget.text()).toTuple()
        return (width + (widget.iconSize().width() if has_icon else 0), height), widget.size().toTuple()
    if isinstance(widget, QComboBox) and not widget.isEditable():
        widget.initStyleOption(option := QStyleOptionComboBox())
        field = widget.style().subControlRect(
            QStyle.ComplexControl.CC_ComboBox, option, QStyle.SubControl.SC_ComboBoxEditField, widget
        )
        return (metrics.boundingRect(option.currentText).width(), metrics.height()), (field.width(), widget.height())
    if isinstance(widget, QLineEdit):
        return (0, metrics.height()), widget.size().toTuple()
    return None


def _cut_headings(header):
    model, metrics = header.model(), header.fontMetrics()
    first = max(header.visualIndexAt(0), 0)
    for section in range(first, header.count()):
        if header.sectionViewportPosition(section) > header.width():
            break
        title = str(model.headerData(section, Qt.Orientation.Horizontal) or "")
        if isinstance(header, Header):
            # It wraps, and an optional column may fold.
            may_fold = model.headings[section].need is not Need.ALWAYS
            title = "" if may_fold else "\n".join(header.lines(section, header.sectionSize(section)))
        if not header.isSectionHidden(section) and metrics.size(0, title).width() > header.sectionSize(section):
            yield f"Clipped: heading “{title}” of {_describe(header.parentWidget())}", f"{header.sectionSize(section)}"


def clippings(widgets):
    """Cells and typed text are left out: they scroll, or end in an ellipsis."""
    window, screen = widgets[0], widgets[0].screen().size()
    least = window.minimumSize()
    if QApplication.platformName() != "offscreen" and least.boundedTo(screen) != least:
        yield f"Clipped: {_describe(window)} cannot fit on the screen", f"{least} on {screen}"
    for widget in widgets:
        if room := _text_room(widget):
            needed, given = room
            if needed[0] > given[0] or needed[1] > given[1]:
                yield f"Clipped: {_describe(widget)}", f"needs {needed}, has {given}"
        if isinstance(widget, QHeaderView) and widget.orientation() == Qt.Orientation.Horizontal:
            yield from _cut_headings(widget)
        parent = widget.parentWidget()
        if not widget.isWindow() and not _scrolls(parent) and not isinstance(widget, QSplitterHandle):
            bounds = parent.rect().adjusted(-_SHARED_EDGE, -_SHARED_EDGE, _SHARED_EDGE, _SHARED_EDGE)
            if not widget.geometry().isEmpty() and not bounds.contains(widget.geometry()):
                yield f"Clipped: {_describe(widget)} sticks out", f"{widget.geometry()} of {parent.rect()}"


def entries(menu):
    """The actions of a menu or a menu bar, and of all menus within it."""
    menus = [menu, *menu.findChildren(QMenu)]
    return [action for each in menus for action in each.actions() if not action.isSeparator()]


def _marked_texts(widget):
    if widget.objectName() == "qt_edit_menu" and i18n.language() == "en":
        # Qt's own English gives S to both Select All and Step up.
        return []
    if isinstance(widget, QMenu | QMenuBar):
        return [action.text() for action in widget.actions() if action.isVisible()]
    if isinstance(widget, QTabBar):
        return [widget.tabText(index) for index in range(widget.count())]
    if isinstance(widget, QAbstractButton) or (isinstance(widget, QLabel) and widget.buddy()):
        return [widget.text()]
    return []


def shared_keys(widgets):
    """Among the widgets of one window or one menu. A key that holds in one widget alone may recur in another."""
    everywhere, within = defaultdict(list), defaultdict(lambda: defaultdict(list))
    actions = {}
    for widget in widgets:
        for text in _marked_texts(widget):
            everywhere[QKeySequence.mnemonic(text).toString()].append(text)
        for action in entries(widget) if isinstance(widget, QMenuBar) else widget.actions():
            actions[action] = widget
    for action, widget in actions.items():
        is_local = action.shortcutContext().name.startswith("Widget")
        for keys in action.shortcuts():
            (within[widget] if is_local else everywhere)[keys.toString()].append(action.text())
    for local in [{}, *within.values()]:
        for keys in local or everywhere:
            if keys and len(meanings := [*everywhere.get(keys, ()), *local.get(keys, ())]) > 1:
                yield f"Shared key: {keys} for {' and '.join(meanings)}", ""


def flaws(widgets):
    """Among all that show in one window. Each is one line, and its details."""
    return [*overlaps(widgets), *clippings(widgets), *shared_keys(widgets)]

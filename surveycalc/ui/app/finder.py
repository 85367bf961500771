"""The box that finds a point, a calculation, a command, an example or a page of the manual."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, QSize, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QApplication, QCompleter, QHeaderView, QLineEdit, QTreeView, QWidget
from shiboken6 import isValid

from surveycalc.i18n import _
from surveycalc.searching import Index, best
from surveycalc.ui.base.icons import icon
from surveycalc.ui.base.jobs import Runner, while_alive

_MOST_OF_EACH, _MOST_SHOWN = 6, 14
_LIST_WIDTH = 38
"""Lines of text."""


class Find(NamedTuple):
    title: str
    where: str
    """What kind of thing it is, or where it stands."""
    picture: str
    go: Callable[[], object]


class Finder(QLineEdit):
    def __init__(
        self, runner: Runner, things: Callable[[], list[Index[Find]]], points: Callable[[], Callable[[], Index[Find]]]
    ) -> None:
        """Both are asked as a search begins. What `points` gives is called off the UI thread, as a job may be large."""
        super().__init__(placeholderText=_("Find a point or a command") + "   Ctrl+K")
        self.setObjectName("finder")
        self.setAccessibleName(_("Find a point or a command"))
        self.setToolTip(_("Find a point, a calculation, a command, an example or a page of the manual (Ctrl+K)"))
        self.addAction(icon("search", "known"), QLineEdit.ActionPosition.LeadingPosition)
        self.runner, self._things, self._points = runner, things, points
        self.finds: list[Find] = []
        self._indexes: list[Index[Find]] = []
        self._before: QWidget | None = None
        """What had the keyboard. A command such as Copy is meant for that."""
        self._completer: QCompleter | None = None
        self.textEdited.connect(self._search)

    def sizeHint(self) -> QSize:
        metrics = self.fontMetrics()
        return QSize(
            metrics.horizontalAdvance(self.placeholderText()) + 3 * metrics.height(), super().sizeHint().height()
        )

    def summon(self) -> None:
        if not self.hasFocus():
            self._before = QApplication.focusWidget()
        self.setFocus(Qt.FocusReason.ShortcutFocusReason)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            self._end()
        super().focusOutEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._leave()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if self._completer and self.finds:
                self._go(self._list.currentIndex())
        else:
            super().keyPressEvent(event)

    def _search(self) -> None:
        if not self._indexes:
            self._indexes = [Index(), *self._things()]
            self.runner.start(self._points(), while_alive(self, partial(self._take_points, self._indexes)))
        self._offer()

    def _take_points(self, indexes: list[Index[Find]], points: Index[Find]) -> None:
        if indexes is self._indexes:
            indexes[0] = points
            self._offer()

    def _offer(self) -> None:
        completer = self._completer or self._make_completer()
        self.finds = best(self.text(), self._indexes, _MOST_OF_EACH)[:_MOST_SHOWN]
        self._model.setRowCount(0)
        for find in self.finds:
            where = QStandardItem(find.where)
            where.setForeground(self.palette().placeholderText())
            self._model.appendRow([QStandardItem(icon(find.picture), find.title), where])
        if not self.text().strip():
            self._list.hide()
            return
        if not self.finds:
            self._model.appendRow(nothing := QStandardItem(_("Nothing is found.")))
            nothing.setEnabled(False)
        place = self.rect()
        place.setWidth(min(_LIST_WIDTH * self.fontMetrics().height(), self.window().width()))
        self._list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self._list.header().resizeSection(1, place.width() // 3)
        completer.complete(place)
        self._list.setCurrentIndex(completer.completionModel().index(0, 0))

    def _make_completer(self) -> QCompleter:
        self._model = QStandardItemModel(0, 2, self)
        self._list = QTreeView(rootIsDecorated=False, headerHidden=True, allColumnsShowFocus=True)
        self._list.setObjectName("finds")
        self._list.header().setStretchLastSection(False)
        completer = self._completer = QCompleter(self._model, self, maxVisibleItems=_MOST_SHOWN)
        completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        completer.setPopup(self._list)
        completer.setWidget(self)
        self._list.clicked.connect(self._go)
        return completer

    def _go(self, index: QModelIndex) -> None:
        if self.finds:
            find = self.finds[max(index.row(), 0)]
            self._leave()
            find.go()

    def _leave(self) -> None:
        before, self._before = self._before, None
        self._end()
        if before and isValid(before) and before.isVisible():
            before.setFocus()
        else:
            self.clearFocus()

    def _end(self) -> None:
        self.finds, self._indexes = [], []
        self.clear()
        if self._completer:
            self._list.hide()

"""Draw any form from its plain description, and keep it in step with the project."""

from collections.abc import Hashable
from functools import partial

from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QComboBox, QLabel, QPushButton, QScrollArea, QTabWidget, QWidget

from surveycalc.forms.model.layout import Choice, Command, Editor, Item, Page
from surveycalc.forms.model.tables import InputTable
from surveycalc.problems import CellPath, Problem
from surveycalc.project.edits import get, with_choice
from surveycalc.ui.base import theme
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.widgets import column, combo, label, on_paper, row
from surveycalc.ui.grid.input_grid import InputGrid
from surveycalc.ui.grid.view import FilterBox
from surveycalc.ui.input.formula_editor import FormulaEditor


class _TableBox(QWidget):
    """A grid under its title. One with set rows is exactly as tall as they are."""

    def __init__(self, session: Session, table: InputTable, *, stretches: bool) -> None:
        super().__init__()
        self.grid, self.stretches = InputGrid(session, table), stretches
        self.filter, self.title = FilterBox(self.grid), label(strong=True)
        self.remark = label(wrap=True)
        self.remark.setObjectName(f"{table.name}-remark")
        self.setLayout(column(row(self.title, None, self.filter), self.grid, self.remark))

    def refresh(self, table: InputTable, problems: dict[CellPath, Problem]) -> None:
        self.title.setText(table.title)
        self.title.setVisible(bool(table.title))
        self.remark.setText(table.remark())
        self.remark.setVisible(bool(self.remark.text()))
        self.grid.show_table(table, problems)
        self.filter.refresh()
        self._fit()

    def _fit(self) -> None:
        grid = self.grid
        if not self.stretches:
            scrolls = grid.natural_width() > self.width()
            grid.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
            grid.setHorizontalScrollBarPolicy(
                Qt.ScrollBarPolicy.ScrollBarAlwaysOn if scrolls else Qt.ScrollBarPolicy.ScrollBarAlwaysOff
            )
            bars = grid.horizontalHeader().sizeHint().height()
            if scrolls:
                bars += grid.horizontalScrollBar().sizeHint().height()
            grid.setFixedHeight(bars + grid.verticalHeader().length() + 2 * grid.frameWidth())

    def natural_height(self, width: int) -> int:
        """With every row in view."""
        head = [part.sizeHint().height() for part in (self.title, self.filter) if not part.isHidden()]
        others = [max(head)] if head else []
        if not self.remark.isHidden():
            others.append(self.remark.heightForWidth(width))
        least = self.grid.minimumSizeHint().height() if self.stretches else 0
        return max(self.grid.natural_height(width), least) + sum(height + theme.GAP for height in others)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._fit()


class _Controls(QWidget):
    def __init__(self, view: "FormView", controls: tuple[Choice | Command, ...]) -> None:
        super().__init__()
        self.session, self.controls = view.session, controls
        self.boxes: dict[int, QComboBox] = {}
        parts: list[QWidget] = []
        for i, control in enumerate(controls):
            if isinstance(control, Choice):
                box = self.boxes[i] = combo(control.label)
                box.setObjectName(str(control.path[-1]))
                box.activated.connect(partial(self._chosen, i))
                parts += [label(control.label), box] if control.label else [box]
            else:
                parts.append(push := QPushButton(control.label))
                push.setObjectName(control.name)
                push.clicked.connect(lambda _checked=False, name=control.name: view.commanded.emit(name))
            parts[-1].setToolTip(control.tip)
        self.setLayout(row(*parts, None))

    def refresh(self, controls: tuple[Choice | Command, ...]) -> None:
        self.controls = controls
        for i, box in self.boxes.items():
            choice = controls[i]
            assert isinstance(choice, Choice)
            if [box.itemText(k) for k in range(box.count())] != list(choice.options.values()):
                box.clear()
                box.addItems(list(choice.options.values()))
            box.setCurrentIndex(list(choice.options).index(get(self.session.project, choice.path)))

    def _chosen(self, i: int, option: int) -> None:
        choice = self.controls[i]
        assert isinstance(choice, Choice)
        self.session.edit(with_choice(self.session.project, choice.path, list(choice.options)[option]))


def _shape(item: Item) -> Hashable:
    """Items of the same shape can be shown by the same widget."""
    if isinstance(item, InputTable):
        return item.name, item.long
    if isinstance(item, Editor):
        return item.path[-1], item.small
    if isinstance(item, str):
        return str
    return tuple(control.path[-1] if isinstance(control, Choice) else control.name for control in item)


def _keys(items: list[Item]) -> list[Hashable]:
    """Each item's shape, and how many of that shape come before it."""
    shapes = [_shape(item) for item in items]
    return [(shape, shapes[:place].count(shape)) for place, shape in enumerate(shapes)]


def _natural_height(part: QWidget, width: int) -> int:
    """A layout cannot say, for it counts a new part only once that has been shown."""
    if isinstance(part, _TableBox):
        return part.natural_height(width)
    return part.heightForWidth(width) if part.hasHeightForWidth() else part.sizeHint().height()


def _stretches(part: QWidget) -> bool:
    return isinstance(part, _TableBox) and part.stretches


class _PageView(QScrollArea):
    def __init__(self, view: "FormView") -> None:
        super().__init__()
        self.view = view
        self.body = column()
        self.body.setContentsMargins(0, theme.TIGHT, 0, 0)
        on_paper(self, self.body)
        self.parts: dict[Hashable, QWidget] = {}

    def refresh(self, items: list[Item], problems: dict[CellPath, Problem]) -> None:
        if list(self.parts) != _keys(items):
            self._rebuild(items)
        for item, part in zip(items, self.parts.values(), strict=True):
            if isinstance(part, _TableBox) and isinstance(item, InputTable):
                part.refresh(item, problems)
            elif isinstance(part, FormulaEditor) and isinstance(item, Editor):
                part.refresh(item, problems.get(item.path))
            elif isinstance(part, QLabel):
                part.setText(str(item))
            elif isinstance(part, _Controls) and not isinstance(item, InputTable | Editor | str):
                part.refresh(item)

    def _rebuild(self, items: list[Item]) -> None:
        old, focused = self.parts, self.focusWidget()
        self.parts = {
            key: old.pop(key) if key in old else self._make(item) for key, item in zip(_keys(items), items, strict=True)
        }
        # Unlike takeAt, removeWidget deletes the layout item. Qt tells a widget's oldest item alone of a new size.
        for part in (*self.parts.values(), *old.values()):
            self.body.removeWidget(part)
        while self.body.count():
            self.body.takeAt(0)
        for part in self.parts.values():
            self.body.addWidget(part, stretch=1 if _stretches(part) else 0)
        if not any(map(_stretches, self.parts.values())):
            self.body.addStretch(1)
        for part in old.values():
            if focused and part.isAncestorOf(focused) and (heir := self.findChildren(QComboBox, focused.objectName())):
                heir[-1].setFocus()
            part.hide()
            part.deleteLater()

    def _make(self, item: Item) -> QWidget:
        if isinstance(item, InputTable):
            box = _TableBox(self.view.session, item, stretches=item.grows or item.long)
            box.grid.cell_chosen.connect(self.view.cell_chosen)
            return box
        if isinstance(item, Editor):
            return FormulaEditor(self.view.session, item)
        return label(wrap=True) if isinstance(item, str) else _Controls(self.view, item)


class FormView(QTabWidget):
    commanded = Signal(str)
    cell_chosen = Signal(object)
    """Carries a SliderTarget, which may or may not be usable."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.setTabBarAutoHide(True)
        self.setDocumentMode(True)
        self.pages: list[Page] = []
        self.views: list[_PageView] = []
        self.problems: dict[CellPath, Problem] = {}
        self.currentChanged.connect(self._refresh_current)

    def refresh(self, pages: list[Page], problems: list[Problem]) -> None:
        self.pages, self.problems = pages, {}
        for problem in reversed(problems):
            if problem.severity != "note" or problem.is_lack:
                self.problems[problem.cell] = problem
        if [self.tabText(i) for i in range(self.count())] != [page.title for page in pages]:
            self.blockSignals(True)
            self.clear()
            for view in self.views:
                view.deleteLater()
            self.views = [_PageView(self) for _page in pages]
            for view, page in zip(self.views, pages, strict=True):
                self.addTab(view, page.title)
            self.blockSignals(False)
        self._refresh_current()

    def _refresh_current(self) -> None:
        if (index := self.currentIndex()) >= 0:
            self.views[index].refresh(self.pages[index].items, self.problems)

    def grids(self) -> list[InputGrid]:
        """Those of the page that shows."""
        return [part.grid for part in self.views[self.currentIndex()].parts.values() if isinstance(part, _TableBox)]

    def natural_size(self) -> QSize:
        """That in which the present page needs no scrolling."""
        if not self.views:
            return QSize(0, 0)
        view = self.views[self.currentIndex()]
        boxes = [part for part in view.parts.values() if isinstance(part, _TableBox)]
        tabs = self.tabBar().sizeHint() if self.count() > 1 else QSize(0, 0)
        scroll_bar = view.verticalScrollBar().sizeHint().width()
        widths = [box.grid.natural_width() + scroll_bar for box in boxes]
        width = max(tabs.width(), *(part.minimumSizeHint().width() for part in view.parts.values()), *widths)
        heights = [_natural_height(part, max(width, self.width())) + theme.GAP for part in view.parts.values()]
        return QSize(width, tabs.height() + sum(heights))

    def start_afresh(self) -> None:
        """Typing in another calculation begins at its first cell, with every row in its own place."""
        for box in self.findChildren(_TableBox):
            box.filter.clear()
            box.grid.unsort()
            box.grid.forget_place()

    def take_focus(self) -> None:
        parts = self.views[self.currentIndex()].parts.values() if self.views else ()
        for part in parts:
            if isinstance(part, _TableBox | FormulaEditor):
                entry = part.grid if isinstance(part, _TableBox) else part.text
                entry.setFocus(Qt.FocusReason.TabFocusReason)
                return

    def reveal(self, problem: Problem) -> bool:
        """Put the cursor on the cell or character that a problem is about, if this form has it."""
        for index, page in enumerate(self.pages):
            for key, item in zip(_keys(page.items), page.items, strict=True):
                found = item.find(problem.cell) if isinstance(item, InputTable) else None
                if found or (isinstance(item, Editor) and item.path == problem.cell):
                    self.setCurrentIndex(index)
                    part = self.views[index].parts[key]
                    if isinstance(part, _TableBox) and found:
                        part.filter.clear()
                        part.grid.go_to(*found)
                    elif isinstance(part, FormulaEditor):
                        part.text.setTextCursor(part.cursor_at(problem))
                        part.text.setFocus()
                    return True
        return False

"""Draw any form from its plain description, and keep it in step with the project."""

from collections.abc import Hashable
from functools import partial
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QComboBox, QLabel, QPushButton, QScrollArea, QTabWidget, QWidget

from surveycalc.forms.model.layout import Choice, Command, Editor, Item, Page
from surveycalc.forms.model.tables import InputTable
from surveycalc.problems import CellPath, Problem
from surveycalc.project.edits import get, with_choice
from surveycalc.ui.base import theme
from surveycalc.ui.base.flow import Flow
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.widgets import column, combo, holder, label, on_paper, row
from surveycalc.ui.grid.input_grid import InputGrid
from surveycalc.ui.input.table_box import TableBox, is_compact

if TYPE_CHECKING:
    from surveycalc.ui.input.formula_editor import FormulaEditor


class _Controls(Flow):
    def __init__(self, view: "FormView", controls: tuple[Choice | Command, ...]) -> None:
        boxes: dict[int, QComboBox] = {}
        parts: list[QWidget] = []
        for i, control in enumerate(controls):
            if isinstance(control, Choice):
                box = boxes[i] = combo(control.tip)
                box.setObjectName(str(control.path[-1]))
                box.setAccessibleName(control.label)
                parts.append(holder(row(label(control.label), box)) if control.label else box)
            else:
                parts.append(push := QPushButton(control.label))
                push.setToolTip(control.tip)
                push.setObjectName(control.name)
                push.clicked.connect(lambda _checked=False, name=control.name: view.commanded.emit(name))
        super().__init__(parts)
        self.session, self.controls, self.boxes = view.session, controls, boxes
        for i, box in boxes.items():
            box.activated.connect(partial(self._chosen, i))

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


def _joined(page: Page) -> Page:
    """Rows of controls that follow each other become one, which wraps where it has to."""
    items: list[Item] = []
    for item in page.items:
        if isinstance(item, tuple) and not isinstance(item, Editor):
            last = items[-1] if items else None
            if isinstance(last, tuple) and not isinstance(last, Editor):
                items[-1] = (*last, *item)
            elif item:
                items.append(item)
        else:
            items.append(item)
    return page._replace(items=items)


def _shape(item: Item) -> Hashable:
    """Items of the same shape can be shown by the same widget."""
    if isinstance(item, InputTable):
        return item.name, item.long, item.grows, is_compact(item)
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
    if isinstance(part, TableBox):
        return part.natural_height(width)
    return part.heightForWidth(width) if part.hasHeightForWidth() else part.sizeHint().height()


def _stretches(part: QWidget) -> bool:
    return isinstance(part, TableBox) and part.stretches


class _PageView(QScrollArea):
    def __init__(self, view: "FormView") -> None:
        super().__init__()
        self.view = view
        self.body = column()
        self.body.setContentsMargins(0, theme.TIGHT, 0, 0)
        on_paper(self, self.body)
        self.parts: dict[Hashable, QWidget] = {}
        self.stacked: list[QWidget] = []
        """The parts that have a height of their own."""

    def refresh(self, items: list[Item], problems: dict[CellPath, Problem]) -> None:
        if list(self.parts) != _keys(items):
            self._rebuild(items)
        for item, part in zip(items, self.parts.values(), strict=True):
            if isinstance(part, TableBox) and isinstance(item, InputTable):
                part.refresh(item, problems)
            elif isinstance(item, Editor):
                cast("FormulaEditor", part).refresh(item, problems.get(item.path))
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
            if isinstance(part, TableBox):
                part.unpair()
        while self.body.count():
            self.body.takeAt(0)
        self._stack(items)
        for part in old.values():
            if focused and focused.hasFocus() and part.isAncestorOf(focused):
                self._pass_focus(focused.objectName())
            part.hide()
            part.deleteLater()

    def _pass_focus(self, name: str) -> None:
        """To the box that replaces the one of this name, or else to a table. Qt would send it out of the form."""
        boxes = [box for part in self.parts.values() for box in part.findChildren(QComboBox, name)]
        grids = [part.grid for part in self.parts.values() if isinstance(part, TableBox)]
        heirs: list[QWidget] = [*boxes, *grids]
        if heirs:
            heirs[0].setFocus()

    def _stack(self, items: list[Item]) -> None:
        self.stacked = []
        parts = list(self.parts.values())
        for item, part, below in zip(items, parts, [*parts[1:], None], strict=False):
            is_small = isinstance(item, InputTable) and is_compact(item)
            if is_small and isinstance(part, TableBox) and isinstance(below, TableBox) and below.stretches:
                below.pair_with(part)
            else:
                self.stacked.append(part)
                self.body.addWidget(part, stretch=1 if _stretches(part) else 0)
        if not any(map(_stretches, parts)):
            self.body.addStretch(1)

    def _make(self, item: Item) -> QWidget:
        if isinstance(item, InputTable):
            box = TableBox(self.view.session, item)
            box.grid.cell_chosen.connect(self.view.cell_chosen)
            return box
        if isinstance(item, Editor):
            from surveycalc.ui.input.formula_editor import FormulaEditor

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
        self.pages, self.problems = list(map(_joined, pages)), {}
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
        return [part.grid for part in self.views[self.currentIndex()].parts.values() if isinstance(part, TableBox)]

    def natural_size(self) -> QSize:
        """That in which the present page needs no scrolling."""
        if not self.views:
            return QSize(0, 0)
        view = self.views[self.currentIndex()]
        boxes = [part for part in view.parts.values() if isinstance(part, TableBox)]
        tabs = self.tabBar().sizeHint() if self.count() > 1 else QSize(0, 0)
        scroll_bar = view.verticalScrollBar().sizeHint().width()
        widths = [box.grid.natural_width() + scroll_bar for box in boxes]
        width = max(tabs.width(), *(part.minimumSizeHint().width() for part in view.parts.values()), *widths)
        heights = [_natural_height(part, max(width, self.width())) for part in view.stacked]
        return QSize(width, tabs.height() + theme.TIGHT + sum(heights) + theme.GAP * (len(heights) - 1))

    def start_afresh(self) -> None:
        """Typing in another calculation begins at its first cell, with every row in its own place."""
        for box in self.findChildren(TableBox):
            box.filter.clear()
            box.grid.unsort()
            box.grid.forget_place()

    def take_focus(self) -> None:
        from surveycalc.ui.input.formula_editor import FormulaEditor

        parts = self.views[self.currentIndex()].parts.values() if self.views else ()
        for part in parts:
            if isinstance(part, TableBox | FormulaEditor):
                entry = part.grid if isinstance(part, TableBox) else part.text
                entry.setFocus(Qt.FocusReason.TabFocusReason)
                return

    def reveal(self, problem: Problem) -> bool:
        """Put the cursor on the cell or character that a problem is about, if this form has it."""
        from surveycalc.ui.input.formula_editor import FormulaEditor

        for index, page in enumerate(self.pages):
            for key, item in zip(_keys(page.items), page.items, strict=True):
                found = item.find(problem.cell) if isinstance(item, InputTable) else None
                if found or (isinstance(item, Editor) and item.path == problem.cell):
                    self.setCurrentIndex(index)
                    part = self.views[index].parts[key]
                    if isinstance(part, TableBox) and found:
                        part.filter.clear()
                        part.grid.go_to(*found)
                    elif isinstance(part, FormulaEditor):
                        part.text.setTextCursor(part.cursor_at(problem))
                        part.text.setFocus()
                    return True
        return False

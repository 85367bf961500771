"""The grid that takes input: typing, pasting, filling down, and adding and removing rows."""

from functools import partial

from PySide6.QtCore import QEvent, QItemSelectionModel, QMimeData, QModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QMouseEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QApplication, QLineEdit, QMenu, QTableView, QWidget

from surveycalc.forms.model.clipboard import from_text, to_text
from surveycalc.forms.model.fields import TEXT
from surveycalc.forms.model.pasted_header import below_header, starts_with_header
from surveycalc.forms.model.tables import Cell, InputTable
from surveycalc.forms.sliders import SliderTarget
from surveycalc.i18n import _
from surveycalc.problems import CellPath, Problem
from surveycalc.ui.base.dialogs import prompt
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.widgets import unmnemonic
from surveycalc.ui.grid.cells import ARROW
from surveycalc.ui.grid.models import Index, InputModel
from surveycalc.ui.grid.view import Grid
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.reading import with_unit

_AS_ENTERED = "application/x-surveycalc-cells"
"""Cells as they were typed, so that a copy within the program loses neither digits nor units."""
_WITH_UNITS = "application/x-surveycalc-cells-with-units"
"""The same with a unit on every length, for when a bare number does not mean metres at both ends."""
_MOST_OFFERED = 40
_Hint = QAbstractItemDelegate.EndEditHint
_Trigger = QTableView.EditTrigger


def _is_length_error(cell: Cell) -> bool:
    """Whether it is the true error of a measured length. That of a coordinate is stored under another name."""
    if not cell.path:
        return False
    return cell.field.kind == "error" and cell.field.dimension == LENGTH and cell.path[-1] == "error"


class InputGrid(Grid):
    cell_chosen = Signal(object)

    def __init__(self, session: Session, table: InputTable) -> None:
        self.cells_model = InputModel(session, session, table)
        super().__init__(session, self.cells_model)
        self.cells_model.setParent(self)
        self.setObjectName(table.name)
        self.setAccessibleName(table.title or table.name)
        self.setEditTriggers(_Trigger.DoubleClicked | _Trigger.EditKeyPressed | _Trigger.AnyKeyPressed)
        self._home: int | None = None
        """The column in which a run of Tab presses began, and to which Enter returns."""
        self.command(_("Cut"), QKeySequence.StandardKey.Cut, self.cut)
        self.command(_("Paste"), QKeySequence.StandardKey.Paste, self.paste)
        # On X11 the standard keys for Delete include Ctrl+D, and Qt ignores a key that two commands have.
        self.command(_("Clear"), "Del", self.clear)
        self.command(_("Fill down"), "Ctrl+D", self.fill_down)
        self.command(_("Choose from a list"), "Alt+Down", self.offer_choices)
        self.command(_("Tape error…"), "Ctrl+T", self.apply_tape)
        if table.grows:
            self.command(_("Insert row"), "Ctrl+I", self.insert_row)
            self.command(_("Delete rows"), "Ctrl+Del", self.delete_rows)
        self.clicked.connect(self._toggle)
        self.pressed.connect(self._leave_home)
        self.selectionModel().currentChanged.connect(self._chosen)

    def sizeHint(self) -> QSize:
        """A page with wrapped parts scrolls as soon as it has less room than they all hint at."""
        return self.minimumSizeHint()

    def _chosen(self, index: QModelIndex) -> None:
        if index.isValid() and self.hasFocus():
            model = self.cells_model
            self.cell_chosen.emit(SliderTarget(model.table, model.source(index.row()), index.column()))

    def show_table(self, table: InputTable, problems: dict[CellPath, Problem]) -> None:
        self.cells_model.show(table, problems)
        self.refresh()

    def go_to(self, row: int, column: int) -> None:
        model = self.cells_model
        shown = model.order.index(row) if row in model.order else len(model.order)
        self.setCurrentIndex(model.index(shown, column))
        self.scrollTo(self.currentIndex())
        self.setFocus()

    def edit(  # type: ignore[override]
        self, index: Index, trigger: QTableView.EditTrigger = _Trigger.AllEditTriggers, event: QEvent | None = None
    ) -> bool:
        cell = self.cells_model.cell_at(index) if index.isValid() else None
        if cell and cell.field.kind == "choice" and trigger in (_Trigger.DoubleClicked, _Trigger.EditKeyPressed):
            self.offer_choices()
            return True
        if cell is None or not cell.path or cell.field.kind == "check":
            return False
        return super().edit(index, trigger, event)  # type: ignore[arg-type]

    def commit(self) -> None:
        if self.state() == QTableView.State.EditingState and (editor := self.indexWidget(self.currentIndex())):
            self.commitData(editor)
            self.closeEditor(editor, _Hint.NoHint)

    def _toggle(self, index: QModelIndex) -> None:
        cell = self.cells_model.cell_at(index)
        if isinstance(cell.stored, bool):
            self.cells_model.write([(index.row(), index.column(), "no" if cell.stored else "yes")])

    def offer_choices(self) -> None:
        """A list of the current cell's choices, or of the project's points."""
        index = self.currentIndex()
        field = self.cells_model.cell_at(index).field if index.isValid() else TEXT
        words = [_(label) for label in field.options.values()]
        if field.kind == "point":
            words += self.session.computation.point_names()[:_MOST_OFFERED]
        if words:
            menu, at = QMenu(self), (index.row(), index.column())
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            for word in words:
                menu.addAction(unmnemonic(word), partial(self.cells_model.write, [(*at, word)]))
            menu.popup(self.viewport().mapToGlobal(self.visualRect(index).bottomLeft()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at = event.position().toPoint()
        on_arrow = (
            self.indexAt(at) == self.currentIndex() and at.x() > self.visualRect(self.currentIndex()).right() - ARROW
        )
        super().mousePressEvent(event)
        if on_arrow and event.button() == Qt.MouseButton.LeftButton:
            self.offer_choices()

    def forget_place(self) -> None:
        self._leave_home()
        self.clearSelection()
        if self.currentIndex().isValid():
            self.selectionModel().setCurrentIndex(
                self.cells_model.index(0, 0), QItemSelectionModel.SelectionFlag.NoUpdate
            )
        self.horizontalScrollBar().setValue(0)
        self.scrollToTop()

    def _leave_home(self) -> None:
        self._home = None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index, key = self.currentIndex(), event.key()
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            # An open editor commits itself, and moves on from closeEditor.
            if self.state() != QTableView.State.EditingState:
                self._move_down()
        elif key == Qt.Key.Key_Space and index.isValid() and self.cells_model.cell_at(index).field.kind == "check":
            self._toggle(index)
        elif key == Qt.Key.Key_Backspace:
            self.clear()
        else:
            if key == Qt.Key.Key_Tab:
                self._note_home()
            elif key in (Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Up, Qt.Key.Key_Down):
                self._home = None
            super().keyPressEvent(event)

    def _note_home(self) -> None:
        if self._home is None:
            self._home = self.currentIndex().column()

    def closeEditor(self, editor: QWidget, hint: _Hint) -> None:
        super().closeEditor(editor, _Hint.NoHint)
        if hint == _Hint.SubmitModelCache:
            self._move_down()
        elif hint in (_Hint.EditNextItem, _Hint.EditPreviousItem):
            self._note_home()
            action = (
                QTableView.CursorAction.MoveNext if hint == _Hint.EditNextItem else QTableView.CursorAction.MovePrevious
            )
            self.setCurrentIndex(self.moveCursor(action, Qt.KeyboardModifier.NoModifier))

    def _move_down(self) -> None:
        index, model = self.currentIndex(), self.cells_model
        column = index.column() if self._home is None else self._home
        self._home = None
        self.setCurrentIndex(model.index(min(index.row() + 1, model.rowCount() - 1), max(column, 0)))

    def _entered(self, row: int, column: int) -> str:
        cell = self.cells_model.cell(self.cells_model.source(row), column)
        return cell.field.editable(cell.field.retyped(cell.stored, self.session.display)) if cell.path else cell.hint

    def _with_unit(self, row: int, column: int) -> str:
        cell = self.cells_model.cell(self.cells_model.source(row), column)
        if isinstance(cell.stored, bool) or cell.field.dimension != LENGTH:
            return self._entered(row, column)
        text = cell.stored if cell.path else str(cell.field.store(cell.hint, self.session.display))
        return cell.field.editable(cell.field.with_stored_unit(text))

    def clipping(self) -> QMimeData:
        data, (rows, columns) = super().clipping(), self.block()
        data.setData(
            _WITH_UNITS, to_text([self._with_unit(row, column) for column in columns] for row in rows).encode()
        )
        if not self.session.display.in_feet:
            data.setData(
                _AS_ENTERED, to_text([self._entered(row, column) for column in columns] for row in rows).encode()
            )
        return data

    def cut(self) -> None:
        self.copy()
        self.clear()

    def clear(self) -> None:
        rows, columns = self.block()
        selected, model = self.selectionModel(), self.cells_model
        whole = selected.selection().count() <= 1
        cells = [(r, c) for r in rows for c in columns if whole or selected.isSelected(model.index(r, c))]

        def cleared(row: int, column: int) -> str:
            is_tick = model.cell(model.source(row), column).field.kind == "check"
            return "yes" if is_tick else ""

        model.write((row, column, cleared(row, column)) for row, column in cells if row < len(model.order))

    def paste(self) -> None:
        data, (rows, columns) = QApplication.clipboard().mimeData(), self.block()
        own = _AS_ENTERED if data.hasFormat(_AS_ENTERED) and not self.session.display.in_feet else _WITH_UNITS
        block = from_text(bytes(data.data(own).data()).decode() if data.hasFormat(own) else data.text())
        rows, columns, model = rows or [0], columns or [0], self.cells_model
        if len(block) == 1 and len(block[0]) == 1:
            model.write((row, column, block[0][0]) for row in rows for column in columns)
            return
        top, left = rows[0], columns[0]
        fields = [model.cell(model.source(top), column).field for column in range(left, len(model.headings))]
        has_header = starts_with_header(block, fields)
        if has_header:
            block = below_header(block, model.table.headings()[left:], self.session.display)
        edits = [(top + i, left + j, text) for i, line in enumerate(block) for j, text in enumerate(line)]

        def is_outside(row: int, column: int) -> bool:
            return not model.has_room_at(column) or (not model.spare and row >= len(model.order))

        lost = [text for row, column, text in edits if text.strip() and is_outside(row, column)]
        model.write(edits)
        if lost:
            self.session.said.emit(_("Pasted cells that fell outside the table: {count}.").format(count=len(lost)))
        elif has_header:
            self.session.said.emit(_("The pasted header was passed over. Check the order of the columns."))

    def fill_down(self) -> None:
        """Copy the top row of the selection into the rest, or into a single row the one above it."""
        rows, columns = self.block()
        if len(rows) == 1 and rows[0]:
            rows.insert(0, rows[0] - 1)
        elif rows and rows[-1] == len(self.cells_model.order):
            rows.pop()
        self.cells_model.write((row, column, self._entered(rows[0], column)) for row in rows[1:] for column in columns)

    def insert_row(self) -> None:
        model = self.cells_model
        at = model.source(max(self.currentIndex().row(), 0))
        if model.table.grows:
            model.sorting = None
            self.session.edit(model.table.with_rows([*range(at), None, *range(at, model.size)]))

    def delete_rows(self) -> None:
        model = self.cells_model
        doomed = set(map(model.source, self.block()[0]))
        if model.table.grows:
            self.session.edit(model.table.with_rows([row for row in range(model.size) if row not in doomed]))

    def apply_tape(self) -> None:
        """Ask for a tape's two lengths, and make that the true error of each selected length."""
        model = self.cells_model
        taped = [
            (row, column)
            for row in self.block()[0]
            for column in range(len(model.headings))
            if row < len(model.order) and _is_length_error(model.cell(model.source(row), column))
        ]
        if not taped:
            self.session.said.emit(_("First select the rows of the lengths that were taped."))
            return
        length = self.session.display.value(LENGTH)
        usual = "100" if self.session.display.in_feet else "30"
        nominal, actual = QLineEdit(usual), QLineEdit(usual)

        def accept() -> None:
            lengths = (with_unit(field.text(), length.unit) for field in (nominal, actual))
            text = " → ".join(lengths)
            model.write((row, column, text) for row, column in taped)

        prompt(
            self,
            _("Tape error"),
            {length.titled(_("Nominal length")): nominal, length.titled(_("Actual length")): actual},
            accept,
        )

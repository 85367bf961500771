"""Qt models that only adapt tables. Sorting and filtering change the view, never the project."""

import html
import re
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt

from surveycalc.forms.model.fields import Field
from surveycalc.forms.model.tables import Cell, Heading, InputTable, Need
from surveycalc.i18n import _
from surveycalc.problems import CellPath, InputError, Problem
from surveycalc.report.model.tables import Key, Table
from surveycalc.ui.base.session import Session
from surveycalc.units.dimensions import NUMBER
from surveycalc.units.reading import read_value

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_Role = Qt.ItemDataRole
_MOST_KEPT = 4000
"""Texts of input cells: those of a few screens."""


class Face(NamedTuple):
    """How a cell looks. `tone` is "", "hint", "muted", "flagged", "bad" or "idle"."""

    text: str
    numeric: bool = False
    tone: str = ""
    tip: str = ""
    shade: float = 0.0
    ticked: bool | None = None
    """For a check box. Its text is what is copied and read aloud."""


class Sorting(NamedTuple):
    column: int
    descending: bool


class GridModel(QAbstractTableModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.headings: list[Heading] = []
        self.size, self.spare = 0, 0
        self.order: Sequence[int] = range(0)
        """The rows that show, in the order in which they do."""
        self.sorting: Sorting | None = None
        self.needle = ""
        self.is_reshaping = False
        """Whether rows or columns are coming or going. Qt then moves the selection by itself."""
        self._shape = 0, 0
        self._faces: dict[tuple[int, int], Face] = {}

    def face(self, row: int, column: int) -> Face:
        raise NotImplementedError

    def rank(self, row: int, column: int) -> float | str:
        raise NotImplementedError

    def unit(self, row: int, column: int) -> Hashable:
        """Only numbers of one unit can be compared."""
        raise NotImplementedError

    def is_numeric(self, column: int) -> bool:
        raise NotImplementedError

    def name_count(self) -> int:
        """How many of the first columns say what a row is about."""
        raise NotImplementedError

    def sorts_by_size(self, column: int) -> bool:
        return False

    def key(self, row: int) -> Key:
        raise NotImplementedError

    def words(self, row: int) -> str:
        """What the filter searches."""
        raise NotImplementedError

    def leads(self) -> Sequence[str]:
        raise NotImplementedError

    def label(self, row: int) -> str:
        return ""

    def source(self, shown: int) -> int:
        """The row behind a shown one. Rows past the end go on from the last of the data."""
        return self.order[shown] if shown < len(self.order) else self.size + shown - len(self.order)

    def shown_rows_about(self, keys: Sequence[Key]) -> list[int]:
        """The order of the points within a key does not matter."""
        if not keys:
            return []
        wanted = {frozenset(key) for key in keys}
        names, leads = {name for key in keys for name in key}, self.leads()
        return [
            shown
            for shown, row in enumerate(self.order)
            if (not leads or leads[row] in names) and frozenset(self.key(row)) in wanted
        ]

    def keys_naming(self, name: str) -> list[Key]:
        """Those of the rows in which this point takes part."""
        return [key for key in map(self.key, self.order) if name in key]

    def face_at(self, index: Index) -> Face:
        return self.seen(self.source(index.row()), index.column())

    def seen(self, row: int, column: int) -> Face:
        """`face`, remembered until the data changes."""
        if (row, column) not in self._faces:
            self._faces[row, column] = self.face(row, column)
        return self._faces[row, column]

    def arrange(self, *, keep_order: bool = False) -> None:
        """Show the present data. The view keeps its cursor, its selection and any open editor."""
        self._faces = {}
        if not keep_order:
            self.order = self._arranged()
        self.is_reshaping = True
        self._reshape(len(self.order) + self.spare, len(self.headings))
        self.is_reshaping = False

    def _reshape(self, rows: int, columns: int) -> None:
        if columns != self._shape[1]:
            self._change_columns(rows, columns)
        old_rows = self._shape[0]
        if rows > old_rows:
            self.beginInsertRows(_ROOT, old_rows, rows - 1)
            self._shape = rows, columns
            self.endInsertRows()
        elif rows < old_rows:
            self.beginRemoveRows(_ROOT, rows, old_rows - 1)
            self._shape = rows, columns
            self.endRemoveRows()

    def _change_columns(self, rows: int, columns: int) -> None:
        self.beginResetModel()
        self._shape = rows, columns
        self.endResetModel()

    def _arranged(self) -> Sequence[int]:
        order: Sequence[int] = range(self.size)
        if wanted := self.needle.casefold().split():
            texts = {row: self.words(row).casefold() for row in order}
            order = [row for row, text in texts.items() if all(word in text for word in wanted)]
        if self.sorting and self.sorting.column < len(self.headings):
            order = self._sorted(order, *self.sorting)
        return order

    def _sorted(self, order: Sequence[int], column: int, descending: bool) -> Sequence[int]:
        """Numbers, unit by unit, then texts, and empty cells last in either direction."""
        ranks = {row: self.rank(row, column) for row in order}
        numbers = [row for row, rank in ranks.items() if isinstance(rank, float)]
        texts = [row for row, rank in ranks.items() if isinstance(rank, str) and rank]
        numbers.sort(key=ranks.__getitem__, reverse=descending)
        texts.sort(key=lambda row: natural(str(ranks[row])), reverse=descending)
        return self._by_unit(numbers, column) + texts + [row for row, rank in ranks.items() if rank == ""]

    def _by_unit(self, rows: list[int], column: int) -> list[int]:
        """The units come in the order in which the table first has them, and within each the rows keep theirs."""
        groups: dict[Hashable, list[int]] = {}
        for row in rows:
            groups.setdefault(self.unit(row, column), []).append(row)
        return [row for group in sorted(groups.values(), key=min) for row in group]

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._shape[0]

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._shape[1]

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if role in (_Role.DisplayRole, _Role.AccessibleTextRole):
            return self.face_at(index).text
        return plain_tip(self.face_at(index).tip) if role == _Role.ToolTipRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return self.label(self.source(section)) if role == _Role.DisplayRole else None
        if section >= len(self.headings):
            return None
        heading = self.headings[section]
        if role == _Role.DisplayRole:
            return heading.text
        return plain_tip(heading.tip or heading.text) if role == _Role.ToolTipRole else None


def plain_tip(text: str) -> str | None:
    """A tooltip that wraps, and in which a user's text is never taken for markup."""
    return f"<p>{html.escape(text)}</p>" if text else None


@lru_cache(maxsize=1 << 17)
def natural(text: str) -> str:
    """A key that puts P2 before P10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), text.casefold())


class TableModel(GridModel):
    """A table of results."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.table = Table("", [])

    def show(self, table: Table) -> None:
        if table.title != self.table.title:
            self.sorting = None
        self.table, self.size = table, len(table)
        self.headings = [
            Heading(column.header, column.explanation, Need.NEVER if column.is_secondary else Need.ALWAYS)
            for column in table.columns
        ]
        self.arrange()

    def face(self, row: int, column: int) -> Face:
        if row >= self.size or column >= len(self.headings):
            return Face("")
        source = self.table.columns[column]
        shade = float(source.values[row]) if self.table.shaded and source.format else 0.0
        return Face(source.text(row), source.format is not None, self.table.tone(row), shade=shade)

    def rank(self, row: int, column: int) -> float | str:
        return self.table.columns[column].text(row)

    def unit(self, row: int, column: int) -> Hashable:
        format = self.table.columns[column].format_at(row)
        return format.unit if format else ""

    def is_numeric(self, column: int) -> bool:
        return self.table.columns[column].format is not None

    def name_count(self) -> int:
        return len(self.table.name_columns)

    def sorts_by_size(self, column: int) -> bool:
        return self.table.columns[column].is_misfit

    def key(self, row: int) -> Key:
        return self.table.key(row)

    def leads(self) -> Sequence[str]:
        return self.table.leads

    def _sorted(self, order: Sequence[int], column: int, descending: bool) -> Sequence[int]:
        source = self.table.columns[column]
        if source.format is None:
            return super()._sorted(order, column, descending)
        rows = np.array(order, int)
        values = np.asarray(source.values, float)[rows]
        ranks = (abs(values) if source.is_misfit else values) * (-1 if descending else 1)
        is_empty = ~np.isfinite(ranks)
        numbers = rows[~is_empty][np.argsort(ranks[~is_empty], kind="stable")].tolist()
        return [*self._by_unit(numbers, column), *rows[is_empty].tolist()]

    def words(self, row: int) -> str:
        return " ".join(column.text(row) for column in self.table.columns if column.format is None)


class InputModel(GridModel):
    """A table of input."""

    def __init__(self, parent: QObject, session: Session, table: InputTable) -> None:
        super().__init__(parent)
        self.session, self.table = session, table
        self.problems: dict[CellPath, Problem] = {}
        self._texts: dict[tuple[int, str | bool], tuple[Field, str]] = {}
        """By column and stored text. An edit leaves nearly all of them as they were."""
        self._display = table.scope.display
        self.show(table, {})

    def show(self, table: InputTable, problems: dict[CellPath, Problem]) -> None:
        # A row that is being edited must not jump away, so a sorted view is only redone when rows go.
        keep_order = bool(self.sorting or self.needle) and len(table) >= self.size
        if keep_order and len(table) > self.size:
            self.order = [*self.order, *range(self.size, len(table))]
        if table.scope.display != self._display or len(self._texts) > _MOST_KEPT:
            self._texts, self._display = {}, table.scope.display
        self.table, self.problems = table, problems
        self.size, self.headings = len(table), table.headings()
        self.spare = 1 if table.grows else 0
        self.arrange(keep_order=keep_order)

    def cell(self, row: int, column: int) -> Cell:
        return self.table.cell(row, column) if row < self.size + self.spare and column < len(self.headings) else Cell()

    def cell_at(self, index: Index) -> Cell:
        return self.cell(self.source(index.row()), index.column())

    def face(self, row: int, column: int) -> Face:
        cell = self.cell(row, column)
        problem = self.problems.get(cell.path) if cell.path else None
        if problem and problem.severity == "note" and not cell.stored:
            # A number in grey would pass for a default, so the hint is a word.
            return Face(_("value") if cell.field.numeric else _("name"), cell.field.numeric, "hint", problem.message)
        if row >= self.size:
            return Face("")
        try:
            text = self._text(cell, column)
        except InputError as error:
            return Face(str(cell.stored), False, "bad", str(error))
        ticked = cell.stored if isinstance(cell.stored, bool) else None
        if problem and problem.severity != "note":
            tone = "bad" if problem.severity == "error" else "flagged"
            return Face(text or cell.hint, cell.field.numeric, tone, problem.message, ticked=ticked)
        if not text:
            return Face(cell.hint, cell.field.numeric, "hint" if cell.path else "idle")
        return Face(text, cell.field.numeric, "muted" if self.table.muted(row) else "", ticked=ticked)

    def _text(self, cell: Cell, column: int) -> str:
        field, text = self._texts.get((column, cell.stored), (None, ""))
        if field is not cell.field and field != cell.field:
            text = cell.field.show(cell.stored, self._display)
            self._texts[column, cell.stored] = cell.field, text
        return text

    def rank(self, row: int, column: int) -> float | str:
        cell = self.cell(row, column)
        if cell.field.numeric and cell.stored:
            with suppress(InputError):
                return read_value(str(cell.stored), cell.field.dimension or NUMBER)
        return cell.field.editable(cell.stored)

    def unit(self, row: int, column: int) -> Hashable:
        return self.cell(row, column).field.dimension

    def is_numeric(self, column: int) -> bool:
        """A row may not use the column, so the last one is asked too. A spare row has the column's own field."""
        return any(self.cell(row, column).field.numeric for row in (0, max(0, self.size + self.spare - 1)))

    def name_count(self) -> int:
        fields = (self.cell(0, column).field for column in range(len(self.headings)))
        return next((column for column, field in enumerate(fields) if field.numeric or field.kind == "check"), 0)

    def key(self, row: int) -> Key:
        return self.table.key(row) if row < self.size else ()

    def leads(self) -> Sequence[str]:
        return self.table.leads()

    def words(self, row: int) -> str:
        first = self.cell(row, 0)
        return " ".join([*self.key(row), first.field.editable(first.stored) or first.hint])

    def label(self, row: int) -> str:
        return self.table.label(row) if row < self.size else "+"

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if role == _Role.EditRole:
            cell = self.cell_at(index)
            return cell.field.editable(cell.field.retyped(cell.stored, self.table.scope.display))
        return super().data(index, role)

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        if value != self.data(index, _Role.EditRole):
            self.write([(index.row(), index.column(), str(value))])
        return True

    def write(self, edits: Iterable[tuple[int, int, str]]) -> None:
        """Edits by shown row, as one undo step."""
        kept = [(self.source(row), column, text) for row, column, text in edits if self.has_room_at(column)]
        self.session.edit(self.table.write(kept))

    def has_room_at(self, column: int) -> bool:
        return self.table.widens or column < len(self.headings)

    def _change_columns(self, rows: int, columns: int) -> None:
        """A column may come or go as the user types, and that must not cost the cursor."""
        old_rows, old_columns = self._shape
        if columns > old_columns:
            self.beginInsertColumns(_ROOT, old_columns, columns - 1)
            self._shape = old_rows, columns
            self.endInsertColumns()
        else:
            self.beginRemoveColumns(_ROOT, columns, old_columns - 1)
            self._shape = old_rows, columns
            self.endRemoveColumns()


_EDITABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable

"""A table view that behaves like a spreadsheet: copy, sort, filter, and a selection shared with the plot."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QMimeData, QSize, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence, QPalette, QResizeEvent
from PySide6.QtWidgets import QApplication, QHeaderView, QLineEdit, QTableView, QWidget

from surveycalc.forms.model.clipboard import to_text, without_grouping
from surveycalc.i18n import _
from surveycalc.ui.base.session import Session
from surveycalc.ui.grid.cells import PADDING, CellDelegate, split_number
from surveycalc.ui.grid.models import Face, GridModel, TableModel

_SAMPLE = 40
_MOST_SELECTED = 500


class Grid(QTableView):
    filter_wanted = Signal()

    def __init__(self, session: Session, model: GridModel, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.session, self.rows = session, model
        self.setModel(model)
        self.cells = CellDelegate(self, model)
        self.setItemDelegate(self.cells)
        # The delegate tints selected cells itself, so that their marks and colours still show.
        palette = QPalette()
        palette.setColor(QPalette.ColorRole.Highlight, Qt.GlobalColor.transparent)
        self.setPalette(palette)
        self.setWordWrap(False)
        self.setCornerButtonEnabled(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        header = self.horizontalHeader()
        # With highlighting, Qt asks about every row of a selected column before it paints the header.
        header.setHighlightSections(False)
        header.setSectionsClickable(True)
        header.sectionPressed.disconnect()
        header.sectionEntered.disconnect()
        header.sectionClicked.connect(self.sort_by)
        self.verticalHeader().setHighlightSections(False)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setMinimumSectionSize(8)
        self.verticalHeader().setVisible(not isinstance(model, TableModel))
        self._widths: list[int] = []
        self._frame: object = None
        self._faces: list[list[Face]] = []
        self._following = False
        self.command(_("Copy"), QKeySequence.StandardKey.Copy, self.copy)
        self.command(_("Sort by this column"), "Ctrl+R", lambda: self.sort_by(max(0, self.currentIndex().column())))
        self.command(_("Filter rows"), QKeySequence.StandardKey.Find, self.filter_wanted.emit)
        self.selectionModel().selectionChanged.connect(self._announce)
        session.selection_changed.connect(self._follow)

    def command(self, text: str, keys: str | QKeySequence.StandardKey, slot: Callable[[], object]) -> QAction:
        action = QAction(text, self)
        action.setShortcuts(keys if isinstance(keys, QKeySequence.StandardKey) else [QKeySequence(keys)])
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(lambda: slot())
        self.addAction(action)
        return action

    def refresh(self) -> None:
        """Fit the columns to the headers and to a sample of the rows, and repaint."""
        model, metrics = self.rows, self.fontMetrics()
        if self.verticalHeader().defaultSectionSize() != metrics.height() + 7:
            self.verticalHeader().setDefaultSectionSize(metrics.height() + 7)
        count, columns = len(model.order), len(model.headings)
        sample = _SAMPLE if columns < 20 else 3
        rows = [
            model.order[i] for i in sorted({*range(min(count, sample // 2)), *range(0, count, count // sample + 1)})
        ]
        sampled = [[model.seen(row, column) for row in rows] for column in range(min(columns, 40))]
        labels = [model.label(row) for row in range(min(model.size, _SAMPLE) + model.spare)]
        frame = model.headings, labels, rows, model.sorting, self.font(), model.size
        # While a slider moves, most tables stay as they are, and the others change in a few cells.
        steady = len(rows) == count and columns <= 40 and frame == self._frame
        before, sizes = self._faces, (self._widths, dict(self.cells.tails))
        self._frame, self._faces = frame, sampled
        if steady and sampled == before:
            return
        self._widths = []
        for column, (heading, faces) in enumerate(zip(model.headings, sampled, strict=False)):
            parts = [split_number(face.text) for face in faces if face.numeric]
            head, tail = (max((metrics.horizontalAdvance(part[i]) for part in parts), default=0) for i in (0, 1))
            texts = [
                metrics.horizontalAdvance(text[:40])
                for text in (heading.text, *(f.text for f in faces if not f.numeric))
            ]
            # Columns that only grow hold still under a slider.
            self.cells.tails[column] = tail = max(tail, sizes[1][column]) if steady else tail
            self._widths.append(
                max(head + tail + (metrics.height() if count > sample else 0), *texts) + 2 * PADDING + 3
            )
        if steady:
            self._widths = list(map(max, self._widths, sizes[0]))
        if columns > 40:
            widest = max(max(self._widths[1:]), metrics.horizontalAdvance("-0.00000e-00") + 2 * PADDING)
            self._widths[1:] = [widest] * (columns - 1)
        if steady and sizes == (self._widths, self.cells.tails):
            for column, (now, then) in enumerate(zip(sampled, before, strict=True)):
                for row in (row for row in range(count) if now[row] != then[row]):
                    self.viewport().update(self.visualRect(model.index(row, column)))
            return
        self._spread()
        header = self.horizontalHeader()
        header.setSortIndicatorShown(model.sorting is not None)
        if model.sorting:
            header.setSortIndicator(model.sorting[0], Qt.SortOrder(model.sorting[1]))
        if columns:
            model.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, columns - 1)
        if count and not model.spare:
            model.headerDataChanged.emit(Qt.Orientation.Vertical, 0, min(count, _SAMPLE) - 1)
        self.verticalHeader().viewport().update()
        self.viewport().update()

    def _spread(self) -> None:
        spare = max(0, self.viewport().width() - sum(self._widths))
        extra = min(spare // max(len(self._widths), 1), 4 * self.fontMetrics().height())
        for column, width in enumerate(self._widths):
            self.setColumnWidth(column, width + extra)

    def natural_width(self) -> int:
        return sum(self._widths) + self.verticalHeader().sizeHint().width() + 2 * self.frameWidth()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._spread()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            self.refresh()

    def minimumSizeHint(self) -> QSize:
        return QSize(120, 3 * self.verticalHeader().defaultSectionSize())

    def sort_by(self, column: int) -> None:
        """Ascending, then descending, then in the order of entry again."""
        cycle = {(column, False): (column, True), (column, True): None}
        self.rows.sorting = cycle.get(self.rows.sorting or (-1, False), (column, False))
        self._rearrange()

    def filter_by(self, text: str) -> None:
        self.rows.needle = text
        self._rearrange()

    def _rearrange(self) -> None:
        self._following = True
        self.clearSelection()
        self._following = False
        self.rows.arrange()
        self.refresh()

    def block(self) -> tuple[list[int], list[int]]:
        """The shown rows and the columns that the selection spans."""
        selection = self.selectionModel().selection()
        ranges = [selection.at(i) for i in range(selection.count())]
        if not ranges and self.currentIndex().isValid():
            return [self.currentIndex().row()], [self.currentIndex().column()]
        rows = {row for part in ranges for row in range(part.top(), part.bottom() + 1)}
        return sorted(rows), sorted({column for part in ranges for column in range(part.left(), part.right() + 1)})

    def as_text(self, rows: list[int], columns: list[int], *, headings: bool = False) -> str:
        model = self.rows
        faces = (
            [model.face(model.source(row), column) for column in columns] for row in rows if row < len(model.order)
        )
        lines = [[without_grouping(face.text) if face.numeric else face.text for face in line] for line in faces]
        return to_text([[model.headings[column].text for column in columns]] * headings + lines)

    def clipping(self) -> QMimeData:
        data = QMimeData()
        data.setText(self.as_text(*self.block()))
        return data

    def copy(self) -> None:
        QApplication.clipboard().setMimeData(self.clipping())

    def copy_all(self) -> None:
        everything = list(range(len(self.rows.order))), list(range(len(self.rows.headings)))
        QApplication.clipboard().setText(self.as_text(*everything, headings=True))

    def _announce(self) -> None:
        if not self._following:
            rows = [row for row in self.block()[0][:_MOST_SELECTED] if row < len(self.rows.order)]
            self.session.select([self.rows.key(self.rows.source(row)) for row in rows], self)

    def _follow(self, source: object) -> None:
        """Select the rows that are about what was selected elsewhere."""
        if source is self or not self.isVisible():
            return
        wanted = {frozenset(key) for key in self.session.selection}
        names = {name for key in wanted for name in key}
        model, selection = self.rows, QItemSelection()
        leads = model.leads() if wanted else ()
        near = (shown for shown, row in enumerate(model.order) if wanted and (not leads or leads[row] in names))
        found = [shown for shown in near if frozenset(model.key(model.order[shown])) in wanted][:_MOST_SELECTED]
        for shown in found:
            selection.select(model.index(shown, 0), model.index(shown, len(model.headings) - 1))
        self._following = True
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        if found:
            first = model.index(found[0], max(0, self.columnAt(0)))
            self.selectionModel().setCurrentIndex(first, QItemSelectionModel.SelectionFlag.NoUpdate)
            self.scrollTo(first)
        self._following = False


class FilterBox(QLineEdit):
    """Shows by itself beside a long table, and otherwise on Ctrl+F."""

    def __init__(self, grid: Grid) -> None:
        super().__init__(placeholderText=_("Filter"), clearButtonEnabled=True)
        self.grid = grid
        self.setToolTip(_("Show only the rows that hold these names or words"))
        self.setMaximumWidth(10 * self.fontMetrics().height())
        self.textChanged.connect(grid.filter_by)
        self.returnPressed.connect(grid.setFocus)
        grid.filter_wanted.connect(self._summon)
        self.hide()

    def _summon(self) -> None:
        self.show()
        self.setFocus()

    def refresh(self) -> None:
        self.setVisible(self.grid.rows.size > 15 or bool(self.text()) or self.hasFocus())

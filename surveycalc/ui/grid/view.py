"""A table view that behaves like a spreadsheet: copy, sort, filter, and a selection shared with the plot."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QMimeData, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QColor, QKeySequence, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QHeaderView, QStyle, QStyleOptionViewItem, QTableView, QWidget

from surveycalc.forms.model.clipboard import to_text, without_grouping
from surveycalc.forms.model.tables import Need
from surveycalc.i18n import _
from surveycalc.ui.base.session import Session
from surveycalc.ui.grid.cells import FRAME, CellDelegate
from surveycalc.ui.grid.frozen import FrozenNames
from surveycalc.ui.grid.header import Header, bands
from surveycalc.ui.grid.models import Face, GridModel, Index, Sorting, TableModel
from surveycalc.ui.grid.widths import Extent, fitted, folded, least_width, narrowest

_Place = tuple[int, int]
"""A shown row and a column."""
ROW_PADDING = 7
_SAMPLE = 40
_MOST_MEASURED = 40
"""A table with more columns is a matrix, and all but its first get one width."""
_MOST_CHARACTERS = 40
"""A longer text is cut short, unless there is room to spare."""
_SHORT_NUMBER = "0.000"
"""An empty column has room to type this."""
_MOST_SELECTED = 500
_SPARE_DIGITS = 2
"""Room for the sign and the digit that come and go as a value moves."""
_RGB = 0xFFFFFF
_RESTYLING = (
    QEvent.Type.FontChange,
    QEvent.Type.PaletteChange,
    QEvent.Type.StyleChange,
    QEvent.Type.EnabledChange,
    QEvent.Type.ActivationChange,
)


class Grid(QTableView):
    filter_wanted = Signal()

    def __init__(self, session: Session, model: GridModel, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.session, self.rows = session, model
        self._corner: QWidget | None = None
        self.setModel(model)
        self.cells = CellDelegate(self, model)
        self.setItemDelegate(self.cells)
        self.setWordWrap(False)
        self.setCornerButtonEnabled(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        header = self.header = Header(self.cells)
        self.setHorizontalHeader(header)
        header.sectionPressed.disconnect()
        header.sectionEntered.disconnect()
        header.sectionClicked.connect(self.sort_by)
        self.verticalHeader().setHighlightSections(False)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setMinimumSectionSize(8)
        self.verticalHeader().setVisible(not isinstance(model, TableModel))
        self.frozen = FrozenNames(header)
        self._widths: list[int] = []
        """Those that the cells need."""
        self._extents: list[Extent] = []
        self._fitted: list[int] = []
        self._sampled_rows: set[int] = set()
        self._long_rows: dict[int, int] = {}
        """By column, a row that has to be sampled too."""
        self._remeasure = QTimer(self, singleShot=True, interval=0)
        self._remeasure.timeout.connect(self.refresh)
        self.cells.cut_short.connect(self._note_long_cell)
        self.least_widths: list[int] = []
        """For the first columns, where something that stands above them needs the room."""
        self._frame: object = None
        self._faces: list[list[Face]] = []
        self._shown: dict[_Place, Face] = {}
        """The cells that were in view at the last refresh."""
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
        if self.verticalHeader().defaultSectionSize() != metrics.height() + ROW_PADDING:
            self.verticalHeader().setDefaultSectionSize(metrics.height() + ROW_PADDING)
        columns, rows = len(model.headings), self._sample()
        in_view = {shown: model.source(shown) for shown in self._rows_in_view()}
        labels = [model.label(row) for row in (*range(min(model.size, _SAMPLE) + model.spare), *in_view.values())]
        frame = model.headings, labels, rows, in_view, model.sorting, self.font(), model.size, self.least_widths
        # After an edit, or while a slider moves, most tables stay as they are, and the others change in a few cells.
        steady = columns <= _MOST_MEASURED and frame == self._frame
        old_shown, old_extents, old_tails = self._shown, self._extents, dict(self.cells.tails)
        self._frame = frame
        watched = in_view if columns <= _MOST_MEASURED else {}
        self._shown = {
            (shown, column): model.seen(row, column) for shown, row in watched.items() for column in range(columns)
        }
        changed = [place for place, face in self._shown.items() if face != old_shown[place]] if steady else []
        # In a long table, a cell out of view that has grown is measured when it comes to be painted.
        if steady and model.size > _SAMPLE and self._keep_widths(changed, old_shown):
            self._sampled_rows = set()
        else:
            self._measure(rows, holds_still=steady)
        if steady and self._extents == old_extents and self.cells.tails == old_tails:
            self._repaint_cells(changed)
        else:
            self._fitted = []
            self._spread()
            self._repaint_all()

    def _sample(self) -> list[int]:
        model, count = self.rows, len(self.rows.order)
        most = _SAMPLE if len(model.headings) < 20 else 3
        top_rows, spread_rows = range(min(count, most // 2)), range(0, count, count // most + 1)
        rows = [model.order[i] for i in sorted({*top_rows, *spread_rows})]
        rows += [row for row in self._long_rows.values() if row < model.size]
        # The spare row may ask for what is missing.
        return [*rows, *range(model.size, model.size + model.spare)]

    def _keep_widths(self, changed: list[_Place], old_shown: dict[_Place, Face]) -> bool:
        """Whether these cells hold numbers that fit their columns as the old ones did."""
        for place in changed:
            face, column = self._shown[place], place[1]
            if not (face.numeric and face.text and old_shown[place].text):
                return False
            number, tail = self.cells.number_width(face.text), self.cells.tails[column]
            if number.tail != self.cells.number_width(old_shown[place].text).tail:
                return False
            if number.head + tail + FRAME > self._widths[column]:
                return False
        return bool(changed)

    def _rows_in_view(self) -> range:
        first = max(0, self.rowAt(0))
        # The rows at the top and the bottom may both show in part.
        fitting = self.viewport().height() // self.verticalHeader().defaultSectionSize() + 2
        return range(first, min(first + fitting, len(self.rows.order)))

    def _measure(self, rows: list[int], *, holds_still: bool) -> None:
        """Columns hold still under a slider, by keeping a little room that they no longer need."""
        headings, width_of = self.rows.headings, self.cells.width_of
        measured = range(min(len(headings), _MOST_MEASURED))
        old_faces, self._faces = self._faces, [[self.rows.seen(row, column) for row in rows] for column in measured]
        self._sampled_rows = set(rows)
        if holds_still and self._faces == old_faces:
            return

        def held(needed: int, before: int) -> int:
            return before if needed <= before <= needed + width_of("0" * _SPARE_DIGITS) else needed

        widths = []
        for column, faces in enumerate(self._faces):
            numbers = {self.cells.number_width(text) for text in {face.text for face in faces if face.numeric}}
            head = max((number.head for number in numbers), default=0)
            tail = max((number.tail for number in numbers), default=0)
            if holds_still:
                tail = held(tail, self.cells.tails[column])
            self.cells.tails[column] = tail
            # The two parts of a number may each round down, and the whole be a pixel wider than both.
            texts = {face.text if face.numeric else face.text[:_MOST_CHARACTERS] for face in faces}
            widths.append(max([head + tail, *map(width_of, texts)]) + FRAME)
        widths[: len(self.least_widths)] = map(max, widths, self.least_widths)
        if holds_still:
            widths = list(map(held, widths, self._widths))
        self._widths = widths
        self._extents = [self._extent(column, width) for column, width in enumerate(widths)]
        if len(headings) > _MOST_MEASURED:
            widest = max(*(extent.roomy for extent in self._extents[1:]), width_of("-0.00000e-00") + FRAME)
            self._extents[1:] = [Extent(widest, widest, widest)] * (len(headings) - 1)

    def _extent(self, column: int, content: int) -> Extent:
        heading, width_of = self.rows.headings[column], self.cells.width_of
        is_empty = not any(face.text for face in self._faces[column])
        if is_empty and self.rows.is_numeric(column):
            content = max(content, width_of(_SHORT_NUMBER) + FRAME)
        roomy = max(content, width_of(heading.text) + FRAME)
        snug = max(content, narrowest(heading.text, width_of) + FRAME)
        is_needed = heading.need is Need.ALWAYS or (heading.need is Need.IF_FILLED and not is_empty)
        folds = not is_needed and self.rows.size > 0
        least = max(0 if is_empty else content, width_of(folded(heading.text)) + FRAME + 1)
        return Extent(roomy, snug, min(snug, least) if folds else snug, is_needed)

    def _note_long_cell(self, row: int, column: int, width: int) -> None:
        """A cell that was not among the sampled ones has turned out longer than its column."""
        is_new = column < len(self._widths) and width + FRAME > self._widths[column]
        # Two cells that no column has room for must not take each other's place for ever.
        noted = self._long_rows.get(column)
        if is_new and noted is not None and noted < self.rows.size:
            is_new = width > self.cells.width_of(self.rows.seen(noted, column).text)
        if is_new and row not in self._sampled_rows:
            self._long_rows[column] = row
            self._remeasure.start()

    def currentChanged(self, current: Index, previous: Index) -> None:
        if current.column() != previous.column():
            self._spread()
        super().currentChanged(current, previous)

    def scrollTo(self, index: Index, hint: QTableView.ScrollHint = QTableView.ScrollHint.EnsureVisible) -> None:
        """A cell must not come to lie under the frozen names."""
        super().scrollTo(index, hint)
        if index.isValid() and not self.frozen.isHidden():
            bar, clear = (
                self.horizontalScrollBar(),
                self.header.sectionPosition(index.column()) - self.frozen.names_width,
            )
            bar.setValue(min(bar.value(), max(0, clear)))

    def paintEvent(self, event: QPaintEvent) -> None:
        area = event.rect()
        rows = bands(self.verticalHeader(), area.top(), area.bottom())
        columns = bands(self.header, area.left(), area.right())
        if not (rows and columns):
            return
        right, bottom = columns[-1].start + columns[-1].size, rows[-1].start + rows[-1].size
        option = QStyleOptionViewItem()
        option.initFrom(self)
        rule = QColor(self.style().styleHint(QStyle.StyleHint.SH_Table_GridLineColor, option, self) & _RGB)
        with QPainter(self.viewport()) as painter:
            self.cells.paint_cells(painter, rows, columns)
            if self.hasFocus() and self.currentIndex().isValid():
                self.cells.paint_cursor(painter, self.currentIndex())
            painter.setPen(rule)
            for _row, top, height in rows:
                painter.drawLine(0, top + height, right, top + height)
            for _column, left, width in columns:
                painter.drawLine(left + width, 0, left + width, bottom)

    def _repaint_cells(self, changed: list[_Place]) -> None:
        if changed:
            rows, columns = zip(*changed, strict=True)
            first, last = self.rows.index(min(rows), min(columns)), self.rows.index(max(rows), max(columns))
            self.viewport().update(self.visualRect(first) | self.visualRect(last))
        self.frozen.update()

    def _repaint_all(self) -> None:
        model = self.rows
        count, columns = len(model.order), len(model.headings)
        if columns:
            model.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, columns - 1)
        if count and not model.spare:
            model.headerDataChanged.emit(Qt.Orientation.Vertical, 0, min(count, _SAMPLE) - 1)
        self.verticalHeader().viewport().update()
        self.viewport().update()

    def _spread(self) -> None:
        """A folded column opens while the cursor is in it."""
        widths, current = fitted(self._extents, self.viewport().width()), self.currentIndex().column()
        if 0 <= current < len(widths):
            widths[current] = max(widths[current], self._extents[current].snug)
        if widths != self._fitted:
            self._fitted = widths
            self.header.fit(widths)
        self.frozen.follow()

    def set_corner(self, corner: QWidget) -> None:
        """Put this over the labels of the rows."""
        self._corner = corner
        corner.setParent(self)

    def fit_corner(self) -> None:
        if self._corner and (width := self._corner.sizeHint().width()) != self.verticalHeader().minimumWidth():
            self.verticalHeader().setMinimumWidth(width)
            self.updateGeometries()

    def updateGeometries(self) -> None:
        super().updateGeometries()
        if self._corner:
            labels = self.verticalHeader()
            self._corner.setGeometry(labels.x(), self.header.y(), labels.width(), self.header.height())

    def _margins(self) -> int:
        labels = self.verticalHeader()
        width = 0 if labels.isHidden() else max(labels.sizeHint().width(), labels.minimumWidth())
        return width + 2 * self.frameWidth()

    def natural_width(self) -> int:
        """The least in which every needed column is in view."""
        return least_width(self._extents) + self._margins()

    def roomy_width(self) -> int:
        """With every column in view, and its header on one line."""
        return sum(extent.roomy for extent in self._extents) + self._margins()

    def scrolls_at(self, width: int) -> bool:
        room = width - self._margins()
        return sum(fitted(self._extents, room)) > room

    def natural_height(self, width: int) -> int:
        """With the header's second line and a scroll bar, if it would need them at this width."""
        rows = (self.rows.size + self.rows.spare) * self.verticalHeader().defaultSectionSize()
        header = self.header.height_over(fitted(self._extents, width - self._margins()))
        bar = self.horizontalScrollBar().sizeHint().height() if self.scrolls_at(width) else 0
        return rows + header + bar + 2 * self.frameWidth()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._spread()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() in _RESTYLING:
            self.cells.restyle()
        if event.type() == QEvent.Type.FontChange:
            self.refresh()

    def minimumSizeHint(self) -> QSize:
        return QSize(120, 3 * self.verticalHeader().defaultSectionSize())

    def sort_by(self, column: int) -> None:
        """Ascending, then descending, then in the order of entry again. Misfits start with the largest."""
        if column >= len(self.rows.headings):
            return
        first = Sorting(column, descending=self.rows.sorts_by_size(column))
        second = Sorting(column, descending=not first.descending)
        if self.rows.sorting == first:
            self.rows.sorting = second
        elif self.rows.sorting == second:
            self.rows.sorting = None
        else:
            self.rows.sorting = first
        self._rearrange()

    def filter_by(self, text: str) -> None:
        self.rows.needle = text
        self._rearrange()
        self.scrollToTop()

    def unsort(self) -> None:
        if self.rows.sorting:
            self.rows.sorting = None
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
        if headings:
            lines.insert(0, [model.headings[column].text for column in columns])
        return to_text(lines)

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
        """Only what the user selected. Other tables move their cursors to it, and so where the next key lands."""
        if not (self._following or self.rows.is_reshaping):
            rows = [row for row in self.block()[0][:_MOST_SELECTED] if row < len(self.rows.order)]
            self.session.select([self.rows.key(self.rows.source(row)) for row in rows], self)

    def _follow(self, source: object) -> None:
        """Select the rows that are about what was selected elsewhere."""
        if source is self or not self.isVisible():
            return
        model, selection = self.rows, QItemSelection()
        found = model.shown_rows_about(self.session.selection)[:_MOST_SELECTED]
        for shown in found:
            selection.select(model.index(shown, 0), model.index(shown, len(model.headings) - 1))
        self._following = True
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        if found:
            first = model.index(found[0], max(0, self.columnAt(0)))
            self.selectionModel().setCurrentIndex(first, QItemSelectionModel.SelectionFlag.NoUpdate)
            self.scrollTo(first)
        self._following = False

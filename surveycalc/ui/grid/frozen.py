"""The name columns of a grid that has been scrolled sideways, which stay in view at its left."""

from PySide6.QtCore import QItemSelectionModel, QRect, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QWidget

from surveycalc.ui.grid.cells import Band
from surveycalc.ui.grid.header import Header, bands
from surveycalc.ui.grid.widths import frozen_count


class FrozenNames(QWidget):
    """Lies over the header and the cells, and paints with their own painters."""

    def __init__(self, header: Header) -> None:
        super().__init__(header.cells.view)
        self.header, self.cells, self.view = header, header.cells, header.cells.view
        self.count = 0
        """Of its columns."""
        self.names_width = 0
        self.hide()
        self.view.horizontalScrollBar().valueChanged.connect(self.follow)
        self.view.verticalScrollBar().valueChanged.connect(self.follow)
        self.view.selectionModel().selectionChanged.connect(self.follow)

    def follow(self) -> None:
        view, header = self.view, self.header
        widths = [header.sectionSize(column) for column in range(self.cells.model.name_count())]
        self.count = frozen_count(widths, view.viewport().width())
        self.names_width = sum(widths[: self.count])
        self.setGeometry(header.x(), header.y(), self._reach(), header.height() + view.viewport().height())
        self.setVisible(self.count > 0 and view.horizontalScrollBar().value() > 0)
        self.update()

    def _reach(self) -> int:
        """It hides the rest of a column of numbers that it covers in part, or 110.277 would pass for 10.277."""
        header, model = self.header, self.cells.model
        column = header.logicalIndexAt(self.names_width)
        if not 0 <= column < len(model.headings) or not model.is_numeric(column):
            return self.names_width
        left = header.sectionViewportPosition(column)
        return left + header.sectionSize(column) if left < self.names_width else self.names_width

    def paintEvent(self, event: QPaintEvent) -> None:
        header, palette, top = self.header, self.view.palette(), self.header.height()
        in_view = bands(self.view.verticalHeader(), 0, self.height() - top)
        rows = [row._replace(start=top + row.start) for row in in_view]
        columns = [Band(i, header.sectionPosition(i), header.sectionSize(i) - 1) for i in range(self.count)]
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), palette.base())
            self.cells.paint_cells(painter, rows, columns)
            for row in rows:
                painter.fillRect(0, row.start + row.size, self.names_width, 1, palette.window())
            for column, left, width in columns:
                header.paintSection(painter, QRect(left, 0, width + 1, top), column)
            painter.fillRect(self.rect().adjusted(self.names_width, 0, 0, 0), palette.alternateBase())
            painter.fillRect(self.names_width - 1, 0, 1, self.height(), palette.mid())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """A name that can be typed over comes back into view, and any other is selected where it stands."""
        view, at = self.view, event.position().toPoint()
        if event.button() != Qt.MouseButton.LeftButton or at.x() >= self.names_width:
            return
        column = max(column for column in range(self.count) if self.header.sectionPosition(column) <= at.x())
        if at.y() < self.header.height():
            self.header.sectionClicked.emit(column)
            return
        index, place = self.cells.model.index(view.rowAt(at.y() - self.header.height()), column), self.header.offset()
        view.setFocus()
        view.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        if not index.flags() & Qt.ItemFlag.ItemIsEditable:
            view.horizontalScrollBar().setValue(place)

    def wheelEvent(self, event: QWheelEvent) -> None:
        QApplication.sendEvent(self.view.viewport(), event)

"""A grid's column headers, which wrap onto two lines where their columns are narrow."""

from collections.abc import Sequence

from PySide6.QtCore import QPoint, QRect, QSize, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QHeaderView, QStyleOptionHeader

from surveycalc.ui.base import theme
from surveycalc.ui.grid.cells import FRAME, Band, CellDelegate
from surveycalc.ui.grid.widths import folded, wrapped

_PADDING = 7
"""Above and below the text, together."""
_Align = Qt.AlignmentFlag


def bands(header: QHeaderView, start: int, end: int) -> list[Band]:
    """The rows or columns that show between these two pixels of a grid's viewport."""
    first, last = header.logicalIndexAt(start), header.logicalIndexAt(end)
    if first < 0:
        return []
    numbers = range(first, header.count() if last < 0 else last + 1)
    return [Band(i, header.sectionViewportPosition(i), header.sectionSize(i) - 1) for i in numbers]


class Header(QHeaderView):
    """A header stands at the side of its column that the cells do."""

    def __init__(self, cells: CellDelegate) -> None:
        super().__init__(Qt.Orientation.Horizontal, cells.view)
        self.cells, self._line_count = cells, 1
        # With highlighting, Qt asks about every row of a selected column before it paints the header.
        self.setHighlightSections(False)
        self.setSectionsClickable(True)
        self.setMinimumSectionSize(2 * FRAME)

    def lines(self, column: int, width: int) -> Sequence[str]:
        return wrapped(self.cells.model.headings[column].text, width - FRAME, self.cells.width_of)

    def _lines_over(self, widths: Sequence[int]) -> int:
        columns = zip(range(len(self.cells.model.headings)), widths, strict=False)
        return max((len(self.lines(column, width)) for column, width in columns), default=1)

    def height_over(self, widths: Sequence[int]) -> int:
        return self._lines_over(widths) * self.fontMetrics().height() + _PADDING

    def fit(self, widths: Sequence[int]) -> None:
        for column, width in enumerate(widths):
            self.resizeSection(column, width)
        if (count := self._lines_over(widths)) != self._line_count:
            self._line_count = count
            self.geometriesChanged.emit()

    def sizeHint(self) -> QSize:
        return QSize(self.length(), self._line_count * self.fontMetrics().height() + _PADDING)

    def initStyleOptionForIndex(self, option: QStyleOptionHeader, column: int) -> None:
        super().initStyleOptionForIndex(option, column)
        model, width = self.cells.model, self.sectionSize(column)
        if column >= len(model.headings):
            return
        lines = self.lines(column, width)
        if len(lines) > self._line_count or self.cells.width_of(lines[0]) > width - FRAME:
            whole = model.headings[column].text
            elided = self.fontMetrics().elidedText(whole, Qt.TextElideMode.ElideRight, width - FRAME)
            lines = [elided if elided.startswith(folded(whole).removesuffix(".")) else folded(whole)]
        option.text = "\n".join(lines)
        side = _Align.AlignRight if model.is_numeric(column) else _Align.AlignLeft
        option.textAlignment = side | _Align.AlignVCenter

    def paintSection(self, painter: QPainter, rect: QRect, column: int) -> None:
        """The mark of a sorting lies on the upper edge, where it takes no width from the text."""
        painter.save()
        super().paintSection(painter, rect, column)
        painter.restore()
        if (sorting := self.cells.model.sorting) and sorting.column == column:
            base, tip = (0, 5) if sorting.descending else (5, 0)
            top = QPoint(rect.center().x(), rect.top())
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.tint("observed", 1))
            painter.drawPolygon([top + QPoint(-5, base), top + QPoint(5, base), top + QPoint(0, tip)])

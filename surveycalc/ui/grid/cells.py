"""Paint and edit one cell of a grid."""

import re
from functools import lru_cache, partial

from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFontMetrics, QKeyEvent, QPainter, QPalette, QPen
from PySide6.QtWidgets import (
    QApplication,
    QLineEdit,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from surveycalc.ui.base import theme
from surveycalc.ui.grid.models import Face, GridModel, Index, InputModel

PADDING = 4
FRAME = 2 * PADDING + 1
"""What a column takes besides its text: the padding and a rule."""
ARROW = 16
"""The width of the mark that opens a cell's list of choices."""
_WHOLE = re.compile(r"-?[0-9]+(?: [0-9]{3})*(?:°[0-9]+′[0-9]+)?")
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip
_SELECTED, _FOCUSED = QStyle.StateFlag.State_Selected.value, QStyle.StateFlag.State_HasFocus.value
"""As plain numbers, since combining Qt's flags is slow, and every cell does it."""
_MOST_WIDTHS = 2000
"""Those of the texts of a few screens."""
_TICK = QPointF(0.24, 0.52), QPointF(0.43, 0.71), QPointF(0.77, 0.31)
"""In a box whose side is 1."""
_WASHES = {"bad": ("unknown", 0.16), "flagged": ("fair", 0.2), "idle": ("helper", 0.13)}


def split_number(text: str) -> tuple[str, str]:
    """What stands before the decimal mark, and the rest."""
    whole = _WHOLE.match(text)
    return (whole[0], text[whole.end() :]) if whole else (text, "")


def arrow_corners(cell: QRect, text_width: int) -> list[QPoint]:
    """The mark of a list of choices. Where the text reaches its place, it shrinks into the corner under the text."""
    if PADDING + text_width <= cell.width() - ARROW:
        tip = QPoint(cell.right() - ARROW // 2, cell.center().y() + 3)
        return [tip, tip + QPoint(-3, -3), tip + QPoint(3, -3)]
    corner = cell.bottomRight() - QPoint(1, 1)
    return [corner, corner - QPoint(PADDING, 0), corner - QPoint(0, PADDING)]


class CellDelegate(QStyledItemDelegate):
    """Paints a cell in one call, with numbers aligned on the decimal mark."""

    cut_short = Signal(int, int, int)
    """The row, the column and the width of a text that did not fit."""

    def __init__(self, view: QTableView, model: GridModel) -> None:
        super().__init__(view)
        self.view, self.model = view, model
        self.tails: dict[int, int] = {}
        """For each column, the room after the decimal mark."""
        self.restyle()

    def restyle(self) -> None:
        """Take the view's font, colours and state. Asking for them in every cell takes as long as painting it."""
        palette, self._metrics = self.view.palette(), self.view.fontMetrics()
        self._faint, self._paper = QPen(palette.placeholderText().color()), palette.base().color()
        self._plain = QPen(palette.text().color()) if self.view.isEnabled() else self._faint
        # A cache reads its function's docstring, and for that of a Qt method PySide searches every module.
        self.width_of = lru_cache(_MOST_WIDTHS)(partial(QFontMetrics.horizontalAdvance, self._metrics))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        face, rect, state = self.model.face_at(index), option.rect, option.state.value
        if face.shade:
            painter.fillRect(
                rect, theme.tint("unknown" if face.shade > 0 else "observed", 0.55 * min(abs(face.shade), 1))
            )
        elif face.tone in _WASHES:
            painter.fillRect(rect, theme.tint(*_WASHES[face.tone]))
        if state & _SELECTED:
            painter.fillRect(rect, theme.tint("observed", 0.18))
        if face.tone == "bad" or (face.tone == "flagged" and face.tip):
            corner = rect.topRight()
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.tint(_WASHES[face.tone][0], 1))
            painter.drawPolygon([corner + QPoint(1, 0), corner + QPoint(-7, 0), corner + QPoint(1, 8)])
        if face.ticked is not None:
            self._check_box(painter, rect, is_ticked=face.ticked)
        elif face.text:
            self._text(painter, rect.adjusted(PADDING, 0, -PADDING, 0), face, index)
        if state & _FOCUSED:
            painter.setPen(QPen(QColor(theme.inks()["observed"]), 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(rect.adjusted(1, 1, -1, -1))
            if isinstance(self.model, InputModel) and self.model.cell_at(index).field.kind in ("choice", "point"):
                painter.setBrush(painter.pen().color())
                painter.drawPolygon(arrow_corners(rect, self.width_of(face.text)))

    def _check_box(self, painter: QPainter, cell: QRect, *, is_ticked: bool) -> None:
        side = round(0.85 * self._metrics.height())
        box = QRectF(cell.left() + PADDING + 0.5, cell.top() + (cell.height() - side) // 2 + 0.5, side - 1, side - 1)
        accent = theme.tint("observed", 1)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(accent) if is_ticked else self._faint)
        painter.setBrush(accent if is_ticked else self._paper)
        painter.drawRoundedRect(box, side / 6, side / 6)
        if is_ticked:
            painter.setPen(QPen(self._paper, side / 8, c=Qt.PenCapStyle.RoundCap))
            painter.drawPolyline([box.topLeft() + corner * box.width() for corner in _TICK])
        painter.restore()

    def _text(self, painter: QPainter, room: QRect, face: Face, index: Index) -> None:
        painter.setPen(self._faint if face.tone in ("hint", "muted", "idle") else self._plain)
        text, width, available = face.text, self.width_of(face.text), room.width()
        column = index.column()
        if width > available:
            self.cut_short.emit(self.model.source(index.row()), column, width)
            # Part of a number would pass for a number.
            text = "###" if face.numeric else self._metrics.elidedText(text, Qt.TextElideMode.ElideRight, available)
        elif face.numeric:
            mark = available - self.tails.get(column, 0) - self.width_of(split_number(text)[0])
            room.setLeft(room.left() + max(0, min(mark, available - width)))
        painter.drawText(room, _LEFT, text)

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor, palette = QLineEdit(parent, frame=False), QPalette()
        palette.setColor(QPalette.ColorRole.Highlight, QApplication.palette().highlight().color())
        editor.setPalette(palette)
        return editor

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        """Qt puts off what Enter does, so a key that waits behind it would join the value that was just entered."""
        is_enter = isinstance(event, QKeyEvent) and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if is_enter and event.type() == QEvent.Type.KeyPress:
            self.commitData.emit(editor)
            self.closeEditor.emit(editor, self.EndEditHint.SubmitModelCache)
            return True
        return super().eventFilter(editor, event)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        assert isinstance(editor, QLineEdit)
        if not editor.isModified():
            editor.setText(self.model.data(index, Qt.ItemDataRole.EditRole))

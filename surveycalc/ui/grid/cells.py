"""Paint and edit one cell of a grid."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache, partial
from string import digits
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetrics, QFontMetricsF, QKeyEvent, QPainter, QPen
from PySide6.QtWidgets import (
    QLineEdit,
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
_MOST_WIDTHS = 2000
"""Those of the texts of a few screens."""
_TICK = QPointF(0.24, 0.52), QPointF(0.43, 0.71), QPointF(0.77, 0.31)
"""In a box whose side is 1."""
_WASHES = {"bad": ("unknown", 0.16), "flagged": ("fair", 0.2), "idle": ("helper", 0.13)}
_AS_ZEROS = bytes.maketrans(digits.encode(), b"0" * len(digits))
"""Bytes are translated many times faster than text."""
_FAINT = "hint", "muted", "idle"


class Band(NamedTuple):
    """A shown row or a column, and where its cells lie, without the rule after them."""

    number: int
    start: int
    size: int


class NumberWidth(NamedTuple):
    whole: int
    head: int
    """Before the decimal mark."""
    tail: int


@lru_cache(maxsize=8)
def _has_even_digits(font: QFont) -> bool:
    """Some fonts have digits of one width, and still draw a pair such as 11 closer."""
    width_of = QFontMetricsF(font).horizontalAdvance
    return len({width_of(f"{digit}{digit}.{digit}") for digit in digits}) == 1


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
    """Paints a grid's cells, with numbers aligned on the decimal mark."""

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
        self._above_baseline, self._line = self._metrics.ascent(), self._metrics.height()
        # A cache reads its function's docstring, and for that of a Qt method PySide searches every module.
        self.width_of = lru_cache(_MOST_WIDTHS)(partial(QFontMetrics.horizontalAdvance, self._metrics))
        self._has_even_digits = _has_even_digits(self.view.font())
        self._number_widths: dict[bytes, NumberWidth] = {}

    def number_width(self, text: str) -> NumberWidth:
        """Where all digits are equally wide, one number is measured for all that have its form."""
        form = text.encode(errors="replace")
        if self._has_even_digits:
            form = form.translate(_AS_ZEROS)
        if form not in self._number_widths:
            if len(self._number_widths) > _MOST_WIDTHS:
                self._number_widths.clear()
            self._number_widths[form] = NumberWidth(*map(self.width_of, (text, *split_number(text))))
        return self._number_widths[form]

    def paint_cells(self, painter: QPainter, rows: Iterable[Band], columns: Sequence[Band]) -> None:
        """Qt would ask the model and the style sheet about each cell, which takes twice as long as painting it."""
        model, selection = self.model, self.view.selectionModel().selection()
        ranges = map(selection.at, range(selection.size()))
        blocks = [(range(b.top(), b.bottom() + 1), range(b.left(), b.right() + 1)) for b in ranges]
        for shown, top, height in rows:
            row = model.source(shown)
            selected = [across for down, across in blocks if shown in down]
            for column, left, width in columns:
                face = model.seen(row, column)
                is_selected = bool(selected) and any(column in across for across in selected)
                if is_selected or face.shade or face.tone in _WASHES:
                    self._ground(painter, QRect(left, top, width, height), face, is_selected=is_selected)
                if face.ticked is not None:
                    self._check_box(painter, QRect(left, top, width, height), is_ticked=face.ticked)
                elif face.text:
                    text, indent = self._fitted(face, row, column, width - 2 * PADDING)
                    painter.setPen(self._faint if face.tone in _FAINT else self._plain)
                    baseline = top + (height - self._line + 1) // 2 + self._above_baseline
                    painter.drawText(left + PADDING + indent, baseline, text)

    def paint_cursor(self, painter: QPainter, index: Index) -> None:
        rect = self.view.visualRect(index)
        painter.setPen(QPen(QColor(theme.inks()["observed"]), 2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(rect.adjusted(1, 1, -1, -1))
        if isinstance(self.model, InputModel) and self.model.cell_at(index).field.kind in ("choice", "point"):
            painter.setBrush(painter.pen().color())
            painter.drawPolygon(arrow_corners(rect, self.width_of(self.model.face_at(index).text)))

    def _ground(self, painter: QPainter, cell: QRect, face: Face, *, is_selected: bool) -> None:
        if face.shade:
            ink = "unknown" if face.shade > 0 else "observed"
            painter.fillRect(cell, theme.tint(ink, 0.55 * min(abs(face.shade), 1)))
        elif face.tone in _WASHES:
            painter.fillRect(cell, theme.tint(*_WASHES[face.tone]))
        if is_selected:
            painter.fillRect(cell, theme.tint("observed", 0.18))
        if face.tone == "bad" or (face.tone == "flagged" and face.tip):
            corner = cell.topRight()
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.tint(_WASHES[face.tone][0], 1))
            painter.drawPolygon([corner + QPoint(1, 0), corner + QPoint(-7, 0), corner + QPoint(1, 8)])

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

    def _fitted(self, face: Face, row: int, column: int, room: int) -> tuple[str, int]:
        """What shows of a cell's text, and how far in it begins."""
        text = face.text
        width, head, _tail = self.number_width(text) if face.numeric else (self.width_of(text), 0, 0)
        if width > room:
            self.cut_short.emit(row, column, width)
            # Part of a number would pass for a number.
            return "###" if face.numeric else self._metrics.elidedText(text, Qt.TextElideMode.ElideRight, room), 0
        if not face.numeric:
            return text, 0
        return text, max(0, min(room - self.tails.get(column, 0) - head, room - width))

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        return QLineEdit(parent, frame=False)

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

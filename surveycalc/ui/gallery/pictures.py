"""The pictures of examples. Each is worked out off the UI thread, once a card that shows it comes into view."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, QRect, QSize, QTimer, Signal
from PySide6.QtGui import QColor, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from surveycalc.project.examples import farm
from surveycalc.project.examples.catalogue import examples
from surveycalc.report.build.thumbnail import Thumbnail, thumbnail
from surveycalc.ui.base import theme
from surveycalc.ui.base.jobs import Runner, while_alive
from surveycalc.ui.plot.painting import paint_shapes
from surveycalc.ui.results.stamping import drawn

_WIDTH, _HEIGHT = 14.5, 10
"""Lines of text."""
_USUAL_LINE = 16
"""Pixels: the height of a line of text at which a plot has its usual sizes."""


def picture_size(line: int) -> QSize:
    return QSize(round(_WIDTH * line), round(_HEIGHT * line))


class _Order(NamedTuple):
    key: str
    line: int


def _work_out(order: _Order) -> Thumbnail:
    if order.key == farm.KEY:
        from surveycalc.formats.read.example_job import finished_job

        project = finished_job()
    else:
        project = examples()[order.key].project
    size = picture_size(order.line)
    return thumbnail(project, size.width(), size.height(), order.line / _USUAL_LINE)


class Pictures(QObject):
    """What is kept has no colours, so it serves any theme."""

    arrived = Signal(str)

    def __init__(self, parent: QObject, runner: Runner) -> None:
        super().__init__(parent)
        self._runner = runner
        self._done: dict[_Order, Thumbnail] = {}
        self._wanted: dict[_Order, None] = {}
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._start_next)
        runner.busy_changed.connect(self._runner_changed)

    def paint(self, painter: QPainter, room: QRect, key: str, line: int) -> bool:
        """In the middle of `room`. One that is not there yet is ordered, and gives False."""
        order = _Order(key, line)
        if order not in self._done:
            self._wanted[order] = None
            self._timer.start()
            return False
        found, frame = self._done[order], QRect(room.topLeft(), picture_size(line))
        frame.moveCenter(room.center())
        painter.save()
        painter.setClipRect(room)
        if found.formulas:
            _paint_formulas(painter, frame, found.formulas)
        else:
            painter.translate(frame.topLeft())
            paint_shapes(painter, found.shapes, theme.inks())
        painter.restore()
        return True

    def drop_orders(self) -> None:
        """For cards that go out of sight. They order again when they are next painted."""
        self._wanted.clear()

    def _runner_changed(self, is_busy: bool) -> None:
        if self._wanted and not is_busy:
            self._timer.start()

    def _start_next(self) -> None:
        if self._wanted and not self._runner.busy:
            del self._wanted[order := next(iter(self._wanted))]
            self._runner.start(partial(_work_out, order), while_alive(self, partial(self._take, order)), patience=0)

    def _take(self, order: _Order, found: Thumbnail) -> None:
        self._done[order] = found
        self._wanted.pop(order, None)
        self.arrived.emit(order.key)


def _paint_formulas(painter: QPainter, frame: QRect, svg: bytes) -> None:
    box, ratio = QSvgRenderer(svg).viewBoxF(), painter.device().devicePixelRatioF()
    scale = min(1, frame.width() / box.width(), (frame.height() - theme.WIDE) / box.height())
    black = drawn(svg, box.width(), box.height(), ratio * scale)
    black.setDevicePixelRatio(ratio)
    inked = QPixmap(black)
    with QPainter(inked) as inker:
        inker.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceIn)
        inker.fillRect(QRect(0, 0, frame.width() + 1, frame.height() + 1), QColor(theme.inks()["text"]))
    place = QRect(frame.topLeft(), inked.deviceIndependentSize().toSize())
    place.moveCenter(frame.center())
    painter.drawPixmap(place.topLeft(), inked)

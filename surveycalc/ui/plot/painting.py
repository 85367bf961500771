"""Paint shapes with Qt."""

from collections.abc import Iterable

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen

from surveycalc.arrays import Floats
from surveycalc.report.render.shapes import Polygons, Segments, Shape, Text, colour_of

_SMOOTH = 6000
"""More segments than this are drawn without antialiasing, which is many times faster."""
_FEWEST_JOINED = 10
"""Fewer polygons are painted sooner than they are joined."""
_ANCHORS = {"start": 0.0, "middle": 0.5, "end": 1.0}


def paint_shapes(painter: QPainter, shapes: Iterable[Shape], inks: dict[str, str]) -> None:
    for shape in shapes:
        if isinstance(shape, Text):
            _text(painter, shape, inks)
            continue
        pen = QPen(
            QColor(colour_of(shape.ink, inks)),
            shape.width,
            Qt.PenStyle.DashLine if shape.dashed else Qt.PenStyle.SolidLine,
        )
        pen.setCapStyle(Qt.PenCapStyle.FlatCap if shape.dashed else Qt.PenCapStyle.RoundCap)
        if isinstance(shape, Segments):
            _segments(painter, shape, pen)
        else:
            _polygons(painter, shape, pen, inks)


def _segments(painter: QPainter, shape: Segments, pen: QPen) -> None:
    many = len(shape.ends) > _SMOOTH
    if len(shape.ends) > 500:
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    if many and shape.width < 2:
        pen.setWidth(0)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, not many)
    painter.setPen(pen)
    lines = pg.Qt.internals.PrimitiveArray(QLineF, 4)
    lines.resize(len(shape.ends))
    lines.ndarray()[:] = shape.ends
    painter.drawLines(*lines.drawargs())


def _polygons(painter: QPainter, shape: Polygons, pen: QPen, inks: dict[str, str]) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(pen)
    fill = QColor(inks[shape.fill or "paper"])
    fill.setAlphaF(shape.opacity)
    painter.setBrush(fill if shape.fill else Qt.BrushStyle.NoBrush)
    # Polygons of one solid colour look the same in any order, so they can be filled in one sweep.
    if shape.fill == shape.ink and shape.opacity == 1 and shape.width <= 1 and len(shape.corners) >= _FEWEST_JOINED:
        painter.drawPath(_joined(shape.corners))
        return
    polygon = pg.functions.create_qpolygonf(shape.corners.shape[1])
    corners = pg.functions.ndarray_from_qpolygonf(polygon)
    for outline in shape.corners:
        corners[:] = outline
        painter.drawConvexPolygon(polygon)


def _joined(polygons: Floats) -> QPainterPath:
    closed = np.concatenate([polygons, polygons[:, :1]], axis=1)
    goes_on = np.ones(closed.shape[:2], np.int32)
    goes_on[:, -1] = 0
    path: QPainterPath = pg.arrayToQPath(*closed.reshape(-1, 2).T, connect=goes_on.ravel(), finiteCheck=False)
    path.setFillRule(Qt.FillRule.WindingFill)
    return path


def _text(painter: QPainter, shape: Text, inks: dict[str, str]) -> None:
    font = QFont()
    font.setPixelSize(round(shape.size))
    font.setBold(shape.bold)
    metrics = QFontMetricsF(font)
    width = metrics.horizontalAdvance(shape.text)
    left = shape.x - _ANCHORS[shape.anchor] * width
    backing = QColor(inks["paper"])
    backing.setAlphaF(0.75)
    painter.fillRect(
        round(left - 1), round(shape.y - shape.size * 0.55), round(width + 2), round(shape.size * 1.1), backing
    )
    painter.setFont(font)
    painter.setPen(QColor(inks[shape.ink]))
    painter.drawText(QPointF(left, shape.y + metrics.capHeight() / 2), shape.text)

"""The plot: a map that zooms and pans, with one item that paints the whole scene."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QFont, QKeyEvent, QMouseEvent, QPainter

from surveycalc.i18n import _
from surveycalc.report.model.figure import Figure
from surveycalc.report.render.scene import Look, fitting_view, lay_out, pick
from surveycalc.report.render.shapes import Shape, Viewport, round_size
from surveycalc.ui.base import theme
from surveycalc.ui.base.session import Session
from surveycalc.ui.plot.painting import paint_shapes
from surveycalc.units.dimensions import FEET
from surveycalc.units.printing import Display, fixed

_PANS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, 1), Qt.Key.Key_Down: (0, -1)}
_ZOOMS = {Qt.Key.Key_Plus: 0.7, Qt.Key.Key_Equal: 0.7, Qt.Key.Key_Minus: 1 / 0.7}
_NEIGHBOURS = 8
"""So many points stay in view round one that is zoomed to."""
_LEAST_DRAG = 6
"""Pixels. A click that slips by less moves nothing."""


class _Layout(NamedTuple):
    """Shapes, and what they were laid out from."""

    figure: Figure
    view: Viewport
    look: Look
    shapes: list[Shape]


class _Axis(pg.AxisItem):  # type: ignore[misc]
    """Full coordinates, at one level of ticks."""

    line_height = 14
    sign = 1
    unit = 1.0
    """The job's, in metres."""

    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        view = self.linkedView()
        metres_per_pixel = view.viewRect().width() / max(view.width(), 1)
        wanted = metres_per_pixel * 13 * self.line_height
        return [(round_size(wanted / self.unit) * self.unit, 0)] if 0 < wanted < math.inf else []

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        # The spacing is a round number of the unit, but for the rounding on its way through metres.
        decimals = max(0, -math.floor(math.log10(spacing / self.unit * 1.01)))
        return [fixed(self.sign * value / self.unit, decimals) for value in values]


class _SceneItem(pg.GraphicsObject):  # type: ignore[misc]
    """Paints in pixels, so that markers and type keep their size and large coordinates lose no digits."""

    def __init__(self, canvas: "Canvas") -> None:
        super().__init__()
        self.canvas = canvas

    def boundingRect(self) -> QRectF:
        return QRectF(self.canvas.box.boundingRect())

    def paint(self, painter: QPainter, *_options: object) -> None:
        canvas = self.canvas
        painter.setClipRect(self.boundingRect())
        painter.setOpacity(1 if canvas.isEnabled() else 0.35)
        paint_shapes(painter, canvas.shapes(), theme.inks())


class Canvas(pg.PlotWidget):  # type: ignore[misc]
    grabbed = Signal()
    dragged = Signal(str, float, float)
    """A point's name, and the y and x that it is dragged to."""

    def __init__(self, session: Session, *, axes: bool = True) -> None:
        super().__init__(axisItems={side: _Axis(side) for side in ("left", "bottom")}, enableMenu=False)
        self.has_axes, self.dragging = axes, False
        self._held: tuple[str, QPointF] | None = None
        self.session, self.figure, self.look = session, Figure(), Look()
        self._has_arrows = False
        self._styled: tuple[dict[str, str], QFont] | None = None
        self.fitted = True
        """Whether the view follows the figure, as it does until the user zooms or pans."""
        self.box = self.getViewBox()
        self.box.setAspectLocked(True)
        self.box.disableAutoRange()
        self.box.setLimits(minXRange=1e-3, maxXRange=1e11)
        self.hideButtons()
        self.setAccessibleName(_("Plot"))
        self.setMinimumSize(200, 120)
        self.setAcceptDrops(False)
        self.item = _SceneItem(self)
        self.item.setParentItem(self.box)
        self._layout: _Layout | None = None
        self.box.sigRangeChangedManually.connect(self._moved)
        self.box.sigRangeChanged.connect(self._repaint)
        self.box.sigResized.connect(self._resized)
        self.scene().sigMouseClicked.connect(self._clicked)
        session.selection_changed.connect(self._selected)
        self._restyle()

    def _restyle(self) -> None:
        inks, height = theme.inks(), self.fontMetrics().height()
        self._styled = inks, self.font()
        self.setBackground(inks["paper"])
        self.look = replace(self.look, size=height / 16)
        titles, length = Display(south_oriented=self.figure.sign < 0).axis_titles, self.look.length
        for side, title in zip(("bottom", "left"), titles, strict=True):
            axis = self.getAxis(side)
            axis.line_height, axis.sign, axis.unit = height, self.figure.sign, length.size
            axis.setPen(inks["helper"])
            axis.setTextPen(inks["known"])
            font = self.font()
            font.setPointSizeF(font.pointSizeF() * 0.9)
            axis.setTickFont(font)
            axis.label.setFont(font)
            axis.enableAutoSIPrefix(False)
            axis.setLabel(length.titled(title) if length.unit in FEET else title, color=inks["known"])
            axis.setGrid(55)
            axis.setZValue(-1000)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        is_restyled = event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange) and "item" in vars(self)
        # Qt also sends these each time that the plot gets another parent.
        if is_restyled and self._styled != (theme.inks(), self.font()):
            self._restyle()
            self._resized()

    def show_figure(self, figure: Figure, *, fresh: bool, display: Display | None = None) -> None:
        """A `fresh` figure is of another calculation. Otherwise the view and the scale of errors hold still.

        `display` is for a figure that is not of the session's project.
        """
        figure, sign, held = figure.north_up(self.session.display), self.figure.sign, self.look.error_size
        if fresh or not held / 3 < figure.error_size < held * 1.6:
            self.look = replace(self.look, error_size=figure.error_size)
        self.figure, self._has_arrows = figure, bool(figure.arrows)
        if (length := (display or self.session.display).gap) != self.look.length:
            self.look = replace(self.look, length=length)
            self._restyle()
        if figure.sign != sign:
            self._restyle()
            fresh = True
        with_axes = self.has_axes and bool(figure.names) and not figure.sketch
        for side in ("left", "bottom"):
            if self.getAxis(side).isVisible() != with_axes:
                self.showAxis(side, with_axes)
        inside = self.view().shows(self.view().pixels(figure.places), -10).all()
        follows = self.fitted and not self.dragging
        if fresh or (follows and (figure.sketch or not inside or self._too_small())):
            self.fit()
        self._repaint()

    def show_part(self, figure: Figure) -> None:
        """Show a part of the last figure, in the same view and on the same scale of errors."""
        self.figure = figure
        self._repaint()

    def _too_small(self) -> bool:
        return self._fitting().scale > 1.5 * self.view().scale

    def adjust_look(self, **changes: Any) -> None:
        self.look = replace(self.look, **changes)
        self._repaint()

    def view(self) -> Viewport:
        (west, east), (_south, north) = self.box.viewRange()
        width, height = max(self.box.width(), 1), max(self.box.height(), 1)
        return Viewport(west, north, width / (east - west), width, height)

    def shapes(self) -> list[Shape]:
        last, view = self._layout, self.view()
        if last and last.figure is self.figure and last.view == view and last.look == self.look:
            return last.shapes
        self._layout = _Layout(self.figure, view, self.look, lay_out(self.figure, view, self.look))
        return self._layout.shapes

    def _fitting(self) -> Viewport:
        view = self.view()
        if len(self.figure.names) < 200:
            margin = min(view.height / 6, view.width / 7, 58 * self.look.size)
        else:
            margin = 30 * self.look.size
        if self._has_arrows:
            margin = max(margin, min(view.width, view.height) / 5)
        return fitting_view(self.figure, self.look, view.width, view.height, margin)

    def fit(self) -> None:
        view = self._fitting()
        east, south = view.place(view.width, view.height)
        self.box.setRange(xRange=(view.west, east), yRange=(south, view.north), padding=0)
        self.fitted = True

    def zoom_to(self, names: Sequence[str]) -> None:
        """Show these points with their neighbours round them. Where that is about the whole figure, it is fitted."""
        places = self.figure.places[[self.figure.index[name] for name in names if name in self.figure.index]]
        if not len(places):
            return
        low, high = places.min(axis=0), places.max(axis=0)
        centre = (low + high) / 2
        distances = np.sort(np.linalg.norm(self.figure.places - centre, axis=1))
        reach = max(float((high - low).max()) * 0.8, float(distances[min(_NEIGHBOURS, len(distances) - 1)]))
        view = self._fitting()
        if not 0 < 2 * reach * view.scale < min(view.width, view.height):
            self.fit()
            return
        west, south = (centre - reach).tolist()
        self.box.setRange(QRectF(west, south, 2 * reach, 2 * reach), padding=0.1)
        self._moved()

    def _moved(self) -> None:
        self.fitted = False

    def _resized(self) -> None:
        self.item.prepareGeometryChange()
        if self.fitted:
            self.fit()

    def _repaint(self) -> None:
        self.item.update()

    def _clicked(self, event: Any) -> None:
        if event.double():
            self.fit()
        elif event.button() == Qt.MouseButton.LeftButton:
            at = self.box.mapFromScene(event.scenePos())
            self.session.select([pick(self.figure, self.view(), self.look, at.x(), at.y())], self)

    def _pixel(self, event: QMouseEvent) -> tuple[float, float]:
        at = self.box.mapFromScene(self.mapToScene(event.position().toPoint()))
        return at.x(), at.y()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Only in the What if mode does a point come along. Otherwise a drag pans."""
        movable = self.session.what_if and event.button() == Qt.MouseButton.LeftButton and not self.figure.sketch
        key = pick(self.figure, self.view(), self.look, *self._pixel(event)) if movable else ()
        if len(key) == 1:
            self._held = key[0], event.position()
            self.session.select([key], self)
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not self._held:
            super().mouseMoveEvent(event)
            return
        name, pressed_at = self._held
        if not self.dragging and (event.position() - pressed_at).manhattanLength() >= _LEAST_DRAG:
            self.dragging = True
            self.grabbed.emit()
        if self.dragging:
            self.dragged.emit(name, *(self.figure.sign * value for value in self.view().place(*self._pixel(event))))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if not self._held:
            super().mouseReleaseEvent(event)
        self._held, self.dragging = None, False

    def _selected(self, source: object) -> None:
        self.adjust_look(selected=self.session.selection)
        rows = [
            self.figure.index[name] for key in self.session.selection[:1] for name in key if name in self.figure.index
        ]
        if rows and source is not self and not self.view().shows(self.view().pixels(self.figure.places[rows]), 0).any():
            centre = self.box.viewRect().center()
            self.box.translateBy(self.figure.places[rows[0]] - np.array([centre.x(), centre.y()]))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _PANS:
            self.box.translateBy(np.array(_PANS[key]) * self.box.viewRect().height() / 6)
            self._moved()
        elif key in _ZOOMS:
            self.box.scaleBy((_ZOOMS[key], _ZOOMS[key]))
            self._moved()
        elif key in (Qt.Key.Key_Home, Qt.Key.Key_0):
            self.fit()
        else:
            event.ignore()

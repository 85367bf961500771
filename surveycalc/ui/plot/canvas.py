"""The plot: a map that zooms and pans, with one item that paints the whole scene."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QFont, QKeyEvent, QMouseEvent, QPainter, QPalette

from surveycalc.i18n import _
from surveycalc.report.model.figure import Figure
from surveycalc.report.render.fitting import snug_view
from surveycalc.report.render.look import Look
from surveycalc.report.render.picking import pick, point_at, pointed_out
from surveycalc.report.render.scene import lay_out
from surveycalc.report.render.shapes import Shape, Text, Viewport
from surveycalc.ui.base import theme
from surveycalc.ui.base.session import Session
from surveycalc.ui.plot.cursor_readout import CursorReadout
from surveycalc.ui.plot.painting import paint_shapes
from surveycalc.units.printing import Display

_PANS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, 1), Qt.Key.Key_Down: (0, -1)}
_ZOOMS = {Qt.Key.Key_Plus: 0.7, Qt.Key.Key_Equal: 0.7, Qt.Key.Key_Minus: 1 / 0.7}
_NEIGHBOURS = 4
"""So many points stay in view round one that is zoomed to."""
_MOST_SHRUNK = 1.5
"""A figure that an edit has made smaller than its view by more than this is fitted again."""
_LEAST_DRAG = 6
"""Pixels. A click that slips by less moves nothing."""
_CENTRED = Qt.AlignmentFlag.AlignCenter.value | Qt.TextFlag.TextWordWrap.value


class _Layout(NamedTuple):
    """Shapes, and what they were laid out from."""

    figure: Figure
    view: Viewport
    look: Look
    shapes: list[Shape]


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
        paint_shapes(painter, [*canvas.shapes(), *canvas.hover_shapes()], theme.inks())
        if not canvas.figure.names and canvas.isEnabled():
            painter.setFont(canvas.font())
            painter.setPen(canvas.palette().color(QPalette.ColorRole.PlaceholderText))
            painter.drawText(self.boundingRect(), _CENTRED, canvas.placeholder)


class Canvas(pg.GraphicsView):  # type: ignore[misc]
    grabbed = Signal()
    dragged = Signal(str, float, float)
    """A point's name, and the y and x that it is dragged to."""

    def __init__(self, session: Session, *, grid: bool = True, placeholder: str = "") -> None:
        """`placeholder` stands in a plot that has nothing to draw."""
        super().__init__()
        self.has_grid, self.placeholder, self.dragging = grid, placeholder, False
        self.readout = CursorReadout(self)
        self._hovered: str | None = None
        self._held: tuple[str, QPointF] | None = None
        self.session, self.figure, self.look = session, Figure(), Look()
        self._whole = self.figure
        """What the view is fitted to, even while only a part of it shows."""
        self._styled: tuple[dict[str, str], QFont] | None = None
        self.fitted = True
        """Whether the view follows the figure, as it does until the user zooms or pans."""
        self.box = pg.ViewBox(enableMenu=False)
        self.setCentralItem(self.box)
        self.box.setAspectLocked(True)
        self.box.disableAutoRange()
        self.box.setLimits(minXRange=1e-3, maxXRange=1e11)
        self.setAccessibleName(_("Plot"))
        self.setMinimumSize(200, 120)
        self.setAcceptDrops(False)
        self.item = _SceneItem(self)
        self.item.setParentItem(self.box)
        self._layout: _Layout | None = None
        self.box.sigRangeChangedManually.connect(self._moved)
        self.box.sigRangeChanged.connect(self._view_changed)
        self.box.sigResized.connect(self._resized)
        self.scene().sigMouseClicked.connect(self._clicked)
        session.selection_changed.connect(self._selected)
        self._restyle()

    def _restyle(self) -> None:
        inks, height = theme.inks(), self.fontMetrics().height()
        self._styled = inks, self.font()
        self.setBackground(inks["paper"])
        self.look = replace(self.look, size=height / 16)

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
        self.figure = self._whole = figure
        if fresh:
            self._view_changed()
        self.look = replace(self.look, length=(display or self.session.display).gap)
        fresh = fresh or figure.sign != sign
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
        view = self.view()
        # No fit is larger than that of the bare points, which is far quicker to find.
        largest = Viewport.fitting(self._whole.places, view.width, view.height, 0)
        return largest.scale > _MOST_SHRUNK * view.scale and self._fitting().scale > _MOST_SHRUNK * view.scale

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
        self._layout = _Layout(self.figure, view, self.look, lay_out(self.figure, view, self.look, grid=self.has_grid))
        return self._layout.shapes

    def hover_shapes(self) -> list[Shape]:
        """They point out the point under the cursor, and name it unless it has its own label."""
        name = self._hovered
        if name is None or name not in self.figure.index:
            return []
        is_named = any(isinstance(shape, Text) and shape.text == name for shape in self.shapes())
        return pointed_out(self.figure, self.view(), self.look, name, with_name=not is_named)

    def _fitting(self) -> Viewport:
        view = self.view()
        return snug_view(self._whole, self.look, view.width, view.height)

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

    def _view_changed(self) -> None:
        """What was read out or pointed out is no longer under the cursor."""
        self._hovered = None
        self.readout.hide()
        self._repaint()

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

    def _hover(self, name: str | None) -> None:
        if name != self._hovered:
            self._hovered = name
            self._repaint()

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self._hover(None)
        self.readout.hide()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.has_grid and self.figure.names and not self.figure.sketch:
            self.readout.show_place(self.view(), self._pixel(event), self.figure.sign, self.look.length)
        if not event.buttons():
            self._hover(point_at(self.figure, self.view(), self.look, *self._pixel(event)))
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

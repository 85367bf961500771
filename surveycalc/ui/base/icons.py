"""Line icons that take the theme's colour at the moment when they are painted."""

from functools import cache

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QIcon, QIconEngine, QPainter, QPaintEvent, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QSizePolicy, QWidget

from surveycalc import resources
from surveycalc.ui.base import theme

SEVERITY_INKS = {"error": "unknown", "warning": "fair", "note": "observed"}
_GREY = "#7d8792"
"""That of the files. The style sheet uses them as they are, and this shows on light and on dark."""


@cache
def icon(name: str, ink: str = "text") -> QIcon:
    """`name` is that of a file in resources/icons, and `ink` a key of `theme.inks`."""
    return QIcon(_Engine(name, ink))


def severity_icon(severity: str) -> QIcon:
    return icon(severity, SEVERITY_INKS[severity])


class Emblem(QWidget):
    """An icon that stands by itself, so many lines of text high."""

    def __init__(self, lines: float) -> None:
        super().__init__()
        self._lines, self._icon = lines, QIcon()
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)

    def show_icon(self, picture: QIcon) -> None:
        self._icon = picture
        self.update()

    def sizeHint(self) -> QSize:
        side = round(self._lines * self.fontMetrics().height())
        return QSize(side, side)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self._icon.paint(painter, self.rect())


class _Engine(QIconEngine):
    def __init__(self, name: str, ink: str) -> None:
        super().__init__()
        self.name, self.ink = name, ink

    def clone(self) -> "_Engine":
        return _Engine(self.name, self.ink)

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        ink = "helper" if mode == QIcon.Mode.Disabled else self.ink
        return _picture(self.name, theme.inks()[ink], min(size.width(), size.height()))

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        side = min(rect.width(), rect.height())
        square = QRect(0, 0, side, side)
        square.moveCenter(rect.center())
        painter.drawPixmap(square, self.pixmap(square.size() * painter.device().devicePixelRatioF(), mode, state))


@cache
def _picture(name: str, colour: str, side: int) -> QPixmap:
    drawing = (resources.ICONS / f"{name}.svg").read_text(encoding="utf-8").replace(_GREY, colour)
    picture = QPixmap(max(side, 1), max(side, 1))
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        QSvgRenderer(drawing.encode()).render(painter)
    return picture

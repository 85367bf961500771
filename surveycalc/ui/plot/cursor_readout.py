"""The coordinates under the cursor, at the foot of the plot, which a fitted figure leaves free."""

import math

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QLabel, QWidget

from surveycalc.report.render.shapes import Viewport
from surveycalc.ui.base import theme
from surveycalc.units.printing import Display, Format, fixed


class CursorReadout(QLabel):
    """It is opaque, so that a move of the mouse does not paint the map under it again."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, margin=theme.TIGHT)
        self.setAutoFillBackground(True)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setBackgroundRole(QPalette.ColorRole.AlternateBase)
        self.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.hide()

    def show_place(self, view: Viewport, pixel: tuple[float, float], sign: int, length: Format) -> None:
        """With no more decimals than a pixel resolves."""
        decimals = max(0, math.floor(math.log10(view.scale * length.size)) + 1)
        places = zip(Display(south_oriented=sign < 0).axis_titles, view.place(*pixel), strict=True)
        parts = (f"{title} {fixed(sign * value / length.size, decimals)} {length.unit}" for title, value in places)
        self.setText("   ".join(parts))
        self.adjustSize()
        self.move(max(0, round(view.width) - self.width()), round(view.height) - self.height())
        self.show()

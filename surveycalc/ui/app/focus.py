"""Move the keyboard from control to control, in the order in which they lie."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QWidget

_SAME_ROW = 12
"""Pixels. The keyboard goes through bands of this height, each from left to right."""


def move_focus(window: QWidget, last: QWidget | None, step: int) -> None:
    """The controls within `last` come after all others."""
    stops: list[QWidget] = []
    widget = window.nextInFocusChain()
    while widget and widget is not window:
        if (
            widget.isVisible()
            and widget.isEnabled()
            and widget.focusPolicy().value & Qt.FocusPolicy.TabFocus.value
            and not widget.focusProxy()
        ):
            stops.append(widget)
        widget = widget.nextInFocusChain()

    def place(stop: QWidget) -> tuple[bool, int, int]:
        corner = stop.mapTo(window, QPoint())
        is_last = last is not None and last.isAncestorOf(stop)
        return is_last, corner.y() // _SAME_ROW, corner.x()

    stops = sorted((stop for stop in stops if stop.isVisible() and stop.window() is window), key=place)
    focused = QApplication.focusWidget()
    following = (stops.index(focused) + step) % len(stops) if focused in stops else 0
    stops[following].setFocus(Qt.FocusReason.TabFocusReason)

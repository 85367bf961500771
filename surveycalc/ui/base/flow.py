"""Controls side by side, which go on in the next line where the width ends."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QRect, QSize
from PySide6.QtWidgets import QSizePolicy, QWidget

from surveycalc.ui.base import theme


class Flow(QWidget):
    def __init__(self, parts: Sequence[QWidget]) -> None:
        super().__init__()
        self._parts = parts
        for part in parts:
            part.setParent(self)
        policy = QSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)

    def _places(self, width: int) -> list[QRect]:
        sizes = [part.sizeHint() for part in self._parts]
        height = max(size.height() for size in sizes)
        places, left, top = [], 0, 0
        for size in sizes:
            if left and left + size.width() > width:
                left, top = 0, top + height + theme.GAP
            places.append(QRect(left, top, size.width(), height))
            left += size.width() + theme.WIDE
        return places

    def heightForWidth(self, width: int) -> int:
        return self._places(width)[-1].bottom() + 1

    def minimumSizeHint(self) -> QSize:
        sizes = [part.sizeHint() for part in self._parts]
        return QSize(max(size.width() for size in sizes), max(size.height() for size in sizes))

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self.updateGeometry()
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Resize, QEvent.Type.Show):
            for part, place in zip(self._parts, self._places(self.width()), strict=True):
                part.setGeometry(place)
        return super().event(event)

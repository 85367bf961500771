"""What the panes that show a report share. Each is filled only while it is visible."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QWidget

from surveycalc.report.model.report import Report
from surveycalc.ui.base.session import Session

_LETTERS = 90


class Pane(QWidget):
    """Builds its widgets when it is first seen, which keeps the start of the program quick."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.report = Report("", [], session.display)
        self._stale = False

    def build(self) -> None:
        raise NotImplementedError

    def fill(self) -> None:
        raise NotImplementedError

    def natural_width(self) -> int:
        """That in which all of it shows. A page of working reads well at this one."""
        return _LETTERS * self.fontMetrics().averageCharWidth()

    def show_report(self, report: Report) -> None:
        self.report, self._stale = report, True
        if self.isVisible():
            self._catch_up()

    def showEvent(self, event: QShowEvent) -> None:
        self._catch_up()

    def _catch_up(self) -> None:
        if not self.layout():
            self.build()
            for child in self.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly):
                if not child.testAttribute(Qt.WidgetAttribute.WA_WState_ExplicitShowHide):
                    child.show()
        if self._stale:
            self._stale = False
            self.fill()
        if layout := self.layout():
            layout.activate()


def offer(box: QComboBox, items: dict[str, str], preferred: str = "") -> None:
    """Fill a box with the label of each key. Its choice stays if that is still on offer."""
    if [box.itemData(i) for i in range(box.count())] != list(items):
        chosen = box.currentData()
        box.clear()
        for key, text in items.items():
            box.addItem(text, key)
        box.setCurrentIndex(max(0, box.findData(chosen if chosen in items else preferred)))

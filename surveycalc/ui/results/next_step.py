"""What stands in place of the results while the form is not filled in: the next thing to type."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QPushButton, QWidget

from surveycalc.i18n import _
from surveycalc.problems import Problem
from surveycalc.ui.base import theme
from surveycalc.ui.base.icons import Emblem, icon, severity_icon
from surveycalc.ui.base.widgets import column, label, row
from surveycalc.ui.results.problems_pane import RemedyButton

_MOST_TOLD = 3


class NextStep(QWidget):
    chosen = Signal(object)
    gallery_wanted = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._wanted: list[Problem] = []
        self._mark, self.remedy = Emblem(3), RemedyButton()
        self.heading, self.words = label(wrap=True, strong=True), label(wrap=True)
        for text in (self.heading, self.words):
            text.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        self._go, examples = QPushButton(_("Go to the cell")), QPushButton(_("Examples") + "…")
        self._go.setObjectName("next-cell")
        self._go.clicked.connect(self._choose)
        examples.clicked.connect(self.gallery_wanted)
        parts = row(None, self._mark, None), self.heading, self.words, row(None, self.remedy, None)
        self.setLayout(layout := column(None, *parts, row(None, self._go, examples, None), None, margin=theme.WIDE))
        layout.setSpacing(theme.WIDE)
        self.hide()

    def show_wanted(self, wanted: list[Problem], *, lost_result: bool) -> None:
        self._wanted = wanted
        self.setVisible(bool(wanted))
        self.remedy.offer(wanted[0].remedy if wanted and not lost_result else None)
        if not wanted:
            return
        self._mark.show_icon(severity_icon("warning") if lost_result else icon("unfinished", "observed"))
        lost, coming = _("There is no result, because a value is missing"), _("The results appear here as you type")
        self.heading.setText(lost if lost_result else coming)
        # What has no cell to go to is explained by the remarks that follow it.
        told = wanted[:1] if wanted[0].cell else wanted[:_MOST_TOLD]
        self.words.setText("\n".join(problem.message for problem in told))
        self._go.setVisible(bool(wanted[0].cell))

    def _choose(self) -> None:
        self.chosen.emit(self._wanted[0])

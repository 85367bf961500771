"""The list of problems, and the banner that shows the worst of them."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent, QPalette
from PySide6.QtWidgets import QLabel, QListWidget, QListWidgetItem, QStyle

from surveycalc.i18n import _
from surveycalc.problems import SEVERITY_NAMES, Problem
from surveycalc.ui.base import theme

_ICONS = {
    "error": QStyle.StandardPixmap.SP_MessageBoxCritical,
    "warning": QStyle.StandardPixmap.SP_MessageBoxWarning,
    "note": QStyle.StandardPixmap.SP_MessageBoxInformation,
}
_MOST_LISTED = 500


class ProblemList(QListWidget):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.problems: list[Problem] = []
        self.setWordWrap(True)
        self.setSpacing(2)
        self.setAccessibleName(_("Problems"))
        self.itemClicked.connect(self._chosen)
        self.itemActivated.connect(self._chosen)

    def show_problems(self, problems: list[Problem]) -> None:
        if problems == self.problems and self.count():
            return
        self.problems = problems
        self.clear()
        icons = {severity: self.style().standardIcon(icon) for severity, icon in _ICONS.items()}
        for problem in problems[:_MOST_LISTED]:
            self.addItem(QListWidgetItem(icons[problem.severity], str(problem)))
        if len(problems) > _MOST_LISTED:
            self.addItem(_("Further problems, not listed: {count}.").format(count=len(problems) - _MOST_LISTED))
        if not problems:
            self.addItem(_("No problems."))

    def _chosen(self, item: QListWidgetItem) -> None:
        if self.row(item) < min(len(self.problems), _MOST_LISTED):
            self.chosen.emit(self.problems[self.row(item)])


class Banner(QLabel):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=True, margin=5)
        self.problem: Problem | None = None
        self.setAutoFillBackground(True)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.hide()

    def show_problem(self, problem: Problem | None) -> None:
        self.problem = problem
        self.setVisible(problem is not None)
        if problem:
            palette = QPalette()
            ink = {"error": "unknown", "warning": "fair", "note": "observed"}[problem.severity]
            palette.setColor(QPalette.ColorRole.Window, theme.tint(ink, 0.17))
            self.setPalette(palette)
            self.setText(f"{_(SEVERITY_NAMES[problem.severity])}: {str(problem)[:400]}")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.chosen.emit(self.problem)

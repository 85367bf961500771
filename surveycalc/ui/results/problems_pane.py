"""The list of problems, and the banner that shows the worst of them."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent, QPalette
from PySide6.QtWidgets import QLabel, QListWidget, QListWidgetItem, QPushButton, QSizePolicy

from surveycalc.i18n import _
from surveycalc.problems import SEVERITY_NAMES, Merger, Problem, Remedy
from surveycalc.ui.base import theme
from surveycalc.ui.base.icons import SEVERITY_INKS, severity_icon
from surveycalc.ui.base.widgets import holder, row, unmnemonic

_MOST_LISTED = 500
_NUMBER = Qt.ItemDataRole.UserRole


class ProblemList(QListWidget):
    chosen = Signal(object)
    remedy_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.problems: list[Problem] = []
        self.setWordWrap(True)
        self.setSpacing(theme.TIGHT)
        self.setAccessibleName(_("Problems"))
        self.itemClicked.connect(self._chosen)
        self.itemActivated.connect(self._chosen)

    def show_problems(self, problems: list[Problem]) -> None:
        if problems == self.problems and self.count():
            return
        self.problems = problems
        self.clear()
        for number, problem in enumerate(problems[:_MOST_LISTED]):
            item = QListWidgetItem(severity_icon(problem.severity), str(problem), self)
            item.setData(_NUMBER, number)
            if problem.remedy:
                self._offer(problem.remedy)
        if len(problems) > _MOST_LISTED:
            self.addItem(_("Further problems, not listed: {count}.").format(count=len(problems) - _MOST_LISTED))
        if not problems:
            self.addItem(_("No problems."))

    def _offer(self, remedy: Remedy | Merger) -> None:
        offer = RemedyButton()
        line, item = holder(row(offer, None, margin=theme.TIGHT)), QListWidgetItem(self)
        offer.offer(remedy)
        # The edit empties the list, and with it the button that is being clicked.
        offer.chosen.connect(self.remedy_chosen, Qt.ConnectionType.QueuedConnection)
        item.setSizeHint(line.sizeHint())
        item.setData(Qt.ItemDataRole.AccessibleTextRole, remedy.label)
        self.setItemWidget(item, line)

    def _chosen(self, item: QListWidgetItem) -> None:
        if (number := item.data(_NUMBER)) is not None:
            self.chosen.emit(self.problems[number])
        elif (line := self.itemWidget(item)) and (offer := line.findChild(RemedyButton)):
            offer.setFocus()


class RemedyButton(QPushButton):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.remedy: Remedy | Merger | None = None
        self.setObjectName("remedy")
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.clicked.connect(self._choose)
        self.hide()

    def offer(self, remedy: Remedy | Merger | None) -> None:
        self.remedy = remedy
        self.setText(unmnemonic(remedy.label) if remedy else "")
        self.setHidden(remedy is None)

    def _choose(self) -> None:
        self.chosen.emit(self.remedy)


class Banner(QLabel):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=True, margin=theme.GAP)
        self.problem: Problem | None = None
        self.setAutoFillBackground(True)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.hide()

    def show_problem(self, problem: Problem | None) -> None:
        self.problem = problem
        self.setVisible(problem is not None)
        if problem:
            palette = QPalette()
            palette.setColor(QPalette.ColorRole.Window, theme.tint(SEVERITY_INKS[problem.severity], 0.17))
            self.setPalette(palette)
            self.setText(f"{_(SEVERITY_NAMES[problem.severity])}: {str(problem)[:400]}")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.chosen.emit(self.problem)

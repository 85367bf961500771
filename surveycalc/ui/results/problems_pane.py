"""The list of problems, and the banner that shows the worst of them."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QPushButton, QSizePolicy

from surveycalc.i18n import _
from surveycalc.problems import SEVERITY_NAMES, AnyRemedy, Problem
from surveycalc.ui.base import theme
from surveycalc.ui.base.icons import Emblem, severity_icon
from surveycalc.ui.base.widgets import column, holder, label, row, unmnemonic

_MOST_LISTED = 500
_LONGEST_BANNER = 400
"""Characters."""
_NUMBER = Qt.ItemDataRole.UserRole


class ProblemList(QListWidget):
    chosen = Signal(object)
    remedy_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.problems: list[Problem] = []
        self.setWordWrap(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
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

    def _offer(self, remedy: AnyRemedy) -> None:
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
        self.remedy: AnyRemedy | None = None
        self.setObjectName("remedy")
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.clicked.connect(self._choose)
        self.hide()

    def offer(self, remedy: AnyRemedy | None) -> None:
        self.remedy = remedy
        self.setText(unmnemonic(remedy.label) if remedy else "")
        self.setHidden(remedy is None)

    def _choose(self) -> None:
        self.chosen.emit(self.remedy)


class Banner(QFrame):
    """A click or Enter goes to the problem's cell, and Tab to its remedy."""

    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.problem: Problem | None = None
        self.remedy, self._mark, self._words = RemedyButton(), Emblem(1.2), label(wrap=True)
        self.setObjectName("banner")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        beside = column(self._words, row(self.remedy, None))
        beside.setSpacing(theme.TIGHT)
        self.setLayout(layout := row(self._mark, beside, margin=theme.GAP))
        layout.setStretch(1, 1)
        layout.setAlignment(self._mark, Qt.AlignmentFlag.AlignTop)
        self.hide()

    def text(self) -> str:
        return self._words.text()

    def show_problem(self, problem: Problem | None, lead: str = "") -> None:
        """`lead` takes the place of the severity's name."""
        self.problem = problem
        self.setVisible(problem is not None)
        self.remedy.offer(problem.remedy if problem else None)
        if problem is None:
            return
        self._words.setText(f"{lead or _(SEVERITY_NAMES[problem.severity])}: {str(problem)[:_LONGEST_BANNER]}")
        self.setAccessibleName(self.text())
        if self.property("severity") != problem.severity:
            self._mark.show_icon(severity_icon(problem.severity))
            self.setProperty("severity", problem.severity)
            self.style().polish(self)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.chosen.emit(self.problem)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            event.ignore()
        elif self.remedy.hasFocus():
            self.remedy.click()
        else:
            self.chosen.emit(self.problem)

"""The tab of one task, or of a few that belong together: its calculations, or its examples while it has none."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import (
    QCommandLinkButton,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QPlainTextEdit,
    QScrollArea,
    QSizePolicy,
    QStackedWidget,
    QWidget,
)

from surveycalc.forms.model.layout import Page
from surveycalc.forms.model.tables import Scope
from surveycalc.forms.pages import pages
from surveycalc.i18n import _
from surveycalc.project.edits import put, remove_calculation, renamed
from surveycalc.project.examples.catalogue import examples
from surveycalc.project.outcome import Outcome
from surveycalc.report.build.reports import coded_report
from surveycalc.report.model.report import Report
from surveycalc.tasks import TABS, Task
from surveycalc.tasks.base.equation_task import EquationTask, Propagated
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.formula.task import as_formula
from surveycalc.tasks.levelling.task import Levelling
from surveycalc.tasks.network.task import Network
from surveycalc.tasks.traverse.task import Traverse
from surveycalc.ui.base import theme
from surveycalc.ui.base.dialogs import prompt
from surveycalc.ui.base.preferences import Preferences
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.widgets import button, column, combo, holder, label, row
from surveycalc.ui.results.chart_panes import ContributionsPane, HistogramPane
from surveycalc.ui.results.matrices_pane import MatricesPane
from surveycalc.ui.results.pane import Pane
from surveycalc.ui.results.practice_pane import PracticePane
from surveycalc.ui.results.results_pane import ResultsPane
from surveycalc.ui.results.simulation_pane import SimulationPane
from surveycalc.ui.results.working_pane import WorkingPane
from surveycalc.ui.tabs.workspace import Workspace


def _panes(session: Session, task: type[Task]) -> dict[str, Pane]:
    panes: dict[str, Pane] = {_("Results"): ResultsPane(session)}
    if task is FieldBook:
        return panes | {_("Working"): WorkingPane(session)}
    if task is Levelling:
        return panes | {_("Working"): WorkingPane(session), _("Practice"): PracticePane(session)}
    if task is Network:
        panes[_("Histogram")] = HistogramPane(session)
    else:
        panes[_("Contributions")] = ContributionsPane(session)
    panes |= {_("Matrices"): MatricesPane(session), _("Working"): WorkingPane(session)}
    return panes | {"Monte Carlo": SimulationPane(session), _("Practice"): PracticePane(session)}


class TaskWorkspace(Workspace):
    def __init__(self, session: Session, preferences: Preferences, title: str) -> None:
        tasks = TABS[title]
        self.index, task = -1, tasks[0]
        self._task = task
        """That of the calculation shown. After a deletion, another task's may stand at the same index."""
        self.choice = combo(_("The calculations of this kind in the project"))
        self.choice.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.description = label(wrap=True)
        self.as_formula = button(
            _("As a formula"),
            _("Copy these equations and inputs into the Formula tab"),
            self._to_formula,
            "as-formula",
            picture="formula",
        )
        bar = row(
            self.choice,
            button("", _("New calculation"), lambda: add_blank(session, type(self.calculation)), "add", picture="add"),
            button("", _("Duplicate this calculation"), self._duplicate, "duplicate", picture="duplicate"),
            button("", _("Rename or describe this calculation"), self._rename, "rename", picture="rename"),
            button("", _("Delete this calculation"), self._delete, "delete", picture="delete"),
            *([self.as_formula] if issubclass(task, EquationTask | Traverse) else []),
        )
        bar.setStretch(0, 1)
        starters = [_starters(session, tasks)] if len(tasks) > 1 else []
        head = [bar, *starters, row(self.description)]
        super().__init__(session, preferences, title, head, _panes(session, task))
        for simulation in self.findChildren(SimulationPane):
            simulation.simulated.connect(self.show_overlay)
        self.choice.activated.connect(lambda: session.show_calculation.emit(self.choice.currentData()))
        self.form.commanded.connect(self._command)

    @property
    def calculation(self) -> Task:
        return self.session.project.calculations[self.index]

    @property
    def outcome(self) -> Outcome | None:
        return None if self.fresh and not self.current else self.session.computation.latest(self.index)

    def show_calculation(self, index: int, indices: list[int]) -> None:
        task = type(self.session.project.calculations[index])
        if index != self.index or task is not self._task:
            self.fresh = True
            self.form.start_afresh()
        self.index, self._task = index, task
        items = [(self.session.project.calculations[other].name, other) for other in indices]
        if items != [(self.choice.itemText(i), self.choice.itemData(i)) for i in range(self.choice.count())]:
            self.choice.clear()
            for item in items:
                self.choice.addItem(*item)
        self.choice.setCurrentIndex(indices.index(index))
        text = " ".join(self.calculation.description.split())
        self.description.setText(text if len(text) < 300 else text[:300] + "…")
        self.description.setVisible(bool(text))
        self.refresh()

    def pages(self) -> list[Page]:
        # A tab that is out of sight has not yet learnt that its calculation is gone.
        if self.index >= len(self.session.project.calculations):
            return []
        return pages(Scope(self.session.computation, self.index, self.outcome))

    def work(self) -> Callable[[], Report]:
        computation, display, index = self.session.computation, self.session.display, self.index
        shown, last = self.report, self.outcome

        def build() -> Report:
            outcome = computation.outcome(index)
            holds = outcome is last and shown.problems is outcome.problems and shown.display == display
            return coded_report(computation, index, shown if holds else None)

        return build

    def show_report(self, report: Report) -> None:
        super().show_report(report)
        self.as_formula.setEnabled(self.outcome is not None and isinstance(self.outcome.result, Propagated))

    def _command(self, name: str) -> None:
        from surveycalc.ui.input.commands import COMMANDS

        COMMANDS[name](self.session, self.index, self)

    def _duplicate(self) -> None:
        self.session.add(self.calculation)

    def _delete(self) -> None:
        name = self.calculation.name
        # The next calculation may move up to this one's index.
        self.fresh = True
        self.form.start_afresh()
        self.session.edit(remove_calculation(self.session.project, self.index))
        self.session.said.emit(_("“{name}” is deleted. Undo brings it back.").format(name=name))

    def _to_formula(self) -> None:
        if self.current and self.outcome and isinstance(self.outcome.result, Propagated):
            self.session.add(as_formula(self.calculation, self.outcome.result.derivation))

    def _rename(self) -> None:
        name, text = (
            QLineEdit(self.calculation.name),
            QPlainTextEdit(self.calculation.description, tabChangesFocus=True),
        )

        def accept() -> None:
            project = put(self.session.project, ("calculations", self.index, "description"), text.toPlainText())
            self.session.edit(renamed(project, self.index, name.text().strip() or self.calculation.name))

        prompt(self, _("Calculation"), {_("Name"): name, _("Description"): text}, accept)


def add_blank(session: Session, task: type[Task]) -> None:
    session.add(task(name=_(task.title)))


def _starters(session: Session, tasks: Sequence[type[Task]]) -> QHBoxLayout:
    """A button for each task of a shared tab. In a menu they would be found only by those who look for them."""
    buttons = []
    for task in tasks:
        tip = _(task.purpose) if task.purpose else _("New calculation")
        buttons.append(button(_(task.title), tip, partial(add_blank, session, task), f"add-{task().task}"))
        buttons[-1].setAccessibleName(_("New: {task}").format(task=_(task.title)))
    return row(label(_("New:")), *buttons, None)


class TaskTab(QStackedWidget):
    example_wanted = Signal(str)
    misplaced = Signal(object)
    filled_changed = Signal()

    def __init__(self, session: Session, preferences: Preferences, title: str) -> None:
        super().__init__()
        self.session, self.preferences, self.title, self.tasks = session, preferences, title, TABS[title]
        self.wanted = -1
        """The calculation to show, by its place in the project."""
        self.workspace: TaskWorkspace | None = None
        self.invitation: QWidget | None = None

    def refresh(self) -> None:
        indices = [i for i, form in enumerate(self.session.project.calculations) if type(form) in self.tasks]
        if not indices:
            self.session.calculator.cancel()
            if self.invitation is None:
                self.addWidget(invitation := self._invite())
                self.invitation = invitation
            self.setCurrentWidget(self.invitation)
            self.forget()
            return
        if self.workspace is None:
            self.workspace = TaskWorkspace(self.session, self.preferences, self.title)
            self.workspace.misplaced.connect(self.misplaced)
            self.workspace.filled_changed.connect(self.filled_changed)
            self.addWidget(self.workspace)
        self.setCurrentWidget(self.workspace)
        self.wanted = min(indices, key=lambda index: abs(index - self.wanted))
        self.workspace.show_calculation(self.wanted, indices)

    def take_focus(self) -> None:
        """Put the keyboard where typing starts."""
        if self.workspace and self.currentWidget() is self.workspace:
            self.workspace.form.take_focus()
        elif blank := self.findChild(QCommandLinkButton, "start-blank"):
            blank.setFocus(Qt.FocusReason.TabFocusReason)

    def forget(self) -> None:
        """What is shown next has nothing to do with what was shown last."""
        self.wanted = -1
        if self.workspace:
            self.workspace.fresh, self.workspace.current = True, False

    def _invite(self) -> QWidget:
        offers: list[QCommandLinkButton] = []
        for task in self.tasks:
            title = _("New calculation") if len(self.tasks) == 1 else _("New: {task}").format(task=_(task.title))
            blank = QCommandLinkButton(title, _(task.purpose) if task.purpose else _("Start with an empty form."))
            blank.setObjectName(f"start-{task().task}" if offers else "start-blank")
            blank.clicked.connect(partial(self._start_blank, task))
            offers.append(blank)
        if self.tasks[0] in (Network, FieldBook, Levelling):
            offers.append(QCommandLinkButton(_("Import…"), _("Read an instrument's file or a spreadsheet")))
            offers[-1].clicked.connect(self.session.import_wanted)
        for key, example in examples().items():
            if type(example.form) in self.tasks:
                offers.append(QCommandLinkButton(example.form.name, example.form.description))
                offers[-1].setObjectName(key)
                offers[-1].clicked.connect(partial(self._offer_taken, key))
        cards = QGridLayout()
        for i, offer in enumerate(offers):
            offer.setIcon(QIcon())
            offer.setStyleSheet(":focus { border: 2px solid palette(highlight); border-radius: 3px }")
            offer.clicked.connect(self.take_focus)
            cards.addWidget(offer, *divmod(i, 2 if len(offers) > 5 else 1))
        body = holder(
            column(None, label(_("Start afresh, or open an example"), strong=True), cards, None, margin=theme.WIDE)
        )
        body.setFixedWidth(self.fontMetrics().height() * (58 if len(offers) > 5 else 34))
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setWidget(holder(row(None, body, None)))
        return area

    def _start_blank(self, task: type[Task], _checked: bool = False) -> None:
        add_blank(self.session, task)

    def _offer_taken(self, key: str, _checked: bool = False) -> None:
        self.example_wanted.emit(key)

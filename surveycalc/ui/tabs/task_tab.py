"""The tab of one task, or of a few that belong together: its calculations, or its examples while it has none."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QLineEdit,
    QMenu,
    QPlainTextEdit,
    QStackedWidget,
    QToolButton,
)

from surveycalc.forms.model.layout import Page
from surveycalc.forms.model.tables import Scope
from surveycalc.forms.pages import pages
from surveycalc.i18n import _
from surveycalc.project.document import Project
from surveycalc.project.edits import put, remove_calculation, renamed
from surveycalc.project.outcome import Outcome
from surveycalc.report.build.reports import coded_report
from surveycalc.report.model.report import Report
from surveycalc.tasks.base.equation_task import EquationTask, Propagated
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.levelling.task import Levelling
from surveycalc.tasks.network.task import Network
from surveycalc.tasks.tabs import tab_of
from surveycalc.tasks.traverse.task import Traverse
from surveycalc.ui.base.dialogs import prompt
from surveycalc.ui.base.preferences import Preferences
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.widgets import button, combo, label, row
from surveycalc.ui.results.chart_panes import ContributionsPane, HistogramPane
from surveycalc.ui.results.matrices_pane import MatricesPane
from surveycalc.ui.results.pane import Pane
from surveycalc.ui.results.practice_pane import PracticePane
from surveycalc.ui.results.results_pane import ResultsPane
from surveycalc.ui.results.simulation_pane import SimulationPane
from surveycalc.ui.results.working_pane import WorkingPane
from surveycalc.ui.tabs.workspace import Workspace

if TYPE_CHECKING:
    from surveycalc.tasks import Task
    from surveycalc.ui.gallery.invitation import Invitation


def _panes(session: Session, task: "type[Task]") -> dict[str, Pane]:
    panes: dict[str, Pane] = {_("Results"): ResultsPane(session, has_working=True)}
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
    def __init__(self, session: Session, preferences: Preferences, task: "type[Task]") -> None:
        """`task` is any of those of its tab."""
        self._task = task
        """That of the calculation shown. After a deletion, another task's may stand at the same index."""
        self._indexed: Project | None = None
        """The state of the project that `index` counts in."""
        self.choice = combo(_("The calculations of this kind in the project"), elides=True)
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
            _adder(session, task),
            button("", _("Duplicate this calculation"), self._duplicate, "duplicate", picture="duplicate"),
            button("", _("Rename or describe this calculation"), self._rename, "rename", picture="rename"),
            button("", _("Delete this calculation"), self._delete, "delete", picture="delete"),
            *([self.as_formula] if issubclass(task, EquationTask | Traverse) else []),
        )
        bar.setStretch(0, 1)
        head = [bar, row(self.description)]
        super().__init__(session, preferences, tab_of(task), head, _panes(session, task))
        for simulation in self.findChildren(SimulationPane):
            simulation.simulated.connect(self.show_overlay)
        self.choice.activated.connect(lambda: session.show_calculation.emit(self.choice.currentData()))

    @property
    def calculation(self) -> "Task":
        return self.session.project.calculations[self.index]

    @property
    def _is_left_behind(self) -> bool:
        """A tab that is out of sight learns of no edit, so its index may be another calculation's by now, or none's."""
        return self._indexed is not self.session.project

    @property
    def outcome(self) -> Outcome | None:
        if self._is_left_behind or (self.fresh and not self.current):
            return None
        return self.session.computation.latest(self.index)

    def show_calculation(self, index: int, indices: list[int]) -> None:
        task = type(self.session.project.calculations[index])
        if index != self.index or task is not self._task:
            self.fresh = True
            self.form.start_afresh()
        self.index, self._task, self._indexed = index, task, self.session.project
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
        if self._is_left_behind:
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
        from surveycalc.tasks.formula.task import as_formula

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


def _adder(session: Session, task: "type[Task]") -> QToolButton:
    """In a shared tab it bears a word, and lists the tasks with what each is for."""
    if not task.tab:
        return button("", _("New calculation"), partial(session.add_blank, task), "add", picture="add")
    from surveycalc.tasks.kinds import TABS

    tasks = TABS[task.tab]
    tip = _("New: {task}").format(task=", ".join(_(task.title) for task in tasks))
    adder = button(_("New") + "…", tip, name="add", picture="add")
    adder.setMenu(menu := QMenu(adder, toolTipsVisible=True))
    for task in tasks:
        action = menu.addAction(_(task.title))
        action.setObjectName(f"add-{task().task}")
        action.setToolTip(_(task.purpose) if task.purpose else "")
        action.triggered.connect(lambda _checked=False, task=task: session.add_blank(task))
    return adder


class TaskTab(QStackedWidget):
    example_wanted = Signal(str)
    misplaced = Signal(object)
    filled_changed = Signal()

    def __init__(self, session: Session, preferences: Preferences, title: str) -> None:
        super().__init__()
        self.session, self.preferences, self.title = session, preferences, title
        self.wanted = -1
        """The calculation to show, by its place in the project."""
        self.workspace: TaskWorkspace | None = None
        self.invitation: Invitation | None = None
        session.typing_wanted.connect(self._start_typing)

    def refresh(self) -> None:
        forms = self.session.project.calculations
        indices = [i for i, form in enumerate(forms) if tab_of(type(form)) == self.title]
        if not indices:
            self.session.calculator.cancel()
            if self.invitation is None:
                self.addWidget(invitation := self._invite())
                self.invitation = invitation
            self.setCurrentWidget(self.invitation)
            self.forget()
            return
        if self.workspace is None:
            self.workspace = TaskWorkspace(self.session, self.preferences, type(forms[indices[0]]))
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
        elif self.invitation:
            self.invitation.take_focus()

    def forget(self) -> None:
        """What is shown next has nothing to do with what was shown last."""
        self.wanted = -1
        if self.workspace:
            self.workspace.fresh, self.workspace.current = True, False

    def _invite(self) -> "Invitation":
        from surveycalc.tasks.kinds import TABS
        from surveycalc.ui.gallery.invitation import Invitation

        invitation = Invitation(self.session, TABS[self.title])
        invitation.example_wanted.connect(self._open_example)
        return invitation

    def _open_example(self, key: str) -> None:
        self.example_wanted.emit(key)
        self._start_typing()

    def _start_typing(self) -> None:
        if self.isVisible():
            self.take_focus()

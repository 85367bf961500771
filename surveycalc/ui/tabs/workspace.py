"""A tab of the window: a form on the left, and the plot and the results on the right."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QApplication, QSplitter, QTabWidget, QWidget

from surveycalc.forms.model.layout import Page
from surveycalc.forms.model.tables import Scope
from surveycalc.i18n import _
from surveycalc.problems import InputError, Merger, Problem, Remedy, worst_first
from surveycalc.project.edits import put
from surveycalc.project.outcome import Outcome
from surveycalc.project.renaming import point_renamed
from surveycalc.report.model.report import Report
from surveycalc.tasks.base.siting import GEOID_CELL, SYSTEM_CELL
from surveycalc.ui.base.dialogs import tell
from surveycalc.ui.base.jobs import while_alive
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.widgets import button, column, holder, row
from surveycalc.ui.input.form_view import FormView
from surveycalc.ui.input.what_if import WhatIf
from surveycalc.ui.plot.canvas import Canvas
from surveycalc.ui.plot.plot_pane import PlotPane
from surveycalc.ui.results.pane import Pane
from surveycalc.ui.results.problems_pane import Banner, ProblemList, RemedyButton
from surveycalc.ui.results.table_panes import ResultsPane
from surveycalc.ui.tabs.renaming import rename_point

_WIDEST_FORM = 0.53
"""Of the tab's width. The results need the rest."""
_FORM_MARGINS = 18


class Workspace(QSplitter):
    """Shows the form at once, and greys the results until those of the present project have come."""

    misplaced = Signal(object)
    """A problem whose cell is in another tab."""
    shown = Signal()

    def __init__(self, session: Session, head: QWidget | None, panes: dict[str, Pane]) -> None:
        super().__init__(Qt.Orientation.Horizontal, childrenCollapsible=False)
        self.session, self.panes = session, panes
        self.form, self.plot, self.banner, self.problems = FormView(session), PlotPane(session), Banner(), ProblemList()
        self.remedy = RemedyButton()
        self.report = Report("", [], session.display)
        self.current = False
        """Whether the results are those of the project as it stands."""
        self.fresh = True
        """Whether the next results are of another calculation than the last."""
        self.tabs = QTabWidget(documentMode=True)
        for title, pane in panes.items():
            self.tabs.addTab(pane, title)
        self.tabs.addTab(self.problems, _("Problems"))
        self.output = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.ghost: Report | None = None
        self.what_if = self.what_if_on(self.plot.canvas)
        self.plot.column.addWidget(self.what_if)
        self.output.addWidget(self.plot)
        self.output.addWidget(holder(column(row(self.banner, self.remedy), self.tabs)))
        self.output.setSizes([5800, 4200])
        parts = [head, self.form] if head else [self.form]
        self.input = holder(column(*parts, margin=2))
        self.addWidget(self.input)
        self.addWidget(holder(column(self.output, margin=2)))
        self.setSizes([4400, 5600])
        self._tall, self._other_sizes = False, [3400, 6600]
        self._is_divided_by_user = False
        self.splitterMoved.connect(self._note_division)
        self.tabs.currentChanged.connect(self._share_height)
        self.banner.chosen.connect(self.reveal)
        self.problems.chosen.connect(self.reveal)
        self.problems.remedy_chosen.connect(self._apply)
        self.remedy.chosen.connect(self._apply)

    def what_if_on(self, canvas: Canvas) -> WhatIf:
        """A slider that follows this workspace, and lets the points of `canvas` be dragged."""
        what_if = WhatIf(self, canvas)
        self.shown.connect(what_if.refresh)
        self.form.cell_chosen.connect(what_if.choose)
        return what_if

    def _note_division(self) -> None:
        self._is_divided_by_user = True

    def _widen_form(self) -> None:
        """Make room for a column that has come, such as Source, unless the user has shared out the width."""
        if self._is_divided_by_user or not self.isVisible():
            return
        left, right = self.sizes()
        wanted = min(self.form.natural_width() + _FORM_MARGINS, int(_WIDEST_FORM * (left + right)))
        if wanted > left:
            self.setSizes([wanted, left + right - wanted])

    def _share_height(self) -> None:
        """The working needs more room than a table does. Each keeps the share that the user gave it."""
        pane = self.tabs.currentWidget()
        tall = isinstance(pane, Pane) and pane.tall
        if tall != self._tall:
            self._tall, sizes = tall, self.output.sizes()
            self.output.setSizes(self._other_sizes)
            self._other_sizes = sizes

    @property
    def outcome(self) -> Outcome | None:
        return None

    def toggle_ghost(self) -> None:
        self.ghost = None if self.ghost else self.report
        self._show(self.report)

    def show_overlay(self, overlay: dict[str, Any]) -> None:
        """Draw the plot with these fields of its figure replaced."""
        if self.ghost:
            overlay = overlay | {"ghost": self.ghost.figure}
        figure = replace(self.report.figure, **overlay) if overlay else self.report.figure
        self.plot.show_figure(figure, fresh=self.fresh)
        # A result with no picture gets the plot's room.
        self.plot.canvas.setVisible(bool(figure.names) or not self.report.tables)

    def pages(self) -> list[Page]:
        raise NotImplementedError

    def work(self) -> Callable[[], Report]:
        """What computes the report, off the UI thread."""
        raise NotImplementedError

    def refresh(self) -> None:
        self.current = False
        work = self.work()

        def prepared() -> Report:
            report = work()
            report.prepare()
            return report

        self.session.calculator.start(prepared, while_alive(self, self.show_report))
        if not self.current:
            self.form.refresh(self.pages(), [])
            if self.fresh:
                self._show(Report("", [], self.session.display))
            self._enable(False)

    def _enable(self, enabled: bool) -> None:
        # A disabled plot would drop the point that is being dragged.
        self.plot.canvas.setEnabled(enabled or self.plot.canvas.dragging)
        widgets: list[QWidget] = [self.banner, self.remedy, self.problems, *self.panes.values()]
        for widget in widgets:
            widget.setEnabled(enabled)

    def show_report(self, report: Report) -> None:
        self.current = True
        self._enable(True)
        self.form.refresh(self.pages(), report.problems)
        self._widen_form()
        self._show(report)
        self.fresh = False

    def _show(self, report: Report) -> None:
        self.report = report
        problems = worst_first([*report.problems, *self.session.remarks])
        self.banner.show_problem(problems[0] if problems else None)
        self.remedy.offer(problems[0].remedy if problems else None)
        self.problems.show_problems(problems)
        title, last = _("Problems"), self.tabs.count() - 1
        if problems:
            title += f" ({len(problems)})"
        if title != self.tabs.tabText(last):
            self.tabs.setTabText(last, title)
        if self.fresh:
            self.ghost = None
        self.show_overlay({})
        for pane in self.panes.values():
            if isinstance(pane, ResultsPane):
                pane.ghost = self.ghost
            pane.show_report(report)
        self.shown.emit()

    def _apply(self, remedy: Remedy | Merger) -> None:
        """A remedy is an edit of the project that it was made for, and of no later one."""
        if not (self.current and any(problem.remedy is remedy for problem in self.problems.problems)):
            return
        if isinstance(remedy, Remedy):
            self.session.edit(put(self.session.project, remedy.path, remedy.value))
            return
        project = self.session.project
        try:
            for old, new in remedy.pairs:
                project = point_renamed(project, old, new)
        except InputError as error:
            tell(self, str(error))
        else:
            self.session.edit(project)

    def reveal(self, problem: Problem) -> None:
        if problem.cell in (SYSTEM_CELL, GEOID_CELL):
            self.session.georeference_wanted.emit(problem.cell == GEOID_CELL)
        elif problem.cell and not self.form.reveal(problem):
            self.misplaced.emit(problem)
        if problem.points:
            sight = "observations" in problem.cell and len(problem.points) <= 3
            keys = [problem.points] if sight else [(name,) for name in problem.points]
            self.session.select(keys, QApplication.focusWidget())


class PointsWorkspace(Workspace):
    """The register, beside every point of the project."""

    def __init__(self, session: Session) -> None:
        tip = _("Give a point another name in the whole project. A name that is in use merges the two.")
        rename = button(
            _("Rename or merge") + "…",
            tip,
            name="rename-point",
            slot=lambda: rename_point(self, session, self.report.figure),
        )
        super().__init__(session, holder(row(rename, None)), {_("All points"): ResultsPane(session)})

    def pages(self) -> list[Page]:
        from surveycalc.forms.model.register import register_pages

        return register_pages(Scope(self.session.computation, -1))

    def work(self) -> Callable[[], Report]:
        from surveycalc.report.build.overview import points_report

        computation, display = self.session.computation, self.session.display
        return lambda: points_report(computation, display)

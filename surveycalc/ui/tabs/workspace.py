"""A tab of the window: a form, its plot and its results, kept in step with the project."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QEvent, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QApplication, QBoxLayout, QTabWidget, QWidget

from surveycalc.forms.model.layout import Page
from surveycalc.forms.model.tables import Scope
from surveycalc.i18n import _
from surveycalc.problems import AnyRemedy, Errand, InputError, Problem, Remedy
from surveycalc.project.edits import put
from surveycalc.project.outcome import Outcome
from surveycalc.project.shown_problems import ShownProblems, shown_problems
from surveycalc.report.model.report import Report
from surveycalc.tasks.base.siting import GEOID_CELL, SYSTEM_CELL
from surveycalc.ui.base import theme
from surveycalc.ui.base.dialogs import tell
from surveycalc.ui.base.jobs import while_alive
from surveycalc.ui.base.preferences import Preferences
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.widgets import button, card, column, row
from surveycalc.ui.grid.view import Grid
from surveycalc.ui.input.form_view import FormView
from surveycalc.ui.input.what_if import WhatIf
from surveycalc.ui.plot.canvas import Canvas
from surveycalc.ui.plot.plot_pane import PlotPane
from surveycalc.ui.results.pane import Pane
from surveycalc.ui.results.problems_pane import Banner, ProblemList
from surveycalc.ui.results.results_pane import ResultsPane
from surveycalc.ui.results.working_pane import WorkingPane
from surveycalc.ui.tabs.arrangement import Arrangement

_MOST_SIGHTS = 20
"""Of a point that is found, in each table. A station may have thousands."""


class Workspace(Arrangement):
    """Shows the form at once, and greys the results until those of the present project have come."""

    misplaced = Signal(object)
    """A problem whose cell is in another tab."""
    shown = Signal()
    index = -1
    """That of the calculation shown, or -1 for the register."""

    def __init__(
        self, session: Session, preferences: Preferences, key: str, head: Sequence[QBoxLayout], panes: dict[str, Pane]
    ) -> None:
        """`head` has the rows above the form, and `key` names the tab in the preferences."""
        super().__init__(preferences, key)
        self.session, self.panes = session, panes
        self.form, self.plot, self.banner, self.problems = FormView(session), PlotPane(session), Banner(), ProblemList()
        self.remedy = self.banner.remedy
        self._told = ShownProblems([], [])
        self.report = Report("", [], session.display)
        self.current = False
        """Whether the results are those of the project as it stands."""
        self.fresh = True
        """Whether the next results are of another calculation than the last."""
        self.tabs = QTabWidget(documentMode=True)
        self._results = next(pane for pane in panes.values() if isinstance(pane, ResultsPane))
        self.next_step = self._results.next_step
        for title, pane in panes.items():
            self.tabs.addTab(pane, title)
        self.tabs.addTab(self.problems, _("Problems"))
        self.ghost: Report | None = None
        self._line = 0
        """The height of the type for which the room was last shared out."""
        self._sought = ""
        """The point to show once the results have come."""
        self._troubled: Sequence[str] = ()
        """The points of a problem, to zoom to once the results have come."""
        self.what_if = self.what_if_on(self.plot.canvas)
        self.plot.column.addWidget(self.what_if)
        head[0].addWidget(self.filler())
        self.plot.bar.insertWidget(0, self.filler())
        self.tabs.setCornerWidget(self.filler())
        self.input = card(column(*head, self.form, margin=theme.GAP))
        self.output = card(column(self.tabs, self.banner, margin=theme.GAP))
        self.lay_out(self.input, self.plot, self.output)
        self.form.currentChanged.connect(self._fit_content)
        self.tabs.currentChanged.connect(self._fit_content)
        self.form.commanded.connect(self.run_command)
        self._results.turned.connect(self._fit_content)
        self.banner.chosen.connect(self.reveal)
        self.problems.chosen.connect(self.reveal)
        self.problems.remedy_chosen.connect(self._apply)
        self.remedy.chosen.connect(self._apply)
        self.next_step.remedy.chosen.connect(self._apply)
        self.next_step.chosen.connect(self.reveal)
        self.tabs.currentChanged.connect(self._show_banner)

    def what_if_on(self, canvas: Canvas) -> WhatIf:
        """A slider that follows this workspace, and lets the points of `canvas` be dragged."""
        what_if = WhatIf(self, canvas)
        self.shown.connect(what_if.refresh)
        self.form.cell_chosen.connect(what_if.choose)
        return what_if

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._make_room(afresh=True)

    def _fit_content(self) -> None:
        width = self.input.width()
        self._make_room(afresh=self.fresh)
        # What wraps in the form has another height at its new width.
        if self.input.width() != width:
            self._make_room(afresh=self.fresh)

    def _make_room(self, *, afresh: bool) -> None:
        form, layout = self.form.natural_size(), self.input.layout()
        assert layout
        edges = 2 * (theme.GAP + 1)
        rows = [layout.itemAt(i) for i in range(layout.count() - 1)]
        width = self.input.width() - edges
        head = sum(
            (item.heightForWidth(width) if item.hasHeightForWidth() else item.sizeHint().height()) + theme.GAP
            for item in rows
            if item and not item.isEmpty()
        )
        afresh, self._line = afresh or self._line != self.fontMetrics().height(), self.fontMetrics().height()
        results = max(pane.natural_width() for pane in self.panes.values())
        self.make_room(form.width() + edges, head + form.height() + edges, results + edges, afresh=afresh)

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
        self.plot.fold(bool(self.report.tables) and not figure.names)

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
                self._told = shown_problems(self.session.project, None, [], self.session.remarks)
                self._show(Report("", [], self.session.display))
            self._enable(False)

    def _enable(self, enabled: bool) -> None:
        # A disabled plot would drop the point that is being dragged.
        self.plot.canvas.setEnabled(enabled or self.plot.canvas.dragging)
        widgets: list[QWidget] = [self.banner, self.problems, *self.panes.values()]
        for widget in widgets:
            widget.setEnabled(enabled)

    def show_report(self, report: Report) -> None:
        pane = self.tabs.currentWidget()
        if isinstance(pane, WorkingPane) and pane.isVisible() and not self.fresh:
            with pane.setting(report):
                self._take(report)
                self._paint_changes()
        else:
            self._take(report)

    def _paint_changes(self) -> None:
        """Now, and not when the event loop next turns."""
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        QApplication.sendPostedEvents(self.plot.canvas.scene(), QEvent.Type.MetaCall)
        QApplication.sendPostedEvents(self.window(), QEvent.Type.UpdateRequest)

    def _take(self, report: Report) -> None:
        self.current = True
        self._enable(True)
        self._told = shown_problems(self.session.project, self.outcome, report.problems, self.session.remarks)
        if self.fresh and self._told.wanted:
            self.tabs.setCurrentWidget(self._results)
        # The first for each cell counts. A cell is marked even where its message is listed for another.
        self.form.refresh(self.pages(), [*self._told.listed, *self._told.wanted, *report.problems])
        self._show(report)
        self._fit_content()
        self.fresh = False
        if self._sought:
            self.show_point(self._sought)
        if self._troubled:
            self.zoom_to(self._troubled)

    def zoom_to(self, names: Sequence[str]) -> None:
        self._troubled = () if self.current else names
        if self.current:
            self.plot.canvas.zoom_to(names)

    def show_point(self, name: str) -> None:
        self._sought = "" if self.current else name
        if not self.current:
            return
        grids = [grid for grid in self.findChildren(Grid) if grid.isVisible()]
        keys = [key for grid in grids for key in grid.rows.keys_naming(name)[:_MOST_SIGHTS]]
        self.session.select([(name,), *keys], None)
        if name in self.report.figure.index:
            self.plot.canvas.zoom_to([name])
        elif not keys:
            self.session.said.emit(_("{point} has no coordinates yet.").format(point=name))

    def _show_banner(self) -> None:
        """It keeps away from a pane that says the same."""
        listed, wanted, lost_result = self._told
        pane = self.tabs.currentWidget()
        if pane is self.problems and listed:
            self.banner.show_problem(None)
        elif not wanted or (listed and listed[0].severity == "error"):
            self.banner.show_problem(listed[0] if listed else None)
        elif pane is self._results:
            self.banner.show_problem(None)
        elif lost_result:
            self.banner.show_problem(listed[0], _("No result"))
        else:
            self.banner.show_problem(wanted[0], _("Next"))

    def _show(self, report: Report) -> None:
        self.report = report
        problems = self._told.listed
        self.next_step.show_wanted(self._told.wanted, lost_result=self._told.lost_result)
        self._show_banner()
        self._results.in_banner = problems[0].message if problems else ""
        self.problems.show_problems(problems)
        title, last = _("Problems"), self.tabs.count() - 1
        if problems:
            title += f" ({len(problems)})"
        if title != self.tabs.tabText(last):
            self.tabs.setTabText(last, title)
        if self.fresh:
            self.ghost = None
            self._results.start_afresh()
        self.show_overlay({})
        self._results.ghost = self.ghost
        for pane in self.panes.values():
            pane.show_report(report)
        self.shown.emit()

    def _apply(self, remedy: AnyRemedy) -> None:
        """A remedy is an edit of the project that it was made for, and of no later one."""
        from surveycalc.project.renaming import point_renamed

        if not self.current or all(problem.remedy != remedy for problem in self._told.listed + self._told.wanted):
            return
        if isinstance(remedy, Errand):
            self.run_command(remedy.command)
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

    def run_command(self, name: str) -> None:
        from surveycalc.ui.input.commands import COMMANDS

        COMMANDS[name](self.session, self.index, self)

    def reveal(self, problem: Problem) -> None:
        self.fill(None)
        self.zoom_to(problem.points)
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

    def __init__(self, session: Session, preferences: Preferences) -> None:
        from surveycalc.ui.tabs.renaming import rename_point

        tip = _("Give a point another name in the whole project. A name that is in use merges the two.")
        rename = button(
            _("Rename or merge") + "…",
            tip,
            name="rename-point",
            slot=lambda: rename_point(self, session, self.report.figure),
            picture="rename",
        )
        super().__init__(
            session,
            preferences,
            "Points",
            [row(rename, None)],
            {_("All points"): ResultsPane(session, has_working=False)},
        )

    def pages(self) -> list[Page]:
        from surveycalc.forms.model.register import register_pages

        return register_pages(Scope(self.session.computation, -1))

    def work(self) -> Callable[[], Report]:
        from surveycalc.report.build.overview import points_report

        computation, display = self.session.computation, self.session.display
        return lambda: points_report(computation, display)

"""The main window: a tab for each task, over one session."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QDialog, QMainWindow, QMessageBox, QStackedWidget, QTabWidget, QWidget

from surveycalc.i18n import _
from surveycalc.problems import Problem, listing
from surveycalc.project.computing import Computation
from surveycalc.project.examples.first import FIRST
from surveycalc.searching import Index
from surveycalc.tasks.base.form import Calculation
from surveycalc.tasks.tabs import TAB_TITLES, tab_of
from surveycalc.ui.app.finder import Find, Finder
from surveycalc.ui.app.focus import move_focus
from surveycalc.ui.app.job_panel import JobPanel, JobPanelChoice
from surveycalc.ui.app.menus import Menus, WindowCommands
from surveycalc.ui.app.presenter import Presenter
from surveycalc.ui.app.status import StatusBar
from surveycalc.ui.base import theme
from surveycalc.ui.base.dialogs import Answer, ask, tell
from surveycalc.ui.base.languages import install_language
from surveycalc.ui.base.preferences import Preferences
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.widgets import button, column, holder, row, scrolling
from surveycalc.ui.files.exchange import Exchange
from surveycalc.ui.files.files import Files
from surveycalc.ui.files.orphans import Orphans
from surveycalc.ui.files.recovery import Recovery
from surveycalc.ui.tabs.task_tab import TaskTab, TaskWorkspace
from surveycalc.ui.tabs.workspace import PointsWorkspace, Workspace

if TYPE_CHECKING:
    from surveycalc.ui.app.help import Manual

_POINTS_TAB = len(TAB_TITLES)
_GEOMETRY = "geometry"


def _tab_number(form: Calculation) -> int:
    return TAB_TITLES.index(tab_of(type(form)))


class MainWindow(QMainWindow):
    def __init__(self, preferences: Preferences, *, example: bool = True) -> None:
        super().__init__()
        self.session, self.preferences = Session(), preferences
        self.session.name = _("Untitled")
        self.files = Files(self, self.session, preferences)
        self.exchange = Exchange(self.files)
        self.recovery = Recovery(self.session, preferences.folder / "recovery")
        self.presenter = Presenter(self, self.files, lambda: self.workspace)
        self.presenter.started.connect(self._show_presentation)
        self.presenter.stopped.connect(self._leave_presentation)
        self.setAcceptDrops(True)
        self.session.import_wanted.connect(self.exchange.choose_and_import)
        self.session.gallery_wanted.connect(self.show_gallery)
        self.session.georeference_wanted.connect(self.choose_georeference)
        self._next_language = ""
        self._closing = False
        """Whether the window closes once its files are read and written."""
        self.session.transfers.emptied.connect(self._after_transfers, Qt.ConnectionType.QueuedConnection)
        preferences.on_failure = self._settings_not_saved
        self.orphans = Orphans(self.files, self.recovery)
        self._job_choice = JobPanelChoice(self.session, preferences)
        if example:
            self.files.open_example(FIRST)
        self._build()
        self.tabs.setFocus()
        self.session.changed.connect(self.refresh)
        self.session.renamed.connect(self._retitle)
        self.session.replaced.connect(self._replaced)
        self.session.show_calculation.connect(self.show_calculation)
        self.resize(self.screen().availableSize().boundedTo(QSize(1440, 900)))
        if self.screen().availableSize().height() <= self.height():
            self.setWindowState(Qt.WindowState.WindowMaximized)
        self.restoreGeometry(QByteArray.fromBase64(preferences.get(_GEOMETRY).encode()))

    def _build(self, tab: int = 0) -> None:
        self.tabs = QTabWidget(documentMode=True)
        self.task_tabs = [TaskTab(self.session, self.preferences, title) for title in TAB_TITLES]
        for task_tab in self.task_tabs:
            task_tab.example_wanted.connect(self.files.open_example)
            task_tab.filled_changed.connect(self._refresh_job)
            task_tab.misplaced.connect(self._reveal_elsewhere)
            self.tabs.addTab(task_tab, _(task_tab.title))
        self.points_tab = QStackedWidget()
        self.tabs.addTab(self.points_tab, _("Points"))
        self.tabs.setCurrentIndex(tab)
        self.tabs.currentChanged.connect(self.refresh)
        finder = Finder(self.session.finder, self._findable, self._findable_points)
        self.menus = Menus(self, self.files, self.exchange, self._commands(), finder)
        self.setMenuBar(self.menus)
        self.status = StatusBar(self.session)
        self.status.recovery_wanted.connect(self.orphans.offer)
        self.status.recover.setVisible(self.orphans.are_left)
        self.orphans.looked.connect(self.status.recover.setVisible)
        self.setStatusBar(self.status)
        self.job = JobPanel(self.session, lambda: self.workspace is None or self.workspace.current)
        self.job.files_wanted.connect(self.exchange.list_files)
        self.job_button = button("", _("Show or fold the Job panel (F9)"), self.toggle_job, "job-button", picture="job")
        self.job_button.setCheckable(True)
        self.tabs.setCornerWidget(self.job_button, Qt.Corner.TopLeftCorner)
        self.usual = holder(row(self.job, scrolling(self.tabs)))
        self.body = column(self.usual)
        self.body.setContentsMargins(theme.GAP, 0, theme.GAP, 0)
        self.setCentralWidget(holder(self.body))
        # The menus are hidden while presenting, and these keys must go on working.
        self.addActions(self.menus.always)
        self.refresh()

    def _commands(self) -> WindowCommands:
        return WindowCommands(
            export=self.export,
            worksheets=self.worksheets,
            quit=self.close,
            present=self.presenter.toggle,
            toggle_job=self.toggle_job,
            fill=self.toggle_filled,
            rearrange=self.rearrange,
            toggle_ghost=self.toggle_ghost,
            zoom=self.zoom,
            cycle_focus=self.cycle_focus,
            cycle_results=self.cycle_results,
            cycle_tabs=self.cycle_tabs,
            set_colours=self.set_colours,
            set_language=self.set_language,
            help=self.help,
            about=self.about,
        )

    def _show_presentation(self, presentation: QWidget) -> None:
        self._show_usual(False)
        self.body.addWidget(presentation)

    def _leave_presentation(self) -> None:
        self._show_usual(True)
        self.tabs.setFocus()

    def _show_usual(self, visible: bool) -> None:
        for widget in (self.usual, self.menus, self.statusBar()):
            widget.setVisible(visible)

    @property
    def workspace(self) -> Workspace | None:
        """That of the present tab, unless the tab is empty."""
        tab = self.tabs.currentWidget()
        shown = tab.currentWidget() if isinstance(tab, QStackedWidget) else None
        return shown if isinstance(shown, Workspace) else None

    def refresh(self) -> None:
        self._retitle()
        self.menus.refresh()
        self.status.refresh()
        if isinstance(tab := self.tabs.currentWidget(), TaskTab):
            tab.refresh()
        else:
            self._points_workspace().refresh()
        self._refresh_job()

    def _points_workspace(self) -> Workspace:
        if not self.points_tab.count():
            points = PointsWorkspace(self.session, self.preferences)
            points.misplaced.connect(self._reveal_elsewhere)
            points.filled_changed.connect(self._refresh_job)
            self.points_tab.addWidget(points)
        assert self.workspace
        return self.workspace

    def _refresh_job(self) -> None:
        space, lines = self.workspace, self.width() / self.fontMetrics().height()
        is_open = self._job_choice.is_open(lines) and not (space and space.filled)
        self.job.setHidden(not is_open)
        self.job_button.setChecked(is_open)
        self.menus.job.setChecked(is_open)
        self.job.refresh(-1 if isinstance(space, PointsWorkspace) else self._shown_calculation())

    def toggle_job(self) -> None:
        self._job_choice.choose(is_open=self.job.isHidden())
        if self.workspace:
            self.workspace.fill(None)
        self._refresh_job()

    def _findable(self) -> list[Index[Find]]:
        from surveycalc.ui.app import findable

        return [
            findable.calculations(self.session),
            findable.commands(self.menus, self.session),
            findable.example_finds(self.files.open_example),
            findable.manual_sections(lambda page, heading: self._manual().show_section(page, heading)),
        ]

    def _findable_points(self) -> Callable[[], Index[Find]]:
        from surveycalc.ui.app import findable

        return partial(findable.points, self.session.project, self.show_point)

    def show_point(self, name: str) -> None:
        """In the present plot if that has it, and otherwise among all points."""
        if not (self.workspace and self.workspace.current and name in self.workspace.report.figure.index):
            self.show_calculation(-1)
        assert self.workspace
        self.workspace.show_point(name)

    def _retitle(self) -> None:
        # Qt takes a single [*] for its own placeholder.
        name = self.session.name.replace("[*]", "[*][*]")
        mark = "*" if self.session.modified else ""
        self.setWindowTitle(f"{name}{mark} – SurveyCalc")

    def _replaced(self) -> None:
        self.presenter.stop()
        self._job_choice.forget()
        for workspace in self.findChildren(Workspace):
            workspace.fresh, workspace.current = True, False
            workspace.form.start_afresh()
            workspace.fill(None)
        for tab in self.task_tabs:
            tab.wanted = -1
        project = self.session.project
        if project.calculations:
            self._turn_to(_tab_number(project.calculations[0]))
        elif project.points:
            self._turn_to(_POINTS_TAB)

    def _turn_to(self, tab: int) -> None:
        self.tabs.blockSignals(True)
        self.tabs.setCurrentIndex(tab)
        self.tabs.blockSignals(False)

    def show_calculation(self, index: int) -> None:
        tab = _POINTS_TAB
        if index >= 0:
            tab = _tab_number(self.session.project.calculations[index])
            self.task_tabs[tab].wanted = index
        self._turn_to(tab)
        self.refresh()

    def _reveal_elsewhere(self, problem: Problem) -> None:
        self.show_calculation(int(problem.cell[1]) if problem.cell[0] == "calculations" else -1)
        if self.workspace:
            self.workspace.form.reveal(problem)
            self.workspace.zoom_to(problem.points)

    def choose_georeference(self, at_geoid: bool) -> None:
        from surveycalc.ui.files.georeference_dialog import GeoreferenceDialog

        self.files.finish_typing()
        GeoreferenceDialog(self, self.session, at_geoid=at_geoid).open()

    def show_gallery(self) -> None:
        from surveycalc.ui.gallery.gallery import Gallery

        self.files.finish_typing()
        gallery = Gallery(self, self.session)
        gallery.example_wanted.connect(self.files.open_example)
        gallery.field_files_wanted.connect(self.files.save_example_files)
        gallery.open()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        # The program that the files were dragged from waits until this returns.
        QTimer.singleShot(0, self, lambda: self.exchange.dropped(paths))

    def _settings_not_saved(self, file: str) -> None:
        tell(self, _("The settings could not be saved, and last only until you quit. Is the disk full?"), [file])

    def report_fault(self, error: BaseException) -> None:
        """One message at a time: a fault in painting would otherwise raise a new one with each repaint."""
        if not any(box.isVisible() for box in self.findChildren(QMessageBox)):
            copy = self.recovery.rescue()
            kept = _("A copy of your work is in {name}.").format(name=copy) if isinstance(copy, Path) else str(copy)
            tell(
                self,
                _("Something went wrong inside SurveyCalc. Your project is still open: save it."),
                [kept, repr(error)],
            )

    def cycle_tabs(self, step: int) -> None:
        self.tabs.setCurrentIndex((self.tabs.currentIndex() + step) % self.tabs.count())
        if isinstance(tab := self.tabs.currentWidget(), TaskTab):
            tab.take_focus()
        elif self.workspace:
            self.workspace.form.take_focus()

    def cycle_results(self, step: int) -> None:
        if space := self.workspace:
            self.files.finish_typing()
            space.tabs.setCurrentIndex((space.tabs.currentIndex() + step) % space.tabs.count())
            space.tabs.currentWidget().setFocus(Qt.FocusReason.TabFocusReason)

    def cycle_focus(self, step: int) -> None:
        """Tab moves within a table, so this is the keyboard's way out of one."""
        self.files.finish_typing()
        move_focus(self, self.workspace.output if self.workspace else None, step)

    def toggle_filled(self) -> None:
        if self.workspace:
            self.files.finish_typing()
            self.workspace.toggle_filled()

    def rearrange(self) -> None:
        self.preferences.forget_arrangement()
        for workspace in self.findChildren(Workspace):
            workspace.rearrange()
        self._job_choice.forget()
        self._refresh_job()

    def toggle_ghost(self) -> None:
        if self.workspace:
            self.workspace.toggle_ghost()

    def set_colours(self, scheme: str) -> None:
        self.preferences.set("colours", scheme)
        theme.apply(scheme, self.preferences.zoom)
        self.refresh()

    def zoom(self, steps: int) -> None:
        """No steps restores the usual size."""
        if self.presenter.presentation:
            self.presenter.presentation.zoom_by(steps)
            return
        percent = round(100 * self.preferences.zoom) + 10 * steps if steps else 100
        self.preferences.set("zoom", str(percent))
        theme.apply(self.preferences.colours, self.preferences.zoom)
        self.session.said.emit(f"{round(100 * self.preferences.zoom)} %")
        self.refresh()

    def worksheets(self) -> None:
        self.exchange.worksheets(self._shown_calculation())

    def _shown_calculation(self) -> int | None:
        space = self.workspace
        return space.index if isinstance(space, TaskWorkspace) else None

    def set_language(self, code: str) -> None:
        self.files.finish_typing()
        self.preferences.set("language", code)
        self._next_language = code
        # An export that is under way would come out in two languages.
        if self.session.transfers.pending:
            self.session.said.emit(_("The language changes once the files are read and written."))
        # The menu that asked for this is replaced, so let it finish first.
        QTimer.singleShot(0, self, self._after_transfers)

    def _after_transfers(self) -> None:
        if self.session.transfers.pending:
            return
        closing, self._closing = self._closing, False
        # A message about a file that failed must not go with the window.
        if closing and not any(dialog.isVisible() and dialog.isModal() for dialog in self.findChildren(QDialog)):
            self.close()
        elif self._next_language:
            code, self._next_language = self._next_language, ""
            self._translate(code)

    def _translate(self, code: str) -> None:
        was_searching, message = self.session.errands.busy, self.status.currentMessage()
        had_ghost = any(workspace.ghost for workspace in self.findChildren(Workspace))
        self.session.cancel()
        for action in self.menus.always:
            self.removeAction(action)
        untitled = _("Untitled")
        install_language(code)
        self.files.follow_language(untitled)
        self.session.computation = Computation(self.session.project)
        wanted = [tab.wanted for tab in self.task_tabs]
        pane = self.workspace.tabs.currentIndex() if self.workspace else 0
        self._build(self.tabs.currentIndex())
        for tab, index in zip(self.task_tabs, wanted, strict=True):
            tab.wanted = index
        self.refresh()
        if self.workspace:
            self.workspace.tabs.setCurrentIndex(pane)
        if was_searching:
            message = _("Cancelled, so nothing was changed.")
        elif had_ghost:
            message = _("The ghost was dropped, because its tables were in the other language.")
        self.session.said.emit(message)

    def export(self) -> None:
        space = self.workspace
        self.exchange.export(self._shown_calculation(), space.plot.canvas.look if space else None)

    def _manual(self) -> "Manual":
        from surveycalc.ui.app.help import Manual

        return self.findChild(Manual) or Manual(self)

    def help(self) -> None:
        tab = self.tabs.currentWidget()
        self._manual().turn_to(tab.title if isinstance(tab, TaskTab) else "Points")

    def about(self) -> None:
        from surveycalc.ui.app.help import About

        About(self).open()

    def _may_stop_transfers(self) -> bool:
        pending = self.session.transfers.pending
        if not pending:
            return True
        question = _("Still being read or written: {names}. Wait for that before quitting?")
        names = listing(transfer.name for transfer in pending)
        labels = {Answer.Yes: _("&Wait, then quit"), Answer.Discard: _("&Stop and quit")}
        self._closing = False
        answer = ask(
            self, question.format(names=names), Answer.Yes | Answer.Discard | Answer.Cancel, Answer.Yes, labels
        )
        if answer == Answer.Yes:
            self._closing = True
            # The last file may have been finished while the question was open.
            QTimer.singleShot(0, self, self._after_transfers)
        return answer == Answer.Discard

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self._may_stop_transfers() and self.files.may_discard())
        if event.isAccepted():
            self.presenter.stop()
            self.preferences.set(_GEOMETRY, self.saveGeometry().toBase64().toStdString())
            self.recovery.close()
            self.session.close()

"""The main window: a tab for each task, over one session."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QPoint, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QDialog, QMainWindow, QMessageBox, QStackedWidget, QTabWidget, QWidget

from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, listing
from surveycalc.project import storage
from surveycalc.project.computing import Computation
from surveycalc.project.examples.course import FIRST
from surveycalc.tasks import TABS, Task, tab_of
from surveycalc.ui.app.menus import Menus, WindowCommands
from surveycalc.ui.app.presenter import Presenter
from surveycalc.ui.app.status import StatusBar
from surveycalc.ui.base import theme
from surveycalc.ui.base.dialogs import Answer, ask, tell
from surveycalc.ui.base.languages import install_language
from surveycalc.ui.base.preferences import Preferences
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.widgets import column, holder
from surveycalc.ui.files.exchange import Exchange
from surveycalc.ui.files.files import Files
from surveycalc.ui.files.recovery import SILENCE, Recovery
from surveycalc.ui.tabs.task_tab import TaskTab, TaskWorkspace
from surveycalc.ui.tabs.workspace import PointsWorkspace, Workspace

_POINTS_TAB = len(TABS)
_GEOMETRY = "geometry"
_SAME_ROW = 12
"""Pixels. The keyboard goes through bands of this height, each from left to right."""


def _tab_number(form: Task) -> int:
    return list(TABS).index(tab_of(type(form)))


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
        self.session.georeference_wanted.connect(self.choose_georeference)
        self._next_language = ""
        self._closing = False
        """Whether the window closes once its files are read and written."""
        self.session.transfers.emptied.connect(self._after_transfers, Qt.ConnectionType.QueuedConnection)
        preferences.on_failure = self._settings_not_saved
        self._has_orphans = False
        self.second_look = QTimer(self, singleShot=True, interval=SILENCE)
        self.second_look.setTimerType(Qt.TimerType.PreciseTimer)
        self.second_look.timeout.connect(self._look_for_orphans)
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
        self.task_tabs = [TaskTab(self.session, self.preferences, title) for title in TABS]
        for task_tab in self.task_tabs:
            task_tab.example_wanted.connect(self.files.open_example)
            task_tab.misplaced.connect(self._reveal_elsewhere)
            self.tabs.addTab(task_tab, _(task_tab.title))
        self.points_tab = QStackedWidget()
        self.tabs.addTab(self.points_tab, _("Points"))
        self.tabs.setCurrentIndex(tab)
        self.tabs.currentChanged.connect(self.refresh)
        self.menus = Menus(self, self.files, self.exchange, self._commands())
        self.setMenuBar(self.menus)
        self.status = StatusBar(self.session)
        self.status.recovery_wanted.connect(self.offer_recovery)
        self.status.recover.setVisible(self._has_orphans)
        self.setStatusBar(self.status)
        self.body = column(self.tabs)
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
        for widget in (self.tabs, self.menus, self.statusBar()):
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
            return
        if not self.points_tab.count():
            points = PointsWorkspace(self.session, self.preferences)
            points.misplaced.connect(self._reveal_elsewhere)
            self.points_tab.addWidget(points)
        assert self.workspace
        self.workspace.refresh()

    def _retitle(self) -> None:
        # Qt takes a single [*] for its own placeholder.
        name = self.session.name.replace("[*]", "[*][*]")
        mark = "*" if self.session.modified else ""
        self.setWindowTitle(f"{name}{mark} – SurveyCalc")

    def _replaced(self) -> None:
        self.presenter.stop()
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

    def choose_georeference(self, at_geoid: bool) -> None:
        from surveycalc.ui.files.georeference_dialog import GeoreferenceDialog

        self.files.finish_typing()
        GeoreferenceDialog(self, self.session, at_geoid=at_geoid).open()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        # The program that the files were dragged from waits until this returns.
        QTimer.singleShot(0, self, lambda: self.exchange.dropped(paths))

    def offer_recovery(self) -> None:
        self.recovery.remove_leftovers()
        for path in self.recovery.orphans():
            self._offer_copy(path)
        self._look_for_orphans()
        # A stick may come from another computer so quickly that its lock still looks alive.
        self.second_look.start()

    def _look_for_orphans(self) -> None:
        self._has_orphans = bool(list(self.recovery.orphans()))
        self.status.recover.setVisible(self._has_orphans)

    def _offer_copy(self, path: Path) -> None:
        name = path.stem.partition(" ")[2]
        question = _("“{name}” had unsaved work when SurveyCalc stopped. Open it, or discard it?").format(name=name)
        labels = {Answer.Cancel: _("&Later")}
        answer = ask(self, question, Answer.Open | Answer.Discard | Answer.Cancel, Answer.Open, labels)
        try:
            if answer == Answer.Open:
                project = storage.read(path)
                if self.files.may_discard():
                    self.session.open(project, name, unsaved=True)
                    self.recovery.adopt(path)
            elif answer == Answer.Discard:
                path.unlink(missing_ok=True)
        except (InputError, OSError) as error:
            tell(self, _("The file cannot be opened."), [f"{path}: {error}"])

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
        stops: list[QWidget] = []
        widget = self.nextInFocusChain()
        while widget and widget is not self:
            if (
                widget.isVisible()
                and widget.isEnabled()
                and widget.focusPolicy().value & Qt.FocusPolicy.TabFocus.value
                and not widget.focusProxy()
            ):
                stops.append(widget)
            widget = widget.nextInFocusChain()
        space = self.workspace

        def place(stop: QWidget) -> tuple[bool, int, int]:
            corner = stop.mapTo(self, QPoint())
            in_output = space is not None and space.output.isAncestorOf(stop)
            return in_output, corner.y() // _SAME_ROW, corner.x()

        self.files.finish_typing()
        stops = sorted((stop for stop in stops if stop.isVisible() and stop.window() is self), key=place)
        focused = QApplication.focusWidget()
        following = (stops.index(focused) + step) % len(stops) if focused in stops else 0
        stops[following].setFocus(Qt.FocusReason.TabFocusReason)

    def toggle_filled(self) -> None:
        if self.workspace:
            self.files.finish_typing()
            self.workspace.toggle_filled()

    def rearrange(self) -> None:
        self.preferences.forget_arrangement()
        for workspace in self.findChildren(Workspace):
            workspace.rearrange()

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
        searching, message = self.session.errands.busy, self.status.currentMessage()
        self.session.cancel()
        for action in self.menus.always:
            self.removeAction(action)
        install_language(code)
        self.session.computation = Computation(self.session.project)
        wanted = [tab.wanted for tab in self.task_tabs]
        # Qt would move the old menu bar's corner into the new one, and leave the new corner lying over the menus.
        corner = self.menus.cornerWidget()
        self.menus.setCornerWidget(None)  # type: ignore[arg-type]
        corner.hide()
        self._build(self.tabs.currentIndex())
        for tab, index in zip(self.task_tabs, wanted, strict=True):
            tab.wanted = index
        self.refresh()
        self.session.said.emit(_("The search was cancelled, so nothing was left out.") if searching else message)

    def export(self) -> None:
        space = self.workspace
        self.exchange.export(self._shown_calculation(), space.plot.canvas.look if space else None)

    def help(self) -> None:
        from surveycalc.ui.app.help import Manual

        tab = self.tabs.currentWidget()
        manual = self.findChild(Manual) or Manual(self)
        manual.turn_to(tab.title if isinstance(tab, TaskTab) else "Points")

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

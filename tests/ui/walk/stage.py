"""The window under the walk: what lies on top, when it is at rest, and how to get back to a place."""

import threading
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog

from surveycalc import i18n
from surveycalc.project.document import Project
from surveycalc.project.edits import put
from surveycalc.ui.app.application import start
from surveycalc.ui.base import theme
from surveycalc.ui.base.garbage import GarbageCollector
from surveycalc.ui.base.jobs import Runner

_SHORT_DELAY = 500
"""Milliseconds. A timer up to this is part of the answer to a command, and is made to ring at once."""
_USUAL_SIZE = 1366, 768


class Place(NamedTuple):
    project: Project
    tab: int
    calculation: int | None
    pages: tuple[int, int] | None
    what_if: bool
    has_job_panel: bool
    is_presenting: bool
    is_slow: bool
    is_computing: bool
    is_untouched: bool
    example: str
    clipboard: str


class Stage:
    def __init__(self, hands, prepare):
        """`prepare` is given each new window."""
        self.hands, self._prepare = hands, prepare
        self._gate, self._held = threading.Event(), []
        self._open()

    def _open(self):
        self.window = start(None, None, Path.home() / "settings")
        self.resize()
        self.session = self.window.session
        close = self.session.close

        def release_and_close():
            self.release()
            close()

        # Closing waits for the workers.
        self.session.close = release_and_close
        self._prepare(self.window)

    def resize(self):
        """To a laptop's screen, or to what the window needs if that is more."""
        self.window.setWindowState(Qt.WindowState.WindowNoState)
        self.window.setGeometry(0, 30, *_USUAL_SIZE)

    def top_window(self):
        dialogs = [each for each in QApplication.topLevelWidgets() if isinstance(each, QDialog) and each.isVisible()]
        return QApplication.activeModalWidget() or (dialogs[-1] if dialogs else self.window)

    def surface(self):
        """What takes the next click or key."""
        return QApplication.activePopupWidget() or self.top_window()

    @property
    def is_slow(self):
        return bool(self._held)

    def hold(self):
        """Keep the workers from their work, so that commands meet results that are out of date on any machine."""
        session, self._gate = self.session, threading.Event()
        self._held = [
            session.calculator,
            session.assessor,
            session.errands,
            session.simulator,
            session.transfers.runner,
        ]
        for pool in {runner._pool for runner in self._held}:
            pool.submit(self._gate.wait)

    def release(self):
        self._gate.set()
        self._held = []

    def _is_busy(self):
        return any(runner.busy and runner not in self._held for runner in self.session.findChildren(Runner))

    def _ring_timers(self):
        """Says whether there were any."""
        timers = [timer for timer in self.window.findChildren(QTimer) if not isinstance(timer, GarbageCollector)]
        due = [timer for timer in timers if timer.isActive() and timer.interval() <= _SHORT_DELAY]
        for timer in due:
            if timer.isSingleShot():
                timer.stop()
            QTimer.singleShot(0, timer, timer.timeout.emit)
        return bool(due)

    def _finish_work(self):
        while True:
            while self._is_busy():
                yield
            if not self.window.isVisible():
                self.window.deleteLater()
                self._open()
            top = self.top_window()
            if not QApplication.activePopupWidget() and QApplication.activeWindow() is not top:
                top.activateWindow()
            yield from self.hands.heard()
            top = self.top_window()
            has_keyboard = QApplication.activePopupWidget() or QApplication.activeWindow() is top
            if has_keyboard and top.isVisible() and top.windowHandle().isExposed() and not self._is_busy():
                return

    def rest(self):
        yield from self._finish_work()
        if not QApplication.activePopupWidget() and self._ring_timers():
            yield
            yield from self._finish_work()

    def is_at_file_dialog(self):
        return isinstance(self.top_window(), QFileDialog)

    def modes(self):
        space = self.window.workspace
        flags = {
            "presenting": self.window.presenter.presentation,
            "what if": self.session.what_if,
            "ghost": space and space.ghost,
            "filled": space and space.filled,
            "slow": self.is_slow,
        }
        looks = [i18n.language(), "dark" if theme.is_dark() else "light", f"{self.window.preferences.zoom:.0%}"]
        return [*looks, *(mode for mode, is_on in flags.items() if is_on)]

    def place(self):
        window, space = self.window, self.window.workspace
        return Place(
            self.session.project,
            window.tabs.currentIndex(),
            window._shown_calculation(),
            (space.form.currentIndex(), space.tabs.currentIndex()) if space else None,
            self.session.what_if,
            not window.job.isHidden(),
            window.presenter.presentation is not None,
            self.is_slow,
            self.session.calculator.busy,
            self.session.is_untouched,
            self.session.untouched_example,
            QApplication.clipboard().text(),
        )

    def go_to(self, place):
        """The one thing that is not done by hand. It leaves something to redo, and unsaved work if there was any."""
        self.release()
        yield from self.rest()
        window, session = self.window, self.session
        window.files.finish_typing()
        QApplication.clipboard().setText(place.clipboard)
        session.open(place.project, "walk", example=place.example)
        for note in ["redo"] if place.is_untouched else ["undo", "redo"]:
            session.edit(put(session.project, ("job", "notes"), session.project.job.notes + note))
        session.undo()
        window.tabs.setCurrentIndex(place.tab)
        if place.calculation is not None:
            window.show_calculation(place.calculation)
        yield from self.rest()
        if place.pages and (space := window.workspace):
            space.form.setCurrentIndex(place.pages[0])
            space.tabs.setCurrentIndex(place.pages[1])
        session.set_what_if(place.what_if)
        if window.job.isHidden() == place.has_job_panel:
            window.toggle_job()
        if place.is_presenting:
            window.presenter.start()
        yield from self.rest()
        if place.is_slow:
            self.hold()
        if place.is_computing:
            window.refresh()

"""Put the window into the presenting mode, and back."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from surveycalc.i18n import _
from surveycalc.ui.base import theme
from surveycalc.ui.files.files import Files
from surveycalc.ui.tabs.workspace import Workspace

if TYPE_CHECKING:
    from surveycalc.ui.tabs.presentation import Presentation

_LONGEST_DESCRIPTION = 400


class Presenter(QObject):
    started = Signal(QWidget)
    """Carries the presentation, which the window shows in place of its usual parts."""
    stopped = Signal()

    def __init__(self, window: QWidget, files: Files, workspace: Callable[[], Workspace | None]) -> None:
        """`workspace` gives the one that shows, if any does."""
        super().__init__(window)
        self.window, self.files, self.workspace = window, files, workspace
        self.session = files.session
        self.presentation: Presentation | None = None
        self._state = Qt.WindowState.WindowNoState

    def toggle(self) -> None:
        if self.presentation:
            self.stop()
        else:
            self.start()

    def start(self) -> None:
        from surveycalc.ui.tabs.presentation import Presentation

        self.files.finish_typing()
        if not (space := self.workspace()):
            self.session.said.emit(_("Open a calculation to present."))
            return
        theme.take_projector_colours()
        description = space.outcome.form.description if space.outcome else ""
        self.presentation = Presentation(space, description[:_LONGEST_DESCRIPTION])
        self.presentation.setStyleSheet(theme.projector_sheet())
        self.presentation.left.connect(self.stop)
        self.started.emit(self.presentation)
        self._state = self.window.windowState()
        self.window.showFullScreen()
        self.presentation.setFocus()

    def stop(self) -> None:
        if not self.presentation:
            return
        presentation, self.presentation = self.presentation, None
        self.session.typesetter.cancel()
        presentation.hide()
        presentation.deleteLater()
        self.session.select((), None)
        theme.apply(self.files.preferences.colours, self.files.preferences.zoom)
        self.stopped.emit()
        self.window.setWindowState(self._state)

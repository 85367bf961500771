"""Put the window into the presenting mode, and back."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt

from surveycalc.i18n import _
from surveycalc.ui.base import theme

if TYPE_CHECKING:
    from surveycalc.ui.app.window import MainWindow
    from surveycalc.ui.tabs.presentation import Presentation


class Presenter:
    def __init__(self, window: "MainWindow") -> None:
        self.window = window
        self.presentation: Presentation | None = None
        self._state = Qt.WindowState.WindowNoState

    def toggle(self) -> None:
        (self.stop if self.presentation else self.start)()

    def start(self) -> None:
        from surveycalc.ui.tabs.presentation import Presentation

        window = self.window
        window.files.finish_typing()
        if not (space := window.workspace):
            window.session.said.emit(_("Open a calculation to present."))
            return
        theme.apply("projector")
        self.presentation = Presentation(space, space.outcome.form.description[:400] if space.outcome else "")
        self.presentation.left.connect(self.stop)
        self._show_usual(False)
        window.body.addWidget(self.presentation)
        self._state = window.windowState()
        window.showFullScreen()
        self.presentation.setFocus()

    def stop(self) -> None:
        if not self.presentation:
            return
        window, presentation, self.presentation = self.window, self.presentation, None
        window.session.typesetter.cancel()
        presentation.hide()
        presentation.deleteLater()
        window.session.select((), None)
        theme.apply(window.preferences.get("colours", "system"))
        self._show_usual(True)
        window.setWindowState(self._state)
        window.tabs.setFocus()

    def _show_usual(self, visible: bool) -> None:
        for widget in (self.window.tabs, self.window.menus, self.window.statusBar()):
            widget.setVisible(visible)

"""Put the window into the presenting mode, and back."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt

from surveycalc.i18n import _
from surveycalc.ui import theme

if TYPE_CHECKING:
    from surveycalc.ui.stage import Stage
    from surveycalc.ui.window import MainWindow


class Presenter:
    def __init__(self, window: "MainWindow") -> None:
        self.window = window
        self.stage: Stage | None = None
        self._state = Qt.WindowState.WindowNoState

    def toggle(self) -> None:
        (self.stop if self.stage else self.start)()

    def start(self) -> None:
        from surveycalc.ui.stage import Stage

        window = self.window
        window.files.finish_typing()
        if not (space := window.workspace):
            window.session.said.emit(_("Open a calculation to present."))
            return
        theme.apply("projector")
        self.stage = Stage(space, space.outcome.form.description[:400] if space.outcome else "")
        self.stage.left.connect(self.stop)
        self._show_usual(False)
        window.body.addWidget(self.stage)
        self._state = window.windowState()
        window.showFullScreen()
        self.stage.setFocus()

    def stop(self) -> None:
        if not self.stage:
            return
        window, stage, self.stage = self.window, self.stage, None
        window.session.typesetter.cancel()
        stage.hide()
        stage.deleteLater()
        window.session.select((), None)
        theme.apply(window.preferences.get("colours", "system"))
        self._show_usual(True)
        window.setWindowState(self._state)
        window.tabs.setFocus()

    def _show_usual(self, visible: bool) -> None:
        for widget in (self.window.tabs, self.window.menus, self.window.statusBar()):
            widget.setVisible(visible)

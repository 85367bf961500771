"""Make the pictures in docs/images: python packaging/start.py screenshots"""

import os
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from surveycalc.ui.app.application import start
from surveycalc.ui.app.window import MainWindow
from surveycalc.ui.base.jobs import Runner

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"
QUIET = 0.6


def settle(window: MainWindow) -> None:
    """Until no work has run for a while: some begins only after a pause."""
    end = time.monotonic() + QUIET
    while time.monotonic() < end:
        QApplication.processEvents()
        time.sleep(0.01)
        if any(runner.busy for runner in window.session.findChildren(Runner)):
            end = time.monotonic() + QUIET


def shoot(window: MainWindow, name: str, size: tuple[int, int] = (1366, 768)) -> None:
    window.setWindowState(Qt.WindowState.WindowNoState)
    window.resize(*size)
    settle(window)
    window.grab().save(str(IMAGES / f"{name}.png"))


def main() -> None:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application = QApplication([])
    with tempfile.TemporaryDirectory() as folder:
        window = start(None, "en", Path(folder))
        shoot(window, "traverse")
        window.presenter.start()
        shoot(window, "presenting", (1280, 720))
        assert window.presenter.presentation
        window.presenter.presentation.go_to(3)
        shoot(window, "presenting", (1280, 720))
        window.presenter.stop()
        for key, pane, name in (
            ("open-traverse", "Monte Carlo", "simulation"),
            ("point-adjustment", "Working", "network"),
            ("three-day-job", "Results", "job"),
        ):
            window.files.open_example(key)
            assert window.workspace
            window.workspace.tabs.setCurrentWidget(window.workspace.panes[pane])
            shoot(window, name)
        window.close()
    application.quit()


if __name__ == "__main__":
    main()

"""Start the window."""

import gc
import sys
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QLocale, QStandardPaths, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from surveycalc import i18n, resources
from surveycalc.installation import portable_folder
from surveycalc.ui.app.window import MainWindow
from surveycalc.ui.base import theme
from surveycalc.ui.base.garbage import GarbageCollector
from surveycalc.ui.base.languages import install_language
from surveycalc.ui.base.preferences import Preferences

# What the imports have made lives as long as the program, and a collection would go through all of it at the start.
gc.freeze()


def start(file: Path | None, language: str | None, folder: Path | None = None) -> MainWindow:
    """Open the window. The QApplication must exist."""
    QApplication.setApplicationName("SurveyCalc")
    QApplication.setDesktopFileName("surveycalc")
    QApplication.setWindowIcon(QIcon(str(resources.ICON)))
    QApplication.setStyle("Fusion")
    home = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppConfigLocation)
    preferences = Preferences(folder or portable_folder() or Path(home))
    language = language or preferences.get("language") or QLocale.system().name()[:2]
    install_language(language if language in i18n.LANGUAGES else "en")
    # The window starts a worker while it is being built.
    collector = GarbageCollector()
    with theme.applying(preferences.colours, preferences.zoom):
        window = MainWindow(preferences, example=file is None)
    collector.setParent(window)
    window.show()

    def begin() -> None:
        window.orphans.offer()
        if file:
            window.files.open(file)

    QTimer.singleShot(0, window, begin)
    return window


def run(file: Path | None, language: str | None) -> int:
    application = QApplication(sys.argv[:1])
    window = start(file, language)

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        traceback.print_exception(kind, error, trace)
        window.report_fault(error)

    sys.excepthook = report
    return application.exec()

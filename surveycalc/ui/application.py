"""Start the window."""

import sys
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QLocale, QStandardPaths, Qt, QTimer
from PySide6.QtWidgets import QApplication

from surveycalc import i18n
from surveycalc.i18n import _
from surveycalc.ui import theme
from surveycalc.ui.dialogs import tell
from surveycalc.ui.languages import install_language
from surveycalc.ui.preferences import Preferences
from surveycalc.ui.window import MainWindow


def start(file: Path | None, language: str | None, folder: Path | None = None) -> MainWindow:
    """Open the window. The QApplication must exist."""
    QApplication.setApplicationName("SurveyCalc")
    QApplication.setStyle("Fusion")
    home = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppConfigLocation)
    preferences = Preferences(folder or Path(home))
    language = language or preferences.get("language") or QLocale.system().name()[:2]
    install_language(language if language in i18n.LANGUAGES else "en")
    theme.apply(preferences.get("colours", "system"))
    window = MainWindow(preferences, example=file is None)
    if window.screen().availableSize().height() <= window.height():
        window.setWindowState(Qt.WindowState.WindowMaximized)
    window.show()
    if file:
        QTimer.singleShot(0, window, lambda: window.files.open(file))
    return window


def run(file: Path | None, language: str | None) -> int:
    application = QApplication(sys.argv[:1])
    window = start(file, language)

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        traceback.print_exception(kind, error, trace)
        tell(window, _("Something went wrong inside SurveyCalc. Your project is still open: save it."), [repr(error)])

    sys.excepthook = report
    return application.exec()

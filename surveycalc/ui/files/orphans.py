"""Offer the unsaved work that a stopped SurveyCalc left behind."""

from pathlib import Path

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.project import storage
from surveycalc.ui.base.dialogs import Answer, ask, tell
from surveycalc.ui.files.files import Files
from surveycalc.ui.files.recovery import SILENCE, Recovery


class Orphans(QObject):
    looked = Signal(bool)
    """Carries whether any are left."""

    def __init__(self, files: Files, recovery: Recovery) -> None:
        super().__init__(files.window)
        self.files, self.recovery, self.are_left = files, recovery, False
        self.second_look = QTimer(self, singleShot=True, interval=SILENCE)
        self.second_look.setTimerType(Qt.TimerType.PreciseTimer)
        self.second_look.timeout.connect(self._look)

    def offer(self) -> None:
        self.recovery.remove_leftovers()
        for path in self.recovery.orphans():
            self._offer_copy(path)
        self._look()
        # A stick may come from another computer so quickly that its lock still looks alive.
        self.second_look.start()

    def _look(self) -> None:
        self.are_left = bool(list(self.recovery.orphans()))
        self.looked.emit(self.are_left)

    def _offer_copy(self, path: Path) -> None:
        name = path.stem.partition(" ")[2]
        question = _("“{name}” had unsaved work when SurveyCalc stopped. Open it, or discard it?").format(name=name)
        labels = {Answer.Cancel: _("&Later")}
        answer = ask(self.files.window, question, Answer.Open | Answer.Discard | Answer.Cancel, Answer.Open, labels)
        try:
            if answer == Answer.Open:
                project = storage.read(path)
                if self.files.may_discard():
                    self.files.session.open(project, name, unsaved=True)
                    self.recovery.adopt(path)
            elif answer == Answer.Discard:
                path.unlink(missing_ok=True)
        except (InputError, OSError) as error:
            tell(self.files.window, _("The file cannot be opened."), [f"{path}: {error}"])

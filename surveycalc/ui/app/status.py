"""The status bar: short messages, and the progress of long work with a way to stop it."""

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QStatusBar

from surveycalc.i18n import _
from surveycalc.project.georeference import system_title
from surveycalc.ui.base import theme
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.widgets import button, holder, label, row, unmnemonic

_MOST_LETTERS = 70
"""Of the system's name, so that messages keep their room."""


class StatusBar(QStatusBar):
    recovery_wanted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(sizeGripEnabled=False)
        self.session = session
        self.stage, bar = label(), QProgressBar(minimum=0, maximum=0, textVisible=False)
        bar.setFixedSize(120, 12)
        self.work = holder(row(self.stage, bar, button(_("Cancel"), _("Stop this work"), self.cancel, "cancel")))
        self.resume = button(
            _("Compute"), _("Go on with the computation that was cancelled"), session.changed.emit, "resume"
        )
        self.recover = button(
            _("Recover…"), _("Unsaved work was left when SurveyCalc stopped"), self.recovery_wanted.emit, "recover"
        )
        for widget in (self.work, self.resume, self.recover):
            self.addPermanentWidget(widget)
            widget.hide()
        tip = _("The job's coordinate system and geoid (Ctrl+G)")
        self.system = button(
            _("Coordinate system"),
            tip,
            lambda: session.georeference_wanted.emit(False),
            "georeference",
            picture="globe",
        )
        self.addPermanentWidget(self.system)
        self.timer = QTimer(self, interval=150)
        self.timer.timeout.connect(self._tick)
        session.said.connect(self._say)
        session.changed.connect(self.resume.hide)
        for runner in (session.calculator, session.errands, session.transfers.runner):
            runner.busy_changed.connect(self._busy)

    def sizeHint(self) -> QSize:
        """As tall as with the progress in it, so that the window does not jump when work begins."""
        return super().sizeHint().expandedTo(QSize(0, self.work.sizeHint().height() + theme.GAP))

    def minimumSizeHint(self) -> QSize:
        return QSize(super().minimumSizeHint().width(), self.sizeHint().height())

    def refresh(self) -> None:
        georeference = self.session.project.georeference
        text = system_title(georeference) or _("Plane: no coordinate system")
        if georeference.system and georeference.geoid:
            text = _("{system}, with a geoid").format(system=text)
        room = _MOST_LETTERS * self.fontMetrics().averageCharWidth()
        self.system.setText(unmnemonic(self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, room)))

    def _say(self, text: str) -> None:
        self.showMessage(text, 8000)

    def _busy(self, busy: bool) -> None:
        if busy:
            self.resume.hide()
            self.timer.start()
        elif self.work.isVisible():
            self._tick()

    def _tick(self) -> None:
        stage = self._stage()
        self.work.setVisible(bool(stage))
        self.stage.setText(stage)
        if not stage:
            self.timer.stop()

    def _stage(self) -> str:
        """That of the work which Cancel would stop."""
        if pending := self.session.transfers.pending:
            progress = pending[0].progress
            stage = _("Cancelling") if progress.cancelled else progress.stage or _("Computing")
            waiting = " " + _("({count} more waiting)").format(count=len(pending) - 1) if len(pending) > 1 else ""
            return f"{pending[0].name}: {stage}{waiting}"
        for runner in (self.session.errands, self.session.calculator):
            if runner.busy:
                return runner.progress.stage or _("Computing")
        return ""

    def cancel(self) -> None:
        if self.session.transfers.pending:
            self.session.transfers.cancel()
            self._tick()
        elif self.session.errands.busy:
            self.session.errands.cancel()
            self._say(_("Cancelled, so nothing was changed."))
        elif self.session.calculator.busy:
            self.session.calculator.cancel()
            self.resume.show()
            self.showMessage(_("Cancelled. The greyed results are out of date."), 8000)

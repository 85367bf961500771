"""The status bar: short messages, and the progress of long work with a way to stop it."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar

from surveycalc.i18n import _
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.widgets import button, holder, label, row


class StatusBar(QStatusBar):
    def __init__(self, session: Session) -> None:
        super().__init__(sizeGripEnabled=False)
        self.session = session
        self.stage, bar = label(), QProgressBar(minimum=0, maximum=0, textVisible=False)
        bar.setFixedSize(120, 12)
        self.work = holder(row(self.stage, bar, button(_("Cancel"), _("Stop this work"), self.cancel, "cancel")))
        self.resume = button(
            _("Compute"), _("Go on with the computation that was cancelled"), session.changed.emit, "resume"
        )
        for widget in (self.work, self.resume):
            self.addPermanentWidget(widget)
            widget.hide()
        self.setMinimumHeight(self.work.sizeHint().height() + 6)
        self.timer = QTimer(self, interval=150)
        self.timer.timeout.connect(self._tick)
        session.said.connect(self._say)
        session.changed.connect(self.resume.hide)
        for runner in (session.calculator, session.errands):
            runner.busy_changed.connect(self._busy)

    def _say(self, text: str) -> None:
        self.showMessage(text, 8000)

    def _busy(self, busy: bool) -> None:
        if busy:
            self.resume.hide()
            self.timer.start()
        elif self.work.isVisible():
            self._tick()

    def _tick(self) -> None:
        running = [runner for runner in (self.session.errands, self.session.calculator) if runner.busy]
        self.work.setVisible(bool(running))
        if running:
            self.stage.setText(running[0].progress.stage or _("Computing"))
        else:
            self.timer.stop()

    def cancel(self) -> None:
        if self.session.errands.busy:
            self.session.errands.cancel()
        elif self.session.calculator.busy:
            self.session.calculator.cancel()
            self.resume.show()
            self.showMessage(_("Cancelled. The greyed results are out of date."), 8000)

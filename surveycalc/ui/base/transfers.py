"""The files that a window reads and writes. Each waits its turn, and only the user stops one."""

from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication

from surveycalc.i18n import _
from surveycalc.progress import Cancelled, Progress, checkpoint
from surveycalc.ui.base.jobs import Runner

_RETRY = 100
"""Milliseconds between looks at whether a dialog has closed."""


@dataclass
class Transfer:
    name: str
    """The files, as a message names them."""
    work: Callable[[], Any]
    then: Callable[[Any], None]
    reads: Sequence[Path] = ()
    writes: Sequence[Path] = ()
    progress: Progress = field(default_factory=Progress)

    def attempt(self) -> Future[Any]:
        """Any error comes back as an outcome, so that the transfers after this one still get their turn."""
        outcome: Future[Any] = Future()
        try:
            with self.progress.watching():
                checkpoint()
                outcome.set_result(self.work())
        except Exception as error:
            outcome.set_exception(error)
        return outcome


class Transfers(QObject):
    said = Signal(str)
    emptied = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.runner = Runner(self)
        self.pending: deque[Transfer] = deque()
        """The first is under way."""
        self._held = False

    def add(self, transfer: Transfer) -> None:
        if self.pending:
            self.said.emit(_("{name} waits for {other}.").format(name=transfer.name, other=self.pending[-1].name))
        self.pending.append(transfer)
        self._go_on()

    def cancel(self) -> None:
        """Stop the one under way. It says so once it has stopped, for it may have written its file by now."""
        self.pending[0].progress.cancelled = True

    def close(self) -> None:
        for transfer in self.pending:
            transfer.progress.cancelled = True
        self.pending.clear()
        self.runner.close()

    def _go_on(self) -> None:
        if not self.pending:
            self.emptied.emit()
        elif not self.runner.busy and not self._held:
            self.runner.start(self.pending[0].attempt, self._finish)

    def _finish(self, outcome: Future[Any]) -> None:
        if not self.pending:
            return
        # What was read changes the project, and an open dialog, such as Save As, is about the project as it is now.
        self._held = not self.pending[0].writes and QApplication.activeModalWidget() is not None
        if self._held:
            QTimer.singleShot(_RETRY, self, lambda: self._finish(outcome))
            return
        transfer = self.pending.popleft()
        try:
            if not isinstance(outcome.exception(), Cancelled):
                transfer.then(outcome.result())
            elif transfer.writes:
                self.said.emit(_("Cancelled. Not written: {name}.").format(name=transfer.name))
            else:
                self.said.emit(_("Cancelled. Not read: {name}.").format(name=transfer.name))
        finally:
            self._go_on()

"""Run work off the UI thread. Work that is quick still seems to happen at once."""

import sys
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from threading import Event
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from shiboken6 import isValid

from surveycalc.progress import Cancelled, Progress, checkpoint

T = TypeVar("T")

PATIENCE = 0.03
"""Seconds that the window waits for a result before it carries on without it."""
_SOON = 0.1
"""Seconds that it waits where the last job computed for less. Greying the window and painting it twice takes longer."""
_SLOW, _HEAD_START = 1.5, 0.25
"""Seconds. After a job that lasted longer than the first, the next lets the window go first for up to the second."""
_REPAINTED = 40
"""Milliseconds after which a timer finds the window repainted, and an edit that follows at once has come."""

# Painting calls back into Python for every cell, and each call waits this long for a busy worker.
sys.setswitchinterval(0.0002)


def while_alive(widget: QObject, then: Callable[[T], None]) -> Callable[[T], None]:
    """For a widget that the runner outlives, as the session's runners do those of a language that is left."""
    return lambda result: then(result) if isValid(widget) else None


class Runner(QObject):
    """Runs one job at a time. A new job cancels the one before it."""

    busy_changed = Signal(bool)
    _starting = Signal()
    _finished = Signal(object)

    def __init__(self, parent: QObject, behind: "Runner | None" = None) -> None:
        """One that works `behind` another shares its thread, and gives way as soon as that has work."""
        super().__init__(parent)
        self.progress = Progress()
        self._is_slow = False
        self._was_brief = False
        self._may_take = 0.0
        self._pool: ThreadPoolExecutor = behind._pool if behind else ThreadPoolExecutor(1)
        if behind:
            behind._starting.connect(self.cancel)
        self._job: tuple[Future[Any], Callable[[Any], None]] | None = None
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._job is not None

    def start(self, work: Callable[[], T], then: Callable[[T], None], patience: float = PATIENCE) -> None:
        self._starting.emit()
        self.progress.cancelled = True
        progress = self.progress = Progress()

        slow, window_is_free = self._is_slow, Event()
        self._may_take = _SOON if self._was_brief else 0
        if slow:
            QTimer.singleShot(_REPAINTED, self, window_is_free.set)

        def watched() -> T:
            # Slow work lets the window repaint first, and gives way to an edit that follows at once.
            window_is_free.wait(_HEAD_START if slow else 0)
            with progress.watching():
                checkpoint()
                begun, computed = time.monotonic(), time.thread_time()
                result = work()
            self._is_slow = time.monotonic() - begun > _SLOW
            # By the clock, a job that is overdue would seem longer for the painting that goes on beside it.
            self._was_brief = time.thread_time() - computed < _SOON
            return result

        future = self._pool.submit(watched)
        self._job = future, then
        if not self.wait(0 if slow else patience):
            future.add_done_callback(self._finished.emit)
            self.busy_changed.emit(True)

    def follow(self, reader: "Runner") -> None:
        """The next job is about what `reader` has just read. What took a while to read will take long to compute."""
        if not reader._was_brief:
            self._is_slow, self._was_brief = True, False

    def wait(self, patience: float = PATIENCE) -> bool:
        """Hand over the job's result now, if it comes within this time. Say whether it did."""
        if not self._job:
            return True
        future = self._job[0]
        if not wait([future], max(patience, self._may_take) if patience else 0).done:
            return False
        self._deliver(future)
        return True

    def cancel(self) -> None:
        self.progress.cancelled = True
        if self._job:
            self._job = None
            self.busy_changed.emit(False)

    def close(self) -> None:
        """Wait for the worker, so that it never signals a window that is gone."""
        self.cancel()
        self._pool.shutdown(cancel_futures=True)

    def _deliver(self, future: Future[Any]) -> None:
        if self._job and self._job[0] is future:
            then, self._job = self._job[1], None
            self.busy_changed.emit(False)
            if not isinstance(future.exception(), Cancelled):
                then(future.result())

"""Hear of every exception and every warning, on whichever thread."""

import sys
import threading
import traceback
import warnings
from concurrent.futures import ThreadPoolExecutor

from PySide6.QtCore import QtMsgType, qInstallMessageHandler

from surveycalc.progress import Cancelled
from surveycalc.ui.base import jobs


def listen(report):
    """`report` takes what is wrong in one line, and the details."""

    def raised(error):
        report(f"Exception: {error!r}", "".join(traceback.format_exception(error)))

    def qt_said(kind, _context, text):
        if kind not in (QtMsgType.QtDebugMsg, QtMsgType.QtInfoMsg):
            report(f"Qt warning: {text}", "".join(traceback.format_stack(limit=6)[:-1]))

    def finished(future):
        error = None if future.cancelled() else future.exception()
        if error and not isinstance(error, Cancelled):
            raised(error)

    class WatchedPool(ThreadPoolExecutor):
        """The window drops a job that another has overtaken, and its exception with it."""

        def submit(self, *work):
            future = super().submit(*work)
            future.add_done_callback(finished)
            return future

    jobs.ThreadPoolExecutor = WatchedPool
    sys.excepthook = lambda _kind, error, _trace: raised(error)
    sys.unraisablehook = threading.excepthook = lambda event: raised(event.exc_value)
    warnings.simplefilter("always")
    warnings.showwarning = lambda text, _kind, file, line, *_rest: report(f"Python warning: {text}", f"{file}:{line}")
    qInstallMessageHandler(qt_said)

"""One line on a terminal that says how long work is getting on. It is rewritten in place, and then cleared."""

import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

from surveycalc.i18n import _
from surveycalc.problems import printable
from surveycalc.progress import Progress

QUIET = 1.0
"""Seconds. A command that is done by then shows nothing."""
_BEAT = 0.1
_USUAL_WIDTH = 80
_BEGUN = time.monotonic()
"""The stretches of one command share their clock."""


@contextmanager
def progress_line(stage: str = "") -> Iterator[None]:
    """Nothing may be printed within. A standard error that is no terminal gets nothing."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield
        return
    progress, done = Progress(), threading.Event()
    progress.stage = stage
    writer = threading.Thread(target=_show, args=(progress, done, sys.stderr))
    writer.start()
    try:
        with progress.watching():
            yield
    finally:
        done.set()
        writer.join()


def _show(progress: Progress, done: threading.Event, terminal: TextIO) -> None:
    """Spaces wipe the old text, because not every Windows console obeys an escape code."""
    shown = ""
    # A terminal that is closed must not stop the work.
    with suppress(OSError):
        while not done.wait(_BEAT):
            lasted = time.monotonic() - _BEGUN
            stage = " ".join(printable(progress.stage or _("Computing")).split())
            # A line that wraps cannot be rewritten.
            room = (os.get_terminal_size(terminal.fileno()).columns or _USUAL_WIDTH) - 1
            text = f"{int(lasted)} s  {stage}"[:room]
            if lasted >= QUIET and text != shown:
                print(f"\r{text.ljust(len(shown))[:room]}", end="", file=terminal, flush=True)
                shown = text
        if shown:
            # The whole width, for the ^C that a terminal echoes.
            print(f"\r{' ' * room}\r", end="", file=terminal, flush=True)

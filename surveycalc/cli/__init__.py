"""The command line. It imports the window only to open it."""

import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import TextIO

from surveycalc.cli.arguments import parse
from surveycalc.cli.output import complain
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem

_INTERRUPTED = 130
"""The status that a shell gives a program that Ctrl+C has stopped."""


def tune_process() -> None:
    # The sparse work consists of small blocks, on which BLAS threads cost more than they give.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Large networks make millions of objects and hardly any cycles, so frequent collections are pure pauses.
    gc.set_threshold(200_000, 10, 50)
    # Once glibc has freed a block this large, it keeps smaller ones. Otherwise each edit faults its arrays in anew.
    bytes(4 << 20)


def main(arguments: Sequence[str] | None = None) -> int:
    original = sys.__stdout__
    if original and isinstance(original.buffer, io.FileIO) and sys.stdout is original:
        # Under PYTHONUNBUFFERED a write that fills the disk is cut short with no error. A buffer notices.
        sys.stdout = os.fdopen(original.fileno(), "w", buffering=1, encoding="utf-8", closefd=False)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    tune_process()
    try:
        try:
            return _obey(arguments)
        finally:
            # Also after --help, which leaves by SystemExit. A bundle without a console has no stream.
            if sys.stdout:
                sys.stdout.flush()
    except KeyboardInterrupt:
        # An orderly exit would wait for a typesetter that was abandoned.
        os._exit(_INTERRUPTED)
    except BrokenPipeError:
        _abandon(sys.stdout)
        return 0
    except OSError as error:
        _report_system_error(error)
        return 1


def _report_system_error(error: OSError) -> None:
    from surveycalc.project.disk import NO_ROOM

    if error.errno in NO_ROOM:
        message = _("The output could not be written in full: {reason}.")
    else:
        message = _("The command could not finish: {reason}.")
    with suppress(OSError):
        complain([Problem(message.format(reason=error.strerror or error), file=str(error.filename or ""))])
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            _abandon(stream)


def _abandon(stream: TextIO) -> None:
    """Python flushes the stream again as it exits, and would print that failure too."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _obey(arguments: Sequence[str] | None) -> int:
    options = parse(arguments)
    try:
        status: int = options.command(options)
    except InputError as error:
        complain(error.problems)
        return 1
    return status

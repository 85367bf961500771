"""Long work reports its stage here, and learns here that it was cancelled."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class Cancelled(Exception):
    """The user no longer wants this work."""


class Progress:
    """Shared between the thread that works and the one that watches."""

    def __init__(self) -> None:
        self.stage = ""
        self.cancelled = False

    @contextmanager
    def watching(self) -> Iterator[None]:
        token = _current.set(self)
        try:
            yield
        finally:
            _current.reset(token)


_current: ContextVar[Progress | None] = ContextVar("progress", default=None)


def checkpoint(stage: str = "") -> None:
    """Name the stage that begins, and stop here if the work was cancelled."""
    if progress := _current.get():
        if progress.cancelled:
            raise Cancelled
        progress.stage = stage or progress.stage

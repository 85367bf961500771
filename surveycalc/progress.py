"""Long work reports its stage here, and learns here that it was cancelled."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from surveycalc.i18n import _

T = TypeVar("T")

_MOST_REPORTS = 200
"""Of one loop. More would cost time, and no eye could follow them."""
_LOOK = 0.05
"""Seconds between looks at whether work that cannot be stopped is still wanted."""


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


def counted(items: Collection[T], stage: str) -> Iterator[T]:
    """The items, with checkpoints on the way that say which one's turn it is."""
    stride = len(items) // _MOST_REPORTS + 1
    for done, item in enumerate(items):
        if done % stride == 0:
            checkpoint(_("{stage}: {number} of {count}").format(stage=stage, number=done + 1, count=len(items)))
        yield item


def abandonable(work: Callable[[], T]) -> T:
    """For a library's long call, which has no checkpoints. If it is cancelled, it runs to its end unheeded."""
    if _current.get() is None:
        return work()
    from concurrent.futures import ThreadPoolExecutor, wait

    pool = ThreadPoolExecutor(1)
    future = pool.submit(work)
    pool.shutdown(wait=False)
    while not wait([future], _LOOK).done:
        checkpoint()
    return future.result()

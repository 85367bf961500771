"""Keep a copy of unsaved work, and offer it again after a crash."""

import os
import re
import time
import uuid
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.project import disk, storage
from surveycalc.project.document import Project
from surveycalc.ui.base.jobs import Runner
from surveycalc.ui.base.session import Session

_DELAY = 1500
"""Milliseconds from an edit to its copy. Further edits do not put it off."""
_BEAT = 10_000
"""Milliseconds between a window's signs of life, each of which renews the date of its lock."""
SILENCE = 4 * _BEAT
"""After this long without one, a lock that names another computer is taken to be left by a crash."""
_PATIENCE = 30
"""Seconds that the window waits for its own copy of recovered work."""
_LOCK_NAME = re.compile(r"[0-9a-f]{32}\.lock(\.rmlock)?")
"""Qt holds the second while it removes the first."""


def _lock(path: Path) -> QLockFile:
    """Qt breaks a lock if its process is dead or its date is old, but never while the system says that it is held."""
    lock = QLockFile(str(path))
    lock.setStaleLockTime(SILENCE)
    return lock


def _lock_path(copy: Path) -> Path:
    identity, _space, _name = copy.name.partition(" ")
    return copy.parent / f"{identity}.lock"


class Recovery(QObject):
    """Each window has a file and a lock of its own. A file whose lock can be taken was left by a crash."""

    def __init__(self, session: Session, folder: Path) -> None:
        super().__init__(session)
        self.session, self.folder = session, folder
        self.identity = uuid.uuid4().hex
        self.lock = _lock(_lock_path(folder / self.identity))
        self.writer = Runner(self)
        self._failed = False
        self.timer = QTimer(self, singleShot=True, interval=_DELAY)
        self.timer.timeout.connect(self._autosave)
        self.heart = QTimer(self, interval=_BEAT)
        self.heart.timeout.connect(self._beat)
        self.heart.start()
        session.changed.connect(self._schedule)
        session.renamed.connect(self._autosave)

    def _schedule(self) -> None:
        if not self.timer.isActive():
            self.timer.start()

    def _autosave(self) -> None:
        session = self.session
        project = session.project if session.modified else None
        name = session.name
        self.writer.start(lambda: self._keep(project, name), self._report, 0)

    def _beat(self) -> None:
        if self.session.modified and not self.writer.busy:
            self.writer.start(self._is_kept, self._keep_again, 0)

    def _is_kept(self) -> bool:
        """While this computer slept, another may have taken the copy for one left by a crash."""
        try:
            os.utime(self.lock.fileName())
            return any(self.folder.glob(f"{self.identity} *"))
        except OSError:
            return False

    def _keep_again(self, kept: bool) -> None:
        if self._failed or not kept:
            self._autosave()

    def _hold_lock(self) -> None:
        try:
            os.utime(self.lock.fileName())
        except OSError:
            self.lock.unlock()
        if not self.lock.isLocked():
            self.lock.tryLock(0)

    def _keep(self, project: Project | None, name: str) -> Path | InputError | None:
        """With no project, there is nothing unsaved and so no copy."""
        safe = "".join(character if character.isalnum() or character in " -_" else "-" for character in name[:60])
        path = self.folder / f"{self.identity} {safe}{storage.SUFFIX}"
        try:
            if project is not None:
                with suppress(OSError):
                    self.folder.mkdir(parents=True, exist_ok=True)
                self._hold_lock()
                storage.save(project, path)
        except InputError as error:
            return error
        for old in self.folder.glob(f"{self.identity} *"):
            if project is None or old != path:
                with suppress(OSError):
                    old.unlink()
        return path if project is not None else None

    def _report(self, outcome: Path | InputError | None) -> None:
        self._failed = isinstance(outcome, InputError)
        if self._failed:
            self.session.said.emit(_("Autosave failed, so save your work.") + f" {outcome}")

    def rescue(self) -> Path | InputError:
        """A copy that stays, even if the window is then closed in good order."""
        path = self.folder / (f"{uuid.uuid4().hex} " + _("rescued") + storage.SUFFIX)
        try:
            with suppress(OSError):
                self.folder.mkdir(parents=True, exist_ok=True)
            storage.save(self.session.project, path)
        except InputError as error:
            return error
        return path

    def orphans(self) -> Iterator[Path]:
        """The copies that no running window owns, newest first. Each is locked until the next is asked for."""
        dates = {}
        with suppress(OSError):
            for path in self.folder.glob("* *" + storage.SUFFIX):
                with suppress(OSError):
                    dates[path] = path.stat().st_mtime
        for path in sorted(dates, key=lambda path: -dates[path]):
            lock = _lock(_lock_path(path))
            owned = not lock.tryLock(0) and self._is_alive(_lock_path(path))
            try:
                if not owned and not path.name.startswith(self.identity) and path.exists():
                    yield path
            finally:
                lock.unlock()

    def _is_alive(self, lock: Path) -> bool:
        """For a lock that could not be taken. On a full disk none can, and then only its date tells."""
        trial = _lock(_lock_path(self.folder / uuid.uuid4().hex))
        if trial.tryLock(0):
            trial.unlock()
            return True
        try:
            return abs(time.time() - lock.stat().st_mtime) < SILENCE / 1000
        except OSError:
            return False

    def remove_leftovers(self) -> None:
        """The drafts and locks of windows that crashed."""
        disk.remove_stale_drafts(self.folder)
        with suppress(OSError):
            for path in list(self.folder.iterdir()):
                if _LOCK_NAME.fullmatch(path.name) and (lock := _lock(path)).tryLock(0):
                    lock.unlock()

    def adopt(self, path: Path) -> None:
        """The project from `path` is open now. It goes only once this window's own copy is written."""
        project, name = self.session.project, self.session.name

        def take_over() -> Path | InputError | None:
            outcome = self._keep(project, name)
            if isinstance(outcome, Path):
                with suppress(OSError):
                    path.unlink()
            return outcome

        self.writer.start(take_over, self._report, _PATIENCE)

    def close(self) -> None:
        self.timer.stop()
        self.heart.stop()
        self.writer.close()
        self._keep(None, "")
        self.lock.unlock()

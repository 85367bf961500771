"""Keep a copy of unsaved work, and offer it again after a crash."""

import uuid
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.project import storage
from surveycalc.project.document import Project
from surveycalc.ui.base.jobs import Runner
from surveycalc.ui.base.session import Session

_DELAY = 1500
"""Milliseconds from an edit to its copy. Further edits do not put it off."""


def _lock(copy: Path) -> QLockFile:
    identity, _space, _name = copy.name.partition(" ")
    lock = QLockFile(str(copy.parent / f"{identity}.lock"))
    # Only the death of its process makes a lock stale, never its age.
    lock.setStaleLockTime(0)
    return lock


class Recovery(QObject):
    """Each window has a file and a lock of its own. A file whose lock can be taken was left by a crash."""

    def __init__(self, session: Session, folder: Path) -> None:
        super().__init__(session)
        self.session, self.folder = session, folder
        self.identity = uuid.uuid4().hex
        self.lock = _lock(folder / self.identity)
        self.writer = Runner(self)
        self.timer = QTimer(self, singleShot=True, interval=_DELAY)
        self.timer.timeout.connect(self._autosave)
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

    def _keep(self, project: Project | None, name: str) -> Path | InputError | None:
        """With no project, there is nothing unsaved and so no copy."""
        safe = "".join(character if character.isalnum() or character in " -_" else "-" for character in name[:60])
        path = self.folder / f"{self.identity} {safe}{storage.SUFFIX}"
        try:
            if project is not None:
                with suppress(OSError):
                    self.folder.mkdir(parents=True, exist_ok=True)
                if not self.lock.isLocked():
                    self.lock.tryLock(0)
                storage.save(project, path)
        except InputError as error:
            return error
        for old in self.folder.glob(f"{self.identity} *"):
            if project is None or old != path:
                with suppress(OSError):
                    old.unlink()
        return path if project is not None else None

    def _report(self, outcome: Path | InputError | None) -> None:
        if isinstance(outcome, InputError):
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

    def orphan(self) -> tuple[Path, QLockFile] | None:
        """The newest copy that no running window owns, with the lock that now keeps others from it."""
        with suppress(OSError):
            for path in sorted(self.folder.glob("* *" + storage.SUFFIX), key=lambda p: -p.stat().st_mtime):
                if (lock := _lock(path)).tryLock(0):
                    return path, lock
        return None

    def adopt(self, path: Path) -> None:
        """The project from `path` is open now. It goes only once this window's own copy is written."""
        if isinstance(self._keep(self.session.project, self.session.name), Path):
            path.unlink(missing_ok=True)

    def close(self) -> None:
        self.timer.stop()
        self.writer.close()
        self._keep(None, "")
        self.lock.unlock()

"""Write files so that a failure loses nothing."""

import errno
import os
import re
import shutil
import time
import uuid
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
"""The errors of a full disk, a used-up quota, and a file too large for its disk."""

_DRAFT = re.compile(r"\.surveycalc-[0-9a-f]{32}\.tmp")
_STALE_AFTER = 3600
"""Seconds. A draft lives for as long as one write takes, and the rest allows for the clock of a file server."""


def draft_in(folder: Path) -> Path:
    """A new name for a temporary file, by which it is known as ours if a crash leaves it behind."""
    return folder / f".surveycalc-{uuid.uuid4().hex}.tmp"


def remove_stale_drafts(folder: Path) -> None:
    with suppress(OSError):
        for path in folder.glob(".surveycalc-*.tmp"):
            with suppress(OSError):
                if _DRAFT.fullmatch(path.name) and time.time() - path.lstat().st_mtime > _STALE_AFTER:
                    path.unlink()


def is_among(path: Path, others: Iterable[Path]) -> bool:
    """Whether `path` leads to one of these files, by whatever link or spelling."""
    return any(_is_same_file(os.path.realpath(path), os.path.realpath(other)) for other in others)


def _is_same_file(first: str, second: str) -> bool:
    if os.path.normcase(first) == os.path.normcase(second):
        return True
    try:
        status = os.stat(first)
        # A file system that does not number its files gives each of them 0.
        return status.st_ino != 0 and os.path.samestat(status, os.stat(second))
    except OSError:
        return False


def write_atomically(contents: Mapping[Path, bytes]) -> None:
    """Write all of the files or none: each goes to a draft beside it, and only then are the drafts renamed."""
    targets = {path: Path(os.path.realpath(path)) for path in contents}
    drafts = {path: draft_in(target.parent) for path, target in targets.items()}
    for folder in {target.parent for target in targets.values()}:
        remove_stale_drafts(folder)
    earlier: dict[Path, Path | None] = {}
    try:
        for path, content in contents.items():
            _write_draft(drafts[path], targets[path], content)
        # A rename can fail too, as on Windows while a viewer has the file open. The last has none to wait for.
        *leading, last = contents
        for path in leading:
            earlier[targets[path]] = _set_aside(targets[path])
            drafts[path].replace(targets[path])
        path = last
        drafts[path].replace(targets[path])
    except OSError as error:
        _put_back(earlier)
        raise not_written(path, error) from None
    else:
        _remove(filter(None, earlier.values()))
    finally:
        _remove(drafts.values())


def not_written(path: Path, error: OSError) -> InputError:
    message = _("The file could not be written: {reason}. Any earlier version of it is unchanged.")
    return InputError(Problem(message.format(reason=error.strerror or error), file=str(path)))


def _write_draft(draft: Path, target: Path, content: bytes) -> None:
    if target.exists():
        if not target.is_file():
            raise OSError(_("a folder or a device has this name"))
        if not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    with draft.open("xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    with suppress(OSError):
        shutil.copymode(target, draft)


def _set_aside(target: Path) -> Path | None:
    """Not under a draft's name: it keeps its old date, and would pass for stale at once."""
    if not target.exists():
        return None
    return target.replace(target.with_name(f"{uuid.uuid4().hex[:8]}-{target.name}"))


def _put_back(earlier: Mapping[Path, Path | None]) -> None:
    for target, aside in earlier.items():
        with suppress(OSError):
            if aside:
                aside.replace(target)
            else:
                target.unlink()


def _remove(paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()

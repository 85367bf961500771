"""Where the program keeps its settings when it is portable, and how a desktop finds it."""

import os
import re
import sys
from pathlib import Path

from surveycalc import resources
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem
from surveycalc.project import disk

PORTABLE = "surveycalc-settings"
"""A folder of this name beside the program turns the portable mode on."""


def _is_bundle() -> bool:
    return getattr(sys, "frozen", False)


def portable_folder(*, create: bool = False) -> Path | None:
    """None unless it is there and can be written to, which on a read-only share it cannot."""
    folder = (Path(sys.executable).parent if _is_bundle() else Path(sys.prefix)) / PORTABLE
    # Under a read-only ACL on Windows, the tempfile module goes on trying other names for hours.
    probe = disk.draft_in(folder)
    try:
        if create:
            folder.mkdir(exist_ok=True)
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        # A full stick still holds the settings and any recovery copies.
        if error.errno not in disk.NO_ROOM or not folder.is_dir():
            return None
    disk.remove_stale_drafts(folder)
    return folder


def write_desktop_entry() -> Path:
    """Put this copy of the program into the user's applications menu, as Linux desktops define it."""
    words = [sys.executable] if _is_bundle() else [sys.executable, "-m", "surveycalc"]
    # The format escapes twice: once within quotes, and once for the whole value.
    quoted = (
        '"' + re.sub(r'(["`$\\])', r"\\\1", word).replace("\\", "\\\\").replace("%", "%%") + '"' for word in words
    )
    template = (resources.FOLDER / "surveycalc.desktop").read_text(encoding="utf-8")
    path = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share") / "applications/surveycalc.desktop"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            Problem(_("The folder cannot be made: {reason}.").format(reason=error.strerror), file=str(path))
        ) from None
    disk.write_atomically({path: template.format(command=" ".join(quoted), icon=resources.ICON).encode()})
    return path

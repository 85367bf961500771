"""Where the program keeps its settings when it is portable, and how a desktop finds it."""

import os
import re
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from surveycalc import resources
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem

PORTABLE = "surveycalc-settings"
"""A folder of this name beside the program turns the portable mode on."""


def _is_bundle() -> bool:
    return getattr(sys, "frozen", False)


def portable_folder(*, create: bool = False) -> Path | None:
    """None unless it is there and can be written to, which on a read-only share it cannot."""
    folder = (Path(sys.executable).parent if _is_bundle() else Path(sys.prefix)) / PORTABLE
    with suppress(OSError):
        if create:
            folder.mkdir(exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        return folder
    return None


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
        path.write_text(template.format(command=" ".join(quoted), icon=resources.ICON), encoding="utf-8")
    except OSError as error:
        raise InputError(
            Problem(_("The folder cannot be made: {reason}.").format(reason=error.strerror), file=str(path))
        ) from None
    return path

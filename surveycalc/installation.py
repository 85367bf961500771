"""Where the program is, what it is built on, and how a desktop finds it."""

import os
import re
import sys
import tempfile
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from surveycalc import resources
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem

PORTABLE = "surveycalc-settings"
"""A folder of this name beside the program turns the portable mode on."""


class Library(NamedTuple):
    name: str
    version: str
    licence: str
    text: str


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


def libraries() -> list[Library]:
    """All that the program depends on, directly or not, as installed."""
    found: dict[str, Library] = {}
    waiting = ["surveycalc"]
    while waiting:
        with suppress(metadata.PackageNotFoundError):
            package = metadata.distribution(waiting.pop())
            if package.name not in found:
                found[package.name] = _library(package)
                needs = (need for need in package.requires or () if "extra" not in need.partition(";")[2])
                waiting += (re.split(r"[^\w.-]", need)[0] for need in needs)
    found.pop("surveycalc", None)
    return sorted(found.values(), key=lambda library: library.name.lower())


def _library(package: metadata.Distribution) -> Library:
    def field(name: str) -> list[str]:
        return package.metadata.get_all(name) or []

    classified = [entry.rpartition(":: ")[2] for entry in field("Classifier") if entry.startswith("License ::")]
    stated = [text for text in field("License") if len(text) < 100]
    files = (
        file for file in package.files or () if re.match("LICEN[CS]E|COPYING", file.name) and "-info" in file.parts[0]
    )
    texts = []
    for file in files:
        with suppress(OSError):
            texts.append(file.read_binary().decode(errors="replace"))
    text = "\n\n".join(texts or field("License"))
    names = field("License-Expression") or stated or classified or text.strip().splitlines()[:1]
    return Library(package.name, package.version, ", ".join(names), text)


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

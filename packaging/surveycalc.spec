"""The PyInstaller folder. `python packaging/start.py bundle` builds it."""

import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules, copy_metadata

root = Path(SPECPATH).parent
package = root / "surveycalc"
analysis = Analysis(
    [str(package / "__main__.py")],
    pathex=[str(root)],
    datas=[
        (str(root / "resources"), "surveycalc/_resources"),
        (str(root / "docs"), "surveycalc/_resources/manual"),
        # The About box reads each library's licence from its metadata.
        *copy_metadata("surveycalc", recursive=True),
    ],
    hiddenimports=collect_submodules("surveycalc"),
    excludes=["tkinter", "pytest", "hypothesis", "mypy", "setuptools", "PySide6.QtNetwork", "PySide6.QtDBus"],
)


def is_needed(name):
    path = Path(name)
    if "locale-data" in path.parts:
        return path.stem.split("_")[0] in ("root", "en", "sl")
    return path.suffix != ".qm" and path.name != "direct_url.json"


def without_links(entries):
    """A USB stick's file system has no symbolic links, so each library takes the place of its link."""
    links = {(Path(name).parent / source).as_posix(): name for name, source, kind in entries if kind == "SYMLINK"}
    if sys.platform != "linux":
        return entries
    return [(links.get(name, name), source, kind) for name, source, kind in entries if kind != "SYMLINK"]


program = EXE(
    PYZ(analysis.pure),
    analysis.scripts,
    exclude_binaries=True,
    name="surveycalc",
    hide_console="hide-early" if sys.platform == "win32" else None,
    icon=str(root / "build" / "surveycalc.ico") if sys.platform == "win32" else None,
)
entries = [entry for entry in analysis.binaries + analysis.datas if is_needed(entry[0])]
COLLECT(program, without_links(entries), name="surveycalc")

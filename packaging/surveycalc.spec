"""The PyInstaller folder. `python packaging/start.py bundle` builds it."""

import runpy
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules, copy_metadata

root = Path(SPECPATH).parent
package = root / "surveycalc"
shipped_files = runpy.run_path(str(root / "packaging" / "shipped.py"))["shipped_files"]
analysis = Analysis(
    [str(package / "__main__.py")],
    pathex=[str(root)],
    datas=[
        *((str(source), str(place.parent)) for source, place in shipped_files(Path(workpath)).items()),
        # The About box reads each library's licence from its metadata.
        *copy_metadata("surveycalc", recursive=True),
    ],
    hiddenimports=collect_submodules("surveycalc"),
    excludes=["babel", "tkinter", "pytest", "hypothesis", "mypy", "setuptools", "PySide6.QtNetwork", "PySide6.QtDBus"],
)


def is_needed(name):
    path = Path(name)
    # The metadata comes from the editable install, which alone depends on Babel.
    if path.parts[0].lower().startswith("babel-"):
        return False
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

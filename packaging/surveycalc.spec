"""The PyInstaller folder. `python packaging/start.py bundle` builds it."""

import runpy
import sys
from importlib import metadata
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules

root = Path(SPECPATH).parent
package = root / "surveycalc"
shipped = runpy.run_path(str(root / "packaging" / "shipped.py"))["shipped_files"](Path(workpath))
licence_folder = runpy.run_path(str(root / "packaging" / "licence_folder.py"))
analysis = Analysis(
    [str(package / "__main__.py")],
    pathex=[str(root)],
    datas=[(str(source), str(place.parent)) for source, place in shipped.items()],
    hiddenimports=collect_submodules("surveycalc"),
    excludes=[
        *("babel", "tkinter", "pytest", "hypothesis", "mypy", "setuptools", "PySide6.QtNetwork", "PySide6.QtDBus"),
        # Only a debugger's prompt would use it, and its library is under the GPL.
        "readline",
    ],
)


def is_needed(name):
    path = Path(name)
    return path.suffix != ".qm" and path.name != "direct_url.json"


def without_links(entries):
    """A USB stick's file system has no symbolic links, so each library takes the place of its link."""
    links = {(Path(name).parent / source).as_posix(): name for name, source, kind in entries if kind == "SYMLINK"}
    if sys.platform != "linux":
        return entries
    return [(links.get(name, name), source, kind) for name, source, kind in entries if kind != "SYMLINK"]


def of_others(entries):
    """The files that these come from, but for the project's own. A namespace package has no file."""
    sources = (Path(source) for _name, source, kind in entries if kind != "SYMLINK" and source not in (None, "-"))
    ours = package, Path(workpath)
    return [source for source in sources if source not in shipped and not any(map(source.is_relative_to, ours))]


entries = without_links([entry for entry in analysis.binaries + analysis.datas if is_needed(entry[0])])
held = licence_folder["of_files"](of_others(entries + analysis.pure + analysis.scripts), metadata.distributions())
licence_folder["require_texts"](held)
program = EXE(
    PYZ(analysis.pure),
    analysis.scripts,
    exclude_binaries=True,
    name="surveycalc",
    hide_console="hide-early" if sys.platform == "win32" else None,
    icon=str(root / "build" / "surveycalc.ico") if sys.platform == "win32" else None,
)
COLLECT(program, entries, name="surveycalc")
licence_folder["write"](held, Path(DISTPATH, "surveycalc"))

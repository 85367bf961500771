"""Files that ship inside the package: the icon, the manual, templates and translations."""

from pathlib import Path

FOLDER = Path(__file__).parent
ICON = FOLDER / "icons" / "surveycalc.svg"
# A build copies docs/ into the package. A checkout reads it where it is.
MANUAL = FOLDER / "manual" if (FOLDER / "manual").is_dir() else FOLDER.parents[1] / "docs"

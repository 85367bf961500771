"""Where the icons, the templates, the translations, the licence texts and the manual are."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A build copies resources/ and docs/ into this folder. A checkout reads them where they stand.
_COPIES = _PACKAGE / "_resources"
IN_CHECKOUT = not _COPIES.is_dir()

FOLDER = _PACKAGE.parent / "resources" if IN_CHECKOUT else _COPIES
MANUAL = _PACKAGE.parent / "docs" if IN_CHECKOUT else _COPIES / "manual"
ICONS = FOLDER / "icons"
ICON = ICONS / "surveycalc.svg"
STYLE = FOLDER / "templates" / "window.qss"
PACKING_LIST = _COPIES / "packing-list.txt"
"""Each file that a build copied, as a path from the list's folder."""
LICENCES = FOLDER / "licences"

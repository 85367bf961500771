"""The files other than code that the wheel and the bundle carry. surveycalc/resources.py finds them there."""

from pathlib import Path

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po

ROOT = Path(__file__).resolve().parent.parent
RESOURCES, DOCS = ROOT / "resources", ROOT / "docs"
TRANSLATIONS = RESOURCES / "translations"
COPIES = Path("surveycalc", "_resources")


def shipped_files(scratch: Path) -> dict[Path, Path]:
    """Each file, and its place in the installed program. What a build makes is written into `scratch`."""
    places = {}
    for path in _files_in(RESOURCES):
        # An editor of .po files may leave its own compiled copy beside them, and that one may be stale.
        if not path.is_relative_to(TRANSLATIONS):
            places[path] = COPIES / path.relative_to(RESOURCES)
    for path in _files_in(DOCS):
        places[path] = COPIES / "manual" / path.relative_to(DOCS)
    for source in sorted(TRANSLATIONS.glob("*.po")):
        compiled = scratch / f"{source.stem}.mo"
        with source.open("rb") as text, compiled.open("wb") as binary:
            write_mo(binary, read_po(text, abort_invalid=True))
        places[compiled] = COPIES / "translations" / compiled.name
    packing_list = scratch / "packing-list.txt"
    lines = (f"{place.relative_to(COPIES).as_posix()}\n" for place in places.values())
    packing_list.write_text("".join(lines), encoding="utf-8")
    return places | {packing_list: COPIES / packing_list.name}


def _files_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file())

"""The XML parts of a zipped workbook, read as a stream."""

from collections.abc import Callable, Iterator
from xml.parsers import expat
from zipfile import ZipFile

from surveycalc.i18n import _
from surveycalc.progress import checkpoint

Attributes = dict[str, str]
_CHUNK = 1 << 20


class LocalNames(dict[str, str]):
    """Each name without its prefix, which differs between the programs that write workbooks."""

    def __missing__(self, name: str) -> str:
        self[name] = name.rpartition(":")[2]
        return self[name]


def chunks(archive: ZipFile, part: str) -> Iterator[bytes]:
    with archive.open(part) as stream:
        while chunk := stream.read(_CHUNK):
            checkpoint(_("Reading the file"))
            yield chunk


def occurrences(archive: ZipFile, part: str, *marks: bytes) -> int:
    """A count that is far quicker than parsing. It may miss a mark in each megabyte."""
    return sum(chunk.count(mark) for chunk in chunks(archive, part) for mark in marks)


def parse(
    archive: ZipFile,
    part: str,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    parser.EntityDeclHandler = _refuse_entity
    for chunk in chunks(archive, part):
        parser.Parse(chunk, False)
    parser.Parse(b"", True)


def elements(archive: ZipFile, part: str, *tags: str) -> list[tuple[str, Attributes]]:
    """Those with these names, in order, with no prefixes."""
    found: list[tuple[str, Attributes]] = []
    local = LocalNames()

    def start(tag: str, attributes: Attributes) -> None:
        if local[tag] in tags:
            found.append((local[tag], {local[name]: value for name, value in attributes.items()}))

    parse(archive, part, start)
    return found


def _refuse_entity(name: str, *_declaration: object) -> None:
    """No spreadsheet declares entities, and they can grow without bound."""
    raise ValueError(f"<!ENTITY {name}>")

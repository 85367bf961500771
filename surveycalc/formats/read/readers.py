"""The table of the formats that are read. A file is recognised by its content, whatever its suffix."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import BinaryIO, NamedTuple

from msgspec.structs import replace

from surveycalc.formats.read import limits
from surveycalc.formats.read.field_data import FieldData, Hints
from surveycalc.formats.read.foreign import not_understood, refuse_foreign_bytes, refuse_foreign_text
from surveycalc.formats.read.options import Guess
from surveycalc.formats.read.tables.workbooks.signatures import is_workbook
from surveycalc.formats.read.text import HEAD, LEGACY_ENCODINGS, decode, head_text, is_unicode, with_newlines
from surveycalc.geodesy.systems import CoordinateSystem
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem
from surveycalc.project import storage
from surveycalc.project.document import Project


class Source(NamedTuple):
    """One file, read but not yet part of a project."""

    file: str
    content: Project | FieldData
    problems: list[Problem]
    guesses: list[Guess]
    native: bool = False


class Reader(NamedTuple):
    name: str
    suffixes: tuple[str, ...]
    """What the file dialog offers."""
    recognises: Callable[[str], bool]
    """Takes the start of the text."""
    read: Callable[[str, FieldData], Project | None]
    """Fills the data from the text. A format that holds whole calculations gives them as a project instead."""
    in_lines: bool = True


def _project(text: str, _data: FieldData) -> Project:
    return storage.decode(text)


def _gama(text: str, data: FieldData) -> Project:
    from surveycalc.formats.read.xml.gama import read_gama

    return read_gama(text, data)


def _has_root(*tags: str) -> Callable[[str], bool]:
    def recognises(head: str) -> bool:
        bare = re.sub(r"(?s)<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^[>]*(?:\[.*?\])?\s*>", "", head[:20_000])
        root = re.match(r"\s*<(?:[\w.-]+:)?([\w.-]+)", bare)
        return root is not None and root[1] in tags

    return recognises


def _is_project(head: str) -> bool:
    return bool(re.match(r'\s*\{\s*"(?:format|project)"', head))


_PROJECT = Reader("SurveyCalc project", (storage.SUFFIX,), _is_project, _project, in_lines=False)
_TABLE = "CSV"
_XML_ROOT = re.compile(r"\s*(?:<\?xml.*?\?>\s*)(?:<!--.*?-->\s*)*<([\w:.-]+)|\s*<([\w:.-]+)[^<]*>\s*<", re.DOTALL)
"""After a declaration, or else with a second tag behind it."""


def readers() -> Iterator[Reader]:
    """The first that recognises a file reads it. A reader is imported when its turn comes, for a quicker start."""
    yield _PROJECT
    yield Reader("gama-local XML", (".gkf", ".xml"), _has_root("gama-local", "gama-xml"), _gama, in_lines=False)

    from surveycalc.formats.read.instruments import gsi, gts7, m5, m5_lines, nikon, rw5, sdr
    from surveycalc.formats.read.xml import jobxml, landxml

    yield Reader("Trimble JobXML", (".jxl",), _has_root("JOBFile"), jobxml.read_jobxml, in_lines=False)
    yield Reader("LandXML", (".xml", ".hexml"), _has_root("LandXML"), landxml.read_landxml, in_lines=False)
    yield Reader("Zeiss/Trimble M5", (".m5", ".dat"), m5_lines.is_m5, m5.read_m5)
    yield Reader("Nikon RAW", (".raw",), nikon.is_nikon, nikon.read_nikon)
    yield Reader("Topcon GTS-7", (".gt7", ".dat"), gts7.is_gts7, gts7.read_gts7)
    yield Reader("Leica GSI", (".gsi",), gsi.is_gsi, gsi.read_gsi)
    yield Reader("Sokkia SDR", (".sdr",), sdr.is_sdr, sdr.read_sdr)
    yield Reader("Carlson RW5", (".rw5", ".raw"), rw5.is_rw5, rw5.read_rw5)

    from surveycalc.formats.read.tables import tabular

    yield Reader(_TABLE, (".csv", ".txt", ".tsv", ".xlsx", ".xls", ".ods"), tabular.is_table, tabular.read_text_table)


class UnreadTable(InputError):
    """A table that could not be read as it was understood. Other columns or units may still read it."""

    def __init__(self, problems: Sequence[Problem], file: str, data: FieldData) -> None:
        super().__init__(*problems)
        self.file, self.data = file, data


def read_stream(
    file: str,
    stream: BinaryIO,
    size: int,
    answers: Mapping[str, str],
    system: CoordinateSystem | None = None,
    hints: Hints | None = None,
) -> Source:
    """`size` is the file's, where it is known beforehand. Every problem names the file."""
    data = FieldData(Path(file).stem, answers, system, hints or Hints())
    try:
        source = _read(file, stream, size, data)
    except InputError as error:
        problems = [replace(problem, file=file) for problem in error.problems]
        raise (UnreadTable(problems, file, data) if data.tables else InputError(*problems)) from None
    return source._replace(problems=[replace(problem, file=file) for problem in source.problems])


def _read(file: str, stream: BinaryIO, size: int, data: FieldData) -> Source:
    head, answers = stream.read(HEAD), data.answers

    def whole(limit: int) -> bytes:
        if size > limit:
            raise limits.too_large(limit)
        if size and stream.seekable():
            # Joining the rest to the head would hold the file twice.
            stream.seek(0)
            return stream.read(size)
        content = head + stream.read(limit + 1 - len(head))
        if len(content) > limit:
            raise limits.too_large(limit)
        return content

    if is_workbook(head):
        from surveycalc.formats.read.tables import tabular

        data.kind = _("Table")
        tabular.read_workbook(whole(limits.LARGEST_TEXT), data)
        return _finished(file, data, None)
    refuse_foreign_bytes(head)
    start = head_text(head, answers.get("encoding", ""))
    reader = _PROJECT if file.lower().endswith(storage.SUFFIX) else _reader_of(start, size)
    data.kind = _("Table") if reader.name == _TABLE else reader.name
    content = whole(_size_limit(reader))
    if reader.in_lines:
        limits.check_lines(content)
    text, guessed = decode(content, answers.get("encoding", ""))
    data.is_unicode = "encoding" in answers and is_unicode(content)
    del content
    text = with_newlines(text)
    project = reader.read(text, data)
    _ask_encoding(data, guessed, project)
    return _finished(file, data, project)._replace(native=reader is _PROJECT)


def _size_limit(reader: Reader) -> int:
    if reader is _PROJECT:
        return limits.LARGEST_PROJECT
    return limits.LARGEST_TEXT if reader.in_lines else limits.LARGEST_XML


def _reader_of(head: str, size: int) -> Reader:
    if not head.strip("\0\x1a \t\n"):
        raise InputError(_("The file is empty."))
    for reader in readers():
        if reader.name == _TABLE:
            # Many formats have rows of numbers, and would pass for a table.
            refuse_foreign_text(head)
            if root := _XML_ROOT.match(head):
                message = _("This XML is not a format that SurveyCalc reads: it starts with <{tag}>.")
                raise InputError(message.format(tag=root[1] or root[2]))
            if size > limits.LARGEST_TEXT:
                raise limits.too_large(limits.LARGEST_TEXT)
            limits.check_lines(head.encode())
        if reader.recognises(head):
            return reader
    raise not_understood()


def _ask_encoding(data: FieldData, guessed: str, project: Project | None) -> None:
    """A guess at the encoding matters only if it touches a name."""
    chosen = guessed or data.answers.get("encoding", "")
    if chosen in LEGACY_ENCODINGS and (project or not "".join(data.names()).isascii()):
        warning = _("The file is not UTF-8, so it is read as {encoding}. Check the names that have accents.")
        choices = {name: name for name in LEGACY_ENCODINGS}
        data.guess("encoding", _("Encoding"), choices, chosen, warning.format(encoding=chosen))


def _finished(file: str, data: FieldData, project: Project | None) -> Source:
    data.finish()
    if project is None and not any(data.rows):
        causes = [problem for problem in data.problems if problem.severity == "error"] or data.problems
        message = _("No point and no pointing could be read from this file, in the format {name}.").format(
            name=data.kind
        )
        raise InputError(f"{message} {causes[0]}" if causes else message)
    return Source(file, data if project is None else project, data.problems, list(data.guesses.values()))

"""The table of the formats that are read. A file is recognised by its content, whatever its suffix."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from surveycalc.formats.read.field_data import FieldData, ReadOptions
from surveycalc.formats.read.instruments import gsi, rw5, sdr
from surveycalc.formats.read.tables import cells
from surveycalc.formats.read.tables.tabular import read_table
from surveycalc.formats.read.text import decode
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem
from surveycalc.project import storage
from surveycalc.project.document import Project, Settings


class Source(NamedTuple):
    """One file, read but not yet part of a project."""

    file: str
    content: Project | FieldData
    problems: list[Problem]
    native: bool = False


class Reader(NamedTuple):
    name: str
    suffixes: tuple[str, ...]
    """What the file dialog offers."""
    recognises: Callable[[str], bool]
    read: Callable[[str, str, ReadOptions], Source]
    """Takes the file's name and its text."""


def _project(file: str, text: str, _options: ReadOptions) -> Source:
    return Source(file, storage.decode(text), [], native=True)


def _gama(file: str, text: str, _options: ReadOptions) -> Source:
    from surveycalc.formats.read.gama import read_gama

    network, angles, remarks = read_gama(text, Path(file).stem)
    return Source(file, Project(Settings(angles), calculations=(network,)), remarks)


def _field(read: Callable[[str, ReadOptions], FieldData]) -> Callable[[str, str, ReadOptions], Source]:
    return lambda file, text, options: _field_source(file, read(text, options))


def _text_table(text: str, options: ReadOptions) -> FieldData:
    return _read_sheets({"": cells.text_rows(text)}, options)


def _starts_with(mark: str) -> Callable[[str], bool]:
    return lambda text: text[:1000].lstrip().startswith(mark)


READERS = (
    Reader("SurveyCalc project", (storage.SUFFIX,), _starts_with("{"), _project),
    Reader("gama-local XML", (".gkf", ".xml"), _starts_with("<"), _gama),
    Reader("Leica GSI", (".gsi",), gsi.is_gsi, _field(gsi.read_gsi)),
    Reader("Sokkia SDR", (".sdr",), sdr.is_sdr, _field(sdr.read_sdr)),
    Reader("Carlson RW5", (".rw5", ".raw"), rw5.is_rw5, _field(rw5.read_rw5)),
    Reader("CSV", (".csv", ".txt", ".tsv", ".xlsx", ".xls", ".ods"), lambda _text: True, _field(_text_table)),
)
"""The first that recognises a file reads it."""


def read_content(file: str, content: bytes, options: ReadOptions) -> Source:
    if cells.is_spreadsheet(content):
        return _field_source(file, _read_sheets(cells.sheet_rows(content), options))
    text, doubts = decode(content, options.encoding)
    if file.lower().endswith(storage.SUFFIX):
        source = _project(file, text, options)
    else:
        source = next(reader for reader in READERS if reader.recognises(text)).read(file, text, options)
    # A guess at the encoding matters only if it touches a name.
    if isinstance(source.content, FieldData) and "".join(source.content.names()).isascii():
        return source
    return source._replace(problems=doubts + source.problems)


def _read_sheets(sheets: dict[str, cells.Rows], options: ReadOptions) -> FieldData:
    data, failures = FieldData(_("Table")), []
    for name, rows in sheets.items():
        before = len(data.problems)
        try:
            read_table(rows, options, data)
        except InputError as error:
            failures.append(error)
            data.pass_over(_("sheet {name}").format(name=name), 1)
        if len(sheets) > 1:
            data.problems[before:] = [replace(p, message=f"{name}: {p.message}") for p in data.problems[before:]]
    if failures and len(failures) == len(sheets):
        raise failures[0]
    return data.finish()


def _field_source(file: str, data: FieldData) -> Source:
    if not data.points and not data.pointings:
        raise InputError(_("No point and no pointing could be read from the file."), *data.problems[:20])
    return Source(file, data, data.problems)

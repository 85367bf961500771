"""The coordinate system that the words around a table name."""

import re
from collections.abc import Collection

from surveycalc.formats.read.field_data import FieldData, NamedSystem
from surveycalc.formats.read.job.named_systems import codes_in
from surveycalc.formats.read.tables.cells import Row, is_value
from surveycalc.formats.read.tables.layout import SAMPLE, Table
from surveycalc.formats.read.tables.vocabulary import plain

_LABEL = r"crs|srs|srid|epsg|coordinate (?:reference )?system|koordinatni (?:sistem|sustav)|koordinatensystem"
_LABELLED = re.compile(rf"(?i)[#/ ]*(?:{_LABEL})\s*[:=]?\s+(.*\w.*)|[#/ ]*(?:{_LABEL})[:=](.*\w.*)")
_NO_MAP = re.compile(r"lo[ck]al\w*|none|unknown|arbitrary|assumed|brez")
_MOST_READ = 50


def system_in_remark(row: Row, data: FieldData) -> bool:
    """Take up "EPSG:3794" or "Coordinate system: …", if the row says that."""
    codes = codes_in(row.text)
    labelled = _LABELLED.fullmatch(row.text)
    if codes:
        data.systems += (NamedSystem(code, (code,), row.line) for code in codes)
    elif labelled and not _NO_MAP.fullmatch(plain(name := (labelled[1] or labelled[2]).strip())):
        data.systems.append(NamedSystem(name, (name,), row.line))
    else:
        return False
    return True


def take_system_remarks(table: Table, data: FieldData) -> set[int]:
    """Gives the lines of the titles and the last remarks that name a system."""
    last = [row for row in table.body[-_MOST_READ:] if sum(map(is_value, row.cells)) < 2 and len(set(row.cells)) < 4]
    # A title with a comma in it may pass for the header of an empty table.
    titles = table.titles[:_MOST_READ] + ([] if table.body else table.heading)
    return {row.line for row in titles + last if system_in_remark(row, data)}


def take_system_columns(table: Table, used: Collection[int], data: FieldData) -> None:
    """A code may stand in the header of the coordinates, or in a column of its own."""
    texts = [table.sheet.name, *(table.header(column).text for column in used)]
    for column, header in enumerate(table.headers):
        if re.fullmatch(_LABEL, plain(header.text)):
            cells = dict.fromkeys(row.at(column) for row in table.body[:SAMPLE])
            texts += (f"EPSG:{cell}" if cell.isdecimal() else cell for cell in cells)
    codes = dict.fromkeys(code for text in texts for code in codes_in(text))
    data.systems += (NamedSystem(code, (code,), table.line) for code in list(codes)[:_MOST_READ])

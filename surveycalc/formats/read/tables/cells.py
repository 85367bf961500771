"""Rows of text cells, from delimited text or from a spreadsheet, as people really save them."""

import csv
import datetime
import io
import re
from collections.abc import Iterator

from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.units.reading import read

Rows = list[tuple[int, list[str]]]
"""Each row that holds anything, with its line number."""

_SEPARATORS = ("\t", ";", "|", "  ", " ", ",")
_SAMPLE = 60


def is_number(text: str) -> bool:
    try:
        read(text)
    except InputError:
        return bool(re.fullmatch(r"[0-9]+[-: ][0-9]{1,2}[-: ][0-9]{1,2}(?:[.,][0-9]+)?", text))
    return True


def text_rows(text: str) -> Rows:
    lines = text.replace("\0", "").rstrip("\x1a").split("\n")
    first = next((i for i, line in enumerate(lines) if line.strip()), 0)
    if stated := re.fullmatch(r'"?sep=(.)"?[\s;,]*', lines[first], re.IGNORECASE):
        lines[first] = ""
        return list(_split(lines, stated[1]))
    sample = [line for line in lines[: 20 * _SAMPLE] if line.strip()][:_SAMPLE]
    return list(_split(lines, max(_SEPARATORS, key=lambda separator: _merit(sample, separator))))


def _merit(sample: list[str], separator: str) -> tuple[bool, float]:
    """The right separator leaves whole numbers in its cells. A tab or a semicolon is never there by chance."""
    rows = [[cell for cell in cells if cell] for _line, cells in _split(sample, separator)]
    rows = [cells for cells in rows if len(cells) > 1 and any(map(is_number, cells))]
    mangled = sum(bool(re.search(r"[0-9]", cell)) and not is_number(cell) for cells in rows for cell in cells[1:3])
    return separator in "\t;|" and 2 * len(rows) >= len(sample) - 3 > -3 and bool(rows), len(rows) - mangled / 2


def _split(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    if separator == "  ":
        found: Iterator[tuple[int, list[str]]] = (
            (n, re.split(r"\s{2,}|\t", line.strip())) for n, line in enumerate(lines, 1)
        )
    elif separator == " ":
        found = (
            (n, [a or b for a, b in re.findall(r'"([^"]*)"(?!\S)|((?:[^\s]|[\u00a0\u202f])+)', line)])
            for n, line in enumerate(lines, 1)
        )
    else:
        found = _quoted(lines, separator)
    for number, cells in found:
        if any(cells := [" ".join(cell.split()) for cell in cells]):
            yield number, cells


def _quoted(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """A quoted cell may run over a few lines. A quote that is never closed must not swallow the file."""
    number = 0
    while number < len(lines):
        cells, used = lines[number].split(separator), 1
        for count in range(1, 6) if '"' in lines[number] else ():
            try:
                block = [line + "\n" for line in lines[number : number + count]]
                cells, used = next(csv.reader(block, delimiter=separator, skipinitialspace=True, strict=True)), count
                break
            except csv.Error:
                cells = [
                    cell.strip().removeprefix('"').removesuffix('"') if cell.strip().startswith('"') else cell
                    for cell in lines[number].split(separator)
                ]
        yield number + 1, cells
        number += used


def is_spreadsheet(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def sheet_rows(content: bytes) -> dict[str, Rows]:
    """The rows of each sheet that holds any."""
    from python_calamine import CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}
    except BaseException as error:
        # A panic in the Rust reader is no Exception.
        if isinstance(error, KeyboardInterrupt):
            raise
        raise InputError(_("The spreadsheet is damaged or protected: {reason}.").format(reason=error)) from None
    texts = {
        name: [(n, [_text(cell) for cell in row]) for n, row in enumerate(rows, 1)] for name, rows in sheets.items()
    }
    return {name: kept for name, rows in texts.items() if (kept := [row for row in rows if any(row[1])])}


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime.time):
        cell = datetime.timedelta(
            hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond
        )
    if isinstance(cell, datetime.timedelta):
        # A spreadsheet takes the angle 30:57:15 for a time.
        minutes, seconds = divmod(round(cell.total_seconds(), 3), 60)
        return f"{int(minutes // 60)}:{int(minutes % 60):02d}:{seconds:06.3f}"
    return " ".join(str(cell).split())

"""Cells from text, as people really save it."""

import csv
import re
from collections.abc import Iterator

from surveycalc.formats.read.tables.aligned import aligned_rows, words_of
from surveycalc.formats.read.tables.cells import Row, Sheet, is_number
from surveycalc.formats.read.tables.headers import recognise
from surveycalc.formats.read.tables.kinds import kind_of

_NEVER_BY_CHANCE = ("\t", ";", "|")
_COMMA_AND_SPACE = ", "
_SAMPLE = 80
_LONGEST_QUOTE = 5
"""Lines that a quoted cell may run over. A quote that is never closed must not swallow the file."""


def text_sheet(text: str) -> Sheet:
    lines = text.replace("\0", "").rstrip("\x1a").split("\n")
    first = next((i for i, line in enumerate(lines) if line.strip()), 0)
    if stated := re.fullmatch(r'"?sep=([^"])"?[\s;,]*', lines[first], re.IGNORECASE):
        lines[first], separator = "", stated[1]
    else:
        separator = _separator([line for line in lines[first : first + 20 * _SAMPLE] if line.strip()][:_SAMPLE])
    rows = aligned_rows(lines) if separator == " " else list(_rows(lines, separator))
    return Sheet(rows, separator=separator, open_line=len(lines) if lines[-1].strip() else None)


def _separator(sample: list[str]) -> str:
    """The right one leaves the most digits in cells that are numbers."""
    candidates = [*_NEVER_BY_CHANCE, " ", ","]
    if any(re.search(r"[0-9],[0-9]+, +-?[0-9]+,[0-9]", line) for line in sample):
        candidates.insert(len(_NEVER_BY_CHANCE), _COMMA_AND_SPACE)
    digits = {separator: _digits_in_numbers(sample, separator) for separator in candidates}
    most = max(digits.values())
    if not most:
        return next((mark for mark in (*_NEVER_BY_CHANCE, ",") if mark in "".join(sample)), " ")
    certain = [separator for separator in _NEVER_BY_CHANCE if 3 * digits[separator] >= most]
    headed = [separator for separator in candidates if digits[separator] and _has_header(sample, separator)]
    if headed == [","] and not certain and _COMMA_AND_SPACE not in candidates:
        return ","
    return max(certain or candidates, key=digits.__getitem__)


def _has_header(sample: list[str], separator: str) -> bool:
    return any(kind_of([recognise(cell.strip('" ')) for cell in line.split(separator)[:50]]) for line in sample[:10])


def _digits_in_numbers(sample: list[str], separator: str) -> int:
    if separator == " ":
        rows = [[word.text for word in words_of(line)] for line in sample]
    else:
        rows = [row.cells for row in _rows(sample, separator)]
    numbers = (cell for cells in rows if len(cells) > 1 for cell in cells if is_number(cell))
    return sum(character.isdigit() for number in numbers for character in number)


def _rows(lines: list[str], separator: str) -> Iterator[Row]:
    at = 0
    while at < len(lines):
        used = 1
        if separator == _COMMA_AND_SPACE:
            cells = re.split(r"(?<![0-9]),|,(?![0-9])", lines[at])
        elif '"' in lines[at]:
            cells, used = _quoted(lines[at : at + _LONGEST_QUOTE], separator)
        else:
            cells = lines[at].split(separator)
        # Most lines of a large file have no space to tidy.
        if used > 1 or lines[at].split(maxsplit=1) != [lines[at]]:
            cells = [" ".join(cell.split()) for cell in cells]
        if any(cells):
            yield Row(at + 1, cells)
        at += used


def _quoted(lines: list[str], separator: str) -> tuple[list[str], int]:
    """The cells of the row that begins with the first line, and how many lines it takes."""
    bare = [cell.strip() for cell in lines[0].split(separator)]
    # A lone quote is a ditto mark or the sign for seconds, and would pair with the one in the next line.
    if any(cell.startswith('"') and cell != '"' for cell in bare):
        for count in range(1, len(lines) + 1):
            block = [line + "\n" for line in lines[:count]]
            try:
                return next(csv.reader(block, delimiter=separator, skipinitialspace=True, strict=True)), count
            except csv.Error:
                continue
    return [cell[1:].removesuffix('"') if cell.startswith('"') and len(cell) > 1 else cell for cell in bare], 1

"""Blocks of cells as the text that spreadsheets exchange."""

import csv
import io
import re
from collections.abc import Iterable, Sequence


def to_text(rows: Iterable[Sequence[str]]) -> str:
    return "".join("\t".join(row) + "\n" for row in rows)


def without_grouping(number: str) -> str:
    """A spreadsheet takes 461 300.25 for text."""
    return re.sub(r"(?<=\d) (?=\d{3})", "", number)


def from_text(text: str) -> list[list[str]]:
    """Tabs part the cells, or else semicolons. A quote mark is a second of arc unless it wraps a cell."""
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "").removesuffix("\n")
    separator = "\t" if "\t" in text else ";"
    try:
        return [row or [""] for row in csv.reader(io.StringIO(text), delimiter=separator, strict=True)]
    except csv.Error:
        return [line.split(separator) for line in text.split("\n")]

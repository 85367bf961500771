"""Hand each row of a table to the reader of its kind, and set aside those that are remarks, sums or damaged."""

import re
from functools import cached_property
from typing import Protocol

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.ledger import Record, looks_cut
from surveycalc.formats.read.tables.cells import Row, decimals, is_blank, is_number, is_value
from surveycalc.formats.read.tables.headers import (
    NUMERIC,
)
from surveycalc.formats.read.tables.layout import has_values
from surveycalc.formats.read.tables.rows.level_book import LevelRows
from surveycalc.formats.read.tables.rows.remarks import Remarks
from surveycalc.formats.read.tables.rows.values import Values
from surveycalc.formats.read.tables.unused import leave_titles
from surveycalc.formats.read.tables.vocabulary import SUMMARIES, plain
from surveycalc.i18n import _
from surveycalc.problems import InputError, listing, quoted
from surveycalc.progress import checkpoint

_PEERS = 40
"""How many rows before the last one it is compared with, to tell whether the file was cut."""
_FEW_FAULTS = 4
"""Up to this many bad rows are each reported, however few the good ones."""


class RowReader(Protocol):
    def read_caption(self, row: Row) -> bool:
        """Take up a line that is no row of the table, if it bears on those after it."""

    def read(self, row: Row) -> None: ...

    def lose(self, row: Row) -> None:
        """Learn that a row is left out unread."""

    def finish(self) -> None:
        """Report what only all the rows together show."""


class Body:
    def __init__(self, values: Values, meanings: list[str], reader: RowReader, data: FieldData) -> None:
        self.table, self.values, self.reader, self.data = values.table, values, reader, data
        self.numeric = [column for column, meaning in enumerate(meanings) if meaning in NUMERIC]
        assigned = max(values.used_columns) + 1
        self.width = max(len(self.table.headers), assigned) if self.table.headers else self.table.width
        self.remarks = Remarks(values, self.numeric)
        self.short_lines: list[int] = []
        self.is_level_book = isinstance(reader, LevelRows)
        """Its reader checks the sums itself, and gives its rows only when it has them all."""
        self.code = values.columns.get("code")
        self.labels = sorted({0, *(values.columns[key] for key in ("name", "target") if key in values.columns)})

    def read(self) -> None:
        data, body = self.data, self.table.body
        counts = [len(rows) for rows in data.rows]
        faults: list[tuple[InputError, int]] = []
        garbled = 0
        for count, row in enumerate(body):
            if count % 2048 == 0:
                checkpoint(_("Reading the file"))
            try:
                if row is not body[-1] or not self._looks_cut(row) or data.keeps_cut_line(row.line, "keep"):
                    self._read_row(row)
            except InputError as error:
                faults.append((error, row.line))
                garbled += not all(is_blank(row.at(column)) for column in self.numeric)
        good = len(body) - len(faults) if self.is_level_book else sum(map(len, data.rows)) - sum(counts)
        if garbled > max(good, _FEW_FAULTS):
            for rows, before in zip(data.rows, counts, strict=True):
                del rows[before:]
            message = _("Most rows of the table are not understood. The first is in line {number}. {reason}")
            raise InputError(message.format(number=faults[0][1], reason=faults[0][0]))
        for reason, line in faults:
            data.skip(reason, line)
        if self.short_lines:
            message = _("These lines have too few cells, so a value may have slid into the wrong column: {lines}.")
            data.report(message.format(lines=listing(map(str, self.short_lines))), self.short_lines[0], "warning")

    def _read_row(self, row: Row) -> None:
        has_numbers = all(is_value(row.at(column)) for column in self.numeric[:2])
        if not has_numbers and self.reader.read_caption(row):
            return
        if any(_is_summary(row.at(column)) for column in self.labels) and not self.is_level_book:
            self.data.ledger.leave(_("the summary row {text}").format(text=quoted(row.text, 20)), row.line, "warning")
        elif not has_numbers and len(filled := [cell for cell in row.cells if cell]) > 1 and _is_banner(filled):
            self.reader.lose(row)
            leave_titles([row], self.data, "warning")
        elif has_numbers or not self.remarks.take(row):
            self.reader.read(self._within_width(row))
            if self._may_have_slid(row):
                self.short_lines.append(row.line)

    def _may_have_slid(self, row: Row) -> bool:
        """Between spaces, nothing marks a missing cell. A row that ends in the last measurement lacks only its code."""
        count = len(row.cells)
        if self.table.sheet.separator != " " or count >= self.width or not has_values(row):
            return False
        if count <= self.numeric[-1]:
            return True
        last = self.numeric[-1]
        return not decimals(row.cells[last]) or self._has_decimals_after_numbers

    @cached_property
    def _has_decimals_after_numbers(self) -> bool:
        later = range(self.numeric[-1] + 1, self.width)
        return any(decimals(cell) for column in later for cell in self.table.sample(column))

    def _within_width(self, row: Row) -> Row:
        """Spaces or commas in a last remark make further cells. In a name or a number, they shift the rest."""
        extra = [cell for cell in row.cells[self.width :] if cell]
        separator = self.table.sheet.separator
        if not extra:
            return row
        if separator not in (" ", ",", ", "):
            self.data.ledger.leave(_("cells beyond the last column"), row.line, "warning")
            return row
        if self.code == self.width - 1 and not is_number(row.cells[self.code]):
            remark = (" " if separator == " " else ", ").join([row.cells[self.code], *extra])
            return Row(row.line, [*row.cells[: self.code], remark])
        self.reader.lose(row)
        if separator == " ":
            raise InputError(_("It has more cells than the table has columns. Is there a space in a name?"))
        raise InputError(
            _("It has more cells than the table has columns. Is a comma both the separator and the decimal mark?")
        )

    def _looks_cut(self, last: Row) -> bool:
        if last.line != self.table.sheet.open_line or not last.cells[-1]:
            return False
        peers = self.table.body[-_PEERS - 1 : -1]
        # A spreadsheet drops the zeros at the end of a number, so there a short one is no sign of a cut.
        lengths = ({len(decimals(row.at(column))) for row in peers if row.at(column)} for column in self.numeric)
        if len(last.cells) >= self.width and any(len(found) > 1 for found in lengths):
            return False
        records = [Record("", {str(i): cell for i, cell in enumerate(row.cells)}, row.line) for row in (*peers, last)]
        return looks_cut(records[-1], records[:-1])


def _is_summary(cell: str) -> bool:
    if not cell or cell[-1].isdigit():
        return False
    return bool(SUMMARIES.fullmatch(re.sub(r"(?: of .*| value)?[ .:=]*$", "", plain(cell), count=1)))


def _is_banner(cells: list[str]) -> bool:
    """One cell of words, merged across the table."""
    return len(set(cells)) == 1 and not is_value(cells[0])

"""Tell a remark between the rows of a table from a row that names a station or a point."""

import re
from functools import cached_property

from surveycalc.formats.read.tables.cells import Row, decimals, is_blank, is_value
from surveycalc.formats.read.tables.rows.values import Values
from surveycalc.formats.read.tables.statements import bears_on_numbers
from surveycalc.i18n import _
from surveycalc.problems import quoted

_LONGEST_NAME = 2
"""Words, as in "Church tower"."""


class Remarks:
    def __init__(self, values: Values, numeric: list[int]) -> None:
        self.values, self.table, self.numeric = values, values.table, numeric

    def take(self, row: Row) -> bool:
        """Report the row, if it is a remark."""
        words = row.text.split()
        if not self._has_only_words(row) or next(filter(None, row.cells)) in self._names:
            return False
        has_number = bool(re.search("[0-9]", row.text))
        matters = bears_on_numbers(row.text, self.values.units.values())
        could_be_name = len(words) <= _LONGEST_NAME and not matters and not any(map(decimals, words[1:]))
        if could_be_name and not self._is_short_remark(row, has_number):
            return False
        what = _("the remark {text}").format(text=quoted(row.text))
        self.values.data.ledger.leave(what, row.line, "warning" if has_number or matters or could_be_name else "note")
        return True

    def _has_only_words(self, row: Row) -> bool:
        if not any(re.search(r"[^\W\d]{3}", cell) for cell in row.cells if not is_blank(cell)):
            return False
        cells = [row.at(column) for column in self.numeric]
        if self.table.sheet.separator == " " and cells[0].isalpha() and not is_blank(cells[0]):
            # Spaces scatter a remark over the columns.
            return sum(map(is_value, row.cells)) < 2
        is_lone = sum(map(bool, row.cells)) == 1
        return not any(map(is_value, cells)) and (is_lone or not re.search("[0-9#]", "".join(cells)))

    def _is_short_remark(self, row: Row, has_number: bool) -> bool:
        """In a book that gives each station a row of its own, a word with a capital is one more station."""
        columns = self.values.columns
        if "target" not in columns or has_number:
            return False
        has_station_rows = not self.table.body[0].at(columns["target"])
        return row.text[0].islower() or not has_station_rows

    @cached_property
    def _names(self) -> set[str]:
        columns = [at for key, at in self.values.columns.items() if key in ("station", "target")]
        measured = (row for row in self.table.body if any(is_value(row.at(column)) for column in self.numeric[:2]))
        return {row.at(column) for row in measured if not self._has_only_words(row) for column in columns}

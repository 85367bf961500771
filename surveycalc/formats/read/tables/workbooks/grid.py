"""Collect the cells of a sheet sparsely, so that one far from the rest costs no more than any other."""

from bisect import bisect_left, bisect_right
from typing import NamedTuple

from surveycalc.formats.read import limits
from surveycalc.formats.read.tables.cells import Row, Sheet
from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.units.printing import fixed


class Area(NamedTuple):
    """Rows are counted from 1 and columns from 0. Both ends are included."""

    top: int
    left: int
    bottom: int
    right: int


class CellBudget:
    """The cells that a whole workbook may still have."""

    def __init__(self) -> None:
        self.left = limits.MOST_CELLS

    def spend(self, count: int) -> None:
        self.left -= count
        if self.left < 0:
            message = _("The workbook has more than {count} cells, which is the limit.")
            raise InputError(message.format(count=fixed(limits.MOST_CELLS, 0)))


class Grid:
    def __init__(self, name: str, hidden: bool, budget: CellBudget) -> None:
        self.name, self.hidden, self.budget = name, hidden, budget
        self.rows: dict[int, dict[int, str]] = {}
        self.merged: list[Area] = []
        self.hidden_rows: set[int] = set()
        self.struck_rows: set[int] = set()
        self.hidden_columns: list[range] = []

    def sheet(self) -> Sheet:
        """Columns that hold nothing are closed up, and a merged cell stands in each of its places."""
        lines = sorted(self.rows)
        columns = sorted(set().union(*self.rows.values()))
        places = {column: place for place, column in enumerate(columns)}
        self._fill_merged(lines, columns)
        self.budget.spend(sum(places[max(cells)] + 1 for cells in self.rows.values()))
        rows = []
        for line in lines:
            cells = self.rows.pop(line)
            rows.append(Row(line, [cells.get(column, "") for column in columns[: places[max(cells)] + 1]]))
        hidden = {places[column]: _letters(column) for span in self.hidden_columns for column in _within(columns, span)}
        hidden_rows = self.hidden_rows.intersection(lines)
        return Sheet(
            rows,
            self.name,
            hidden=self.hidden,
            hidden_rows=hidden_rows,
            struck_rows=self.struck_rows,
            hidden_columns=hidden,
        )

    def _fill_merged(self, lines: list[int], columns: list[int]) -> None:
        filling = CellBudget()
        for area in self.merged:
            value = self.rows.get(area.top, {}).get(area.left, "")
            across = _within(columns, range(area.left, area.right + 1))
            down = _within(lines, range(area.top, area.bottom + 1))
            filling.spend(len(across) * len(down))
            for line in down if value else ():
                self.rows[line].update(dict.fromkeys(across, value))


def _within(ordered: list[int], span: range) -> list[int]:
    return ordered[bisect_left(ordered, span.start) : bisect_right(ordered, span.stop - 1)]


def _letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (_letters(before - 1) if before else "") + chr(ord("A") + last)

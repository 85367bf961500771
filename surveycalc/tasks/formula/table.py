"""A data table, and the formulas that name its columns, written out for each row.

Column x gives the inputs x_1, x_2, …, so that the rest of the engine sees only ordinary equations.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from surveycalc.formula.parser import input_names, is_name
from surveycalc.formula.tree import Equation, Fault, names_in, renamed
from surveycalc.i18n import _
from surveycalc.tasks.base.form import Data
from surveycalc.units.dimensions import AngleUnit
from surveycalc.units.reading import LOOKALIKES

MOST_ROWS = 1000
"""The adjustment's matrices are dense."""
_MOST_WRITTEN_OUT = 2000
_WITH_UNIT = re.compile(r"(.*?) ?(?:\[(.*)\]|\(([^()]*)\))")
_SIGMA_OF = re.compile(r"(?:σ|[Ss]igma|s)[ _]?\(?(\w+'*)\)?")
_SIGMA_WORDS = ("σ", "sigma")
_LABEL_WORDS = ("name", "point", "id", "no", "ime", "točka", "št")


class DataTable(Data, frozen=True):
    cells: tuple[tuple[str, ...], ...] = ()
    """Row 0 names the columns. With no rows at all, the calculation has no table."""
    angle_unit: AngleUnit = "dms"
    """The project's unit when the table was filled, for bare numbers in a column of angles."""

    def text(self, row: int, column: int) -> str:
        return self.cells[row][column] if row < len(self.cells) and column < len(self.cells[row]) else ""

    @property
    def width(self) -> int:
        return max(map(len, self.cells), default=0)


class Header(NamedTuple):
    column: int
    name: str
    unit: str


def row_symbol(name: str, row: int) -> str:
    return f"{name}_{row}"


class Layout:
    """What each column of a table means to these formulas."""

    def __init__(self, table: DataTable, conditions: Sequence[Equation], equations: Sequence[Equation]) -> None:
        self.table = table
        self.rows = [row for row, cells in enumerate(table.cells) if row and any(cells)]
        named = set(input_names([*conditions, *equations]))
        named |= {match[1] for name in named if (match := re.fullmatch(r"(.+)_[0-9]+", name))}
        named -= {equation.name for equation in equations}
        self.values: dict[str, Header] = {}
        self.sigmas: dict[str, Header] = {}
        """By the name of the column that they belong to."""
        self.labels: int | None = None
        self.repeated: list[Header] = []
        self.unused: list[Header] = []
        headers = [_header(column, table.text(0, column), named) for column in range(table.width)]
        for header in headers:
            if header.name in named and is_name(header.name):
                self._claim(self.values, header.name, header)
        for header in headers:
            if header.name not in self.values:
                self._place(header, headers[header.column - 1].name if header.column else "")

    def _claim(self, columns: dict[str, Header], name: str, header: Header) -> None:
        if columns.setdefault(name, header) != header:
            self.repeated.append(header)

    def _place(self, header: Header, left: str) -> None:
        match = _SIGMA_OF.fullmatch(header.name)
        if is_plain_sigma(header) and left in self.values:
            self._claim(self.sigmas, left, header)
        elif match and match[1] in self.values:
            self._claim(self.sigmas, match[1], header)
        elif self.labels is None and header.name.lower().rstrip(".") in _LABEL_WORDS:
            self.labels = header.column
        elif any(self.table.text(row, header.column) for row in self.rows):
            self.unused.append(header)

    def symbols(self, name: str) -> list[str]:
        """Those that a name stands for: one in each row if it is a column's."""
        return [row_symbol(name, row) for row in self.rows] if name in self.values else [name]

    def row_names(self) -> list[str]:
        """For the plot: the table's own names where they tell the rows apart, and else their numbers."""
        names = [] if self.labels is None else [self.table.text(row, self.labels) for row in self.rows]
        return names if len(set(names) - {""}) == len(self.rows) else [str(row) for row in self.rows]

    def conditions(self, written: Sequence[Equation]) -> list[Equation]:
        conditions: list[Equation] = []
        for condition in written:
            if columns := self.values.keys() & names_in(condition.expression):
                self._require_room(condition, len(conditions), MOST_ROWS)
                for row in self.rows:
                    name = _("{equation} in row {row}").format(equation=condition.name, row=row)
                    conditions.append(_in_row(condition, name, columns, row))
            else:
                conditions.append(condition)
        return conditions

    def equations(self, written: Sequence[Equation]) -> list[Equation]:
        """A result that depends on a column has a value in each row, as a column does."""
        varying = set(self.values)
        taken = {symbol for name in self.values for symbol in self.symbols(name)}
        equations: list[Equation] = []
        for equation in written:
            added = [equation]
            if columns := varying.intersection(names_in(equation.expression)):
                self._require_room(equation, len(equations), _MOST_WRITTEN_OUT)
                varying.add(equation.name)
                added = [_in_row(equation, row_symbol(equation.name, row), columns, row) for row in self.rows]
            for one in added:
                if one.name in taken:
                    raise one.error(Fault(_("it is defined twice."), 0))
                taken.add(one.name)
            equations += added
        return equations

    def _require_room(self, equation: Equation, present: int, most: int) -> None:
        if present + len(self.rows) > most:
            message = _("written out for each row of the table, there are more than {count} formulas.")
            raise equation.error(Fault(message.format(count=most), 0))


def is_plain_sigma(header: Header) -> bool:
    """Whether it says σ, but not of what."""
    return header.name.lower() in _SIGMA_WORDS


def _header(column: int, text: str, named: set[str]) -> Header:
    text = " ".join(text.translate(LOOKALIKES).split())
    match = _WITH_UNIT.fullmatch(text)
    # In σ(x) the brackets hold a name, and in σ (mm) a unit.
    if not match or (match[1].lower() in _SIGMA_WORDS and match[3] in named):
        return Header(column, text, "")
    unit = (match[2] or match[3] or "").replace("''", '"').replace(" ", "").lower()
    return Header(column, match[1], "°" if unit == "°'\"" else unit)


def _in_row(equation: Equation, name: str, columns: set[str], row: int) -> Equation:
    symbols = {column: row_symbol(column, row) for column in columns}
    return replace(equation, name=name, expression=renamed(equation.expression, symbols))

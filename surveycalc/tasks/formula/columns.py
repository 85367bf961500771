"""Read the numbers of a data table, as inputs of a derivation."""

from collections.abc import Collection, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from surveycalc.i18n import _
from surveycalc.problems import CellPath, InputError, listing, quoted
from surveycalc.propagation.inputs import Input
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.formula.table import DataTable, Header, Layout, is_plain_sigma, row_symbol
from surveycalc.tasks.formula.variables import Variable, written_dimension
from surveycalc.units.dimensions import ANGLE, LENGTH, NUMBER, UNITS, Dimension
from surveycalc.units.printing import Display
from surveycalc.units.reading import PACKED, Sigma, read_error, read_sigma, read_value, with_unit

_MOST_VALUES = 3000
"""Their covariance is a dense matrix."""
_MOST_PROBLEMS = 10
"""Of one column. A wrong header spoils every row alike."""


class ColumnUnits(NamedTuple):
    """A column's dimension, and the units of the bare numbers in it and in its column of σ."""

    dimension: Dimension
    value: str
    sigma: str


def units_of(layout: Layout, variable: Variable, *, used_as_angle: bool) -> ColumnUnits:
    """The header tells, or else a cell, the formulas, or the σ."""
    header, sigmas = layout.values[variable.name], layout.sigmas.get(variable.name)
    dimension = _stated(layout, header) or (ANGLE if used_as_angle else None)
    if dimension is None and sigmas:
        dimension = _stated(layout, sigmas)
    dimension = dimension or written_dimension(variable.sigma) or NUMBER
    value, sigma = "m" if dimension == LENGTH else "", ""
    if dimension == ANGLE:
        display = Display(layout.table.angle_unit)
        value, sigma = display.angle.typed_unit, display.small(ANGLE).typed_unit
    return ColumnUnits(dimension, header.unit or value, (sigmas.unit if sigmas else "") or sigma)


def common_length_unit(
    derivation: Derivation, layout: Layout, columns: Mapping[str, ColumnUnits], unknowns: Collection[str]
) -> str:
    """The unit of the table's columns of lengths, if they share one and no other length is given. Else metres."""
    units = {column.value for column in columns.values() if column.dimension == LENGTH}
    others = derivation.inputs.keys() - {symbol for name in columns for symbol in layout.symbols(name)} - set(unknowns)
    if len(units) != 1 or any(derivation.inputs[name].dimension == LENGTH for name in others):
        return "m"
    return units.pop()


def angle_columns(layout: Layout) -> set[str]:
    """Those that say so themselves."""
    return {name for name, header in layout.values.items() if _stated(layout, header) == ANGLE}


def _stated(layout: Layout, header: Header) -> Dimension | None:
    if header.unit:
        return written_dimension(f"1 {header.unit}")
    found = (written_dimension(layout.table.text(row, header.column)) for row in layout.rows)
    return next((dimension for dimension in found if dimension not in (None, NUMBER)), None)


def column_letter(column: int) -> str:
    """As a spreadsheet names it."""
    before, last = divmod(column, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


def _title(table: DataTable, header: Header) -> str:
    text = table.text(0, header.column)
    return quoted(text) if text else column_letter(header.column)


def _cell(row: int, header: Header) -> CellPath:
    return "table", "cells", row, header.column


def check_layout(layout: Layout, derivation: Derivation) -> None:
    table = layout.table
    if layout.unused:
        message = _("No formula uses these columns of the table: {names}. Its first row must name them.")
        names = listing(_title(table, header) for header in layout.unused)
        derivation.report(message.format(names=names), *_cell(0, layout.unused[0]), warning=True)
    for header in layout.repeated:
        message = _("Column {column} repeats an earlier column. Rename or clear one of them.")
        derivation.report(message.format(column=_title(table, header)), *_cell(0, header))
    for header in (*layout.values.values(), *layout.sigmas.values()):
        if header.unit and header.unit not in (*UNITS, PACKED):
            message = _("Column {column}: {unit} is not a unit of length or angle. Leave it out for plain numbers.")
            derivation.report(message.format(column=_title(table, header), unit=quoted(header.unit)), *_cell(0, header))
    for name, header in layout.sigmas.items():
        if is_plain_sigma(header) and layout.values.keys() - layout.sigmas.keys():
            message = _("The column σ is taken to belong to {name} alone. Name it σ{name} if that is so.")
            derivation.report(message.format(name=name), *_cell(0, header), warning=True)
    if layout.values and not layout.rows:
        derivation.report(_("The table has no rows under its header."), "table", "cells", 1, 0)
    if len(layout.values) * len(layout.rows) > _MOST_VALUES:
        message = _("The formulas use more than {count} values of the table.")
        derivation.report(message.format(count=_MOST_VALUES), "table", "cells", 0, 0)
    derivation.check()


class ColumnReader:
    """`variable` is the column's row among the inputs, at `cell`. Its σ and Δ hold for every row of the table."""

    def __init__(
        self, derivation: Derivation, layout: Layout, variable: Variable, cell: CellPath, units: ColumnUnits
    ) -> None:
        self.derivation, self.layout, self.variable, self.cell, self.units = derivation, layout, variable, cell, units
        self.values, self.sigmas = layout.values[variable.name], layout.sigmas.get(variable.name)

    def read(self) -> None:
        derivation, layout, name = self.derivation, self.layout, self.variable.name
        problems = len(derivation.problems)
        common = None
        if self.variable.sigma:
            common = derivation.attempt(
                name, (*self.cell, "sigma"), partial(read_sigma, self.variable.sigma, self.units.dimension)
            )
            if common is None:
                return
        sources = np.eye(len(layout.rows))
        for row, label, source in zip(layout.rows, layout.row_names(), sources, strict=True):
            if len(derivation.problems) - problems >= _MOST_PROBLEMS:
                return
            value, sigma = self._value(row), self._sigma(row, common)
            if value is None:
                continue
            noise = None if sigma is None else {(derivation.context.path, name): sigma.at(value) * source}
            symbol, path = row_symbol(name, row), derivation.context.path
            derivation.inputs[symbol] = Input(symbol, value, self.units.dimension, noise, self._error(value))
            derivation.cells[symbol] = (
                (*path, *_cell(row, self.values)),
                (*path, *self.cell, "sigma"),
                (*path, *self.cell, "error"),
            )
            derivation.concerns[symbol] = (label,)

    def _subject(self, row: int, header: Header) -> str:
        return _("Row {row}, column {column}").format(row=row, column=_title(self.layout.table, header))

    def _value(self, row: int) -> float | None:
        text = with_unit(self.layout.table.text(row, self.values.column), self.units.value)
        reader = partial(read_value, text, self.units.dimension)
        return self.derivation.attempt(self._subject(row, self.values), _cell(row, self.values), reader)

    def _sigma(self, row: int, common: Sigma | None) -> Sigma | None:
        if self.sigmas is None:
            return common
        text = with_unit(self.layout.table.text(row, self.sigmas.column), self.units.sigma)

        def reader() -> Sigma:
            if text and self.units.dimension == LENGTH and written_dimension(text) == NUMBER:
                message = _("{text} needs a unit. Give it in the header, as in σ{name} [mm].")
                raise InputError(message.format(text=quoted(text), name=self.variable.name))
            if text:
                return read_sigma(text, self.units.dimension)
            if common is None:
                message = _("The σ is missing. Type it, or give {name} a σ for all such rows under Inputs.")
                raise InputError(message.format(name=self.variable.name))
            return common

        return self.derivation.attempt(self._subject(row, self.sigmas), _cell(row, self.sigmas), reader)

    def _error(self, value: float) -> float | None:
        if not self.variable.error:
            return None
        reader = partial(read_error, self.variable.error, value, self.units.dimension)
        return self.derivation.attempt(self.variable.name, (*self.cell, "error"), reader)

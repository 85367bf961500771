"""The final answers that a worksheet asks for: those numbers of the result tables that its steps work out."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

import numpy as np

from surveycalc.arrays import Bools, Floats
from surveycalc.i18n import _
from surveycalc.report.model.steps import Line, Matrices, Step, fits
from surveycalc.report.model.tables import Column, Table
from surveycalc.units.dimensions import ARCSECOND
from surveycalc.units.printing import COUNT, Format

_AGREEMENT = 0.01
"""A table and a step hold the same number if they differ by less than this share of the table's last digit."""
_DIAGNOSTICS = ("r", "σv", "s")
"""No step works these out. With simple weights or equal readings, they agree with a number that one does."""
_ELLIPSE = ("a", "b", "θ")


def answer_tables(tables: Sequence[Table], steps: Sequence[Step] | None, stated: Sequence[Step] = ()) -> list[Table]:
    """Each has its names first, and then only numbers. With no `steps` to go by, all the numbers stay.

    What the `stated` steps work out is printed on the sheet, and so is not asked.
    """
    worked = None if steps is None else np.setdiff1d(_worked_out(steps), _worked_out(stated))
    unasked = [_("Observed"), *(_DIAGNOSTICS if steps is not None else ())]
    # The axes of a round ellipse equal σy and σx, so their values do not tell whether a step computes them.
    if steps is not None and not any("ellipses" in step.finds for step in steps):
        unasked += _ELLIPSE
    return [narrowed for table in tables if len(narrowed := _narrowed(table, worked, unasked))]


def works_out(steps: Sequence[Step], values: Floats) -> bool:
    """Whether each of the values is one that these steps compute, and do not just state."""
    return bool(np.isclose(values[:, None], _worked_out(steps), rtol=1e-12, atol=1e-9).any(axis=1).all())


def _worked_out(steps: Sequence[Step]) -> Floats:
    """An entry of a matrix that only repeats a given value is not worked out."""
    blocks = [block for step in steps for block in step.blocks]
    lines = [block for block in blocks if isinstance(block, Line) and block.value is not None]
    matrices = [matrix for block in blocks if isinstance(block, Matrices) for matrix in block.items]
    entries = {
        entry for matrix in matrices if fits(matrix) and not matrix.given for entry in matrix.values.ravel().tolist()
    }
    entries -= {line.value for line in lines if line.given}
    return np.array([*entries, *(line.value for line in lines if not line.given)], float)


def _narrowed(table: Table, worked: Floats | None, unasked: list[str]) -> Table:
    """Text that follows the numbers is a verdict on them, so it goes too. A count is no result."""
    names = list(takewhile(lambda column: column.format is None, table.columns))
    numbers = [column for column in table.columns if column.format not in (None, COUNT) and column.title not in unasked]
    asked = [(column, cells) for column in numbers if (cells := _asked_cells(column, worked)).any()]
    rows = [row for row in range(len(table)) if any(cells[row] for _column, cells in asked)]
    columns = [_with_rows(column, column.values, rows) for column in names]
    columns += [_with_rows(column, np.where(cells, column.values, np.nan), rows) for column, cells in asked]
    return Table(table.title, columns)


def _asked_cells(column: Column, worked: Floats | None) -> Bools:
    values = np.asarray(column.values, float)
    present: Bools = np.isfinite(values)
    if worked is None:
        return present
    found = np.zeros(len(values), bool)
    for row in np.flatnonzero(present).tolist():
        format = column.format_at(row)
        assert format is not None
        gaps = worked - values[row]
        if format.period:
            gaps = (gaps + format.period / 2) % format.period - format.period / 2
        found[row] = (abs(gaps) <= _AGREEMENT * _last_digit(format, values[row])).any()
    # A zero or a stray cell agrees with some number of the working by chance, and most of a column does not.
    telling = present & (abs(values) > 1e-12)
    taught = 2 * (found & telling).sum() > telling.sum() or not telling.any()
    return found if taught else np.zeros(len(values), bool)


def _last_digit(format: Format, value: float) -> float:
    if format.style == "significant":
        return abs(value) * math.pow(10, -format.decimals) + 1e-12
    unit = format.size if format.style == "fixed" else ARCSECOND
    return unit * math.pow(10, -format.decimals)


def _with_rows(column: Column, values: Sequence[object] | Floats, rows: list[int]) -> Column:
    formats = column.format
    if formats is not None and not isinstance(formats, Format):
        formats = [formats[row] for row in rows]
    return replace(column, values=[values[row] for row in rows], format=formats)

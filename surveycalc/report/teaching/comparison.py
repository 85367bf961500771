"""What has changed since a result was pinned."""

from dataclasses import replace

import numpy as np

from surveycalc.i18n import _
from surveycalc.report.model.tables import Column, Table
from surveycalc.units.printing import Format

_MOST_TABLES = 2


def changes(tables: list[Table], pinned: list[Table]) -> list[Table]:
    """Present minus pinned, for the first tables that still have the same rows."""
    earlier = {table.title: table for table in pinned}
    pairs = [(table, earlier[table.title]) for table in tables[:_MOST_TABLES] if table.title in earlier]
    return [_change(now, then) for now, then in pairs if _labels(now) == _labels(then)]


def _labels(table: Table) -> list[list[str]]:
    return [list(column.values) for column in table.columns[:3] if column.format is None]


def _change(now: Table, then: Table) -> Table:
    before = {column.title: column for column in then.columns}
    columns = [
        column if column.format is None else _difference(column, before[column.title])
        for column in now.columns
        if column.title in before
    ]
    return replace(now, title=_("{title}: change").format(title=now.title), columns=columns, tones=())


def _difference(now: Column, then: Column) -> Column:
    gaps = np.asarray(now.values, float) - np.asarray(then.values, float)
    formats = [now.format_at(row) or Format() for row in range(len(gaps))]
    periods = np.array([format.period for format in formats])
    turning = periods > 0
    gaps[turning] -= periods[turning] * np.round(gaps[turning] / periods[turning])
    plain = {format: replace(format, period=0) for format in set(formats)}
    return Column.mixed(now.title, gaps, [plain[format] for format in formats], _("The present value less the ghost's"))

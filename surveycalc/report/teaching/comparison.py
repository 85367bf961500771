"""What has changed since a result was pinned."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import replace

import numpy as np

from surveycalc.i18n import _
from surveycalc.report.model.report import Report
from surveycalc.report.model.tables import Column, Table
from surveycalc.units.printing import Format

_MOST_TABLES = 2


def changes(present: Report, pinned: Report) -> list[Table]:
    """Present minus pinned, for the rows and columns that the first tables have in both."""
    earlier = {table.title: table for table in pinned.tables}
    pairs = [(table, earlier[table.title]) for table in present.tables[:_MOST_TABLES] if table.title in earlier]
    tables = [_change(now, then, same_units=present.display == pinned.display) for now, then in pairs]
    return [table for table in tables if len(table)]


def _matched(now: Iterable[Hashable], then: Iterable[Hashable]) -> list[tuple[int, int]]:
    """The places of equal labels. Repeated ones pair off in order, unless one came or went: that could be any."""
    places: dict[Hashable, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for side, labels in enumerate((now, then)):
        for place, label in enumerate(labels):
            places[label][side].append(place)
    even = (sides for sides in places.values() if len(sides[0]) == len(sides[1]))
    return sorted(pair for sides in even for pair in zip(*sides, strict=True))


def _row_labels(table: Table) -> list[Hashable]:
    """Empty cells do not count, since a column is left out while all its cells are empty."""
    names = table.name_columns
    return [
        tuple((column.title, column.values[row]) for column in names if column.values[row]) for row in range(len(table))
    ]


def _change(now: Table, then: Table, *, same_units: bool) -> Table:
    rows = _matched(_row_labels(now), _row_labels(then))
    now, then = now.rows([row for row, _earlier in rows]), then.rows([earlier for _row, earlier in rows])
    present, pinned = ([column for column in table.columns if column.format is not None] for table in (now, then))
    columns = _matched(*([(column.title, column.subject) for column in side] for side in (present, pinned)))
    differences = [_difference(present[i], pinned[j], same_units=same_units) for i, j in columns]
    title = _("{title}: change").format(title=now.title)
    return Table(title, [*now.name_columns, *differences], now.key)


def _difference(now: Column, then: Column, *, same_units: bool) -> Column:
    """In a job whose units are the same, a row with another unit has become another kind of quantity."""
    gaps = np.asarray(now.values, float) - np.asarray(then.values, float)
    formats = [now.format_at(row) or Format() for row in range(len(gaps))]
    if same_units:
        gaps[np.array(now.units(), str) != np.array(then.units(), str)] = np.nan
    periods = np.array([format.period for format in formats])
    turning = periods > 0
    gaps[turning] -= periods[turning] * np.round(gaps[turning] / periods[turning])
    plain = {format: replace(format, period=0) for format in set(formats)}
    tip = _("The present value less the ghost's")
    column = Column.mixed(now.title, gaps, [plain[format] for format in formats], tip)
    return replace(column, subject=now.subject, is_secondary=now.is_secondary).as_misfit()

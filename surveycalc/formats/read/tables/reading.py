"""Read one table: settle its columns, hand each row to the reader of its kind, and list what is left."""

import re

from surveycalc.formats.read.field_data import FieldData, TableSample
from surveycalc.formats.read.tables.body import Body, RowReader
from surveycalc.formats.read.tables.cells import Row, decimals, is_value, shown
from surveycalc.formats.read.tables.columns import shapes
from surveycalc.formats.read.tables.columns.choosing import ALLOWED_COLUMNS, kind_with, meanings_of
from surveycalc.formats.read.tables.headers import (
    Header,
)
from surveycalc.formats.read.tables.kinds import (
    BASELINES,
    FIELD_BOOK,
    LEVEL_BOOK,
    OBSERVATIONS,
    POINT_LIST,
    Kind,
    kind_of,
)
from surveycalc.formats.read.tables.layout import SAMPLE, Table, has_values, is_ruler
from surveycalc.formats.read.tables.rows.baselines import BaselineRows
from surveycalc.formats.read.tables.rows.field_book import BookRows
from surveycalc.formats.read.tables.rows.level_book import LevelRows
from surveycalc.formats.read.tables.rows.observations import ObservationRows
from surveycalc.formats.read.tables.rows.point_list import PointRows
from surveycalc.formats.read.tables.rows.values import Values
from surveycalc.formats.read.tables.statements import bears_on_numbers, names_metres
from surveycalc.formats.read.tables.system_remarks import take_system_columns, take_system_remarks
from surveycalc.formats.read.tables.unused import leave_columns, leave_titles
from surveycalc.i18n import _
from surveycalc.problems import InputError, Severity, quoted

_PREVIEW = 200


def read_table(table: Table, title: str, data: FieldData) -> None:
    """Add what the table holds to `data`, or raise the one reason why it cannot be read."""
    meanings: list[str] = []
    try:
        _tidy(table, data)
        meanings = meanings_of(table, data)
        _read(table, meanings, data)
    except InputError:
        table.doubtful = table.doubtful or table.number == 1
        raise
    finally:
        rows = [[shown(cell) for cell in row.cells] for row in table.heading + table.body[:_PREVIEW]]
        columns = (meanings + ["-"] * table.width)[: table.width]
        shape, key = (table.width, [header.text for header in table.headers]), table.key("columns")
        data.tables.append(TableSample(key, title, rows, columns, table.doubtful, shape, len(data.points)))


def _tidy(table: Table, data: FieldData) -> None:
    """Take out the lines that only adorn the table, and line its header up with its rows."""
    naming = take_system_remarks(table, data)
    table.body = [row for row in table.body if row.line not in naming or bears_on_numbers(row.text)]
    table.titles = [
        row for row in table.titles if row.line not in naming or bears_on_numbers(row.text) or names_metres(row.text)
    ]
    body = []
    end = len(table.body)
    while end and not has_values(table.body[end - 1]):
        end -= 1
    table.footers = [row for row in table.body[end:] if end and bears_on_numbers(row.text)]
    footer_lines = {row.line for row in table.footers}
    is_book = kind_of(table.headers) is FIELD_BOOK
    for row in table.body:
        first = row.cells[0]
        if row.line in footer_lines:
            continue
        if first.startswith(("#", "//")) and not re.fullmatch(r"#\S+", first):
            is_dropped_row = sum(map(is_value, row.cells)) > 1
            if not is_dropped_row and (bears_on_numbers(row.text) or (is_book and re.search("[0-9]", row.text))):
                data.ledger.leave(_("the remark {text}").format(text=quoted(row.text)), row.line, "warning")
            else:
                data.ledger.leave(_("comment lines"), row.line)
        elif first[:1] in "-=_+*:~" and is_ruler(row):
            data.ledger.leave(_("ruled lines"), row.line)
        else:
            body.append(row)
    numbering = [str(number) for number in range(1, len(table.headers) + 1)]
    if len(numbering) > 3 and len(body) > 1 and body[0].cells == numbering and decimals("".join(body[1].cells[2:3])):
        data.ledger.leave(_("the row that numbers the columns"), body.pop(0).line, "warning")
    table.body = body
    shapes.mend_decimal_commas(table, data)
    rows = table.body[:SAMPLE]
    is_named = any(header.meaning in ("name", "station", "target") or not header.text for header in table.headers)
    if table.headers and not is_named and rows and all(row.at(len(table.headers)) for row in rows):
        # R and some instruments write no header over the names.
        table.headers = [Header(), *table.headers]
        table.heading = [Row(row.line, ["", *row.cells]) for row in table.heading]


def _row_reader(kind: Kind, values: Values, meanings: list[str], data: FieldData) -> RowReader:
    if kind is OBSERVATIONS:
        return ObservationRows(values, meanings, data)
    if kind is LEVEL_BOOK:
        return LevelRows(values, data)
    if kind is BASELINES:
        return BaselineRows(values, data)
    return BookRows(values, data) if kind is FIELD_BOOK else PointRows(values, data)


def _read(table: Table, assigned: list[str], data: FieldData) -> None:
    if not table.body:
        raise InputError(_("The table has only a header, and no rows."))
    kind = kind_with(table, assigned)
    is_measured = kind is not POINT_LIST
    meanings = [meaning if meaning in ALLOWED_COLUMNS[kind] else "-" for meaning in assigned]
    shapes.check_coordinates(table, meanings)
    values = Values(table, meanings, data)
    reader = _row_reader(kind, values, meanings, data)
    titles = [row for row in table.titles if not reader.read_caption(row)]
    # A number above a field book may be a height, a constant or a scale.
    bearing = [row for row in titles if is_measured and re.search(r"(?<![0-9.])[0-9]+[.,][0-9]+(?![0-9.])", row.text)]
    bearing += [row for row in titles if row not in bearing and bears_on_numbers(row.text, values.units.values())]
    leave_titles(bearing, data, "warning")
    leave_titles([row for row in titles if row not in bearing], data)
    Body(values, meanings, reader, data).read()
    reader.finish()
    take_system_columns(table, values.used_columns, data)
    for row in table.footers:
        severity: Severity = "warning" if bears_on_numbers(row.text, values.units.values()) else "note"
        data.ledger.leave(_("the remark {text}").format(text=quoted(row.text)), row.line, severity)
    values.report_dates()
    leave_columns(table, values, is_measured, data)

"""List the titles and the columns of a table that are not read."""

import re

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.tables.cells import Row, decimals, is_value
from surveycalc.formats.read.tables.headers import (
    ANGLES,
    SIGMAS,
)
from surveycalc.formats.read.tables.layout import Table
from surveycalc.formats.read.tables.rows.values import Values
from surveycalc.formats.read.tables.statements import is_in_force, unit_of_column
from surveycalc.formats.read.tables.vocabulary import plain
from surveycalc.i18n import _
from surveycalc.problems import Severity, quoted

_MOST_TITLES = 10
_WHEN = re.compile(r"\b(?:date|time|datum|cas|ura|zeit|uhrzeit|vrijeme)\b")


def leave_titles(rows: list[Row], data: FieldData, severity: Severity = "note") -> None:
    for row in rows[:_MOST_TITLES]:
        data.ledger.leave(_("the title {text}").format(text=quoted(row.text)), row.line, severity)
    for row in rows[_MOST_TITLES:]:
        data.ledger.leave(_("further titles"), row.line, severity)


def leave_columns(table: Table, values: Values, is_measured: bool, data: FieldData) -> None:
    """Numbers that are left over are a warning where they could have changed a result."""
    used = values.used_columns
    filled = {column for row in table.body for column, cell in enumerate(row.cells) if cell}
    for column in sorted(filled - used):
        header = table.header(column)
        has_numbers = any(is_value(cell) and re.search("[1-9]", cell) for cell in table.sample(column))
        if unit := unit_of_column(table, column):
            matters = not is_in_force(unit, values.units.values())
        elif header.meaning == "offset":
            matters = any(re.search("[^-0., ]", cell) for cell in table.sample(column)) or not table.sample(column)
        elif is_measured:
            is_derived = header.meaning == "distance" and "dx" in values.columns
            is_label = is_derived or header.meaning in ("name", "code") or bool(_WHEN.search(plain(header.text)))
            is_known = is_label or (header.meaning == "face" and "zenith" in values.columns)
            matters = not is_known and (has_numbers or header.meaning in (*ANGLES, "face", "backsight"))
        else:
            has_heights = not values.columns.keys().isdisjoint(("z", "ellipsoidal_height", "ecef_z"))
            could_be_height = not header.meaning and not has_heights
            # Without its σ, a measured position is held fixed.
            is_lost_sigma = header.meaning in ("sigma", *SIGMAS) and has_numbers and "sy" not in values.columns
            matters = is_lost_sigma or (could_be_height and any(map(decimals, table.sample(column))))
        # An answer that stops short of a column has not asked to leave it out.
        answer = data.answers.get(table.key("columns"), "")
        is_asked = bool(answer) and column <= answer.count(",")
        name = quoted(header.text) if header.text else str(column + 1)
        severity: Severity = "warning" if matters and not is_asked else "note"
        data.ledger.leave(_("column {text}").format(text=name), table.line, severity)

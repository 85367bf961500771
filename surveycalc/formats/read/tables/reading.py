"""Read one table: settle its columns, hand each row to the reader of its kind, and list what is left."""

import re
from functools import cached_property
from typing import Protocol

from surveycalc.formats.read.field_data import FieldData, TableSample
from surveycalc.formats.read.foreign import not_understood
from surveycalc.formats.read.ledger import Record, looks_cut
from surveycalc.formats.read.tables.cells import Row, decimals, is_blank, is_number, is_value, shown
from surveycalc.formats.read.tables.columns import shapes
from surveycalc.formats.read.tables.columns.book_meanings import book_meanings
from surveycalc.formats.read.tables.columns.level_meanings import LEVEL_COLUMNS, level_meanings
from surveycalc.formats.read.tables.columns.meanings import BOOK_COLUMNS, POINT_COLUMNS
from surveycalc.formats.read.tables.columns.network_meanings import (
    BASELINE_COLUMNS,
    OBSERVATION_COLUMNS,
    baseline_meanings,
    levelling_meanings,
    observation_meanings,
)
from surveycalc.formats.read.tables.columns.point_meanings import point_meanings
from surveycalc.formats.read.tables.headers import (
    ANGLES,
    COLUMNS,
    COMPONENTS,
    EARTH_CENTRED,
    GEOGRAPHIC,
    NUMERIC,
    READINGS,
    SIGMAS,
    Header,
)
from surveycalc.formats.read.tables.kinds import (
    BASELINES,
    FIELD_BOOK,
    LEVEL_BOOK,
    LEVELLING,
    OBSERVATIONS,
    POINT_LIST,
    Kind,
    kind_of,
)
from surveycalc.formats.read.tables.layout import SAMPLE, Table, has_values, is_ruler
from surveycalc.formats.read.tables.level_headers import level_book_keys
from surveycalc.formats.read.tables.rows.baselines import BaselineRows
from surveycalc.formats.read.tables.rows.field_book import BookRows
from surveycalc.formats.read.tables.rows.level_book import LevelRows
from surveycalc.formats.read.tables.rows.observations import ObservationRows
from surveycalc.formats.read.tables.rows.point_list import PointRows
from surveycalc.formats.read.tables.rows.remarks import Remarks
from surveycalc.formats.read.tables.rows.values import Values
from surveycalc.formats.read.tables.statements import bears_on_numbers, is_in_force, names_metres, unit_of_column
from surveycalc.formats.read.tables.system_remarks import take_system_columns, take_system_remarks
from surveycalc.formats.read.tables.vocabulary import SUMMARIES, plain
from surveycalc.i18n import _
from surveycalc.problems import InputError, Severity, listing, quoted
from surveycalc.progress import checkpoint

_PREVIEW, _PEERS, _MOST_TITLES = 200, 40, 10
_FEW_FAULTS = 4
"""Up to this many bad rows are each reported, however few the good ones."""
_WHEN = re.compile(r"\b(?:date|time|datum|cas|ura|zeit|uhrzeit|vrijeme)\b")
_MEASUREMENTS = {"direction", "zenith", "vertical", "slope", "horizontal", "rise"}
_ALLOWED = {
    POINT_LIST: POINT_COLUMNS,
    FIELD_BOOK: BOOK_COLUMNS,
    OBSERVATIONS: OBSERVATION_COLUMNS,
    BASELINES: BASELINE_COLUMNS,
    LEVEL_BOOK: LEVEL_COLUMNS,
}
_MEANINGS = {
    POINT_LIST: point_meanings,
    FIELD_BOOK: book_meanings,
    OBSERVATIONS: observation_meanings,
    LEVELLING: levelling_meanings,
    BASELINES: baseline_meanings,
    LEVEL_BOOK: level_meanings,
}


class RowReader(Protocol):
    def read_caption(self, row: Row) -> bool:
        """Take up a line that is no row of the table, if it bears on those after it."""

    def read(self, row: Row) -> None: ...

    def lose(self, row: Row) -> None:
        """Learn that a row is left out unread."""

    def finish(self) -> None:
        """Report what only all the rows together show."""


def read_table(table: Table, title: str, data: FieldData) -> None:
    """Add what the table holds to `data`, or raise the one reason why it cannot be read."""
    meanings: list[str] = []
    try:
        _tidy(table, data)
        meanings = _meanings(table, data)
        _read(table, meanings, data)
    except InputError:
        table.doubtful = table.doubtful or table.number == 1
        raise
    finally:
        rows = [[shown(cell) for cell in row.cells] for row in table.heading + table.body[:_PREVIEW]]
        columns = (meanings + ["-"] * table.width)[: table.width]
        shape, key = (table.width, [header.text for header in table.headers]), table.key("columns")
        data.tables.append(TableSample(key, title, rows, columns, table.doubtful, shape, len(data.points)))


def leave_titles(rows: list[Row], data: FieldData, severity: Severity = "note") -> None:
    for row in rows[:_MOST_TITLES]:
        data.ledger.leave(_("the title {text}").format(text=quoted(row.text)), row.line, severity)
    for row in rows[_MOST_TITLES:]:
        data.ledger.leave(_("further titles"), row.line, severity)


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


def _meanings(table: Table, data: FieldData) -> list[str]:
    kind = kind_of(table.headers)
    if answer := data.answers.get(table.key("columns")):
        meanings = _assigned([word.strip() for word in answer.split(",")])
        if kind and data.hints.shares_columns:
            _report_overruled(table, meanings, data)
        return meanings
    if kind and kind.refusal:
        raise InputError(_(kind.refusal))
    if not table.body:
        raise InputError(_("The table has only a header, and no rows.")) if kind else not_understood()
    if kind is None:
        # Headers that are known, and make no table, say that this is no point list.
        if sum(header.meaning in (*NUMERIC, "distance", "bearing") for header in table.headers) > 0:
            raise _lacking_columns(table)
        return shapes.headless_meanings(table, data)
    return _MEANINGS[kind](table, data)


def _report_overruled(table: Table, meanings: list[str], data: FieldData) -> None:
    """The answer was likely meant for another file, and may swap this one's axes or drop its σ."""
    overruled = []
    for header, meaning in zip(table.headers, meanings + ["-"] * len(table.headers), strict=False):
        is_either_axis = header.lettered and {header.meaning, meaning} == {"y", "x"}
        if header.meaning in COLUMNS and header.meaning != meaning and not is_either_axis:
            overruled.append(quoted(header.text))
    if overruled:
        message = _(
            "--columns serves every file, and overrules these headers: {names}. Give it for one file alone as "
            "--assume FILE:columns=name,y,x,z."
        )
        data.report(message.format(names=listing(overruled)), table.line, "warning")


def _lacking_columns(table: Table) -> InputError:
    message = _(
        "The header {text} is neither that of a point list nor of a field book. Assign the columns with --columns."
    )
    return InputError(message.format(text=quoted(table.heading[-1].text, 80)))


def _assigned(words: list[str]) -> list[str]:
    """The user's own assignment. Where a meaning comes twice, the first has it."""
    if of_level_book := level_book_keys(words):
        return [word if word in COLUMNS else "-" for word in of_level_book]
    meanings = [word if word in COLUMNS else "-" for word in words]
    if "dx" not in meanings:
        meanings = ["rise" if meaning == "dz" else meaning for meaning in meanings]
    if "target" not in meanings and _MEASUREMENTS & set(meanings) and "y" not in meanings:
        meanings = ["target" if meaning == "name" else meaning for meaning in meanings]
    return meanings


def _kind_with(table: Table, meanings: list[str]) -> Kind:
    """The kind of table that these columns make. Raises InputError if they lack one that it needs."""
    held = set(meanings)
    if held & set(READINGS):
        is_named = {"station", "target"} <= held or ("name" in held and "station" not in held)
        if not (is_named and "back" in held and held & {"fore", "intermediate"}):
            raise InputError(
                _("A level book needs the columns name, back and fore, or station, target, back and fore.")
            )
        return LEVEL_BOOK
    if held & {"dx", "dy"}:
        if not {"station", "target", *COMPONENTS} <= held:
            raise InputError(_("Baselines need the columns station, target, dX, dY and dZ."))
        return BASELINES
    if "value" in held:
        has_kind = "kind" in held or table.header(meanings.index("value")).meaning == "rise"
        if not (has_kind and {"station", "target"} <= held):
            raise InputError(_("Observations need the columns kind, station, target and value."))
        return OBSERVATIONS
    if "target" in held and held & _MEASUREMENTS:
        return FIELD_BOOK
    groups = [{"y", "x"}, set(GEOGRAPHIC), set(EARTH_CENTRED), {"z"}, {"ellipsoidal_height"}]
    begun = [group for group in groups if group & held]
    if not begun or not all(group <= held for group in begun):
        message = _(
            "The columns need y and x, latitude and longitude, Earth-centred X, Y and Z, or a height, or else a "
            "target and a measurement."
        )
        raise InputError(message)
    return POINT_LIST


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
    kind = _kind_with(table, assigned)
    is_measured = kind is not POINT_LIST
    meanings = [meaning if meaning in _ALLOWED[kind] else "-" for meaning in assigned]
    shapes.check_coordinates(table, meanings)
    values = Values(table, meanings, data)
    reader = _row_reader(kind, values, meanings, data)
    titles = [row for row in table.titles if not reader.read_caption(row)]
    # A number above a field book may be a height, a constant or a scale.
    bearing = [row for row in titles if is_measured and re.search(r"(?<![0-9.])[0-9]+[.,][0-9]+(?![0-9.])", row.text)]
    bearing += [row for row in titles if row not in bearing and bears_on_numbers(row.text, values.units.values())]
    leave_titles(bearing, data, "warning")
    leave_titles([row for row in titles if row not in bearing], data)
    _Body(values, meanings, reader, data).read()
    reader.finish()
    take_system_columns(table, values.used_columns, data)
    for row in table.footers:
        severity: Severity = "warning" if bears_on_numbers(row.text, values.units.values()) else "note"
        data.ledger.leave(_("the remark {text}").format(text=quoted(row.text)), row.line, severity)
    values.report_dates()
    _leave_columns(table, values, is_measured, data)


class _Body:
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


def _leave_columns(table: Table, values: Values, is_measured: bool, data: FieldData) -> None:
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

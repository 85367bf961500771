"""Read a point list or a field book from rows of cells."""

import re
from statistics import median

from surveycalc.formats.read.field_data import FieldData, TableSample
from surveycalc.formats.read.options import ANGLE_UNITS
from surveycalc.formats.read.tables.cells import Rows, is_number, is_spreadsheet, sheet_rows, text_rows
from surveycalc.formats.read.tables.headers import COLUMNS, Header, read_header, recognise
from surveycalc.i18n import _
from surveycalc.problems import InputError, listing, quoted
from surveycalc.progress import checkpoint
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.units.dimensions import ANGLE, LENGTH
from surveycalc.units.reading import read_value, with_unit

_ANGLES = ("direction", "zenith")
_TEXTS = ("", "-", "name", "code", "station", "target", "setup")
_TOTALS = {"total", "totals", "grand total", "sum", "average", "skupaj", "vsota", "povprečje"}
_BLANKS = {"", "-", "–", "—", "/", "n/a", "na", "null", "none"}
_BARE = re.compile(r"[-+]?[0-9]+(?:[.,][0-9]+)?")
_HEAD, _PREVIEW = 40, 200


def is_table(head: str) -> bool:
    return bool(head)


def is_workbook(head: bytes) -> bool:
    return is_spreadsheet(head)


def read_text_table(text: str, data: FieldData) -> None:
    read_table(text_rows(text), data)


def read_workbook(content: bytes, data: FieldData) -> None:
    sheets, failures = sheet_rows(content), []
    for name, rows in sheets.items():
        try:
            read_table(rows, data)
        except InputError as error:
            failures.append(error)
            data.ledger.leave(_("sheet {name}").format(name=name), None)
    if failures and len(failures) == len(sheets):
        raise failures[0]


def read_table(rows: Rows, data: FieldData) -> None:
    """Add what the rows hold to `data`."""
    start, headers = _columns(rows, data)
    for line, cells in rows[:start]:
        if not read_header(cells):
            message = _("This line stands above the table, and is taken as a title: {text}")
            data.report(message.format(text=quoted(" ".join(filter(None, cells)))), line, "note")
    body = [row for row in rows[start:] if not start or row[1] != rows[start - 1][1]]
    sample = [cells for _line, cells in rows[max(start - 1, 0) :][:_PREVIEW]]
    data.tables.append(TableSample("columns", "", sample, [header.meaning or "-" for header in headers], not start))
    _Table(headers, body, data).read(body)


def _columns(rows: Rows, data: FieldData) -> tuple[int, list[Header]]:
    """Where the data begins, and what each column holds."""
    at, headers = next(((i, found) for i, row in enumerate(rows[:_HEAD]) if (found := read_header(row[1]))), (-1, []))
    start = at + 1
    if headers and start < len(rows) and (units := _units_row(rows[start][1])):
        headers = [
            header._replace(unit=header.unit or unit)
            for header, unit in zip(headers, [*units, *[""] * len(headers)], strict=False)
        ]
        del rows[start]
    if not headers:
        start = next((i for i, (_line, cells) in enumerate(rows[:_HEAD]) if sum(map(is_number, cells[1:])) >= 2), -1)
        if start < 0:
            raise InputError(
                _(
                    "This is not a file that SurveyCalc reads: no instrument's format, point list or field book is "
                    "found in it."
                )
            )
    if columns := [word for word in data.answers.get("columns", "").split(",") if word]:
        units = [header.unit for header in headers] + [""] * len(columns)
        return start, [Header(meaning, unit) for meaning, unit in zip(columns, units, strict=False)]
    if not headers:
        data.report(
            _("There is no header that is understood, so the columns are read as name, y (east), x (north), z."),
            rows[start][0],
            "warning",
        )
        sample = [cells for _line, cells in rows[start : start + _HEAD]]
        offset = min(next(i for i, cell in enumerate(cells) if cell) for cells in sample)
        fourth = [cells[offset + 3] for cells in sample if len(cells) > offset + 3 and cells[offset + 3]]
        tail = ["code"] if fourth and not any(map(is_number, fourth)) else ["z", "code"]
        return start, [Header(meaning) for meaning in [""] * offset + ["name", "y", "x", *tail]]

    line, cells = rows[at]
    meanings = [header.meaning for header in headers]
    if not {"name", "target"} & set(meanings) and "" in meanings:
        first = next(
            (
                i
                for i, meaning in enumerate(meanings)
                if not meaning and any(row[i : i + 1] not in ([], [""]) for _n, row in rows[start:][:5])
            ),
            0,
        )
        headers[first] = Header("name")
        data.report(
            _("No column is headed as the name, so column {number} is taken for it.").format(number=first + 1),
            line,
            "warning",
        )
    if twice := [
        cell
        for cell, header in zip(cells, headers, strict=True)
        if header.meaning not in ("", "code") and meanings.count(header.meaning) > 1
    ]:
        data.report(
            _("The columns {names} hold the same thing. The first of each kind is used.").format(names=listing(twice)),
            line,
            "warning",
        )
    for cell, header in zip(cells, headers, strict=True):
        if cell and not header.meaning:
            data.ledger.leave(_("column {text}").format(text=quoted(cell)), line)
    return start, headers


def _units_row(cells: list[str]) -> list[str]:
    units = [recognise(f"y [{cell.strip('[]()')}]").unit for cell in cells]
    return units if any(units) and all(unit or not cell for unit, cell in zip(units, cells, strict=True)) else []


class _Table:
    def __init__(self, headers: list[Header], body: Rows, data: FieldData) -> None:
        self.data, self.width = data, len(headers)
        self.columns = {h.meaning: i for i, h in reversed(list(enumerate(headers))) if h.meaning not in ("", "-")}
        self.sample = {
            key: [cells[i] for _line, cells in body[:2000] if i < len(cells)]
            for key, i in self.columns.items()
            if key not in _TEXTS
        }
        self.grouping = self._grouping_mark()
        self.units = {}
        angle = next(
            (
                headers[self.columns[key]].unit
                for key in _ANGLES
                if key in self.columns and headers[self.columns[key]].unit
            ),
            "",
        )
        for key in self.sample:
            unit = headers[self.columns[key]].unit
            if key in _ANGLES:
                angle = angle or ANGLE_UNITS.get(data.answers.get("angle-unit", "")) or self._guessed_angle_unit()
                self.units[key] = unit or angle
                data.angles = "gon" if self.units[key] in ("gon", "g", "grad") else "dms"
            else:
                self.units[key] = unit or data.answers.get("length-unit", "") or "m"
        self.station = self.setup = self.instrument_height = ""

    def _grouping_mark(self) -> str:
        """The mark that parts thousands in 461,300, if the file's other numbers show which is its decimal mark."""
        cells = [cell for key, column in self.sample.items() if key not in _ANGLES for cell in column]
        found = (
            re.search(r"[.,][0-9]{3}([.,])[0-9]+$|([.,])(?:[0-9]{1,2}|[0-9]{4,})$|[0-9]{4}([.,])", cell)
            for cell in cells
        )
        decimal = {
            mark for match in found if match for mark in match.groups() if mark and match.string.count(mark) == 1
        }
        other = {".": ",", ",": "."}.get(decimal.pop(), "") if len(decimal) == 1 else ""
        grouped = other and any(re.search(rf"[0-9][{other}][0-9]{{3}}[.,]", cell) for cell in cells)
        return other if grouped else ""

    def _guessed_angle_unit(self) -> str:
        numbers = {
            key: [float(c.replace(",", ".")) for c in self.sample.get(key, ()) if _BARE.fullmatch(c)] for key in _ANGLES
        }
        if not any(numbers.values()):
            return "°"
        zenith = median(400 - value if value > 285 else value for value in numbers["zenith"] or [0])
        gon = max(numbers["direction"] + numbers["zenith"]) > 360 or 95 < zenith < 110
        message = _("The file does not give the unit of its angles. They are read as {unit}.")
        self.data.report(message.format(unit=_("gon") if gon else _("decimal degrees")), None, "warning")
        return "gon" if gon else "°"

    def read(self, body: Rows) -> None:
        for count, (line, cells) in enumerate(body):
            if count % 2048 == 0:
                checkpoint(_("Reading the file"))
            try:
                if any(cells[self.width :]):
                    raise InputError(
                        _(
                            "It has more cells than the table has columns. Is a comma both the separator and the "
                            "decimal mark?"
                        )
                    )
                values = {key: self._value(key, cells[i]) for key, i in self.columns.items() if i < len(cells)}
                (self._pointing if "target" in self.columns else self._point)(values, line)
            except InputError as error:
                if cells[0].startswith(("#", "//")):
                    self.data.ledger.leave(_("comment lines"), line)
                else:
                    self.data.skip(error, line)

    def _value(self, key: str, cell: str) -> str:
        if key in _TEXTS:
            # Spreadsheets keep text from being taken for a formula or a number with these.
            return match[1] or match[2] if (match := re.fullmatch(r"'([-=+@0-9].*)|=\"(.+)\"", cell)) else cell
        if cell.lower() in _BLANKS:
            return ""
        if self.grouping and re.fullmatch(rf"-?[1-9][0-9]{{0,2}}[{self.grouping}][0-9]{{3}}", cell):
            cell = cell.replace(self.grouping, "")
        unit, dimension = self.units[key], ANGLE if key in _ANGLES else LENGTH
        if _BARE.fullmatch(cell):
            text = cell.replace(",", ".") + (
                "" if unit == "m" and key[0] != "s" else unit if unit == "°" else " " + unit
            )
        else:
            text = with_unit(cell, unit)
        try:
            value = read_value(text, dimension)
        except InputError as error:
            raise InputError(f"{_(COLUMNS[key])}: {error}") from None
        return "" if key in ("slope", "horizontal") and not value else text

    def _point(self, values: dict[str, str], line: int) -> None:
        point = Point(**{key: text for key, text in values.items() if key in Point.__struct_fields__})
        if not (point.y or point.x or point.z):
            raise InputError(_("{point} has no coordinates yet.").format(point=quoted(point.name)))
        if point.name.lower().rstrip(":") in _TOTALS:
            raise InputError(_("It is a spreadsheet's summary of the rows above."))
        self.data.add_point(point, line)

    def _pointing(self, values: dict[str, str], line: int) -> None:
        """An empty station or instrument height is the one above it."""
        station = values.get("station") or self.station
        if station != self.station:
            self.station, self.setup, self.instrument_height = station, self.data.new_setup(station), ""
        self.instrument_height = values.get("instrument_height") or self.instrument_height
        measured = any(values.get(key) for key in ("direction", "zenith", "slope", "horizontal"))
        if not values.get("target") and not measured and values.get("station"):
            return
        if not station or not values.get("target"):
            raise InputError(_("A point is missing."))
        if not measured:
            raise InputError(_("It holds no measurement."))
        fields = {key: text for key, text in values.items() if key in Pointing.__struct_fields__}
        fields |= {
            "station": station,
            "instrument_height": self.instrument_height,
            "setup": values.get("setup") or self.setup,
        }
        self.data.pointings.append(Pointing(**fields, used=True, line=line))

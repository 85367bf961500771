"""The third step: each cell as the text that a project stores."""

import math
import re
from collections.abc import Collection

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.tables.cells import BLANKS, PLAIN_NUMBER, Cell, Row, decimals, shown
from surveycalc.formats.read.tables.column_units import FOOT_MARKS, units_of
from surveycalc.formats.read.tables.headers import ANGLES, COLUMNS, GEOGRAPHIC, LENGTHS, SIGMAS
from surveycalc.formats.read.tables.layout import Table
from surveycalc.formats.read.tables.vocabulary import NEGATIVES, plain
from surveycalc.i18n import _
from surveycalc.problems import InputError, listing, quoted
from surveycalc.units.dimensions import ANGLE, LENGTH, UNITS
from surveycalc.units.reading import LOOKALIKES, read_value, with_unit

_ORDINARY = re.compile(r"-?[0-9]{1,15}(?:\.[0-9]{1,20})?")
_KEPT_AS_TEXT = re.compile(r"'([-=+@0-9].*)|=\"(.+)\"")
"""How spreadsheets keep text from being taken for a formula or a number."""
_IN_PARTS = re.compile(r"(-?[0-9]+)[- ]([0-9]{1,2})[- ]([0-9]{1,2}(?:[.,][0-9]+)?)")
_DOTTED = re.compile(r"(-?[0-9]{1,3})\.([0-9]{2})\.([0-9]{2}(?:[.,][0-9]+)?)")
_ERROR = re.compile(r"#(?:N/A|NV|[A-Z/0]+[!?])")
_NO_HEIGHT = re.compile(r"-9{3,}(?:[.,][09]*)?")


class Values:
    """Reads the cells of one table by the meanings of its columns."""

    def __init__(self, table: Table, meanings: list[str], data: FieldData) -> None:
        self.table, self.data = table, data
        self.columns = {meaning: meanings.index(meaning) for meaning in meanings if meaning != "-"}
        self.parts = {key: _parts_of(meanings, self.columns[key]) for key in ANGLES if key in self.columns}
        self.parts = {key: columns for key, columns in self.parts.items() if len(columns) > 1}
        self.spans = {key: _parts_of(meanings, self.columns[key]) for key in GEOGRAPHIC if key in self.columns}
        """The columns of the latitude and of the longitude."""
        self.hemispheres = [column for column, meaning in enumerate(meanings) if meaning == "hemisphere"]
        self.units = units_of(table, {key: at for key, at in self.columns.items() if key not in self.parts}, data)
        self.units |= {key: self._unit_of_parts(columns) for key, columns in self.parts.items()}
        self.grouping = self._grouping_mark()
        self.dates: dict[str, int] = {}
        """Names that a spreadsheet holds as dates, and the line of each."""

    @property
    def used_columns(self) -> set[int]:
        whole = {at for key, at in self.columns.items() if key not in ("minutes", "seconds")}
        return whole.union(*self.parts.values(), *self.spans.values(), self.hemispheres)

    @property
    def distance_unit(self) -> str:
        return next((self.units[key] for key in ("slope", "horizontal") if key in self.units), "m")

    def text(self, row: Row, key: str) -> str:
        """A name or a code, as the user sees it."""
        if key not in self.columns:
            return ""
        cell = row.at(self.columns[key])
        if isinstance(cell, Cell):
            if cell.kind == "date" and key != "code":
                self.dates.setdefault(cell.shown, row.line)
            elif key != "code":
                check_cell(cell, key)
            return cell.shown
        if cell[:1] in "'=" and (kept := _KEPT_AS_TEXT.fullmatch(cell)):
            return kept[1] or kept[2]
        return cell

    def number(self, row: Row, key: str, called: str = "") -> str:
        """`called` is the key whose title names the column in an error, if that is not `key`."""
        if key not in self.columns:
            return ""
        unit, cell = self.units[key], row.at(self.columns[key])
        if isinstance(cell, Cell):
            check_cell(cell, key)
        try:
            if key in self.parts:
                return self._from_parts(row, key)
            if unit in ("ft", "usft") and cell.endswith(FOOT_MARKS) and cell[-2:-1].isdigit():
                cell = cell[:-1]
            if self.grouping and re.fullmatch(rf"-?[1-9][0-9]{{0,2}}[{self.grouping}][0-9]{{3}}", cell):
                cell = cell if key in ANGLES else cell.replace(self.grouping, "")
            if key == "z" and cell.startswith("-999") and _NO_HEIGHT.fullmatch(cell):
                self.data.ledger.leave(
                    _("the height {text}, which stands for none").format(text=cell), row.line, "warning"
                )
                return ""
            if unit != "dms" and _ORDINARY.fullmatch(cell):
                return _with_unit(cell, unit, key)
            return _unusual(cell, unit, key)
        except InputError as error:
            raise InputError(f"{_(COLUMNS[called or key])}: {error}") from None

    def is_used(self, row: Row) -> bool:
        return plain(self.text(row, "used")) not in NEGATIVES

    def report_dates(self) -> None:
        if self.dates:
            message = _("The spreadsheet has turned these names into dates, and they are read as shown: {names}.")
            self.data.report(message.format(names=listing(self.dates)), min(self.dates.values()), "warning")

    def _from_parts(self, row: Row, key: str) -> str:
        cells = [row.at(column) for column in self.parts[key]]
        for cell in cells:
            check_cell(cell, key)
        if all(cell.lower() in BLANKS for cell in cells):
            return ""
        parts = [cell.translate(LOOKALIKES).rstrip("°'\" ") for cell in cells]
        are_whole = not any(decimals(part).strip("0") for part in parts[:-1])
        if not all(map(PLAIN_NUMBER.fullmatch, parts)) or not are_whole:
            raise InputError(_("{text} is not a whole angle.").format(text=quoted(" ".join(map(shown, cells)))))
        # A spreadsheet cannot hold −0°, so the sign may stand on the minutes or the seconds.
        sign = "-" if any(part.startswith("-") for part in parts) else ""
        parts = [re.split("[.,]", part)[0] for part in parts[:-1]] + parts[-1:]
        parts = [part.lstrip("+-").replace(",", ".") for part in parts]
        if self.units[key] == "gon":
            return _centesimal(sign, parts)
        text = sign + "".join(part + mark for part, mark in zip(parts, "°'\"", strict=False))
        read_value(text, ANGLE)
        return text

    def _unit_of_parts(self, columns: list[int]) -> str:
        units = {self.table.header(column).unit for column in columns}
        if units & {"°", "sexagesimal", "'", '"'} or (len(columns) > 2 and self.table.header(columns[2]).symbol == "s"):
            return "°"
        if units & {"gon", "cc"} and "m" not in units:
            return "gon"
        if "m" in units:
            return "°"
        numbers = [[float(cell) for cell in self.table.sample(column) if cell.isdecimal()] for column in columns]
        too_large = any(max(parts, default=0) >= limit for parts, limit in zip(numbers, (360, 60, 60), strict=False))
        likely = "gon" if too_large else "deg"
        return "gon" if self.data.guess_angle_unit(likely, self.table.line) == "gon" else "°"

    def _grouping_mark(self) -> str:
        """The mark that parts thousands in 461,300, if the table's other numbers show which is its decimal mark."""
        lengths = [self.table.sample(at) for key, at in self.columns.items() if key in LENGTHS]
        cells = [cell for column in lengths for cell in column]
        marks = _decimal_marks(cells)
        is_quoted = self.table.sheet.separator == ","
        if is_quoted and not marks:
            marks = {"."}
        if len(marks) != 1:
            return ""
        other = "," if "." in marks else "."
        if any(re.search(rf"[0-9][{other}][0-9]{{3}}[.,]", cell) for cell in cells):
            return other
        unclear = next((cell for cell in cells if re.fullmatch(rf"-?[1-9][0-9]{{0,2}}[{other}][0-9]{{3}}", cell)), "")
        if not unclear:
            return ""
        choices = {"decimal": _("a decimal mark"), "thousands": _("a mark between thousands")}
        likely = "thousands" if is_quoted and other == "," and any("." in cell for cell in cells) else "decimal"
        warning = _("The mark in {text} can be read in two ways. It is read as {mark}.")
        warning = warning.format(text=quoted(unclear), mark=choices[likely])
        answer = self.data.guess(self.table.key("mark"), quoted(unclear), choices, likely, warning, self.table.line)
        return other if answer == "thousands" else ""


def _decimal_marks(cells: Collection[str]) -> set[str]:
    pattern = re.compile(r"[.,][0-9]{3}([.,])[0-9]+$|([.,])(?:[0-9]{1,2}|[0-9]{4,})$|(?:[0-9]{4}|^-?0)([.,])")
    found = filter(None, map(pattern.search, cells))
    return {mark for match in found for mark in match.groups() if mark and match.string.count(mark) == 1}


def _parts_of(meanings: list[str], angle: int) -> list[int]:
    """The columns of an angle's degrees, and of its minutes and seconds if it has them."""
    if meanings[angle + 1 : angle + 3] == ["minutes", "seconds"]:
        return [angle, angle + 1, angle + 2]
    return [angle, angle + 1] if meanings[angle + 1 : angle + 2] == ["minutes"] else [angle]


def check_cell(cell: str, key: str) -> None:
    if not isinstance(cell, Cell) or cell.kind == "number":
        return
    causes = {
        "error": _("The cell shows the error {text}."),
        "uncomputed": _("The cell has a formula that was never computed. Open the file in a spreadsheet and save it."),
        "date": _("The spreadsheet has turned the number into the date {text}."),
    }
    raise InputError(f"{_(COLUMNS[key])}: {causes[cell.kind].format(text=cell.shown)}")


def _with_unit(number: str, unit: str, key: str) -> str:
    if unit == "m" and key not in SIGMAS:
        return str(number)
    return number + unit if unit == "°" else f"{number} {unit}"


def _unusual(cell: str, unit: str, key: str) -> str:
    if cell.lower() in BLANKS:
        return ""
    if _ERROR.fullmatch(cell):
        raise InputError(_("The cell shows the error {text}.").format(text=cell))
    cell = cell.removeprefix("'").removeprefix("±")
    if key in ANGLES and (dotted := _DOTTED.fullmatch(cell)):
        cell = "-".join(dotted.groups())
    if unit == "gon" and (parts := _IN_PARTS.fullmatch(cell)):
        sign = "-" if cell.startswith("-") else ""
        return _centesimal(sign, [part.lstrip("-").replace(",", ".") for part in parts.groups()])
    text = _with_unit(cell.replace(",", "."), unit, key) if PLAIN_NUMBER.fullmatch(cell) else with_unit(cell, unit)
    read_value(text, ANGLE if key in ANGLES else LENGTH)
    return text


def _centesimal(sign: str, parts: list[str]) -> str:
    """Gon, with their hundredths and ten-thousandths apart."""
    if any(float(part) >= 100 for part in parts[1:]):
        raise InputError(_("{text} is not a whole angle.").format(text=quoted(" ".join(parts))))
    return f"{sign}{rounded(sum(float(part) / 100**place for place, part in enumerate(parts)))} gon"


def zenith_of(vertical: str) -> str:
    """The zenith angle of a sight that rises by this angle, in either face."""
    unit = "gon" if vertical.endswith(("gon", "g", "grad")) else "°"
    zenith = (math.pi / 2 - read_value(vertical, ANGLE)) % math.tau
    return _with_unit(rounded(zenith / UNITS[unit].value), unit, "zenith")


def rounded(number: float) -> str:
    """Finer than any instrument, and without the noise of binary fractions."""
    return f"{number:.9f}".rstrip("0").rstrip(".")

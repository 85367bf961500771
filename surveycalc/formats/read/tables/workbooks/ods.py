"""OpenDocument spreadsheets (ODF 1.3, part 3, chapter 9). Each cell stores both its value and what it shows."""

import re
from zipfile import ZipFile

from surveycalc.formats.read.tables.cells import Cell, Sheet
from surveycalc.formats.read.tables.workbooks.archive import Attributes, LocalNames, occurrences, parse
from surveycalc.formats.read.tables.workbooks.grid import Area, CellBudget, Grid
from surveycalc.formats.read.tables.workbooks.number_formats import as_number, as_time, general

CONTENT = "content.xml"
_DURATION = re.compile(r"(-?)P(?:([0-9]+)D)?T?(?:(-?[0-9]+)H)?(?:([0-9]+)M)?(?:([0-9.]+)S)?")
_CELLS = ("table-cell", "covered-table-cell")
_BESIDE_CELLS = ("annotation", "frame", "shapes", "custom-shape")
"""Comments and drawings, whose text is no cell's."""


def ods_sheets(archive: ZipFile) -> list[Sheet]:
    CellBudget().spend(occurrences(archive, CONTENT, b"office:value-type="))
    reader = _ContentReader()
    parse(archive, CONTENT, reader.start, reader.end, reader.text)
    return reader.sheets


class _ContentReader:
    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self.budget, self.repeats = CellBudget(), CellBudget()
        self.grid = Grid("", False, self.budget)
        self.local = LocalNames()
        self.style = ""
        self.hidden_styles: set[str] = set()
        self.line = self.column = self.declared_columns = self.aside = 0
        self.row: Attributes = {}
        self.cells: dict[int, str] = {}
        self.cell: Attributes | None = None
        self.pieces: list[str] = []

    def start(self, tag: str, prefixed: Attributes) -> None:
        name = self.local[tag]
        if self.aside or name in _BESIDE_CELLS:
            self.aside += 1
            return
        # LibreOffice marks an error in a value-type of its own, which comes after the standard one.
        found = {self.local[key]: value for key, value in prefixed.items()}
        if name in _CELLS:
            self.cell, self.pieces = found, []
        elif name in ("p", "s", "tab", "line-break"):
            self.pieces.append(" ")
        elif name == "table-row":
            self.row, self.cells, self.column = found, {}, 0
        elif name == "table-column":
            first = self.declared_columns
            self.declared_columns += _count(found, "number-columns-repeated")
            if found.get("visibility", "visible") != "visible":
                self.grid.hidden_columns.append(range(first, self.declared_columns))
        elif name == "table":
            self.grid = Grid(found.get("name", ""), found.get("style-name") in self.hidden_styles, self.budget)
            self.line, self.declared_columns = 1, 0
        elif name == "style":
            self.style = found.get("name", "")
        elif name == "table-properties" and found.get("display") == "false":
            self.hidden_styles.add(self.style)

    def text(self, text: str) -> None:
        if self.cell is not None and not self.aside:
            self.pieces.append(text)

    def end(self, tag: str) -> None:
        name = self.local[tag]
        if self.aside:
            self.aside -= 1
        elif name in _CELLS and self.cell is not None:
            self._end_cell(self.cell)
            self.cell = None
        elif name == "table-row":
            self._end_row()
        elif name == "table":
            self.sheets.append(self.grid.sheet())

    def _end_cell(self, cell: Attributes) -> None:
        count = _count(cell, "number-columns-repeated")
        if value := _value(cell, " ".join("".join(self.pieces).split())):
            self.repeats.spend(count * _count(self.row, "number-rows-repeated"))
            self.cells.update(dict.fromkeys(range(self.column, self.column + count), value))
            down, across = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
            if down > 1 or across > 1:
                self.grid.merged.append(Area(self.line, self.column, self.line + down - 1, self.column + across - 1))
        self.column += count

    def _end_row(self) -> None:
        lines = range(self.line, self.line + _count(self.row, "number-rows-repeated"))
        if self.cells:
            self.grid.rows.update((line, dict(self.cells)) for line in lines)
            if self.row.get("visibility", "visible") != "visible":
                self.grid.hidden_rows.update(lines)
        self.line = lines.stop


def _count(attributes: Attributes, name: str) -> int:
    return max(int(attributes[name]), 1) if name in attributes else 1


def _value(cell: Attributes, shown: str) -> str:
    kind = cell.get("value-type", "")
    if kind == "error" or ("formula" in cell and shown.startswith(("#", "Err:"))):
        return Cell(shown or "#", shown or "#", "error")
    if "formula" in cell and not kind and not shown:
        return Cell("=?", "=?", "uncomputed")
    if kind in ("float", "percentage", "currency"):
        number = float(cell["value"])
        return as_number(number, shown or general(number))
    if kind == "time" and (duration := _DURATION.fullmatch(cell["time-value"])):
        days, hours, minutes, seconds = (abs(float(part or 0)) for part in duration.groups()[1:])
        sign = -1 if "-" in duration[0] else 1
        value = as_time(sign * (24 * days + hours + minutes / 60 + seconds / 3600))
        return Cell(value, shown or value)
    if kind == "date":
        return Cell(cell["date-value"], shown or cell["date-value"], "date")
    return shown or cell.get("string-value", "")

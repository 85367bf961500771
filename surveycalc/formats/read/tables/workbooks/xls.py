"""Excel 97–2003 workbooks, through calamine, which gives no number formats, errors or hidden rows."""

import datetime
import io
import re
import struct

from surveycalc.formats.read.tables.cells import Cell, Sheet
from surveycalc.formats.read.tables.workbooks.grid import Area, CellBudget, Grid
from surveycalc.formats.read.tables.workbooks.number_formats import as_time, general

_DIMENSIONS = re.compile(rb"\x00\x02\x0e\x00(..[\x00\x01]\x00..[\x00\x01]\x00.\x00.[\x00\x01])\x00\x00", re.DOTALL)
"""The record that gives a sheet's first and last row and column ([MS-XLS] 2.4.90)."""


def xls_sheets(content: bytes) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    # calamine lays out each sheet's whole rectangle as it opens the file, so here empty cells count too.
    rectangles = CellBudget()
    for record in _DIMENSIONS.findall(content):
        top, bottom, left, right = struct.unpack("<IIHH", record)
        rectangles.spend(max(bottom - top, 0) * max(right - left, 0))
    budget, sheets = CellBudget(), []
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for described in book.sheets_metadata:
        sheet = book.get_sheet_by_name(described.name)
        grid = Grid(described.name, described.visible != SheetVisibleEnum.Visible, budget)
        top, left = sheet.start or (0, 0)
        for line, row in enumerate(sheet.to_python(), top + 1):
            if cells := {column: text for column, cell in enumerate(row, left) if cell != "" and (text := _text(cell))}:
                grid.rows[line] = cells
        merged = sheet.merged_cell_ranges or ()
        grid.merged = [Area(first[0] + 1, first[1], last[0] + 1, last[1]) for first, last in merged]
        sheets.append(grid.sheet())
    return sheets


def _text(cell: object) -> str:
    match cell:
        case float():
            return general(cell)
        case datetime.time():
            return as_time(cell.hour + cell.minute / 60 + (cell.second + cell.microsecond / 1e6) / 3600)
        case datetime.timedelta():
            return as_time(cell.total_seconds() / 3600)
        case datetime.date():
            return Cell(str(cell), str(cell), "date")
    return " ".join(str(cell).split())

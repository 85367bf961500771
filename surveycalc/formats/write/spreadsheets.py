"""Tables as XLSX and CSV. Numbers are numbers, and a user's text is never taken for a formula."""

import csv
import io
import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

from surveycalc.forms.model.clipboard import without_grouping
from surveycalc.i18n import _, decimal_mark
from surveycalc.progress import abandonable, checkpoint, counted
from surveycalc.project.edits import unused_name
from surveycalc.report.model.tables import Column, Table
from surveycalc.units.printing import Format

_NOT_IN_A_NAME = re.compile(r"[\[\]:*?/\\'\x00-\x1f]")
_LONGEST_NAME = 27
"""Excel takes 31 characters for a sheet's, and a number may follow."""
_WIDEST, _MARGIN = 60, 3
"""Of a column, in characters."""
_ROWS_MEASURED = 50


def counted_columns(table: Table) -> Iterator[Column]:
    """The columns, for a writer whose progress is shown."""
    return counted(table.columns, _("Columns of “{table}”").format(table=table.title or _("Coordinate list")))


def xlsx(sheets: Sequence[tuple[Table, str]], summary: Sequence[tuple[str, str]], length_unit: str) -> bytes:
    """Each table comes with the title of its calculation, if its own would not tell it from others."""
    import xlsxwriter

    content = io.BytesIO()
    book = xlsxwriter.Workbook(content, {"in_memory": True})
    writer = _Workbook(book, length_unit)
    for table, section in sheets:
        writer.table(table, section)
    names, values = zip(*summary, strict=True)
    writer.table(Table(_("Summary"), [Column("", names), Column("", values)]), "")
    checkpoint(_("Packing the workbook"))
    abandonable(book.close)
    return content.getvalue()


class _Workbook:
    def __init__(self, book: Any, job_unit: str) -> None:
        self.book, self.job_unit = book, job_unit
        self.names: set[str] = set()
        self.styles: dict[str, Any] = {}
        self.head = book.add_format({"bold": True, "bottom": 1})

    def table(self, table: Table, section: str) -> None:
        title = f"{table.title} – {section}" if section else table.title
        wanted = _NOT_IN_A_NAME.sub(" ", title)[:_LONGEST_NAME].strip()
        suffix = unused_name(wanted.casefold(), self.names).removeprefix(wanted.casefold())
        self.names.add(wanted.casefold() + suffix)
        sheet = self.book.add_worksheet(wanted + suffix)
        sheet.freeze_panes(1, 1)
        for j, column in enumerate(counted_columns(table)):
            header = _header(column, self.job_unit).replace("° ′ ″", "°").replace("[dms]", "[°]")
            sheet.write_string(0, j, header, self.head)
            texts = [column.header, *map(column.text, range(min(len(table), _ROWS_MEASURED)))]
            sheet.set_column(j, j, min(_WIDEST, _MARGIN + max(map(len, texts))))
            has_mixed_units = not isinstance(column.format, Format)
            for row in range(len(table)):
                format = column.format_at(row)
                if format is None:
                    sheet.write_string(row + 1, j, column.text(row))
                elif math.isfinite(value := float(column.values[row])):
                    sheet.write_number(row + 1, j, value / format.size, self.style(format, has_mixed_units))

    def style(self, format: Format, labelled: bool) -> Any:
        """An angle in DMS becomes decimal degrees, which a spreadsheet can compute with."""
        sexagesimal = format.style in ("dms", "packed")
        decimals = 6 if sexagesimal else format.decimals
        code = "General" if format.style == "significant" else f"{0:.{decimals}f}"
        unit = "°" if sexagesimal else format.unit
        if labelled and unit:
            code += f'" {unit}"'
        if code not in self.styles:
            self.styles[code] = self.book.add_format({"num_format": code})
        return self.styles[code]


def delimited(tables: Sequence[Table], job_unit: str = "m") -> bytes:
    """With a decimal comma, semicolons part the cells. An empty line parts the tables."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if decimal_mark() == "," else ",")
    for number, table in enumerate(tables):
        if number:
            writer.writerow([])
        writer.writerow([_inert(_header(column, job_unit)) for column in table.columns])
        for row in counted(range(len(table)), _("Writing the rows")):
            writer.writerow(
                (without_grouping if column.format else _inert)(column.text(row)) for column in table.columns
            )
    return text.getvalue().encode("utf-8-sig")


def _header(column: Column, job_unit: str) -> str:
    """A plain ft is used for both feet, so a reader would have to guess. A converted list names its system instead."""
    return column.header.replace("[ft]", "[ift]") if job_unit == "ft" else column.header


def _inert(text: str) -> str:
    """A spreadsheet would run text that starts with one of these. Our own reader takes the mark off again."""
    return "'" + text if text.startswith(("=", "+", "-", "@")) else text

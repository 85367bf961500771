"""A form as tables, for the input part of a report."""

import math

from surveycalc.forms.model.layout import Choice, Editor
from surveycalc.forms.model.tables import Cell, InputTable, Scope
from surveycalc.forms.pages import pages
from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.progress import checkpoint
from surveycalc.project.edits import get
from surveycalc.report.model.tables import Column, Table
from surveycalc.units.printing import Display, Format


def input_tables(scope: Scope, most: int | None) -> tuple[list[tuple[str, str]], list[Table]]:
    """The choices that were made, and each table that holds anything, cut to `most` rows."""
    choices, tables = [], []
    for page in pages(scope):
        for item in page.items:
            if isinstance(item, InputTable) and len(printed := printed_table(item, item.title or page.title, most)):
                tables.append(printed)
            elif isinstance(item, Editor) and (text := get(scope.project, item.path)):
                tables.append(Table(item.title, [Column("", text.split("\n"))]))
            elif isinstance(item, tuple):
                choices += [
                    (c.label or _("Task"), c.options[get(scope.project, c.path)]) for c in item if isinstance(c, Choice)
                ]
    return choices, tables


def printed_table(table: InputTable, title: str, most: int | None) -> Table:
    rows, display = range(min(len(table), most or len(table))), table.scope.display
    columns = []
    for j, heading in enumerate(table.headings()):
        checkpoint()
        cells = [table.cell(row, j) for row in rows]
        if any(_is_marked(cell) if isinstance(cell.stored, bool) else cell.stored or cell.hint for cell in cells):
            columns.append(_column(heading.text, cells, display))
    if columns and not table.grows and table.label(0) != "1":
        columns.insert(0, Column("", [table.label(row) for row in rows]))
    return Table(title, columns, omitted=len(table) - len(rows))


def _column(header: str, cells: list[Cell], display: Display) -> Column:
    """Numbers stay numbers, where every cell of the column is one."""
    try:
        if all(
            cell.field.kind == "value" and (cell.stored or not cell.hint) for cell in cells if cell.path or cell.hint
        ):
            found = [
                cell.field.number(str(cell.stored), display) if cell.stored else (math.nan, Format()) for cell in cells
            ]
            formats = [
                format if cell.field.labelled else format.bare()
                for cell, (_value, format) in zip(cells, found, strict=True)
            ]
            return Column(header, [value for value, _format in found], formats)
    except InputError:
        pass
    return Column(header, [_text(cell, display) for cell in cells], right=any(cell.field.numeric for cell in cells))


def _text(cell: Cell, display: Display) -> str:
    if isinstance(cell.stored, bool):
        return (_("yes") if cell.stored else _("no")) if _is_marked(cell) else ""
    return cell.field.hint(cell.stored, display) or cell.hint


def _is_marked(cell: Cell) -> bool:
    """Whether a tick differs from the usual. Rows are used unless cleared, and any other tick starts empty."""
    return cell.stored != (cell.path[-1:] != ("unknown",))

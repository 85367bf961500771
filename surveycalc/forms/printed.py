"""A form as tables, for the input part of a report."""

import math
from contextlib import suppress

from surveycalc.forms.model.layout import Choice, Editor
from surveycalc.forms.model.points import NamedPoints, RegisterTable
from surveycalc.forms.model.tables import Cell, InputTable, Scope
from surveycalc.forms.pages import pages
from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.progress import checkpoint
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project
from surveycalc.project.edits import get
from surveycalc.project.teaching.variants import alone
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
                for choice in item:
                    if isinstance(choice, Choice):
                        choices.append((choice.label or _("Task"), choice.options[get(scope.project, choice.path)]))
    return choices, tables


def given_tables(scope: Scope, most: int | None) -> tuple[list[tuple[str, str]], list[Table]]:
    """The input of a calculation that is shown by itself, with the known points that its form does not list."""
    choices, tables = input_tables(scope, most)
    named = [item for page in pages(scope) for item in page.items if isinstance(item, NamedPoints)]
    listed = {table.key(row) for table in named for row in range(len(table))}
    unlisted = tuple(point for point in alone(scope.computation, scope.index).points if (point.name,) not in listed)
    if unlisted:
        register = RegisterTable(Scope(Computation(Project(scope.project.settings, unlisted)), -1))
        title, place = (_("Further known points"), 1) if named else (_("Known points"), 0)
        tables.insert(place, printed_table(register, title, most))
    return choices, tables


def printed_table(table: InputTable, title: str, most: int | None) -> Table:
    rows, display = list(range(min(len(table), most or len(table)))), table.scope.display
    omitted = len(table) - len(rows)
    if not table.grows:
        across = range(len(table.headings()))
        rows = [row for row in rows if any(_has_content(table.cell(row, j)) for j in across)]
    columns = []
    for j, heading in enumerate(table.headings()):
        checkpoint()
        cells = [_given_cell(table, row, j) for row in rows]
        if any(map(_has_content, cells)):
            columns.append(_column(heading.text, cells, display))
    # Rows that are merely numbered need no column for their labels.
    if columns and not table.grows and table.label(0) != "1":
        columns.insert(0, Column("", [table.label(row) for row in rows]))
    return Table(title, columns, omitted=omitted)


def _given_cell(table: InputTable, row: int, column: int) -> Cell:
    """Beside the name of a new point the window shows its computed coordinates, which are no input."""
    is_sought = isinstance(table, NamedPoints) and not table.grows and table.roles[row].new
    return Cell() if is_sought and column else table.cell(row, column)


def _column(header: str, cells: list[Cell], display: Display) -> Column:
    """Numbers stay numbers, where every cell of the column is one."""
    if all(map(_is_number_or_blank, cells)):
        with suppress(InputError):
            numbers = [_number(cell, display) for cell in cells]
            return Column(header, [value for value, _format in numbers], [format for _value, format in numbers])
    return Column(header, [_text(cell, display) for cell in cells], right=any(cell.field.numeric for cell in cells))


def _is_number_or_blank(cell: Cell) -> bool:
    """The field decides and not the text, since a point may be named 101. A hint is text already."""
    if cell.stored:
        return cell.field.kind == "value"
    if cell.hint:
        return False
    return cell.field.kind == "value" or not cell.path


def _number(cell: Cell, display: Display) -> tuple[float, Format]:
    value, format = cell.field.number(str(cell.stored), display) if cell.stored else (math.nan, Format())
    return value, format if cell.field.labelled else format.bare()


def _text(cell: Cell, display: Display) -> str:
    if not isinstance(cell.stored, bool):
        return cell.field.hint(cell.stored, display) or cell.hint
    if not _has_content(cell):
        return ""
    return _("yes") if cell.stored else _("no")


def _has_content(cell: Cell) -> bool:
    """A tick counts where it differs from the usual. "Unknown" starts empty, and any other starts ticked."""
    if isinstance(cell.stored, bool):
        usually_ticked = not cell.path or cell.path[-1] != "unknown"
        return cell.stored != usually_ticked
    return bool(cell.stored or cell.hint)

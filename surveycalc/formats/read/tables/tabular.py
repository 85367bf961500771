"""Tables from text or a workbook: cells, then the meaning of each column, then values."""

import re
from dataclasses import replace

from msgspec import structs

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.foreign import not_understood
from surveycalc.formats.read.tables.cells import Row, Sheet, is_value
from surveycalc.formats.read.tables.delimited import text_sheet
from surveycalc.formats.read.tables.headers import READINGS
from surveycalc.formats.read.tables.kinds import POINT_LIST, kind_of
from surveycalc.formats.read.tables.layout import Table, tables_in
from surveycalc.formats.read.tables.level_headers import level_columns
from surveycalc.formats.read.tables.reading import read_table
from surveycalc.formats.read.tables.unused import leave_titles
from surveycalc.formats.read.tables.workbooks.opening import sheets_of
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, listing, quoted

_JUDGED_LINES, _MOST_TITLES = 300, 60
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_OWN_LIST_TITLES = (("Point", "Source"), ("Točka", "Vir"))
_SETTING_OUT_SHEETS = (
    "Setting out", "Points to set out", "Surveyed − design",
    "Zakoličba", "Točke za zakoličbo", "Izmerjeno − projektirano",
)  # fmt: skip
"""Their design values and offsets are no known points."""
_SUMMARY_SHEETS = ("Summary", "Povzetek")
_CODE = re.compile(r'[{}]|":| = ')


def is_table(head: str) -> bool:
    """Whether the text has a known header over rows of numbers, or is itself mostly such rows."""
    start = "\n".join(head.lstrip("\n").split("\n", _JUDGED_LINES)[:_JUDGED_LINES])
    if 100 * len(_CONTROL.findall(start)) > len(start):
        return False
    sheet = text_sheet(start)
    tables = [table for table in tables_in(sheet) if kind_of(table.headers)]
    if tables and len(sheet.rows) <= len(tables[0].heading) + 3:
        known = sum(bool(header.meaning) for header in tables[0].headers)
        if 2 * known > len(tables[0].headers):
            return True
    if fitting := sum(map(_fitting_rows, tables)):
        titles = min(len(tables[0].titles), _MOST_TITLES)
        if 5 * fitting >= len(sheet.rows) - titles - 3:
            return True
    rows = [row for row in sheet.rows if not row.cells[0].startswith(("#", "//"))]
    numeric = sum(sum(map(is_value, row.cells)) >= 2 and not _CODE.search(row.text) for row in rows)
    return numeric > 0 and 2 * numeric >= len(rows) - 3


def _fitting_rows(table: Table) -> int:
    """How many rows have a number under a header that calls for one."""
    words = ("", "name", "station", "target", "code", "kind", "aside", "role")
    columns = [column for column, header in enumerate(table.headers) if header.meaning not in words]
    columns = sorted(
        {*columns, *(at for at, meaning in enumerate(level_columns(table.headers)) if meaning in READINGS)}
    )
    if table.sheet.separator == " " and 2 * sum(bool(header.meaning) for header in table.headers) < len(table.headers):
        # In any text, some line has an x and a y among its words.
        return sum(sum(map(is_value, row.cells)) > len(columns) for row in table.body)
    return sum(any(is_value(row.at(column)) for column in columns) for row in table.body)


def read_text_table(text: str, data: FieldData) -> None:
    _read_sheets([text_sheet(text)], data)


def read_workbook(content: bytes, data: FieldData) -> None:
    sheets = [sheet for sheet in sheets_of(content, data) if sheet.rows]
    if not sheets:
        raise InputError(_("The file is empty."))
    _read_sheets(_as_seen(sheets, data), data)


def _as_seen(sheets: list[Sheet], data: FieldData) -> list[Sheet]:
    """Without what is hidden or struck through, unless the user asks for it or there is no table without it."""

    def wanted(key: str, caption: str, places: list[str], rest: list[Sheet]) -> bool:
        is_needed = not any(kind_of(table.headers) and table.body for sheet in rest for table in tables_in(sheet))
        choices = {"skip": _("Leave them out"), "use": _("Use them")}
        warning = _("{what} are read too: {names}.") if is_needed else _("{what} are left out: {names}.")
        warning = warning.format(what=caption, names=listing(places))
        if data.guess(key, caption, choices, "use" if is_needed else "skip", warning) == "use":
            return True
        data.ledger.leave(f"{caption.lower()} {listing(places)}", None)
        return False

    def place(sheet: Sheet, label: object) -> str:
        return f"{sheet.name}!{label}" if len(sheets) > 1 else str(label)

    if names := [sheet.name for sheet in sheets if sheet.hidden]:
        rest = [sheet for sheet in sheets if not sheet.hidden]
        sheets = sheets if wanted("hidden-sheets", _("Hidden sheets"), names, rest) else rest
    if lines := [place(sheet, line) for sheet in sheets for line in sorted(sheet.hidden_rows)]:
        rest = [replace(s, rows=[row for row in s.rows if row.line not in s.hidden_rows]) for s in sheets]
        sheets = sheets if wanted("hidden-rows", _("Hidden rows"), lines, rest) else rest
    if lines := [place(sheet, row.line) for sheet in sheets for row in sheet.rows if row.line in sheet.struck_rows]:
        rest = [replace(s, rows=[row for row in s.rows if row.line not in s.struck_rows]) for s in sheets]
        sheets = sheets if wanted("struck-rows", _("Struck-through rows"), lines, rest) else rest
    if letters := [place(sheet, letter) for sheet in sheets for letter in sheet.hidden_columns.values()]:
        rest = [_without_hidden_columns(sheet) for sheet in sheets]
        sheets = sheets if wanted("hidden-columns", _("Hidden columns"), letters, rest) else rest
    return sheets


def _without_hidden_columns(sheet: Sheet) -> Sheet:
    rows = (
        Row(row.line, [cell for column, cell in enumerate(row.cells) if column not in sheet.hidden_columns])
        for row in sheet.rows
    )
    return replace(sheet, rows=[row for row in rows if any(row.cells)])


def _read_sheets(sheets: list[Sheet], data: FieldData) -> None:
    tables: list[tuple[Table, str]] = []
    for sheet in sheets:
        found = tables_in(sheet)
        for table in found:
            if _is_own_export(sheets) and not _holds_given_data(table):
                data.ledger.leave(_("sheet {name}").format(name=sheet.name), None)
            elif _is_appended_result(table, found[0]):
                data.ledger.leave(_("results after the coordinate list"), table.line)
            elif table.body or kind_of(table.headers):
                tables.append((table, _title(table, len(sheets) > 1, len(found) > 1)))
            elif len(found) == 1 and sheet.name:
                data.ledger.leave(_("sheet {name}").format(name=sheet.name), None)
            else:
                leave_titles(table.titles + table.heading, data)

    failures: list[tuple[Table, str, InputError]] = []
    sights: dict[frozenset[tuple[str, str]], str] = {}
    for number, (table, title) in enumerate(tables, 1):
        table.number = number
        problems, pointings, guesses = len(data.problems), len(data.pointings), dict(data.guesses)
        try:
            read_table(table, title, data)
        except InputError as error:
            del data.problems[problems:]
            data.guesses = guesses
            failures.append((table, title, error))
            continue
        if title and len(sheets) > 1:
            data.problems[problems:] = [_placed(problem, table.sheet) for problem in data.problems[problems:]]
        pairs = frozenset((pointing.station, pointing.target) for pointing in data.pointings[pointings:])
        if pairs and sights.setdefault(pairs, title) != title:
            message = _("{first} and {second} have the same sights. If one is worked out from the other, leave it out.")
            data.report(message.format(first=quoted(sights[pairs]), second=quoted(title)), table.line, "warning")
    if len(failures) == len(tables):
        named = (error for table, _title, error in failures if kind_of(table.headers))
        raise next(named, failures[0][2] if failures else not_understood())
    for table, title, reason in failures:
        _report_unread(table, title, reason, data)


def _is_own_list(table: Table) -> bool:
    """The program's own CSV begins with the coordinate list, and goes on with results that are no input."""
    if kind_of(table.headers) is not POINT_LIST:
        return False
    first, *others = table.heading[0].cells
    return any(first == point and source in others[-2:] for point, source in _OWN_LIST_TITLES)


def _is_appended_result(table: Table, first: Table) -> bool:
    """A design height or an offset would pass for a point's own. Observations that a user added are still read."""
    kind = kind_of(table.headers)
    holds_observations = kind is not None and kind is not POINT_LIST and not kind.refusal
    return first.line == 1 and _is_own_list(first) and not _is_own_list(table) and not holds_observations


def _is_own_export(sheets: list[Sheet]) -> bool:
    """The program's own workbooks end with a summary, whose header is empty."""
    return len(sheets) > 1 and sheets[-1].name in _SUMMARY_SHEETS and [row.line for row in sheets[-1].rows[:1]] == [2]


def _holds_given_data(table: Table) -> bool:
    """The means and the reduced values of a field book would count its pointings twice more."""
    if table.sheet.name.startswith(_SETTING_OUT_SHEETS) or table.sheet.name in _SUMMARY_SHEETS:
        return False
    return kind_of(table.headers) is POINT_LIST or table.sheet.name.startswith(("Pointings", "Vizure"))


def _title(table: Table, has_sheets: bool, has_tables: bool) -> str:
    parts = [table.sheet.name] if has_sheets else []
    if has_tables:
        parts.append(_("line {number}").format(number=table.line))
    return ", ".join(parts)


def _placed(problem: Problem, sheet: Sheet) -> Problem:
    """A line's number is of little use without its sheet."""
    return structs.replace(problem, message=f"{sheet.name}: {problem.message}")


def _report_unread(table: Table, title: str, reason: InputError, data: FieldData) -> None:
    what = _("the table {title}").format(title=quoted(title))
    assigned = data.answers.get(table.key("columns"))
    is_declined = assigned is not None and not assigned.strip("-,")
    if is_declined or not table.body:
        data.ledger.leave(what, None)
    elif kind_of(table.headers) or assigned:
        message = _("The table {title} is left out. {reason}")
        data.report(message.format(title=quoted(title), reason=reason), table.line, "warning")
    else:
        data.ledger.leave(what, None, "warning")

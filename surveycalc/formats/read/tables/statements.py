"""What the words around a table say of its numbers: in titles, footers, comments and a column of units."""

import re
from collections.abc import Collection

from surveycalc.formats.read.tables.layout import Table
from surveycalc.formats.read.tables.vocabulary import UNIT_PATTERNS, ideas_of, plain

_MOST_READ = 50
_FEET = ("usft", "ift", "ft")
_UNITS_HEADER = re.compile(r"\b(?:units?|enot[ae]|einheit|jedinica)\b")
_AXIS = re.compile(r"\b([xy])\b(?:\W*(?:axis|achse|os|is|ist|je)\b)*[ =:(-]*([a-z]+)|\b([a-z]+) ?[=(] ?([xy])\b")
_SUM = re.compile(r"\b[xyzenh] ?(?:\+ ?[0-9]|[-−–] [0-9]|[-−–][0-9]{5})|[+−] ?[0-9][0-9 .,]{3}")
_SHIFT = re.compile(
    r"\b(?:offsets?|shift\w*|add|added|subtract\w*|minus|plus|reduced by|truncated|false|scale factor"
    r"|priste\w+|odste\w+|zmanjsan\w*|zamik\w*|odmik|pomak|doda\w+|oduz\w+|umanjen\w*"
    r"|addier\w+|abzieh\w+|abgezogen|gekue?rzt|versatz)\b"
)


def _around(table: Table) -> list[str]:
    rows = table.titles[:_MOST_READ] + table.footers[:_MOST_READ]
    return [plain(text) for text in (table.sheet.name, *(row.text for row in rows))]


def unit_of_column(table: Table, column: int) -> str:
    """The unit of length that a column of units gives for every row, if it gives just one."""
    if not _UNITS_HEADER.search(plain(table.header(column).text)):
        return ""
    cells = {plain(row.at(column)) for row in table.body} - {""}
    units = (unit for unit in (*_FEET, "mm", "cm", "m") for cell in cells if UNIT_PATTERNS[unit].fullmatch(cell))
    return next(units, "") if len(cells) == 1 else ""


def stated_length_unit(table: Table) -> str:
    """Millimetres in a title are as often those of a precision, so only feet are taken from there."""
    in_columns = (unit_of_column(table, column) for column in range(len(table.headers)))
    text = " ".join(_around(table))
    return next(filter(None, in_columns), "") or next((unit for unit in _FEET if UNIT_PATTERNS[unit].search(text)), "")


def names_metres(text: str) -> bool:
    return bool(UNIT_PATTERNS["m"].search(plain(text)))


def is_said_in_metres(table: Table) -> bool:
    return stated_length_unit(table) == "m" or any(map(names_metres, _around(table)))


def is_in_force(unit: str, units: Collection[str]) -> bool:
    return any("ft" in other for other in units) if unit in _FEET else unit in units


def stated_x_axis(table: Table) -> str:
    """East or north, by "X = Easting" or "North (Y)". Empty where nothing, or both, is said."""
    ways = {way for text in _around(table) for way in _x_axes(text)}
    return ways.pop() if len(ways) == 1 else ""


def _x_axes(text: str) -> set[str]:
    ways = set()
    for found in _AXIS.finditer(text):
        letter, word = found[1] or found[4], found[2] or found[3]
        ideas = {"e": ("east",), "n": ("north",)}.get(word) or ideas_of(word)
        if "east" in ideas or "north" in ideas:
            ways.add("east" if ("east" in ideas) == (letter == "x") else "north")
    return ways


def bears_on_numbers(text: str, units: Collection[str] = ()) -> bool:
    """Whether it names axes, an offset, or a unit of length other than metres and the `units` in force."""
    text = plain(text)
    named = [unit for unit in (*_FEET, "mm", "cm", "?") if UNIT_PATTERNS[unit].search(text)]
    if any(not is_in_force(unit, units) for unit in named):
        return True
    if names_metres(text) and is_in_force("ft", units):
        return True
    words = re.findall("[a-z]+", text)
    has_compass = any(idea in ("east", "north") for word in words for idea in ideas_of(word))
    if _x_axes(text) or (has_compass and ("x" in words or "y" in words)):
        return True
    return bool(_SUM.search(text) or (_SHIFT.search(text) and re.search("[0-9]", text)))

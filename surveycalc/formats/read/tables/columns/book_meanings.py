"""What each column of a field book holds."""

import re
from statistics import median

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.tables.cells import decimals, is_value, plain_numbers
from surveycalc.formats.read.tables.columns.meanings import BOOK_COLUMNS, Choice, looks_like_zenith
from surveycalc.formats.read.tables.headers import ANGLES, Header
from surveycalc.formats.read.tables.layout import Table
from surveycalc.formats.read.tables.vocabulary import plain

_TALLEST_POLE = 20
"""In metres or in feet."""
_OF_POINTS = ("y", "x", "sy", "sx", "sz", "ellipsoidal_height", "ecef_x", "ecef_y", "ecef_z")
"""Lengths that may follow a longitude, and whose unit m is no sign of minutes."""
_MINUTES = re.compile(r"(?:^|[\s_\[(])(?:m|c|min\w*)\.?[\])]?$|['′’][\])]?$", re.IGNORECASE)
_SECONDS = re.compile(r"(?:^|[\s_\[(])(?:s|cc|se[ck]\w*)\.?[\])]?$|(?:[\"″”]|'')[\])]?$", re.IGNORECASE)
_POLE = re.compile(r"\b(?:rod|staff|pole|signal|letva|stab|trasirka|r)\b")
_PRISM_CONSTANT = re.compile(r"[ck]onst|^pc\b|(?:pri[sz]m|refl)\w*\W*(?:offset|corr)")


def book_meanings(table: Table, data: FieldData) -> list[str]:
    choice = Choice(table, data)
    if not choice.holding("target"):
        choice.assign(choice.holding("foresight") or choice.holding("name"), "target")
    if not choice.holding("direction"):
        _find_direction(choice)
    if not choice.holding("direction"):
        choice.assign(choice.holding("bearing"), "direction")
    if not choice.holding("zenith", "vertical"):
        for column in choice.with_symbol("z"):
            if not choice.holding("y") and looks_like_zenith(table.sample(column), table.header(column).unit):
                choice.ask(column, "zenith", "-")
    find_minutes_and_seconds(choice, ANGLES)
    choice.drop_unfit()
    _settle_vertical(choice)
    _settle_heights(choice)
    _settle_distance(choice)
    _settle_backsight(choice)
    _find_corrections(choice)
    return choice.finished(BOOK_COLUMNS)


def _settle_backsight(choice: Choice) -> None:
    """An angle is turned from the backsight. What a circle reading was on it, the table does not say."""
    table = choice.table
    headers = [table.header(column) for column in choice.holding("direction")]
    is_turned = any(
        "angle" in header.ideas and "direction" not in header.ideas and header.meaning != "bearing"
        for header in headers
    )
    for column in choice.holding("backsight"):
        if not is_turned or any(len(decimals(cell)) > 2 for cell in table.sample(column)):
            choice.meanings[column] = ""


def _find_corrections(choice: Choice) -> None:
    for column in choice.holding("offset", ""):
        text = plain(choice.table.header(column).text)
        if not any(map(is_value, choice.table.sample(column))):
            continue
        if "ppm" in text:
            choice.meanings[column] = "ppm"
        elif _PRISM_CONSTANT.search(text):
            choice.meanings[column] = "prism"


def _is_angular(header: Header) -> bool:
    return header.unit in ("°", "gon", "grad", "rad", "mil", "packed", "sexagesimal")


def _is_pole_high(cells: list[str], header: Header) -> bool:
    scale = {"mm": 1000, "cm": 100}.get(header.unit, 1)
    has_angles = _is_angular(header) or any(re.search(r"°|[0-9][-: ][0-9]", cell) for cell in cells)
    return not has_angles and median(map(abs, plain_numbers(cells) or [0])) <= _TALLEST_POLE * scale


def _find_direction(choice: Choice) -> None:
    """Horizontal beside Vertical, H beside V, and HR for "horizontal, to the right" are all the circle's reading."""
    table = choice.table
    for column in choice.holding("horizontal", "angle", "z", "target_height"):
        header, cells = table.header(column), table.sample(column)
        is_bare_horizontal = header.meaning == "horizontal" and not header.symbol and "distance" not in header.ideas
        if header.meaning != "angle" and not is_bare_horizontal and header.symbol not in ("h", "hr", "r"):
            continue
        if _is_angular(header) and header.meaning != "angle":
            choice.meanings[column] = "direction"
        elif is_bare_horizontal and choice.holding("vertical", "zenith") and not header.unit:
            choice.ask(column, "direction", "horizontal")
        elif header.meaning == "angle" or (header.symbol and not _is_pole_high(cells, header)):
            choice.ask(column, "direction", "-")
        if choice.holding("direction"):
            return


def find_minutes_and_seconds(choice: Choice, angles: tuple[str, ...]) -> None:
    """They are headed so, or stand under the angle's own merged header."""
    table = choice.table

    def is_part(column: int, angle: int, pattern: re.Pattern[str]) -> bool:
        text, cells = table.header(column).text, table.sample(column)
        is_headed = pattern.search(text) and (pattern is _SECONDS or table.header(column).meaning not in lengths)
        is_under = text in ("", table.header(angle).text) and all(abs(part) < 100 for part in plain_numbers(cells))
        is_after_whole = not any(decimals(cell).strip("0") for cell in table.sample(column - 1))
        return bool(cells and (is_headed or is_under) and is_after_whole)

    lengths = ("slope", "horizontal", "distance", "rise", "z", "instrument_height", "target_height", *_OF_POINTS)
    for angle in choice.holding(*angles):
        if choice.meanings[angle] in angles and is_part(angle + 1, angle, _MINUTES):
            choice.meanings[angle + 1] = "minutes"
            if is_part(angle + 2, angle, _SECONDS):
                choice.meanings[angle + 2] = "seconds"
    for column in choice.holding("minutes", "seconds"):
        if column == 0 or choice.meanings[column - 1] not in (*angles, "minutes"):
            choice.meanings[column] = ""


def _settle_vertical(choice: Choice) -> None:
    """Instruments call the zenith angle V, and textbooks mean by a vertical angle the one from the horizon."""
    table = choice.table
    for column in choice.holding("vertical"):
        cells, unit = table.sample(column), table.header(column).unit
        if unit in ("m", "ft", "usft", "ift"):
            choice.meanings[column] = "rise"
        elif choice.holding("zenith") and not looks_like_zenith(cells, unit):
            choice.meanings[column] = ""
        elif not cells or looks_like_zenith(cells, unit):
            choice.meanings[column] = "zenith"
        else:
            choice.ask(column, "vertical", "zenith")


def _settle_heights(choice: Choice) -> None:
    table = choice.table
    for column in choice.holding("instrument_height", "target_height"):
        # HI is also the height of the line of sight above the datum, and HT that of the target's mark.
        if table.header(column).symbol and not _is_pole_high(table.sample(column), table.header(column)):
            choice.ask(column, "-", choice.meanings[column])
    for column in choice.holding("aside", ""):
        header, cells = table.header(column), table.sample(column)
        is_pole = header.ideas - {"filler"} == {"reflector"} or header.symbol == "r"
        are_heights = any(number > 0 for number in plain_numbers(cells)) and _is_pole_high(cells, header)
        if is_pole and are_heights and not choice.holding("target_height"):
            if _POLE.search(plain(header.text)):
                choice.meanings[column] = "target_height"
            else:
                choice.ask(column, "target_height", "prism", "-")
    for column in choice.holding("z"):
        cells = table.sample(column)
        missing = [key for key in ("target_height", "instrument_height") if not choice.holding(key)]
        if cells and missing and not choice.holding("y") and _is_pole_high(cells, table.header(column)):
            choice.ask(column, *missing, "-")


def _settle_distance(choice: Choice) -> None:
    for column in choice.holding("distance"):
        if choice.holding("slope") or choice.holding("horizontal"):
            if not choice.holding("slope") and choice.holding("zenith", "vertical"):
                choice.ask(column, "slope", "-")
        elif choice.holding("zenith", "vertical"):
            choice.ask(column, "slope", "horizontal")
        elif choice.holding("rise"):
            choice.ask(column, "horizontal", "slope")
        else:
            choice.meanings[column] = "horizontal"

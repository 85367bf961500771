"""What a number looks like in its cell's format (ECMA-376, part 1, 18.8.30 and 18.8.31)."""

import calendar
import datetime
import re
from collections.abc import Callable
from functools import lru_cache

from surveycalc.formats.read.tables.cells import Cell
from surveycalc.units.dimensions import UNITS

BUILT_IN = {
    1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 12: "# ?/?", 13: "# ??/??", 14: "yyyy-mm-dd",
    15: "d-mmm-yy", 16: "d-mmm", 17: "mmm-yy", 18: "h:mm", 19: "h:mm:ss", 20: "h:mm", 21: "h:mm:ss",
    22: "yyyy-mm-dd h:mm", 45: "mm:ss", 46: "[h]:mm:ss", 47: "mm:ss.0",
}  # fmt: skip
"""Formats that a workbook uses by their number. Each computer shows 14 and 22 in its own way."""
_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|general|am/pm|y+|m+|d+|h+|s+|.', re.IGNORECASE | re.DOTALL)
_DIGITS = ("0", "#", "?")
EPOCH_1900, EPOCH_1904 = datetime.datetime(1899, 12, 30), datetime.datetime(1904, 1, 1)


def general(number: float) -> str:
    """A spreadsheet keeps 15 digits."""
    return f"{number:.15g}"


def as_time(hours: float) -> str:
    """A spreadsheet takes the angle 30:57:15 for a time, and is often made to."""
    minutes, thousandths = divmod(round(abs(hours) * 3_600_000), 60_000)
    seconds = f"{thousandths / 1000:06.3f}".rstrip("0").rstrip(".")
    return f"{'-' if hours < 0 else ''}{minutes // 60}:{minutes % 60:02d}:{seconds}"


def as_number(number: float, shown: str) -> str:
    """The value to full precision, with the unit that the cell shows after it."""
    value = general(number)
    if shown == value:
        return value
    if re.search(r"°.*[0-9]|%", shown):
        # The format makes 10°20'30" of 102030.
        return Cell(shown, shown)
    unit = shown.lstrip("0123456789-−+., ").strip()
    return Cell(f"{value} {unit}" if unit in UNITS else value, shown)


@lru_cache(maxsize=256)
def formatter(code: str, epoch: datetime.datetime) -> Callable[[float], str]:
    """Makes the cell of a number that has this format."""
    tokens = _TOKEN.findall(code)
    tokens = tokens[: tokens.index(";")] if ";" in tokens else tokens
    letters = {token.lower().strip("[]")[0] for token in tokens if re.fullmatch(r"(?i)[ymdhs]+|\[[hms]+\]", token)}
    has_digits = any(token in _DIGITS for token in tokens)
    if letters & {"y", "d"} or (letters == {"m"} and not has_digits):
        return lambda number: _as_date(number, tokens, epoch)
    if letters & {"h", "s"}:
        return lambda number: Cell(as_time(24 * number), as_time(24 * number).removesuffix(":00"))
    if any(token.lower() == "general" for token in tokens):
        return lambda number: as_number(number, _with_general(number, tokens))
    if not has_digits or {"/", "E", "e"} & set(tokens):
        return general
    if plain := re.fullmatch(r"0(?:\.(0+))?", code):
        places = len(plain[1] or "")
        return lambda number: Cell(general(number), f"{number:.{places}f}")
    return lambda number: as_number(number, _with_digits(number, tokens))


def _literal(token: str) -> str:
    if token[0] in "[_*":
        return ""
    return token[1:-1] if token[0] == '"' else token.removeprefix("\\")


def _with_general(number: float, tokens: list[str]) -> str:
    return "".join(general(number) if token.lower() == "general" else _literal(token) for token in tokens)


def _with_digits(number: float, tokens: list[str]) -> str:
    """Fill the places from the decimal point outwards. Marks between thousands are left out."""
    point = tokens.index(".") if "." in tokens else len(tokens)
    before, after = [token for token in tokens[:point] if token != ","], tokens[point + 1 :]
    size = abs(number) * (100 if "%" in tokens else 1)
    whole, _point, fraction = f"{size:.{sum(token in _DIGITS for token in after)}f}".partition(".")
    digits = list(whole.lstrip("0"))
    first = next((i for i, token in enumerate(before) if token in _DIGITS), -1)
    left = ""
    for i, token in reversed(list(enumerate(before))):
        if token not in _DIGITS:
            left = _literal(token) + left
        elif i == first and digits:
            left = "".join(digits) + left
        else:
            left = _next_digit(digits, token) + left
    digits = list(reversed(fraction.rstrip("0")))
    right = ""
    for token in after:
        right += _next_digit(digits, token) if token in _DIGITS else _literal(token)
    return f"{'-' if number < 0 else ''}{left}{'.' if right[:1].isdigit() else ''}{right}".strip()


def _next_digit(digits: list[str], place: str) -> str:
    if digits:
        return digits.pop()
    return "0" if place == "0" else ""


def _as_date(number: float, tokens: list[str], epoch: datetime.datetime) -> str:
    try:
        moment = epoch + datetime.timedelta(days=number)
    except OverflowError:
        return Cell("####", "####", "error")
    text, after_hours = "", False
    for token in tokens:
        letter, length = token[0].lower(), len(token)
        if letter == "y":
            text += str(moment.year) if length > 2 else f"{moment.year % 100:02d}"
        elif letter == "m" and length > 2:
            text += calendar.month_abbr[moment.month] if length == 3 else calendar.month_name[moment.month]
        elif letter in "dmhs":
            parts = {"d": moment.day, "m": moment.minute if after_hours else moment.month, "h": moment.hour}
            text += f"{parts.get(letter, moment.second):0{min(length, 2)}d}"
            after_hours = letter == "h"
        else:
            text += _literal(token)
    return Cell(text, text, "date")

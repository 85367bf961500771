"""Latitude and longitude as tables write them: decimal or in parts, with a sign or the letter of a hemisphere."""

import math
import re

from surveycalc.formats.read.stored_values import with_angle_unit
from surveycalc.formats.read.tables.cells import PLAIN_NUMBER, Row, is_blank, plain_numbers
from surveycalc.formats.read.tables.column_units import geographic_unit
from surveycalc.formats.read.tables.headers import COLUMNS, GEOGRAPHIC
from surveycalc.formats.read.tables.rows.values import Values, check_cell
from surveycalc.i18n import _
from surveycalc.problems import InputError, quoted
from surveycalc.units.dimensions import ANGLE
from surveycalc.units.reading import LOOKALIKES, read_value

LETTERS = {"latitude": "NSJ", "longitude": "EWOVZI"}
"""English and German, and the Slovene and Croatian for sever, jug, vzhod, zahod and istok."""
_SLAVIC, _NEGATIVE = frozenset("JVZI"), frozenset("SJWZ")
_LETTERED = re.compile(r"([NSJEWOVZI])? ?([-+]?[0-9].*?) ?([NSJEWOVZI])?", re.IGNORECASE)
_WITH_UNIT_LETTERS = re.compile(r".*[0-9] ?m ?[0-9.,]+ ?s|.*(?:gon|dms)", re.IGNORECASE)
"""The s of 46d03m15s is no south."""
_BARE = re.compile(r"[0-9]*[.,]?[0-9]+(?:[eE][-+]?[0-9]+)?")
_LARGEST = {"latitude": math.pi / 2, "longitude": math.tau}


def split_letter(cell: str) -> tuple[str, str]:
    """The angle, and the letter before or after it."""
    text = cell.translate(LOOKALIKES).strip()
    found = _LETTERED.fullmatch(text)
    if not found or (found[1] and found[3]) or (not found[1] and _WITH_UNIT_LETTERS.fullmatch(text)):
        return text, ""
    return found[2], (found[1] or found[3] or "").upper()


def look_swapped(latitudes: list[str], longitudes: list[str]) -> bool:
    """Whether the letters or the sizes show that each column holds what the other should."""
    first, second = ([split_letter(cell) for cell in cells] for cells in (latitudes, longitudes))
    if letters := {letter for _angle, letter in first if letter}:
        return letters <= set(LETTERS["longitude"])
    sizes = [[abs(degrees) for degrees in plain_numbers([_leading(a) for a, _letter in c])] for c in (first, second)]
    return all(sizes) and 2 * sum(90 < size <= 360 for size in sizes[0]) > len(sizes[0]) and max(sizes[1]) <= 90


def _leading(angle: str) -> str:
    found = PLAIN_NUMBER.match(angle)
    return found[0] if found else ""


class Degrees:
    """Reads the latitudes and longitudes of one table."""

    def __init__(self, values: Values) -> None:
        self.values, table = values, values.table
        self.columns = {key: values.spans[key] for key in GEOGRAPHIC if key in values.columns}
        cells = {key: [cell for at in span for cell in table.sample(at)] for key, span in self.columns.items()}
        split = [split_letter(cell) for column in cells.values() for cell in column]
        apart = {cell.upper() for column in values.hemispheres for cell in table.sample(column)}
        self.negative = _NEGATIVE - {"S"} if _SLAVIC & (apart | {letter for _angle, letter in split}) else _NEGATIVE
        whole = [span[0] for span in self.columns.values() if len(span) == 1]
        angles = [split_letter(cell)[0] for column in whole for cell in table.sample(column)]
        self.unit = geographic_unit(table, whole, angles, values.data)

    def read(self, row: Row) -> dict[str, str]:
        angles = {}
        for key, columns in self.columns.items():
            cells = [row.at(column) for column in columns]
            for cell in cells:
                check_cell(cell, key)
            try:
                angles[key] = "" if all(map(is_blank, cells)) else self._angle(key, cells, self._letters(row, key))
            except InputError as error:
                raise InputError(f"{_(COLUMNS[key])}: {error}") from None
        return angles

    def _letters(self, row: Row, key: str) -> set[str]:
        """Those in columns of their own."""
        letters = {cell.upper() for column in self.values.hemispheres if not is_blank(cell := row.at(column))}
        if strange := letters - set("".join(LETTERS.values())):
            raise InputError(_("{text} is not a hemisphere.").format(text=quoted(min(strange))))
        return letters & set(LETTERS[key])

    def _angle(self, key: str, cells: list[str], letters: set[str]) -> str:
        split = [split_letter(cell) for cell in cells]
        letters = letters | {letter for _part, letter in split if letter}
        # A spreadsheet cannot hold −0°, so the sign may stand on the minutes or the seconds.
        has_minus = any(part.startswith("-") for part, _letter in split)
        is_negative = bool(letters & self.negative)
        written = quoted(" ".join(cells))
        if len(letters) > 1 or not letters <= set(LETTERS[key]) or (letters and has_minus and not is_negative):
            raise InputError(_("The letter of its hemisphere does not fit {text}.").format(text=written))
        parts = [part[1:] if part[:1] in ("+", "-") else part for part, _letter in split]
        text = ("-" if has_minus or is_negative else "") + self._joined(parts, written)
        if abs(read_value(text, ANGLE)) > _LARGEST[key]:
            raise InputError(_("{text} is out of range here.").format(text=written))
        return text

    def _joined(self, parts: list[str], written: str) -> str:
        if len(parts) == 1:
            if _BARE.fullmatch(parts[0]):
                return with_angle_unit(parts[0].replace(",", "."), self.unit)
            return parts[0]
        numbers = [part.rstrip("°'\" ").replace(",", ".") for part in parts]
        whole = [re.sub(r"\.0*$", "", number) for number in numbers[:-1]]
        if not all(map(PLAIN_NUMBER.fullmatch, numbers)) or not all(map(str.isdecimal, whole)):
            raise InputError(_("{text} is not a whole angle.").format(text=written))
        return "".join(number + mark for number, mark in zip([*whole, numbers[-1]], "°'\"", strict=False))

"""Read Leica GSI-8 and GSI-16.

A line is a row of words. A word has a two-digit index, four characters of information of which the
last is the unit, a sign, and 8 or 16 characters of data.
"""

import math
import re
from functools import lru_cache

from msgspec.structs import replace

from surveycalc.formats.read.field_data import FieldData
from surveycalc.i18n import _
from surveycalc.problems import InputError, quoted
from surveycalc.progress import checkpoint
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.records import Orientation, Pointing
from surveycalc.units.dimensions import ANGLE, LENGTH, AngleUnit
from surveycalc.units.reading import read_value

_START = re.compile(r"^\s*\*?(?:11|41)[0-9.]{4}[+-][^\n]{8}", re.MULTILINE)
_WORDS = {width: re.compile(rf"\s*([0-9]{{2}})([0-9.]{{4}})([+-])(.{{{width}}})(?:\s|$)") for width in (8, 16)}
_LENGTH_UNITS = {"0": (3, ""), ".": (3, ""), "1": (3, " ft"), "6": (4, ""), "7": (4, " ft"), "8": (5, "")}
_ANGLE_UNITS: dict[str, tuple[int, str, AngleUnit]] = {
    "2": (5, " gon", "gon"),
    "3": (5, "°", "deg"),
    "4": (5, " dms", "dms"),
    "5": (4, " mil", "deg"),
}
_ANGLES, _LENGTHS = {"21", "22"}, {"31", "32", "81", "82", "83", "84", "85", "86", "87", "88"}
_KNOWN = _ANGLES | _LENGTHS | {"11", "41", "42", "43", "51", "71"}
_STATION_CODES = {"2", "20", "21"}
_MOVED = 0.02


def is_gsi(text: str) -> bool:
    return bool(_START.search(text[:4000]))


def read_gsi(text: str, data: FieldData) -> None:
    reader = _Reader(data)
    for number, line in enumerate(text.split("\n"), 1):
        if number % 2048 == 0:
            checkpoint(_("Reading the file"))
        if line := line.strip("\x1a\x00 \t"):
            try:
                reader.block(_words(line), number)
            except InputError as error:
                reader.data.skip(error, number)
    reader.finish()


def _words(line: str) -> dict[str, tuple[str, str, str]]:
    """For each index: the information, the sign and the data."""
    line = line.removeprefix("*")
    words = line.split(" ")
    if set(map(len, words)) in ({15}, {23}):
        found = {word[:2]: (word[2:6], word[6], word[7:]) for word in words if word[6] in "+-" and word[:2].isdigit()}
        if len(found) == len(words):
            return found
    # Names may hold spaces, and some programs put more than one between words.
    for width, pattern in _WORDS.items():
        spaced = pattern.findall(line)
        if spaced and len(spaced) * (width + 8) - 1 >= len(line) - line.count("  "):
            return {index: (information, sign, data) for index, information, sign, data in spaced}
    width = 23 if len(line.split()[0] if line.split() else "") > 15 else 15
    broken = next((word for word in line.split() if len(word) != width or not _WORDS[width - 7].match(word)), line)
    raise InputError(_("{text} is not a whole GSI word.").format(text=quoted(broken)))


def _name(word: tuple[str, str, str] | None) -> str:
    """GSI pads names with zeros, so a name's own leading zeros cannot be told from them."""
    return (word[2].strip().lstrip("0") or "0") if word else ""


class _Reader:
    def __init__(self, data: FieldData) -> None:
        self.data = data
        self.foot = " usft" if self.data.answers.get("length-unit", "") == "usft" else " ft"
        self.station = self.setup = self.instrument_height = self.target_height = ""
        self.place: tuple[float, ...] | None = None
        """Where the instrument's axis is, as far as the file tells."""
        self.pending: tuple[tuple[float, ...], int] | None = None
        self.oriented = self.tracks_coordinates = False
        self.unplaced = 0
        """How many pointings with no coordinates have come in a row."""
        self.unnamed = 0
        self.value = lru_cache(256)(self._value)

    def _value(self, index: str, word: tuple[str, str, str]) -> str:
        information, sign, digits = word
        unit = information[3]
        if not digits.isdigit() or not digits.isascii():
            if not digits.strip("0-. "):
                return ""
            raise InputError(
                _("Word {index} holds {text}, which is not a number.").format(index=index, text=quoted(digits))
            )
        if index in _ANGLES and unit in _ANGLE_UNITS:
            decimals, suffix, self.data.angles = _ANGLE_UNITS[unit]
        elif index not in _ANGLES and unit in _LENGTH_UNITS:
            decimals, suffix = _LENGTH_UNITS[unit]
            suffix = suffix and self.foot
        else:
            raise InputError(
                _("Word {index} has the unit code {code}, which does not fit it.").format(index=index, code=unit)
            )
        if index in ("31", "32") and not int(digits):
            return ""
        text = f"{'-' * (sign == '-')}{int(digits[:-decimals])}.{digits[-decimals:]}{suffix}"
        if unit == "4":
            read_value(text, ANGLE)
        return text

    def block(self, words: dict[str, tuple[str, str, str]], line: int) -> None:
        if "41" in words:
            return self.code_block(words, line)
        values = {
            index: self.value(index, word) for index, word in words.items() if index in _ANGLES or index in _LENGTHS
        }
        for index in words.keys() - _KNOWN:
            self.data.ledger.leave(_("word {index}").format(index=index), line)
        name, get = _name(words.get("11")), values.get
        code = _name(words.get("71")).strip("-") if "71" in words and words["71"][2].strip("0") else ""
        if "84" in values or ("88" in values and not values.keys() & {"21", "22", "31", "32", "81"}):
            self.begin(
                name or self.station, get("88", ""), line, Point(name, get("84", ""), get("85", ""), get("86", ""))
            )
        self.instrument_height = get("88", self.instrument_height)
        self.target_height = get("87", self.target_height)
        point = (
            Point(name, get("81", ""), get("82", ""), get("83", ""), code=code)
            if "81" in values or "83" in values
            else None
        )
        if "84" in values and not ("31" in values or "22" in values):
            return None
        if not (get("21") or get("22") or get("31") or get("32")):
            last = self.data.pointings[-1] if self.data.pointings else None
            sighted = last and (last.target, last.line) == (name, line - 1)
            return self.data.add_point(point, line, "computed" if sighted else "keyed") if point else None
        if not name:
            raise InputError(_("A point is missing."))
        angles = get("21", ""), get("22", "")
        placed = point if point and get("31") and point.y and point.x else None
        if placed and all(angles):
            self.follow(placed, *angles, values["31"], line)
        if not self.station:
            self.begin_unnamed(line, None)
        self.unplaced = 0 if point else self.unplaced + 1
        self.data.pointings.append(
            Pointing(
                self.station,
                name,
                *angles,
                get("31", ""),
                get("32", ""),
                self.instrument_height,
                self.target_height,
                self.setup,
                code,
                line=line,
            )
        )
        return self.data.add_point(placed, line, "computed") if placed else None

    def code_block(self, words: dict[str, tuple[str, str, str]], line: int) -> None:
        code = _name(words["41"])
        if code in _STATION_CODES and "42" in words:
            self.begin(_name(words["42"]), self.value("43", words["43"]) if "43" in words else "", line, None)
        else:
            self.data.ledger.leave(_("code block {code}").format(code=code), line)

    def begin(self, name: str, height: str, line: int, point: Point | None) -> None:
        if not name:
            raise InputError(_("A point is missing."))
        pointings = self.data.pointings
        if self.tracks_coordinates and self.unplaced and point and point.y:
            # An instrument that records coordinates has none for the sights that it finds its own place by.
            setup = self.data.new_setup(name)
            for i in range(len(pointings) - self.unplaced, len(pointings)):
                pointings[i] = replace(pointings[i], station=name, setup=setup, instrument_height=height)
            message = _(
                "The pointings just before station {point} have no coordinates, and are taken as its resection."
            )
            self.data.report(message.format(point=name), line, "note")
        self.station, self.setup, self.instrument_height = name, self.data.new_setup(name), height
        self.place = self.pending = None
        self.unplaced = 0
        if point and point.y:
            self.data.add_point(point, line)
            self.data.orientations.append(Orientation(name, self.setup, "0°"))
            y, x, z, above = (read_value(text or "0", LENGTH) for text in (point.y, point.x, point.z, height))
            self.place = y, x, z + above

    def follow(self, target: Point, direction: str, zenith: str, slope: str, line: int) -> None:
        """The recorded coordinates show where the instrument stood, even if no record says that it moved."""
        self.tracks_coordinates = True
        turn, tilt, length = read_value(direction, ANGLE), read_value(zenith, ANGLE), read_value(slope, LENGTH)
        y, x = read_value(target.y, LENGTH), read_value(target.x, LENGTH)
        z, above = read_value(target.z or "0", LENGTH), read_value(self.target_height or "0", LENGTH)
        flat = length * math.sin(tilt)
        place = y - flat * math.sin(turn), x - flat * math.cos(turn), z + above - length * math.cos(tilt)
        axes = 3 if target.z else 2
        if self.place and math.dist(place[:axes], self.place[:axes]) < _MOVED + 1e-5 * length:
            self.oriented, self.pending = True, None
        elif self.oriented and self.place:
            self.begin_unnamed(line, place)
        elif self.pending and math.dist(place[:2], self.pending[0][:2]) < _MOVED and not self.place:
            # Two pointings agree, so directions are bearings in this file, and this is the station's place.
            self.oriented = True
            if self.pending[1] == len(self.data.pointings) - 1 and self.data.pointings[-1].target != target.name:
                self.locate(line, place)
        else:
            self.pending = place, len(self.data.pointings)

    def begin_unnamed(self, line: int, place: tuple[float, ...] | None) -> None:
        self.unnamed += 1
        self.station = f"ST{self.unnamed}"
        self.setup, self.instrument_height = self.data.new_setup(self.station), ""
        if place:
            message = _(
                "The coordinates show that the instrument was set up anew with no station record. It is called {point}."
            )
            self.locate(line, place)
        else:
            message = _("There is no station record before this pointing, so the station is called {point}.")
        self.data.report(message.format(point=self.station), line, "warning")

    def locate(self, line: int, place: tuple[float, ...]) -> None:
        self.place = place
        mark = place[0], place[1], place[2] - read_value(self.instrument_height or "0", LENGTH)
        self.data.add_point(Point(self.station, *(f"{value:z.3f}" for value in mark)), line)
        self.data.orientations.append(Orientation(self.station, self.setup, "0°"))

    def finish(self) -> None:
        if self.foot == " ft" and any(p.slope.endswith(" ft") for p in self.data.pointings[:50]):
            self.data.report(
                _("GSI does not say which foot it means. It is read as the international foot."), None, "warning"
            )

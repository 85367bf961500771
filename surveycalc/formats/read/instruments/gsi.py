"""Read a total station's Leica GSI-8 or GSI-16: blocks of a measurement, a point, a station or a code."""

import re

from msgspec.structs import replace

from surveycalc.formats.read.field_data import LOCAL, FieldData
from surveycalc.formats.read.instruments.gsi_level import is_from_level, read_level_gsi
from surveycalc.formats.read.instruments.gsi_stations import Stations
from surveycalc.formats.read.instruments.gsi_words import (
    INFORMATION,
    ZENITH_WORD,
    Values,
    code_in,
    is_number,
    name_in,
    number_in,
    split_words,
)
from surveycalc.formats.read.instruments.occupation import Occupation, height_is_lost, station_is_unnamed
from surveycalc.formats.read.ledger import Record
from surveycalc.i18n import _
from surveycalc.problems import InputError, Severity
from surveycalc.project.drawing.codes import LETTERS
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.reading import read_value

_START = re.compile(
    r"^[ \t]*\*?(?:11|41)[0-9.]{4}[+-](?:[^\n,;]{8}|[^\n,;]{16})(?:[ \t]+[0-9]{2}[0-9.]{4}[+-])", re.MULTILINE
)
_STATION_WORD = re.compile(r"\s84[0-9.]{4}[+-]")
_STATION_LINE = re.compile(r"\s8[4568][0-9.]{4}|^\s*\*?41[0-9.]{4}\+0*(?:2|20|21)\s")
_TARGET_HEIGHT_WORD = re.compile(r"\s87[0-9.]{4}")
_CORRECTIONS = re.compile(r"([+-][0-9]+)([+-][0-9]+)")
_STATION_CODES = {"2", "20", "21"}
_HARMLESS = {
    *("12", "13", "17", "18", "19", "560", "561", "562"),  # The instrument, the date and the time
    "25",  # How far the circle was turned to orient it, which the directions include
    *("52", "53", "531", "532", "538"),  # The EDM's statistics and the weather
    *map(str, range(72, 80)),  # Remarks after the code
    *map(str, range(590, 596)),  # Software versions
    *("912", "913", "914"),  # The job and the observer
}


def is_gsi(text: str) -> bool:
    return bool(_START.search(text[:4000]))


def read_gsi(text: str, data: FieldData) -> None:
    if is_from_level(text):
        read_level_gsi(text, data)
        return
    data.ledger.harmless = _HARMLESS
    reader = _Reader(text, data)
    data.read_lines(text, reader.split, reader.block)


def _with_letter(code: str, block: Record, index: str) -> str:
    """Eight characters leave a code little room, so the B, E or C of a line may stand in the word after it."""
    letter = code_in(block.fields.get(index, ""))
    return f"{code} {code_in(block.take(index))}" if code and letter.upper() in LETTERS else code


class _Reader:
    def __init__(self, text: str, data: FieldData) -> None:
        self.data, self.at, self.values = data, Occupation(data), Values(text, data)
        self.stations = Stations(data, self.at)
        self.has_station_words = bool(_STATION_WORD.search(text))
        self.unended_line = text.count("\n") + 1
        self.last_line = text.rstrip(" \t\n\x00\x1a").count("\n") + 1
        self.shared_words: set[str] = set()
        """The indices that every measurement so far has."""
        self.last_words: list[str] = []
        """The indices in the last measurement."""
        self.last_corrections = self.next_code = ""

    def split(self, line: str, number: int) -> Record:
        try:
            return split_words(line, number)
        except InputError as error:
            if not ZENITH_WORD.search(line) and _STATION_LINE.search(line):
                self.stations.leave()
            if _TARGET_HEIGHT_WORD.search(line):
                self.at.target_height = ""
                raise InputError(f"{error} {height_is_lost()}") from None
            raise

    def block(self, block: Record) -> None:
        if "41" in block:
            self.code_block(block)
        elif block.line != self.last_line or not self.is_dropped_as_cut(block):
            self.point_block(block)
        else:
            block.take_all()

    def is_dropped_as_cut(self, block: Record) -> bool:
        """Words have one width, so a cut between two of them shows only in those that are missing."""
        words = list(block.fields)
        short = len(words) < len(self.last_words) and words == self.last_words[: len(words)]
        if short and block.line == self.unended_line:
            return not self.data.keeps_cut_line(block.line, "drop")
        # A single measurement does not show which words are the rule.
        if short and len(self.data.pointings) > 1 and self.shared_words.difference(words, _HARMLESS, ["71"]):
            self.data.doubt_line(block.line)
        return False

    def height(self, block: Record, index: str) -> str:
        return self.at.height(lambda: self.values.length(block, index), block.line)

    def point(self, block: Record, name: str, indices: tuple[str, str, str], code: str) -> Point:
        y, x, z = (self.values.length(block, index) for index in indices)
        return Point(name, y, x, z, code=code)

    def point_block(self, block: Record) -> None:
        name, code, station = (
            name_in(block.take("11")),
            _with_letter(code_in(block.take("71")), block, "72"),
            name_in(block.take("16")),
        )
        for index in ("72", "73"):
            if code_in(block.fields.get(index, "")) == LOCAL:
                block.take(index)
                self.data.mark_local(name, block.line)
        if "87" in block:
            self.at.target_height = self.height(block, "87")
        height = self.height(block, "88") if "88" in block else ""
        measures = "21" in block or "22" in block or "31" in block or "32" in block
        if "84" in block and not self.is_sight(block, name):
            self.station_block(block, station or name, height, code)
            return
        if not measures and "88" in block and "81" not in block and (station or name):
            self.stations.begin(Point(station or name), height, block.line)
            return
        if measures and ("84" in block or station):
            self.station_in_sight(block, station, height)
        if "88" in block:
            self.at.set_instrument_height(height)
        point = self.point(block, name, ("81", "82", "83"), code) if "81" in block or "83" in block else None
        if not (measures and self.sight(block, name, code, point, height)) and point:
            last = self.data.pointings[-1] if self.data.pointings else None
            sighted = last and (last.target, last.line) == (name, block.line - 1)
            self.data.add_point(point, block.line, "computed" if sighted else "keyed")

    def is_sight(self, block: Record, name: str) -> bool:
        """Some recording masks repeat the station's coordinates in each measurement, whose name is the target's."""
        if any(is_number(block.fields.get(index, "")) for index in ("31", "32")):
            return True
        if "22" not in block or name == self.at.station:
            return False
        station = self.point(block, "", ("84", "85", "86"), "")
        return self.stations.stated == (station.y, station.x, station.z)

    def station_block(self, block: Record, name: str, height: str, code: str) -> None:
        # The circles read wherever the telescope happened to point.
        for index in ("21", "22", "31", "32", "51"):
            block.take(index)
        name = name or self.at.station
        try:
            if not name:
                raise InputError(_("A point is missing."))
            self.stations.begin(self.point(block, name, ("84", "85", "86"), code), height, block.line)
        except InputError:
            self.stations.begin(Point(name), height, block.line)
            raise

    def station_in_sight(self, block: Record, name: str, height: str) -> None:
        station = self.point(block, name, ("84", "85", "86"), "")
        moved = station.y and self.stations.stated != (station.y, station.x, station.z)
        if not moved and name in ("", self.at.station):
            return
        if not name:
            station = replace(station, name=self.stations.next_name())
            self.data.report(station_is_unnamed().format(point=station.name), block.line, "warning")
        self.stations.begin(station, height, block.line)

    def sight(self, block: Record, name: str, code: str, point: Point | None, height: str) -> bool:
        """Gives whether the block holds a measurement."""
        at, values = self.at, self.values
        direction, zenith = values.angle(block, "21"), values.angle(block, "22")
        slope, horizontal = values.distance(block, "31"), values.distance(block, "32")
        rise = values.length(block, "33")
        self.corrections(block)
        if not (direction or zenith or slope or horizontal):
            return False
        if not name:
            raise InputError(_("A point is missing."))
        placed = point if point and point.y and point.x and (slope or horizontal) else None
        if placed and direction and zenith and slope:
            self.stations.follow(placed, direction, zenith, slope, block.line, height)
        if not at.station:
            self.stations.begin_unnamed(block.line)
        self.stations.unplaced = 0 if placed else self.stations.unplaced + 1
        heights = at.instrument_height, at.target_height
        pointing = Pointing(
            at.station, name, direction, zenith, slope, horizontal, *heights, at.current_setup(),
            code or self.next_code, line=block.line, rise="" if zenith else self.between_marks(rise, block.line),
        )  # fmt: skip
        self.data.pointings.append(pointing)
        self.shared_words = block.fields.keys() & (self.shared_words or block.fields)
        self.next_code, self.last_words = "", list(block.fields)
        if placed:
            self.data.add_point(placed, block.line, "computed")
        return True

    def between_marks(self, rise: str, line: int) -> str:
        """Word 33 takes in the two heights on newer instruments, and not on older ones."""
        warning = _("The height differences in word 33 are read as from mark to mark.")
        return self.at.between_marks(rise, warning, line)

    def corrections(self, block: Record) -> None:
        """The instrument has applied what words 51, 58 and 59 state."""
        words = block.take("51"), block.take("58"), block.take("59")
        if (together := "".join(words)) == self.last_corrections:
            return
        self.last_corrections = together
        both = _CORRECTIONS.fullmatch(words[0][6:])
        ppm, prism = (float(both[1]), float(both[2])) if both else (None, None)
        if constant := self.values.length(block, "58"):
            prism = 1000 * read_value(constant, LENGTH)
        if number := words[2] and number_in(words[2], 4):
            ppm = float(number)
        if prism is not None:
            self.data.included.add("prism", f"{prism:zg} mm", block.line, lasts=True)
        if ppm is not None:
            self.data.included.add("ppm", f"{ppm:zg} ppm", block.line, lasts=True)

    def code_block(self, block: Record) -> None:
        code = name_in(block.take("41"))
        if code in _STATION_CODES and "42" in block and self.codes_mean_stations(block, code):
            self.stations.begin(Point(name_in(block.take("42"))), self.height(block, "43"), block.line)
            if "44" in block:
                self.at.target_height = self.height(block, "44")
            return
        coded = _with_letter(code, block, "42")
        words = INFORMATION if coded == code else INFORMATION[1:]
        if information := [word for word in map(block.take, words) if code_in(word)]:
            # Each office has its own code list, in which a number may be an offset or a height.
            severity: Severity = "warning" if any(map(is_number, information)) else "note"
            self.data.ledger.leave(_("code block {code}").format(code=code), block.line, severity)
        choices = {"next": _("The next point"), "previous": _("The point before")}
        warning = _("The code in a code block is given to the next point.")
        pointings = self.data.pointings
        if self.data.guess("code-block", _("Code blocks"), choices, "next", warning, block.line, "note") == "next":
            self.next_code = coded
        elif pointings and not pointings[-1].code:
            pointings[-1] = replace(pointings[-1], code=coded)

    def codes_mean_stations(self, block: Record, code: str) -> bool:
        """These codes mark a station by custom only. One that does comes with a height, in a file with no word 84."""
        if self.has_station_words != ("43" in block):
            return not self.has_station_words
        choices = {"station": _("A station"), "code": _("A point's code")}
        likely = "code" if self.has_station_words else "station"
        warnings = {
            "station": _("Code block {code} is read as a station."),
            "code": _("Code block {code} is read as a point's code, and not as a station."),
        }
        caption = _("code block {code}").format(code=code)
        answer = self.data.guess(
            f"code-{code}", caption, choices, likely, warnings[likely].format(code=code), block.line
        )
        return answer == "station"

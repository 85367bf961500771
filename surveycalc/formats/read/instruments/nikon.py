"""Read Nikon RAW, which Trimble M3 and Spectra instruments write too. Its settings stand in comment records."""

import math
import re
from functools import partial

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.instruments import values
from surveycalc.formats.read.instruments.occupation import sea_level_is_left
from surveycalc.formats.read.instruments.own_coordinates import orient_by_coordinates, settle_axes
from surveycalc.formats.read.instruments.recorder import Recorder
from surveycalc.formats.read.ledger import Record
from surveycalc.formats.read.stored_values import in_degrees, metres, radians, with_length_unit
from surveycalc.i18n import _
from surveycalc.problems import InputError, quoted
from surveycalc.tasks.base.form import Point

_SHOT = ("ht", "sd", "ha", "va", "time", "code")
_SHOTS = {
    "SS": ("pt", *_SHOT), "F1": ("pt", *_SHOT), "F2": ("pt", *_SHOT), "CP": ("pt", "id", *_SHOT),
    "SO": ("pt", "sopt", *_SHOT),
}  # fmt: skip
_POINTS = dict.fromkeys(("UP", "MP", "MC", "CC", "RE"), ("pt", "id", "first", "second", "z", "code"))
_LAYOUTS = {**_SHOTS, **_POINTS, "ST": ("pt", "id", "bspt", "bsid", "hi", "bsazim", "bsha")}
"""The fields of each record, as the maker's manuals name them."""
_HEADER = re.compile(r"(?im)^\W{0,2}CO, *(?:Nikon RAW|Dist Units *:|Angle Units *:)")
_TIMED_SHOT = re.compile(r"(?m)^(?:SS|F1),[^,\n]*(?:,[-0-9. ]*){4}, *[0-9]{1,2}:[0-9]{2}:[0-9]{2}")
_ZENITH = re.compile(r"(?m)^SS(?:,[^,\n]*){4},([0-9]{1,3}\.[0-9]+)")
_LENGTH_UNITS = {r"met|^m$": "m", r"\bus|survey": "usft", r"\bint|^i\W?f": "ft"}
_ANGLE_UNITS = {r"mmss|dms": "dms", r"gon|grad": "gon", r"^mils?\W*(?:6400)?$": "mil"}
_VERTICAL_ZEROS = {"zenith": "zenith", "horizon": "horizon", "compass": "compass"}
_AXES = {"^ne": "north", "^en": "east"}
_SWITCHED_OFF = re.compile(r"(?:off|no|none|n)\b")
_PRISM = re.compile(r"(?i)\bPrism(?: constant)? *: *([-+]?[0-9.]+)")
_WEATHER = re.compile(r"Temp *: *(\S+) +Press *: *(\S+)")
_M5_HEIGHT = re.compile(r"\b(ih|th) +(\S+) *(m|ft)?\b")
_M5_CIRCLE = re.compile(r"\b(?:Hz|Om) +[-0-9]")


def is_nikon(head: str) -> bool:
    return bool(_HEADER.search(head[:4000]) or _TIMED_SHOT.search(head[:4000]))


def read_nikon(text: str, data: FieldData) -> None:
    data.ledger.harmless = {"CO", "time", "id", "bsid", "sopt"}
    reader = _Reader(text, data)
    data.read_lines(text, reader.split, reader.handle)
    settle_axes(data, reader.unordered, _("The file does not give the order of its axes. North is read first."))
    orient_by_coordinates(data)


def _chosen(patterns: dict[str, str], setting: str) -> str:
    return next((choice for pattern, choice in patterns.items() if re.search(pattern, setting)), "")


class _Reader:
    def __init__(self, text: str, data: FieldData) -> None:
        self.data, self.at = data, Recorder(data)
        self.units = values.Units(data, lambda: values.likely_angle_unit(_ZENITH.findall(text[:50_000])))
        self.vertical_zero = self.first_axis = self.raw_directions = ""
        self.azimuth_zero = 0.0
        self.stated_scale, self.projects = "", True
        """The job keeps its scale factor while the projection correction is off."""
        self.entered_height = ""
        """The instrument's, from a comment."""
        self.unordered: list[int] = []
        """The points that came with no order of axes."""
        self.places: dict[str, Point] = {}
        self.backsight = self.backsight_reading = ""
        """Both hold from a station record until the first ordinary shot."""
        self.turn: float | None = None
        """From the circle as it was while the station was set up, to the circle of the shots."""

    def split(self, line: str, number: int) -> Record:
        kind, _comma, rest = line.partition(",")
        kind = kind.strip().upper()
        if kind in _LAYOUTS:
            return values.listed_fields(kind, _LAYOUTS[kind], rest.split(","), number)
        if re.fullmatch(r"\*?[A-Z][A-Z0-9]", kind):
            return Record(kind, {"text": rest.strip()}, number)
        if kind.startswith("ST"):
            self.at.lose()
        raise InputError(_("{text} is not a record.").format(text=quoted(line)))

    def handle(self, record: Record) -> None:
        if record.kind in _SHOTS:
            self.shot(record)
        elif record.kind in _POINTS:
            self.point(record)
        elif record.kind == "ST":
            self.station(record)
        elif record.kind == "CO":
            self.comment(record)
        elif record.kind.startswith("*"):
            record.take_all()
            self.data.ledger.leave(_("deleted records"), record.line)

    def comment(self, record: Record) -> None:
        # A spreadsheet pads every line with commas.
        text = record.take("text").rstrip(",")
        title, _colon, setting = (part.strip().lower() for part in text.partition(":"))
        if text.startswith("TI "):
            self.m5_input(text, record.line)
        elif title == "instrument":
            self.data.name_instrument(text.partition(":")[2])
        elif prism := _PRISM.search(text):
            self.data.included.add("prism", f"{prism[1]} mm", record.line, lasts=True)
            if weather := _WEATHER.search(text):
                self.data.included.add("ppm", f"({weather[1]}, {weather[2]})", record.line, lasts=True)
        elif not self.setting(title, setting, record.line):
            self.data.ledger.leave(_("record {kind}").format(kind="CO"), record.line)

    def setting(self, title: str, setting: str, line: int) -> bool:
        """Follow a setting, and say whether it is one. What is not understood is left to be guessed."""
        if title == "dist units":
            self.units.lengths = _chosen(_LENGTH_UNITS, setting)
            if setting in ("feet", "ft"):
                self.units.lengths = self.data.guess_foot(line)
        elif title == "angle units":
            self.units.angles = _chosen(_ANGLE_UNITS, setting)
        elif title == "zero va":
            self.vertical_zero = _chosen(_VERTICAL_ZEROS, setting)
        elif title == "zero azimuth":
            self.azimuth_zero = math.pi if setting.startswith("s") else 0.0
        elif title == "coord order":
            self.first_axis = _chosen(_AXES, setting)
        elif title == "ha raw data":
            self.raw_directions = _chosen({"azimuth": "azimuth", "zero": "zeroed"}, setting)
        elif title in ("scale", "scale factor") and setting:
            self.stated_scale = values.scale_factor(setting.split()[0])
            self.set_scale(line)
        elif title.startswith("projection corr") and setting:
            self.projects = not _SWITCHED_OFF.match(setting)
            self.set_scale(line)
        elif title.startswith("sea level") and setting:
            if not _SWITCHED_OFF.match(setting):
                self.data.report(sea_level_is_left(), line, "warning")
        else:
            return False
        return True

    def set_scale(self, line: int) -> None:
        self.at.scale = self.stated_scale if self.projects else ""
        if self.stated_scale and not self.projects:
            self.data.ledger.leave(_("a scale factor that is switched off"), line)

    def m5_input(self, text: str, line: int) -> None:
        """A Trimble M3 passes on its M5 lines of heights and circle settings as comments."""
        if _M5_CIRCLE.search(text) and "ADJUST" not in text:
            self.at.set_circle()
        for key, digits, unit in _M5_HEIGHT.findall(text):
            height = self.at.height(partial(self.m5_height, digits, unit, line), line)
            if key == "ih":
                self.entered_height = height
                self.at.set_instrument_height(height)
            else:
                self.at.target_height = height

    def m5_height(self, text: str, unit: str, line: int) -> str:
        if unit == "ft" and self.units.lengths not in ("ft", "usft"):
            return with_length_unit(values.number(text), self.data.guess_foot(line))
        return with_length_unit(values.number(text), "m" if unit == "m" else self.units.lengths or "m")

    def point(self, record: Record) -> None:
        name = record.take("pt") or record.take("id")
        first, second, z = (self.units.length(record, key) for key in ("first", "second", "z"))
        y, x = (first, second) if self.first_axis == "east" else (second, first)
        point = Point(name, y, x, z, code=record.take("code"))
        index, pointings = len(self.data.points), self.data.pointings
        if record.kind in ("UP", "MP"):
            self.data.add_point(point, record.line, "keyed")
        else:
            follows_shot = pointings and pointings[-1].target == name
            self.data.add_point(point, record.line, "computed" if follows_shot else "stated")
        if y:
            self.places[name] = point
            if not self.first_axis:
                self.unordered.append(index)

    def station(self, record: Record) -> None:
        self.at.lose()
        values.check_fields(record, "bsha", len(_LAYOUTS["ST"]))
        name, backsight = record.take("pt") or record.take("id"), record.take("bspt") or record.take("bsid")
        height = self.units.length(record, "hi")
        azimuth, reading = self.units.angle(record, "bsazim"), self.units.angle(record, "bsha")
        reading = self.reading_on_backsight(azimuth, reading, record.line)
        self.at.occupy(name)
        self.at.instrument_height = height or self.entered_height
        self.backsight, self.backsight_reading, self.turn = backsight, reading, None
        if reading:
            bearing = radians(azimuth) + self.azimuth_zero if azimuth else None
            self.at.orient(backsight, radians(reading), bearing, record.line)

    def reading_on_backsight(self, azimuth: str, recorded: str, line: int) -> str:
        """The header implies a reading, and the station record states one."""
        implied = {"azimuth": azimuth, "zeroed": "0°"}.get(self.raw_directions, "")
        if not (implied and recorded) or radians(implied) == radians(recorded):
            return recorded or implied
        choices = {"record": _("As the station record says"), "header": _("As the header says")}
        warning = _("The header and the station record differ on the backsight's direction. The record is followed.")
        answer = self.data.guess("backsight", _("The backsight's direction"), choices, "record", warning, line)
        return recorded if answer == "record" else implied

    def shot(self, record: Record) -> None:
        values.check_fields(record, "va", len(_LAYOUTS[record.kind]))
        if record.take("ht"):
            self.at.target_height = self.at.height(partial(self.units.length, record, "ht"), record.line)
        target, code = record.take("pt") or record.take("id") or record.take("sopt"), record.take("code")
        direction, zenith, slope = (
            self.units.angle(record, "ha"),
            self.zenith(record),
            self.units.distance(record, "sd"),
        )
        if record.kind not in ("F1", "F2"):
            self.backsight_reading = ""
        elif self.backsight_reading and direction:
            target = target or self.backsight
            direction = self.setup_direction(target, direction, record.kind == "F2")
            if not target:
                self.data.ledger.leave(_("a backsight with no name"), record.line)
                return
        self.at.add(target, record.line, direction, zenith, slope, code=code)

    def zenith(self, record: Record) -> str:
        vertical = self.units.angle(record, "va")
        if vertical and not self.vertical_zero:
            choices = {"zenith": _("The zenith"), "horizon": _("The horizon")}
            warning = _("The file does not say where its vertical angles start. They are read from the zenith.")
            caption = _("Vertical angles start at")
            self.vertical_zero = self.data.guess("vertical-zero", caption, choices, "zenith", warning, record.line)
        if not vertical or self.vertical_zero == "zenith":
            return vertical
        if self.vertical_zero == "compass" and record.kind == "F2" and abs(radians(vertical)) <= math.pi / 2:
            # A compass angle is the elevation in either face.
            return in_degrees(1.5 * math.pi + radians(vertical))
        return values.zenith_from_horizon(vertical)

    def setup_direction(self, target: str, direction: str, second_face: bool) -> str:
        """The sights that set a station up are recorded before its circle is set, often with zero on the backsight."""
        first_face = radians(direction) - (math.pi if second_face else 0)
        if target == self.backsight:
            turn = math.remainder(radians(self.backsight_reading) - first_face, math.tau)
            if self.turn is None:
                self.turn = turn
            was_before = abs(math.remainder(turn - self.turn, math.tau)) < abs(turn)
        else:
            was_before = self.fits_turned(target, first_face)
        return values.turned(direction, self.turn or 0.0) if was_before else direction

    def fits_turned(self, target: str, direction: float) -> bool:
        """Whether the coordinates show that a sight of a resection is on the circle as it was before."""
        start, end = self.places.get(self.at.station), self.places.get(target)
        if not (start and end and self.turn and self.at.zero is not None):
            return False
        east, north = (metres(b) - metres(a) for a, b in ((start.y, end.y), (start.x, end.x)))
        off = math.atan2(east, north) - self.at.zero - direction
        return abs(math.remainder(off - self.turn, math.tau)) < abs(math.remainder(off, math.tau))

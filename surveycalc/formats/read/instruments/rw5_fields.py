"""The fields of an RW5 record, each of which starts with two letters, and their values in the job's units."""

import math
import re

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.instruments.values import PLAIN_NUMBER
from surveycalc.formats.read.ledger import Record
from surveycalc.formats.read.options import LENGTH_CHOICES
from surveycalc.formats.read.stored_values import with_length_unit
from surveycalc.i18n import _
from surveycalc.problems import InputError, quoted
from surveycalc.tasks.base.form import Point
from surveycalc.units.dimensions import ANGLE, UNITS
from surveycalc.units.reading import read_value

NOTE = "--"
_KIND = re.compile("(?:--)?[A-Z][A-Z0-9]{1,2}")
_OVER_59 = re.compile(r"\.(?:[6-9]|[0-9]{2}[6-9])")
_SIXTY_SECONDS = re.compile(r"([0-9]+)\.([0-5][0-9])600*")
_BASELINE_NOTE = re.compile(r",--.*?(?=,GM[0-9])")
_FREE_TEXT = {"JB", "AT", "FC", "G0", "CS", "EQ", "SU", "DG", "ES", "PE", "PJ", "ST", "VA"}
"""Records whose names and remarks may hold commas."""
_LENGTH_UNITS = {"0": "ft", "1": "m", "2": "usft"}
_NO_HEIGHT = -99_999
"""Collectors write a row of nines for a point that has none."""


def split_fields(line: str, number: int) -> Record:
    line = line.strip()
    if line.startswith(NOTE) and not line.startswith(("--GS,", "--MO,")):
        return Record(NOTE, {"": line[2:].strip()}, number)
    if line.startswith("BL,"):
        line = _BASELINE_NOTE.sub("", line)
    body, _comma, note = line.partition(",--")
    kind, *parts = body.split(",")
    if not _KIND.fullmatch(kind) or not (parts or note):
        raise InputError(_("{text} is not a record.").format(text=quoted(line)))
    fields: dict[str, str] = {}
    for part in () if kind in _FREE_TEXT else filter(None, map(str.strip, parts)):
        width = 2 if part[1:2].isalpha() else 1
        key = part[:width]
        if not key.isalpha():
            raise InputError(_("{text} is not a field. A decimal comma cannot be read here.").format(text=quoted(part)))
        if key in fields:
            raise InputError(_("It holds the same field twice, so two lines may have run together."))
        fields[key] = part[width:].strip()
    fields[NOTE] = note.strip()
    return Record(kind, fields, number)


def number_of(text: str, key: str) -> str:
    """Dashes stand for no value."""
    if PLAIN_NUMBER.fullmatch(text):
        return text
    if text.strip("-"):
        raise InputError(f"{key}: " + _("{text} is not a number.").format(text=quoted(text)))
    return ""


class Values:
    """Takes values from records, in the units of the last mode record."""

    def __init__(self, data: FieldData) -> None:
        self.data = data
        self._length = self._angle = ""
        self.north = 0.0
        """The bearing from which azimuths are counted."""

    def set_units(self, mode: Record) -> None:
        """A unit that is not understood is left to be guessed."""
        self._length = _LENGTH_UNITS.get(mode.take("UN"), "")
        self._angle = {"": "dms", "0": "dms", "1": "gon"}.get(mode.take("AU"), "")
        self.north = math.pi if mode.take("AD") == "1" else 0.0
        self.data.angles = "gon" if self._angle == "gon" else "dms"
        if mode.kind != "MO" and self._length:
            choices = LENGTH_CHOICES
            note = _("The units record is commented out, and is followed all the same: lengths are in {unit}.")
        elif self._length == "ft" and self.data.grid_unit and self.data.grid_unit.key == "usft":
            self._length = self.data.guess_foot(mode.line)
            return
        elif self._length == "ft":
            # Older collectors have this one code for both feet.
            choices = {"ft": _("the international foot"), "usft": _("the US survey foot")}
            note = _("The units record says feet, and not US survey feet, so the international foot is used.")
        else:
            return
        self._length = self.data.guess(
            "length-unit", _("Lengths"), choices, self._length, note.format(unit=self._length), mode.line, "note"
        )

    def unit(self, line: int) -> str:
        self._length = self._length or self.data.guess_length_unit(line)
        return self._length

    def length(self, record: Record, key: str) -> str:
        text = number_of(record.take(key), key)
        return text and with_length_unit(text, self.unit(record.line))

    def metres(self, record: Record, key: str) -> float:
        text = number_of(record.take(key), key)
        return float(text) * UNITS[self.unit(record.line)].value if text else 0.0

    def distance(self, record: Record, key: str) -> str:
        """Zero is recorded for one that was not measured."""
        text = self.length(record, key)
        return text if text.partition(" ")[0].strip("+-0.") else ""

    def point(self, record: Record, name: str) -> Point:
        y, x, z = (self.length(record, key) for key in ("E", "N", "EL"))
        if z and float(z.partition(" ")[0]) <= _NO_HEIGHT:
            z = ""
        return Point(name, y, x, z, code=record.take(NOTE))

    def angle(self, record: Record, key: str) -> str:
        return self._angle_from(record.take(key), key, record.line)

    def radians(self, record: Record, key: str) -> float | None:
        text = self.angle(record, key)
        return read_value(text, ANGLE) if text else None

    def bearing(self, record: Record, key: str) -> float | None:
        """From an azimuth, or from a quadrant bearing such as N12.3456E."""
        text = record.take(key)
        if quadrant := re.fullmatch(r"([NS]) ?(.+?) ?([EW])", text):
            inside = read_value(self._angle_from(quadrant[2], key, record.line), ANGLE)
            east = math.pi - inside if quadrant[1] == "S" else inside
            return east if quadrant[3] == "E" else -east
        azimuth = self._angle_from(text, key, record.line)
        return read_value(azimuth, ANGLE) + self.north if azimuth else None

    def _angle_from(self, text: str, key: str, line: int) -> str:
        if not number_of(text, key):
            return ""
        if not self._angle:
            self._angle = self.data.guess_angle_unit("dms", line)
            self.data.angles = "gon" if self._angle == "gon" else "dms"
        if self._angle == "dms" and _OVER_59.search(text):
            # Collectors write 60 seconds where they round after splitting.
            if sixty := _SIXTY_SECONDS.fullmatch(text):
                return f"{int(sixty[1]) + (int(sixty[2]) + 1) / 60!r}°"
            read_value(f"{text} dms", ANGLE)
        return f"{text} {self._angle}"

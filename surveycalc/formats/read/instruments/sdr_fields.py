"""The fixed columns of Sokkia SDR33 and the narrower SDR2x, and their values in the header's units."""

import math
import re

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.instruments import values
from surveycalc.formats.read.ledger import Record
from surveycalc.formats.read.stored_values import measured, with_angle_unit, with_length_unit
from surveycalc.i18n import _
from surveycalc.problems import InputError, quoted
from surveycalc.tasks.base.form import Point
from surveycalc.units.dimensions import ANGLE
from surveycalc.units.reading import read_value

FRAME = "frame"
_START_OF_TEXT = re.compile(r"\x02|<STX>|\[STX\]")
_END_OF_TEXT = re.compile(r"\x03|<ETX>|\[ETX\]")
_RECORD = re.compile(r"[0-9]{2}[A-Z0-9 ]{2}")
_FLAGS = re.compile(r"([1-4])([1-3])([0-9])([0-9])([1-3])([12])")
_NIKON = re.compile(r"SDR[0-9]{2}V")
_MILS = re.compile(r"^09.{2}(?:.{18}|.{48}) *[1-6][0-9]{3}\.", re.MULTILINE)
"""A vertical angle that no other unit reaches."""
_NAME, _REAL, _REST = -1, -2, 1000
_LAYOUTS: dict[str, dict[str, int]] = {
    "01": {
        "type": 1, "name": 16, "serial": 6, "model": 23, "vertical": 1, "EDM offset": _REAL,
        "reflector offset": _REAL, "prism": _REAL,
    },
    "02": {"point": _NAME, "first": _REAL, "second": _REAL, "z": _REAL, "height": _REAL},
    "03": {"height": _REAL},
    "04": {"vertical": _REAL, "horizontal": _REAL},
    "05": {"pressure": _REAL, "temperature": _REAL},
    "06": {"scale": _REAL},
    "07": {"station": _NAME, "target": _NAME, "bearing": _REAL, "horizontal": _REAL},
    "08": {"point": _NAME, "first": _REAL, "second": _REAL, "z": _REAL},
    "09": {"station": _NAME, "target": _NAME, "slope": _REAL, "vertical": _REAL, "horizontal": _REAL},
    "10": {"job": 16},
    "11": {"station": _NAME, "target": _NAME, "bearing": _REAL, "distance": _REAL, "rise": _REAL},
    "12": {"station": _NAME, "count": 3, "set": 3, "bad": 1},
}  # fmt: skip
"""The widths after a record's two digits and the two letters of its source. What follows them is its text."""
_ANGLE_FLAGS = {"1": "°", "2": "gon", "3": "mil"}
_LENGTH_NOTES = {"1": "m", "2": "ft", "3": "usft"}
_HECTOPASCALS = {"1": 1.333224, "2": 33.86389, "3": 1.0}
"""In a millimetre of mercury, an inch of mercury and a millibar."""


def _columns(name: int, real: int) -> dict[str, list[tuple[str, slice]]]:
    columns: dict[str, list[tuple[str, slice]]] = {}
    for kind, layout in _LAYOUTS.items():
        start, columns[kind] = 4, []
        for key, size in (layout | {"text": _REST}).items():
            width = {_NAME: name, _REAL: real}.get(size, size)
            columns[kind].append((key, slice(start, start + width)))
            start += width
    return columns


_SDR33, _SDR2X = _columns(16, 16), _columns(4, 10)


class Fields:
    """Splits lines, and takes values from them, as the last header says."""

    def __init__(self, text: str, data: FieldData) -> None:
        self.text, self.data = text, data
        self.columns = _SDR33
        self.from_nikon = self.counts_left = False
        self._angle = self._length = self._length_flag = self._order = ""
        self._pressure_flag = self._temperature_flag = ""

    def split(self, line: str, number: int) -> Record:
        if not line[0].isdigit() or "\x03" in line:
            # A transmission is framed by STX, and by ETX with a checksum. Terminal programs spell them out.
            line = _START_OF_TEXT.sub("", _END_OF_TEXT.split(line)[0])
            if not line.strip():
                return Record(FRAME, {"": ""}, number)
            if line.startswith("DD"):
                return Record("DD", {"": ""}, number)
        if not _RECORD.match(line):
            raise InputError(_("{text} is not a record.").format(text=quoted(line)))
        columns = self.columns.get(line[:2], [("text", slice(4, None))])
        return Record(line[:2], {"source": line[2:4]} | {key: line[at].strip() for key, at in columns}, number)

    def header(self, record: Record) -> None:
        """What its flags do not give is guessed where it is needed."""
        text = record.take("text")
        self.columns = _SDR2X if text.startswith("SDR2") else _SDR33
        self.from_nikon = bool(_NIKON.match(text))
        flags = _FLAGS.fullmatch(text[-6:]) if len(text) >= 36 else None
        angle, self._length_flag, self._pressure_flag, self._temperature_flag, order, turn = (
            flags.groups() if flags else [""] * 6
        )
        # The fourth unit is mils to Nikon, and quadrant bearings, stored as degrees, to Sokkia.
        self._angle = "mil" if angle == "4" and self.from_nikon else _ANGLE_FLAGS.get(angle, "")
        self._length = {"1": "m", "3": "usft"}.get(self._length_flag, "")
        self._order = {"1": "north", "2": "east", "3": "east"}.get(order, "")
        self.counts_left = turn == "2"
        self.data.angles = "gon" if self._angle == "gon" else "dms"

    def set_length_unit(self, note: str) -> bool:
        """From a note such as 3:US Feet. Gives whether it was understood."""
        self._length = _LENGTH_NOTES.get(note[:1], self._length)
        return note[:1] in _LENGTH_NOTES

    def _length_unit(self, line: int) -> str:
        if not self._length:
            feet = self._length_flag == "2"
            self._length = self.data.guess_foot(line) if feet else self.data.guess_length_unit(line)
        return self._length

    @staticmethod
    def number(record: Record, key: str) -> str:
        return values.number(record.take(key))

    @staticmethod
    def name(record: Record, key: str) -> str:
        text = record.take(key)
        # Instruments that only number their points fill the number with zeros to eight digits.
        return str(int(text)) if len(text) == 8 and text.isdecimal() else text

    def length(self, record: Record, key: str) -> str:
        text = self.number(record, key)
        return text and with_length_unit(text, self._length_unit(record.line))

    def distance(self, record: Record, key: str) -> str:
        text = self.number(record, key)
        return text and measured(text, self._length_unit(record.line))

    def angle(self, record: Record, key: str) -> str:
        if not (text := self.number(record, key)):
            return ""
        if not self._angle:
            self._angle = self.data.guess_angle_unit("mil" if _MILS.search(self.text) else "deg", record.line)
            self.data.angles = "gon" if self._angle == "gon" else "dms"
        return with_angle_unit(text, self._angle)

    def radians(self, record: Record, key: str) -> float | None:
        text = self.angle(record, key)
        return read_value(text, ANGLE) if text else None

    def point(self, record: Record, name: str) -> Point:
        first, second, z = (self.length(record, key) for key in ("first", "second", "z"))
        if first and not self._order:
            choices = {"north": _("North, then east"), "east": _("East, then north")}
            warning = _("The file does not give the order of its coordinates. North is read first.")
            self._order = self.data.guess_axes("axes", _("Coordinates"), choices, "north", warning, record.line)
        y, x = (first, second) if self._order == "east" else (second, first)
        return Point(name, y, x, z, code=record.take("text"))

    def ppm(self, record: Record) -> float:
        """Sokkia's correction for the weather in an atmosphere record, or NaN if that is not all there."""
        pressure, temperature = (float(self.number(record, key) or "nan") for key in ("pressure", "temperature"))
        celsius = {"1": temperature, "2": (temperature - 32) / 1.8}.get(self._temperature_flag, math.nan)
        if not (pressure > 0 and abs(celsius) < 100):
            return math.nan
        return 278.96 - 0.2904 * pressure * _HECTOPASCALS.get(self._pressure_flag, math.nan) / (1 + 0.003661 * celsius)

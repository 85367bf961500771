"""The numbers of an instrument's file, as the project stores them."""

import math
import re
from collections.abc import Callable, Sequence
from statistics import median

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.ledger import Record
from surveycalc.formats.read.stored_values import (
    SHOWN_AS,
    in_degrees,
    measured,
    radians,
    with_angle_unit,
    with_length_unit,
)
from surveycalc.i18n import _
from surveycalc.problems import InputError, quoted

PLAIN_NUMBER = re.compile(r"[-+]?(?:[0-9]{1,15}\.?[0-9]*|\.[0-9]+)")
_NOT_PACKED = re.compile(r"\.(?:[0-9]{2})?[6-9]")
"""Minutes or seconds of 60 and more."""
_LEVEL_IN_GON = 95
"""Halfway between a level sight in degrees and in gon."""


def number(text: str) -> str:
    if text and not PLAIN_NUMBER.fullmatch(text):
        raise InputError(_("{text} is not a number.").format(text=quoted(text)))
    return text


def angle(text: str, unit: str) -> str:
    """`unit` is as a stored value carries it."""
    if not number(text):
        return ""
    if unit == "dms" and _NOT_PACKED.search(text):
        raise InputError(_("In {text}, minutes and seconds must be below 60.").format(text=quoted(text)))
    return with_angle_unit(text, unit)


def turned(direction: str, turn: float) -> str:
    return in_degrees(radians(direction) + turn) if direction and turn else direction


def zenith_from_horizon(vertical: str) -> str:
    return vertical and in_degrees(math.pi / 2 - radians(vertical))


def scale_factor(text: str) -> str:
    """Empty for a factor that changes nothing."""
    return "" if not number(text) or float(text) == 1 else text


def show_angles_in(unit: str, data: FieldData) -> None:
    data.angles = data.angles or SHOWN_AS.get(unit)


def likely_angle_unit(zeniths: Sequence[str]) -> str:
    """For a file that is in gon or in DDD.MMSS: most sights are near level."""
    if any(_NOT_PACKED.search(text) for text in zeniths):
        return "gon"
    first_face = [float(text) for text in zeniths if 0 < float(text) < 180]
    return "gon" if first_face and median(first_face) > _LEVEL_IN_GON else "dms"


def listed_fields(kind: str, keys: Sequence[str], cells: Sequence[str], line: int) -> Record:
    """A record whose fields are known by their places. Those past the last key are named by their numbers."""
    fields = dict(zip(keys, map(str.strip, cells), strict=False))
    for place in range(len(keys), len(cells)):
        fields[str(place + 1)] = cells[place].strip()
    return Record(kind, fields, line)


def check_fields(record: Record, last: str, most: int) -> None:
    """A field too few or too many moves the others to wrong places."""
    if last not in record or any(list(record.fields.values())[most:]):
        raise InputError(_("Its fields do not fit a record {kind}.").format(kind=record.kind))


class Units:
    """The units that a file's header gives. One that it leaves open is guessed when the first value needs it."""

    def __init__(self, data: FieldData, likely_angles: Callable[[], str]) -> None:
        self._data, self._likely_angles = data, likely_angles
        self.lengths = self.angles = ""

    def length(self, record: Record, key: str) -> str:
        text = number(record.take(key))
        return text and with_length_unit(text, self._length_unit(record))

    def distance(self, record: Record, key: str) -> str:
        text = number(record.take(key))
        return text and measured(text, self._length_unit(record))

    def angle(self, record: Record, key: str) -> str:
        if not (text := record.take(key)):
            return ""
        self.angles = self.angles or self._data.guess_angle_unit(self._likely_angles(), record.line)
        show_angles_in(self.angles, self._data)
        return angle(text, self.angles)

    def _length_unit(self, record: Record) -> str:
        self.lengths = self.lengths or self._data.guess_length_unit(record.line)
        return self.lengths

"""The lines of Zeiss and Trimble M5: an address, 27 characters that name a point, and three values with units."""

import re
from typing import NamedTuple

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.instruments import values
from surveycalc.formats.read.ledger import Record
from surveycalc.formats.read.stored_values import with_length_unit
from surveycalc.i18n import _
from surveycalc.problems import InputError, quoted

_START = re.compile(r"For[ _]M5 ?\| ?Adr")
_IDENTIFICATION = re.compile(r"(?m)^For[ _]M5\|[^|\n]*\|PI[0-9] ([^|\n]*)\|")
_NAME_WIDTH, _CODE_WIDTH, _WIDTH = 12, 5, 27
_ANGLE_UNITS = {"dms": "dms", "gon": "gon", "grd": "gon", "grad": "gon", "deg": "°", "mil": "mil"}
_SHARE_THAT_FITS = 0.9


class Marking(NamedTuple):
    """Where the point's code and its name start among the 27 characters. Both are aligned to the right."""

    code: int
    name: int

    def parts(self, text: str) -> tuple[str, str, str]:
        """The name, the code, and whatever else the text holds."""
        name, code = slice(self.name, self.name + _NAME_WIDTH), slice(self.code, self.code + _CODE_WIDTH)
        first, second = (name, code) if self.name < self.code else (code, name)
        rest = text[: first.start] + text[first.stop : second.start] + text[second.stop :]
        return text[name].strip(), text[code].strip(), rest.strip()

    def fits(self, text: str) -> bool:
        name = text[self.name : self.name + _NAME_WIDTH].lstrip()
        return len(text) == _WIDTH and bool(name) and " " not in name


_MARKINGS = (Marking(code=10, name=15), Marking(code=19, name=7), Marking(code=22, name=10))
"""That of the Trimble M3 and 3300, that of the Elta R, and the name before the code at the very end."""


def is_m5(head: str) -> bool:
    return bool(_START.search(head[:4000]))


def likely_marking(text: str) -> Marking | None:
    """For lines that come before any header."""
    samples = [sample for sample in _IDENTIFICATION.findall(text[:200_000]) if sample.strip()]
    enough = _SHARE_THAT_FITS * len(samples)
    return next((marking for marking in _MARKINGS if sum(map(marking.fits, samples)) >= enough), None)


def split(line: str, number: int) -> Record:
    """The fields are the 27 characters as `text`, and each value with its unit under its type identifier."""
    blocks = line.lstrip().split("|")
    if line.strip() == "END" or line.startswith("!"):
        return Record("END" if line.strip() == "END" else "!", {}, number)
    if len(blocks) < 6 or not _START.match(line.lstrip()):
        raise InputError(_("{text} is not a record.").format(text=quoted(line)))
    kind, text = blocks[2][:2], blocks[2][4:] if blocks[2][3:4] == " " else blocks[2][3:]
    fields = {"text": text if kind == "PI" else text.strip()}
    for block in blocks[3:6]:
        if block := block.strip():
            fields[block[:2].rstrip()] = block[2:].strip()
    if len(blocks) > 6 and (flag := blocks[6].strip()):
        fields[flag] = flag
    return Record(kind, fields, number)


def _number_and_unit(record: Record, key: str) -> tuple[str, str]:
    text = record.take(key)
    digits, _space, unit = text.partition(" ")
    return values.number(digits), unit.lstrip().lower()


def _misfit(record: Record, key: str) -> InputError:
    text = " ".join(record.take(key).split())
    return InputError(_("{key} is {text}, and that unit does not fit it.").format(key=key, text=quoted(text)))


def length(record: Record, key: str, data: FieldData) -> str:
    digits, unit = _number_and_unit(record, key)
    if not digits or unit == "m":
        return digits
    if unit not in ("ft", "mm"):
        raise _misfit(record, key)
    return with_length_unit(digits, data.guess_foot(record.line) if unit == "ft" else unit)


def angle(record: Record, key: str, data: FieldData) -> str:
    digits, unit = _number_and_unit(record, key)
    if not digits:
        return ""
    if unit not in _ANGLE_UNITS:
        raise _misfit(record, key)
    values.show_angles_in(_ANGLE_UNITS[unit], data)
    return values.angle(digits, _ANGLE_UNITS[unit])


def percentage(record: Record, key: str) -> float:
    digits, unit = _number_and_unit(record, key)
    if unit != "%":
        raise _misfit(record, key)
    return float(digits)

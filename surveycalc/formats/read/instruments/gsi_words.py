"""The words of a Leica GSI line, and their values.

A word has six characters of index and information, a sign, and 8 or 16 characters of data. The index has two digits
or three. The sixth character is the unit.
"""

import re
from functools import lru_cache

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.ledger import Record
from surveycalc.formats.read.stored_values import with_length_unit
from surveycalc.i18n import _
from surveycalc.problems import InputError, quoted
from surveycalc.units.dimensions import ANGLE, AngleUnit
from surveycalc.units.reading import read_value

ZENITH_WORD = re.compile(r"\s22[0-9.]{4}[+-]")
INFORMATION = tuple(map(str, range(42, 50)))
"""The indices of the words that follow the code in a code block."""
_WORDS = {width: re.compile(rf"([0-9]{{2}}[0-9.]{{4}}[+-].{{{width}}})(?:\s+|$)") for width in (8, 16)}
_HEAD = re.compile(r"[0-9]{2}[0-9.]{4}[+-]")
_WITH_POINT = re.compile(r" *[0-9]*\.[0-9]+ *")
_TWO_DIGITS = {"11", "21", "22", "31", "41", "81", "82", "83", "84", "85", "86", "87", "88"}
"""Indices whose third character may be a digit of the block number or of the information."""
_LENGTH_DECIMALS = {"0": 3, "1": 3, "6": 4, "7": 4, "8": 5}
_FEET = ("1", "7")
_ANGLE_UNITS: dict[str, tuple[int, str, AngleUnit]] = {
    "2": (5, " gon", "gon"),
    "3": (5, "°", "deg"),
    "4": (5, " dms", "dms"),
    "5": (4, " mil", "deg"),
}
_FIRST_DISTANCE = re.compile(r"\s(?:31|32|81|84|87)[0-9.]{3}([0-9])[+-]")


def split_words(line: str, number: int) -> Record:
    """Each whole word under its index. A block has no kind but its words."""
    line = line.strip(" \t").removeprefix("*")
    words = line.split(" ")
    if set(map(len, words)) not in ({15}, {23}) or not all(_index(word[:7]) for word in words):
        words = _spaced_words(line)
    fields = {_index(word[:7]): word for word in words}
    if len(fields) < len(words):
        raise InputError(_("It holds the same field twice, so two lines may have run together."))
    return Record("", fields, number)


@lru_cache(maxsize=256)
def _index(head: str) -> str:
    if not _HEAD.fullmatch(head):
        return ""
    return head[:2] if head[2] == "." or head[:2] in _TWO_DIGITS else head[:3]


def _spaced_words(line: str) -> list[str]:
    """Names may hold spaces, and some programs put more than one between words."""
    for pattern in _WORDS.values():
        if not pattern.sub("", line):
            return pattern.findall(line)
    words = line.split()
    width = 23 if words and len(words[0]) > 15 else 15
    broken = next((word for word in words if len(word) != width or not _index(word[:7])), line)
    raise InputError(_("{text} is not a whole GSI word.").format(text=quoted(broken)))


def name_in(word: str) -> str:
    """GSI pads names with zeros, so a name's own leading zeros cannot be told from them."""
    return word and (word[7:].strip().lstrip("0") or "0")


def code_in(word: str) -> str:
    """Zeros, dashes or a dot stand for no code."""
    text = word[7:].strip().lstrip("0")
    return text if text.strip("-.") else ""


def is_number(word: str) -> bool:
    return word[7:].replace(".", "", 1).isdigit() and bool(word[7:].strip("0."))


def number_in(word: str, decimals: int) -> str:
    """A decimal point in the word counts in place of `decimals`. Dashes stand for no value."""
    digits, sign = word[7:], word[6].strip("+")
    if digits.isdigit() and digits.isascii():
        return f"{sign}{int(digits[:-decimals])}.{digits[-decimals:]}"
    if _WITH_POINT.fullmatch(digits):
        whole, fraction = digits.strip().split(".")
        return f"{sign}{int(whole or 0)}.{fraction}"
    if not digits.strip("0-. "):
        return ""
    message = _("Word {index} holds {text}, which is not a number.")
    raise InputError(message.format(index=_index(word[:7]), text=quoted(digits)))


class Values:
    """Takes lengths and angles from blocks, as the project stores them."""

    def __init__(self, text: str, data: FieldData) -> None:
        self.data = data
        first = _FIRST_DISTANCE.search(text)
        self.unstated = "1" if first and first[1] in _FEET else "0"
        """The words of a code block have no unit, and are thousandths of the file's."""
        self._foot = ""

    def length(self, block: Record, index: str) -> str:
        if not (word := block.take(index)):
            return ""
        unit = self.unstated if word[5] == "." else word[5]
        text = number_in(word, _LENGTH_DECIMALS.get(unit, 3))
        if text and unit not in _LENGTH_DECIMALS:
            raise _wrong_unit(index, unit)
        if text and unit in _FEET:
            self._foot = self._foot or self.data.guess_foot(block.line)
            return with_length_unit(text, self._foot)
        return text

    def distance(self, block: Record, index: str) -> str:
        """Zero is recorded for one that was not measured."""
        text = self.length(block, index)
        return text if text.partition(" ")[0].strip("-0.") else ""

    def angle(self, block: Record, index: str) -> str:
        if not (word := block.take(index)):
            return ""
        if word[5] not in _ANGLE_UNITS:
            if number_in(word, 5):
                raise _wrong_unit(index, word[5])
            return ""
        decimals, suffix, self.data.angles = _ANGLE_UNITS[word[5]]
        if not (text := number_in(word, decimals)):
            return ""
        if suffix == " dms":
            read_value(text + suffix, ANGLE)
        return text + suffix


def _wrong_unit(index: str, unit: str) -> InputError:
    return InputError(_("Word {index} has the unit code {code}, which does not fit it.").format(index=index, code=unit))

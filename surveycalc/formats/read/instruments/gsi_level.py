"""Read the GSI of a Leica digital level: NA, DNA or LS.

A code block names the method and begins a line. A block with word 83 alone gives the start's height. Each staff
reading has a block, and after a setup or an intermediate sight comes one with the instrument's result.
"""

import re

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.instruments.gsi_level_rows import add_rows
from surveycalc.formats.read.instruments.gsi_level_setups import BACKS, FORES, Reading, Run, Runs
from surveycalc.formats.read.instruments.gsi_words import (
    INFORMATION,
    ZENITH_WORD,
    Values,
    code_in,
    is_number,
    name_in,
    split_words,
)
from surveycalc.formats.read.ledger import Record
from surveycalc.formats.read.level_books import mean_length
from surveycalc.i18n import _
from surveycalc.problems import InputError, Severity
from surveycalc.tasks.base.form import Point

_STAFF_WORD = re.compile(r"\s(?:33[0-6]|57[1-4])[0-9.]{3}[+-]|^\*?41[0-9.]{4}\+0*\?\.{5}", re.MULTILINE)
_METHOD = re.compile(r"\?\.+([0-9]+)")
_REPEAT = re.compile(r"!\.+[0-9]+")
_DOUBLE_METHODS = ("2", "4")
"""BFFB and aBFFB. 1 and 3 are BF and aBF."""
_PEG_TEST = "10"
_SINGLE, _SIDES = "330", ("333", "334")
_OF_RESULT = ("571", "572", "573", "574")
_MEASURED = ("0", "2")
"""The fifth character of a word whose value was not typed in, without and with the Earth's curvature."""
_HARMLESS = {
    *("12", "13", "17", "18", "19", "95", "560", "561", "562", "599"),  # The instrument, the time and the temperature
    *("52", "390", "391", "392"),  # How often the staff was read for one reading, and the spread
    *("35", "374"),  # What is left to set out
    *_OF_RESULT,  # The differences of double readings and the sums of distances, which are computed again
    *map(str, range(72, 80)),  # Remarks after the code
}


def is_from_level(text: str) -> bool:
    return bool(_STAFF_WORD.search(text)) and not ZENITH_WORD.search(text)


def read_level_gsi(text: str, data: FieldData) -> None:
    data.ledger.harmless = _HARMLESS
    reader = _Reader(text, data)
    data.read_lines(text, split_words, reader.block)
    add_rows(reader.runs.runs, data)


def _step(length: str) -> float:
    """Its last digit, in metres."""
    number, _space, unit = length.partition(" ")
    return mean_length(f"{10.0 ** -len(number.partition('.')[2]):.12f} {unit}") or 0.0


class _Reader:
    def __init__(self, text: str, data: FieldData) -> None:
        self.data, self.values, self.runs = data, Values(text, data), Runs(data)
        self.is_peg_test = False
        self.last: Reading | None = None
        """The reading in the block before, which a result may follow."""

    def block(self, block: Record) -> None:
        if "41" in block:
            self.code_block(block)
        elif _is_closing(block):
            self.leave(block, _("the instrument's closing of a line"), "note")
        elif "11" not in block:
            raise InputError(_("A point is missing."))
        elif "81" in block:
            y, x, z = (self.values.length(block, word) for word in ("81", "82", "83"))
            self.data.add_point(Point(name_in(block.take("11")), y, x, z, code=code_in(block.take("71"))), block.line)
        elif self.is_peg_test:
            self.leave(block, _("the test of the line of sight"), "note")
        elif word := next((word for word in (*BACKS, *FORES, *_SIDES) if word in block), ""):
            self.staff_block(block, word)
        elif _SINGLE in block:
            self.last = None
            self.leave(block, _("single readings, which have no backsight (word 330)"), "warning")
        elif "83" in block or any(word in block for word in (*_OF_RESULT, "35", "374")):
            self.height_block(block)
        else:
            raise InputError(_("It holds no staff reading."))

    def leave(self, block: Record, what: str, severity: Severity) -> None:
        block.take_all()
        self.data.ledger.leave(what, block.line, severity)

    def code_block(self, block: Record) -> None:
        code = name_in(block.take("41"))
        if method := _METHOD.fullmatch(code):
            self.is_peg_test, self.last = method[1] == _PEG_TEST, None
            self.runs.begin(Run(has_method=True, is_double=method[1] in _DOUBLE_METHODS))
        elif _REPEAT.fullmatch(code):
            self.runs.repeat_is_announced = True
        else:
            # Each office has its own code list, in which a number may be a staff's offset.
            has_numbers = any(is_number(block.fields.get(word, "")) for word in INFORMATION)
            self.leave(block, _("code block {code}").format(code=code), "warning" if has_numbers else "note")

    def reading(self, block: Record, word: str) -> Reading:
        value, distance = self.values.length(block, word), self.values.distance(block, "32")
        name, code = name_in(block.take("11")), code_in(block.take("71"))
        return Reading(name, value, distance, block.line, code, step=_step(value))

    def staff_block(self, block: Record, word: str) -> None:
        self.last = None
        reading = self.reading(block, word)
        if not reading.value:
            raise InputError(_("It holds no staff reading."))
        if word in BACKS and "83" in block and self.runs.setup is None:
            self.start(block)
        if word in _SIDES:
            self.runs.add_side(reading)
        else:
            self.runs.add(word, reading)
        if word not in BACKS:
            self.give_height(reading, block)
        self.last = reading

    def height_block(self, block: Record) -> None:
        name, setup, last = name_in(block.take("11")), self.runs.setup, self.last
        self.last = None
        is_result = any(word in block for word in _OF_RESULT)
        fore = setup.first(FORES) if setup else None
        if setup and last and not is_result and last.name == name and any(last is side for side in setup.sides):
            self.give_height(last, block)
        elif setup and fore and not setup.is_closed and fore.name == name and not _is_keyed(block, unstated=False):
            self.give_height(fore, block)
            setup.is_closed = True
        elif is_result or "83" not in block or "374" in block:
            self.leave(block, _("results whose readings are missing"), "warning")
            if setup and is_result:
                setup.is_closed = True
        else:
            self.start(block)

    def start(self, block: Record) -> None:
        run, start = self.runs.runs[-1], self.reading(block, "83")
        if run.start or run.setups:
            self.runs.begin(run := Run(run.has_method and not run.setups, run.is_double and not run.setups))
        start.height = start.value
        run.start, run.is_keyed = start, _is_keyed(block, unstated=True)

    def give_height(self, reading: Reading, block: Record) -> None:
        reading.code = reading.code or code_in(block.take("71"))
        if height := self.values.length(block, "83"):
            reading.height, reading.step = height, max(reading.step, _step(height))


def _is_keyed(block: Record, *, unstated: bool) -> bool:
    """Whether its height was typed in. `unstated` is the answer where the word does not say."""
    origin = block.fields.get("83", ".....")[4]
    return unstated if origin == "." else origin not in _MEASURED


def _is_closing(block: Record) -> bool:
    """After a line, a DNA may write the heights of its ends and its misclosure, in words from 505 on."""
    return next(iter(block.fields)) in ("505", "515")

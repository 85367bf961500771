"""What a cell holds: how its stored text is shown, and how typed text is stored."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from surveycalc.i18n import _, decimal_mark
from surveycalc.problems import InputError, quoted
from surveycalc.tasks.base.symbols import is_reference
from surveycalc.units.chainages import read_chainage, stored_chainage
from surveycalc.units.dimensions import ANGLE, FEET, LENGTH, NUMBER, Dimension
from surveycalc.units.printing import GENERAL, METRES, Display, Format, significant
from surveycalc.units.reading import read, read_sigma, read_tape, read_value, with_unit, with_units_of_length

_EXTRA_DECIMALS = 4
"""How many more than usual a typed value may show."""
_NO = {"", "0", "no", "ne", "false", "n", "-", "☐"}
_LETTERED = re.compile(r"(?P<before>[NSEW]?) ?(?P<angle>[0-9].*?) ?(?P<after>(?<![a-z])[NSEW]?|)", re.IGNORECASE)
_IN_SECONDS = re.compile(r".*m ?[0-9.,]+ ?s", re.IGNORECASE)
"""The s of 46d03m15s is no south."""
_SIDED = re.compile(
    r"(?P<before>[LRD]?) ?(?P<length>[0-9.,][0-9., ]*?(?:[cdkm]?m|ft|usft)?) ?(?P<after>[LRD]?)", re.IGNORECASE
)
"""One number with no sign, since a minus would not turn the whole of a sum. D is the Slovene desno."""


@dataclass(frozen=True)
class Field:
    kind: Literal["text", "point", "choice", "check", "value", "sigma", "error"] = "text"
    dimension: Dimension | None = None
    """None leaves it to the user, who then has to type every unit."""
    options: Mapping[str, str] = field(default_factory=dict)
    """For a choice, the untranslated label of each stored key."""
    labelled: bool = False
    """Whether the cell shows its unit, because the header cannot."""
    unit: Format | None = None
    rounded: bool = False
    """Whether the value was computed, and so has no last digit to show."""
    optional: bool = False
    """Whether a choice may stay empty."""
    hemispheres: str = ""
    """For a latitude or a longitude, the letters that stand for plus and minus."""
    is_chainage: bool = False
    """Whether a length may be typed as 1+234.56."""
    is_offset: bool = False
    """Whether a length may be typed with its side, as 15 L."""
    least_decimals: int = 0
    """For a column whose values should all show alike."""

    @property
    def numeric(self) -> bool:
        return self.kind in ("value", "sigma", "error")

    def format(self, display: Display) -> Format | None:
        if not self.numeric or self.dimension is None:
            return None
        if self.unit or self.dimension == NUMBER:
            return self.unit or replace(GENERAL, decimals=12)
        if self.kind == "value":
            return display.value(self.dimension)
        return display.small(self.dimension)

    def header(self, title: str, display: Display) -> str:
        format = self.format(display)
        return format.titled(title) if format and not self.labelled else title

    def show(self, stored: str | bool, display: Display) -> str:
        """What was understood of the stored text. Raises InputError if it cannot be read."""
        if isinstance(stored, bool):
            return "☑" if stored else "☐"
        if self.kind == "choice" and (stored or not self.optional):
            if stored not in self.options:
                known = ", ".join(map(_, self.options.values()))
                raise InputError(_("{text} is not one of: {choices}.").format(text=quoted(stored), choices=known))
            return _(self.options[stored])
        if not self.numeric or not stored:
            return stored
        if self.dimension is None:
            if self.kind != "value" or is_reference(stored):
                return stored
            return replace(self, dimension=read(stored).dimension, labelled=True).show(stored, display)
        if self.kind == "error" and self.dimension == LENGTH and (tape := read_tape(stored)):
            unit = display.value(LENGTH)
            return " → ".join(significant(length / unit.size, 8) for length in tape) + f" {unit.unit}"
        if self.kind == "sigma":
            sigma = read_sigma(stored, self.dimension)
            growth = f" + {significant(sigma.proportional * 1e6)} ppm" if sigma.proportional else ""
            return self._printed(sigma.constant, stored, display) + growth
        if self.is_chainage:
            return self._printed(read_chainage(stored), stored, display)
        value = read_value(stored, self.dimension) if self.kind == "value" else read(stored, self.dimension).value
        return self._printed(value, stored, display)

    def _printed(self, value: float, stored: str, display: Display) -> str:
        format = self.format(display)
        assert format
        format = self._showing(format, value, stored, display)
        return format.text(value) if self.labelled else format.number(value)

    def hint(self, stored: str, display: Display) -> str:
        """As `show`, but bad text is shown as it is."""
        try:
            return self.show(stored, display)
        except InputError:
            return stored

    def number(self, stored: str, display: Display) -> tuple[float, Format]:
        """A value, and the format in which it shows."""
        dimension = read(stored).dimension if self.dimension is None else self.dimension
        format = replace(self, dimension=dimension).format(display)
        assert format, "only a numeric field holds a number"
        value = read_chainage(stored) if self.is_chainage else read_value(stored, dimension)
        return value, replace(self, dimension=dimension)._showing(format, value, stored, display)

    def _showing(self, format: Format, value: float, stored: str, display: Display) -> Format:
        """What was typed shows whole, however few decimals the job has. Feet that were converted have no last digit."""
        is_converted = format.unit in FEET and format.unit not in re.findall("[a-z]+", stored.lower())
        if self.rounded or is_converted:
            return format
        usual = self.format(display.usual)
        assert usual
        whole = format.showing(value, _EXTRA_DECIMALS + max(0, usual.decimals - format.decimals))
        return replace(whole, decimals=self.least_decimals) if whole.decimals < self.least_decimals else whole

    def with_stored_unit(self, stored: str) -> str:
        """Stored text that means the same in a job of any unit. The project keeps metres as bare numbers."""
        if not self.numeric or self.dimension != LENGTH:
            return stored
        if self.is_chainage:
            stored = stored_chainage(stored, "m")
        is_plain_error = self.kind != "value" and with_unit(stored, "m") != stored
        return stored if is_plain_error else with_units_of_length(stored, "m", "mm")

    def retyped(self, stored: str | bool, display: Display) -> str | bool:
        """What has to be typed to store the same value again."""
        is_read_as_stored = not display.in_feet and (
            self.kind != "value" or self.format(display.usual) in (None, METRES)
        )
        return stored if isinstance(stored, bool) or is_read_as_stored else self.with_stored_unit(stored)

    def editable(self, stored: str | bool) -> str:
        """The text that an editor starts from."""
        if self.kind == "choice" and stored in self.options:
            return _(self.options[str(stored)])
        text = str(stored)
        if self.numeric and "," not in text and not is_reference(text):
            return text.replace(".", decimal_mark())
        return text

    def store(self, typed: str, display: Display) -> str | bool:
        typed = " ".join(typed.split())
        if self.kind == "check":
            return typed.lower() not in _NO
        if self.kind == "choice":
            return self._chosen(typed) if typed or not self.optional else ""
        if self.is_offset:
            typed = _side_as_sign(typed)
        if self.is_chainage and display.in_feet:
            typed = stored_chainage(typed, display.lengths)
        format = self.format(display.usual)
        if format is None or (format == METRES and self.kind == "value"):
            return typed
        if self.dimension == LENGTH and format.unit in FEET:
            return with_units_of_length(typed, format.unit, format.unit)
        return with_unit(self._signed(typed), format.typed_unit)

    def _signed(self, typed: str) -> str:
        """With a sign in the place of a hemisphere's letter. A wrong letter stays, and is refused when it is read."""
        found = _LETTERED.fullmatch(typed)
        letter = (found["before"] + found["after"]).upper() if found else ""
        if not found or len(letter) != 1 or letter not in self.hemispheres or _IN_SECONDS.fullmatch(typed):
            return typed
        return found["angle"] if letter == self.hemispheres[0] else "-" + found["angle"]

    def _chosen(self, typed: str) -> str:
        """The key whose label is `typed`, or the only one that starts so."""
        if not typed:
            return "none" if "none" in self.options else next(iter(self.options))
        wanted = typed.casefold()
        spellings = {key: {key, label.casefold(), _(label).casefold()} for key, label in self.options.items()}
        exact = [key for key, words in spellings.items() if wanted in words]
        if exact:
            return exact[0]
        begun = [key for key, words in spellings.items() if any(word.startswith(wanted) for word in words)]
        return begun[0] if len(begun) == 1 else typed


def _side_as_sign(typed: str) -> str:
    found = _SIDED.fullmatch(typed)
    if not found or len(side := found["before"] + found["after"]) != 1:
        return typed
    return "-" + found["length"] if side.upper() == "L" else found["length"]


TEXT, POINT, CHECK = Field(), Field("point"), Field("check")
LENGTH_VALUE, LENGTH_SIGMA, LENGTH_ERROR = (Field(kind, LENGTH) for kind in ("value", "sigma", "error"))
ANGLE_VALUE, ANGLE_SIGMA, ANGLE_ERROR = (Field(kind, ANGLE) for kind in ("value", "sigma", "error"))
CHAINAGE_VALUE = Field("value", LENGTH, is_chainage=True)
OFFSET_VALUE = Field("value", LENGTH, is_offset=True)
NUMBER_VALUE = Field("value", NUMBER)

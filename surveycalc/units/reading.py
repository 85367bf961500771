"""The one reader of typed values: cells, pasted blocks, files and the API all come through here."""

import re
from functools import lru_cache
from typing import NamedTuple

from surveycalc.i18n import _
from surveycalc.problems import InputError, quoted
from surveycalc.units.dimensions import (
    ANGLE,
    ARCSECOND,
    AREA,
    LAND_UNITS,
    LENGTH,
    NUMBER,
    UNITS,
    Dimension,
    Quantity,
    describe,
)

PACKED = "dms"
"""The unit that marks a packed angle: `30.5715 dms` is 30°57′15″."""

LOOKALIKES = {
    **dict.fromkeys(map(ord, "−–—‐‑"), "-"),
    **dict.fromkeys(map(ord, "\t\u00a0\u2007\u2009\u202f"), " "),
    **dict.fromkeys(map(ord, "º˚"), "°"),
    **dict.fromkeys(map(ord, "′’‘´`ʹ"), "'"),
    **dict.fromkeys(map(ord, "″”“ʺ˝"), '"'),
}
"""Characters that word processors and keyboards put in place of the plain ones, one for one."""

_SECONDS_IN_PART = (3600, 60, 1)
_LONGEST = 200
"""Characters. No value is longer, and the patterns are slow on long text."""
PLAIN_NUMBER = r"-?[0-9]{1,15}(?:\.[0-9]*)?"
PLAIN = re.compile(rf"({PLAIN_NUMBER}) ?(°|(?<= )[a-z]+)?")
_PLAIN_PACKED = re.compile(r"([0-9]+)\.([0-5][0-9])([0-5][0-9])([0-9]*) dms")
_NUMBER_AND_UNIT = re.compile(r"([0-9.,](?:[0-9., ]|'(?=[0-9]{3}))*)(e[-+]?[0-9]+)? ?(.*)")
_PART = r"[0-9]+(?:[.,][0-9]+)?"
_MARKED = re.compile(rf"(?:({_PART}) ?° ?)?(?:({_PART}) ?' ?)?(?:({_PART}) ?\")?({_PART})?")
_LETTERED = re.compile(rf"({_PART}) ?d ?(?:({_PART}) ?m ?)?(?:({_PART}) ?s)?({_PART})?")
_SEPARATED = re.compile(rf"([0-9]+)(?: ?[-:] ?| )({_PART})(?:(?: ?[-:] ?| )({_PART}))?")
_FRACTION_AND_UNIT = re.compile(r"(?:([0-9]+) )?([0-9]+) ?/ ?(0*[1-9][0-9]*) ?([a-z].*)")
_PPM = re.compile(r"(?:(.+?) ?(?<!e)\+ ?)?([^+]+?) ?(?:ppm|mm/km)")
_TAPE = re.compile(r"(?:(?:tape|trak):? ?)?(.+?) ?(?:->|→) ?(.+)|(?:tape|trak):? ?(.+?) ?/ ?(.+)")
_LARGEST = 1e60
"""Far beyond any measurement, and small enough for its products to be computed and drawn."""
_WORST_TAPE = 2
"""No tape is off by this factor. Such a pair is a slip, or a length and its error."""


class Sigma(NamedTuple):
    """A standard deviation: a constant, and for a distance a part in proportion to it."""

    constant: float
    proportional: float = 0.0

    def at(self, value: float) -> float:
        return self.constant + self.proportional * abs(value)


class MissingUnit(InputError):
    """A bare number stands where nothing tells its unit."""


def too_large(text: str) -> InputError:
    return InputError(_("{text} is too large.").format(text=quoted(text)))


def read(text: str, expect: Dimension | None = None, unit: str = "") -> Quantity:
    """Read `text` as a quantity of dimension `expect`. A bare number is in `unit`."""
    found = _read_freely(text, expect, unit)
    if not abs(found.value) < _LARGEST:
        raise too_large(text)
    if expect is None or found.dimension == expect:
        return found
    if found.dimension != NUMBER:
        raise InputError(
            _("{text} is {found}, but {expected} is needed here.").format(
                text=quoted(text), found=describe(found.dimension), expected=describe(expect)
            )
        )
    if found.value == 0:
        return Quantity(0.0, expect)
    example = text.strip() + _usual_unit(expect)
    raise MissingUnit(_("{text} needs a unit, as in {example}.").format(text=quoted(text), example=example))


def _usual_unit(dimension: Dimension) -> str:
    if dimension == ANGLE:
        return "°"
    return " m²" if dimension.length == 2 else " m"


@lru_cache(maxsize=512)
def read_value(text: str, expect: Dimension) -> float:
    """Read a value as the project stores it, where only a length may lack its unit."""
    unit = "m" if expect == LENGTH else ""
    # A large file has hundreds of thousands of plain values, which need none of the rest.
    if plain := PLAIN.fullmatch(text):
        known = UNITS.get(plain[2] or unit)
        if known and known.dimension == expect:
            return float(plain[1]) * known.value
        if expect == ANGLE and (packed := _PLAIN_PACKED.fullmatch(text)):
            degrees, minutes, seconds, decimals = packed.groups()
            return (int(degrees) * 3600 + int(minutes) * 60 + float(f"{seconds}.{decimals}")) * ARCSECOND
    return read(text, expect, unit).value


@lru_cache(maxsize=256)
def _sigma(text: str, expect: Dimension | None) -> Sigma:
    # Each mean of a large field book has a plain σ of its own, which needs none of the rest.
    if (plain := PLAIN.fullmatch(text)) and (known := UNITS.get(plain[2])) and known.dimension == expect:
        return Sigma(float(plain[1]) * known.value)
    body = _unsigned(text)
    if expect in (LENGTH, None) and (parts := _PPM.fullmatch(body)):
        constant = read(parts[1], LENGTH, "mm").value if parts[1] else 0.0
        return Sigma(constant, read(parts[2], NUMBER).value * 1e-6)
    return Sigma(read(body, expect).value)


def read_sigma(text: str, expect: Dimension | None) -> Sigma:
    """Read a standard deviation, such as `5 cm`, `±2'` or `2 mm + 2 ppm`."""
    sigma = _sigma(text, expect)
    if sigma.constant < 0 or sigma.proportional < 0:
        raise InputError(_("{text} is negative, and a standard deviation cannot be.").format(text=quoted(text)))
    return sigma


def read_tape(text: str) -> tuple[float, float] | None:
    """The nominal and the actual length in `30 m → 29.97 m` or `tape 30/29.97`; None for other text."""
    parts = _TAPE.fullmatch(_tidy(text))
    if not parts:
        return None
    nominal, actual = (read(part, LENGTH, "m").value for part in parts.groups() if part)
    if nominal <= 0 or not 1 / _WORST_TAPE < actual / nominal < _WORST_TAPE:
        raise InputError(_("Give the tape's nominal and actual length, as in 30 m → 29.97 m."))
    return nominal, actual


def read_error(text: str, value: float, expect: Dimension | None) -> float:
    """Read the true error of `value`. A tape's error grows in proportion to the length measured."""
    if expect in (LENGTH, None) and (tape := read_tape(text)):
        nominal, actual = tape
        return value * (actual - nominal) / nominal
    return read(text, expect).value


def with_unit(text: str, unit: str) -> str:
    """`text` as the project stores it: a bare number takes on `unit`, and anything else stays."""
    text = text.strip()
    try:
        bare = read(text.removeprefix("±")).dimension == NUMBER
    except InputError:
        return text
    if not bare or not unit:
        return text
    angular = unit not in UNITS or UNITS[unit].dimension == ANGLE
    if angular and " " in text:
        # In an angle, spaces part degrees, minutes and seconds.
        return text
    return text + unit if unit in "°'\"" else f"{text} {unit}"


def with_units_of_length(text: str, unit: str, sigma_unit: str) -> str:
    """As `with_unit`, also for a tape's two lengths. The constant in `2 + 2 ppm` takes on `sigma_unit`."""
    if len(text) > _LONGEST:
        return text
    if parts := _PPM.fullmatch(_unsigned(text)):
        constant = parts[1] and with_unit(parts[1], sigma_unit)
        return text if constant == parts[1] else f"{constant} + {parts[2]} ppm"
    if parts := _TAPE.fullmatch(_tidy(text)):
        return " → ".join(with_unit(length, unit) for length in parts.groups() if length)
    return with_unit(text, unit)


def _unsigned(sigma: str) -> str:
    return _tidy(sigma).removeprefix("±").removeprefix("+-").removeprefix("+/-").strip()


def _tidy(text: str) -> str:
    return " ".join(text.translate(LOOKALIKES).replace("''", '"').lower().split())


def _read_freely(text: str, expect: Dimension | None, unit: str) -> Quantity:
    body = _tidy(text)
    if not body:
        raise InputError(_("The value is missing."))
    if len(body) > _LONGEST:
        raise _unreadable(text)
    sign = -1.0 if body[0] == "-" else 1.0
    if body[0] in "+-":
        body = body[1:].lstrip()
    if parts := _sexagesimal_parts(body, expect):
        return Quantity(sign * _sexagesimal(parts, text), ANGLE)
    if expect == AREA and (fraction := _FRACTION_AND_UNIT.fullmatch(body)):
        whole, above, below, unit = fraction.groups()
        if whole and int(above) >= int(below):
            # The space in 1 500/2 parts thousands, and no whole number from its fraction.
            raise _unreadable(text)
        return _in_unit(sign * (int(whole or 0) + int(above) / int(below)), unit, expect, text)
    match = _NUMBER_AND_UNIT.fullmatch(body)
    digits = _plain_digits(match[1].strip()) if match else None
    if not match or digits is None:
        raise _unreadable(text)
    exponent = match[2] or ""
    unit = match[3] or unit
    if unit == PACKED and not exponent:
        degrees, _point, rest = digits.partition(".")
        rest = rest.ljust(5, "0")
        return Quantity(sign * _sexagesimal([degrees, rest[:2], f"{rest[2:4]}.{rest[4:]}"], text), ANGLE)
    return _in_unit(sign * float(digits + exponent), unit, expect, text)


def _in_unit(number: float, unit: str, expect: Dimension | None, text: str) -> Quantity:
    if not unit:
        return Quantity(number, NUMBER)
    units = UNITS | LAND_UNITS if expect == AREA else UNITS
    if unit not in units:
        if not unit.isalpha():
            raise _unreadable(text)
        raise InputError(_("{unit} in {text} is not a unit.").format(unit=quoted(unit), text=quoted(text)))
    return Quantity(number * units[unit].value, units[unit].dimension)


def _unreadable(text: str) -> InputError:
    return InputError(_("{text} is not a number.").format(text=quoted(text)))


def _sexagesimal_parts(body: str, expect: Dimension | None) -> list[str | None] | None:
    """Degrees, minutes and seconds, where `body` is written that way."""
    if expect == ANGLE and (match := _SEPARATED.fullmatch(body)):
        return list(match.groups())
    match = _MARKED.fullmatch(body) or _LETTERED.fullmatch(body)
    if not match:
        return None
    *parts, unmarked = match.groups()
    given = [i for i, part in enumerate(parts) if part]
    if not given:
        return None
    if unmarked:
        # The last mark may be left off, as in 30°57'15. In 461'300 the mark groups thousands.
        following = given[-1] + 1
        whole = re.split("[.,]", unmarked)[0]
        if following == len(parts) or len(whole) > 2:
            return None
        parts[following] = unmarked
    return parts


def _sexagesimal(parts: list[str | None], text: str) -> float:
    given = [(i, part.replace(",", ".")) for i, part in enumerate(parts) if part]
    if any("." in part for _i, part in given[:-1]):
        raise InputError(_("In {text}, only the last part may have decimals.").format(text=quoted(text)))
    if any(float(part) >= 60 or len(part.partition(".")[0]) > 2 for _i, part in given[1:]):
        raise InputError(_("In {text}, minutes and seconds must be below 60.").format(text=quoted(text)))
    return sum(float(part) * _SECONDS_IN_PART[i] for i, part in given) * ARCSECOND


def _plain_digits(digits: str) -> str | None:
    """Drop the marks between thousands. The last mark is the decimal one, unless it repeats."""
    at = max(digits.rfind("."), digits.rfind(","))
    whole, fraction = digits, ""
    if at >= 0 and digits.count(digits[at]) == 1:
        whole, fraction = digits[:at], digits[at + 1 :]
    if not (whole or fraction) or not re.fullmatch(r"[0-9]*|(?:[0-9]{3} )+[0-9]{1,3}", fraction):
        return None
    if not re.fullmatch(r"[0-9]*|[1-9][0-9]{0,2}([ .,'])[0-9]{3}(?:\1[0-9]{3})*", whole):
        return None
    return f"{re.sub('[^0-9]', '', whole) or 0}.{fraction.replace(' ', '')}"

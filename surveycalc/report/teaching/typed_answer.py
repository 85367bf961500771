"""Read what a student typed into a blank: its value, and how finely it was given."""

import re
from contextlib import suppress

from surveycalc.i18n import _
from surveycalc.problems import InputError, quoted
from surveycalc.units.dimensions import ANGLE, NUMBER, Dimension
from surveycalc.units.printing import Format
from surveycalc.units.reading import read, with_unit

_EXPONENT = re.compile(r"(?<=[0-9.,])[eE][-+]?[0-9]|\^")


def read_answer(typed: str, format: Format) -> tuple[float, Dimension]:
    """A bare number has the unit of the question."""
    try:
        unit = read("1" + format.typed_unit if format.typed_unit in '°"' else f"1 {format.typed_unit}")
    except InputError:
        # Such a unit as m/rad is printed, and cannot be typed.
        return read(typed.strip().removesuffix(format.unit), NUMBER).value * format.size, NUMBER
    if unit.dimension != NUMBER:
        return read(with_unit(typed, format.typed_unit), unit.dimension).value, unit.dimension
    found = read(typed)
    if format.unit == "" and found.dimension not in (NUMBER, ANGLE) and format.style != "significant":
        raise InputError(_("{text} is not a number.").format(text=quoted(typed)))
    return found.value, NUMBER


def last_digit(typed: str, format: Format, value: float) -> float:
    """What one unit in the last typed digit is worth."""
    mantissa = _EXPONENT.split(typed)[0]
    digits = [match.start() for match in re.finditer("[0-9]", mantissa)]
    if not digits:
        return 0.0
    at = digits[-1]
    digit = int(typed[at])
    # Odd digits step down and even ones up, so that nothing carries.
    neighbour = digit - 1 if digit % 2 else digit + 1
    with suppress(InputError):
        nudged, _dimension = read_answer(f"{typed[:at]}{neighbour}{typed[at + 1 :]}", format)
        return abs(nudged - value)
    return 0.0

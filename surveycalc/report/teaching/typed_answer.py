"""Read what a student typed into a blank: its value, and how finely it was given."""

import re
from contextlib import suppress

from surveycalc.i18n import _
from surveycalc.problems import InputError, quoted
from surveycalc.units.dimensions import ANGLE, NUMBER, Dimension
from surveycalc.units.printing import Format
from surveycalc.units.reading import LOOKALIKES, read, with_unit

_EXPONENT = re.compile(r"(?<=[0-9.,])[eE][-+]?[0-9]")
_POWER_OF_TEN = re.compile(
    r"(?:(?P<factor>[0-9][.,]?)\s*[*·⋅∙•×xX]\s*|^(?P<sign>[-+]?)\s*)10\s*"
    r"(?P<power>(?:\^|\*\*)\s*(?:\(\s*[-+]?[0-9]+\s*\)|\{[-+]?[0-9]+\}|[-+]?\s*[0-9]+)|[⁺⁻]?[⁰¹²³⁴-⁹]+)"
)
_SUPERSCRIPTS = str.maketrans("⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "+-0123456789")


def with_plain_exponent(typed: str) -> str:
    """2.5·10⁻⁷, however its times sign and its power were typed, as 2.5e-7."""

    def exponent(match: re.Match[str]) -> str:
        power = re.sub("[^-+0-9]", "", match["power"].translate(_SUPERSCRIPTS))
        return f"{match['factor'] or match['sign'] + '1'}e{power}"

    plain, count = _POWER_OF_TEN.subn(exponent, typed.translate(LOOKALIKES).strip(), count=1)
    return plain if count else typed


def read_answer(typed: str, format: Format) -> tuple[float, Dimension]:
    """A bare number has the unit of the question."""
    typed = with_plain_exponent(typed)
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
    typed = with_plain_exponent(typed)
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

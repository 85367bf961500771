"""Check one typed value against its question, and name the usual slips."""

import math
from typing import Literal, NamedTuple

from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.report.teaching.practice import Question
from surveycalc.report.teaching.typed_answer import last_digit, read_answer
from surveycalc.units.dimensions import ANGLE, ARCSECOND, DEGREE, GON
from surveycalc.units.printing import Format
from surveycalc.units.reading import with_unit

_ROUNDING = 0.6
"""Units of the last typed digit: half of one, and a little for a value that was rounded twice."""
Grade = Literal["right", "coarse", "follows", "wrong"]
"""A coarse value is right in too few digits. One that follows is right for the student's own earlier answers."""


class Verdict(NamedTuple):
    grade: Grade
    text: str

    @property
    def right(self) -> bool:
        return self.grade == "right"


def check(question: Question, typed: str) -> Verdict:
    """A value is right as far as it was typed, provided that it has a fair number of digits."""
    format, value = question.format, question.value
    try:
        given, dimension = read_answer(typed, format)
    except InputError as error:
        return Verdict("wrong", str(error))
    grain = last_digit(typed, format, given)

    def gap(wanted: float) -> float:
        return math.remainder(given - wanted, format.period) if format.period else given - wanted

    def near(wanted: float, scale: float = 1.0) -> bool:
        return abs(gap(wanted)) <= _tolerance(wanted, format, grain, scale)

    if near(value):
        return Verdict("right", _("Right"))
    if given and not _is_count(format) and abs(gap(value)) <= _ROUNDING * grain:
        return Verdict("coarse", _("Right as far as it goes, but too coarse. Give more digits."))
    slips = [(near(-value), _("Check the sign.")), (any(map(near, question.swapped)), _("y and x are swapped."))]
    if dimension == ANGLE:
        turned = near(value + math.pi) or near(value - math.pi)
        slips.append((turned, _("It is off by 180°. Check the quadrant, and the way that the bearing runs.")))
        slips.append((near((math.pi / 2 - value) % math.tau), _("y and x are swapped.")))
    factors = (factor for unit in (DEGREE, GON) for factor in (unit, 1 / unit))
    slips.append((any(near(value * f, f) for f in factors), _("Degrees and radians are mixed up.")))
    if value > 0 and question.name.startswith(("σ", "Σ", "Q")):
        shown = value / format.size
        powers = (value**2, math.sqrt(value), shown**2 * format.size, math.sqrt(shown) * format.size)
        slips.append((any(near(power, power / value) for power in powers), _("σ and σ² are mixed up.")))
    return Verdict("wrong", next((text for fits_it, text in slips if fits_it), _("Not yet")))


def typed_value(question: Question, typed: str) -> float | None:
    try:
        return read_answer(typed, question.format)[0]
    except InputError:
        return None


def as_typed_now(question: Question, typed: str, unit: str) -> str:
    """An answer that was typed beside `unit` keeps its meaning when the project's unit of angles changes."""
    return typed if unit == question.format.typed_unit else with_unit(typed, unit)


def _is_count(format: Format) -> bool:
    return not format.decimals and not format.unit


def _tolerance(wanted: float, format: Format, grain: float, scale: float) -> float:
    """One printed digit, or the rounding of the last typed digit, `grain`, unless that is too coarse."""
    if _is_count(format):
        return 0
    if format.style == "significant":
        printed = abs(wanted) * 10.0 ** (1 - format.decimals) + 1e-12 * scale
        coarsest = 0.005 * abs(wanted)
    else:
        unit = ARCSECOND if format.style in ("dms", "packed") else format.size
        printed = scale * unit / 10**format.decimals
        coarsest = min(50 * printed, 0.05 * abs(wanted))
    return max(1.001 * printed, min(_ROUNDING * grain, coarsest))

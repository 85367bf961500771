"""Check one typed value against its question, and name the usual slips."""

import math
from typing import Literal, NamedTuple

from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.report.teaching.practice import Question
from surveycalc.report.teaching.typed_answer import last_digit, read_answer, with_plain_exponent
from surveycalc.units.dimensions import ANGLE, ARCSECOND, DEGREE, GON, LENGTH, Dimension
from surveycalc.units.printing import Format
from surveycalc.units.reading import with_unit

_ROUNDING = 0.6
"""Units of the last typed digit: half of one, and a little for a value that was rounded twice."""
_MILLIMETRE = 1e-3
_RADIAN_DIGIT = 1e-5
"""The decimal of a radian that is nearest to a second."""
_AXIS_DIGIT = DEGREE / 10
"""The direction of an ellipse is only drawn, and hangs on the last digits of its covariances."""
_MOST_DROPPED = 3
"""Printed decimals that an answer may leave off. Three significant digits say too little of an area or a scale."""
_LOOSEST_SLIP = 0.05
"""A slip is named only if it gives the typed value to within this share, however few digits that has."""
Grade = Literal["right", "coarse", "follows", "wrong"]
"""A coarse value is right in too few digits. One that follows is right for the student's own earlier answers."""


class Verdict(NamedTuple):
    grade: Grade
    text: str

    @property
    def right(self) -> bool:
        return self.grade == "right"


def check(question: Question, typed: str) -> Verdict:
    """A value is right as far as it was typed, provided that it reaches the digit that `_needed_digit` asks for."""
    format, value = question.format, question.value
    try:
        given, dimension = read_answer(typed, format)
    except InputError as error:
        return Verdict("wrong", str(error))
    grain = last_digit(typed, format, given)

    def gap(wanted: float) -> float:
        return math.remainder(given - wanted, format.period) if format.period else given - wanted

    def near(wanted: float, scale: float = 1.0) -> bool:
        rounding = min(_ROUNDING * grain, _LOOSEST_SLIP * abs(wanted))
        return abs(gap(wanted)) <= max(_printed_digit(wanted, format, scale), rounding)

    if _is_count(format):
        is_right = given == value
    else:
        needed = _needed_digit(question, dimension)
        is_close = abs(gap(value)) <= max(_printed_digit(value, format), _ROUNDING * min(grain, needed))
        # The last zeros of 42 500 only fill the places.
        is_right = is_close or abs(gap(value - math.remainder(value, needed))) <= 1e-6 * needed
    if is_right:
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
    return typed if unit == question.format.typed_unit else with_unit(with_plain_exponent(typed), unit)


def _is_count(format: Format) -> bool:
    return not format.decimals and not format.unit


def _printed_digit(wanted: float, format: Format, scale: float = 1.0) -> float:
    """Just over one unit in the last digit that the working prints. No answer has to be closer."""
    if _is_count(format):
        return 0
    if format.style == "significant":
        return 1.001 * (abs(wanted) * 10.0 ** (1 - format.decimals) + 1e-12 * scale)
    return 1.001 * scale * _decimal_unit(format) / 10.0**format.decimals


def _decimal_unit(format: Format) -> float:
    return ARCSECOND if format.style in ("dms", "packed") else format.size


def _needed_digit(question: Question, dimension: Dimension) -> float:
    """What the last digit of an answer may be worth at most.

    A length needs its millimetres and an angle its seconds, and a small one, such as a residual, two significant
    digits. Any other value needs three. A derivative is no length or angle, though it may have the unit of one.
    """
    format, unit = question.format, _decimal_unit(question.format)
    size = max(abs(question.value), _printed_digit(question.value, format)) / unit
    first_digit = unit * 10.0 ** math.floor(math.log10(size))
    if dimension in (LENGTH, ANGLE) and not question.name.startswith("∂"):
        if format.period == math.pi:
            return _AXIS_DIGIT
        if dimension == LENGTH:
            return min(_MILLIMETRE, first_digit / 10)
        return min(_RADIAN_DIGIT if format.unit == "rad" else ARCSECOND, first_digit / 10)
    if format.style == "significant":
        return first_digit / 100
    return min(first_digit / 100, unit * 10.0 ** (_MOST_DROPPED - format.decimals))

"""The working as an exercise: steps with blanks, and a check of typed values that knows the usual slips."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from surveycalc.formula.notation import Math
from surveycalc.i18n import _
from surveycalc.problems import InputError, quoted
from surveycalc.report.model.steps import Block, Line, Matrices, Step, fits
from surveycalc.report.model.tables import Matrix
from surveycalc.units.dimensions import ANGLE, ARCSECOND, DEGREE, GON, NUMBER, Dimension
from surveycalc.units.printing import Format
from surveycalc.units.reading import read, with_unit

_BLANK = Math("blank", r"\underline{\hspace{5em}}", "_____")
_SWAP = str.maketrans("yx", "xy")
_EXPONENT = re.compile(r"(?<=[0-9.,])[eE][-+]?[0-9]|\^")


def blanked(step: Step) -> Step:
    """The formulas stay, and every number that is to be worked out goes."""

    def blank(block: Block) -> Block:
        if isinstance(block, Matrices):
            return Matrices(tuple(replace(matrix, blank=not matrix.given) for matrix in block.items))
        if isinstance(block, Line) and block.value is not None and not _is_stated(block):
            formula = [form for form in block.forms[:1] if any(character.isalpha() for character in form.plain)]
            return replace(block, forms=(*formula, _BLANK), value=None)
        return block

    return replace(step, blocks=[blank(block) for block in step.blocks])


def _is_stated(line: Line) -> bool:
    """A given value that does not print whole, such as a tape's error, follows from the data and is worked out."""
    if not line.given or line.value is None:
        return False
    return math.isclose(_read(line.format.text(line.value), line.format)[0], line.value, rel_tol=1e-12, abs_tol=1e-14)


class Question(NamedTuple):
    name: str
    value: float
    format: Format
    swapped: tuple[float, ...] = ()
    """What would stand here if y and x had changed places."""


class Verdict(NamedTuple):
    right: bool
    text: str


class _Place(NamedTuple):
    """Where a value stands: on the line of that name, or in a matrix by its row and column."""

    matrix: str
    labels: tuple[str, ...]

    def swaps(self) -> list["_Place"]:
        """The places with y and x exchanged in some labels. In a matrix's own name, they are not axes."""
        spellings = [(label, label.translate(_SWAP)) for label in self.labels]
        return [_Place(self.matrix, labels) for labels in product(*spellings) if labels != self.labels]


def questions(step: Step) -> list[Question]:
    found: dict[_Place, Question] = {}
    for block in step.blocks:
        if isinstance(block, Line) and block.value is not None and not _is_stated(block):
            found[_Place("", (block.name.plain,))] = Question(block.name.plain, block.value, block.format)
        elif isinstance(block, Matrices):
            for matrix in block.items:
                for place, question in _entries(matrix):
                    found.setdefault(place, question)
    return [
        question._replace(swapped=tuple(found[other].value for other in place.swaps() if other in found))
        for place, question in found.items()
    ]


def _entries(matrix: Matrix) -> Iterator[tuple[_Place, Question]]:
    if matrix.given or not fits(matrix):
        return
    name = matrix.name.plain
    for i, row in enumerate(matrix.rows):
        for j, value in enumerate(matrix.values[i].tolist()):
            labels = (row.plain, matrix.columns[j].plain) if matrix.columns else (row.plain,)
            yield _Place(name, labels), Question(f"{name} [{', '.join(labels)}]", value, matrix.format_at(i))


def check(question: Question, typed: str) -> Verdict:
    """A value is right as far as it was typed, provided that it has a fair number of digits."""
    format, value = question.format, question.value
    try:
        given, dimension = _read(typed, format)
    except InputError as error:
        return Verdict(False, str(error))
    grain = _last_digit(typed, format, given)

    def near(wanted: float, scale: float = 1.0) -> bool:
        gap = math.remainder(given - wanted, math.tau) if format.period else given - wanted
        return abs(gap) <= _tolerance(wanted, format, grain, scale)

    if near(value):
        return Verdict(True, _("Right"))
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
    return Verdict(False, next((text for fits_it, text in slips if fits_it), _("Not yet")))


def _tolerance(wanted: float, format: Format, grain: float, scale: float) -> float:
    """One printed digit, or the rounding of the last typed digit, `grain`, unless that is too coarse."""
    is_count = not format.decimals and not format.unit
    if is_count:
        return 0
    if format.style == "significant":
        printed = abs(wanted) * 10.0 ** (1 - format.decimals) + 1e-12 * scale
        coarsest = 0.005 * abs(wanted)
    else:
        unit = ARCSECOND if format.style in ("dms", "packed") else format.size
        printed = scale * unit / 10**format.decimals
        coarsest = min(50 * printed, 0.05 * abs(wanted))
    return max(1.001 * printed, min(0.6 * grain, coarsest))


def _read(typed: str, format: Format) -> tuple[float, Dimension]:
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


def _last_digit(typed: str, format: Format, value: float) -> float:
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
        nudged, _dimension = _read(f"{typed[:at]}{neighbour}{typed[at + 1 :]}", format)
        return abs(nudged - value)
    return 0.0

"""The working as an exercise: steps with blanks, and a check of typed values that knows the usual slips."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import Literal, NamedTuple

import numpy as np

from surveycalc.formula import notation as n
from surveycalc.i18n import _
from surveycalc.problems import InputError, quoted
from surveycalc.report.model.steps import Block, Line, Matrices, Step, fits
from surveycalc.report.model.tables import Blank, Matrix
from surveycalc.units.dimensions import ANGLE, ARCSECOND, DEGREE, GON, NUMBER, Dimension
from surveycalc.units.printing import Format
from surveycalc.units.reading import read, with_unit

_SWAP = str.maketrans("yx", "xy")
_EXPONENT = re.compile(r"(?<=[0-9.,])[eE][-+]?[0-9]|\^")
_NOISE = 1e-13
"""An entry this much smaller than the largest of its row is what rounding leaves of zero."""
_ROUNDING = 0.6
"""Units of the last typed digit: half of one, and a little for a value that was rounded twice."""
_Asked = dict["Place", list[float]]
Grade = Literal["right", "coarse", "follows", "wrong"]
"""A coarse value is right in too few digits. One that follows is right for the student's own earlier answers."""


class Place(NamedTuple):
    """Where a value stands: on the line of that name, or in a matrix by its row and column."""

    matrix: str
    labels: tuple[str, ...]

    @property
    def name(self) -> str:
        labels = ", ".join(self.labels)
        return f"{self.matrix} [{labels}]" if self.matrix else labels

    def unnamed(self) -> "Place":
        """An entry by its row and column alone, since a matrix may come again under another name, as N⁻¹ does."""
        return self._replace(matrix="") if len(self.labels) > 1 else self

    def swaps(self) -> list["Place"]:
        """The places with y and x exchanged in some labels. In a matrix's own name, they are not axes."""
        spellings = [(label, label.translate(_SWAP)) for label in self.labels]
        return [Place(self.matrix, labels) for labels in product(*spellings) if labels != self.labels]


class Question(NamedTuple):
    place: Place
    value: float
    format: Format
    swapped: tuple[float, ...] = ()
    """What would stand here if y and x had changed places."""

    @property
    def name(self) -> str:
        return self.place.name


class Verdict(NamedTuple):
    grade: Grade
    text: str

    @property
    def right(self) -> bool:
        return self.grade == "right"


class Exercise(NamedTuple):
    step: Step
    """With its blanks, whose numbers count the questions."""
    questions: list[Question]


def exercises(steps: Sequence[Step]) -> list[Exercise]:
    """One for each step. A value that one step asks is not asked by a later one."""
    asked: _Asked = {}
    return [_Blanker(step, asked).exercise() for step in steps]


def blanked(step: Step, earlier: Sequence[Step] = ()) -> Step:
    """The formulas stay, and each number that is to be worked out goes. What the `earlier` steps ask is left out."""
    return exercises([*earlier, step])[-1].step


def questions(step: Step) -> list[Question]:
    return exercises([step])[0].questions


def entries(matrix: Matrix) -> Iterator[tuple[tuple[int, int], Place, float]]:
    """Row by row."""
    for i, row in enumerate(matrix.rows):
        for j, value in enumerate(matrix.values[i].tolist()):
            labels = (row.plain, matrix.columns[j].plain) if matrix.columns else (row.plain,)
            yield (i, j), Place(matrix.name.plain, labels), value


def same(first: float, second: float) -> bool:
    """Whether two values are one, but for the rounding of floats."""
    return math.isclose(first, second, rel_tol=1e-11, abs_tol=1e-14)


def is_entry(line: Line, at: tuple[int, int], place: Place, value: float) -> bool:
    """Whether a line works out this entry of a matrix. It names the row as ∂y/∂d does, or by number as ∂F2/∂y does."""
    if line.value is None or not same(line.value, value):
        return False
    name, (row, *column) = line.name.plain, place.labels
    names_row = row in name or str(at[0] + 1) in re.findall("(?<=[Ff])[0-9]+", name)
    return names_row and all(label in name for label in column)


def _is_stated(line: Line) -> bool:
    """A given value that does not print whole, such as a tape's error, follows from the data and is worked out."""
    if not line.given or line.value is None:
        return False
    return math.isclose(_read(line.format.text(line.value), line.format)[0], line.value, rel_tol=1e-12, abs_tol=1e-14)


def is_symmetric(matrix: Matrix) -> bool:
    square = list(matrix.rows) == list(matrix.columns)
    return square and np.allclose(matrix.values, matrix.values.T, rtol=1e-7, atol=0)


def _is_structural(matrix: Matrix, i: int, j: int) -> bool:
    """A zero of a matrix, or a one on a diagonal of ones. Other ones, as in a levelling's B, are the exercise."""
    if not matrix.columns:
        return False
    if i == j and is_symmetric(matrix) and np.allclose(matrix.values.diagonal(), 1, rtol=1e-12, atol=0):
        return True
    return bool(abs(matrix.values[i, j]) <= _NOISE * abs(matrix.values[i]).max())


class _Blanker:
    """Decides what one step asks."""

    def __init__(self, step: Step, asked: _Asked) -> None:
        self.step, self.asked = step, asked
        self.questions: list[Question] = []
        self.stated = {line.name.plain: line for line in step.blocks if isinstance(line, Line) and _is_stated(line)}
        matrices = [matrix for block in step.blocks if isinstance(block, Matrices) for matrix in block.items]
        self.entries = [entry for matrix in filter(fits, matrices) for entry in entries(matrix)]

    def exercise(self) -> Exercise:
        blocks = [blank for block in self.step.blocks if (blank := self._block(block))]
        values = {place: value for _at, place, value in self.entries}
        values |= {question.place: question.value for question in self.questions}
        found = [
            question._replace(swapped=tuple(values[other] for other in question.place.swaps() if other in values))
            for question in self.questions
        ]
        return Exercise(replace(self.step, blocks=blocks), found)

    def _block(self, block: Block) -> Block | None:
        if isinstance(block, Matrices):
            matrices = tuple(blank for matrix in block.items if (blank := self._matrix(matrix)))
            return Matrices(matrices) if matrices else None
        if isinstance(block, Line) and block.value is not None and not _is_stated(block):
            return self._line(block, block.value)
        return block

    def _was_asked(self, place: Place, value: float) -> bool:
        return any(same(value, before) for before in self.asked.get(place.unnamed(), ()))

    def _ask(self, place: Place, value: float, format: Format, characters: int) -> Blank:
        self.asked.setdefault(place.unnamed(), []).append(value)
        self.questions.append(Question(place, value, format))
        return Blank(len(self.questions) - 1, characters, format.unit)

    def _line(self, line: Line, value: float) -> Line | None:
        """A value that also stands in a matrix is asked there, and its line keeps the formula."""
        formula = tuple(form for form in line.forms[:1] if any(character.isalpha() for character in form.plain))
        place = Place("", (line.name.plain,))
        in_matrix = any(is_entry(line, *entry) for entry in self.entries)
        if in_matrix and not formula:
            # Without its line, "all other derivatives are zero" would be false.
            formula = (n.words("?"),)
        if in_matrix or self._was_asked(place, value):
            return replace(line, forms=formula, value=None, given=True) if formula else None
        blank = self._ask(place, value, line.format, _characters(value, line.format))
        return replace(line, forms=formula, value=None, blank=blank)

    def _is_copied(self, place: Place, value: float, format: Format) -> bool:
        """Whether an entry of a vector is a stated value, with no unit to convert."""
        line = self.stated.get(place.labels[0]) if len(place.labels) == 1 else None
        return line is not None and same(line.value or 0, value) and line.format.unit == format.unit

    def _matrix(self, matrix: Matrix) -> Matrix | None:
        """Nothing, if all of it was asked before."""
        if matrix.given or not fits(matrix):
            return matrix
        sought = [
            ((i, j), place, value)
            for (i, j), place, value in entries(matrix)
            if not _is_structural(matrix, i, j) and not self._is_copied(place, value, matrix.format_at(i))
        ]
        if not sought:
            return matrix
        symmetric = is_symmetric(matrix)
        if all(self._was_asked(place, value) for (i, j), place, value in sought if j >= i or not symmetric):
            return None
        # One width for all, so that a blank does not betray its value.
        characters = max(_characters(value, matrix.format_at(i)) for (i, _j), _place, value in sought)
        blanks: dict[tuple[int, int], Blank] = {}
        for (i, j), place, value in sought:
            if symmetric and j < i:
                if (j, i) in blanks:
                    blanks[i, j] = replace(blanks[j, i], repeated=True)
            else:
                blanks[i, j] = self._ask(place, value, matrix.format_at(i), characters)
        return replace(matrix, blanks=blanks)


def _characters(value: float, format: Format) -> int:
    """With room for a sign, whether or not there is one."""
    return len(format.number(abs(value))) + 1


def check(question: Question, typed: str) -> Verdict:
    """A value is right as far as it was typed, provided that it has a fair number of digits."""
    format, value = question.format, question.value
    try:
        given, dimension = _read(typed, format)
    except InputError as error:
        return Verdict("wrong", str(error))
    grain = _last_digit(typed, format, given)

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
        return _read(typed, question.format)[0]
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

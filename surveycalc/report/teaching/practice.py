"""The working as an exercise: steps with blanks, and the question that each blank asks."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from surveycalc.formula import notation as n
from surveycalc.i18n import _
from surveycalc.report.model.steps import Block, Conclusion, Line, Matrices, Prompt, Step, fits
from surveycalc.report.model.tables import Blank, Matrix
from surveycalc.report.teaching.typed_answer import read_answer
from surveycalc.units.printing import Format

_SWAP = str.maketrans("yx", "xy")
_NOISE = 1e-13
"""An entry this much smaller than the largest of its row is what rounding leaves of zero."""
_START_DECIMALS = 4
"""Approximate coordinates are handed on to a tenth of a millimetre."""
_Asked = dict["Place", list[float]]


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


class Exercise(NamedTuple):
    step: Step
    """With its blanks, whose numbers count the questions."""
    questions: list[Question]


def exercises(steps: Sequence[Step]) -> list[Exercise]:
    """One for each step, whose formulas stay. A value that one step asks is not asked by a later one."""
    asked: _Asked = {}
    return [_Blanker(step, asked).exercise() for step in steps]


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
    return line.supplied or math.isclose(
        read_answer(line.format.text(line.value), line.format)[0], line.value, rel_tol=1e-12, abs_tol=1e-14
    )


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


def _leaves_turns_unexplained(step: Step) -> bool:
    """A step that asks for the quadrant in words has said what k is."""
    formulas = [block.general.plain for block in step.blocks if isinstance(block, Line) and block.general]
    asks = any(isinstance(block, Conclusion) for block in step.blocks)
    return not asks and any(re.search(r"\bk[₁-₉]?·", formula) for formula in formulas)


class _Blanker:
    """Decides what one step asks."""

    def __init__(self, step: Step, asked: _Asked) -> None:
        self.step, self.asked = step, asked
        self.questions: list[Question] = []
        self.stated = {line.name.plain: line for line in step.blocks if isinstance(line, Line) and self._states(line)}
        matrices = [matrix for block in step.blocks if isinstance(block, Matrices) for matrix in block.items]
        self.entries = [entry for matrix in filter(fits, matrices) for entry in entries(matrix)]

    def _states(self, line: Line) -> bool:
        """What one method takes as given may be the answer of the one before."""
        return _is_stated(line) and not self._was_asked(Place("", (line.name.plain,)), line.value or 0)

    def exercise(self) -> Exercise:
        blocks = [blank for block in self.step.blocks if (blank := self._block(block))]
        if _leaves_turns_unexplained(self.step):
            blocks.append(_("k is the whole number that puts the angle into its quadrant."))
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
        if isinstance(block, Line) and block.value is not None and block is not self.stated.get(block.name.plain):
            return self._line(block, block.value)
        if isinstance(block, Line) and block.general:
            return replace(block, forms=(block.general,))
        if isinstance(block, Conclusion):
            return Prompt(block.question) if block.question else None
        return block

    def _was_asked(self, place: Place, value: float) -> bool:
        return any(same(value, before) for before in self.asked.get(place.unnamed(), ()))

    def _ask(self, place: Place, value: float, format: Format, characters: int) -> Blank:
        self.asked.setdefault(place.unnamed(), []).append(value)
        self.questions.append(Question(place, value, format))
        return Blank(len(self.questions) - 1, characters, format.unit)

    def _line(self, line: Line, value: float) -> Line | None:
        """A value that also stands in a matrix is asked there, and its line keeps the formula."""
        forms = line.forms[:1] if line.general is None else (line.general,)
        formula = tuple(form for form in forms if any(character.isalpha() for character in form.plain))
        place = Place("", (line.name.plain,))
        in_matrix = any(is_entry(line, *entry) for entry in self.entries)
        if in_matrix and not formula and line.name.plain.startswith("∂"):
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

    def _repeats_answers(self, matrix: Matrix) -> bool:
        """Whether it starts from the coordinates that lines have asked for, as x₀ does after the compass rule."""
        answers = {
            (place.name.removesuffix(",0"), round(value, _START_DECIMALS))
            for place, values in self.asked.items()
            for value in values
        }
        return all((place.labels[0], round(value, _START_DECIMALS)) in answers for _at, place, value in entries(matrix))

    def _matrix(self, matrix: Matrix) -> Matrix | None:
        """Nothing, if all of it was asked before."""
        if not fits(matrix):
            return matrix
        if matrix.given:
            return None if self._repeats_answers(matrix) else matrix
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

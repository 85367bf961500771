"""Mark all of a student's answers together, so that one slip is not held against every value that follows from it.

Each value of the working is a cell. The working's own formulas say how a cell follows from earlier ones, and a formula
is used only if it gives the working's value from the working's numbers.
"""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.i18n import _
from surveycalc.progress import checkpoint
from surveycalc.report.model.steps import Line, Matrices, Step, fits
from surveycalc.report.model.tables import Matrix
from surveycalc.report.teaching.checking import Verdict, check, typed_value
from surveycalc.report.teaching.practice import Place, Question, entries, exercises, is_entry, is_symmetric, same
from surveycalc.report.teaching.printed_formula import Cells, PrintedFormula, Term

_EXACT = 1e-6
"""How closely, as a share of the value, a formula in names must give it."""
_ROUNDED = 5e-3
"""The same for a formula in printed numbers, which may have only three digits."""
_NOISE = 1e-9
"""Metres or radians. A difference of large values, such as a residual, is no more exact than this."""
_LONGEST_FORMULA = 600
"""Characters. Nobody works out a longer one by hand, and reading it could nest too deeply."""

AnswerKey = tuple[str, int]
"""A question's name, and how often the working has asked that name before, as it does in each iteration."""


class _Rule(NamedTuple):
    """How some cells follow from others."""

    targets: Cells
    sources: set[int]
    evaluate: Term


class _Ledger:
    """The cells of a working, in the order in which it finds them."""

    def __init__(self, steps: Sequence[Step]) -> None:
        self.values: list[float] = []
        self.places: list[Place] = []
        self.rules: dict[int, _Rule] = {}
        self._cells: dict[Place, list[int]] = {}
        self._names: dict[str, Cells] = {}
        self._formulas: dict[str, list[str]] = {}
        """Those stated without a value, as N = Bᵀ P B is."""
        for step in steps:
            checkpoint()
            self._add_step(step)

    def cell(self, place: Place, value: float) -> int | None:
        return next((cell for cell in self._cells.get(place, ()) if same(self.values[cell], value)), None)

    def _new_cell(self, place: Place, value: float) -> int:
        self._cells.setdefault(place, []).append(len(self.values))
        self.values.append(value)
        self.places.append(place)
        return len(self.values) - 1

    def _add_step(self, step: Step) -> None:
        lines = [block for block in step.blocks if isinstance(block, Line)]
        matrices = [matrix for block in step.blocks if isinstance(block, Matrices) for matrix in block.items]
        in_matrices = [entry for matrix in filter(fits, matrices) for entry in entries(matrix)]
        self._formulas |= {line.name.plain: [form.plain for form in line.forms] for line in lines if line.value is None}
        for block in step.blocks:
            if isinstance(block, Line) and block.value is not None:
                self._add_line(
                    block, block.value, [place for at, place, value in in_matrices if is_entry(block, at, place, value)]
                )
            elif isinstance(block, Matrices):
                for matrix in filter(fits, block.items):
                    self._add_matrix(matrix)

    def _add_line(self, line: Line, value: float, in_matrices: list[Place]) -> None:
        name = line.name.plain
        places = [Place("", (name,)), *in_matrices]
        cell = next((found for place in places if (found := self.cell(place, value)) is not None), None)
        if cell is None:
            cell = self._new_cell(places[0], value)
            texts = [form.plain for form in line.forms]
            rule = self._read([*texts, name], np.array(cell), cell, bool(line.format.period)) or self._copy(cell)
            if rule:
                self.rules[cell] = rule
        for place in places:
            self._cells.setdefault(place, []).append(cell)
        self._names[name] = np.array(cell)

    def _add_matrix(self, matrix: Matrix) -> None:
        name, first, symmetric = matrix.name.plain, len(self.values), is_symmetric(matrix)
        cells = np.zeros(matrix.values.shape, np.intp)
        for (i, j), place, value in entries(matrix):
            known = cells[j, i] if symmetric and j < i else self.cell(place, value)
            cells[i, j] = self._new_cell(place, value) if known is None else known
        # A name such as N⁻¹ is its own formula, and must not be read as that of the iteration before.
        self._names.pop(name, None)
        whole = self._read([*self._formulas.get(name, ()), name], cells, first, False) or self._correlation(cells)
        for cell in range(first, len(self.values)):
            if rule := whole or self._copy(cell):
                self.rules[cell] = rule
        self._names[name] = cells

    def _read(self, texts: list[str], targets: Cells, first: int, is_bearing: bool) -> _Rule | None:
        """The first of the formulas that gives the targets from the cells before `first`."""
        by_number = partial(self._printed_from, first, " ".join(texts))
        readings: list[tuple[Mapping[str, Cells], Callable[[float, float], tuple[int, float] | None], float]]
        readings = [(self._names, lambda _value, _digit: None, _EXACT), ({}, by_number, _ROUNDED)]
        for names, find, tolerance in readings:
            for text in (text for text in texts if len(text) <= _LONGEST_FORMULA):
                with suppress(ValueError, RecursionError):
                    formula = PrintedFormula(text, names, find)
                    rule = _Rule(targets, formula.sources, formula.evaluate)
                    if rule.sources and self._holds(rule, tolerance, is_bearing):
                        return rule
        return None

    def _holds(self, rule: _Rule, tolerance: float, is_bearing: bool = False) -> bool:
        values = np.array(self.values)
        wanted = values[rule.targets]
        gap = _evaluated(rule, values) - wanted
        if is_bearing:
            # An arctangent leaves the quadrant to the reader.
            gap = (gap + math.pi / 2) % math.pi - math.pi / 2
        return bool((abs(gap) <= tolerance * abs(wanted).max() + _NOISE * (tolerance == _EXACT)).all())

    def _printed_from(self, first: int, context: str, size: float, last_digit: float) -> tuple[int, float] | None:
        """Of the cells that print as this number, the latest that the formula names, or else the latest."""
        near = np.flatnonzero(abs(np.abs(self.values[:first]) - size) <= 0.51 * last_digit).tolist()
        if not near:
            return None
        cell = max(near, key=lambda cell: (all(label in context for label in self.places[cell].labels), cell))
        return cell, math.copysign(1, self.values[cell])

    def _copy(self, cell: int) -> _Rule | None:
        """A value that stood before under another name, as one iteration's x is the next one's x₀."""
        value, labels = self.values[cell], self.places[cell].labels
        for source in reversed(range(cell)):
            if self.places[source].labels == labels and value and same(self.values[source], value):
                return _Rule(np.array(cell), {source}, partial(np.take, indices=source))
        return None

    def _correlation(self, cells: Cells) -> _Rule | None:
        """ρᵢⱼ = σᵢⱼ / (σᵢ σⱼ) is printed for any i and j, so its names are not those of any cell."""
        for covariance in self._names.values():
            if covariance.shape == cells.shape and cells.shape[0] == cells.shape[1] > 1:
                rule = _Rule(cells, set(covariance.ravel().tolist()), partial(_correlated, covariance))
                if self._holds(rule, _EXACT):
                    return rule
        return None


def _correlated(covariance: Cells, values: Floats) -> Floats:
    sigmas = np.sqrt(values[covariance].diagonal())
    correlations: Floats = np.nan_to_num(values[covariance] / np.outer(sigmas, sigmas))
    np.fill_diagonal(correlations, 1)
    return correlations


def _evaluated(rule: _Rule, values: Floats) -> Floats:
    """Not a number where the formula has none, as for a singular matrix or the root of a negative variance."""
    with np.errstate(all="ignore"), suppress(ValueError):
        return np.reshape(rule.evaluate(values), rule.targets.shape)
    return np.full(rule.targets.shape, np.nan)


class Marking:
    """The exercises of a working, and the verdicts on answers to them."""

    def __init__(self, steps: Sequence[Step]) -> None:
        chapters = list(accumulate([step.chapter for step in steps], _latest))
        asking = [pair for pair in zip(exercises(steps), chapters, strict=True) if pair[0].questions]
        self.exercises = [exercise for exercise, _chapter in asking]
        self.chapters = [chapter for _exercise, chapter in asking]
        self._ledger = _Ledger(steps)
        self.keys: list[list[AnswerKey]] = []
        """For each exercise, those of its questions."""
        self._asked: dict[int, list[tuple[AnswerKey, Question, int]]] = {}
        """By cell, with the number of the step."""
        seen: Counter[str] = Counter()
        for step, questions in self.exercises:
            self.keys.append([])
            for question in questions:
                key = question.name, seen[question.name]
                seen[question.name] += 1
                self.keys[-1].append(key)
                cell = self._ledger.cell(question.place, question.value)
                assert cell is not None
                self._asked.setdefault(cell, []).append((key, question, step.number))

    def verdicts(self, answers: Mapping[AnswerKey, str]) -> dict[AnswerKey, Verdict]:
        """A student carries on either with the digits that were typed or with all that the calculator holds."""
        exact, rounded = self._followed(answers, as_typed=False), self._followed(answers, as_typed=True)
        return {
            key: rounded[key] if verdict.grade == "wrong" and rounded[key].grade != "wrong" else verdict
            for key, verdict in exact.items()
        }

    def _followed(self, answers: Mapping[AnswerKey, str], as_typed: bool) -> dict[AnswerKey, Verdict]:
        right = np.array(self._ledger.values)
        own = right.copy()
        changed: set[int] = set()
        slips: dict[int, tuple[int, str]] = {}
        """For a cell that a slip has reached: the cell of the first such slip, and the words for it."""
        verdicts = {}
        for cell in range(len(right)):
            rule = self._ledger.rules.get(cell)
            if rule and (sources := rule.sources & changed):
                shifts = _evaluated(rule, own) - _evaluated(rule, right)
                own[cell] += shifts[rule.targets == cell][0]
                if own[cell] != right[cell] and (reached := [slips[source] for source in sources if source in slips]):
                    slips[cell] = min(reached)
            for key, question, step in self._asked.get(cell, ()):
                if not (typed := answers.get(key)):
                    continue
                verdict = check(question, typed)
                carried = float(own[cell])
                if verdict.right:
                    own[cell] = right[cell]
                    slips.pop(cell, None)
                elif _follows(question, typed, carried):
                    verdict = Verdict("follows", slips[cell][1]) if cell in slips else Verdict("right", _("Right"))
                else:
                    slips[cell] = cell, _follows_text(question, step, verdict)
                given = typed_value(question, typed)
                if given is not None and (as_typed or verdict.grade in ("wrong", "coarse")):
                    own[cell] = given
                verdicts[key] = verdict
            if own[cell] != right[cell]:
                changed.add(cell)
        return verdicts


def _latest(chapter: str, following: str) -> str:
    return following or chapter


def _follows(question: Question, typed: str, carried: float) -> bool:
    return math.isfinite(carried) and check(question._replace(value=carried), typed).right


def _follows_text(slipped: Question, step: int, verdict: Verdict) -> str:
    if verdict.grade == "coarse":
        text = _("Right for your own {name} in step {number}, which is too coarse.")
    else:
        text = _("Right for your own {name} in step {number}, where the slip is.")
    return text.format(name=slipped.place.matrix or slipped.name, number=step)

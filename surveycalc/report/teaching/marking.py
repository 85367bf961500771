"""Mark all of a student's answers together, so that one slip is not held against every value that follows from it."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.i18n import _
from surveycalc.report.model.steps import Step
from surveycalc.report.teaching.checking import Grade, Verdict, check, typed_value
from surveycalc.report.teaching.ledger import Ledger, Rule, evaluated
from surveycalc.report.teaching.practice import Question, exercises

AnswerKey = tuple[str, int]
"""A question's name, and how often the working has asked that name before, as it does in each iteration."""


_HABITS: tuple[tuple[Grade, ...], ...] = (("wrong",), ("wrong", "coarse"), ("wrong", "coarse", "follows", "right"))
"""A student carries on either with the digits that were typed or with all that the calculator holds. Each habit lists
the answers that go on as they were typed."""


class _Slip(NamedTuple):
    """An answer that is wrong or coarse. Those of one matrix count as one."""

    step: int
    name: str
    grade: Grade

    def followed(self) -> str:
        if self.grade == "coarse":
            text = _("Right for your own {name} in step {number}, which is too coarse.")
        else:
            text = _("Right for your own {name} in step {number}, where the slip is.")
        return text.format(name=self.name, number=self.step)


class _OwnWorking:
    """The values that a student with one habit works with, cell after cell."""

    def __init__(self, ledger: Ledger, as_typed: tuple[Grade, ...]) -> None:
        self._rules, self.as_typed = ledger.rules, as_typed
        self._right = np.array(ledger.values)
        self.values = self._right.copy()
        self.blame: dict[int, _Slip | None] = {}
        """For each cell that is off, the slip that explains most of it. None stands for fair rounding."""
        self._rule: Rule | None = None
        self._shifts = np.zeros(0)
        self._effects: dict[_Slip | None, Floats] = {}

    def carry(self, cell: int) -> None:
        """Work out a cell from the student's earlier ones."""
        if not (rule := self._rules.get(cell)):
            return
        if rule is not self._rule:
            self._apply(rule)
        if self._effects:
            at = rule.targets == cell
            slip = max(self._effects, key=lambda slip: self._effects[slip][at][0])
            self.take(cell, self._right[cell] + self._shifts[at][0], slip)

    def _apply(self, rule: Rule) -> None:
        """The effect of a slip is how far the targets would move if that slip alone were mended."""
        reached: defaultdict[_Slip | None, list[int]] = defaultdict(list)
        for source in sorted(rule.sources & self.blame.keys()):
            reached[self.blame[source]].append(source)
        self._rule, self._effects = rule, {}
        if not reached:
            return
        own = evaluated(rule, self.values)
        with np.errstate(all="ignore"):
            self._shifts = own - evaluated(rule, self._right)
            for slip, sources in reached.items():
                mended = self.values.copy()
                mended[sources] = self._right[sources]
                self._effects[slip] = np.nan_to_num(abs(own - evaluated(rule, mended)), nan=math.inf)

    def take(self, cell: int, value: float, slip: _Slip | None) -> None:
        self.values[cell] = value
        if value == self._right[cell]:
            self.blame.pop(cell, None)
        else:
            self.blame[cell] = slip


class Marking:
    """The exercises of a working, and the verdicts on answers to them."""

    def __init__(self, steps: Sequence[Step]) -> None:
        chapters = list(accumulate([step.chapter for step in steps], _latest))
        asking = [pair for pair in zip(exercises(steps), chapters, strict=True) if pair[0].questions]
        self.exercises = [exercise for exercise, _chapter in asking]
        self.chapters = [chapter for _exercise, chapter in asking]
        self._ledger = Ledger(steps)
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
        workings = [_OwnWorking(self._ledger, habit) for habit in _HABITS]
        verdicts = {}
        for cell in range(len(self._ledger.values)):
            for working in workings:
                working.carry(cell)
            for key, question, step in self._asked.get(cell, ()):
                if typed := answers.get(key):
                    verdicts[key] = _mark(workings, cell, question, step, typed)
        return verdicts


def _mark(workings: list[_OwnWorking], cell: int, question: Question, step: int, typed: str) -> Verdict:
    """Each of the workings goes on from the answer."""
    verdict, value, slip = _explained(workings, cell, question, typed)
    given = typed_value(question, typed)
    if given is None:
        return verdict
    own_slip = _Slip(step, question.place.matrix or question.name, verdict.grade)
    for working in workings:
        if verdict.grade not in working.as_typed:
            working.take(cell, value, slip)
        elif verdict.grade in ("wrong", "coarse"):
            working.take(cell, given, slip or own_slip)
        else:
            working.take(cell, given, slip)
    return verdict


def _explained(
    workings: list[_OwnWorking], cell: int, question: Question, typed: str
) -> tuple[Verdict, float, _Slip | None]:
    """The verdict, the value that the answer stands for, and the earlier slip that led to that value."""
    verdict = check(question, typed)
    if verdict.right:
        return verdict, question.value, None
    carried = [
        (check(question._replace(value=value), typed), value, working.blame[cell])
        for working in workings
        if cell in working.blame and math.isfinite(value := float(working.values[cell]))
    ]
    for own, value, slip in carried:
        if own.right:
            return Verdict("follows", slip.followed()) if slip else own, value, slip
    for own, value, slip in carried:
        if own.grade == "coarse" and verdict.grade == "wrong":
            more = _("Give more digits.")
            return Verdict("coarse", f"{slip.followed()} {more}") if slip else own, value, slip
    return verdict, question.value, None


def _latest(chapter: str, following: str) -> str:
    return following or chapter

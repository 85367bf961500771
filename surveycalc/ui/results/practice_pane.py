"""Practice: type each step's values, and see which are right."""

from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QAbstractItemDelegate, QHeaderView, QSplitter, QTableWidget, QTableWidgetItem, QWidget

from surveycalc.i18n import _
from surveycalc.report.model.report import Report
from surveycalc.report.model.steps import Step
from surveycalc.report.teaching.practice import Question, Verdict, blanked, check, questions
from surveycalc.ui.base import theme
from surveycalc.ui.base.widgets import button, column, combo, label, row
from surveycalc.ui.results.pane import Pane
from surveycalc.ui.results.step_view import StepView

_ANSWER, _CHECK = 1, 2


class _Exercise(NamedTuple):
    step: Step
    questions: list[Question]


def _background(verdict: Verdict | None) -> QColor:
    if verdict is None:
        return QColor(Qt.GlobalColor.transparent)
    return theme.tint("true" if verdict.right else "unknown", 0.22)


def _verdict_text(verdict: Verdict | None) -> str:
    if verdict is None:
        return ""
    return f"{'✓' if verdict.right else '✗'} {verdict.text}"


class _Answers(QTableWidget):
    finished = Signal()

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Enter and Tab both go on to the next blank."""
        super().closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)
        if hint in (hint.SubmitModelCache, hint.EditNextItem):
            if self.currentRow() + 1 < self.rowCount():
                self.setCurrentCell(self.currentRow() + 1, _ANSWER)
            else:
                self.finished.emit()


class PracticePane(Pane):
    tall = True

    def build(self) -> None:
        self.exercises: list[_Exercise] = []
        self.typed: dict[tuple[str, int, str], str] = {}
        """By calculation, step and name. An answer outlives an edit, and is then checked again."""
        self.choice, self.score = combo(_("The step to work on")), label()
        self.choice.setObjectName("practice-step")
        self.choice.setSizeAdjustPolicy(self.choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.score.setObjectName("score")
        self.view, self.table = StepView(self.session.typesetter), _Answers(0, 3)
        self.table.setTabKeyNavigation(False)
        self.table.setObjectName("answers")
        self.table.finished.connect(self._go_on)
        self.setFocusProxy(self.table)
        self.table.setHorizontalHeaderLabels([_("Name"), _("Your value"), _("Check")])
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.horizontalHeader().setStretchLastSection(True)
        body = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False)
        body.addWidget(self.view)
        body.addWidget(self.table)
        body.setSizes([4500, 5500])
        reveal = button(_("Show value"), _("Fill in the chosen cell"), self._reveal, "reveal")
        bar = row(self.choice, self.score, reveal)
        bar.setStretch(0, 1)
        self.setLayout(layout := column(bar, body, margin=4))
        layout.setStretch(1, 1)
        self.choice.activated.connect(self._show_step)
        self.table.itemChanged.connect(self._answered)

    def fill(self) -> None:
        report: Report = self.report
        self.session.simulator.start(lambda: [_Exercise(step, questions(step)) for step in report.steps], self._take)

    def _take(self, exercises: list[_Exercise]) -> None:
        self.exercises = [exercise for exercise in exercises if exercise.questions]
        chosen = self.choice.currentIndex()
        chapter, titles = "", []
        for step, asked in exercises:
            chapter = step.chapter or chapter
            if asked:
                titles.append(f"{step.number}  {step.title} ({chapter})")
        self.choice.clear()
        self.choice.addItems(titles)
        self.choice.setCurrentIndex(chosen if 0 <= chosen < len(titles) else 0)
        self._show_step()

    def _key(self, step: int, question: Question) -> tuple[str, int, str]:
        return self.report.title, step, question.name

    def _verdict(self, step: int, question: Question) -> Verdict | None:
        typed = self.typed.get(self._key(step, question))
        return check(question, typed) if typed else None

    def _show_step(self) -> None:
        at = self.choice.currentIndex()
        shown = [blanked(self.exercises[at].step)] if self.exercises else []
        asked = self.exercises[at].questions if self.exercises else []
        self.view.show_steps(lambda: shown)
        self.table.blockSignals(True)
        self.table.setRowCount(len(asked))
        for line, question in enumerate(asked):
            texts = question.format.titled(question.name), self.typed.get(self._key(at, question), ""), ""
            for place, text in enumerate(texts):
                item = QTableWidgetItem(text)
                if place != _ANSWER:
                    item.setFlags(Qt.ItemFlag.ItemIsEnabled)
                self.table.setItem(line, place, item)
        self.table.blockSignals(False)
        self.table.resizeColumnToContents(0)
        self.table.setColumnWidth(_ANSWER, 7 * self.fontMetrics().height())
        self.table.setCurrentCell(0, _ANSWER)
        self._mark()

    def _answered(self, item: QTableWidgetItem) -> None:
        at = self.choice.currentIndex()
        question = self.exercises[at].questions[item.row()]
        self.typed[self._key(at, question)] = item.text().strip()
        self._mark()

    def _go_on(self) -> None:
        """To the next step, once all of this one is right."""
        at = self.choice.currentIndex()
        if at + 1 < len(self.exercises) and all(verdict and verdict.right for verdict in self._verdicts(at)):
            self.choice.setCurrentIndex(at + 1)
            self._show_step()

    def _reveal(self) -> None:
        if self.exercises and (item := self.table.item(self.table.currentRow(), _ANSWER)):
            question = self.exercises[self.choice.currentIndex()].questions[item.row()]
            item.setText(question.format.text(question.value))

    def _verdicts(self, at: int) -> list[Verdict | None]:
        return [self._verdict(at, question) for question in self.exercises[at].questions]

    def _mark(self) -> None:
        verdicts = [self._verdicts(at) for at in range(len(self.exercises))]
        shown = verdicts[self.choice.currentIndex()] if verdicts else []
        self.table.blockSignals(True)
        for line, verdict in enumerate(shown):
            answer, note = self.table.item(line, _ANSWER), self.table.item(line, _CHECK)
            assert answer
            assert note
            note.setText(_verdict_text(verdict))
            answer.setBackground(_background(verdict))
        self.table.blockSignals(False)
        self._show_score(verdicts)

    def _show_score(self, verdicts: list[list[Verdict | None]]) -> None:
        every = [verdict for step in verdicts for verdict in step]
        right = [verdict for verdict in every if verdict and verdict.right]
        text = _("Right: {right} of {count}.").format(right=len(right), count=len(every))
        for exercise, marks in zip(self.exercises, verdicts, strict=True):
            if any(verdict and not verdict.right for verdict in marks):
                text += " " + _("First slip: step {number}.").format(number=exercise.step.number)
                break
        self.score.setText(text)

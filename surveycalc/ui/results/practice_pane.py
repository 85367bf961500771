"""Practice: type each step's values, and see which are right."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QAbstractItemDelegate, QHeaderView, QSplitter, QTableWidget, QTableWidgetItem, QWidget

from surveycalc.i18n import _
from surveycalc.report.model.report import Report
from surveycalc.report.model.steps import Step
from surveycalc.report.teaching.practice import Question, Verdict, blanked, check, questions
from surveycalc.ui.base import theme
from surveycalc.ui.base.widgets import button, column, combo, label, row
from surveycalc.ui.results.panes import Pane
from surveycalc.ui.results.step_view import StepView

_ANSWER = 1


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
        self.steps: list[tuple[Step, list[Question]]] = []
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
        self.session.simulator.start(lambda: [(step, questions(step)) for step in report.steps], self._take)

    def _take(self, steps: list[tuple[Step, list[Question]]]) -> None:
        self.steps, chosen = [entry for entry in steps if entry[1]], self.choice.currentIndex()
        chapter, titles = "", []
        for step, asked in steps:
            chapter = step.chapter or chapter
            titles += [f"{step.number}  {step.title} ({chapter})"] * bool(asked)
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
        shown, asked = ([blanked(self.steps[at][0])], self.steps[at][1]) if self.steps else ([], [])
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
        self.typed[self._key(at, self.steps[at][1][item.row()])] = item.text().strip()
        self._mark()

    def _go_on(self) -> None:
        """To the next step, once all of this one is right."""
        at = self.choice.currentIndex()
        verdicts = [self._verdict(at, question) for question in self.steps[at][1]]
        if at + 1 < len(self.steps) and all(verdict and verdict.right for verdict in verdicts):
            self.choice.setCurrentIndex(at + 1)
            self._show_step()

    def _reveal(self) -> None:
        if self.steps and (item := self.table.item(self.table.currentRow(), _ANSWER)):
            question = self.steps[self.choice.currentIndex()][1][item.row()]
            item.setText(question.format.text(question.value))

    def _mark(self) -> None:
        verdicts = [[self._verdict(at, question) for question in asked] for at, (_step, asked) in enumerate(self.steps)]
        self.table.blockSignals(True)
        for line, verdict in enumerate(verdicts[self.choice.currentIndex()] if verdicts else []):
            answer, note = self.table.item(line, _ANSWER), self.table.item(line, _ANSWER + 1)
            assert answer
            assert note
            note.setText(f"{'✓' if verdict.right else '✗'} {verdict.text}" if verdict else "")
            answer.setBackground(theme.tint("true" if verdict and verdict.right else "unknown", 0.22 * bool(verdict)))
        self.table.blockSignals(False)
        every = [verdict for step in verdicts for verdict in step]
        text = _("Right: {right} of {count}.").format(right=sum(bool(v and v.right) for v in every), count=len(every))
        wrong = [
            step
            for (step, _asked), marks in zip(self.steps, verdicts, strict=True)
            if any(v and not v.right for v in marks)
        ]
        self.score.setText(
            text + (" " + _("First slip: step {number}.").format(number=wrong[0].number) if wrong else "")
        )

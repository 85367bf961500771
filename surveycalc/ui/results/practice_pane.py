"""Practice: type each step's values into its blanks, and see which are right."""

from typing import TYPE_CHECKING

from surveycalc.i18n import _
from surveycalc.project.document import Answer
from surveycalc.project.edits import with_answer, without_answers
from surveycalc.report.model.report import Report
from surveycalc.ui.base.jobs import while_alive
from surveycalc.ui.base.widgets import Readout, button, column, combo, row
from surveycalc.ui.results.pane import Pane

if TYPE_CHECKING:
    from surveycalc.report.teaching.marking import AnswerKey, Marking
    from surveycalc.report.teaching.practice import Question


class PracticePane(Pane):
    _saving = False

    def build(self) -> None:
        from surveycalc.report.teaching.marking import Marking
        from surveycalc.ui.results.blank_view import BlankView

        self.marking = Marking([])
        self._marked: Report | None = None
        """The report whose steps are on offer."""
        self._just_checked = False
        """Whether the words below are about an answer that was just typed, so that the next blank leaves them."""
        self.choice = combo(_("The step to work on"), elides=True)
        self.score, self.verdict = Readout(), Readout(strong=True)
        self.choice.setObjectName("practice-step")
        self.choice.setSizeAdjustPolicy(self.choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.score.setObjectName("score")
        self.verdict.setObjectName("verdict")
        reveal = button(_("Show value"), _("Fill in the chosen cell"), self._reveal, "reveal", picture="eye")
        self.clear = button(
            _("Clear"), _("Clear your answers to this calculation"), self._clear, "clear-answers", picture="delete"
        )
        self.view = BlankView(self.session.typesetter)
        self.view.setObjectName("answers")
        self.view.setAccessibleName(_("Practice"))
        self.setFocusProxy(self.view)
        bar, foot = row(self.choice, reveal, self.clear), row(self.verdict, self.score)
        bar.setStretch(0, 1)
        foot.setStretch(0, 3)
        foot.setStretch(1, 2)
        self.setLayout(layout := column(bar, self.view, foot))
        layout.setStretch(1, 1)
        self.choice.activated.connect(self._show_step)
        self.view.typed.connect(self._save)
        self.view.left.connect(self._check)
        self.view.entered.connect(self._entered)
        self.view.finished.connect(lambda: self._turn(1))
        self.view.turned.connect(self._turn)

    def setEnabled(self, enabled: bool) -> None:
        """An answer changes no result, so saving it must not grey the pane, which would take its focus."""
        super().setEnabled(enabled or self._saving)

    def fill(self) -> None:
        from surveycalc.report.teaching.marking import Marking

        report = self.report
        if report is self._marked:
            self._show_answers()
        else:
            self.session.simulator.start(lambda: (report, Marking(report.steps)), while_alive(self, self._take))

    def _take(self, found: "tuple[Report, Marking]") -> None:
        chosen = self.choice.currentIndex() if self._marked and self._marked.title == found[0].title else 0
        self._marked, self.marking = found
        self.choice.clear()
        for step, _questions in self.marking.exercises:
            title, chapter = f"{step.number}  {step.title}", self.marking.chapters[self.choice.count()]
            self.choice.addItem(f"{title} ({chapter})" if chapter else title)
        self.choice.setCurrentIndex(chosen if 0 <= chosen < self.choice.count() else 0)
        self._show_step()

    @property
    def _calculation(self) -> str:
        return self._marked.title if self._marked else ""

    def _asked(self) -> "list[tuple[AnswerKey, Question]]":
        """The questions of the step that shows."""
        at = self.choice.currentIndex()
        return list(zip(self.marking.keys[at], self.marking.exercises[at].questions, strict=True)) if at >= 0 else []

    def _answers(self) -> "dict[AnswerKey, str]":
        """An answer outlives an edit, and is then checked again."""
        from surveycalc.report.teaching.checking import as_typed_now

        saved = {(a.question, a.repeat): a for a in self.session.project.answers if a.calculation == self._calculation}
        return {
            key: as_typed_now(question, saved[key].text, saved[key].unit)
            for keys, exercise in zip(self.marking.keys, self.marking.exercises, strict=True)
            for key, question in zip(keys, exercise.questions, strict=True)
            if key in saved
        }

    def _show_step(self) -> None:
        at = self.choice.currentIndex()
        self.view.show_exercise(self.marking.exercises[at] if at >= 0 else None)
        self._show_answers()

    def _turn(self, by: int) -> None:
        if 0 <= self.choice.currentIndex() + by < self.choice.count():
            self.choice.setCurrentIndex(self.choice.currentIndex() + by)
            self._show_step()

    def _show_answers(self) -> None:
        answers = self._answers()
        for (key, _question), editor in zip(self._asked(), self.view.editors, strict=True):
            if editor.text().strip() != answers.get(key, ""):
                editor.setText(answers.get(key, ""))
                editor.setCursorPosition(0)
                self.verdict.setText("")
        self.clear.setEnabled(any(answer.calculation == self._calculation for answer in self.session.project.answers))
        if not any(editor.isModified() for editor in self.view.editors):
            self._mark()

    def _save(self, number: int) -> None:
        """Each key is saved, so that none is lost with the window. The verdict waits until the blank is left."""
        (name, repeat), question = self._asked()[number]
        editor = self.view.editors[number]
        editor.show_verdict(None)
        answer = Answer(self._calculation, name, editor.text().strip(), question.format.typed_unit, repeat)
        self._saving = True
        try:
            self.session.edit(with_answer(self.session.project, answer), gesture=editor)
        finally:
            self._saving = False
        self.view.viewport().update()

    def _check(self, number: int) -> None:
        editor = self.view.editors[number]
        if editor.isModified():
            editor.setModified(False)
            self.session.history.end_gesture()
            self._mark()
            self._say(number)
            self._just_checked = True

    def _entered(self, number: int) -> None:
        if not self._just_checked:
            self._say(number)
        self._just_checked = False

    def _say(self, number: int) -> None:
        from surveycalc.ui.results.blank_view import MARKS

        editor = self.view.editors[number]
        text = editor.accessibleName()
        if verdict := editor.verdict:
            text = f"{MARKS[verdict.grade]} {self._asked()[number][1].name}: {verdict.text}"
        self.verdict.setText(text)

    def _reveal(self) -> None:
        if self.view.editors:
            number = self.view.current
            question, editor = self._asked()[number][1], self.view.editors[number]
            editor.setText(question.format.number(question.value))
            editor.setModified(True)
            self._save(number)
            self._check(number)

    def _clear(self) -> None:
        self.view.setFocus()
        self.session.edit(without_answers(self.session.project, self._calculation))
        self.session.said.emit(_("Your answers are cleared. Undo brings them back."))

    def _mark(self) -> None:
        verdicts = self.marking.verdicts(self._answers())
        for (key, _question), editor in zip(self._asked(), self.view.editors, strict=True):
            editor.show_verdict(verdicts.get(key))
        right, count = sum(verdict.right for verdict in verdicts.values()), sum(map(len, self.marking.keys))
        text = _("Right: {right} of {count}.").format(right=right, count=count)
        for keys, exercise in zip(self.marking.keys, self.marking.exercises, strict=True):
            if any(key in verdicts and verdicts[key].grade == "wrong" for key in keys):
                text += " " + _("First slip: step {number}.").format(number=exercise.step.number)
                break
        self.score.setText(text)
        self.view.viewport().update()

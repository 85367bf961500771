"""A typeset step with an editor laid over each of its blanks."""

from PySide6.QtCore import QEvent, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFocusEvent, QFont, QKeyEvent, QKeySequence, QPainter, QPaintEvent, QPalette, QPen
from PySide6.QtWidgets import QLineEdit, QWidget

from surveycalc.i18n import _
from surveycalc.report.model.steps import Step
from surveycalc.report.render.typesetting import BlankBox, Json, blank_boxes, step_data
from surveycalc.report.teaching.checking import Grade, Verdict
from surveycalc.report.teaching.practice import Exercise
from surveycalc.ui.base import theme
from surveycalc.ui.base.jobs import Runner
from surveycalc.ui.results.step_view import StepView

MARKS: dict[Grade, str] = {"right": "✓", "coarse": "≈", "follows": "→", "wrong": "✗"}
_INKS: dict[Grade, str] = {"right": "true", "coarse": "error", "follows": "observed", "wrong": "unknown"}
_UNDO_KEYS = QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo
_ENTER_KEYS = Qt.Key.Key_Return, Qt.Key.Key_Enter
_LONGEST_ANSWER = 60


class BlankEditor(QLineEdit):
    entered = Signal()
    """It took the focus."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, frame=False, maxLength=_LONGEST_ANSWER)
        self.verdict: Verdict | None = None
        palette = QPalette()
        palette.setColor(QPalette.ColorRole.Base, QColor(Qt.GlobalColor.transparent))
        self.setPalette(palette)

    def show_verdict(self, verdict: Verdict | None) -> None:
        self.verdict = verdict
        self.setToolTip(verdict.text if verdict else "")
        self.setAccessibleDescription(self.toolTip())
        self.update()

    def place(self, rectangle: QRect) -> None:
        self.setGeometry(rectangle)
        self.setTextMargins(2, 0, self._mark_width(), 0)

    def _mark_width(self) -> int:
        return round(0.9 * self.fontMetrics().height())

    def event(self, event: QEvent) -> bool:
        """Undo is the project's, since the answers are part of it."""
        is_undo = isinstance(event, QKeyEvent) and any(map(event.matches, _UNDO_KEYS))
        if is_undo and event.type() == QEvent.Type.ShortcutOverride:
            return False
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter is the view's, which must see whether the answer was just typed before it is checked."""
        if event.key() in _ENTER_KEYS:
            event.ignore()
        else:
            super().keyPressEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self.entered.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self.verdict:
                ink = _INKS[self.verdict.grade]
                painter.fillRect(self.rect(), theme.tint(ink, 0.18))
                painter.setPen(theme.tint(ink, 1))
                margin = QRect(self.width() - self._mark_width() - 2, 0, self._mark_width(), self.height())
                painter.drawText(margin, Qt.AlignmentFlag.AlignCenter, MARKS[self.verdict.grade])
            if self.hasFocus():
                painter.setPen(QPen(self.palette().highlight(), 2))
                painter.drawRoundedRect(QRectF(self.rect()).adjusted(1, 1, -1, -1), 2, 2)
        super().paintEvent(event)


class BlankView(StepView):
    typed = Signal(int)
    """Carries the number of the question, as the next two do."""
    left = Signal(int)
    entered = Signal(int)
    finished = Signal()
    """Tab or Enter was pressed in the last blank, and none is empty."""
    turned = Signal(int)
    """The next step is wanted, or with -1 the one before."""

    def __init__(self, runner: Runner) -> None:
        super().__init__(runner)
        self.editors: list[BlankEditor] = []
        self.current = 0
        self._boxes: list[BlankBox] = []
        self._order: list[int] = []
        """The blanks as they are read, which in a split matrix is one run of columns after another."""
        self.arrived.connect(self._find_boxes)

    def show_exercise(self, exercise: Exercise | None) -> None:
        """The editors take keys at once, and get their places when the picture comes."""
        questions = exercise.questions if exercise else []
        names = [question.format.titled(question.name) for question in questions]
        if names != [editor.accessibleName() for editor in self.editors]:
            self._replace_editors(names)
        self.show_steps(lambda: [exercise.step] if exercise else [])

    def pieces(self, step: Step) -> list[Json]:
        """The blanks are found in one picture of the whole step."""
        return [step_data(step)]

    def _replace_editors(self, names: list[str]) -> None:
        old, had_focus = self.editors, any(editor.hasFocus() for editor in self.editors)
        for editor in old:
            editor.blockSignals(True)
        self.editors = [self._editor(number, name) for number, name in enumerate(names)]
        self.current, self._boxes, self._order = 0, [], list(range(len(names)))
        self.verticalScrollBar().setValue(0)
        for before, editor in zip([self, *self.editors], self.editors, strict=False):
            QWidget.setTabOrder(before, editor)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus if self.editors else Qt.FocusPolicy.StrongFocus)
        if had_focus or self.hasFocus():
            (self.editors[0] if self.editors else self).setFocus()
        for editor in old:
            editor.hide()
            editor.deleteLater()

    def _editor(self, number: int, name: str) -> BlankEditor:
        editor = BlankEditor(self.viewport())
        editor.setAccessibleName(name)
        editor.textEdited.connect(lambda: self.typed.emit(number))
        editor.editingFinished.connect(lambda: self.left.emit(number))
        editor.entered.connect(lambda: self._enter(number))
        editor.place(QRect())
        editor.show()
        return editor

    def _enter(self, number: int) -> None:
        self.current = number
        self._scroll_to_current()
        self.entered.emit(number)

    def go_to(self, number: int) -> None:
        self.editors[number].setFocus(Qt.FocusReason.TabFocusReason)

    def _move(self, by: int) -> bool:
        """Whether there was a blank to move to."""
        wanted = self._order.index(self.current) + by
        exists = 0 <= wanted < len(self._order)
        if exists:
            self.go_to(self._order[wanted])
        return exists

    def focusInEvent(self, event: QFocusEvent) -> None:
        """A click beside the blanks leaves the picture where it is."""
        if self.editors:
            position = self.verticalScrollBar().value()
            self.editors[self.current].setFocus()
            if event.reason() == Qt.FocusReason.MouseFocusReason:
                self.verticalScrollBar().setValue(position)

    def focusNextPrevChild(self, forward: bool) -> bool:
        if not self.editors or not self.editors[self.current].hasFocus():
            return super().focusNextPrevChild(forward)
        editor = self.editors[self.current]
        if self._move(1 if forward else -1):
            return True
        if forward and all(editor.text() for editor in self.editors):
            just_typed = editor.isModified()
            self.left.emit(self.current)
            self._finish(just_typed)
            if just_typed or editor not in self.editors:
                return True
        return super().focusNextPrevChild(forward)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """The keys that an editor has no use for."""
        key, modifiers = event.key(), event.modifiers()
        if not self.editors or key not in (*_ENTER_KEYS, Qt.Key.Key_Up, Qt.Key.Key_Down):
            super().keyPressEvent(event)
        elif key in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self._go_vertically(1 if key == Qt.Key.Key_Down else -1)
        elif modifiers & Qt.KeyboardModifier.ControlModifier:
            self.left.emit(self.current)
            self.turned.emit(-1 if modifiers & Qt.KeyboardModifier.ShiftModifier else 1)
        else:
            self._go_on()

    def _go_on(self) -> None:
        empty = [number for number in self._order if not self.editors[number].text()]
        just_typed = self.editors[self.current].isModified()
        self.left.emit(self.current)
        if self._move(1):
            return
        if empty:
            self.go_to(empty[0])
        else:
            self._finish(just_typed)

    def _finish(self, just_typed: bool) -> None:
        """A last answer that is not right stays in view until the key is pressed again, and typing replaces it."""
        editor = self.editors[self.current]
        if not just_typed or (editor.verdict and editor.verdict.grade in ("right", "follows")):
            self.finished.emit()
        else:
            editor.selectAll()

    def _go_vertically(self, direction: int) -> None:
        here = self.editors[self.current].geometry()
        ahead = [
            (abs(editor.x() - here.x()) > here.width() / 2, abs(editor.y() - here.y()), abs(editor.x() - here.x()), at)
            for at, editor in enumerate(self.editors)
            if direction * (editor.y() - here.y()) > here.height() / 2
        ]
        if ahead:
            self.go_to(min(ahead)[-1])
        else:
            bar = self.verticalScrollBar()
            bar.setValue(bar.value() + direction * bar.singleStep())

    def _find_boxes(self) -> None:
        self._boxes = blank_boxes(self.pages[0][0].svg) if self.pages else []
        for box in self._boxes:
            if not box.repeated:
                self.editors[box.number].setFont(self._font_of(box))
        self._order = [box.number for box in self._boxes if not box.repeated]
        self._place_editors()
        if self.editors and self.editors[self.current].hasFocus():
            self._scroll_to_current()

    def _font_of(self, box: BlankBox) -> QFont:
        font = QFont()
        font.setPointSizeF(self.font().pointSizeF() * box.scale)
        return font

    def _rectangle(self, box: BlankBox) -> QRect:
        return QRectF(box.x, box.y - self.verticalScrollBar().value(), box.width, box.height).toRect()

    def _place_editors(self) -> None:
        for box in self._boxes:
            if not box.repeated:
                self.editors[box.number].place(self._rectangle(box))

    def _scroll_to_current(self) -> None:
        place, bar = self.editors[self.current].geometry(), self.verticalScrollBar()
        margin = place.height()
        below = max(0, place.bottom() + margin - self.viewport().height())
        bar.setValue(bar.value() + min(below, place.top() - margin))

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        self._place_editors()
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        """The mirrored half of a matrix repeats what was typed."""
        super().paintEvent(event)
        with QPainter(self.viewport()) as painter:
            painter.setPen(theme.tint("known", 1))
            for box in self._boxes:
                if box.repeated:
                    text = self.editors[box.number].text() or _("sym.")
                    painter.setFont(self._font_of(box))
                    painter.drawText(self._rectangle(box), Qt.AlignmentFlag.AlignCenter, text)

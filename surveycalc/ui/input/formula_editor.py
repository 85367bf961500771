"""The Formula tab's editor, with the formulas typeset under it as they are typed."""

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtGui import QFont, QFontDatabase, QKeyEvent, QKeySequence, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QPlainTextEdit, QSizePolicy, QTextEdit, QWidget

from surveycalc.forms.model.layout import Editor
from surveycalc.formula.notation import symbol
from surveycalc.formula.parser import parse, parse_conditions, sides
from surveycalc.formula.typeset import typeset
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem
from surveycalc.project.edits import get, put
from surveycalc.report.model.steps import Block, Line, Step
from surveycalc.ui.base import theme
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.widgets import column, label, row
from surveycalc.ui.results.step_view import StepView

_MOST_SHOWN = 40


class FormulaEditor(QWidget):
    def __init__(self, session: Session, editor: Editor) -> None:
        super().__init__()
        self.session, self.editor = session, editor
        self.text, self.title = QPlainTextEdit(tabChangesFocus=True), label(strong=True)
        self.text.setObjectName("conditions" if editor.conditions else "formulas")
        self.text.setToolTip(_("One formula to a line. Results named yT and xT are drawn as point T."))
        font = QFont()
        font.setFamilies(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).families())
        font.setStyleHint(QFont.StyleHint.Monospace)
        self.text.setFont(font)
        self.text.setUndoRedoEnabled(False)
        self.text.setAcceptDrops(False)
        self.text.installEventFilter(self)
        self.preview = StepView(session.previewer)
        self.preview.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        # An adjustment has two editors, so its preview stands beside the text.
        layout = row() if editor.conditions else column()
        layout.addWidget(self.text, 6 if editor.conditions else 4)
        layout.addWidget(self.preview, 5)
        self.setLayout(outer := column(self.title, layout))
        outer.setStretch(1, 1)
        if editor.small:
            self.preview.hide()
        self.text.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.preview.setSizePolicy(self.text.sizePolicy())
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        self.text.textChanged.connect(self._typed)
        self._shown: str | None = None

    def sizeHint(self) -> QSize:
        if self.editor.small:
            lines = 4
        elif self.editor.conditions:
            lines = 9
        else:
            lines = 16
        return QSize(300, lines * self.fontMetrics().height())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Undo is the project's, and a run of typing ends where the cursor leaves."""
        if event.type() == QEvent.Type.FocusOut:
            self.session.history.end_gesture()
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            return event.matches(QKeySequence.StandardKey.Undo) or event.matches(QKeySequence.StandardKey.Redo)
        return False

    def _typed(self) -> None:
        text = self.text.toPlainText()
        path = self.editor.path
        self.session.edit(put(self.session.project, path, text), gesture=(path, text.count("\n")))

    def refresh(self, editor: Editor, problem: Problem | None) -> None:
        self.editor = editor
        self.title.setText(editor.title)
        self.text.setAccessibleName(editor.title)
        self.text.setPlaceholderText(editor.example)
        text: str = get(self.session.project, editor.path)
        if text != self.text.toPlainText():
            self.text.blockSignals(True)
            self.text.setPlainText(text)
            self.text.moveCursor(QTextCursor.MoveOperation.End)
            self.text.blockSignals(False)
        marks = []
        if problem and problem.line and problem.severity != "note":
            mark = QTextEdit.ExtraSelection()
            mark.cursor = self.cursor_at(problem)
            look = QTextCharFormat()
            look.setBackground(theme.tint("unknown", 0.3))
            look.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
            look.setUnderlineColor(theme.tint("unknown", 1))
            mark.format = look
            marks.append(mark)
        self.text.setExtraSelections(marks)
        if text != self._shown:
            self._shown = text
            self.preview.show_steps(lambda: _typeset_lines(text, editor.conditions), patience=0)

    def cursor_at(self, problem: Problem) -> QTextCursor:
        """The character that a problem points at; past the end of the line, the last one."""
        block = self.text.document().findBlockByNumber((problem.line or 1) - 1)
        cursor = QTextCursor(block)
        if block.isValid():
            cursor.setPosition(block.position() + max(0, min((problem.column or 1) - 1, block.length() - 2)))
            cursor.movePosition(QTextCursor.MoveOperation.Right, QTextCursor.MoveMode.KeepAnchor)
        return cursor


def _typeset_lines(text: str, conditions: bool) -> list[Step]:
    """Each line by itself, so that a half-typed one leaves the others standing."""
    blocks: list[Block] = []
    for line in text.split("\n")[:_MOST_SHOWN]:
        try:
            if conditions:
                blocks += [
                    Line(typeset(left), (typeset(right),)) for left, right in map(sides, parse_conditions([line]))
                ]
            else:
                blocks += [Line(symbol(equation.name), (typeset(equation.expression),)) for equation in parse([line])]
        except InputError:
            blocks.append("…")
    return [Step(0, "", blocks)] if blocks else []

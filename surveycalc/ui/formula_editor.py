"""The Formula tab's editor, with the formulas typeset under it as they are typed."""

from PySide6.QtCore import QEvent, QObject, QSize
from PySide6.QtGui import QFontDatabase, QKeyEvent, QKeySequence, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QPlainTextEdit, QSizePolicy, QTextEdit, QWidget

from surveycalc.formula.notation import symbol
from surveycalc.formula.parser import parse
from surveycalc.formula.typeset import typeset
from surveycalc.i18n import _
from surveycalc.problems import InputError, Path, Problem
from surveycalc.project.edits import get, put
from surveycalc.report.steps import Block, Line, Step
from surveycalc.ui import theme
from surveycalc.ui.session import Session
from surveycalc.ui.step_view import StepView
from surveycalc.ui.widgets import column, label

_MOST_SHOWN = 40


class FormulaEditor(QWidget):
    def __init__(self, session: Session, path: Path) -> None:
        super().__init__()
        self.session, self.path = session, path
        self.text = QPlainTextEdit(placeholderText="D = sqrt(a^2 + b^2 - 2*a*b*cos(alpha))", tabChangesFocus=True)
        self.text.setObjectName("formulas")
        self.text.setToolTip(_("One formula to a line. Results named yT and xT are drawn as point T."))
        self.text.document().setDefaultFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.text.setUndoRedoEnabled(False)
        self.text.setAcceptDrops(False)
        self.text.installEventFilter(self)
        self.preview = StepView(session.previewer)
        layout = column(label(_("Formulas"), strong=True))
        layout.addWidget(self.text, 4)
        layout.addWidget(self.preview, 5)
        self.setLayout(layout)
        self.text.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.preview.setSizePolicy(self.text.sizePolicy())
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        self.text.textChanged.connect(self._typed)
        self._shown: str | None = None

    def sizeHint(self) -> QSize:
        return QSize(300, 18 * self.fontMetrics().height())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Undo is the project's, and a run of typing ends where the cursor leaves."""
        if event.type() == QEvent.Type.FocusOut:
            self.session.history.end_gesture()
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            return event.matches(QKeySequence.StandardKey.Undo) or event.matches(QKeySequence.StandardKey.Redo)
        return False

    def _typed(self) -> None:
        text = self.text.toPlainText()
        self.session.edit(put(self.session.project, self.path, text), gesture=(self.path, text.count("\n")))

    def refresh(self, path: Path, problem: Problem | None) -> None:
        self.path = path
        text: str = get(self.session.project, path)
        if text != self.text.toPlainText():
            self.text.blockSignals(True)
            self.text.setPlainText(text)
            self.text.moveCursor(QTextCursor.MoveOperation.End)
            self.text.blockSignals(False)
        marks = []
        if problem and problem.line:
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
            self.preview.show_steps(lambda: _typeset_lines(text), patience=0)

    def cursor_at(self, problem: Problem) -> QTextCursor:
        """The character that a problem points at; past the end of the line, the last one."""
        block = self.text.document().findBlockByNumber((problem.line or 1) - 1)
        cursor = QTextCursor(block)
        if block.isValid():
            cursor.setPosition(block.position() + max(0, min((problem.column or 1) - 1, block.length() - 2)))
            cursor.movePosition(QTextCursor.MoveOperation.Right, QTextCursor.MoveMode.KeepAnchor)
        return cursor


def _typeset_lines(text: str) -> list[Step]:
    """Each line by itself, so that a half-typed one leaves the others standing."""
    blocks: list[Block] = []
    for line in text.split("\n")[:_MOST_SHOWN]:
        try:
            blocks += [Line(symbol(equation.name), (typeset(equation.expression),)) for equation in parse([line])]
        except InputError:
            blocks.append("…")
    return [Step(0, "", blocks)] if blocks else []

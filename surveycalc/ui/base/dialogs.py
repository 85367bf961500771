"""Message boxes. They answer a command, and never interrupt typing."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QMessageBox, QWidget

Answer = QMessageBox.StandardButton
_MOST_LINES = 8


def _box(parent: QWidget, text: str, icon: QMessageBox.Icon) -> QMessageBox:
    box = QMessageBox(icon, "SurveyCalc", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def tell(
    parent: QWidget, text: str, lines: Sequence[str] = (), icon: QMessageBox.Icon = QMessageBox.Icon.Warning
) -> None:
    box = _box(parent, "\n\n".join([text, *lines[:_MOST_LINES]]), icon)
    if len(lines) > _MOST_LINES:
        box.setDetailedText("\n".join(lines))
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def ask(parent: QWidget, text: str, answers: Answer, default: Answer) -> Answer:
    box = _box(parent, text, QMessageBox.Icon.Question)
    box.setStandardButtons(answers)
    box.setDefaultButton(default)
    answer = Answer(box.exec())
    box.deleteLater()
    return answer


def prompt(parent: QWidget, title: str, fields: Mapping[str, QWidget], accept: Callable[[], None]) -> None:
    """A small form with OK and Cancel."""
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    layout = QFormLayout(dialog)
    for text, field in fields.items():
        layout.addRow(text, field)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    layout.addRow(buttons)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    dialog.accepted.connect(accept)
    dialog.open()

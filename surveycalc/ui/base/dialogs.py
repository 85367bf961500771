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


def ask(
    parent: QWidget, text: str, answers: Answer, default: Answer, labels: Mapping[Answer, str] | None = None
) -> Answer:
    """`labels` gives some of the answers other words."""
    box = _box(parent, text, QMessageBox.Icon.Question)
    box.setStandardButtons(answers)
    for button, label in (labels or {}).items():
        box.button(button).setText(label)
    box.setDefaultButton(default)
    answer = Answer(box.exec())
    box.deleteLater()
    return answer


def prompt(parent: QWidget, title: str, fields: Mapping[str, QWidget], accept: Callable[[], None]) -> None:
    """A small form with OK and Cancel."""
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    layout = QFormLayout(dialog)
    for text, field in fields.items():
        layout.addRow(text, field)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    layout.addRow(buttons)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)

    def finish(result: int) -> None:
        # The fields must outlive any question that `accept` asks, and WA_DeleteOnClose would delete them during it.
        try:
            if result == QDialog.DialogCode.Accepted:
                accept()
        finally:
            dialog.deleteLater()

    dialog.finished.connect(finish)
    dialog.open()

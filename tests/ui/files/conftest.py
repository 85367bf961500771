import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QMessageBox


@pytest.fixture
def answers(user):
    """Press the buttons with these words in the questions to come. A question that lacks the button is closed.

    The list then holds the questions.
    """
    wanted, asked = [], []

    def press():
        box = QApplication.activeModalWidget()
        if wanted and isinstance(box, QMessageBox):
            buttons = {button.text().replace("&", ""): button for button in box.buttons()}
            asked.append(box.text())
            if button := buttons.get(wanted.pop(0)):
                button.click()
            else:
                box.close()

    def answer(*words):
        wanted[:] = words
        asked.clear()
        return asked

    timer = QTimer(interval=5)
    timer.timeout.connect(press)
    timer.start()
    yield answer
    timer.stop()

"""The parts of the import preview in which the user overrules a guess."""

from collections.abc import Sequence
from functools import partial
from pathlib import PurePath

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QButtonGroup, QComboBox, QGridLayout, QRadioButton, QWidget

from surveycalc.formats.read.options import Guess
from surveycalc.formats.read.tables.headers import COLUMNS
from surveycalc.i18n import _
from surveycalc.ui.base import theme
from surveycalc.ui.base.widgets import column, combo, label, unmnemonic
from surveycalc.ui.grid.view import Grid

_CHARACTERS_IN_A_ROW = 44


class _GuessBox(QWidget):
    answered = Signal(str)

    def __init__(self, title: str, guess: Guess) -> None:
        super().__init__()
        self.group, self.buttons, choices = QButtonGroup(self), dict[str, QRadioButton](), QGridLayout()
        # A button's mark and the gap after it take about as much room as five letters.
        across = max(1, _CHARACTERS_IN_A_ROW // (max(map(len, guess.choices.values())) + 5))
        for number, (answer, text) in enumerate(guess.choices.items()):
            button = self.buttons[answer] = QRadioButton(unmnemonic(text))
            button.setObjectName(f"{guess.key}={answer}")
            button.clicked.connect(partial(self._clicked, answer))
            self.group.addButton(button)
            choices.addWidget(button, *divmod(number, across))
        self.setLayout(column(label(title, wrap=True, strong=True), choices))

    def _clicked(self, answer: str, _checked: bool = True) -> None:
        self.answered.emit(answer)


class GuessList(QWidget):
    """Each guess with all its choices in view, so that one click changes it."""

    answered = Signal(str, str, str)
    """Carries the file, the guess's key and the answer."""

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[tuple[str, str, tuple[str, ...]], _GuessBox] = {}
        self.body = column()
        self.body.setSpacing(theme.WIDE)
        self.setLayout(self.body)

    def show_guesses(self, guesses: Sequence[tuple[str, Guess]], *, name_files: bool) -> None:
        current = {(file, guess.key, tuple(guess.choices)): guess for file, guess in guesses}
        for identity, guess in current.items():
            if identity not in self.boxes:
                file = identity[0]
                title = f"{PurePath(file).name}: {guess.caption}" if name_files else guess.caption
                box = self.boxes[identity] = _GuessBox(title, guess)
                box.answered.connect(partial(self.answered.emit, file, guess.key))
                self.body.addWidget(box)
            if guess.chosen in guess.choices:
                self.boxes[identity].buttons[guess.chosen].setChecked(True)
        for identity, box in self.boxes.items():
            box.setVisible(identity in current)


def _width_for_choice(box: QComboBox) -> int:
    """A box asks for the room of its longest option, and for whatever the theme puts round that."""
    widths = [box.fontMetrics().horizontalAdvance(box.itemText(option)) for option in range(box.count())]
    return box.sizeHint().width() - max(widths) + widths[box.currentIndex()]


class ColumnPickers(QWidget):
    """A list of meanings over each column of a grid."""

    assigned = Signal(str)
    """Carries the meanings of all columns, with commas between."""

    def __init__(self, grid: Grid) -> None:
        super().__init__()
        self.grid = grid
        self.pickers: list[QComboBox] = []
        self.count = 0
        self.setFixedHeight(QComboBox().sizeHint().height())
        grid.horizontalHeader().sectionResized.connect(self._place)
        grid.horizontalScrollBar().valueChanged.connect(self._place)

    def show_columns(self, meanings: Sequence[str]) -> None:
        self.count = len(meanings)
        while len(self.pickers) < self.count:
            name = _("Column {number}").format(number=len(self.pickers) + 1)
            picker = combo(name)
            picker.setObjectName(name)
            picker.setParent(self)
            for key, title in COLUMNS.items():
                picker.addItem(_(title), key)
            picker.view().setMinimumWidth(picker.sizeHint().width())
            picker.activated.connect(self._assign)
            self.pickers.append(picker)
        for number, picker in enumerate(self.pickers):
            picker.setVisible(number < self.count)
        for picker, meaning in zip(self.pickers, meanings, strict=False):
            picker.setCurrentIndex(max(0, picker.findData(meaning)))
        self.grid.least_widths = [_width_for_choice(picker) for picker in self.pickers[: self.count]]
        self.setVisible(bool(meanings))
        self._place()

    def _assign(self) -> None:
        self.assigned.emit(",".join(picker.currentData() for picker in self.pickers[: self.count]))

    def _place(self) -> None:
        for number, picker in enumerate(self.pickers[: self.count]):
            left = self.grid.viewport().x() + self.grid.columnViewportPosition(number)
            picker.setFixedSize(self.grid.columnWidth(number), self.height())
            picker.move(left, 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place()

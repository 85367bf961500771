"""What stands beside the menus: the finder, the choices of units and confidence, and Present."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QWidget

from surveycalc.i18n import _
from surveycalc.project.document import CONFIDENCES
from surveycalc.ui.app.finder import Finder
from surveycalc.ui.base import theme
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.widgets import button, combo, row
from surveycalc.units.printing import ANGLE_UNIT_NAMES, LENGTH_UNIT_NAMES, MOST_DECIMALS, fixed

_FIRST_TO_GO = "decimals", "lengths", "confidence", "angles"


class Setting(NamedTuple):
    title: str
    tip: str
    options: dict[object, tuple[str, str]]
    """Each value with its text in the box, and with that in the menu."""


def settings() -> dict[str, Setting]:
    """By their fields in the project's settings."""
    decimals: dict[object, tuple[str, str]] = {None: (_("Decimals"), _("as usual"))}
    decimals.update({count: (fixed(0, count),) * 2 for count in range(MOST_DECIMALS + 1)})
    levels = {level: _("standard") if level is None else f"{level * 100:.0f} %" for level in CONFIDENCES}
    return {
        "lengths": Setting(
            _("Lengths"),
            _("The unit of every length in the window and in exports. What was typed keeps its value."),
            {unit: (unit, _(title)) for unit, title in LENGTH_UNIT_NAMES.items()},
        ),
        "decimals": Setting(
            _("Decimals"),
            _("The decimals of lengths and areas. Standard deviations and residuals keep their own."),
            decimals,
        ),
        "angles": Setting(
            _("Angles"),
            _("The unit of every angle in the window"),
            {unit: (_(title), _(title)) for unit, title in ANGLE_UNIT_NAMES.items()},
        ),
        "confidence": Setting(
            _("Confidence"),
            _("The probability that a drawn ellipse holds the true point"),
            {level: (text, text) for level, text in levels.items()},
        ),
    }


class Corner(QWidget):
    def __init__(
        self, finder: Finder, session: Session, choose: Callable[[str, object], None], present: Callable[[], None]
    ) -> None:
        super().__init__()
        self.finder, self.session, self._choose = finder, session, choose
        self.boxes: dict[str, QComboBox] = {}
        self._values: dict[str, list[object]] = {}
        for key, setting in settings().items():
            self._values[key] = list(setting.options)
            box = self.boxes[key] = combo(setting.tip)
            box.setObjectName(key)
            for number, (short, text) in enumerate(setting.options.values()):
                box.addItem(short)
                box.setItemData(number, text, Qt.ItemDataRole.ToolTipRole)
            box.activated.connect(partial(self._chosen, key))
        tip = _("Full screen, step by step (F5)")
        self.present = button(_("Present"), tip, present, "present-button", picture="present")
        self.setLayout(row(finder, *self.boxes.values(), self.present, margin=theme.TIGHT))

    def _chosen(self, key: str, number: int) -> None:
        self._choose(key, self._values[key][number])

    def refresh(self) -> None:
        for key, box in self.boxes.items():
            value, values = getattr(self.session.project.settings, key), self._values[key]
            box.setCurrentIndex(values.index(value) if value in values else -1)

    def least_width(self) -> int:
        return self.finder.minimumSizeHint().width() + self.present.sizeHint().width() + 2 * theme.GAP

    def fit(self, room: int) -> None:
        """In a narrow window the boxes go one by one, for the View menu has them too. Then the finder shrinks."""
        room -= self.finder.sizeHint().width() + self.present.sizeHint().width() + 2 * theme.GAP
        for key in reversed(_FIRST_TO_GO):
            room -= self.boxes[key].sizeHint().width() + theme.GAP
            self.boxes[key].setHidden(room < 0)

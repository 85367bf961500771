"""Small pieces that many panes are built from."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QSlider,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from surveycalc.ui import theme

Part = QWidget | QLayout | None
"""None is a stretch."""


def _filled(layout: QBoxLayout, parts: tuple[Part, ...], margin: int) -> None:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(5)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)


def row(*parts: Part, margin: int = 0) -> QHBoxLayout:
    _filled(layout := QHBoxLayout(), parts, margin)
    return layout


def column(*parts: Part, margin: int = 0) -> QVBoxLayout:
    _filled(layout := QVBoxLayout(), parts, margin)
    return layout


def holder(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def label(text: str = "", *, wrap: bool = False, strong: bool = False) -> QLabel:
    """A label that never takes a user's text for markup."""
    widget = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    if strong:
        widget.setFont(theme.bold())
    return widget


def button(text: str, tip: str, slot: Callable[[], object] | None = None, name: str = "") -> QToolButton:
    widget = QToolButton()
    widget.setText(text)
    widget.setToolTip(tip)
    widget.setAccessibleName(tip)
    widget.setObjectName(name)
    if slot:
        widget.clicked.connect(lambda: slot())
    else:
        widget.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return widget


def combo(tip: str) -> QComboBox:
    box = QComboBox()
    box.setToolTip(tip)
    box.setAccessibleName(tip)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
    return box


def slider(low: int, high: int, tip: str) -> QSlider:
    widget = QSlider(Qt.Orientation.Horizontal)
    widget.setRange(low, high)
    widget.setToolTip(tip)
    widget.setAccessibleName(tip)
    return widget


def unmnemonic(text: str) -> str:
    """A user's text for a menu or a button, where & would otherwise vanish."""
    return text.replace("&", "&&")

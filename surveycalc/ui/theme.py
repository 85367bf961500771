"""Light and dark colours, and the size of type."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QApplication

from surveycalc.report.shapes import DARK, LIGHT

_Role = QPalette.ColorRole
_SURFACES = {
    _Role.Window: ("#f3f5f7", "#262b31"),
    _Role.Base: (LIGHT["paper"], DARK["paper"]),
    _Role.AlternateBase: ("#f6f8fa", "#21262c"),
    _Role.Button: ("#f7f8fa", "#333a42"),
    _Role.ToolTipBase: ("#fffbe6", "#333a42"),
    _Role.Highlight: ("#1c64c8", "#3f7fd6"),
    _Role.HighlightedText: ("#ffffff", "#ffffff"),
    _Role.PlaceholderText: ("#6f7a85", "#8f9aa5"),
    _Role.Mid: ("#d5dae0", "#3d454e"),
    _Role.Link: (LIGHT["observed"], DARK["observed"]),
    **dict.fromkeys((_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText), (LIGHT["text"], DARK["text"])),
}


def is_dark() -> bool:
    return QApplication.palette().color(_Role.Base).lightness() < 128


def inks() -> dict[str, str]:
    return DARK if is_dark() else LIGHT


def tint(ink: str, strength: float) -> QColor:
    colour = QColor(inks()[ink])
    colour.setAlphaF(strength)
    return colour


def apply(scheme: str) -> None:
    """`scheme` is "light", "dark" or "system"."""
    dark = scheme == "dark" or (scheme == "system" and QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark)
    palette = QPalette(*(QColor(_SURFACES[role][dark]) for role in (_Role.Button, _Role.Window)))
    for role, colours in _SURFACES.items():
        palette.setColor(role, QColor(colours[dark]))
    for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#737e89" if dark else "#9aa3ad"))
    QApplication.setPalette(palette)


def bold() -> QFont:
    """A font that sets the weight alone, and takes the rest from its widget's parent."""
    font = QFont()
    font.setBold(True)
    return font

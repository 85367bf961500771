"""Light and dark colours, and the size of type."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QPalette
from PySide6.QtWidgets import QApplication

from surveycalc.report.render.shapes import DARK, LIGHT, PROJECTOR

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
    if is_dark():
        return DARK
    projecting = QApplication.palette().color(_Role.Text).name() == PROJECTOR["text"]
    return PROJECTOR if projecting else LIGHT


def tint(ink: str, strength: float) -> QColor:
    colour = QColor(inks()[ink])
    colour.setAlphaF(strength)
    return colour


def apply(scheme: str) -> None:
    """`scheme` is "light", "dark", "system" or "projector"."""
    dark = scheme == "dark" or (scheme == "system" and QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark)
    colours = {role: QColor(in_dark if dark else in_light) for role, (in_light, in_dark) in _SURFACES.items()}
    palette = QPalette(colours[_Role.Button], colours[_Role.Window])
    for role, colour in colours.items():
        palette.setColor(role, colour)
    if scheme == "projector":
        palette.setColor(_Role.Window, QColor(PROJECTOR["paper"]))
    for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
        if scheme == "projector":
            palette.setColor(role, QColor(PROJECTOR["text"]))
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#737e89" if dark else "#9aa3ad"))
    QApplication.setPalette(palette)


def scale_type(zoom: float) -> None:
    """Every size in the window follows the type, so this scales all of it."""
    font = QFontDatabase.systemFont(QFontDatabase.SystemFont.GeneralFont)
    font.setPointSizeF(font.pointSizeF() * zoom)
    QApplication.setFont(font)


def bold() -> QFont:
    """A font that sets the weight alone, and takes the rest from its widget's parent."""
    font = QFont()
    font.setBold(True)
    return font

"""The one theme: its colours in light and dark, its spacing and its type. window.qss applies them to the controls."""

from collections.abc import Iterator
from contextlib import contextmanager
from string import Template

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QPalette
from PySide6.QtWidgets import QApplication

from surveycalc import resources
from surveycalc.report.render.shapes import DARK, LIGHT, PROJECTOR

TIGHT, GAP, WIDE = 2, 6, 10
"""Pixels: within a control, between controls, and round a dialog or between its parts."""

_LIGHT = {
    "window": "#eef1f5", "paper": LIGHT["paper"], "band": "#f6f8fa", "raised": "#ffffff", "hover": "#e3e8ee",
    "rule": "#e8ecf0", "line": "#d5dae0", "edge": "#c2c9d1", "text": LIGHT["text"], "quiet": "#56616c",
    "hint": "#6f7a85", "faint": "#9aa3ad", "accent": LIGHT["observed"], "wash": "#e1ecfa", "selection": "#1c64c8",
    "error": "#fbe5e3", "warning": "#fcf0d4",
}  # fmt: skip
_DARK = {
    "window": "#12151a", "paper": DARK["paper"], "band": "#23282f", "raised": "#2a3038", "hover": "#363e48",
    "rule": "#2b3138", "line": "#363d46", "edge": "#4a535e", "text": DARK["text"], "quiet": "#a9b3be",
    "hint": "#8f9aa5", "faint": "#737e89", "accent": DARK["observed"], "wash": "#22364f", "selection": "#3772c4",
    "error": "#472a2b", "warning": "#433821",
}  # fmt: skip
_PROJECTOR = _LIGHT | {"window": PROJECTOR["paper"], "text": PROJECTOR["text"], "quiet": PROJECTOR["text"]}
_PROJECTOR_ZOOM = 1.5
_Role = QPalette.ColorRole
_ROLES = {
    _Role.Window: "window", _Role.Base: "paper", _Role.AlternateBase: "band", _Role.Button: "raised",
    _Role.Highlight: "selection", _Role.PlaceholderText: "hint", _Role.Mid: "line", _Role.Link: "accent",
}  # fmt: skip
_TEXTS = _Role.WindowText, _Role.Text, _Role.ButtonText
_SIZES = {"tiny": 2, "small": 4, "medium": 6, "large": 9, "bar": 10, "arrow": 12, "icon": 16}
"""Pixels, at the usual size of type."""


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


def apply(scheme: str, zoom: float) -> None:
    """`scheme` is "light", "dark" or "system". Every size in the window follows the type's `zoom`."""
    with applying(scheme, zoom):
        pass


@contextmanager
def applying(scheme: str, zoom: float) -> Iterator[None]:
    """Set the colours and the type now, and the style sheet at the end.

    What is built in between is styled once. Under a sheet, Qt styles a widget again for each parent that it gets.
    """
    dark = scheme == "dark" or (scheme == "system" and QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark)
    colours = _DARK if dark else _LIGHT
    application, sheet = QApplication.instance(), _sheet(colours, zoom)
    assert isinstance(application, QApplication)
    # Without this, a style sheet stops a font or a palette from passing to a widget's children.
    application.setAttribute(Qt.ApplicationAttribute.AA_UseStyleSheetPropagationInWidgetStyles)
    is_new = sheet != application.styleSheet()
    if is_new:
        # Qt takes four times as long to replace a sheet as to drop it and take another.
        application.setStyleSheet("")
    application.setPalette(_palette(colours))
    if is_new:
        font = QFontDatabase.systemFont(QFontDatabase.SystemFont.GeneralFont)
        font.setPointSizeF(font.pointSizeF() * zoom)
        application.setFont(font)
        # The sheet makes each control measure itself, so the new font must have reached it by then.
        application.sendPostedEvents(None, QEvent.Type.ApplicationFontChange)
    yield
    if is_new:
        application.setStyleSheet(sheet)


def take_projector_colours() -> None:
    """Until `apply`. The hidden controls keep their sheet, and what is projected takes `projector_sheet`."""
    QApplication.setPalette(_palette(_PROJECTOR))


def projector_sheet() -> str:
    return _sheet(_PROJECTOR, _PROJECTOR_ZOOM)


def _sheet(colours: dict[str, str], zoom: float) -> str:
    sizes = {name: f"{round(size * zoom)}px" for name, size in _SIZES.items()}
    template = Template(resources.STYLE.read_text(encoding="utf-8"))
    return template.substitute(colours | sizes, icons=resources.ICONS.as_posix())


def _palette(colours: dict[str, str]) -> QPalette:
    palette = QPalette(QColor(colours["raised"]), QColor(colours["window"]))
    for role, name in _ROLES.items():
        palette.setColor(role, QColor(colours[name]))
    palette.setColor(_Role.HighlightedText, Qt.GlobalColor.white)
    for role in _TEXTS:
        palette.setColor(role, QColor(colours["text"]))
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(colours["faint"]))
    return palette


def bold() -> QFont:
    """A font that sets the weight alone, and takes the rest from its widget's parent."""
    font = QFont()
    font.setBold(True)
    return font

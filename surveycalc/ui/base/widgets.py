"""Small pieces that many panes are built from."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QScrollArea,
    QSizePolicy,
    QSlider,
    QStyle,
    QStyleOptionComboBox,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from surveycalc.ui.base import theme
from surveycalc.ui.base.icons import icon

Part = QWidget | QLayout | None
"""None is a stretch."""
_LEAST_BOX = 5
"""Lines of text: the width in which a box still shows how its text begins."""
_WIDEST_WORD = 20
"""Lines of text. A longer word is a name, and must not widen the window."""
_WRAPPED = Qt.TextFlag.TextWordWrap.value | Qt.AlignmentFlag.AlignVCenter.value


def _filled(layout: QBoxLayout, parts: tuple[Part, ...], margin: int) -> None:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(theme.GAP)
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


def card(layout: QLayout) -> QFrame:
    """A pane on paper, with a rounded edge."""
    frame = QFrame()
    frame.setProperty("card", True)
    frame.setLayout(layout)
    return frame


def on_paper(area: QScrollArea, layout: QLayout) -> None:
    """Make `area` scroll this layout within a card."""
    _scroll(area, body := holder(layout))
    body.setBackgroundRole(QPalette.ColorRole.Base)


_REFLOWS = QEvent.Type.Resize, QEvent.Type.Show, QEvent.Type.Hide


def _whole_height(text: QWidget) -> int:
    """A splitter asks for no height for a width, and would squeeze wrapped text. Hidden text has no width to go by."""
    return text.heightForWidth(text.width()) if text.isVisible() else text.fontMetrics().height()


class _Paragraph(QLabel):
    """Wrapped text that never loses its last lines."""

    def __init__(self, text: str = "") -> None:
        super().__init__(text, textFormat=Qt.TextFormat.PlainText, wordWrap=True)

    def minimumSizeHint(self) -> QSize:
        return QSize(super().minimumSizeHint().width(), _whole_height(self))

    def event(self, event: QEvent) -> bool:
        if event.type() in _REFLOWS:
            self.updateGeometry()
        return super().event(event)


def scrolling(widget: QWidget) -> QScrollArea:
    """It fills its room, and scrolls where even its least size is more, as in large type on a small screen."""
    _scroll(area := QScrollArea(), widget)
    return area


def _scroll(area: QScrollArea, widget: QWidget) -> None:
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(widget)


def label(text: str = "", *, wrap: bool = False, strong: bool = False) -> QLabel:
    """A label that never takes a user's text for markup."""
    widget = _Paragraph(text) if wrap else QLabel(text, textFormat=Qt.TextFormat.PlainText)
    if strong:
        widget.setFont(theme.bold())
    return widget


class Readout(QWidget):
    """Wrapped text that changes with every result. A QLabel would make the whole window repaint each time."""

    def __init__(self, *, strong: bool = False) -> None:
        super().__init__()
        self._text = ""
        policy = QSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        if strong:
            self.setFont(theme.bold())

    def text(self) -> str:
        return self._text

    def setText(self, text: str) -> None:
        before, self._text = self.heightForWidth(self.width()), text
        self.setAccessibleName(text)
        if self.heightForWidth(self.width()) != before:
            self.updateGeometry()
        self.update()

    def heightForWidth(self, width: int) -> int:
        return self.fontMetrics().boundingRect(0, 0, width, 0, _WRAPPED, self._text).height()

    def minimumSizeHint(self) -> QSize:
        """A word that is cut short may be a number."""
        metrics = self.fontMetrics()
        widest = max(map(metrics.horizontalAdvance, self._text.split(" ")))
        return QSize(min(widest, _WIDEST_WORD * metrics.height()), _whole_height(self))

    def event(self, event: QEvent) -> bool:
        if event.type() in _REFLOWS:
            self.updateGeometry()
        return super().event(event)

    def sizeHint(self) -> QSize:
        return QSize(200, self.fontMetrics().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.drawText(self.rect(), _WRAPPED, self._text)


def button(
    text: str, tip: str, slot: Callable[[], object] | None = None, name: str = "", *, picture: str = ""
) -> QToolButton:
    """`picture` names an icon. With one, the button is flat, and its text may be empty."""
    widget = QToolButton()
    if picture:
        widget.setIcon(icon(picture))
        widget.setAutoRaise(True)
        if text:
            widget.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    widget.setText(text)
    widget.setToolTip(tip)
    widget.setAccessibleName(tip)
    widget.setObjectName(name)
    widget.pressed.connect(_leave_cell_editor)
    if slot:
        widget.clicked.connect(lambda: slot())
    else:
        widget.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return widget


def _leave_cell_editor() -> None:
    """A tool button takes no focus, so what is being typed would land in whatever the button brings up."""
    editor = QApplication.focusWidget()
    viewport = editor.parentWidget() if editor else None
    if viewport and isinstance(view := viewport.parentWidget(), QAbstractItemView):
        view.setFocus()


class _WholeBox(QComboBox):
    def minimumSizeHint(self) -> QSize:
        """Qt keeps the first least size that it works out, whatever options or type come later."""
        return self.sizeHint()


class _ElidingBox(QComboBox):
    def minimumSizeHint(self) -> QSize:
        size = self.sizeHint()
        return QSize(min(size.width(), _LEAST_BOX * self.fontMetrics().height()), size.height())

    def initStyleOption(self, option: QStyleOptionComboBox) -> None:
        super().initStyleOption(option)
        field = self.style().subControlRect(
            QStyle.ComplexControl.CC_ComboBox, option, QStyle.SubControl.SC_ComboBoxEditField, self
        )
        room = field.width() - theme.TIGHT
        if self.fontMetrics().boundingRect(option.currentText).width() > field.width():
            option.currentText = self.fontMetrics().elidedText(option.currentText, Qt.TextElideMode.ElideRight, room)


def combo(tip: str, *, elides: bool = False) -> QComboBox:
    """One that `elides` holds texts of any length, such as names. Qt alone would cut them through a letter."""
    box = _ElidingBox() if elides else _WholeBox()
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

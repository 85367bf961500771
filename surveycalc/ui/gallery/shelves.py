"""Cards under headings, in as many columns as the width holds. The arrow keys move among them."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QHideEvent, QKeyEvent
from PySide6.QtWidgets import QFrame, QLabel, QScrollArea, QWidget

from surveycalc.ui.base import theme
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.widgets import label
from surveycalc.ui.gallery.cards import Card, ExampleCard
from surveycalc.ui.gallery.pictures import Pictures

_WIDEST_CARD = 1.35
"""Times its least width. A picture would be lost on a wider one."""
_GAP = theme.WIDE
_Key = Qt.Key


class _Shelf(NamedTuple):
    heading: QLabel
    cards: Sequence[Card]
    joins: bool


def _bands(shelves: Sequence[_Shelf], columns: int) -> list[list[_Shelf]]:
    """The shelves that stand side by side."""
    bands: list[list[_Shelf]] = []
    for shelf in shelves:
        if bands and shelf.joins and sum(len(each.cards) for each in (*bands[-1], shelf)) <= columns:
            bands[-1].append(shelf)
        else:
            bands.append([shelf])
    return bands


def _lay_band(band: list[_Shelf], top: int, columns: int, width: int) -> int:
    """Returns where it ends."""
    spans = {shelf.heading: len(shelf.cards) * (width + _GAP) for shelf in band}
    if len(band) == 1:
        spans[band[0].heading] = columns * (width + _GAP)
    height, left = max(heading.heightForWidth(span - _GAP) for heading, span in spans.items()), _GAP
    for heading, span in spans.items():
        heading.setGeometry(left, top, span - _GAP, height)
        left += span
    top += height + theme.GAP
    cards = [card for shelf in band for card in shelf.cards]
    for first in range(0, len(cards), columns):
        in_row = cards[first : first + columns]
        height = max(card.heightForWidth(width) for card in in_row)
        for place, card in enumerate(in_row):
            card.setGeometry(_GAP + place * (width + _GAP), top, width, height)
        top += height + _GAP
    return top


class Shelves(QScrollArea):
    example_wanted = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._pictures = Pictures(self, session.illustrator)
        self._shelves: list[_Shelf] = []
        self.cards: list[Card] = []
        self._body = QWidget()
        self.setWidget(self._body)
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def example_card(self, key: str, title: str, description: str) -> Card:
        card = ExampleCard(key, title, description, self._pictures)
        card.clicked.connect(lambda: self.example_wanted.emit(key))
        return card

    def add(self, title: str, cards: Sequence[Card], *, joins: bool = False) -> None:
        """A short shelf that `joins` stands beside the one before it, where there is room."""
        heading = label(title, wrap=True, strong=True)
        heading.setAlignment(Qt.AlignmentFlag.AlignBottom)
        for widget in (heading, *cards):
            widget.setParent(self._body)
        for card in cards:
            card.installEventFilter(self)
        self._shelves.append(_Shelf(heading, cards, joins))
        self.cards += cards

    def take_focus(self) -> None:
        self.cards[0].setFocus(Qt.FocusReason.TabFocusReason)

    def event(self, event: QEvent) -> bool:
        handled = super().event(event)
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Show):
            self._arrange()
        return handled

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(watched, Card):
            # Scrolling under a pressed button would take the card from under it.
            if event.type() == QEvent.Type.FocusIn and not watched.underMouse():
                self._bring_into_view(watched)
            elif event.type() == QEvent.Type.FontChange and watched is self.cards[-1] and self.isVisible():
                self._arrange()
        return super().eventFilter(watched, event)

    def hideEvent(self, event: QHideEvent) -> None:
        self._pictures.drop_orders()

    def _bring_into_view(self, card: Card) -> None:
        """With the heading above it."""
        centre, margin = card.geometry().center(), 2 * self.fontMetrics().height() + theme.WIDE
        self.ensureVisible(centre.x(), centre.y(), 0, card.height() // 2 + margin)

    def _arrange(self) -> None:
        """The scroll bar's room is always left, so that its coming cannot change the columns."""
        whole = self.width() - self.verticalScrollBar().sizeHint().width()
        least = self.cards[0].minimumSizeHint().width()
        fitting = max(1, (whole - _GAP) // (least + _GAP))
        columns = min(fitting, max(len(shelf.cards) for shelf in self._shelves))
        width = min((whole - _GAP) // columns - _GAP, round(_WIDEST_CARD * least))
        bottom = 0
        for band in _bands(self._shelves, columns):
            bottom = _lay_band(band, bottom + _GAP, columns, width)
        self._body.resize(columns * (width + _GAP) + _GAP, bottom)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        card = self._body.focusWidget()
        if isinstance(card, Card) and (target := self._beyond(card, _Key(event.key()))):
            target.setFocus(Qt.FocusReason.TabFocusReason)
            self._bring_into_view(target)
        else:
            super().keyPressEvent(event)

    def _beyond(self, card: Card, key: Qt.Key) -> Card | None:
        """Where this key leads from the card. At an edge it stays."""
        place, last = self.cards.index(card), len(self.cards) - 1
        steps = {_Key.Key_Left: max(place - 1, 0), _Key.Key_Right: min(place + 1, last)}
        steps |= {_Key.Key_Home: 0, _Key.Key_End: last}
        if key in steps:
            return self.cards[steps[key]]
        page = self.viewport().height()
        ways = {_Key.Key_Up: -1, _Key.Key_Down: 1, _Key.Key_PageUp: -page, _Key.Key_PageDown: page}
        if key not in ways:
            return None
        ahead = (other for other in self.cards if (other.y() - card.y()) * ways[key] > 0)
        aim = card.y() + ways[key]
        return min(ahead, key=lambda other: (abs(other.y() - aim), abs(other.x() - card.x())), default=card)

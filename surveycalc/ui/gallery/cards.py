"""A card is a large button with a title and a sentence: under an example's picture, or beside an icon."""

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QKeyEvent, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QPushButton, QStyle, QStyleOptionButton, QStylePainter

from surveycalc.ui.base import theme
from surveycalc.ui.base.icons import icon
from surveycalc.ui.gallery.pictures import Pictures, picture_size

_WRAPPED = Qt.TextFlag.TextWordWrap.value


class Card(QPushButton):
    def __init__(self, name: str, title: str, description: str) -> None:
        super().__init__(title)
        self._description = description
        self.setObjectName(name)
        self.setProperty("offer", True)
        self.setAutoDefault(False)
        self.setAccessibleDescription(description)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def description(self) -> str:
        return self._description

    def text_room(self, width: int) -> QRect:
        """Where the words begin in a card of this width, and how wide they may be."""
        raise NotImplementedError

    def illustrate(self, painter: QPainter) -> None:
        raise NotImplementedError

    def minimumSizeHint(self) -> QSize:
        width = picture_size(self.fontMetrics().height()).width() + 2 * theme.WIDE
        return QSize(width, self.text_room(width).top())

    def heightForWidth(self, width: int) -> int:
        return self._text_boxes(width)[1].bottom() + theme.WIDE

    def _bold(self) -> QFont:
        return theme.bold().resolve(self.font())

    def _text_boxes(self, width: int) -> tuple[QRect, QRect]:
        title = self.text_room(width)
        title.setHeight(QFontMetrics(self._bold()).boundingRect(title, _WRAPPED, self.text()).height())
        sentence = title.translated(0, title.height() + theme.TIGHT)
        sentence.setHeight(self.fontMetrics().boundingRect(sentence, _WRAPPED, self._description).height())
        return title, sentence

    def paintEvent(self, event: QPaintEvent) -> None:
        option = QStyleOptionButton()
        self.initStyleOption(option)
        title, sentence = self._text_boxes(self.width())
        with QStylePainter(self) as painter:
            self.style().drawControl(QStyle.ControlElement.CE_PushButtonBevel, option, painter, self)
            self.illustrate(painter)
            painter.setPen(self.palette().color(QPalette.ColorRole.ButtonText))
            painter.drawText(sentence, _WRAPPED, self._description)
            painter.setPen(theme.inks()["text"])
            painter.setFont(self._bold())
            painter.drawText(title, _WRAPPED, self.text())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """The arrow keys go to the shelves, which know where the other cards lie."""
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self.click()
        else:
            event.ignore()


class CommandCard(Card):
    def __init__(self, name: str, title: str, description: str, picture: str) -> None:
        """`picture` names an icon."""
        super().__init__(name, title, description)
        self._icon = icon(picture, "observed")

    def _icon_box(self) -> QRect:
        side = round(1.5 * self.fontMetrics().height())
        return QRect(theme.WIDE, theme.WIDE, side, side)

    def text_room(self, width: int) -> QRect:
        left = self._icon_box().right() + theme.WIDE
        return QRect(left, theme.WIDE, width - left - theme.WIDE, 0)

    def illustrate(self, painter: QPainter) -> None:
        self._icon.paint(painter, self._icon_box())


class ExampleCard(Card):
    def __init__(self, key: str, title: str, description: str, pictures: Pictures) -> None:
        super().__init__(key, title, description)
        self._pictures = pictures
        self.has_picture = False
        """Whether it was last painted with its picture."""
        pictures.arrived.connect(self._arrived)

    def _picture_room(self, width: int) -> QRect:
        height = picture_size(self.fontMetrics().height()).height()
        return QRect(theme.GAP, theme.GAP, width - 2 * theme.GAP, height)

    def text_room(self, width: int) -> QRect:
        return QRect(theme.WIDE, self._picture_room(width).bottom() + theme.WIDE, width - 2 * theme.WIDE, 0)

    def illustrate(self, painter: QPainter) -> None:
        room = self._picture_room(self.width())
        self.has_picture = self._pictures.paint(painter, room, self.objectName(), self.fontMetrics().height())
        painter.fillRect(QRect(room.left(), room.bottom() + theme.TIGHT, room.width(), 1), theme.inks()["grid"])

    def _arrived(self, key: str) -> None:
        if key == self.objectName():
            self.update()

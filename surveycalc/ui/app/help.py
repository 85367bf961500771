"""The manual, and the About box."""

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QIcon, QImage, QTextCursor, QTextTable
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QLabel,
    QListWidget,
    QPlainTextEdit,
    QTextBrowser,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from surveycalc import __version__, resources
from surveycalc.i18n import _, language
from surveycalc.licences import libraries
from surveycalc.manual import PAGES, page_text
from surveycalc.ui.base import theme
from surveycalc.ui.base.widgets import column, label, row

_GUIDES = {"Network": "network", "Field book": "office", "Levelling": "levelling", "Transformation": "office"}
"""The tabs that tasks.md does not cover, by their English titles."""


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> object:
        """Pictures are fitted to the page."""
        path = resources.MANUAL / "images" / QUrl(name).fileName()
        if path.suffix != ".png":
            return super().loadResource(kind, name)
        ratio, image = self.devicePixelRatioF(), QImage(str(path))
        image = image.scaledToWidth(
            round(38 * self.fontMetrics().height() * ratio), Qt.TransformationMode.SmoothTransformation
        )
        image.setDevicePixelRatio(ratio)
        return image


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("SurveyCalc manual"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.contents, self.browser = QListWidget(), _Browser(openLinks=False)
        self.texts = {page: page_text(page) for page in PAGES}
        self.contents.addItems([text.partition("\n")[0].lstrip("# ") for text in self.texts.values()])
        self.contents.setAccessibleName(_("Contents"))
        line = self.fontMetrics().height()
        self.contents.setFixedWidth(13 * line)
        self.contents.setWordWrap(True)
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.contents.currentRowChanged.connect(self._show_page)
        self.browser.anchorClicked.connect(self._follow)
        note = [] if language() == "en" else [label(_("Some pages of the manual are in English only."))]
        self.setLayout(column(*note, row(self.contents, self.browser), margin=theme.GAP))
        self.resize(min(62 * line, parent.width()), min(42 * line, parent.height()))

    def _show_page(self, number: int) -> None:
        self.browser.setMarkdown(self.texts[PAGES[number]])
        document = self.browser.document()
        document.setDocumentMargin(14)
        for table in document.rootFrame().childFrames():
            if isinstance(table, QTextTable):
                look = table.format()
                look.setCellPadding(4)
                look.setBorderCollapse(True)
                look.setBorderBrush(theme.tint("helper", 1))
                table.setFormat(look)
        block = document.begin()
        while block.isValid():
            if (spacing := block.blockFormat()).headingLevel():
                spacing.setTopMargin(18)
                spacing.setBottomMargin(6)
                QTextCursor(block).setBlockFormat(spacing)
            block = block.next()

    def _follow(self, link: QUrl) -> None:
        if (page := link.fileName().removesuffix(".md")) in PAGES:
            self.contents.setCurrentRow(PAGES.index(page))

    def turn_to(self, title: str) -> None:
        """Show the guide of the tab with this English title."""
        self.show_section(_GUIDES.get(title, "tasks"), title, _(title))

    def show_section(self, page: str, *headings: str) -> None:
        """The first that has one of these headings, or else the top of the page."""
        self.contents.setCurrentRow(PAGES.index(page))
        self.show()
        self.activateWindow()
        self.browser.setFocus()
        document = self.browser.document()
        block = document.begin()
        while block.isValid() and not (block.blockFormat().headingLevel() and block.text() in headings):
            block = block.next()
        top = document.documentLayout().blockBoundingRect(block).top() if block.isValid() else 0
        self.browser.setTextCursor(QTextCursor(block if block.isValid() else document.begin()))
        self.browser.verticalScrollBar().setValue(round(top))


class About(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("&About SurveyCalc").replace("&", ""))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        line, picture, self.libraries = self.fontMetrics().height(), QLabel(), libraries()
        picture.setPixmap(QIcon(str(resources.ICON)).pixmap(4 * line))
        self.list, self.text = QTreeWidget(), QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.list.setRootIsDecorated(False)
        self.list.setHeaderLabels([_("Library"), _("Version"), _("Licence")])
        for library in self.libraries:
            QTreeWidgetItem(self.list, [library.name, library.version, library.licence or _("see the text")])
        self.list.resizeColumnToContents(0)
        self.list.resizeColumnToContents(1)
        self.list.currentItemChanged.connect(self._show_licence)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok)
        buttons.accepted.connect(self.accept)
        words = (
            label(f"SurveyCalc {__version__}", strong=True),
            label(_("A surveying calculator that shows its working.")),
        )
        head = row(picture, column(None, *words, None), None)
        self.setLayout(
            column(head, label(_("It is built on these libraries:")), self.list, self.text, buttons, margin=theme.WIDE)
        )
        self.resize(min(56 * line, parent.width()), min(40 * line, parent.height()))
        if first := self.list.topLevelItem(0):
            self.list.setCurrentItem(first)

    def _show_licence(self, item: QTreeWidgetItem) -> None:
        library = self.libraries[self.list.indexOfTopLevelItem(item)]
        self.text.setPlainText(library.page())

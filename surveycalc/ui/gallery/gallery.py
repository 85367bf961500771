"""Every example as a card: the course's by handout, then the field job, then our own by tab."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QPushButton, QWidget

from surveycalc.i18n import _
from surveycalc.project.examples import farm
from surveycalc.project.examples.catalogue import by_handout, examples
from surveycalc.tasks.tabs import TAB_TITLES, tab_of
from surveycalc.ui.base import theme
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.widgets import column, label, row
from surveycalc.ui.gallery.cards import Card
from surveycalc.ui.gallery.shelves import Shelves

_SHARE = 0.92
"""Of the window."""


class Gallery(QDialog):
    example_wanted = Signal(str)
    field_files_wanted = Signal()

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Examples"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.shelves = Shelves(session)
        self._fill()
        self.shelves.example_wanted.connect(self._open)
        files = QPushButton(_("Save the farm's field files…"), autoDefault=False)
        files.setObjectName("three-day-files")
        files.clicked.connect(self._save_files)
        close = QPushButton(_("Close"), autoDefault=False)
        close.clicked.connect(self.reject)
        remark = label(
            _("An example takes the place of an untouched one, and otherwise joins your project."), wrap=True
        )
        foot = row(remark, files, close, margin=theme.WIDE)
        foot.setStretch(0, 1)
        self.setLayout(column(self.shelves, foot))
        self.resize(parent.size() * _SHARE)
        self.shelves.take_focus()

    def _fill(self) -> None:
        shelves, left = self.shelves, examples()

        def take(key: str) -> Card:
            form = left.pop(key).form
            return shelves.example_card(key, form.name, form.description)

        for title, keys in by_handout().items():
            shelves.add(title, [take(key) for key in keys], joins=True)
        shelves.add(_("A field job"), [shelves.example_card(farm.KEY, farm.title(), farm.description())], joins=True)
        own = sorted(left, key=lambda key: TAB_TITLES.index(tab_of(type(left[key].form))))
        shelves.add(_("Beyond the course"), [take(key) for key in own])

    def _open(self, key: str) -> None:
        self.accept()
        self.example_wanted.emit(key)

    def _save_files(self) -> None:
        self.accept()
        self.field_files_wanted.emit()

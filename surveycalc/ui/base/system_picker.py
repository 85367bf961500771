"""Choose a coordinate system from a list that follows what is typed."""

from collections.abc import Callable, Collection
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QLocale, QModelIndex, QPersistentModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QHideEvent, QKeyEvent, QPalette, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QDialog, QDialogButtonBox, QLineEdit, QTreeView, QWidget

from surveycalc import i18n
from surveycalc.geodesy.catalogue import JobMiddle, Kind, Match, find
from surveycalc.i18n import N_, _
from surveycalc.ui.base import theme
from surveycalc.ui.base.jobs import while_alive
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.widgets import column, label

GRIDS: tuple[Kind, ...] = ("projected",)
ALL_KINDS: tuple[Kind, ...] = ("projected", "geographic", "geocentric")
_KIND_NAMES = {"projected": N_("grid"), "geographic": N_("geographic"), "geocentric": N_("Earth-centred")}
_UNIT_NAMES = {"metre": "m", "foot": "ft", "US survey foot": "usft", "degree": "°", "grad": "gon"}
_NAME, _CODE, _KIND, _UNIT, _AREA, _PLACE = range(6)
_LONGEST_ALIAS = 10
"""Letters. A longer alias, unlike D96/TM, mostly spells the name in another way."""
_LEAST_NAME = 40
"""Letters. The names of neighbouring zones differ only near their ends."""
_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)
_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


def place_text(longitude: float, latitude: float) -> str:
    north, east = _("N") if latitude >= 0 else _("S"), _("E") if longitude >= 0 else _("W")
    return f"{abs(latitude):.2f}° {north}  {abs(longitude):.2f}° {east}".replace(".", i18n.decimal_mark())


def _home_country() -> str:
    if i18n.language() == "sl":
        return "Slovenia"
    return QLocale.territoryToString(QLocale.system().territory())


class _Matches(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.matches: list[Match] = []
        self._titles = (_("Name"), _("Code"), _("Kind"), _("Unit"), _("Meant for"), _("The points would lie at"))

    def show(self, matches: list[Match]) -> None:
        self.beginResetModel()
        self.matches = matches
        self.endResetModel()

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.matches)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return len(self._titles)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        return self._titles[section] if role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        entry, place, fits = match = self.matches[index.row()]
        if role == Qt.ItemDataRole.DisplayRole:
            return _texts(match)[index.column()]
        if role == Qt.ItemDataRole.ToolTipRole:
            return entry.area if index.column() == _AREA else _texts(match)[index.column()]
        if role == Qt.ItemDataRole.ForegroundRole and (entry.deprecated or (place and not fits)):
            return QApplication.palette().color(QPalette.ColorRole.PlaceholderText)
        return None


def _texts(match: Match) -> tuple[str, ...]:
    entry = match.entry
    name = "  ·  ".join([entry.name, *(alias for alias in entry.aliases if len(alias) <= _LONGEST_ALIAS)])
    if entry.deprecated:
        name = _("{system} (withdrawn)").format(system=entry.name)
    place = place_text(*match.place) if match.place else ""
    if place and not match.fits:
        place = _("outside: {place}").format(place=place)
    return name, entry.code, _(_KIND_NAMES[entry.kind]), _UNIT_NAMES.get(entry.unit, entry.unit), entry.region, place


class _Search(QLineEdit):
    """The arrows move in the list, so that the hands stay here."""

    def __init__(self, listing: QTreeView) -> None:
        super().__init__(clearButtonEnabled=True)
        self._list = listing

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in _LIST_KEYS:
            super().keyPressEvent(event)
        elif self._list.currentIndex().isValid():
            self._list.keyPressEvent(event)
        else:
            self._list.setCurrentIndex(self._list.model().index(0, 0))


class SystemPicker(QWidget):
    """Coordinates alone fit many systems, so none of those is chosen until the user picks it or types."""

    changed = Signal()
    activated = Signal()
    """A row was double-clicked."""

    def __init__(self, session: Session, kinds: Collection[Kind], middle: JobMiddle, current: str = "") -> None:
        super().__init__()
        self.session, self.kinds, self.middle, self._current = session, kinds, middle, current
        self.searching = False
        self.model = _Matches(self)
        self.list = QTreeView(rootIsDecorated=False, uniformRowHeights=True, allColumnsShowFocus=True)
        self.list.setAccessibleName(_("Coordinate systems"))
        self.list.setModel(self.model)
        self._size_columns()
        self.search = _Search(self.list)
        self.search.setPlaceholderText(_("Search by name, country or code, such as D96/TM or 3794"))
        self.search.setAccessibleName(self.search.placeholderText())
        self.caption = label()
        self.setLayout(column(self.search, self.caption, self.list))
        self.setFocusProxy(self.search)
        self.setTabOrder(self.search, self.list)
        self.search.textChanged.connect(self._look_up)
        self.list.selectionModel().selectionChanged.connect(self.changed)
        self.list.doubleClicked.connect(self.activated)

    def sizeHint(self) -> QSize:
        return QSize(175 * self.fontMetrics().averageCharWidth(), 22 * self.fontMetrics().height())

    def _size_columns(self) -> None:
        header = self.list.header()
        header.setStretchLastSection(False)
        samples = {
            _CODE: "EPSG:000000",
            _KIND: _(_KIND_NAMES["geocentric"]),
            _UNIT: "metre",
            _AREA: "USA - New York - SPCS - Long island",
            _PLACE: _("outside: {place}").format(place=place_text(-100, -80)),
        }
        for section, sample in samples.items():
            header.resizeSection(section, self.fontMetrics().horizontalAdvance(sample + "mm"))
        self.list.setColumnHidden(_KIND, len(self.kinds) == 1)
        self.list.setColumnHidden(_PLACE, self.middle == JobMiddle())

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The name takes the room that is left. Where that is too little to read it, the list scrolls."""
        header = self.list.header()
        others = header.length() - header.sectionSize(_NAME)
        edges = self.list.verticalScrollBar().sizeHint().width() + 2 * self.list.frameWidth()
        least = _LEAST_NAME * self.fontMetrics().averageCharWidth()
        header.resizeSection(_NAME, max(self.width() - edges - others, least))

    @property
    def chosen(self) -> Match | None:
        rows = self.list.selectionModel().selectedRows()
        return self.model.matches[rows[0].row()] if rows and not self.searching else None

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            self._look_up()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self.session.finder.cancel()

    def _look_up(self) -> None:
        text, kinds, middle, country = self.search.text(), self.kinds, self.middle, _home_country()
        current = "" if text.strip() else self._current

        def work() -> tuple[list[Match], bool]:
            matches = find(text, kinds, middle, country)
            first = find(current, kinds, middle)[:1] if current else []
            return first + [match for match in matches if match not in first], bool(first or text.strip())

        self.searching = True
        self.session.finder.start(work, while_alive(self, lambda found: self._show(*found)))
        if self.searching:
            self.caption.setText(_("Searching…"))
            self.changed.emit()

    def _show(self, matches: list[Match], selects_first: bool) -> None:
        self.model.show(matches)
        if self.search.text().strip():
            caption = _("Found: {count}")
        elif self.middle == JobMiddle():
            caption = _("There are no coordinates to go by, so all systems are listed: {count}")
        else:
            caption = _("Systems that fit the coordinates, the likeliest first: {count}")
        self.caption.setText(caption.format(count=len(matches)))
        if matches and selects_first:
            self.list.setCurrentIndex(self.model.index(0, 0))
        self.searching = False
        self.changed.emit()


def pick_system(parent: QWidget, title: str, picker: SystemPicker, accept: Callable[[str], None]) -> None:
    """Ask with `picker` alone. `accept` gets a code, or the definition that was typed."""
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    dialog.setLayout(column(picker, buttons, margin=theme.WIDE))
    picker.changed.connect(lambda: buttons.button(buttons.StandardButton.Ok).setEnabled(picker.chosen is not None))
    picker.activated.connect(dialog.accept)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)

    def finish(result: int) -> None:
        dialog.deleteLater()
        if result == QDialog.DialogCode.Accepted and picker.chosen:
            accept(picker.chosen.entry.code)

    dialog.finished.connect(finish)
    dialog.open()

"""The further tables of a report, as titles to tick."""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from surveycalc.i18n import _
from surveycalc.units.printing import fixed

if TYPE_CHECKING:
    from surveycalc.formats.write.reporting.chapters import Offer

_NAME = Qt.ItemDataRole.UserRole
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class TableList(QTreeWidget):
    """One branch, whose own tick sets or clears every table. A tick stays while its table is not on offer."""

    def __init__(self, ticked: Collection[str]) -> None:
        super().__init__()
        self._ticked = dict.fromkeys(ticked)
        self.setObjectName("tables")
        self.setAccessibleName(_("Further tables"))
        self.setToolTip(_("A report always has its first page, the map and the coordinate list."))
        self.setHeaderLabels([_("Table"), _("Rows")])
        self.headerItem().setTextAlignment(1, _RIGHT)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.setRootIsDecorated(False)
        self.setItemsExpandable(False)
        self._items: list[QTreeWidgetItem] = []

    def sizeHint(self) -> QSize:
        return QSize(24, 15) * self.fontMetrics().height()

    def offer(self, offers: Sequence["Offer"]) -> None:
        self._ticked = dict.fromkeys(self.ticked())
        self._items = []
        self.clear()
        if not offers:
            QTreeWidgetItem(self, [_("The report has every table already.")]).setDisabled(True)
            return
        branch = QTreeWidgetItem(self, [_("All tables"), fixed(sum(offer.rows for offer in offers), 0)])
        branch.setFlags(branch.flags() | Qt.ItemFlag.ItemIsAutoTristate)
        for offer in offers:
            item = QTreeWidgetItem(branch, [offer.title, fixed(offer.rows, 0)])
            item.setData(0, _NAME, offer.name)
            item.setCheckState(0, Qt.CheckState.Checked if offer.name in self._ticked else Qt.CheckState.Unchecked)
            self._items.append(item)
        for item in (branch, *self._items):
            item.setTextAlignment(1, _RIGHT)
        branch.setExpanded(True)

    def ticked(self) -> tuple[str, ...]:
        shown = {item.data(0, _NAME): item.checkState(0) == Qt.CheckState.Checked for item in self._items}
        return tuple(name for name, is_ticked in (dict.fromkeys(self._ticked, True) | shown).items() if is_ticked)

"""The steps of a worksheet, as titles to tick."""

from collections.abc import Mapping

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from surveycalc.i18n import _

_NUMBER = Qt.ItemDataRole.UserRole


class StepList(QTreeWidget):
    """A branch for each calculation, whose own tick sets or clears all of its steps."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("steps")
        self.setAccessibleName(_("Steps"))
        self.setToolTip(_("The sheet and its key hold the ticked steps, and ask only for what these work out."))
        self.setHeaderHidden(True)
        self._branches: dict[int, QTreeWidgetItem] = {}

    def sizeHint(self) -> QSize:
        return QSize(28, 16) * self.fontMetrics().height()

    def add_calculation(self, index: int, name: str, titles: Mapping[int, str]) -> None:
        if not titles:
            return
        branch = self._branches[index] = QTreeWidgetItem(self, [name])
        branch.setFlags(branch.flags() | Qt.ItemFlag.ItemIsAutoTristate)
        for number, title in titles.items():
            item = QTreeWidgetItem(branch, [f"{number}  {title}"])
            item.setData(0, _NUMBER, number)
            item.setCheckState(0, Qt.CheckState.Checked)
        branch.setExpanded(True)

    def lists(self, index: int) -> bool:
        return index in self._branches

    def show_only(self, indices: list[int]) -> None:
        for index, branch in self._branches.items():
            branch.setHidden(index not in indices)

    def chosen(self) -> dict[int, set[int]]:
        """The ticked steps of each calculation that does not have all of them ticked."""
        found = {}
        for index, branch in self._branches.items():
            items = [item for row in range(branch.childCount()) if (item := branch.child(row))]
            ticked = {item.data(0, _NUMBER) for item in items if item.checkState(0) == Qt.CheckState.Checked}
            if len(ticked) < len(items):
                found[index] = ticked
        return found

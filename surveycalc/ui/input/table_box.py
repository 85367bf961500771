"""A form's table with what belongs to it: its title, its filter and its remark."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from surveycalc.forms.model.tables import InputTable
from surveycalc.i18n import _
from surveycalc.problems import CellPath, Problem
from surveycalc.ui.base import theme
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.widgets import button, column, holder, label, row
from surveycalc.ui.grid.cells import PADDING
from surveycalc.ui.grid.filter_box import FilterBox
from surveycalc.ui.grid.input_grid import InputGrid

_MOST_COMPACT_COLUMNS = 2
"""With more, a table would leave no room for a title and a filter beside it."""


def is_compact(table: InputTable) -> bool:
    """Whether it is a few values in one row, which can stand beside the title of the next table."""
    is_one_row = not (table.grows or table.long or table.title) and len(table) == 1
    return is_one_row and len(table.headings()) <= _MOST_COMPACT_COLUMNS


class TableBox(QWidget):
    """A table with set rows is exactly as tall as they are, and has its title in its corner."""

    def __init__(self, session: Session, table: InputTable) -> None:
        super().__init__()
        self.grid, self.stretches = InputGrid(session, table), table.grows or table.long
        self.filter, self.title = FilterBox(self.grid, shows_itself=False), label(strong=True)
        self.remark = label(wrap=True)
        self.remark.setObjectName(f"{table.name}-remark")
        self.finder = button("", _("Filter rows") + " (Ctrl+F)", self.filter.summon, "filter-rows", picture="search")
        self._companion: TableBox | None = None
        self._is_companion = False
        self._head, corner = row(None, self.filter), row(self.finder)
        self._head.setAlignment(self.filter, Qt.AlignmentFlag.AlignBottom)
        if self.stretches:
            self._head.insertWidget(0, self.title, alignment=Qt.AlignmentFlag.AlignBottom)
        else:
            corner.insertWidget(0, self.title)
            self.title.setContentsMargins(PADDING, 0, 2 * PADDING, 0)
        self.grid.set_corner(holder(corner))
        self.setLayout(body := column(self._head, self.grid, self.remark))
        body.setSpacing(theme.TIGHT)
        body.setStretchFactor(self.grid, 1)

    def pair_with(self, companion: "TableBox") -> None:
        """Let a compact table stand in the line of this one's title."""
        self._companion, companion._is_companion = companion, True
        self._head.addWidget(companion)

    def unpair(self) -> None:
        if self._companion:
            self._head.removeWidget(self._companion)
            self._companion._is_companion = False
            self._companion.setMinimumWidth(0)
            self._companion.setMaximumWidth(self.maximumWidth())
            self._companion = None

    def refresh(self, table: InputTable, problems: dict[CellPath, Problem]) -> None:
        self.title.setText(table.title)
        self.title.setVisible(bool(table.title))
        self.remark.setText(table.remark())
        self.remark.setVisible(bool(self.remark.text()))
        self.grid.show_table(table, problems)
        self.filter.refresh()
        self.finder.setVisible(self.filter.is_useful)
        self._fit()

    def _fit(self) -> None:
        grid = self.grid
        grid.fit_corner()
        if self._is_companion:
            self.setFixedWidth(grid.roomy_width())
        if not self.stretches:
            policy = Qt.ScrollBarPolicy
            grid.setVerticalScrollBarPolicy(policy.ScrollBarAlwaysOff)
            scrolls = grid.scrolls_at(self.width())
            grid.setHorizontalScrollBarPolicy(policy.ScrollBarAlwaysOn if scrolls else policy.ScrollBarAlwaysOff)
            grid.setFixedHeight(grid.natural_height(self.width()))

    def natural_height(self, width: int) -> int:
        """With every row in view."""
        shown = (self.title, self.filter) if self.stretches else (self.filter,)
        head = [part.sizeHint().height() for part in shown if not part.isHidden()]
        if self._companion:
            head.append(self._companion.natural_height(self._companion.width()))
        others = [max(head)] if head else []
        if not self.remark.isHidden():
            others.append(self.remark.heightForWidth(width))
        least = self.grid.minimumSizeHint().height() if self.stretches else 0
        return max(self.grid.natural_height(width), least) + sum(height + theme.TIGHT for height in others)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._fit()

"""The box that filters a grid's rows."""

from PySide6.QtWidgets import QLineEdit

from surveycalc.i18n import _
from surveycalc.ui.grid.view import Grid

_FEWEST_FILTERED = 16
"""Fewer rows are taken in at a glance."""


class FilterBox(QLineEdit):
    """Shows on Ctrl+F. Where it takes no height of its own, it `shows_itself` beside a long table."""

    def __init__(self, grid: Grid, *, shows_itself: bool = True) -> None:
        super().__init__(placeholderText=_("Filter"), clearButtonEnabled=True)
        self.grid, self._shows_itself = grid, shows_itself
        self.setToolTip(_("Show only the rows that hold these names or words"))
        self.setMaximumWidth(10 * self.fontMetrics().height())
        self.textChanged.connect(grid.filter_by)
        self.returnPressed.connect(grid.setFocus)
        grid.filter_wanted.connect(self.summon)
        self.hide()

    def summon(self) -> None:
        self.show()
        self.setFocus()

    @property
    def is_useful(self) -> bool:
        return self.grid.rows.size >= _FEWEST_FILTERED

    def refresh(self) -> None:
        self.setVisible((self._shows_itself and self.is_useful) or bool(self.text()) or self.hasFocus())

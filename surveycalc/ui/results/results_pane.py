"""The result tables, one under another. Every title shows, and as many tables as there is room for."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtWidgets import QScrollArea, QWidget

from surveycalc.i18n import _
from surveycalc.report.model.report import Report
from surveycalc.report.model.tables import Table
from surveycalc.report.teaching.comparison import changes
from surveycalc.ui.base import theme
from surveycalc.ui.base.icons import icon
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.widgets import Readout, button, column, on_paper, row, unmnemonic
from surveycalc.ui.grid.filter_box import FilterBox
from surveycalc.ui.grid.models import TableModel
from surveycalc.ui.grid.view import ROW_PADDING, Grid
from surveycalc.ui.results.next_step import NextStep
from surveycalc.ui.results.pane import Pane
from surveycalc.ui.results.working_pane import WorkingUnderTables

_FEWEST_ROWS = 6
"""A longer table stays closed where fewer of its rows would show."""


class Section(QWidget):
    """A title, and under it the table while that is open."""

    def __init__(self, session: Session, title: str) -> None:
        super().__init__()
        self.session, self.is_open = session, False
        self.heading = button(unmnemonic(title), _("Open or close this table"), name="section", picture="closed")
        self.heading.setFont(theme.bold())
        self.heading.setAccessibleName(title)
        self.grid: Grid | None = None
        self._head = row(self.heading, None)
        self._body = column(self._head)
        self._body.setSpacing(0)
        self.setLayout(self._body)

    def head_height(self) -> int:
        return self.heading.sizeHint().height()

    def open_on(self, table: Table) -> Grid:
        grid = self.grid or self._make_grid()
        if self._model.table is not table:
            self._model.show(table)
            grid.refresh()
        self._filter.setMaximumHeight(self.head_height())
        self._filter.refresh()
        self._set_open(True)
        return grid

    def close_table(self) -> None:
        self.setFixedHeight(self.head_height())
        if self.grid:
            self._filter.hide()
            self._set_open(False)

    def _set_open(self, is_open: bool) -> None:
        if self.grid and is_open != self.is_open:
            self.is_open = is_open
            self.grid.setVisible(is_open)
            self.heading.setIcon(icon("open" if is_open else "closed"))

    def _make_grid(self) -> Grid:
        self._model = TableModel(self)
        grid = self.grid = Grid(self.session, self._model, self)
        grid.setAccessibleName(self.heading.accessibleName())
        grid.command(_("Copy the whole table"), "Ctrl+Shift+C", grid.copy_all)
        self._filter = FilterBox(grid)
        self._head.addWidget(self._filter)
        grid.setMinimumHeight(1)
        self._body.addWidget(grid, 1)
        return grid


class ResultsPane(Pane):
    ghost: Report | None = None
    in_banner = ""
    """What the banner under it says, which it does not repeat."""
    turned = Signal()
    """Another table has been opened, which may be wider."""

    def __init__(self, session: Session, *, has_working: bool) -> None:
        super().__init__(session)
        self.working = WorkingUnderTables(session, self)
        self._has_working = has_working
        self.sections: dict[str, Section] = {}
        """By title. That of a table which a fault has taken away is kept, with its sorting and its filter."""
        self.tables: dict[str, Table] = {}
        self._opened: list[str] = []
        """By the user, the latest first. They get their room before the others."""
        self._closed: set[str] = set()
        self.next_step = NextStep(self)
        self.next_step.gallery_wanted.connect(session.gallery_wanted)

    def build(self) -> None:
        self.summary, self.verdict, self.area = Readout(strong=True), Readout(), QScrollArea()
        self._stack = column(self.working, None)
        self._stack.setSpacing(theme.TIGHT)
        on_paper(self.area, self._stack)
        self.area.viewport().installEventFilter(self)
        self.setLayout(layout := column(self.summary, self.verdict, self.area, self.next_step))
        layout.setContentsMargins(0, theme.GAP, 0, 0)
        layout.setSpacing(theme.TIGHT)
        layout.setStretch(2, 1)
        layout.setStretch(3, 1)

    def start_afresh(self) -> None:
        """A filter or a sorting belongs to the calculation that it was made for."""
        for section in self.sections.values():
            self._stack.removeWidget(section)
            section.hide()
            section.deleteLater()
        self.working.put_away()
        self.sections, self.tables, self._opened, self._closed = {}, {}, [], set()

    def fill(self) -> None:
        report = self.report
        self.summary.setText("    ".join(f"{name} = {value}".replace(" ", "\u00a0") for name, value in report.summary))
        self.verdict.setText(report.verdict)
        self.summary.setVisible(bool(report.summary))
        self.verdict.setVisible(report.verdict not in self.in_banner)
        tables = report.tables + (changes(report, self.ghost) if self.ghost else [])
        titles, self.tables = list(self.tables), {table.title: table for table in tables}
        if titles != list(self.tables):
            self._stack_sections()
        self.area.setVisible(bool(tables) or self.next_step.isHidden())
        self._share_height()

    def _stack_sections(self) -> None:
        for title, section in self.sections.items():
            self._stack.removeWidget(section)
            section.setHidden(title not in self.tables)
        for place, title in enumerate(self.tables):
            if title not in self.sections:
                self.sections[title] = Section(self.session, title)
                self.sections[title].heading.clicked.connect(partial(self._toggle, title))
            self._stack.insertWidget(place, self.sections[title])
            self.sections[title].show()

    def _toggle(self, title: str, _checked: bool = False) -> None:
        if self.sections[title].is_open:
            self._closed.add(title)
            self._share_height()
        else:
            self.turn_to(title)

    def turn_to(self, title: str) -> None:
        self._closed.discard(title)
        self._opened = [title, *(other for other in self._opened if other != title)]
        self._share_height()
        self.turned.emit()

    def _share_height(self) -> None:
        """The first table in rank is always open, and is the one that has the keyboard."""
        if not self.tables:
            self.working.put_away()
            return
        line = self.fontMetrics().height() + ROW_PADDING
        heads = sum(self.sections[title].head_height() + theme.TIGHT for title in self.tables)
        room, is_first = self.area.viewport().height() - heads, True
        for title in dict.fromkeys([*(title for title in self._opened if title in self.tables), *self.tables]):
            section, table = self.sections[title], self.tables[title]
            least = (min(len(table), _FEWEST_ROWS) + 2) * line
            if title in self._closed or (room < least and not is_first):
                section.close_table()
                continue
            grid = section.open_on(table)
            grid.setObjectName("results" if is_first else "further-results")
            if is_first:
                self.setFocusProxy(grid)
            height = min(grid.natural_height(self.area.viewport().width()), max(room, least))
            section.setFixedHeight(section.head_height() + height)
            room, is_first = room - height, False
        if self._has_working:
            self.working.follow(self.report, room - theme.TIGHT)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.FontChange):
            self._share_height()
        return False

    def natural_width(self) -> int:
        grids = [section.grid for section in self.sections.values() if section.grid and section.is_open]
        return max((grid.natural_width() + grid.verticalScrollBar().sizeHint().width() for grid in grids), default=0)

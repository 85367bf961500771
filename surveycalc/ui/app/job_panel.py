"""The Job panel: the coordinate system, the files, and every calculation with its state."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QEvent, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QIcon, QShowEvent
from PySide6.QtWidgets import QApplication, QFrame, QListWidget, QListWidgetItem

from surveycalc.i18n import _
from surveycalc.project.computing import Computation
from surveycalc.project.georeference import system_title
from surveycalc.project.states import State, states
from surveycalc.ui.base import theme
from surveycalc.ui.base.icons import SEVERITY_INKS, icon
from surveycalc.ui.base.jobs import while_alive
from surveycalc.ui.base.preferences import Preferences
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.widgets import column
from surveycalc.ui.grid.models import plain_tip

_QUIET = 300
"""Milliseconds without an edit, after which the calculations that are out of sight are computed."""
_WIDTH = 12.5
"""Lines of text."""
_ROOM_FOR_PANEL = 70
"""Lines of text. In a narrower window the panel stays closed until it is asked for."""
_SETTING = f"{Preferences.ARRANGEMENT}/job-panel"
_INKS = SEVERITY_INKS | {"done": "true", "unfinished": "known"}


class _Line(NamedTuple):
    """One with no action is a heading."""

    text: str
    picture: QIcon | None = None
    action: Callable[[], object] | None = None
    tip: str = ""


class JobPanelChoice:
    """Whether the panel is open. It outlives the panel, which a change of language builds anew."""

    def __init__(self, session: Session, preferences: Preferences) -> None:
        self._session, self._preferences = session, preferences
        self._chosen: bool | None = None
        """By the user, since this project was opened."""

    def is_open(self, window_width: float) -> bool:
        """The width is in lines of text."""
        if self._chosen is not None:
            return self._chosen
        return self._is_job() and window_width >= _ROOM_FOR_PANEL and self._preferences.get(_SETTING) != "closed"

    def choose(self, *, is_open: bool) -> None:
        self._chosen = is_open
        if self._is_job():
            self._preferences.set(_SETTING, "open" if is_open else "closed")

    def forget(self) -> None:
        self._chosen = None

    def _is_job(self) -> bool:
        """And not a single exercise."""
        project = self._session.project
        return bool(project.files) or len(project.calculations) > 1


class JobPanel(QFrame):
    files_wanted = Signal()

    def __init__(self, session: Session, is_ready: Callable[[], bool]) -> None:
        """`is_ready` says whether what the window shows has been computed. That comes first."""
        super().__init__()
        self.session, self._is_ready = session, is_ready
        self.setProperty("card", True)
        self.list = QListWidget()
        self.list.setObjectName("job")
        self.list.setAccessibleName(_("Job"))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.list.setWordWrap(True)
        self.list.itemClicked.connect(self._chosen)
        self.list.itemActivated.connect(self._chosen)
        self.setLayout(column(self.list, margin=theme.TIGHT))
        self.setFocusProxy(self.list)
        self._lines: list[_Line] = []
        self._shown: int | None = None
        self._states: dict[str, State] = {}
        """By the calculation's name. They are grey while `_assessed` is not the session's computation."""
        self._assessed: Computation | None = None
        self._timer = QTimer(self, singleShot=True, interval=_QUIET)
        self._timer.timeout.connect(self._assess)
        session.replaced.connect(self._forget)
        self._fit_type()

    def refresh(self, shown: int | None) -> None:
        """`shown` is the calculation in view, or -1 for the list of points."""
        self._shown = shown
        if self.isVisible():
            self._list()
            self._timer.start()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh(self._shown)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange and self.layout():
            self._fit_type()
        super().changeEvent(event)

    def _fit_type(self) -> None:
        line = self.fontMetrics().height()
        self.setFixedWidth(round(_WIDTH * line))
        self.list.setIconSize(QSize(line + 1, line + 1))

    def _forget(self) -> None:
        self._states, self._assessed = {}, None

    def _assess(self) -> None:
        computation = self.session.computation
        if self.session.calculator.busy:
            self._timer.start()
        elif self._assessed is not computation and self.isVisible() and self._is_ready():
            then = while_alive(self, partial(self._take, computation))
            self.session.assessor.start(partial(states, computation), then, patience=0)

    def _take(self, computation: Computation, found: list[State]) -> None:
        names = [form.name for form in computation.project.calculations]
        self._states, self._assessed = dict(zip(names, found, strict=True)), computation
        self._list()

    def _list(self) -> None:
        lines = [*self._setting_lines(), _Line(_("Calculations"))]
        first, count = len(lines), len(self.session.project.calculations)
        lines += map(self._calculation_line, range(count))
        lines.append(_Line(_("All points"), icon("point"), partial(self.session.show_calculation.emit, -1)))
        while self.list.count() > len(lines):
            self.list.takeItem(len(lines))
        for row, line in enumerate(lines):
            item = self.list.item(row) or QListWidgetItem(self.list)
            item.setText(line.text)
            item.setIcon(line.picture or QIcon())
            item.setToolTip(plain_tip(line.tip) or "")
            item.setData(Qt.ItemDataRole.FontRole, None if line.action else theme.bold())
            usable = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
            item.setFlags(usable if line.action else Qt.ItemFlag.NoItemFlags)
        self._lines = lines
        self.list.setCurrentRow(-1 if self._shown is None else first + (count if self._shown < 0 else self._shown))

    def _setting_lines(self) -> list[_Line]:
        session, project = self.session, self.session.project
        system = system_title(project.georeference) or _("Plane: no coordinate system")
        choose, tip = (
            partial(session.georeference_wanted.emit, False),
            _("The job's coordinate system and geoid (Ctrl+G)"),
        )
        lines = [_Line(f"{system}, {project.settings.lengths}", icon("globe"), choose, tip), _Line(_("Files"))]
        lines += [_Line(file.name, icon("file"), self.files_wanted.emit, file.name) for file in project.files]
        tip = _("Read an instrument's file or a spreadsheet")
        return [*lines, _Line(_("Import…"), icon("import"), session.import_wanted.emit, tip)]

    def _calculation_line(self, index: int) -> _Line:
        form = self.session.project.calculations[index]
        show = partial(self.session.show_calculation.emit, index)
        state = self._states.get(form.name)
        if state is None:
            waiting = _("Computing")
            return _Line(f"{form.name}\n{waiting}", icon("waiting", "helper"), show, _(form.title))
        ink = _INKS[state.level] if self._assessed is self.session.computation else "helper"
        tip = f"{_(form.title)}: {state.reason or state.text}"
        return _Line(f"{form.name}\n{state.text}", icon(state.level, ink), show, tip)

    def _chosen(self, item: QListWidgetItem) -> None:
        # A double click comes as a click and as an activation, and the first may have opened a dialog.
        if (action := self._lines[self.list.row(item)].action) and not QApplication.activeModalWidget():
            action()
            self.refresh(self._shown)

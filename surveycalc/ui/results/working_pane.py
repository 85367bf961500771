"""The pane that shows the working, step by step."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from surveycalc.i18n import _
from surveycalc.report.model.report import Report
from surveycalc.ui.base import theme
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.widgets import column, label
from surveycalc.ui.results.pane import Pane

_PAUSE = 150
"""Milliseconds."""
_FEWEST_LINES = 14


class WorkingPane(Pane):
    _begun: Report | None = None

    def build(self) -> None:
        from surveycalc.ui.results.step_view import StepView

        self.view = StepView(self.session.typesetter)
        self.view.setAccessibleName(_("Working"))
        self.setFocusProxy(self.view)
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.view.customContextMenuRequested.connect(self._menu)
        self.setLayout(column(self.view))

    def fill(self) -> None:
        report = self.report
        if report is not self._begun:
            self.view.show_steps(lambda: report.steps)

    @contextmanager
    def setting(self, report: Report) -> Iterator[None]:
        """Set the steps of this report on another core, while the block brings the rest of the window up to date."""
        self._begun = report
        try:
            with self.view.showing_steps(lambda: report.steps):
                yield
        finally:
            self._begun = None

    def _menu(self, at: QPoint) -> None:
        from surveycalc.report.render.latex import step_latex

        menu, clipboard = QMenu(self), QApplication.clipboard()
        if step := self.view.step_at(at.y()):
            menu.addAction(_("Copy this step as LaTeX"), lambda: clipboard.setText(step_latex(step)))
        menu.addAction(
            _("Copy all steps as LaTeX"), lambda: clipboard.setText("\n".join(map(step_latex, self.view.steps)))
        )
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(self.view.mapToGlobal(at))


class WorkingUnderTables(QWidget):
    """The working in the room that short results leave. It waits for a pause, so that it holds up no edit."""

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.pane = WorkingPane(session)
        self._report: Report | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE)
        self._pause.timeout.connect(self._catch_up)
        self.setLayout(layout := column(label(_("Working"), strong=True), self.pane))
        layout.setContentsMargins(0, theme.WIDE, 0, 0)
        layout.setStretch(1, 1)
        self.hide()

    def follow(self, report: Report, room: int) -> None:
        if room < _FEWEST_LINES * self.fontMetrics().height():
            self.put_away()
            return
        self.setFixedHeight(room)
        if report is not self._report:
            self._report = report
            self.pane.setEnabled(False)
            self._pause.start()

    def put_away(self) -> None:
        self._report = None
        self._pause.stop()
        self.hide()

    def _catch_up(self) -> None:
        assert self._report
        self.pane.show_report(self._report)
        self.pane.setEnabled(True)
        self.show()

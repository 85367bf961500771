"""Presenting: the plot beside the given data, then the working, revealed step by step, and last the results."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFont, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QSizePolicy, QWidget

from surveycalc.forms.model.tables import Scope
from surveycalc.forms.printed import given_tables
from surveycalc.i18n import _
from surveycalc.report.build.sketch import with_observations
from surveycalc.report.teaching.lecture import figure_after, position
from surveycalc.ui.base import theme
from surveycalc.ui.base.widgets import button, column, label, row
from surveycalc.ui.plot.canvas import Canvas
from surveycalc.ui.results.step_view import StepView
from surveycalc.ui.tabs.table_slide import MOST_ROWS, Slide, TableSlide
from surveycalc.ui.tabs.task_tab import TaskWorkspace
from surveycalc.ui.tabs.workspace import Workspace

_Key = Qt.Key
_MOVES = {
    **dict.fromkeys((_Key.Key_Right, _Key.Key_Down, _Key.Key_PageDown, _Key.Key_Space, _Key.Key_Return), 1),
    **dict.fromkeys((_Key.Key_Left, _Key.Key_Up, _Key.Key_PageUp, _Key.Key_Backspace), -1),
}


class Presentation(QWidget):
    """Mirrors a workspace, which goes on computing behind it."""

    left = Signal()

    def __init__(self, space: Workspace, description: str) -> None:
        super().__init__(autoFillBackground=True)
        self.space, self.session, self.zoom = space, space.session, 1.0
        self.title, self.description, self.counter = label(strong=True), label(description, wrap=True), label()
        self.problem = label(wrap=True, strong=True)
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.canvas, self.view = Canvas(self.session, grid=False), StepView(self.session.typesetter)
        self.canvas.look = space.plot.canvas.look
        self.canvas.adjust_look(weight=1.4)
        self.view.revealed = 0
        self.view.setFrameShape(QFrame.Shape.NoFrame)
        self.opening, self.closing, self.at_results = TableSlide(_("Given")), TableSlide(_("Results")), False
        # The data lie over the steps, which are typeset only while their view is visible.
        self.view.setLayout(column(self.opening, margin=0))
        self.what_if = space.what_if_on(self.canvas)
        self.toggle = button(
            _("What if"),
            _("Move numbers and points (F7)"),
            self.session.toggle_what_if,
            "presentation-what-if",
        )
        self.toggle.setCheckable(True)
        head = row(
            self.title,
            self.counter,
            self.toggle,
            button("", _("Stop presenting (Esc)"), self.left.emit, "leave", picture="close"),
        )
        head.setStretch(0, 1)
        self.body = row(self.canvas, self.view, self.closing)
        self.setLayout(
            layout := column(head, self.description, self.problem, self.body, self.what_if, margin=theme.WIDE)
        )
        layout.setStretch(3, 1)
        # A remote's keys must reach the presentation, whatever was clicked last.
        for child in self.findChildren(QWidget):
            child.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        space.shown.connect(self._show_report)
        self.view.arrived.connect(self._steps_arrived)
        self.session.what_if_changed.connect(self._show_step)
        self.session.changed.connect(self._grey_if_stale)
        self._fresh = True
        self.typeset = False
        """Whether the steps are known, so that an early key press cannot skip them."""
        self._show_report()

    def _grey_if_stale(self) -> None:
        self.view.setEnabled(self.space.current)
        self.closing.setEnabled(self.space.current)
        self.canvas.setEnabled(self.space.current or self.canvas.dragging)

    def _show_report(self) -> None:
        report = self.space.report
        self._grey_if_stale()
        self.title.setText(report.title)
        problem = next((str(p.message) for p in report.problems if p.severity != "note"), "")
        self.problem.setText(problem)
        self.problem.setVisible(bool(problem))
        self.canvas.show_figure(self.space.plot.canvas.figure, fresh=self._fresh)
        self.view.show_steps(lambda: report.steps, patience=0)
        self.opening.show_slide(self._given())
        self.closing.show_slide(self._results())
        self.what_if.refresh()
        self._fresh = False
        self._show_step()

    def _given(self) -> Slide:
        space = self.space
        if not isinstance(space, TaskWorkspace) or not space.current:
            return Slide([], "", [])
        choices, tables = given_tables(Scope(self.session.computation, space.index, space.outcome), MOST_ROWS)
        return Slide([], "; ".join(f"{name}: {choice}" for name, choice in choices), tables)

    def _results(self) -> Slide:
        report = self.space.report
        tables = [table.cut(MOST_ROWS) for table in report.tables[: report.exercise_tables]]
        return Slide([f"{name} = {value}" for name, value in report.summary], report.verdict, tables)

    def _steps_arrived(self) -> None:
        self.typeset = True
        self._show_step()

    def _at_data(self) -> bool:
        return not self.view.revealed and not self.at_results

    def _show_step(self) -> None:
        view, revealed = self.view, self.view.revealed or 0
        shown = min(revealed, len(view.steps))
        if self.at_results:
            self.counter.setText(_("Results"))
        else:
            self.counter.setText(position(view.steps, shown - 1) if shown else _("Given"))
        self.description.setVisible(self._at_data() and bool(self.description.text()))
        self.toggle.setChecked(self.session.what_if)
        whole, outcome = self.space.plot.canvas.figure, self.space.outcome
        if outcome:
            whole = with_observations(whole, outcome.result)
        # What if is about how the results move, so it shows them at any step.
        shows_all = self.at_results or self.session.what_if
        self.canvas.show_part(whole if shows_all else figure_after(whole, view.steps[:revealed]))
        self.canvas.setVisible(bool(whole.names))
        self.opening.setVisible(self._at_data())
        view.setVisible(not self.at_results)
        self.closing.setVisible(self.at_results)
        for place, share in enumerate((40, 60, 60)):
            self.body.setStretch(place, share)

    def _scrolled(self) -> QAbstractScrollArea:
        if self.at_results:
            return self.closing
        return self.opening if self._at_data() else self.view

    def advance(self, way: int) -> None:
        """A step that is taller than the screen is paged through before the next one comes."""
        view, revealed = self.view, self.view.revealed or 0
        bar = self._scrolled().verticalScrollBar()
        top, page = 0 if self.at_results else round(view.last_top()), round(0.8 * bar.pageStep())
        if way > 0 and bar.value() < bar.maximum():
            bar.setValue(bar.value() + page)
        elif way < 0 and bar.value() > top + 1:
            bar.setValue(max(bar.value() - page, top))
        elif self.at_results:
            if way < 0:
                self.go_to(revealed)
        elif way > 0 and self.typeset and revealed >= len(view.steps):
            self.go_to_results()
        else:
            self.go_to(revealed + way)

    def go_to_results(self) -> None:
        self.go_to(len(self.view.pages))
        self.at_results = True
        self._show_step()
        self.closing.verticalScrollBar().setValue(0)
        self.session.select((), self.canvas)

    def go_to(self, count: int) -> None:
        view, self.at_results = self.view, False
        view.revealed = count = max(0, min(count, len(view.pages)))
        self._show_step()
        self.body.activate()
        view.update_range()
        self.opening.verticalScrollBar().setValue(0)
        view.verticalScrollBar().setValue(round(view.last_top()))
        self.session.select(view.steps[count - 1].concerns if count else (), self.canvas)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, slider = _Key(event.key()), self.what_if.slider
        if key == _Key.Key_Escape:
            self.left.emit()
        elif key == _Key.Key_Home:
            self.go_to(0)
        elif key == _Key.Key_End:
            self.go_to_results()
        elif key in (_Key.Key_Plus, _Key.Key_Minus) and self.session.what_if:
            slider.setValue(slider.value() + slider.singleStep() * (2 if key == _Key.Key_Plus else -2))
        elif key in _MOVES:
            self.advance(_MOVES[key])
        else:
            event.ignore()

    def zoom_by(self, steps: int) -> None:
        """No steps restores the usual size."""
        self.zoom = min(2.0, max(0.5, self.zoom * 1.1**steps)) if steps else 1.0
        self._set_type()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._set_type()

    def _set_type(self) -> None:
        font = QFont()
        pixels = max(12, min(self.height() / 33, self.width() / 44))
        font.setPointSizeF(self.zoom * pixels * 72 / self.logicalDpiY())
        self.setFont(font)
        self.what_if.choice.setMaximumWidth(self.width() // 3)

"""What if: a slider on any number, points that can be dragged, and a ghost to compare against."""

from itertools import count
from typing import Protocol

import numpy as np
from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QSizePolicy, QWidget

from surveycalc.forms.model.layout import Page
from surveycalc.forms.sliders import SliderTarget, slider_targets, tables_of
from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project
from surveycalc.project.outcome import Outcome
from surveycalc.report.model.report import Report
from surveycalc.ui.base import theme
from surveycalc.ui.base.widgets import button, combo, label, row, slider
from surveycalc.ui.plot.canvas import Canvas

_STEPS = 200
_MOST_ROWS = 30
_gestures = count()


class Subject(Protocol):
    """The calculation whose numbers are moved, as its tab shows it."""

    ghost: Report | None
    current: bool
    """Whether `outcome` is that of the project as it stands."""
    fresh: bool
    """Whether it is another calculation than the one that was shown last."""

    @property
    def outcome(self) -> Outcome | None: ...

    def pages(self) -> list[Page]: ...

    def toggle_ghost(self) -> None: ...


class WhatIf(QWidget):
    """Shows while the mode is on. Without it no drag changes anything."""

    def __init__(self, subject: Subject, canvas: Canvas) -> None:
        super().__init__()
        self.subject, self.session, self.canvas = subject, canvas.session, canvas
        self.slider_targets: list[SliderTarget] = []
        self.choice = combo(_("The number that the slider moves. A click in a table chooses it too."), elides=True)
        self.choice.setObjectName("slider-target")
        self.choice.setMaximumWidth(16 * self.fontMetrics().height())
        self.slider = slider(-_STEPS, _STEPS, _("Move the chosen number"))
        self.slider.setObjectName("what-if-slider")
        self.slider.setSingleStep(5)
        self.slider.setPageStep(40)
        self.value = label()
        self.pin = button(
            _("Pin as ghost"),
            _("Keep the present state in view, to compare against"),
            subject.toggle_ghost,
            "ghost",
            picture="ghost",
        )
        self.pin.setCheckable(True)
        layout = row(self.choice, self.slider, self.value, self.pin, margin=theme.TIGHT)
        layout.setStretch(1, 3)
        self.setLayout(layout)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

        self._gesture, self._extent = next(_gestures), 1.0
        self._known: Project | None = None
        """The project as the slider left it. Any other state is a new starting point."""
        self._grabbed: tuple[Computation, Outcome | None] | None = None
        self.choice.activated.connect(self._restart)
        self.slider.valueChanged.connect(self._slid)
        self.slider.installEventFilter(self)
        canvas.grabbed.connect(self._grab)
        canvas.dragged.connect(self._drag)
        self.session.what_if_changed.connect(self._switched)
        self.setVisible(False)

    def _fit_value(self) -> None:
        """With a set size, a new value does not make the window lay itself out again."""
        self.value.setFixedSize(self.fontMetrics().size(0, "30 m → 30.0000 m"))
        self._show_value(self.value.text())

    def _show_value(self, text: str) -> None:
        self.value.setText(text)
        self.value.setFixedWidth(max(self.value.width(), self.fontMetrics().size(0, text).width()))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            self._fit_value()

    def _switched(self) -> None:
        self._known = None
        self.refresh()

    def refresh(self) -> None:
        self.setVisible(self.session.what_if)
        self.pin.setChecked(self.subject.ghost is not None)
        if self.subject.fresh:
            self._known, self.slider_targets = None, []
        if self.session.what_if and self.session.project is not self._known and not self.canvas.dragging:
            self._restart()

    def choose(self, target: SliderTarget) -> None:
        if self.session.what_if and target.usable:
            self._restart(wanted=target)

    def _restart(self, _index: int = 0, wanted: SliderTarget | None = None) -> None:
        """List the numbers as they stand, with the slider in the middle."""
        wanted = wanted or self._target()
        tables = {table.name: table for table in tables_of(self.subject.pages())}
        self.slider_targets = slider_targets(tables.values(), _MOST_ROWS)
        chosen = next((target for target in self.slider_targets if target.cell.path[-1] == "value"), None)
        if wanted and wanted.table.name in tables:
            again = SliderTarget(tables[wanted.table.name], wanted.row, wanted.column)
            if again.column < len(again.table.headings()) and again.usable:
                chosen = again
                if again not in self.slider_targets:
                    self.slider_targets.append(again)
        self.value.clear()
        self._fit_value()
        self.choice.clear()
        self.choice.addItems([target.title for target in self.slider_targets])
        self.choice.setCurrentIndex(self.slider_targets.index(chosen) if chosen else 0)
        self.slider.blockSignals(True)
        self.slider.setValue(0)
        self.slider.blockSignals(False)
        self.slider.setEnabled(bool(self.slider_targets))
        places = self.canvas.figure.places
        self._extent = float(np.ptp(places, axis=0).max()) / 2 if len(places) > 1 else 50.0
        # A tab that is out of sight may have no tables to offer, and lists them when it is shown.
        self._known, self._gesture = self.session.project if tables else None, next(_gestures)
        target = self._target()
        self._show_value(target.shown() if target else "")

    def _target(self) -> SliderTarget | None:
        return self.slider_targets[self.choice.currentIndex()] if self.slider_targets else None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Each press of the mouse begins an undo step, and so does each run of keys."""
        if event.type() in (QEvent.Type.MouseButtonPress, QEvent.Type.FocusIn):
            self.refresh()
            self._gesture = next(_gestures)
        if event.type() == QEvent.Type.Wheel:
            event.ignore()
            return True
        return False

    def _slid(self, position: int) -> None:
        if self.session.project is not self._known:
            self._restart()
            return
        target = self.slider_targets[self.choice.currentIndex()]
        try:
            text = target.text_at(position / _STEPS, self._extent)
        except InputError:
            return
        self._show_value(text if position else target.shown())
        self._known = target.moved(text)
        self.session.edit(self._known, ("what if", self._gesture))
        self._known = self.session.project

    def _grab(self) -> None:
        self._gesture = next(_gestures)
        self._grabbed = (self.session.computation, self.subject.outcome) if self.subject.current else None

    def _drag(self, name: str, east: float, north: float) -> None:
        """Every move starts from the state in which the point was grabbed, so rounding never adds up."""
        from surveycalc.project.teaching.moving import dragged

        if self._grabbed and (project := dragged(*self._grabbed, name, east, north)):
            self.session.edit(project, ("what if", self._gesture))
        else:
            self.session.said.emit(_("{point} cannot be moved there by changing what was typed.").format(point=name))

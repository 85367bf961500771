"""Show typeset steps. What is in view is set first, so that an edit shows quickly."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import accumulate
from threading import Event
from typing import NamedTuple, TypeVar

from PySide6.QtCore import QEvent, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QAbstractScrollArea

from surveycalc.report.model.steps import Step
from surveycalc.report.render.typesetting import Json, step_pieces
from surveycalc.ui.base import theme
from surveycalc.ui.base.jobs import PATIENCE, Runner, while_alive
from surveycalc.ui.results.step_pictures import Page, Picture, Renewal, Style, draft, offsets, renew

T = TypeVar("T")

_IDLE = 150
"""Milliseconds after an edit until what is out of view is set. Sooner, that would hold up the edit's painting."""


class _Placed(NamedTuple):
    step: int
    place: int
    """Among the pictures of its step."""
    top: int
    picture: Picture


class StepView(QAbstractScrollArea):
    arrived = Signal()

    def __init__(self, runner: Runner) -> None:
        super().__init__()
        self.runner = runner
        self.steps: list[Step] = []
        self.pages: list[Page] = []
        self._heights: list[float] = []
        """Of the pages."""
        self._current: set[Picture] = set()
        """The pictures that show the present steps. Any other is greyed."""
        self.revealed: int | None = None
        """How many steps show, when they are being revealed one by one."""
        self._source: Callable[[], list[Step]] = list
        self._pending = False
        self._resized = QTimer(self, singleShot=True, interval=120)
        self._resized.timeout.connect(self._typeset)
        self._idle = QTimer(self, singleShot=True)
        self._idle.timeout.connect(self._go_on)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.viewport().setAutoFillBackground(True)

    def sizeHint(self) -> QSize:
        return QSize(300, 8 * self.fontMetrics().height())

    @property
    def fresh(self) -> set[int]:
        """The steps whose pictures are all up to date."""
        return {i for i, page in enumerate(self.pages) if self._current.issuperset(page)}

    @property
    def is_current(self) -> bool:
        """Whether all that is in view is up to date."""
        return all(placed.picture in self._current for placed in self._in_view())

    def show_steps(self, source: Callable[[], list[Step]], patience: float = PATIENCE) -> None:
        """`source` is called off the UI thread, and only while this view is visible."""
        self._source, self._current = source, set()
        self._typeset(patience)
        self.viewport().update()

    @contextmanager
    def showing_steps(self, source: Callable[[], list[Step]]) -> Iterator[None]:
        """`show_steps` for a view that is visible. The block runs while Typst works, which leaves Python free."""
        self._source, self._current = source, set()
        self._typeset().wait(PATIENCE)
        try:
            yield
        finally:
            self.viewport().update()
        self.runner.wait()

    def pieces(self, step: Step) -> Iterable[Json]:
        """What is set as a picture each. It is read off the UI thread."""
        return step_pieces(step)

    def _renewer(
        self, *, only_in_view: bool, written: Event | None = None
    ) -> Callable[[list[Step], Iterable[int]], Renewal]:
        """What sets the chosen steps off the UI thread, for the view as it is now."""
        style = Style(max(self.viewport().width(), 200), self.fontMetrics().height() * 0.98, theme.inks())
        old, urgent = list(self.pages), {placed.picture for placed in self._in_view()} if only_in_view else None

        def renewed(steps: list[Step], chosen: Iterable[int]) -> Renewal:
            # With another number of steps, the old pages are no guide to what is in view.
            guides = old if len(old) == len(steps) else [[]] * len(steps)
            drafts = {i: draft(self.pieces(steps[i]), guides[i], urgent) for i in chosen}
            if written:
                written.set()
            return renew(drafts, style, old, urgent)

        return renewed

    def _unless_outdated(self, then: Callable[[T], None]) -> Callable[[T], None]:
        """New steps that come while the view is hidden start no job, and so cancel none."""
        source = self._source
        return while_alive(self, lambda result: then(result) if self._source is source else None)

    def _typeset(self, patience: float = 0) -> Event:
        """The event tells when the steps in view are written."""
        written = Event()
        self._idle.stop()
        self._pending = not self.isVisible()
        if self._pending:
            return written
        source, known, renewed = self._source, len(self.pages), self._renewer(only_in_view=True, written=written)
        in_view = self._steps_in_view() or [0, 1]

        def first() -> tuple[list[Step], Renewal]:
            steps = source()
            # With another number of steps the old pages go, so those above the view are needed too.
            wanted = in_view if known == len(steps) else range(max(in_view) + 1)
            return steps, renewed(steps, [i for i in wanted if i < len(steps)])

        def then(found: tuple[list[Step], Renewal]) -> None:
            self.steps, renewal = found
            self._current = set()
            if known != len(self.steps):
                self.pages, self._heights = [], []
            self._take(renewal)

        self.runner.start(first, self._unless_outdated(then), patience)
        return written

    def _go_on(self) -> None:
        """Set what has come into view, or else all that is left."""
        # The runner is shared, and belongs to the view that shows.
        if not self.isVisible():
            return
        steps, fresh, hurried = self.steps, self.fresh, not self.is_current
        chosen = [i for i in (self._steps_in_view() if hurried else range(len(steps))) if i not in fresh]
        renewed = self._renewer(only_in_view=hurried)
        self.runner.start(lambda: renewed(steps, chosen), self._unless_outdated(self._take), patience=0)

    def _take(self, renewal: Renewal) -> None:
        """What is at the top of the view stays there, even if what is above it changes its height."""
        bar, in_view = self.verticalScrollBar(), self._in_view()
        position = bar.value()
        for i, page in renewal.pages.items():
            if i < len(self.pages):
                self.pages[i], self._heights[i] = page, offsets(page)[-1]
            else:
                self.pages.append(page)
                self._heights.append(offsets(page)[-1])
        self._current |= renewal.current
        self.update_range()
        if in_view:
            step, place, top, _picture = in_view[0]
            within = offsets(self.pages[step])[:-1]
            bar.setValue(position - top + round(self.tops()[step] + within[min(place, len(within) - 1)]))
        if len(self.fresh) < len(self.steps):
            may_wait = len(self.pages) == len(self.steps) and self.is_current
            self._idle.start(_IDLE if may_wait else 0)
        self.arrived.emit()

    def update_range(self) -> None:
        bar = self.verticalScrollBar()
        bar.setRange(0, max(0, round(self.tops()[-1]) - self.viewport().height()))
        bar.setPageStep(self.viewport().height())
        bar.setSingleStep(2 * self.fontMetrics().height())
        self.viewport().update()

    def tops(self) -> list[float]:
        """Where each step that shows begins, and then where the last one ends."""
        return list(accumulate(self._heights[: self.revealed], initial=0.0))

    def last_top(self) -> float:
        """Where the last step that shows begins."""
        *beginnings, _end = self.tops()
        return beginnings[-1] if beginnings else 0.0

    def step_at(self, y: float) -> Step | None:
        below = [i for i, top in enumerate(self.tops()[:-1]) if top <= y + self.verticalScrollBar().value()]
        return self.steps[below[-1]] if below else None

    def _in_view(self) -> list[_Placed]:
        start = self.verticalScrollBar().value()
        end, tops = start + self.viewport().height(), self.tops()
        found = []
        for step, page in enumerate(self.pages[: self.revealed]):
            if tops[step] < end and tops[step + 1] > start:
                for place, (picture, offset) in enumerate(zip(page, offsets(page), strict=False)):
                    top = round(tops[step] + offset)
                    if top < end and top + picture.height > start:
                        found.append(_Placed(step, place, top, picture))
        return found

    def _steps_in_view(self) -> list[int]:
        return sorted({placed.step for placed in self._in_view()})

    def paintEvent(self, event: QPaintEvent) -> None:
        start = self.verticalScrollBar().value()
        with QPainter(self.viewport()) as painter:
            for _step, _place, top, picture in self._in_view():
                painter.setOpacity(1 if picture in self._current and self.isEnabled() else 0.35)
                painter.drawPixmap(0, top - start, picture.pixmap(self.devicePixelRatioF()))
        if self._idle.isActive() and not self.is_current:
            self._idle.start(0)

    def showEvent(self, event: QShowEvent) -> None:
        if self._pending or len(self.fresh) < len(self.steps):
            self._resized.start(0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.update_range()
        if event.size().width() != event.oldSize().width():
            self._resized.start(120 if self.pages else 0)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.FontChange, QEvent.Type.PaletteChange):
            self._resized.start(0)
        super().changeEvent(event)

"""Where a tab's three panes lie: the form over the plot, and the results beside both."""

from functools import partial

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtWidgets import QApplication, QSplitter, QToolButton, QWidget

from surveycalc.i18n import _
from surveycalc.ui.base import theme
from surveycalc.ui.base.icons import icon
from surveycalc.ui.base.preferences import Preferences
from surveycalc.ui.base.widgets import button

_LEAST_WIDTH, _MOST_WIDTH = 0.42, 0.62
_LEAST_HEIGHT, _MOST_HEIGHT, _LIST_HEIGHT = 0.3, 0.68, 0.55
"""The form's shares of the tab. One that would scroll even in the whole height leaves the plot more."""
_PER_MILLE = 1000


class Arrangement(QSplitter):
    """The room follows the content, until the user moves a divider. That place is kept for this tab, between starts."""

    filled_changed = Signal()

    def __init__(self, preferences: Preferences, key: str) -> None:
        super().__init__(Qt.Orientation.Horizontal, childrenCollapsible=False, handleWidth=theme.GAP)
        self._preferences, self._key = preferences, key
        self.left = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=theme.GAP)
        self.filled: QWidget | None = None
        """The pane that has the whole window."""
        self._fillers: dict[QWidget, QToolButton] = {}
        self._form_width = self._form_height = self._results_width = 0
        for splitter in (self, self.left):
            splitter.splitterMoved.connect(partial(self._remember, splitter))

    def filler(self) -> QToolButton:
        """The button for a pane's corner."""
        return button("", _("Fill the window with this pane (F11)"), name="fill", picture="fill")

    def lay_out(self, form: QWidget, plot: QWidget, results: QWidget) -> None:
        """Each pane holds a `filler`."""
        for pane in (form, plot, results):
            filler = self._fillers[pane] = pane.findChildren(QToolButton, "fill")[0]
            filler.clicked.connect(partial(self._toggle, pane))
        self.left.addWidget(form)
        self.left.addWidget(plot)
        self.addWidget(self.left)
        self.addWidget(results)

    def toggle_filled(self) -> None:
        """For the pane that has the keyboard, or else the results."""
        focused = QApplication.focusWidget()
        in_use = (pane for pane in self._fillers if focused and pane.isAncestorOf(focused))
        self._toggle(self.filled or next(in_use, list(self._fillers)[-1]))

    def _toggle(self, pane: QWidget, _checked: bool = False) -> None:
        self.fill(None if self.filled else pane)

    def fill(self, filled: QWidget | None) -> None:
        if filled is self.filled:
            return
        self.filled = filled
        for pane, filler in self._fillers.items():
            pane.setHidden(filled is not None and pane is not filled)
            tip = _("Show the other panes again (F11)") if filled else _("Fill the window with this pane (F11)")
            filler.setIcon(icon("restore" if filled else "fill"))
            filler.setToolTip(tip)
            filler.setAccessibleName(tip)
        self.left.setHidden(filled is not None and filled.parent() is self)
        self.filled_changed.emit()
        self._divide()

    def make_room(self, form_width: int, form_height: int, results_width: int, *, afresh: bool) -> None:
        """For content of these sizes. Within one calculation they only grow, so that nothing jumps to and fro."""
        before = self._form_width, self._form_height, self._results_width
        if afresh:
            self._form_width = self._form_height = self._results_width = 0
        self._results_width = max(results_width, self._results_width)
        self._form_width, self._form_height = max(form_width, self._form_width), max(form_height, self._form_height)
        if before != (self._form_width, self._form_height, self._results_width):
            self._divide()

    def event(self, event: QEvent) -> bool:
        """Wrapped text pushes a divider while it is narrow, and Qt would leave the divider there."""
        handled = super().event(event)
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            self._divide()
        return handled

    def rearrange(self) -> None:
        """Show every pane, where the remembered places or the content put it."""
        self.fill(None)
        self._divide()

    def _divide(self) -> None:
        if self.filled:
            return
        width, height = self.width() - self.handleWidth(), self.height() - self.left.handleWidth()
        spare = max(0, width - self._form_width - self._results_width)
        wanted = min(max(self._form_width + spare / 2, _LEAST_WIDTH * width), _MOST_WIDTH * width)
        self._set(self, wanted, width)
        most = _LIST_HEIGHT if self._form_height > height else _MOST_HEIGHT
        self._set(self.left, min(max(self._form_height, _LEAST_HEIGHT * height), most * height), height)

    def _set(self, splitter: QSplitter, wanted: float, whole: int) -> None:
        share = self._preferences.get(self._setting(splitter))
        first = round(int(share) * whole / _PER_MILLE if share.isdecimal() and int(share) < _PER_MILLE else wanted)
        if splitter.sizes() != [first, whole - first]:
            splitter.setSizes([first, whole - first])

    def _remember(self, splitter: QSplitter, _position: int, _index: int) -> None:
        first, second = splitter.sizes()
        self._preferences.set(self._setting(splitter), str(round(_PER_MILLE * first / (first + second))))

    def _setting(self, splitter: QSplitter) -> str:
        return f"{Preferences.ARRANGEMENT}/{self._key}-{'width' if splitter is self else 'height'}"

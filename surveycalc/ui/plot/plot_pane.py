"""The plot, with its tools in a strip at its side."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QBoxLayout, QFrame, QLayout, QMenu, QSizePolicy

from surveycalc.i18n import N_, _
from surveycalc.report.model.figure import Figure
from surveycalc.report.render.look import LAYERS
from surveycalc.ui.base import theme
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.widgets import button, column, holder, row, slider
from surveycalc.ui.plot.canvas import Canvas

_COLOURINGS = {
    "plain": N_("Plain lines"),
    "residual": N_("By standardized residual"),
    "redundancy": N_("By redundancy"),
}
_SHORTEST_SLIDER, _LONGEST_SLIDER = 24, 100


class PlotPane(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setProperty("card", True)
        self.session = session
        self.canvas = Canvas(session, placeholder=_("The plot appears here once there are points to draw."))
        fit = button("", _("Show the whole figure (Home, or a double click)"), self.canvas.fit, "fit", picture="fit")
        layers = button("", _("Choose what the plot shows"), name="layers", picture="layers")
        layers.setMenu(menu := QMenu(layers))
        self._map_tools = fit, layers
        self.layers: dict[str, QAction] = {}
        self.colourings = QActionGroup(menu)
        self._fill_menu(menu)

        self.zoom = slider(-20, 20, _("Error scale") + ". " + _("The scale of ellipses and error arrows"))
        self.zoom.setObjectName("error-scale")
        self.zoom.setOrientation(Qt.Orientation.Vertical)
        self.zoom.setMinimumHeight(_SHORTEST_SLIDER)
        self.zoom.setMaximumHeight(_LONGEST_SLIDER)
        self.zoom.valueChanged.connect(lambda value: self.canvas.adjust_look(error_zoom=2 ** (value / 7)))
        tip = _("What if") + ". " + _("Move numbers and points (F7)")
        self.what_if = button(_("What if"), tip, session.toggle_what_if, "what-if", picture="what-if")
        self.what_if.setCheckable(True)
        self._follow()
        session.what_if_changed.connect(self._follow)

        self.bar = column(fit, layers, self.what_if, None)
        self.bar.insertWidget(self.bar.count() - 1, self.zoom, 100, Qt.AlignmentFlag.AlignHCenter)
        self.bar.setSpacing(theme.TIGHT)
        self._strip = holder(self.bar)
        self.column = column(body := row(self.canvas, self._strip), margin=theme.GAP)
        body.setSpacing(theme.TIGHT)
        self.column.setSpacing(theme.TIGHT)
        self.column.setSizeConstraint(QLayout.SizeConstraint.SetMinAndMaxSize)
        self.setLayout(self.column)
        self._arrange(folded=False)

    def _fill_menu(self, menu: QMenu) -> None:
        for key, title in LAYERS.items():
            action = self.layers[key] = menu.addAction(_(title))
            action.setCheckable(True)
            action.setChecked(key in self.canvas.look.layers)
            action.toggled.connect(self._layers_changed)
        menu.addSeparator()
        for key, title in _COLOURINGS.items():
            action = self.colourings.addAction(menu.addAction(_(title)))
            action.setCheckable(True)
            action.setChecked(key == self.canvas.look.colouring)
            action.triggered.connect(partial(self._colour, key))

    def _colour(self, colouring: str, _checked: bool = False) -> None:
        self.canvas.adjust_look(colouring=colouring)

    def fold(self, folded: bool) -> None:
        """Folded, the pane is one row with no map, which still offers What if."""
        if folded != self.canvas.isHidden():
            self.canvas.setHidden(folded)
            self._arrange(folded=folded)

    def _arrange(self, *, folded: bool) -> None:
        fixed, free, styles = QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred, Qt.ToolButtonStyle
        for tool in self._map_tools:
            tool.setHidden(folded)
        self.bar.setDirection(QBoxLayout.Direction.RightToLeft if folded else QBoxLayout.Direction.TopToBottom)
        self._strip.setSizePolicy(*((free, fixed) if folded else (fixed, free)))
        self.what_if.setToolButtonStyle(styles.ToolButtonTextBesideIcon if folded else styles.ToolButtonIconOnly)

    def _follow(self) -> None:
        self.what_if.setChecked(self.session.what_if)

    def _layers_changed(self) -> None:
        self.canvas.adjust_look(layers=frozenset(key for key, action in self.layers.items() if action.isChecked()))

    def show_figure(self, figure: Figure, *, fresh: bool) -> None:
        self.colourings.setVisible(bool(figure.scores))
        self.zoom.setVisible(figure.error_size > 0)
        self.canvas.adjust_look(confidence=self.session.project.settings.confidence, selected=self.session.selection)
        self.canvas.show_figure(figure, fresh=fresh)

"""The plot with its controls."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QLayout, QMenu, QSizePolicy

from surveycalc.i18n import _
from surveycalc.report.model.figure import Figure
from surveycalc.report.render.scene import LAYERS
from surveycalc.ui.base import theme
from surveycalc.ui.base.session import Session
from surveycalc.ui.base.widgets import button, column, combo, holder, label, row, slider
from surveycalc.ui.plot.canvas import Canvas


class PlotPane(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setProperty("card", True)
        self.session, self.canvas = session, Canvas(session)
        layers = button("", _("Choose what the plot shows"), name="layers", picture="layers")
        layers.setMenu(menu := QMenu(layers))
        self.layers: dict[str, QAction] = {}
        for key, title in LAYERS.items():
            action = self.layers[key] = menu.addAction(_(title))
            action.setCheckable(True)
            action.setChecked(key in self.canvas.look.layers)
            action.toggled.connect(self._layers_changed)

        self.colouring = combo(_("What the colour and width of a line stand for"))
        for key, title in (
            ("plain", _("Plain lines")),
            ("residual", _("By standardized residual")),
            ("redundancy", _("By redundancy")),
        ):
            self.colouring.addItem(title, key)
        self.colouring.currentIndexChanged.connect(
            lambda: self.canvas.adjust_look(colouring=self.colouring.currentData())
        )

        self.zoom = slider(-20, 20, _("The scale of ellipses and error arrows"))
        self.zoom.setFixedWidth(90)
        self.zoom.valueChanged.connect(lambda value: self.canvas.adjust_look(error_zoom=2 ** (value / 7)))
        self.zoom_box = holder(row(label(_("Error scale")), self.zoom))
        fit = button("", _("Show the whole figure (Home, or a double click)"), self.canvas.fit, "fit", picture="fit")
        self.what_if = button(
            _("What if"), _("Move numbers and points (F7)"), session.toggle_what_if, "what-if", picture="what-if"
        )
        self.what_if.setCheckable(True)
        self._follow()
        session.what_if_changed.connect(self._follow)
        self.bar = row(fit, layers, self.what_if, self.colouring, None, self.zoom_box)
        bar = holder(self.bar)
        bar.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.column = column(bar, self.canvas, margin=theme.GAP)
        self.column.setSpacing(theme.TIGHT)
        self.column.setSizeConstraint(QLayout.SizeConstraint.SetMinAndMaxSize)
        self.setLayout(self.column)

    def _follow(self) -> None:
        self.what_if.setChecked(self.session.what_if)

    def _layers_changed(self) -> None:
        self.canvas.adjust_look(layers=frozenset(key for key, action in self.layers.items() if action.isChecked()))

    def show_figure(self, figure: Figure, *, fresh: bool) -> None:
        self.colouring.setVisible(bool(figure.scores))
        self.zoom_box.setVisible(figure.error_size > 0)
        self.canvas.adjust_look(confidence=self.session.project.settings.confidence, selected=self.session.selection)
        self.canvas.show_figure(figure, fresh=fresh)

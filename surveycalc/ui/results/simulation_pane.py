"""The Monte Carlo pane."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QSpinBox, QSplitter

from surveycalc.formula.notation import symbol
from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.report.build.propagation.report import PropagationReport
from surveycalc.ui.base.widgets import column, combo, label, row
from surveycalc.ui.grid.models import TableModel
from surveycalc.ui.grid.view import Grid
from surveycalc.ui.plot.charts import Chart
from surveycalc.ui.results.pane import Pane, offer
from surveycalc.units.printing import fixed

if TYPE_CHECKING:
    from surveycalc.report.build.propagation.simulation import Simulation


class SimulationPane(Pane):
    simulated = Signal(object)
    """Carries what to draw over the plot."""

    simulation: "Simulation | None" = None

    def build(self) -> None:
        self.count, self.result = combo(_("The number of random draws")), combo(_("The result to look into"))
        self.count.setObjectName("draws")
        for count in (1_000, 10_000, 100_000, 1_000_000):
            self.count.addItem(fixed(count, 0), count)
        self.count.setCurrentIndex(2)
        self.setFocusProxy(self.result)
        self.seed = QSpinBox(minimum=0, maximum=999_999, value=1)
        self.seed.setKeyboardTracking(False)
        self.seed.setObjectName("seed")
        self.seed.setToolTip(_("The same seed gives the same draws"))
        self.verdict, self.chart, self.model = label(wrap=True), Chart(), TableModel(self)
        self.verdict.setObjectName("simulation-verdict")
        self.grid = Grid(self.session, self.model)
        self.grid.setObjectName("simulation")
        self.body = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False)
        self.body.addWidget(self.grid)
        self.body.addWidget(self.chart)
        self.body.setSizes([6000, 4000])
        controls = row(label(_("Draws")), self.count, label(_("Seed")), self.seed, None, self.result)
        self.setLayout(layout := column(controls, self.verdict, self.body, margin=4))
        layout.setStretch(2, 1)
        self.count.activated.connect(self.fill)
        self.seed.valueChanged.connect(self.fill)
        self.result.activated.connect(self._draw)

    def fill(self) -> None:
        from surveycalc.report.build.propagation.simulation import Simulation

        report, self.simulation = self.report, None
        self.body.setEnabled(False)
        if isinstance(report, PropagationReport) and report.result.observations:
            settings = self.count.currentData(), self.seed.value(), self.session.project.settings.confidence

            def work() -> Simulation | InputError:
                try:
                    return Simulation(report, *settings)
                except InputError as error:
                    return error

            self.session.simulator.start(work, self._take, patience=0)
        else:
            self.session.simulator.cancel()
            self.body.hide()
            self.verdict.setText(_("There is nothing to simulate. This needs a propagation with a σ or a true error."))

    def _take(self, simulation: "Simulation | InputError") -> None:
        if isinstance(simulation, InputError):
            self.verdict.setText(str(simulation))
            return
        self.simulation = simulation
        self.body.setEnabled(True)
        self.body.show()
        warnings = [f"⚠ {text}" for text in simulation.warnings()]
        self.verdict.setText(" ".join([*warnings, simulation.remark()]))
        self.model.show(simulation.table())
        self.grid.refresh()
        offer(self.result, {name: symbol(name).plain for name in simulation.result}, simulation.result.unknowns[-1])
        self._draw()
        self.simulated.emit(simulation.overlay)

    def _draw(self) -> None:
        if self.simulation:
            self.chart.show_histogram(self.simulation.histogram(self.result.currentIndex()))

    def hideEvent(self, event: QHideEvent) -> None:
        """The cloud goes with its tab, and stays while the plot is being presented."""
        if self.isHidden():
            self.session.simulator.cancel()
            self.simulated.emit({})
        self._stale = True

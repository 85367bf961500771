"""The Monte Carlo pane."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QSpinBox, QSplitter

from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.ui.base.jobs import while_alive
from surveycalc.ui.base.widgets import button, column, combo, label, row
from surveycalc.ui.grid.models import TableModel
from surveycalc.ui.grid.view import Grid
from surveycalc.ui.results.pane import Pane, offer
from surveycalc.units.printing import fixed

if TYPE_CHECKING:
    from surveycalc.report.build.simulation.comparison import Simulation


class SimulationPane(Pane):
    simulated = Signal(object)
    """Carries what to draw over the plot."""

    simulation: "Simulation | None" = None

    def build(self) -> None:
        from surveycalc.ui.plot.charts import Chart

        self.count, self.result = combo(_("The number of random draws")), combo(_("The result to look into"))
        self.count.setObjectName("draws")
        self.count.addItem(_("automatic"), None)
        for count in (1_000, 10_000, 100_000, 1_000_000):
            self.count.addItem(fixed(count, 0), count)
        self.setFocusProxy(self.result)
        self.seed = QSpinBox(minimum=0, maximum=999_999, value=1)
        self.seed.setKeyboardTracking(False)
        self.seed.setObjectName("seed")
        self.seed.setToolTip(_("The same seed gives the same draws"))
        self.verdict, self.chart, self.model = label(wrap=True), Chart(), TableModel(self)
        self.verdict.setObjectName("simulation-verdict")
        self.grid = Grid(self.session, self.model)
        self.grid.setObjectName("simulation")
        self.body = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.body.addWidget(self.grid)
        self.body.addWidget(self.chart)
        self.body.setSizes([5500, 4500])
        self.stop = button(_("Cancel"), _("Stop this work"), self._cancel, "stop-simulation")
        self.again = button(_("Simulate"), _("Start the simulation again"), self.fill, "simulate", picture="play")
        self.timer = QTimer(self, interval=300)
        self.timer.timeout.connect(self._tick)
        controls = row(
            label(_("Draws")), self.count, label(_("Seed")), self.seed, self.stop, self.again, None, self.result
        )
        self.setLayout(layout := column(controls, self.verdict, self.body))
        layout.setStretch(2, 1)
        layout.setAlignment(Qt.AlignmentFlag.AlignTop)
        for widget in (self.stop, self.again, self.body):
            widget.hide()
        self.count.activated.connect(self.fill)
        self.seed.valueChanged.connect(self.fill)
        self.result.activated.connect(self._draw)

    def fill(self) -> None:
        report, self.simulation = self.report, None
        settings = self.count.currentData(), self.seed.value(), self.session.project.settings.confidence

        def work() -> "Simulation | str":
            from surveycalc.report.build.simulation.comparison import Simulation
            from surveycalc.report.build.simulation.experiments import experiment_of

            try:
                experiment = experiment_of(report)
                if experiment is None:
                    return _("There is nothing to simulate. This needs a result with a σ or a true error.")
                return Simulation(experiment, *settings)
            except InputError as error:
                return str(error)

        self.body.setEnabled(False)
        self.again.hide()
        self.session.simulator.start(work, while_alive(self, self._take), patience=0)
        self.timer.start()

    def _tick(self) -> None:
        simulator = self.session.simulator
        self.stop.setVisible(simulator.busy)
        if simulator.busy:
            self.verdict.setText(simulator.progress.stage or _("Computing"))
        else:
            self.timer.stop()

    def _cancel(self) -> None:
        self.session.simulator.cancel()
        self._take(_("The simulation was cancelled."))
        self.again.show()

    def _take(self, simulation: "Simulation | str") -> None:
        self.timer.stop()
        self.stop.hide()
        if isinstance(simulation, str):
            self.body.hide()
            self.verdict.setText(simulation)
            self.simulated.emit({})
            return
        self.simulation = simulation
        self.body.setEnabled(True)
        self.body.show()
        warnings = [f"⚠ {text}" for text in simulation.warnings()]
        self.verdict.setText(" ".join([*warnings, simulation.remark()]))
        self.model.show(simulation.table())
        self.grid.refresh()
        labels = [quantity.label for quantity in simulation.quantities]
        offer(
            self.result, {f"{row} {text}": text for row, text in enumerate(labels)}, f"{len(labels) - 1} {labels[-1]}"
        )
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

"""The panes that show a chart: what each input contributes, and how the residuals are spread."""

from surveycalc.formula.notation import symbol
from surveycalc.i18n import _
from surveycalc.report.build.propagation.report import PropagationReport
from surveycalc.ui.base.widgets import column, combo, label, row
from surveycalc.ui.results.pane import Pane, offer
from surveycalc.units.dimensions import ANGLE


class ContributionsPane(Pane):
    def build(self) -> None:
        from surveycalc.ui.plot.charts import Chart

        self.result = combo(_("The result to look into"))
        self.view = combo(_("What the chart shows"))
        self.varied = combo(_("The observation whose error grows"))
        self.chart, self.note = Chart(), label(wrap=True)
        self.setFocusProxy(self.result)
        for box in (self.result, self.view, self.varied):
            box.activated.connect(self._draw)
        self.setLayout(layout := column(row(self.result, self.view, self.varied, None), self.note, self.chart))
        layout.setStretch(2, 1)
        layout.addStretch(0)

    def fill(self) -> None:
        report = self.report
        usable = isinstance(report, PropagationReport) and bool(report.result.observations)
        for widget in (self.result, self.view, self.varied, self.chart):
            widget.setVisible(usable)
        self.note.setVisible(not usable)
        if isinstance(report, PropagationReport) or not report.tables:
            self.note.setText(_("Give an input a σ or a true error to see what it contributes."))
        else:
            self.note.setText(_("An adjustment has no chart of contributions."))
        if isinstance(report, PropagationReport) and usable:
            result = report.result
            last_easting = report.points[-1].y if report.points else ""
            offer(self.result, {name: symbol(name).plain for name in result}, last_easting)
            # An angle's error shows the departure from the linear best.
            angles = [item for item in result.observations if item.dimension == ANGLE]
            preferred = angles[0] if angles else result.observations[0]
            errors = {item.name: "Δ" + symbol(item.name).plain for item in result.observations}
            offer(self.varied, errors, preferred.name)
            views = {}
            if result.has_errors:
                views["errors"] = _("True error")
            if result.has_sigmas:
                views["variance"] = _("Variance")
            views["linearity"] = _("Linear against exact")
            offer(self.view, views)
            self._draw()

    def _draw(self) -> None:
        assert isinstance(self.report, PropagationReport)
        name, linearity = self.result.currentData(), self.view.currentData() == "linearity"
        self.varied.setVisible(linearity)
        self.chart.getAxis("left").setTicks(None)
        if linearity:
            self.chart.show_curve(self.report.departure(name, self.varied.currentData()))
        else:
            self.chart.show_bars(self.report.bars(name)[self.view.currentIndex()])


class HistogramPane(Pane):
    def build(self) -> None:
        from surveycalc.ui.plot.charts import Chart

        self.chart = Chart()
        self.note = label(_("No observation is checked by others, so there are no residuals to count."), wrap=True)
        self.setLayout(column(self.note, self.chart))

    def fill(self) -> None:
        histogram = self.report.histogram
        self.chart.setVisible(histogram is not None)
        self.note.setVisible(histogram is None)
        if histogram:
            self.chart.show_histogram(histogram)

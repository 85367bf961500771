"""Bar charts, curves and histograms."""

import html
from collections.abc import Callable
from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt

from surveycalc.report.model.charts import Bars, Curve, Histogram
from surveycalc.ui.base import theme
from surveycalc.units.printing import significant

_FOOT, _BAR_ROW = 2.9, 2.2
"""In lines of type: the ticks with their caption under them, and the most that a bar's row takes."""
_UNLIMITED = 2**24 - 1
"""Qt's largest size of a widget."""


class _Axis(pg.AxisItem):  # type: ignore[misc]
    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [significant(0.0 if abs(value) < spacing * 1e-6 else value, 9) for value in values]


class Chart(pg.PlotWidget):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(axisItems={side: _Axis(side) for side in ("left", "bottom")}, enableMenu=False)
        self.setMouseEnabled(x=False, y=False)
        self.setAntialiasing(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.hideButtons()
        self.setAcceptDrops(False)
        self.setMinimumSize(120, 80)
        self._redraw: Callable[[], None] | None = None

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange) and (
            redraw := vars(self).get("_redraw")
        ):
            redraw()

    def _begin(self, redraw: Callable[[], None], across: str, up: str = "", rows: int = 0) -> dict[str, str]:
        """A chart of so many `rows` is no taller than they need."""
        inks, line = theme.inks(), self.fontMetrics().height()
        self._redraw = redraw
        self.setMaximumHeight(round((_BAR_ROW * rows + _FOOT) * line) if rows else _UNLIMITED)
        self.getAxis("bottom").setHeight(_FOOT * line)
        self.getPlotItem().clear()
        self.setBackground(inks["paper"])
        for side, title in (("bottom", across), ("left", up)):
            axis = self.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setPen(inks["helper"])
            axis.setTextPen(inks["text"])
            axis.setTickFont(self.font())
            axis.label.setFont(self.font())
            axis.setStyle(maxTickLevel=1, maxTextLevel=0)
            axis.setLabel(html.escape(title) or None, color=inks["text"])
        return inks

    def show_bars(self, bars: Bars) -> None:
        inks = self._begin(partial(self.show_bars, bars), bars.format.titled(bars.title), rows=max(len(bars.values), 3))
        values, rows = bars.values / bars.format.size, -np.arange(len(bars.values))
        brushes = [inks["error"] if value >= 0 else inks["observed"] for value in values]
        self.addItem(pg.BarGraphItem(x0=0, x1=values, y=rows, height=0.62, brushes=brushes, pen=None))
        for y, value, size in zip(rows, bars.values, values, strict=True):
            text = pg.TextItem(bars.format.number(value), inks["text"], anchor=(0, 0.5))
            text.setFont(self.font())
            text.setPos(max(size, 0), y)
            self.addItem(text, ignoreBounds=True)
        self.getAxis("left").setTicks([list(zip(rows.tolist(), bars.labels, strict=True))])
        low, high = min(0, values.min()), max(0, values.max())
        self.setRange(xRange=(low, high + 0.3 * (high - low or 1)), yRange=(min(rows.min(), -2) - 0.5, 0.5))

    def show_curve(self, curve: Curve) -> None:
        inks = self._begin(partial(self.show_curve, curve), curve.x_title, curve.y_title)
        self.plot(curve.x, curve.y, pen=pg.mkPen(inks["unknown"], width=2), connect="finite", antialias=True)
        if curve.mark:
            x, y = curve.mark
            self.plot([x], [y], symbol="o", symbolSize=8, symbolBrush=inks["error"], symbolPen=None)
        top = float(np.nan_to_num(curve.y, posinf=0).max())
        self.setRange(xRange=(curve.x.min(), curve.x.max()), yRange=(0, top or 1))

    def show_histogram(self, histogram: Histogram) -> None:
        inks = self._begin(partial(self.show_histogram, histogram), histogram.title)
        edges, bell = histogram.edges, histogram.expected
        self.addItem(
            pg.BarGraphItem(x0=edges[:-1], x1=edges[1:], height=histogram.counts, brush=inks["good"], pen=inks["paper"])
        )
        self.plot(bell.x, bell.y, pen=pg.mkPen(inks["unknown"], width=2), antialias=True)
        self.setRange(xRange=(edges[0], edges[-1]), yRange=(0, max(histogram.counts.max(), bell.y.max(initial=0))))

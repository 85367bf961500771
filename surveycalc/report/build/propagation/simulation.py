"""A simulation beside the linear propagation: tables, warnings, histograms and the cloud of points."""

import math
from dataclasses import replace

import numpy as np

from surveycalc.formula.notation import symbol
from surveycalc.i18n import _
from surveycalc.problems import listing
from surveycalc.propagation.ellipses import confidence_factor, probability_inside, standard_ellipses
from surveycalc.propagation.simulation import share_inside, simulate, with_noise
from surveycalc.report.build.propagation.report import PropagationReport
from surveycalc.report.model.charts import Histogram
from surveycalc.report.model.tables import Column, Table, Tone, filled
from surveycalc.units.printing import PERCENT, RATIO, fixed

_DOTS = 6000
_VANISHING = 1e-3
"""A linear σ below this share of the simulated one comes from derivatives that are zero."""
_TOLERATED = 0.05
"""By what part of σ the simulated σ may differ, beyond chance. The mean may move twice as far."""


class Simulation:
    def __init__(self, report: PropagationReport, count: int, seed: int, confidence: float | None) -> None:
        self.report, self.result = report, with_noise(report.result)
        result = self.result
        self.deviations = simulate(result, count, seed)
        self.count = self.deviations.shape[1]
        self.defined = np.isfinite(self.deviations).sum(axis=1)
        with np.errstate(all="ignore"):
            self.biases = np.nansum(self.deviations, axis=1) / self.defined
            squares = np.nansum((self.deviations - self.biases[:, None]) ** 2, axis=1)
            self.sigmas = np.sqrt(squares / (self.defined - 1))
        # What is left of a result that cannot vary is the rounding of the numbers that it is made from.
        rounding = 1e-14 * np.array([max(abs(result.computed[name]), 1e-3) for name in result])
        self.sigmas[self.sigmas < rounding] = 0
        allowed = (_TOLERATED + 4 / math.sqrt(self.count)) * result.sigmas + rounding
        self.departs = (abs(self.sigmas - result.sigmas) > allowed) | (abs(self.biases) > 2 * allowed)

        factor = confidence_factor(confidence)
        self.expected = probability_inside(factor, None)
        self.shares: dict[str, float] = {}
        clouds, ellipses = [np.zeros((0, 4))], []
        points = [point for point in report.points if point.y in result.index and point.x in result.index]
        for point in points:
            pair = self.deviations[[result.index[point.y], result.index[point.x]]]
            place, covariance = (
                [result.computed[point.y], result.computed[point.x]],
                result.covariance_of([point.y, point.x]),
            )
            self.shares[point.y] = share_inside(pair, covariance, factor)
            dots = pair[:, : min(1500, _DOTS // len(points))].T
            clouds.append(np.hstack([np.tile(place, (len(dots), 1)), dots])[np.isfinite(dots).all(axis=1)])
            ellipses.append([*place, *standard_ellipses(covariance), math.inf])
        self.overlay: dict[str, object] = {"cloud": np.vstack(clouds)}
        """The fields of the figure that the simulation replaces."""
        if result is not report.result:
            self.overlay |= {"ellipses": np.array(ellipses).reshape(-1, 6), "arrows": []}

    def warnings(self) -> list[str]:
        result, names = self.result, np.array([symbol(name).plain for name in self.result])
        flat = self.departs & (result.sigmas < _VANISHING * self.sigmas)
        cases = (
            (flat, _("{names}: the derivatives are zero here, so the linear σ is too, and yet the result scatters.")),
            (
                self.departs & ~flat,
                _("{names}: linearisation fails here. The simulated σ or mean is not the linear one."),
            ),
            (self.defined < self.count, _("{names}: undefined for some of the draws, which are left out.")),
        )
        return [message.format(names=listing(names[chosen].tolist())) for chosen, message in cases if chosen.any()]

    def remark(self) -> str:
        source = "" if self.result is self.report.result else _("No σ is given, so each true error serves as one.")
        verdict = "" if self.warnings() else _("The simulation agrees with the linear propagation.")
        return " ".join(filter(None, [_("Draws: {count}.").format(count=fixed(self.count, 0)), source, verdict]))

    def table(self) -> Table:
        names = list(self.result)
        formats = [self.report.quantities.error_format(name) for name in names]
        formats = [format.resolving([sigma / 10], 8) for format, sigma in zip(formats, self.sigmas, strict=True)]
        linear = self.result.sigmas
        ratios = np.divide(
            self.sigmas, linear, out=np.full(len(names), np.nan), where=linear > _VANISHING * self.sigmas
        )
        tip = _("The share of simulated points inside the drawn ellipse. Theory says {share}.")
        columns = filled(
            Column(_("Name"), [symbol(name).plain for name in names]),
            Column.mixed(_("σ, linear"), linear, formats),
            Column.mixed(_("σ, simulated"), self.sigmas, formats),
            Column(
                _("Inside"),
                [self.shares.get(name, math.nan) for name in names],
                PERCENT,
                tip.format(share=PERCENT.text(self.expected)),
            ),
            Column(_("Ratio"), ratios, RATIO, _("Simulated σ over linear σ")),
            Column.mixed(_("Bias"), self.biases, formats, _("The simulated mean less the computed value")),
        )
        tones: list[Tone] = ["flagged" if departs else "" for departs in self.departs]
        return Table("Monte Carlo", columns, lambda row: self.report.derivation.key_of(names[row]), tones)

    def histogram(self, row: int) -> Histogram:
        name = self.result.unknowns[row]
        format = replace(self.report.quantities.error_format(name), period=0)
        values = self.deviations[row][np.isfinite(self.deviations[row])] / format.size
        title = format.titled(_("{name}, simulated minus computed").format(name=symbol(name).plain))
        sigma = self.result.sigmas[row] if self.result.sigmas[row] > _VANISHING * self.sigmas[row] else 0.0
        return Histogram.of(title, values, 0, float(sigma) / format.size)

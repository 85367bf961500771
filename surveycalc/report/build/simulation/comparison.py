"""A simulation beside the linear propagation: tables, warnings, histograms and the cloud of points."""

import math
from dataclasses import replace

import numpy as np

from surveycalc.i18n import _
from surveycalc.problems import listing
from surveycalc.propagation.ellipses import confidence_factor
from surveycalc.propagation.simulation import in_batches, moments, share_inside, studentized
from surveycalc.report.build.simulation.experiments import Experiment
from surveycalc.report.model.charts import Histogram
from surveycalc.report.model.levels import probability_text
from surveycalc.report.model.tables import Column, Table, Tone, filled
from surveycalc.units.printing import PERCENT, RATIO, fixed

_DOTS, _DOTS_OF_ONE = 6000, 1500
_VANISHING = 1e-3
"""A linear σ below this share of the simulated one comes from derivatives that are zero."""
_TOLERATED = 0.05
"""By what part of σ the simulated σ may differ, beyond chance. The mean may move twice as far."""
_COUNTS = (100_000, 50_000, 20_000, 10_000, 5_000, 2_000, 1_000, 500, 200, 100)
_AFFORDABLE = 4_000_000
"""Draws times the cost of one. This takes a few seconds."""


class Simulation:
    """With no `count`, it takes as many draws as are quick."""

    def __init__(self, experiment: Experiment, count: int | None, seed: int, confidence: float | None) -> None:
        self.experiment, self.quantities, self.confidence = experiment, experiment.quantities, confidence
        count = count or next((n for n in _COUNTS if n * experiment.cost <= _AFFORDABLE), _COUNTS[-1])
        self.deviations = in_batches(experiment.draw, len(self.quantities), count, experiment.batch, seed)
        self.count = self.deviations.shape[1]
        self.defined = np.isfinite(self.deviations).sum(axis=1)
        self.biases, self.sigmas = moments(self.deviations)
        self.linear = np.array([quantity.sigma for quantity in self.quantities])
        rounding = np.array([quantity.rounding for quantity in self.quantities])
        self.sigmas[self.sigmas < rounding] = 0
        allowed = (_TOLERATED + 4 / math.sqrt(self.count)) * self.linear + rounding
        self.departs = (abs(self.sigmas - self.linear) > allowed) | (abs(self.biases) > 2 * allowed)

        self.shares: dict[int, float] = {}
        """By the first row of each point."""
        clouds, generator = [np.zeros((0, 4))], np.random.default_rng([seed, 1])
        for spot in experiment.spots:
            pair = spot.to_map @ self.deviations[spot.rows]
            pair = pair[:, np.isfinite(pair).all(axis=0)]
            factor = confidence_factor(confidence, spot.freedom)
            self.shares[spot.rows[0]] = share_inside(
                studentized(pair, spot.freedom, generator), spot.covariance, factor
            )
            dots = pair[:, : min(_DOTS_OF_ONE, math.ceil(_DOTS / len(experiment.spots)))].T
            clouds.append(np.hstack([np.tile(spot.place, (len(dots), 1)), dots]))
        self.overlay = experiment.overlay | {"cloud": np.vstack(clouds)}
        """The fields of the figure that the simulation replaces."""

    def warnings(self) -> list[str]:
        names = np.array([quantity.label for quantity in self.quantities])
        flat = self.departs & (self.linear < _VANISHING * self.sigmas)
        failed = self.count - int(self.defined.max()) if self.experiment.solves_again else 0
        cases = (
            (flat, _("{names}: the derivatives are zero here, so the linear σ is too, and yet the result scatters.")),
            (
                self.departs & ~flat,
                _("{names}: linearisation fails here. The simulated σ or mean is not the linear one."),
            ),
            (self.defined < self.count - failed, _("{names}: undefined for some of the draws, which are left out.")),
        )
        found = [message.format(names=listing(names[chosen].tolist())) for chosen, message in cases if chosen.any()]
        if failed:
            found.append(
                _("Draws that could not be adjusted, and are left out: {count}.").format(count=fixed(failed, 0))
            )
        return found

    def remark(self) -> str:
        parts = [_("Draws: {count}.").format(count=fixed(self.count, 0)), self.experiment.source]
        if not self.warnings():
            parts.append(_("The simulation agrees with the linear propagation."))
        if any(math.isfinite(spot.freedom) for spot in self.experiment.spots):
            parts.append(_("The ellipses allow for σ₀ being only an estimate, and so does Inside. The cloud does not."))
        return " ".join(filter(None, parts))

    def table(self) -> Table:
        quantities, linear = self.quantities, self.linear
        formats = [q.format.resolving([sigma / 10], 8) for q, sigma in zip(quantities, self.sigmas, strict=True)]
        ratios = np.divide(
            self.sigmas, linear, out=np.full(len(linear), np.nan), where=linear > _VANISHING * self.sigmas
        )
        tip = _("The share of simulated points inside the drawn ellipse. Theory says {share}.")
        expected = probability_text(self.confidence, np.array([spot.freedom for spot in self.experiment.spots]))
        shares = [self.shares.get(row, math.nan) for row in range(len(quantities))]
        columns = filled(
            Column(_("Name"), [quantity.label for quantity in quantities]),
            Column.mixed(_("σ, linear"), linear, formats),
            Column.mixed(_("σ, simulated"), self.sigmas, formats),
            Column(_("Inside"), shares, PERCENT, tip.format(share=expected)),
            Column(_("Ratio"), ratios, RATIO, _("Simulated σ over linear σ")),
            Column.mixed(_("Bias"), self.biases, formats, _("The simulated mean less the computed value")),
        )
        tones: list[Tone] = ["flagged" if departs else "" for departs in self.departs]
        return Table("Monte Carlo", columns, lambda row: quantities[row].key, tones)

    def histogram(self, row: int) -> Histogram:
        quantity = self.quantities[row]
        format = replace(quantity.format, period=0)
        values = self.deviations[row][np.isfinite(self.deviations[row])] / format.size
        title = format.titled(_("{name}, simulated minus computed").format(name=quantity.label))
        sigma = quantity.sigma if quantity.sigma > _VANISHING * self.sigmas[row] else 0.0
        return Histogram.of(title, values, 0, float(sigma) / format.size)

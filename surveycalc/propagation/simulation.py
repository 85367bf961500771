"""Monte Carlo: draw the inputs at random, and evaluate the equations themselves for each draw."""

import math
from dataclasses import replace

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.formula.evaluation import evaluate
from surveycalc.i18n import _
from surveycalc.progress import checkpoint
from surveycalc.propagation.linear import Propagation
from surveycalc.units.dimensions import ANGLE

_MOST_NUMBERS = 20_000_000
"""How many simulated results are kept. A very long calculation gets fewer draws."""
_BATCH = 10_000
"""Draws evaluated at once. Every step of the calculation holds an array of this length."""
_FLAT = 1e-12
"""An ellipse whose variances are in a smaller ratio is a line but for rounding."""


def with_noise(result: Propagation) -> Propagation:
    """`result` if it has standard deviations, and otherwise the same with each true error taken for one."""
    if result.has_sigmas:
        return result
    inputs = [
        replace(item, noise={item.name: np.array([abs(item.error)])}, error=None) if item.error is not None else item
        for item in result.inputs
    ]
    return Propagation(result.equations, inputs, {}, result.unknowns)


def simulate(result: Propagation, count: int, seed: int) -> Floats:
    """A row for each unknown, of its simulated values less its computed one. NaN marks an undefined draw."""
    count = min(count, _MOST_NUMBERS // len(result))
    root = result.input_noise.weights
    if root.shape[1] > len(root):
        root = np.linalg.qr(root.T).R.T
    generator, values = np.random.default_rng(seed), {item.name: item.value for item in result.inputs}
    deviations = np.empty((len(result), count))
    for first in range(0, count, _BATCH):
        checkpoint(_("Simulating"))
        draws = root @ generator.standard_normal((root.shape[1], min(_BATCH, count - first)))
        drawn = {item.name: item.value + row for item, row in zip(result.observations, draws, strict=True)}
        scope = evaluate(result.equations, values | drawn)
        for row, name in zip(deviations[:, first : first + _BATCH], result, strict=True):
            row[:] = scope[name] - result.computed[name]
            row[~np.isfinite(row)] = np.nan
            if result.dimensions[name] == ANGLE:
                # 359°59′ and 0°01′ are neighbours.
                row -= math.tau * np.round(row / math.tau)
    return deviations


def share_inside(deviations: Floats, covariance: Floats, factor: float) -> float:
    """How many of these y and x lie within `factor` times the standard ellipse; NaN if that has no area."""
    sizes, axes = np.linalg.eigh(covariance)
    if sizes[0] <= _FLAT * sizes[1]:
        return math.nan
    return float(np.mean(((axes.T @ deviations) ** 2 / sizes[:, None]).sum(axis=0) <= factor**2))

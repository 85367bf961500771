"""Monte Carlo: draw the inputs at random, and evaluate the equations themselves for each draw."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.formula.batches import evaluate_cases
from surveycalc.i18n import _
from surveycalc.progress import checkpoint
from surveycalc.propagation.linear import Propagation
from surveycalc.units.dimensions import ANGLE
from surveycalc.units.printing import fixed
from surveycalc.units.turns import within_half_turn

Draw = Callable[[np.random.Generator, int], Floats]
"""Gives so many columns of simulated results, less the computed ones."""
_MOST_NUMBERS = 20_000_000
"""How many simulated results are kept. A very long calculation gets fewer draws."""
BATCH = 10_000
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
    return in_batches(drawing_inputs(result), len(result), count, BATCH, seed)


def drawing_inputs(result: Propagation) -> Draw:
    def draw(generator: np.random.Generator, size: int) -> Floats:
        return deviations_after(result, result.noise.drawn(generator, size))

    return draw


def in_batches(draw: Draw, rows: int, count: int, batch: int, seed: int) -> Floats:
    count = min(count, _MOST_NUMBERS // rows)
    generator, deviations = np.random.default_rng(seed), np.empty((rows, count))
    for first in range(0, count, batch):
        checkpoint(_("Simulating: {done} of {count}").format(done=fixed(first, 0), count=fixed(count, 0)))
        with np.errstate(all="ignore"):
            deviations[:, first : first + batch] = draw(generator, min(batch, count - first))
    return deviations


def deviations_after(result: Propagation, moves: Floats) -> Floats:
    """Each unknown less its computed value, for each column of moves of the observations."""
    moved = np.array([item.value for item in result.observations])[:, None] + moves
    names = [item.name for item in result.observations]
    return deviations_at(result, dict(zip(names, moved, strict=True)), moves.shape[1])


def deviations_at(result: Propagation, drawn: Mapping[str, Floats], size: int) -> Floats:
    """Each unknown less its computed value, where these inputs take `size` values each."""
    given = {item.name: item.value for item in result.inputs} | dict(drawn)
    deviations = evaluate_cases(result.equations, given, result.unknowns, size)
    deviations -= result.unknown_values[:, None]
    deviations[~np.isfinite(deviations)] = np.nan
    return with_angles_reduced(result, deviations)


def with_angles_reduced(result: Propagation, deviations: Floats) -> Floats:
    """359°59′ and 0°01′ are neighbours."""
    angles = result.rows_with(ANGLE)
    deviations[angles] = within_half_turn(deviations[angles])
    return deviations


def moments(deviations: Floats) -> tuple[Floats, Floats]:
    """The mean and the σ of each row, over its defined draws."""
    defined = np.isfinite(deviations).sum(axis=1)
    with np.errstate(all="ignore"):
        means = np.nansum(deviations, axis=1) / defined
        return means, np.sqrt(np.nansum((deviations - means[:, None]) ** 2, axis=1) / (defined - 1))


def studentized(deviations: Floats, freedom: float, generator: np.random.Generator) -> Floats:
    """Each column over an estimate of σ0 of its own, as every repetition of a survey would have one."""
    if math.isinf(freedom):
        return deviations
    return np.asarray(deviations / np.sqrt(generator.chisquare(freedom, deviations.shape[1]) / freedom))


def share_inside(deviations: Floats, covariance: Floats, factor: float) -> float:
    """How many of these y and x lie within `factor` times the standard ellipse; NaN if that has no area."""
    sizes, axes = np.linalg.eigh(covariance)
    if sizes[0] <= _FLAT * sizes[1] or not deviations.size:
        return math.nan
    return float(np.mean(((axes.T @ deviations) ** 2 / sizes[:, None]).sum(axis=0) <= factor**2))

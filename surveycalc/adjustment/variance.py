"""Variance components: a factor on the σ of each kind of observation, from that kind's residuals and redundancy."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from surveycalc.adjustment.engine import Adjustment, adjust, without_details
from surveycalc.adjustment.kinds import BASELINE, BY_KEY, KINDS
from surveycalc.adjustment.network import NetworkArrays, Y, Z
from surveycalc.adjustment.quality.scaling import Scale
from surveycalc.adjustment.solution import Solution

LEAST_REDUNDANCY = 4.0
"""A factor is known to 1/√(2r) of itself. With less than this, the instrument's σ is the better guess."""
LEAST_FACTOR = 0.05
"""Residuals this far below their σ are those of made-up data, and the factor would fall to zero."""
_SETTLED = 0.002
_MOST_ROUNDS = 30
_FAMILIES = (BASELINE, ("dy", "dx", "dz"), ("y", "x"))
"""Kinds that one measurement gives together, and that share a factor."""


class Component(NamedTuple):
    kinds: tuple[str, ...]
    factor: float
    redundancy: float
    is_estimated: bool


def with_variance_components(first: Adjustment) -> tuple[Adjustment, list[Component]]:
    if first.solution is None or first.solution.statistics.ratio is None:
        return first, []
    factors = _settled_factors(without_details(first))
    is_changed = any(factor != 1 for factor in factors.values())
    adjustment = adjust(_scaled(first.network, factors), first.options) if is_changed else first
    if adjustment.solution is None:
        return first, []
    components = [
        Component(family, factors.get(family, 1.0), redundancy, family in factors)
        for family, (_ratio, redundancy) in _fits(adjustment.solution).items()
    ]
    return _with_freedoms(adjustment, [part for part in components if part.is_estimated]), components


def _settled_factors(first: Adjustment) -> dict[tuple[str, ...], float]:
    """Förstner's iteration: each factor is multiplied by √(vᵀPv / r) of its kind, until none changes."""
    assert first.solution
    fits = _fits(first.solution)
    factors = {family: 1.0 for family, (_ratio, redundancy) in fits.items() if redundancy >= LEAST_REDUNDANCY}
    for _round in range(_MOST_ROUNDS):
        wanted = {family: max(factor * fits[family][0], LEAST_FACTOR) for family, factor in factors.items()}
        if all(abs(wanted[family] / factor - 1) < _SETTLED for family, factor in factors.items()):
            break
        trial = adjust(_scaled(first.network, wanted), first.options)
        if trial.solution is None or _fits(trial.solution).keys() != fits.keys():
            break
        fits, factors = _fits(trial.solution), wanted
    return factors


def _with_freedoms(adjustment: Adjustment, estimated: list[Component]) -> Adjustment:
    """A result is no surer than the least sure of the factors that bear on it."""
    solution = adjustment.solution
    assert solution

    def limited(scale: Scale, axis: int) -> Scale:
        freedoms = [round(part.redundancy) for part in estimated if any(axis in BY_KEY[key].axes for key in part.kinds)]
        return scale._replace(freedom=min(freedoms, default=scale.freedom))

    scaling = solution.statistics.scaling
    scaling = scaling._replace(plan=limited(scaling.plan, Y), height=limited(scaling.height, Z))
    return replace(adjustment, solution=replace(solution, statistics=replace(solution.statistics, scaling=scaling)))


def _fits(solution: Solution) -> dict[tuple[str, ...], tuple[float, float]]:
    """Each family's σ0 ratio and redundancy."""
    design, statistics = solution.design, solution.statistics
    squares = solution.white_residuals**2
    keys = np.array([kind.key for kind in KINDS])[design.network.kind[design.rows]]
    found = {}
    for key in dict.fromkeys(keys.tolist()):
        family = next((family for family in _FAMILIES if key in family), (key,))
        members = np.isin(keys, family)
        redundancy = float(statistics.redundancy[design.rows][members].sum())
        ratio = float(np.sqrt(squares[members].sum() / redundancy)) if redundancy > 0 else 1.0
        found[tuple(key for key in family if key in keys)] = ratio, redundancy
    return found


def _scaled(network: NetworkArrays, factors: dict[tuple[str, ...], float]) -> NetworkArrays:
    by_key = {key: factor for family, factor in factors.items() for key in family}
    by_row = np.array([by_key.get(kind.key, 1.0) for kind in KINDS])[network.kind]
    return replace(network, sigma=network.sigma * by_row, centring=network.centring * by_row)

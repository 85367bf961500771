"""Which common points of a transformation do not fit the others.

Leaving k points out lowers vᵀv, and Fisher's F compares that gain with what remains. The level is shared among all the
sets that could have been chosen, as Bonferroni does. Sets are tried as wholes, since two bad points hide each other.
"""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np

from surveycalc.adjustment.fitting.common_points import Family, fit_points, parameter_count
from surveycalc.arrays import Floats
from surveycalc.progress import checkpoint

CONFIDENCE = 0.99
"""That no point of a sound transformation is named."""
_FOR_SINGLE_POINTS = 0.7
"""The share of the level that tests one point at a time. The larger sets divide the rest."""
_LEAST_SIGMA = 0.0003
"""Metres. Coordinates that are rounded to a millimetre have this σ, however well the others happen to agree."""
_MOST_MISFITS = 20
_MOST_RESIDUALS = 20_000
"""Sets times points. Beyond this, only the points with the largest residuals are tried as the next one."""
_CANDIDATES = 8
_AS_LIKELY = 20
"""Another set explains the misfit too, unless its likelihood is this many times smaller."""


class Misfits(NamedTuple):
    points: list[int]
    """The worst first."""
    residuals: Floats
    """Of every point, in the fit without those."""
    sigma0: float
    """Of that fit."""
    rivals: list[int]
    """Other points that could be the bad ones just as well."""


class _Choice(NamedTuple):
    left_out: tuple[int, ...]
    squares: float
    redundancy: int
    residuals: Floats
    rivals: list[int]


def least_points(family: Family, dimensions: int) -> int:
    """So many leave a redundancy when one is left out."""
    return parameter_count(family, dimensions) // dimensions + 2


def untestable(family: Family, old: Floats, new: Floats) -> list[int]:
    """The points without which the others do not fix the transformation."""
    if len(old) ** 2 > _MOST_RESIDUALS:
        return []
    residuals = fit_points(family, old, new, 1 - np.eye(len(old))).residuals
    return np.flatnonzero(np.isnan(residuals).any(axis=(1, 2))).tolist()


def find_misfits(family: Family, old: Floats, new: Floats) -> Misfits | None:
    """There must be `least_points`. The sound points are taken to be the majority."""
    count = len(old)
    most = min(count - least_points(family, old.shape[1]) + 1, (count - 1) // 2, _MOST_MISFITS)
    accepted = last = _best(family, old, new, [()])
    if accepted is None:
        return None
    for size in range(1, most + 1):
        checkpoint()
        if last is None or (choice := _best(family, old, new, _sets(last, size))) is None:
            break
        share = _FOR_SINGLE_POINTS if size == len(accepted.left_out) + 1 else (1 - _FOR_SINGLE_POINTS) / (most - 1)
        if _is_better(choice, accepted, share * (1 - CONFIDENCE)) and _is_better(choice, last, 1 - CONFIDENCE):
            accepted = choice
        last = choice
    if not accepted.left_out:
        return None
    points = sorted(accepted.left_out, key=lambda point: -float(np.linalg.norm(accepted.residuals[point])))
    return Misfits(points, accepted.residuals, math.sqrt(accepted.squares / accepted.redundancy), accepted.rivals)


def _sets(last: _Choice, size: int) -> list[tuple[int, ...]]:
    count = len(last.residuals)
    if math.comb(count, size) * count <= _MOST_RESIDUALS:
        return list(combinations(range(count), size))
    largest_first = np.argsort(-np.linalg.norm(last.residuals, axis=1)).tolist()
    candidates = [point for point in largest_first if point not in last.left_out][:_CANDIDATES]
    return [(*last.left_out, point) for point in candidates]


def _best(family: Family, old: Floats, new: Floats, sets: list[tuple[int, ...]]) -> _Choice | None:
    chosen = np.ones((len(sets), len(old)))
    np.put_along_axis(chosen, np.array(sets, np.intp), 0, axis=1)
    residuals = fit_points(family, old, new, chosen).residuals
    redundancy = (len(old) - len(sets[0])) * old.shape[1] - parameter_count(family, old.shape[1])
    squares = (chosen * (residuals**2).sum(axis=2)).sum(axis=1)
    if np.isnan(squares).all():
        return None
    best = int(np.nanargmin(squares))
    limit = max(squares[best], redundancy * _LEAST_SIGMA**2) * _AS_LIKELY ** (2 / redundancy)
    rivals = {point for i in np.flatnonzero(squares < limit).tolist() for point in sets[i]} - set(sets[best])
    return _Choice(sets[best], float(squares[best]), redundancy, residuals[best], sorted(rivals))


def _is_better(choice: _Choice, before: _Choice, level: float) -> bool:
    from scipy.special import fdtrc

    freedom = before.redundancy - choice.redundancy
    variance = max(choice.squares / choice.redundancy, _LEAST_SIGMA**2)
    chance = fdtrc(freedom, choice.redundancy, max(before.squares - choice.squares, 0) / freedom / variance)
    tried = math.comb(len(choice.residuals) - len(before.left_out), len(choice.left_out) - len(before.left_out))
    return bool(chance * tried < level)

"""Find the observations that are wrong, and tell those that can be left out from those that cannot be told apart."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from surveycalc.adjustment.culprits.accounts import AS_GOOD, Fit
from surveycalc.adjustment.culprits.control import misfits
from surveycalc.adjustment.culprits.robust import linearised_at, robust_fit
from surveycalc.adjustment.culprits.subsets import Pool, Subset
from surveycalc.adjustment.engine import Adjustment, adjust
from surveycalc.adjustment.kinds import BASELINE, KINDS
from surveycalc.adjustment.network import NetworkArrays
from surveycalc.adjustment.options import AdjustmentOptions
from surveycalc.adjustment.quality.outliers import normal_limit
from surveycalc.adjustment.solution import Solution
from surveycalc.arrays import Floats

_MOST_AT_ONCE = 20
_RELINEARISATIONS = 4
"""The choice hardly ever changes after the first."""
_FURTHER = 5
"""Once blunders are out, another must pass a test this many times stricter, lest a sound one follow them."""
_HALF = 0.5
_FAR_OUT = 2.0
"""Where the misfit is mostly something else, only an observation this many times beyond the limit is a blunder."""
_SAME_SOLUTION = 0.01
"""Metres. Two adjustments of the same observations that differ by more have found two geometries."""


class Blunder(NamedTuple):
    row: int
    standardized: float
    """With the other blunders left out."""
    size: float
    """The estimated error: observed minus what the other observations say."""
    rivals: list[int]
    """Observations that explain the misfit as well, so that there is no telling which is wrong."""
    companions: list[int]
    """Those that go with it: the rest of its baseline, or the last direction of its set."""


class Search(NamedTuple):
    certain: list[Blunder]
    doubtful: list[Blunder]
    """These stay in: each has rivals, or is the last check on its points or on the side that they lie on."""
    rest: Adjustment
    """Without the certain ones."""


def find_blunders(adjustment: Adjustment) -> Search:
    network, options = adjustment.network, replace(adjustment.options, single_iteration=False)
    rest = adjust(network, options) if adjustment.options.single_iteration else adjustment
    certain: list[Blunder] = []
    while options.tested and not options.planned and misfits(rest):
        found, coordinates = _search(rest, is_first=not certain)
        clear = [blunder for blunder in found if not blunder.rivals]
        trial = adjust(_without(rest.network, clear), options) if clear else None
        if trial is None or not _keeps_geometry(trial, rest, coordinates if len(clear) == len(found) else None):
            return Search(certain, found, rest)
        certain, rest = certain + clear, trial
    return Search(certain, [], rest)


def _search(adjustment: Adjustment, *, is_first: bool) -> tuple[list[Blunder], Floats | None]:
    """The blunders, and the coordinates without them. The search is linear, so it is repeated where it leads."""
    network, options = adjustment.network, adjustment.options
    robust = robust_fit(network, options, adjustment.solution)
    if robust is None:
        return [], None
    found: list[Blunder] = []
    coordinates = robust.coordinates
    for _round in range(_RELINEARISATIONS):
        solution = linearised_at(network, options, coordinates)
        if solution is None:
            break
        before, found = found, _chosen(solution, robust.misfits, options, is_first)
        if {blunder.row for blunder in found} == {blunder.row for blunder in before}:
            break
        for _step in range(2):
            if cleaned := linearised_at(_without(network, found), options, coordinates):
                coordinates = cleaned.coordinates
    return found, coordinates


def _chosen(solution: Solution, robust_misfits: Floats, options: AdjustmentOptions, is_first: bool) -> list[Blunder]:
    """The largest set that is significantly better than the smaller ones, and leaves half of the redundancy."""
    statistics, whole = solution.statistics, Fit.of(solution, options)
    pool = Pool(solution, np.fmax(_ranks(robust_misfits), _ranks(abs(statistics.normalized))))
    tests = int((~statistics.unchecked[solution.design.rows]).sum())
    chosen, fit = Subset([], 0.0), whole
    for subset in pool.best_subsets(min(max(whole.redundancy // 2, 1), _MOST_AT_ONCE))[1:]:
        rest = whole.less(subset.explained, len(subset.members))
        candidates = math.comb(tests - len(chosen.members), len(subset.members) - len(chosen.members))
        is_further = bool(chosen.members) or not is_first
        if rest.is_better_than(fit, candidates * (_FURTHER if is_further else 1)):
            chosen, fit = subset, rest

    limit = normal_limit(max(tests, 1), options.confidence)
    is_mostly_else = options.true_sigmas and not fit.passes and fit.squares > _HALF * whole.squares
    found = []
    for member, size in zip(chosen.members, pool.sizes(chosen.members).tolist(), strict=True):
        gains = pool.gains([other for other in chosen.members if other != member]) / fit.variance
        row, standardized = int(pool.rows[member]), math.sqrt(gains[member])
        rivals = pool.rows[(gains > gains[member] - AS_GOOD) & (gains > 0)].tolist()
        companions = _companions(solution, row, pool.rows[chosen.members].tolist())
        rivals = [rival for rival in rivals if rival != row and rival not in companions]
        if not is_mostly_else or standardized > _FAR_OUT * limit:
            found.append(Blunder(row, standardized, size, rivals, companions))
    return sorted(found, key=lambda blunder: -blunder.standardized)


def _ranks(sizes: Floats) -> Floats:
    """Higher for a larger size, so that two measures of suspicion fill a pool alike."""
    return np.where(np.isnan(sizes), np.nan, np.nan_to_num(sizes).argsort().argsort())


def _companions(solution: Solution, row: int, chosen: list[int]) -> list[int]:
    """What spoils one component of a baseline spoils all three. A direction that is left alone may be the wrong one."""
    network, rows = solution.design.network, solution.design.rows
    key = KINDS[network.kind[row]].key
    if key in BASELINE:
        first = row - BASELINE.index(key)
        return [other for other in range(first, first + len(BASELINE)) if other != row]
    in_set = rows[network.setup[rows] == network.setup[row]].tolist() if network.setup[row] >= 0 else []
    others = [other for other in in_set if other not in chosen]
    return others if len(others) == 1 else []


def _without(network: NetworkArrays, blunders: list[Blunder]) -> NetworkArrays:
    used = network.used.copy()
    for blunder in blunders:
        used[[blunder.row, *blunder.companions]] = False
    return replace(network, used=used)


def _keeps_geometry(trial: Adjustment, before: Adjustment, expected: Floats | None) -> bool:
    """Whether the rest is still checked, and leads from its own start to the solution that the search had."""
    solution = trial.solution
    if solution is None or solution.redundancy < 1 or (trial.undetermined & ~before.undetermined).any():
        return False
    if before.solution and solution.datum.defect > before.solution.datum.defect:
        return False
    if expected is None or solution.datum.defect:
        return True
    return bool(np.nanmax(abs(solution.coordinates - expected)[solution.design.unknown]) < _SAME_SOLUTION)

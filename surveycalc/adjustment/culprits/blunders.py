"""Find the observations that are wrong, and tell those that can be left out from those that cannot be told apart."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from surveycalc.adjustment.culprits.accounts import AS_GOOD, Fit, beats_larger_sigmas, cost
from surveycalc.adjustment.culprits.blame import blame
from surveycalc.adjustment.culprits.columns import all_columns
from surveycalc.adjustment.culprits.control import misfits
from surveycalc.adjustment.culprits.robust import linearised_at, robust_fit
from surveycalc.adjustment.culprits.subsets import FAR_OUT, Pool, significant_subset
from surveycalc.adjustment.engine import Adjustment, adjust, without_details
from surveycalc.adjustment.kinds import BASELINE, KINDS
from surveycalc.adjustment.network import NetworkArrays
from surveycalc.adjustment.options import AdjustmentOptions
from surveycalc.adjustment.quality.outliers import normal_limit, student_limit
from surveycalc.adjustment.quality.scaling import fits
from surveycalc.adjustment.solution import Solution
from surveycalc.arrays import Floats

_RELINEARISATIONS = 4
"""The choice hardly ever changes after the first."""
_HALF = 0.5
_MANY = 3
"""So many blunders of one kind may as well be the tail of a σ that is too small."""
_SAME_SOLUTION = 0.01
"""Metres. Two adjustments of the same observations that differ by more have found two geometries."""


class Blunder(NamedTuple):
    row: int
    standardized: float
    """With the other blunders left out."""
    normalized: float
    """The same by its σ a priori."""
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
    """Without the certain ones. It may lack detail points, which bear on no residual."""
    is_shared: bool
    """Whether what is left comes from a known point, or from an error that several observations share."""


def find_blunders(adjustment: Adjustment) -> Search:
    """It stops at a misfit that a known point or a shared error explains."""
    network, options = adjustment.network, replace(adjustment.options, single_iteration=False)
    rest = adjust(network, options) if adjustment.options.single_iteration else adjustment
    if misfits(rest):
        rest = without_details(rest)
    certain: list[Blunder] = []
    is_shared = False
    while options.tested and not options.planned and not is_shared and misfits(rest):
        found, coordinates, is_shared = _search(rest, is_first=not certain)
        clear = [blunder for blunder in found if not blunder.rivals]
        trial = adjust(_without(rest.network, clear), options) if clear else None
        if trial and trial.solution and (tail := _tail(clear, trial.solution, options)):
            # The others were judged against a fit that lacked the tail, and was too good.
            far_out = FAR_OUT * normal_limit(len(network.kind), options.confidence)
            found = [blunder for blunder in found if blunder not in tail and blunder.normalized > far_out]
            clear, coordinates = [blunder for blunder in found if not blunder.rivals], None
            trial = adjust(_without(rest.network, clear), options) if clear else None
        is_shared = is_shared and _has_other_cause(trial or rest)
        if not is_shared and trial and _is_spread(rest, trial, len(clear)):
            return Search(certain, [], rest, False)
        is_settled = len(clear) == len(found) and not is_shared
        if trial is None or not _keeps_geometry(trial, rest, coordinates if is_settled else None):
            return Search(certain, found, rest, is_shared)
        certain, rest = certain + clear, trial
    return Search(certain, [], rest, is_shared)


def _has_other_cause(adjustment: Adjustment) -> bool:
    found = blame(adjustment)
    return bool(found.control or found.systematic)


def _is_spread(before: Adjustment, after: Adjustment, count: int) -> bool:
    """Whether larger σ account for the misfit better than so many blunders do."""
    if count < 2 or not before.options.true_sigmas or before.solution is None or after.solution is None:
        return False
    return not beats_larger_sigmas(before.solution, cost(after.solution), count)


def _tail(blunders: list[Blunder], without: Solution, options: AdjustmentOptions) -> list[Blunder]:
    """Those that are only the largest residuals of a kind whose σ is too small.

    They are taken back from the smallest up, each while it is within the limit by the spread of its kind so far.
    """
    network, statistics = without.design.network, without.statistics
    limit = normal_limit(len(without.design.rows), options.confidence)
    tail = []
    for kind in statistics.by_kind:
        ours = [blunder for blunder in blunders if KINDS[network.kind[blunder.row]].key == kind.key]
        squares, redundancy = np.nan_to_num(kind.ratio) ** 2 * kind.redundancy, kind.redundancy
        if not options.true_sigmas or (len(ours) < _MANY and fits(squares, round(redundancy), options.confidence)):
            continue
        for blunder in sorted(ours, key=lambda blunder: blunder.normalized):
            size, freedom = blunder.normalized, max(round(redundancy), 1)
            own_limit = student_limit(len(ours) + kind.observations, options.confidence, freedom)
            if size > min(own_limit, FAR_OUT * limit) * math.sqrt(max(squares / freedom, 1)):
                break
            tail.append(blunder)
            squares, redundancy = squares + size**2, redundancy + 1
    return tail


def _search(adjustment: Adjustment, *, is_first: bool) -> tuple[list[Blunder], Floats | None, bool]:
    """The blunders, the coordinates without them, and whether a shared error is left.

    The search is linear, so it is repeated where it leads.
    """
    network, options = adjustment.network, adjustment.options
    robust = robust_fit(network, options, adjustment.solution)
    if robust is None:
        return [], None, False
    found: list[Blunder] = []
    coordinates, is_shared = robust.coordinates, False
    for _round in range(_RELINEARISATIONS):
        solution = linearised_at(network, options, coordinates)
        if solution is None:
            break
        before, (found, is_shared) = found, _chosen(solution, robust.misfits, options, is_first)
        if {blunder.row for blunder in found} == {blunder.row for blunder in before}:
            break
        for _step in range(2):
            if cleaned := linearised_at(_without(network, found), options, coordinates):
                coordinates = cleaned.coordinates
    return found, coordinates, is_shared


def _chosen(
    solution: Solution, robust_misfits: Floats, options: AdjustmentOptions, is_first: bool
) -> tuple[list[Blunder], bool]:
    statistics, whole = solution.statistics, Fit.of(solution, options)
    pool = Pool(solution, np.fmax(_ranks(robust_misfits), _ranks(abs(statistics.normalized))), all_columns(solution))
    chosen, fit = significant_subset(pool, whole, is_first=is_first)
    rows = [int(pool.rows[member]) for member in chosen.members if not pool.is_shared(member)]
    limit = normal_limit(max(pool.tests, 1), options.confidence)
    is_shared = len(rows) < len(chosen.members)
    is_mostly_else = is_shared or (options.true_sigmas and not fit.passes and fit.squares > _HALF * whole.squares)
    left, found = pool.gains(chosen.members)[: len(pool.rows)] / fit.variance, []
    for member, size in zip(chosen.members, pool.sizes(chosen.members).tolist(), strict=True):
        if pool.is_shared(member):
            continue
        gains = pool.gains_in_place_of(member, chosen.members)[: len(pool.rows)] / fit.variance
        row, standardized = int(pool.rows[member]), math.sqrt(gains[member])
        # A rival explains the same misfit, and not another of a like size.
        rivals = pool.rows[(gains > gains[member] - AS_GOOD) & (left < _HALF * gains)].tolist()
        companions = _companions(solution, row, rows)
        rivals = [rival for rival in rivals if rival != row and rival not in companions]
        if not is_mostly_else or standardized > FAR_OUT * limit:
            found.append(Blunder(row, standardized, standardized * math.sqrt(fit.variance), size, rivals, companions))
    return sorted(found, key=lambda blunder: -blunder.standardized), is_shared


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

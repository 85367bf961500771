"""Test the known points: does freeing one explain the misfit better than any observation does?"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from surveycalc.adjustment.culprits.accounts import AS_GOOD, CLEARLY_BETTER, Account, Fit, account
from surveycalc.adjustment.culprits.columns import control_errors, control_points, scale_column
from surveycalc.adjustment.culprits.misplaced import freed, misplaced_control, swapped_heights
from surveycalc.adjustment.culprits.subsets import observations_do_better
from surveycalc.adjustment.culprits.systematic import Systematic, systematic_error
from surveycalc.adjustment.engine import Adjustment, adjust
from surveycalc.adjustment.network import HEIGHT, PLANE, NetworkArrays, Role, Z
from surveycalc.adjustment.solution import Solution

_MOST_FREED = 4
"""Each costs an adjustment. Once these are freed, the next ones are named."""
_TIE = 1e-3
"""Two accounts within this share of each other are the same one, as are those of two known points alone."""
_GRID_SCALE = 500e-6
"""A projection and a height together seldom change distances by more."""
_SURE_SHIFT = 4.0
"""In σ. A height that is freed with a misplaced point is named only if it moves by more."""


class SuspectPoint(NamedTuple):
    point: int
    miss: float
    """How far the observations put it from its known position; NaN if that is sound."""
    rise: float
    """The same for its height, with the sign."""
    rivals: list[int]
    """Known points that would explain the misfit nearly as well."""
    is_tied: bool = False
    """Whether they explain it exactly as well."""
    swapped_with: int | None = None
    is_gross: bool = False
    """Whether it is so far off that the residuals say nothing of anything else."""


class ControlTest(NamedTuple):
    suspects: list[SuspectPoint]
    """The worst first."""
    rest: Adjustment
    """With the suspects free."""
    systematic: Systematic | None = None
    """What all distances share besides."""


class _Trial(NamedTuple):
    point: int
    axes: tuple[int, ...]
    account: Account
    with_scale: Account | None
    """With a scale on all distances too, if the network is plane and such a scale could be a grid's."""


def misfits(adjustment: Adjustment) -> bool:
    solution = adjustment.solution
    return solution is None or solution.statistics.fails or bool(solution.statistics.flagged.any())


def check_control(adjustment: Adjustment) -> ControlTest:
    network, suspects, rest = adjustment.network, [], adjustment
    if adjustment.fails_grossly and (gross := misplaced_control(adjustment)):
        rest = gross.rest
        for point, other in zip(gross.points, gross.points[::-1], strict=True):
            miss, rise = _miss(network, rest, point), _sure_rise(network, rest, point)
            suspects.append(SuspectPoint(point, miss, rise, gross.rivals, True, other if gross.swapped else None, True))
        suspects.sort(key=lambda suspect: -suspect.miss)
    elif adjustment.fails_grossly and adjustment.solution and (pair := swapped_heights(adjustment)):
        rest = adjust(freed(network, pair, HEIGHT, forget=False), adjustment.options)
        for point, other in (pair, pair[::-1]):
            rise = float(network.given[other, Z] - network.given[point, Z])
            suspects.append(SuspectPoint(point, math.nan, rise, [], True, other, True))

    start, shared = rest, None
    found: list[tuple[_Trial, list[int], bool]] = []
    while rest.solution and misfits(rest) and len(found) < _MOST_FREED:
        is_plane = network.on_earth is None
        if (
            (suspects or found)
            and is_plane
            and (shared := systematic_error(rest.solution, Fit.of(rest.solution, rest.options)))
        ):
            break
        worst = _worst(rest, rest.solution)
        if worst is None:
            break
        trial, rivals, is_tied = worst
        solution = rest.solution
        given = np.where(
            solution.design.unknown & (not solution.datum.defect), solution.coordinates, rest.network.given
        )
        better = adjust(
            freed(replace(rest.network, given=given), [trial.point], trial.axes, forget=False), rest.options
        )
        if better.solution is None:
            break
        found.append((trial, rivals, is_tied))
        rest = better
    if found and not shared and _observations_do_better(start, rest):
        return ControlTest(suspects, start)
    for (point, axes, (_explained, freedom, estimate), _with_scale), rivals, is_tied in found:
        # Freeing a point that is checked in only one direction leaves it undetermined, or the network free to turn.
        shift = (rest.coordinates - network.given)[point, axes] if freedom == len(axes) else estimate
        miss, rise = (math.hypot(*shift), math.nan) if axes == PLANE else (math.nan, float(shift[0]))
        suspects.append(SuspectPoint(point, miss, rise, rivals, is_tied))
    return ControlTest(suspects, rest, shared)


def _miss(network: NetworkArrays, rest: Adjustment, point: int) -> float:
    """A network that is left free to turn tells only the distances between its points."""
    others = control_points(rest.network, PLANE)
    known, found = network.given[point, PLANE], rest.coordinates[point, PLANE]
    if len(others) == 1 and rest.solution and rest.solution.datum.defect:
        pivot = network.given[others[0], PLANE]
        return abs(math.dist(found, pivot) - math.dist(known, pivot))
    return math.dist(found, known)


def _sure_rise(network: NetworkArrays, rest: Adjustment, point: int) -> float:
    if not (rest.solution and rest.solution.design.unknown[point, Z] and network.roles[point, Z] == Role.FIXED):
        return math.nan
    rise = float(rest.coordinates[point, Z] - network.given[point, Z])
    return rise if abs(rise) > _SURE_SHIFT * rest.solution.sigmas[point, Z] else math.nan


def _worst(adjustment: Adjustment, solution: Solution) -> tuple[_Trial, list[int], bool] | None:
    """The known position or height that explains most, if that is significant and beats every observation."""
    fit = Fit.of(solution, adjustment.options)
    trials, count = _trials(solution)
    trials = [trial for trial in trials if 0 < trial.account.freedom < fit.redundancy]
    if not trials:
        return None
    best = max(trials, key=lambda trial: trial.account.explained)
    explained, freedom, _estimate = best.account
    rest = fit.less(explained, freedom)
    sizes = solution.statistics.normalized[solution.design.rows] ** 2
    by_one_observation = np.nanmax(np.append(sizes, 0))
    if not rest.is_better_than(fit, count) or explained < by_one_observation + CLEARLY_BETTER * rest.variance:
        return None
    shares = {trial.point: trial.account.explained for trial in trials if trial.axes == best.axes}
    # A grid's scale that nobody allowed for can make a sound point look the worst.
    scaled = {trial.point: trial.with_scale for trial in trials if trial.with_scale}
    if best.axes == PLANE and scaled and not rest.passes:
        point = max(scaled, key=lambda point: scaled[point].explained)
        with_scale = fit.less(scaled[point].explained, scaled[point].freedom)
        if with_scale.passes and with_scale.is_better_than(rest, 1):
            best = next(trial for trial in trials if (trial.point, trial.axes) == (point, PLANE))
            shares, rest = {point: found.explained for point, found in scaled.items()}, with_scale
    gaps = {point: shares[best.point] - share for point, share in shares.items() if point != best.point}
    rivals = [point for point, gap in gaps.items() if gap < AS_GOOD * rest.variance]
    return best, rivals, all(gaps[point] < _TIE * rest.variance + _TIE**2 * explained for point in rivals)


def _trials(solution: Solution) -> tuple[list[_Trial], int]:
    """Those worth making, and how many there could be."""
    (errors, count), trials, scale = control_errors(solution), [], scale_column(solution)
    for point, axes, columns in errors:
        with_scale = None
        if axes == PLANE and solution.design.network.on_earth is None and scale.any():
            both = account(solution, np.column_stack([columns, scale / scale.max()]))
            with_scale = both if abs(both.estimate[-1]) < _GRID_SCALE * scale.max() else None
        trials.append(_Trial(point, axes, account(solution, columns), with_scale))
    return trials, count


def _observations_do_better(before: Adjustment, after: Adjustment) -> bool:
    assert before.solution
    assert after.solution
    whole, rest = Fit.of(before.solution, before.options), Fit.of(after.solution, after.options)
    return observations_do_better(before.solution, whole, rest)

"""Choose the simplest account of a misfit, and clear the observations that it explains."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from surveycalc.adjustment.culprits.accounts import CLEARLY_BETTER, Fit, beats_larger_sigmas, cost
from surveycalc.adjustment.culprits.columns import all_columns
from surveycalc.adjustment.culprits.control import SuspectPoint, check_control, misfits
from surveycalc.adjustment.culprits.subsets import FAR_OUT, Pool, significant_subset
from surveycalc.adjustment.culprits.systematic import Systematic, systematic_error
from surveycalc.adjustment.engine import Adjustment, adjust, without_details
from surveycalc.adjustment.quality.outliers import normal_limit
from surveycalc.adjustment.solution import Solution


class Blame(NamedTuple):
    adjustment: Adjustment
    """As it was, but that only the observations which the account leaves unexplained are flagged."""
    control: tuple[SuspectPoint, ...] = ()
    systematic: Systematic | None = None


def blame(adjustment: Adjustment) -> Blame:
    options, solution = adjustment.options, adjustment.solution
    if options.planned or options.single_iteration or not options.tested or not misfits(adjustment):
        return Blame(adjustment)
    with np.errstate(all="ignore"):
        searched = without_details(adjustment)
        verdict = _verdict(searched)
        if solution is None or searched.solution is None:
            return Blame(adjustment, verdict.control)
        strays = {} if verdict.is_whole or solution.statistics.is_gross else _strays(searched.solution, searched)
        if strays:
            used = searched.network.used & ~np.isin(np.arange(len(adjustment.network.kind)), list(strays))
            without = adjust(replace(searched.network, used=used), options)
            if without.solution and (beside := _verdict(without)).clears:
                verdict = beside._replace(suspects=strays | beside.suspects)
    if not verdict.clears:
        return Blame(adjustment, (), verdict.systematic)
    unknowns = solution.redundancy - verdict.redundancy
    if options.true_sigmas and not verdict.is_gross and not beats_larger_sigmas(solution, verdict.cost, unknowns):
        return Blame(adjustment)
    flagged, standardized = np.zeros(len(adjustment.network.kind), bool), solution.statistics.standardized.copy()
    for row, size in verdict.suspects.items():
        flagged[row], standardized[row] = True, size
    cleared = replace(solution, statistics=replace(solution.statistics, flagged=flagged, standardized=standardized))
    return Blame(replace(adjustment, solution=cleared), verdict.control, verdict.systematic)


class _Verdict(NamedTuple):
    control: tuple[SuspectPoint, ...]
    systematic: Systematic | None
    suspects: dict[int, float]
    """The observations that stand out even so, with their standardized residuals."""
    is_whole: bool
    """Whether the rest passes the global test."""
    cost: float = 0.0
    redundancy: int = 0
    """This and the cost are those of the rest."""

    @property
    def clears(self) -> bool:
        return bool(self.control or (self.systematic and self.systematic.is_certain))

    @property
    def is_gross(self) -> bool:
        return any(suspect.is_gross for suspect in self.control)


def _verdict(adjustment: Adjustment) -> _Verdict:
    control, rest, besides = check_control(adjustment)
    solution, options = adjustment.solution, adjustment.options
    if solution is None:
        return _Verdict(tuple(control), None, {}, False)
    systematic = systematic_error(solution, Fit.of(solution, options)) if misfits(adjustment) else None
    by_control = Fit.of(rest.solution, options) if control and rest.solution else None
    if besides and not (systematic and systematic.rest.passes):
        systematic = besides
    elif systematic and besides:
        control = []
    elif systematic and by_control:
        margin = CLEARLY_BETTER * min(by_control.variance, systematic.rest.variance)
        further_unknowns = systematic.rest.redundancy - by_control.redundancy
        # An error of one point's sights is a rival of that point, and both are named.
        is_plainer = further_unknowns > 0 and (systematic.point is None or len(control) > 1)
        if by_control.squares < systematic.rest.squares - margin * (further_unknowns if is_plainer else 1):
            systematic = None
        elif is_plainer or systematic.rest.squares < by_control.squares - margin:
            control = []
    if systematic:
        fit = systematic.rest
        return _Verdict(tuple(control), systematic, {}, fit.passes, fit.cost, fit.redundancy)
    if not (control and rest.solution and by_control):
        return _Verdict(tuple(control), None, {}, False)
    left = rest.solution.statistics
    suspects = {row: float(left.standardized[row]) for row in np.flatnonzero(left.flagged).tolist()}
    return _Verdict(tuple(control), None, suspects, by_control.passes, cost(rest.solution), by_control.redundancy)


def _strays(solution: Solution, adjustment: Adjustment) -> dict[int, float]:
    """Blunders that lie beside a wrong known point or a shared error, and hide it. Each has its w."""
    pool = Pool(solution, abs(solution.statistics.normalized), all_columns(solution))
    chosen, rest = significant_subset(pool, Fit.of(solution, adjustment.options))
    if not any(map(pool.is_shared, chosen.members)):
        return {}
    strays = {}
    for member, size in zip(chosen.members, pool.sizes(chosen.members).tolist(), strict=True):
        if not pool.is_shared(member):
            gain = pool.gains_in_place_of(member, chosen.members)[member]
            strays[int(pool.rows[member])] = math.copysign(math.sqrt(gain / rest.variance), -size)
    limit = FAR_OUT * normal_limit(pool.tests, adjustment.options.confidence)
    return {row: size for row, size in strays.items() if abs(size) > limit}

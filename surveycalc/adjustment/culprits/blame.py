"""Choose the simplest account of a misfit, and clear the observations that it explains."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from surveycalc.adjustment.culprits.accounts import CLEARLY_BETTER, Fit
from surveycalc.adjustment.culprits.control import SuspectPoint, check_control, misfits
from surveycalc.adjustment.culprits.systematic import Systematic, systematic_error
from surveycalc.adjustment.engine import Adjustment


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
        suspects, rest, besides = check_control(adjustment)
        if solution is None:
            return Blame(adjustment, tuple(suspects))
        fails = solution.statistics.fails
        systematic = systematic_error(solution, Fit.of(solution, options)) if fails else None
    if besides and not (systematic and systematic.rest.passes):
        systematic = besides
    elif systematic and besides:
        suspects = []
    elif systematic and suspects and rest.solution:
        by_control, by_distances = Fit.of(rest.solution, options), systematic.rest
        margin = CLEARLY_BETTER * min(by_control.variance, by_distances.variance)
        further_unknowns = by_distances.redundancy - by_control.redundancy
        if by_control.squares < by_distances.squares - margin * max(further_unknowns, 1):
            systematic = None
        elif further_unknowns or by_distances.squares < by_control.squares - margin:
            suspects = []
    if not (suspects or (systematic and systematic.is_certain)):
        return Blame(adjustment, (), systematic)
    statistics = replace(solution.statistics, flagged=np.zeros(len(adjustment.network.kind), bool))
    if suspects and rest.solution and not systematic:
        left = rest.solution.statistics
        standardized = np.where(left.flagged, left.standardized, statistics.standardized)
        statistics = replace(statistics, flagged=left.flagged, standardized=standardized)
    cleared = replace(solution, statistics=statistics)
    return Blame(replace(adjustment, solution=cleared), tuple(suspects), systematic)

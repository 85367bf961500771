"""Whether one error that several observations share would explain the residuals."""

from typing import NamedTuple

import numpy as np

from surveycalc.adjustment.culprits.accounts import AS_GOOD, CLEARLY_BETTER, Fit, account
from surveycalc.adjustment.culprits.columns import Cause, shared_errors
from surveycalc.adjustment.culprits.subsets import observations_do_better
from surveycalc.adjustment.solution import Solution

_HALF_OF_IT, _MOST_OF_IT = 0.5, 0.8
"""The share of vᵀPv that it must remove: if the global test would then pass, and if it would still fail."""
_LARGEST = {"scale": 0.002, "constant": 0.1, "constant at": 0.1, "constant to": 0.1}
"""A grid and a height stay within this share, and a prism's constant within these metres."""
_CANDIDATES = 5
"""An error of all distances is judged as the best of so many, since it clears every observation at once."""


class Systematic(NamedTuple):
    cause: Cause
    point: int | None
    size: float
    """By this share, or by these metres, the measured values are too large."""
    rest: Fit
    is_certain: bool
    """Whether it does clearly better than any one observation. Along a straight traverse a scale cannot."""


def systematic_error(solution: Solution, fit: Fit) -> Systematic | None:
    errors, count = shared_errors(solution)
    by_one_observation = np.nanmax(np.append(solution.statistics.normalized**2, 0))
    found = []
    for cause, point, column in errors:
        explained, freedom, estimate = account(solution, column[:, None])
        rest = fit.less(explained, freedom)
        lead = (explained - by_one_observation) / rest.variance
        is_main_cause = explained > fit.squares * (_HALF_OF_IT if rest.passes else _MOST_OF_IT)
        is_plausible = freedom and rest.redundancy and abs(estimate[0]) < _LARGEST.get(cause, np.inf)
        least_lead, candidates = (-AS_GOOD, _CANDIDATES) if point is None else (CLEARLY_BETTER, _CANDIDATES * count)
        if is_main_cause and is_plausible and lead > least_lead and rest.is_better_than(fit, candidates):
            found.append(Systematic(cause, point, float(estimate[0]), rest, bool(lead > CLEARLY_BETTER)))
    best = min(found, key=_handicapped_squares, default=None)
    return None if best is None or observations_do_better(solution, fit, best.rest) else best


def _handicapped_squares(error: Systematic) -> float:
    """An error of all distances is a plainer account than one of a single point's sights."""
    return error.rest.squares if error.point is None else error.rest.squares + AS_GOOD

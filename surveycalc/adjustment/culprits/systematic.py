"""Whether one scale, or one constant, on all distances would explain the residuals."""

from typing import Literal, NamedTuple

import numpy as np

from surveycalc.adjustment.culprits.accounts import AS_GOOD, CLEARLY_BETTER, Fit, account
from surveycalc.adjustment.kinds import CODES
from surveycalc.adjustment.solution import Solution
from surveycalc.arrays import Floats

_HALF_OF_IT, _MOST_OF_IT = 0.5, 0.8
"""The share of vᵀPv that it must remove: if the global test would then pass, and if it would still fail."""
_LARGEST = {"scale": 0.002, "constant": 0.1}
"""A grid and a height stay within this share, and a prism's constant within these metres."""
_CANDIDATES = 5
"""It is judged as the best of so many, since it clears every observation at once."""


class Systematic(NamedTuple):
    cause: Literal["scale", "constant"]
    size: float
    """By this share, or by these metres, the measured distances are too long."""
    rest: Fit
    is_certain: bool
    """Whether it does clearly better than any one observation. Along a straight traverse it cannot."""


def scale_column(solution: Solution) -> Floats:
    """The derivatives of the observations by a scale on all distances."""
    kinds = solution.design.network.kind[solution.design.rows]
    return np.where((kinds == CODES["distance"]) | (kinds == CODES["slope"]), solution.equations.computed, 0.0)


def systematic_error(solution: Solution, fit: Fit) -> Systematic | None:
    scale = scale_column(solution)
    columns: dict[Literal["scale", "constant"], Floats] = {"scale": scale, "constant": (scale > 0).astype(float)}
    by_one_observation = np.nanmax(np.append(solution.statistics.normalized**2, 0))
    found = []
    for cause, column in columns.items():
        explained, freedom, estimate = account(solution, column[:, None])
        rest = fit.less(explained, freedom)
        lead = (explained - by_one_observation) / rest.variance
        is_main_cause = lead > -AS_GOOD and explained > fit.squares * (_HALF_OF_IT if rest.passes else _MOST_OF_IT)
        is_plausible = freedom and rest.redundancy and abs(estimate[0]) < _LARGEST[cause]
        if is_main_cause and is_plausible and rest.is_better_than(fit, _CANDIDATES):
            found.append(Systematic(cause, float(estimate[0]), rest, bool(lead > CLEARLY_BETTER)))
    return min(found, key=lambda error: error.rest.squares, default=None)

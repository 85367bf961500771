"""Whether one scale factor on all distances would explain an adjustment's residuals."""

from typing import NamedTuple

import numpy as np
from scipy import special

from surveycalc.adjustment.kinds import CODES
from surveycalc.adjustment.scaling import global_test
from surveycalc.adjustment.solution import Solution
from surveycalc.adjustment.statistics import UNCHECKED

_HALF_OF_IT, _MOST_OF_IT = 0.5, 0.8
"""The share of the squares that a scale must remove: if the test would then pass, and if it would still fail."""
_CERTAINTY = 0.99
"""With little redundancy, any further unknown takes up much of the misfit by chance."""
_WIDEST = 0.002
"""A grid and a height together stay within this. A larger scale comes from wrong control or a wrong unit."""


class ScaleMisfit(NamedTuple):
    scale: float
    """By this share the measured distances are longer than the control allows."""
    ratio: float
    """The σ0 ratio that would be left."""


def scale_misfit(solution: Solution, confidence: float) -> ScaleMisfit | None:
    """The scale is one more unknown, with the distances as its column c. It takes (cᵀPv)² / cᵀPQvvPc off vᵀPv."""
    design, statistics, freedom = solution.design, solution.statistics, solution.redundancy - 1
    kinds = design.network.kind[design.rows]
    is_distance = (kinds == CODES["distance"]) | (kinds == CODES["slope"])
    column = design.whitening @ np.where(is_distance, solution.equations.computed, 0.0)
    residual = design.whitening @ statistics.residual[design.rows]
    absorbed = solution.equations.matrix.T @ (design.whitening.T @ column)
    exposure = float(column @ column - absorbed @ solution.cofactors.times(absorbed[:, None])[:, 0])
    if freedom < 1 or not exposure > UNCHECKED * (column @ column):
        return None
    squares, pull = float(residual @ residual), float(column @ residual)
    explained, scale = pull**2 / exposure, -pull / exposure
    # One gross error that explains as much is the simpler account.
    by_one_observation = np.nanmax(np.append(abs(statistics.normalized), 0)) ** 2
    ratio = float(np.sqrt(max(squares - explained, 0) / freedom))
    passes = ratio <= global_test(freedom, confidence).upper
    is_main_cause = explained > max(by_one_observation, squares * (_HALF_OF_IT if passes else _MOST_OF_IT))
    is_significant = explained > ratio**2 * special.fdtri(1, freedom, _CERTAINTY)
    return ScaleMisfit(scale, ratio) if abs(scale) < _WIDEST and is_main_cause and is_significant else None

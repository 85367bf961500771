"""A fit that gross errors do not pull: the sum of the residuals' sizes is least, and not that of their squares."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from surveycalc.adjustment.design import Matrix, State
from surveycalc.adjustment.engine import adjust
from surveycalc.adjustment.network import NetworkArrays, Role
from surveycalc.adjustment.options import AdjustmentOptions
from surveycalc.adjustment.solution import Solution
from surveycalc.adjustment.solver import Normals, Singular
from surveycalc.arrays import Floats
from surveycalc.progress import checkpoint

_MOST_ROUNDS = 40
_SETTLED = 1e-3
"""A round that lowers the sum by less than this share leaves the gross errors where they are."""
_STEP_SHARES = 0.5 ** np.arange(6)


class RobustFit(NamedTuple):
    coordinates: Floats
    misfits: Floats
    """For each observation of the network, in its σ; NaN for one that takes no part."""


def robust_fit(network: NetworkArrays, options: AdjustmentOptions, solution: Solution | None) -> RobustFit | None:
    """The better of two: from the approximate coordinates, and from `solution` if least squares has one."""
    first = solution or adjust(network, replace(options, single_iteration=True)).solution
    if first is None:
        return None
    starts = [first.states[0], first.states[-1]] if solution else [first.states[0]]
    with np.errstate(all="ignore"):
        state = min((_descend(first, start) for start in starts), key=lambda state: _cost(first, state))
    misfits = np.full(len(network.kind), np.nan)
    misfits[first.design.rows] = abs(_misfits(first, state))
    return RobustFit(state.coordinates, misfits)


def linearised_at(network: NetworkArrays, options: AdjustmentOptions, coordinates: Floats) -> Solution | None:
    """One iteration from these coordinates. Its residuals are right for any set of observations that fits them."""
    given = np.where((network.roles == Role.FIXED) | np.isnan(coordinates), network.given, coordinates)
    return adjust(replace(network, given=given), replace(options, single_iteration=True)).solution


def _misfits(solution: Solution, state: State) -> Floats:
    design = solution.design
    misfits: Floats = design.linearise(state).misfit / design.network.sigma[design.rows]
    return misfits


def _cost(solution: Solution, state: State) -> float:
    """Within one σ it is a square, which keeps the weights finite."""
    return float(np.nan_to_num(np.hypot(_misfits(solution, state), 1).sum(), nan=np.inf))


def _descend(solution: Solution, state: State) -> State:
    design, cost = solution.design, _cost(solution, state)
    sigma = design.network.sigma[design.rows]
    with suppress(Singular):
        for _round in range(_MOST_ROUNDS):
            checkpoint()
            equations = design.linearise(state)
            roots = 1 / (sigma * np.sqrt(np.hypot(equations.misfit / sigma, 1)))
            white = Matrix(sparse.diags_array(roots) @ equations.matrix)
            normals = Normals(white, solution.datum.minimal(), details=design.details)
            step = normals.solve(white.T @ (roots * equations.misfit))
            tries = (design.moved(state, share * step) for share in _STEP_SHARES)
            before = cost
            state, cost = next(((s, c) for s in tries if (c := _cost(solution, s)) < before), (state, cost))
            if cost > before * (1 - _SETTLED):
                break
    return state

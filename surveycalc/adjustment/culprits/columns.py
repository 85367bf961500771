"""Errors that several observations share, each as the derivatives of the observations by it."""

from typing import Literal, NamedTuple

import numpy as np

from surveycalc.adjustment.design import Design, Matrix
from surveycalc.adjustment.kinds import CODES, NEEDS
from surveycalc.adjustment.network import HEIGHT, PLANE, NetworkArrays, Role
from surveycalc.adjustment.solution import Solution
from surveycalc.arrays import Bools, Floats, Ints

_MOST_TRIED = 20
"""Of many, those that the residuals pull at hardest. Each costs solutions of the normal equations."""

Cause = Literal["scale", "constant", "constant at", "constant to", "rise at", "rise to"]
"""One of all distances; or one of the distances, or of the sighted height differences, from or to one point."""


class SharedError(NamedTuple):
    cause: Cause
    point: int | None
    column: Floats


class ControlError(NamedTuple):
    point: int
    axes: tuple[int, ...]
    columns: Floats


def control_points(network: NetworkArrays, axes: tuple[int, ...]) -> Ints:
    """The points that are held in these axes, and that an observation depends on."""
    observed = network.ends[network.used & NEEDS[network.kind][:, axes].any(axis=1)]
    held = np.flatnonzero((network.roles[:, axes] == Role.FIXED).all(axis=1))
    return held[np.isin(held, observed)]


def control_errors(solution: Solution) -> tuple[list[ControlError], int]:
    """The known positions and heights that are worth trying, and how many there are in all."""
    design = solution.design
    candidates = [(point, axes) for axes in (PLANE, HEIGHT) for point in control_points(design.network, axes).tolist()]
    if not candidates:
        return [], 0
    wider = Design(design.network, design.rows, design.unknown | (design.network.roles == Role.FIXED))
    wider.as_if_plane = design.as_if_plane
    matrix = wider.linearise(solution.states[-2]).matrix
    pulls, by_column = _pulls(solution, matrix), matrix.tocsc()
    tried = sorted(candidates, key=lambda candidate: -pulls[wider.columns[candidate]].sum())[:_MOST_TRIED]
    errors = [ControlError(point, axes, by_column[:, wider.columns[point, axes]].toarray()) for point, axes in tried]
    return errors, len(candidates)


def scale_column(solution: Solution) -> Floats:
    kinds = solution.design.network.kind[solution.design.rows]
    return np.where((kinds == CODES["distance"]) | (kinds == CODES["slope"]), solution.equations.computed, 0.0)


def shared_errors(solution: Solution) -> tuple[list[SharedError], int]:
    """Those that are worth trying, and how many there are in all."""
    network, rows, scale = solution.design.network, solution.design.rows, scale_column(solution)
    is_checked = ~solution.statistics.unchecked[rows]
    is_distance, is_rise = (scale > 0) & is_checked, np.isin(rows, network.trigonometric) & is_checked
    groups: dict[Cause, tuple[Bools, Ints]] = {
        "constant at": (is_distance, network.station[rows]),
        "constant to": (is_distance, network.target[rows]),
        "rise at": (is_rise, network.station[rows]),
        "rise to": (is_rise, network.target[rows]),
    }
    ranked = []
    for cause, (members, points) in groups.items():
        at, shape = np.flatnonzero(members), (len(rows), len(network.names))
        pulls = _pulls(solution, Matrix((np.ones(len(at)), (at, points[at])), shape=shape))
        ranked += [(pulls[point], cause, point) for point in np.flatnonzero(np.bincount(points[at]) > 1).tolist()]
    errors = [SharedError("scale", None, scale), SharedError("constant", None, (scale > 0).astype(float))]
    for _pull, cause, point in sorted(ranked, reverse=True)[:_MOST_TRIED]:
        members, points = groups[cause]
        errors.append(SharedError(cause, point, (members & (points == point)).astype(float)))
    return [error for error in errors if error.column.any()], len(ranked)


def all_columns(solution: Solution) -> Floats:
    """Those of the known points and of the shared errors, side by side."""
    columns = [error.columns for error in control_errors(solution)[0]]
    columns += [error.column[:, None] for error in shared_errors(solution)[0]]
    return np.hstack([np.zeros((len(solution.design.rows), 0)), *columns])


def _pulls(solution: Solution, columns: Matrix) -> Floats:
    """What each column would take off vᵀPv if nothing else moved."""
    white = solution.design.whitening @ columns
    pulls: Floats = (white.T @ solution.white_residuals) ** 2
    return np.asarray(pulls / np.maximum((white * white).sum(axis=0), np.finfo(float).tiny))

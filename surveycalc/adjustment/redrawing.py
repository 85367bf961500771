"""Monte Carlo for a network: draw its observations about their adjusted values, and adjust them again.

Many draws are linearised at once, as one network of unconnected copies. Each step takes the draw's own derivatives
for the gradient AᵀPv and the solution's factored normal equations for the rest, so it ends at the draw's own minimum.
"""

from dataclasses import fields, replace
from functools import lru_cache, partial
from typing import Any

import numpy as np

from surveycalc.adjustment.design import Design, Matrix, State
from surveycalc.adjustment.kinds import ANGULAR
from surveycalc.adjustment.solution import Solution
from surveycalc.adjustment.solver import Normals, Singular
from surveycalc.arrays import Bools, Floats, Ints
from surveycalc.progress import checkpoint
from surveycalc.units.turns import within_half_turn

RESOLUTION = 1e-7
"""Metres. A shorter step is the rounding of coordinates and their projection."""
_SETTLED = 1e-3
"""In standard deviations of the unknowns. No count of draws would show a shorter step."""
_QUICK_PASSES = 20
"""With the solution's normal equations. A draw that needs more has moved far, and gets its own."""
_FULL_PASSES = 30
_ROWS_AT_ONCE = 40_000
_KEPT_COPIES = 3
_TRIAL = 1000
_COST_OF_FACTORING = 1500
"""What a pass with normal equations of its own costs besides its observations."""
_COST_ON_EARTH = 4
"""How much longer a sight takes on the ellipsoid than in the plane."""


class NetworkDraws:
    def __init__(self, solution: Solution) -> None:
        self._solution, design = solution, solution.design
        self._design, self._state = design, solution.states[-1]
        self._adjusted = design.linearise(self._state)
        self._factors = solution.statistics.scaling.by_observation
        self._roots = [(at, np.linalg.cholesky(correlation)) for at, correlation in design.blocks]
        self._angular = ANGULAR[design.network.kind[design.rows]]
        self._copies = lru_cache(maxsize=_KEPT_COPIES)(partial(_copied, design))
        self.batch = max(1, _ROWS_AT_ONCE // len(design.network.kind))

    def cost(self) -> float:
        """Of one draw, counted in observations of a plane network. A trial shows how many draws are slow."""
        quick = len(self._design.rows) * (_COST_ON_EARTH if self._design.network.on_earth else 1)
        size = min(self.batch, _TRIAL)
        with np.errstate(all="ignore"):
            unsettled = self._solved_quickly(self._errors(np.random.default_rng(0), size))[1]
        return quick + len(unsettled) / size * _FULL_PASSES * (quick + _COST_OF_FACTORING)

    def draw(self, generator: np.random.Generator, size: int) -> Floats:
        """A row for each unknown coordinate, less its adjusted value. NaN marks a draw that does not converge."""
        return self.solved(self._errors(generator, size))[: self._design.coordinate_count]

    def solved(self, errors: Floats) -> Floats:
        """How the unknowns move where the observations are the adjusted ones plus each column of errors."""
        moves, unsettled = self._solved_quickly(errors)
        for column in unsettled.tolist():
            checkpoint()
            moves[:, [column]] = self._solved_in_full(self._adjusted.computed[:, None] + errors[:, [column]])
        return moves

    def _errors(self, generator: np.random.Generator, size: int) -> Floats:
        design = self._design
        errors = generator.standard_normal((len(design.rows), size))
        for at, root in self._roots:
            errors[at] = root @ errors[at]
        return np.asarray(errors * (design.network.sigma[design.rows] * self._factors)[:, None])

    def _solved_quickly(self, errors: Floats) -> tuple[Floats, Ints]:
        """The moves, and the columns that have not settled."""
        times = self._solution.cofactors.times
        moves = times(self._adjusted.matrix.T @ self._weighted(errors))
        observed, unsettled = self._adjusted.computed[:, None] + errors, np.arange(errors.shape[1])
        for _pass in range(_QUICK_PASSES):
            checkpoint()
            gradients = self._linearised(observed[:, unsettled], moves[:, unsettled])[1]
            steps = times(gradients)
            moves[:, unsettled] += steps
            unsettled = unsettled[~self._are_settled(steps, gradients)]
            if not len(unsettled):
                break
        return moves, unsettled

    def _solved_in_full(self, observed: Floats) -> Floats:
        design, datum = self._design, self._solution.datum
        moves = np.zeros((design.size, 1))
        for _pass in range(_FULL_PASSES):
            matrix, gradient = self._linearised(observed, moves)
            try:
                normals = Normals(Matrix(design.whitening @ matrix), datum.minimal(), details=design.details)
            except Singular:
                break
            step = datum.constrained(normals.solve(gradient))
            moves += step
            if self._are_settled(step, gradient).all():
                return moves
        return np.full(moves.shape, np.nan)

    def _are_settled(self, steps: Floats, gradients: Floats) -> Bools:
        is_small = abs((steps * gradients).sum(axis=0)) < (_SETTLED * self._factors.min()) ** 2
        return np.asarray(is_small | (abs(steps[: self._design.coordinate_count]).max(axis=0) < RESOLUTION))

    def _weighted(self, misfits: Floats) -> Floats:
        whitening = self._design.whitening
        return np.asarray(whitening.T @ (whitening @ misfits))

    def _linearised(self, observed: Floats, moves: Floats) -> tuple[Matrix, Floats]:
        """The design matrix of all the copies, and AᵀP·(observed − computed) for each."""
        count, split = moves.shape[1], self._design.coordinate_count
        copies = self._copies(count)
        start = State(np.tile(self._state.coordinates, (count, 1)), np.tile(self._state.orientations, count))
        equations = copies.linearise(copies.moved(start, np.r_[moves[:split].T.ravel(), moves[split:].T.ravel()]))
        misfits = observed - equations.computed.reshape(count, -1).T
        misfits[self._angular] = within_half_turn(misfits[self._angular])
        parts = np.split(equations.matrix.T @ self._weighted(misfits).T.ravel(), [count * split])
        return equations.matrix, np.vstack([part.reshape(count, -1).T for part in parts])


def _copied(design: Design, count: int) -> Design:
    """The unknowns are the coordinates of each copy in turn, and then the orientations of each."""
    network = design.network

    def numbered(numbers: Ints, stride: int) -> Ints:
        return (numbers + stride * np.arange(count)[:, None]).ravel()

    def tiled(whole: Any) -> dict[str, Any]:
        values = {field.name: getattr(whole, field.name) for field in fields(whole) if field.name != "axes"}
        return {
            name: np.concatenate([value] * count) for name, value in values.items() if isinstance(value, np.ndarray)
        }

    arrays = tiled(network)
    for end in ("station", "target", "backsight"):
        arrays[end] = numbered(getattr(network, end), len(network.names))
    arrays["setup"] = np.where(arrays["setup"] < 0, -1, numbered(network.setup, network.setup.max() + 1))
    for rows in ("steep", "trigonometric"):
        arrays[rows] = tuple(numbered(np.array(getattr(network, rows), np.intp), len(network.kind)).tolist())
    on_earth = network.on_earth and replace(network.on_earth, **tiled(network.on_earth))
    copies = Design(
        replace(network, names=network.names * count, groups=(), on_earth=on_earth, **arrays),
        numbered(design.rows, len(network.kind)),
        np.tile(design.unknown, (count, 1)),
    )
    copies.as_if_plane = design.as_if_plane
    return copies

"""What comes of a free station."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, final

import numpy as np

from surveycalc.adjustment.kinds import ANGULAR
from surveycalc.adjustment.network import X, Y
from surveycalc.problems import Problem
from surveycalc.propagation.inputs import Input
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.result import Computed, Placed
from surveycalc.tasks.network.result import AdjustedNetwork
from surveycalc.units.turns import within_half_turn


class Orientation(NamedTuple):
    """The bearing of the circle's zero."""

    value: float
    sigma: float


@final
@dataclass(eq=False)
class FittedStation(Computed):
    """The derivation holds what was typed and borrowed. Each observation's tag is its symbol there."""

    station: str
    derivation: Derivation
    network: AdjustedNetwork
    problems: list[Problem]

    @property
    def misfits(self) -> bool:
        return self.network.misfits

    def points(self) -> dict[str, Placed]:
        """A known point that has a σ moves in the adjustment, but one setup does not replace its coordinates."""
        return {self.station: self.network.points()[self.station]}

    def freedoms(self) -> dict[str, float]:
        return {self.station: self.network.freedoms()[self.station]}

    def coordinate(self, point: str, axis: str) -> Input | None:
        found = self.network.coordinate(point, axis) if point == self.station else None
        return found and replace(found, error=self.true_errors.get(axis))

    @property
    def orientation(self) -> Orientation | None:
        """None where only distances were measured."""
        solution = self.network.solution
        if not len(solution.design.setups):
            return None
        return Orientation(float(solution.states[-1].orientations[0] % math.tau), float(solution.orientation_sigmas[0]))

    @cached_property
    def true_errors(self) -> dict[str, float]:
        """Of the station's y and x, by the linear law. Empty if no input has one.

        A known point's error counts as the opposite error of the observations that it changes.
        """
        inputs, read_in, solution = self.derivation.inputs, self.network.input, self.network.solution
        if all(item.error is None for item in inputs.values()):
            return {}
        design, state = solution.design, solution.states[-1]
        shifts = np.zeros(state.coordinates.shape)
        for symbol, (point, axis) in self.derivation.sources.items():
            shifts[read_in.index[point], "yx".index(axis)] = inputs[symbol].error or 0.0
        changes = design.linearise(state._replace(coordinates=state.coordinates + shifts)).computed
        changes = changes - design.linearise(state).computed
        is_angle = ANGULAR[design.network.kind[design.rows]]
        changes = np.where(is_angle, within_half_turn(changes), changes)
        # The other observations are the coordinates of weighted points, which have moved by their errors already.
        tags = [read_in.observations[row].tag for row in design.rows]
        misfits = [
            (inputs[tag].error or 0.0) - change if tag else 0.0 for tag, change in zip(tags, changes, strict=True)
        ]
        number = read_in.index[self.station]
        return {"y": float(solution.gain(number, Y) @ misfits), "x": float(solution.gain(number, X) @ misfits)}

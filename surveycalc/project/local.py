"""Which of a calculation's coordinates are local: tied to no control, or computed from others that are not."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from surveycalc.problems import InputError
from surveycalc.project.computing import Computation
from surveycalc.project.outcome import FromCalculation, Outcome
from surveycalc.tasks.levelling.result import Levelled
from surveycalc.tasks.network.result import AdjustedNetwork, NetworkResult

if TYPE_CHECKING:
    from surveycalc.tasks import Result

_ON_ITS_MARK = 0.1
"""Metres. A free network that puts known points this near their listed places was fitted onto them."""


@dataclass(frozen=True, eq=False)
class Part:
    """A point's position or its height. Each comes from one source, whole."""

    field: str
    """That of a `SourceChoice`."""
    axes: str
    least_control: int
    """How many known points tie it."""
    columns: slice
    """Where its axes stand among y, x and z."""


PLAN, HEIGHT = Part("plan", "yx", 2, slice(0, 2)), Part("height", "z", 1, slice(2, 3))


def network_of(result: "Result") -> NetworkResult | None:
    if isinstance(result, NetworkResult):
        return result
    from surveycalc.tasks.station.result import FittedStation
    from surveycalc.tasks.traverse.closure import ClosedTraverse

    return result.network if isinstance(result, ClosedTraverse | FittedStation) else None


class LocalParts:
    def __init__(self, computation: Computation) -> None:
        self.register = computation.register
        self._found: dict[Outcome, set[Part]] = {}

    def of(self, outcome: Outcome) -> set[Part]:
        if outcome not in self._found:
            parts = self._left_open(outcome.result)
            for (_point, axis), source in outcome.dependencies.coordinates.items():
                if isinstance(source, FromCalculation):
                    parts |= self.of(source.outcome) & {HEIGHT if axis == "z" else PLAN}
            self._found[outcome] = parts
        return self._found[outcome]

    def _left_open(self, result: "Result") -> set[Part]:
        if isinstance(result, Levelled):
            return {HEIGHT} if result.book.is_local else set()
        network = network_of(result)
        if not isinstance(network, AdjustedNetwork):
            return set()
        datum = network.solution.datum
        is_open = {PLAN: datum.is_open_in_plan, HEIGHT: datum.is_open_in_height}
        return {part for part in is_open if is_open[part] and not self._lies_on_control(network, part)}

    def _lies_on_control(self, network: AdjustedNetwork, part: Part) -> bool:
        misses = []
        for name, placed in network.points().items():
            row = self.register.row_with(name, part.axes[0])
            if row is not None and network.adjusts(name, part.axes[0]):
                try:
                    listed = [self.register.coordinate(row, axis).value for axis in part.axes]
                except InputError:
                    continue
                misses.append(math.dist(listed, placed.place[part.columns]))
        return sum(miss < _ON_ITS_MARK for miss in misses) >= part.least_control

"""What every result offers. `tasks.Result` lists the kinds, one for each way of computing."""

import math
from dataclasses import dataclass
from typing import NamedTuple, final

import numpy as np

from surveycalc.arrays import Bools, Floats
from surveycalc.problems import Problem
from surveycalc.propagation.inputs import Input


class Placed(NamedTuple):
    """A computed point's east, north and height, and their σ. NaN stands for what it lacks."""

    place: list[float]
    sigmas: list[float]
    new: bool


class PlacedColumns(NamedTuple):
    """A row for each point: what `Placed` has, and the degrees of freedom."""

    names: list[str]
    places: Floats
    sigmas: Floats
    are_new: Bools
    freedoms: Floats


class Computed:
    problems: list[Problem]

    @property
    def ok(self) -> bool:
        """Whether there is something to show. There may be problems all the same."""
        return True

    @property
    def misfits(self) -> bool:
        """Whether it fails its own test, so that its points are in doubt."""
        return False

    def points(self) -> dict[str, Placed]:
        """Every point that this calculation gives to the job. Design points are not among them."""
        return {}

    def freedoms(self) -> dict[str, float]:
        """The degrees of freedom of each point's ellipse, or else of its height. Where σ is known, infinity or none."""
        return {}

    def point_columns(self) -> PlacedColumns:
        """`points` and `freedoms` together. A result that may have very many points gives them from its arrays."""
        points = self.points()
        freedoms = self.freedoms() if points else {}
        return PlacedColumns(
            list(points),
            np.array([point.place for point in points.values()], float).reshape(-1, 3),
            np.array([point.sigmas for point in points.values()], float).reshape(-1, 3),
            np.array([point.new for point in points.values()], bool),
            np.array([freedoms.get(name, math.inf) for name in points], float),
        )

    def coordinate(self, point: str, axis: str) -> Input | None:
        """East, north or height, for another calculation to go on from."""
        return None


@final
@dataclass(eq=False)
class Refused(Computed):
    """The form could not be computed at all."""

    problems: list[Problem]

    @property
    def ok(self) -> bool:
        return False

"""A network as the solver sees it: arrays in metres and radians."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from surveycalc.arrays import Bools, Floats, Ints

Y, X, Z = 0, 1, 2
PLANE, HEIGHT, SPACE = (Y, X), (Z,), (Y, X, Z)
MOST_POINTS = 100_000


class Role(IntEnum):
    NONE = 0
    FIXED = 1
    FREE = 2
    DATUM = 3


class Group(NamedTuple):
    """Observations that are correlated with each other."""

    rows: Ints
    correlation: Floats


@dataclass(frozen=True)
class NetworkArrays:
    """Points have a row of y, x and z each. Observations have one entry in each other array."""

    names: list[str]
    given: Floats
    """Known or approximate coordinates; NaN where there are none."""
    roles: Ints
    kind: Ints
    """An index into `kinds.KINDS`."""
    station: Ints
    target: Ints
    backsight: Ints
    """For a kind with fewer than three points, the spare ones repeat the station."""
    setup: Ints
    """Which orientation unknown a direction has; -1 for other kinds."""
    value: Floats
    """NaN in a planned network."""
    sigma: Floats
    lift: Floats
    """Target height minus instrument height."""
    centring: Floats
    """The standard deviation with which each end of the sight stands over its mark."""
    used: Bools
    groups: tuple[Group, ...] = ()
    turn: int = 1
    """1 where angles turn from +x towards +y, and -1 where they turn the other way."""
    north: float = 0.0
    """The angle from +x towards +y at which north lies."""

    @cached_property
    def ends(self) -> Ints:
        return np.stack([self.station, self.target, self.backsight], axis=1)

    def names_in(self, rows: Ints | Bools | list[int]) -> tuple[str, ...]:
        """The points that these observations connect."""
        return tuple(self.names[i] for i in dict.fromkeys(self.ends[rows].ravel().tolist()))

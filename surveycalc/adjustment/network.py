"""A network as the solver sees it: arrays in metres and radians."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from surveycalc.arrays import Bools, Floats, Ints
from surveycalc.geodesy.earth import Earth, Marks

Y, X, Z = 0, 1, 2
PLANE, HEIGHT, SPACE = (Y, X), (Z,), (Y, X, Z)
MOST_POINTS = 200_000
"""A grid of as many takes about 5 GB, which a PC with 8 GB can spare."""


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
class OnEarth:
    """What a network needs besides, to be computed on the ellipsoid."""

    earth: Earth
    axes: Floats
    """The matrix that turns the network's y and x into the grid's."""
    refraction: float
    heights: Floats
    """For each point, the height that serves while it is not an unknown."""
    assumed: Floats
    """For each point whose height follows from no known one, the job's height that stands in; NaN for the others."""
    instrument: Floats
    target: Floats
    """For each observation, the heights of the instrument and of the target above their marks."""

    def on_grid(self, coordinates: Floats) -> Floats:
        return np.column_stack([coordinates[:, PLANE] @ self.axes.T, coordinates[:, Z]])

    def from_ecef(self, ecef: Floats) -> Floats:
        places = self.earth.from_ecef(ecef)
        return np.column_stack([places[:, PLANE] @ self.axes, places[:, Z]])

    def marks(self, coordinates: Floats) -> Marks:
        """With the network's own y and x for the grid's."""
        ecef, horizon, jacobian = self.earth.marks(self.on_grid(coordinates))
        if np.array_equal(self.axes, np.eye(Z)):
            return Marks(ecef, horizon, jacobian)
        turn = np.eye(3)
        turn[:Z, :Z] = self.axes
        return Marks(ecef, turn.T @ horizon, jacobian @ turn)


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
    trigonometric: tuple[int, ...] = ()
    """The height differences that were reduced from a sight."""
    turn: int = 1
    """1 where angles turn from +x towards +y, and -1 where they turn the other way."""
    north: float = 0.0
    """The angle from +x towards +y at which north lies."""
    on_earth: OnEarth | None = None
    """None for a network in the plane."""
    steep: tuple[int, ...] = ()
    """The rows of sights that are vertical, or nearly so. A Δy or a Δx among them runs across the plumb line."""

    @cached_property
    def ends(self) -> Ints:
        return np.stack([self.station, self.target, self.backsight], axis=1)

    @cached_property
    def is_trigonometric(self) -> Bools:
        marked = np.zeros(len(self.kind), bool)
        marked[list(self.trigonometric)] = True
        return marked

    def touched_by(self, rows: Ints) -> Bools:
        """For each point, whether it is an end of one of these observations."""
        touched = np.zeros(len(self.names), bool)
        touched[self.ends.take(rows, axis=0)] = True
        return touched

    def names_in(self, rows: Ints | Bools | list[int]) -> tuple[str, ...]:
        """The points that these observations connect."""
        return tuple(self.names[i] for i in dict.fromkeys(self.ends[rows].ravel().tolist()))

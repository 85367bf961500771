"""The kinds of observation. Each gives its computed value and its derivatives, for many rows at once."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from surveycalc.adjustment.network import HEIGHT, PLANE, SPACE, Network, X, Y, Z
from surveycalc.arrays import Floats, Ints
from surveycalc.i18n import N_
from surveycalc.units.dimensions import ANGLE, LENGTH, Dimension


class Linearised(NamedTuple):
    value: Floats
    gradients: tuple[Floats, ...]
    """By the coordinates in `Kind.axes`: of the station, then the target, then the backsight."""


@dataclass(frozen=True)
class Kind(ABC):
    key: str
    title: str
    dimension: Dimension
    axes: tuple[int, ...]
    ends: int = 2

    @abstractmethod
    def linearise(self, network: Network, rows: Ints, coordinates: Floats) -> Linearised: ...


def _sight(network: Network, rows: Ints, coordinates: Floats) -> Floats:
    """From the instrument to the target."""
    delta: Floats = coordinates[network.target[rows]] - coordinates[network.station[rows]]
    delta[:, Z] += network.lift[rows]
    return delta


def _heading(network: Network, delta: Floats) -> tuple[Floats, Floats]:
    dy, dx = delta[:, Y], delta[:, X]
    gradient = np.stack([dx, -dy], axis=1) / (dy * dy + dx * dx)[:, None]
    return network.turn * (np.arctan2(dy, dx) - network.north), network.turn * gradient


class Bearing(Kind):
    """ν = arctan(Δy / Δx). A direction is the same, less the orientation of its set."""

    def linearise(self, network: Network, rows: Ints, coordinates: Floats) -> Linearised:
        value, gradient = _heading(network, _sight(network, rows, coordinates))
        return Linearised(value, (-gradient, gradient))


class Angle(Kind):
    """β = ν(target) − ν(backsight)."""

    def linearise(self, network: Network, rows: Ints, coordinates: Floats) -> Linearised:
        ahead, by_target = _heading(network, _sight(network, rows, coordinates))
        behind, by_back = _heading(network, coordinates[network.backsight[rows]] - coordinates[network.station[rows]])
        return Linearised(ahead - behind, (by_back - by_target, by_target, -by_back))


class Distance(Kind):
    """d = |Δ|, in the plane or in space."""

    def linearise(self, network: Network, rows: Ints, coordinates: Floats) -> Linearised:
        delta = _sight(network, rows, coordinates)[:, self.axes]
        length = np.linalg.norm(delta, axis=1)
        gradient = delta / length[:, None]
        return Linearised(length, (-gradient, gradient))


class Zenith(Kind):
    """z = arctan(d / Δz), and a full turn less that in face II."""

    def linearise(self, network: Network, rows: Ints, coordinates: Floats) -> Linearised:
        dy, dx, dz = _sight(network, rows, coordinates).T
        flat = np.hypot(dy, dx)
        face = np.where(np.mod(network.value[rows], 2 * np.pi) > np.pi, -1.0, 1.0)
        gradient = np.stack([dy * dz / flat, dx * dz / flat, -flat], axis=1)
        gradient *= (face / (flat * flat + dz * dz))[:, None]
        return Linearised(face * np.arctan2(flat, dz), (-gradient, gradient))


class Difference(Kind):
    """One coordinate of the target less that of the station."""

    def linearise(self, network: Network, rows: Ints, coordinates: Floats) -> Linearised:
        one = np.ones((len(rows), 1))
        return Linearised(_sight(network, rows, coordinates)[:, self.axes[0]], (-one, one))


class Coordinate(Kind):
    """One coordinate of the station."""

    def linearise(self, network: Network, rows: Ints, coordinates: Floats) -> Linearised:
        return Linearised(coordinates[network.station[rows], self.axes[0]], (np.ones((len(rows), 1)),))


KINDS: tuple[Kind, ...] = (
    Bearing("direction", N_("direction"), ANGLE, PLANE),
    Angle("angle", N_("angle"), ANGLE, PLANE, ends=3),
    Bearing("bearing", N_("bearing"), ANGLE, PLANE),
    Distance("distance", N_("distance"), LENGTH, PLANE),
    Distance("slope", N_("slope distance"), LENGTH, SPACE),
    Zenith("zenith", N_("zenith angle"), ANGLE, SPACE),
    Difference("dh", N_("height difference"), LENGTH, HEIGHT),
    Difference("dy", N_("vector Δy"), LENGTH, (Y,)),
    Difference("dx", N_("vector Δx"), LENGTH, (X,)),
    Difference("dz", N_("vector Δz"), LENGTH, HEIGHT),
    Coordinate("y", N_("coordinate y"), LENGTH, (Y,), ends=1),
    Coordinate("x", N_("coordinate x"), LENGTH, (X,), ends=1),
    Coordinate("z", N_("coordinate z"), LENGTH, HEIGHT, ends=1),
)
CODES = {kind.key: code for code, kind in enumerate(KINDS)}
ANGULAR = np.array([kind.dimension == ANGLE for kind in KINDS])
NEEDS = np.array([[axis in kind.axes for axis in SPACE] for kind in KINDS])
"""For each kind, the coordinates that it depends on."""


def rows_of(network: Network, rows: Ints, *keys: str) -> Ints:
    """Those of `rows` that are of these kinds."""
    wanted = np.zeros(len(KINDS), bool)
    wanted[[CODES[key] for key in keys]] = True
    return rows[wanted[network.kind[rows]]]


def with_centring(network: Network, rows: Ints, coordinates: Floats) -> Network:
    """Add to each σ what centring contributes, which for an angle depends on the length of the sight."""
    variance = network.sigma**2
    for kind in KINDS:
        at = rows_of(network, rows[network.centring[rows] > 0], kind.key)
        if len(at):
            gradients = kind.linearise(network, at, coordinates).gradients
            variance[at] += network.centring[at] ** 2 * sum((g[:, :2] ** 2).sum(axis=1) for g in gradients)
    return replace(network, sigma=np.sqrt(variance), centring=np.zeros(len(variance)))


def half_turn(angle: Floats) -> Floats:
    """Reduce to [-π, π], leaving a small angle exactly as it is."""
    return angle - 2 * np.pi * np.round(angle / (2 * np.pi))

"""The kinds of observation. Each gives its computed value, its derivatives and its equation, and has its traits."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

import numpy as np

from surveycalc.adjustment.network import HEIGHT, PLANE, SPACE, NetworkArrays, OnEarth, X, Y, Z
from surveycalc.arrays import Floats, Ints, side_by_side
from surveycalc.formula.terms import Term, arctangent, constant, turned
from surveycalc.geodesy.earth import Marks
from surveycalc.geodesy.ellipsoid import EARTH_RADIUS
from surveycalc.geodesy.sights import Chord, apparent_zenith, reduced
from surveycalc.i18n import N_
from surveycalc.units.dimensions import ANGLE, LENGTH, Dimension
from surveycalc.units.printing import Format


class Linearised(NamedTuple):
    value: Floats
    gradients: tuple[Floats, ...]
    """By the coordinates in `Kind.axes`: of the station, then the target, then the backsight."""


class Space(NamedTuple):
    """A network's points on the Earth, in one iteration."""

    on_earth: OnEarth
    coordinates: Floats
    marks: Marks
    linearised: dict[str, Linearised]
    """What `Kind.on_earth` gave here for a design's rows of each kind, while that may be asked for again."""

    def chord(self, rows: Ints, station: Ints, target: Ints) -> Chord:
        instrument, raised = self.on_earth.instrument[rows], self.on_earth.target[rows]
        return Chord(self.marks.at(station[rows]), self.marks.at(target[rows]), instrument, raised)


class Terms(Protocol):
    """The typeset pieces of one observation, from which its kind puts the equation together."""

    @property
    def second_face(self) -> bool: ...

    @property
    def clockwise(self) -> bool:
        """Whether angles turn from +x towards +y."""

    @property
    def whole_angles(self) -> Format: ...

    def coordinate(self, axis: int) -> Term: ...

    def difference(self, axis: int, *, backsight: bool = False) -> Term: ...

    def length(self, axes: tuple[int, ...], *, backsight: bool = False) -> Term: ...

    def bearing(self, *, backsight: bool = False) -> Term: ...

    def orientation(self) -> Term: ...


@dataclass(frozen=True)
class Kind(ABC):
    key: str
    title: str
    dimension: Dimension
    axes: tuple[int, ...]
    symbol: str
    """Its letter in the working. A difference has a d before its letter, which is set as Δ."""
    default_sigma: str = ""
    """The field of the instrument's precision that serves an observation with no σ of its own."""
    ends: int = 2
    sighted: bool = True
    """Whether it is measured along a line of sight, which must then have a length."""
    uses_heights: bool = False
    """Whether the instrument and target heights enter it."""
    positive: bool = False
    in_sets: bool = False
    """Whether it is read on a circle, whose orientation is an unknown that a set shares."""
    per_kilometre: bool = False
    """Whether its default σ is that of one kilometre, and grows with the root of the line's length."""

    @property
    def angular(self) -> bool:
        return self.dimension == ANGLE

    @property
    def has_backsight(self) -> bool:
        return self.ends == 3

    @abstractmethod
    def linearise(self, network: NetworkArrays, rows: Ints, coordinates: Floats) -> Linearised: ...

    def on_earth(self, network: NetworkArrays, rows: Ints, space: Space) -> Linearised:
        """The same on the ellipsoid. What is stated on the grid or in heights keeps its plane equation."""
        return self.linearise(network, rows, space.coordinates)

    def as_if_plane(self, network: NetworkArrays, rows: Ints, space: Space, on_earth: Linearised) -> Linearised:
        """The value on the ellipsoid, with derivatives that no shift of the whole network changes.

        The Earth's curvature holds a free network in place, but far too weakly to be of use.
        """
        value = on_earth.value
        plane = self.linearise(network, rows, space.coordinates)
        scale = (value / plane.value)[:, None] if self.positive else 1.0
        return Linearised(value, tuple(gradient * scale for gradient in plane.gradients))

    @abstractmethod
    def equation(self, terms: Terms) -> Term:
        """The observation as a function of the coordinates."""

    def derivative(self, terms: Terms, end: int, axis: int) -> Term:
        """That of `equation` by a coordinate of the station (0), the target (1) or the backsight (2)."""
        return self._by_target(terms, axis) if end else -self._by_target(terms, axis)

    @abstractmethod
    def _by_target(self, terms: Terms, axis: int) -> Term: ...


def _sight(network: NetworkArrays, rows: Ints, coordinates: Floats) -> Floats:
    """From the instrument to the target."""
    delta: Floats = coordinates.take(network.target[rows], axis=0) - coordinates.take(network.station[rows], axis=0)
    delta[:, Z] += network.lift[rows]
    return delta


def _heading(network: NetworkArrays, delta: Floats) -> tuple[Floats, Floats]:
    dy, dx = delta[:, Y], delta[:, X]
    gradient = side_by_side(dx, -dy) / (dy * dy + dx * dx)[:, None]
    return network.turn * (np.arctan2(dy, dx) - network.north), network.turn * gradient


def _heading_on_earth(network: NetworkArrays, chord: Chord) -> tuple[Floats, Floats, Floats]:
    """From the grid's north at the station, so that an orientation is the same as in the plane."""
    value, gradient = _heading(network, chord.local)
    by_station, by_target = chord.gradients(side_by_side(*gradient.T, np.zeros(len(value))))
    return value, by_station[:, PLANE], by_target[:, PLANE]


def _heading_by_target(terms: Terms, axis: int, *, backsight: bool = False) -> Term:
    across = terms.difference(X if axis == Y else Y, backsight=backsight)
    slope = across / terms.length(PLANE, backsight=backsight).squared()
    return slope if (axis == Y) == terms.clockwise else -slope


class Bearing(Kind):
    """ν = arctan(Δy / Δx). A direction is the same, less the orientation of its set."""

    def linearise(self, network: NetworkArrays, rows: Ints, coordinates: Floats) -> Linearised:
        value, gradient = _heading(network, _sight(network, rows, coordinates))
        return Linearised(value, (-gradient, gradient))

    def on_earth(self, network: NetworkArrays, rows: Ints, space: Space) -> Linearised:
        """A direction is read in the station's horizon. A bearing is that of the straight line on the grid."""
        if not self.in_sets:
            return super().on_earth(network, rows, space)
        value, *gradients = _heading_on_earth(network, space.chord(rows, network.station, network.target))
        return Linearised(value, tuple(gradients))

    def equation(self, terms: Terms) -> Term:
        return terms.bearing() - terms.orientation() if self.in_sets else terms.bearing()

    def _by_target(self, terms: Terms, axis: int) -> Term:
        return _heading_by_target(terms, axis)


class Angle(Kind):
    """β = ν(target) − ν(backsight)."""

    def linearise(self, network: NetworkArrays, rows: Ints, coordinates: Floats) -> Linearised:
        ahead, by_target = _heading(network, _sight(network, rows, coordinates))
        behind, by_back = _heading(network, coordinates[network.backsight[rows]] - coordinates[network.station[rows]])
        return Linearised(ahead - behind, (by_back - by_target, by_target, -by_back))

    def on_earth(self, network: NetworkArrays, rows: Ints, space: Space) -> Linearised:
        ahead, ahead_by_station, by_target = _heading_on_earth(
            network, space.chord(rows, network.station, network.target)
        )
        behind, behind_by_station, by_back = _heading_on_earth(
            network, space.chord(rows, network.station, network.backsight)
        )
        return Linearised(ahead - behind, (ahead_by_station - behind_by_station, by_target, -by_back))

    def equation(self, terms: Terms) -> Term:
        return terms.bearing() - terms.bearing(backsight=True)

    def derivative(self, terms: Terms, end: int, axis: int) -> Term:
        ahead, behind = self._by_target(terms, axis), _heading_by_target(terms, axis, backsight=True)
        by_station = behind + ahead.opposite if ahead.opposite else behind - ahead
        return (by_station, ahead, -behind)[end]

    def _by_target(self, terms: Terms, axis: int) -> Term:
        return _heading_by_target(terms, axis)


class Distance(Kind):
    """d = |Δ|, in the plane or in space."""

    def linearise(self, network: NetworkArrays, rows: Ints, coordinates: Floats) -> Linearised:
        delta = _sight(network, rows, coordinates)[:, self.axes]
        length = np.linalg.norm(delta, axis=1)
        gradient = delta / length[:, None]
        return Linearised(length, (-gradient, gradient))

    def on_earth(self, network: NetworkArrays, rows: Ints, space: Space) -> Linearised:
        """A horizontal distance is that at the mean height of the sight, as an instrument or a field book forms it."""
        chord = space.chord(rows, network.station, network.target)
        if self.axes == SPACE:
            length = np.linalg.norm(chord.local, axis=1)
            return Linearised(length, chord.gradients(chord.local / length[:, None]))
        length = reduced(chord.local, space.on_earth.refraction)[0]
        dy, dx, dz = chord.local.T
        flat = np.hypot(dy, dx)
        stretch = (1 - dz / (2 * EARTH_RADIUS)) / flat
        gradients = chord.gradients(side_by_side(dy * stretch, dx * stretch, -flat / (2 * EARTH_RADIUS)))
        return Linearised(length, tuple(gradient[:, PLANE] for gradient in gradients))

    def equation(self, terms: Terms) -> Term:
        return terms.length(self.axes)

    def _by_target(self, terms: Terms, axis: int) -> Term:
        return terms.difference(axis) / terms.length(self.axes)


class Zenith(Kind):
    """z = arctan(d / Δz), and a full turn less that in face II."""

    def linearise(self, network: NetworkArrays, rows: Ints, coordinates: Floats) -> Linearised:
        value, gradient = self._of_sight(network, rows, _sight(network, rows, coordinates), 0.0)
        return Linearised(value, (-gradient, gradient))

    def on_earth(self, network: NetworkArrays, rows: Ints, space: Space) -> Linearised:
        chord = space.chord(rows, network.station, network.target)
        value, gradient = self._of_sight(network, rows, chord.local, space.on_earth.refraction)
        return Linearised(value, chord.gradients(gradient))

    @staticmethod
    def _of_sight(network: NetworkArrays, rows: Ints, delta: Floats, refraction: float) -> tuple[Floats, Floats]:
        dy, dx, dz = delta.T
        flat = np.hypot(dy, dx)
        face = np.where(np.mod(network.value[rows], 2 * np.pi) > np.pi, -1.0, 1.0)
        gradient = side_by_side(dy * dz / flat, dx * dz / flat, -flat)
        gradient *= (face / (flat * flat + dz * dz))[:, None]
        gradient[:, PLANE] -= delta[:, PLANE] * (face * refraction / (2 * EARTH_RADIUS * flat))[:, None]
        return face * apparent_zenith(flat, dz, refraction), gradient

    def equation(self, terms: Terms) -> Term:
        flat, rise = terms.length(PLANE), terms.difference(Z)
        zenith = arctangent(flat, rise, terms.whole_angles)
        zenith = turned(zenith, float(np.arctan2(flat.value, rise.value)), terms.whole_angles)
        return constant(2 * np.pi, terms.whole_angles) - zenith if terms.second_face else zenith

    def _by_target(self, terms: Terms, axis: int) -> Term:
        flat, squared = terms.length(PLANE), terms.length(SPACE).squared()
        slope = -(flat / squared) if axis == Z else terms.difference(axis) * terms.difference(Z) / (flat * squared)
        return -slope if terms.second_face else slope


class Difference(Kind):
    """One coordinate of the target less that of the station."""

    def linearise(self, network: NetworkArrays, rows: Ints, coordinates: Floats) -> Linearised:
        one = np.ones((len(rows), 1))
        return Linearised(_sight(network, rows, coordinates)[:, self.axes[0]], (-one, one))

    def on_earth(self, network: NetworkArrays, rows: Ints, space: Space) -> Linearised:
        """One that was reduced from a sight is compared with the computed sight, reduced in the same way."""
        on_earth = space.on_earth
        value, gradients = self.linearise(network, rows, space.coordinates)
        if self.axes != HEIGHT:
            return self._across_plumb_lines(network, rows, space, Linearised(value, gradients))
        at = np.flatnonzero(network.is_trigonometric[rows])
        sighted = rows[at]
        rise = reduced(space.chord(sighted, network.station, network.target).local, on_earth.refraction)[1]
        rise += on_earth.instrument[sighted] - on_earth.target[sighted]
        # A point may have a height and no position.
        value[at] = np.where(np.isnan(rise), value[at], rise)
        return Linearised(value, gradients)

    def _across_plumb_lines(self, network: NetworkArrays, rows: Ints, space: Space, plane: Linearised) -> Linearised:
        """A plumb line leans with the geoid, so a vertical sight's Δy and Δx are read in the station's horizon."""
        at, axis = np.flatnonzero(np.isin(rows, network.steep)), self.axes[0]
        chord = space.chord(rows[at], network.station, network.target)
        plane.value[at] = chord.local[:, axis]
        by_ends = chord.gradients(np.tile(np.eye(3)[axis], (len(at), 1)))
        for gradient, by_end in zip(plane.gradients, by_ends, strict=True):
            gradient[at, 0] = by_end[:, axis]
        return plane

    def equation(self, terms: Terms) -> Term:
        return terms.difference(self.axes[0])

    def _by_target(self, terms: Terms, axis: int) -> Term:
        return constant(1)


class Coordinate(Kind):
    """One coordinate of the station."""

    def linearise(self, network: NetworkArrays, rows: Ints, coordinates: Floats) -> Linearised:
        return Linearised(coordinates[network.station[rows], self.axes[0]], (np.ones((len(rows), 1)),))

    def equation(self, terms: Terms) -> Term:
        return terms.coordinate(self.axes[0])

    def derivative(self, terms: Terms, end: int, axis: int) -> Term:
        return self._by_target(terms, axis)

    def _by_target(self, terms: Terms, axis: int) -> Term:
        return constant(1)


class EarthCentred(Kind):
    """One component of a GNSS baseline. It has no plane equation, and so no plane working."""

    def linearise(self, network: NetworkArrays, rows: Ints, coordinates: Floats) -> Linearised:
        raise TypeError("a baseline exists only on the Earth")

    def on_earth(self, network: NetworkArrays, rows: Ints, space: Space) -> Linearised:
        axis, station, target = BASELINE.index(self.key), network.station[rows], network.target[rows]
        ecef, jacobian = space.marks.ecef[:, axis], space.marks.jacobian[:, axis]
        return Linearised(ecef[target] - ecef[station], (-jacobian[station], jacobian[target]))

    def as_if_plane(self, network: NetworkArrays, rows: Ints, space: Space, on_earth: Linearised) -> Linearised:
        value, (by_station, by_target) = on_earth
        mean = (by_target - by_station) / 2
        return Linearised(value, (-mean, mean))

    def equation(self, terms: Terms) -> Term:
        raise TypeError("a baseline exists only on the Earth")

    def _by_target(self, terms: Terms, axis: int) -> Term:
        raise TypeError("a baseline exists only on the Earth")


BASELINE = ("dX", "dY", "dZ")
"""The components of one baseline follow each other in this order."""
TYPED_KINDS: tuple[Kind, ...] = (
    Bearing("direction", N_("direction"), ANGLE, PLANE, "r", "direction", in_sets=True),
    Angle("angle", N_("angle"), ANGLE, PLANE, "β", "angle", ends=3),
    Bearing("bearing", N_("bearing"), ANGLE, PLANE, "ν", "bearing"),
    Distance("distance", N_("distance"), LENGTH, PLANE, "d", "distance", positive=True),
    Distance("slope", N_("slope distance"), LENGTH, SPACE, "s", "distance", positive=True, uses_heights=True),
    Zenith("zenith", N_("zenith angle"), ANGLE, SPACE, "ζ", "zenith", uses_heights=True),
    Difference("dh", N_("height difference"), LENGTH, HEIGHT, "dh", "levelling", sighted=False, per_kilometre=True),
    Difference("dy", N_("vector Δy"), LENGTH, (Y,), "dy", "vector", sighted=False),
    Difference("dx", N_("vector Δx"), LENGTH, (X,), "dx", "vector", sighted=False),
    Difference("dz", N_("vector Δz"), LENGTH, HEIGHT, "dz", "vector", sighted=False, uses_heights=True),
    Coordinate("y", N_("coordinate y"), LENGTH, (Y,), "y", ends=1, sighted=False),
    Coordinate("x", N_("coordinate x"), LENGTH, (X,), "x", ends=1, sighted=False),
    Coordinate("z", N_("coordinate z"), LENGTH, HEIGHT, "z", ends=1, sighted=False),
)
"""Those that a row of observations can be."""
KINDS = (
    *TYPED_KINDS,
    EarthCentred("dX", N_("baseline ΔX"), LENGTH, SPACE, "dX", sighted=False),
    EarthCentred("dY", N_("baseline ΔY"), LENGTH, SPACE, "dY", sighted=False),
    EarthCentred("dZ", N_("baseline ΔZ"), LENGTH, SPACE, "dZ", sighted=False),
)
BY_KEY = {kind.key: kind for kind in KINDS}
CODES = {kind.key: code for code, kind in enumerate(KINDS)}
ANGULAR = np.array([kind.angular for kind in KINDS])
NEEDS = np.array([[axis in kind.axes for axis in SPACE] for kind in KINDS])
"""For each kind, the coordinates that it depends on."""


def rows_of(network: NetworkArrays, rows: Ints, *keys: str) -> Ints:
    """Those of `rows` that are of these kinds."""
    wanted = np.zeros(len(KINDS), bool)
    wanted[[CODES[key] for key in keys]] = True
    return rows[wanted.take(network.kind.take(rows))]


def by_kind(network: NetworkArrays, rows: Ints) -> list[tuple[Kind, Ints]]:
    """Each kind that occurs in `rows`, with its places among them."""
    codes = network.kind[rows]
    return [(KINDS[code], np.flatnonzero(codes == code)) for code in np.flatnonzero(np.bincount(codes))]


def with_centring(network: NetworkArrays, rows: Ints, coordinates: Floats) -> NetworkArrays:
    """Add to each σ what centring contributes, which for an angle depends on the length of the sight."""
    variance = network.sigma**2
    for kind, at in by_kind(network, centred := rows[network.centring[rows] > 0]):
        gradients = kind.linearise(network, centred[at], coordinates).gradients
        squares = sum(by_axis**2 for gradient in gradients for by_axis in gradient.T[:2])
        variance[centred[at]] += network.centring[centred[at]] ** 2 * squares
    return replace(network, sigma=np.sqrt(variance), centring=np.zeros(len(variance)))

"""Place a point where its lines of position cut: intersection, arc section, resection and mixtures.

A ray, a distance and an angle at the point each put it on a line or a circle. Every two of these
give candidates, and all the others vote.
"""

import cmath
import math
from itertools import combinations, pairwise
from typing import NamedTuple

from surveycalc.adjustment.approximation.frame import Frame
from surveycalc.adjustment.approximation.sights import CLEARLY_WORSE, unit

_MOST_LOCI = 6
"""More are thinned to about this many before they are cut in pairs, whose number grows with the square."""
_FEWEST_TO_OUTVOTE = 5
"""With this many loci the worst is ignored as a possible blunder, and the rest still have two to spare."""
_WRONG_ARC = 1.0
"""Radians. On the wrong arc of the circle the angle is off by a half turn, however near a target lies."""
_STRAIGHT = 1e-6
"""The sine of an angle below which its arc is taken for a line, as the centre runs off to infinity."""
_PARALLEL = 1e-9
"""The sine below which two loci have the same direction but for rounding."""
_CONCENTRIC = 1e-9
"""Circles whose centres are within this share of the radius have the same centre but for rounding."""
_AT_NEIGHBOUR = 1e-6
"""A share of the figure's size. Rays and arcs also meet in the placed points that define them, which is no cut."""
_NOISE = 1e-5
"""A misfit below this share of the figure's size is noise, so among such cuts the angle decides."""
_SIDE_MARGIN = 0.01
"""Misfits that differ by less than this share of the way between two sides may come from rough neighbours."""
_POLISH_ALLOWANCE = 2
"""Least squares may raise the sum of the gaps a little. By more than this factor, a blunder has pulled the place."""
_SINGULAR = 1e-12
"""A smaller determinant, of normals of length one, is rounding: the loci run together."""


class Gap(NamedTuple):
    distance: float
    """From the locus, with a sign."""
    normal: complex
    """The direction in which the distance grows."""


class Ray(NamedTuple):
    origin: complex
    heading: complex

    def gap(self, place: complex) -> Gap:
        local = (place - self.origin) / self.heading
        ahead = local.real > 0
        return Gap(local.imag if ahead else abs(local), 1j * self.heading)


class Circle(NamedTuple):
    centre: complex
    radius: float

    def gap(self, place: complex) -> Gap:
        offset = place - self.centre
        return Gap(abs(offset) - self.radius, unit(cmath.phase(offset)))


class Arc(NamedTuple):
    """The places from which `second` is seen `angle` to the right of `first`."""

    first: complex
    second: complex
    angle: float

    def gap(self, place: complex) -> Gap:
        if place in (self.first, self.second):
            return Gap(math.inf, 1)
        gradient = (1j / (self.second - place) - 1j / (self.first - place)).conjugate()
        seen = cmath.phase((self.second - place) / (self.first - place))
        error = math.remainder(seen - self.angle, math.tau)
        distance = error / abs(gradient) if abs(error) < _WRONG_ARC else abs(self.second - self.first)
        return Gap(distance, gradient / abs(gradient))

    def curve(self) -> Ray | Circle:
        chord = self.second - self.first
        if abs(math.sin(self.angle)) < _STRAIGHT:
            return Ray(self.first, chord / abs(chord))
        centre = self.first + chord * complex(0.5, 0.5 / math.tan(self.angle))
        return Circle(centre, abs(centre - self.first))


Locus = Ray | Circle | Arc


class Cut(NamedTuple):
    place: complex
    misfit: float
    strength: float
    """The root of twice the least eigenvalue of the normal matrix: √(2 − 2·|cos γ|) for two loci that cut at γ."""
    twin: complex | None
    """Another place that fits about as well."""


def loci_of(frame: Frame, point: int) -> list[Locus]:
    places = frame.places
    loci: list[Locus] = [Ray(places[origin], unit(bearing)) for origin, bearing in frame.rays_to(point)]
    loci += [Circle(places[other], d) for other, d in frame.distances(point).items() if other in places]
    for index in frame.sights.at[point]:
        if frame.orientation(index) is None:
            seen = [(places[t], ray) for t, ray in frame.sights.bundles[index].rays.items() if t in places]
            if len(seen) > 2:
                # Three targets give three circles: any two of them may be nearly the same.
                seen.append(seen[0])
            loci += [Arc(a, b, to_b - to_a) for (a, to_a), (b, to_b) in pairwise(seen) if a != b]
    return loci


def cut(frame: Frame, point: int) -> Cut | None:
    loci = loci_of(frame, point)
    ends = [frame.places[other] for other in frame.sights.neighbours[point] if other in frame.places]
    reach = max((abs(end - ends[0]) for end in ends), default=0.0)

    def misfit(place: complex) -> float:
        gaps = sorted(abs(locus.gap(place).distance) for locus in loci)
        return sum(gaps[:-1] if len(gaps) >= _FEWEST_TO_OUTVOTE else gaps)

    best: list[tuple[float, complex]] = []
    least_doubt = math.inf
    stride = len(loci) // (_MOST_LOCI + 1) + 1
    for first, second in combinations(loci[::stride], 2):
        places = [p for p in _crossings(first, second) if all(abs(p - end) > _AT_NEIGHBOUR * reach for end in ends)]
        if scored := sorted(((misfit(place), place) for place in places), key=lambda item: item[0]):
            gap, place = scored[0]
            sine = abs((first.gap(place).normal / second.gap(place).normal).imag)
            doubt = (gap + _NOISE * reach) / (sine + _PARALLEL)
            if not best or doubt < least_doubt:
                best, least_doubt = scored, doubt
    if not best:
        return None
    (gap, place), *others = best
    twins = (other for rival, other in others if rival < CLEARLY_WORSE * gap + _SIDE_MARGIN * abs(other - place))
    twin = next(twins, None)
    polished, strength = _polish(loci, place)
    return Cut(polished if misfit(polished) <= _POLISH_ALLOWANCE * gap else place, gap, strength, twin)


def _polish(loci: list[Locus], place: complex) -> tuple[complex, float]:
    """One least-squares step over all the loci, and the strength of their cut."""
    gaps = [locus.gap(place) for locus in loci]
    count, skew = len(gaps), sum(normal * normal for _gap, normal in gaps)
    pull = sum(-gap * normal for gap, normal in gaps)
    determinant = count**2 - abs(skew) ** 2
    if determinant < _SINGULAR or not cmath.isfinite(pull):
        return place, 0.0
    return place + 2 * (count * pull - skew * pull.conjugate()) / determinant, math.sqrt(count - abs(skew))


def _crossings(first: Locus, second: Locus) -> list[complex]:
    """Where two loci cross. Circles that miss each other give the place where they come nearest."""
    one, two = (locus.curve() if isinstance(locus, Arc) else locus for locus in (first, second))
    if isinstance(one, Circle):
        if isinstance(two, Circle):
            return _circle_crossings(one, two)
        one, two = two, one
    if isinstance(two, Ray):
        sine = (one.heading / two.heading).imag
        if abs(sine) < _PARALLEL:
            return []
        return [one.origin + one.heading * ((two.origin - one.origin) / two.heading).imag / sine]
    centre = (two.centre - one.origin) / one.heading
    half = math.sqrt(max(two.radius**2 - centre.imag**2, 0))
    return [one.origin + one.heading * along for along in {centre.real + half, centre.real - half}]


def _circle_crossings(one: Circle, two: Circle) -> list[complex]:
    base = two.centre - one.centre
    if abs(base) < _CONCENTRIC * one.radius:
        return []
    along = (one.radius**2 - two.radius**2 + abs(base) ** 2) / (2 * abs(base))
    across = math.sqrt(max(one.radius**2 - along**2, 0))
    return [one.centre + base / abs(base) * complex(along, side) for side in {across, -across}]

"""Place a point where its lines of position cut: intersection, arc section, resection and mixtures.

A ray, a distance and an angle at the point each put it on a line or a circle. Every two of these
give candidates, and all the others vote.
"""

import cmath
import math
from itertools import combinations
from typing import NamedTuple

from surveycalc.adjustment.approximation.frame import Frame
from surveycalc.adjustment.approximation.sights import unit

_MOST_LOCI = 6


class Ray(NamedTuple):
    origin: complex
    heading: complex

    def gap(self, place: complex) -> tuple[float, complex]:
        """The signed distance from the locus, and the direction in which that grows."""
        local = (place - self.origin) / self.heading
        return (local.imag if local.real > 0 else abs(local)), 1j * self.heading


class Circle(NamedTuple):
    centre: complex
    radius: float

    def gap(self, place: complex) -> tuple[float, complex]:
        offset = place - self.centre
        return abs(offset) - self.radius, unit(cmath.phase(offset))


class Arc(NamedTuple):
    """The places from which `second` is seen `angle` to the right of `first`."""

    first: complex
    second: complex
    angle: float

    def gap(self, place: complex) -> tuple[float, complex]:
        if place in (self.first, self.second):
            return math.inf, 1
        gradient = (1j / (self.second - place) - 1j / (self.first - place)).conjugate()
        seen = cmath.phase((self.second - place) / (self.first - place))
        error = math.remainder(seen - self.angle, math.tau)
        # On the wrong arc of the circle the angle is off by a half turn, however near a target lies.
        size = error / abs(gradient) if abs(error) < 1 else abs(self.second - self.first)
        return size, gradient / abs(gradient)

    def curve(self) -> Ray | Circle:
        chord = self.second - self.first
        if abs(math.sin(self.angle)) < 1e-6:
            return Ray(self.first, chord / abs(chord))
        centre = self.first + chord * complex(0.5, 0.5 / math.tan(self.angle))
        return Circle(centre, abs(centre - self.first))


Locus = Ray | Circle | Arc


class Cut(NamedTuple):
    place: complex
    misfit: float
    strength: float
    """About the sine of the angle at which the loci cut."""
    twin: complex | None
    """Another place that fits about as well."""


def loci_of(frame: Frame, point: int) -> list[Locus]:
    places = frame.places
    loci: list[Locus] = [Ray(places[origin], unit(bearing)) for origin, bearing in frame.rays_to(point)]
    loci += [Circle(places[other], d) for other, d in frame.distances(point).items() if other in places]
    for index in frame.sights.at[point]:
        if frame.orientation(index) is None:
            seen = [(places[t], ray) for t, ray in frame.sights.bundles[index].rays.items() if t in places]
            # Three targets give three circles: any two of them may be nearly the same.
            ring = zip(seen, seen[1:] + seen[:1] if len(seen) > 2 else seen[1:], strict=False)
            loci += [Arc(a, b, to_b - to_a) for (a, to_a), (b, to_b) in ring if a != b]
    return loci


def cut(frame: Frame, point: int) -> Cut | None:
    loci = loci_of(frame, point)
    ends = [frame.places[other] for other in frame.sights.neighbours[point] if other in frame.places]
    reach = max((abs(end - ends[0]) for end in ends), default=0.0)

    def misfit(place: complex) -> float:
        gaps = sorted(abs(locus.gap(place)[0]) for locus in loci)
        return sum(gaps[:-1] if len(gaps) > 4 else gaps)

    best: tuple[float, list[tuple[float, complex]]] | None = None
    for first, second in combinations(loci[:: len(loci) // (_MOST_LOCI + 1) + 1], 2):
        places = [p for p in _crossings(first, second) if all(abs(p - end) > 1e-6 * reach for end in ends)]
        if scored := sorted(((misfit(place), place) for place in places), key=lambda item: item[0]):
            sine = abs((first.gap(scored[0][1])[1] / second.gap(scored[0][1])[1]).imag)
            rank = (scored[0][0] + 1e-5 * reach) / (sine + 1e-9)
            if best is None or rank < best[0]:
                best = rank, scored
    if best is None:
        return None
    (gap, place), *others = best[1]
    twin = next((other for rival, other in others if rival < 3 * gap + 0.01 * abs(other - place)), None)
    polished, strength = _polish(loci, place)
    return Cut(polished if misfit(polished) <= 2 * gap else place, gap, strength, twin)


def _polish(loci: list[Locus], place: complex) -> tuple[complex, float]:
    """One least-squares step over all the loci, and the strength of their cut."""
    gaps = [locus.gap(place) for locus in loci]
    count, skew = len(gaps), sum(normal * normal for _gap, normal in gaps)
    pull = sum(-gap * normal for gap, normal in gaps)
    determinant = count**2 - abs(skew) ** 2
    if determinant < 1e-12 or not cmath.isfinite(pull):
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
        if abs(sine) < 1e-9:
            return []
        return [one.origin + one.heading * ((two.origin - one.origin) / two.heading).imag / sine]
    centre = (two.centre - one.origin) / one.heading
    half = math.sqrt(max(two.radius**2 - centre.imag**2, 0))
    return [one.origin + one.heading * along for along in {centre.real + half, centre.real - half}]


def _circle_crossings(one: Circle, two: Circle) -> list[complex]:
    base = two.centre - one.centre
    if abs(base) < 1e-9 * one.radius:
        return []
    along = (one.radius**2 - two.radius**2 + abs(base) ** 2) / (2 * abs(base))
    across = math.sqrt(max(one.radius**2 - along**2, 0))
    return [one.centre + base / abs(base) * complex(along, side) for side in {across, -across}]

"""A traverse that ends on a known point: its misclosures, the compass rule, and the network that it makes.

A place is the complex number x + iy. A misclosure is computed minus known.
"""

import cmath
import math
from itertools import accumulate

from msgspec.structs import replace

from surveycalc.i18n import _
from surveycalc.problems import InputError, listing
from surveycalc.tasks.base.derivation import Derivation, PointSymbols, angle_caption, distance_caption
from surveycalc.tasks.base.form import Measured
from surveycalc.tasks.network.form import Network, NetworkPoint, Observation
from surveycalc.tasks.traverse.task import Leg, Traverse
from surveycalc.units.dimensions import ANGLE, NUMBER
from surveycalc.units.printing import fixed
from surveycalc.units.reading import read_sigma, read_value

_ASSUMED_ANGLE, _ASSUMED_DISTANCE = '10"', "5 mm"


class Closure:
    def __init__(self, form: Traverse, derivation: Derivation) -> None:
        self.form, self.derivation = form, derivation
        self.rows = [row for row, leg in enumerate(form.legs) if leg != Leg()]
        self.route = [form.start, *(form.legs[row].to for row in self.rows)]
        self.known: dict[str, complex] = {}
        self.angles: list[float] = []
        self.distances: list[float] = []
        self.observations: list[Observation] = []
        self._read()
        self.length = sum(self.distances)
        start, end = self.known[self.route[0]], self.known[self.route[-1]]
        first = cmath.phase(start - self.known[form.backsight])
        raw = self._bearings(first, self.angles)
        self.raw_misclosure = self._places(start, raw)[-1] - end
        """Before the angles are balanced."""
        self.angular, checked = self._angular(raw)
        share = (self.angular or 0) / max(len(checked), 1)
        balanced = self._bearings(first, [angle - share * (i in checked) for i, angle in enumerate(self.angles)])
        places = self._places(start, balanced)
        self.misclosure = places[-1] - end
        runs = accumulate(self.distances, initial=0.0)
        self.compass = [place - self.misclosure * run / self.length for place, run in zip(places, runs, strict=True)]
        self.ratio = self.length / abs(self.misclosure) if abs(self.misclosure) > 1e-9 else math.inf
        self.angular_tolerance, self.least_ratio = self._tolerances(checked)
        self.angles_pass = abs(self.angular or 0) <= self.angular_tolerance
        self.lengths_pass = self.ratio >= self.least_ratio
        self.suspect = self._judge(raw, balanced)

    def _read(self) -> None:
        form, derivation = self.form, self.derivation
        roles = [(_("Backsight"), form.backsight, ("backsight",)), (_("Start"), form.start, ("start",))]
        if not self.rows:
            derivation.refuse(_("Enter the first leg: a point, an angle and a distance."), "legs", 0, "to")
        last = ("legs", self.rows[-1], "to")
        if form.closure == "closed" and self.route[-1] != form.start:
            derivation.refuse(
                _("The last leg of a closed traverse goes back to its start, {point}.").format(point=form.start), *last
            )
        stations = [derivation.known(role, name, *cell) for role, name, cell in roles]
        derivation.require_apart(stations[0], stations[1], "start")
        end = derivation.known(_("End"), self.route[-1], *last)
        if form.foresight and not self._closes_on_first_leg:
            derivation.require_apart(derivation.known(_("Foresight"), form.foresight, "foresight"), end, "foresight")
        for row, name in zip(self.rows, self.route[1:-1], strict=False):
            if (
                name
                and (name == form.backsight or derivation.context.listed(name, "y"))
                and self.route.count(name) == 1
            ):
                derivation.known(name, name, "legs", row, "to")
            else:
                derivation.new(name, "legs", row, "to")

        backs = [form.backsight, *self.route]
        for count, (row, back, at) in enumerate(zip(self.rows, backs, self.route, strict=False), 1):
            leg, here = form.legs[row], PointSymbols(at, "")
            self._angle(f"beta{count}", leg.angle, (at, leg.to, back), "legs", row, "angle")
            entry = replace(leg.distance, sigma=leg.distance.sigma or form.distance_sigma or _ASSUMED_DISTANCE)
            self.distances.append(
                derivation.distance(
                    f"d{count}", distance_caption(here, PointSymbols(leg.to, "")), entry, "legs", row, "distance"
                )
            )
            self.observations.append(Observation("distance", at, leg.to, entry.value, entry.sigma))
        if form.foresight:
            self._angle("beta", form.closing_angle, (self.route[-1], form.foresight, self.route[-2]), "closing_angle")
        derivation.check()
        values = derivation.values()
        self.known = {s.name: complex(values[s.x], values[s.y]) for s in derivation.points.values() if not s.new}

        legs = [form.legs[row] for row in self.rows]
        if any(
            not (leg.angle.sigma or form.angle_sigma) or not (leg.distance.sigma or form.distance_sigma) for leg in legs
        ):
            derivation.report(
                _("Least squares needs a σ for everything. Where none is given, 10″ and 5 mm are assumed."),
                warning=True,
            )
        if any(item.error for item in derivation.inputs.values()):
            derivation.report(_("True errors apply to an open traverse only, and are ignored here."), warning=True)

    def _angle(self, symbol: str, entry: Measured, ends: tuple[str, str, str], *cell: str | int) -> None:
        entry = replace(entry, sigma=entry.sigma or self.form.angle_sigma or _ASSUMED_ANGLE)
        self.angles.append(
            self.derivation.measure(symbol, angle_caption(PointSymbols(ends[0], "")), entry, ANGLE, *cell)
        )
        self.observations.append(Observation("angle", ends[0], ends[1], entry.value, entry.sigma, backsight=ends[2]))

    @property
    def _closes_on_first_leg(self) -> bool:
        return self.route[-1] == self.route[0] and self.form.foresight == self.route[1]

    @staticmethod
    def _bearings(first: float, angles: list[float]) -> list[float]:
        return list(accumulate((angle - math.pi for angle in angles), initial=first))[1:]

    def _places(self, start: complex, bearings: list[float]) -> list[complex]:
        return list(accumulate(map(cmath.rect, self.distances, bearings), initial=start))

    def _angular(self, bearings: list[float]) -> tuple[float | None, range]:
        """The misclosure, and the angles that it checks. A last leg between known points closes the angles too."""
        if self._closes_on_first_leg:
            return math.remainder(bearings[-1] - bearings[0], math.tau), range(1, len(bearings))
        start, end = (self.route[-1], self.form.foresight) if self.form.foresight else self.route[-2:]
        if start not in self.known:
            return None, range(0)
        return math.remainder(bearings[-1] - cmath.phase(self.known[end] - self.known[start]), math.tau), range(
            len(bearings)
        )

    def _tolerances(self, checked: range) -> tuple[float, float]:
        form, derivation = self.form, self.derivation
        sigmas = [read_sigma(o.sigma, ANGLE).constant for o in self.observations if o.kind == "angle"]
        angular: float | None = 3 * math.hypot(*(sigmas[i] for i in checked))
        if form.angle_tolerance:
            angular = derivation.attempt(
                _("Tolerance"),
                ("angle_tolerance",),
                lambda: read_sigma(form.angle_tolerance, ANGLE).constant * math.sqrt(len(checked)),
            )
        ratio = derivation.attempt(
            _("Tolerance"), ("least_ratio",), lambda: read_value(form.least_ratio or "0", NUMBER)
        )
        if angular is None or ratio is None:
            raise InputError(*derivation.problems)
        return angular, ratio

    def _judge(self, raw: list[float], balanced: list[float]) -> tuple[str, ...]:
        """Report a broken tolerance, with the likely place of a single blunder."""
        if self.angles_pass and self.lengths_pass:
            return ()
        places, end = self._places(self.known[self.route[0]], raw), self.known[self.route[-1]]
        size = self.derivation.context.display.small(ANGLE)
        if not self.angles_pass:
            # A wrong angle swings all that follows about its station, so swinging back there closes the traverse.
            swing = cmath.rect(1, -(self.angular or 0))
            i = min(range(len(places)), key=lambda i: abs(places[i] + (places[-1] - places[i]) * swing - end))
            message = _(
                "The angular misclosure of {found} exceeds {limit}. A single blunder would be in the angle at {point}."
            )
            text = message.format(
                found=size.text(self.angular or 0), limit=size.text(self.angular_tolerance), point=self.route[i]
            )
            cell = ("legs", self.rows[i], "angle", "value") if i < len(self.rows) else ("closing_angle", "value")
            self.derivation.report(text, *cell, points=(self.route[i],), warning=True)
            return (self.route[i],)
        # A wrong distance shifts the end along its own leg.
        sines = [abs(math.sin(cmath.phase(self.misclosure) - bearing)) for bearing in balanced[: len(self.rows)]]
        likely = sorted((i for i, sine in enumerate(sines) if sine < min(sines) + 0.03), key=sines.__getitem__)
        message = _(
            "The linear misclosure of 1 : {found} is worse than 1 : {limit}. A single blunder would be in the "
            "distance {legs}."
        )
        if self.angular is None:
            message += " " + _("With no closing angle, it could also be in any angle.")
        legs = listing(f"{self.route[i]} – {self.route[i + 1]}" for i in likely)
        ends = tuple(self.route[likely[0] : likely[0] + 2])
        text = message.format(found=fixed(self.ratio, 0), limit=fixed(self.least_ratio, 0), legs=legs)
        self.derivation.report(text, "legs", self.rows[likely[0]], "distance", "value", points=ends, warning=True)
        return ends

    def network(self) -> Network:
        """The same observations for least squares, starting from the compass rule's coordinates."""
        points = {
            name: NetworkPoint(name, repr(p.imag), repr(p.real))
            for name, p in zip(self.route, self.compass, strict=True)
        }
        points |= {name: NetworkPoint(name, plane="fixed") for name in self.known}
        symbols = [name for name in self.derivation.inputs if name not in self.derivation.sources]
        observations = tuple(replace(o, tag=symbol) for o, symbol in zip(self.observations, symbols, strict=True))
        return Network(
            self.form.name,
            correlations=self.form.correlations,
            points=tuple(points.values()),
            observations=observations,
        )

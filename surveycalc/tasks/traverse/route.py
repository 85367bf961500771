"""Read the route of a traverse that ends on a known point."""

from msgspec.structs import replace

from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.form import Measured
from surveycalc.tasks.base.ground import Ground
from surveycalc.tasks.base.grounding import Places
from surveycalc.tasks.base.heights import read_height
from surveycalc.tasks.base.symbols import PointSymbols, angle_caption
from surveycalc.tasks.network.form import Observation
from surveycalc.tasks.traverse.closure import Closure, Route, closes_on_first_leg
from surveycalc.tasks.traverse.form import Leg, TraverseForm
from surveycalc.units.dimensions import ANGLE, NUMBER
from surveycalc.units.reading import read_sigma, read_value

_ASSUMED_ANGLE, _ASSUMED_DISTANCE = '10"', "5 mm"


def height_misclosure(form: TraverseForm, route: Route, derivation: Derivation) -> float | None:
    """It needs the rise of every leg, and the heights of both ends unless they are one point."""
    try:
        risen = sum(read_height(form.legs[row].rise) for row in route.rows)
    except InputError:
        return None
    if route.stations[0] == route.stations[-1]:
        return risen
    start, end = (derivation.context.height(name) for name in (route.stations[0], route.stations[-1]))
    return start.value + risen - end.value if start and end else None


def by_compass_rule(form: TraverseForm, derivation: Derivation, ground: Ground) -> Places:
    closure = Closure(RouteReader(form, derivation, ground).route(), derivation)
    return {name: (place.imag, place.real) for name, place in zip(closure.route, closure.compass, strict=True)}


class RouteReader:
    """Names each bad cell."""

    def __init__(self, form: TraverseForm, derivation: Derivation, ground: Ground) -> None:
        self.form, self.derivation, self.ground = form, derivation, ground
        self.rows = [row for row, leg in enumerate(form.legs) if leg != Leg()]
        self.stations = [form.start, *(form.legs[row].to for row in self.rows)]
        self.angles: list[float] = []
        self.distances: list[float] = []
        self.observations: list[Observation] = []

    def route(self) -> Route:
        form, derivation = self.form, self.derivation
        self._points()
        self._observations()
        values = derivation.values()
        known = {p.name: complex(values[p.x], values[p.y]) for p in derivation.points.values() if not p.new}
        self._warn()
        tolerance = None
        if form.angle_tolerance:
            tolerance = derivation.attempt(
                _("Tolerance"), ("angle_tolerance",), lambda: read_sigma(form.angle_tolerance, ANGLE).constant
            )
        ratio = derivation.attempt(
            _("Tolerance"), ("least_ratio",), lambda: read_value(form.least_ratio or "0", NUMBER)
        )
        derivation.check()
        return Route(
            form.backsight, self.stations, form.foresight, known, self.angles, self.distances, self.observations,
            self.rows, tolerance, ratio or 0.0, self.ground,
        )  # fmt: skip

    def _points(self) -> None:
        form, derivation = self.form, self.derivation
        roles = [(_("Backsight"), form.backsight, ("backsight",)), (_("Start"), form.start, ("start",))]
        if not self.rows:
            derivation.refuse(_("Enter the first leg: a point, an angle and a distance."), "legs", 0, "to")
        last = ("legs", self.rows[-1], "to")
        if form.closure == "closed" and self.stations[-1] != form.start:
            derivation.refuse(
                _("The last leg of a closed traverse goes back to its start, {point}.").format(point=form.start), *last
            )
        back, start = [derivation.known(role, name, *cell) for role, name, cell in roles]
        derivation.require_apart(back, start, "start")
        end = derivation.known(_("End"), self.stations[-1], *last)
        if form.foresight and not closes_on_first_leg(self.stations, form.foresight):
            derivation.require_apart(derivation.known(_("Foresight"), form.foresight, "foresight"), end, "foresight")
        for row, name in zip(self.rows, self.stations[1:-1], strict=False):
            if (
                name
                and (name == form.backsight or derivation.context.listed(name, "y"))
                and self.stations.count(name) == 1
            ):
                derivation.known(name, name, "legs", row, "to")
            else:
                derivation.new(name, "legs", row, "to")

    def _observations(self) -> None:
        form, derivation = self.form, self.derivation
        backs = [form.backsight, *self.stations]
        for count, (row, back, at) in enumerate(zip(self.rows, backs, self.stations, strict=False), 1):
            leg, here = form.legs[row], PointSymbols(at, "")
            self._angle(f"beta{count}", leg.angle, (at, leg.to, back), "legs", row, "angle")
            entry = replace(leg.distance, sigma=leg.distance.sigma or form.distance_sigma or _ASSUMED_DISTANCE)
            caption = self.ground.typed_caption(here, PointSymbols(leg.to, ""))
            self.distances.append(derivation.distance(f"d{count}", caption, entry, "legs", row, "distance"))
            self.observations.append(Observation("distance", at, leg.to, entry.value, entry.sigma))
        if form.foresight:
            self._angle(
                "beta", form.closing_angle, (self.stations[-1], form.foresight, self.stations[-2]), "closing_angle"
            )
        derivation.check()

    def _warn(self) -> None:
        form, derivation = self.form, self.derivation
        legs = [form.legs[row] for row in self.rows]
        angles = [leg.angle for leg in legs]
        if form.foresight:
            angles.append(form.closing_angle)
        elif form.closing_angle != Measured():
            message = _("The closing angle is not used, because it has no foresight. Name the point that it aims at.")
            derivation.report(message, "foresight", warning=True)
        angles_have_sigmas = form.angle_sigma or all(angle.sigma for angle in angles)
        distances_have_sigmas = form.distance_sigma or all(leg.distance.sigma for leg in legs)
        if not (angles_have_sigmas and distances_have_sigmas):
            derivation.report(
                _("Least squares needs a σ for everything. Where none is given, 10″ and 5 mm are assumed."),
                warning=True,
            )
        self.ground.remark_on_typed_distances(derivation)
        if any(item.error for item in derivation.inputs.values()):
            derivation.report(_("True errors apply to an open traverse only, and are ignored here."), warning=True)

    def _angle(self, symbol: str, entry: Measured, ends: tuple[str, str, str], *cell: str | int) -> None:
        entry = replace(entry, sigma=entry.sigma or self.form.angle_sigma or _ASSUMED_ANGLE)
        self.angles.append(
            self.derivation.measure(symbol, angle_caption(PointSymbols(ends[0], "")), entry, ANGLE, *cell)
        )
        self.observations.append(Observation("angle", ends[0], ends[1], entry.value, entry.sigma, backsight=ends[2]))

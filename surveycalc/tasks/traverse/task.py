"""A traverse: from a known start and backsight, each angle and distance gives the next point."""

from functools import partial
from typing import ClassVar, Literal

from msgspec.structs import replace

from surveycalc.i18n import N_, _
from surveycalc.problems import InputError
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.equation_task import Propagated, Unfinished, derive
from surveycalc.tasks.base.form import Calculation, Context, Data, Measured
from surveycalc.tasks.base.ground import Ground
from surveycalc.tasks.base.grounding import GroundFinder, Grounding, Places, write_grounded
from surveycalc.tasks.base.heights import Rise, read_height
from surveycalc.tasks.base.picture import Stroke, Sweep
from surveycalc.tasks.base.symbols import PointSymbols, angle_caption
from surveycalc.tasks.network.form import Observation
from surveycalc.tasks.traverse.closure import ClosedTraverse, Closure, Route, closes_on_first_leg
from surveycalc.tasks.traverse.following import FollowedBook
from surveycalc.tasks.traverse.reduced_twice import warn_if_reduced_twice
from surveycalc.units.dimensions import ANGLE, NUMBER
from surveycalc.units.reading import read_sigma, read_value

_ASSUMED_ANGLE, _ASSUMED_DISTANCE = '10"', "5 mm"


class Leg(Data, frozen=True):
    """The angle is turned clockwise at the previous point, from the one before it to `to`."""

    to: str = ""
    angle: Measured = Measured()
    distance: Measured = Measured()
    rise: str = ""
    """How much higher `to` lies. It serves only to reduce the leg in a coordinate system."""


class Traverse(Calculation, frozen=True, tag="traverse"):
    title: ClassVar[str] = N_("Traverse")

    backsight: str = ""
    start: str = ""
    legs: tuple[Leg, ...] = ()
    angle_sigma: str = ""
    """For each angle that has none of its own."""
    distance_sigma: str = ""
    closure: Literal["open", "linked", "closed"] = "open"
    """A linked traverse ends on a known point, and a closed one on its start."""
    foresight: str = ""
    closing_angle: Measured = Measured()
    angle_tolerance: str = ""
    """For one angle; it grows with the root of their number. Empty allows three times their σ."""
    least_ratio: str = "10000"
    on_grid: bool = False
    """Whether the observations are already reduced. This and the height count only in a coordinate system."""
    height: str = ""
    """What is assumed for points that have none. Empty takes the mean of the others."""
    field_book: str = ""
    """The one that gives every angle, distance, σ and rise that is not typed, and says whether they are on the grid."""

    def new_points(self) -> dict[str, str]:
        return {leg.to: "yx" for leg in (self.legs if self.closure == "open" else self.legs[:-1])}

    def named_points(self) -> set[str]:
        return super().named_points() | {leg.to for leg in self.legs}

    def compute(self, context: Context) -> Propagated | ClosedTraverse | Unfinished:
        return derive(context, self._solve)

    def _solve(self, derivation: Derivation) -> Propagated | ClosedTraverse:
        form = self
        if self.field_book:
            form = derivation.filled = self._filled(derivation)
            derivation.check()
        return form._open(derivation) if self.closure == "open" else form._closed(derivation)

    def _filled(self, derivation: Derivation) -> "Traverse":
        """A copy that holds what the field book gives now, and follows it no more."""
        route = {self.backsight, self.start, self.foresight, *(leg.to for leg in self.legs)}
        book = FollowedBook(derivation, self.field_book, route)
        legs, back, here = list(self.legs), self.backsight, self.start
        for row, leg in enumerate(self.legs):
            if leg != Leg():
                angle = book.angle(leg.angle, (back, here, leg.to), self.angle_sigma, "legs", row, "angle")
                distance = book.distance(leg.distance, (here, leg.to), self.distance_sigma, "legs", row, "distance")
                legs[row] = Leg(leg.to, angle, distance, leg.rise or book.rise(here, leg.to))
                back, here = here, leg.to
        closing = self.closing_angle
        if self.closure != "open":
            closing = book.angle(closing, (back, here, self.foresight), self.angle_sigma, "closing_angle")
        book.report()
        height = self.height or ("" if book.reduction.height is None else repr(book.reduction.height))
        on_grid = book.reduction.is_scaled
        return replace(self, legs=tuple(legs), closing_angle=closing, on_grid=on_grid, height=height, field_book="")

    def _closed(self, derivation: Derivation) -> ClosedTraverse:
        from surveycalc.tasks.network.adjusting import adjust_network

        finder = GroundFinder(derivation, self._by_compass_rule, self._grounding(derivation))
        route = _RouteReader(self, derivation, finder.ground).route()
        closure = Closure(route._replace(height_misclosure=self._height_misclosure(route, derivation)), derivation)
        finder.report()
        if self.angle_tolerance and closure.angular is None:
            message = _("With no foresight and closing angle there is no angular misclosure to hold to the tolerance.")
            derivation.report(message, "angle_tolerance", warning=True)
        self._compare_with_book(derivation)
        return ClosedTraverse(
            closure, adjust_network(closure.network(self.name, self.correlations), derivation.context)
        )

    def _height_misclosure(self, route: Route, derivation: Derivation) -> float | None:
        """It needs the rise of every leg, and the heights of both ends unless they are one point."""
        try:
            risen = sum(read_height(self.legs[row].rise) for row in route.rows)
        except InputError:
            return None
        if route.stations[0] == route.stations[-1]:
            return risen
        start, end = (derivation.context.height(name) for name in (route.stations[0], route.stations[-1]))
        return start.value + risen - end.value if start and end else None

    def _by_compass_rule(self, derivation: Derivation, ground: Ground) -> Places:
        closure = Closure(_RouteReader(self, derivation, ground).route(), derivation)
        return {name: (place.imag, place.real) for name, place in zip(closure.route, closure.compass, strict=True)}

    def _compare_with_book(self, derivation: Derivation) -> None:
        if derivation.context.earth and derivation.reductions and not (self.on_grid or derivation.filled):
            warn_if_reduced_twice(derivation, self.name, [self.start, *(leg.to for leg in self.legs if leg != Leg())])

    def _grounding(self, derivation: Derivation) -> Grounding:
        rises, here = [], self.start
        for row, leg in enumerate(self.legs if derivation.context.earth else ()):
            if leg.rise:
                cell = "legs", row, "rise"
                metres = derivation.attempt(_("Height difference"), cell, partial(read_height, leg.rise))
                rises.append(Rise(here, leg.to, metres or 0.0))
            here = leg.to or here
        derivation.check()
        return Grounding(self.on_grid, self.height, rises)

    def _open(self, derivation: Derivation) -> Propagated:
        write_grounded(derivation, self._write_open, self._grounding(derivation))
        self._compare_with_book(derivation)
        if self.foresight or self.closing_angle != Measured() or self.angle_tolerance:
            message = _(
                "An open traverse has no check, so its foresight, closing angle and tolerance are not used. "
                "To use them, make it linked or closed."
            )
            derivation.report(message, "closure", warning=True)
        return Propagated(derivation, derivation.propagate(self.correlations))

    def _write_open(self, derivation: Derivation, ground: Ground) -> None:
        back = derivation.known(_("Backsight"), self.backsight, "backsight")
        here = derivation.known(_("Start"), self.start, "start")
        derivation.require_apart(back, here, "start")
        legs = [(row, leg) for row, leg in enumerate(self.legs) if leg != Leg()]
        if not legs:
            derivation.refuse(_("Enter the first leg: a point, an angle and a distance."), "legs", 0, "to")
        bearing = derivation.bearing_symbol(back, here) if len(legs) == 1 else "nu0"
        derivation.bearing(bearing, back, here, role="helper")
        derivation.strokes.append(Stroke(back.name, here.name, "known"))

        derivation.concerns[bearing] = back.name, here.name
        bearings, observed = [bearing], []
        for count, (row, leg) in enumerate(legs, 1):
            number = str(count) if len(legs) > 1 else ""
            d, beta, ahead = f"d{number}", f"beta{number}", derivation.new(leg.to, "legs", row, "to")
            distance = replace(leg.distance, sigma=leg.distance.sigma or self.distance_sigma)
            angle = replace(leg.angle, sigma=leg.angle.sigma or self.angle_sigma)
            derivation.distance(d, ground.typed_caption(here, ahead), distance, "legs", row, "distance")
            derivation.measure(beta, angle_caption(here), angle, ANGLE, "legs", row, "angle")
            if derivation.sound:
                bearings.append(f"nu{number}" if number else derivation.bearing_symbol(here, ahead))
                length = ground.grid_distance(derivation, d, here, ahead)
                turn = ground.grid_angle(derivation, beta, here.name, back.name, ahead.name)
                derivation.bearing(bearings[-1], here, ahead, f"wrap({bearings[-2]} + {turn} - 180°)", role="helper")
                derivation.polar(here, ahead, length, bearings[-1])
                derivation.strokes.append(Stroke(here.name, ahead.name, "observed", d))
                derivation.sweeps.append(Sweep(here.name, back.name, ahead.name, "observed", beta))
                derivation.concerns[bearings[-1]] = here.name, ahead.name
                observed += [d, beta]
            else:
                # The legs before the first bad one still stand.
                derivation.points.pop(ahead.name, None)
                derivation.inputs.pop(d, None)
                derivation.inputs.pop(beta, None)
            back, here = here, ahead
        if not observed:
            derivation.check()
        if not derivation.sound:
            last = derivation.strokes[-1].end
            derivation.report(_("The traverse is computed only as far as {point}.").format(point=last), warning=True)
        derivation.warn_of_missing_sigmas(observed)
        derivation.unknowns.sort(key=derivation.helpers.__contains__)


class _RouteReader:
    """Reads a traverse that ends on a known point, and names each bad cell."""

    def __init__(self, form: Traverse, derivation: Derivation, ground: Ground) -> None:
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

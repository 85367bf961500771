"""A traverse: from a known start and backsight, each angle and distance gives the next point."""

from functools import partial
from typing import TYPE_CHECKING, ClassVar

from msgspec.structs import replace

from surveycalc.i18n import N_, _
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.equation_task import Propagated, Unfinished, derive
from surveycalc.tasks.base.form import Context, Measured
from surveycalc.tasks.base.ground import Ground
from surveycalc.tasks.base.grounding import GroundFinder, Grounding, write_grounded
from surveycalc.tasks.base.heights import Rise, read_height
from surveycalc.tasks.base.picture import Stroke, Sweep
from surveycalc.tasks.base.symbols import angle_caption
from surveycalc.tasks.traverse.form import Leg, TraverseForm
from surveycalc.units.dimensions import ANGLE

if TYPE_CHECKING:
    from surveycalc.tasks.traverse.closure import ClosedTraverse


class Traverse(TraverseForm, frozen=True, tag="traverse"):
    title: ClassVar[str] = N_("Traverse")

    def new_points(self) -> dict[str, str]:
        return {leg.to: "yx" for leg in (self.legs if self.closure == "open" else self.legs[:-1])}

    def named_points(self) -> set[str]:
        return super().named_points() | {leg.to for leg in self.legs}

    def compute(self, context: Context) -> "Propagated | ClosedTraverse | Unfinished":
        return derive(context, self._solve)

    def _solve(self, derivation: Derivation) -> "Propagated | ClosedTraverse":
        form = self
        if self.field_book:
            form = derivation.filled = self._filled(derivation)
            derivation.check()
        return form._open(derivation) if self.closure == "open" else form._closed(derivation)

    def _filled(self, derivation: Derivation) -> "Traverse":
        """A copy that holds what the field book gives now, and follows it no more."""
        from surveycalc.tasks.traverse.following import FollowedBook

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

    def _closed(self, derivation: Derivation) -> "ClosedTraverse":
        from surveycalc.tasks.network.adjusting import adjust_network
        from surveycalc.tasks.traverse.closure import ClosedTraverse, Closure
        from surveycalc.tasks.traverse.route import RouteReader, by_compass_rule, height_misclosure

        finder = GroundFinder(derivation, partial(by_compass_rule, self), self._grounding(derivation))
        route = RouteReader(self, derivation, finder.ground).route()
        closure = Closure(route._replace(height_misclosure=height_misclosure(self, route, derivation)), derivation)
        finder.report()
        if self.angle_tolerance and closure.angular is None:
            message = _("With no foresight and closing angle there is no angular misclosure to hold to the tolerance.")
            derivation.report(message, "angle_tolerance", warning=True)
        self._compare_with_book(derivation)
        return ClosedTraverse(
            closure, adjust_network(closure.network(self.name, self.correlations), derivation.context)
        )

    def _compare_with_book(self, derivation: Derivation) -> None:
        if derivation.context.earth and derivation.reductions and not (self.on_grid or derivation.filled):
            from surveycalc.tasks.traverse.reduced_twice import warn_if_reduced_twice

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

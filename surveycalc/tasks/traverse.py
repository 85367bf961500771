"""A traverse: from a known start and backsight, each angle and distance gives the next point."""

from typing import ClassVar, Literal

from msgspec.structs import replace

from surveycalc.i18n import N_, _
from surveycalc.tasks.form import Data, Measured
from surveycalc.tasks.plan import (
    Derivation,
    Plan,
    Stroke,
    Sweep,
    angle_caption,
    bearing_between,
    bearing_caption,
    distance_caption,
)
from surveycalc.units.dimensions import ANGLE


class Leg(Data, frozen=True):
    """The angle is turned clockwise at the previous point, from the one before it to `to`."""

    to: str = ""
    angle: Measured = Measured()
    distance: Measured = Measured()


class Traverse(Derivation, frozen=True, tag="traverse"):
    title: ClassVar[str] = N_("Traverse")

    backsight: str = ""
    start: str = ""
    legs: tuple[Leg, ...] = ()
    angle_sigma: str = ""
    """For each angle that has none of its own."""
    distance_sigma: str = ""
    closure: Literal["open", "linked", "closed"] = "open"
    """A linked traverse ends on a known point, and a closed one on its start. `tasks.closure` computes those."""
    foresight: str = ""
    closing_angle: Measured = Measured()
    angle_tolerance: str = ""
    """For one angle; it grows with the root of their number. Empty allows three times their σ."""
    least_ratio: str = "10000"

    def new_points(self) -> dict[str, str]:
        return {leg.to: "yx" for leg in (self.legs if self.closure == "open" else self.legs[:-1])}

    def write(self, plan: Plan) -> None:
        back = plan.known(_("Backsight"), self.backsight, "backsight")
        here = plan.known(_("Start"), self.start, "start")
        plan.require_apart(back, here, "start")
        legs = [(row, leg) for row, leg in enumerate(self.legs) if leg != Leg()]
        if not legs:
            plan.refuse(_("Enter the first leg: a point, an angle and a distance."), "legs", 0, "to")
        bearing = f"nu{back.tag}{here.tag}" if len(legs) == 1 else "nu0"
        plan.result(f"{bearing} = {bearing_between(back, here)}", bearing_caption(back, here))
        plan.strokes.append(Stroke(back.name, here.name, "known"))

        plan.concerns[bearing] = back.name, here.name
        bearings, observed = [bearing], []
        for count, (row, leg) in enumerate(legs, 1):
            number = str(count) if len(legs) > 1 else ""
            d, beta, ahead = f"d{number}", f"beta{number}", plan.new(leg.to, "legs", row, "to")
            distance = replace(leg.distance, sigma=leg.distance.sigma or self.distance_sigma)
            angle = replace(leg.angle, sigma=leg.angle.sigma or self.angle_sigma)
            plan.distance(d, distance_caption(here, ahead), distance, "legs", row, "distance")
            plan.measure(beta, angle_caption(here), angle, ANGLE, "legs", row, "angle")
            if plan.sound:
                bearings.append(f"nu{number}" if number else f"nu{here.tag}{ahead.tag}")
                plan.result(f"{bearings[-1]} = wrap({bearings[-2]} + {beta} - 180°)", bearing_caption(here, ahead))
                plan.polar(here, ahead, d, bearings[-1])
                plan.strokes.append(Stroke(here.name, ahead.name, "observed", d))
                plan.sweeps.append(Sweep(here.name, back.name, ahead.name, "observed", beta))
                plan.concerns[bearings[-1]] = here.name, ahead.name
                observed += [d, beta]
            else:
                # The legs before the first bad one still stand.
                plan.stations.pop(ahead.name, None)
                plan.inputs.pop(d, None)
                plan.inputs.pop(beta, None)
            back, here = here, ahead
        if not observed:
            plan.check()
        if not plan.sound:
            last = plan.strokes[-1].end
            plan.report(_("The traverse is computed only as far as {point}.").format(point=last), warning=True)
        plan.warn_of_missing_sigmas(observed)
        plan.unknowns.sort(key=set(bearings).__contains__)

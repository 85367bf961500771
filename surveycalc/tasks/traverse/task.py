"""A traverse: from a known start and backsight, each angle and distance gives the next point."""

from typing import ClassVar, Literal

from msgspec.structs import replace

from surveycalc.i18n import N_, _
from surveycalc.tasks.base.derivation import (
    Derivation,
    EquationTask,
    Stroke,
    Sweep,
    angle_caption,
    bearing_between,
    bearing_caption,
    distance_caption,
)
from surveycalc.tasks.base.form import Data, Measured
from surveycalc.units.dimensions import ANGLE


class Leg(Data, frozen=True):
    """The angle is turned clockwise at the previous point, from the one before it to `to`."""

    to: str = ""
    angle: Measured = Measured()
    distance: Measured = Measured()


class Traverse(EquationTask, frozen=True, tag="traverse"):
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

    def write(self, derivation: Derivation) -> None:
        back = derivation.known(_("Backsight"), self.backsight, "backsight")
        here = derivation.known(_("Start"), self.start, "start")
        derivation.require_apart(back, here, "start")
        legs = [(row, leg) for row, leg in enumerate(self.legs) if leg != Leg()]
        if not legs:
            derivation.refuse(_("Enter the first leg: a point, an angle and a distance."), "legs", 0, "to")
        bearing = f"nu{back.tag}{here.tag}" if len(legs) == 1 else "nu0"
        derivation.result(f"{bearing} = {bearing_between(back, here)}", bearing_caption(back, here))
        derivation.strokes.append(Stroke(back.name, here.name, "known"))

        derivation.concerns[bearing] = back.name, here.name
        bearings, observed = [bearing], []
        for count, (row, leg) in enumerate(legs, 1):
            number = str(count) if len(legs) > 1 else ""
            d, beta, ahead = f"d{number}", f"beta{number}", derivation.new(leg.to, "legs", row, "to")
            distance = replace(leg.distance, sigma=leg.distance.sigma or self.distance_sigma)
            angle = replace(leg.angle, sigma=leg.angle.sigma or self.angle_sigma)
            derivation.distance(d, distance_caption(here, ahead), distance, "legs", row, "distance")
            derivation.measure(beta, angle_caption(here), angle, ANGLE, "legs", row, "angle")
            if derivation.sound:
                bearings.append(f"nu{number}" if number else f"nu{here.tag}{ahead.tag}")
                derivation.result(
                    f"{bearings[-1]} = wrap({bearings[-2]} + {beta} - 180°)", bearing_caption(here, ahead)
                )
                derivation.polar(here, ahead, d, bearings[-1])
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
        derivation.unknowns.sort(key=set(bearings).__contains__)

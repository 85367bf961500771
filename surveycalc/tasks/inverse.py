"""Between coordinates and polar elements: the inverse, a polar point, and setting-out data."""

from typing import ClassVar, Literal

from surveycalc.i18n import N_, _
from surveycalc.tasks.form import Measured
from surveycalc.tasks.plan import (
    Derivation,
    Plan,
    Station,
    Stroke,
    Sweep,
    angle_caption,
    bearing_between,
    bearing_caption,
    distance_between,
    distance_caption,
)
from surveycalc.units.dimensions import ANGLE


class Inverse(Derivation, frozen=True, tag="inverse"):
    title: ClassVar[str] = N_("Inverse")

    method: Literal["inverse", "polar", "setting-out"] = "inverse"
    station: str = ""
    target: str = ""
    backsight: str = ""
    """With none, the angle of a polar point is its bearing."""
    point: str = "T"
    angle: Measured = Measured()
    distance: Measured = Measured()
    targets: tuple[str, ...] = ()

    def new_points(self) -> dict[str, str]:
        return {self.point: "yx"} if self.method == "polar" else {}

    def write(self, plan: Plan) -> None:
        station = plan.known(_("From") if self.method == "inverse" else _("Station"), self.station, "station")
        {"inverse": self._inverse, "polar": self._polar, "setting-out": self._setting_out}[self.method](plan, station)

    def _inverse(self, plan: Plan, station: Station) -> None:
        target = plan.known(_("To"), self.target, "target")
        plan.require_apart(station, target, "target")
        plan.result(f"d = {distance_between(station, target)}", distance_caption(station, target))
        plan.strokes.append(Stroke(station.name, target.name, "unknown", "d"))
        for start, end in ((station, target), (target, station)):
            bearing = f"nu{start.tag}{end.tag}"
            bearing += "_" * (bearing in plan.unknowns)
            plan.result(f"{bearing} = {bearing_between(start, end)}", bearing_caption(start, end))
            plan.sweeps.append(Sweep(start.name, "", end.name, "unknown", bearing))

    def _polar(self, plan: Plan, station: Station) -> None:
        back = plan.known(_("Backsight"), self.backsight, "backsight") if self.backsight else None
        point = plan.new(self.point, "point")
        angle, caption = ("beta", angle_caption(station)) if back else ("nu", bearing_caption(station, point))
        plan.distance("d", distance_caption(station, point), self.distance, "distance")
        plan.measure(angle, caption, self.angle, ANGLE, "angle")
        plan.check()
        if back:
            self._orient(plan, station, back)
            plan.result("nu = wrap(nu0 + beta)", bearing_caption(station, point))
        plan.polar(station, point, "d", "nu")
        plan.strokes.append(Stroke(station.name, point.name, "observed", "d"))
        plan.sweeps.append(Sweep(station.name, self.backsight, point.name, "observed", angle))
        plan.warn_of_missing_sigmas(["d", angle])

    def _setting_out(self, plan: Plan, station: Station) -> None:
        back = plan.known(_("Backsight"), self.backsight, "backsight")
        rows = {name: row for row, name in enumerate(self.targets) if name} or {"": 0}
        targets = [plan.known(_("Point to set out"), name, "targets", row) for name, row in rows.items()]
        self._orient(plan, station, back)
        for target, row in zip(targets, rows.values(), strict=True):
            plan.require_apart(station, target, "targets", row)
            d, nu, beta = (f"{letter}_{target.tag}" for letter in ("d", "nu", "beta"))
            plan.result(f"{nu} = {bearing_between(station, target)}", bearing_caption(station, target))
            plan.result(f"{beta} = wrap({nu} - nu0)", _("Angle from {0} to {1}").format(back.name, target.name))
            plan.result(f"{d} = {distance_between(station, target)}", distance_caption(station, target))
            plan.strokes.append(Stroke(station.name, target.name, "unknown", d))
            plan.sweeps.append(Sweep(station.name, back.name, target.name, "unknown", beta))

    @staticmethod
    def _orient(plan: Plan, station: Station, back: Station) -> None:
        plan.require_apart(station, back, "backsight")
        plan.step(f"nu0 = {bearing_between(station, back)}")
        plan.strokes.append(Stroke(station.name, back.name, "known"))

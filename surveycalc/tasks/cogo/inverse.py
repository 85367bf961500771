"""Between coordinates and polar elements: the inverse, a polar point, and setting-out data."""

from typing import ClassVar, Literal

from surveycalc.i18n import N_, _
from surveycalc.tasks.base.derivation import (
    Derivation,
    PointSymbols,
    Stroke,
    Sweep,
    angle_caption,
    bearing_caption,
    distance_between,
    distance_caption,
)
from surveycalc.tasks.base.equation_task import EquationTask
from surveycalc.tasks.base.form import Measured
from surveycalc.units.dimensions import ANGLE


class Inverse(EquationTask, frozen=True, tag="inverse"):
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

    def write(self, derivation: Derivation) -> None:
        station = derivation.known(_("From") if self.method == "inverse" else _("Station"), self.station, "station")
        {"inverse": self._inverse, "polar": self._polar, "setting-out": self._setting_out}[self.method](
            derivation, station
        )

    def _inverse(self, derivation: Derivation, station: PointSymbols) -> None:
        target = derivation.known(_("To"), self.target, "target")
        derivation.require_apart(station, target, "target")
        derivation.result(f"d = {distance_between(station, target)}", distance_caption(station, target))
        derivation.strokes.append(Stroke(station.name, target.name, "unknown", "d"))
        for start, end in ((station, target), (target, station)):
            bearing = f"nu{start.tag}{end.tag}"
            if bearing in derivation.unknowns:
                bearing += "_"
            derivation.bearing(bearing, start, end, role="unknown")
            derivation.sweeps.append(Sweep(start.name, "", end.name, "unknown", bearing))

    def _polar(self, derivation: Derivation, station: PointSymbols) -> None:
        back = derivation.known(_("Backsight"), self.backsight, "backsight") if self.backsight else None
        point = derivation.new(self.point, "point")
        angle, caption = ("beta", angle_caption(station)) if back else ("nu", bearing_caption(station, point))
        derivation.distance("d", distance_caption(station, point), self.distance, "distance")
        derivation.measure(angle, caption, self.angle, ANGLE, "angle")
        derivation.check()
        if back:
            self._orient(derivation, station, back)
            derivation.bearing("nu", station, point, "wrap(nu0 + beta)", role="helper")
        derivation.polar(station, point, "d", "nu")
        derivation.strokes.append(Stroke(station.name, point.name, "observed", "d"))
        derivation.sweeps.append(Sweep(station.name, self.backsight, point.name, "observed", angle))
        derivation.warn_of_missing_sigmas(["d", angle])

    def _setting_out(self, derivation: Derivation, station: PointSymbols) -> None:
        back = derivation.known(_("Backsight"), self.backsight, "backsight")
        rows = {name: row for row, name in enumerate(self.targets) if name} or {"": 0}
        targets = [derivation.known(_("Point to set out"), name, "targets", row) for name, row in rows.items()]
        self._orient(derivation, station, back)
        for target, row in zip(targets, rows.values(), strict=True):
            derivation.require_apart(station, target, "targets", row)
            d, nu, beta = (f"{letter}_{target.tag}" for letter in ("d", "nu", "beta"))
            derivation.bearing(nu, station, target, role="helper")
            derivation.result(f"{beta} = wrap({nu} - nu0)", _("Angle from {0} to {1}").format(back.name, target.name))
            derivation.result(f"{d} = {distance_between(station, target)}", distance_caption(station, target))
            derivation.strokes.append(Stroke(station.name, target.name, "unknown", d))
            derivation.sweeps.append(Sweep(station.name, back.name, target.name, "unknown", beta))

    @staticmethod
    def _orient(derivation: Derivation, station: PointSymbols, back: PointSymbols) -> None:
        derivation.require_apart(station, back, "backsight")
        derivation.bearing("nu0", station, back)
        derivation.strokes.append(Stroke(station.name, back.name, "known"))

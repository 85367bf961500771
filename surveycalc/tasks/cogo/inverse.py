"""Between coordinates and polar elements: the inverse, a polar point, and setting-out data."""

from typing import ClassVar, Literal

from surveycalc.i18n import N_, _
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.equation_task import EquationTask
from surveycalc.tasks.base.form import Measured
from surveycalc.tasks.base.ground import Ground
from surveycalc.tasks.base.grounding import Grounding, write_grounded
from surveycalc.tasks.base.picture import Stroke, Sweep
from surveycalc.tasks.base.symbols import PointSymbols, angle_caption, bearing_caption, distance_between
from surveycalc.tasks.cogo.setting_out import SettingOut, Sighting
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
    on_grid: bool = False
    """Whether the observations are already reduced. This and the height count only in a coordinate system."""
    height: str = ""
    """What is assumed for points that have none. Empty takes the mean of the others."""
    instrument_height: Measured = Measured()
    """With the target's, it gives a setting out its slope distances and zenith angles."""
    target_height: Measured = Measured()
    refraction: Measured = Measured("0.13")
    design: str = ""
    """The calculation that a setting out was made from. Its points come before their namesakes in other designs."""

    @property
    def mode_title(self) -> str:
        return {"polar": _("Polar point"), "setting-out": _("Setting out")}.get(self.method, _(self.title))

    def takes(self, axis: str) -> bool:
        return self.is_setting_out or axis in self.point_axes

    def new_points(self) -> dict[str, str]:
        return {self.point: "yx"} if self.method == "polar" else {}

    @property
    def is_setting_out(self) -> bool:
        return self.method == "setting-out"

    @property
    def followed_design(self) -> str:
        return self.design

    def takes_design(self, point: str) -> bool:
        return self.method == "inverse" or self.sets_out(point)

    def sets_out(self, point: str) -> bool:
        return self.is_setting_out and point in self.targets and point not in (self.station, self.backsight)

    def write(self, derivation: Derivation) -> None:
        grounding = Grounding(self.on_grid, self.height, sets_out=self.is_setting_out)
        write_grounded(derivation, self._write, grounding)

    def _write(self, derivation: Derivation, ground: Ground) -> None:
        station = derivation.known(_("From") if self.method == "inverse" else _("Station"), self.station, "station")
        methods = {"inverse": self._inverse, "polar": self._polar, "setting-out": self._setting_out}
        methods[self.method](derivation, ground, station)

    def _inverse(self, derivation: Derivation, ground: Ground, station: PointSymbols) -> None:
        target = derivation.known(_("To"), self.target, "target")
        derivation.require_apart(station, target, "target")
        derivation.result(f"d = {distance_between(station, target)}", ground.grid_caption(station, target))
        if ground.differs:
            ground.write_ground_distance(derivation, "d", station, target)
        derivation.strokes.append(Stroke(station.name, target.name, "unknown", "d"))
        for start, end in ((station, target), (target, station)):
            bearing = derivation.bearing_symbol(start, end)
            derivation.bearing(bearing, start, end, role="unknown")
            derivation.sweeps.append(Sweep(start.name, "", end.name, "unknown", bearing))

    def _polar(self, derivation: Derivation, ground: Ground, station: PointSymbols) -> None:
        back = derivation.known(_("Backsight"), self.backsight, "backsight") if self.backsight else None
        point = derivation.new(self.point, "point")
        angle, caption = ("beta", angle_caption(station)) if back else ("nu", bearing_caption(station, point))
        derivation.distance("d", ground.typed_caption(station, point), self.distance, "distance")
        derivation.measure(angle, caption, self.angle, ANGLE, "angle")
        derivation.check()
        distance = ground.grid_distance(derivation, "d", station, point)
        if back:
            self._orient(derivation, station, back)
            beta = ground.grid_angle(derivation, "beta", station.name, back.name, point.name)
            derivation.bearing("nu", station, point, f"wrap(nu0 + {beta})", role="helper")
        derivation.polar(station, point, distance, "nu")
        derivation.strokes.append(Stroke(station.name, point.name, "observed", "d"))
        derivation.sweeps.append(Sweep(station.name, self.backsight, point.name, "observed", angle))
        derivation.warn_of_missing_sigmas(["d", angle])

    def _setting_out(self, derivation: Derivation, ground: Ground, station: PointSymbols) -> None:
        back = derivation.known(_("Backsight"), self.backsight, "backsight")
        rows = {name: row for row, name in enumerate(self.targets) if name} or {"": 0}
        targets = [derivation.known(_("Point to set out"), name, "targets", row) for name, row in rows.items()]
        self._orient(derivation, station, back)
        sighting = Sighting(self.instrument_height, self.target_height, self.refraction)
        SettingOut(derivation, ground, station, back).write(dict(zip(rows.values(), targets, strict=True)), sighting)

    @staticmethod
    def _orient(derivation: Derivation, station: PointSymbols, back: PointSymbols) -> None:
        derivation.require_apart(station, back, "backsight")
        derivation.bearing("nu0", station, back)
        derivation.strokes.append(Stroke(station.name, back.name, "known"))

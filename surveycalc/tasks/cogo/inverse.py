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
)
from surveycalc.tasks.base.equation_task import EquationTask
from surveycalc.tasks.base.form import Measured
from surveycalc.tasks.base.ground import Ground
from surveycalc.tasks.base.grounding import Grounding, write_grounded
from surveycalc.units.dimensions import ANGLE, LENGTH

_NEGLIGIBLE = 5e-5
"""Metres. A smaller correction would not show in any digit that is printed."""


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

    def new_points(self) -> dict[str, str]:
        return {self.point: "yx"} if self.method == "polar" else {}

    def write(self, derivation: Derivation) -> None:
        grounding = Grounding(self.on_grid, self.height, sets_out=self.method == "setting-out")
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
        measured: list[str] = []
        for target, row in zip(targets, rows.values(), strict=True):
            derivation.require_apart(station, target, "targets", row)
            d, nu, beta = (f"{letter}_{target.tag}" for letter in ("d", "nu", "beta"))
            derivation.bearing(nu, station, target, role="helper")
            caption = _("Grid angle from {0} to {1}") if ground.terrain else _("Angle from {0} to {1}")
            derivation.result(f"{beta} = wrap({nu} - nu0)", caption.format(back.name, target.name))
            derivation.result(f"{d} = {distance_between(station, target)}", ground.grid_caption(station, target))
            if ground.differs:
                derivation.concerns |= {d: (station.name, target.name), beta: (station.name, target.name, back.name)}
                beta, d, *slope = _as_measured(derivation, ground, station, back, target)
                measured += [beta, d, *slope]
            derivation.strokes.append(Stroke(station.name, target.name, "unknown", d))
            derivation.sweeps.append(Sweep(station.name, back.name, target.name, "unknown", beta))
        derivation.unknowns = list(dict.fromkeys(measured + derivation.unknowns))

    @staticmethod
    def _orient(derivation: Derivation, station: PointSymbols, back: PointSymbols) -> None:
        derivation.require_apart(station, back, "backsight")
        derivation.bearing("nu0", station, back)
        derivation.strokes.append(Stroke(station.name, back.name, "known"))


def _as_measured(
    derivation: Derivation, ground: Ground, station: PointSymbols, back: PointSymbols, target: PointSymbols
) -> list[str]:
    """What the instrument must read: the angle, the horizontal distance and, between known heights, the slope one."""
    angle = f"beta_{target.tag}"
    distance = ground.write_ground_distance(derivation, f"d_{target.tag}", station, target)
    if not ground.terrain:
        return [angle, distance]
    correction = ground.write_arc_to_chord(derivation, angle, station.name, back.name, target.name)
    turned, slope = f"alpha_{target.tag}", f"s_{target.tag}"
    caption = _("Angle to turn from {0} to {1}").format(back.name, target.name)
    derivation.result(f"{turned} = wrap({angle} - {correction})", caption)
    if not all(derivation.context.height(end.name) for end in (station, target)):
        return [turned, distance]

    ends = station.name, target.name
    for end in (station, target):
        derivation.borrow("H" + end.tag, end.name, "z")
    formula = f"hypot({distance}, H{target.tag} - H{station.tag})"
    if abs(excess := ground.terrain.line(*ends).slope_excess) > _NEGLIGIBLE:
        caption = _("Correction of the slope distance {0} – {1} for the Earth's shape").format(*ends)
        derivation.reduction(f"c_{target.tag}", caption, excess, LENGTH, ends)
        formula += f" + c_{target.tag}"
    derivation.result(f"{slope} = {formula}", _("Slope distance {0} – {1}, from mark to mark").format(*ends))
    derivation.concerns[slope] = ends
    return [turned, distance, slope]

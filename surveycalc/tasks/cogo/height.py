"""Trigonometric height."""

import math
from typing import ClassVar, Literal

from surveycalc.geodesy.sights import STANDARD_REFRACTION, bending
from surveycalc.i18n import N_, _
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.equation_task import EquationTask
from surveycalc.tasks.base.form import Measured
from surveycalc.tasks.base.picture import Stroke, Sweep
from surveycalc.tasks.base.symbols import PointSymbols, set_apart
from surveycalc.units.dimensions import ANGLE, LENGTH, NUMBER

_NEGLIGIBLE = 5e-4
"""Metres: half the last digit of a height. Curvature and refraction reach it at 85 m."""


class Height(EquationTask, frozen=True, tag="height"):
    title: ClassVar[str] = N_("Height")
    point_axes: ClassVar[str] = "z"

    station: str = ""
    point: str = "B"
    method: Literal["slope", "horizontal"] = "slope"
    distance: Measured = Measured()
    zenith: Measured = Measured()
    instrument_height: Measured = Measured("0")
    target_height: Measured = Measured("0")
    curvature: bool = False
    refraction: Measured = Measured("0.13")
    radius: Measured = Measured("6371 km")

    def new_points(self) -> dict[str, str]:
        return {self.point: "z"}

    def write(self, derivation: Derivation) -> None:
        station = derivation.known(_("Station"), self.station, "station", axes="z")
        point = derivation.new(self.point, "point", axes="z")
        slope = self.method == "slope"
        symbol = "s" if slope else "d"
        on_earth = derivation.context.earth is not None
        horizontal = _("Horizontal distance on the ground") if on_earth else _("Horizontal distance")
        distance = derivation.distance(symbol, _("Slope distance") if slope else horizontal, self.distance, "distance")
        z = derivation.measure("z", _("Zenith angle"), self.zenith, ANGLE, "zenith")
        derivation.measure("i", _("Instrument height"), self.instrument_height, LENGTH, "instrument_height")
        derivation.measure("l", _("Target height"), self.target_height, LENGTH, "target_height")
        if self.curvature:
            derivation.measure("k", _("Refraction coefficient"), self.refraction, NUMBER, "refraction")
            derivation.distance("R", _("Earth's radius"), self.radius, "radius")
            derivation.constants |= {"k", "R"}
        if z < 0 or z > math.tau:
            derivation.report(_("A zenith angle lies between zero and a full turn."), "zenith", "value")
        if not slope and abs(math.sin(z)) < 1e-9:
            derivation.report(_("A vertical sight has no horizontal distance."), "zenith", "value")
        derivation.check()

        if slope:
            rise, flat = "+ s*cos(z)", "(s*sin(z))"
        else:
            # On the Earth d lies at the mean height of the sight, as Inverse and a field book give it.
            rise, flat = "+ d*cot(z)" if z < math.pi else "- d*cot(z)", "(d/sin(z))" if on_earth else "d"
        if on_earth and not self.curvature:
            _warn_of_flat_earth(derivation, distance * math.sin(z) if slope else distance / math.sin(z))
        bulge = f" + (1 - k)*{flat}^2/(2*R)" if self.curvature else ""
        derivation.result(f"{point.z} = {station.z} {rise} + i - l{bulge}")
        derivation.warn_of_missing_sigmas([symbol, "z"])
        _sketch(derivation, station, point, symbol, z)


def _warn_of_flat_earth(derivation: Derivation, reach: float) -> None:
    neglected = bending(STANDARD_REFRACTION) * reach * reach
    if neglected > _NEGLIGIBLE:
        message = _(
            "The Earth is taken to be flat, which makes this height about {size} too low. "
            "Under Earth, choose Curvature and refraction."
        )
        text = message.format(size=derivation.context.display.small(LENGTH).text(neglected))
        remedy = derivation.setting(_("Allow for curvature and refraction"), "curvature", True)
        derivation.report(text, "curvature", warning=True, remedy=remedy)


def _sketch(derivation: Derivation, station: PointSymbols, point: PointSymbols, distance: str, zenith: float) -> None:
    """A side view. It is not to scale: the two heights above the marks would not show."""
    rise = max(-0.45, min(0.45, 3 * math.cos(zenith)))
    floor = min(0.0, rise) - 0.2
    hidden = {
        "_instrument": (0, 0.2), "_target": (1.4, rise + 0.2), "_zenith": (0, 0.5), "_level": (1.4, 0.2),
        "_below station": (0, floor), "_below point": (1.4, floor),
    }  # fmt: skip
    corners = {set_apart(name, derivation.points): place for name, place in hidden.items()}
    instrument, target, overhead, level, below_station, below_point = corners
    derivation.sketch = {station.name: (0, 0), point.name: (1.4, rise), **corners}
    derivation.strokes += [
        Stroke(below_station, below_point, "helper"),
        Stroke(instrument, overhead, "helper"),
        Stroke(below_station, station.name, "known", station.z),
        Stroke(below_point, point.name, "unknown", point.z),
        Stroke(station.name, instrument, "observed", "i"),
        Stroke(point.name, target, "observed", "l"),
        Stroke(instrument, target, "observed", "s" if distance == "s" else ""),
    ]
    if distance == "d":
        derivation.strokes.append(Stroke(instrument, level, "helper", "d"))
    derivation.sweeps.append(Sweep(instrument, overhead, target, "observed", "z"))

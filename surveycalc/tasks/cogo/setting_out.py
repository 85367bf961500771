"""What an instrument must read to find each listed point."""

import math
from contextlib import suppress
from typing import NamedTuple

from surveycalc.geodesy.ellipsoid import EARTH_RADIUS
from surveycalc.i18n import _
from surveycalc.problems import InputError, listing
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.form import Measured
from surveycalc.tasks.base.ground import Ground
from surveycalc.tasks.base.picture import Stroke, Sweep
from surveycalc.tasks.base.stakes import Stake, Staked
from surveycalc.tasks.base.symbols import PointSymbols, distance_between
from surveycalc.units.dimensions import LENGTH, NUMBER

_NEGLIGIBLE = 5e-5
"""Metres. A smaller correction would not show in any digit that is printed."""
_SAME_DIGITS = 1e-6
"""Metres. No shot comes this near its design, so such a point is a copy."""


class Sighting(NamedTuple):
    """What a form says about the line of sight."""

    instrument_height: Measured
    target_height: Measured
    refraction: Measured


class SettingOut:
    """Writes the equations from one station, whose bearing to the backsight is `nu0`."""

    def __init__(self, derivation: Derivation, ground: Ground, station: PointSymbols, back: PointSymbols) -> None:
        self.derivation, self.ground, self.station, self.back = derivation, ground, station, back
        self._measured: list[str] = []
        """The results on the ground, which come before those on the grid."""
        self._in_register: list[str] = []
        """The design points that the register has as well, where a difference of zero would pass for a perfect peg."""

    def write(self, targets: dict[int, PointSymbols], sighting: Sighting) -> None:
        """`targets` are by their rows in the form."""
        derivation, station = self.derivation, self.station
        with_height = {target for target in targets.values() if self._has_height(target)}
        from_height = self._has_height(station)
        sighted = self._take_sighting(sighting, possible=from_height and bool(with_height))
        for row, target in targets.items():
            derivation.require_apart(station, target, "targets", row)
            stake = self._in_plan(target)
            if target in with_height:
                stake = stake._replace(height=self._height(target))
            if target in with_height and from_height:
                stake = self._in_height(stake, target, sighted=sighted)
            derivation.stakes.append(stake)
            self._compare_with_survey(target, stake)
        derivation.unknowns = list(dict.fromkeys(self._measured + derivation.unknowns))
        if names := tuple(self._in_register):
            message = _(
                "{points}: the Points tab has the same coordinates. Delete design points there, or they count as "
                "control."
            )
            derivation.report(message.format(points=listing(names)), points=names, warning=True)
        if with_height and not from_height:
            message = _("The station {point} has no height, so there are no height differences.")
            derivation.remark(message.format(point=station.name))
        elif with_height and (flat := [target.name for target in targets.values() if target not in with_height]):
            message = _("These points have no height, and are set out in plan alone: {points}.")
            derivation.remark(message.format(points=listing(flat)))

    def _compare_with_survey(self, target: PointSymbols, stake: Stake) -> None:
        """Only a design value that was typed here can differ from the job's."""
        derivation, offsets, sources = self.derivation, [], []
        for axis, symbol in zip("yxz", (target.y, target.x, stake.height), strict=True):
            if symbol and (surveyed := derivation.context.hidden_by_own(target.name, axis)):
                offsets.append(surveyed.value - derivation.inputs[symbol].value)
                sources.append(surveyed.calculation)
            else:
                offsets.append(math.nan)
        is_copy = set(sources) == {""} and not any(abs(offset) > _SAME_DIGITS for offset in offsets)
        if is_copy and not math.isnan(offsets[0]):
            self._in_register.append(target.name)
        elif sources:
            y, x, z = offsets
            derivation.staked.append(Staked(target.name, y, x, z, tuple(dict.fromkeys(sources))))

    def _has_height(self, point: PointSymbols) -> bool:
        """One that cannot be read is marked in its cell, and does not stop the setting out in plan."""
        with suppress(InputError):
            return self.derivation.context.height(point.name) is not None
        return False

    def _height(self, point: PointSymbols) -> str:
        if (symbol := "H" + point.tag) not in self.derivation.inputs:
            self.derivation.borrow(symbol, point.name, "z")
        return symbol

    def _take_sighting(self, sighting: Sighting, *, possible: bool) -> bool:
        """Whether there will be slope distances and zenith angles. An empty height is never taken for zero."""
        derivation, (instrument, target, refraction) = self.derivation, sighting
        if not (instrument.value or target.value):
            return False
        if not (instrument.value and target.value and possible):
            message = _(
                "A slope distance and a zenith angle need the heights of the instrument, the target, the station and "
                "the point."
            )
            cell = "target_height" if instrument.value and not target.value else "instrument_height"
            derivation.report(message, cell, "value", warning=True)
            return False
        derivation.measure("i", _("Instrument height"), instrument, LENGTH, "instrument_height")
        derivation.measure("l", _("Target height"), target, LENGTH, "target_height")
        derivation.measure("k", _("Refraction coefficient"), refraction, NUMBER, "refraction")
        derivation.constants.add("k")
        return True

    def _in_plan(self, target: PointSymbols) -> Stake:
        derivation, ground, station, back = self.derivation, self.ground, self.station, self.back
        d, nu, beta = (f"{letter}_{target.tag}" for letter in ("d", "nu", "beta"))
        derivation.bearing(nu, station, target, role="helper")
        caption = _("Grid angle from {0} to {1}") if ground.terrain else _("Angle from {0} to {1}")
        derivation.result(f"{beta} = wrap({nu} - nu0)", caption.format(back.name, target.name))
        derivation.result(f"{d} = {distance_between(station, target)}", ground.grid_caption(station, target))
        stake = Stake(target.name, nu, beta, d)
        if ground.differs:
            derivation.concerns |= {d: (station.name, target.name), beta: (station.name, target.name, back.name)}
            distance = ground.write_ground_distance(derivation, d, station, target)
            stake = stake._replace(distance=distance, grid_distance=d, factor=derivation.reductions[-1])
            if ground.terrain:
                correction = ground.write_arc_to_chord(derivation, beta, station.name, back.name, target.name)
                stake = stake._replace(angle=f"alpha_{target.tag}", grid_angle=beta, arc_to_chord=correction)
                caption = _("Angle to turn from {0} to {1}").format(back.name, target.name)
                derivation.result(f"{stake.angle} = wrap({beta} - {correction})", caption)
            self._measured += [stake.angle, stake.distance]
        derivation.strokes.append(Stroke(station.name, target.name, "unknown", stake.distance))
        derivation.sweeps.append(Sweep(station.name, back.name, target.name, "unknown", stake.angle))
        return stake

    def _in_height(self, stake: Stake, target: PointSymbols, *, sighted: bool) -> Stake:
        """This undoes a field book's reduction: the zenith angle gains (1 − k)·d/2R, and the slope distance nothing."""
        rise = f"{stake.height} - {self._height(self.station)}"
        excess = self._slope_excess(target)
        if self.ground.terrain:
            caption = _("Slope distance {0} – {1}, from mark to mark")
            chord = self._result("s", target, f"hypot({stake.distance}, {rise}){excess}", caption)
            stake = stake._replace(chord=chord)
            self._measured.append(chord)
        stake = stake._replace(rise=self._result("dh", target, rise, _("Height difference {0} → {1}")))
        if not sighted:
            return stake
        up, flat = f"h_{target.tag}", stake.distance
        self.derivation.step(f"{up} = {stake.rise} + l - i")
        caption = _("Slope distance {0} – {1}, from the instrument to the target")
        slope = self._result("S", target, f"hypot({flat}, {up}){excess}", caption)
        formula = f"atan2({flat}, {up}) + (1 - k)*{flat}/(2*{EARTH_RADIUS / 1000:g} km)"
        return stake._replace(slope=slope, zenith=self._result("z", target, formula, _("Zenith angle {0} → {1}")))

    def _slope_excess(self, target: PointSymbols) -> str:
        """The term to add to a slope distance, if there is one."""
        ends, terrain = (self.station.name, target.name), self.ground.terrain
        if not terrain or abs(excess := terrain.line(*ends).slope_excess) <= _NEGLIGIBLE:
            return ""
        caption = _("Correction of the slope distance {0} – {1} for the Earth's shape").format(*ends)
        self.derivation.reduction(f"c_{target.tag}", caption, excess, LENGTH, ends)
        return f" + c_{target.tag}"

    def _result(self, letter: str, target: PointSymbols, formula: str, caption: str) -> str:
        symbol, ends = f"{letter}_{target.tag}", (self.station.name, target.name)
        self.derivation.result(f"{symbol} = {formula}", caption.format(*ends))
        self.derivation.concerns[symbol] = ends
        return symbol

"""What a field book brings to a network: its reduced observations, and a role for each of its points."""

import math
from collections.abc import Iterable

from msgspec.structs import replace

from surveycalc.adjustment.network import Z
from surveycalc.geodesy.ellipsoid import EARTH_RADIUS
from surveycalc.problems import InputError
from surveycalc.tasks.base.form import Context
from surveycalc.tasks.fieldbook.records import names_in
from surveycalc.tasks.fieldbook.reduction import Reduced, Reduction
from surveycalc.tasks.network.form import Instrument, NetworkForm, NetworkPoint, Observation
from surveycalc.units.dimensions import ANGLE, LENGTH
from surveycalc.units.reading import read_sigma

_HEIGHTS, _REFRACTION = 0.0015, 0.15
"""The σ of the instrument and target heights together, in metres, and that of the refraction coefficient."""


def observation_key(observation: Observation) -> str:
    """How `NetworkForm.left_out` names an observation that comes from the field book."""
    kind = "direction" if observation.kind == "bearing" else observation.kind
    return "\t".join((kind, observation.station, observation.set, observation.target))


def book_observations(form: NetworkForm, reduction: Reduction, context: Context) -> list[Observation]:
    """Heights are adjusted once one is known, or other observations bear on them."""
    own = {point.name: point for point in form.points}
    by_gnss = set(form.gnss_points())
    levelled = by_gnss | {name for o in form.observations if o.used and Z in o.traits.axes for name in o.points}

    def has_height(name: str) -> bool:
        return own[name].height != "none" if name in own else name in levelled or context.listed(name, "z")

    def is_control(name: str) -> bool:
        listed = own[name].plane in ("fixed", "weighted") if name in own else context.listed(name, "y")
        return listed or name in by_gnss

    heights = any(map(has_height, names_in(reduction.pointings)))
    on_earth = bool(context.earth or reduction.own_earth) and not form.on_grid
    tied = {
        (item.station, item.setup)
        for item in reduction.reduced
        if is_control(item.mean.target) and not math.isnan(item.mean.direction)
    }
    left_out, observations = set(form.left_out), []
    for item in reduction.reduced:
        setup, values = (item.station, item.setup), [("direction", item.mean.direction, "")]
        if setup in reduction.orientations and setup not in tied:
            values = [("bearing", (item.mean.direction + reduction.orientations[setup]) % math.tau, "")]
        values.append(("distance", item.ground if on_earth else item.distance, ""))
        if heights and not math.isnan(item.rise):
            values.append(("dh", item.rise, _rise_sigma(item, form.instrument)))
        instrument, target = [f"{height:.4f}" for height in reduction.heights_of(item.mean)] if on_earth else ("", "")
        for kind, value, sigma in values:
            if not math.isnan(value):
                text = f"{value!r} rad" if kind in ("direction", "bearing") else f"{value:.7f}"
                sigma = form.instrument.direction if kind == "bearing" and not form.instrument.bearing else sigma
                observation = Observation(
                    kind, item.station, item.mean.target, text, sigma, item.setup,
                    instrument_height=instrument, target_height=target, trigonometric=kind == "dh",
                )  # fmt: skip
                observations.append(
                    replace(observation, used=False) if observation_key(observation) in left_out else observation
                )
    return observations


def implied_points(form: NetworkForm, sighted: Iterable[str], context: Context) -> list[NetworkPoint]:
    """A role for each point of the field book and the baselines that the network does not list itself.

    A point of the register is fixed or weighted, as it says there, and any other is free.
    """
    by_gnss = form.gnss_points()
    levelled = {name for o in form.observations if Z in o.traits.axes for name in o.points}.union(by_gnss)
    own = {point.name for point in form.points}

    def role(name: str, axis: str) -> str:
        if not context.listed(name, axis):
            return "free"
        return "weighted" if context.is_weighted(name, axis) else "fixed"

    return [
        NetworkPoint(name, plane=role(name, "y"), height=role(name, "z") if name in levelled else "none")
        for name in dict.fromkeys([*sighted, *by_gnss])
        if name not in own
    ]


def _rise_sigma(item: Reduced, instrument: Instrument) -> str:
    try:
        zenith = read_sigma(instrument.zenith or instrument.direction, ANGLE).constant
        slope = read_sigma(instrument.distance, LENGTH).at(item.distance)
    except InputError:
        return ""
    refraction = _REFRACTION * item.distance**2 / (2 * EARTH_RADIUS)
    steepness = item.rise / (math.hypot(item.distance, item.rise) or 1)
    return f"{1000 * math.hypot(item.distance * zenith, steepness * slope, _HEIGHTS, refraction):.2f} mm"

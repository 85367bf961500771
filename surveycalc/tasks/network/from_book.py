"""What a field book brings to a network: its reduced observations, and a role for each of its points."""

import math

from msgspec.structs import replace

from surveycalc.problems import InputError
from surveycalc.tasks.base.form import Context
from surveycalc.tasks.fieldbook.records import names_in
from surveycalc.tasks.fieldbook.reduction import EARTH_RADIUS, Reduced, Reduction
from surveycalc.tasks.network.form import Instrument, NetworkForm, NetworkPoint, Observation
from surveycalc.units.dimensions import ANGLE, LENGTH
from surveycalc.units.reading import read_sigma

_HEIGHTS, _REFRACTION = 0.0015, 0.15
"""The σ of the instrument and target heights together, in metres, and that of the refraction coefficient."""


def observation_key(observation: Observation) -> str:
    """How `NetworkForm.left_out` names an observation that comes from the field book."""
    kind = "direction" if observation.kind == "bearing" else observation.kind
    return "\t".join((kind, observation.station, observation.set, observation.target))


def from_book(
    form: NetworkForm, reduction: Reduction, context: Context
) -> tuple[list[NetworkPoint], list[Observation]]:
    """A point of the register is fixed and any other is free, unless the network lists it itself.

    Heights are adjusted once one is known.
    """
    own = {point.name: point for point in form.points}
    names = names_in(reduction.pointings)
    heights = any(own[name].height != "none" if name in own else context.listed(name, "z") for name in names)

    def is_control(name: str) -> bool:
        return own[name].plane in ("fixed", "weighted") if name in own else context.listed(name, "y")

    tied = {
        (item.station, item.setup)
        for item in reduction.reduced
        if is_control(item.mean.target) and not math.isnan(item.mean.direction)
    }
    left_out, observations = set(form.left_out), []
    levelled: set[str] = set()
    for item in reduction.reduced:
        setup, values = (item.station, item.setup), [("direction", item.mean.direction, "")]
        if setup in reduction.orientations and setup not in tied:
            values = [("bearing", (item.mean.direction + reduction.orientations[setup]) % math.tau, "")]
        values.append(("distance", item.distance, ""))
        if heights and not math.isnan(item.rise):
            values.append(("dh", item.rise, _rise_sigma(item, form.instrument)))
            levelled |= {item.station, item.mean.target}
        for kind, value, sigma in values:
            if not math.isnan(value):
                text = f"{value!r} rad" if kind in ("direction", "bearing") else f"{value:.7f}"
                sigma = form.instrument.direction if kind == "bearing" and not form.instrument.bearing else sigma
                observation = Observation(kind, item.station, item.mean.target, text, sigma, item.setup)
                observations.append(
                    replace(observation, used=False) if observation_key(observation) in left_out else observation
                )

    def role(name: str, axis: str) -> str:
        return "fixed" if context.listed(name, axis) else "free"

    points = [
        NetworkPoint(name, plane=role(name, "y"), height=role(name, "z") if name in levelled else "none")
        for name in names
        if name not in own
    ]
    return points, observations


def _rise_sigma(item: Reduced, instrument: Instrument) -> str:
    try:
        zenith = read_sigma(instrument.zenith or instrument.direction, ANGLE).constant
        slope = read_sigma(instrument.distance, LENGTH).at(item.distance)
    except InputError:
        return ""
    refraction = _REFRACTION * item.distance**2 / (2 * EARTH_RADIUS)
    steepness = item.rise / (math.hypot(item.distance, item.rise) or 1)
    return f"{1000 * math.hypot(item.distance * zenith, steepness * slope, _HEIGHTS, refraction):.2f} mm"

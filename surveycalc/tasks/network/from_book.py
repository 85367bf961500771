"""What a field book brings to a network: its reduced observations, and a role for each of its points."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from surveycalc.adjustment.network import Z
from surveycalc.problems import CellPath
from surveycalc.tasks.base.cells import at_cell
from surveycalc.tasks.base.form import Context
from surveycalc.tasks.fieldbook.precision import Precision
from surveycalc.tasks.fieldbook.reduction import Reduction
from surveycalc.tasks.fieldbook.setup_means import SetupMeans, mean_heights
from surveycalc.tasks.network.form import (
    USUAL_HEIGHT,
    USUAL_REFRACTION,
    Instrument,
    NetworkForm,
    NetworkPoint,
    Observation,
)
from surveycalc.units.dimensions import ANGLE, LENGTH, NUMBER, Dimension
from surveycalc.units.reading import Sigma, read_sigma


class _Rules(NamedTuple):
    """What the observations of every setup are made by."""

    precision: Precision
    with_heights: bool
    on_earth: bool
    has_bearing_sigma: bool


def observation_key(observation: Observation) -> str:
    """How `NetworkForm.left_out` names an observation that comes from the field book or the level book."""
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

    precision = precision_of(form.instrument, context.path)
    on_earth = bool(context.earth or reduction.own_earth) and not form.on_grid
    rules = _Rules(precision, any(map(has_height, reduction.names)), on_earth, bool(form.instrument.bearing))
    observations = []
    for key, means in reduction.setup_means.items():
        zero = reduction.orientations.get(key)
        sighted = (mean.target for mean in means.setup.means if not math.isnan(mean.direction))
        if zero is not None and any(map(is_control, sighted)):
            zero = None
        observations += context.memo.call(_setup_observations, means, zero, rules)
    if left_out := set(form.left_out):
        return [replace(o, used=False) if observation_key(o) in left_out else o for o in observations]
    return observations


def _setup_observations(means: SetupMeans, zero: float | None, rules: _Rules) -> list[Observation]:
    """With the bearing of the circle's `zero`, the directions become bearings."""
    setup, precision, observations = means.setup, rules.precision, []
    if zero is not None and setup.common_factor:
        # Where every sight is in one face, the circle was oriented in face I too, with the collimation in it.
        zero += setup.errors.collimation.value
    for item in means.reduced:
        mean, texts = item.mean, []
        if not math.isnan(mean.direction):
            sigma = _sigma_text(precision.of_direction(item, setup), "rad")
            if zero is None:
                texts.append(("direction", f"{mean.direction!r} rad", sigma))
            else:
                bearing = (mean.direction + zero) % math.tau
                texts.append(("bearing", f"{bearing!r} rad", "" if rules.has_bearing_sigma else sigma))
        if not math.isnan(distance := item.ground if rules.on_earth else item.distance):
            texts.append(("distance", f"{distance:.7f}", _sigma_text(precision.of_distance(item, setup), "m")))
        if rules.with_heights and not math.isnan(item.rise):
            texts.append(("dh", f"{item.rise:.7f}", _sigma_text(precision.of_rise(item, setup), "m")))
        instrument = target = ""
        if rules.on_earth:
            instrument, target = map("{:.4f}".format, mean_heights(mean, means.readings))
        first = means.pointings[min(mean.rows)]
        for kind, value, sigma in texts:
            observation = Observation(
                kind, item.station, mean.target, value, sigma, item.setup,
                instrument_height=instrument, target_height=target, trigonometric=kind == "dh", centred=True,
                line=first.line, file=first.file,
            )  # fmt: skip
            observations.append(observation)
    return observations


def implied_points(form: NetworkForm, sighted: Iterable[str], context: Context) -> list[NetworkPoint]:
    """A role for each point of the field book and the baselines that the network does not list itself.

    A point of the register is fixed or weighted, as it says there, and any other is free.
    """
    by_gnss = form.gnss_points()
    levelled = set(by_gnss).union(*context.memo.in_blocks(_levelled_names, form.observations))
    names = dict.fromkeys(sighted) | dict.fromkeys(by_gnss)
    for point in form.points:
        names.pop(point.name, None)
    planes = {name: implied_role(name, "y", context) for name in context.listed_among(names, "y")}
    heights = {name: implied_role(name, "z", context) for name in context.listed_among(names, "z") & levelled}
    return [
        NetworkPoint(
            name, plane=planes.get(name, "free"), height=heights.get(name, "free") if name in levelled else "none"
        )
        for name in names
    ]


def _levelled_names(observations: Sequence[Observation]) -> set[str]:
    return {name for o in observations if Z in o.traits.axes for name in o.points}


def implied_role(name: str, axis: str, context: Context) -> str:
    if not context.listed(name, axis):
        return "free"
    return "weighted" if context.is_weighted(name, axis) else "fixed"


def precision_of(instrument: Instrument, path: CellPath = ()) -> Precision:
    """`path` is the network's. A zenith angle with no σ of its own takes a direction's."""

    def sigma(field: str, dimension: Dimension, otherwise: str = "") -> Sigma:
        text = getattr(instrument, field) or otherwise
        with at_cell((*path, "instrument", field)):
            return read_sigma(text, dimension) if text else Sigma(math.nan)

    return Precision(
        direction=sigma("direction", ANGLE).constant,
        zenith=sigma("zenith", ANGLE, instrument.direction or "0").constant,
        distance=sigma("distance", LENGTH),
        centring=sigma("centring", LENGTH, "0").constant,
        height=sigma("height", LENGTH, USUAL_HEIGHT).constant,
        refraction=sigma("refraction", NUMBER, USUAL_REFRACTION).constant,
    )


def _sigma_text(sigma: float, unit: str) -> str:
    """Empty where the instrument has none, which the network then asks for."""
    return "" if math.isnan(sigma) else f"{sigma:.12f} {unit}"

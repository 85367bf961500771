"""Put a network on the Earth: its axes in the grid, and a height for every point."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from statistics import fmean

import numpy as np

from surveycalc.adjustment.kinds import BASELINE, CODES, rows_of
from surveycalc.adjustment.network import PLANE, NetworkArrays, OnEarth, Z
from surveycalc.arrays import Floats
from surveycalc.geodesy.earth import Earth
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, listing
from surveycalc.tasks.base.form import read_setting
from surveycalc.tasks.base.siting import GEOID_CELL, SYSTEM_CELL, site
from surveycalc.tasks.fieldbook.reduction import Reduction
from surveycalc.tasks.network.form import Observation
from surveycalc.tasks.network.input import NetworkInput
from surveycalc.tasks.network.rises import Rises
from surveycalc.units.columns import read_values
from surveycalc.units.dimensions import LENGTH, NUMBER


def placed_on_earth(read_in: NetworkInput, book: Reduction | None) -> NetworkArrays:
    """The network as it is to be adjusted. It stays in the plane where the job has no coordinate system."""
    form, network = read_in.form, read_in.network
    has_baselines = bool((network.used & (network.kind == CODES[BASELINE[0]])).any())
    job = read_in.context.earth or (book.own_earth if book else None)
    if job is None and has_baselines:
        raise _refusal(_("GNSS baselines are Earth-centred, so the job needs a coordinate system. Choose one."))
    if form.on_grid and has_baselines:
        message = _("With GNSS baselines, the other observations must be as measured, and not reduced to the grid.")
        raise InputError(Problem(message, cell=(*read_in.context.path, "on_grid")))
    if job is None or form.on_grid or not (has_baselines or _has_sights(network)):
        return network
    axes = np.array(form.to_grid(job), float)
    places = network.given[:, PLANE] @ axes.T
    read_in.problems += _mixed_heights(read_in, job)
    # Zeros stand in for approximate coordinates that nobody has.
    earth, problems = site(job, places[np.isfinite(places).all(axis=1) & places.any(axis=1)])
    if earth is None and has_baselines:
        message = _("GNSS baselines need at least one point with coordinates in {system}, if only approximate ones.")
        raise _refusal(message.format(system=job.system.title))
    read_in.problems += problems
    if earth is None:
        return network

    refraction = book.refraction if book else read_setting(form, read_in.context, "refraction", NUMBER, -10, 10)
    heights, assumed = _heights(read_in, book)
    instrument, target = np.hstack(read_in.context.memo.in_blocks(_raised, read_in.observations))
    return replace(network, on_earth=OnEarth(earth, axes, refraction or 0.0, heights, assumed, instrument, target))


def _mixed_heights(read_in: NetworkInput, earth: Earth) -> list[Problem]:
    """With no geoid, control from GNSS and control from a list of heights may lie the geoid's whole height apart."""
    if earth.geoid is not None:
        return []
    context, given = read_in.context, read_in.network.given[:, Z]
    known = list(compress(read_in.index, (~np.isnan(given)).tolist()))
    ellipsoidal = tuple(name for name in known if context.has_ellipsoidal_height(name))
    if not 0 < len(ellipsoidal) < len(known):
        return []
    message = _(
        "The heights of {points} are above the ellipsoid, and there is no geoid. If the other known heights are above "
        "sea level, the two lie tens of metres apart. Choose a geoid."
    )
    return [Problem(message.format(points=listing(ellipsoidal)), "warning", ellipsoidal, GEOID_CELL)]


def _refusal(message: str) -> InputError:
    return InputError(Problem(message, cell=SYSTEM_CELL))


def _has_sights(network: NetworkArrays) -> bool:
    """Levelling and grid vectors are the same on the Earth as in the plane."""
    sighted = rows_of(network, np.flatnonzero(network.used), "direction", "angle", "distance", "slope", "zenith")
    return bool(len(sighted))


def _raised(observations: Sequence[Observation]) -> Floats:
    """The instrument's and the target's height for each observation."""
    instrument = read_values([o.instrument_height or "0" for o in observations], LENGTH)[0]
    target = read_values([o.target_height or "0" for o in observations], LENGTH)[0]
    # A bad height has been refused where it matters. Elsewhere it is worth 0.3 ppm.
    return np.where(np.isnan(instrument + target), 0.0, [instrument, target])


def _heights(read_in: NetworkInput, book: Reduction | None) -> tuple[Floats, Floats]:
    """A height for every point; and for those that no known height reaches, the one that was assumed, else NaN."""
    network, context, index = read_in.network, read_in.context, read_in.index
    heights = network.given[:, Z].copy()
    listed = context.listed_among(compress(index, np.isnan(heights).tolist()), "z")
    for name in sorted(listed, key=index.__getitem__):
        heights[index[name]] = context.coordinate(name, "z").value
    levelled = rows_of(network, np.flatnonzero(network.used), "dh")
    starts, ends, values = network.station[levelled], network.target[levelled], network.value[levelled]
    if book:
        setups = book.setup_means
        stations = np.repeat(
            [index[station] for station, _setup in setups], [len(means.rises) for means in setups.values()]
        )
        starts = np.append(starts, stations)
        ends = np.append(ends, np.fromiter(map(index.__getitem__, book.targets), np.intp))
        values = np.concatenate([values, *(means.rises for means in setups.values())])
    rises = Rises(starts, ends, values, is_known=~np.isnan(heights))

    known = rises.spread(heights, np.flatnonzero(~np.isnan(heights)).tolist())
    level = read_setting(read_in.form, context, "height", LENGTH, -1e4, 1e4)
    if level is None:
        level = book.height if book else None
    if level is None:
        level = fmean(heights[known].tolist()) if len(known) else 0.0
    assumed = np.where(np.isnan(heights), level, np.nan)
    for point in np.flatnonzero(np.isnan(heights)).tolist():
        if math.isnan(heights[point]):
            heights[rises.root_of(point)] = 0.0
            piece = rises.spread(heights, [rises.root_of(point)])
            heights[piece] += level - heights[piece].mean()
    return heights, assumed

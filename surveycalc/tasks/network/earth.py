"""Put a network on the Earth, and say what that assumed. With no coordinate system, say what the plane may cost."""

import math
from collections import defaultdict, deque
from contextlib import suppress
from dataclasses import replace
from statistics import fmean

import numpy as np

from surveycalc.adjustment.kinds import BASELINE, CODES, rows_of
from surveycalc.adjustment.network import PLANE, NetworkArrays, OnEarth, Z
from surveycalc.arrays import Floats
from surveycalc.geodesy.earth import Earth
from surveycalc.geodesy.ellipsoid import EARTH_RADIUS
from surveycalc.geodesy.geoid import LevelGeoid
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, Severity, listing
from surveycalc.tasks.base.form import read_setting
from surveycalc.tasks.base.siting import GEOID_CELL, SYSTEM_CELL, missing_system, site
from surveycalc.tasks.fieldbook.reduction import Reduction
from surveycalc.tasks.network.input import NetworkInput
from surveycalc.tasks.network.result import AdjustedNetwork
from surveycalc.units.dimensions import LENGTH, NUMBER
from surveycalc.units.printing import METRES, fixed
from surveycalc.units.reading import read_value

_USUAL_GEOID = 50.0
"""Metres: the size of the geoid's height in much of the world."""
_USUAL_SLOPE = 40e-6
"""That of a geoid in hills: a plumb line that leans by 8″."""
_NOTICEABLE = 0.005
"""Metres. An assumption that may cost less than this over the whole network is only noted."""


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
    # Zeros stand in for approximate coordinates that nobody has.
    read_in.problems += _mixed_heights(read_in, job)
    earth, problems = site(job, places[np.isfinite(places).all(axis=1) & places.any(axis=1)])
    if earth is None and has_baselines:
        message = _("GNSS baselines need at least one point with coordinates in {system}, if only approximate ones.")
        raise _refusal(message.format(system=job.system.title))
    read_in.problems += problems
    if earth is None:
        return network

    refraction = book.refraction if book else read_setting(form, read_in.context, "refraction", NUMBER, -10, 10)
    heights, assumed = _heights(read_in, book)
    instrument, target = _raised(read_in)
    return replace(network, on_earth=OnEarth(earth, axes, refraction or 0.0, heights, assumed, instrument, target))


def _mixed_heights(read_in: NetworkInput, earth: Earth) -> list[Problem]:
    """With no geoid, control from GNSS and control from a list of heights may lie the geoid's whole height apart."""
    if earth.geoid is not None:
        return []
    context, given = read_in.context, read_in.network.given[:, Z]
    known = [name for name, number in read_in.index.items() if not math.isnan(given[number])]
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


def _raised(read_in: NetworkInput) -> Floats:
    """The instrument's and the target's height for each observation."""
    heights = np.zeros((2, len(read_in.observations)))
    for number, o in enumerate(read_in.observations):
        if o.instrument_height or o.target_height:
            # A bad height has been refused where it matters. Elsewhere it is worth 0.3 ppm.
            with suppress(InputError):
                heights[:, number] = [read_value(h or "0", LENGTH) for h in (o.instrument_height, o.target_height)]
    return heights


def _heights(read_in: NetworkInput, book: Reduction | None) -> tuple[Floats, Floats]:
    """A height for every point; and for those that no known height reaches, the one that was assumed, else NaN."""
    network, context, index = read_in.network, read_in.context, read_in.index
    heights = network.given[:, Z].copy()
    for name, number in index.items():
        if math.isnan(heights[number]) and context.listed(name, "z"):
            heights[number] = context.coordinate(name, "z").value
    levelled = rows_of(network, np.flatnonzero(network.used), "dh")
    steps = list(
        zip(*(column[levelled].tolist() for column in (network.station, network.target, network.value)), strict=True)
    )
    steps += [(index[item.station], index[item.mean.target], item.rise) for item in (book.reduced if book else ())]
    rises: defaultdict[int, dict[int, float]] = defaultdict(dict)
    for start, end, rise in steps:
        if not math.isnan(rise):
            rises[start][end], rises[end][start] = rise, -rise

    known = _spread(rises, heights, np.flatnonzero(~np.isnan(heights)).tolist())
    level = read_setting(read_in.form, context, "height", LENGTH, -1e4, 1e4)
    if level is None:
        level = book.height if book else None
    if level is None:
        level = fmean(heights[known]) if known else 0.0
    assumed = np.where(np.isnan(heights), level, np.nan)
    for point in np.flatnonzero(np.isnan(heights)).tolist():
        if math.isnan(heights[point]):
            heights[point] = 0.0
            piece = _spread(rises, heights, [point])
            heights[piece] += level - heights[piece].mean()
    return heights, assumed


def _spread(rises: dict[int, dict[int, float]], heights: Floats, sources: list[int]) -> list[int]:
    """Give a height to each point that the sources reach. Return them all."""
    reached, queue = list(sources), deque(sources)
    while queue:
        point = queue.popleft()
        for other, rise in rises.get(point, {}).items():
            if math.isnan(heights[other]):
                heights[other] = heights[point] + rise
                reached.append(other)
                queue.append(other)
    return reached


def remarks_on_earth(result: AdjustedNetwork) -> list[Problem]:
    """Raises InputError if the geoid does not reach a point, whose height and plumb line are then unknown."""
    design, network = result.solution.design, result.network
    distances = rows_of(network, design.rows, "distance", "slope")
    places = result.solution.coordinates[np.unique(network.ends[design.rows])][:, PLANE]
    places = places[np.isfinite(places).all(axis=1)]
    if network.on_earth is None:
        already_reduced = result.form.on_grid or (result.book.is_scaled if result.book else result.form.plane_format)
        if result.input.context.earth or already_reduced or result.input.planned or not len(distances):
            return []
        return missing_system(places, float(np.median(design.network.sigma[distances])))
    earth = network.on_earth.earth
    _require_geoid(result, network.on_earth)
    has_baselines = bool(len(rows_of(network, design.rows, *BASELINE)))
    problems = _assumed_heights(result, network.on_earth)
    extent = math.hypot(*np.ptp(places, axis=0))
    if earth.geoid is None and (len(distances) or has_baselines):
        problems.append(_no_geoid(extent, has_baselines))
    if isinstance(earth.geoid, LevelGeoid) and has_baselines and extent * _USUAL_SLOPE > _NOTICEABLE:
        message = _(
            "One geoid height serves for the whole job. A geoid often slopes by 40 mm in a kilometre, so heights from "
            "the baselines may be off by some {size} mm, which their σ do not show. Choose a geoid file."
        )
        size = fixed(extent * _USUAL_SLOPE * 1000, 0)
        problems.append(Problem(message.format(size=size), "warning", cell=GEOID_CELL))
    if has_baselines:
        problems += _classical_datum(earth)
    return problems


def _require_geoid(result: AdjustedNetwork, on_earth: OnEarth) -> None:
    places = on_earth.on_grid(result.solution.coordinates)
    beyond = ~on_earth.earth.is_covered(places) & result.known()[:, PLANE].all(axis=1)
    observed = np.isin(np.arange(len(places)), result.network.ends[result.solution.design.rows])
    if names := tuple(result.network.names[i] for i in np.flatnonzero(beyond & observed)):
        message = _("The geoid does not reach {points}. Choose its file again, or one that covers the whole job.")
        raise InputError(Problem(message.format(points=listing(names)), points=names, cell=GEOID_CELL))


def _assumed_heights(result: AdjustedNetwork, on_earth: OnEarth) -> list[Problem]:
    network, solution = result.network, result.solution
    measured = np.unique(network.ends[rows_of(network, solution.design.rows, "distance", "slope", *BASELINE)])
    is_tied = not np.isnan(network.given[:, Z]).all()
    has_height = np.isnan(on_earth.assumed) | (result.known()[:, Z] & is_tied)
    ends = measured[~has_height[measured]].tolist()
    if not ends:
        return []
    names = tuple(network.names[i] for i in ends)
    message = _(
        "{points}: no height is known, so {height} is assumed. Each 10 m that it is wrong by changes distances by "
        "1.6 ppm. Give a point a height, or type the job's height under Earth."
    )
    text = message.format(points=listing(names), height=replace(METRES, decimals=0).text(on_earth.assumed[ends[0]]))
    return [Problem(text, "warning", names, (*result.path, "height"))]


def _no_geoid(extent: float, has_baselines: bool) -> Problem:
    cost = extent * _USUAL_GEOID / EARTH_RADIUS
    if has_baselines:
        message = _(
            "There is no geoid, so all heights count as above the ellipsoid. If the control or the levelling is above "
            "sea level, it will not fit the baselines: choose a geoid."
        )
        return Problem(message, "warning", cell=GEOID_CELL)
    message = _(
        "There is no geoid, so heights count as above the ellipsoid. If they are above sea level, a geoid height of "
        "50 m would change distances by 8 ppm, or {size} mm across this network. Choose a geoid, or type its height."
    )
    severity: Severity = "warning" if cost > _NOTICEABLE else "note"
    return Problem(message.format(size=fixed(cost * 1000, 0)), severity, cell=GEOID_CELL)


def _classical_datum(earth: Earth) -> list[Problem]:
    if earth.system.is_earth_centred:
        return []
    message = _(
        "{system} has a classical datum, and the baselines are taken to be in it. If they come straight from GNSS, "
        "they may be turned and scaled against it by some 10 ppm. Adjust in a modern system, and convert the result."
    )
    return [Problem(message.format(system=earth.system.title), "warning", cell=SYSTEM_CELL)]

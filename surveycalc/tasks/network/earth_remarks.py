"""What an adjusted network assumed of the Earth. With no coordinate system, what the plane may cost."""

import math
from dataclasses import replace

import numpy as np

from surveycalc.adjustment.kinds import BASELINE, rows_of
from surveycalc.adjustment.network import PLANE, OnEarth, Z
from surveycalc.geodesy.earth import Earth
from surveycalc.geodesy.ellipsoid import EARTH_RADIUS
from surveycalc.geodesy.geoid import GeoidGrid, LevelGeoid
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, Severity, listing
from surveycalc.tasks.base.form import Context
from surveycalc.tasks.base.siting import GEOID_CELL, SYSTEM_CELL, missing_system
from surveycalc.tasks.network.result import AdjustedNetwork

_USUAL_GEOID = 50.0
"""Metres: the size of the geoid's height in much of the world."""
_USUAL_SLOPE = 40e-6
"""That of a geoid in hills: a plumb line that leans by 8″."""
_NOTICEABLE = 0.005
"""Metres. An assumption that may cost less than this over the whole network is only noted."""


def remarks_on_earth(result: AdjustedNetwork) -> list[Problem]:
    """Raises InputError if the geoid does not reach a point, whose height and plumb line are then unknown."""
    design, network = result.solution.design, result.network
    distances = rows_of(network, design.rows, "distance", "slope")
    places = result.solution.coordinates[network.touched_by(design.rows)][:, PLANE]
    places = places[np.isfinite(places).all(axis=1)]
    if network.on_earth is None:
        already_reduced = result.form.on_grid or (result.book.is_scaled if result.book else result.form.plane_format)
        if result.input.context.earth or already_reduced or result.input.planned or not len(distances):
            return []
        return missing_system(places, float(np.median(design.network.sigma[distances])), result.input.context)
    earth = network.on_earth.earth
    _require_geoid(result, network.on_earth)
    has_baselines = bool(len(rows_of(network, design.rows, *BASELINE)))
    problems = _assumed_heights(result, network.on_earth)
    extent = math.hypot(*np.ptp(places, axis=0))
    # Where known heights of two kinds are mixed, that has been told, with the same advice.
    is_told = any(problem.cell == GEOID_CELL for problem in result.problems)
    if earth.geoid is None and (len(distances) or has_baselines) and not is_told:
        problems.append(_no_geoid(extent, has_baselines, result.input.context))
    if isinstance(earth.geoid, LevelGeoid) and has_baselines and extent * _USUAL_SLOPE > _NOTICEABLE:
        message = _(
            "One geoid height serves for the whole job. A geoid often slopes by 40 mm in a kilometre, so heights from "
            "the baselines may be off by some {size}, which their σ do not show. Choose a geoid file."
        )
        size = result.input.context.display.small_gap.text(extent * _USUAL_SLOPE)
        problems.append(Problem(message.format(size=size), "warning", cell=GEOID_CELL))
    if has_baselines:
        problems += _classical_datum(earth)
    return problems


def _require_geoid(result: AdjustedNetwork, on_earth: OnEarth) -> None:
    if not isinstance(on_earth.earth.geoid, GeoidGrid):
        return
    places = on_earth.on_grid(result.solution.coordinates)
    beyond = ~on_earth.earth.is_covered(places) & result.known()[:, PLANE].all(axis=1)
    observed = result.network.touched_by(result.solution.design.rows)
    if names := tuple(result.network.names[i] for i in np.flatnonzero(beyond & observed)):
        message = _("The geoid does not reach {points}. Choose its file again, or one that covers the whole job.")
        raise InputError(Problem(message.format(points=listing(names)), points=names, cell=GEOID_CELL))


def _assumed_heights(result: AdjustedNetwork, on_earth: OnEarth) -> list[Problem]:
    network, solution = result.network, result.solution
    measured = network.touched_by(rows_of(network, solution.design.rows, "distance", "slope", *BASELINE))
    is_tied = not np.isnan(network.given[:, Z]).all()
    has_height = np.isnan(on_earth.assumed) | (result.known()[:, Z] & is_tied)
    ends = np.flatnonzero(measured & ~has_height).tolist()
    if not ends:
        return []
    names = tuple(network.names[i] for i in ends)
    message = _(
        "{points}: no height is known, so {height} is assumed. Each 10 m that it is wrong by changes distances by "
        "1.6 ppm. Give a point a height, or type the job's height under Earth."
    )
    height = replace(result.input.context.display.gap, decimals=0).text(on_earth.assumed[ends[0]])
    text = message.format(points=listing(names), height=height)
    return [Problem(text, "warning", names, (*result.path, "height"))]


def _no_geoid(extent: float, has_baselines: bool, context: Context) -> Problem:
    cost = extent * _USUAL_GEOID / EARTH_RADIUS
    if has_baselines:
        message = _(
            "There is no geoid, so all heights count as above the ellipsoid. If the control or the levelling is above "
            "sea level, it will not fit the baselines: choose a geoid."
        )
        return Problem(message, "warning", cell=GEOID_CELL)
    message = _(
        "There is no geoid, so heights count as above the ellipsoid. If they are above sea level, a geoid height of "
        "50 m would change distances by 8 ppm, or {size} across this network. Choose a geoid, or type its height."
    )
    severity: Severity = "warning" if cost > _NOTICEABLE else "note"
    return Problem(message.format(size=context.display.small_gap.text(cost)), severity, cell=GEOID_CELL)


def _classical_datum(earth: Earth) -> list[Problem]:
    if earth.system.is_earth_centred:
        return []
    message = _(
        "{system} has a classical datum, and the baselines are taken to be in it. If they come straight from GNSS, "
        "they may be turned and scaled against it by some 10 ppm. Adjust in a modern system, and convert the result."
    )
    return [Problem(message.format(system=earth.system.title), "warning", cell=SYSTEM_CELL)]

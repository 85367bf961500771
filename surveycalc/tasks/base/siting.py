"""Whether a calculation's points lie where the job's coordinate system is meant for."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from surveycalc.arrays import Bools, Floats, median
from surveycalc.geodesy.earth import Earth
from surveycalc.geodesy.geoid import GeoidGrid
from surveycalc.geodesy.systems import Area, CoordinateSystem
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem
from surveycalc.tasks.base.form import Context
from surveycalc.units.dimensions import UNITS

SYSTEM_CELL = ("georeference", "system")
GEOID_CELL = ("georeference", "geoid")
_MARGIN = 0.5
"""Degrees. A grid is often used this far beyond its stated area, as across the edge of a zone."""
_FARTHEST = 2.0
"""Degrees. Farther out, the coordinates are those of another system."""
_LOCAL = 20_000.0
"""Metres. A site's own grid has smaller coordinates than this."""
_LEAST_GRID = 50_000.0
"""Metres. A national grid has a coordinate above this almost everywhere."""
_GRID_SCALE = 400e-6
"""UTM's scale is this far from 1 on its central meridian. National grids keep within it."""
_MANY_SIGMAS = 5
"""A possible error is worth a warning where it is this many times the precision of the distances."""
_FOOT = UNITS["ft"].value
_ZONE_STEP = 1e6
"""Metres. A zone's number stands before the six digits of an easting."""
_SAME_SCALE = 1e-6
"""A grid whose scales along y and x differ by more does not keep angles."""


class Siting(NamedTuple):
    earth: Earth | None
    """None where the calculation is to be done in the plane."""
    problems: list[Problem]


def site(earth: Earth | None, places: Floats) -> Siting:
    """`places` has a row of y and x for each point that has them. Raises InputError if they cannot be meant."""
    if earth is None:
        return Siting(None, [])
    system = earth.system
    if not len(places):
        message = _("No point has coordinates in {system}, so this is computed in a plane, with distances as measured.")
        return Siting(None, [_warning(message, system)])
    y, x = np.median(places, axis=0).tolist()
    outside = system.degrees_outside(y, x)
    if outside <= _MARGIN:
        return Siting(earth, [*_distortion(earth, y, x), *_foreign_geoid(earth)])
    if max(abs(y), abs(x)) < _LOCAL:
        message = _("These coordinates are local and not in {system}, so this is computed in a plane.")
        return Siting(None, [_warning(message, system)])
    cause = likely_cause(system, y, x)
    if outside <= _FARTHEST and not cause:
        message = _("The points lie outside the area that {system} is meant for. Check that it is the right system.")
        return Siting(earth, [_warning(message, system), *_distortion(earth, y, x), *_foreign_geoid(earth)])
    message = _("The known points lie outside the area of {system}.").format(system=system.title)
    cause = cause or _("Check the coordinate system, and the unit and order of the coordinates.")
    raise InputError(Problem(f"{message} {cause}", cell=SYSTEM_CELL))


def looks_like_grid(places: Floats) -> bool:
    return bool(len(places) and abs(median(places)).max() >= _LEAST_GRID)


def missing_system(places: Floats, sigma: float, context: Context) -> list[Problem]:
    """For measured distances of this σ that were used as they are, between `places` in y and x."""
    if not looks_like_grid(places):
        return []
    error = math.hypot(*np.ptp(places, axis=0)) * _GRID_SCALE
    if error < _MANY_SIGMAS * sigma:
        return []
    message = _(
        "These coordinates look like those of a national grid, but the job has no coordinate system, so it is "
        "computed in a plane. The projection and the height change distances by up to about 400 ppm, or {size} across "
        "this job. Choose the coordinate system, or give --crs."
    )
    size = replace(context.display.gap, decimals=1) if error > 1 else context.display.small_gap
    return [Problem(message.format(size=size.text(error)), "warning", cell=SYSTEM_CELL)]


def are_in_system(system: CoordinateSystem, places: Floats, geographic: tuple[Floats, Floats] | None = None) -> Bools:
    """For each row of y and x, whether `site` would take it for a place on the Earth.

    `geographic` are their longitudes and latitudes, if the caller has them already.
    """
    longitude, latitude = np.degrees(geographic or system.to_geographic(places[:, 0], places[:, 1]))
    on_earth: Bools = np.isfinite(longitude + latitude)
    if area := system.crs.area_of_use:
        bounds = Area(*area.bounds)
        is_between = (longitude >= bounds.west) & (longitude <= bounds.east)
        doubtful = on_earth & ~(is_between & (latitude >= bounds.south) & (latitude <= bounds.north))
        outside = list(map(bounds.degrees_outside, longitude[doubtful], latitude[doubtful]))
        is_small = abs(places[doubtful]).max(axis=1) < _LOCAL
        on_earth[doubtful] = outside <= np.where(is_small, _MARGIN, _FARTHEST)
    return on_earth


def _warning(message: str, system: CoordinateSystem) -> Problem:
    return Problem(message.format(system=system.title), "warning", cell=SYSTEM_CELL)


def likely_cause(system: CoordinateSystem, y: float, x: float) -> str:
    """Why a place lies outside the system's area. Empty where no usual slip explains it."""
    again = " " + _("If their files give no unit, undo the import and import them again with this system.")
    zone, easting = divmod(y, _ZONE_STEP)
    prefix = _(
        "The eastings seem to begin with the number of a zone, {zone}. Choose the system that has this prefix, or "
        "take it off if it is this system's zone."
    )
    trials = (
        (x, y, _("They fit it if y and x change places.")),
        (
            y * system.unit,
            x * system.unit,
            _("They fit it if they are in its own unit ({unit}), and not in metres.") + again,
        ),
        (y * _FOOT, x * _FOOT, _("They fit it if they are in feet, and not in metres.")),
        (-y, -x, _("They fit it if both change their signs.")),
        (easting if zone > 0 else y, x, prefix),
        (y + _zone_prefix(system), x, _("They fit it if the eastings begin with the number of its zone.")),
    )
    fitting = (text for *place, text in trials if system.degrees_outside(*place) == 0)
    return next(fitting, "").format(unit=system.unit_name, zone=f"{zone:.0f}")


def _zone_prefix(system: CoordinateSystem) -> float:
    """The whole millions of a metric grid's false easting."""
    projection = system.crs.coordinate_operation
    if system.unit != 1 or not projection:
        return 0.0
    false_easting = next((float(p.value) for p in projection.params if p.name == "False easting"), 0.0)
    return false_easting // _ZONE_STEP * _ZONE_STEP


def _distortion(earth: Earth, y: float, x: float) -> list[Problem]:
    along_y, along_x = earth.grid_scales(np.array([[y, x]]))[0].tolist()
    if math.isclose(along_y, along_x, rel_tol=_SAME_SCALE):
        return []
    message = _("{system} does not keep angles, so its scale depends on the direction. Ellipses are those on the grid.")
    return [_warning(message, earth.system)]


def _foreign_geoid(earth: Earth) -> list[Problem]:
    if earth.system.is_earth_centred or not isinstance(earth.geoid, GeoidGrid):
        return []
    message = _(
        "{system} has a classical datum, and the geoid is taken to lie above its ellipsoid. Most geoid files are made "
        "for GNSS, and would change distances by some 8 ppm. If this is one, choose a geoid height of 0 instead."
    )
    return [Problem(message.format(system=earth.system.title), "warning", cell=GEOID_CELL)]

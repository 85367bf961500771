"""Where a calculation's points lie on the Earth."""

import math
from typing import NamedTuple

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.geodesy.earth import Earth
from surveycalc.problems import InputError
from surveycalc.project.georeference import earth_of
from surveycalc.project.outcome import Outcome
from surveycalc.tasks.base.siting import site
from surveycalc.tasks.network.result import NetworkResult


class Geographic(NamedTuple):
    """A point with no height has only the first two."""

    latitude: float
    longitude: float
    ellipsoidal_height: float
    ecef: list[float] | None


def geographic_points(outcome: Outcome) -> dict[str, Geographic]:
    """None where the job has no coordinate system, or the calculation's coordinates are not in it."""
    result = outcome.result
    if isinstance(result, NetworkResult) and (on_earth := result.network.on_earth):
        places = on_earth.on_grid(np.where(result.known(), result.adjustment.coordinates, np.nan))
        return _on(on_earth.earth, result.network.names, places)
    if not outcome.dependencies.georeference.system:
        return {}
    from surveycalc.tasks.base.equation_task import Derived

    points = result.new_places() if isinstance(result, Derived) else result.points()
    places = np.array([point.place for point in points.values()]).reshape(-1, 3)
    try:
        earth = site(earth_of(outcome.dependencies.georeference), places[~np.isnan(places[:, 0]), :2]).earth
    except InputError:
        return {}
    return _on(earth, list(points), places) if earth else {}


def _on(earth: Earth, names: list[str], places: Floats) -> dict[str, Geographic]:
    longitudes, latitudes, heights = earth.geographic(places)
    ecef = earth.system.ellipsoid.to_ecef(longitudes, latitudes, heights)
    rows = zip(names, *(column.tolist() for column in (latitudes, longitudes, heights, ecef)), strict=True)
    return {
        name: Geographic(latitude, math.remainder(longitude, math.tau), height, None if math.isnan(height) else vector)
        for name, latitude, longitude, height, vector in rows
        if not math.isnan(latitude)
    }

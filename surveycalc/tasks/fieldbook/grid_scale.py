"""The scale factor of a map projection, from its EPSG code."""

from functools import lru_cache

from surveycalc.i18n import _
from surveycalc.problems import InputError, quoted


@lru_cache(maxsize=16)
def grid_scale(code: str, east: float, north: float) -> float:
    import pyproj

    try:
        system = pyproj.CRS.from_epsg(int(code.upper().removeprefix("EPSG").strip(": ")))
        if not system.is_projected:
            raise ValueError
        projection = pyproj.Proj(system, preserve_units=False)
    except (ValueError, pyproj.exceptions.ProjError):
        raise InputError(_("{text} is not the EPSG code of a map projection.").format(text=quoted(code))) from None
    longitude, latitude = projection(east, north, inverse=True)
    area = system.area_of_use
    if area and not (
        area.south - 0.5 < latitude < area.north + 0.5
        and (longitude - area.west + 0.5) % 360 < (area.east - area.west) % 360 + 1
    ):
        message = _("The known points lie outside the area of {system}. Check the code, and that y is east.")
        raise InputError(message.format(system=system.name))
    factors = projection.get_factors(longitude, latitude)
    if not abs(factors.meridional_scale - factors.parallel_scale) < 1e-6:
        raise InputError(
            _("{system} does not keep angles, so it has no single scale factor.").format(system=system.name)
        )
    return float(factors.parallel_scale)

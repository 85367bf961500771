"""Other numbers for a seven-parameter fit and for a conversion. `strength` runs from 1 down to 0."""

import numpy as np
from msgspec.structs import replace

from surveycalc.geodesy.ellipsoid import EARTH_RADIUS
from surveycalc.tasks.cogo.converting import POSITION_FIELDS, Conversion, Converted, own_unit, read_coordinate
from surveycalc.tasks.cogo.spatial_fit import NEW_AXES, OLD_AXES, SpatialFit, SpatialMatch, horizons
from surveycalc.units.printing import METRES, fixed

_SHARE = 0.1
"""Of the size of the figure."""
_REACH = 50.0
"""Metres, by which a converted point moves at most."""


def shifted_matches(
    matches: tuple[SpatialMatch, ...], fit: SpatialFit, generator: np.random.Generator, strength: float
) -> tuple[SpatialMatch, ...]:
    """Each point moves on the level, and a common one gets new coordinates that fit as well as before."""
    helmert = fit.helmert
    old = dict(zip(fit.common + fit.names, np.vstack([helmert.old, fit.old]), strict=True))
    axes = horizons(helmert.old)
    level = np.eye(3)[:2] if axes is None else axes[0, :2]
    reach = strength * _SHARE * float(np.ptp(helmert.old, axis=0).max())
    shifted = []
    for match in (match for match in matches if match.name):
        place = np.round(old[match.name] + reach * generator.uniform(-1, 1, 2) @ level, 3)
        values = dict(zip(OLD_AXES, place, strict=True))
        if match.name in fit.common:
            new = helmert.transformed(place[None])[0] + generator.normal(0, helmert.sigma0, 3)
            values |= dict(zip(NEW_AXES, new, strict=True))
        shifted.append(replace(match, **{field: METRES.number(value) for field, value in values.items()}))
    return tuple(shifted)


def shifted_conversion(
    conversion: Conversion, result: Converted, generator: np.random.Generator, strength: float
) -> Conversion:
    source = result.request.source
    reach, decimals = (_REACH / EARTH_RADIUS, 8) if source.kind == "geographic" else (_REACH, 2)
    shifted = []
    for point in (point for point in conversion.points if point.name):
        texts = {}
        for field in POSITION_FIELDS[source.kind]:
            unit = own_unit(source, field)
            value = read_coordinate(getattr(point, field), field, unit) + strength * reach * generator.uniform(-1, 1)
            texts[field] = fixed(value / unit, decimals)
        shifted.append(replace(point, **texts))
    return replace(conversion, points=tuple(shifted))

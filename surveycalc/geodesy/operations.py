"""Choose among PROJ's operations between two systems, by where the points lie."""

import math
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from surveycalc.arrays import Bools, Floats
from surveycalc.geodesy.systems import Area

if TYPE_CHECKING:
    from pyproj import CRS, Transformer
    from pyproj._crs import AreaOfUse

_HUB = "EPSG:4979"
"""WGS 84. Nearly every datum has a shift to it that needs no grid file."""
_NEARBY = 1.0
"""Degrees. This far outside its area, an operation is still much better than none."""
_AREA_ROUNDING = 0.01
"""Degrees. The register gives the bounds of an area to this."""
_BOOKKEEPING = re.compile(r"(Inverse of )?(axis order change|Null geographic offset|Conversion from .* \(geo\w+\) to )")
"""Steps of an operation that only rearrange the numbers."""
_FLAT_STEP = re.compile(r"proj=(push v_3|hgridshift|gridshift|geogoffset|affine|tinshift|horner)")


class Places(NamedTuple):
    """Longitudes from Greenwich, and latitudes, in radians."""

    longitude: Floats
    latitude: Floats

    def within(self, area: "AreaOfUse | None") -> Bools:
        if area is None:
            return np.ones(len(self.longitude), bool)
        longitude, latitude = np.degrees(self.longitude), np.degrees(self.latitude)
        width = Area(*area.bounds).width
        from_middle = (longitude - area.west - width / 2 + 180) % 360 - 180
        inside: Bools = abs(from_middle) <= width / 2 + _AREA_ROUNDING
        return inside & (latitude >= area.south - _AREA_ROUNDING) & (latitude <= area.north + _AREA_ROUNDING)

    def bounds(self, margin: float) -> tuple[float, float, float, float]:
        """West, south, east and north in degrees. Across the 180th meridian, west is the greater."""
        longitudes, latitudes = np.sort(np.degrees(self.longitude) % 360), np.degrees(self.latitude)
        gaps = np.diff(longitudes, append=longitudes[0] + 360)
        widest = int(gaps.argmax())
        west = math.remainder(longitudes[(widest + 1) % len(gaps)] - margin, 360)
        east = math.remainder(longitudes[widest] + margin, 360)
        if gaps[widest] <= 2 * margin:
            west, east = -180, 180
        return west, max(latitudes.min() - margin, -90), east, min(latitudes.max() + margin, 90)


class Unavailable(NamedTuple):
    """An operation that needs files which are not installed."""

    name: str
    accuracy: float | None
    files: tuple[str, ...]


@dataclass(frozen=True)
class Operation:
    legs: tuple["Transformer", ...]
    """One of PROJ's, or two that meet in WGS 84."""

    @property
    def name(self) -> str:
        return _shortened(" + ".join(leg.description for leg in self.legs))

    @property
    def accuracy(self) -> float | None:
        """Metres, as the register states it; 0 for a mere change of projection. PROJ adds those of the steps too."""
        stated = [leg.accuracy for leg in self.legs]
        return None if min(stated) < 0 else sum(stated)

    @property
    def is_ballpark(self) -> bool:
        """Whether it takes two datums for the same, for want of anything better."""
        return "ballpark" in self.name.lower()

    @property
    def shifts_heights(self) -> bool:
        """A shift by a grid file or within the plane leaves an ellipsoidal height as it was, on another ellipsoid."""
        return not self.is_ballpark and not any(_FLAT_STEP.search(leg.definition) for leg in self.legs)

    @property
    def epoch(self) -> float | None:
        """The year that its parameters are given for, if they change with time."""
        years = (re.search(r"t_epoch=([0-9.]+)", leg.definition) for leg in self.legs)
        return next((float(year[1]) for year in years if year), None)

    def covers(self, places: Places) -> Bools:
        covered: Bools = np.logical_and.reduce([places.within(leg.area_of_use) for leg in self.legs])
        return covered

    @property
    def extent(self) -> float:
        """The size of its area, in square degrees."""
        areas = [leg.area_of_use for leg in self.legs if leg.area_of_use]
        return min((Area(*area.bounds).width * (area.north - area.south) for area in areas), default=math.inf)

    def apply(self, axes: Floats, epoch: float | None = None) -> Floats:
        """Three rows of coordinates as PROJ has them. NaN where it fails."""
        times = [] if epoch is None else [[epoch] * axes.shape[1]]
        for leg in self.legs:
            axes = np.array(leg.transform(*axes.tolist(), *times)[:3])
        return np.where(np.isfinite(axes).all(axis=0), axes, np.nan)


class Candidates(NamedTuple):
    usable: list[Operation]
    """The best first: by the points covered, the accuracy, and then the smaller area. No ballpark is among them."""
    better: Unavailable | None
    """The best that cannot be used, if it beats them."""


def candidates(source: "CRS", target: "CRS", places: Places, margin: float = 0.0) -> Candidates:
    transformers, unavailable = _offered(source, target, places, margin, ballpark=False)
    usable = _ranked([Operation((transformer,)) for transformer in transformers], places)
    return Candidates(usable, _better(unavailable, usable))


def datum_shifts(source: "CRS", target: "CRS", places: Places) -> Candidates:
    """Where PROJ offers nothing that can be used, those by way of WGS 84, and then those of the neighbourhood."""
    import pyproj

    direct = candidates(source, target, places)
    if direct.usable:
        return direct
    hub = pyproj.CRS(_HUB)
    there, back = candidates(source, hub, places).usable, candidates(hub, target, places).usable
    usable = [Operation(there[0].legs + back[0].legs)] if there and back else []
    usable = usable or candidates(source, target, places, _NEARBY).usable
    return Candidates(usable, _better([direct.better] if direct.better else [], usable))


def ballpark(source: "CRS", target: "CRS", places: Places) -> Operation | None:
    transformers = _offered(source, target, places, 0.0, ballpark=True)[0]
    return Operation((transformers[0],)) if transformers else None


def grid_folder() -> str:
    """Where PROJ looks for grid files that the user adds."""
    import pyproj

    return pyproj.datadir.get_user_data_dir()  # type: ignore[attr-defined]


def _offered(
    source: "CRS", target: "CRS", places: Places, margin: float, *, ballpark: bool
) -> tuple[list["Transformer"], list[Unavailable]]:
    import pyproj
    from pyproj._transformer import AreaOfInterest
    from pyproj.transformer import TransformerGroup

    area = AreaOfInterest(*places.bounds(margin))
    try:
        with warnings.catch_warnings():
            # A missing grid is told in the user's language, with what to do about it.
            warnings.filterwarnings("ignore", "Best transformation is not available")
            group = TransformerGroup(source, target, area_of_interest=area, allow_ballpark=ballpark)
    except (pyproj.exceptions.ProjError, IndexError):
        # pyproj raises IndexError where the best operation is unusable for another reason than a grid.
        return [], []
    unavailable = []
    for operation in group.unavailable_operations:
        files = tuple(grid.short_name for grid in operation.grids if not grid.available)
        if files and places.within(operation.area_of_use).any():
            accuracy = operation.accuracy if operation.accuracy >= 0 else None
            unavailable.append(Unavailable(_shortened(operation.name), accuracy, files))
    return group.transformers, unavailable


def _ranked(operations: Sequence[Operation], places: Places) -> list[Operation]:
    return sorted(operations, key=lambda each: (-each.covers(places).sum(), _error(each), each.extent))


def _better(unavailable: Sequence[Unavailable], usable: Sequence[Operation]) -> Unavailable | None:
    best = min(unavailable, key=_error, default=None)
    return best if best and (not usable or _error(best) < _error(usable[0])) else None


def _error(operation: Operation | Unavailable) -> float:
    return math.inf if operation.accuracy is None else operation.accuracy


def _shortened(name: str) -> str:
    steps = name.split(" + ")
    return " + ".join([step for step in steps if not _BOOKKEEPING.match(step)] or steps)

"""Where a job lies on the Earth: its coordinate system and its geoid, as the project keeps them."""

from functools import lru_cache

import numpy as np

from surveycalc.geodesy.earth import Earth
from surveycalc.geodesy.geoid import Geoid, GeoidGrid, LevelGeoid
from surveycalc.geodesy.systems import coordinate_system
from surveycalc.i18n import _
from surveycalc.problems import InputError, quoted
from surveycalc.tasks.base.cells import at_cell
from surveycalc.tasks.base.form import Data
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.reading import read_value

HIGHEST_GEOID = 1000.0
"""Metres. The geoid keeps within 110 m of a global ellipsoid, and within a few hundred of a classical one."""
_NODE = np.dtype("<f4")


class GeoidPiece(Data, frozen=True):
    """The part of a geoid's grid that covers the job, so that the project needs no other file."""

    name: str
    """That of the file which it was cut from, without its folder."""
    west: float
    south: float
    east_step: float
    north_step: float
    columns: int
    nodes: bytes
    """Little-endian 32-bit floats, row by row from the south-west."""

    def __post_init__(self) -> None:
        rows, rest = divmod(len(self.nodes), _NODE.itemsize * max(self.columns, 1))
        if rest or min(rows, self.columns) < 2 or not (self.east_step > 0 and self.north_step > 0):
            raise ValueError("the geoid's nodes do not form a grid")

    @classmethod
    def of(cls, name: str, grid: GeoidGrid) -> "GeoidPiece":
        nodes = grid.nodes.astype(_NODE).tobytes()
        return cls(name, grid.west, grid.south, grid.east_step, grid.north_step, grid.nodes.shape[1], nodes)

    def grid(self) -> GeoidGrid:
        nodes = np.frombuffer(self.nodes, _NODE).reshape(-1, self.columns).astype(float)
        return GeoidGrid(self.west, self.south, self.east_step, self.north_step, nodes)


class Georeference(Data, frozen=True):
    system: str = ""
    """A code such as EPSG:3794, or a definition. With none, the job lies in a plane."""
    geoid: GeoidPiece | str = ""
    """Text is one geoid height for the whole job. With none, heights are above the ellipsoid."""


@lru_cache(maxsize=4)
def earth_of(georeference: Georeference) -> Earth | None:
    if not georeference.system:
        return None
    field = "system"
    with at_cell(("georeference", field)):
        system = coordinate_system(georeference.system)
        field = "geoid"
        return Earth(system, geoid_of(georeference.geoid))


def system_title(georeference: Georeference) -> str:
    """Empty in a plane. A system that cannot be read goes by its text, and computing says what is wrong."""
    try:
        return coordinate_system(georeference.system).title if georeference.system else ""
    except InputError:
        return georeference.system


def is_south_oriented(georeference: Georeference) -> bool:
    try:
        return bool(georeference.system) and coordinate_system(georeference.system).south_oriented
    except InputError:
        return False


def geoid_of(kept: GeoidPiece | str) -> Geoid | None:
    if isinstance(kept, GeoidPiece):
        return kept.grid()
    if not kept:
        return None
    height = read_value(kept, LENGTH)
    if abs(height) > HIGHEST_GEOID:
        raise InputError(_("{text} is too large for a geoid height.").format(text=quoted(kept)))
    return LevelGeoid(height)

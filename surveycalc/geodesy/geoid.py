"""The geoid's height above the ellipsoid, and its slope, which is the tilt of the plumb line."""

import math
from dataclasses import dataclass

import numpy as np

from surveycalc.arrays import Floats

_ON_THE_EDGE = 1e-9
"""Cells. A place this far outside the outermost nodes is on them, but for rounding."""


@dataclass(frozen=True)
class LevelGeoid:
    """One height for the whole job."""

    height: float

    def heights(self, longitude: Floats, latitude: Floats) -> Floats:
        return np.full(np.shape(longitude), self.height)

    def rates(self, longitude: Floats, latitude: Floats) -> tuple[Floats, Floats]:
        return np.zeros(np.shape(longitude)), np.zeros(np.shape(longitude))


@dataclass(frozen=True, eq=False)
class GeoidGrid:
    """Its corner and its steps are in degrees."""

    west: float
    south: float
    east_step: float
    north_step: float
    nodes: Floats
    """Rows from south to north, at least two by two. NaN where the model has no value."""

    def heights(self, longitude: Floats, latitude: Floats) -> Floats:
        """Bilinear, as PROJ has them. NaN where the grid does not reach."""
        return self._between_nodes(*self._cells(longitude, latitude))

    def rates(self, longitude: Floats, latitude: Floats) -> tuple[Floats, Floats]:
        """Metres for each radian of longitude and of latitude.

        They are taken over one cell's width around the place, so that they do not jump from cell to cell.
        """
        column, row = self._cells(longitude, latitude)
        rows, columns = self.nodes.shape
        west, east = (np.clip(column + half, 0, columns - 1) for half in (-0.5, 0.5))
        south, north = (np.clip(row + half, 0, rows - 1) for half in (-0.5, 0.5))
        with np.errstate(invalid="ignore"):
            eastwards = (self._between_nodes(east, row) - self._between_nodes(west, row)) / (east - west)
            northwards = (self._between_nodes(column, north) - self._between_nodes(column, south)) / (north - south)
        return eastwards / math.radians(self.east_step), northwards / math.radians(self.north_step)

    def _cells(self, longitude: Floats, latitude: Floats) -> tuple[Floats, Floats]:
        middle = self.east_step * (self.nodes.shape[1] - 1) / 2
        from_middle = (np.degrees(longitude) - self.west - middle + 180) % 360 - 180
        return (from_middle + middle) / self.east_step, (np.degrees(latitude) - self.south) / self.north_step

    def _between_nodes(self, column: Floats, row: Floats) -> Floats:
        last_row, last_column = self.nodes.shape[0] - 1, self.nodes.shape[1] - 1
        inside = abs(column - last_column / 2) <= last_column / 2 + _ON_THE_EDGE
        inside &= abs(row - last_row / 2) <= last_row / 2 + _ON_THE_EDGE
        i = np.minimum(np.where(inside, row, 0).astype(np.intp), last_row - 1)
        j = np.minimum(np.where(inside, column, 0).astype(np.intp), last_column - 1)
        up, across = row - i, column - j
        lower = self.nodes[i, j] * (1 - across) + self.nodes[i, j + 1] * across
        upper = self.nodes[i + 1, j] * (1 - across) + self.nodes[i + 1, j + 1] * across
        return np.where(inside, lower * (1 - up) + upper * up, np.nan)


Geoid = LevelGeoid | GeoidGrid

"""A smooth and costly function of the place, at places that lie close together."""

from collections.abc import Callable

import numpy as np

from surveycalc.arrays import Floats

_FEWEST = 1000
"""For fewer places the function itself takes a millisecond."""
_PLACES_PER_NODE = 4
"""With fewer, a lattice would save too little."""


def at_many_places(function: Callable[[Floats, Floats], Floats], y: Floats, x: Floats, spacing: float) -> Floats:
    """`function(y, x)`, whose last axis runs over the places. Where that pays, it is interpolated in a lattice."""
    is_placed = np.isfinite(y + x)
    if np.count_nonzero(is_placed) < _FEWEST:
        return function(y, x)
    west, south = y[is_placed].min(), x[is_placed].min()
    across, up = np.where(is_placed, y - west, 0) / spacing, np.where(is_placed, x - south, 0) / spacing
    width, height = int(across.max()) + 2, int(up.max()) + 2
    if width * height * _PLACES_PER_NODE > len(y):
        return function(y, x)
    node_rows, node_columns = np.divmod(np.arange(width * height), width)
    nodes = function(west + spacing * node_columns, south + spacing * node_rows)
    if not np.isfinite(nodes).all():
        return function(y, x)
    column, row = across.astype(np.intp), up.astype(np.intp)
    corner, east, north = row * width + column, across - column, up - row
    values = nodes.take(corner, axis=-1) * ((1 - east) * (1 - north))
    for offset, weight in ((1, east * (1 - north)), (width, (1 - east) * north), (width + 1, east * north)):
        values += nodes.take(corner + offset, axis=-1) * weight
    values[..., ~is_placed] = np.nan
    return values

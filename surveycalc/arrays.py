"""Names for the array types of the numerical code, and what it needs that NumPy lacks."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Item = TypeVar("Item")

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]


def picked(items: Sequence[Item], rows: Ints) -> list[Item]:
    """`items[rows]`, for a list."""
    found: list[Item] = np.fromiter(items, object, len(items)).take(rows).tolist()
    return found


def side_by_side(*components: Floats) -> Floats:
    """A vector for each entry, along a new last axis.

    Each component stays in one stretch of memory, so NumPy loops over the many vectors, and not over three numbers.
    """
    return np.moveaxis(np.array(components), 0, -1)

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


def median(values: Floats) -> Floats:
    """Along the first axis, where nothing is NaN. NumPy's own imports its masked arrays, which slows the start."""
    middle = [(len(values) - 1) // 2, len(values) // 2]
    return np.asarray(np.partition(values, middle, axis=0)[middle].mean(axis=0))

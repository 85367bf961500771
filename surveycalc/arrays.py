"""Names for the array types of the numerical code, and how it lays out many small vectors."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]


def side_by_side(*components: Floats) -> Floats:
    """A vector for each entry, along a new last axis.

    Each component stays in one stretch of memory, so NumPy loops over the many vectors, and not over three numbers.
    """
    return np.moveaxis(np.array(components), 0, -1)

"""Angles that are the same after a full turn."""

import numpy as np

from surveycalc.arrays import Floats


def within_half_turn(angles: Floats) -> Floats:
    """Reduce to [-π, π], leaving a small angle exactly as it is."""
    return angles - 2 * np.pi * np.round(angles / (2 * np.pi))

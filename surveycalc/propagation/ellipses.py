"""Standard and confidence ellipses."""

import math
from typing import NamedTuple

import numpy as np

from surveycalc.arrays import Floats

_ROUNDING = 1e-12
"""A relative difference this small is left by rounding, and must not give a circle an axis or turn 0 into π."""


class Ellipse(NamedTuple):
    """Semi-axes, and the bearing of the major one from +x towards +y, in [0, π)."""

    a: float
    b: float
    bearing: float


def standard_ellipses(covariances: Floats) -> Floats:
    """Rows of a, b and bearing, for a stack of covariance matrices whose first axes are y and x."""
    yy, xx, yx = covariances[..., 0, 0], covariances[..., 1, 1], covariances[..., 0, 1]
    mean, spread = (xx + yy) / 2, np.hypot((xx - yy) / 2, yx)
    bearing = np.mod(np.arctan2(2 * yx, xx - yy) / 2, math.pi)
    is_circle = spread < _ROUNDING * mean
    bearing = np.where(is_circle | (math.pi - bearing < _ROUNDING), 0.0, bearing)
    axes = np.sqrt(np.maximum([mean + spread, mean - spread], 0))
    return np.stack([axes[0], axes[1], bearing], axis=-1)


def confidence_factor(probability: float | None, redundancy: int | None = None) -> float:
    """What turns the standard ellipse into one that holds the point with `probability`.

    It is √χ²(2) with σ0 known, and √(2·F(2, r)) with σ0 estimated from r redundant observations.
    Both have a closed form. No probability means the standard ellipse.
    """
    if probability is None:
        return 1.0
    if redundancy is None:
        return math.sqrt(-2 * math.log1p(-probability))
    return math.sqrt(redundancy * ((1 - probability) ** (-2 / redundancy) - 1))


def probability_inside(factor: float, redundancy: int | None = None) -> float:
    """The inverse of `confidence_factor`."""
    if redundancy is None:
        return -math.expm1(-(factor**2) / 2)
    return float(1 - (1 + factor**2 / redundancy) ** (-redundancy / 2))

"""Standard and confidence ellipses."""

import math
from statistics import NormalDist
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


def confidence_factor(probability: float | None, freedom: float | None = None) -> float:
    """What turns the standard ellipse into one that holds the point with `probability`.

    It is √χ²(2) with σ0 known, and √(2·F(2, f)) with σ0 estimated at f degrees of freedom.
    Both have a closed form. No probability means the standard ellipse.
    """
    if probability is None:
        return 1.0
    square = -2 * math.log1p(-probability)
    if freedom is None or math.isinf(freedom):
        return math.sqrt(square)
    return math.sqrt(freedom * math.expm1(square / freedom))


def confidence_factors(probability: float | None, freedoms: Floats) -> Floats:
    distinct, which = np.unique(freedoms, return_inverse=True)
    return np.array([confidence_factor(probability, freedom) for freedom in distinct.tolist()])[which]


def probability_inside(factor: float, freedom: float | None = None) -> float:
    """The inverse of `confidence_factor`."""
    if freedom is None or math.isinf(freedom):
        return -math.expm1(-(factor**2) / 2)
    return -math.expm1(-freedom / 2 * math.log1p(factor**2 / freedom))


def interval_factor(probability: float, freedom: float) -> float:
    """What turns the σ of one quantity into half its confidence interval: Student's t."""
    if math.isinf(freedom):
        return NormalDist().inv_cdf((1 + probability) / 2)
    from scipy.special import stdtrit

    return float(stdtrit(freedom, (1 + probability) / 2))

"""Effective degrees of freedom, where parts of a variance rest on a σ0 that was estimated.

Infinity stands for a σ that is known.
"""

import math
from collections.abc import Hashable, Mapping
from typing import NamedTuple

import numpy as np

from surveycalc.arrays import Floats

_FLAT = 1e-12
"""A variance below this share of the largest is rounding, and its direction counts for nothing."""
_AS_GOOD_AS_KNOWN = 1e7
"""No adjustment has such a redundancy, and its factors are those of a known σ to six digits."""
_DECIMALS = 6
"""Rounding must not turn a redundancy of 2 into 1.9999999."""


class EstimatedScale(NamedTuple):
    """A σ0 that was found from residuals. `origin` tells it from any other."""

    origin: Hashable
    redundancy: int


def effective_freedom(covariances: Floats, parts: Mapping[EstimatedScale, Floats]) -> Floats:
    """Welch–Satterthwaite for a stack of covariance matrices Σ, of which each estimate has a part U.

    1/f is the largest eigenvalue of the sum of M²/r, with M = Σ^-½·U·Σ^-½. For one quantity this is the usual
    σ⁴/f = Σ u⁴/r. An ellipse takes the f of its least certain direction, since a mean over them covers too little.
    """
    if not parts:
        return np.full(covariances.shape[:-2], np.inf)
    sizes, axes = np.linalg.eigh(covariances)
    real = sizes > _FLAT * abs(sizes[..., -1:])
    whitening = axes / np.sqrt(np.where(real, sizes, np.inf))[..., None, :]
    doubt = np.zeros(covariances.shape)
    for scale, part in parts.items():
        share = whitening.mT @ part @ whitening
        doubt += share @ share / scale.redundancy
    largest = np.linalg.eigvalsh(doubt)[..., -1]
    is_estimated = largest > 1 / _AS_GOOD_AS_KNOWN
    freedom = np.where(is_estimated, 1 / np.where(is_estimated, largest, 1), np.inf)
    # Parts that overlap or cancel can add up to more than the whole, which no sum of variances does.
    return np.maximum(freedom.round(_DECIMALS), min(scale.redundancy for scale in parts))


def finite(freedom: float) -> float | None:
    """For those outputs that say nothing of a σ that is known."""
    return float(freedom) if math.isfinite(freedom) else None

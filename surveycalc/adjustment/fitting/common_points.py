"""Fit new = t + M·old to common points in the plane or in space, for many choices of points or of values at once."""

from typing import Literal, NamedTuple

import numpy as np

from surveycalc.arrays import Floats

Family = Literal["rigid", "similar", "affine"]
_FLAT = 1e-10
"""Points whose squared width is a smaller share of their squared length lie on one line."""


class PointFits(NamedTuple):
    """Each array has a leading axis for the fits."""

    centres: Floats
    """Where the centroid of the chosen old points goes."""
    matrices: Floats
    residuals: Floats
    """Transformed minus given, for every point. NaN where the chosen points do not fix the transformation."""


def parameter_count(family: Family, dimensions: int) -> int:
    if family == "affine":
        return dimensions * (dimensions + 1)
    rigid = dimensions * (dimensions + 1) // 2
    return rigid if family == "rigid" else rigid + 1


def fit_points(family: Family, old: Floats, new: Floats, chosen: Floats) -> PointFits:
    """`chosen` has a row for each fit, with 1 for a point that takes part and 0 for one that does not.

    `new` may have a leading axis too. A rotation is that of the orthogonal Procrustes problem.
    """
    shares = (chosen / chosen.sum(axis=1, keepdims=True))[:, :, None]
    centres = (shares * new).sum(axis=1, keepdims=True)
    source, target = old - (shares * old).sum(axis=1, keepdims=True), new - centres
    weighted = shares * source
    spread, products = source.mT @ weighted, target.mT @ weighted
    sizes = np.linalg.eigvalsh(spread)
    needed = sizes[:, 0] if family == "affine" else sizes[:, 1]
    is_fixed = needed > _FLAT * np.var(old, axis=0).sum()
    if family == "affine":
        matrices = products @ np.linalg.pinv(spread, hermitian=True)
    else:
        left, _values, right = np.linalg.svd(products)
        left[:, :, -1] *= np.sign(np.linalg.det(left @ right))[:, None]
        matrices = left @ right
    if family == "similar":
        scales = (matrices * products).sum(axis=(1, 2)) / np.where(is_fixed, sizes.sum(axis=1), 1)
        matrices = matrices * scales[:, None, None]
    residuals = np.where(is_fixed[:, None, None], source @ matrices.mT - target, np.nan)
    return PointFits(centres[:, 0], matrices, residuals)

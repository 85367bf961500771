"""The global test, and the factor by which the standard deviations of the results are scaled."""

from typing import NamedTuple

import numpy as np
from scipy import special

from surveycalc.adjustment.design import Design
from surveycalc.adjustment.kinds import NEEDS
from surveycalc.adjustment.network import PLANE, Z
from surveycalc.adjustment.options import Precision
from surveycalc.arrays import Bools, Floats


class GlobalTest(NamedTuple):
    """The range in which σ0 a posteriori over σ0 a priori falls, if the weights are right."""

    lower: float
    upper: float


def global_test(redundancy: int, confidence: float) -> GlobalTest:
    tails = special.chdtri(redundancy, [(1 + confidence) / 2, (1 - confidence) / 2])
    return GlobalTest(*np.sqrt(tails / redundancy).tolist())


def fits(squares: float, redundancy: int, confidence: float) -> bool:
    """Whether vᵀPv is no larger than chance explains. With no redundancy nothing speaks against it."""
    return redundancy < 1 or squares <= redundancy * global_test(redundancy, confidence).upper ** 2


class Scale(NamedTuple):
    factor: float = 1.0
    freedom: int | None = None
    """The redundancy that the factor was estimated from; None where the σ are taken as known."""


class Scaling(NamedTuple):
    plan: Scale
    height: Scale
    of_height: Bools
    """For each observation that takes part, whether it bears on heights alone."""

    @property
    def by_axis(self) -> Floats:
        return np.array([self.plan.factor, self.plan.factor, self.height.factor])

    @property
    def by_observation(self) -> Floats:
        return np.where(self.of_height, self.height.factor, self.plan.factor)

    def of(self, axis: int) -> Scale:
        return self.height if axis == Z else self.plan


def scaling(
    design: Design, squares: Floats, shares: Floats, redundancy: int, precision: Precision, confidence: float
) -> Scaling:
    """`squares` are the observations' parts of vᵀPv, and `shares` their parts of the redundancy.

    Guarded precision scales plan and height apart where they are independent and one of them does not fit.
    """
    kinds = design.network.kind[design.rows]
    of_height: Bools = np.take(~NEEDS[:, PLANE].any(axis=1), kinds)
    whole = _scale(float(squares.sum()), redundancy, precision)
    in_space = NEEDS[:, Z].take(kinds) & ~of_height
    is_joined = in_space.any() or any(np.ptp(of_height[at].astype(int)) for at, _ in design.blocks)
    if precision != "guarded" or is_joined or of_height.all() or not of_height.any():
        return Scaling(whole, whole, of_height)
    parts = [(float(squares[part].sum()), round(float(shares[part].sum()))) for part in (~of_height, of_height)]
    if all(fits(*part, confidence) for part in parts):
        return Scaling(whole, whole, of_height)
    plan, height = (_scale(*part, precision) for part in parts)
    return Scaling(plan, height, of_height)


def _scale(squares: float, redundancy: int, precision: Precision) -> Scale:
    if precision == "a-priori" or redundancy < 1 or np.isnan(squares):
        return Scale()
    ratio = float(np.sqrt(max(squares, 0) / redundancy))
    return Scale() if precision == "guarded" and ratio <= 1 else Scale(ratio, redundancy)

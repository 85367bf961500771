"""An account of a misfit is a few further unknowns. It is judged by how much of vᵀPv they take away."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from surveycalc.adjustment.options import AdjustmentOptions
from surveycalc.adjustment.quality.outliers import single_level
from surveycalc.adjustment.quality.scaling import fits
from surveycalc.adjustment.solution import Solution
from surveycalc.adjustment.variance import LEAST_REDUNDANCY
from surveycalc.arrays import Floats

CLEARLY_BETTER = 6.0
"""In variances of vᵀPv. One unknown more takes this much away by chance in 1.4 % of cases."""
AS_GOOD = 4.0
"""In variances of vᵀPv. An account that explains this much less is still a seventh as likely."""
_PRICE = 9.0
"""Of each unknown of an account: the square of the limit at which a small network flags an observation."""
_UNSEEN = 1e-7
"""The adjustment's own unknowns absorb a further one whose share of the residuals is below this."""
_LEAST_VARIANCE = 1e-12
"""Residuals a millionth of their σ are rounding."""


class Account(NamedTuple):
    explained: float
    freedom: int
    """How many of its unknowns the observations can tell."""
    estimate: Floats


def account(solution: Solution, columns: Floats) -> Account:
    """With C the observations' derivatives by the unknowns and g = CᵀPv, they explain gᵀ(CᵀPQvvPC)⁺g."""
    whitening = solution.design.whitening
    white = whitening @ columns
    absorbed = solution.equations.matrix.T @ (whitening.T @ white)
    plain = white.T @ white
    sizes, axes = np.linalg.eigh(plain - solution.cofactors.square(absorbed))
    seen = sizes > _UNSEEN * np.trace(plain)
    pulls = axes[:, seen].T @ (white.T @ solution.white_residuals)
    return Account(float((pulls**2 / sizes[seen]).sum()), int(seen.sum()), -axes[:, seen] @ (pulls / sizes[seen]))


def cost(solution: Solution) -> float:
    """Minus twice the log-likelihood of the residuals, where any kind of observation may have a larger σ at a price."""
    total = 0.0
    for kind in solution.statistics.by_kind:
        variance = float(np.nan_to_num(kind.ratio)) ** 2
        as_given = kind.redundancy * variance
        can_estimate = variance > 1 and kind.redundancy >= LEAST_REDUNDANCY
        estimated = kind.redundancy * (1 + math.log(variance)) + CLEARLY_BETTER if can_estimate else math.inf
        total += min(as_given, estimated)
    return total


def beats_larger_sigmas(before: Solution, cost_after: float, unknowns: int) -> bool:
    """Whether an account is likelier than that the σ of some kinds are simply too small."""
    return cost_after + _PRICE * unknowns < cost(before)


class Fit(NamedTuple):
    """vᵀPv and its redundancy, under some account."""

    squares: float
    redundancy: int
    options: AdjustmentOptions

    @classmethod
    def of(cls, solution: Solution, options: AdjustmentOptions) -> "Fit":
        return cls(float((solution.white_residuals**2).sum()), solution.redundancy, options)

    def less(self, explained: float, unknowns: int) -> "Fit":
        return Fit(max(self.squares - explained, 0), self.redundancy - unknowns, self.options)

    @property
    def passes(self) -> bool:
        """Whether the σ explain it."""
        return self.options.true_sigmas and fits(self.squares, self.redundancy, self.options.confidence)

    @property
    def own_variance(self) -> float:
        return max(self.squares / max(self.redundancy, 1), _LEAST_VARIANCE)

    @property
    def cost(self) -> float:
        """As `cost`, with one σ for all kinds."""
        return min(self.squares, self.redundancy * (1 + math.log(max(self.own_variance, 1))) + CLEARLY_BETTER)

    @property
    def variance(self) -> float:
        """That of unit weight, by which accounts are compared."""
        return 1.0 if self.passes else self.own_variance

    def is_better_than(self, other: "Fit", candidates: float) -> bool:
        """Whether the gain is more than the best of so many accounts would have by chance."""
        gain, unknowns = other.squares - self.squares, other.redundancy - self.redundancy
        if unknowns < 1:
            return gain > CLEARLY_BETTER * self.variance
        level = single_level(candidates, self.options.confidence)
        if self.passes and gain > special.chdtri(unknowns, level):
            return True
        by_residuals = not self.passes or self.options.precision == "a-posteriori"
        if not by_residuals or self.redundancy < 1 or (self.options.true_sigmas and gain < unknowns):
            return False
        return bool(special.fdtrc(unknowns, self.redundancy, gain / unknowns / self.own_variance) < level)

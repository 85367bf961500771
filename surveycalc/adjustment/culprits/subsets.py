"""For each count, the observations whose leaving out takes most off vᵀPv. Several blunders can hide each other."""

from typing import NamedTuple

import numpy as np

from surveycalc.adjustment.design import Matrix
from surveycalc.adjustment.quality.statistics import UNCHECKED
from surveycalc.adjustment.solution import Solution
from surveycalc.arrays import Floats, Ints
from surveycalc.progress import checkpoint

_POOL = 60
"""How many observations are searched at once. A small network has no more."""
_WIDE, _NARROW, _WIDE_UP_TO = 60, 4, 3
"""How many sets are followed: enough for every pair up to this count, and only the best beyond it."""


class Pool:
    """The most suspect observations, with their Pv and their block of P·Qvv·P, scaled so that Pv is w."""

    def __init__(self, solution: Solution, suspicion: Floats) -> None:
        """`suspicion` has a size for each observation of the network, and NaN for those that nothing checks."""
        design = solution.design
        sizes = np.where(solution.statistics.unchecked, np.nan, suspicion)[design.rows]
        at = np.argsort(-np.nan_to_num(sizes, nan=-1))[: min(_POOL, np.isfinite(sizes).sum())]
        self.rows: Ints = design.rows[at]
        weights = Matrix(design.whitening.T @ design.whitening)[at]
        absorbed = (weights @ solution.equations.matrix).toarray().T
        block = weights[:, at].toarray() - absorbed.T @ solution.cofactors.times(absorbed)
        self._roots = np.sqrt(block.diagonal())
        self._correlations = block / np.outer(self._roots, self._roots)
        self._normalized = weights @ solution.statistics.residual[design.rows] / self._roots
        self._shares = (self._roots * design.network.sigma[self.rows]) ** 2

    def _given(self, members: list[int]) -> tuple[Floats, Floats]:
        """What is left of each observation's w, and of its variance, once the members are out."""
        shared = self._correlations[members]
        gains = np.linalg.solve(shared[:, members], shared)
        return self._normalized - self._normalized[members] @ gains, 1 - (shared * gains).sum(axis=0)

    def gains(self, members: list[int]) -> Floats:
        """What each further observation would take off vᵀPv; zero for one that nothing checks any more."""
        pulls, variances = self._given(members)
        checked = variances * self._shares > UNCHECKED
        return np.where(checked, pulls**2 / np.where(checked, variances, 1), 0.0)

    def sizes(self, members: list[int]) -> Floats:
        """The members' errors: observed minus what the other observations say."""
        block = self._correlations[np.ix_(members, members)]
        sizes: Floats = -np.linalg.solve(block, self._normalized[members]) / self._roots[members]
        return sizes

    def best_subsets(self, largest: int) -> list["Subset"]:
        """One for each count from zero, as far as any observation is left to check."""
        followed = [Subset([], 0.0)]
        best = [followed[0]]
        for count in range(1, largest + 1):
            checkpoint()
            width = _WIDE if count < _WIDE_UP_TO else _NARROW
            grown: dict[frozenset[int], Subset] = {}
            for members, explained in followed:
                gains = self.gains(members)
                for other in np.argsort(-gains)[: min(width, np.count_nonzero(gains))].tolist():
                    grown[frozenset([*members, other])] = Subset([*members, other], explained + float(gains[other]))
            followed = sorted(grown.values(), key=lambda subset: -subset.explained)[:width]
            if not followed:
                break
            best.append(followed[0])
        return best


class Subset(NamedTuple):
    members: list[int]
    """Positions in the pool."""
    explained: float

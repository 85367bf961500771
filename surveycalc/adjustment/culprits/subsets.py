"""For each count, the observations whose leaving out takes most off vᵀPv. Several blunders can hide each other."""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from surveycalc.adjustment.culprits.accounts import CLEARLY_BETTER, Fit
from surveycalc.adjustment.design import Matrix
from surveycalc.adjustment.quality.statistics import UNCHECKED
from surveycalc.adjustment.solution import Solution
from surveycalc.arrays import Floats, Ints
from surveycalc.progress import checkpoint

FAR_OUT = 2.0
"""Where the misfit is mostly something else, only an observation this many times beyond the limit is a blunder."""
_MOST_AT_ONCE = 20
_FURTHER = 5
"""Once blunders are out, another must pass a test this many times stricter, lest a sound one follow them."""
_POOL = 60
"""How many observations are searched at once. A small network has no more."""
_WIDE, _NARROW, _WIDE_UP_TO = 60, 4, 3
"""How many sets are followed: enough for every pair up to this count, and only the best beyond it."""


class Pool:
    """The most suspect observations, and any errors that several share. Each has its w, and they their correlations."""

    def __init__(self, solution: Solution, suspicion: Floats, shared: Floats | None = None) -> None:
        """`suspicion` has a size for each observation of the network, and `shared` a column for each further error."""
        design, count = solution.design, len(solution.design.rows)
        sizes = np.where(solution.statistics.unchecked, np.nan, suspicion)[design.rows]
        at = np.argsort(-np.nan_to_num(sizes, nan=-1))[: min(_POOL, np.isfinite(sizes).sum())]
        self.rows: Ints = design.rows[at]
        """Those of the first members. The later ones are the shared errors."""
        self.tests = int((~solution.statistics.unchecked[design.rows]).sum())
        """How many of the network's observations are checked, in the pool or not."""
        singles = Matrix((np.ones(len(at)), (at, np.arange(len(at)))), shape=(count, len(at)))
        white = Matrix(design.whitening @ (singles if shared is None else sparse.hstack([singles, Matrix(shared)])))
        absorbed = (solution.equations.matrix.T @ (design.whitening.T @ white)).toarray()
        plain = (white.T @ white).toarray()
        block = plain - solution.cofactors.square(absorbed)
        kept = (np.arange(len(block)) < len(at)) | (block.diagonal() > UNCHECKED * plain.diagonal())
        self._roots = np.sqrt(block.diagonal()[kept])
        self._correlations = block[np.ix_(kept, kept)] / np.outer(self._roots, self._roots)
        self._normalized = (white.T @ solution.white_residuals)[kept] / self._roots
        self._shares = self._roots**2 / plain.diagonal()[kept]

    def is_shared(self, member: int) -> bool:
        return member >= len(self.rows)

    def _merit(self, subset: "Subset") -> float:
        """Where a shared error does no better than an observation, the observation is the plainer account."""
        return subset.explained - CLEARLY_BETTER * sum(map(self.is_shared, subset.members))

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

    def gains_in_place_of(self, member: int, members: list[int]) -> Floats:
        """`gains`, with all the members out but this one."""
        return self.gains([other for other in members if other != member])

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
            followed = sorted(grown.values(), key=self._merit, reverse=True)[:width]
            if not followed:
                break
            best.append(followed[0])
        return best


class Subset(NamedTuple):
    members: list[int]
    """Positions in the pool."""
    explained: float


def significant_subset(pool: Pool, whole: Fit, *, is_first: bool = True) -> tuple[Subset, Fit]:
    """The largest set that is significantly better than the smaller ones, and leaves half of the redundancy."""
    chosen, fit = Subset([], 0.0), whole
    for subset in pool.best_subsets(min(max(whole.redundancy // 2, 1), _MOST_AT_ONCE))[1:]:
        rest = whole.less(subset.explained, len(subset.members))
        candidates = math.comb(pool.tests - len(chosen.members), len(subset.members) - len(chosen.members))
        is_further = bool(chosen.members) or not is_first
        if rest.is_better_than(fit, candidates * (_FURTHER if is_further else 1)):
            chosen, fit = subset, rest
    return chosen, fit


def observations_do_better(solution: Solution, whole: Fit, rest: Fit) -> bool:
    """Whether as many wrong observations as an account has unknowns, or one more if it fails, fit clearly better."""
    pool = Pool(solution, abs(solution.statistics.normalized))
    unknowns = whole.redundancy - rest.redundancy
    rival = pool.best_subsets(unknowns if rest.passes else unknowns + 1)[-1]
    by_observations = whole.less(rival.explained, len(rival.members))
    is_better = by_observations.squares < rest.squares - CLEARLY_BETTER * rest.variance
    return is_better and (rest.passes or by_observations.passes)

"""The σ of every quantity of a chain, and the covariance of neighbours, without the matrix of them all.

The noise has two independent parts, whose covariances add up. An observation is *solitary* if it has a source of its
own, is correlated with no other, and serves one stretch. After that stretch it matters only through the results that
are carried on, so all earlier sources are folded into as many as there are such results. The other observations, such
as points from an adjustment, are *shared*: every quantity keeps its derivatives by them.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from surveycalc.arrays import Floats, Ints
from surveycalc.propagation.chain import Chain
from surveycalc.propagation.freedom import effective_freedom
from surveycalc.propagation.inputs import Input, correlated
from surveycalc.propagation.noise import block_of, is_estimated

_ANYWHERE = -1
"""The stretch of a quantity that no solitary observation reaches."""


class ChainedNoise:
    """Quantities are given by their rows in the chain, and a group of them is a row of `groups`."""

    def __init__(
        self, chain: Chain, observations: Sequence[Input], correlations: Mapping[tuple[str, str], float]
    ) -> None:
        self._chain, self._count = chain, len(observations)
        named = {name for pair in correlations for name in pair}
        solitary = _solitary_sigmas(chain, observations, named)
        self._solitary = np.array(list(solitary), np.intp)
        self._sigmas = np.zeros(len(observations))
        """Of the solitary observations, and zero for the others."""
        self._sigmas[self._solitary] = list(solitary.values())
        self._stretch_of, self._weights = self._fold()

        shared = [row for row, item in enumerate(observations) if item.noise and row not in solitary]
        self.shared = np.array(shared, np.intp)
        self._joint = correlated([observations[row] for row in shared], correlations)
        units = np.zeros((len(observations), len(shared)))
        units[self.shared, np.arange(len(shared))] = 1
        self.by_shared = chain.carry(units)
        """The derivatives of every quantity by the shared observations."""

    def _fold(self) -> tuple[Ints, Floats]:
        """Each quantity's stretch, and its weights on the sources of that stretch."""
        stretches = self._chain.stretches
        widths = [np.count_nonzero(self._sigmas[s.observations]) + len(s.carried) for s in stretches]
        stretch_of = np.full(self._chain.size, _ANYWHERE)
        weights = np.zeros((self._chain.size, max(widths, default=0)))
        waiting: dict[int, Floats] = {}
        """The weights of what the last stretch took over, on its sources."""
        for number, (observations, carried, results, jacobian) in enumerate(stretches):
            columns = np.flatnonzero(self._sigmas[observations])
            own, sigmas = observations[columns], self._sigmas[observations[columns]]
            taken_over = np.zeros((len(carried), weights.shape[1]))
            if len(carried):
                before = np.array([waiting.get(row, weights[row]) for row in carried.tolist()])
                root = np.linalg.qr(before.T).R.T
                taken_over[:, len(own) : len(own) + root.shape[1]] = root
            weights[own, np.arange(len(own))] = sigmas
            weights[results] = jacobian[:, len(observations) :] @ taken_over
            weights[results, : len(own)] = jacobian[:, columns] * sigmas
            stretch_of[own] = stretch_of[results] = number
            waiting = dict(zip(carried.tolist(), taken_over, strict=True))
        stretch_of[~weights.any(axis=1)] = _ANYWHERE
        return stretch_of, weights

    @property
    def is_estimated(self) -> bool:
        """Whether any of it rests on an estimate of σ0."""
        return bool(self._joint.scales)

    @property
    def is_finite(self) -> bool:
        """Whether the variances of the observations are."""
        return bool(np.isfinite(self._sigmas**2).all() and np.isfinite(self._joint.weights**2).all())

    def covariances(self, groups: Ints) -> Floats:
        """A matrix for each group. One that spans stretches costs the derivatives by every observation."""
        stretches = self._stretch_of[groups]
        latest = stretches.max(axis=1, keepdims=True, initial=_ANYWHERE)
        are_together = ((stretches == latest) | (stretches == _ANYWHERE)).all()
        solitary = (self._weights if are_together else self._unfolded)[groups]
        gradients = self.by_shared[groups.ravel()]
        # A corner or a side of a large parcel depends on a few observations among thousands.
        used = np.flatnonzero(gradients.any(axis=0))
        shared = gradients[:, used] @ self._joint.weights[used]
        shared = shared.reshape(*groups.shape, shared.shape[1])
        return np.asarray(solitary @ solitary.mT + shared @ shared.mT)

    @cached_property
    def _unfolded(self) -> Floats:
        return self._chain.carry(np.diag(self._sigmas))

    def freedoms(self, groups: Ints) -> Floats:
        """The degrees of freedom of each group: of one quantity, or of the ellipse of two."""
        if not self.is_estimated:
            return np.full(len(groups), np.inf)
        shared = self._joint.mapped(self.by_shared[groups.ravel()])
        parts = shared.estimated_parts(np.arange(groups.size).reshape(groups.shape))
        return effective_freedom(self.covariances(groups), parts)

    @cached_property
    def shared_root(self) -> Floats:
        """What turns as few independent draws of unit variance as will do into the noise of the shared observations."""
        root = self._joint.weights
        return np.linalg.qr(root.T).R.T if root.shape[1] > len(root) else root

    def drawn(self, generator: np.random.Generator, size: int) -> Floats:
        """So many columns of random errors of the observations."""
        leading = self.shared[: self.shared_root.shape[1]]
        drawing = np.sort(np.concatenate([self._solitary, leading]))
        draws = np.zeros((self._count, size))
        draws[drawing] = generator.standard_normal((len(drawing), size))
        moves = self._sigmas[:, None] * draws
        moves[self.shared] = self.shared_root @ draws[leading]
        return moves


def _solitary_sigmas(chain: Chain, observations: Sequence[Input], named: set[str]) -> dict[int, float]:
    """By row. `named` holds the observations that were given a correlation."""
    users = Counter(block_of(key) for item in observations for key in item.noise or ())
    stretches_served = Counter(row for stretch in chain.stretches for row in stretch.observations.tolist())
    sigmas = {}
    for row, item in enumerate(observations):
        if item.noise and len(item.noise) == 1 and not is_estimated(item.noise):
            [(block, weights)] = item.noise.items()
            if len(weights) == users[block] == stretches_served[row] == 1 and item.name not in named:
                sigmas[row] = float(weights[0])
    return sigmas

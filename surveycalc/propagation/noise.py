"""Random error that remembers where it came from, so that results keep their correlations.

A quantity's noise is a weighted sum of independent sources of unit variance. The sources come in
blocks, such as the observations of one calculation. Two quantities are correlated exactly as far
as they draw on the same sources, whichever calculations lie between them.
"""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.i18n import _
from surveycalc.problems import InputError, listing

Noise = Mapping[Any, Floats]
"""For each block of sources, the weights of one quantity."""
_ROUNDED_ZERO = 1e-10
"""Correlations of ±1 give an eigenvalue of zero, which rounding can make this far negative."""
_INVOLVED = 1e-6
"""A quantity with a smaller share in a contradiction is there by rounding, and is not named."""


class JointNoise:
    """The noise of several quantities, as one matrix with a row for each."""

    def __init__(self, weights: Floats, blocks: Mapping[Hashable, slice]) -> None:
        self.weights = weights
        self._blocks = blocks

    @classmethod
    def of(cls, noises: Sequence[Noise]) -> "JointNoise":
        blocks: dict[Hashable, slice] = {}
        width = 0
        for noise in noises:
            for key, row in noise.items():
                if key not in blocks:
                    blocks[key] = slice(width, width + len(row))
                    width += len(row)
        weights = np.zeros((len(noises), width))
        for i, noise in enumerate(noises):
            for key, row in noise.items():
                weights[i, blocks[key]] = row
        return cls(weights, blocks)

    def mapped(self, matrix: Floats) -> "JointNoise":
        return JointNoise(matrix @ self.weights, self._blocks)

    def row(self, index: int) -> Noise:
        return {key: self.weights[index, span] for key, span in self._blocks.items()}

    def covariance(self) -> Floats:
        return self.weights @ self.weights.T


def correlation_of(covariance: Floats) -> Floats:
    """Correlations. A quantity with no variance is correlated with nothing but itself."""
    sigmas = np.sqrt(np.diag(covariance))
    sigmas = np.where(sigmas > 0, sigmas, np.inf)
    matrix = np.clip(covariance / sigmas[:, None] / sigmas, -1, 1)
    np.fill_diagonal(matrix, 1)
    return matrix


def correlation_root(names: Sequence[str], matrix: Floats) -> Floats:
    """A lower triangle L with L·Lᵀ = `matrix`, which may be singular but not indefinite."""
    values, vectors = np.linalg.eigh(matrix)
    if values[0] < -_ROUNDED_ZERO:
        involved = [name for name, share in zip(names, vectors[:, 0], strict=True) if abs(share) > _INVOLVED]
        message = _("The correlations of {names} contradict each other: their matrix is not positive semi-definite.")
        raise InputError(message.format(names=listing(sorted(involved))))
    upper = np.linalg.qr((vectors * np.sqrt(np.maximum(values, 0))).T).R
    return np.asarray(upper.T * np.where(np.diag(upper) < 0, -1, 1))

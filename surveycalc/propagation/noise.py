"""Random error that remembers where it came from, so that results keep their correlations.

A quantity's noise is a weighted sum of independent sources of unit variance. The sources come in
blocks, such as the observations of one calculation. Two quantities are correlated exactly as far
as they draw on the same sources, whichever calculations lie between them. A block also knows the
estimates of σ0 that its size rests on, so the degrees of freedom travel with it.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from surveycalc.arrays import Floats, Ints
from surveycalc.i18n import _
from surveycalc.problems import InputError, listing
from surveycalc.propagation.freedom import EstimatedScale

Noise = Mapping[Any, Floats]
"""For each block of sources, the weights of one quantity."""
_ROUNDED_ZERO = 1e-10
"""Correlations of ±1 give an eigenvalue of zero, which rounding can make this far negative."""
_INVOLVED = 1e-6
"""A quantity with a smaller share in a contradiction is there by rounding, and is not named."""


@dataclass(frozen=True)
class Scaled:
    """The key of a block whose weights were multiplied by estimates of σ0. Its sources are still those of `block`."""

    block: Hashable
    scales: frozenset[EstimatedScale]


def block_of(key: Hashable) -> Hashable:
    return key.block if isinstance(key, Scaled) else key


def is_estimated(noise: Noise) -> bool:
    return Scaled in map(type, noise)


def resting_on(noise: Noise, scale: EstimatedScale | None) -> Noise:
    """The same weights, marked as proportional to one more estimate. None stands for a σ0 that is known."""
    if scale is None:
        return noise
    marked = {}
    for key, weights in noise.items():
        earlier = key.scales if isinstance(key, Scaled) else frozenset()
        marked[Scaled(block_of(key), earlier | {scale})] = weights
    return marked


class JointNoise:
    """The noise of several quantities, as one matrix with a row for each."""

    def __init__(self, parts: Floats, spans: Mapping[Hashable, slice]) -> None:
        self._parts, self._spans = parts, spans
        self._homes: dict[Hashable, slice] = {}
        repeated = [(key, span) for key, span in spans.items() if self._homes.setdefault(block_of(key), span) != span]
        self.weights = parts.copy() if repeated else parts
        """A block that came by two ways, scaled differently, is added up in the columns of the first."""
        for key, span in repeated:
            self.weights[:, self._homes[block_of(key)]] += parts[:, span]
            self.weights[:, span] = 0

    @classmethod
    def of(cls, noises: Sequence[Noise]) -> "JointNoise":
        spans: dict[Hashable, slice] = {}
        width = 0
        for noise in noises:
            for key, row in noise.items():
                if key not in spans:
                    spans[key] = slice(width, width + len(row))
                    width += len(row)
        parts = np.zeros((len(noises), width))
        for i, noise in enumerate(noises):
            for key, row in noise.items():
                parts[i, spans[key]] = row
        return cls(parts, spans)

    def mapped(self, matrix: Floats) -> "JointNoise":
        return JointNoise(matrix @ self._parts, self._spans)

    def row(self, index: int) -> Noise:
        return {key: self._parts[index, span] for key, span in self._spans.items()}

    def covariance(self) -> Floats:
        return self.weights @ self.weights.T

    @cached_property
    def scales(self) -> dict[EstimatedScale, tuple[Ints, Ints]]:
        """For each estimate, the columns that rest on it, and those in which their sources are added up."""
        columns = np.arange(self._parts.shape[1])
        found: dict[EstimatedScale, list[Ints]] = {}
        for key, span in self._spans.items():
            for scale in key.scales if isinstance(key, Scaled) else ():
                found.setdefault(scale, []).append(np.stack([columns[span], columns[self._homes[block_of(key)]]]))
        return {scale: tuple(np.hstack(pairs)) for scale, pairs in found.items()}

    def estimated_parts(self, rows: Ints) -> dict[EstimatedScale, Floats]:
        """For each estimate s, the derivative by ln s² of the covariance of these rows, or of each such group."""
        parts, weights = self._parts[rows], self.weights[rows]
        products = {scale: parts[..., own] @ weights[..., home].mT for scale, (own, home) in self.scales.items()}
        return {scale: (product + product.mT) / 2 for scale, product in products.items()}


def correlation_of(covariance: Floats) -> Floats:
    """Correlations, of a matrix or a stack. A quantity with no variance is correlated with nothing but itself."""
    diagonal = np.arange(covariance.shape[-1])
    sigmas = np.sqrt(covariance[..., diagonal, diagonal])
    sigmas = np.where(sigmas > 0, sigmas, np.inf)
    matrix: Floats = np.clip(covariance / sigmas[..., :, None] / sigmas[..., None, :], -1, 1)
    matrix[..., diagonal, diagonal] = 1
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

"""What a calculation starts from: constants and observations, and the correlations that are stated between them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.propagation.noise import JointNoise, Noise, correlation_of, correlation_root, is_estimated
from surveycalc.units.dimensions import Dimension

_UNCORRELATED = 1e-12
"""A smaller correlation is rounding."""


@dataclass(frozen=True)
class Input:
    """A constant, or an observation with noise, a true error, or both."""

    name: str
    value: float
    dimension: Dimension | None
    noise: Noise | None = None
    error: float | None = None

    @property
    def observed(self) -> bool:
        return self.noise is not None or self.error is not None

    @cached_property
    def sigma(self) -> float | None:
        if self.noise is None:
            return None
        if is_estimated(self.noise):
            return float(np.hypot.reduce(JointNoise.of([self.noise]).weights[0], initial=0))
        # hypot does not overflow where a sum of squares would.
        return math.hypot(*(np.hypot.reduce(weights, initial=0) for weights in self.noise.values()))


def correlated(observations: Sequence[Input], correlations: Mapping[tuple[str, str], float]) -> JointNoise:
    """Mix the noise of independent observations so that they have the stated correlations."""
    joint = JointNoise.of([item.noise or {} for item in observations])
    if not correlations:
        return joint
    rows = {item.name: i for i, item in enumerate(observations) if item.sigma}
    for pair, value in correlations.items():
        check_correlation(pair, value, observations)
        if correlations.get((pair[1], pair[0]), value) != value:
            raise InputError(_("The correlation of {0} and {1} is given twice.").format(*pair))
    # Known points come last among the inputs. They go first here, so that their own noise stays as it is.
    names = [name for name in reversed(rows) if any(name in pair for pair in correlations)]
    matrix = np.eye(len(names))
    for (first, second), value in correlations.items():
        i, j = names.index(first), names.index(second)
        matrix[i, j] = matrix[j, i] = value
    chosen = [rows[name] for name in names]
    present = correlation_of(joint.covariance())
    for name, row in zip(names, chosen, strict=True):
        if np.count_nonzero(abs(present[row]) > _UNCORRELATED) > 1:
            message = _("{name} is computed elsewhere and brings its own correlations. It cannot be given more.")
            raise InputError(message.format(name=name))
    sigmas = np.linalg.norm(joint.weights[chosen], axis=1)
    mixing = np.eye(len(observations))
    mixing[np.ix_(chosen, chosen)] = sigmas[:, None] * correlation_root(names, matrix) / sigmas
    return joint.mapped(mixing)


def check_correlation(pair: tuple[str, str], value: float, inputs: Sequence[Input]) -> None:
    if pair[0] == pair[1]:
        raise InputError(_("A correlation needs two different inputs, not {name} twice.").format(name=pair[0]))
    if not abs(value) <= 1:
        raise InputError(_("The correlation of {0} and {1} must lie between -1 and 1.").format(*pair))
    for name in pair:
        if not any(item.name == name and item.sigma for item in inputs):
            message = _("{name} is not an input with a standard deviation, so it cannot be correlated.")
            raise InputError(message.format(name=name))

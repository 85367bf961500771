"""The test of single observations: its limit, and the bias that it finds with the stated power."""

import math
from functools import lru_cache
from typing import Literal, NamedTuple

from scipy import special

POWER = 0.8
_HALVINGS = 50
_LARGEST_BIAS = 1e6
"""In σ. It brackets the search: with a redundancy of 2, τ needs some hundreds."""


class OutlierTest(NamedTuple):
    """Baarda's w measures a residual by its σ a priori, and Pope's τ by the σ that all residuals give."""

    name: Literal["w", "tau"]
    critical: float
    detectable: float
    """The bias that it flags with `POWER`, in σ of that bias's estimate."""


def single_level(tests: float, confidence: float) -> float:
    """Šidák's level for each of several tests, with which a sound network passes them all with `confidence`."""
    return -math.expm1(math.log(confidence) / tests)


def normal_limit(tests: int, confidence: float) -> float:
    return float(-special.ndtri(single_level(tests, confidence) / 2))


def student_limit(tests: int, confidence: float, freedom: int) -> float:
    """The limit of a residual over the σ that the other residuals give, which have this `freedom`."""
    return float(-special.stdtrit(freedom, single_level(tests, confidence) / 2))


def w_test(tests: int, confidence: float, in_force: float = 1.0) -> OutlierTest:
    """`in_force` is the probability that a sound network with one bias is tested by w at all."""
    critical = normal_limit(tests, confidence)
    return OutlierTest("w", critical, critical + float(special.ndtri(min(POWER / in_force, (1 + POWER) / 2))))


@lru_cache(maxsize=64)
def tau_test(tests: int, confidence: float, redundancy: int) -> OutlierTest:
    """τ = t·√(r / (r − 1 + t²)), and under a bias t is Student's noncentral one. The redundancy is at least 2."""
    limit = student_limit(tests, confidence, redundancy - 1)
    low, high = 0.0, _LARGEST_BIAS
    for _halving in range(_HALVINGS):
        middle = (low + high) / 2
        # Far in the tail the function gives NaN, where the bias is surely found.
        low, high = (middle, high) if special.nctdtr(redundancy - 1, middle, limit) > 1 - POWER else (low, middle)
    return OutlierTest("tau", limit * math.sqrt(redundancy / (redundancy - 1 + limit**2)), high)

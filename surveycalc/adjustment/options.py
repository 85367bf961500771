"""How a network is to be adjusted and tested."""

from dataclasses import dataclass
from typing import Literal

Precision = Literal["a-priori", "a-posteriori", "guarded"]
"""The σ as they are given; scaled by the σ0 ratio; or scaled by it only where it is above 1."""


@dataclass(frozen=True)
class AdjustmentOptions:
    precision: Precision = "a-posteriori"
    confidence: float = 0.95
    single_iteration: bool = False
    planned: bool = False
    tested: bool = True
    """Whether the weights mean enough for residuals to be compared with each other."""
    true_sigmas: bool = True
    """Whether each σ is a standard deviation, and not just a way to state a weight."""
    most_iterations: int = 50
    """A sound network needs a handful. The rest is room for poor approximations and gross errors."""

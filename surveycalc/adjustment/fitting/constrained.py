"""The general model with constraints among its unknowns: Av + BΔ = f, and CΔ = g.

The step is sought among those that satisfy the constraints, Δ = Δ₀ + Zu with CΔ₀ = g and CZ = 0. N itself may then be
singular, as when the constraints give a datum, and the cofactors of the unknowns are Z(ZᵀNZ)⁻¹Zᵀ.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from surveycalc.adjustment.fitting.general import Fitted, Pass, decomposed, iterate, undetermined, whitening
from surveycalc.arrays import Floats
from surveycalc.formula.tree import Equation, Fault
from surveycalc.i18n import _
from surveycalc.problems import InputError, listing

_LEAST_SPREAD = 1e-3
"""An unknown that the constraints fix has no σ to measure its step by. This share of its scale stands in."""
_FIXED = 1e-12
"""An unknown with a smaller share in the steps that the constraints allow has it by rounding."""


@dataclass(frozen=True)
class ConstrainedPass(Pass):
    """`inverse` holds the cofactors of the unknowns, which are not N⁻¹."""

    constraints: Floats
    """C."""
    gaps: Floats
    """g."""
    particular: Floats
    """Δ₀."""
    scales: Floats
    """Of the unknowns."""

    @property
    def spreads(self) -> Floats:
        return np.maximum(super().spreads, _LEAST_SPREAD * self.scales)

    @cached_property
    def step(self) -> Floats:
        rest = self.misclosures - self.by_unknowns @ self.particular
        return self.particular + self.inverse @ (self.by_unknowns.T @ self.weights @ rest)

    @cached_property
    def multipliers(self) -> Floats:
        """The correlates of the constraints, from NΔ + Cᵀk = t."""
        pull = self.by_unknowns.T @ self.correlates
        return np.asarray(np.linalg.lstsq(self.constraints.T, pull, rcond=None)[0])


@dataclass(frozen=True)
class ConstrainedFit(Fitted):
    """`conditions` are the equations that hold observations, and `constraints` the others."""

    constraints: Sequence[Equation]

    @property
    def redundancy(self) -> int:
        return len(self.conditions) + len(self.constraints) - len(self.unknowns)


def fit_constrained(
    conditions: Sequence[Equation],
    constraints: Sequence[Equation],
    values: Mapping[str, float],
    observations: list[str],
    unknowns: list[str],
    root: Floats,
    turning: list[bool],
) -> ConstrainedFit:
    """As `general.fit`. `turning` covers the conditions and then the constraints."""
    cofactors, count = root @ root.T, len(conditions)

    def solve(start: Floats, a: Floats, b: Floats, misclosures: Floats) -> Pass:
        c, gaps = b[count:], misclosures[count:]
        white = whitening(conditions, a[:count] @ root)
        design = white @ b[:count]
        sizes = _sizes(design, c)
        particular, free = _allowed_steps(constraints, c / sizes, gaps)
        inverse = _cofactors(unknowns, design / sizes, free) / sizes / sizes[:, None]
        linearised = start, a[:count], b[:count], misclosures[:count]
        return ConstrainedPass(*linearised, cofactors, white.T @ white, inverse, c, gaps, particular / sizes, 1 / sizes)

    passes = iterate([*conditions, *constraints], values, observations, unknowns, turning, solve)
    observed = np.array([values[name] for name in observations])
    return ConstrainedFit(conditions, observations, unknowns, observed, passes, constraints)


def _sizes(design: Floats, constraints: Floats) -> Floats:
    """A scale for each unknown that takes its unit out. One that only constraints hold gets it through them."""
    sizes = np.linalg.norm(design, axis=0)
    seen = sizes > 0
    spreads = np.linalg.norm(constraints[:, seen] / sizes[seen], axis=1)
    linked = spreads > 0
    sizes[~seen] = np.linalg.norm(constraints[linked][:, ~seen] / spreads[linked, None], axis=0)
    return np.where(sizes > 0, sizes, 1.0)


def _allowed_steps(constraints: Sequence[Equation], slopes: Floats, gaps: Floats) -> tuple[Floats, Floats]:
    """Δ₀ and Z."""
    lengths = np.linalg.norm(slopes, axis=1)
    for constraint, length in zip(constraints, lengths, strict=True):
        if not length:
            message = _("it depends on no unknown at these values. Give the unknowns better approximate values.")
            raise constraint.error(Fault(message, 0))
    rows = slopes / lengths[:, None]
    if involved := decomposed(rows)[2]:
        message = _("The constraints {numbers} follow from or contradict each other. Keep only independent ones.")
        raise InputError(message.format(numbers=listing(constraints[i].name for i in involved)))
    left, singular, right = np.linalg.svd(rows)
    bound, free = right[: len(rows)].T, right[len(rows) :].T
    fixed = np.linalg.norm(free, axis=1) < _FIXED
    return bound @ (left.T @ (gaps / lengths) / singular), np.where(fixed[:, None], 0.0, free)


def _cofactors(unknowns: list[str], design: Floats, free: Floats) -> Floats:
    """Z(ZᵀNZ)⁻¹Zᵀ, from the whitened B."""
    if not free.size:
        return np.zeros((len(unknowns), len(unknowns)))
    # The directions that the constraints forbid count as observed, so that a defect shows in the unknowns themselves.
    allowed = free @ free.T
    if involved := decomposed(np.vstack([design @ allowed, np.eye(len(unknowns)) - allowed]).T)[2]:
        raise undetermined([unknowns[i] for i in involved])
    vectors, singular, _involved = decomposed((design @ free).T)
    factor = free @ (vectors / singular)
    return np.asarray(factor @ factor.T)

"""Least squares on any equations F(l̂, x) = 0, linearised as Av + BΔ = f.

This is the general model. The parametric one is its case A = I, and the conditional one has no unknowns.
The matrices are dense, for the problems that a person types.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.formula.evaluation import differentiate
from surveycalc.formula.tree import Equation, Fault
from surveycalc.i18n import _
from surveycalc.problems import InputError, listing
from surveycalc.units.turns import within_half_turn

_MOST_PASSES = 100
"""A pass is cheap, and typed equations with large residuals converge slowly."""
_NEGLIGIBLE_STEP = 1e-8
"""In standard deviations of what moves, so that it holds in any unit."""
_STALLED_STEP = 1e-4
"""A step below this that has stopped shrinking is rounding, as with large coordinates."""
_DEPENDENT = 1e-7
"""A singular value below this, among rows or columns of length one, means that they depend on each other."""
_INVOLVED = 1e-4
"""A row with a smaller share in a dependence is there by rounding, and is not named."""


@dataclass(frozen=True)
class Pass:
    """One linearisation, and its solution."""

    start: Floats
    by_observations: Floats
    by_unknowns: Floats
    misclosures: Floats
    cofactors: Floats
    """Of the observations."""
    weights: Floats
    """Of the equations: (AQAᵀ)⁻¹."""
    inverse: Floats

    @cached_property
    def step(self) -> Floats:
        return self.inverse @ (self.by_unknowns.T @ self.weights @ self.misclosures)

    @property
    def spreads(self) -> Floats:
        """What each unknown's step is measured by."""
        return np.sqrt(np.diag(self.inverse))

    @cached_property
    def correlates(self) -> Floats:
        return self.weights @ (self.misclosures - self.by_unknowns @ self.step)

    @cached_property
    def residuals(self) -> Floats:
        return self.cofactors @ self.by_observations.T @ self.correlates

    @property
    def squares(self) -> float:
        """vᵀPv."""
        return max(0.0, float(self.correlates @ self.by_observations @ self.residuals))

    def gains(self) -> tuple[Floats, Floats]:
        """The derivatives of the adjusted observations, and of the unknowns, by the observations."""
        a, b = self.by_observations, self.by_unknowns
        unknowns = -self.inverse @ b.T @ self.weights @ a
        return np.eye(a.shape[1]) - self.cofactors @ a.T @ self.weights @ (a + b @ unknowns), unknowns


@dataclass(frozen=True)
class Fitted:
    conditions: Sequence[Equation]
    observations: list[str]
    unknowns: list[str]
    observed: Floats
    passes: list[Pass]

    @property
    def redundancy(self) -> int:
        return len(self.conditions) - len(self.unknowns)

    @property
    def ratio(self) -> float | None:
        """σ0 a posteriori over σ0 a priori."""
        return math.sqrt(self.passes[-1].squares / self.redundancy) if self.redundancy else None

    @cached_property
    def residual_covariance(self) -> Floats:
        last = self.passes[-1]
        gain = last.gains()[0] - np.eye(len(self.observed))
        return gain @ last.cofactors @ gain.T

    @cached_property
    def redundancies(self) -> Floats:
        return 1 - np.diag(self.passes[-1].gains()[0])


def fit(
    conditions: Sequence[Equation],
    values: Mapping[str, float],
    observations: list[str],
    unknowns: list[str],
    root: Floats,
    turning: list[bool],
) -> Fitted:
    """`values` has every name, approximate for an unknown. `root` times its transpose is the covariance of l.

    A `turning` equation compares directions, and so holds a full turn later too.
    """
    cofactors = root @ root.T

    def solve(start: Floats, a: Floats, b: Floats, misclosures: Floats) -> Pass:
        white = whitening(conditions, a @ root)
        return Pass(start, a, b, misclosures, cofactors, white.T @ white, _inverse(unknowns, white @ b))

    passes = iterate(conditions, values, observations, unknowns, turning, solve)
    return Fitted(conditions, observations, unknowns, np.array([values[name] for name in observations]), passes)


def iterate(
    equations: Sequence[Equation],
    values: Mapping[str, float],
    observations: list[str],
    unknowns: list[str],
    turning: list[bool],
    solve: Callable[[Floats, Floats, Floats, Floats], Pass],
) -> list[Pass]:
    """Linearise and solve until nothing moves. `solve` takes x₀, A, B and f."""
    observed, start = (np.array([values[name] for name in names]) for names in (observations, unknowns))
    residuals = np.zeros(len(observed))
    passes: list[Pass] = []
    before = math.inf
    for _count in range(_MOST_PASSES):
        now = zip(observations + unknowns, [*(observed + residuals).tolist(), *start.tolist()], strict=True)
        duals = differentiate(equations, {**values, **dict(now)}, observations + unknowns)
        left = np.array([duals[e.name].value for e in equations])
        left = np.where(turning, within_half_turn(left), left)
        zero = np.zeros(len(observed) + len(start))
        gradients = [duals[e.name].gradient for e in equations]
        slopes = np.array([zero if gradient is None else gradient for gradient in gradients])
        a, b = np.split(slopes, [len(observed)], axis=1)
        last = solve(start, a, b, a @ residuals - left)
        passes.append(last)
        moves = np.r_[last.step, last.residuals - residuals]
        size = float(np.max(abs(moves) / np.r_[last.spreads, np.sqrt(np.diag(last.cofactors))]))
        if size < _NEGLIGIBLE_STEP or before <= size < _STALLED_STEP:
            return passes
        if not math.isfinite(size):
            break
        start, residuals, before = start + last.step, last.residuals, size
    raise _no_convergence()


def whitening(conditions: Sequence[Equation], spread: Floats) -> Floats:
    """W with WᵀW = (AQAᵀ)⁻¹, from A·√Q."""
    sizes = np.linalg.norm(spread, axis=1)
    for condition, size in zip(conditions, sizes, strict=True):
        if not size:
            raise condition.error(Fault(_("it depends on no observation at these values."), 0))
    # Where no two equations share an observation, as in the rows of a table, AQAᵀ is diagonal.
    if np.isfinite(sizes).all() and (np.count_nonzero(spread, axis=0) <= 1).all():
        return np.diag(1 / sizes)
    vectors, singular, involved = decomposed(spread / sizes[:, None])
    if involved:
        message = _("The equations {numbers} follow from each other. Keep only independent ones.")
        raise InputError(message.format(numbers=listing(conditions[i].name for i in involved)))
    return np.asarray(vectors.T / singular[:, None] / sizes)


def _inverse(unknowns: list[str], design: Floats) -> Floats:
    """N⁻¹, from the whitened B."""
    if not unknowns:
        return np.zeros((0, 0))
    sizes = np.linalg.norm(design, axis=0)
    sizes[sizes == 0] = 1
    vectors, singular, involved = decomposed((design / sizes).T)
    if involved:
        raise undetermined([unknowns[i] for i in involved])
    factor = vectors / singular / sizes[:, None]
    return np.asarray(factor @ factor.T)


def decomposed(rows: Floats) -> tuple[Floats, Floats, list[int]]:
    """The left singular vectors and values, and the rows that take part in any dependence."""
    if not np.isfinite(rows).all():
        raise _no_convergence()
    vectors, singular, _right = np.linalg.svd(rows, full_matrices=len(rows) > rows.shape[1])
    null = vectors[:, np.count_nonzero(singular > _DEPENDENT) :]
    return vectors, singular, np.flatnonzero(np.linalg.norm(null, axis=1) > _INVOLVED).tolist()


def undetermined(unknowns: list[str]) -> InputError:
    message = _("The equations do not determine {names}. Add an observation, or check the approximate values.")
    return InputError(message.format(names=listing(unknowns)))


def _no_convergence() -> InputError:
    return InputError(_("The adjustment does not converge. Give the unknowns better approximate values."))

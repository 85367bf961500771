"""Tests of the whole adjustment and of each observation, and what each observation could hide."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from surveycalc.adjustment.design import ORIENTATION_END, Design, Matrix
from surveycalc.adjustment.kinds import KINDS
from surveycalc.adjustment.options import AdjustmentOptions
from surveycalc.adjustment.quality.outliers import OutlierTest, normal_limit, tau_test, w_test
from surveycalc.adjustment.quality.precision import Cofactors
from surveycalc.adjustment.quality.scaling import GlobalTest, Scaling, fits, global_test, scaling
from surveycalc.arrays import Bools, Floats

UNCHECKED = 1e-3
"""Below this redundancy number, nothing checks an observation."""
GROSS_RATIO = 100.0
"""A σ0 this many times the expected one is beyond any weights, and bends a network too far for a linear test."""
_NO_REDUNDANCY = 1e-9
"""A redundancy number is 1 less a computed term, so one this small is a zero with rounding."""
_LEAST_SCALE = 1e-6
"""Residuals this far below their σ are rounding noise, which τ must not magnify into blunders."""
_HARMLESS = 1.0
"""A residual within its own σ a priori is no blunder, however much smaller the others are."""
_CLEARLY_BETTER = 9.0
"""By this much more of vᵀPv the worst observation must explain the misfit, for another to be cleared by it."""
_LEAST_KIND_REDUNDANCY = 0.01
"""A kind with less has no residuals from which to estimate a σ0 of its own."""


class KindFit(NamedTuple):
    key: str
    observations: int
    redundancy: float
    ratio: float


@dataclass(frozen=True)
class Statistics:
    """The arrays have an entry for each observation of the network; NaN where it does not apply."""

    ratio: float | None
    """σ0 a posteriori over σ0 a priori."""
    scaling: Scaling
    global_test: GlobalTest | None
    test: OutlierTest | None
    by_kind: list[KindFit]
    residual: Floats
    residual_sigma: Floats
    redundancy: Floats
    normalized: Floats
    """w, whichever test is in force."""
    standardized: Floats
    """w or τ."""
    blunder: Floats
    detectable: Floats
    effect: Floats
    """The largest shift of the observation's own points that an undetected bias could cause."""
    flagged: Bools
    unchecked: Bools

    @property
    def estimated(self) -> bool:
        """Whether any of the precision is scaled by the residuals."""
        return bool(self.scaling.plan.freedom or self.scaling.height.freedom)

    @property
    def is_gross(self) -> bool:
        """Whether the residuals come from a gross error or a false minimum."""
        return (self.ratio or 0) > GROSS_RATIO

    @property
    def fails(self) -> bool:
        """Whether the residuals are larger than the σ explain. Smaller ones are no failure."""
        return self.ratio is not None and self.global_test is not None and self.ratio > self.global_test.upper


def analyse(
    design: Design, matrix: Matrix, cofactors: Cofactors, residual: Floats, redundancy: int, options: AdjustmentOptions
) -> Statistics:
    """With P the weights and Qvv the residuals' cofactors: r = (Qvv·P)ᵢᵢ and w = (Pv)ᵢ / √(P·Qvv·P)ᵢᵢ."""
    network, count = design.network, len(design.rows)
    sigma = network.sigma[design.rows]
    weights = Matrix(design.whitening.T @ design.whitening)
    weighted = Matrix(weights @ matrix) if design.blocks else design.whitened(design.whitened(matrix))
    influence = cofactors.products(weighted, design)
    shares = 1 - np.asarray(np.bincount(design.entry_rows, matrix.data * influence, count), float)
    shares = np.where(abs(shares) < _NO_REDUNDANCY, 0.0, shares)
    exposure, variance = shares / sigma**2, shares * sigma**2
    if design.blocks:
        at = np.concatenate([rows for rows, _correlation in design.blocks])
        exposure[at] = weights.diagonal()[at] - cofactors.variances(weighted[at])
        variance[at] = sigma[at] ** 2 - cofactors.variances(matrix[at])

    if options.planned:
        residual = np.full(count, np.nan)
    pull = weights @ residual
    squares = max(float(residual @ pull), 0)
    ratio = float(np.sqrt(squares / redundancy)) if redundancy and not options.planned else None
    scaled = scaling(design, residual * pull, shares, redundancy, options.precision, options.confidence)
    checked_share = exposure * sigma**2
    root = np.sqrt(np.where(checked_share < UNCHECKED, np.nan, exposure))
    normalized = pull / root
    tests = int(np.isfinite(root).sum())
    test = _test(normalized, tests, squares, redundancy, options)
    by_residuals = test.name == "tau" if test else options.precision == "a-posteriori"
    standardized = normalized / np.maximum(scaled.by_observation, _LEAST_SCALE) if by_residuals else normalized

    flagged = abs(standardized) > (test.critical if test else np.inf)
    if options.true_sigmas:
        flagged &= abs(normalized) > _HARMLESS
    if flagged.sum() > 1:
        worst = int(np.nanargmax(abs(normalized)))
        along = weighted[[worst]].toarray().T
        shared = weights[[worst]].toarray()[0] - (weighted @ cofactors.times(along))[:, 0]
        limit = normal_limit(tests, options.confidence)
        if not options.true_sigmas:
            limit *= ratio or 0
        flagged &= ~_cleared(normalized, shared / (root * root[worst]), worst, limit)

    bias = (test.detectable if test else np.nan) / root
    if by_residuals and not (options.true_sigmas and fits(squares, redundancy, options.confidence)):
        bias = bias * scaled.by_observation

    def spread(values: Floats) -> Floats:
        whole = np.full(len(network.kind), np.nan)
        whole[design.rows] = values
        return whole

    return Statistics(
        ratio=ratio,
        scaling=scaled,
        global_test=global_test(redundancy, options.confidence) if ratio is not None and options.true_sigmas else None,
        test=test,
        by_kind=_by_kind(design, residual * pull, shares),
        residual=spread(residual),
        residual_sigma=spread(scaled.by_observation * np.sqrt(np.maximum(variance, 0))),
        redundancy=spread(shares),
        normalized=spread(normalized),
        standardized=spread(standardized),
        blunder=spread(-pull / root**2),
        detectable=spread(bias),
        effect=spread(bias * _largest_shifts(design, influence)),
        flagged=spread(flagged.astype(float)) > 0,
        unchecked=spread(checked_share) < UNCHECKED,
    )


def _test(
    normalized: Floats, tests: int, squares: float, redundancy: int, options: AdjustmentOptions
) -> OutlierTest | None:
    """Guarded precision trusts the σ, unless the residuals are too large even without the worst of them."""
    if not tests or not options.tested:
        return None
    confidence = options.confidence
    if options.precision == "a-priori":
        return w_test(tests, confidence)
    trusted = options.planned or fits(squares - np.nanmax(normalized**2), redundancy - 1, confidence)
    if options.precision == "guarded" and trusted:
        return w_test(tests, confidence, (1 + confidence) / 2 if redundancy > 1 else 1)
    return tau_test(tests, confidence, redundancy) if redundancy > 1 else None


def _cleared(normalized: Floats, correlations: Floats, worst: int, limit: float) -> Bools:
    """The observations whose large residuals are only what the worst one spreads over its neighbours."""
    without_worst = (normalized - correlations * normalized[worst]) / np.sqrt(1 - correlations**2)
    cleared: Bools = (abs(without_worst) < limit) & (normalized**2 < normalized[worst] ** 2 - _CLEARLY_BETTER)
    return cleared


def _largest_shifts(design: Design, influence: Floats) -> Floats:
    """For each observation, how far an error of one unit in it moves the most affected of its own points."""
    ends = ORIENTATION_END + 1
    places = design.entry_ends.astype(np.intp) * len(design.rows) + design.entry_rows
    squares = np.bincount(places, influence**2, ends * len(design.rows))
    return np.asarray(np.sqrt(squares.reshape(ends, -1)[:ORIENTATION_END].max(axis=0)))


def _by_kind(design: Design, squares: Floats, shares: Floats) -> list[KindFit]:
    kinds = design.network.kind[design.rows]
    found = []
    for code in np.flatnonzero(np.bincount(kinds)):
        share, total = float(shares[kinds == code].sum()), float(squares[kinds == code].sum())
        ratio = float(np.sqrt(total / share)) if share > _LEAST_KIND_REDUNDANCY and total >= 0 else np.nan
        found.append(KindFit(KINDS[code].key, int((kinds == code).sum()), share, ratio))
    return found

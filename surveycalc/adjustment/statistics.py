"""Tests of the whole adjustment and of each observation, and what each observation could hide."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from surveycalc.adjustment.design import ORIENTATION_END, Design, Matrix
from surveycalc.adjustment.kinds import KINDS
from surveycalc.adjustment.precision import Cofactors
from surveycalc.arrays import Bools, Floats

DETECTABLE = 4.1321
"""Baarda's δ0: a bias of this many σ of its estimate is found with 80 % power at a level of 0.1 %."""
UNCHECKED = 1e-3
"""Below this redundancy number, nothing checks an observation."""
_NO_REDUNDANCY = 1e-9
"""A redundancy number is 1 less a computed term, so one this small is a zero with rounding."""
_LEAST_SCALE = 1e-6
"""Residuals this far below their σ are rounding noise, which τ must not magnify into blunders."""
_HARMLESS = 1 / 3
"""A residual below this share of its own σ a priori is no blunder, however much smaller the others are."""
_LEAST_KIND_REDUNDANCY = 0.01
"""A kind with less has no residuals from which to estimate a σ0 of its own."""


class GlobalTest(NamedTuple):
    """The range in which σ0 a posteriori over σ0 a priori falls, if the weights are right."""

    lower: float
    upper: float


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
    estimated: bool
    """Whether precision is scaled by `ratio`, which makes the test τ and not w."""
    global_test: GlobalTest | None
    critical: float | None
    by_kind: list[KindFit]
    residual: Floats
    residual_sigma: Floats
    redundancy: Floats
    standardized: Floats
    blunder: Floats
    detectable: Floats
    effect: Floats
    """The largest shift of the observation's own points that an undetected bias could cause."""
    flagged: Bools
    unchecked: Bools

    @property
    def scale(self) -> float:
        return self.ratio if self.estimated and self.ratio is not None else 1.0


def analyse(
    design: Design,
    matrix: Matrix,
    cofactors: Cofactors,
    residual: Floats,
    redundancy: int,
    *,
    measured: bool,
    a_posteriori: bool,
    confidence: float,
    tested: bool,
    true_sigmas: bool,
) -> Statistics:
    """With P the weights and Qvv the residuals' cofactors: r = (Qvv·P)ᵢᵢ and w = (Pv)ᵢ / √(P·Qvv·P)ᵢᵢ."""
    network, count = design.network, len(design.rows)
    sigma = network.sigma[design.rows]
    weights = Matrix(design.whitening.T @ design.whitening)
    weighted = Matrix(weights @ matrix)
    influence = cofactors.products(weighted, design)
    shares = 1 - np.asarray(np.bincount(design.entry_rows, matrix.data * influence, count), float)
    exposure, variance = shares / sigma**2, shares * sigma**2
    if design.blocks:
        at = np.concatenate([rows for rows, _correlation in design.blocks])
        exposure[at] = weights.diagonal()[at] - cofactors.variances(weighted[at])
        variance[at] = sigma[at] ** 2 - cofactors.variances(matrix[at])

    if not measured:
        residual = np.full(count, np.nan)
    pull = weights @ residual
    ratio = float(np.sqrt(max(float(residual @ pull), 0) / redundancy)) if redundancy and measured else None
    estimated = a_posteriori and ratio is not None
    scale = ratio if estimated and ratio is not None else 1.0
    checked_share = exposure * sigma**2
    unchecked = checked_share < UNCHECKED
    root = np.sqrt(np.where(unchecked, np.nan, exposure))
    standardized = pull / root / max(scale, _LEAST_SCALE)
    harmless = abs(pull / root) < (_HARMLESS if true_sigmas else 0)
    critical = None
    if measured and tested:
        critical = _critical(redundancy if estimated else None, int((~unchecked).sum()), confidence)

    def spread(values: Floats) -> Floats:
        whole = np.full(len(network.kind), np.nan)
        whole[design.rows] = values
        return whole

    shares = np.where(abs(shares) < _NO_REDUNDANCY, 0.0, shares)
    return Statistics(
        ratio=ratio,
        estimated=estimated,
        global_test=None if ratio is None else global_test(redundancy, confidence),
        critical=critical,
        by_kind=_by_kind(design, residual * pull, shares),
        residual=spread(residual),
        residual_sigma=spread(scale * np.sqrt(np.maximum(variance, 0))),
        redundancy=spread(shares),
        standardized=spread(standardized),
        blunder=spread(-pull / root**2),
        detectable=spread(DETECTABLE / root),
        effect=spread(DETECTABLE / root * _largest_shifts(design, influence)),
        flagged=spread(np.where(harmless, 0, abs(standardized))) > (critical or np.inf),
        unchecked=spread(checked_share) < UNCHECKED,
    )


def _largest_shifts(design: Design, influence: Floats) -> Floats:
    """For each observation, how far an error of one unit in it moves the most affected of its own points."""
    ends = ORIENTATION_END + 1
    squares = np.bincount(ends * design.entry_rows + design.entry_ends, influence**2, ends * len(design.rows))
    return np.asarray(np.sqrt(squares.reshape(-1, ends)[:, :ORIENTATION_END].max(axis=1)))


def global_test(redundancy: int, confidence: float) -> GlobalTest:
    tails = special.chdtri(redundancy, [(1 + confidence) / 2, (1 - confidence) / 2])
    return GlobalTest(*np.sqrt(tails / redundancy).tolist())


def _critical(redundancy: int | None, tests: int, confidence: float) -> float | None:
    """The limit of |w|, or of Pope's |τ|, that a sound network as a whole keeps with `confidence`."""
    if not tests or redundancy == 1:
        return None
    tail = (1 - confidence ** (1 / tests)) / 2
    if redundancy is None:
        return float(-special.ndtri(tail))
    t = -special.stdtrit(redundancy - 1, tail)
    return float(t * np.sqrt(redundancy / (redundancy - 1 + t * t)))


def _by_kind(design: Design, squares: Floats, shares: Floats) -> list[KindFit]:
    kinds = design.network.kind[design.rows]
    fits = []
    for code in np.unique(kinds):
        share, total = float(shares[kinds == code].sum()), float(squares[kinds == code].sum())
        ratio = float(np.sqrt(total / share)) if share > _LEAST_KIND_REDUNDANCY and total >= 0 else np.nan
        fits.append(KindFit(KINDS[code].key, int((kinds == code).sum()), share, ratio))
    return fits

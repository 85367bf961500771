"""What an adjustment gives."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from surveycalc.adjustment.datum import Datum
from surveycalc.adjustment.design import Design, Equations, State
from surveycalc.adjustment.quality.precision import Cofactors
from surveycalc.adjustment.quality.statistics import Statistics
from surveycalc.arrays import Floats, Ints
from surveycalc.propagation.ellipses import standard_ellipses


@dataclass(frozen=True)
class Solution:
    design: Design
    datum: Datum
    states: list[State]
    """The start of each iteration, and last the result."""
    equations: Equations
    """Those of the last iteration."""
    cofactors: Cofactors
    statistics: Statistics

    @property
    def coordinates(self) -> Floats:
        return self.states[-1].coordinates

    @property
    def redundancy(self) -> int:
        return len(self.design.rows) - self.design.size + self.datum.defect

    @property
    def white_residuals(self) -> Floats:
        """W·v, of the observations that take part. Their squares add up to vᵀPv."""
        residuals: Floats = self.design.whitening @ self.statistics.residual[self.design.rows]
        return residuals

    @property
    def _variance_factors(self) -> Floats:
        """Plan and height have factors of their own only where they are not correlated."""
        factors = self.statistics.scaling.by_axis
        return np.outer(factors, factors)

    @cached_property
    def covariances(self) -> Floats:
        """A 3 × 3 matrix for each point."""
        return self._variance_factors * self.cofactors.of_points(self.design.columns)

    @cached_property
    def sigmas(self) -> Floats:
        return np.sqrt(np.maximum(np.diagonal(self.covariances, axis1=1, axis2=2), 0))

    @cached_property
    def ellipses(self) -> Floats:
        return standard_ellipses(self.covariances)

    @property
    def orientation_sigmas(self) -> Floats:
        unknowns = np.arange(self.design.coordinate_count, self.design.size)
        return self.statistics.scaling.plan.factor * np.sqrt(np.maximum(self.cofactors.entries(unknowns, unknowns), 0))

    def relative_covariances(self, first: Ints, second: Ints, *, neighbours: bool) -> Floats:
        """A 3 × 3 matrix for each difference of two points. For `neighbours`, only y and x are valid."""
        rows, columns = self.design.columns[first], self.design.columns[second]
        if neighbours:
            cross = self.cofactors.entries(rows[:, :, None], columns[:, None, :])
        else:
            cross = np.zeros((len(first), 3, 3))
            for block, own, other in zip(cross, rows, columns, strict=True):
                block[own >= 0] = self.cofactors.columns(other)[own[own >= 0]]
        cross *= self._variance_factors
        return self.covariances[first] + self.covariances[second] - cross - cross.transpose(0, 2, 1)

    def gain(self, point: int, axis: int) -> Floats:
        """How much a coordinate changes with each observation."""
        column = self.cofactors.columns(self.design.columns[point, [axis]])[:, 0]
        whitening = self.design.whitening
        return np.asarray(whitening.T @ (whitening @ (self.equations.matrix @ column)))

    def noise_of(self, gain: Floats) -> Floats:
        """The weights of a quantity with this gain on independent sources of unit variance."""
        weights = gain * self.design.network.sigma[self.design.rows]
        for at, correlation in self.design.blocks:
            weights[at] = weights[at] @ np.linalg.cholesky(correlation)
        return self.statistics.scaling.by_observation * weights

"""The degrees of freedom of a network's points: those of its own σ0, and those that weighted points bring."""

from typing import TYPE_CHECKING

import numpy as np

from surveycalc.adjustment.network import PLANE, Z
from surveycalc.arrays import Floats, Ints
from surveycalc.propagation.freedom import EstimatedScale, effective_freedom
from surveycalc.propagation.noise import JointNoise, is_estimated

if TYPE_CHECKING:
    from surveycalc.adjustment.solution import Solution
    from surveycalc.tasks.network.input import NetworkInput


class NetworkFreedom:
    def __init__(self, read_in: "NetworkInput", solution: "Solution") -> None:
        self._solution, self._path = solution, read_in.context.path
        rows = solution.design.rows
        self._borrowed = np.flatnonzero(np.isin(rows, list(read_in.borrowed)) & (read_in.form.weights == "sigma"))
        noises = [read_in.borrowed[row].noise or {} for row in rows[self._borrowed].tolist()]
        self._sources = JointNoise.of(noises if any(map(is_estimated, noises)) else [])
        self._gains = self._find_gains() if self.is_inherited else np.zeros(0)

    @property
    def is_inherited(self) -> bool:
        """Whether a weighted point brings an estimated σ. Otherwise all points have the network's own freedom."""
        return bool(self._sources.scales)

    def own_scale(self, axis: int) -> EstimatedScale | None:
        scaling = self._solution.statistics.scaling
        redundancy = scaling.of(axis).freedom
        is_apart = axis == Z and scaling.height != scaling.plan
        return None if redundancy is None else EstimatedScale((self._path, is_apart), redundancy)

    def of_ellipses(self) -> Floats:
        return self._of_points(PLANE)

    def of_heights(self) -> Floats:
        return self._of_points((Z,))

    def of_relative_ellipses(self, first: Ints, second: Ints, *, neighbours: bool) -> Floats:
        if not self.is_inherited:
            return self._uniform(len(first), PLANE)
        covariances = self._solution.relative_covariances(first, second, neighbours=neighbours)
        return self._combined(covariances, self._gains[second] - self._gains[first], PLANE)

    def _of_points(self, axes: tuple[int, ...]) -> Floats:
        if not self.is_inherited:
            return self._uniform(len(self._solution.coordinates), axes)
        return self._combined(self._solution.covariances, self._gains, axes)

    def _uniform(self, count: int, axes: tuple[int, ...]) -> Floats:
        own = self.own_scale(axes[0])
        return np.full(count, float(own.redundancy) if own else np.inf)

    def _combined(self, covariances: Floats, gains: Floats, axes: tuple[int, ...]) -> Floats:
        covariances, gains = covariances[:, axes][:, :, axes], gains[:, axes]
        everything = np.arange(len(self._borrowed))
        parts = {scale: gains @ part @ gains.mT for scale, part in self._sources.estimated_parts(everything).items()}
        if own := self.own_scale(axes[0]):
            parts[own] = covariances
        return effective_freedom(covariances, parts)

    def _find_gains(self) -> Floats:
        """For each point and axis, how it moves with each borrowed coordinate, scaled as its σ is."""
        solution, design = self._solution, self._solution.design
        weights = design.whitening.T @ design.whitening[:, self._borrowed]
        moves = solution.cofactors.times((solution.equations.matrix.T @ weights).toarray())
        gains = np.where(design.unknown[:, :, None], moves[design.columns], 0.0)
        return gains * solution.statistics.scaling.by_axis[:, None]

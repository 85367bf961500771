"""The seven-parameter Helmert transformation, new = t + m·R·old, fitted by least squares for any rotation.

The solution is the closed one of the orthogonal Procrustes problem. Angles are those of PROJ's `helmert +exact`:
R = Rx·Ry·Rz as a position vector turns, and the transpose of that for a coordinate frame.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from surveycalc.arrays import Floats

Convention = Literal["position_vector", "coordinate_frame"]
_GIMBAL_LOCK = 1e-9
"""With a smaller cosine of ry, the rotations about X and Z are one and the same."""


@dataclass(frozen=True, eq=False)
class Helmert:
    """`old` and `new` have a row for each common point. All coordinates of `new` have equal weight."""

    old: Floats
    new: Floats
    convention: Convention = "position_vector"

    @cached_property
    def centres(self) -> tuple[Floats, Floats]:
        return self.old.mean(axis=0), self.new.mean(axis=0)

    @cached_property
    def products(self) -> Floats:
        """Σ new·oldᵀ, about the centroids."""
        return (self.new - self.centres[1]).T @ (self.old - self.centres[0])

    @cached_property
    def rotation(self) -> Floats:
        left, _values, right = np.linalg.svd(self.products)
        rotation: Floats = left @ np.diag([1, 1, np.sign(np.linalg.det(left @ right))]) @ right
        return rotation

    @cached_property
    def scale(self) -> float:
        return float((self.rotation * self.products).sum() / ((self.old - self.centres[0]) ** 2).sum())

    @property
    def shifts(self) -> Floats:
        return self.transformed(np.zeros((1, 3))).ravel()

    @cached_property
    def angles(self) -> Floats:
        r = self.turned_axes
        across = math.hypot(r[0, 0], r[0, 1])
        about_y = math.atan2(r[0, 2], across)
        if across < _GIMBAL_LOCK:
            return np.array([math.atan2(r[2, 1], r[1, 1]), about_y, 0.0])
        return np.array([math.atan2(-r[1, 2], r[2, 2]), about_y, math.atan2(-r[0, 1], r[0, 0])])

    @property
    def turned_axes(self) -> Floats:
        """The matrix that equals Rx·Ry·Rz."""
        return self.rotation if self.convention == "position_vector" else self.rotation.T

    @cached_property
    def residuals(self) -> Floats:
        """Transformed minus given."""
        return self.scale * self._turned(self.old) - (self.new - self.centres[1])

    @property
    def redundancy(self) -> int:
        return self.new.size - 7

    @cached_property
    def sigma0(self) -> float:
        return math.sqrt((self.residuals**2).sum() / self.redundancy)

    def transformed(self, points: Floats) -> Floats:
        return self.centres[1] + self.scale * self._turned(points)

    def covariances(self, points: Floats) -> Floats:
        """A matrix for each transformed point, as it follows from the parameters."""
        rows = self._design(points)
        return rows @ self._covariance @ rows.mT

    @cached_property
    def parameter_covariance(self) -> Floats:
        """Of the shifts, the angles and the scale. NaN for angles that cannot be told apart."""
        (sin_x, sin_y, _sin_z), (cos_x, cos_y, _cos_z) = np.sin(self.angles), np.cos(self.angles)
        axes = np.array([[1, 0, sin_y], [0, cos_x, -sin_x * cos_y], [0, sin_x, cos_x * cos_y]])
        by_turn = np.linalg.inv(axes) if cos_y > _GIMBAL_LOCK else np.full((3, 3), np.nan)
        jacobian = np.eye(7)
        jacobian[:3] = self._design(np.zeros((1, 3)))[0]
        jacobian[3:6, 3:6] = by_turn if self.convention == "position_vector" else -by_turn @ self.rotation.T
        return jacobian @ self._covariance @ jacobian.T

    def linearised(self) -> tuple[Floats, float]:
        """The shifts and angles for the small-angle matrix, and how far that form misses at the common points."""
        turn = (self.rotation - self.rotation.T) / 2
        angles = np.array([turn[2, 1], turn[0, 2], turn[1, 0]]) * (1 if self.convention == "position_vector" else -1)
        lacking = self.scale * (self.rotation - np.eye(3) - turn)
        misses = np.linalg.norm((self.old - self.centres[0]) @ lacking.T, axis=1)
        return np.concatenate([self.shifts + lacking @ self.centres[0], angles]), float(misses.max())

    def _turned(self, points: Floats) -> Floats:
        return (points - self.centres[0]) @ self.rotation.T

    def _design(self, points: Floats) -> Floats:
        """How each point changes with the new centroid, a small turn about it, and the scale."""
        arms = self._turned(points)
        by_turn = self.scale * np.cross(np.eye(3), arms[:, None, :]).mT
        return np.concatenate([np.broadcast_to(np.eye(3), by_turn.shape), by_turn, arms[:, :, None]], axis=2)

    @cached_property
    def _covariance(self) -> Floats:
        design = self._design(self.old).reshape(-1, 7)
        return self.sigma0**2 * np.linalg.inv(design.T @ design)

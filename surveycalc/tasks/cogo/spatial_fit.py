"""The seven-parameter Helmert fit, from the points as they were typed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import final

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.geodesy.ellipsoid import GRS80, local_axes
from surveycalc.geodesy.helmert import Convention, Helmert
from surveycalc.i18n import _
from surveycalc.problems import CellPath, InputError, Problem
from surveycalc.tasks.base.form import Context, Data
from surveycalc.tasks.base.result import Computed
from surveycalc.tasks.cogo.suspects import Suspects, suspects_among
from surveycalc.units.dimensions import ARCSECOND, LENGTH
from surveycalc.units.reading import read_value, too_large
from surveycalc.units.turns import within_half_turn

OLD_AXES, NEW_AXES = ("old_x", "old_y", "old_z"), ("new_x", "new_y", "new_z")
PARAMETERS = ("tX", "tY", "tZ", "rX", "rY", "rZ", "s")
_NEAR_SURFACE = 12_000.0
"""Metres. No mark lies higher or lower. Coordinates whose third stays below this are those of a grid, with a height."""
_LARGEST = 1e9
_THINNEST, _THINNEST_SHARE = 0.002, 1e-6
"""Points that stray less from a line, in metres or as a share of its length, stray by the rounding of their digits."""
_SLENDER = 0.01
"""Common points that stray less from a line, as a share of its length, fix the rotation about it badly."""
_BAD_FIT = 0.01
"""σ₀ as a share of the size of the figure."""
_MIRROR_GAIN = 10
"""A mirror image that fits this many times better does not do so by chance."""
_SMALL_ANGLE_MISS = 1e-4
"""Metres. The small-angle formula serves where it keeps this close to the rigorous one."""


class SpatialMatch(Data, frozen=True):
    """A point's Cartesian X, Y and Z in the old system. It is a common point if it has new ones too."""

    name: str = ""
    old_x: str = ""
    old_y: str = ""
    old_z: str = ""
    new_x: str = ""
    new_y: str = ""
    new_z: str = ""
    used: bool = True


@final
@dataclass(eq=False)
class SpatialFit(Computed):
    helmert: Helmert
    common: list[str]
    names: list[str]
    """Those of the points that are transformed."""
    old: Floats
    problems: list[Problem]
    suspects: list[str]

    @property
    def new(self) -> Floats:
        return self.helmert.transformed(self.old)

    @property
    def sigmas(self) -> Floats:
        return np.sqrt(np.diagonal(self.helmert.covariances(self.old), axis1=1, axis2=2))

    @property
    def parameters(self) -> Floats:
        """In the order of `PARAMETERS`. The last is the scale less one."""
        return np.concatenate([self.helmert.shifts, self.helmert.angles, [self.helmert.scale - 1]])

    @property
    def parameter_sigmas(self) -> Floats:
        return np.sqrt(np.diag(self.helmert.parameter_covariance))

    @property
    def small_angle_parameters(self) -> Floats | None:
        """Those for a program that takes sin r = r and cos r = 1; None where the rotations are too large."""
        values, miss = self.helmert.linearised()
        return np.append(values, self.helmert.scale - 1) if miss < _SMALL_ANGLE_MISS else None

    @property
    def local_residuals(self) -> Floats | None:
        """East, north and up, if the new coordinates are Earth-centred."""
        axes = horizons(self.helmert.new)
        return None if axes is None else np.einsum("nij,nj->ni", axes, self.helmert.residuals)

    def refitted(self, generator: np.random.Generator, size: int) -> Floats:
        """How the parameters, and then each point's X, Y and Z, change with drawn new coordinates: a column a draw."""
        helmert, columns = self.helmert, []
        for errors in generator.normal(0, helmert.sigma0, (size, *helmert.new.shape)):
            drawn = replace(self, helmert=replace(helmert, new=helmert.new + helmert.residuals + errors))
            columns.append(np.concatenate([drawn.parameters, drawn.new.ravel()]))
        changes = (np.array(columns) - np.concatenate([self.parameters, self.new.ravel()])).T
        changes[3:6] = within_half_turn(changes[3:6])
        return np.asarray(changes)

    def proj_string(self) -> str:
        sizes = (1, 1, 1, ARCSECOND, ARCSECOND, ARCSECOND, 1e-6)
        values = zip(("x", "y", "z", "rx", "ry", "rz", "s"), self.parameters / sizes, strict=True)
        terms = " ".join(f"+{key}={value:z.{5 if key in 'xyz' else 7}f}" for key, value in values)
        return f"+proj=helmert {terms} +convention={self.helmert.convention} +exact"


def horizons(points: Floats) -> Floats | None:
    """For each point, rows of unit vectors to the east, the north and up. None unless the points are Earth-centred."""
    # Any datum's ellipsoid gives the same east, north and up, as far as a residual can tell.
    longitude, latitude, height = GRS80.from_ecef(points)
    if abs(height).max() > _NEAR_SURFACE or abs(points[:, 2]).max() < _NEAR_SURFACE:
        return None
    return np.stack(local_axes(longitude, latitude), axis=1)


def fit_in_space(
    matches: Sequence[SpatialMatch], convention: Convention, path: CellPath, context: Context
) -> SpatialFit:
    """`path` is that of the list. Raises InputError."""
    old, new = _read(matches, path)
    if len(new) < 3:
        message = _("This transformation needs at least {count} common points.").format(count=3)
        raise InputError(Problem(message, cell=(*path, len(matches), "name")))
    helmert = Helmert(np.array([old[name] for name in new]), np.array(list(new.values())), convention)
    for points, axes in ((helmert.old, OLD_AXES), (helmert.new, NEW_AXES)):
        length, width = _extent(points)
        if width < max(_THINNEST, _THINNEST_SHARE * length):
            message = _("The common points coincide or lie on one line, so they do not fix the transformation.")
            raise InputError(Problem(message, points=tuple(new), cell=(*path, 0, axes[0])))
    if helmert.scale * _extent(helmert.old)[0] < _THINNEST:
        raise InputError(Problem(_bad_fit(), points=tuple(new)))
    others = [name for name in old if name not in new]
    rows = {match.name: (*path, row) for row, match in enumerate(matches) if match.name in new}
    suspects = suspects_among("similar", rows, helmert.old, helmert.new, context)
    kept = [name not in suspects.names for name in new]
    sound = Helmert(helmert.old[kept], helmert.new[kept], convention)
    if _is_mirrored(sound):
        suspects = Suspects([], [])
    problems = [Problem(message, "warning") for message in _doubts(helmert, sound)] + suspects.problems
    places = np.array([old[name] for name in others]).reshape(-1, 3)
    return SpatialFit(helmert, list(new), others, places, problems, suspects.names)


def _read(matches: Sequence[SpatialMatch], path: CellPath) -> tuple[dict[str, list[float]], dict[str, list[float]]]:
    old: dict[str, list[float]] = {}
    new: dict[str, list[float]] = {}
    problems = []

    def number(row: int, field: str) -> float:
        try:
            value = read_value(text := getattr(matches[row], field), LENGTH)
            if abs(value) > _LARGEST:
                raise too_large(text)
        except InputError as error:
            problems.append(Problem(f"{matches[row].name}: {error}", cell=(*path, row, field)))
            return math.nan
        return value

    for row, match in enumerate(matches):
        if match == SpatialMatch():
            continue
        if not match.name or match.name in old:
            problems.append(Problem(_("Each point needs a name of its own."), cell=(*path, row, "name")))
        old[match.name] = [number(row, field) for field in OLD_AXES]
        if match.used and any(getattr(match, field) for field in NEW_AXES):
            new[match.name] = [number(row, field) for field in NEW_AXES]
    if problems:
        raise InputError(*problems)
    return old, new


def _extent(points: Floats) -> tuple[float, float]:
    """The root mean square of the distances along the line that fits best, and across it."""
    spread = np.linalg.svd(points - points.mean(axis=0), compute_uv=False) / math.sqrt(len(points))
    return float(spread[0]), float(spread[1])


def _bad_fit() -> str:
    return _("The common points fit very badly. Check their names, and the order of their coordinates.")


def _is_mirrored(helmert: Helmert) -> bool:
    mirrored = Helmert(helmert.old[:, [1, 0, 2]], helmert.new)
    fits_mirrored = helmert.sigma0 > max(_MIRROR_GAIN * mirrored.sigma0, _THINNEST)
    # Points in one plane fit their mirror image perfectly, by turning over.
    is_overturned = _up(helmert.new) @ helmert.rotation @ _up(helmert.old) < -math.sqrt(0.5)
    return bool(fits_mirrored or is_overturned)


def _doubts(helmert: Helmert, sound: Helmert) -> list[str]:
    """`sound` is the fit without the suspects, which could otherwise turn it over."""
    doubts = []
    length, width = _extent(helmert.new)
    if width < _SLENDER * length:
        doubts.append(
            _("The common points lie nearly on one line, so the rotation about it is weak. Add one beside it.")
        )
    if _is_mirrored(sound):
        doubts.append(
            _(
                "One system seems to be the mirror image of the other, which no rotation undoes. "
                "In a local system give east as X, north as Y and the height as Z."
            )
        )
    elif sound.sigma0 > _BAD_FIT * length:
        doubts.append(_bad_fit())
    return doubts


def _up(points: Floats) -> Floats:
    axes = horizons(points)
    return np.array([0.0, 0.0, 1.0]) if axes is None else axes[:, 2].mean(axis=0)

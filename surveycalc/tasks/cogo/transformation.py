"""The Transformation task, and its plane models: rigid, Helmert and affine.

Their parameters are fitted by least squares about the centroid. They then enter the equations as
correlated inputs, so the engine carries their precision to every transformed point.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import ClassVar, Literal, NamedTuple, final

import numpy as np

from surveycalc.adjustment.fitting.common_points import Family, fit_points
from surveycalc.arrays import Floats
from surveycalc.formula.evaluation import value_of
from surveycalc.formula.parser import parse
from surveycalc.geodesy.earth import Earth
from surveycalc.geodesy.helmert import Convention
from surveycalc.i18n import N_, _
from surveycalc.problems import CellPath
from surveycalc.propagation.freedom import EstimatedScale
from surveycalc.propagation.inputs import Input
from surveycalc.propagation.noise import resting_on
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.equation_task import Derived, Unfinished, derive
from surveycalc.tasks.base.form import Calculation, Context, Data
from surveycalc.tasks.cogo.converting import Conversion, Converted, convert_in_job, leads_into
from surveycalc.tasks.cogo.spatial_fit import SpatialFit, SpatialMatch, fit_in_space
from surveycalc.tasks.cogo.suspects import Suspects, suspects_among
from surveycalc.units.dimensions import ANGLE, LENGTH, NUMBER
from surveycalc.units.reading import read_value

_BAD_FIT = 0.01
"""σ₀ as a share of the size of the figure."""
_THINNEST = 1e-6
"""Common points that spread less, in metres or as a share of their length, coincide or lie on one line."""
_LARGEST = 1e9
"""Metres. No survey comes near it, and squares of it keep their digits."""
_DIMENSIONS = {"U0": LENGTH, "V0": LENGTH, "w": ANGLE}
_FAMILIES: dict[str, Family] = {"rigid": "rigid", "helmert": "similar", "affine": "affine"}
_MATRICES = {
    "rigid": ("cos(w)", "sin(w)", "-sin(w)", "cos(w)"),
    "helmert": ("a", "b", "-b", "a"),
    "affine": ("a", "b", "c", "d"),
}


class Match(Data, frozen=True):
    """A point in the old system. It is a common point if it has new coordinates, here or in the register."""

    name: str = ""
    y: str = ""
    x: str = ""
    new_y: str = ""
    new_x: str = ""
    used: bool = True


class CommonPoints(NamedTuple):
    """The points that the parameters were fitted to, with a residual in y and x for each."""

    names: list[str]
    places: Floats
    residuals: Floats
    redundancy: int
    sigma0: float | None
    family: Family
    old: Floats
    """About their centroid."""
    suspects: list[str]

    def refitted(self, generator: np.random.Generator, size: int) -> dict[str, Floats]:
        """The parameters of every model, fitted to new coordinates that are drawn about the fitted ones."""
        drawn = self.places + self.residuals + generator.normal(0, self.sigma0 or 0, (size, *self.places.shape))
        centres, matrices, _residuals = fit_points(self.family, self.old, drawn, np.ones((size, len(self.names))))
        a, b, c, d = matrices.reshape(-1, 4).T
        return {"U0": centres[:, 0], "V0": centres[:, 1], "a": a, "b": b, "c": c, "d": d, "w": np.arctan2(b, a)}


@final
@dataclass(eq=False)
class FittedTransformation(Derived):
    common: CommonPoints


class Transformation(Calculation, frozen=True, tag="transformation"):
    title: ClassVar[str] = N_("Transformation")

    model: Literal["rigid", "helmert", "affine", "spatial", "convert"] = "helmert"
    points: tuple[Match, ...] = ()
    """Those of the plane models. The other two keep lists of their own, so a change of model loses nothing."""
    spatial_points: tuple[SpatialMatch, ...] = ()
    convention: Convention = "position_vector"
    conversion: Conversion = Conversion()

    @property
    def mode_title(self) -> str:
        return _("Conversion") if self.model == "convert" else _(self.title)

    def new_points(self) -> dict[str, str]:
        if self.model == "spatial":
            return {}
        if self.model == "convert":
            return {point.name: "yxz" if point.has("z") else "yx" for point in self.conversion.points}
        return {point.name: "yx" for point in self.points if not (point.new_y or point.new_x) or not point.used}

    def sought_points(self) -> dict[str, str]:
        if self.model not in _MATRICES:
            return self.new_points()
        return {point.name: "yx" for point in self.points if not point.used}

    def serves(self, earth: Earth | None) -> bool:
        return self.model != "convert" or leads_into(self.conversion, earth)

    def named_points(self) -> set[str]:
        return {point.name for point in self.points} if self.model in _MATRICES else set()

    def compute(self, context: Context) -> FittedTransformation | SpatialFit | Converted | Unfinished:
        if self.model == "convert":
            return convert_in_job(self.conversion, context)
        if self.model == "spatial":
            return fit_in_space(self.spatial_points, self.convention, (*context.path, "spatial_points"), context)
        return derive(context, self._solve)

    def _solve(self, derivation: Derivation) -> FittedTransformation:
        old, new = self._read(derivation)
        needed = 3 if self.model == "affine" else 2
        if len(new) < needed:
            message = _("This transformation needs at least {count} common points.")
            derivation.refuse(message.format(count=needed), "points", len(self.points), "name")
        source, target = np.array([old[row] for row in new]), np.array(list(new.values()))
        centre = source.mean(axis=0)
        spread = np.linalg.svd(source - centre, compute_uv=False)
        if spread[needed - 2] <= _THINNEST * max(spread[0], 1) or not np.ptp(target, axis=0).any():
            derivation.refuse(
                _("The common points coincide or lie on one line, so they do not fix the transformation."),
                "points",
                0,
                "y",
            )
        for name, value in zip(("u0", "v0"), centre.tolist(), strict=True):
            derivation.inputs[name] = Input(name, value, LENGTH)
        rows = {self.points[row].name: (*derivation.context.path, "points", row) for row in new}
        common = self._fit(derivation, source - centre, target, rows)

        a, b, c, d = _MATRICES[self.model]
        derivation.result(f"ty = U0 - {a}*u0 - {b}*v0", _("Shift in y"))
        derivation.result(f"tx = V0 - {c}*u0 - {d}*v0".replace("- -", "+ "), _("Shift in x"))
        if self.model == "rigid":
            derivation.result("alpha = w", _("Rotation, clockwise"))
        elif self.model == "helmert":
            derivation.result("alpha = atan2(b, a)", _("Rotation, clockwise"))
            derivation.result("m = hypot(a, b)", _("Scale"))
        else:
            derivation.result("alpha_y = atan2(-c, a)", _("Rotation of the y axis"))
            derivation.result("alpha_x = atan2(b, d)", _("Rotation of the x axis"))
            derivation.result("m_y = hypot(a, c)", _("Scale along y"))
            derivation.result("m_x = hypot(b, d)", _("Scale along x"))
        for row in (row for row in old if row not in new):
            point = derivation.new(self.points[row].name, "points", row, "name")
            derivation.check()
            u, v = f"u_{point.tag}", f"v_{point.tag}"
            derivation.inputs |= {
                name: Input(name, value, LENGTH) for name, value in zip((u, v), old[row], strict=True)
            }
            derivation.result(f"{point.y} = U0 + {a}*({u} - u0) + {b}*({v} - v0)")
            derivation.result(f"{point.x} = V0 + {c}*({u} - u0) + {d}*({v} - v0)".replace("+ -", "- "))
        return FittedTransformation(derivation, derivation.propagate(self.correlations), common)

    def matrix(self, derivation: Derivation) -> Floats:
        """What turns a step in old y and x into one in new."""
        entries = parse(f"m{i} = {text}" for i, text in enumerate(_MATRICES[self.model]))
        values = derivation.values()
        return np.array([value_of(entry.expression, values) for entry in entries]).reshape(2, 2)

    def _read(self, derivation: Derivation) -> tuple[dict[int, list[float]], dict[int, list[float]]]:
        old, new = {}, {}
        seen: set[str] = set()
        for row, point in enumerate(self.points):
            if point == Match():
                continue
            if not point.name or point.name in seen:
                derivation.report(_("Each point needs a name of its own."), "points", row, "name")
            seen.add(point.name)

            def numbers(*fields: str, row: int = row, point: Match = point) -> list[float]:
                readers = ((field, partial(read_value, getattr(point, field), LENGTH)) for field in fields)
                return [
                    derivation.attempt(point.name, ("points", row, field), reader) or 0.0 for field, reader in readers
                ]

            old[row] = numbers("y", "x")
            if point.used and (point.new_y or point.new_x):
                new[row] = numbers("new_y", "new_x")
            elif point.used and derivation.context.listed(point.name, "y"):
                new[row] = [derivation.context.coordinate(point.name, axis).value for axis in "yx"]
            if max(map(abs, old[row] + new.get(row, []))) > _LARGEST:
                derivation.report(_("{text} is too large.").format(text=point.name), "points", row, "y")
        derivation.check()
        return old, new

    def _fit(self, derivation: Derivation, source: Floats, target: Floats, rows: dict[str, CellPath]) -> CommonPoints:
        u, v = source.T
        middle, zero = target.mean(axis=0), np.zeros(len(u))
        observed = (target - middle).T.ravel()
        columns = {"a": np.r_[u, v], "b": np.r_[v, -u]}
        if self.model == "affine":
            columns = {"a": np.r_[u, zero], "b": np.r_[v, zero], "c": np.r_[zero, u], "d": np.r_[zero, v]}
        design = np.stack(list(columns.values()), axis=1)
        values = np.linalg.lstsq(design, observed)[0]
        fitted = design @ values
        if self.model == "rigid":
            turn = math.atan2(values[1], values[0])
            fitted, values = design @ [math.cos(turn), math.sin(turn)], np.array([turn])
            columns = {"w": design @ [-math.sin(turn), math.cos(turn)]}
        columns = {"U0": np.r_[zero + 1, zero], "V0": np.r_[zero, zero + 1]} | columns
        residuals, redundancy = fitted - observed, len(observed) - len(columns)
        sigma0 = math.sqrt(residuals @ residuals / redundancy) if redundancy else None
        if sigma0 is None:
            derivation.report(
                _("There is no redundancy, so nothing checks the common points and no precision follows."), warning=True
            )
        path = derivation.context.path
        gains = np.linalg.pinv(np.stack(list(columns.values()), axis=1))
        for name, value, gain in zip(columns, [*middle.tolist(), *values.tolist()], gains, strict=True):
            dimension = _DIMENSIONS.get(name, NUMBER)
            noise = None if sigma0 is None else resting_on({path: sigma0 * gain}, EstimatedScale(path, redundancy))
            derivation.inputs[name] = Input(name, value, dimension, noise)
        family = _FAMILIES[self.model]
        suspects = suspects_among(family, rows, source, target, derivation.context) if redundancy else Suspects([], [])
        derivation.problems += suspects.problems
        remaining = suspects.sigma0 if suspects.names else sigma0
        if remaining is not None and remaining > _BAD_FIT * math.sqrt(np.mean(observed**2)):
            derivation.report(
                _("The common points fit very badly. Check their names, and that y and x are not swapped."),
                warning=True,
            )
        return CommonPoints(
            list(rows), target, residuals.reshape(2, -1).T, redundancy, sigma0, family, source, suspects.names
        )

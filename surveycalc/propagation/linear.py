"""Propagate true errors (Δy = JΔx) and covariance (Σyy = JΣxxJᵀ) through equations.

Values, σ, true errors and the covariance of each point cost time and room in proportion to the equations. The whole
matrices grow with their square, and are made when they are first asked for.
"""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from surveycalc.arrays import Floats, Ints
from surveycalc.formula.dimensions import infer
from surveycalc.formula.evaluation import evaluate
from surveycalc.formula.tree import Equation, Equations, Fault, Name, walk
from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.propagation.chain import MOST_PLANS, Chain
from surveycalc.propagation.chained_noise import ChainedNoise
from surveycalc.propagation.freedom import finite
from surveycalc.propagation.inputs import Input, correlated
from surveycalc.propagation.noise import JointNoise, correlation_of
from surveycalc.units.dimensions import Dimension


@dataclass(frozen=True)
class Estimate:
    """One unknown, in metres and radians. What does not apply is None."""

    value: float
    sigma: float | None
    error: float | None
    true_value: float | None
    exact_value: float | None
    derivatives: dict[str, float]
    contributions: dict[str, float] | None
    degrees_of_freedom: float | None = None
    """Of σ, where it rests on an estimate of σ0."""


class Propagation(Mapping[str, Estimate]):
    """The unknowns by name, and the matrices that led to them."""

    def __init__(
        self,
        equations: Sequence[Equation],
        inputs: Sequence[Input],
        correlations: Mapping[tuple[str, str], float],
        unknowns: Sequence[str],
        asides: Sequence[Equation] = (),
        pairs: Sequence[tuple[str, str]] = (),
    ) -> None:
        """`asides` get a value, a σ and a true error, and stay out of every matrix.

        `pairs` are the results whose covariance will be asked for, such as the y and x of a point.
        """
        self.equations, self.asides = equations, asides
        self.inputs, self._correlations = inputs, correlations
        self.unknowns = unknowns
        self.index = {name: i for i, name in enumerate(unknowns)}
        self.observations = [item for item in inputs if item.observed]
        self.has_sigmas = any(item.noise is not None for item in inputs)
        self.has_errors = any(item.error is not None for item in inputs)

        given = {item.name: item.value for item in inputs}
        every = Equations((*equations, *asides))
        kinds = tuple([(item.name, item.dimension, None if item.observed else item.value) for item in inputs])
        self.dimensions = _checked_dimensions(every, kinds)
        self.chain = Chain(every, given, [item.name for item in self.observations], pairs)
        self.computed = self.chain.values
        self.rows = self.chain.rows_of(unknowns)
        """Those of the unknowns in the chain."""
        self.unknown_values: Floats = np.array([self.computed[name] for name in unknowns])

        with np.errstate(all="ignore"):
            self.input_errors = np.array([item.error or 0.0 for item in self.observations])
            # Adding zero turns -0.0 into 0.0, here and in the matrices.
            self._every_error = self.chain.carry(self.input_errors, _summed_contributions) + 0.0
            self.errors: Floats = self._every_error[self.rows]
            self.noise = ChainedNoise(self.chain, self.observations, correlations)
            self.sigmas: Floats = np.sqrt(self.noise.covariances(self.rows[:, None])[:, 0, 0])
            are_finite = np.isfinite(self.unknown_values + self.errors + self.sigmas) & self.noise.is_finite
        if not are_finite.all():
            name = unknowns[int(np.argmin(are_finite))]
            raise InputError(_("The error of {name} overflows: it is too large.").format(name=name))

    def rows_with(self, dimension: Dimension | None) -> Ints:
        """Among the unknowns."""
        return np.array(self._rows_by_dimension.get(dimension, ()), np.intp)

    @cached_property
    def _rows_by_dimension(self) -> dict[Dimension | None, list[int]]:
        rows: dict[Dimension | None, list[int]] = {}
        for row, name in enumerate(self.unknowns):
            rows.setdefault(self.dimensions[name], []).append(row)
        return rows

    @cached_property
    def _gradients(self) -> Floats:
        return self.chain.carry(np.eye(len(self.observations))) + 0.0

    @cached_property
    def jacobian(self) -> Floats:
        return np.asarray(self._gradients[self.rows])

    @cached_property
    def contributions(self) -> Floats:
        return np.asarray(self.jacobian * self.input_errors + 0.0)

    @cached_property
    def input_noise(self) -> JointNoise:
        return correlated(self.observations, self._correlations)

    @cached_property
    def correlation(self) -> Floats:
        return correlation_of(self.covariance_of(self.unknowns))

    @cached_property
    def freedoms(self) -> Floats:
        """The degrees of freedom of each σ; infinite where it is known."""
        return self.noise.freedoms(self.rows[:, None])

    def freedom_of(self, names: Sequence[str]) -> float:
        """The degrees of freedom of any one name, or of the ellipse of two."""
        return float(self.noise.freedoms(self.chain.rows_of(names)[None])[0])

    def ellipse_freedoms(self, pairs: Sequence[tuple[str, str]]) -> Floats:
        return self.noise.freedoms(self._pair_rows(pairs))

    def pair_covariances(self, pairs: Sequence[tuple[str, str]]) -> Floats:
        return self.noise.covariances(self._pair_rows(pairs))

    def _pair_rows(self, pairs: Sequence[tuple[str, str]]) -> Ints:
        return self.chain.rows_of(name for pair in pairs for name in pair).reshape(-1, 2)

    @cached_property
    def exact(self) -> dict[str, float]:
        """f(x + Δx), for each unknown where that exists."""
        scope = evaluate(self.equations, {item.name: item.value + (item.error or 0.0) for item in self.inputs})
        return {name: float(scope[name]) for name in self.unknowns if math.isfinite(scope[name])}

    def variance_shares(self, row: int) -> Floats:
        """Each observation's share of one unknown's variance. With correlations a share can be negative."""
        gradient, weights = self.jacobian[row], self.input_noise.weights
        parts = gradient * (weights @ (gradient @ weights))
        return np.asarray(parts / (self.sigmas[row] ** 2 or np.inf))

    def gradient_of(self, name: str) -> Floats:
        """The derivatives of any input, step or unknown by the observations."""
        return np.asarray(self._gradients[self.chain.rows[name]])

    def covariance_of(self, names: Sequence[str]) -> Floats:
        return np.asarray(self.noise.covariances(self.chain.rows_of(names)[None])[0])

    def sigma_of(self, name: str) -> float:
        """Of any input, step, unknown or aside."""
        if name in self.index:
            return float(self.sigmas[self.index[name]])
        return math.sqrt(self.covariance_of([name])[0, 0])

    def error_of(self, name: str) -> float:
        return float(self._every_error[self.chain.rows[name]])

    @cached_property
    def _unknowns_noise(self) -> JointNoise:
        return self.input_noise.mapped(self.jacobian)

    def as_input(self, name: str) -> Input:
        """An unknown, or an input, for another calculation to go on from."""
        if name not in self.index:
            return next(item for item in self.inputs if item.name == name)
        i = self.index[name]
        noise = self._unknowns_noise.row(i) if self.has_sigmas else None
        error = float(self.errors[i]) if self.has_errors else None
        return Input(name, self.computed[name], self.dimensions[name], noise, error)

    def __getitem__(self, name: str) -> Estimate:
        i = self.index[name]
        value, error = self.computed[name], float(self.errors[i])
        names = [item.name for item in self.observations]
        shares = zip(self.observations, self.contributions[i].tolist(), strict=True)
        return Estimate(
            value=value,
            sigma=float(self.sigmas[i]) if self.has_sigmas else None,
            error=error if self.has_errors else None,
            true_value=value + error if self.has_errors else None,
            exact_value=self.exact.get(name) if self.has_errors else None,
            derivatives=dict(zip(names, self.jacobian[i].tolist(), strict=True)),
            contributions={x.name: part for x, part in shares if x.error is not None} or None,
            degrees_of_freedom=finite(self.freedoms[i]),
        )

    def __iter__(self) -> Iterator[str]:
        return iter(self.unknowns)

    def __len__(self) -> int:
        return len(self.unknowns)


def _summed_contributions(jacobian: Floats, errors: Floats) -> Floats:
    """Unlike a matrix product, it rounds each term, so that equal and opposite ones leave exactly zero."""
    return np.asarray((jacobian * errors).sum(axis=1))


@lru_cache(maxsize=MOST_PLANS)
def _checked_dimensions(
    equations: Equations, inputs: tuple[tuple[str, Dimension | None, float | None], ...]
) -> Mapping[str, Dimension | None]:
    """Each input has its name, its dimension, and its value if it is a constant. An observed value does not matter."""
    dimensions = {name: dimension for name, dimension, _value in inputs}
    _require_values(equations, dimensions.keys())
    return infer(equations, dimensions, {name: value for name, _dimension, value in inputs if value is not None})


def _require_values(equations: Sequence[Equation], given: Collection[str]) -> None:
    known = set(given)
    for equation in equations:
        if equation.name in given:
            raise equation.error(Fault(_("it is a result, so it cannot be given a value as well."), 0))
        if not known.issuperset(equation.operands):
            node = next(n for n in walk(equation.expression) if isinstance(n, Name) and n.name not in known)
            raise equation.error(Fault(_("{name} has no value.").format(name=node.name), node.at))
        known.add(equation.name)

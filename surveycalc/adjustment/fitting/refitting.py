"""Monte Carlo for typed equations: draw the observations about their adjusted values, and adjust them again.

The minimum has v = QAᵀk, Bᵀk = 0 and F(l + v, x) = 0. Many draws approach it at once, by Newton's method with the
solution's own matrix. A draw that does not settle so is adjusted from the start.
"""

from collections.abc import Mapping

import numpy as np

from surveycalc.adjustment.fitting.constrained import ConstrainedFit, ConstrainedPass, fit_constrained
from surveycalc.adjustment.fitting.general import Fitted, fit
from surveycalc.arrays import Floats, Ints
from surveycalc.formula.evaluation import value_of
from surveycalc.formula.tree import names_in
from surveycalc.problems import InputError
from surveycalc.progress import checkpoint
from surveycalc.units.turns import within_half_turn

_QUICK_PASSES = 25
_SETTLED = 1e-3
"""In standard deviations of what moves. No count of draws would show a shorter step."""
_DIFFERENCE = 0.05
"""The step of a central difference, in standard deviations: too short to bend, and far above rounding."""
_RESOLUTION = 1e-13
"""A shorter step, as a share of the value, is its rounding."""
_LEAST_SCALE = 1e-3
"""A perfect fit has a σ0 of zero, and differences still need a step."""
_NUMBERS_AT_ONCE = 200_000
_TRIAL = 1000
_DERIVATIVES_PER_OBSERVATION, _ENTRIES_PER_OBSERVATION = 4, 2000
"""So many differences, or entries of the dense matrices, take as long as one observation of a network."""
_COST_IN_FULL = 3000
"""For each equation of a draw that is adjusted from the start."""


class EquationDraws:
    """`values` has every name as it was adjusted. The errors are `scale` times `root` times independent draws."""

    def __init__(
        self, fitted: Fitted, values: Mapping[str, float], root: Floats, turning: list[bool], scale: float
    ) -> None:
        self._fitted, self._values, self._root, self._turning, self._scale = fitted, values, root, turning, scale
        self.names = fitted.observations + fitted.unknowns
        self._constraints = fitted.constraints if isinstance(fitted, ConstrainedFit) else []
        self._equations = [*fitted.conditions, *self._constraints]
        self._adjusted = np.array([values[name] for name in self.names])[:, None]
        index = {name: i for i, name in enumerate(self.names)}
        self._used = [[index[name] for name in names_in(e.expression) if name in index] for e in self._equations]

        last = fitted.passes[-1]
        self._cofactors = last.cofactors
        self._a = np.vstack([last.by_observations, np.zeros((len(self._constraints), len(fitted.observations)))])
        b = np.vstack([last.by_unknowns, last.constraints]) if isinstance(last, ConstrainedPass) else last.by_unknowns
        self._inverse = _bordered_inverse(self._a @ last.cofactors @ self._a.T, b, last.spreads)
        self._spreads = max(scale, _LEAST_SCALE) * np.r_[np.sqrt(np.diag(last.cofactors)), last.spreads][:, None]
        self.batch = max(1, _NUMBERS_AT_ONCE // len(self.names))

    def cost(self) -> float:
        """Of one draw, counted in observations of a plane network. A trial shows how many draws are slow."""
        quick = (
            sum(map(len, self._used)) / _DERIVATIVES_PER_OBSERVATION + len(self.names) ** 2 / _ENTRIES_PER_OBSERVATION
        )
        size = min(self.batch, _TRIAL)
        with np.errstate(all="ignore"):
            unsettled = self._solved_quickly(self._errors(np.random.default_rng(0), size))[1]
        return quick + len(unsettled) / size * _COST_IN_FULL * len(self._equations)

    def draw(self, generator: np.random.Generator, size: int) -> dict[str, Floats]:
        """The adjusted observations and the unknowns. NaN marks a draw that cannot be adjusted."""
        return dict(zip(self.names, self.solved(self._errors(generator, size)), strict=True))

    def solved(self, errors: Floats) -> Floats:
        """Rows in the order of `names`, where the observations are the adjusted ones plus each column of errors."""
        solved, unsettled = self._solved_quickly(errors)
        for column in unsettled.tolist():
            solved[:, column] = self._solved_in_full(self._adjusted[: len(errors), 0] + errors[:, column])
        return solved

    def _errors(self, generator: np.random.Generator, size: int) -> Floats:
        return self._scale * self._root @ generator.standard_normal((self._root.shape[1], size))

    def _solved_quickly(self, errors: Floats) -> tuple[Floats, Ints]:
        """The values, and the columns that have not settled."""
        count, size = errors.shape
        moves, correlates = np.zeros((len(self.names), size)), np.zeros((len(self._equations), size))
        tolerance = _SETTLED * self._spreads + _RESOLUTION * abs(self._adjusted)
        unsettled = np.arange(size)
        for _pass in range(_QUICK_PASSES):
            checkpoint()
            misclosures, pulls = self._linearised(self._adjusted + moves[:, unsettled], correlates[:, unsettled])
            lacking = self._cofactors @ pulls[:count] - (moves[:count] - errors)[:, unsettled]
            solution = self._inverse @ np.vstack([-misclosures - self._a @ lacking, -pulls[count:]])
            of_correlates, of_unknowns = np.split(solution, [len(self._equations)])
            steps = np.vstack([lacking + self._cofactors @ (self._a.T @ of_correlates), of_unknowns])
            moves[:, unsettled] += steps
            correlates[:, unsettled] += of_correlates
            unsettled = unsettled[~(abs(steps) < tolerance).all(axis=0)]
            if not len(unsettled):
                break
        return self._adjusted + moves, unsettled

    def _linearised(self, places: Floats, correlates: Floats) -> tuple[Floats, Floats]:
        """F, and Aᵀk above Bᵀk."""
        scope = {**self._values, **dict(zip(self.names, places, strict=True))}
        misclosures, pulls = np.empty(correlates.shape), np.zeros(places.shape)
        for row, (equation, used) in enumerate(zip(self._equations, self._used, strict=True)):
            misclosures[row] = self._reduced(row, value_of(equation.expression, scope))
            for i in used:
                ends = places[i] + _DIFFERENCE * self._spreads[i] * np.array([[-1], [1]])
                scope[self.names[i]] = ends
                before, after = value_of(equation.expression, scope)
                scope[self.names[i]] = places[i]
                pulls[i] += correlates[row] * self._reduced(row, after - before) / (ends[1] - ends[0])
        return misclosures, pulls

    def _reduced(self, row: int, gaps: Floats) -> Floats:
        return within_half_turn(gaps) if self._turning[row] else gaps

    def _solved_in_full(self, observed: Floats) -> Floats:
        fitted = self._fitted
        values = {**self._values, **dict(zip(fitted.observations, observed.tolist(), strict=True))}
        problem = values, fitted.observations, fitted.unknowns, self._root, self._turning
        try:
            if self._constraints:
                last = fit_constrained(fitted.conditions, self._constraints, *problem).passes[-1]
            else:
                last = fit(fitted.conditions, *problem).passes[-1]
        except InputError:
            return np.full(len(self.names), np.nan)
        return np.concatenate([observed + last.residuals, last.start + last.step])


def _bordered_inverse(cofactors: Floats, b: Floats, spreads: Floats) -> Floats:
    """The inverse of [[AQAᵀ, B], [Bᵀ, 0]], found with the units taken out."""
    sizes = np.sqrt(np.diag(cofactors) + ((b * spreads) ** 2).sum(axis=1))
    scales = np.r_[1 / sizes, spreads]
    matrix = np.block([[cofactors, b], [b.T, np.zeros((len(spreads), len(spreads)))]])
    return np.asarray(np.linalg.inv(matrix * scales * scales[:, None]) * scales * scales[:, None])

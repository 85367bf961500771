"""How each value of a working follows from earlier ones.

Each value is a cell. The working's own formulas say how a cell follows from earlier ones, and a formula is used only
if it gives the working's value from the working's numbers.
"""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.progress import checkpoint
from surveycalc.report.model.steps import Line, Matrices, Step, fits
from surveycalc.report.model.tables import Matrix
from surveycalc.report.teaching.practice import Place, entries, is_entry, is_symmetric, same
from surveycalc.report.teaching.printed_formula import Cells, PrintedFormula, Term

_EXACT = 1e-6
"""How closely, as a share of the value, a formula in names must give it."""
_ROUNDED = 5e-3
"""The same for a formula in printed numbers, which may have only three digits."""
_NOISE = 1e-9
"""Metres or radians. A difference of large values, such as a residual, is no more exact than this."""
_LONGEST_FORMULA = 600
"""Characters. Nobody works out a longer one by hand, and reading it could nest too deeply."""
_DIAGONAL = "diag "
"""Begins the name of a vector that stands for a matrix too large to print."""
_COFACTORS = re.compile(r"\bQ\b")


class Rule(NamedTuple):
    """How some cells follow from others."""

    targets: Cells
    sources: set[int]
    evaluate: Term


class Ledger:
    """The cells of a working, in the order in which it finds them."""

    def __init__(self, steps: Sequence[Step]) -> None:
        self.values: list[float] = []
        self.places: list[Place] = []
        self.rules: dict[int, Rule] = {}
        self._cells: dict[Place, list[int]] = {}
        self._names: dict[str, Cells] = {}
        self._formulas: dict[str, list[str]] = {}
        """Those stated without a value, as N = Bᵀ P B is."""
        self._zero = self._new_cell(Place("", ()), 0.0)
        """What stands beside the diagonal of a diagonal matrix."""
        for step in steps:
            checkpoint()
            self._add_step(step)

    def cell(self, place: Place, value: float) -> int | None:
        return next((cell for cell in self._cells.get(place, ()) if same(self.values[cell], value)), None)

    def _new_cell(self, place: Place, value: float) -> int:
        self._cells.setdefault(place, []).append(len(self.values))
        self.values.append(value)
        self.places.append(place)
        return len(self.values) - 1

    def _add_step(self, step: Step) -> None:
        lines = [block for block in step.blocks if isinstance(block, Line)]
        matrices = [matrix for block in step.blocks if isinstance(block, Matrices) for matrix in block.items]
        in_matrices = [entry for matrix in filter(fits, matrices) for entry in entries(matrix)]
        self._formulas |= {line.name.plain: [form.plain for form in line.forms] for line in lines if line.value is None}
        for block in step.blocks:
            if isinstance(block, Line) and block.value is not None:
                self._add_line(
                    block, block.value, [place for at, place, value in in_matrices if is_entry(block, at, place, value)]
                )
            elif isinstance(block, Matrices):
                for matrix in filter(fits, block.items):
                    self._add_matrix(matrix)

    def _add_line(self, line: Line, value: float, in_matrices: list[Place]) -> None:
        name = line.name.plain
        places = [Place("", (name,)), *in_matrices]
        cell = next((found for place in places if (found := self.cell(place, value)) is not None), None)
        if cell is None:
            cell = self._new_cell(places[0], value)
            texts = [form.plain for form in line.forms]
            # A name such as max|Δ| is its own formula, and must not be read as that of the iteration before.
            self._names.pop(name, None)
            rule = self._read([*texts, name], np.array(cell), cell, is_bearing=bool(line.format.period))
            if rule := rule or self._copy(cell):
                self.rules[cell] = rule
        for place in places:
            self._cells.setdefault(place, []).append(cell)
        self._names[name] = np.array(cell)

    def _add_matrix(self, matrix: Matrix) -> None:
        name, first, symmetric = matrix.name.plain.removeprefix(_DIAGONAL), len(self.values), is_symmetric(matrix)
        cells = np.zeros(matrix.values.shape, np.intp)
        for (i, j), place, value in entries(matrix):
            known = cells[j, i] if symmetric and j < i else self.cell(place, value)
            cells[i, j] = self._new_cell(place, value) if known is None else known
        # A name such as N⁻¹ is its own formula, and must not be read as that of the iteration before.
        self._names.pop(name, None)
        formulas = self._formulas.get(name, [])
        if "Q" not in self._names:
            # Where the weights are given, their inverse is not printed.
            formulas = [_COFACTORS.sub("(P⁻¹)", formula) for formula in formulas]
        whole = self._read([*formulas, name], cells, first, is_bearing=False) or self._correlation(cells)
        for cell in range(first, len(self.values)):
            if rule := whole or self._copy(cell) or self._variance(cell):
                self.rules[cell] = rule
        if name != matrix.name.plain:
            cells = np.where(np.eye(len(cells), dtype=bool), cells, self._zero)
        self._names[name] = cells

    def _read(self, texts: list[str], targets: Cells, first: int, *, is_bearing: bool) -> Rule | None:
        """The first of the formulas that gives the targets from the cells before `first`."""
        by_number = partial(self._printed_from, first, " ".join(texts))
        readings: list[tuple[Mapping[str, Cells], Callable[[float, float], tuple[int, float] | None], float]]
        readings = [(self._names, lambda _value, _digit: None, _EXACT), ({}, by_number, _ROUNDED)]
        for names, find, tolerance in readings:
            for text in (text for text in texts if len(text) <= _LONGEST_FORMULA):
                with suppress(ValueError, RecursionError):
                    formula = PrintedFormula(text, names, find)
                    rule = Rule(targets, formula.sources, formula.evaluate)
                    if rule.sources and self._holds(rule, tolerance, is_bearing):
                        return rule
        return None

    def _holds(self, rule: Rule, tolerance: float, is_bearing: bool = False) -> bool:
        values = np.array(self.values)
        wanted = values[rule.targets]
        gap = evaluated(rule, values) - wanted
        if is_bearing:
            # An arctangent leaves the quadrant to the reader.
            gap = (gap + math.pi / 2) % math.pi - math.pi / 2
        noise = _NOISE if tolerance == _EXACT else 0.0
        return bool((abs(gap) <= tolerance * abs(wanted).max() + noise).all())

    def _printed_from(self, first: int, context: str, size: float, last_digit: float) -> tuple[int, float] | None:
        """Of the cells that print as this number, the latest that the formula names, or else the latest."""
        near = np.flatnonzero(abs(np.abs(self.values[:first]) - size) <= 0.51 * last_digit).tolist()
        near = [cell for cell in near if cell != self._zero]
        if not near:
            return None
        cell = max(near, key=lambda cell: (all(label in context for label in self.places[cell].labels), cell))
        return cell, math.copysign(1, self.values[cell])

    def _copy(self, cell: int) -> Rule | None:
        """A value that stood before under another name, as one iteration's x is the next one's x₀."""
        value, labels = self.values[cell], self.places[cell].labels
        for source in reversed(range(cell)):
            if self.places[source].labels == labels and value and same(self.values[source], value):
                return Rule(np.array(cell), {source}, partial(np.take, indices=source))
        return None

    def _variance(self, cell: int) -> Rule | None:
        """An entry of a covariance matrix that is the square of a σ worked out before."""
        sigma = self._names.get("σ" + self.places[cell].labels[0])
        if sigma is None or sigma.ndim or not math.isclose(self.values[sigma] ** 2, self.values[cell], rel_tol=_EXACT):
            return None
        return Rule(np.array(cell), {int(sigma)}, lambda values: values[sigma] ** 2)

    def _correlation(self, cells: Cells) -> Rule | None:
        """ρᵢⱼ = σᵢⱼ / (σᵢ σⱼ) is printed for any i and j, so its names are not those of any cell."""
        for covariance in self._names.values():
            if covariance.shape == cells.shape and cells.shape[0] == cells.shape[1] > 1:
                rule = Rule(cells, set(covariance.ravel().tolist()), partial(_correlated, covariance))
                if self._holds(rule, _EXACT):
                    return rule
        return None


def _correlated(covariance: Cells, values: Floats) -> Floats:
    sigmas = np.sqrt(values[covariance].diagonal())
    correlations: Floats = np.nan_to_num(values[covariance] / np.outer(sigmas, sigmas))
    np.fill_diagonal(correlations, 1)
    return correlations


def evaluated(rule: Rule, values: Floats) -> Floats:
    """Not a number where the formula has none, as for a singular matrix or the root of a negative variance."""
    with np.errstate(all="ignore"), suppress(ValueError):
        found = rule.evaluate(values)
        is_diagonal = rule.targets.size > 1 and np.shape(found) == (rule.targets.size,) * 2
        return np.reshape(np.diagonal(found) if is_diagonal else found, rule.targets.shape)
    return np.full(rule.targets.shape, np.nan)

"""Calculations that are a list of equations, and their results."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar, final

from msgspec.structs import replace

from surveycalc.problems import InputError, Problem
from surveycalc.propagation.inputs import Input
from surveycalc.propagation.linear import Propagation
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.form import Calculation, Context
from surveycalc.tasks.base.result import Computed, Placed

R = TypeVar("R")


@dataclass(eq=False)
class Derived(Computed):
    """Equations that were evaluated, with the errors of their inputs carried through."""

    derivation: Derivation
    propagation: Propagation

    def __post_init__(self) -> None:
        self.problems = list(dict.fromkeys(self.derivation.problems))

    def points(self) -> dict[str, Placed]:
        return {} if self.derivation.is_design else self.new_places()

    def new_places(self) -> dict[str, Placed]:
        """The new points, whether surveyed or designed."""
        found, propagation = {}, self.propagation
        for point in self.derivation.points.values():
            if point.new:
                names = point.y, point.x, point.z
                place = [propagation.computed[name] if name else math.nan for name in names]
                sigmas = [(name and propagation.sigma_of(name)) or math.nan for name in names]
                found[point.name] = Placed(place, sigmas, new=True)
        return found

    def freedoms(self) -> dict[str, float]:
        points = (point for point in self.derivation.points.values() if point.new)
        return {p.name: self.propagation.freedom_of([p.y, p.x] if p.y else [p.z]) for p in points}

    def coordinate(self, point: str, axis: str) -> Input | None:
        symbols = self.derivation.points.get(point)
        return self.propagation.as_input(getattr(symbols, axis)) if symbols else None


@final
class Propagated(Derived):
    """The results follow from the inputs directly, with nothing adjusted."""


@final
@dataclass(eq=False)
class Unfinished(Computed):
    """The equations could not be written or evaluated. `derivation` holds the inputs that were sound."""

    derivation: Derivation
    problems: list[Problem]

    @property
    def ok(self) -> bool:
        return False


def derive(context: Context, solve: Callable[[Derivation], R], *, typed_in: str = "") -> R | Unfinished:
    """Let `solve` fill a derivation. `typed_in` names the form's field for equations that the user wrote."""
    derivation = Derivation(context)
    try:
        return solve(derivation)
    except InputError as error:
        problems = []
        for problem in error.problems:
            # A position within the equations helps only someone who has seen them.
            if problem.line is not None and not problem.cell:
                problem = replace(problem, cell=(*context.path, typed_in)) if typed_in else Problem(problem.message)
            problems.append(problem)
        return Unfinished(derivation, list(dict.fromkeys(problems + derivation.problems)))


class EquationTask(Calculation, frozen=True):
    """A task that only states its equations, and leaves the rest to the engine."""

    def write(self, derivation: Derivation) -> None:
        raise NotImplementedError

    def takes_design(self, point: str) -> bool:
        return self.is_design or not self.new_points()

    def compute(self, context: Context) -> Propagated | Unfinished:
        return derive(context, self._propagate)

    def _propagate(self, derivation: Derivation) -> Propagated:
        derivation.is_design = self.is_design
        self.write(derivation)
        return Propagated(derivation, derivation.propagate(self.correlations))

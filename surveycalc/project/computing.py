"""Compute a project: each calculation once, in the order in which they need each other's points."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from msgspec.structs import replace

from surveycalc.i18n import _
from surveycalc.problems import CellPath, InputError, Problem
from surveycalc.project.document import Project
from surveycalc.project.register import Register
from surveycalc.propagation.linear import Input, Propagation
from surveycalc.tasks import Task
from surveycalc.tasks.base.derivation import Derivation, EquationTask
from surveycalc.tasks.base.form import Placed, Point
from surveycalc.tasks.fieldbook.reduction import Reduction
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.formula.task import Formula
from surveycalc.tasks.network.form import Network
from surveycalc.tasks.traverse.task import Traverse
from surveycalc.units.printing import Display

if TYPE_CHECKING:
    from surveycalc.tasks.network.result import NetworkResult
    from surveycalc.tasks.traverse.closure import Closure

_Source = tuple[int, Point, int] | tuple["Outcome", int] | None
"""What a coordinate was taken from: a row of the register, or an outcome, and how many offered it."""


@dataclass(eq=False)
class Outcome:
    """What came of one calculation."""

    form: Task
    problems: list[Problem] = field(default_factory=list)
    derivation: Derivation | None = None
    propagation: Propagation | None = None
    network: "NetworkResult | None" = None
    reduction: Reduction | None = None
    closure: "Closure | None" = None
    book: "Outcome | None" = None
    """The field book that a network took its observations from."""
    listed: dict[tuple[str, str], bool] = field(default_factory=dict)
    display: Display | None = None
    """The units of the numbers in its messages, if there are any."""
    sources: dict[tuple[str, str], _Source] = field(default_factory=dict)
    reusable: bool = True

    @property
    def ok(self) -> bool:
        solved = self.network and self.network.solution
        return bool(self.propagation is not None or solved or (self.reduction and self.reduction.reduced))

    def points(self) -> dict[str, Placed]:
        """Every point that this calculation gives."""
        if self.network:
            return self.network.points()
        found = {}
        if self.derivation and (result := self.propagation):
            for station in self.derivation.points.values():
                if station.new:
                    items = [result.as_input(name) if name else None for name in (station.y, station.x, station.z)]
                    place = [item.value if item else math.nan for item in items]
                    found[station.name] = Placed(place, [(item and item.sigma) or math.nan for item in items], True)
        return found

    def coordinate(self, point: str, axis: str) -> Input | None:
        if self.network:
            return self.network.coordinate(point, axis)
        if self.derivation and self.propagation and (station := self.derivation.points.get(point)):
            return self.propagation.as_input(getattr(station, axis))
        return None


class Computation:
    """The outcomes of one state of a project. Those that an edit did not touch are taken from `earlier`."""

    def __init__(self, project: Project, earlier: "Computation | None" = None) -> None:
        self.project = project
        same_points = earlier and earlier.project.points is project.points
        self.register: Register = earlier.register if earlier and same_points else Register(project.points)
        self._earlier: dict[int, Outcome] = {**earlier._earlier, **earlier._done} if earlier else {}
        self._offers: dict[int, tuple[Task, dict[str, str]]] = dict(earlier._offers) if earlier else {}
        self._done: dict[int, Outcome] = {}
        self._running: list[int] = []

    def apart(self) -> "Computation":
        """A twin for another thread. It starts with all that is computed, and shares nothing that changes."""
        return Computation(self.project, self)

    def outcomes(self) -> list[Outcome]:
        return [self.outcome(index) for index in range(len(self.project.calculations))]

    def latest(self, index: int) -> Outcome | None:
        """The outcome, or an earlier one of the same calculation while that is being computed."""
        found = self._done.get(index) or self._earlier.get(index)
        return found if found and type(found.form) is type(self.project.calculations[index]) else None

    def outcome(self, index: int) -> Outcome:
        if index not in self._done:
            self._running.append(index)
            try:
                kept = self._earlier.get(index)
                self._done[index] = kept if kept and self._still_holds(index, kept) else self._compute(index)
            finally:
                self._running.pop()
        return self._done[index]

    @cached_property
    def _points_on_offer(self) -> list[dict[str, str]]:
        for index, form in enumerate(self.project.calculations):
            if index not in self._offers or self._offers[index][0] is not form:
                self._offers[index] = form, form.new_points()
        offers = [self._offers[index][1] for index in range(len(self.project.calculations))]
        for index, form in enumerate(self.project.calculations):
            if isinstance(form, Network) and (book := self.book_of(form)) is not None:
                sighted = self.project.calculations[book]
                assert isinstance(sighted, FieldBook)
                offers[index] = dict.fromkeys(sighted.names(), "yxz") | offers[index]
        return offers

    def book_of(self, form: Network) -> int | None:
        books = enumerate(self.project.calculations if form.field_book else ())
        return next((i for i, other in books if isinstance(other, FieldBook) and other.name == form.field_book), None)

    @property
    def display(self) -> Display:
        return Display(self.project.settings.angles)

    def providers(self, point: str, axis: str, asking: int | None = None) -> list[int]:
        """The calculations that compute this coordinate."""
        offers = enumerate(self._points_on_offer)
        return [index for index, offer in offers if index != asking and axis in offer.get(point, "")]

    def point_names(self) -> list[str]:
        names = [*self.register.rows, *(name for offer in self._points_on_offer for name in offer)]
        return [name for name in dict.fromkeys(names) if name]

    def source(self, point: str, axis: str, asking: int) -> _Source:
        if (row := self.register.row_with(point, axis)) is not None:
            return row, self.project.points[row], len(self.register.rows[point])
        providers = self.providers(point, axis, asking)
        if not providers:
            return None
        if providers[0] in self._running:
            circle = [*self._running[self._running.index(providers[0]) :], providers[0]]
            names = " → ".join(self.project.calculations[index].name for index in circle)
            message = _("{point} cannot be computed, because these calculations need each other in a cycle: {cycle}.")
            raise _Cycle(Problem(message.format(point=point, cycle=names), points=(point,)))
        return self.outcome(providers[0]), len(providers)

    def _still_holds(self, index: int, outcome: Outcome) -> bool:
        if not outcome.reusable or outcome.form is not self.project.calculations[index]:
            return False
        if outcome.display not in (None, self.display):
            return False
        if any((self.register.row_with(*key) is not None) != was for key, was in outcome.listed.items()):
            return False
        if isinstance(outcome.form, Network) and outcome.book is not self._book(outcome.form):
            return False
        try:
            return all(self.source(*key, index) == source for key, source in outcome.sources.items())
        except _Cycle:
            return False

    def _book(self, form: Network) -> Outcome | None:
        index = self.book_of(form)
        return None if index is None else self.outcome(index)

    def _compute(self, index: int) -> Outcome:
        form = self.project.calculations[index]
        outcome = Outcome(form)
        context = _Context(self, index, outcome)
        try:
            if isinstance(form, Network):
                outcome.book = self._book(form)
                _adjust(form, context, outcome)
            elif isinstance(form, FieldBook):
                outcome.reduction = Reduction(form, context)
                outcome.problems += outcome.reduction.problems
            elif isinstance(form, Traverse) and form.closure != "open":
                _close(form, context, outcome)
            else:
                _derive(form, context, outcome)
        except InputError as error:
            outcome.problems += [problem for problem in error.problems if problem not in outcome.problems]
        order = {"error": 0, "warning": 1, "note": 2}
        outcome.problems.sort(key=lambda problem: order[problem.severity])
        return outcome


def _adjust(form: Network, context: "_Context", outcome: Outcome) -> None:
    from surveycalc.tasks.network.result import NetworkResult

    book = outcome.book
    if form.field_book and not book:
        message = _("The field book “{name}” is not in the project.").format(name=form.field_book)
        raise InputError(Problem(message, cell=(*context.path, "field_book")))
    if book:
        outcome.problems += book.problems
        if not book.ok:
            return
    outcome.network = NetworkResult(form, context, book.reduction if book else None)
    outcome.problems += outcome.network.problems


def _close(form: Traverse, context: "_Context", outcome: Outcome) -> None:
    from surveycalc.tasks.network.result import NetworkResult
    from surveycalc.tasks.traverse.closure import Closure

    derivation = outcome.derivation = Derivation(context)
    outcome.closure = Closure(form, derivation)
    outcome.network = NetworkResult(outcome.closure.network(), context)
    # The network's cells are not those of this form.
    outcome.problems += derivation.problems + [replace(problem, cell=()) for problem in outcome.network.problems]


def _derive(form: EquationTask, context: "_Context", outcome: Outcome) -> None:
    derivation = outcome.derivation = Derivation(context)
    try:
        form.write(derivation)
        outcome.propagation = derivation.propagate(form)
    except InputError as error:
        # Only in the Formula tab has the user seen the lines that a position would refer to.
        own = isinstance(form, Formula)
        for problem in error.problems:
            if problem.line is not None and not problem.cell:
                problem = replace(problem, cell=(*context.path, "text")) if own else Problem(problem.message)
            outcome.problems.append(problem)
    outcome.problems += [problem for problem in derivation.problems if problem not in outcome.problems]
    result = outcome.propagation
    if result and result.has_errors and (missing := [name for name in result if name not in result.exact]):
        message = _("{name} is undefined at the true values, so its linear error is not to be trusted.")
        outcome.problems.append(Problem(message.format(name=missing[0]), "warning"))


class _Cycle(InputError):
    pass


@dataclass
class _Context:
    computation: Computation
    index: int
    outcome: Outcome

    @property
    def path(self) -> CellPath:
        return "calculations", self.index

    def _source(self, point: str, axis: str) -> _Source:
        try:
            source = self.outcome.sources[point, axis] = self.computation.source(point, axis, self.index)
        except _Cycle:
            self.outcome.reusable = False
            raise
        return source

    @property
    def display(self) -> Display:
        self.outcome.display = self.computation.display
        return self.outcome.display

    def listed(self, point: str, axis: str) -> bool:
        found = self.outcome.listed[point, axis] = self.computation.register.row_with(point, axis) is not None
        return found

    def has(self, point: str, axis: str) -> bool:
        try:
            return self._source(point, axis) is not None
        except _Cycle:
            return True

    def cell(self, point: str, axis: str) -> CellPath:
        row = self.computation.register.row_with(point, axis)
        return () if row is None else ("points", row, axis)

    def coordinate(self, point: str, axis: str) -> Input:
        source = self._source(point, axis)
        if source is None:
            message = _("{point} has no height yet.") if axis == "z" else _("{point} has no coordinates yet.")
            raise InputError(Problem(message.format(point=point), points=(point,)))
        if len(source) == 3:
            return self.computation.register.coordinate(source[0], axis)
        provider, offers = source
        names = {"point": point, "calculation": provider.form.name}
        found = provider.coordinate(point, axis)
        if found is None:
            reason = next((p.message for p in provider.problems if p.severity == "error"), "")
            message = _("{point} comes from “{calculation}”, which could not compute it.").format(**names)
            raise InputError(Problem(f"{message} {reason}".strip(), points=(point,)))
        if offers > 1:
            message = _("{point} is computed more than once. The one from “{calculation}” is used.")
            warning = Problem(message.format(**names), "warning", (point,))
            self.outcome.problems += [warning] * (warning not in self.outcome.problems)
        return found

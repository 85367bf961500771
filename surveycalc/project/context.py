"""What one calculation asks of its project while it is computed."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Protocol, TypeVar, cast

from surveycalc.geodesy.earth import Earth
from surveycalc.i18n import _
from surveycalc.problems import CellPath, InputError, Problem, Severity
from surveycalc.project.document import Project
from surveycalc.project.georeference import earth_of
from surveycalc.project.lacking import is_lack
from surveycalc.project.outcome import CoordinateSource, Dependencies, FromCalculation, FromRegister, Outcome
from surveycalc.project.register import Register
from surveycalc.propagation.inputs import Input
from surveycalc.tasks.base.form import BookScale, Calculation, Computable, Surveyed
from surveycalc.tasks.base.memo import Memo
from surveycalc.tasks.base.result import Refused
from surveycalc.tasks.network.task import Network
from surveycalc.units.printing import Display

R = TypeVar("R")
C = TypeVar("C", bound=Calculation)


class Answers(Protocol):
    """The part of a `computing.Computation` that a calculation's questions go to."""

    project: Project
    register: Register

    @property
    def display(self) -> Display: ...

    @property
    def book_scales(self) -> tuple[BookScale, ...]: ...

    def own_register(self, index: int) -> Register: ...

    def source(self, point: str, axis: str, asking: int, *, surveyed: bool = False) -> CoordinateSource: ...

    def unless_cyclic(self, ask: Callable[[], bool]) -> bool | None: ...

    def named(self, task: type, name: str) -> Outcome | None: ...

    def forms_of(self, task: type[C]) -> tuple[C, ...]: ...


def _is_designed(source: CoordinateSource) -> bool:
    return isinstance(source, FromCalculation) and source.outcome.form.is_design


class Cycle(InputError):
    """Calculations need each other's points."""


@dataclass
class ProjectContext:
    """A `tasks.base.form.Context`. It notes every answer in `asked`."""

    computation: Answers
    index: int
    asked: Dependencies
    memo: Memo
    problems: list[Problem] = field(default_factory=list)

    @property
    def path(self) -> CellPath:
        return "calculations", self.index

    @cached_property
    def own(self) -> Register:
        return self.computation.own_register(self.index)

    def _source(self, point: str, axis: str) -> CoordinateSource:
        try:
            source = self.asked.coordinates[point, axis] = self.computation.source(point, axis, self.index)
        except Cycle:
            self.asked.in_cycle = True
            raise
        return source

    @property
    def display(self) -> Display:
        self.asked.display = self.computation.display
        return self.asked.display

    @property
    def earth(self) -> Earth | None:
        return earth_of(self.asked.georeference)

    @property
    def book_scales(self) -> tuple[BookScale, ...]:
        self.asked.book_scales = self.computation.book_scales
        return self.asked.book_scales

    def height(self, point: str) -> Input | None:
        if self.listed(point, "z"):
            return self.coordinate(point, "z")
        if self.computation.unless_cyclic(lambda: bool(self.computation.source(point, "z", self.index))) is None:
            self.asked.in_cycle = True
            return None
        with suppress(InputError):
            return self.coordinate(point, "z")
        return None

    def hidden_by_own(self, point: str, axis: str) -> Surveyed | None:
        computation = self.computation
        if self.own.row_with(point, axis) is None and not _is_designed(self.asked.coordinates.get((point, axis))):
            return None
        find = partial(computation.source, point, axis, self.index, surveyed=True)
        if computation.unless_cyclic(lambda: bool(find())) is None:
            self.asked.in_cycle = True
            return None
        source = self.asked.hidden[point, axis] = find()
        with suppress(InputError):
            name = source.outcome.form.name if isinstance(source, FromCalculation) else ""
            return Surveyed(self._taken(point, axis, source).value, name)
        return None

    def is_weighted(self, point: str, axis: str) -> bool:
        if point in self.own.rows:
            return self.own.is_weighted(point, axis)
        found = self.asked.weighted[point, axis] = self.computation.register.is_weighted(point, axis)
        return found

    def has_ellipsoidal_height(self, point: str) -> bool:
        if self.own.row_with(point, "z") is not None or not self.listed(point, "z"):
            return False
        source = self._source(point, "z")
        return isinstance(source, FromRegister) and not source.point.z

    def listed(self, point: str, axis: str) -> bool:
        if self.own.row_with(point, axis) is not None:
            return True
        found = self.asked.listed[point, axis] = self.computation.register.row_with(point, axis) is not None
        return found

    def listed_among(self, points: Iterable[str], axis: str) -> set[str]:
        names = frozenset(points)
        found = self.computation.register.having(names, axis)
        self.asked.listed_among.append((names, axis, found))
        return found | self.own.having(names, axis)

    def has(self, point: str, axis: str) -> bool:
        try:
            return self.own.row_with(point, axis) is not None or self._source(point, axis) is not None
        except Cycle:
            return True

    def result_of(self, task: type[Computable[R]], name: str) -> R | Refused | None:
        outcome = self.asked.calculations[task, name] = self.computation.named(task, name)
        return cast("R | Refused", outcome.result) if outcome else None

    def forms_of(self, task: type[C]) -> tuple[C, ...]:
        found = self.asked.forms[task] = self.computation.forms_of(task)
        return found

    def cell(self, point: str, axis: str) -> CellPath:
        for register in (self.own, self.computation.register):
            if (row := register.row_with(point, axis)) is not None:
                return (*register.path, row, axis)
        return ()

    def coordinate(self, point: str, axis: str) -> Input:
        if (row := self.own.row_with(point, axis)) is not None:
            return self.own.coordinate(row, axis)
        return self._taken(point, axis, self._source(point, axis))

    def _taken(self, point: str, axis: str, source: CoordinateSource) -> Input:
        if source is None:
            message = _("{point} has no height yet.") if axis == "z" else _("{point} has no coordinates yet.")
            raise InputError(Problem(message.format(point=point), points=(point,), is_lack=True))
        if isinstance(source, FromRegister):
            return self.computation.register.coordinate(source.row, axis)
        provider = source.outcome
        names = {"point": point, "calculation": provider.form.name}
        if provider.form.is_design and not self.computation.project.calculations[self.index].takes_design(point):
            message = _(
                "{point} is a design point of “{calculation}”, and cannot serve as control. Survey it, or type its "
                "coordinates."
            )
            raise InputError(Problem(message.format(**names), points=(point,)))
        found = provider.result.coordinate(point, axis)
        if found is None:
            errors = [problem for problem in provider.problems if problem.severity == "error"]
            reason = errors[0].message if errors else ""
            lacks = bool(errors) and all(is_lack(self.computation.project, error) for error in errors)
            message = _("{point} comes from “{calculation}”, which could not compute it.").format(**names)
            raise InputError(Problem(f"{message} {reason}".strip(), points=(point,), is_lack=lacks))
        if provider.result.misfits:
            message = _("Points are taken from “{calculation}”, which fails its test. See its problems.")
            self._tell_once(Problem(message.format(**names), "warning"))
        if source.is_listed:
            message = _("{point} is taken as “{calculation}” adjusts it, and not as Points lists it.")
            self._tell_once(Problem(message.format(**names), "note", (point,)))
        if source.offers > 1:
            message = _("{point} is computed more than once. The one from “{calculation}” is used.")
            # A network's point is the one that the coordinate list has, and the list warns where another lies apart.
            severity: Severity = "note" if isinstance(provider.form, Network) else "warning"
            self._tell_once(Problem(message.format(**names), severity, (point,)))
        return found

    def _tell_once(self, problem: Problem) -> None:
        if problem not in self.problems:
            self.problems.append(problem)

"""Compute a project: each calculation once, in the order in which they need each other's points."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property
from typing import TYPE_CHECKING, TypeVar

from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, listing, worst_first
from surveycalc.project.context import Cycle, ProjectContext
from surveycalc.project.document import Project
from surveycalc.project.georeference import earth_of
from surveycalc.project.outcome import CoordinateSource, Dependencies, FromCalculation, FromRegister, Outcome
from surveycalc.project.register import Register
from surveycalc.tasks.base.form import BookScale, Calculation
from surveycalc.tasks.base.memo import Memo
from surveycalc.tasks.base.result import Refused
from surveycalc.tasks.fieldbook.book_scale import book_scale, states_a_scale
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.levelling.task import Levelling
from surveycalc.tasks.network.task import Network
from surveycalc.units.printing import Display

if TYPE_CHECKING:
    from surveycalc.tasks import Result, Task

C = TypeVar("C", bound=Calculation)
SAME_PLACE = 0.01
"""Metres. A computed point that was copied into the register to the centimetre is still the same point."""


class Computation:
    """The outcomes of one state of a project. Those that an edit did not touch are taken from `earlier`."""

    def __init__(self, project: Project, earlier: "Computation | None" = None) -> None:
        self.project = project
        self.register: Register
        if (
            earlier
            and earlier.project.points is project.points
            and earlier.project.georeference == project.georeference
        ):
            self.register = earlier.register
        else:
            self.register = Register(project.points, project.georeference)
        self._earlier: dict[int, Outcome] = {**earlier._earlier, **earlier._done} if earlier else {}
        self._offers: dict[int, tuple[Task, dict[str, str]]] = dict(earlier._offers) if earlier else {}
        self._named: dict[int, tuple[Task, set[str]]] = dict(earlier._named) if earlier else {}
        self._done: dict[int, Outcome] = {}
        self._warned: dict[int, Outcome] = {}
        self._running: list[int] = []
        self._circled: list[int] = []
        """Each calculation that was asked for a point while it was still running."""

    def apart(self) -> "Computation":
        """A twin for another thread. It starts with all that is computed, and shares nothing that changes."""
        return Computation(self.project, self)

    def outcomes(self) -> list[Outcome]:
        return [self.outcome(index) for index in range(len(self.project.calculations))]

    def latest(self, index: int) -> Outcome | None:
        """The outcome, or an earlier one of the same calculation while that is being computed."""
        # The worker drops the earlier one once the new one is there, so that is fetched first.
        earlier = self._earlier.get(index)
        found = self._warned.get(index) or self._done.get(index) or earlier
        return found if found and type(found.form) is type(self.project.calculations[index]) else None

    def outcome(self, index: int) -> Outcome:
        """Namesakes are compared only once it is solved, so that they may depend on it without making a cycle."""
        if index not in self._warned:
            outcome = self._solved(index)
            if warnings := self._hidden_namesakes(index, outcome):
                outcome = replace(outcome, problems=worst_first(outcome.problems + warnings))
            # The banner has the button of the first problem alone.
            if outcome.form.is_setting_out and (unmatched := self._unmatched_points(index)):
                outcome = replace(outcome, problems=worst_first(unmatched + outcome.problems))
            self._warned[index] = outcome
        return self._warned[index]

    def _unmatched_points(self, index: int) -> list[Problem]:
        from surveycalc.project.design_changes import unmatched_points
        from surveycalc.tasks.cogo.inverse import Inverse

        forms = self.project.calculations
        form = forms[index]
        assert isinstance(form, Inverse)
        own = self.own_register(index)
        designs: dict[int, list[str]] = {}
        if (followed := self._followed_design(index)) is not None:
            designs[followed] = list(self.points_on_offer[followed])
        unknown = []
        for name in filter(form.sets_out, dict.fromkeys(form.targets)):
            if not name or name in own.rows or name in self.register.rows:
                continue
            providers = self.providers(name, "y", index)
            if not providers:
                unknown.append(name)
            elif forms[providers[0]].is_design and providers[0] not in designs:
                designs[providers[0]] = list(self.points_on_offer[providers[0]])
        return unmatched_points(forms, index, designs, unknown)

    def _hidden_namesakes(self, index: int, outcome: Outcome) -> list[Problem]:
        """A warning for each calculation that puts elsewhere a point which this one took from the register."""
        # A field book takes only the job's rough place and height from its points.
        if isinstance(outcome.form, FieldBook):
            return []
        forms = self.project.calculations
        sought = cache(lambda provider: forms[provider].sought_points())
        hidden: dict[int, dict[str, None]] = {}
        for (point, axis), source in outcome.dependencies.coordinates.items():
            if isinstance(source, FromRegister):
                for provider in self.providers(point, axis, index):
                    if axis in sought(provider).get(point, "") and self._lies_apart(source, axis, provider):
                        hidden.setdefault(provider, {})[point] = None
        message = _(
            "{points}: the coordinates in Points are used, but “{calculation}” computes others. "
            "To use those, give the points other names there."
        )
        return [
            Problem(message.format(points=listing(points), calculation=forms[provider].name), "warning", tuple(points))
            for provider, points in hidden.items()
        ]

    def _lies_apart(self, listed: FromRegister, axis: str, provider: int) -> bool:
        try:
            given = self.register.coordinate(listed.row, axis)
        except InputError:
            return False
        computed = self._solved(provider).result.coordinate(listed.point.name, axis)
        return computed is not None and abs(computed.value - given.value) > SAME_PLACE

    def _solved(self, index: int) -> Outcome:
        if index not in self._done:
            self._running.append(index)
            try:
                kept = self._earlier.get(index)
                self._done[index] = kept if kept and self._still_holds(index, kept) else self._compute(index, kept)
            finally:
                self._running.pop()
            self._earlier.pop(index, None)
        return self._done[index]

    @cached_property
    def points_on_offer(self) -> list[dict[str, str]]:
        """For each calculation, the points that it is to give, with their axes."""
        for index, form in enumerate(self.project.calculations):
            if index not in self._offers or self._offers[index][0] is not form:
                self._offers[index] = form, form.new_points()
        forms = self.project.calculations
        try:
            earth = earth_of(self.project.georeference)
        except InputError:
            earth = None
        return [
            form.inherited_points(forms) | self._offers[index][1]
            if form.serves(earth) and not self.networks_of(form)
            else {}
            for index, form in enumerate(forms)
        ]

    def networks_of(self, form: "Task") -> list[int]:
        """Those that adjust this level book, and so give its heights in its place."""
        forms = enumerate(self.project.calculations if isinstance(form, Levelling) else ())
        return [index for index, other in forms if isinstance(other, Network) and other.adjusts_book(form)]

    def named(self, task: type, name: str) -> Outcome | None:
        forms = enumerate(self.project.calculations)
        return next((self._solved(i) for i, form in forms if isinstance(form, task) and form.name == name), None)

    def forms_of(self, task: type[C]) -> tuple[C, ...]:
        return tuple(form for form in self.project.calculations if isinstance(form, task))

    @property
    def display(self) -> Display:
        return self.project.display

    @cached_property
    def book_scales(self) -> tuple[BookScale, ...]:
        scales = []
        for index, form in enumerate(self.project.calculations):
            if isinstance(form, FieldBook) and states_a_scale(form):
                from surveycalc.tasks.fieldbook.reduction import Reduction

                reduction = self._solved(index).result
                if isinstance(reduction, Reduction):
                    scales.append(book_scale(form.name, reduction))
        return tuple(scale for scale in scales if scale.factor != 1)

    def unless_cyclic(self, ask: Callable[[], bool]) -> bool | None:
        """None if asking leads back to a running calculation. What failed on the way for that reason is forgotten."""
        done, circles = dict(self._done), len(self._circled)
        with suppress(Cycle):
            answer = ask()
            if set(self._circled[circles:]).isdisjoint(self._running):
                return answer
        self._done = done
        return None

    def providers(self, point: str, axis: str, asking: int | None = None) -> list[int]:
        """The calculations that compute this coordinate: those that survey it, or else those that design it."""
        surveyors, designers = (self._offering(point, axis, asking, design=design) for design in (False, True))
        if designers and asking is not None and self.project.calculations[asking].sets_out(point):
            followed = self._followed_design(asking)
            return [followed] if followed is not None and followed in designers else designers
        return surveyors or designers

    def _followed_design(self, index: int) -> int | None:
        form, forms = self.project.calculations[index], enumerate(self.project.calculations)
        if not form.followed_design:
            return None
        return next((i for i, other in forms if other.is_design and other.name == form.followed_design), None)

    def _offering(self, point: str, axis: str, asking: int | None, *, design: bool) -> list[int]:
        forms, offers = self.project.calculations, enumerate(self.points_on_offer)
        found = (index for index, offer in offers if index != asking and axis in offer.get(point, ""))
        return [index for index in found if forms[index].is_design == design]

    def own_register(self, index: int) -> Register:
        points = self.project.calculations[index].own_points
        return Register(points, self.project.georeference, ("calculations", index, "own_points"))

    def source_name(self, point: str, axis: str, asking: int) -> str:
        """Where a calculation would borrow this coordinate from, in the user's words; empty if from nowhere."""
        if self.register.row_with(point, axis) is not None:
            return _("Points")
        providers = self.providers(point, axis, asking)
        return self.project.calculations[providers[0]].name if providers else ""

    def is_shared(self, point: str, axis: str, asking: int) -> bool:
        """Whether another calculation would change with this coordinate of the register."""
        for index, form in enumerate(self.project.calculations):
            if index == asking or not form.takes(axis):
                continue
            if index not in self._named or self._named[index][0] is not form:
                self._named[index] = form, form.named_points()
            if point in self._named[index][1] and self.own_register(index).row_with(point, axis) is None:
                return True
        return False

    def point_names(self) -> list[str]:
        names = [*self.register.rows, *(name for offer in self.points_on_offer for name in offer)]
        return [name for name in dict.fromkeys(names) if name]

    def adjuster(self, point: str, axis: str) -> Outcome | None:
        """The network whose result takes the place of this coordinate of the register, if it is weighted or freed."""
        is_weighted = self.register.is_weighted(point, axis)
        for index, freed in self._freed_by_networks.items():
            if index not in self._running and (is_weighted or point in freed):
                from surveycalc.tasks.network.result import AdjustedNetwork

                outcome = self._solved(index)
                is_own = self.own_register(index).row_with(point, axis) is not None
                if isinstance(outcome.result, AdjustedNetwork) and outcome.result.adjusts(point, axis) and not is_own:
                    return outcome
        return None

    @cached_property
    def _freed_by_networks(self) -> dict[int, set[str]]:
        forms = enumerate(self.project.calculations)
        return {index: form.freed_points() for index, form in forms if isinstance(form, Network)}

    def source(self, point: str, axis: str, asking: int, *, surveyed: bool = False) -> CoordinateSource:
        """With `surveyed`, a design does not count."""
        if (row := self.register.row_with(point, axis)) is not None:
            takes_as_listed = isinstance(self.project.calculations[asking], Network | FieldBook | Levelling)
            if not takes_as_listed and (adjuster := self.adjuster(point, axis)):
                return FromCalculation(adjuster, 1, is_listed=True)
            return FromRegister(row, self.project.points[row], len(self.register.rows[point]))
        providers = (
            self._offering(point, axis, asking, design=False) if surveyed else self.providers(point, axis, asking)
        )
        if not providers:
            return None
        if providers[0] in self._running:
            self._circled.append(providers[0])
            circle = [*self._running[self._running.index(providers[0]) :], providers[0]]
            names = " → ".join(self.project.calculations[index].name for index in circle)
            message = _("{point} cannot be computed, because these calculations need each other in a cycle: {cycle}.")
            raise Cycle(Problem(message.format(point=point, cycle=names), points=(point,)))
        return FromCalculation(self._solved(providers[0]), len(providers))

    def _still_holds(self, index: int, outcome: Outcome) -> bool:
        asked = outcome.dependencies
        if asked.in_cycle or outcome.form is not self.project.calculations[index]:
            return False
        if asked.display not in (None, self.display) or asked.georeference != self.project.georeference:
            return False
        if any(self.register.is_weighted(*key) != was for key, was in asked.weighted.items()):
            return False
        if any((self.register.row_with(*key) is not None) != was for key, was in asked.listed.items()):
            return False
        if any(self.register.having(names, axis) != was for names, axis, was in asked.listed_among):
            return False
        if asked.book_scales is not None and asked.book_scales != self.book_scales:
            return False
        if any(self.named(*key) is not was for key, was in asked.calculations.items()):
            return False
        if any(self.forms_of(task) != was for task, was in asked.forms.items()):
            return False

        def same_sources() -> bool:
            taken = (self.source(*key, index) == source for key, source in asked.coordinates.items())
            hidden = (self.source(*key, index, surveyed=True) == source for key, source in asked.hidden.items())
            return all(taken) and all(hidden)

        return bool(self.unless_cyclic(same_sources))

    @cached_property
    def _without_results(self) -> "Computation":
        """What a finished result's context asks. Through this one, it would keep the others' old results alive."""
        bare = self.apart()
        bare._earlier.clear()
        return bare

    def _compute(self, index: int, earlier: Outcome | None) -> Outcome:
        form, memo = self.project.calculations[index], Memo(earlier.memo if earlier else None)
        context = ProjectContext(self, index, Dependencies(self.project.georeference), memo)
        result: Result
        try:
            result = form.compute(context)
        except InputError as error:
            result = Refused(list(error.problems))
        memo.close()
        context.computation = self._without_results
        problems = worst_first(context.problems + result.problems)
        return Outcome(form, result, problems, context.asked, memo, _had_result(form, earlier))


def _had_result(form: "Task", earlier: Outcome | None) -> bool:
    """`earlier` stood at the same place, and may be another's. A form that is blank again starts afresh."""
    if earlier is None or (type(earlier.form), earlier.form.name) != (type(form), form.name):
        return False
    return (earlier.ok or earlier.had_result) and form != type(form)(name=form.name)

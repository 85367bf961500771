"""The job's one coordinate list: each name once, with a source for its position and one for its height."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from surveycalc.arrays import Floats
from surveycalc.geodesy.earth import Earth
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, Remedy, listing, worst_first
from surveycalc.project.computing import SAME_PLACE, Computation
from surveycalc.project.document import REGISTER, SourceChoice, source_key
from surveycalc.project.georeference import earth_of
from surveycalc.project.local import HEIGHT, PLAN, LocalParts, Part, network_of
from surveycalc.tasks.base.siting import are_in_system
from surveycalc.tasks.cogo.converting import Converted
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.levelling.marks import mark_names, passing_names
from surveycalc.tasks.levelling.task import Levelling
from surveycalc.tasks.network.task import Network

_PARTS = PLAN, HEIGHT
_MANY_SIGMAS = 3
"""Two results that lie farther apart than this many σ of their difference are not one place measured twice."""
_ADJUSTED_CONTROL, _LISTED, _ADJUSTED, _COMPUTED = range(4)
"""The order in which sources are preferred."""


class Offer(NamedTuple):
    """A position or a height, as one source gives it. NaN stands for a σ that it lacks."""

    values: Sequence[float]
    sigmas: Sequence[float]
    calculation: str | None
    """None for the register."""
    rank: int = _LISTED
    is_local: bool = False
    is_new: bool = False
    freedom: float = math.inf

    @property
    def key(self) -> str:
        return REGISTER if self.calculation is None else source_key(self.calculation)

    @property
    def title(self) -> str:
        return _("Register") if self.calculation is None else self.calculation


class ListedPoint(NamedTuple):
    name: str
    code: str
    plan: Offer | None
    height: Offer | None

    @property
    def parts(self) -> list[Offer]:
        return [part for part in (self.plan, self.height) if part]

    @property
    def place(self) -> list[float]:
        """y, x and z, with NaN for what it lacks."""
        return [*(self.plan or _NO_PLAN).values, *(self.height or _NO_HEIGHT).values]

    @property
    def sigmas(self) -> list[float]:
        return [*(self.plan or _NO_PLAN).sigmas, *(self.height or _NO_HEIGHT).sigmas]

    @property
    def is_local(self) -> bool:
        return self.has_local_position or (self.height is not None and self.height.is_local)

    @property
    def has_local_position(self) -> bool:
        return self.plan is not None and self.plan.is_local

    @property
    def source_text(self) -> str:
        """The height's source is named only where it is not the position's."""
        texts = [_("{source} (local)").format(source=p.title) if p.is_local else p.title for p in self.parts]
        return texts[0] if texts[0] == texts[-1] else "; z: ".join(texts)


_NO_PLAN, _NO_HEIGHT = Offer([math.nan] * 2, [math.nan] * 2, None), Offer([math.nan], [math.nan], None)
_Offers = dict[str, dict[Part, list[Offer]]]


@dataclass(frozen=True)
class CoordinateList:
    points: list[ListedPoint]
    problems: list[Problem]
    earth: Earth | None

    @cached_property
    def places(self) -> Floats:
        return self._by_axis(attrgetter("values"))

    @property
    def sigmas(self) -> Floats:
        return self._by_axis(attrgetter("sigmas"))

    @property
    def freedoms(self) -> list[float]:
        """Of each point, the lesser of its position's and its height's."""
        return [min(plan.freedom, height.freedom) for plan, height in zip(*self._offers, strict=True)]

    @property
    def source_texts(self) -> list[str]:
        """Thousands of points share a few sources, and each text is made once."""
        texts: dict[object, str] = {}
        column = []
        for point in self.points:
            plan, height = point.plan, point.height
            sources = plan and (plan.calculation, plan.is_local), height and (height.calculation, height.is_local)
            if sources not in texts:
                texts[sources] = point.source_text
            column.append(texts[sources])
        return column

    @cached_property
    def _offers(self) -> tuple[list[Offer], list[Offer]]:
        return [point.plan or _NO_PLAN for point in self.points], [point.height or _NO_HEIGHT for point in self.points]

    def _by_axis(self, numbers: Callable[[Offer], Sequence[float]]) -> Floats:
        plans, heights = (np.fromiter(chain.from_iterable(map(numbers, part)), float) for part in self._offers)
        return np.column_stack([plans.reshape(-1, 2), heights])

    def with_positions(self) -> tuple[list[ListedPoint], list[Problem]]:
        """For a file that cannot hold a height alone. Raises InputError if no point is left."""
        placed = [point for point in self.points if point.plan]
        if not placed:
            raise InputError(_("There are no coordinates to write."))
        names = tuple(point.name for point in self.points if not point.plan)
        message = _("These points have only a height, and are left out: {points}.")
        return placed, [Problem(message.format(points=listing(names)), "warning", names)] if names else []

    def local_warning(self) -> list[Problem]:
        """For a file that has no column to say so in."""
        names = tuple(point.name for point in self.points if point.is_local)
        message = _("These points are local, and not tied to control: {points}.")
        return [Problem(message.format(points=listing(names)), "warning", names)] if names else []


def coordinate_list(computation: Computation, indices: Sequence[int] | None = None) -> CoordinateList:
    """The points of the register, and those that these calculations give; by default, all."""
    wanted = range(len(computation.project.calculations)) if indices is None else indices
    offers, problems = _from_register(computation)
    try:
        earth = earth_of(computation.project.georeference)
    except InputError as error:
        earth, problems = None, [*error.problems, *problems]
    local = LocalParts(computation)
    for index in wanted:
        if any(network in wanted for network in computation.networks_of(computation.project.calculations[index])):
            continue
        for name, part, offer in _from_calculation(computation, index, local):
            offers.setdefault(name, {}).setdefault(part, []).append(offer)
    chooser, codes = _Chooser(computation, wanted), _codes(computation, wanted)
    points = [
        ListedPoint(name, codes.get(name, ""), chooser.best(name, PLAN, parts), chooser.best(name, HEIGHT, parts))
        for name, parts in offers.items()
    ]
    points = _turning_points_last(computation, points)
    problems += [problem for index in wanted for problem in _missing(computation, index, offers)]
    problems += chooser.problems() + _in_doubt(computation, points)
    return CoordinateList(_marked_off_system(points, earth) if earth else points, worst_first(problems), earth)


def _turning_points_last(computation: Computation, points: list[ListedPoint]) -> list[ListedPoint]:
    """One that has a position, or a height in the register, is more than a turning point."""
    passing = {name for book in computation.forms_of(Levelling) for name in passing_names(book.rows)}

    def is_passing(point: ListedPoint) -> bool:
        return point.name in passing and not point.plan and computation.register.row_with(point.name, "z") is None

    return sorted(points, key=is_passing) if passing else points


def _from_register(computation: Computation) -> tuple[_Offers, list[Problem]]:
    known, problems = computation.register.survey()
    offers: _Offers = {}
    for name, point in known.items():
        for part in _PARTS:
            given = [point[axis] for axis in part.axes if axis in point]
            if len(given) == len(part.axes):
                offer = Offer([item.value for item in given], [item.sigma or math.nan for item in given], None)
                offers.setdefault(name, {})[part] = [offer]
    return offers, list(problems)


def _from_calculation(computation: Computation, index: int, local: LocalParts) -> Iterator[tuple[str, Part, Offer]]:
    outcome, own = computation.outcome(index), computation.own_register(index)
    result, network = outcome.result, network_of(outcome.result)
    placed = result.points()
    if not placed:
        return
    freedoms, local_parts = result.freedoms(), local.of(outcome)
    stated = network.form.new_points() if network else {}
    usual_rank = _ADJUSTED if isinstance(outcome.form, Network) else _COMPUTED
    register, calculation = computation.register, outcome.form.name
    for name, (place, sigmas, is_new) in placed.items():
        is_own, is_in_register, freedom = name in own.rows, name in register.rows, freedoms.get(name, math.inf)
        for part in _PARTS:
            axis, values = part.axes[0], place[part.columns]
            if math.isnan(sum(values)) or (is_own and own.row_with(name, axis) is not None):
                continue
            if network and axis not in stated[name] and not network.adjusts(name, axis):
                # It only holds what it borrowed.
                continue
            is_listed = is_in_register and register.row_with(name, axis) is not None
            adjuster = computation.adjuster(name, axis) if is_listed else None
            is_control = adjuster is not None and adjuster.result is result
            yield name, part, Offer(
                values, sigmas[part.columns], calculation, _ADJUSTED_CONTROL if is_control else usual_rank,
                part in local_parts, is_new and not is_control, freedom,
            )  # fmt: skip


def _codes(computation: Computation, indices: Sequence[int]) -> dict[str, str]:
    """The first code of each point: the register's, else a converted list's, else a pointing's or a level book's."""
    project = computation.project
    coded = [(point.name, point.code) for point in project.points]
    for index in indices:
        result = computation.outcome(index).result
        if isinstance(result, Converted) and result.serves_job:
            coded += zip(result.coordinates.names, result.codes, strict=True)
    pointings = [p for form in project.calculations if isinstance(form, FieldBook) for p in form.pointings if p.code]
    coded += [(pointing.target, pointing.code) for pointing in sorted(pointings, key=lambda p: not p.used)]
    for book in computation.forms_of(Levelling):
        coded += [(name, book.rows[row].code) for row, name in mark_names(book.rows).items()]
    return {name: code for name, code in reversed(coded) if code}


def _missing(computation: Computation, index: int, offers: _Offers) -> list[Problem]:
    outcome = computation.outcome(index)
    if outcome.form.is_design:
        return []
    expected = [name for name, axes in computation.points_on_offer[index].items() if name and axes]
    missing = tuple(name for name in expected if name not in offers)
    words = {"calculation": outcome.form.name, "points": listing(missing)}
    if outcome.ok:
        message = _("“{calculation}” does not determine these points, so the list lacks them: {points}.")
        return [Problem(message.format(**words), "note", missing)] if missing else []
    if missing:
        message = _("“{calculation}” has no result, so the list lacks its points: {points}.")
    elif expected and isinstance(outcome.form, Network):
        message = _("“{calculation}” has no result, so the list has none of its adjusted coordinates.")
    else:
        return []
    cell = next((problem.cell for problem in outcome.problems if problem.severity == "error"), ())
    return [Problem(message.format(**words), "warning", missing, cell)]


def _in_doubt(computation: Computation, points: list[ListedPoint]) -> list[Problem]:
    """The list is read apart from its sources, where a failed test or a bad mean is told."""
    sources = {part.calculation for point in points for part in (point.plan, point.height) if part}
    problems = []
    for index, form in enumerate(computation.project.calculations):
        if form.name not in sources:
            continue
        outcome, cell = computation.outcome(index), ("calculations", index)
        if outcome.result.misfits:
            message = _("Points are taken from “{calculation}”, which fails its test. See its problems.")
            problems.append(Problem(message.format(calculation=form.name), "warning", cell=cell))
        elif any(problem.severity != "note" for problem in outcome.problems):
            message = _("“{calculation}” has warnings or errors. Read them before you use its points.")
            problems.append(Problem(message.format(calculation=form.name), "note", cell=cell))
    return problems


def _marked_off_system(points: list[ListedPoint], earth: Earth) -> list[ListedPoint]:
    """A position that cannot be meant in the job's coordinate system is local, whatever it was computed from."""
    placed = [(row, point.plan) for row, point in enumerate(points) if point.plan]
    if not placed:
        return points
    inside = are_in_system(earth.system, np.array([plan.values for _row, plan in placed]))
    marked = list(points)
    for (row, plan), is_inside in zip(placed, inside.tolist(), strict=True):
        if not is_inside:
            marked[row] = points[row]._replace(plan=plan._replace(is_local=True))
    return marked


class _Chooser:
    """Picks one of the offers for a position or a height, and gathers what the user should know of the others."""

    def __init__(self, computation: Computation, indices: Sequence[int]) -> None:
        project = computation.project
        self.choices, self.length = project.sources, computation.display.gap
        self.rows = {choice.point: row for row, choice in enumerate(self.choices)}
        self.not_asked = {source_key(form.name) for i, form in enumerate(project.calculations) if i not in indices}
        self.unmet: list[Problem] = []
        self.rivals: dict[tuple[str, str, str], dict[tuple[str, Part], float]] = {}
        """How far apart each part lies, by the title of the source that is used, and the other's title and key."""

    def best(self, name: str, part: Part, parts: dict[Part, list[Offer]]) -> Offer | None:
        offers = parts.get(part, ())
        if name in self.rows and (key := getattr(self.choices[self.rows[name]], part.field)):
            if chosen := next((offer for offer in offers if offer.key == key), None):
                return chosen
            if key not in self.not_asked:
                message = _("{point}: the source that was chosen does not give it, so the usual one is used.")
                cell = ("sources", self.rows[name], part.field)
                self.unmet.append(Problem(message.format(point=name), "warning", (name,), cell))
        if len(offers) < 2:
            return offers[0] if offers else None
        best, *others = sorted(offers, key=lambda offer: (offer.rank, offer.is_local))
        for other in others:
            apart = math.dist(best.values, other.values)
            sigma = math.hypot(*(sigma for sigma in (*best.sigmas, *other.sigmas) if not math.isnan(sigma)))
            # The network that adjusts a point of the register tests the two against each other itself.
            if other.calculation is not None and apart > max(SAME_PLACE, _MANY_SIGMAS * sigma):
                self.rivals.setdefault((best.title, other.title, other.key), {})[name, part] = apart
        return best

    def problems(self) -> list[Problem]:
        message = _(
            "{points}: “{used}” and “{other}” differ by up to {distance}. The list takes “{used}”. "
            "Choose the source, or give different points different names."
        )
        problems = list(self.unmet)
        for (used, other, key), parts in self.rivals.items():
            names = tuple(dict.fromkeys(name for name, _part in parts))
            text = message.format(
                points=listing(names), used=used, other=other, distance=self.length.text(max(parts.values()))
            )
            choices = {choice.point: choice for choice in self.choices}
            for name, part in parts:
                choices[name] = replace(choices.get(name, SourceChoice(name)), **{part.field: key})
            remedy = Remedy(_("Take “{source}”").format(source=other), ("sources",), tuple(choices.values()))
            problems.append(Problem(text, "warning", names, remedy=remedy))
        return problems

"""The job's one coordinate list: each name once, with a source for its position and one for its height."""

import math
from collections.abc import Container, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from surveycalc.arrays import Bools, Floats, Ints, picked
from surveycalc.geodesy.earth import Earth
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, Remedy, listing, worst_first
from surveycalc.project.computing import SAME_PLACE, Computation
from surveycalc.project.document import SourceChoice, source_key
from surveycalc.project.georeference import earth_of
from surveycalc.project.local import HEIGHT, PLAN, LocalParts, Part, network_of
from surveycalc.project.offers import ADJUSTED, ADJUSTED_CONTROL, COMPUTED, Offer, Offers
from surveycalc.tasks.base.siting import are_in_system
from surveycalc.tasks.cogo.converting import Converted
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.levelling.marks import mark_names, passing_names
from surveycalc.tasks.levelling.task import Levelling
from surveycalc.tasks.network.task import Network

_PARTS = PLAN, HEIGHT
_MANY_SIGMAS = 3
"""Two results that lie farther apart than this many σ of their difference are not one place measured twice."""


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


@dataclass(frozen=True)
class CoordinateList:
    """It is kept in columns, since a job may have tens of thousands of points. `points` has them one by one."""

    names: list[str]
    codes: list[str]
    plan: Offers
    height: Offers
    problems: list[Problem]
    earth: Earth | None

    @classmethod
    def of(cls, points: Sequence[ListedPoint], problems: list[Problem], earth: Earth | None) -> "CoordinateList":
        plan = Offers.of([point.plan for point in points], len(PLAN.axes))
        height = Offers.of([point.height for point in points], len(HEIGHT.axes))
        return cls([point.name for point in points], [point.code for point in points], plan, height, problems, earth)

    @cached_property
    def points(self) -> list[ListedPoint]:
        return list(map(ListedPoint, self.names, self.codes, self.plan.singly(), self.height.singly()))

    @cached_property
    def places(self) -> Floats:
        return np.hstack([self.plan.values, self.height.values])

    @property
    def sigmas(self) -> Floats:
        return np.hstack([self.plan.sigmas, self.height.sigmas])

    @property
    def freedoms(self) -> Floats:
        """Of each point, the lesser of its position's and its height's."""
        return np.minimum(self.plan.freedom, self.height.freedom)

    @property
    def source_texts(self) -> list[str]:
        """Long runs of points share their sources, and the text of each run is made once."""
        starts = np.arange(len(self.names)) == 0
        for offers in (self.plan, self.height):
            for column in (offers.is_given, offers.calculation, offers.is_local):
                starts[1:] |= column[1:] != column[:-1]
        firsts = np.flatnonzero(starts)
        sources = zip(self.plan.at(firsts).singly(), self.height.at(firsts).singly(), strict=True)
        return picked([ListedPoint("", "", *parts).source_text for parts in sources], np.cumsum(starts) - 1)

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


class _Source(NamedTuple):
    """The register or a calculation, with a row of each part for each name."""

    names: list[str]
    parts: dict[Part, Offers]


def coordinate_list(computation: Computation, indices: Sequence[int] | None = None) -> CoordinateList:
    """The points of the register, and those that these calculations give; by default, all."""
    wanted = range(len(computation.project.calculations)) if indices is None else indices
    register, problems = _from_register(computation)
    try:
        earth = earth_of(computation.project.georeference)
    except InputError as error:
        earth, problems = None, [*error.problems, *problems]
    local, sources = LocalParts(computation), [register]
    for index in wanted:
        if not any(network in wanted for network in computation.networks_of(computation.project.calculations[index])):
            sources.append(_from_calculation(computation, index, local))
    chooser = _Chooser(computation, wanted)
    numbers, plan, height = _chosen(sources, chooser)
    names = list(numbers)
    if passing := _turning_points(computation, numbers, plan):
        order = np.argsort(np.isin(np.arange(len(names)), passing), kind="stable")
        names, plan, height = picked(names, order), plan.at(order), height.at(order)
    problems += [problem for index in wanted for problem in _missing(computation, index, numbers)]
    problems += chooser.problems() + _in_doubt(computation, {*plan.calculation, *height.calculation})
    if earth:
        plan = _marked_off_system(plan, earth)
    codes = _codes(computation, wanted)
    return CoordinateList(names, [codes.get(name, "") for name in names], plan, height, worst_first(problems), earth)


def _chosen(sources: list[_Source], chooser: "_Chooser") -> tuple[dict[str, int], Offers, Offers]:
    """A number for each name, in the order in which they come, and the position and the height that each gets."""
    numbers: dict[str, int] = {}
    points = np.array([numbers.setdefault(name, len(numbers)) for source in sources for name in source.names], np.intp)
    offers, taken = {}, {}
    needs_choice = np.zeros(len(numbers), bool)
    needs_choice[[numbers[name] for name in chooser.rows if name in numbers]] = True
    for part in _PARTS:
        # A point that lacks this part takes the last row, which is blank.
        offers[part] = Offers.joined([*(source.parts[part] for source in sources), Offers.of([None], len(part.axes))])
        given = np.flatnonzero(offers[part].is_given)
        taken[part] = np.full(len(numbers), len(points))
        taken[part][points[given]] = given
        needs_choice |= np.bincount(points[given], minlength=len(numbers)) > 1
    rivals = {part: _by_point(offers[part], points, needs_choice) for part in _PARTS}
    for name in compress(numbers, needs_choice.tolist()):
        for part in _PARTS:
            if (row := chooser.best(name, part, rivals[part].get(numbers[name], {}))) is not None:
                taken[part][numbers[name]] = row
    return numbers, offers[PLAN].at(taken[PLAN]), offers[HEIGHT].at(taken[HEIGHT])


def _by_point(offers: Offers, points: Ints, wanted: Bools) -> dict[int, dict[int, Offer]]:
    """The offers for each wanted point, by row."""
    rows = np.flatnonzero(wanted[points])
    found: dict[int, dict[int, Offer]] = {}
    for row, point, offer in zip(rows.tolist(), points[rows].tolist(), offers.at(rows).singly(), strict=True):
        if offer:
            found.setdefault(point, {})[row] = offer
    return found


def _turning_points(computation: Computation, numbers: dict[str, int], plan: Offers) -> list[int]:
    """One that has a position, or a height in the register, is more than a turning point."""
    passing = {name for book in computation.forms_of(Levelling) for name in passing_names(book.rows)}
    return [
        numbers[name]
        for name in passing
        if name in numbers and not plan.is_given[numbers[name]] and computation.register.row_with(name, "z") is None
    ]


def _from_register(computation: Computation) -> tuple[_Source, list[Problem]]:
    known, problems = computation.register.survey()
    parts = {}
    for part in _PARTS:
        offers: list[Offer | None] = []
        for point in known.values():
            given = [point[axis] for axis in part.axes if axis in point]
            offer = Offer([item.value for item in given], [item.sigma or math.nan for item in given], None)
            offers.append(offer if len(given) == len(part.axes) else None)
        parts[part] = Offers.of(offers, len(part.axes))
    return _offering(list(known), parts), list(problems)


def _from_calculation(computation: Computation, index: int, local: LocalParts) -> _Source:
    outcome, own = computation.outcome(index), computation.own_register(index)
    result, network = outcome.result, network_of(outcome.result)
    placed = result.point_columns()
    count, local_parts = len(placed.names), local.of(outcome) if placed.names else set()
    registered = own.rows.keys() | computation.register.rows.keys()
    namesakes = [(row, name) for row, name in enumerate(placed.names) if name in registered]
    parts = {}
    for part in _PARTS:
        axis, values = part.axes[0], placed.places[:, part.columns]
        is_given, is_control = ~np.isnan(values.sum(axis=1)), np.zeros(count, bool)
        if network:
            is_given[network.only_borrowed(placed.names, axis)] = False
        for row, name in namesakes:
            if own.row_with(name, axis) is not None:
                is_given[row] = False
            elif is_given[row] and computation.register.row_with(name, axis) is not None:
                adjuster = computation.adjuster(name, axis)
                is_control[row] = adjuster is not None and adjuster.result is result
        parts[part] = Offers(
            is_given=is_given,
            values=values,
            sigmas=placed.sigmas[:, part.columns],
            calculation=np.array([outcome.form.name], object).repeat(count),
            rank=np.where(is_control, ADJUSTED_CONTROL, ADJUSTED if isinstance(outcome.form, Network) else COMPUTED),
            is_local=np.full(count, part in local_parts),
            is_new=placed.are_new & ~is_control,
            freedom=placed.freedoms,
        )
    return _offering(placed.names, parts)


def _offering(names: list[str], parts: dict[Part, Offers]) -> _Source:
    """Without the names for which it gives nothing."""
    rows = np.flatnonzero(parts[PLAN].is_given | parts[HEIGHT].is_given)
    return _Source(picked(names, rows), {part: offers.at(rows) for part, offers in parts.items()})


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


def _missing(computation: Computation, index: int, listed: Container[str]) -> list[Problem]:
    outcome = computation.outcome(index)
    if outcome.form.is_design:
        return []
    expected = [name for name, axes in computation.points_on_offer[index].items() if name and axes]
    missing = tuple(name for name in expected if name not in listed)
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


def _in_doubt(computation: Computation, sources: Container[str | None]) -> list[Problem]:
    """The list is read apart from its sources, where a failed test or a bad mean is told."""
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


def _marked_off_system(plan: Offers, earth: Earth) -> Offers:
    """A position that cannot be meant in the job's coordinate system is local, whatever it was computed from."""
    is_local = plan.is_local.copy()
    if plan.is_given.any():
        is_local[plan.is_given] |= ~are_in_system(earth.system, plan.values[plan.is_given])
    return plan._replace(is_local=is_local)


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

    def best(self, name: str, part: Part, offers: dict[int, Offer]) -> int | None:
        """The row of the offer to take."""
        if name in self.rows and (key := getattr(self.choices[self.rows[name]], part.field)):
            if chosen := [row for row, offer in offers.items() if offer.key == key]:
                return chosen[0]
            if key not in self.not_asked:
                message = _("{point}: the source that was chosen does not give it, so the usual one is used.")
                cell = ("sources", self.rows[name], part.field)
                self.unmet.append(Problem(message.format(point=name), "warning", (name,), cell))
        if not offers:
            return None
        first, *others = sorted(offers, key=lambda row: (offers[row].rank, offers[row].is_local))
        best = offers[first]
        for other in map(offers.__getitem__, others):
            apart = math.dist(best.values, other.values)
            sigma = math.hypot(*(sigma for sigma in (*best.sigmas, *other.sigmas) if not math.isnan(sigma)))
            # The network that adjusts a point of the register tests the two against each other itself.
            if other.calculation is not None and apart > max(SAME_PLACE, _MANY_SIGMAS * sigma):
                self.rivals.setdefault((best.title, other.title, other.key), {})[name, part] = apart
        return first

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

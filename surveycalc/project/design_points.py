"""The points of a setting out or a design, for the instrument. Design points are no part of the coordinate list."""

import math
from dataclasses import replace

from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, listing, worst_first
from surveycalc.project.computing import Computation
from surveycalc.project.coordinates import CoordinateList, ListedPoint, coordinate_list
from surveycalc.project.local import HEIGHT, PLAN, LocalParts, Part
from surveycalc.project.offers import Offer
from surveycalc.project.outcome import FromCalculation, FromRegister
from surveycalc.tasks import Task
from surveycalc.tasks.base.equation_task import Derived
from surveycalc.tasks.cogo.inverse import Inverse


def exported_list(computation: Computation, index: int | None) -> CoordinateList:
    """The list of the whole job, or of one calculation. That of a setting out or a design begins with its points."""
    if index is None:
        listed = coordinate_list(computation)
        return replace(listed, problems=[*listed.problems, *_left_out(computation)])
    listed, form = coordinate_list(computation, [index]), computation.project.calculations[index]
    if isinstance(form, Inverse) and form.method == "setting-out":
        names = dict.fromkeys(filter(None, (form.station, form.backsight, *form.targets)))
    elif form.is_design:
        result = computation.outcome(index).result
        names = dict.fromkeys(result.derivation.points if isinstance(result, Derived) else form.new_points())
    else:
        return listed
    used = _UsedPoints(computation, index)
    points = [point for point in map(used.point, names) if point.parts]
    problems = [*listed.problems, *used.problems]
    if missing := tuple(name for name in names if name not in {point.name for point in points}):
        message = _("These points have no coordinates, and are left out: {points}.")
        problems.append(Problem(message.format(points=listing(missing)), "warning", missing))
    if design := _design_names(computation, index):
        message = _("The file has the design coordinates of these points, and not surveyed ones: {points}.")
        problems.append(Problem(message.format(points=listing(design)), "note", design))
    others = [point for point in listed.points if point.name not in names]
    return CoordinateList.of([*points, *others], worst_first(problems), listed.earth)


def _own_design_names(form: Task) -> tuple[str, ...]:
    """The design points that a calculation computes, or that were typed into it."""
    if form.is_design:
        return tuple(form.new_points())
    if isinstance(form, Inverse) and form.method == "setting-out":
        own = {point.name for point in form.own_points}
        return tuple(name for name in dict.fromkeys(form.targets) if name in own)
    return ()


def _design_names(computation: Computation, index: int) -> tuple[str, ...]:
    """With those that it takes from other calculations."""
    outcome = computation.outcome(index)
    borrowed = (
        name
        for (name, _axis), source in outcome.dependencies.coordinates.items()
        if isinstance(source, FromCalculation) and source.outcome.form.is_design
    )
    return tuple(dict.fromkeys((*_own_design_names(outcome.form), *borrowed)))


def _left_out(computation: Computation) -> list[Problem]:
    message = _(
        "The design points of “{calculation}” are not in the coordinate list: {points}. "
        "To send them to an instrument, export that calculation alone."
    )
    return [
        Problem(message.format(calculation=form.name, points=listing(names)), "note", names)
        for form in computation.project.calculations
        if (names := _own_design_names(form))
    ]


class _UsedPoints:
    """Points as one calculation takes them, even if it has no result yet."""

    def __init__(self, computation: Computation, index: int) -> None:
        self.computation, self.index, self.own = computation, index, computation.own_register(index)
        listed = coordinate_list(computation)
        self.codes = dict(zip(listed.names, listed.codes, strict=True))
        self.local = LocalParts(computation)
        self.problems: list[Problem] = []
        self.outcome = computation.outcome(index)
        self.sought = self.outcome.form.new_points()
        self.designed = self.outcome.result.new_places() if isinstance(self.outcome.result, Derived) else {}

    def point(self, name: str) -> ListedPoint:
        if name in self.sought:
            return ListedPoint(name, "", self._design(name), None)
        try:
            plan, height = self._offer(name, PLAN), self._offer(name, HEIGHT)
        except InputError as error:
            self.problems += error.problems
            plan = height = None
        return ListedPoint(name, self.codes.get(name, ""), plan, height)

    def _design(self, name: str) -> Offer | None:
        if name not in self.designed:
            return None
        place, sigmas, _is_new = self.designed[name]
        is_local = PLAN in self.local.of(self.outcome)
        return Offer(place[PLAN.columns], sigmas[PLAN.columns], self.outcome.form.name, is_local=is_local)

    def _offer(self, name: str, part: Part) -> Offer | None:
        computation, is_local = self.computation, False
        calculation: str | None
        if (row := self.own.row_with(name, part.axes[0])) is not None:
            found = [self.own.coordinate(row, axis) for axis in part.axes]
            calculation = computation.project.calculations[self.index].name
        else:
            match computation.source(name, part.axes[0], self.index):
                case FromRegister(row=row):
                    found, calculation = [computation.register.coordinate(row, axis) for axis in part.axes], None
                case FromCalculation(outcome=outcome):
                    found = [item for axis in part.axes if (item := outcome.result.coordinate(name, axis))]
                    calculation, is_local = outcome.form.name, part in self.local.of(outcome)
                case None:
                    return None
        if len(found) < len(part.axes):
            return None
        values, sigmas = [item.value for item in found], [item.sigma or math.nan for item in found]
        return Offer(values, sigmas, calculation, is_local=is_local)

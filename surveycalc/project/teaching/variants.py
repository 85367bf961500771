"""The same exercise with other numbers. Redundant observations stay consistent, apart from fresh noise."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import assert_never

import numpy as np
from msgspec import structs

from surveycalc.adjustment.kinds import ANGULAR
from surveycalc.arrays import Floats
from surveycalc.problems import InputError
from surveycalc.project.computing import Computation
from surveycalc.project.detaching import detached
from surveycalc.project.document import Project
from surveycalc.project.edits import get, put
from surveycalc.project.outcome import FromRegister, Outcome
from surveycalc.project.teaching.moving import reshaped
from surveycalc.project.teaching.shifted_levels import shifted_levels
from surveycalc.project.teaching.shifted_lists import shifted_conversion, shifted_matches
from surveycalc.propagation.inputs import Input
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.equation_task import Propagated, Unfinished
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.base.result import Refused
from surveycalc.tasks.cogo.converting import Converted
from surveycalc.tasks.cogo.spatial_fit import SpatialFit
from surveycalc.tasks.cogo.transformation import FittedTransformation, Transformation
from surveycalc.tasks.fieldbook.reduction import Reduction
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.formula.adjustment import FittedEquations
from surveycalc.tasks.levelling.result import Levelled
from surveycalc.tasks.network.form import NetworkForm, NetworkPoint
from surveycalc.tasks.network.result import AdjustedNetwork, NetworkResult, UnsolvedNetwork
from surveycalc.tasks.network.task import Network
from surveycalc.tasks.station.result import FittedStation
from surveycalc.tasks.traverse.closure import ClosedTraverse
from surveycalc.tasks.traverse.form import Leg
from surveycalc.tasks.traverse.task import Traverse
from surveycalc.units.dimensions import ANGLE, ARCSECOND, DEGREE, LENGTH
from surveycalc.units.printing import METRES, Format
from surveycalc.units.reading import read_tape, read_value

_FORM = ("calculations", 0)
_DECIMETRES = replace(METRES, decimals=1)
_SHIFT = 0.1 / (2 * math.sqrt(2))
"""Two ends that each move by this part of a line, in y and in x, change its length by a tenth at most."""
_LEAST_RATIO = 0.2
"""Residuals below this share of their σ show that the σ are mere weights."""
_ROUGH = 0.1
"""Metres. One iteration from this far off misses by about 0.1 mm, on sights of 50 m."""


def alone(computation: Computation, index: int) -> Project:
    """One calculation as a project of its own. Points that others compute become known points."""
    outcome = computation.outcome(index)
    points = {point.name: point for point in outcome.form.own_points}
    for (name, axis), source in outcome.dependencies.coordinates.items():
        point = points.get(name, Point(name))
        if isinstance(source, FromRegister):
            fields = {key: getattr(source.point, key) for key in (axis, "s" + axis, "e" + axis)}
            if not fields[axis]:
                with suppress(InputError):
                    fields[axis] = f"{computation.register.coordinate(source.row, axis).value:.4f} m"
        elif source and (item := source.outcome.result.coordinate(name, axis)):
            numbers = {axis: item.value, "s" + axis: item.sigma, "e" + axis: item.error}
            fields = {key: f"{number:.4f} m" for key, number in numbers.items() if number is not None}
        else:
            continue
        points[name] = structs.replace(point, **fields)
    form = structs.replace(detached(outcome) if isinstance(outcome.form, Traverse) else outcome.form, own_points=())
    if isinstance(form, Network) and isinstance(outcome.result, NetworkResult):
        whole = outcome.result.form
        form = structs.replace(
            form, points=whole.points, observations=whole.observations, field_book="", level_book="", left_out=()
        )
    project = computation.project
    # An exercise is worked as the working is, in metres.
    settings = structs.replace(project.settings, lengths="m", decimals=None)
    return Project(settings, tuple(points.values()), (form,), georeference=project.georeference)


def in_one_iteration(project: Project, result: AdjustedNetwork) -> Project:
    """As in the course, unless the approximate coordinates are too rough for one iteration to give the answer."""
    solution = result.solution
    if (abs(solution.states[0].coordinates - solution.coordinates) > _ROUGH).any():
        return project
    return put(project, (*_FORM, "mode"), "first-iteration")


def with_approximations(project: Project, result: AdjustedNetwork) -> Project:
    """Each new point that has no approximate coordinates gets them, to a decimetre, which gives no answer away."""
    listed, solution = {point.name: point for point in result.own.points}, result.solution
    for name, number in result.input.index.items():
        sought, place = solution.design.unknown[number].tolist(), solution.coordinates[number].tolist()
        plane, height = ("free" if wanted else "none" for wanted in sought[1:])
        point = listed.get(name, NetworkPoint(name, plane=plane, height=height))
        missing = [
            i for i, axis in enumerate("yxz") if sought[i] and point.roles[i] == "free" and not getattr(point, axis)
        ]
        if missing:
            listed[name] = structs.replace(point, **{"yxz"[i]: _DECIMETRES.number(place[i]) for i in missing})
    return put(project, (*_FORM, "points"), tuple(listed.values()))


def _as_rough_as(approximation: Input, value: float) -> float:
    """`value` with as few digits as the typed approximation, so that it does not give the adjusted value away."""
    unit = DEGREE if approximation.dimension == ANGLE else 1.0
    typed = approximation.value / unit
    decimals = next((count for count in range(6) if math.isclose(round(typed, count), typed)), 6)
    return unit * round(value / unit, decimals)


def _room(derivation: Derivation) -> dict[str, float]:
    """For each coordinate of a given point, the distance to the nearest other one. A result may lie anywhere."""
    values = derivation.values()
    given = [point for point in derivation.points.values() if point.y and not point.new]
    places = [(values[point.y], values[point.x]) for point in given]
    room = {}
    for point, place in zip(given, places, strict=True):
        if distances := [math.dist(place, other) for other in places if other != place]:
            room[point.y] = room[point.x] = min(distances)
    return room


class VariantGenerator:
    """Varies a project of one calculation. `strength` runs from 1, for about a tenth of each size, down to 0."""

    def __init__(self, project: Project, outcome: Outcome, generator: np.random.Generator, strength: float) -> None:
        self.project, self.outcome, self.generator, self.strength = project, outcome, generator, strength
        self.display = project.display

    def varied(self) -> Project:
        form, result = self.outcome.form, self.outcome.result
        match result:
            case Propagated():
                return self._derivation(result.derivation, result.derivation.inputs)
            case FittedEquations():
                return self._adjusted(result)
            case FittedTransformation():
                assert isinstance(form, Transformation)
                return put(self.project, _FORM, self._transformation(form, result))
            case SpatialFit():
                assert isinstance(form, Transformation)
                matches = shifted_matches(form.spatial_points, result, self.generator, self.strength)
                return put(self.project, (*_FORM, "spatial_points"), matches)
            case Converted():
                assert isinstance(form, Transformation)
                conversion = shifted_conversion(form.conversion, result, self.generator, self.strength)
                return put(self.project, (*_FORM, "conversion"), conversion)
            case ClosedTraverse():
                assert isinstance(form, Traverse)
                return self._closed_traverse(form, result)
            case FittedStation():
                return self._station(result)
            case AdjustedNetwork():
                return put(self.project, _FORM, self._network(result))
            case Reduction():
                assert isinstance(form, FieldBook)
                return put(self.project, _FORM, self._field_book(form))
            case Levelled():
                return put(self.project, (*_FORM, "rows"), shifted_levels(result.book, self.generator, self.strength))
            case UnsolvedNetwork() | Unfinished() | Refused():
                return self.project
            case _:
                assert_never(result)

    def _within(self, size: float) -> float:
        return self.strength * size * float(self.generator.uniform(-1, 1))

    def _noise(self, sigmas: Floats, residuals: Floats, ratio: float | None) -> Floats:
        """Weights such as P = I say nothing about the size of errors. The residuals then do."""
        if ratio is not None and ratio > _LEAST_RATIO:
            return sigmas * np.clip(self.generator.standard_normal(len(sigmas)), -2, 2)
        return np.nan_to_num(residuals) * self.generator.uniform(-1.5, 1.5, len(residuals))

    def _rounded(self, item: Input) -> Format:
        format = self.display.value(item.dimension)
        if format.style == "significant":
            return replace(format, decimals=3)
        coarser = item.dimension == ANGLE or abs(item.value) > 1
        return replace(format, decimals=format.decimals - 1) if coarser else format

    def _derivation(self, derivation: Derivation, inputs: dict[str, Input]) -> Project:
        project, values = self.project, derivation.values()
        points = [point for point in derivation.points.values() if point.y]
        places = np.array([(values[point.y], values[point.x]) for point in points]).reshape(-1, 2)
        extent = float(np.ptp(places, axis=0).max()) if len(places) > 1 else 100.0
        coordinates = {name for point in points for name in (point.y, point.x)}
        room = _room(derivation)
        anything = not any(item.observed for item in inputs.values())
        for name, item in inputs.items():
            size, source = abs(item.value - derivation.origins.get(name, 0.0)), derivation.sources.get(name)
            # A right angle, or a size such as the Earth's radius, belongs to the task wherever it is typed.
            natural = name in derivation.constants or size > 1e6 or size == math.pi / 2
            if name not in derivation.cells or not (item.observed or source or (anything and not natural)):
                continue
            if name in room:
                reach = min(_SHIFT * room[name], max(0.1 * size, 10))
            elif name in coordinates or (item.dimension == LENGTH and size > 1e4):
                reach = min(0.08 * extent, max(0.1 * size, 10))
            else:
                reach = min(math.radians(8), 0.2 * size) if item.dimension == ANGLE else 0.1 * size
            value, _sigma, error = derivation.cells[name]
            moved = item.value + self._within(reach)
            project = put(
                project,
                value,
                self._rounded(item).text(moved % math.tau if item.dimension == ANGLE and moved > 0 else moved),
            )
            if item.error and not read_tape(get(project, error)):
                size = item.error * float(self.generator.choice([0.6, 0.8, 1.0, 1.2, 1.4]))
                project = put(project, error, self.display.small(item.dimension).resolving([size]).text(size))
        return self._with_repeats(project, derivation) if derivation.repeats else project

    def _with_repeats(self, project: Project, derivation: Derivation) -> Project:
        varied, before = Computation(project).outcome(0).result, derivation.values()
        if not isinstance(varied, Propagated):
            return project
        for name, result in derivation.repeats.items():
            value = varied.propagation.computed[result] + before[name] - before[result]
            project = put(project, derivation.cells[name][0], self._rounded(derivation.inputs[name]).text(value))
        return project

    def _adjusted(self, result: FittedEquations) -> Project:
        """Disturb the observations, adjust them so that the equations hold again, and add noise."""
        derivation, fitted, given = result.derivation, result.fit.fitted, result.fit.given
        project = self._derivation(derivation, given)
        settled = Computation(project).outcome(0).result
        if not isinstance(settled, FittedEquations):
            return project
        sigmas = np.array([given[name].sigma for name in fitted.observations])
        noise = dict(
            zip(fitted.observations, self._noise(sigmas, fitted.passes[-1].residuals, fitted.ratio), strict=True)
        )
        for name in filter(derivation.cells.__contains__, fitted.observations + fitted.unknowns):
            item = settled.derivation.inputs[name]
            format = self.display.value(item.dimension).resolving([10 * (given[name].sigma or 0)])
            if name in noise:
                text = format.text(item.value + noise[name])
            else:
                text = self.display.value(item.dimension).text(_as_rough_as(given[name], item.value))
            project = put(project, derivation.cells[name][0], text)
        return project

    def _network(self, result: AdjustedNetwork) -> NetworkForm:
        solution, statistics = result.solution, result.solution.statistics
        ends = solution.coordinates[result.network.ends[solution.design.rows, :2], :2]
        sights = np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1)
        reach = 0.15 * float(np.quantile(sights[sights > 0], 0.25)) if (sights > 0).any() else 0.0
        shifts = self.strength * self.generator.uniform(-1, 1, solution.coordinates.shape) * [reach, reach, 0.5]
        residuals = np.nan_to_num(statistics.residual)
        ratio = statistics.ratio if result.form.weights == "sigma" else None
        sigmas = solution.design.network.sigma
        fine = ratio is not None and sigmas[~ANGULAR[result.network.kind]].min(initial=1) < 2e-3
        noise = residuals + self._noise(sigmas, residuals, ratio)
        return reshaped(result, np.round(shifts, 2), noise, self.display, extra=1 if fine else 0)

    def _closed_traverse(self, form: Traverse, result: ClosedTraverse) -> Project:
        if not isinstance(result.network, AdjustedNetwork):
            return self.project
        network = self._network(result.network)
        values = {(o.kind, *o.points): o.value for o in network.observations}
        route = [form.backsight, form.start, *(leg.to for leg in form.legs if leg != Leg())]
        legs = []
        for leg, back, at in zip((leg for leg in form.legs if leg != Leg()), route, route[1:], strict=False):
            leg = put(leg, ("angle", "value"), values["angle", at, leg.to, back])
            legs.append(put(leg, ("distance", "value"), values["distance", at, leg.to]))
        closing = values.get(("angle", route[-1], form.foresight, route[-2]), "")
        form = put(structs.replace(form, legs=tuple(legs)), ("closing_angle", "value"), closing)
        places = {point.name: point for point in network.points}
        points = tuple(
            structs.replace(p, y=places[p.name].y, x=places[p.name].x) if p.y else p for p in self.project.points
        )
        return structs.replace(self.project, points=points, calculations=(form,))

    def _station(self, result: FittedStation) -> Project:
        network, project = self._network(result.network), self.project
        for observation in network.observations:
            project = put(project, result.derivation.cells[observation.tag][0], observation.value)
        moved = {point.name: point for point in network.points}
        for symbol, (name, axis) in result.derivation.sources.items():
            if text := getattr(moved[name], axis):
                project = put(project, result.derivation.cells[symbol][0], text)
        return project

    def _transformation(self, form: Transformation, result: FittedTransformation) -> Transformation:
        derivation, common = result.derivation, result.common
        fitted = dict(zip(common.names, common.places + common.residuals, strict=True))
        reach, points = 0.1 * float(np.ptp(common.places, axis=0).max()), []
        for point in (point for point in form.points if point.name):
            shift = np.round([self._within(reach), self._within(reach)], 2)
            y, x = map(METRES.number, shift + np.array([read_value(point.y, LENGTH), read_value(point.x, LENGTH)]))
            point = structs.replace(point, y=y, x=x)
            if point.name in fitted:
                new = (
                    fitted[point.name]
                    + form.matrix(derivation) @ shift
                    + self.generator.normal(0, common.sigma0 or 0, 2)
                )
                point = structs.replace(point, new_y=METRES.number(new[0]), new_x=METRES.number(new[1]))
            points.append(point)
        return structs.replace(form, points=tuple(points))

    def _field_book(self, form: FieldBook) -> FieldBook:
        """Each line gets another direction, slope and length, and keeps the differences between its pointings."""
        lines: dict[frozenset[str], list[float]] = {}
        pointings = []
        for pointing in form.pointings:
            turn, tilt, stretch = lines.setdefault(
                frozenset((pointing.station, pointing.target)), [self._within(size) for size in (0.15, 0.005, 0.1)]
            )
            if pointing.used and (pointing.station or pointing.target):
                changed = {}
                if pointing.direction:
                    jitter = self._within(ARCSECOND)
                    changed["direction"] = self.display.bearing.text(
                        read_value(pointing.direction, ANGLE) + turn + jitter
                    )
                if pointing.zenith:
                    zenith = read_value(pointing.zenith, ANGLE)
                    sign = (1 if zenith < math.pi else -1) * (1 if pointing.station < pointing.target else -1)
                    changed["zenith"] = self.display.angle.text(zenith + sign * tilt)
                for field in ("slope", "horizontal"):
                    if text := getattr(pointing, field):
                        changed[field] = METRES.number(read_value(text, LENGTH) * (1 + stretch))
                pointing = structs.replace(pointing, **changed)
            pointings.append(pointing)
        return structs.replace(form, pointings=tuple(pointings))

"""Move points, and let the observations follow."""

import math
from dataclasses import replace

import numpy as np
from msgspec import structs

from surveycalc.adjustment.kinds import BASELINE
from surveycalc.arrays import Floats
from surveycalc.formula.evaluation import differentiate
from surveycalc.problems import InputError
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project
from surveycalc.project.edits import get, put
from surveycalc.project.outcome import Outcome
from surveycalc.project.restating import restated
from surveycalc.propagation.linear import Propagation
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.equation_task import Derived, Propagated
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.base.symbols import PointSymbols
from surveycalc.tasks.cogo.converting import Converted
from surveycalc.tasks.cogo.spatial_fit import SpatialFit
from surveycalc.tasks.network.form import NetworkForm, NetworkPoint
from surveycalc.tasks.network.result import AdjustedNetwork, NetworkResult
from surveycalc.units.dimensions import ANGLE, LENGTH
from surveycalc.units.printing import METRES, Display

_MOST_OBSERVATIONS = 2000


def dragged(computation: Computation, outcome: Outcome | None, name: str, east: float, north: float) -> Project | None:
    """The project with this point at a new place, or None if nothing that was typed can put it there."""
    project, display = computation.project, computation.display.usual
    result = outcome.result if outcome else None
    if isinstance(result, NetworkResult):
        if not isinstance(result, AdjustedNetwork) or result.form.has_book:
            return None
        form = _with_point_at(result, name, east, north, display)
        return put(project, result.path, form) if form else None
    if isinstance(result, Converted | SpatialFit):
        # Their points are in another system than any namesake in the register.
        return None
    if isinstance(result, Derived) and (moved_point := result.derivation.points.get(name)):
        # What a fit gives follows from no single input, and a drag must not type over a field book's means.
        if moved_point.new and (not isinstance(result, Propagated) or result.derivation.filled):
            return None
        if own := _own_copy(computation, result.derivation, name, east, north):
            return own
        values = _solved(result.derivation, result.propagation, moved_point, np.array([east, north]))
        for symbol, value in values.items():
            text = display.value(result.propagation.dimensions[symbol]).text(value)
            project = put(project, result.derivation.cells[symbol][0], text)
        if (row := computation.register.row_with(name, "y")) is not None:
            point = restated(computation.project.points[row], project.points[row], project.georeference)
            project = put(project, ("points", row), point)
        return project if values else None
    if (row := computation.register.row_with(name, "y")) is None:
        return None
    point = structs.replace(project.points[row], y=METRES.number(east), x=METRES.number(north))
    return put(project, ("points", row), restated(project.points[row], point, project.georeference))


def _own_copy(computation: Computation, derivation: Derivation, name: str, east: float, north: float) -> Project | None:
    """A point of the job moves in this calculation alone, as when it is typed over. None for any other point."""
    project, register = computation.project, computation.register
    cells, row = derivation.cells.get(derivation.points[name].y), register.row_with(name, "y")
    if row is None or cells is None or cells[0][0] != "points" or not register.points[row].belongs_to_job:
        return None
    path, length = (*derivation.context.path, "own_points"), computation.display.usual.value(LENGTH)
    points = {point.name: point for point in get(project, path)}
    errors = {field: text for field in ("sy", "sx", "ey", "ex") if (text := getattr(register.points[row], field))}
    point = points.get(name, Point(name))
    copied = (*point.copied, *errors)
    points[name] = structs.replace(point, y=length.text(east), x=length.text(north), **errors, copied=copied)
    return put(project, path, tuple(points.values()))


def _solved(derivation: Derivation, result: Propagation, moved_point: PointSymbols, target: Floats) -> dict[str, float]:
    """The inputs that put `moved_point` at `target`. A leg of a traverse changes, and the legs before it stay."""
    if not moved_point.new:
        placed = dict(zip((moved_point.y, moved_point.x), target.tolist(), strict=True))
        return placed if placed.keys() <= derivation.cells.keys() else {}
    values = {item.name: item.value for item in result.inputs}
    fixed = {name for other in derivation.points.values() for name in (other.y, other.x)} | derivation.sources.keys()
    fixed |= derivation.constants | derivation.repeats.keys()
    names = [name for name in derivation.cells if name in values and name not in fixed]

    def linearised(points: list[PointSymbols]) -> tuple[Floats, Floats]:
        duals = differentiate(result.equations, values, names)
        pairs = [duals[name] for point in points for name in (point.y, point.x)]
        slopes = [np.zeros(len(names)) if dual.gradient is None else dual.gradient for dual in pairs]
        return np.array([dual.value for dual in pairs]), np.array(slopes).reshape(len(pairs), len(names))

    try:
        new = [other for other in derivation.points.values() if other.new and other.y]
        earlier = linearised(new[: new.index(moved_point)])[1].any(axis=0)
        start, slopes = linearised([moved_point])
        own = slopes.any(axis=0) & ~earlier
        moving = np.asarray(own if own.sum() > 1 else slopes.any(axis=0))
        names = [name for name, kept in zip(names, moving, strict=True) if kept]
        # Short strides keep Newton's method on the branch that it starts from.
        for share in [0.25, 0.5, 0.75, *[1.0] * 12] if names else []:
            place, slopes = linearised([moved_point])
            if math.dist(place, target) < 1e-5:
                turning = {name for name in names if result.dimensions[name] == ANGLE and result.computed[name] >= 0}
                return {name: values[name] % math.tau if name in turning else values[name] for name in names}
            sizes = np.maximum(np.linalg.norm(slopes, axis=0), 1e-12)
            step = np.linalg.lstsq(slopes / sizes, start + share * (target - start) - place)[0] / sizes
            values |= {name: values[name] + change for name, change in zip(names, step.tolist(), strict=True)}
    except InputError:
        pass
    return {}


def _with_point_at(
    result: AdjustedNetwork, name: str, east: float, north: float, display: Display
) -> NetworkForm | None:
    number = result.input.index[name]
    if result.input.source_rows or len(result.form.observations) > _MOST_OBSERVATIONS or not result.known()[number, 0]:
        return None
    shifts = np.zeros(result.solution.coordinates.shape)
    shifts[number, :2] = (
        np.array([east, north]) @ np.array(result.form.compass()) - result.solution.coordinates[number, :2]
    )
    return reshaped(result, shifts, np.zeros(len(result.network.value)), display, extra=1)


def reshaped(result: AdjustedNetwork, shifts: Floats, noise: Floats, display: Display, extra: int) -> NetworkForm:
    """Shift the points, and change each observation as the geometry does, plus its `noise`.

    Changed values are written with `extra` decimals more than usual. Weighted points that are borrowed stay.
    """
    form, design, state = result.form, result.solution.design, result.solution.states[-1]
    shifts = shifts.copy()
    shifts[result.network.station[list(result.input.borrowed)]] = 0
    with np.errstate(all="ignore"):
        moved = state._replace(coordinates=state.coordinates + shifts)
        changes = design.linearise(moved).computed - design.linearise(state).computed + noise[design.rows]
    observations, baselines = list(form.observations), list(form.baselines)
    for number, change in zip(design.rows.tolist(), changes.tolist(), strict=True):
        value = float(result.network.value[number]) + change
        if number < len(result.input.rows) and change and math.isfinite(value):
            row = result.input.rows[number]
            dimension = observations[row].traits.dimension
            format = display.bearing if dimension == ANGLE else display.value(dimension)
            text = replace(format, decimals=format.decimals + extra).text(value)
            observations[row] = structs.replace(observations[row], value=text)
        elif result.input.observations[number].kind in BASELINE and math.isfinite(value):
            *_table, at, component = result.cell(number)
            text = replace(METRES, decimals=3 + extra).number(value)
            baselines[int(at)] = structs.replace(baselines[int(at)], **{str(component): text})

    def shifted(point: NetworkPoint) -> NetworkPoint:
        number = result.input.index.get(point.name)
        if number is None:
            return point
        given, length = result.network.given[number], replace(METRES, decimals=3 + extra)
        moves = zip("yxz", given.tolist(), shifts[number].tolist(), strict=True)
        return structs.replace(
            point, **{axis: length.number(value + by) for axis, value, by in moves if by and math.isfinite(value)}
        )

    points = tuple(map(shifted, form.points))
    return structs.replace(form, observations=tuple(observations), baselines=tuple(baselines), points=points)

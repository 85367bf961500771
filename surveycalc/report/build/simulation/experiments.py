"""For each kind of result: what is drawn, and what the linear law expects of it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from surveycalc.adjustment.network import PLANE
from surveycalc.adjustment.redrawing import RESOLUTION, NetworkDraws
from surveycalc.arrays import Floats
from surveycalc.formula.notation import symbol
from surveycalc.i18n import _
from surveycalc.propagation.ellipses import standard_ellipses
from surveycalc.propagation.linear import Propagation
from surveycalc.propagation.simulation import BATCH, Draw, deviations_at, drawing_inputs, with_noise
from surveycalc.report.build.equations.report import EquationsReport
from surveycalc.report.build.network.report import NetworkReport
from surveycalc.report.build.propagation.report import PropagationReport
from surveycalc.report.build.transformation.report import TransformationReport
from surveycalc.report.build.transformation.spatial import SpatialReport
from surveycalc.report.model.report import Report
from surveycalc.report.model.tables import Key
from surveycalc.tasks.cogo.spatial_fit import PARAMETERS
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.printing import Display, Format, significant

_ROUNDING = 1e-14
"""What is left of a result that cannot vary, as a share of the numbers that it is made from."""
_SPATIAL_COST, _SPATIAL_BATCH = 200, 500
"""Each draw of a seven-parameter fit is solved by itself."""


class Quantity(NamedTuple):
    label: str
    key: Key
    sigma: float
    """The linear one."""
    rounding: float
    format: Format


class Spot(NamedTuple):
    """A point of the plot. `to_map` turns the deviations of its `rows` into east and north."""

    rows: list[int]
    to_map: Floats
    place: Floats
    covariance: Floats
    """Of east and north."""
    freedom: float


@dataclass(frozen=True)
class Experiment:
    quantities: list[Quantity]
    spots: list[Spot]
    draw: Draw
    batch: int
    cost: float
    """Of one draw, counted in observations of a plane network."""
    source: str
    """Which σ the draws have, in words."""
    solves_again: bool = True
    overlay: dict[str, object] = field(default_factory=dict)
    """The fields of the figure that it replaces, besides the cloud."""


def experiment_of(report: Report) -> Experiment | None:
    """None where there is nothing to draw."""
    match report:
        case NetworkReport():
            return _of_network(report)
        case SpatialReport():
            return _of_spatial_fit(report)
        case PropagationReport() if not report.result.observations:
            return None
        case EquationsReport():
            return _of_equations(report)
        case TransformationReport():
            return _of_transformation(report)
        case PropagationReport():
            return _of_propagation(report)
    return None


def _expected(report: PropagationReport, result: Propagation) -> tuple[list[Quantity], list[Spot]]:
    quantities = []
    for name, sigma in zip(result, result.sigmas.tolist(), strict=True):
        rounding = _ROUNDING * max(abs(result.computed[name]), 1e-3)
        key, format = report.derivation.key_of(name), report.quantities.error_format(name)
        quantities.append(Quantity(symbol(name).plain, key, sigma, rounding, format))
    spots = []
    for pair in ([point.y, point.x] for point in report.points if point.y in result.index and point.x in result.index):
        rows, place = [result.index[name] for name in pair], np.array([result.computed[name] for name in pair])
        spots.append(Spot(rows, np.eye(2), place, result.covariance_of(pair), result.freedom_of(pair)))
    return quantities, spots


def _of_propagation(report: PropagationReport) -> Experiment:
    result = with_noise(report.result)
    quantities, spots = _expected(report, result)
    source = ""
    overlay: dict[str, object] = {}
    if result is not report.result:
        source = _("No σ is given, so each true error serves as one.")
        ellipses = [[*spot.place, *standard_ellipses(spot.covariance), math.inf] for spot in spots]
        overlay = {"ellipses": np.array(ellipses).reshape(-1, 6), "arrows": []}
    cost = len(result.equations) / 50
    return Experiment(
        quantities, spots, drawing_inputs(result), BATCH, cost, source, solves_again=False, overlay=overlay
    )


def _derived(result: Propagation, refit: Callable[[np.random.Generator, int], dict[str, Floats]]) -> Draw:
    return lambda generator, size: deviations_at(result, refit(generator, size), size)


def _of_equations(report: EquationsReport) -> Experiment:
    draws, result = report.solved.draws(), report.result
    source = _scaled_source(report.adjusted.scale, report.adjusted.scale)
    return Experiment(*_expected(report, result), _derived(result, draws.draw), draws.batch, draws.cost(), source)


def _of_transformation(report: TransformationReport) -> Experiment:
    common, result = report.common, report.result
    batch, source = max(1, 10 * BATCH // len(common.names)), _common_source(common.sigma0 or 0.0, report.display)
    cost = 10 + len(common.names) / 4 + len(result.equations) / 50
    return Experiment(*_expected(report, result), _derived(result, common.refitted), batch, cost, source)


def _of_spatial_fit(report: SpatialReport) -> Experiment:
    fit, helmert = report.result, report.helmert
    roundings = [RESOLUTION] * 3 + [_ROUNDING] * 4
    parameters = zip(PARAMETERS, fit.parameter_sigmas.tolist(), roundings, report.parameter_formats, strict=True)
    quantities = [Quantity(name, (), sigma, rounding, format) for name, sigma, rounding, format in parameters]
    spots = []
    places = report.figure.places[len(fit.common) :]
    for name, place, covariance in zip(fit.names, places, helmert.covariances(fit.old), strict=True):
        rows = list(range(len(quantities), len(quantities) + 3))
        spots.append(Spot(rows, report.plan, place, report.plan @ covariance @ report.plan.T, helmert.redundancy))
        for axis, sigma in zip("XYZ", np.sqrt(np.diag(covariance)).tolist(), strict=True):
            quantities.append(Quantity(f"{axis}({name})", (name,), sigma, RESOLUTION, report.small))
    cost = _SPATIAL_COST + len(fit.common) + len(fit.names)
    return Experiment(
        quantities, spots, fit.refitted, _SPATIAL_BATCH, cost, _common_source(helmert.sigma0, report.display)
    )


def _of_network(report: NetworkReport) -> Experiment:
    result, solution = report.result, report.solution
    design, names = solution.design, result.network.names
    quantities = [
        Quantity(f"{'yxz'[axis]}({names[i]})", (names[i],), solution.sigmas[i, axis], RESOLUTION, report.small)
        for i, axis in np.argwhere(design.unknown).tolist()
    ]
    compass, freedoms = np.array(result.form.compass(), float), result.freedom.of_ellipses()
    spots = []
    for i in np.flatnonzero(design.unknown[:, PLANE].all(axis=1)).tolist():
        place = compass @ solution.coordinates[i, PLANE]
        covariance = compass @ solution.covariances[i, :2, :2] @ compass.T
        spots.append(Spot(design.columns[i, PLANE].tolist(), compass, place, covariance, freedoms[i]))
    draws, scaling = NetworkDraws(solution), solution.statistics.scaling
    source = _scaled_source(scaling.plan.factor, scaling.height.factor)
    return Experiment(quantities, spots, draws.draw, draws.batch, draws.cost(), source)


def _scaled_source(plan: float, height: float) -> str:
    if plan != height:
        message = _("Each draw is adjusted again, with the observations' σ times {0} in plan and {1} in height.")
    elif plan == 1:
        message = _("Each draw is adjusted again, with the observations' σ a priori.")
    else:
        message = _("Each draw is adjusted again, with the observations' σ a posteriori: {0} times those a priori.")
    return message.format(significant(plan, 3), significant(height, 3))


def _common_source(sigma0: float, display: Display) -> str:
    message = _("Each draw is fitted again, with σ₀ = {sigma} on the new coordinates of the common points.")
    return message.format(sigma=display.small(LENGTH).text(sigma0))

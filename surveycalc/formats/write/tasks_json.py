"""The JSON of each kind of result."""

import math
from typing import assert_never

import numpy as np

from surveycalc.adjustment.fitting.general import Fitted
from surveycalc.formats.json_entries import Json, present
from surveycalc.formats.write.levelling_json import levelling_entry
from surveycalc.formats.write.network_json import adjustment_entry
from surveycalc.formats.write.transformations_json import converted_points, operation_entry, spatial_fit_entry
from surveycalc.propagation.ellipses import Ellipse, standard_ellipses
from surveycalc.propagation.freedom import finite
from surveycalc.propagation.linear import Propagation
from surveycalc.tasks import Result
from surveycalc.tasks.base.equation_task import Derived, Propagated, Unfinished
from surveycalc.tasks.base.listing import Listing
from surveycalc.tasks.base.result import Refused
from surveycalc.tasks.cogo.converting import Converted
from surveycalc.tasks.cogo.spatial_fit import SpatialFit
from surveycalc.tasks.cogo.transformation import CommonPoints, FittedTransformation
from surveycalc.tasks.fieldbook.reduction import Reduction
from surveycalc.tasks.fieldbook.setup_means import Reduced
from surveycalc.tasks.formula.adjustment import FittedEquations
from surveycalc.tasks.levelling.result import Levelled
from surveycalc.tasks.network.result import AdjustedNetwork, UnsolvedNetwork
from surveycalc.tasks.station.result import FittedStation
from surveycalc.tasks.traverse.closure import ClosedTraverse, Closure


def result_entry(result: Result) -> Json:
    match result:
        case Propagated():
            return _propagation(result)
        case FittedEquations():
            return _propagation(result) | _own_adjustment(result.fit.fitted)
        case FittedTransformation():
            return _propagation(result) | _common_points(result.common)
        case SpatialFit():
            return spatial_fit_entry(result)
        case Converted():
            return {"points": converted_points(result), "operation": operation_entry(result)}
        case ClosedTraverse():
            return result_entry(result.network) | {"closure": _closure(result.closure)}
        case FittedStation():
            return _station(result)
        case AdjustedNetwork():
            return adjustment_entry(result)
        case Reduction():
            return {"means": [_mean(item) for item in result.reduced]}
        case Levelled():
            return levelling_entry(result)
        case UnsolvedNetwork():
            return {"summary": {"suspect_control": result.suspect_names()}} if result.suspect_control else {}
        case Unfinished() | Refused():
            return {}
        case _:
            assert_never(result)


def _station(fitted: FittedStation) -> Json:
    entry = adjustment_entry(fitted.network)
    errors = {"e" + axis: error for axis, error in fitted.true_errors.items()}
    entry["points"] = {fitted.station: entry["points"][fitted.station] | errors}
    if fitted.orientation:
        entry["orientation"] = fitted.orientation._asdict()
    return entry


def _common_points(common: CommonPoints) -> Json:
    summary = {"observations": common.residuals.size, "redundancy": common.redundancy, "sigma0": common.sigma0}
    residuals = zip(common.names, common.residuals.tolist(), strict=True)
    return {"summary": present(summary), "residuals": {name: {"y": y, "x": x} for name, (y, x) in residuals}}


def _propagation(derived: Derived) -> Json:
    derivation, propagation = derived.derivation, derived.propagation
    freedoms = derived.freedoms()
    points = {}
    for named in derivation.points.values():
        if named.new:
            symbols = {axis: symbol for axis in "yxz" if (symbol := getattr(named, axis))}
            point: Json = {axis: propagation.computed[symbol] for axis, symbol in symbols.items()}
            if propagation.has_sigmas:
                covariance = propagation.covariance_of(list(symbols.values()))
                point |= {"s" + axis: math.sqrt(covariance[i, i]) for i, axis in enumerate(symbols)}
                if named.y:
                    point["ellipse"] = Ellipse(*standard_ellipses(covariance).tolist())._asdict()
            points[named.name] = point | present({"degrees_of_freedom": finite(freedoms[named.name])})
    entry: Json = {"points": points, "results": {name: present(vars(result)) for name, result in propagation.items()}}
    if derivation.staked:
        entry["as_staked"] = {
            row.point: present({axis: finite(getattr(row, axis)) for axis in "yxz"}) for row in derivation.staked
        }
    entry |= {listing.key: _listed(listing, propagation) for listing in derivation.listings if listing.key}
    if derivation.reductions:
        entry["reductions"] = {name: propagation.computed[name] for name in derivation.reductions}
    if propagation.has_sigmas:
        entry["correlation"] = {"names": list(propagation), "matrix": propagation.correlation.tolist()}
    return entry


def _listed(listing: Listing, propagation: Propagation) -> list[Json]:
    def estimate(name: str) -> Json:
        sigma = propagation.sigma_of(name) if propagation.has_sigmas else None
        error = propagation.error_of(name) if propagation.has_errors else None
        return present({"value": propagation.computed[name], "sigma": sigma, "error": error})

    return [
        {"points": list(row.points)} | {heading.key: estimate(name) for heading, name in row.symbols.items()}
        for row in listing.rows
    ]


def _own_adjustment(fitted: Fitted) -> Json:
    counts = {"observations": len(fitted.observed), "unknowns": len(fitted.unknowns), "defect": 0}
    fit = {"redundancy": fitted.redundancy, "sigma0_ratio": fitted.ratio, "iterations": len(fitted.passes)}
    numbers = np.stack([fitted.observed, fitted.passes[-1].residuals, fitted.redundancies], axis=1).tolist()
    rows = [
        {"name": name, "value": value, "residual": residual, "redundancy": share}
        for name, (value, residual, share) in zip(fitted.observations, numbers, strict=True)
    ]
    return {"summary": present(counts | fit), "observations": rows}


def _mean(item: Reduced) -> Json:
    ends = {"station": item.station, "setup": item.setup, "target": item.mean.target, "pointings": len(item.mean.rows)}
    return present(
        ends | {"direction": item.mean.direction, "distance": item.distance, "dh": item.rise, "flagged": item.suspect}
    )


def _closure(closure: Closure) -> Json:
    def place(value: complex) -> Json:
        return {"y": value.imag, "x": value.real}

    return present(
        {
            "length": closure.length,
            "ground_length": closure.reductions and sum(closure.reductions.ground_distances),
            "scale_factors": closure.reductions and closure.reductions.factors,
            "arc_to_chord": closure.reductions.arc_to_chord if closure.reductions and closure.ground.reduces else None,
            "angular": closure.angular,
            "angular_tolerance": None if closure.angular is None else closure.angular_tolerance,
            "unbalanced": place(closure.raw_misclosure),
            "linear": place(closure.misclosure),
            "ratio": closure.ratio if math.isfinite(closure.ratio) else None,
            "passed": closure.angles_pass and closure.lengths_pass,
            "suspect": list(closure.suspect) or None,
            "compass": {name: place(value) for name, value in zip(closure.route, closure.compass, strict=True)},
        }
    )

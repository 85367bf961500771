"""The JSON of `run --json`: metres and radians at full precision, with no NaN and no idle keys."""

import math
from collections.abc import Iterable, Sequence
from typing import assert_never

import numpy as np

from surveycalc.adjustment.fitting.general import Fitted
from surveycalc.formats.json_entries import FORMAT, Json, present, problem_entry
from surveycalc.formats.write.json_rows import Column, Holder, Rows
from surveycalc.formats.write.levelling_json import levelling_entry
from surveycalc.formats.write.transformations_json import converted_points, operation_entry, spatial_fit_entry
from surveycalc.problems import Problem
from surveycalc.project.coordinates import CoordinateList, ListedPoint, Offer
from surveycalc.project.document import REGISTER
from surveycalc.project.geographic import geographic_points
from surveycalc.project.outcome import Outcome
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
from surveycalc.tasks.network.form import Observation
from surveycalc.tasks.network.result import AdjustedNetwork, UnsolvedNetwork
from surveycalc.tasks.station.result import FittedStation
from surveycalc.tasks.traverse.closure import ClosedTraverse, Closure


def results(outcomes: Iterable[Outcome], listed: CoordinateList, remarks: Sequence[Problem] = ()) -> Json:
    """`remarks` come from reading the files, and go with every calculation, or with the list if there is none."""
    calculations = [_calculation(outcome, remarks) for outcome in outcomes]
    problems = listed.problems if calculations else [*remarks, *listed.problems]
    entry = {"format": FORMAT, "calculations": calculations, "coordinates": coordinate_rows(listed.points)}
    return Holder(entry | present({"problems": list(map(problem_entry, problems)) or None}))


def coordinate_rows(points: Sequence[ListedPoint]) -> Rows:
    numbers = np.array([(*point.place, *point.sigmas) for point in points], float).reshape(-1, 6)
    first = [_source(point.plan or point.height) for point in points]
    last = [_source(point.height or point.plan) for point in points]
    return Rows(
        {
            "name": [point.name for point in points],
            **dict(zip(("y", "x", "z", "sy", "sx", "sz"), numbers.T, strict=True)),
            "code": [point.code or None for point in points],
            "source": first,
            "height_source": [height if height != plan else None for plan, height in zip(first, last, strict=True)],
            "local": [point.is_local or None for point in points],
        }
    )


def _source(offer: Offer | None) -> str:
    return REGISTER if offer is None or offer.calculation is None else offer.calculation


def _calculation(outcome: Outcome, remarks: Sequence[Problem]) -> Json:
    entry: Json = {"name": outcome.form.name, "task": outcome.form.task, "status": "ok" if outcome.ok else "failed"}
    problems = [problem_entry(problem) for problem in (*remarks, *outcome.problems)]
    entry |= {"points": {}} | _result(outcome.result) | {"problems": problems}
    if entry["points"]:
        for name, place in geographic_points(outcome).items():
            if name in entry["points"]:
                entry["points"][name] |= present(place._asdict())
    return Holder(entry)


def _result(result: Result) -> Json:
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
            return _result(result.network) | {"closure": _closure(result.closure)}
        case FittedStation():
            return _station(result)
        case AdjustedNetwork():
            return _adjustment(result)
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
    entry = _adjustment(fitted.network)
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


def _adjustment(result: AdjustedNetwork) -> Json:
    solution = result.solution
    statistics, design = solution.statistics, solution.design
    limits, test, scaling = statistics.global_test, statistics.test, statistics.scaling
    summary = {
        "observations": len(design.rows),
        "unknowns": design.size,
        "defect": solution.datum.defect,
        "redundancy": solution.redundancy,
        "sigma0_ratio": statistics.ratio,
        "sigma_scale": scaling.plan.factor,
        "sigma_scale_height": None if scaling.height.factor == scaling.plan.factor else scaling.height.factor,
        "iterations": len(solution.states) - 1,
        "global_test": limits and limits._asdict() | {"passed": not statistics.fails},
        "test": test and test.name,
        "critical_value": test and test.critical,
        "suspect_control": result.suspect_names(),
        "variance_components": {key: part.factor for part in result.components for key in part.kinds} or None,
        "kinds": {
            fit.key: present(
                {"observations": fit.observations, "redundancy": fit.redundancy, "sigma0_ratio": fit.ratio}
            )
            for fit in statistics.by_kind
        },
    }

    points = {}
    known = result.known().tolist()
    freedoms, of_heights = result.freedoms(), result.freedom.of_heights().tolist()
    places, sigmas, ellipses = solution.coordinates.tolist(), solution.sigmas.tolist(), solution.ellipses.tolist()
    for i, unknown in enumerate(design.unknown.tolist()):
        if any(unknown):
            point: Json = {axis: places[i][k] for k, axis in enumerate("yxz") if known[i][k]}
            point |= {"s" + axis: sigmas[i][k] for k, axis in enumerate("yxz") if unknown[k]}
            if unknown[0] or unknown[1]:
                point["ellipse"] = dict(zip(Ellipse._fields, ellipses[i], strict=True))
            name = result.network.names[i]
            if math.isfinite(freedoms[name]):
                point["degrees_of_freedom"] = freedoms[name]
            if "ellipse" in point and unknown[2] and math.isfinite(of_heights[i]):
                point["degrees_of_freedom_height"] = of_heights[i]
            points[name] = point

    used = np.zeros(len(result.network.kind), bool)
    used[design.rows] = True
    columns: dict[str, Column] = {
        "value": result.network.value,
        "sigma": np.where(used, design.network.sigma, np.nan),
        "residual": statistics.residual,
        "residual_sigma": statistics.residual_sigma,
        "redundancy": statistics.redundancy,
        "standardized": statistics.standardized,
        "blunder": statistics.blunder,
        "mdb": statistics.detectable,
        "mdb_effect": statistics.effect,
        "unchecked": statistics.unchecked,
        "flagged": statistics.flagged,
        "used": used,
    }
    observations = Rows(_ends(result.input.observations) | columns)
    entry = {"summary": present(summary), "points": points, "observations": observations}
    if result.lines:
        lines = (line._asdict() | {"ellipse": present(line.ellipse._asdict()) or None} for line in result.lines)
        entry["lines"] = [present(line) for line in lines]
    return entry


def _ends(observations: Sequence[Observation]) -> dict[str, Column]:
    kinds = [o.kind for o in observations]
    ends = {kind: Observation(kind).traits.ends for kind in set(kinds)}
    return {
        "kind": kinds,
        "from": [o.station for o in observations],
        "to": [o.target if ends[o.kind] > 1 else None for o in observations],
        "backsight": [o.backsight if ends[o.kind] > 2 else None for o in observations],
    }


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

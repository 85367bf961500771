"""The JSON of an adjusted network."""

import math
from collections.abc import Sequence

import numpy as np

from surveycalc.formats.json_entries import Json, present
from surveycalc.formats.write.json_rows import Column, Rows
from surveycalc.propagation.ellipses import Ellipse
from surveycalc.tasks.network.form import Observation
from surveycalc.tasks.network.result import AdjustedNetwork


def adjustment_entry(result: AdjustedNetwork) -> Json:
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

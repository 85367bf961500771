"""The JSON of `run --json`: metres and radians at full precision, with no NaN and no idle keys."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from surveycalc.formats.json_entries import FORMAT, Json, present, problem_entry
from surveycalc.formats.write.json_rows import Holder, Rows
from surveycalc.formats.write.network_json import adjustment_entry
from surveycalc.problems import Problem
from surveycalc.project.coordinates import CoordinateList
from surveycalc.project.document import REGISTER
from surveycalc.project.geographic import geographic_points
from surveycalc.project.offers import Offers
from surveycalc.project.outcome import Outcome
from surveycalc.tasks.network.result import AdjustedNetwork

if TYPE_CHECKING:
    from surveycalc.tasks import Result


def results(outcomes: Iterable[Outcome], listed: CoordinateList, remarks: Sequence[Problem] = ()) -> Json:
    """`remarks` come from reading the files, and go with every calculation, or with the list if there is none."""
    calculations = [_calculation(outcome, remarks) for outcome in outcomes]
    problems = listed.problems if calculations else [*remarks, *listed.problems]
    entry = {"format": FORMAT, "calculations": calculations, "coordinates": coordinate_rows(listed)}
    return Holder(entry | present({"problems": list(map(problem_entry, problems)) or None}))


def coordinate_rows(listed: CoordinateList) -> Rows:
    plan, height = listed.plan, listed.height
    first, last = _sources(plan, height), _sources(height, plan)
    return Rows(
        {
            "name": listed.names,
            **dict(zip(("y", "x", "z", "sy", "sx", "sz"), (*listed.places.T, *listed.sigmas.T), strict=True)),
            "code": [code or None for code in listed.codes],
            "source": first,
            "height_source": [other if other != source else None for source, other in zip(first, last, strict=True)],
            "local": [is_local or None for is_local in (plan.is_local | height.is_local).tolist()],
        }
    )


def _sources(part: Offers, otherwise: Offers) -> list[str]:
    calculations = np.where(part.is_given, part.calculation, otherwise.calculation).tolist()
    return [REGISTER if calculation is None else calculation for calculation in calculations]


def _calculation(outcome: Outcome, remarks: Sequence[Problem]) -> Json:
    entry: Json = {"name": outcome.form.name, "task": outcome.form.task, "status": "ok" if outcome.ok else "failed"}
    problems = [problem_entry(problem) for problem in (*remarks, *outcome.problems)]
    entry |= {"points": {}} | _result(outcome.result) | {"problems": problems}
    if entry["points"]:
        for name, place in geographic_points(outcome).items():
            if name in entry["points"]:
                entry["points"][name] |= present(place._asdict())
    return Holder(entry)


def _result(result: "Result") -> Json:
    """A job that is one network is spared importing the other tasks."""
    if isinstance(result, AdjustedNetwork):
        return adjustment_entry(result)
    from surveycalc.formats.write.tasks_json import result_entry

    return result_entry(result)

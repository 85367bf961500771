"""The JSON of `run --json`: metres and radians at full precision, with no NaN and no idle keys."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from surveycalc.formats.json_entries import FORMAT, Json, present, problem_entry
from surveycalc.formats.write.json_rows import Holder, Rows
from surveycalc.formats.write.network_json import adjustment_entry
from surveycalc.problems import Problem
from surveycalc.project.coordinates import CoordinateList, ListedPoint
from surveycalc.project.document import REGISTER
from surveycalc.project.geographic import geographic_points
from surveycalc.project.offers import Offer
from surveycalc.project.outcome import Outcome
from surveycalc.tasks.network.result import AdjustedNetwork

if TYPE_CHECKING:
    from surveycalc.tasks import Result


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


def _result(result: "Result") -> Json:
    """A job that is one network is spared importing the other tasks."""
    if isinstance(result, AdjustedNetwork):
        return adjustment_entry(result)
    from surveycalc.formats.write.tasks_json import result_entry

    return result_entry(result)

"""What each of a job's files has in it now."""

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from surveycalc.project.document import Project
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.levelling.records import LevelRow
from surveycalc.tasks.levelling.task import Levelling
from surveycalc.tasks.network.form import Baseline, Observation
from surveycalc.tasks.network.task import Network

if TYPE_CHECKING:
    from surveycalc.tasks import Task

Measurement = Pointing | Observation | Baseline | LevelRow


class Share(NamedTuple):
    """How many rows of the project came from one file."""

    pointings: int
    observations: int
    baselines: int
    points: int
    levels: int


def measurements(project: Project) -> Iterator[Measurement]:
    for form in project.calculations:
        yield from measurements_of(form)


def measurements_of(form: "Task") -> tuple[Measurement, ...]:
    if isinstance(form, Network):
        return form.observations + form.baselines
    if isinstance(form, Levelling):
        return form.rows
    return form.pointings if isinstance(form, FieldBook) else ()


def shares(project: Project) -> dict[str, Share]:
    """By the name of each file, in the job's order."""
    counts = Counter((row.file, type(row)) for row in measurements(project))
    points = Counter(point.file for point in project.points)
    return {
        name: Share(
            counts[name, Pointing],
            counts[name, Observation],
            counts[name, Baseline],
            points[name],
            counts[name, LevelRow],
        )
        for name in (file.name for file in project.files)
    }


def values_of(row: Measurement) -> tuple[str, ...]:
    """What was measured, which stays the same wherever the row stands."""
    if isinstance(row, Pointing):
        return row.station, row.target, row.direction, row.zenith, row.slope, row.horizontal, row.rise
    if isinstance(row, Observation):
        return row.kind, *row.points, row.value
    if isinstance(row, LevelRow):
        return row.point, row.back, row.intermediate, row.fore, row.second_back, row.second_fore
    return row.start, row.end, row.dx, row.dy, row.dz


def points_of(row: Measurement) -> tuple[str, ...]:
    if isinstance(row, Observation):
        return tuple(row.points)
    if isinstance(row, LevelRow):
        return (row.point,)
    return (row.station, row.target) if isinstance(row, Pointing) else (row.start, row.end)

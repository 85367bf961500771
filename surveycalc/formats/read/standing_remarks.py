"""What is to be said of a job's files as they now stand together, however and whenever they came."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import TypeVar

from msgspec.structs import replace

from surveycalc.formats.read.job.doubts import RowsByFile, doubts_on
from surveycalc.formats.read.job.job_options import system_of
from surveycalc.formats.read.job.network_files import unheeded_control
from surveycalc.formats.read.job.own_control import coordinates_set_aside
from surveycalc.formats.read.job.positions import distance_between
from surveycalc.formats.read.job.register import SAME_PLACE
from surveycalc.formats.read.job.start_heights import present_state
from surveycalc.formats.read.job.under_system import other_foot
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem
from surveycalc.project.document import Project
from surveycalc.project.file_remarks import kept_remarks
from surveycalc.project.source_files import measurements
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.tasks.network.form import Baseline, Observation
from surveycalc.tasks.network.task import Network

Row = TypeVar("Row", Point, Observation, Baseline, Pointing)


def standing_remarks(project: Project) -> list[Problem]:
    if not project.files:
        return []
    system, length = system_of(project.georeference.system), project.display.gap
    used = [row for row in measurements(project) if row.used]
    rows = RowsByFile(
        _by_file(project.points),
        _by_file(row for row in used if isinstance(row, Observation)),
        _by_file(row for row in used if isinstance(row, Baseline)),
        _by_file(row for row in used if isinstance(row, Pointing)),
    )
    # A saved project may hold a remark on its start heights as they were on import.
    kept = (remark for remark in kept_remarks(project) if "--assume start-heights=" not in remark.message)
    remarks = [*kept, *_other_listings(project), *_set_aside(project), *present_state(project)]
    for file, points in rows.points.items():
        remarks += (replace(problem, file=file) for problem in other_foot(points, system, length))
    for form in project.calculations:
        if isinstance(form, Network) and form.plane_format:
            remarks += unheeded_control(project, form)
    return remarks + doubts_on(rows, project.points, system, length)


def _by_file(rows: Iterable[Row]) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    for row in rows:
        if row.file:
            groups.setdefault(row.file, []).append(row)
    return groups


def _other_listings(project: Project) -> Iterator[Problem]:
    """Those that disagree with the register. The row that it has from a file may differ by an edit, which is told."""
    used = {point.name: point for point in project.points}
    for file in project.files:
        for point in (*file.repeated, *file.gnss, *(() if file.is_tied else file.control)):
            first = used.get(point.name)
            if first is None or (first.file, first.line) == (point.file, point.line):
                continue
            with suppress(InputError):
                if (apart := distance_between(first, point, system_of(project.georeference.system))) >= SAME_PLACE:
                    message = _("{point} is listed here {gap} from the place that is used.")
                    text = message.format(point=point.name, gap=project.display.gap.text(apart))
                    yield Problem(text, "warning", (point.name,), file=point.file, line=point.line)


def _set_aside(project: Project) -> Iterator[Problem]:
    used = {(point.file, point.name) for point in project.points}
    for file in (file for file in project.files if file.is_tied):
        if unused := [point for point in file.control if (file.name, point.name) not in used]:
            text = coordinates_set_aside(point.name for point in unused)
            yield Problem(text, "note", file=file.name, line=unused[0].line)

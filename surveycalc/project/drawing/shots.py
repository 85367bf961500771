"""The job's coded records, in the order of measuring."""

from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

from surveycalc.problems import CellPath
from surveycalc.project.document import Project
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.cogo.transformation import Transformation
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.tasks.fieldbook.task import FieldBook

_Turn = tuple[int, int]
"""The number of a file, and a line in it."""


class Shot(NamedTuple):
    point: str
    text: str
    used: bool
    cell: CellPath


def shots_of(project: Project) -> list[Shot]:
    """Files count in the job's order. A typed row follows the row above it."""
    files = {file.name: number for number, file in enumerate(project.files)}
    # A point that two files list stands in the register once, but was measured where the file with its code has it.
    loans = {(loan.name, loan.code): loan for file in project.files for loan in file.lent if loan.code}
    timed: list[tuple[_Turn, Shot]] = []
    for path, rows in _lists(project):
        if not any(map(attrgetter("code"), rows)):
            continue
        for number, (row, turn) in enumerate(zip(rows, _turns(rows, files), strict=True)):
            if not row.code:
                continue
            cell = (*path, number, "code")
            if isinstance(row, Pointing):
                timed.append((turn, Shot(row.target, row.code, row.used, cell)))
            else:
                loan = loans.get((row.name, row.code))
                measured = (files[loan.file], loan.line or 0) if loan and loan.file in files else turn
                timed.append((measured, Shot(row.name, row.code, True, cell)))
    return [shot for _turn, shot in sorted(timed, key=lambda item: item[0]) if shot.point]


def first_codes(shots: Sequence[Shot]) -> dict[str, str]:
    """Each point's own code, as the coordinate list has it: a list's, else that of its first pointing in use."""
    ranked = sorted(shots, key=lambda shot: ("pointings" in shot.cell, shot.cell[0] != "points", not shot.used))
    return {shot.point: shot.text for shot in reversed(ranked)}


def _lists(project: Project) -> Iterator[tuple[CellPath, Sequence[Point | Pointing]]]:
    yield ("points",), project.points
    for index, form in enumerate(project.calculations):
        if isinstance(form, FieldBook):
            yield ("calculations", index, "pointings"), form.pointings
        elif isinstance(form, Transformation) and form.model == "convert":
            yield ("calculations", index, "conversion", "points"), form.conversion.points


def _turns(rows: Sequence[Point | Pointing], files: dict[str, int]) -> Iterator[_Turn]:
    """A file's rows keep their order where its lines are counted afresh, as on a workbook's second sheet."""
    turn, reached = (-1, 0), dict.fromkeys(files, 0)
    for row in rows:
        if row.file in files:
            if row.code:
                reached[row.file] = max(reached[row.file], row.line or 0)
            turn = files[row.file], max(reached[row.file], row.line or 0)
        yield turn

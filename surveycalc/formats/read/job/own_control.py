"""The control of the instrument files that a job has already. It yields to a list, in whatever order they came."""

from collections.abc import Collection, Iterable, Sequence

from msgspec.structs import replace

from surveycalc.i18n import _
from surveycalc.problems import Problem, listing
from surveycalc.project.document import Project, SourceFile
from surveycalc.project.edits import put
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.records import Pointing, names_in
from surveycalc.tasks.fieldbook.task import FieldBook

_POINTS_THAT_TIE = 2
"""So many fix a survey's place and its orientation."""
_NOT_VALUES = ("name", "file", "line", "weighted", "typed_in_register")
VALUES = tuple(key for key in Point.__struct_fields__ if key not in _NOT_VALUES)
"""What one listing of a point can lend to another."""


def is_tied(listed: set[str], pointings: Iterable[Pointing]) -> bool:
    return len(listed.intersection(names_in(pointings))) >= _POINTS_THAT_TIE


def as_read(points: Iterable[Point], records: Iterable[Point], axes: str = "yxz") -> set[Point]:
    """Those of `points` that came from one of `records`, and whose coordinates the user has not changed since."""
    by_origin = {(record.file, record.line, record.name): record for record in records}
    return {
        point
        for point in points
        if (record := by_origin.get((point.file, point.line, point.name)))
        and all(getattr(record, axis) in ("", getattr(point, axis)) for axis in axes)
    }


def listed_names(points: Sequence[Point], files: Sequence[SourceFile]) -> set[str]:
    """The points that a list or the user has placed."""
    recorded = as_read(points, (point for file in files for point in file.control + file.gnss), "yx")
    return {point.name for point in points if point not in recorded}


def outranked(project: Project, listed: Collection[str], by_gnss: Collection[str]) -> tuple[set[Point], set[Point]]:
    """The GNSS points that new lists come before, and the own control that they or new GNSS points come before."""
    gnss = (point for file in project.files for point in file.gnss if point.name in listed)
    control = (p for file in project.files for p in file.control if p.name in listed or p.name in by_gnss)
    return as_read(project.points, gnss), as_read(project.points, control)


def without_lent(points: Iterable[Point], lent: Iterable[Point]) -> list[Point]:
    """Take back the values that later listings filled in, unless the user has changed them."""
    by_name: dict[str, list[Point]] = {}
    for loan in lent:
        by_name.setdefault(loan.name, []).append(loan)
    kept = []
    for point in points:
        loans = by_name.get(point.name, ())
        keys = {
            key for loan in loans for key in VALUES if getattr(loan, key) and getattr(loan, key) == getattr(point, key)
        }
        kept.append(replace(point, **dict.fromkeys(keys, "")) if keys else point)
    return kept


def settled(
    project: Project, listed: set[str], joined: str, new: Sequence[Pointing], problems: list[Problem]
) -> tuple[Project, list[Point]]:
    """Set aside or take up each file's control and bearings, as the book `joined` gets the pointings `new`.

    Also gives the control that is to go back into the register.
    """
    returning: list[Point] = []
    for index, book in enumerate(project.calculations):
        if not isinstance(book, FieldBook):
            continue
        tied = is_tied(listed, [*book.pointings, *new] if book.name == joined else book.pointings)
        names = {pointing.file for pointing in book.pointings}
        for row, file in enumerate(project.files):
            if file.name not in names or file.is_tied == tied:
                continue
            if tied:
                project, book = _set_aside(project, book, row, problems)
            else:
                returning += file.control
                book = replace(book, orientations=book.orientations + file.orientations)
                if file.control or file.orientations:
                    message = _("No list gives the control any more, so the file's own coordinates and bearings count.")
                    problems.append(Problem(message, "warning", file=file.name, is_transient=True))
            project = put(put(project, ("files", row, "is_tied"), tied), ("calculations", index), book)
    return project, returning


def _set_aside(project: Project, book: FieldBook, row: int, problems: list[Problem]) -> tuple[Project, FieldBook]:
    file = project.files[row]
    going, origins = as_read(project.points, file.control), {(point.name, point.line) for point in file.control}
    lent = [loan for loan in file.lent if (loan.name, loan.line) in origins]
    points = without_lent((point for point in project.points if point not in going), lent)
    orientations = tuple(entry for entry in book.orientations if entry not in file.orientations)
    if file.control:
        edited = {point.name for point in points if point.file == file.name}
        if names := [point.name for point in file.control if point.name not in edited]:
            problems.append(Problem(coordinates_set_aside(names), "warning", file=file.name, is_transient=True))
    if stations := [entry.station for entry in book.orientations if entry in file.orientations]:
        problems.append(Problem(bearings_set_aside(stations), "note", file=file.name))
    project = put(project, ("files", row, "lent"), tuple(loan for loan in file.lent if loan not in lent))
    return replace(project, points=tuple(points)), replace(book, orientations=orientations)


def coordinates_set_aside(names: Iterable[str]) -> str:
    message = _("These coordinates of the file are not used, because the control comes from a list: {names}.")
    return message.format(names=listing(names))


def bearings_set_aside(stations: Iterable[str]) -> str:
    message = _("The file's bearings at {names} are not used, because the control comes from a list.")
    return message.format(names=listing(stations))


def with_backsights(project: Project, before: Project) -> Project:
    """A circle that was set on a point counts for as long as that point is known."""
    known, was_known = known_names(project.points, project.files), known_names(before.points, before.files)
    earlier = {file.name for file in before.files}
    backsights = [back for file in project.files if file.name in earlier for back in file.backsights]
    for index, book in enumerate(project.calculations if backsights else ()):
        if isinstance(book, FieldBook):
            lost = {back for back in backsights if back.target in was_known and back.target not in known}
            setups = {(p.file, p.station, p.setup) for p in book.pointings}
            sights = {(p.station, p.setup, p.target) for p in book.pointings}
            gained = [
                back
                for back in backsights
                if back.target in known
                and back.target not in was_known
                and (back.file, back.station, back.setup) in setups
                and (back.station, back.setup, back.target) not in sights
            ]
            if lost or gained:
                pointings = (*(pointing for pointing in book.pointings if pointing not in lost), *gained)
                project = put(project, ("calculations", index, "pointings"), pointings)
    return project


def known_names(points: Sequence[Point], files: Sequence[SourceFile]) -> set[str]:
    """The points that a list, the user or GNSS has placed."""
    own = as_read(points, (point for file in files for point in file.control), "yx")
    return {point.name for point in points if point not in own}

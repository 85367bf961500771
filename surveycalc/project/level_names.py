"""Renaming in a level book, where a row's name need not be that of its mark."""

from typing import TYPE_CHECKING

from msgspec.structs import replace

from surveycalc.project.document import Project
from surveycalc.tasks.levelling.lines import read_lines
from surveycalc.tasks.levelling.marks import mark_names
from surveycalc.tasks.levelling.records import Mark
from surveycalc.tasks.levelling.task import Levelling

if TYPE_CHECKING:
    from surveycalc.tasks import Task


def rises_between(form: Levelling, first: str, second: str) -> bool:
    names = mark_names(form.rows)
    setups = (setup for line in read_lines(form.rows)[0] for setup in line.setups)
    return any({names[s.start], names[sight.row]} == {first, second} for s in setups for sight in s.sights)


def with_marks_named(project: Project) -> Project:
    """Each row bears the name of its mark, so that 3@7 can be renamed, and renaming 3 leaves it alone."""
    if not any(isinstance(form, Levelling) for form in project.calculations):
        return project
    return replace(project, calculations=tuple(map(_named, project.calculations)))


def _named(form: "Task") -> "Task":
    if not isinstance(form, Levelling):
        return form
    names = dict(mark_names(form.rows))
    for setup in (setup for line in read_lines(form.rows)[0] for setup in line.setups):
        names[setup.back.row] = names[setup.start]
    rows = (replace(row, point=names.get(i, row.point), mark="shared") for i, row in enumerate(form.rows))
    return replace(form, rows=tuple(rows))


def with_rows_restored(before: Project, after: Project, new: str) -> Project:
    """Undo `with_marks_named`, but in the rows that are called `new` now."""
    forms = zip(before.calculations, after.calculations, strict=True)
    restored = (_restored(old, now, new) if isinstance(old, Levelling) else now for old, now in forms)
    return replace(after, calculations=tuple(restored))


def _restored(before: Levelling, after: "Task", new: str) -> Levelling:
    assert isinstance(after, Levelling)
    if all(row.point != new for row in after.rows):
        return replace(after, rows=before.rows)
    rows = tuple(
        replace(row, point=new) if named.point == new != row.point else row
        for row, named in zip(before.rows, after.rows, strict=True)
    )
    # The book judges its names by each other, so a new one can change what it takes any of them for.
    while changed := {i for i, name in mark_names(rows).items() if name != after.rows[i].point}:
        marks: dict[int, Mark] = {i: "shared" if rows[i].point == after.rows[i].point else "own" for i in changed}
        if all(rows[i].mark == mark for i, mark in marks.items()):
            break
        rows = tuple(replace(row, mark=marks[i]) if i in marks else row for i, row in enumerate(rows))
    return replace(after, rows=rows)

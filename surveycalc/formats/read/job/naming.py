"""A network and its books are called after their first file, until a later import adds another."""

from collections.abc import Collection
from pathlib import PurePath
from typing import TYPE_CHECKING

from surveycalc.formats.read.job.joining import levels_of, pointings_of
from surveycalc.i18n import _
from surveycalc.problems import Problem
from surveycalc.project.document import Project
from surveycalc.project.edits import renamed
from surveycalc.project.source_files import measurements_of
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.levelling.task import Levelling
from surveycalc.tasks.network.task import Network

if TYPE_CHECKING:
    from surveycalc.tasks import Task


def usual_name(kind: "type[Task]", files: Collection[str]) -> str:
    """That of a network or a book whose observations come from these files."""
    if len(files) != 1:
        return _(kind.title)
    stem = PurePath(*files).stem
    if kind is Levelling:
        return _("{name}, level book").format(name=stem)
    return _("{name}, field book").format(name=stem) if kind is FieldBook else stem


def with_true_names(project: Project, before: Project) -> tuple[Project, list[Problem]]:
    """Rename those whose files have changed, unless the user has named them."""
    earlier = {form.name: _files_of(form, before) for form in before.calculations}
    problems = []
    for index in range(len(project.calculations)):
        # A network follows the new name of its book.
        form = project.calculations[index]
        old, new = earlier.get(form.name, set()), _files_of(form, project)
        if not new or new == old or not any(form.name == usual_name(type(form), [file]) for file in old):
            continue
        if (name := usual_name(type(form), new)) != form.name:
            project = renamed(project, index, name)
            message = _("“{old}” is now called “{new}”, since it no longer holds that file alone.")
            problems.append(Problem(message.format(old=form.name, new=project.calculations[index].name), "note"))
    return project, problems


def _files_of(form: "Task", project: Project) -> set[str]:
    rows = list(measurements_of(form))
    if isinstance(form, Network):
        rows += (*pointings_of(form, project), *levels_of(form, project))
    return {row.file for row in rows} - {""}

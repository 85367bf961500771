"""Edits give a new project and leave the old one as it was."""

from collections.abc import Iterable
from typing import Any, TypeVar, cast

from msgspec import Struct
from msgspec.structs import replace

from surveycalc.problems import Path
from surveycalc.project.document import Project
from surveycalc.tasks import Task
from surveycalc.tasks.formula import Formula
from surveycalc.tasks.plan import Derivation

T = TypeVar("T")


def get(data: Any, path: Path) -> Any:
    for step in path:
        data = data[step] if isinstance(step, int) else getattr(data, step)
    return data


def put(data: T, path: Path, value: Any) -> T:
    """`data` with `value` at `path`."""
    if not path:
        return cast(T, value)
    step = path[0]
    inner = put(get(data, (step,)), path[1:], value)
    if isinstance(data, tuple) and isinstance(step, int):
        return cast(T, (*data[:step], inner, *data[step + 1 :]))
    assert isinstance(data, Struct)
    return replace(data, **{str(step): inner})


def unused_name(wanted: str, taken: Iterable[str], separator: str = " ") -> str:
    taken = set(taken)
    candidates = (f"{wanted}{separator}{number}" for number in range(2, len(taken) + 3))
    return wanted if wanted not in taken else next(name for name in candidates if name not in taken)


def add_calculation(project: Project, form: Task) -> Project:
    name = unused_name(form.name, (other.name for other in project.calculations))
    return replace(project, calculations=(*project.calculations, replace(form, name=name)))


def remove_calculation(project: Project, index: int) -> Project:
    return replace(project, calculations=project.calculations[:index] + project.calculations[index + 1 :])


def merged(project: Project, other: Project) -> Project:
    """`project` with the points and calculations of `other` after its own."""
    project = replace(project, points=project.points + tuple(p for p in other.points if p not in project.points))
    for form in other.calculations:
        project = add_calculation(project, form)
    return project


def with_example(project: Project, example: Project) -> Project:
    """Add an example. Those of its points whose names are in use get other names."""
    taken = {point.name for point in project.points}.union(*(form.new_points() for form in project.calculations))
    theirs = [point.name for point in example.points]
    theirs += [name for form in example.calculations if isinstance(form, Derivation) for name in form.new_points()]
    names = {name: unused_name(name, taken.union(theirs), "_") for name in theirs if name in taken}

    def renamed(data: Any) -> Any:
        if isinstance(data, Formula):
            return data
        if isinstance(data, Struct):
            return replace(
                data, **{field: renamed(getattr(data, field)) for field in data.__struct_fields__ if field != "symbols"}
            )
        return tuple(map(renamed, data)) if isinstance(data, tuple) else names.get(data, data)

    return merged(project, renamed(example))

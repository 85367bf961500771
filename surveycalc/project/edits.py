"""Edits give a new project and leave the old one as it was."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import count
from typing import TYPE_CHECKING, Any, TypeVar, cast

from msgspec import Struct
from msgspec.structs import replace

from surveycalc.i18n import _
from surveycalc.problems import CellPath, InputError
from surveycalc.project.document import Answer, Project, SourceFile, source_key
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.network.form import Instrument, NetworkPoint, Observation
from surveycalc.tasks.network.task import Network
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.reading import read_sigma, read_value

if TYPE_CHECKING:
    from surveycalc.tasks import Task

T = TypeVar("T")


def get(data: Any, path: CellPath) -> Any:
    for step in path:
        data = data[step] if isinstance(step, int) else getattr(data, step)
    return data


def put(data: T, path: CellPath, value: Any) -> T:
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
    taken = taken if isinstance(taken, set | dict) else set(taken)
    candidates = (f"{wanted}{separator}{number}" for number in range(2, len(taken) + 3))
    return wanted if wanted not in taken else next(name for name in candidates if name not in taken)


def add_calculation(project: Project, form: "Task") -> Project:
    taken, name = {other.name for other in project.calculations}, form.name
    # The number in "Formula 3" only counts, whereas that in "Parcel 1203" means something.
    stem, _space, number = name.rpartition(" ")
    if name in taken and number.isdecimal() and (stem in taken or stem == form.mode_title):
        name = next(later for i in count(int(number)) if (later := f"{stem} {i}") not in taken)
    name = unused_name(name, taken)
    return replace(project, calculations=(*project.calculations, replace(form, name=name)))


def remove_calculation(project: Project, index: int) -> Project:
    project = without_answers(project, project.calculations[index].name)
    return replace(project, calculations=project.calculations[:index] + project.calculations[index + 1 :])


def with_answer(project: Project, answer: Answer) -> Project:
    """`answer` takes the place of an earlier one to its question. An empty one only removes that."""
    blank = answer.calculation, answer.question, answer.repeat
    others = tuple(other for other in project.answers if (other.calculation, other.question, other.repeat) != blank)
    return replace(project, answers=(*others, answer) if answer.text else others)


def without_answers(project: Project, calculation: str) -> Project:
    return replace(project, answers=tuple(answer for answer in project.answers if answer.calculation != calculation))


def _without_origin(point: Point) -> Point:
    return replace(point, file="", line=None, typed_in_register=False)


def merged(project: Project, other: Project) -> Project:
    """`project` with the points and calculations of `other` after its own."""
    present = set(map(_without_origin, project.points))
    points = tuple(point for point in other.points if _without_origin(point) not in present)
    project = replace(project, points=project.points + points, files=_files_of_both(project, other))
    if not project.georeference.system and other.georeference.system:
        project = replace(project, georeference=other.georeference)
    for index, form in enumerate(other.calculations):
        other = renamed(other, index, unused_name(form.name, (earlier.name for earlier in project.calculations)))
    codes = {row.code.upper() for row in project.codes}
    return replace(
        project,
        calculations=project.calculations + other.calculations,
        answers=project.answers + other.answers,
        sources=other.sources + project.sources,
        codes=project.codes + tuple(row for row in other.codes if row.code.upper() not in codes),
        drawing_scale=project.drawing_scale or other.drawing_scale,
    )


def _files_of_both(project: Project, other: Project) -> tuple[SourceFile, ...]:
    """Rows of both may bear one file's name, so its entry tells what either did to them."""
    files = {file.name: file for file in project.files}
    for file in other.files:
        first = files.setdefault(file.name, file)
        if first is not file:
            files[file.name] = replace(
                first,
                renamed=tuple((dict(file.renamed) | dict(first.renamed)).items()),
                merged=tuple(dict.fromkeys(first.merged + file.merged)),
                changes=tuple(dict.fromkeys(first.changes + file.changes)),
            )
    return tuple(files.values())


def renamed(project: Project, index: int, name: str) -> Project:
    """Names stay unique, and answers, chosen sources and the calculations that name this one follow the new name."""
    from surveycalc.tasks.traverse.task import Traverse

    old = project.calculations[index]
    name = unused_name(name, (form.name for i, form in enumerate(project.calculations) if i != index))
    for i, form in enumerate(project.calculations):
        if isinstance(old, FieldBook) and isinstance(form, Network | Traverse) and form.field_book == old.name:
            project = put(project, ("calculations", i, "field_book"), name)
        if form.followed_design and form.followed_design == old.name:
            project = put(project, ("calculations", i, "design"), name)
        elif isinstance(form, Network) and form.adjusts_book(old):
            project = put(project, ("calculations", i, "level_book"), name)
    answers = tuple(replace(a, calculation=name) if a.calculation == old.name else a for a in project.answers)
    keys = {source_key(old.name): source_key(name)}
    sources = tuple(
        replace(choice, plan=keys.get(choice.plan, choice.plan), height=keys.get(choice.height, choice.height))
        for choice in project.sources
    )
    return put(replace(project, answers=answers, sources=sources), ("calculations", index, "name"), name)


def with_choice(project: Project, path: CellPath, option: str | bool) -> Project:
    """A calculation that still has its default name, numbered or not, takes that of its new mode."""
    changed = put(project, path, option)
    if path[0] != "calculations":
        return changed
    index = int(path[1])
    before, after = project.calculations[index], changed.calculations[index]
    stem, _space, number = before.name.rpartition(" ")
    has_default_name = (stem if number.isdecimal() else before.name) in (before.mode_title, _(before.title))
    if has_default_name and after.mode_title != before.mode_title:
        return renamed(changed, index, after.mode_title)
    return changed


def joined(project: Project, index: int, other: "Task") -> Project | None:
    """`project` with the network `other` added to its network at `index`; None if their axes differ."""
    form = project.calculations[index]
    assert isinstance(form, Network)
    assert isinstance(other, Network)
    if (form.axes, form.clockwise) != (other.axes, other.clockwise) or (form.field_book and other.field_book):
        return None
    if form.level_book and other.level_book:
        return None
    mark = f"{len(form.observations)}+"
    defaults = {key: text for key in Instrument.__struct_fields__ if (text := getattr(form.instrument, key))}

    def carried(o: Observation) -> Observation:
        """Sets and tags stay apart, and a default σ stays what it was."""
        sigma = o.sigma or other.instrument.default(o.kind)
        if not o.sigma and o.traits.per_kilometre:
            with suppress(InputError):
                sigma = f"{read_sigma(sigma, LENGTH).constant * (abs(read_value(o.length, LENGTH)) / 1000) ** 0.5!r} m"
        return replace(o, set=mark + o.set, tag=o.tag and mark + o.tag, sigma=sigma)

    points = {point.name: point for point in form.points}
    for point in other.points:
        first = points.setdefault(point.name, point)
        gaps = {
            key: getattr(point, key) for key in NetworkPoint.__struct_fields__ if getattr(first, key) in ("", "none")
        }
        gaps |= {key: getattr(point, key) for key in ("y", "x", "plane") if point.plane == "fixed" != first.plane}
        gaps |= {key: getattr(point, key) for key in ("z", "height") if point.height == "fixed" != first.height}
        points[point.name] = replace(first, **gaps)
    form = replace(
        form,
        points=tuple(points.values()),
        observations=form.observations + tuple(map(carried, other.observations)),
        baselines=form.baselines + other.baselines,
        correlations=form.correlations
        + tuple(replace(c, first=mark + c.first, second=mark + c.second) for c in other.correlations),
        instrument=replace(other.instrument, **defaults) if other.field_book else form.instrument,
        field_book=form.field_book or other.field_book,
        level_book=form.level_book or other.level_book,
    )
    return put(project, ("calculations", index), form)

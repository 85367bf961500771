"""Give a point another name throughout a project. A name that is in use merges the two points."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from msgspec import Struct
from msgspec.structs import replace

from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project, SourceChoice, SourceFile
from surveycalc.project.edits import put, unused_name
from surveycalc.project.level_names import rises_between, with_marks_named, with_rows_restored
from surveycalc.project.register import ECEF
from surveycalc.project.source_files import measurements
from surveycalc.tasks import Task
from surveycalc.tasks.base.equation_task import Derived
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.cogo.area import Area
from surveycalc.tasks.cogo.chainage import Chainage, OffsetPoint
from surveycalc.tasks.cogo.curve import Curve
from surveycalc.tasks.cogo.curve_points import CurvePoint
from surveycalc.tasks.cogo.cut_off import CutOff
from surveycalc.tasks.cogo.height import Height
from surveycalc.tasks.cogo.intersection import Intersection
from surveycalc.tasks.cogo.inverse import Inverse
from surveycalc.tasks.cogo.line_and_circle import LineAndCircle
from surveycalc.tasks.cogo.offset_line import OffsetLine
from surveycalc.tasks.cogo.parcel.arcs import ArcSide
from surveycalc.tasks.cogo.spatial_fit import SpatialMatch
from surveycalc.tasks.cogo.three_point_circle import ThreePointCircle
from surveycalc.tasks.cogo.transformation import Match
from surveycalc.tasks.cogo.two_lines import TwoLines
from surveycalc.tasks.fieldbook.records import Orientation, Pointing, SetupCorrection
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.formula.task import Formula
from surveycalc.tasks.levelling.records import LevelRow
from surveycalc.tasks.levelling.task import Levelling
from surveycalc.tasks.network.form import Baseline, FoundBlunder, NetworkPoint, Observation, Pair
from surveycalc.tasks.network.task import Network
from surveycalc.tasks.station.result import FittedStation
from surveycalc.tasks.station.task import FreeStation, Sight
from surveycalc.tasks.traverse.closure import ClosedTraverse
from surveycalc.tasks.traverse.form import Leg
from surveycalc.tasks.traverse.task import Traverse

T = TypeVar("T")
Row = TypeVar("Row", Point, NetworkPoint)

NAME_FIELDS: dict[type, tuple[str, ...]] = {
    Point: ("name",),
    SourceChoice: ("point",),
    Traverse: ("backsight", "start", "foresight"),
    Leg: ("to",),
    NetworkPoint: ("name",),
    Observation: ("station", "target", "backsight"),
    FoundBlunder: ("station", "target", "backsight"),
    Baseline: ("start", "end"),
    Pair: ("start", "end"),
    Pointing: ("station", "target"),
    LevelRow: ("point",),
    Orientation: ("station",),
    SetupCorrection: ("station",),
    Intersection: ("first", "second", "third", "point"),
    OffsetLine: ("start", "end"),
    TwoLines: ("point",),
    LineAndCircle: ("centre", "through", "entry", "exit"),
    FreeStation: ("station",),
    Sight: ("target",),
    Inverse: ("station", "target", "backsight", "point", "targets"),
    Height: ("station", "point"),
    Area: ("corners",),
    CutOff: ("corners", "side_start", "side_end", "through", "corner", "first_point", "second_point"),
    ArcSide: ("start", "end", "through"),
    Chainage: ("start", "end", "targets"),
    OffsetPoint: ("name",),
    ThreePointCircle: ("first", "second", "third", "centre"),
    Curve: ("intersection", "back", "start", "end", "centre"),
    CurvePoint: ("name",),
    Match: ("name",),
    SpatialMatch: ("name",),
}
"""The fields that hold a point's name, or a tuple of names."""
_POSITION = ("y", "x", "sy", "sx", "ey", "ex", "latitude", "longitude")
_HEIGHT = ("z", "sz", "ez", "ellipsoidal_height")


def names_of(project: Project) -> list[str]:
    """Every name of a point that stands anywhere in the project."""
    names = [name for record in _records(with_marks_named(project)) for name in _names_in(record)]
    names += [name for form in project.calculations if isinstance(form, Formula) for name in form.new_points()]
    return [name for name in dict.fromkeys(names) if name]


def point_renamed(project: Project, old: str, new: str) -> Project:
    """In a merge the point that is called `new` keeps what it has. Raises InputError if it cannot be done."""
    for form in project.calculations:
        if isinstance(form, Levelling) and old != new and rises_between(form, old, new):
            raise _observed_between(form, old, new)
    return with_rows_restored(project, _renamed(with_marks_named(project), old, new), new)


def _observed_between(form: Task, old: str, new: str) -> InputError:
    message = _(
        "“{calculation}” has an observation between {old} and {new}, so they cannot be one point. "
        "Correct or delete it first."
    )
    return InputError(message.format(calculation=form.name, old=old, new=new))


def _renamed(project: Project, old: str, new: str) -> Project:
    names = names_of(project)
    if old not in names:
        raise InputError(_("There is no point {point} in the project.").format(point=old))
    if not new:
        raise InputError(_("Type the new name."))
    if new == old:
        return project
    prepared = _ready_to_merge(project, old, new) if new in names else project
    result = replace(with_names(prepared, {old: new}), files=_files_told(project, old, new, is_merge=new in names))
    computation = Computation(project)
    for index, form in enumerate(result.calculations):
        if isinstance(form, Formula):
            is_own = old in computation.own_register(index).rows
            known = "".join(axis for axis in "yxz" if is_own or computation.source_name(old, axis, index))
            form = form.with_point_renamed(old, new, known)
        elif isinstance(form, Network):
            keys = (_key_renamed(key, old, new) for key in form.left_out)
            form = replace(form, left_out=tuple(dict.fromkeys(keys)))
        elif form.correlations:
            form = _correlations_followed(project, result, index)
        result = put(result, ("calculations", index), form)
    return result


def _records(data: Any) -> Iterator[Struct]:
    """Every struct that names points."""
    if isinstance(data, Struct):
        if type(data) in NAME_FIELDS:
            yield data
        data = tuple(getattr(data, field) for field in data.__struct_fields__)
    for item in data:
        if isinstance(item, Struct | tuple):
            yield from _records(item)


def _names_in(record: Struct) -> list[str]:
    values = (getattr(record, field) for field in NAME_FIELDS[type(record)])
    return [name for value in values for name in (value if isinstance(value, tuple) else (value,))]


def with_names(data: T, names: Mapping[str, str]) -> T:
    """What has none of the names stays the same object, so that it is not computed again."""
    result: Any = data
    if isinstance(data, tuple):
        items = tuple(with_names(item, names) for item in data)
        if any(item is not before for item, before in zip(items, data, strict=True)):
            result = items
    elif isinstance(data, Struct):
        changes: dict[str, Any] = {}
        for field in data.__struct_fields__:
            value = getattr(data, field)
            if field not in NAME_FIELDS.get(type(data), ()):
                if not isinstance(value, str) and (changed := with_names(value, names)) is not value:
                    changes[field] = changed
            elif value in names:
                changes[field] = names[value]
            elif isinstance(value, tuple) and not names.keys().isdisjoint(value):
                changes[field] = tuple(names.get(name, name) for name in value)
        result = replace(data, **changes) if changes else data
    renamed: T = result
    return renamed


def _files_told(project: Project, old: str, new: str, *, is_merge: bool) -> tuple[SourceFile, ...]:
    """Each file that has the point keeps its new name, for when it is read again."""
    rows = (*project.points, *measurements(project))
    having = {row.file for row in rows if old in _names_in(row)}
    files = []
    for file in project.files:
        names = dict(file.renamed)
        has_point = file.name in having or any(old in _names_in(record) for record in _records(file))
        # A name that was free when it was given is none of the file's own.
        was_given = any(now == old and recorded not in file.merged for recorded, now in names.items())
        if has_point and not was_given:
            names.setdefault(old, old)
        merged = {*file.merged, *(recorded for recorded, now in names.items() if is_merge and now == old)}
        pairs = ((recorded, new if now == old else now) for recorded, now in names.items())
        renamed = {recorded: now for recorded, now in pairs if recorded != now}
        still_merged = tuple(recorded for recorded in renamed if recorded in merged)
        files.append(replace(with_names(file, {old: new}), renamed=tuple(renamed.items()), merged=still_merged))
    return tuple(files)


def _key_renamed(key: str, old: str, new: str) -> str:
    """A key of `NetworkForm.left_out` has the kind, the station, the setup and the target."""
    return "\t".join(new if place in (1, 3) and text == old else text for place, text in enumerate(key.split("\t")))


def _correlations_followed(before: Project, after: Project, index: int) -> Task:
    """A task's symbols may spell its points' names. Its inputs keep their order."""
    form = after.calculations[index]
    olds, news = _symbols(before, index), _symbols(after, index)
    symbols = dict(zip(olds, news, strict=True)) if len(olds) == len(news) else {}
    correlations = tuple(
        replace(entry, first=symbols.get(entry.first, entry.first), second=symbols.get(entry.second, entry.second))
        for entry in form.correlations
    )
    return replace(form, correlations=correlations)


def _symbols(project: Project, index: int) -> list[str]:
    result = Computation(put(project, ("calculations", index, "correlations"), ())).outcome(index).result
    if isinstance(result, ClosedTraverse):
        return list(result.closure.derivation.inputs)
    return list(result.derivation.inputs) if isinstance(result, Derived | FittedStation) else []


def _ready_to_merge(project: Project, old: str, new: str) -> Project:
    """Each list of points has one row for the two, and their setups stay apart."""
    for form in project.calculations:
        for record in _records(form):
            if isinstance(record, Pointing | Observation | Baseline) and {old, new} <= set(_names_in(record)):
                raise _observed_between(form, old, new)
    has_choice = any(choice.point == new for choice in project.sources)
    sources = tuple(choice for choice in project.sources if not (has_choice and choice.point == old))
    project = replace(project, points=_one_row(project.points, old, new), sources=sources)
    for index in range(len(project.calculations)):
        form, path = project.calculations[index], ("calculations", index)
        project = put(project, (*path, "own_points"), _one_row(form.own_points, old, new))
        if isinstance(form, FieldBook):
            project = _book_setups_apart(project, index, form, old, new)
        elif isinstance(form, Network):
            sets = _other_setups(((o.station, o.set) for o in form.observations), old, new)
            observations = tuple(
                replace(o, set=sets[o.set]) if (o.station == old and o.set in sets) else o for o in form.observations
            )
            project = put(project, (*path, "observations"), observations)
            project = put(project, (*path, "points"), _one_row(form.points, old, new))
    return project


def _other_setups(setups: Iterable[tuple[str, str]], old: str, new: str) -> dict[str, str]:
    """A new text for each setup on `old` that one on `new` has too. They would else share an orientation."""
    pairs = set(setups)
    taken = {text for station, text in pairs if station in (old, new)}
    texts = {}
    for station, text in sorted(pairs):
        if station == old and (new, text) in pairs:
            texts[text] = unused_name(f"{text} {old}".strip(), taken)
            taken.add(texts[text])
    return texts


def _book_setups_apart(project: Project, index: int, book: FieldBook, old: str, new: str) -> Project:
    rows: list[Pointing | Orientation | SetupCorrection] = [*book.pointings, *book.orientations, *book.corrections]
    setups = _other_setups(((row.station, row.setup) for row in rows), old, new)
    if not setups:
        return project
    for field in ("pointings", "orientations", "corrections"):
        moved = tuple(
            replace(row, setup=setups.get(row.setup, row.setup)) if row.station == old else row
            for row in getattr(book, field)
        )
        project = put(project, ("calculations", index, field), moved)
    heads: dict[tuple[str, ...], tuple[str, ...]]
    heads = {(old, before): (old, after) for before, after in setups.items()}
    for other, form in enumerate(project.calculations):
        if isinstance(form, Network) and form.field_book == book.name:
            keys = [tuple(key.split("\t")) for key in form.left_out]
            left_out = tuple("\t".join((key[0], *heads.get(key[1:3], key[1:3]), *key[3:])) for key in keys)
            project = put(project, ("calculations", other, "left_out"), left_out)
    return project


def _one_row(rows: tuple[Row, ...], old: str, new: str) -> tuple[Row, ...]:
    """Where the list has both points, the row of `new` takes what it lacks from that of `old`, which goes."""
    kept = next((row for row in rows if row.name == new), None)
    gone = [row for row in rows if row.name == old]
    if kept is None or not gone:
        return rows
    filled = kept
    for other in gone:
        filled = replace(filled, **{field: getattr(other, field) for field in _gaps(filled, other)})
    return tuple(filled if row is kept else row for row in rows if row.name != old)


def _gaps(kept: Point | NetworkPoint, other: Point | NetworkPoint) -> Sequence[str]:
    """The fields to take from `other`. A position or a height goes whole, with its σ."""
    gaps: list[str] = []
    if isinstance(kept, NetworkPoint) and isinstance(other, NetworkPoint):
        if _holds_more(other.plane, kept.plane):
            gaps += ("y", "x", "sy", "sx", "plane")
        if _holds_more(other.height, kept.height):
            gaps += ("z", "sz", "height")
    elif isinstance(kept, Point) and isinstance(other, Point):
        lacking = [axis for axis in "yz" if not kept.has(axis) and other.has(axis)]
        if lacking:
            gaps += ECEF
        # Of a weighted point, the part that has no σ is held, so what `kept` has stays fixed.
        if any(map(other.is_weighted, lacking)) and not (kept.sy or kept.sx or kept.sz):
            gaps.append("weighted")
        if not kept.has("y"):
            gaps += _POSITION
        if not kept.has("z"):
            gaps += _HEIGHT
        if not kept.code:
            gaps.append("code")
    return gaps


def _holds_more(role: str, than: str) -> bool:
    """Control stays control, whichever of the two names it had."""
    return than == "none" or (than in ("free", "datum") and role not in ("none", "free", "datum"))

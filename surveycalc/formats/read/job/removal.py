"""Take a file out of the job, for good or to read it again."""

from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING, TypeVar

from msgspec.structs import replace

from surveycalc.formats.read.job.joining import levels_of, observed_names, pointings_of
from surveycalc.formats.read.job.own_control import without_lent
from surveycalc.i18n import _
from surveycalc.problems import Problem, listing
from surveycalc.project.document import Project
from surveycalc.project.edits import put, remove_calculation
from surveycalc.project.source_files import Measurement, measurements, measurements_of, points_of, shares
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.levelling.lines import read_lines
from surveycalc.tasks.levelling.records import LevelRow
from surveycalc.tasks.levelling.task import Levelling
from surveycalc.tasks.network.form import Baseline, NetworkPoint, Observation
from surveycalc.tasks.network.task import Network

if TYPE_CHECKING:
    from surveycalc.tasks import Task

Row = TypeVar("Row", Pointing, Observation, Baseline, LevelRow)


def without_rows(project: Project, name: str) -> Project:
    """Books and networks stay, though they be empty, so that a file which is read again finds their settings."""
    lent = (loan for file in project.files if file.name == name for loan in (*file.lent, *file.held_heights))
    return replace(
        project,
        points=tuple(without_lent((point for point in project.points if point.file != name), lent)),
        calculations=tuple(_without(form, name) for form in project.calculations),
        files=tuple(file for file in project.files if file.name != name),
    )


def _without(form: "Task", name: str) -> "Task":
    if isinstance(form, FieldBook) and any(row.file == name for row in form.pointings):
        pointings = tuple(row for row in form.pointings if row.file != name)
        gone = {(row.station, row.setup) for row in form.pointings} - {(row.station, row.setup) for row in pointings}
        orientations = tuple(entry for entry in form.orientations if (entry.station, entry.setup) not in gone)
        corrections = tuple(entry for entry in form.corrections if (entry.station, entry.setup) not in gone)
        included = tuple(item for item in form.included if item.file != name)
        return replace(form, pointings=pointings, orientations=orientations, corrections=corrections, included=included)
    if isinstance(form, Levelling) and any(row.file == name for row in form.rows):
        return replace(form, rows=tuple(row for row in form.rows if row.file != name))
    if isinstance(form, Network) and any(row.file == name for row in measurements_of(form)):
        tags = {row.tag for row in form.observations if row.file == name and row.tag}
        return replace(
            form,
            observations=tuple(row for row in form.observations if row.file != name),
            baselines=tuple(row for row in form.baselines if row.file != name),
            correlations=tuple(pair for pair in form.correlations if tags.isdisjoint((pair.first, pair.second))),
        )
    return form


def other_listings(project: Project, before: Project, gone: Collection[str]) -> list[Point]:
    """What the remaining files say of the points that the files `gone` gave, those of lists first."""
    names = {point.name for point in before.points if point.file in gone}
    names |= {loan.name for file in before.files if file.name in gone for loan in file.lent}
    listings = [point for file in project.files for point in file.repeated]
    listings += (point for file in project.files for point in file.gnss)
    listings += (point for file in project.files if not file.is_tied for point in file.control)
    return [point for point in listings if point.name in names]


def with_left_out(project: Project, before: Project, gone: Collection[str]) -> Project:
    """What the user left out of a file stays out if it is read again unchanged. Other such choices go with it."""
    old_rows = [row for row in measurements(before) if row.file in gone]
    unused = {_bare(row) for row in old_rows if not row.used}
    kept_files = {file.name for file in before.files}.difference(gone) | {""}

    def marked(rows: tuple[Row, ...]) -> tuple[Row, ...]:
        return tuple(replace(r, used=False) if r.file not in kept_files and _bare(r) in unused else r for r in rows)

    for index, form in enumerate(project.calculations):
        if isinstance(form, FieldBook) and unused:
            project = put(project, ("calculations", index, "pointings"), marked(form.pointings))
        elif isinstance(form, Levelling) and unused:
            project = put(project, ("calculations", index, "rows"), marked(form.rows))
        elif isinstance(form, Network) and (unused or form.left_out):
            keys = _carried_keys(form, project, before, gone, kept_files)
            form = replace(form, observations=marked(form.observations), baselines=marked(form.baselines))
            project = put(project, ("calculations", index), replace(form, left_out=tuple(dict.fromkeys(keys))))
    return project


def _bare(row: Measurement) -> Measurement:
    """Without what tells its place in a file or a book."""
    row = replace(row, file="", line=None, used=True)
    if isinstance(row, Pointing):
        return replace(row, setup="", calibration="")
    if isinstance(row, LevelRow):
        return replace(row, run="", mark="")
    return replace(row, set="", tag="") if isinstance(row, Observation) else row


def _carried_keys(
    form: Network, project: Project, before: Project, gone: Collection[str], kept_files: Collection[str]
) -> Iterator[str]:
    """A key names a kind and a sight, whose setup may have another number once its file is read again."""
    old: dict[str, set[object]] = {}
    for row in pointings_of(form, before):
        if row.file in gone:
            old.setdefault(_sight(row), set()).add(_bare(row))
    new: dict[str, set[object]] = {}
    for row in pointings_of(form, project):
        if row.file not in kept_files:
            new.setdefault(_sight(row), set()).add(_bare(row))
    old_lines, new_lines = _level_lines(form, before), _level_lines(form, project)
    for key in form.left_out:
        kind, _tab, sight = key.partition("\t")
        if sight in old:
            yield from (f"{kind}\t{other}" for other, rows in new.items() if rows == old[sight])
        elif (line := _level_line_in(key)) not in old_lines or old_lines[line] == new_lines.get(line):
            yield key


def _level_line_in(key: str) -> str:
    """The setup of a levelled sight is the name of its line, a slash and its number."""
    return "".join(key.split("\t")[2:3]).rpartition("/")[0]


def _level_lines(form: Network, project: Project) -> dict[str, list[Measurement]]:
    rows = levels_of(form, project)
    return {line.name: [_bare(rows[row]) for row in line.visits()] for line in read_lines(rows)[0]}


def _sight(row: Pointing) -> str:
    return f"{row.station}\t{row.setup}\t{row.target}"


def tidied(project: Project, before: Project) -> Project:
    """Networks let go of the points that are no longer observed or known, and what has become empty is removed."""
    was = {form.name: form for form in before.calculations}
    lost = coordinates_in(before.points) - coordinates_in(project.points)
    emptied: set[str] = set()
    for index, form in enumerate(project.calculations):
        earlier = was.get(form.name)
        if (
            isinstance(form, FieldBook | Levelling)
            and earlier
            and measurements_of(earlier)
            and not measurements_of(form)
        ):
            emptied.add(form.name)
        if not (isinstance(form, Network) and isinstance(earlier, Network)):
            continue
        observed = observed_names(form, project)
        gone = observed_names(earlier, before) - observed
        points = tuple(_freed(point, lost) for point in form.points if point.name not in gone)
        pairs = tuple(pair for pair in form.pairs if gone.isdisjoint((pair.start, pair.end)))
        book = "" if pointings_of(earlier, before) and not pointings_of(form, project) else form.field_book
        levels = "" if levels_of(earlier, before) and not levels_of(form, project) else form.level_book
        if (changed := replace(form, points=points, pairs=pairs, field_book=book, level_book=levels)) != form:
            project = put(project, ("calculations", index), changed)
        if gone and not observed:
            emptied.add(form.name)
    for index, form in reversed(list(enumerate(project.calculations))):
        if form.name in emptied:
            project = remove_calculation(project, index)
    return project


def coordinates_in(points: Collection[Point]) -> set[tuple[str, str]]:
    return {(point.name, axis) for point in points for axis in "yz" if point.has(axis)}


def _freed(point: NetworkPoint, lost: Collection[tuple[str, str]]) -> NetworkPoint:
    if (point.name, "y") in lost and point.borrows(0):
        point = replace(point, plane="free")
    return replace(point, height="free") if (point.name, "z") in lost and point.borrows(2) else point


def account(before: Project, after: Project, name: str) -> Problem:
    """What went with the file, in plain words."""
    share = shares(before)[name]
    counts = {
        _("Pointings"): share.pointings,
        _("Observations"): share.observations,
        _("GNSS baselines"): share.baselines,
        _("Rows of the level book"): share.levels,
        _("Known points"): share.points,
    }
    sentences = [_("What came from this file is taken out, with any edits to it.")]
    sentences += (f"{title}: {number}." for title, number in counts.items() if number)
    if gone := sorted(_names(before) - _names(after)):
        sentences.append(_("These points are no longer in the job: {names}.").format(names=listing(gone)))
    unknown = {point.name for point in before.points} - {point.name for point in after.points}
    if freed := sorted(unknown.difference(gone)):
        sentences.append(_("These points are no longer known points: {names}.").format(names=listing(freed)))
    remaining = {form.name for form in after.calculations}
    if emptied := [form.name for form in before.calculations if form.name not in remaining]:
        sentences.append(_("These calculations are empty, and are removed: {names}.").format(names=listing(emptied)))
    return Problem(" ".join(sentences), "note", file=name)


def _names(project: Project) -> set[str]:
    names = {point.name for point in project.points}
    return names.union(*map(points_of, measurements(project))) - {""}

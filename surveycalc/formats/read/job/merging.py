"""Bring what was read from survey files into a project: control to the register, pointings to a field book."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count, islice
from typing import NamedTuple, TypeVar

from msgspec.structs import replace

from surveycalc.formats.read.field_data import BEARINGS, FieldData
from surveycalc.formats.read.job import own_control, start_heights
from surveycalc.formats.read.job.doubts import RowsByFile, doubts_on
from surveycalc.formats.read.job.earth_sense import on_one_footing
from surveycalc.formats.read.job.instrument_file import InstrumentFile
from surveycalc.formats.read.job.joining import Additions, Joining, levels_of, network_to_join, pointings_of
from surveycalc.formats.read.job.level_rows import book_holding, book_to_join, with_levels
from surveycalc.formats.read.job.naming import usual_name
from surveycalc.formats.read.job.register import Clash, KnownPoint, Register
from surveycalc.formats.read.job.removal import coordinates_in, other_listings
from surveycalc.formats.read.options import Guess, ReadOptions
from surveycalc.geodesy.systems import CoordinateSystem
from surveycalc.i18n import _
from surveycalc.problems import Problem, listing
from surveycalc.project.document import FileRemark, Project
from surveycalc.project.edits import add_calculation, put, unused_name
from surveycalc.project.source_files import Measurement, measurements_of
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.records import Orientation, Pointing, names_in
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.levelling.marks import mark_names
from surveycalc.tasks.network.form import TOTAL_STATION, Baseline, Observation
from surveycalc.tasks.network.task import Network
from surveycalc.units.printing import Format

Row = TypeVar("Row", Point, Observation, Baseline)


@dataclass
class Merged:
    project: Project
    problems: list[Problem] = field(default_factory=list)
    clashes: list[Clash] = field(default_factory=list)
    shown: int | None = None
    """The network that the import made or added to."""
    guesses: list[tuple[str, Guess]] = field(default_factory=list)


class Earlier(NamedTuple):
    """The project as it was, and those of its files that have been taken out since."""

    project: Project
    gone: Sequence[str]


def merge(
    project: Project,
    sources: Sequence[tuple[str, FieldData]],
    options: ReadOptions,
    system: CoordinateSystem | None,
    earlier: Earlier,
    length: Format,
) -> Merged:
    """`sources` pairs each file with its data. All pointings go into one field book."""
    project = start_heights.withdrawn(project)
    merged, same = Merged(project), _final_names(options.same)
    names = {n for _file, data in sources for n in data.names()} | {p.name for p in project.points}
    if absent := [n for pair in options.same for n in pair if n not in names]:
        merged.problems.append(Problem(_("No point is called {names}.").format(names=listing(absent)), "warning"))
    merged.project = _with_same_noted(project, sources, same)
    sources = [(file, on_one_footing(data, file, system, merged.problems, length)) for file, data in sources]
    additions = _additions(sources, same)
    register = Register(merged.project.points, options, system, length, merged.problems)
    lists, gnss = _known_points(sources, same)
    listings = other_listings(project, *earlier)
    rival_lists, rival_control = _rivals(listings, sources, project, earlier)
    register.restore(point for point in listings if point not in rival_lists and point not in rival_control)
    displaced_gnss, displaced = register.displace(merged.project, lists, gnss)
    for entry in lists:
        register.add(*entry)
    register.put_back(rival_lists)
    listed = own_control.listed_names(register.points, project.files)
    register.put_back(displaced_gnss)
    for entry in gnss:
        register.add(*entry)

    pointings: list[Pointing] = []
    orientations: list[Orientation] = []
    known_names = own_control.known_names(register.points, project.files)
    recordings = [InstrumentFile(data, same, file, known_names) for file, data in sources if data.pointings]
    sighted = [pointing for recording in recordings for pointing in recording.pointings]
    additions.sighted = set(names_in(sighted))
    index = _network_for(merged, recordings, additions, options, earlier) if additions.are_observed else None
    recorded = [recording.entry for recording in recordings]
    book = _book_of(project, index) or FieldBook(usual_name(FieldBook, recorded[:1]))
    is_new_book = _book_of(project, index) is None
    merged.project = register.settle(merged.project, listed, "" if is_new_book else book.name, sighted, displaced)
    tied = own_control.is_tied(listed, [*book.pointings, *sighted])
    for recording, prefix in zip(recordings, _prefixes(book, len(recordings)), strict=True):
        own_gnss = [point for point, _file, _line in gnss if point.file == recording.entry]
        _enter(merged, recording, prefix, own_gnss, tied=tied)
        pointings += (_kept_apart(pointing, prefix) for pointing in recording.pointings)
        merged.problems += recording.remarks()
        if tied:
            merged.problems += recording.notes_when_tied(listed)
        else:
            orientations += [replace(o, setup=prefix + o.setup) for o in recording.orientations]
            for item in recording.yielding_control():
                register.add(item.point, recording.file, item.line)
    untied = {file.name for file in merged.project.files if not file.is_tied}
    register.put_back(point for point in rival_control if point.file in untied)
    merged.project, merged.clashes = register.finished(merged.project), register.clashes
    merged.project = own_control.with_backsights(merged.project, start_heights.withdrawn(earlier.project))

    by_file = {recording.file: recording.pointings for recording in recordings}
    rows = RowsByFile(register.brought, additions.observations, additions.baselines, by_file)
    merged.problems += doubts_on(rows, register.points, system, length)

    book = _book_of(merged.project, index) or book
    book = replace(book, pointings=(*book.pointings, *pointings), orientations=(*book.orientations, *orientations))
    included = (item for _file, data in sources for item in data.included.runs(data.name, data.pointings))
    book = replace(book, included=(*book.included, *included))
    _add_levels(merged, index, sources, additions, earlier)
    measured: list[Measurement] = [*pointings, *additions.all_observations(), *additions.all_baselines()]
    new_files = [data.name for _file, data in sources]
    merged.project, remarks = start_heights.entered(merged.project, earlier.project, new_files, measured, length)
    merged.problems += remarks
    additions.control = coordinates_in(merged.project.points) - coordinates_in(earlier.project.points)
    # Scripts find the calculation by this name, so files that come at once give it that of the first.
    observed = recorded + [data.name for _file, data in sources if data.measurements]
    name = usual_name(Network, observed[:1])
    _add_to_network(merged, index, name, book, additions, system)
    if not project.calculations and (angles := next((data.angles for _file, data in sources if data.angles), None)):
        merged.project = put(merged.project, ("settings", "angles"), angles)
    return merged


def _add_levels(
    merged: Merged,
    network: int | None,
    sources: Sequence[tuple[str, FieldData]],
    additions: Additions,
    earlier: Earlier,
) -> None:
    """A file that is read again goes back to its book, which stays in or out of a network as it was."""
    if not (levelled := [(file, data) for file, data in sources if data.levels]):
        return
    former = book_holding(earlier.project, earlier.gone)
    name = former or book_to_join(merged.project, network)
    merged.project, book = with_levels(merged.project, name, levelled, merged.problems)
    if not former:
        additions.level_book = book.name
    elif not any(isinstance(form, Network) and form.adjusts_book(book) for form in merged.project.calculations):
        additions.levelled = set()


def _with_same_noted(project: Project, sources: Sequence[tuple[str, FieldData]], same: dict[str, str]) -> Project:
    """Names that the user says are one point are merged, as they would be in the window."""
    from surveycalc.project.renaming import with_names

    recorded = {data.name: set(data.names()) for _file, data in sources if same}
    for row, file in enumerate(project.files):
        if pairs := {old: new for old, new in same.items() if old in recorded.get(file.name, ())}:
            renamed = {old: pairs.get(now, now) for old, now in file.renamed} | pairs
            noted = replace(file, renamed=tuple(renamed.items()), merged=(*file.merged, *pairs))
            noted = replace(noted, start_heights=with_names(file.start_heights, pairs))
            project = put(project, ("files", row), noted)
    return project


def _rivals(
    listings: Sequence[Point], sources: Sequence[tuple[str, FieldData]], project: Project, earlier: Earlier
) -> tuple[dict[Point, None], dict[Point, None]]:
    """The listings, of lists and of instruments' own control, that a file which is read again came before."""
    held = {point.name for point in earlier.project.points if point.file in earlier.gone}
    in_lists = held & {item.point.name for _file, data in sources if not data.pointings for item in data.points}
    in_books = held & {item.point.name for _file, data in sources if data.pointings for item in data.points}
    repeated = {point for file in project.files for point in file.repeated if point.name in in_lists}
    control = {point for file in project.files for point in file.control if point.name in in_books}
    return dict.fromkeys(p for p in listings if p in repeated), dict.fromkeys(p for p in listings if p in control)


def _known_points(
    sources: Sequence[tuple[str, FieldData]], same: dict[str, str]
) -> tuple[list[KnownPoint], list[KnownPoint]]:
    """Those of lists, and the GNSS points of instruments' files."""
    lists: list[KnownPoint] = []
    gnss: list[KnownPoint] = []
    for file, data in sources:
        for item in data.points:
            entry = replace(item.point, name=same.get(item.point.name, item.point.name)), file, item.line
            if not data.pointings and item.role != "free":
                lists.append(entry)
            elif data.pointings and item.origin == "gnss":
                gnss.append(entry)
    return lists, gnss


def _network_for(
    merged: Merged, recordings: Sequence[InstrumentFile], additions: Additions, options: ReadOptions, earlier: Earlier
) -> int | None:
    """The network that the observations join. A file that is read again goes back to where it was."""
    project, tabled = merged.project, additions.names()
    for index, form in enumerate(earlier.project.calculations):
        if isinstance(form, Network):
            rows = (*measurements_of(form), *pointings_of(form, earlier.project), *levels_of(form, earlier.project))
            if any(row.file in earlier.gone for row in rows):
                return index
    names, has_levels = tabled | additions.sighted | additions.levelled, bool(additions.levelled)
    joined = network_to_join(project, names, has_book=bool(recordings), has_tables=bool(tabled), has_levels=has_levels)
    if not recordings or (book := _book_of(project, joined)) is None:
        return joined
    choices = {"join": _("Join “{name}”").format(name=book.name), "new": _("Begin another field book")}
    file = recordings[0].file
    apart = options.answers_for(file).get("field-book") == "new"
    merged.guesses.append((file, Guess("field-book", _("Pointings"), choices, "new" if apart else "join", False)))
    if apart:
        return network_to_join(project, names, has_book=True, has_tables=bool(tabled), apart=True)
    message = _("The pointings join the field book “{name}”.").format(name=book.name)
    merged.problems += (Problem(message, "note", file=recording.file) for recording in recordings)
    return joined


def _book_of(project: Project, network: int | None) -> FieldBook | None:
    form = None if network is None else project.calculations[network]
    name = form.field_book if isinstance(form, Network) else ""
    books = (other for other in project.calculations if isinstance(other, FieldBook) and other.name == name)
    return next(books, None) if name else None


def _prefixes(book: FieldBook, number: int) -> list[str]:
    """For the setups of so many files, each unlike any that the book has."""
    if number == 1 and not book.pointings and not book.orientations and not book.corrections:
        return [""]
    labels = {label for row in book.pointings for label in (row.setup, row.calibration)}
    labels |= {entry.setup for entry in book.orientations}
    labels |= {entry.setup for entry in book.corrections}
    taken = {label.partition(".")[0] if "." in label else "1" for label in labels}
    return list(islice((f"{i}." for i in count(1) if str(i) not in taken), number))


def _enter(merged: Merged, recording: InstrumentFile, prefix: str, gnss: Sequence[Point], *, tied: bool) -> None:
    """Keep with the file what a later import or removal may bring into use, or set aside."""
    row = [file.name for file in merged.project.files].index(recording.entry)
    file = replace(
        merged.project.files[row],
        control=tuple(item.point for item in recording.yielding_control()),
        orientations=tuple(replace(o, setup=prefix + o.setup) for o in recording.orientations),
        is_tied=tied,
        gnss=tuple(gnss),
        backsights=tuple(_kept_apart(back, prefix) for back in recording.backsights),
        remarks=(*merged.project.files[row].remarks, *map(FileRemark.of, recording.remarks())),
    )
    merged.project = put(merged.project, ("files", row), file)


def _kept_apart(pointing: Pointing, prefix: str) -> Pointing:
    """Two files share neither a setup nor an instrument's errors. Bearings were corrected when they were formed."""
    calibration = prefix + (BEARINGS if pointing.setup == BEARINGS else pointing.calibration)
    return replace(pointing, setup=prefix + pointing.setup, calibration=calibration) if calibration else pointing


def _additions(sources: Sequence[tuple[str, FieldData]], same: dict[str, str]) -> Additions:
    def final(row: Row, *keys: str) -> Row:
        names = {key: same[name] for key in keys if (name := getattr(row, key)) in same}
        return replace(row, **names) if names else row

    additions = Additions()
    for file, data in sources:
        additions.approximate += (final(item.point, "name") for item in data.points if item.role == "free")
        additions.levelled.update(same.get(name, name) for name in mark_names(tuple(data.levels)).values())
        for observation in data.observations:
            additions.observations.setdefault(file, []).append(final(observation, "station", "target", "backsight"))
        for baseline in data.baselines:
            additions.baselines.setdefault(file, []).append(final(baseline, "start", "end"))
    return additions


def _add_to_network(
    merged: Merged, index: int | None, name: str, book: FieldBook, additions: Additions, system: CoordinateSystem | None
) -> None:
    """Whatever was observed goes into one network, which an earlier import may have begun."""
    project, is_observed = merged.project, additions.are_observed
    if not is_observed:
        index = network_to_join(project, {name for name, _axis in additions.control}, has_book=False, has_tables=False)
    if index is None:
        if not is_observed:
            return
        index = len(project.calculations)
        project = add_calculation(project, Network(name, instrument=TOTAL_STATION, precision="guarded"))
    new_book = ""
    if additions.sighted and (joined := _book_of(project, index)):
        project = put(project, ("calculations", project.calculations.index(joined)), book)
    elif additions.sighted:
        new_book = unused_name(book.name, (form.name for form in project.calculations))
        project = add_calculation(project, replace(book, name=new_book))
    form = project.calculations[index]
    assert isinstance(form, Network)
    joining = Joining(form, project, additions, system)
    merged.project = put(project, ("calculations", index), joining.joined(new_book))
    merged.problems += joining.problems
    merged.shown = index if is_observed else None


def _final_names(pairs: Sequence[tuple[str, str]]) -> dict[str, str]:
    same: dict[str, str] = {}
    for first, second in pairs:
        first, second = same.get(first, first), same.get(second, second)
        if first != second:
            same = {old: second if new == first else new for old, new in same.items()} | {first: second}
    return same

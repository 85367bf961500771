"""Bring what was read from survey files into a project: control to the register, pointings to a field book."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple, TypeVar

from msgspec.structs import replace

from surveycalc.formats.read.field_data import BEARINGS, FieldData, Listed, gap
from surveycalc.formats.read.job.disagreement import disagreement
from surveycalc.formats.read.job.earth_sense import (
    doubts_on_baselines,
    doubts_on_geographic,
    doubts_on_observations,
    on_one_footing,
)
from surveycalc.formats.read.job.joining import Additions, Joining, network_to_join
from surveycalc.formats.read.job.positions import are_given_alike, distance_between, places_of
from surveycalc.formats.read.job.sense import doubts_on_pointings, doubts_on_points
from surveycalc.formats.read.options import ReadOptions
from surveycalc.geodesy.systems import CoordinateSystem
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, listing
from surveycalc.project.document import Project
from surveycalc.project.edits import add_calculation, put, unused_name
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.base.siting import SYSTEM_CELL
from surveycalc.tasks.fieldbook.records import Orientation, Pointing, names_in
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.network.form import TOTAL_STATION, Baseline, Observation
from surveycalc.tasks.network.task import Network
from surveycalc.units.printing import METRES

SAME_PLACE = 1e-6
"""Metres within which two listings of a known point are the same numbers."""
_SAME_CONTROL, _SAME_SHOT = 0.002, 0.25
"""Metres within which two records of a name are one point."""

Row = TypeVar("Row", Point, Observation, Baseline)


class Clash(NamedTuple):
    name: str
    apart: float


@dataclass
class Merged:
    project: Project
    problems: list[Problem] = field(default_factory=list)
    clashes: list[Clash] = field(default_factory=list)
    shown: int | None = None
    """The network that the import made or added to."""


class _Job:
    """One instrument file, with each name made to stand for one point."""

    def __init__(self, data: FieldData, same: dict[str, str], file: str, known: Collection[str]) -> None:
        """`known` holds the names of the register."""
        self.file, self.same = file, same
        self.control: dict[str, Listed] = {}
        self.pointings: list[Pointing] = []
        self.aliases: dict[str, str] = {}
        self._places: dict[str, Point] = {}
        self._taken = {name for p in data.pointings for name in (p.station, p.target)} | {
            item.point.name for item in data.points
        }
        self._numbers: dict[str, Iterator[int]] = {}
        self._sighted: set[str] = set()
        self.renamed: list[Listed] = []
        self.corrected: list[Listed] = []
        """Control that comes again at its place, with another height."""
        self.unused: list[Listed] = []
        """Coordinates that follow from the pointings, and are computed again."""
        self._stations: dict[tuple[str, str], str] = {}
        waiting = [item for item in reversed(data.points) if item.role != "free"]
        for before, pointing in enumerate([*data.pointings, None]):
            while waiting and _comes_before(waiting[-1], before):
                self._record(waiting.pop())
            if pointing:
                station = self._stations.setdefault((pointing.station, pointing.setup), self.name(pointing.station))
                self._sighted.add(target := self.name(pointing.target))
                same_names = (station, target) == (pointing.station, pointing.target)
                self.pointings.append(pointing if same_names else replace(pointing, station=station, target=target))
        self._add_backsights(data.backsights, known)
        # An orientation from the file is as good as its station's coordinates: it counts where those are control.
        placed = [
            replace(o, station=self._stations[key])
            for o in data.orientations
            if (key := (o.station, o.setup)) in self._stations
        ]
        self.orientations = [
            o
            for o in placed
            if o.station in self.control or o.station == self.pointings[0].station or o.setup == BEARINGS
        ]

    def name(self, recorded: str) -> str:
        return self.aliases.get(recorded) or self.same.get(recorded, recorded)

    def _record(self, item: Listed) -> None:
        """Coordinates are control if they were typed in, or came before any sight to their point."""
        recorded = item.point.name
        name = self.name(recorded)
        if item.origin == "gnss":
            self._places.setdefault(name, item.point)
            self.control.setdefault(name, item)
            return
        control = item.origin == "keyed" or (item.origin == "stated" and name not in self._sighted)
        earlier = self._places.get(name)
        moved = earlier and gap(earlier, item.point) > (_SAME_CONTROL if control else _SAME_SHOT)
        if (
            moved
            and recorded not in self.same
            and (control or (item.origin == "computed" and name not in self.control))
        ):
            numbers = self._numbers.setdefault(recorded, count(2))
            name = self.aliases[recorded] = next(n for i in numbers if (n := f"{recorded}_{i}") not in self._taken)
            self._taken.add(name)
            self.renamed.append(item)
        self._places.setdefault(name, item.point)
        before = self.control.get(name)
        if not control or recorded in self.same:
            self.unused.append(item)
        elif not before or before.origin != "gnss":
            if before and gap(before.point, item.point, "z") > _SAME_CONTROL:
                self.corrected.append(item)
            self.control[name] = item._replace(
                point=_completed(replace(item.point, name=name), before and before.point)
            )

    def _add_backsights(self, backsights: list[Pointing], known: Collection[str]) -> None:
        """A circle that was set on a backsight is a direction to it, unless a real one follows."""
        seen = {(p.station, p.setup, p.target) for p in self.pointings if p.direction}
        named = self._sighted | self.control.keys() | set(self._stations.values())
        for back in backsights:
            station, target = self._stations.get((back.station, back.setup)), self.name(back.target)
            if station and (station, back.setup, target) not in seen and (target in named or target in known):
                self.pointings.append(replace(back, station=station, target=target))


def _comes_before(item: Listed, pointing: int) -> bool:
    """Coordinates that were computed from a pointing come before it, since they may give its target another name."""
    return item.after <= (pointing + 1 if item.origin == "computed" else pointing)


def _completed(point: Point, other: Point | None) -> Point:
    gaps = {key: getattr(other, key) for key in Point.__struct_fields__ if other and not getattr(point, key)}
    return replace(point, **gaps | {"weighted": point.weighted})


def merge(
    project: Project,
    sources: Sequence[tuple[str, FieldData]],
    options: ReadOptions,
    name: str,
    system: CoordinateSystem | None,
) -> Merged:
    """`sources` pairs each file's name with its data. All pointings go into one field book, called `name`."""
    merged, same = Merged(project), _final_names(options.same)
    names = {n for _file, data in sources for n in data.names()} | {p.name for p in project.points}
    if absent := [n for pair in options.same for n in pair if n not in names]:
        merged.problems.append(Problem(_("No point is called {names}.").format(names=listing(absent)), "warning"))
    sources = [(file, on_one_footing(data, file, system, merged.problems)) for file, data in sources]
    additions = _additions(sources, same)
    register = _Register(merged, options, system)
    for file, data in sources:
        for item in data.points if not data.pointings else ():
            if item.role != "free":
                register.add(replace(item.point, name=same.get(item.point.name, item.point.name)), file, item.line)
    listed = set(register.rows)
    for file, data in sources:
        for item in data.points if data.pointings else ():
            if item.origin == "gnss":
                register.add(replace(item.point, name=same.get(item.point.name, item.point.name)), file, item.line)

    pointings: list[Pointing] = []
    orientations: list[Orientation] = []
    jobs = [_Job(data, same, file, register.rows) for file, data in sources if data.pointings]
    tied = len(listed & {n for job in jobs for p in job.pointings for n in (p.station, p.target)}) >= 2
    for number, job in enumerate(jobs):
        prefix = f"{number + 1}." if len(jobs) > 1 else ""
        pointings += (_kept_apart(pointing, prefix) for pointing in job.pointings)
        if job.renamed:
            message = _(
                "These names come again at another place, so the later points have a suffix such as _2: {names}."
            )
            text = message.format(names=listing(item.point.name for item in job.renamed))
            merged.problems.append(Problem(text, "warning", file=job.file, line=job.renamed[0].line))
        if job.corrected:
            message = _("These points come again with another height, and the later one is used: {names}.")
            text = message.format(names=listing(item.point.name for item in job.corrected))
            merged.problems.append(Problem(text, "warning", file=job.file, line=job.corrected[0].line))
        if job.unused:
            message = _("Coordinates that follow from the pointings are not used, and are computed again: {names}.")
            text = message.format(names=listing(item.point.name for item in job.unused))
            merged.problems.append(Problem(text, "note", file=job.file, line=job.unused[0].line))
        control = [item for item in job.control.values() if item.origin != "gnss"]
        if not tied:
            orientations += [replace(o, setup=prefix + o.setup) for o in job.orientations]
            for item in control:
                register.add(item.point, job.file, item.line)
            continue
        # Bearings belong to the file's own coordinates, which may be local.
        oriented = {(p.station, p.setup) for p in job.pointings if p.target in listed}
        if loose := [o.station for o in job.orientations if (o.station, o.setup) not in oriented]:
            message = _("The file's bearings at {names} are not used, because the control comes from a list.")
            merged.problems.append(Problem(message.format(names=listing(loose)), "note", file=job.file))
        if control:
            message = _("These coordinates of the file are not used, because the control comes from a list: {names}.")
            text = message.format(names=listing(item.point.name for item in control))
            merged.problems.append(Problem(text, "note", file=job.file, line=control[0].line))
    merged.project = replace(project, points=tuple(register.points))

    merged.problems += _doubts(register, additions, jobs)

    book = FieldBook(
        _("{name}, field book").format(name=name), pointings=tuple(pointings), orientations=tuple(orientations)
    )
    additions.control = _coordinates(register.points) - _coordinates(project.points)
    _add_to_network(merged, name, book, additions, system)
    if not project.calculations and (angles := next((data.angles for _file, data in sources if data.angles), None)):
        merged.project = put(merged.project, ("settings", "angles"), angles)
    return merged


def _doubts(register: "_Register", additions: Additions, jobs: Sequence[_Job]) -> list[Problem]:
    system = register.system
    outside = {file: list(doubts_on_geographic(points, system)) for file, points in register.brought.items()}
    doubts = disagreement(register.points, system) if register.brought and not any(outside.values()) else []
    # Where the system parts the two kinds of point, every line between them would be blamed.
    known = places_of(register.points, None if doubts else system)
    for file, points in register.brought.items():
        doubts += (replace(doubt, file=file) for doubt in outside[file] or doubts_on_points(points, known))
    for file, observations in additions.observations.items():
        doubts += (replace(doubt, file=file) for doubt in doubts_on_observations(observations, known))
    for file, baselines in additions.baselines.items():
        doubts += (replace(doubt, file=file) for doubt in doubts_on_baselines(baselines, known, system))
    for job in jobs:
        doubts += (replace(doubt, file=job.file) for doubt in doubts_on_pointings(job.pointings, known))
    projected = {point.name for point in register.points if not point.y and point.name in known}
    return [doubt if projected.isdisjoint(doubt.points) else replace(doubt, cell=SYSTEM_CELL) for doubt in doubts]


def _coordinates(points: Sequence[Point]) -> set[tuple[str, str]]:
    return {(point.name, axis) for point in points for axis in "yz" if point.has(axis)}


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
        for observation in data.observations:
            additions.observations.setdefault(file, []).append(final(observation, "station", "target", "backsight"))
        for baseline in data.baselines:
            additions.baselines.setdefault(file, []).append(final(baseline, "start", "end"))
    return additions


def _add_to_network(
    merged: Merged, name: str, book: FieldBook, additions: Additions, system: CoordinateSystem | None
) -> None:
    """Whatever was observed goes into one network, which an earlier import may have begun."""
    project, tabled = merged.project, additions.names()
    names = tabled.union(names_in(book.pointings)) or {name for name, _axis in additions.control}
    index = network_to_join(project, names, has_book=bool(book.pointings), has_tables=bool(tabled))
    book = replace(book, name=unused_name(book.name, (form.name for form in project.calculations)))
    if index is None:
        if not (tabled or book.pointings):
            return
        index, project = (
            len(project.calculations),
            add_calculation(project, Network(name, instrument=TOTAL_STATION, precision="guarded")),
        )
    if book.pointings:
        project = add_calculation(project, book)
    form = project.calculations[index]
    assert isinstance(form, Network)
    joining = Joining(form, project, additions, system)
    form = joining.joined(project.calculations[-1].name if book.pointings else "")
    merged.project = put(project, ("calculations", index), form)
    merged.problems += joining.problems
    merged.shown = index if tabled or book.pointings else None


def _final_names(pairs: Sequence[tuple[str, str]]) -> dict[str, str]:
    same: dict[str, str] = {}
    for first, second in pairs:
        first, second = same.get(first, first), same.get(second, second)
        if first != second:
            same = {old: second if new == first else new for old, new in same.items()} | {first: second}
    return same


def _is_swapped(first: Point, second: Point) -> bool:
    return gap(first, replace(second, y=second.x, x=second.y)) < _SAME_SHOT < gap(first, second)


class _Register:
    def __init__(self, merged: Merged, options: ReadOptions, system: CoordinateSystem | None) -> None:
        self.merged, self.options, self.system = merged, options, system
        self.points = list(merged.project.points)
        self.rows = {point.name: row for row, point in enumerate(self.points)}
        self.brought: dict[str, list[Point]] = {}
        """The new points, by file."""

    def add(self, point: Point, file: str, line: int) -> None:
        if (row := self.rows.get(point.name)) is not None:
            try:
                apart = distance_between(self.points[row], point, self.system)
            except InputError:
                apart = float("inf")
            if apart < SAME_PLACE:
                if not self.system and not are_given_alike(self.points[row], point):
                    message = _(
                        "{point} comes again, given in another way. Only a coordinate system can compare the two."
                    )
                    text = message.format(point=point.name)
                    self.merged.problems.append(Problem(text, "warning", (point.name,), file=file, line=line))
                self.points[row] = _completed(self.points[row], point)
                return
            self.merged.clashes.append(Clash(point.name, apart))
            swapped = (
                math.isfinite(apart) and bool(point.y and self.points[row].y) and _is_swapped(self.points[row], point)
            )
            settlement, name = self.options.settled.get(point.name) or self.options.clashes, point.name
            if settlement == "replace":
                self.points[row] = point
                message = _("{point} comes again, {gap} away. The later one is used.")
            elif settlement == "rename":
                point = replace(point, name=unused_name(name, self.rows, "_"))
                message = _("{point} comes again, {gap} away. The later one is called {other}.")
            else:
                message = _("{point} comes again, {gap} away. The first one is used.")
            text = message.format(point=name, gap=METRES.text(apart), other=point.name)
            if swapped:
                text += " " + _("The two agree if y and x change places.")
            self.merged.problems.append(Problem(text, "warning", (name,), file=file, line=line))
            if settlement != "rename":
                return
        self.rows[point.name] = len(self.points)
        self.points.append(point)
        self.brought.setdefault(file, []).append(point)

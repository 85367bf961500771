"""The job's known points while an import adds to them: a name that comes again repeats, completes or clashes."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from surveycalc.formats.read.job import own_control
from surveycalc.formats.read.job.instrument_file import SAME_SHOT
from surveycalc.formats.read.job.positions import are_given_alike, distance_between
from surveycalc.formats.read.options import ReadOptions
from surveycalc.formats.read.stored_values import gap
from surveycalc.geodesy.systems import CoordinateSystem
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem
from surveycalc.project.document import Project
from surveycalc.project.edits import unused_name
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.units.printing import Format

SAME_PLACE = 1e-6
"""Metres within which two listings of a known point are the same numbers."""

KnownPoint = tuple[Point, str, int]
"""A known point, with the file and line that its problems name."""


class Clash(NamedTuple):
    name: str
    apart: float


class Register:
    def __init__(
        self,
        points: Iterable[Point],
        options: ReadOptions,
        system: CoordinateSystem | None,
        length: Format,
        problems: list[Problem],
    ) -> None:
        """What is to be said goes into `problems`."""
        self.options, self.system, self.length, self.problems = options, system, length, problems
        self._keep(points)
        self.clashes: list[Clash] = []
        self.brought: dict[str, list[Point]] = {}
        """The new points, by file."""
        self.repeated: list[Point] = []
        self.lent: list[Point] = []

    def _keep(self, points: Iterable[Point]) -> None:
        self.points = list(points)
        self.rows = {point.name: row for row, point in enumerate(self.points)}

    def restore(self, listings: Iterable[Point]) -> None:
        """Other files' listings take the place of those that went with a file. Their clashes were told on import."""
        for point in listings:
            if (row := self.rows.get(point.name)) is None:
                self.rows[point.name] = len(self.points)
                self.points.append(point)
                message = _("{point} is now taken from this file.").format(point=point.name)
                self.problems.append(Problem(message, "note", (point.name,), file=point.file, line=point.line))
            elif self._apart(row, point) < SAME_PLACE:
                self._complete(row, point)

    def displace(
        self, project: Project, lists: Sequence[KnownPoint], gnss: Sequence[KnownPoint]
    ) -> tuple[list[Point], list[Point]]:
        """Take out the GNSS points and the own control that these are to come before."""
        project = replace(project, points=tuple(self.points))
        measured, own = own_control.outranked(project, {e[0].name for e in lists}, {e[0].name for e in gnss})
        self._keep(point for point in project.points if point not in measured and point not in own)
        return [p for p in project.points if p in measured], [p for p in project.points if p in own]

    def put_back(self, points: Iterable[Point]) -> None:
        for point in points:
            self.add(point, point.file, point.line)

    def settle(
        self, project: Project, listed: set[str], book: str, sighted: Sequence[Pointing], displaced: Sequence[Point]
    ) -> Project:
        """Bring the own control of the earlier files into line with the lists."""
        project = replace(project, points=tuple(self.points))
        project, returning = own_control.settled(project, listed, book, sighted, self.problems)
        self._keep(project.points)
        tied = {file.name for file in project.files if file.is_tied}
        self.put_back([*(point for point in displaced if point.file not in tied), *returning])
        return project

    def finished(self, project: Project) -> Project:
        """The project with these points, and with each file's listings that are not among them."""
        files = []
        for file in project.files:
            is_list = not (file.control or file.gnss)
            repeated = (*file.repeated, *(point for point in self.repeated if point.file == file.name and is_list))
            lent = (*file.lent, *(loan for loan in self.lent if loan.file == file.name))
            files.append(replace(file, repeated=tuple(dict.fromkeys(repeated)), lent=tuple(dict.fromkeys(lent))))
        return replace(project, points=tuple(self.points), files=tuple(files))

    def _apart(self, row: int, point: Point) -> float:
        try:
            return distance_between(self.points[row], point, self.system)
        except InputError:
            return math.inf

    def _complete(self, row: int, point: Point) -> None:
        first = self.points[row]
        if gaps := {
            key: text for key in own_control.VALUES if not getattr(first, key) and (text := getattr(point, key))
        }:
            self.points[row] = replace(first, **gaps)
            self.lent.append(Point(point.name, file=point.file, line=point.line, **gaps))

    def add(self, point: Point, file: str, line: int | None) -> None:
        if (row := self.rows.get(point.name)) is None:
            self._append(point, file)
        elif (apart := self._apart(row, point)) < SAME_PLACE:
            self._repeat(row, point, file, line)
        else:
            self._clash(row, point, apart, file, line)

    def _append(self, point: Point, file: str) -> None:
        self.rows[point.name] = len(self.points)
        self.points.append(point)
        self.brought.setdefault(file, []).append(point)

    def _repeat(self, row: int, point: Point, file: str, line: int | None) -> None:
        if not self.system and not are_given_alike(self.points[row], point):
            message = _("{point} comes again, given in another way. Only a coordinate system can compare the two.")
            text = message.format(point=point.name)
            self.problems.append(Problem(text, "warning", (point.name,), file=file, line=line))
        self._complete(row, point)
        self.repeated.append(point)

    def _clash(self, row: int, point: Point, apart: float, file: str, line: int | None) -> None:
        first, name = self.points[row], point.name
        self.clashes.append(Clash(name, apart))
        settlement = self.options.settled.get(name) or self.options.clashes
        if settlement == "replace":
            self.repeated.append(first)
            self.points[row] = point
            message = _("{point} comes again, {gap} away. The later one is used.")
        elif settlement == "rename":
            point = replace(point, name=unused_name(name, self.rows, "_"))
            self._append(point, file)
            message = _("{point} comes again, {gap} away. The later one is called {other}.")
        else:
            self.repeated.append(point)
            message = _("{point} comes again, {gap} away. The first one is used.")
        text = message.format(point=name, gap=self.length.text(apart), other=point.name)
        if math.isfinite(apart) and first.y and point.y and _is_swapped(first, point):
            text += " " + _("The two agree if y and x change places.")
        is_transient = settlement != "rename"
        self.problems.append(Problem(text, "warning", (name,), file=file, line=line, is_transient=is_transient))


def _is_swapped(first: Point, second: Point) -> bool:
    return gap(first, replace(second, y=second.x, x=second.y)) < SAME_SHOT < gap(first, second)

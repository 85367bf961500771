"""Enter files in the job's list, mark each row with its file, and notice a file that the job has already."""

import dataclasses
import hashlib
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from pathlib import PurePath
from typing import TYPE_CHECKING

import msgspec
from msgspec.structs import replace

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.job.removal import without_rows
from surveycalc.formats.read.options import Guess, ReadOptions, flag_for
from surveycalc.i18n import _
from surveycalc.problems import Problem, listing
from surveycalc.project.document import FileRemark, Project, SourceFile
from surveycalc.project.source_files import measurements, measurements_of, values_of
from surveycalc.tasks.network.task import Network

if TYPE_CHECKING:
    from surveycalc.tasks import Task

_BY_CHANCE = 3
"""So many rows of two days may be equal to the last digit, as those to a backsight with the circle at zero are."""
_AGAIN = "again"
Values = tuple[str, ...]


class Arrivals:
    """The data files of one import."""

    def __init__(self, project: Project, options: ReadOptions, before: Project) -> None:
        """`before` still has the file that `options` replace."""
        self.project, self.options = project, options
        self._earlier = {file.name: file for file in before.files}
        self.data: list[tuple[str, FieldData]] = []
        self.problems: list[Problem] = []
        self.guesses: list[tuple[str, Guess]] = []
        self.replaced: list[str] = []
        """The files that have given way to one of these."""
        self.forerunners: dict[str, str] = {}
        """The job's file whose place each of these takes, if it does."""
        self._places = {file.name: place for place, file in enumerate(before.files)}
        self._unused_places = count(len(before.files))
        for file in project.files:
            if file.name not in self._places:
                self._places[file.name] = next(self._unused_places)
        self._held: dict[str, set[Values]] = {file.name: set() for file in project.files}
        for row in measurements(project):
            self._held.setdefault(row.file, set()).add(values_of(row))

    def add(self, file: str, data: FieldData) -> None:
        parts: list[Sequence[object]] = [
            [item.point for item in data.points],
            data.pointings,
            data.observations,
            data.baselines,
        ]
        # Saved projects hold the digests of files that have no level book.
        digest = _digest(*parts, data.levels) if data.levels else _digest(*parts)
        rows = set(map(values_of, data.measurements))
        choice, twin = self._choice(file, digest, rows)
        if choice == "skip":
            return
        if choice == "replace":
            self.project = without_rows(self.project, twin)
            self.data = [(other, item) for other, item in self.data if item.name != twin]
            self.replaced.append(twin)
            del self._held[twin]
        earlier = self._earlier.get(twin if choice == "replace" else self.options.replacing, SourceFile(""))
        names = self._names_given(earlier, file, data)
        self.project, name = _entered(self.project, file, digest, data, names, earlier.merged)
        self._held[name] = rows
        merged = {new for old, new in names.items() if old in earlier.merged}
        self.data.append((file, _marked(dataclasses.replace(_with_names(data, names), merged=merged), name)))
        self._take_place(name, earlier.name)

    def _take_place(self, name: str, earlier: str) -> None:
        if earlier in self._places:
            self._places[name] = self._places.pop(earlier)
            self.forerunners[name] = self.forerunners.pop(earlier, earlier)
        else:
            self._places[name] = next(self._unused_places)
        files = sorted(self.project.files, key=lambda file: self._places[file.name])
        self.project = replace(self.project, files=tuple(files))

    def _names_given(self, earlier: SourceFile, file: str, data: FieldData) -> dict[str, str]:
        """What the user has called the points of the file that this one replaces."""
        recorded, levelled = set(data.names()), {row.point or "TP" for row in data.levels}
        # A turning point that belongs to its line is called as in 3@7.
        names = {old: new for old, new in earlier.renamed if old in recorded or old.partition("@")[0] in levelled}
        if names:
            message = _("These points are renamed as before: {names}.")
            text = message.format(names=listing(f"{old} → {new}" for old, new in names.items()))
            self.problems.append(Problem(text, "note", tuple(names.values()), file=file))
        return names

    def _choice(self, file: str, digest: str, rows: set[Values]) -> tuple[str, str]:
        """What is to become of the file, and the one of the job's that it resembles."""
        name = PurePath(file).name
        copy = next((other.name for other in self.project.files if other.digest == digest), None)
        twin = max(self._held, key=lambda other: len(rows & self._held[other]), default="")
        held = self._held.get(twin, set())
        shared, repeated = len(rows & held), len(rows & set().union(*self._held.values()))
        if copy is not None:
            twin, likely, finding = copy, "skip", _("The job has this file already, as {name}.")
        elif twin == name and 2 * shared > len(held):
            likely, finding = "replace", _("Observations that {name} has too: {count}.")
        elif rows and repeated == len(rows):
            likely, finding = "skip", _("The job has all of its observations already.")
        elif twin and shared > _BY_CHANCE and 2 * shared > len(held):
            likely, finding = "replace", _("Observations that {name} has too: {count}.")
        elif repeated > _BY_CHANCE or 2 * repeated > len(rows):
            likely, finding = "add", _("Observations that the job has already: {count}.")
        elif name in self._held and (rows or self._held[name]):
            twin, likely, finding = name, "add", _("The job has another file called {name}.")
        else:
            return "add", ""
        choices = {"skip": _("Leave it out"), "add": _("Add it as well")}
        if twin:
            choices["replace"] = _("Read it in place of {name}").format(name=twin)
        answer = self.options.answers_for(file).get(_AGAIN, "")
        choice = answer if answer in choices else likely
        outcomes = {
            "skip": _("The file is left out."),
            "replace": _("It is read in place of that file."),
            "add": _("It is added, so what both hold counts twice."),
        }
        sentences = [finding.format(name=twin, count=shared if likely == "replace" else repeated), outcomes[choice]]
        if answer not in choices:
            flag = flag_for(_AGAIN, next(other for other in reversed(choices) if other != choice))
            sentences.append(_("Change that in the import preview, or with a flag such as {flag}.").format(flag=flag))
        self.problems.append(Problem(" ".join(sentences), "warning", file=file, is_transient=choice != "add"))
        self.guesses.append((file, Guess(_AGAIN, _("Already in the job"), choices, choice, doubtful=True)))
        return choice, twin


def as_entered(network_file: Project, file: str, problems: Iterable[Problem], job: Project | None) -> Project:
    """A file that holds a whole network, with an entry whose name `job` does not have."""
    name = _free_name(file, job.files if job else ())
    forms = (
        replace(form, observations=tuple(replace(row, file=name) for row in form.observations))
        if isinstance(form, Network)
        else form
        for form in network_file.calculations
    )
    digest = _digest([replace(form, name="") for form in network_file.calculations])
    return replace(
        network_file,
        calculations=tuple(forms),
        files=(SourceFile(name, digest, remarks=tuple(map(FileRemark.of, problems))),),
    )


def repeats(first: "Task", second: "Task", file: str) -> Iterator[Problem]:
    """A warning if the network `second`, which joins `first`, is mostly made of its observations."""
    rows = set(map(values_of, measurements_of(second)))
    shared = len(rows.intersection(map(values_of, measurements_of(first))))
    if 2 * shared > len(rows):
        message = _("The network has these observations already, so they now count twice: {count}.")
        yield Problem(message.format(count=shared), "warning", file=file)


def _entered(
    project: Project, file: str, digest: str, data: FieldData, names: dict[str, str], merged: Sequence[str]
) -> tuple[Project, str]:
    from surveycalc.project.renaming import with_names

    name, answers = _free_name(file, project.files), data.lasting_answers()
    entry = SourceFile(
        name,
        digest,
        instruments=tuple(data.instruments),
        remarks=tuple(map(FileRemark.of, data.problems)),
        renamed=tuple(names.items()),
        merged=tuple(old for old in names if old in merged),
        answers=answers,
        layout=data.layout() if answers else "",
        start_heights=tuple(replace(with_names(point, names), file=name) for point in data.start_heights),
    )
    return replace(project, files=(*project.files, entry)), name


def _free_name(file: str, files: Iterable[SourceFile]) -> str:
    name, taken = PurePath(file).name, {other.name for other in files}
    return name if name not in taken else next(n for i in count(2) if (n := f"{name} ({i})") not in taken)


def _digest(*rows: Sequence[object]) -> str:
    return hashlib.sha256(msgspec.json.encode(rows)).hexdigest()


def _with_names(data: FieldData, names: dict[str, str]) -> FieldData:
    """Level rows are renamed in their book, which alone tells their marks apart."""
    from surveycalc.project.renaming import with_names

    if not names:
        return data
    return dataclasses.replace(
        data,
        points=[item._replace(point=with_names(item.point, names)) for item in data.points],
        pointings=[with_names(row, names) for row in data.pointings],
        backsights=[with_names(row, names) for row in data.backsights],
        orientations=[with_names(row, names) for row in data.orientations],
        observations=[with_names(row, names) for row in data.observations],
        baselines=[with_names(row, names) for row in data.baselines],
    )


def _marked(data: FieldData, name: str) -> FieldData:
    return dataclasses.replace(
        data,
        name=name,
        points=[item._replace(point=replace(item.point, file=name, line=item.line)) for item in data.points],
        pointings=[replace(row, file=name) for row in data.pointings],
        backsights=[replace(row, file=name) for row in data.backsights],
        observations=[replace(row, file=name) for row in data.observations],
        baselines=[replace(row, file=name) for row in data.baselines],
        levels=[replace(row, file=name) for row in data.levels],
    )

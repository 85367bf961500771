"""Open any file that the program reads, recognised by its content."""

import io
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path, PurePath

from msgspec.structs import replace

from surveycalc.formats.read.field_data import FieldData, Hints, NamedSystem
from surveycalc.formats.read.job.arrivals import Arrivals, as_entered, repeats
from surveycalc.formats.read.job.axis_order import reasons_to_turn
from surveycalc.formats.read.job.carried_corrections import with_corrections
from surveycalc.formats.read.job.job_options import system_named, system_of, with_job_options, with_tests
from surveycalc.formats.read.job.level_rows import book_holding
from surveycalc.formats.read.job.merging import Earlier, merge
from surveycalc.formats.read.job.named_systems import Settled, read_prj, settle_system
from surveycalc.formats.read.job.naming import with_true_names
from surveycalc.formats.read.job.network_files import disagreements, shared_network_of, unheeded_control
from surveycalc.formats.read.job.register import Clash
from surveycalc.formats.read.job.removal import account, tidied, with_left_out, without_rows
from surveycalc.formats.read.job.revising import revised_remarks
from surveycalc.formats.read.job.under_system import on_system, remarks_under
from surveycalc.formats.read.kept_answers import read_as_before
from surveycalc.formats.read.options import Guess, ReadOptions
from surveycalc.formats.read.output_unit import on_assumed_metres, output_settings
from surveycalc.formats.read.readers import Source, read_stream
from surveycalc.geodesy.systems import CoordinateSystem
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, listing, without_folders
from surveycalc.project.document import Project
from surveycalc.project.drawing.styles import with_looks_kept
from surveycalc.project.edits import joined, merged, put
from surveycalc.project.file_order import in_former_places
from surveycalc.project.file_remarks import with_remarks_kept
from surveycalc.project.history import Revision
from surveycalc.units.printing import Format

_NO_OPTIONS = ReadOptions()


@dataclass
class Loaded:
    project: Project
    problems: list[Problem] = field(default_factory=list)
    native: bool = False
    """Whether it is one project file, which Save may write back to."""
    clashes: list[Clash] = field(default_factory=list)
    shown: int | None = None
    """The calculation that the files brought."""
    guesses: list[tuple[str, Guess]] = field(default_factory=list)
    """How the files join the job, each with its file."""
    gone: list[str] = field(default_factory=list)
    """The files that were taken out of the job."""
    revision: Revision | None = None
    entries: Mapping[str, str] = field(default_factory=dict)
    """What the job calls each data file, by its path."""

    def remarks(self) -> list[Problem]:
        """The problems under the job's names for the files, which tell two of one name apart."""
        return without_folders(replace(p, file=self.entries.get(p.file, p.file)) for p in self.problems)


def load(*paths: Path, options: ReadOptions = _NO_OPTIONS) -> Loaded:
    return combine(read_sources([(str(path), None) for path in paths], options, None), options, None)


def without_file(project: Project, name: str) -> Loaded:
    """The project as if that file had not been imported. The problems tell what went."""
    return combine([], ReadOptions(replacing=name), project)


def read_sources(
    files: Sequence[tuple[str, bytes | None]], options: ReadOptions, project: Project | None
) -> list[Source]:
    """Read files that are to join `project`. One of them may name the system whose unit and axes the others have."""
    names = {name for file, _content in files for name in (file, PurePath(file).name)}
    if absent := [name for name in options.by_file if name not in names]:
        raise InputError(
            _("An answer is given for {names}, which is not among the files.").format(names=listing(absent))
        )
    chosen = _settled([], options, project).system
    job, system = project or Project(), system_of(chosen)

    def read(number: int, turned: Mapping[str, str]) -> Source:
        file, content = files[number]
        is_shared = len(files) > 1 and "columns" in options.answers and "columns" not in options.own_answers(file)
        reading = partial(read_source, file, content, options, system, Hints(turned, is_shared))
        return read_as_before(file, reading, options, job)

    sources: list[Source] = []
    for number in range(len(files)):
        sources.append(source := read(number, {}))
        if source.native and isinstance(source.content, Project) and job == Project():
            job = source.content
    named = _settled(sources, options, project).system
    if named != chosen and (system := system_of(named)):
        is_unusual = system.unit != 1 or any(system.reversed_axes)
        for number, source in enumerate(sources):
            if isinstance(data := source.content, FieldData) and (is_unusual or data.has_reversed_axes):
                sources[number] = read(number, {})
    contents = {number: s.content for number, s in enumerate(sources) if isinstance(s.content, FieldData)}
    others = [point for point in job.points if not (options.replacing and point.file == options.replacing)]
    others += (item.point for data in contents.values() if not data.open_axes for item in data.points)
    for number, data in contents.items():
        if turned := reasons_to_turn(data, others, system):
            sources[number] = read(number, turned)
    return sources


def _settled(sources: Sequence[Source], options: ReadOptions, project: Project | None) -> Settled:
    """The flag comes first, then the project that the files join, then the files in their order."""
    own = project.georeference.system if project else ""
    if options.crs:
        own = system_named(options.crs)
    projects = [(source.file, source.content) for source in sources if isinstance(source.content, Project)]
    named = [
        (file, NamedSystem(kept, (kept,), None)) for file, other in projects if (kept := other.georeference.system)
    ]
    if named and not own:
        own = named.pop(0)[1].title
    for source in sources:
        if isinstance(source.content, FieldData):
            named += ((source.file, item) for item in source.content.systems)
    has_results = any(other.calculations for _file, other in projects) or bool(project and project.calculations)
    return settle_system(own, named, has_results=has_results)


def read_source(
    file: str,
    content: bytes | None,
    options: ReadOptions,
    system: CoordinateSystem | None = None,
    hints: Hints | None = None,
    kept: Mapping[str, str] | None = None,
) -> Source:
    """Read `file`, or `content` under that name. `kept` are the answers of an earlier reading."""
    answers = {**(kept or {}), **options.answers_for(file)}
    if content is not None:
        return read_stream(file, io.BytesIO(content), len(content), answers, system, hints)
    try:
        with Path(file).open("rb") as stream:
            source = read_stream(file, stream, os.fstat(stream.fileno()).st_size, answers, system, hints)
        if isinstance(data := source.content, FieldData) and data.tables and data.points:
            read_prj(Path(file), data)
        return source
    except OSError as error:
        message = _("The file cannot be read: {reason}.").format(reason=error.strerror or error)
        raise InputError(Problem(message, file=file)) from None


def combine(sources: Sequence[Source], options: ReadOptions, project: Project | None) -> Loaded:
    """The sources as one project, or added to `project`. Several files of observations make one network."""
    settled = _settled(sources, options, project)
    system = system_of(settled.system)
    settings = output_settings(sources, options, project, system)
    length = Project(settings).display.gap
    loaded = _combined(sources, options, project, system, length)
    chosen = replace(loaded.project.settings, lengths=settings.lengths, decimals=settings.decimals)
    if chosen != loaded.project.settings:
        loaded.project = replace(loaded.project, settings=chosen)
    files = [(source.file, source.content) for source in sources if isinstance(source.content, FieldData)]
    for file, data in files:
        loaded.problems += remarks_under(system, data, file, length)
        loaded.problems += on_assumed_metres(data, file, settings, options)
    if files:
        entered = [(loaded.entries.get(file, file), data) for file, data in files]
        loaded.revision = cache(partial(revised_remarks, entered, loaded.project.points, system, length))
    loaded.problems[:0] = on_system(settled.problems)
    if settled.system != loaded.project.georeference.system:
        loaded.project = put(loaded.project, ("georeference", "system"), settled.system)
    loaded.project = with_remarks_kept(loaded.project, loaded.remarks())
    loaded.project, problems = with_tests(with_job_options(loaded.project, options), options)
    loaded.problems += problems
    return loaded


def _combined(
    sources: Sequence[Source],
    options: ReadOptions,
    project: Project | None,
    system: CoordinateSystem | None,
    length: Format,
) -> Loaded:
    problems = [problem for source in sources for problem in source.problems]
    if project is None and len(sources) == 1 and isinstance(sources[0].content, Project):
        only = sources[0]
        whole = sources[0].content if only.native else as_entered(sources[0].content, only.file, only.problems, None)
        return Loaded(whole, problems, only.native)
    before = len(project.calculations) if project else 0
    network: int | None = None
    start, gone = project, [options.replacing] if options.replacing else []
    if project and gone:
        network = shared_network_of(project, options.replacing)
        project = without_rows(project, options.replacing)
    project, network = _with_projects(project, network, sources, problems, length)
    arrivals = Arrivals(project, options, start or project)
    for source in sources:
        if isinstance(source.content, FieldData):
            arrivals.add(source.file, source.content)
    data, was = arrivals.data, start if start and gone else project
    gone += (name for name in arrivals.replaced if any(file.name == name for file in was.files))
    result = merge(arrivals.project, data, options, system, Earlier(was, gone), length)
    project = in_former_places(result.project, was, arrivals.forerunners)
    project = with_left_out(project, was, gone) if gone else project
    project, lost = with_corrections(project, was, gone)
    problems += lost
    if network is not None:
        problems += unheeded_control(project, project.calculations[network])
    if (
        result.shown is not None
        and network is not None
        and result.shown != network
        and (both := joined(project, network, project.calculations[result.shown]))
    ):
        project = replace(both, calculations=both.calculations[: result.shown] + both.calculations[result.shown + 1 :])
    shown = before if len(project.calculations) > before else result.shown
    shown_name = None if shown is None else project.calculations[shown].name
    if data and all(len(content.measurements) == len(content.levels) for _file, content in data):
        shown_name = book_holding(project, [content.name for _file, content in data]) or shown_name
    project = with_looks_kept(tidied(project, was), was)
    problems += [*arrivals.problems, *(account(was, project, name) for name in gone), *result.problems]
    shown = next((index for index, form in enumerate(project.calculations) if form.name == shown_name), None)
    project, renamings = with_true_names(project, was)
    problems += renamings
    guesses, entries = arrivals.guesses + result.guesses, {file: content.name for file, content in data}
    return Loaded(project, problems, False, result.clashes, shown, guesses, gone, entries=entries)


def _with_projects(
    project: Project | None, network: int | None, sources: Sequence[Source], problems: list[Problem], length: Format
) -> tuple[Project, int | None]:
    """With the saved projects and the gama-local files among the sources.

    `network` is the index of the one that such a file joins. Also gives it as it is afterwards.
    """
    for source in sources:
        if not isinstance(other := source.content, Project):
            continue
        if not source.native:
            other = as_entered(other, source.file, source.problems, project)
        if project and network is not None and not source.native:
            if copies := [file.name for file in project.files if file.digest == other.files[0].digest]:
                message = _("The job has this file already, as {name}.").format(name=copies[0])
                text = message + " " + _("The file is left out.")
                problems.append(Problem(text, "warning", file=source.file, is_transient=True))
                continue
            first, second = project.calculations[network], other.calculations[0]
            if both := joined(project, network, second):
                problems += (replace(problem, file=source.file) for problem in disagreements(first, second, length))
                problems += repeats(first, second, source.file)
                project = replace(both, files=both.files + other.files)
                continue
            message = _("Its axes or angles differ from those of “{name}”, so it is a network of its own.")
            problems.append(Problem(message.format(name=first.name), "warning", file=source.file))
        if not source.native:
            network = len(project.calculations) if project else 0
        if project and project.georeference.system:
            # An empty project gives way to the other, but what was chosen for it stays.
            other = replace(other, georeference=project.georeference)
        project = merged(project, other) if project and (project.points or project.calculations) else other
    return project or Project(), network

"""Open any file that the program reads, recognised by its content."""

import io
import os
from collections.abc import Mapping, Sequence
from functools import cache, partial
from pathlib import Path, PurePath

from msgspec.structs import replace

from surveycalc.formats.read.field_data import FieldData, Hints, NamedSystem
from surveycalc.formats.read.job.arrivals import as_entered
from surveycalc.formats.read.job.axis_order import reasons_to_turn
from surveycalc.formats.read.job.job_options import system_named, system_of, with_job_options, with_tests
from surveycalc.formats.read.job.named_systems import Settled, read_prj, settle_system
from surveycalc.formats.read.job.under_system import on_system, remarks_under
from surveycalc.formats.read.kept_answers import read_as_before
from surveycalc.formats.read.loaded import Loaded
from surveycalc.formats.read.options import ReadOptions
from surveycalc.formats.read.output_unit import on_assumed_metres, output_settings
from surveycalc.formats.read.readers import Source, read_stream
from surveycalc.geodesy.systems import CoordinateSystem
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, listing
from surveycalc.project.document import Project
from surveycalc.project.edits import put
from surveycalc.project.file_remarks import with_remarks_kept

_NO_OPTIONS = ReadOptions()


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
    if project is None and len(sources) == 1 and isinstance(sources[0].content, Project):
        loaded = _alone(sources[0], sources[0].content)
    else:
        from surveycalc.formats.read.combining import combined

        loaded = combined(sources, options, project, system, length)
    chosen = replace(loaded.project.settings, lengths=settings.lengths, decimals=settings.decimals)
    if chosen != loaded.project.settings:
        loaded.project = replace(loaded.project, settings=chosen)
    files = [(source.file, source.content) for source in sources if isinstance(source.content, FieldData)]
    for file, data in files:
        loaded.problems += remarks_under(system, data, file, length)
        loaded.problems += on_assumed_metres(data, file, settings, options)
    if files:
        from surveycalc.formats.read.job.revising import revised_remarks

        entered = [(loaded.entries.get(file, file), data) for file, data in files]
        loaded.revision = cache(partial(revised_remarks, entered, loaded.project.points, system, length))
    loaded.problems[:0] = on_system(settled.problems)
    if settled.system != loaded.project.georeference.system:
        loaded.project = put(loaded.project, ("georeference", "system"), settled.system)
    loaded.project = with_remarks_kept(loaded.project, loaded.remarks())
    loaded.project, problems = with_tests(with_job_options(loaded.project, options), options)
    loaded.problems += problems
    return loaded


def _alone(source: Source, content: Project) -> Loaded:
    whole = content if source.native else as_entered(content, source.file, source.problems, None)
    return Loaded(whole, list(source.problems), source.native)

"""Open any file that the program reads, recognised by its content."""

import io
import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from msgspec.structs import replace

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.merging import Clash, merge
from surveycalc.formats.read.options import ReadOptions
from surveycalc.formats.read.readers import Source, read_stream
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem
from surveycalc.project.document import Project
from surveycalc.project.edits import joined, merged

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


def load(*paths: Path, options: ReadOptions = _NO_OPTIONS) -> Loaded:
    return combine([read_source(str(path), None, options) for path in paths], options, None)


def read_source(file: str, content: bytes | None, options: ReadOptions) -> Source:
    """Read `file`, or `content` under that name."""
    try:
        if content is None:
            source = _read_file(file, options)
        else:
            source = read_stream(file, io.BytesIO(content), len(content), options.answers_for(file))
    except InputError as error:
        raise InputError(*(replace(problem, file=file) for problem in error.problems)) from None
    return source._replace(problems=[replace(problem, file=file) for problem in source.problems])


def _read_file(file: str, options: ReadOptions) -> Source:
    try:
        with Path(file).open("rb") as stream:
            return read_stream(file, stream, os.fstat(stream.fileno()).st_size, options.answers_for(file))
    except OSError as error:
        raise InputError(_("The file cannot be read: {reason}.").format(reason=error.strerror or error)) from None


def combine(sources: Sequence[Source], options: ReadOptions, project: Project | None) -> Loaded:
    """The sources as one project, or added to `project`. Several files of observations make one network."""
    problems = [problem for source in sources for problem in source.problems]
    if project is None and len(sources) == 1 and isinstance(sources[0].content, Project):
        return Loaded(sources[0].content, problems, sources[0].native)
    before = len(project.calculations) if project else 0
    network: int | None = None
    for source in sources:
        if isinstance(other := source.content, Project):
            if (
                project
                and network is not None
                and not source.native
                and (both := joined(project, network, other.calculations[0]))
            ):
                project = both
                continue
            if not source.native:
                network = len(project.calculations) if project else 0
            project = merged(project, other) if project and (project.points or project.calculations) else other
    data = [(source.file, source.content) for source in sources if isinstance(source.content, FieldData)]
    name = next((Path(file).stem for file, content in data if content.pointings), "")
    result = merge(project or Project(), data, options, name)
    project = result.project
    if (
        result.shown is not None
        and network is not None
        and (both := joined(project, network, project.calculations[result.shown]))
    ):
        project = replace(both, calculations=both.calculations[: result.shown] + both.calculations[result.shown + 1 :])
    return Loaded(
        project,
        problems + result.problems,
        False,
        result.clashes,
        before if len(project.calculations) > before else None,
    )

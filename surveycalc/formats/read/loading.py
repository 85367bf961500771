"""Open any file that the program reads, recognised by its content."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from surveycalc.formats.read.field_data import FieldData, ReadOptions
from surveycalc.formats.read.instruments import gsi, rw5, sdr
from surveycalc.formats.read.merging import Clash, merge
from surveycalc.formats.read.tables import cells
from surveycalc.formats.read.tables.tabular import read_table
from surveycalc.formats.read.text import decode, read_bytes
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem
from surveycalc.project import storage
from surveycalc.project.document import Project, Settings
from surveycalc.project.edits import joined, merged

_NO_OPTIONS = ReadOptions()


class Source(NamedTuple):
    """One file, read but not yet part of a project."""

    file: str
    content: Project | FieldData
    problems: list[Problem]
    native: bool = False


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
        source = _read(file, read_bytes(Path(file)) if content is None else content, options)
    except InputError as error:
        raise InputError(*(replace(problem, file=file) for problem in error.problems)) from None
    return source._replace(problems=[replace(problem, file=file) for problem in source.problems])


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
            network = network if source.native else len(project.calculations) if project else 0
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


def _read(file: str, content: bytes, options: ReadOptions) -> Source:
    if cells.is_spreadsheet(content):
        return _field_source(file, _read_sheets(cells.sheet_rows(content), options), [])
    text, problems = decode(content, options.encoding)
    start = text[:1000].lstrip()
    if start.startswith("{") or file.lower().endswith(storage.SUFFIX):
        return Source(file, storage.decode(text), problems, native=True)
    if start.startswith("<"):
        from surveycalc.formats.read.gama import read_gama

        network, angles, remarks = read_gama(text, Path(file).stem)
        return Source(file, Project(Settings(angles), calculations=(network,)), problems + remarks)
    for recognises, reader in ((gsi.is_gsi, gsi.read_gsi), (sdr.is_sdr, sdr.read_sdr), (rw5.is_rw5, rw5.read_rw5)):
        if recognises(text):
            return _field_source(file, reader(text, options), problems)
    return _field_source(file, _read_sheets({"": cells.text_rows(text)}, options), problems)


def _read_sheets(sheets: dict[str, cells.Rows], options: ReadOptions) -> FieldData:
    data, failures = FieldData(_("Table")), []
    for name, rows in sheets.items():
        before = len(data.problems)
        try:
            read_table(rows, options, data)
        except InputError as error:
            failures.append(error)
            data.pass_over(_("sheet {name}").format(name=name), 1)
        if len(sheets) > 1:
            data.problems[before:] = [replace(p, message=f"{name}: {p.message}") for p in data.problems[before:]]
    if failures and len(failures) == len(sheets):
        raise failures[0]
    return data.finish()


def _field_source(file: str, data: FieldData, problems: list[Problem]) -> Source:
    if not data.points and not data.pointings:
        raise InputError(_("No point and no pointing could be read from the file."), *data.problems[:20])
    names = [item.point.name for item in data.points] + [name for p in data.pointings for name in (p.station, p.target)]
    # A guess at the encoding matters only if it touches a name.
    return Source(file, data, problems * (not "".join(names).isascii()) + data.problems)

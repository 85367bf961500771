"""Make one project of several files, or add files to a project."""

from collections.abc import Sequence

from msgspec.structs import replace

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.job.arrivals import Arrivals, as_entered, repeats
from surveycalc.formats.read.job.carried_corrections import with_corrections
from surveycalc.formats.read.job.level_rows import book_holding
from surveycalc.formats.read.job.merging import Earlier, merge
from surveycalc.formats.read.job.naming import with_true_names
from surveycalc.formats.read.job.network_files import disagreements, shared_network_of, unheeded_control
from surveycalc.formats.read.job.removal import account, tidied, with_left_out, without_rows
from surveycalc.formats.read.loaded import Loaded
from surveycalc.formats.read.options import ReadOptions
from surveycalc.formats.read.readers import Source
from surveycalc.geodesy.systems import CoordinateSystem
from surveycalc.i18n import _
from surveycalc.problems import Problem
from surveycalc.project.document import Project
from surveycalc.project.drawing.styles import with_looks_kept
from surveycalc.project.edits import joined, merged
from surveycalc.project.file_order import in_former_places
from surveycalc.units.printing import Format


def combined(
    sources: Sequence[Source],
    options: ReadOptions,
    project: Project | None,
    system: CoordinateSystem | None,
    length: Format,
) -> Loaded:
    problems = [problem for source in sources for problem in source.problems]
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

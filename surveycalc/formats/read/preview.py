"""What the import dialog shows of some files, under one set of options."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import NamedTuple

from surveycalc.formats.read.content_tables import content_tables
from surveycalc.formats.read.contents import contents
from surveycalc.formats.read.field_data import FieldData, TableSample
from surveycalc.formats.read.loaded import Loaded
from surveycalc.formats.read.loading import combine, read_sources
from surveycalc.formats.read.options import LENGTH_CHOICES, Guess, ReadOptions, angle_choices
from surveycalc.formats.read.output_unit import on_assumed_metres
from surveycalc.formats.read.readers import UnreadTable
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, without_folders, worst_first
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project
from surveycalc.project.edits import put
from surveycalc.project.file_remarks import accepted, with_guesses_accepted
from surveycalc.report.build.overview import overview_of
from surveycalc.report.build.reports import coded_report
from surveycalc.report.model.figure import Figure
from surveycalc.report.model.tables import Column, Table
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.levelling.lines import read_lines
from surveycalc.tasks.levelling.task import Levelling
from surveycalc.units.printing import Display


class RawTable(NamedTuple):
    """The first rows of a table as they stand in its file, and what each column is taken for."""

    file: str
    key: str
    table: Table
    columns: list[str]


@dataclass
class Preview:
    files: Mapping[str, bytes | None]
    """Each name, with its content where that does not come from a file."""
    loaded: Loaded | None = None
    problems: list[Problem] = field(default_factory=list)
    guesses: list[tuple[str, Guess]] = field(default_factory=list)
    """Each with its file."""
    has_questions: bool = False
    summary: str = ""
    raw_tables: list[RawTable] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    """What was read."""
    figure: Figure = field(default_factory=Figure)

    @property
    def display(self) -> Display:
        return self.loaded.project.display if self.loaded else Display()

    def accept_guesses(self) -> None:
        """The user has seen them, and imports the files as they are shown."""
        if self.loaded:
            self.loaded.project = with_guesses_accepted(self.loaded.project, self.problems)
            self.loaded.problems = accepted(self.loaded.problems)
        self.problems = worst_first(accepted(self.problems))


def preview_of(
    files: Mapping[str, bytes | None], options: ReadOptions, project: Project | None, *, always: bool = True
) -> Preview:
    """Unless `always`, the rows and the map are made only if there is something to ask."""
    try:
        sources = read_sources(list(files.items()), options, project)
        loaded = combine(sources, options, project)
    except UnreadTable as error:
        return _unread(files, error)
    except InputError as error:
        return Preview(files, problems=list(error.problems))
    data = {source.file: source.content for source in sources if isinstance(source.content, FieldData)}
    samples = [(file, sample) for file, item in data.items() for sample in item.tables]
    guesses = [(source.file, guess) for source in sources for guess in source.guesses] + loaded.guesses
    doubts = [guess.doubtful for _file, guess in guesses] + [sample.doubtful for _file, sample in samples]
    doubts += [bool(on_assumed_metres(item, file, loaded.project.settings, options)) for file, item in data.items()]
    preview = Preview(files, loaded, worst_first(loaded.remarks()), guesses, bool(loaded.clashes) or any(doubts))
    if not (always or preview.has_questions):
        return preview

    computation = Computation(_showing_lines_of(loaded.entries.values(), loaded.project))
    entry = contents(sources, loaded)
    counts = _("Points: {points}. Observations: {observations}.")
    observations = sum(len(entry.get(key, ())) for key in ("pointings", "observations", "baselines", "levelling"))
    kinds = "".join(f"{kind}. " for kind in dict.fromkeys(item.kind for item in data.values()))
    preview.summary = kinds + counts.format(points=len(entry["points"]), observations=observations)
    preview.raw_tables = [_raw_table(file, sample) for file, sample in samples]
    preview.tables = content_tables(entry, computation.display)
    forms = loaded.project.calculations
    if loaded.shown is None:
        preview.figure = overview_of(computation, computation.display, []).map
    else:
        is_levelled = isinstance(forms[loaded.shown], Levelling)
        index = len(forms) - 1 if isinstance(forms[-1], FieldBook) and not is_levelled else loaded.shown
        preview.figure = coded_report(computation, index).map
    return preview


def _showing_lines_of(files: Collection[str], project: Project) -> Project:
    """With each level book's profile on the first line that these files bring."""
    for index, form in enumerate(project.calculations):
        if isinstance(form, Levelling):
            names = [line.name for line in read_lines(form.rows)[0] if form.rows[line.start].file in files]
            if names:
                project = put(project, ("calculations", index, "shown_line"), names[0])
    return project


def _unread(files: Mapping[str, bytes | None], error: UnreadTable) -> Preview:
    """The rows as they stand, with every choice that might make them readable."""
    data = error.data
    units = [
        Guess(key, caption, choices, data.answers.get(key, ""), doubtful=True)
        for key, caption, choices in (
            ("length-unit", _("Lengths"), LENGTH_CHOICES),
            ("angle-unit", _("Angles"), angle_choices()),
        )
    ]
    guesses = {guess.key: guess for guess in units} | data.guesses
    return Preview(
        files,
        problems=without_folders(error.problems),
        guesses=[(error.file, guess) for guess in guesses.values()],
        has_questions=True,
        summary=_("Nothing can be read so far. Say what each column holds, or choose the units."),
        raw_tables=[_raw_table(error.file, sample) for sample in data.tables],
    )


def _raw_table(file: str, sample: TableSample) -> RawTable:
    width = max(map(len, sample.rows), default=0)
    cells = ([row[j] if j < len(row) else "" for row in sample.rows] for j in range(width))
    columns = [Column(_("Column {number}").format(number=j), texts) for j, texts in enumerate(cells, 1)]
    title = ", ".join(filter(None, [PurePath(file).name, sample.title]))
    return RawTable(file, sample.key, Table(title, columns), (sample.columns + ["-"] * width)[:width])

"""What the import dialog shows of some files, under one set of options."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from surveycalc.formats.read.contents import content_tables, contents
from surveycalc.formats.read.field_data import FieldData, ReadOptions
from surveycalc.formats.read.loading import Loaded, combine, read_source
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project
from surveycalc.report.build.overview import overview_of
from surveycalc.report.build.reports import report_of
from surveycalc.report.model.figure import Figure
from surveycalc.report.model.tables import Column, Table
from surveycalc.tasks.fieldbook.task import FieldBook


@dataclass
class Preview:
    files: Mapping[str, bytes | None]
    """Each name, with its content where that does not come from a file."""
    loaded: Loaded | None = None
    problems: list[Problem] = field(default_factory=list)
    summary: str = ""
    table: Table = field(default_factory=lambda: Table("", []))
    figure: Figure = field(default_factory=Figure)
    columns: list[str] = field(default_factory=list)
    asks: set[str] = field(default_factory=set)

    @property
    def has_questions(self) -> bool:
        return bool(self.asks or (self.loaded and self.loaded.clashes))


def preview_of(
    files: Mapping[str, bytes | None], options: ReadOptions, project: Project | None, *, always: bool = True
) -> Preview:
    """Unless `always`, the rows and the map are made only if there is something to ask."""
    try:
        sources = [read_source(name, content, options) for name, content in files.items()]
        loaded = combine(sources, options, project)
    except InputError as error:
        return Preview(files, problems=list(error.problems))
    data = [source.content for source in sources if isinstance(source.content, FieldData)]
    preview = Preview(files, loaded, loaded.problems, asks=set().union(*(item.asks for item in data)))
    if not (always or preview.has_questions):
        return preview

    computation = Computation(loaded.project)
    entry = contents(sources, loaded)
    counts = _("Points: {points}. Observations: {observations}.")
    observations = len(entry.get("pointings", ())) + len(entry.get("observations", ()))
    kinds = "".join(f"{kind}. " for kind in dict.fromkeys(item.kind for item in data))
    preview.summary = kinds + counts.format(points=len(entry["points"]), observations=observations)
    if table := next((item for item in data if item.rows), None):
        width = max(map(len, table.rows))
        preview.columns = (table.columns + ["-"] * width)[:width]
        cells = ([row[j] if j < len(row) else "" for row in table.rows] for j in range(width))
        preview.table = Table(
            "", [Column(_("Column {number}").format(number=j), texts) for j, texts in enumerate(cells, 1)]
        )
    else:
        preview.table = next(iter(content_tables(entry, computation.display)), preview.table)
    forms = loaded.project.calculations
    if loaded.shown is None:
        preview.figure = overview_of(computation, computation.display, []).figure
    else:
        index = len(forms) - 1 if isinstance(forms[-1], FieldBook) else loaded.shown
        preview.figure = report_of(computation.outcome(index), computation.display).figure
    return preview

"""All that a report holds, in the order in which it is printed. Each report format renders this."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from surveycalc.formats.write.reporting.blocks import (
    Block,
    Facts,
    Heading,
    Listing,
    Paragraph,
    Picture,
    PrintedReport,
    Working,
)
from surveycalc.formats.write.reporting.chapters import SHORT_INPUT, Chapter, Offer, chapters_of, table_name
from surveycalc.formats.write.reporting.findings import OMISSIONS, REMARKS, findings_of, remark_row
from surveycalc.formats.write.reporting.first_page import (
    CALCULATIONS,
    JOB,
    METHOD,
    FirstPage,
    chapter_heading,
    clipped,
    method_blocks,
    standings_table,
)
from surveycalc.formats.write.reporting.job_facts import job_facts
from surveycalc.formats.write.reporting.office import CHANGES
from surveycalc.forms.model.register import whole_register
from surveycalc.forms.model.tables import Scope
from surveycalc.forms.printed import printed_table
from surveycalc.i18n import _
from surveycalc.problems import InputError, quoted
from surveycalc.project.computing import Computation
from surveycalc.project.coordinates import coordinate_list
from surveycalc.project.document import Project
from surveycalc.report.build.overview import details_last, list_figure, overview_of
from surveycalc.report.build.signed_list import geographic_table, signed_list
from surveycalc.report.model.report import Report
from surveycalc.report.model.tables import Table
from surveycalc.report.render.look import Look
from surveycalc.report.render.svg import HEIGHT
from surveycalc.tasks.network.result import AdjustedNetwork
from surveycalc.tasks.station.result import FittedStation
from surveycalc.tasks.traverse.closure import ClosedTraverse
from surveycalc.units.dimensions import LENGTH

MOST_PRINTED = 12_000
"""Rows of a table: 200 pages, which hold every observation of a network of 1,000 points."""
MOST_POINTS = 60_000
"""Rows of the coordinate list, which is what the report delivers."""
_LONGEST_TITLE = 90
_PROFILE_HEIGHT = 360
_LONG_LIST, _WHOLE_PAGE = 100, {"a4": 1050, "letter": 970}
"""A list of so many points begins a page of its own, which leaves the map this height."""


@dataclass(frozen=True)
class Request:
    title: str
    index: int | None = None
    """The one calculation to export; None for all."""
    working: bool = False
    look: Look | None = None
    full: bool = False
    """Whether a report has every table."""
    tables: Collection[str] = ()
    """The names of further tables, besides those that are ticked in the project."""
    east_first: bool = False
    """Whether a plain point file is P,E,N,Z,D, and not P,N,E,Z,D."""


def index_of(project: Project, calculation: str) -> int:
    names = [form.name for form in project.calculations]
    if calculation not in names:
        message = _("There is no calculation “{name}”. The project has: {names}.")
        raise InputError(message.format(name=calculation, names=", ".join(names) or "–"))
    return names.index(calculation)


def chosen(computation: Computation, request: Request) -> list[int]:
    return list(range(len(computation.project.calculations))) if request.index is None else [request.index]


def look_of(computation: Computation, request: Request) -> Look:
    look = request.look or Look(confidence=computation.project.settings.confidence)
    return replace(look, selected=(), size=1.0, error_size=0.0, length=computation.display.value(LENGTH))


class Contents:
    """Everything that a report or a workbook can draw on."""

    def __init__(self, computation: Computation, request: Request) -> None:
        project, indices = computation.project, chosen(computation, request)
        self.computation, self.request = computation, request
        self.title = project.job.title or request.title
        self.chapters = chapters_of(computation, indices)
        self.listed = coordinate_list(computation, indices)
        self.facts = job_facts(project, self.listed)
        whole = self.listed if request.index is None else coordinate_list(computation)
        self.whole_figure = list_figure(computation, whole)
        self.findings = findings_of(project, self.chapters, self.listed, self.whole_figure)

    @cached_property
    def overview(self) -> Report:
        return overview_of(self.computation, self.computation.display, chosen(self.computation, self.request))

    def register(self, most: int | None) -> Table:
        if not self.computation.project.points:
            return Table("", [])
        return printed_table(whole_register(Scope(self.computation, -1)), _("Register of known points"), most)

    @cached_property
    def geographic(self) -> Table:
        return geographic_table(self.listed, self.computation.display)

    def offers(self) -> list[Offer]:
        """The tables of one name, in all calculations, are asked for together."""
        offers = [Offer.of(table) for table in (self.geographic, self.register(SHORT_INPUT)) if len(table)]
        for chapter in self.chapters:
            offers += [*map(Offer.of, chapter.further_results), *([] if chapter.has_short_input else chapter.inputs)]
        joined: dict[str, Offer] = {}
        for offer in offers:
            earlier = joined[offer.name].rows if offer.name in joined else 0
            joined[offer.name] = offer._replace(rows=earlier + offer.rows)
        return list(joined.values())


def printed_report_of(computation: Computation, request: Request) -> PrintedReport:
    """Raises InputError for a table that was asked for and that the project does not have."""
    contents = Contents(computation, request)
    _refuse_unknown_tables(contents)
    title, facts = clipped(contents.title, _LONGEST_TITLE), contents.facts
    if title != contents.title:
        facts = [(_("Job"), contents.title), *facts]
    first = FirstPage.fitted(facts, contents.chapters, contents.findings, computation.project.paper)
    body = list(_Body(contents, first.continued).blocks())
    if JOB in first.continued:
        body += [Heading(_("Job"), JOB), _facts(facts)]
    signer = clipped(computation.project.job.surveyor, _LONGEST_TITLE // 2)
    return PrintedReport(title, first.blocks, body, signer, computation.project.paper)


def _refuse_unknown_tables(contents: Contents) -> None:
    if not contents.request.tables:
        return
    offered = [offer.name for offer in contents.offers()]
    unasked = {table_name(table) for chapter in contents.chapters for table in chapter.brief.tables}
    unasked |= {offer.name for chapter in contents.chapters for offer in chapter.inputs}
    for name in contents.request.tables:
        if name not in offered and name not in unasked:
            message = _("This report has no further table {name}. It has these: {names}.")
            raise InputError(message.format(name=quoted(name), names=", ".join(offered) or "–"))


def _facts(pairs: Sequence[tuple[str, str]]) -> Facts:
    return Facts([Paragraph(text, label=name) for name, text in pairs])


class _Body:
    """The pages after the first. `continued` holds the anchors to which that one refers."""

    def __init__(self, contents: Contents, continued: set[str]) -> None:
        self.contents, self.continued = contents, continued
        self.computation, self.request = contents.computation, contents.request
        self.look = look_of(self.computation, self.request)
        self.wanted = {*self.computation.project.report_tables, *self.request.tables}

    def blocks(self) -> Iterator[Block]:
        contents, findings = self.contents, self.contents.findings
        mapped = self._chapter_with_the_map()
        figure = mapped.figure if mapped else contents.overview.map
        if figure and figure.names:
            is_long = len(contents.listed.points) > _LONG_LIST
            height = _WHOLE_PAGE[self.computation.project.paper] if is_long else HEIGHT
            yield from (Heading(_("Map")), Picture(figure, self.look, height))
        yield from self._coordinates()
        if CHANGES in self.continued:
            yield Heading(_("Changed in the office"), CHANGES)
            yield Listing.of(findings.changes.table(), MOST_POINTS)
        if OMISSIONS in self.continued:
            yield from (Heading(_("Left out"), OMISSIONS), Listing.of(findings.omission_table(), MOST_POINTS))
        if REMARKS in self.continued:
            yield from (Heading(_("Remarks"), REMARKS), Facts(list(map(remark_row, findings.remarks))))
        if CALCULATIONS in self.continued:
            yield Heading(_("Calculations"), CALCULATIONS)
            yield from (findings.verdict.text, Listing(standings_table(contents.chapters)))
        if METHOD in self.continued:
            yield from method_blocks(contents.chapters)
        for chapter in contents.chapters:
            if blocks := list(self._chapter(chapter, with_figure=chapter is not mapped)):
                yield chapter_heading(chapter)
                yield from blocks
            if self.request.working and chapter.report.steps:
                yield from (Heading(f"{_('Working')}: {chapter.report.title}"), Working(chapter.report.steps))

    def _wants(self, name: str) -> bool:
        return self.request.full or name in self.wanted

    def _chapter_with_the_map(self) -> Chapter | None:
        """A calculation's own plot has its sights and ellipses, and serves as the map if it shows every point."""
        placed = {point.name for point in self.contents.listed.points if point.plan}
        for chapter in self.contents.chapters:
            if (figure := chapter.figure) and not figure.sketch and placed and placed <= figure.index.keys():
                return chapter
        return None

    def _coordinates(self) -> Iterator[Block]:
        contents = self.contents
        tables = []
        if contents.listed.points:
            points = replace(signed_list(contents.listed, self.computation.display), title="")
            tables.append(Listing.of(details_last(points, contents.whole_figure), MOST_POINTS))
        if self._wants(table_name(contents.geographic)) and len(contents.geographic):
            tables.append(Listing.of(details_last(contents.geographic, contents.whole_figure), MOST_POINTS))
        if len(register := contents.register(1)) and self._wants(table_name(register)):
            tables.append(Listing.of(contents.register(MOST_PRINTED), MOST_PRINTED))
        if tables:
            yield Heading(_("Coordinate list"))
            yield from tables

    def _chapter(self, chapter: Chapter, *, with_figure: bool) -> Iterator[Block]:
        brief = chapter.brief
        if chapter.anchor in self.continued:
            yield from map(Paragraph, filter(None, (chapter.outcome.form.description, brief.verdict)))
            yield _facts(brief.facts)
            yield from (Listing.of(table, MOST_POINTS) for table in brief.tables)
        if with_figure and chapter.figure:
            is_adjusted = isinstance(chapter.outcome.result, AdjustedNetwork | ClosedTraverse | FittedStation)
            if chapter.figure.profile:
                yield Picture(chapter.figure, self.look, _PROFILE_HEIGHT, title=_("Profile"))
            else:
                yield Picture(chapter.figure, self.look, title=_("Sights and error ellipses") if is_adjusted else "")
        for table in chapter.further_results:
            if self._wants(table_name(table)):
                yield Listing.of(table, MOST_PRINTED)
        yield from self._input(chapter)

    def _input(self, chapter: Chapter) -> Iterator[Block]:
        if chapter.has_short_input or any(self._wants(offer.name) for offer in chapter.inputs):
            for table in chapter.input(MOST_PRINTED)[1]:
                offer = Offer.of(table, is_input=True)
                if chapter.has_short_input or self._wants(offer.name):
                    yield Listing.of(replace(table, title=offer.title), MOST_PRINTED)

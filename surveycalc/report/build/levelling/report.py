"""The tables of a level book, and its part of a report's first page."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from surveycalc.i18n import N_, _
from surveycalc.problems import Problem, listing, origin_text
from surveycalc.project.outcome import Outcome
from surveycalc.report.build.levelling.profile import profile_of
from surveycalc.report.build.levelling.working import LevelWorking, reading_format
from surveycalc.report.model.brief import Brief, Omission, Standing
from surveycalc.report.model.figure import Figure
from surveycalc.report.model.report import Report
from surveycalc.report.model.steps import Step
from surveycalc.report.model.tables import Column, Table, Tone, filled
from surveycalc.tasks.levelling.loops import Loop, exceeds
from surveycalc.tasks.levelling.remarks import (
    culprit_text,
    fine_gap,
    loop_text,
    route_text,
    sight_length,
    singles_out_line,
)
from surveycalc.tasks.levelling.result import Levelled, Sums
from surveycalc.tasks.levelling.settings import KILOMETRE
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.printing import COUNT, PERCENT, Display, fixed

_WORST_ROWS = 5
"""So many loops on the first page show how the rest close. Every one that fails is listed besides."""
_SHORT_BOOK = 25
"""Rows. A book of one page is printed unasked."""
_SHARE = replace(PERCENT, decimals=0)


def _tones(flags: Iterator[bool]) -> list[Tone]:
    return ["flagged" if flag else "" for flag in flags]


class LevelReport(Report):
    method = N_(
        "The book is reduced by rise and fall and by the height of collimation. Its lines and loops are closed "
        "against their tolerance, and the heights are adjusted by least squares."
    )

    def __init__(self, title: str, problems: list[Problem], display: Display, result: Levelled) -> None:
        super().__init__(title, problems, display)
        self.result, self.book = result, result.book
        self.small, self.distance = display.small(LENGTH), sight_length(display)
        self.reading = reading_format(self.book, display)
        self.height = max(self.reading, display.fine, key=lambda format: format.decimals)

    @cached_property
    def summary(self) -> list[tuple[str, str]]:
        book = self.book
        facts = [
            (_("Levelling lines"), fixed(len(book.lines), 0)),
            (_("Setups"), fixed(sum(len(line.setups) for line in book.lines), 0)),
            (_("Length"), self.distance.text(sum(line.length for line in book.lines))),
            (_("Loops"), fixed(len(book.loops), 0)),
        ]
        return [fact for fact in facts if fact[1]]

    @cached_property
    def verdict(self) -> str:
        book = self.book
        if book.worst is None:
            sentences = [_("No line closes, so nothing checks the heights.")]
        elif failed := sum(loop.fails for loop in book.checks):
            sentences = [_("Misclosures beyond the tolerance: {count}.").format(count=fixed(failed, 0))]
        else:
            sentences = [_("Every misclosure is within its tolerance.")]
        if book.failures and singles_out_line(book.failures[0]):
            sentences.append(culprit_text(book.failures[0], self.display))
        elif book.worst:
            text = loop_text(book.worst, self.display)
            sentences.append(_("The worst: {loop}").format(loop=text) if len(book.checks) > 1 else text)
        differences = (setup.difference for line in book.lines for setup in line.setups)
        if beyond := sum(exceeds(difference, book.figures.double) for difference in differences):
            sentences.append(_("Double readings beyond the tolerance: {count}.").format(count=fixed(beyond, 0)))
        if book.is_local:
            sentences.append(_("The heights are local."))
        return " ".join(sentences)

    @cached_property
    def tables(self) -> list[Table]:
        """A worksheet asks for the page of a single line, and for the loops of a larger book."""
        page, loops = self._reduced(), self._loops(self.book.loops, _("Loops"))
        asked = loops if len(self.book.lines) > 1 and len(loops) else page
        tables = page, self._lines(), loops, self._heights(), self._sums(), self._setups()
        return [replace(table, asked=table is asked) for table in tables if len(table)]

    def _reduced(self) -> Table:
        """The adjusted height stands beside the name, since a narrow pane cuts off the last columns."""
        result, reading = self.result, self.reading
        entries = [entry for line in self.book.lines for entry in result.entries[line]]
        starts = {line.start: line.name for line in self.book.lines} if len(self.book.lines) > 1 else {}
        names = [entry.name for entry in entries]
        levels, backs, intermediates, fores, steps, collimations = np.array([entry[2:] for entry in entries]).T
        heights = np.array(list(map(result.height, names)))
        columns = filled(
            Column(_("Point"), names),
            Column("H", heights, self.height, _("The adjusted height")),
            Column(_("Line"), [starts.get(entry.row, "") for entry in entries], tip=_("The line that begins here")),
            Column(_("BS"), backs, reading, _("The backsight. Of a double reading, the mean.")),
            Column(_("IS"), intermediates, reading, _("The intermediate sight")),
            Column(_("FS"), fores, reading, _("The foresight. Of a double reading, the mean.")),
            Column(_("Rise (+)"), np.where(steps >= 0, steps, np.nan), reading, _("From the row above")),
            Column(_("Fall (−)"), np.where(steps < 0, -steps, np.nan), reading, _("From the row above")),
            Column(_("HC"), collimations, reading, _("The height of collimation: the level plus the backsight")),
            Column(_("RL"), levels, reading, _("The reduced level, carried from the start of the line")),
            Column(
                _("Correction"), heights - levels, self.small, _("The adjusted height less the reduced level")
            ).as_misfit(),
        )
        tones: list[Tone] = ["" if self.book.rows[entry.row].used else "muted" for entry in entries]
        return Table(_("Level book"), columns, lambda row: (names[row],), tones, names)

    def _closing_columns(self, loops: list[Loop | None]) -> list[Column]:
        numbers = [(loop.misclosure, loop.tolerance, loop.share) if loop else (math.nan,) * 3 for loop in loops]
        misclosures, tolerances, shares = np.array(numbers).reshape(-1, 3).T
        return [
            Column(
                _("Misclosure"), misclosures, self.small, _("What was levelled, less what it should be")
            ).as_misfit(),
            Column(_("Tolerance"), tolerances, self.small),
            Column(_("Share"), shares, _SHARE, _("How much of its tolerance the misclosure takes")).as_misfit(),
        ]

    def _lines(self) -> Table:
        book, lines = self.book, self.book.lines
        ends = [(book.names[line.start], book.names[line.end]) for line in lines]
        closures = [book.closures.get(line) for line in lines]
        columns = filled(
            Column(_("Line"), [line.name for line in lines], tip=_("Its name, or else its number in the book")),
            Column(_("From"), [start for start, _end in ends]),
            Column(_("To"), [end for _start, end in ends]),
            Column(_("Setups"), [len(line.setups) for line in lines], COUNT, _("How often the level was set up")),
            Column(_("Length"), [line.length for line in lines], self.distance, _("The length of the levelling line")),
            Column("Δh", [line.rise for line in lines], self.reading, _("The backsights less the foresights")),
            *self._closing_columns(closures),
            Column(
                _("Balance"), [line.imbalance for line in lines], self.distance, _("Back less fore distances")
            ).as_misfit(),
        )
        culprits = {failure.lines[0] for failure in book.failures if singles_out_line(failure)}
        flags = (
            bool(loop and loop.fails) or line.name in culprits or exceeds(line.imbalance, book.figures.balance)
            for line, loop in zip(lines, closures, strict=True)
        )
        return Table(_("Levelling lines"), columns, lambda row: ends[row][-1:], _tones(flags))

    def _loops(self, loops: list[Loop], title: str) -> Table:
        way = _("It comes back to its start, or runs from one known height to another.")
        columns = filled(
            Column(_("Route"), list(map(route_text, loops)), tip=way),
            Column(_("Levelling lines"), [listing(loop.lines, 6) for loop in loops], tip=_("Those that it runs along")),
            Column(_("Setups"), [len(loop.rises) for loop in loops], COUNT, _("How often the level was set up")),
            Column(_("Length"), [loop.length for loop in loops], self.distance, _("The length of the levelling line")),
            *self._closing_columns(list(loops)),
        )
        return Table(title, columns, lambda row: (loops[row].route[0],), _tones(loop.fails for loop in loops))

    def _heights(self) -> Table:
        book, result = self.book, self.result
        names = book.marks_first(book.origins)
        sigmas = np.array([result.adjusted.sigmas.get(name, math.nan) for name in names])

        def remark(name: str) -> str:
            if name in book.known:
                return _("weighted") if name in result.adjusted.sigmas else _("fixed")
            return _("local") if book.origins[name] in book.local_datums else ""

        columns = filled(
            Column(_("Point"), names),
            Column("H", list(map(result.height, names)), self.height, _("The adjusted height")),
            Column("σ", sigmas, self.small, _("From the stated σ, scaled up if the loops close worse than that")),
            Column(_("Remark"), list(map(remark, names)), tip=_("Whether the height was known, or is tied to none")),
        )
        return Table(_("Heights"), columns, lambda row: (names[row],), leads=names, sigmas={"H": sigmas})

    def _sums(self) -> Table:
        found = {line.name: sums for line in self.book.lines if (sums := self.result.sums(line))}
        sums = Sums(*np.array(list(found.values())).reshape(-1, len(Sums._fields)).T)
        alike = _("The three differences must be equal.")
        covering = _("Each height of collimation counts once for each sight. This must equal ΣRL, less the first.")
        columns = {
            _("ΣBS"): (sums.back, _("The sum of the backsights")),
            _("ΣFS"): (sums.fore, _("The sum of the foresights")),
            _("ΣBS − ΣFS"): (sums.back - sums.fore, alike),
            _("Σrise − Σfall"): (sums.rises - sums.falls, alike),
            _("Last − first"): (sums.last - sums.first, alike),
            _("ΣHC − ΣIS − ΣFS"): (sums.collimations - sums.sights, covering),
            _("ΣRL"): (sums.levels, _("The sum of the reduced levels, but for the first")),
        }
        numbers = [Column(title, values, self.reading, tip) for title, (values, tip) in columns.items()]
        lines = Column(_("Line"), list(found), tip=_("Its name, or else its number in the book"))
        return Table(_("Arithmetic checks"), [lines, *numbers])

    def _setups(self) -> Table:
        """Only a book with double readings, or with back and fore distances, has anything to show here."""
        book = self.book
        found = [(line, setup, setup.fore) for line in book.lines for setup in line.setups if setup.fore]
        if all(math.isnan(setup.difference) and math.isnan(setup.imbalance) for _line, setup, _fore in found):
            return Table("", [])
        setups = [setup for _line, setup, _fore in found]
        ends = [(book.names[setup.start], book.names[fore.row]) for _line, setup, fore in found]
        origins = [origin_text(book.rows[fore.row].file, book.rows[fore.row].line) for _line, _setup, fore in found]
        twice = _("The rise by the first readings, less that by the second")
        columns = filled(
            Column(_("From"), [start for start, _end in ends]),
            Column(_("To"), [end for _start, end in ends]),
            Column("Δh", [setup.rise for setup in setups], self.reading, _("The backsights less the foresights")),
            Column(_("Difference"), [setup.difference for setup in setups], fine_gap(self.display), twice).as_misfit(),
            Column(_("Length"), [setup.length for setup in setups], self.distance, _("Back and fore together")),
            Column(
                _("Balance"), [setup.imbalance for setup in setups], self.distance, _("Back less fore distances")
            ).as_misfit(),
            Column(_("From file"), origins, tip=_("The file and the line that it came from")).as_secondary(),
        )
        flags = (exceeds(setup.difference, book.figures.double) for setup in setups)
        return Table(_("Setups"), columns, ends.__getitem__, _tones(flags), [start for start, _end in ends])

    def brief(self, outcome: Outcome) -> Brief:
        book = self.book
        if self.result.misfits:
            standing = Standing.FAILED
        elif not book.loops:
            standing = Standing.UNCHECKED
        else:
            standing = Standing.PARTLY_CHECKED if book.unchecked else Standing.PASSED
        verdict = self.verdict
        if book.loops and book.unchecked:
            verdict += " " + _("Sights that nothing checks: {count}.").format(count=fixed(len(book.unchecked), 0))
        facts = [
            (_("Control"), self._control()),
            (_("Level book"), "; ".join(f"{name}: {value}" for name, value in self.summary)),
            (_("Tolerance"), self._rule(book.figures.per_kilometre, book.figures.per_setup, by_length=True)),
            (_("Stated σ"), self._stated_sigma()),
        ]
        worst_first = sorted(book.checks, key=lambda loop: -loop.share)
        shown = worst_first[: max(_WORST_ROWS, sum(loop.fails for loop in worst_first))]
        tables = [self._loops(shown, _("Worst misclosures"))]
        if len(page := self.tables[0]) <= _SHORT_BOOK:
            tables.append(page)
        return Brief(standing, verdict, facts, tables, list(self._omissions()))

    def _control(self) -> str:
        book, length = self.book, self.display.gap
        parts = [f"{name} {length.showing(height).text(height)}" for name, height in book.known_values.items()]
        parts += [f"{name} {length.text(height)} ({_('local')})" for name, height in book.local_datums.items()]
        return "; ".join(parts)

    def _rule(self, per_kilometre: float, per_setup: float, *, by_length: bool) -> str:
        """Those of the two figures that serve any line."""
        has_length = [by_length and not math.isnan(line.length) for line in self.book.lines]
        rules = {
            _("{size} · √(length in km)").format(size=self.small.text(per_kilometre)): any(has_length),
            _("{size} · √(number of setups)").format(size=self.small.text(per_setup)): not all(has_length),
        }
        return "; ".join(rule for rule, serves in rules.items() if serves)

    def _stated_sigma(self) -> str:
        book = self.book
        text = self._rule(book.figures.kilometre_sigma, book.figures.setup_sigma, by_length=book.weighting == "length")
        measured = [loop for loop in book.loops if not math.isnan(loop.length)]
        if not measured:
            return text
        found = math.sqrt(sum(loop.misclosure**2 * KILOMETRE / loop.length for loop in measured) / len(measured))
        return text + ". " + _("The loops give {size} for one kilometre.").format(size=self.small.text(found))

    def _omissions(self) -> Iterator[Omission]:
        book, counted = self.book, {rise.row for rise in self.book.rises}
        for number, row in enumerate(book.rows):
            if (row.fore or row.intermediate) and number not in counted:
                what = _("the sight to {point}").format(point=book.names.get(number, row.point or "?"))
                yield Omission(what, "faulty" if row.used else "user", origin_text(row.file, row.line))

    def write_steps(self) -> list[Step]:
        return LevelWorking(self.result, self.reading).steps()

    @cached_property
    def figure(self) -> Figure:
        return profile_of(self.result, self.result.shown)

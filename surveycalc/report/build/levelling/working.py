"""The working of one levelling line, as it is done on paper, and of the book's loops."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from surveycalc.formula import notation as n
from surveycalc.formula.notation import Math
from surveycalc.formula.terms import Term, as_printed, constant, finer, named
from surveycalc.i18n import _
from surveycalc.report.build.adjusting.digits import worked
from surveycalc.report.build.adjusting.symbols import indexed
from surveycalc.report.build.sums import MOST_ITEMS, first_lines, result, summed
from surveycalc.report.model.steps import Block, Conclusion, Line, Step
from surveycalc.tasks.levelling.book import LevelBook
from surveycalc.tasks.levelling.lines import Sight
from surveycalc.tasks.levelling.loops import Loop, Section
from surveycalc.tasks.levelling.remarks import route_text
from surveycalc.tasks.levelling.result import Entry, Levelled, Sums
from surveycalc.tasks.levelling.settings import KILOMETRE
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.printing import COUNT, METRES, MILLIMETRES, Display, Format

_MOST_EXTRA_DECIMALS = 2
"""A digital level reads to a hundredth of a millimetre."""
_SAMPLE = 50
"""So many setups show how finely a book is read."""
_MOST_LOOPS = 4
_SAME = 1e-7
"""Metres. Corrections that agree so well are the same ones."""
_DISTANCE = replace(METRES, decimals=1)
_KILOMETRES = Format(decimals=3)


def reading_format(book: LevelBook, display: Display) -> Format:
    """With the decimals that the readings have, unless the job has chosen its own."""
    format = display.value(LENGTH)
    if display.decimals is not None:
        return format
    setups = [setup for line in book.lines for setup in line.setups][:_SAMPLE]
    sights = (sight for setup in setups for sight in (setup.back, *setup.sights) if not math.isnan(sight.first))
    formats = (format.showing(sight.first, _MOST_EXTRA_DECIMALS) for sight in sights)
    return max(formats, key=lambda shown: shown.decimals, default=format)


def _sum_of(term: str) -> Math:
    return n.letter("Σ") + n.letter(term)


class LevelWorking:
    def __init__(self, levelled: Levelled, reading: Format) -> None:
        self.levelled, self.book, self.line = levelled, levelled.book, levelled.shown
        is_double = any(not math.isnan(setup.back.second) for setup in self.line.setups)
        self.typed, self.format = reading, finer(reading) if is_double else reading
        self.adjusted_format = replace(reading, decimals=max(reading.decimals, Display().fine.decimals))
        self.entries = levelled.entries[self.line]
        self.labels = self._labels()

    def _labels(self) -> dict[int, str]:
        """By row. A mark that the line comes back to gets a prime, since its level is another there."""
        labels, seen = {}, dict[str, int]()
        for entry in self.entries:
            labels[entry.row] = entry.name + "′" * seen.get(entry.name, 0)
            seen[entry.name] = seen.get(entry.name, 0) + 1
        return labels

    def steps(self) -> list[Step]:
        if math.isnan(self.entries[0].level):
            return []
        sums, closure = self.levelled.sums(self.line), self.book.closures.get(self.line)
        parts: list[tuple[str, list[Block]]] = [
            (_("Take the means of the double readings"), self._means()),
            (_("Find the rises and falls"), self._rises()),
            (_("Reduce the levels by the height of collimation"), self._levels()),
            (_("Check the arithmetic"), self._arithmetic(sums) if sums else []),
            (_("Compare the misclosure with its tolerance"), self._closing(closure) if closure else self._loops()),
        ]
        keys = tuple((entry.name,) for entry in self.entries[:MOST_ITEMS])
        filled = [part for part in parts if part[1]]
        steps = [Step(number, title, blocks, keys) for number, (title, blocks) in enumerate(filled, 1)]
        if closure and (blocks := self._shared_out(closure)):
            steps.append(Step(len(steps) + 1, _("Share out the misclosure"), blocks, keys))
        elif self.book.loops:
            steps.append(Step(len(steps) + 1, _("Adjust the heights"), self._adjusted(), keys, outline=True))
        chapter = _("Levelling line {line}").format(line=self.line.name)
        return [replace(steps[0], chapter=chapter, finds=("points",)), *steps[1:]]

    def _term(self, letter: str, entry: Entry, value: float) -> Term:
        return named(indexed(letter, n.words(self.labels[entry.row])), value, self.format)

    def _back(self, entry: Entry) -> Term:
        return self._term("b", entry, entry.back)

    def _sight(self, entry: Entry) -> Term:
        if math.isnan(entry.fore):
            return self._term("s", entry, entry.intermediate)
        return self._term("f", entry, entry.fore)

    def _level(self, entry: Entry) -> Term:
        return self._term("H", entry, entry.level)

    def _means(self) -> list[Block]:
        def mean(letter: str, row: int, sight: Sight) -> Line:
            label = self.labels[row]
            first, second = (
                named(indexed(letter, n.words(label), n.words(face)), value, self.typed)
                for face, value in (("I", sight.first), ("II", sight.second))
            )
            return worked(indexed(letter, n.words(label)), (first + second) / constant(2, COUNT), self.format)

        doubles = [(s, s.fore) for s in self.line.setups if s.fore and not math.isnan(s.back.second)]
        lines = (line for s, fore in doubles for line in (mean("b", s.start, s.back), mean("f", fore.row, fore)))
        return first_lines(lines, len(doubles), 2)

    def _counted(self) -> list[Entry]:
        return [entry for entry in self.entries if not math.isnan(entry.step)]

    def _step(self, entry: Entry) -> Term:
        return named(n.letter("Δ") + indexed("h", n.words(self.labels[entry.row])), entry.step, self.format)

    def _fall(self, entry: Entry) -> Term:
        return self._term("F", entry, -entry.step)

    def _rises(self) -> list[Block]:
        def lines() -> Iterator[Line]:
            above = self._back(self.entries[0])
            for entry in self.entries[1 : MOST_ITEMS + 1]:
                if not math.isnan(entry.step):
                    yield worked(self._step(entry).formula.math, above - self._sight(entry), self.format)
                    if entry.step < 0:
                        yield worked(self._fall(entry).formula.math, -self._step(entry), self.format)
                    above = self._sight(entry)
                if not math.isnan(entry.fore) or not math.isnan(entry.back):
                    above = self._back(entry)

        words = _(
            "b is a backsight, s an intermediate sight and f a foresight. Each reading is taken from the one before it "
            "in the same setup. A positive Δh is a rise, and a negative one a fall F."
        )
        return [words, *lines(), *self._further()]

    def _levels(self) -> list[Block]:
        def given(entry: Entry) -> Line:
            is_known = entry.name in self.book.known
            value = as_printed(entry.level, self.format)
            return Line(self._level(entry).formula.math, (), value, self.format, given=True, supplied=not is_known)

        blocks: list[Block] = [_("K is the height of collimation, from which each sight of its setup is taken.")]
        collimation = constant(0)
        for entry in self.entries[: MOST_ITEMS + 1]:
            if not math.isnan(entry.step):
                blocks.append(worked(self._level(entry).formula.math, collimation - self._sight(entry), self.format))
            elif not math.isnan(entry.level):
                blocks.append(given(entry))
            if not math.isnan(entry.collimation):
                name = indexed("K", n.words(self.labels[entry.row]))
                line, collimation = result(name, self._level(entry) + self._back(entry), self.format)
                blocks.append(line)
        return blocks + self._further()

    def _further(self) -> list[Block]:
        left = len(self.entries) - 1 - MOST_ITEMS
        return [_("Further sights, not shown: {count}.").format(count=left)] if left > 0 else []

    def _summed(self, name: Math, terms: list[Term]) -> tuple[Line, Term]:
        return summed(name, terms or [constant(0, COUNT)], self.format)

    def _arithmetic(self, sums: Sums) -> list[Block]:
        entries = [entry for entry in self.entries if entry.row <= self.line.end]
        counted = [entry for entry in entries if not math.isnan(entry.step)]
        backs = [entry for entry in entries[:-1] if not math.isnan(entry.back)]
        back_line, back = self._summed(_sum_of("b"), list(map(self._back, backs)))
        fore_line, fore = self._summed(_sum_of("f"), [self._sight(e) for e in counted if not math.isnan(e.fore)])
        rise_line, rises = self._summed(_sum_of("R"), [self._step(entry) for entry in counted if entry.step > 0])
        fall_line, falls = self._summed(_sum_of("F"), [self._fall(entry) for entry in counted if entry.step < 0])
        differences = back - fore, rises - falls, self._level(entries[-1]) - self._level(entries[0])
        blocks: list[Block] = [
            _("ΣR is the sum of the rises, and ΣF that of the falls. The three differences D must be equal."),
            back_line, fore_line, rise_line, fall_line,
            *(worked(indexed("D", n.words(str(i))), term, self.format) for i, term in enumerate(differences, 1)),
        ]  # fmt: skip
        if intermediates := [self._sight(entry) for entry in counted if math.isnan(entry.fore)]:
            weighted = []
            for start, end in pairwise([*backs, entries[-1]]):
                count = sum(start.row < entry.row <= end.row for entry in counted)
                weighted.append(constant(count, COUNT) * self._term("K", start, start.collimation))
            sight_line, sights = self._summed(_sum_of("s"), intermediates)
            collimation_line, collimations = self._summed(_sum_of("K"), weighted)
            blocks += [
                _(
                    "Those miss a wrong level of an intermediate sight. So each K is counted once for each level that "
                    "it gave, and C must equal the sum of all levels but the first."
                ),
                sight_line,
                collimation_line,
                worked(n.letter("C"), collimations - sights - fore, self.format),
                self._summed(_sum_of("H"), list(map(self._level, counted)))[0],
            ]
        return [*blocks, Conclusion(_("The sums agree, so the arithmetic is right."), _("Do the sums agree?"))]

    def _known(self, name: str) -> Term:
        return named(indexed("H", n.words(name)), self.book.known_values[name], self.format)

    def _closing(self, closure: Loop) -> list[Block]:
        first, last = self.entries[0], next(entry for entry in self.entries if entry.row == self.line.end)
        should = self._level(first)
        blocks: list[Block] = [_("w is the misclosure: the level that the line arrives at, less what it should be.")]
        if first.name != last.name:
            name = indexed("H", n.words(last.name), n.words("0"))
            should = named(name, self.book.known_values[last.name], self.format)
            blocks.append(Line(should.formula.math, (), should.value, self.format, given=True))
        blocks.append(worked(n.letter("w"), self._level(last) - should, MILLIMETRES))
        return blocks + self._tolerance(closure, ())

    def _tolerance(self, loop: Loop, index: tuple[Math, ...]) -> list[Block]:
        """A loop of lines with and without distances has a part by each rule."""

        def symbol(letter: str) -> Math:
            return indexed(letter, *index) if index else n.letter(letter)

        figures, lengths = self.book.figures, [rise.length for rise in loop.rises]
        blocks: list[Block] = []
        parts = []
        if measured := [length for length in lengths if not math.isnan(length)]:
            length = named(symbol("L"), sum(measured) / KILOMETRE, _KILOMETRES)
            blocks += [_("L is the length in kilometres."), Line(symbol("L"), (), length.value, _KILOMETRES)]
            parts.append(constant(figures.per_kilometre, MILLIMETRES.showing(figures.per_kilometre)) * length.root())
        if count := len(lengths) - len(measured):
            blocks += [_("n is the number of setups without distances."), Line(symbol("n"), (), count, COUNT)]
            each = constant(figures.per_setup, MILLIMETRES.showing(figures.per_setup))
            parts.append(each * named(symbol("n"), count, COUNT).root())
        tolerance = parts[0] if len(parts) == 1 else (parts[0].squared() + parts[1].squared()).root()
        if loop.fails:
            words = _("The misclosure exceeds the tolerance T, so the levelling must be repeated.")
        else:
            words = _("The misclosure is within the tolerance T.")
        question = _("Is the misclosure within the tolerance?")
        return [*blocks, worked(symbol("T"), tolerance, MILLIMETRES), Conclusion(words, question)]

    def _loops(self) -> list[Block]:
        """Those that the line lies in come first, and then the worst."""
        loops = sorted(self.book.loops, key=lambda loop: (self.line.name not in loop.lines, -loop.share))
        blocks: list[Block] = []
        rises: dict[Section, Term] = {}
        for number, loop in enumerate(loops[:_MOST_LOOPS], 1):
            route, index = loop.route, n.words(str(number))
            blocks.append(_("The loop {route} has the misclosure w.").format(route=route_text(loop)))
            for section in (stage.section for stage in loop.stages if stage.section not in rises):
                line, rises[section] = self._section(section)
                blocks += [line] if len(loop.stages) <= MOST_ITEMS else []
            terms = [rises[section] if sign > 0 else -rises[section] for section, sign in loop.stages]
            if route[0] != route[-1]:
                terms.append(self._known(route[0]) - self._known(route[-1]))
            blocks += [summed(indexed("w", index), terms, MILLIMETRES)[0], *self._tolerance(loop, (index,))]
        return blocks

    def _section(self, section: Section) -> tuple[Line, Term]:
        """Its rise, from the backsight and the sight of each setup."""
        terms = []
        for rise in section.rises:
            back = rise.line.setups[rise.setup - 1].back.reading
            terms.append(constant(back, self.format) - constant(back - rise.value, self.format))
        label = n.words(f"{section.start}–{section.end}"), n.words(section.rises[0].line.name)
        return self._summed(n.letter("Δ") + indexed("h", *label), terms)

    def _shared_out(self, closure: Loop) -> list[Block]:
        """Empty unless this gives the adjusted heights, as it does for a line that no other bears on."""
        by_length = self.book.weighting == "length" and not math.isnan(self.line.length)
        letter, format = ("d", _DISTANCE) if by_length else ("k", Format(decimals=1))
        whole = named(n.letter(letter), self.line.length if by_length else len(self.line.carrying), format)
        misclosure = named(n.letter("w"), closure.misclosure, MILLIMETRES)
        along, start = dict[int, float](), 0.0
        for setup in self.line.setups:
            size = (setup.length if by_length else 1.0) if setup.fore else 0.0
            along |= {sight.row: start + (size if sight is setup.fore else size / 2) for sight in setup.sights}
            start += size
        entries = [entry for entry in self._counted() if entry.row != self.line.end]
        misses = (
            entry.level - closure.misclosure * along[entry.row] / whole.value - self.levelled.height(entry.name)
            for entry in entries
        )
        if not entries or not all(abs(miss) < _SAME for miss in misses):
            return []

        def lines() -> Iterator[Line]:
            for entry in entries:
                index = n.words(self.labels[entry.row])
                part = named(indexed(letter, index), along[entry.row], format)
                line, correction = result(indexed("v", index), -misclosure * part / whole, MILLIMETRES)
                yield line
                adjusted = n.SUBSCRIPT.fill(n.HAT.fill(n.letter("H")), index)
                yield worked(adjusted, self._level(entry) + correction, self.adjusted_format)

        if by_length:
            words = _("Each level gets a correction v, in proportion to its distance d from the start.")
        else:
            words = _("Each level gets a correction v, in proportion to the number k of setups from the start.")
        if any(setup.intermediates for setup in self.line.setups):
            words += " " + _("An intermediate sight is corrected as its level is, which stands midway in the setup.")
        return [words, *first_lines(lines(), len(entries), 2)]

    def _adjusted(self) -> list[Block]:
        words = _(
            "The lines bear on each other, so all their rises are adjusted together by least squares. "
            "“Adjust as a network” shows that with its matrices."
        )
        names = [name for name in dict.fromkeys(e.name for e in self.entries) if name in self.levelled.adjusted.sigmas]
        hat, height = n.HAT.fill(n.letter("H")), self.levelled.height
        lines = (Line(n.SUBSCRIPT.fill(hat, n.words(name)), (), height(name), self.adjusted_format) for name in names)
        return [words, *first_lines(lines, len(names))]

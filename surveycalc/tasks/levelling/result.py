"""What comes of a level book. Every layer matches on this type, so this module does without SciPy."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, final

from surveycalc.problems import Problem
from surveycalc.propagation.inputs import Input
from surveycalc.tasks.base.result import Computed, Placed
from surveycalc.tasks.levelling.book import LevelBook
from surveycalc.tasks.levelling.lines import Line, Setup, Sight
from surveycalc.tasks.levelling.loops import exceeds
from surveycalc.units.dimensions import LENGTH

if TYPE_CHECKING:
    from surveycalc.tasks.levelling.heights import AdjustedHeights


class Entry(NamedTuple):
    """A row of the reduced book. NaN stands for an empty cell."""

    row: int
    name: str
    level: float
    """Carried from the start of the line, with no correction. After a gap it starts anew."""
    back: float = math.nan
    intermediate: float = math.nan
    fore: float = math.nan
    step: float = math.nan
    """The rise from the row above. A fall is negative."""
    collimation: float = math.nan
    """Of the setup that begins here."""


class Sums(NamedTuple):
    """The arithmetic checks of a line without a gap, as far as its last foresight."""

    back: float
    fore: float
    rises: float
    falls: float
    first: float
    last: float
    collimations: float
    """Each height of collimation, as often as it gave a level."""
    sights: float
    """The intermediate sights and the foresights."""
    levels: float
    """All but the first."""


@final
@dataclass(eq=False)
class Levelled(Computed):
    book: LevelBook
    adjusted: "AdjustedHeights"
    problems: list[Problem]
    shared_problems: list[Problem]
    """Those that hold for a network of this book too, which may have heights that the book lacks."""
    shown: Line
    """The line of the profile and of the working."""

    @property
    def misfits(self) -> bool:
        book = self.book
        differences = (setup.difference for line in book.lines for setup in line.setups)
        return bool(book.worst and book.worst.fails) or any(exceeds(gap, book.figures.double) for gap in differences)

    def height(self, name: str) -> float:
        return self.adjusted.heights.get(name, math.nan)

    @cached_property
    def given(self) -> list[str]:
        """The marks whose heights it hands on, which are all on one datum."""
        book = self.book
        return book.marks_first(name for name, origin in book.origins.items() if origin not in book.adrift)

    def points(self) -> dict[str, Placed]:
        sigmas, nowhere = self.adjusted.sigmas, [math.nan, math.nan]
        return {
            name: Placed([*nowhere, self.height(name)], [*nowhere, sigmas.get(name, math.nan)], name in sigmas)
            for name in self.given
            if name in sigmas or name not in self.book.known
        }

    def freedoms(self) -> dict[str, float]:
        freedom = self.adjusted.freedom
        return {} if freedom is None else dict.fromkeys(self.adjusted.sigmas, float(freedom))

    def coordinate(self, point: str, axis: str) -> Input | None:
        if axis != "z" or point not in self.given:
            return None
        return Input(point, self.height(point), LENGTH, self.adjusted.noise(point, self.book.context.path))

    @cached_property
    def entries(self) -> dict[Line, list[Entry]]:
        return {line: list(self._entries(line)) for line in self.book.lines}

    def _entries(self, line: Line) -> Iterator[Entry]:
        names = self.book.names
        last = Entry(line.start, names[line.start], self._start(names[line.start]))
        for setup in line.setups:
            collimation = last.level + setup.back.reading
            last, above = last._replace(back=setup.back.reading, collimation=collimation), setup.back.reading
            for sight in setup.sights:
                yield last
                last = self._entry(setup, sight, collimation, above)
                above = above if math.isnan(last.step) else sight.reading
        yield last

    def _entry(self, setup: Setup, sight: Sight, collimation: float, above: float) -> Entry:
        name, counted = self.book.names[sight.row], sight.reading if sight.used else math.nan
        level, step = collimation - counted, above - counted if not math.isnan(setup.back.reading) else math.nan
        if sight is not setup.fore:
            return Entry(sight.row, name, level, intermediate=sight.reading, step=step)
        return Entry(sight.row, name, self._start(name) if math.isnan(level) else level, fore=sight.reading, step=step)

    def _start(self, name: str) -> float:
        return self.book.known_values.get(name, self.height(name))

    def sums(self, line: Line) -> Sums | None:
        if math.isnan(line.rise):
            return None
        entries = [entry for entry in self.entries[line] if entry.row <= line.end]
        counted = [entry for entry in entries if not math.isnan(entry.step)]
        collimations, collimation = 0.0, math.nan
        for entry in entries:
            collimations += 0.0 if math.isnan(entry.step) else collimation
            collimation = collimation if math.isnan(entry.collimation) else entry.collimation
        return Sums(
            back=sum(setup.back.reading for setup in line.carrying),
            fore=sum(entry.fore for entry in counted if not math.isnan(entry.fore)),
            rises=sum(entry.step for entry in counted if entry.step > 0),
            falls=-sum(entry.step for entry in counted if entry.step < 0),
            first=entries[0].level,
            last=entries[-1].level,
            collimations=collimations,
            sights=sum(entry.intermediate if math.isnan(entry.fore) else entry.fore for entry in counted),
            levels=sum(entry.level for entry in counted),
        )

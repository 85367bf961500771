"""What a level book comes to before it is adjusted: its rises, its known heights and its loops."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from surveycalc.problems import CellPath, InputError, Problem, Remedy, Severity
from surveycalc.propagation.inputs import Input
from surveycalc.tasks.base.form import Context
from surveycalc.tasks.levelling.culprits import Failure, find_failures
from surveycalc.tasks.levelling.lines import Line, read_lines
from surveycalc.tasks.levelling.loops import Loop, Rise, Section, Stage, find_loops, sections_of
from surveycalc.tasks.levelling.marks import Marks, carried
from surveycalc.tasks.levelling.records import LevelRow
from surveycalc.tasks.levelling.settings import Figures, Weighting
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.reading import read_value


class LevelBook:
    def __init__(self, rows: Sequence[LevelRow], figures: Figures, weighting: Weighting, context: Context) -> None:
        self.rows, self.figures, self.weighting, self.context = rows, figures, weighting, context
        self.lines, faults = read_lines(rows)
        self.marks = Marks(rows, self.lines)
        self.names = self.marks.names
        self.problems = [self.problem(fault.message, fault.row, fault.field, fault.severity) for fault in faults]
        """Those of single cells."""
        self.rises = [rise for line in self.lines for rise in self._rises(line)]
        self.known = self._known_heights()
        self.known_values = {name: item.value for name, item in self.known.items()}
        self.sections = sections_of(self.rises, self.known)
        self.loops = find_loops(self.sections, self.known_values)

    def cell(self, row: int, field: str) -> CellPath:
        return (*self.context.path, "rows", row, field)

    def problem(
        self,
        message: str,
        row: int,
        field: str,
        severity: Severity,
        points: Sequence[str] = (),
        remedy: Remedy | None = None,
    ) -> Problem:
        origin = self.rows[row]
        return Problem(message, severity, tuple(points), self.cell(row, field), origin.file, origin.line, remedy=remedy)

    def _rises(self, line: Line) -> Iterator[Rise]:
        """A line goes by its lengths only if it has them all. A last setup with no foresight counts as a mean one."""
        figures, mean = self.figures, line.length / max(len(line.carrying), 1)
        for number, setup in enumerate(line.setups, 1):
            length = setup.length if setup.fore and not math.isnan(mean) else mean
            sigma = figures.sigma(length if self.weighting == "length" else math.nan)
            for sight in setup.sights:
                if not math.isnan(value := setup.rise_to(sight)):
                    ends = self.names[setup.start], self.names[sight.row]
                    yield Rise(*ends, value, sigma, figures.tolerance(length), length, line, number, sight.row)

    @cached_property
    def observed(self) -> list[Rise]:
        """A sight back onto the mark of the backsight gives no height, but corrects the other sights of its setup."""
        giving = {(rise.line, rise.setup) for rise in self.rises if rise.start != rise.end}
        return [rise for rise in self.rises if (rise.line, rise.setup) in giving]

    def _known_heights(self) -> dict[str, Input]:
        known = {}
        for name in dict.fromkeys(self.names.values()):
            if self.context.listed(name, "z"):
                try:
                    known[name] = self.context.coordinate(name, "z")
                except InputError as error:
                    self.problems += error.problems
        return known

    @cached_property
    def first_rows(self) -> dict[str, int]:
        """Where each mark first stands."""
        return {name: row for row, name in reversed(self.names.items())}

    @cached_property
    def origins(self) -> dict[str, str]:
        """For each mark that has a rise, the first mark of the part of the book that it hangs together with."""
        levels = carried((rise.start, rise.end, rise.value) for rise in self.rises)
        return {name: level.origin for name, level in levels.items()}

    def marks_first(self, names: Iterable[str]) -> list[str]:
        """In the order of the book, with the turning points after the rest."""
        passing = self.marks.passing() - self.known.keys()
        return sorted(set(names), key=lambda name: (name in passing, self.first_rows[name]))

    @cached_property
    def local_datums(self) -> dict[str, float]:
        """For each part with no known height, its first mark and the height at which that is held."""
        tied = {self.origins[name] for name in self.known if name in self.origins}
        return {origin: self._stated(origin) for origin in dict.fromkeys(self.origins.values()) if origin not in tied}

    def _stated(self, name: str) -> float:
        try:
            return read_value(self.rows[self.first_rows[name]].stated_height or "0", LENGTH)
        except InputError:
            return 0.0

    @property
    def is_local(self) -> bool:
        return self.known.keys().isdisjoint(self.origins)

    @cached_property
    def adrift(self) -> set[str]:
        """The first marks of the parts whose heights cannot be compared with the job's, local or not."""
        return set(list(self.local_datums)[1:] if self.is_local else self.local_datums)

    @cached_property
    def closures(self) -> dict[Line, Loop]:
        """Each line without a gap that ends where it began, or runs from one known height to another."""
        carrying: dict[Line, list[Rise]] = {}
        for rise in self.rises:
            if self.rows[rise.row].fore:
                carrying.setdefault(rise.line, []).append(rise)
        closures, known = {}, self.known_values
        for line, rises in carrying.items():
            start, end = rises[0].start, rises[-1].end
            if len(rises) == len(line.carrying) and (start == end or (start in known and end in known)):
                closures[line] = Loop([Stage(Section(rises), 1)], 0.0 if start == end else known[end] - known[start])
        return closures

    @cached_property
    def checks(self) -> list[Loop]:
        """The loops, and those closed lines that are none of them."""
        found = {frozenset(rise.row for rise in loop.rises) for loop in self.loops}
        lines = (loop for loop in self.closures.values() if frozenset(rise.row for rise in loop.rises) not in found)
        return [*self.loops, *lines]

    @cached_property
    def worst(self) -> Loop | None:
        """The one that uses most of its tolerance."""
        return max(self.checks, key=lambda loop: loop.share, default=None)

    @cached_property
    def failures(self) -> list[Failure]:
        return find_failures(self.checks)

    @cached_property
    def unchecked(self) -> list[Rise]:
        """The rises that lie in no loop."""
        sections = {stage.section for loop in self.loops for stage in loop.stages}
        checked = {rise.row for section in sections for rise in section.rises}
        return [rise for rise in self.rises if rise.row not in checked]

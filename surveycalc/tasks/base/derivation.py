"""A task states its inputs, its equations and its picture here. The engine does the rest."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NoReturn, TypeVar

import numpy as np

from surveycalc.formula import notation
from surveycalc.formula.batches import evaluate_numbers
from surveycalc.formula.parser import parse_equation
from surveycalc.formula.tree import Equation
from surveycalc.i18n import _, language
from surveycalc.problems import CellPath, InputError, Problem, Remedy, listing
from surveycalc.propagation.curvature import departures, in_words
from surveycalc.propagation.inputs import Input, check_correlation
from surveycalc.propagation.linear import Propagation
from surveycalc.tasks.base.form import Calculation, Context, Correlation, Measured
from surveycalc.tasks.base.listing import Listing
from surveycalc.tasks.base.measured import read_measured
from surveycalc.tasks.base.picture import Arc, Region, Stroke, Sweep
from surveycalc.tasks.base.stakes import Stake, Staked
from surveycalc.tasks.base.symbols import (
    PointSymbols,
    bearing_between,
    bearing_caption,
    coordinate_caption,
    set_apart,
    tag_of,
)
from surveycalc.units.dimensions import LENGTH, NUMBER, Dimension, base_unit
from surveycalc.units.reading import read

T = TypeVar("T")
Role = Literal["step", "helper", "unknown"]
"""A step is only worked, a helper is also among the results, and an unknown is also in the vector y."""


@dataclass
class Derivation:
    context: Context
    inputs: dict[str, Input] = field(default_factory=dict)
    cells: dict[str, tuple[CellPath, CellPath, CellPath]] = field(default_factory=dict)
    """For each typed input, where its value, its σ and its true error stand."""
    entries: dict[str, Measured] = field(default_factory=dict)
    sources: dict[str, tuple[str, str]] = field(default_factory=dict)
    """For each input that is a coordinate, its point and axis."""
    equations: list[Equation] = field(default_factory=list)
    unknowns: list[str] = field(default_factory=list)
    helpers: set[str] = field(default_factory=set)
    """Those of `unknowns` that are reported, but that the working takes as steps on the way."""
    asides: list[str] = field(default_factory=list)
    """Equations for a listing alone. They are no part of the working, the matrices or an exercise."""
    sightlines: dict[str, tuple[str, str]] = field(default_factory=dict)
    """For each computed bearing, the point that it starts from and the one that it aims at."""
    captions: dict[str, str] = field(default_factory=dict)
    concerns: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """The points that a result is about, where the picture does not tell."""
    points: dict[str, PointSymbols] = field(default_factory=dict)
    strokes: list[Stroke] = field(default_factory=list)
    sweeps: list[Sweep] = field(default_factory=list)
    arcs: list[Arc] = field(default_factory=list)
    regions: list[Region] = field(default_factory=list)
    spots: dict[str, tuple[float, float]] = field(default_factory=dict)
    """Places on the map that strokes lead to and that are no points. Each name starts with _, and is not shown."""
    listings: list[Listing] = field(default_factory=list)
    stakes: list[Stake] = field(default_factory=list)
    staked: list[Staked] = field(default_factory=list)
    sketch: dict[str, tuple[float, float]] = field(default_factory=dict)
    """Where the picture is a sketch and not a map, its corners. A name that starts with _ is not shown."""
    constants: set[str] = field(default_factory=set)
    """Inputs that belong to the task, and stay the same in every variant of an exercise."""
    origins: dict[str, float] = field(default_factory=dict)
    """For each input that is a chainage, that from which its length is counted."""
    repeats: dict[str, str] = field(default_factory=dict)
    """Inputs that measure what a result gives as well, and that result. A variant keeps their difference."""
    pairs: list[tuple[str, str]] = field(default_factory=list)
    """Results that fix a place together, as y and x do. What is negligible beside one is so in the other."""
    is_design: bool = False
    reductions: list[str] = field(default_factory=list)
    """Inputs that the program works out between the ground and the grid. They are reported with the results."""
    length_unit: str = "m"
    """The one in which the results are printed."""
    filled: Calculation | None = None
    """Where the form follows another calculation: a copy of it, with what it took from there written in."""
    problems: list[Problem] = field(default_factory=list)
    _printed_tags: set[str] = field(default_factory=set)

    def report(
        self,
        message: str,
        *cell: str | int,
        points: tuple[str, ...] = (),
        warning: bool = False,
        remedy: Remedy | None = None,
    ) -> None:
        severity: Literal["warning", "error"] = "warning" if warning else "error"
        place = (*self.context.path, *cell) if cell else ()
        self.problems.append(Problem(message, severity, points, place, remedy=remedy))

    def setting(self, label: str, field: str, value: str | bool) -> Remedy:
        """The remedy that gives a field of the form this value."""
        return Remedy(label, (*self.context.path, field), value)

    def ask_for_more(self, message: str, *cell: str | int) -> NoReturn:
        """Refuse a form in which nothing is wrong, and too little is typed."""
        self.problems.append(Problem(message, cell=(*self.context.path, *cell), is_lack=True))
        raise InputError(*self.problems)

    def remark(self, message: str, points: tuple[str, ...] = (), remedy: Remedy | None = None) -> None:
        if (note := Problem(message, "note", points, remedy=remedy)) not in self.problems:
            self.problems.append(note)

    def refuse(self, message: str, *cell: str | int, points: tuple[str, ...] = ()) -> NoReturn:
        self.report(message, *cell, points=points)
        raise InputError(*self.problems)

    @property
    def sound(self) -> bool:
        return not self.problems or all(problem.severity != "error" for problem in self.problems)

    @property
    def typed(self) -> list[str]:
        """The inputs that stand in the form itself."""
        reductions = set(self.reductions)
        return [name for name in self.entries if name not in reductions]

    def check(self) -> None:
        """Stop here if any input was bad. All the bad ones have been named by now."""
        if not self.sound:
            raise InputError(*self.problems)

    def attempt(self, subject: str, cell: CellPath, reader: Callable[[], T], *, is_typed: bool = False) -> T | None:
        """`is_typed` says that there is a text, even if `cell` is empty and only takes a default."""
        try:
            return reader()
        except InputError as error:
            self._report_faults(subject, cell, error.problems, is_typed=is_typed)
            return None

    def _report_faults(self, subject: str, cell: CellPath, faults: Iterable[Problem], *, is_typed: bool) -> None:
        for problem in faults:
            message = problem.message if problem.cell or problem.points else f"{subject}: {problem.message}"
            place = problem.cell or (*self.context.path, *cell)
            placed = Problem(message, points=problem.points, cell=place, is_lack=False if is_typed else problem.is_lack)
            if placed not in self.problems:
                self.problems.append(placed)

    def measure(
        self,
        symbol: str,
        caption: str,
        entry: Measured,
        dimension: Dimension | None,
        *cell: str | int,
        lettered: bool = True,
    ) -> float:
        """Take an input from the form. A bad one is reported, and gives NaN.

        `lettered` is whether the form shows the symbol, so that a message may name it.
        """
        item, cells, faults = read_measured(self.context.path, cell, symbol, entry, dimension, language())
        for part, problems in faults.items():
            subject = caption
            if lettered:
                subject = f"{caption} ({symbol})" if caption else symbol
            self._report_faults(subject, (*cell, part), problems, is_typed=part == "sigma")
        if item is None:
            return np.nan
        self.inputs[symbol], self.cells[symbol] = item, cells
        self.captions[symbol], self.entries[symbol] = caption, entry
        return item.value

    def distance(self, symbol: str, caption: str, entry: Measured, *cell: str | int, lettered: bool = True) -> float:
        value = self.measure(symbol, caption, entry, LENGTH, *cell, lettered=lettered)
        if value <= 0:
            self.report(_("{caption} must be above zero.").format(caption=caption), *cell, "value")
        return value

    def constant(self, symbol: str, caption: str, metres: float) -> None:
        """Take a length that stands in no cell."""
        self.inputs[symbol] = Input(symbol, metres, LENGTH)
        self.captions[symbol], self.entries[symbol] = caption, Measured(f"{metres!r} m")

    def reduction(self, symbol: str, caption: str, value: float, dimension: Dimension, about: tuple[str, ...]) -> None:
        """Take a scale factor or a correction as a constant."""
        self.inputs[symbol] = Input(symbol, value, dimension)
        self.entries[symbol] = Measured(f"{value:.14f} {base_unit(dimension)}".strip())
        self.captions[symbol], self.concerns[symbol] = caption, about
        self.reductions.append(symbol)

    def borrow(self, symbol: str, point: str, axis: str, *cell: str | int) -> None:
        """Take a coordinate from the register or from another calculation."""
        if found := self.attempt(point, cell, lambda: self.context.coordinate(point, axis)):
            self.inputs[symbol] = replace(found, name=symbol)
            self.sources[symbol] = point, axis
            self.captions[symbol] = coordinate_caption(point, axis)
            if place := self.context.cell(point, axis):
                self.cells[symbol] = place, (*place[:-1], "s" + axis), (*place[:-1], "e" + axis)

    def known(self, role: str, name: str, *cell: str | int, axes: str = "yx") -> PointSymbols:
        if not name:
            self.report(_("{role}: name a point.").format(role=role), *cell)
            return PointSymbols("", "")
        if name not in self.points:
            point = self.points[name] = self._symbols(name, axes, new=False)
            for axis in axes:
                self.borrow(getattr(point, axis), name, axis, *cell)
        return self.points[name]

    def new(self, name: str, *cell: str | int, axes: str = "yx") -> PointSymbols:
        if not name:
            self.report(_("The new point needs a name."), *cell)
        elif name in self.points:
            message = _("{point} occurs twice. Give the new point another name.")
            self.report(message.format(point=name), *cell, points=(name,))
        else:
            point = self.points[name] = self._symbols(name, axes, new=True)
            for axis in axes:
                self.captions[getattr(point, axis)] = coordinate_caption(name, axis)
            return point
        return PointSymbols("", "")

    def _symbols(self, name: str, axes: str, *, new: bool) -> PointSymbols:
        tag = tag_of(name)
        # Tags that differ may still be printed alike, as nu and ν are.
        while (printed := notation.symbol("d_" + tag).plain) in self._printed_tags:
            tag += "_"
        self._printed_tags.add(printed)
        y = "y" + tag if "y" in axes else ""
        x = "x" + tag if "x" in axes else ""
        z = "H" + tag if "z" in axes else ""
        return PointSymbols(name, tag, y, x, z, new)

    def bearing_symbol(self, start: PointSymbols, end: PointSymbols) -> str:
        """nuAB for A → B. The tags of 12 → 1 and of 1 → 21 run together alike, so the later gets another name."""
        return set_apart(f"nu{start.tag}{end.tag}", self.sightlines)

    def step(self, text: str) -> None:
        """An equation on the way to the results."""
        self.equations.append(parse_equation(text))

    def result(self, text: str, caption: str = "") -> None:
        self.step(text)
        self.unknowns.append(self.equations[-1].name)
        if caption:
            self.captions[self.unknowns[-1]] = caption

    def bearing(
        self, name: str, start: PointSymbols, end: PointSymbols, formula: str = "", *, role: Role = "step"
    ) -> None:
        """The bearing from `start` to `end`: by `formula`, or else from their coordinates."""
        text = f"{name} = {formula or bearing_between(start, end)}"
        if role == "step":
            self.step(text)
        else:
            self.result(text, bearing_caption(start, end))
        if role == "helper":
            self.helpers.add(name)
        self.sightlines[name] = start.name, end.name

    def polar(self, point: PointSymbols, target: PointSymbols, distance: str, bearing: str) -> None:
        self.result(f"{target.y} = {point.y} + {distance}*sin({bearing})")
        self.result(f"{target.x} = {point.x} + {distance}*cos({bearing})")

    @cached_property
    def _keys(self) -> dict[str, tuple[str, ...]]:
        keys: dict[str, tuple[str, ...]] = {name: (s.name,) for s in self.points.values() for name in (s.y, s.x, s.z)}
        keys |= {stroke.symbol: (stroke.start, stroke.end) for stroke in self.strokes}
        return keys | {sweep.symbol: (sweep.at, sweep.end, sweep.start) for sweep in self.sweeps} | self.concerns

    def key_of(self, name: str) -> tuple[str, ...]:
        """The points of the picture that an input or a result is about."""
        return self._keys.get(name, ())

    def values(self) -> dict[str, float]:
        """Every name's value so far, for a task to choose its case by."""
        return evaluate_numbers(self.equations, {name: item.value for name, item in self.inputs.items()})

    def place_of(self, known: PointSymbols) -> tuple[float, float]:
        """y and x."""
        return self.inputs[known.y].value, self.inputs[known.x].value

    def require_apart(self, first: PointSymbols, second: PointSymbols, *cell: str | int) -> None:
        self.check()
        if self.place_of(first) == self.place_of(second):
            message = _("{0} and {1} are at the same place, so there is no direction between them.")
            self.refuse(message.format(first.name, second.name), *cell, points=(first.name, second.name))

    def propagate(self, entries: Sequence[Correlation] = ()) -> Propagation:
        """The observations come first in x, and the known points after them, as in the course."""
        inputs = sorted(self.inputs.values(), key=lambda item: item.name in self.sources)
        asides = [parse_equation(text) for text in self.asides]
        pairs = [*self.pairs, *((point.y, point.x) for point in self.points.values() if point.y)]
        propagation = Propagation(self.equations, inputs, self.correlations(entries), self.unknowns, asides, pairs)
        if propagation.has_errors and (missing := [name for name in propagation if name not in propagation.exact]):
            message = _("{name} is undefined at the true values, so its linear error is not to be trusted.")
            self.report(message.format(name=missing[0]), warning=True)
        self._warn_of_curvature(propagation, pairs)
        return propagation

    def _warn_of_curvature(self, propagation: Propagation, pairs: Sequence[tuple[str, str]]) -> None:
        partners = {own: other for pair in pairs for own, other in (pair, pair[::-1])}
        if found := departures(propagation, partners):
            for message in in_words(found, propagation, self.context.display):
                self.report(message, warning=True)

    def correlations(self, entries: Sequence[Correlation]) -> dict[tuple[str, str], float]:
        inputs = list(self.inputs.values())
        correlations: dict[tuple[str, str], float] = {}
        problems = len(self.problems)
        for row, entry in enumerate(entries):
            pair = entry.first, entry.second

            def reader(pair: tuple[str, str] = pair, text: str = entry.value) -> float:
                value = read(text, NUMBER).value
                check_correlation(pair, value, inputs)
                if pair in correlations or pair[::-1] in correlations:
                    raise InputError(_("The correlation of {0} and {1} is given twice.").format(*pair))
                return value

            if any((*pair, entry.value)):
                correlations[pair] = self.attempt(_("Correlation"), ("correlations", row, "value"), reader) or 0.0
        if len(self.problems) > problems:
            raise InputError(*self.problems)
        return correlations

    def warn_of_missing_sigmas(self, symbols: list[str]) -> None:
        """One observation without σ among others that have it is far more often a slip than a constant."""
        exact = [symbol for symbol in symbols if self.inputs[symbol].noise is None]
        if exact and len(exact) < len(symbols):
            message = _("{names}: no standard deviation is given, so the precision takes it as exact.")
            self.problems.append(Problem(message.format(names=listing(exact)), "warning", cell=self.cells[exact[0]][1]))

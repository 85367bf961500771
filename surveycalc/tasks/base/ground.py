"""Ground and grid in a task's equations. Scale factors and arc-to-chord corrections enter them as named constants."""

import re
from dataclasses import dataclass, field
from statistics import fmean

from surveycalc.arrays import Floats
from surveycalc.geodesy.terrain import Terrain
from surveycalc.i18n import _
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.form import BookScale
from surveycalc.tasks.base.symbols import PointSymbols, distance_caption
from surveycalc.units.dimensions import ANGLE, NUMBER


@dataclass
class Ground:
    """How one calculation's grid differs from the ground. As it stands it does not, and writes nothing."""

    terrain: Terrain | None = None
    heights: dict[str, float] = field(default_factory=dict)
    """Those that the terrain was made with, whether known or assumed."""
    book: BookScale | None = None
    """What stands in for a coordinate system in a job that has none."""
    on_grid: bool = False
    """Whether the typed observations are already reduced."""
    scaled: set[str] = field(default_factory=set)
    """The ends of the lines whose scale was asked for."""
    sighted: set[str] = field(default_factory=set)
    """The ends of those whose direction was."""

    @property
    def differs(self) -> bool:
        return bool(self.terrain or self.book)

    @property
    def reduces(self) -> bool:
        """Whether the typed observations are as they were measured, and have to be brought to the grid."""
        return self.terrain is not None and not self.on_grid

    def factor(self, start: str, end: str) -> float:
        """The combined scale factor: grid over ground."""
        self.scaled |= {start, end}
        if self.terrain:
            return self.terrain.line(start, end).factor
        return self.book.factor if self.book else 1.0

    def area_factor(self, outline: Floats, corners: list[str]) -> float:
        """Grid over ground within `outline`, where the ground is level at the mean height of the corners."""
        self.scaled.update(corners)
        if self.terrain:
            return self.terrain.area_factor(outline, fmean(self.heights[name] for name in corners))
        return self.factor(*corners[:2]) ** 2

    def grid_caption(self, start: PointSymbols, end: PointSymbols) -> str:
        """For a distance between coordinates."""
        if self.differs:
            return _("Grid distance {0} – {1}").format(start.name, end.name)
        return distance_caption(start, end)

    def typed_caption(self, start: PointSymbols, end: PointSymbols) -> str:
        return ground_caption(start, end) if self.reduces else self.grid_caption(start, end)

    def write_factor(self, derivation: Derivation, distance: str, start: PointSymbols, end: PointSymbols) -> str:
        """State the scale factor of the line whose length is named `distance`, and give its symbol."""
        symbol = "m" + _index_of(distance, "d")
        caption = _("Combined scale factor {0} – {1}").format(start.name, end.name)
        derivation.reduction(symbol, caption, self.factor(start.name, end.name), NUMBER, (start.name, end.name))
        return symbol

    def write_arc_to_chord(self, derivation: Derivation, angle: str, at: str, back: str, ahead: str) -> str:
        """State what `angle`, measured clockwise from `back` to `ahead`, gains on the grid. Give its symbol."""
        assert self.terrain
        self.sighted |= {at, back, ahead}
        gain = self.terrain.line(at, ahead).arc_to_chord - self.terrain.line(at, back).arc_to_chord
        symbol = "delta" + _index_of(angle, "beta")
        caption = _("Arc-to-chord and plumb-line correction at {0}, from {1} to {2}").format(at, back, ahead)
        derivation.reduction(symbol, caption, gain, ANGLE, (at, ahead, back))
        return symbol

    def write_ground_distance(self, derivation: Derivation, grid: str, start: PointSymbols, end: PointSymbols) -> str:
        """Give the ground distance D beside the grid distance that is named `grid`, and return its symbol."""
        symbol = "D" + _index_of(grid, "d")
        factor = self.write_factor(derivation, grid, start, end)
        derivation.result(f"{symbol} = {grid}/{factor}", ground_caption(start, end))
        derivation.concerns[symbol] = start.name, end.name
        return symbol

    def grid_distance(self, derivation: Derivation, typed: str, start: PointSymbols, end: PointSymbols) -> str:
        """The symbol of a typed distance on the grid. Whichever of the two was not typed joins the results."""
        if not self.differs:
            return typed
        if not self.reduces:
            derivation.helpers.add(self.write_ground_distance(derivation, typed, start, end))
            self.remark_on_typed_distances(derivation)
            return typed
        symbol = _reduced_name(typed)
        factor = self.write_factor(derivation, typed, start, end)
        derivation.result(f"{symbol} = {factor}*{typed}", self.grid_caption(start, end))
        derivation.helpers.add(symbol)
        derivation.concerns[symbol] = start.name, end.name
        return symbol

    def grid_length(self, derivation: Derivation, typed: str, start: PointSymbols, end: PointSymbols) -> str:
        """The symbol on the grid of a typed offset or radius. It takes the scale of the line that it belongs to."""
        if not self.reduces:
            self.remark_on_typed_distances(derivation)
            return typed
        symbol = _reduced_name(typed)
        derivation.step(f"{symbol} = {self.write_factor(derivation, typed, start, end)}*{typed}")
        return symbol

    def grid_angle(self, derivation: Derivation, typed: str, at: str, back: str, ahead: str) -> str:
        """The symbol of a typed angle on the grid. It is turned clockwise from `back` to `ahead`."""
        if not self.reduces:
            return typed
        symbol = _reduced_name(typed)
        derivation.step(f"{symbol} = {typed} + {self.write_arc_to_chord(derivation, typed, at, back, ahead)}")
        return symbol

    def remark_on_typed_distances(self, derivation: Derivation) -> None:
        if self.book and not self.on_grid:
            message = _(
                "The distances typed here are taken to be on the grid. To have measured ones reduced, choose the "
                "job's coordinate system."
            )
            derivation.remark(message)


def ground_caption(start: PointSymbols, end: PointSymbols) -> str:
    return _("Ground distance {0} – {1}").format(start.name, end.name)


def _index_of(symbol: str, usual: str) -> str:
    """What tells one line's constants from another's: d2 has m2, d_T has m_T, and a has m_a."""
    return symbol.removeprefix(usual) if symbol.startswith(usual) else "_" + symbol


def _reduced_name(symbol: str) -> str:
    """d2 becomes d_r2."""
    return re.sub(r"([0-9]*)$", r"_r\1", symbol, count=1)

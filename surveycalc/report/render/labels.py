"""Place labels so that they cover neither each other nor the points, and rarely a line."""

import math
import unicodedata
from collections.abc import Iterable
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from surveycalc.arrays import Floats, Ints
from surveycalc.report.render.shapes import Polygons, Segments, Shape, Text, Viewport

CELL = 3
"""Pixels. The side of a cell of the map of what is drawn, and so the gap that surely clears a thing."""
_MOST_SAMPLES = 30_000
"""Lines that cross more cells than this fill the view, so that no label could avoid them."""
_BOLD = 1.14
"""How much wider bold type is."""
_WIDTHS = {
    **dict.fromkeys(" .,:;′ilj|!/'", 0.34),
    **dict.fromkeys("″°()[]-frtI₀₁₂₃₄₅₆₇₈₉²³", 0.45),
    **dict.fromkeys("=+−±×<>≤≥→#&wωDGHNOQ", 0.84),
    **dict.fromkeys("MWm%@…—", 1.0),
}
"""Of the type's size, in DejaVu Sans, the widest of the common fonts."""


class Cover(IntEnum):
    """What a cell holds. Each costs a label more than any number of cells of the one before."""

    LINE = 1
    DETAIL = 10_000
    SOLID = 100_000_000


class Label(NamedTuple):
    text: str
    ink: str
    size: float
    bold: bool = False
    backed: bool = False
    """Whether it lies on a patch of paper, which hides what is under it."""

    @property
    def half(self) -> complex:
        """From its centre to a corner."""
        return complex(text_width(self.text, self.size) * (_BOLD if self.bold else 1) / 2 + 1, self.size * 0.6)


@lru_cache(maxsize=1024)
def beside(half: complex, way: complex, gap: float) -> complex:
    """From a place to the centre of a label that lies `gap` clear of it, and of a line through it across `way`."""
    # The nearest corner points at the place, or the middle of a side where the way is nearly along an axis.
    offset = complex(half.real * max(-1, min(4 * way.real, 1)), half.imag * max(-1, min(4 * way.imag, 1)))
    reach = abs(way.real) * half.real + abs(way.imag) * half.imag
    missing = reach - (offset * way.conjugate()).real
    return offset + way * (missing + gap / max(abs(way.real), abs(way.imag)))


def along(half: complex, way: complex, gap: float) -> complex:
    """From a place to the centre of a label on the ray `way`, which enters it after `gap`."""
    return way * (gap + min(half.real / (abs(way.real) or 1e-9), half.imag / (abs(way.imag) or 1e-9)))


class Labels:
    """Keeps a coarse map of what is already drawn. A label with no free place is left out."""

    def __init__(self, view: Viewport) -> None:
        self.view = view
        self.taken = np.zeros((int(view.height) // CELL + 1, int(view.width) // CELL + 1), np.int32)
        self.shapes: list[Shape] = []
        self._lines: list[Floats] = []
        """Those that are not yet on the map."""

    def _mark(self, rows: Ints, columns: Ints, cover: Cover) -> None:
        height, width = self.taken.shape
        cells = np.minimum(np.maximum(rows, 0), height - 1) * width + np.minimum(np.maximum(columns, 0), width - 1)
        taken = self.taken.reshape(-1)
        taken[cells] = np.maximum(taken[cells], int(cover))

    def avoid_points(self, pixels: Floats, radius: float, cover: Cover = Cover.SOLID) -> None:
        cells = ((pixels[self.view.shows(pixels, radius), :, None] + _across(radius)) / CELL).astype(np.intp)
        self._mark(cells[:, 1, :, None], cells[:, 0, None, :], cover)

    def avoid_lines(self, ends: Floats) -> None:
        self._lines.append(ends)

    def _mark_lines(self) -> None:
        """All in one go, which takes hardly longer than one."""
        ends, self._lines = np.vstack(self._lines), []
        steps = ends[:, 2:] - ends[:, :2]
        counts = (np.hypot(*steps.T) / CELL).astype(np.intp) + 2
        if counts.sum() > _MOST_SAMPLES:
            return
        shares = (np.arange(counts.sum()) - (counts.cumsum() - counts).repeat(counts)) / (counts - 1).repeat(counts)
        x, y = (ends[:, axis].repeat(counts) + steps[:, axis].repeat(counts) * shares for axis in (0, 1))
        inside = (x >= 0) & (x <= self.view.width) & (y >= 0) & (y <= self.view.height)
        self._mark((y[inside] / CELL).astype(np.intp), (x[inside] / CELL).astype(np.intp), Cover.LINE)

    def reserve(self, left: float, top: float, right: float, bottom: float) -> None:
        self.taken[_cells(top, bottom), _cells(left, right)] = int(Cover.SOLID)

    def add(self, label: Label, centres: Iterable[complex], *, avoid: Cover = Cover.LINE, margin: float = 0.0) -> bool:
        """Put it at the first of the clearest of these places, if one is free of `avoid` and of anything worse.

        Later labels keep `margin` away from its two ends.
        """
        half, least_cost = label.half, int(avoid)
        best: complex | None = None
        for centre in centres:
            if (cost := self._cost(centre, half, least_cost)) < least_cost:
                least_cost, best = cost, centre
                if not cost:
                    break
        if best is not None:
            low, high = best - half, best + half
            self.reserve(low.real - margin, low.imag, high.real + margin, high.imag)
            if label.backed:
                corners = [[low.real, low.imag], [high.real, low.imag], [high.real, high.imag], [low.real, high.imag]]
                self.shapes.append(Polygons(np.array([corners]), "paper", fill="paper"))
            self.shapes.append(Text(best.real, best.imag, label.text, label.ink, label.size, bold=label.bold))
        return best is not None

    def add_with_leader(self, label: Label, at: complex, ways: Iterable[complex], start: float, gap: float) -> bool:
        """Put it in the clear `gap` away, with a thin line that comes to within `start` of what it names."""
        half = label.half
        for way in ways:
            centre = at + along(half, way, gap)
            if self._cost(centre, half, Cover.LINE):
                continue
            path = [at + way * step for step in range(round(1.5 * (start + CELL)), round(gap), CELL)]
            if all(self._cover_at(pixel) < Cover.SOLID for pixel in path):
                first, last = at + way * start, at + way * gap
                self.add(label, [centre])
                ends = np.array([[first.real, first.imag, last.real, last.imag]])
                self.shapes.append(Segments(ends, "known", label.size / 16))
                self.avoid_lines(ends)
                return True
        return False

    def _cover_at(self, pixel: complex) -> int:
        if 0 <= pixel.real <= self.view.width and 0 <= pixel.imag <= self.view.height:
            return int(self.taken.item(int(pixel.imag) // CELL, int(pixel.real) // CELL))
        return Cover.SOLID

    def _cost(self, centre: complex, half: complex, too_much: int) -> int:
        if self._lines:
            self._mark_lines()
        low, high = centre - half, centre + half
        if low.real < 0 or low.imag < 0 or high.real > self.view.width or high.imag > self.view.height:
            return too_much
        # In a crowd most places are taken, which one cell tells much sooner than all of them.
        if self.taken.item(int(centre.imag) // CELL, int(centre.real) // CELL) >= too_much:
            return too_much
        cells = self.taken[_cells(low.imag, high.imag), _cells(low.real, high.real)]
        if not np.count_nonzero(cells):
            return 0
        return too_much if too_much <= Cover.LINE else int(cells.sum(dtype=np.int64))


@lru_cache(maxsize=32)
def _across(radius: float) -> Floats:
    """Steps over a marker that miss no cell."""
    return np.linspace(-radius, radius, math.ceil(2 * radius / CELL) + 1)


def _cells(start: float, end: float) -> slice:
    """The cells of the coarse map that cover these pixels, along one axis."""
    return slice(max(0, int(start) // CELL), max(0, int(end) // CELL + 1))


@lru_cache(maxsize=4096)
def text_width(text: str, size: float) -> float:
    """An estimate that errs on the wide side for common fonts. The screen rounds the size to whole pixels."""
    return max(size, round(size)) * sum(map(_character_width, text))


def _character_width(character: str) -> float:
    if character in _WIDTHS:
        return _WIDTHS[character]
    if unicodedata.east_asian_width(character) in "WF":
        return 1.0
    return 0.72 if character.isupper() else 0.64

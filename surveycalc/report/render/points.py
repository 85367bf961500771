"""The markers of a figure's points, and as many of their names as there is room for."""

import cmath
import math

import numpy as np

from surveycalc.arrays import Floats, Ints
from surveycalc.report.model.figure import Mark
from surveycalc.report.render.frame import Frame, ring
from surveycalc.report.render.labels import CELL, Cover, Label, beside
from surveycalc.report.render.shapes import Polygons, Segments

MANY = 1200
"""With more points of a kind in view than this, they are drawn more cheaply."""
_FEW = 40
"""Fewer points in view than this have full markers, and names in bold."""
_FULL, _SMALL, _DOT = 4.0, 2.5, 1.3
"""Radii in pixels. As dots, shots along a kerb stay apart, and the stations stand out among them."""
_DOTS_APART = 7
_SYMBOL = 3.6
"""Pixels. The radius of a code's symbol."""
_MOST_TRIED = 350
"""Among more points than this, only a spread is offered a name."""
_MOST_SPREAD = 80
_APART = 2.0
"""In sizes of type, the least distance between two points of a spread."""
_MOST_SELECTED, _LONGEST_NAME = 20, 24
_AROUND = tuple(cmath.rect(1, -math.radians(turn)) for turn in (45, 135, -45, -135, 90, 0, -90, 180))
_LEADER_WAYS = tuple(way * cmath.rect(1, turn) for turn in (0, math.pi / 8) for way in _AROUND)
_FURTHER, _LEADERS = 6, (16, 28, 44)
"""Pixels past its marker: a name that still needs no leader, and the leaders that are tried."""
_SHAPES = {
    Mark.DETAIL: (ring(8), "known", "known"),
    Mark.NEW: (ring(12), "unknown", "paper"),
    Mark.DATUM: (ring(4, math.pi / 4), "unknown", "unknown"),
    Mark.KNOWN: (ring(3), "known", "known"),
    Mark.LOOSE: (ring(4), "error", "selected"),
}
"""The outline, its ink and its fill. The later lie on top."""


def marker_radius(frame: Frame) -> float:
    """Markers shrink where the points are many and a typical line is short."""
    spacing = frame.figure.spacing * frame.view.scale / frame.size
    if spacing > 40 or np.count_nonzero(frame.figure.marks[frame.visible] != Mark.DETAIL) < _FEW:
        return _FULL * frame.size
    return (_SMALL if spacing > 10 else _DOT) * frame.size


def draw_selection(frame: Frame) -> None:
    index = frame.figure.index
    keys = [[index[name] for name in key if name in index] for key in frame.look.selected]
    lines = [(key[0], other) for key in keys for other in key[1:]]
    if len(ends := frame.view.clipped(frame.between(np.array(lines, np.intp).reshape(-1, 2)))):
        frame.drawn.append(Segments(ends, "selected", 7 * frame.size))
    points = frame.pixels[[key[0] for key in keys if len(key) == 1]]
    if len(points := points[frame.view.shows(points, 20)]):
        frame.drawn.append(Polygons(points[:, None] + ring(20) * 12 * frame.size, "selected", fill="selected"))


def _first_in_each(cells: Floats) -> Ints:
    """The rows at which a cell, given by its column and row, comes for the first time."""
    return np.sort(np.unique((cells - cells[0]) @ [1, 1e5], return_index=True)[1])


class Points:
    """In a crowd, the points of an even spread keep their full markers and get the names. The rest shrink."""

    def __init__(self, frame: Frame) -> None:
        self.frame, self.marks, self.radius = frame, frame.figure.marks, marker_radius(frame)
        named = frame.visible[~frame.bare[frame.visible]]
        named = named[frame.view.shows(frame.pixels[named], 0)]
        # The first names get the best places: those of loose points, then of known, datum and new ones.
        self.ranked = named[np.argsort(np.where(self.marks[named] == Mark.LOOSE, -1, self.marks[named]), kind="stable")]
        self.few = len(named) < _FEW
        index = frame.figure.index
        chosen = [index[name] for key in frame.look.selected[:_MOST_SELECTED] for name in key if name in index]
        self.selected = [i for i in chosen if i in named]
        has_details = bool((self.marks[frame.visible] == Mark.DETAIL).any())
        # Where the stations are dots themselves, a name could not tell them from the details that it may hide.
        self.among_details = has_details and self.radius > _DOT * frame.size
        stations = self.ranked[self.marks[self.ranked] != Mark.DETAIL]
        firsts = stations.tolist() if len(stations) < _FEW else []
        rest = self.ranked.tolist() if self.few else self._spread()
        self.leading = list(dict.fromkeys([*self.selected, *firsts, *rest]))

    def _spread(self) -> list[int]:
        frame, apart = self.frame, _APART * self.frame.font
        # The cells lie on the ground, so that a pan keeps the same names.
        places = frame.figure.places[self.ranked] * frame.view.scale
        while True:
            firsts = _first_in_each(np.floor(places / apart))
            if len(firsts) <= 2 * _MOST_SPREAD:
                break
            apart *= max(1.25, math.sqrt(len(firsts) / _MOST_SPREAD / 2))
        spots = places[firsts] @ [1, 1j]
        near, free = np.abs(spots[:, None] - spots) < apart, np.ones(len(spots), bool)
        spread = []
        for row, point in enumerate(self.ranked[firsts].tolist()):
            if free[row]:
                spread.append(point)
                free &= ~near[row]
        return spread

    def _reach(self, mark: int, radius: float) -> float:
        """From the centre of a marker to its corners."""
        size = self.frame.size
        if mark == Mark.DETAIL:
            return _DOT * size
        if mark in (Mark.KNOWN, Mark.LOOSE):
            return max(radius * 1.8, 5 * size)
        return radius * (1.35 if mark == Mark.DATUM else 1)

    def draw(self) -> None:
        frame = self.frame
        coded = np.zeros(len(frame.pixels), bool)
        for layer in frame.figure.codes if "codes" in frame.look.layers else ():
            coded[layer.points] = self.marks[layer.points] == Mark.DETAIL
        symbols = frame.pixels[frame.visible[coded[frame.visible]]]
        if len(symbols):
            frame.labels.avoid_points(symbols, _SYMBOL * frame.size if len(symbols) <= MANY else 0, Cover.DETAIL)
        self._draw_markers(frame.visible[~coded[frame.visible]], self.radius)
        if self.radius < _FULL * frame.size:
            leading = np.array(self.leading, np.intp)
            self._draw_markers(leading[~coded[leading]], _FULL * frame.size)

    def _draw_markers(self, points: Ints, radius: float) -> None:
        frame, marks = self.frame, self.marks[points]
        for mark, (outline, ink, fill) in _SHAPES.items():
            pixels, reach = frame.pixels[points[marks == mark]], self._reach(mark, radius)
            if not len(pixels):
                continue
            is_dot = mark == Mark.DETAIL or (radius <= _DOT * frame.size and mark in (Mark.NEW, Mark.DATUM))
            if len(pixels) > MANY:
                reach = 1
                frame.drawn.append(Segments(np.hstack([pixels - (1, 0), pixels + np.array([1, 0])]), ink, 2))
            elif is_dot and mark != Mark.DETAIL:
                dots = self._apart(points[marks == mark])
                frame.drawn.append(Polygons(dots[:, None] + outline * reach, ink, 0.5, ink))
            else:
                width = frame.size * (1.5 if radius >= _FULL * frame.size and not is_dot else 1)
                frame.drawn.append(Polygons(pixels[:, None] + outline * reach, ink, width, fill))
            frame.labels.avoid_points(pixels, reach, Cover.DETAIL if is_dot else Cover.SOLID)

    def _apart(self, points: Ints) -> Floats:
        """Dots that touch would run together and pass for a line, so one stands for those under it."""
        frame = self.frame
        cells = np.floor(frame.figure.places[points] * frame.view.scale / (_DOTS_APART * frame.size))
        return frame.pixels[points[_first_in_each(cells)]]

    def name(self) -> None:
        for rank, point in enumerate(self.leading):
            self._name_leading(point, with_leader=rank < _FEW)
        if len(self.ranked) <= _MOST_TRIED and self.radius > _DOT * self.frame.size:
            leading = set(self.leading)
            for point in self.ranked.tolist():
                if point not in leading:
                    label = self._label(point)
                    self.frame.labels.add(label, self._around(point, label, 0), avoid=self._avoided(point))

    def _outranks_details(self, point: int) -> bool:
        """One finds one's way among details by the stations and the control, so their names may hide some."""
        return self.among_details and (point in self.selected or self.marks.item(point) != Mark.DETAIL)

    def _avoided(self, point: int) -> Cover:
        return Cover.SOLID if point in self.selected or self._outranks_details(point) else Cover.DETAIL

    def _label(self, point: int) -> Label:
        text, ink = self.frame.figure.names[point], "text"
        if len(text) > _LONGEST_NAME:
            text = text[: _LONGEST_NAME - 1] + "…"
        if self.marks[point] == Mark.LOOSE:
            text, ink = text + " ?", "error"
        return Label(text, ink, self.frame.font * (1 if self.few else 0.85), self.few, self._outranks_details(point))

    def _clearance(self, point: int) -> float:
        size = self.frame.size
        return max(self._reach(self.marks.item(point), _FULL * size), _SYMBOL * size)

    def _around(self, point: int, label: Label, further: float) -> list[complex]:
        at, half, gap = self.frame.spot(point), label.half, self._clearance(point) + CELL + further
        return [at + beside(half, way, gap) for way in _AROUND]

    def _name_leading(self, point: int, *, with_leader: bool) -> None:
        """In the clear, even a little way off; or else over lines, and over details if it outranks them."""
        frame, label = self.frame, self._label(point)
        near = self._around(point, label, 0)
        if frame.labels.add(label, near):
            return
        if self.few and frame.labels.add(label, self._around(point, label, _FURTHER * frame.size)):
            return
        start = self._clearance(point)
        for length in _LEADERS if with_leader else ():
            if frame.labels.add_with_leader(label, frame.spot(point), _LEADER_WAYS, start, start + length * frame.size):
                return
        frame.labels.add(label, near, avoid=self._avoided(point))

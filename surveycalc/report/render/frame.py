"""One drawing of a figure while it is being made: where its points lie, and the shapes so far."""

import cmath
import math
from functools import cache
from typing import Any

import numpy as np

from surveycalc.arrays import Floats, Ints
from surveycalc.report.model.figure import Figure, Mark
from surveycalc.report.render.labels import Labels
from surveycalc.report.render.look import Look, bare_points
from surveycalc.report.render.shapes import Polygons, Segments, Shape, Viewport


@cache
def ring(corners: int, turn: float = 0.0) -> Floats:
    angles = np.linspace(0, math.tau, corners, endpoint=False) + turn
    return np.stack([np.sin(angles), -np.cos(angles)], axis=1)


def as_complex(pixels: Floats) -> Any:
    """x + iy, in which a turn is a product."""
    return pixels[:, 0] + 1j * pixels[:, 1]


def error_scale(figure: Figure, view: Viewport, look: Look) -> float:
    """Pixels for each metre of error. A typical error is a share of a typical line, and well within the view."""
    typical = look.error_size or figure.error_size
    share = 0.45 if len(figure.ellipses) < 12 else 0.25
    longest = min(view.width, view.height) / (6 if figure.arrows else 10)
    reach = min(max(share * figure.spacing * view.scale, 9), longest) * look.error_zoom
    return reach / typical if typical > 1e-12 else 0.0


class Frame:
    def __init__(self, figure: Figure, view: Viewport, look: Look) -> None:
        self.figure, self.view, self.look = figure, view, look
        self.size, self.font = look.size, look.font * look.size
        self.pixels = view.pixels(figure.places)
        self.visible = np.flatnonzero(view.shows(self.pixels, 20) & (figure.marks != Mark.HIDDEN))
        self.bare = bare_points(figure, look)
        self.error_scale = error_scale(figure, view, look)
        self.labels = Labels(view)
        self.drawn: list[Shape] = []

    def spot(self, point: int) -> complex:
        return complex(*self.pixels[point].tolist())

    def between(self, ends: Ints) -> Floats:
        return self.pixels[ends].reshape(-1, 4)

    def segments(self, ends: Floats, ink: str, width: float, dashed: bool = False) -> None:
        if len(ends) and len(ends := self.view.clipped(ends)):
            self.drawn.append(Segments(ends, ink, width * self.size * self.look.weight, dashed))
            self.labels.avoid_lines(ends)

    def arrow(self, start: complex, end: complex, ink: str, width: float) -> None:
        if abs(end - start) > 2 and abs(end) < 1e5:
            back = (start - end) / abs(start - end) * min(7 * self.size, abs(start - end))
            head = np.array([end, end + back * cmath.rect(1, 0.4), end + back * cmath.rect(1, -0.4)])
            neck = end + back / 2
            self.segments(np.array([[start.real, start.imag, neck.real, neck.imag]]), ink, width)
            self.drawn.append(Polygons(np.stack([head.real, head.imag], axis=1)[None], ink, 1, ink))

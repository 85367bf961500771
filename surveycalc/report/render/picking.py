"""What lies under the cursor, and how it is pointed out."""

import numpy as np

from surveycalc.report.model.figure import Figure, Mark
from surveycalc.report.model.tables import Key
from surveycalc.report.render.frame import ring
from surveycalc.report.render.labels import Label, beside
from surveycalc.report.render.look import Look, bare_points
from surveycalc.report.render.shapes import Polygons, Shape, Text, Viewport

_REACH = 10
"""Pixels from a point within which a click selects it."""
_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])


def point_at(figure: Figure, view: Viewport, look: Look, x: float, y: float) -> str | None:
    gaps = np.where(figure.marks == Mark.HIDDEN, np.inf, np.hypot(*(view.pixels(figure.places) - (x, y)).T))
    return figure.names[np.argmin(gaps)] if gaps.min(initial=np.inf) <= _REACH * look.size else None


def pick(figure: Figure, view: Viewport, look: Look, x: float, y: float) -> Key:
    """The point, or else the line, that lies under this pixel."""
    if (name := point_at(figure, view, look, x, y)) is not None:
        return (name,)
    pixels = view.pixels(figure.places) - (x, y)
    ends = figure.ends[figure.lines_without(bare_points(figure, look))]
    start, step = pixels[ends[:, 0]], pixels[ends[:, 1]] - pixels[ends[:, 0]]
    along = np.clip(-(start * step).sum(axis=1) / np.maximum((step**2).sum(axis=1), 1e-12), 0, 1)
    gaps = np.linalg.norm(start + step * along[:, None], axis=1)
    if gaps.min(initial=np.inf) <= _REACH * look.size / 2:
        return tuple(figure.names[i] for i in ends[np.argmin(gaps)])
    return ()


def pointed_out(figure: Figure, view: Viewport, look: Look, name: str, *, with_name: bool) -> list[Shape]:
    """A ring round the point, and a tag with its name on the side where the view has room."""
    pixel, radius = view.pixels(figure.places[figure.index[name]]), _REACH * look.size
    shapes: list[Shape] = [Polygons((pixel + ring(24) * radius)[None], "observed", 1.5 * look.size)]
    if with_name:
        label = Label(name, "text", look.font * look.size, bold=True)
        half = label.half + (3 + 2j) * look.size
        way = -1j if pixel[1] > 2 * (radius + half.imag) else 1j
        centre = complex(*pixel) + beside(half, way, 1.3 * radius)
        x = max(half.real, min(centre.real, view.width - half.real))
        corners = _CORNERS * (half.real, half.imag) + (x, centre.imag)
        shapes.append(Polygons(corners[None], "observed", 1, "paper"))
        shapes.append(Text(x, centre.imag, name, label.ink, label.size, bold=True))
    return shapes

"""The shapes of a figure's codes: their lines, their marks and their legend."""

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.i18n import _
from surveycalc.report.model.figure import CodeLayer, Figure
from surveycalc.report.render.labels import text_width
from surveycalc.report.render.look import Look
from surveycalc.report.render.shapes import Polygons, Segments, Shape, Text, Viewport

_RADII = ((150, 3.6), (1000, 2.6), (4000, 1.9))
"""For up to so many marks in view, their radius in pixels. More are dots, which overlap less and draw faster."""
_DOT = np.array([[-1.0, 0, 1, 0]])
_ON_LINE = 0.6
"""The share of its size that a mark has on a line, which it must not hide."""
_LONGEST_TITLE = 14
_KEY_WIDTH, _KEY_TOP, _KEY_MARGIN = 26, 50, 5
"""Pixels: the sample before a title, the north arrow above, and the paper around."""
_KEY_TYPE, _KEY_LEADING = 0.85, 1.3
_WIDEST_KEY = 1 / 3
"""Of the view. A narrower view has no legend."""


def coded_shapes(figure: Figure, pixels: Floats, view: Viewport, size: float) -> tuple[list[Segments], list[Segments]]:
    """A batch of lines and a batch of marks for each code."""
    lines: list[Segments] = []
    marks: list[Segments] = []
    shown = view.shows(pixels, 10)
    count = sum(np.count_nonzero(shown[layer.points]) for layer in figure.codes)
    radius = next((radius for most, radius in _RADII if count <= most), 0)
    for layer in figure.codes:
        if len(ends := view.clipped(pixels[layer.ends].reshape(-1, 4))):
            lines.append(Segments(ends, layer.colour, (1.4 if radius else 1) * size))
        centres = np.tile(pixels[layer.points[shown[layer.points]]], 2)
        if len(centres) and radius:
            strokes = _strokes(layer, radius * size * (_ON_LINE if len(layer.ends) else 1))
            marks.append(Segments((centres[:, None] + strokes).reshape(-1, 4), layer.colour, size))
        elif len(centres):
            marks.append(Segments(centres + _DOT, layer.colour, 1 if len(layer.ends) else 2))
    return lines, marks


def _strokes(layer: CodeLayer, radius: float) -> Floats:
    return layer.strokes * (radius, -radius, radius, -radius)


def _title(layer: CodeLayer) -> str:
    return layer.title if len(layer.title) <= _LONGEST_TITLE else layer.title[: _LONGEST_TITLE - 1] + "…"


def _more(count: int) -> str:
    return _("{count} more").format(count=count)


def key_width(figure: Figure, width: float, size: float, font: float) -> float:
    """The room that the legend takes at the right of a view so wide."""
    if not figure.codes:
        return 0.0
    titles = [_more(len(figure.codes)), *map(_title, figure.codes)]
    wanted = (_KEY_WIDTH + 2 * _KEY_MARGIN) * size + max(text_width(title, _KEY_TYPE * font * size) for title in titles)
    return wanted if wanted <= _WIDEST_KEY * width else 0.0


def key_shapes(
    figure: Figure, pixels: Floats, view: Viewport, look: Look, foot: float
) -> tuple[list[Shape], tuple[float, float, float, float]]:
    """The legend of the codes in view, and its left, top, right and bottom. The rarest give way if it is too long.

    The scale bars take the height `foot` below it.
    """
    size, font = look.size, look.font
    shown, width = view.shows(pixels, 0), key_width(figure, view.width, size, font)
    font *= _KEY_TYPE * size
    step, top, left = _KEY_LEADING * font, _KEY_TOP * size, view.width - width
    counts = [np.count_nonzero(shown[layer.points]) + np.count_nonzero(shown[layer.ends]) for layer in figure.codes]
    commonest = [int(i) for i in np.argsort(np.negative(counts), kind="stable") if counts[i]]
    room = int((view.height - top - foot) / step)
    if not (width and commonest and room > 1):
        return [], (0, 0, 0, 0)
    kept = commonest if len(commonest) <= room else commonest[: room - 1]
    layers = sorted((figure.codes[i] for i in kept), key=lambda layer: (not len(layer.ends), layer.title))
    bottom = top + step * min(len(commonest), room)
    corners = np.array([[(left, top), (view.width - 2, top), (view.width - 2, bottom), (left, bottom)]])
    shapes: list[Shape] = [Polygons(corners, "grid", fill="paper", opacity=0.85)]
    start, middle, end = (left + (_KEY_MARGIN + share * _KEY_WIDTH) * size for share in (0, 0.4, 0.8))
    text_left = start + _KEY_WIDTH * size
    for row, layer in enumerate(layers):
        y = top + (row + 0.5) * step
        if len(layer.ends):
            shapes.append(Segments(np.array([[start, y, end, y]]), layer.colour, 1.4 * size))
        shapes.append(Segments(_strokes(layer, _RADII[0][1] * size) + np.array([middle, y] * 2), layer.colour, size))
        shapes.append(Text(text_left, y, _title(layer), "text", font, "start"))
    if len(kept) < len(commonest):
        shapes.append(Text(text_left, bottom - step / 2, _more(len(commonest) - len(kept)), "known", font, "start"))
    return shapes, (left, top, view.width, bottom)

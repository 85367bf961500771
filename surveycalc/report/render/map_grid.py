"""The grid of a map, whose coordinates stand inside the view and take no room from the figure."""

import math
from collections.abc import Iterator

import numpy as np

from surveycalc.report.render.frame import Frame
from surveycalc.report.render.labels import Cover, Label
from surveycalc.report.render.shapes import Segments, round_size
from surveycalc.units.printing import fixed

_MOST_APART = 190
"""Pixels between the lines."""
TICK_TYPE = 0.85
Tick = tuple[Label, complex]
"""A number of a grid, and its centre."""


def draw_grid(frame: Frame) -> list[Tick]:
    view, unit, font = frame.view, frame.look.length.size, TICK_TYPE * frame.font
    east, south = view.place(view.width, view.height)
    apart, sign = _MOST_APART * frame.size / view.scale / unit, frame.figure.sign
    lines, ticks = [], []
    for value, text in round_values(view.west / unit, east / unit, apart, sign):
        x, label = (value * unit - view.west) * view.scale, Label(f"y {text}", "known", font)
        lines.append((x, 0.0, x, view.height))
        ticks.append((label, complex(x + 2, 1) + label.half))
    for value, text in round_values(south / unit, view.north / unit, apart, sign):
        y, label = (view.north - value * unit) * view.scale, Label(f"x {text}", "known", font)
        lines.append((0.0, y, view.width, y))
        ticks.append((label, complex(2, y - 1) + label.half.conjugate()))
    frame.drawn.append(Segments(np.array(lines).reshape(-1, 4), "grid", 0.7))
    return ticks


def label_ticks(frame: Frame, ticks: list[Tick]) -> None:
    for label, centre in ticks:
        frame.labels.add(label, [centre], avoid=Cover.DETAIL)


def round_values(low: float, high: float, most_apart: float, sign: int = 1) -> Iterator[tuple[float, str]]:
    """Each with its text, which is that of the value times `sign`."""
    step = round_size(most_apart)
    decimals = max(0, -math.floor(math.log10(step * 1.01)))
    for count in range(math.ceil(low / step), math.floor(high / step) + 1):
        yield count * step, fixed(sign * count * step, decimals)

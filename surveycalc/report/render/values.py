"""The arcs of a figure's angles, and the labels of its angles, lines and regions."""

import cmath
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from surveycalc.report.model.figure import STYLES, DrawnAngle
from surveycalc.report.render.frame import Frame, as_complex
from surveycalc.report.render.labels import CELL, Cover, Label, along, beside

_TYPE = 0.92
"""The size of a value's type, against a name's."""
_ARC, _ARC_STEP, _NORTH_ARM = 18, 5, 45
_SHORTEST_ARM, _SHORTEST_LINE = 30, 25
"""Pixels. An angle with a shorter arm is not drawn, and a shorter line has no label."""
_ANGLE_GAPS = (5, 11, 18, 30, 46, 66)
"""Pixels past the arc."""
_SHARES = (0.5, 0.38, 0.62, 0.27, 0.73)
"""Where along its line a label is tried."""
_LEADERS = (18, 32)
_REGION_STEPS = sorted((complex(x, y) for x in range(-2, 3) for y in range(-2, 3)), key=abs)
"""In sizes of type, where round its place a region's label is tried."""


class Sweep(NamedTuple):
    """An angle in pixels."""

    angle: DrawnAngle
    bisector: complex
    opening: float
    radius: float
    arm: float


def draw_angles(frame: Frame) -> list[Sweep]:
    sweeps = []
    seen: dict[int, int] = {}
    for angle in frame.figure.angles:
        at = frame.spot(angle.at)
        start = -1j * frame.figure.sign if angle.start < 0 else frame.spot(angle.start) - at
        end = frame.spot(angle.end) - at
        if abs(end) < _SHORTEST_ARM * frame.size or not frame.view.shows(frame.pixels[angle.at], 0):
            continue
        seen[angle.at] = seen.get(angle.at, -1) + 1
        opening = cmath.phase(end / start) % math.tau if start else 0
        ways = np.exp(1j * (cmath.phase(start) + np.linspace(0, opening, 25)))
        radius = (_ARC + _ARC_STEP * seen[angle.at]) * frame.size
        arc = at + ways * radius
        frame.segments(np.stack([arc.real[:-1], arc.imag[:-1], arc.real[1:], arc.imag[1:]], axis=1), angle.style, 1.1)
        if angle.start < 0:
            tip = at + _NORTH_ARM * frame.size * start
            frame.segments(np.array([[at.real, at.imag, tip.real, tip.imag]]), "helper", 1, True)
        sweeps.append(Sweep(angle, complex(ways[12]), opening, radius, abs(end)))
    return sweeps


def label_angle(frame: Frame, sweep: Sweep) -> None:
    """Inside its angle, where it cannot be taken for another's. With no room there, the symbol stands alone."""
    label = Label(sweep.angle.label, sweep.angle.style, frame.font * _TYPE)
    if label.text and not frame.labels.add(label, _within(frame, sweep, label)):
        symbol = _symbol(label)
        frame.labels.add(symbol, _within(frame, sweep, symbol), avoid=_last_resort(label))


def _within(frame: Frame, sweep: Sweep, label: Label) -> Iterator[complex]:
    at, half = frame.spot(sweep.angle.at), label.half
    others = as_complex(frame.pixels[frame.visible[~frame.bare[frame.visible]]])
    gaps, farthest = np.abs(others - at), sweep.radius + _ANGLE_GAPS[-1] * frame.size
    rivals = (others[(gaps > sweep.radius) & (gaps < 2 * farthest)] - at).tolist()
    for gap in _ANGLE_GAPS:
        reach = sweep.radius + gap * frame.size
        if gap > _ANGLE_GAPS[1] and reach > sweep.arm / 2:
            return
        for share in (0, 0.15, -0.15, 0.3, -0.3):
            way = sweep.bisector * cmath.rect(1, share * sweep.opening)
            # A label that begins nearer to another point would be taken for that one's.
            if all(abs(rival - way * reach) > reach for rival in rivals):
                yield at + along(half, way, reach)


def label_lines(frame: Frame) -> None:
    figure = frame.figure
    for line, text in figure.line_labels.items():
        seen = frame.view.clipped(frame.between(figure.ends[line]))
        if not len(seen):
            continue
        start, end = complex(*seen[0, :2].tolist()), complex(*seen[0, 2:].tolist())
        if abs(end - start) > _SHORTEST_LINE:
            style = STYLES[figure.styles[line]]
            _label_line(frame, start, end, Label(text, "observed" if style == "helper" else style, frame.font * _TYPE))


def _label_line(frame: Frame, start: complex, end: complex, label: Label) -> None:
    left, labels = -1j * (end - start) / abs(end - start), frame.labels

    def alongside(half: complex) -> list[complex]:
        offsets = [beside(half, side, CELL + frame.size) for side in (left, -left)]
        return [start + (end - start) * share + offset for share in _SHARES for offset in offsets]

    # Two values that stand end to end would read as one.
    if labels.add(label, alongside(label.half), margin=label.size):
        return
    symbol = _symbol(label)
    if labels.add(symbol, alongside(symbol.half)):
        return
    ways = [side * cmath.rect(1, turn) for turn in (0, 0.6, -0.6) for side in (left, -left)]
    if not any(labels.add_with_leader(symbol, (start + end) / 2, ways, 0, gap * frame.size) for gap in _LEADERS):
        labels.add(symbol, alongside(symbol.half), avoid=_last_resort(label))


def _symbol(label: Label) -> Label:
    return label._replace(text=label.text.partition(" = ")[0])


def _last_resort(label: Label) -> Cover:
    """A bare symbol is what an exercise refers to, so it may lie on a line. A value can be read in the tables."""
    return Cover.LINE if " = " in label.text else Cover.DETAIL


def label_regions(frame: Frame) -> None:
    for region in frame.figure.regions:
        at = complex(*frame.view.pixels(region.label_place).tolist())
        label = Label(region.label, "unknown" if region.shaded else "text", frame.font * _TYPE)
        centres = [at + step * label.size for step in _REGION_STEPS]
        if not frame.labels.add(label, centres):
            frame.labels.add(_symbol(label), centres, avoid=_last_resort(label))

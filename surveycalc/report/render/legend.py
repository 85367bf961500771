"""The north arrow, and the rows at the foot of a figure: its note, its scale bars and the key of its colours."""

from typing import NamedTuple

import numpy as np

from surveycalc.i18n import _
from surveycalc.report.model.figure import FREEDOM, Figure
from surveycalc.report.model.levels import factor_text, probability_text
from surveycalc.report.render.frame import Frame
from surveycalc.report.render.labels import text_width
from surveycalc.report.render.lines import GRADE_INKS, grade_limits
from surveycalc.report.render.look import Look, bare_points
from surveycalc.report.render.shapes import Polygons, Segments, Text, round_size
from surveycalc.units.dimensions import FEET
from surveycalc.units.printing import Format, fixed, significant

_TYPE, _LEADING = 0.88, 1.6
_EDGE, _GAP, _APART, _SAMPLE, _BAR = 8, 5, 12, 18, 80
"""Pixels: the margin, from a sample to its text, between entries, a colour's sample, and the longest bar."""
_LONGEST_BAR = 1 / 8
"""Of the view's width."""
_WIDE_LENGTH = "500 mm"
"""The rows are broken for this length, so that a zoom does not move them."""


class _Entry(NamedTuple):
    text: str
    ink: str
    bar: str = ""
    """Whose scale its bar shows: "map" or "errors"."""
    grade: int | None = None


def legend_height(figure: Figure, look: Look, width: float) -> float:
    return len(_rows(figure, look, width)) * _LEADING * _font(look)


def draw_north(frame: Frame) -> None:
    font, size = _font(frame.look), frame.size
    tip = complex(frame.view.width - 12 * size, 20 * size)
    frame.arrow(tip + 22j * size, tip, "text", 1.3)
    frame.drawn.append(Text(tip.real, tip.imag - font * 0.8, _("N"), "text", font, bold=True))
    frame.labels.reserve(tip.real - font, 0, frame.view.width, tip.imag + 24 * size)


def draw_legend(frame: Frame) -> float:
    """Returns the height that it takes."""
    view, step = frame.view, _LEADING * _font(frame.look)
    rows = _rows(frame.figure, frame.look, view.width)
    for number, entries in enumerate(rows):
        top, first = view.height - (len(rows) - number) * step, len(frame.drawn)
        x = _EDGE * frame.size
        for entry in entries:
            x = _draw_entry(frame, entry, x, top + step / 2) + _APART * frame.size
        right = x - _APART * frame.size / 2
        paper = np.array([[(1, top), (right, top), (right, top + step - 1), (1, top + step - 1)]])
        frame.drawn.insert(first, Polygons(paper, "paper", 0, "paper", 0.85))
        frame.labels.reserve(0, top, right, top + step)
    return len(rows) * step


def _font(look: Look) -> float:
    return _TYPE * look.font * look.size


def _longest_bar(look: Look, width: float) -> float:
    return min(_BAR * look.size, _LONGEST_BAR * width)


def _entries(figure: Figure, look: Look) -> list[_Entry]:
    entries = [_Entry(figure.note, "known")] if figure.note else []
    if figure.sketch:
        return entries
    entries.append(_Entry("", "text", "map"))
    ellipses = figure.ellipses_without(bare_points(figure, look))
    has_errors = (look.error_size or figure.error_size) > 1e-12
    if has_errors and len(ellipses) and look.layers & {"ellipses", "relative"}:
        drawn = np.vstack([ellipses, figure.relative]) if "relative" in look.layers else ellipses
        level = look.confidence, drawn[:, FREEDOM]
        caption = _("ellipses at {probability}, factor {factor}").format(
            probability=probability_text(*level), factor=factor_text(*level)
        )
        entries.append(_Entry(caption, "ellipse", "errors"))
    elif has_errors and figure.arrows and "arrows" in look.layers:
        entries.append(_Entry(figure.arrow_caption, "error", "errors"))
    if look.colouring in figure.scores and "lines" in look.layers:
        bad, fair = (fixed(limit, 1) for limit in grade_limits(figure, look))
        if look.colouring == "residual":
            texts = f"≤ {fair}", f"{fair} – {bad}", f"> {bad}"
        else:
            texts = f"r ≥ {fair}", f"{bad} – {fair}", f"< {bad}"
        entries += [_Entry(text, "text", grade=grade) for grade, text in enumerate(texts)]
    return entries


def _rows(figure: Figure, look: Look, width: float) -> list[list[_Entry]]:
    def wanted(entry: _Entry) -> float:
        text = text_width(entry.text, _font(look))
        if entry.bar:
            return _longest_bar(look, width) + _GAP * look.size + text_width(_WIDE_LENGTH, _font(look)) + text
        return text if entry.grade is None else text + (_SAMPLE + _GAP) * look.size

    room, left = width - _EDGE * look.size, 0.0
    rows: list[list[_Entry]] = []
    for whole in _entries(figure, look):
        is_too_long = whole.bar and whole.text and wanted(whole) > room
        for entry in (whole._replace(text=""), whole._replace(bar="")) if is_too_long else (whole,):
            if wanted(entry) > left:
                rows.append([])
                left = room
            rows[-1].append(entry)
            left -= wanted(entry) + _APART * look.size
    return rows


def _draw_entry(frame: Frame, entry: _Entry, x: float, y: float) -> float:
    """Returns where it ends."""
    size, text, length = frame.size, entry.text, frame.look.length
    if entry.bar:
        scale = frame.view.scale if entry.bar == "map" else frame.error_scale
        metres = round_size(_longest_bar(frame.look, frame.view.width) / scale / length.size) * length.size
        end, tick = x + metres * scale, 3.5 * size
        ends = np.array([[x, y, end, y], [x, y - tick, x, y + tick], [end, y - tick, end, y + tick]])
        frame.drawn.append(Segments(ends, entry.ink, 1.3 * size))
        x, text = end + _GAP * size, f"{_length(metres, length)}  {text}".rstrip()
    elif entry.grade is not None:
        sample = np.array([[x, y, x + _SAMPLE * size, y]])
        frame.drawn.append(Segments(sample, GRADE_INKS[entry.grade], (1.6 + entry.grade) * size))
        x += (_SAMPLE + _GAP) * size
    font = _font(frame.look)
    if x + text_width(text, font) > frame.view.width:
        font = max(1, int((frame.view.width - x) / text_width(text, 1)))
    frame.drawn.append(Text(x, y, text, entry.ink, font, "start"))
    return x + text_width(text, font)


def _length(metres: float, length: Format) -> str:
    if length.unit in FEET:
        return f"{significant(metres / length.size, 3)} {length.unit}"
    if metres >= 1e3:
        unit, size = "km", 1e3
    elif metres >= 0.1:
        unit, size = "m", 1.0
    else:
        unit, size = "mm", 1e-3
    return f"{significant(metres / size, 3)} {unit}"

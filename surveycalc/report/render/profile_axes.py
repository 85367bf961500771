"""The grid of a profile, whose heights are on a scale of their own."""

import numpy as np

from surveycalc.i18n import _
from surveycalc.report.model.figure import Profile
from surveycalc.report.render.frame import Frame
from surveycalc.report.render.labels import Label, text_width
from surveycalc.report.render.map_grid import TICK_TYPE, Tick, round_values
from surveycalc.report.render.shapes import Segments

_APART = 14, 7
"""In lines of type, the most room between the lines of distance, and between those of height."""


def heights_width(font: float) -> float:
    """The room that the numbers of the heights take at the left."""
    return text_width("0000.00 m", font)


def draw_profile_axes(frame: Frame, profile: Profile) -> list[Tick]:
    view, length, font = frame.view, frame.look.length, TICK_TYPE * frame.font
    east, south = view.place(view.width, view.height)
    lines, ticks = [], []
    unit, name = (length.size, length.unit) if profile.has_distances else (1.0, "")
    wanted = _APART[0] * font / view.scale / unit
    for value, text in round_values(max(view.west, 0) / unit, east / unit, wanted if name else max(wanted, 1)):
        x = (value * unit - view.west) * view.scale
        lines.append((x, 0.0, x, view.height - 2 * font))
        label = Label(f"{text} {name}" if name else _("setup {number}").format(number=text), "known", font)
        if x > 4 * font and (value or name):
            ticks.append((label, complex(x + 2, 1) + label.half))
    unit = length.size * profile.exaggeration
    for value, text in round_values(south / unit, view.north / unit, _APART[1] * font / view.scale / unit):
        y, label = (view.north - value * unit) * view.scale, Label(f"{text} {length.unit}", "known", font)
        if 1.5 * font < y < view.height - 2 * font:
            lines.append((0.0, y, view.width, y))
            ticks.append((label, complex(2, y - 1) + label.half.conjugate()))
    frame.drawn.append(Segments(np.array(lines).reshape(-1, 4), "grid", 0.8))
    return ticks

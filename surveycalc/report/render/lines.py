"""The lines and the shaded regions of a figure."""

import numpy as np

from surveycalc.arrays import Floats, Ints
from surveycalc.report.model.figure import STYLES, Figure
from surveycalc.report.render.frame import Frame, as_complex
from surveycalc.report.render.look import Look
from surveycalc.report.render.shapes import Polygons

GRADE_INKS = ("good", "fair", "bad")
_SHADE = 0.14
"""The opacity of a shaded region, on which labels and ellipses still show."""


def draw_shading(frame: Frame) -> None:
    for region in frame.figure.regions:
        if region.shaded:
            frame.drawn.append(Polygons(frame.view.pixels(region.outline)[None], "paper", 0, "unknown", _SHADE))


def draw_lines(frame: Frame) -> None:
    figure = frame.figure
    shown = figure.lines_without(frame.bare)
    crowded = np.count_nonzero(shown) - figure.arc_pieces >= 150
    width = 1.0 if crowded else 1.6
    plain = np.ones(len(figure.ends), bool)
    if (scores := figure.scores.get(frame.look.colouring)) is not None:
        plain = np.isnan(scores)
        grades = _grades(scores, *grade_limits(figure, frame.look))
        for grade, ink in enumerate(GRADE_INKS):
            frame.segments(frame.between(figure.ends[shown & ~plain & (grades == grade)]), ink, width + grade)
    for number, style in enumerate(STYLES):
        ink = style if scores is None else "helper"
        chosen = figure.ends[shown & plain & (figure.styles == number)]
        dashed = style == "helper" or (style == "known" and not figure.sketch)
        if crowded and ink == "observed":
            ink = "good"  # The paler blue, against which the points still stand out.
        frame.segments(frame.between(chosen), ink, width, dashed)
    _draw_motions(frame)


def grade_limits(figure: Figure, look: Look) -> tuple[float, float]:
    """Where a score turns bad, and where it turns fair."""
    return (figure.critical, min(2.0, 0.75 * figure.critical)) if look.colouring == "residual" else (0.1, 0.3)


def _grades(scores: Floats, bad: float, fair: float) -> Ints:
    """An index into `GRADE_INKS` for each score. A high residual is bad, and so is a low redundancy."""
    beyond = [scores > bad, scores > fair] if bad > fair else [scores < bad, scores < fair]
    return np.select(beyond, [2, 1], 0)


def _draw_motions(frame: Frame) -> None:
    """A double arrow along which each loose point can move."""
    motions = frame.figure.motions[:200]
    centres = as_complex(frame.view.pixels(motions[:, :2]))
    ways = as_complex(motions[:, 2:] * (22 * frame.size, -22 * frame.size))
    for centre, way in zip(centres, ways, strict=True):
        frame.arrow(centre, centre + way, "error", 1.4)
        frame.arrow(centre, centre - way, "error", 1.4)

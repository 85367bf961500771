"""What is drawn on the scale of the errors: ellipses, arrows and the simulated cloud."""

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.propagation.ellipses import confidence_factors
from surveycalc.report.model.figure import FREEDOM, Arrow
from surveycalc.report.render.frame import Frame, ring
from surveycalc.report.render.labels import CELL, Label, beside
from surveycalc.report.render.shapes import Polygons, Segments

_MOST_AVOIDED = 12
"""Labels keep off the outlines of fewer ellipses than this. Among more, they would find no place."""
_SMALL_AXIS = 16
"""Pixels. With 24 corners, an ellipse of this semi-axis is within a seventh of a pixel of its curve."""


def draw_cloud(frame: Frame) -> None:
    cloud = frame.figure.cloud
    dots = frame.view.pixels(cloud[:, :2]) + cloud[:, 2:] * (frame.error_scale, -frame.error_scale)
    if len(dots := dots[frame.view.shows(dots, 0)]):
        frame.drawn.append(Segments(np.hstack([dots, dots + np.array([frame.size, 0])]), "relative", frame.size))


def draw_ellipses(frame: Frame, ellipses: Floats, ink: str) -> None:
    centres = frame.view.pixels(ellipses[:, :2])
    shown = np.flatnonzero(frame.view.shows(centres, 60))
    if len(shown) > 150:
        # Ellipses on top of each other show nothing, so one stands for its neighbours until the user zooms in.
        cells = np.floor(centres[shown] / (22 * frame.size)) @ [1, 1e4]
        shown = shown[np.unique(cells, return_index=True)[1]]
    if not len(shown):
        return
    factors = confidence_factors(frame.look.confidence, ellipses[shown, FREEDOM])
    a, b = np.minimum(ellipses[shown, 2:4].T * factors * frame.error_scale, 4000)
    circle = ring(_corner_count(len(shown), float(a.max())))
    major = np.sin(ellipses[shown, 4]) - 1j * np.cos(ellipses[shown, 4])
    outline = major[:, None] * (a[:, None] * circle[:, 0] + 1j * b[:, None] * circle[:, 1])
    corners = centres[shown, None] + np.stack([outline.real, outline.imag], axis=2)
    few = len(shown) < 300
    width = frame.size * frame.look.weight * (1.2 if few else 1)
    frame.drawn.append(Polygons(corners, ink, width, fill=ink if few else "", opacity=0.1, dashed=ink != "ellipse"))
    if len(shown) < _MOST_AVOIDED:
        frame.labels.avoid_lines(np.concatenate([corners, np.roll(corners, 1, axis=1)], axis=2).reshape(-1, 4))


def _corner_count(ellipses: int, longest_axis: float) -> int:
    if ellipses >= 100:
        return 16
    return 24 if ellipses >= _MOST_AVOIDED and longest_axis <= _SMALL_AXIS else 48


def draw_arrows(frame: Frame) -> None:
    for arrow in frame.figure.arrows:
        frame.arrow(*_ends(frame, arrow), _ink(arrow), 2.0 if arrow.total else 1.3)


def label_arrows(frame: Frame) -> None:
    for arrow in frame.figure.arrows:
        start, end = _ends(frame, arrow)
        if arrow.label and abs(end - start) > 12:
            way, label = (end - start) / abs(end - start), Label(arrow.label, _ink(arrow), frame.font * 0.85)
            places = [(start + (end - start) * share, side * way) for share in (0.5, 0.8) for side in (1j, -1j)]
            centres = (at + beside(label.half, side, CELL + frame.size) for at, side in [*places, (end, way)])
            frame.labels.add(label, centres)


def _ends(frame: Frame, arrow: Arrow) -> tuple[complex, complex]:
    at, scale = frame.spot(arrow.point), frame.error_scale
    return at + complex(*arrow.start).conjugate() * scale, at + complex(*arrow.end).conjugate() * scale


def _ink(arrow: Arrow) -> str:
    return "true" if arrow.total else "error"

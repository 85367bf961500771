"""The view that shows a whole figure."""

from dataclasses import replace

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.propagation.ellipses import confidence_factors
from surveycalc.report.model.figure import FREEDOM, Figure
from surveycalc.report.render.coded import key_width
from surveycalc.report.render.frame import error_scale
from surveycalc.report.render.legend import legend_height
from surveycalc.report.render.look import Look, bare_points
from surveycalc.report.render.profile_axes import heights_width
from surveycalc.report.render.shapes import Viewport

_BESIDE, _ABOVE = 4.0, 1.8
"""In sizes of type, the room for a short name or the north arrow beside a point, and for a label above or below."""
_AIR = 0.04
"""The least margin, as a share of the view. In a large view a figure that touches the edge looks cut off."""
_MOST_MARGIN = 1 / 6
_TIP_IN_MARGIN, _TIP_IN_TOP_MARGIN = 0.8, 0.3
"""The share of a margin that an error may reach into. The grid's numbers stand along the top."""
_MOST_ELLIPSES = 200
"""More than these are drawn so small that the margin holds them."""
_FITS = 3
"""The errors are drawn on a scale that follows the map's, so each fit moves their tips a little."""


def fitting_view(figure: Figure, look: Look, width: float, height: float, margin: float) -> Viewport:
    """The whole figure, beside the legend of its codes or the heights of its profile."""
    left, right = _gutters(figure, look, width)
    view = Viewport.fitting(figure.places, width - left - right, height, margin)
    return view._replace(west=view.west - left / view.scale, width=width)


def snug_view(figure: Figure, look: Look, width: float, height: float) -> Viewport:
    """The whole figure as large as its labels, its errors and the scale bars allow."""
    look, font = replace(look, error_zoom=1.0), look.font * look.size
    size = np.array([width, height])
    margin = np.minimum(np.maximum([_BESIDE * font, _ABOVE * font], _AIR * size), _MOST_MARGIN * size)
    left, right = _gutters(figure, look, width)
    legend = min(legend_height(figure, look, width), height / 3)
    room = np.maximum(size - 2 * margin - (left + right, legend), size / 4)

    def holding(places: Floats) -> Viewport:
        view = Viewport.fitting(places, float(room[0]), float(room[1]), 0)
        west, north = view.place(-left - float(margin[0]), -float(margin[1]))
        return Viewport(west, north, view.scale, width, height)

    view = holding(figure.places)
    centres, errors = _error_tips(figure, look)
    if not len(centres) or not np.ptp(figure.places, axis=0).any():
        return view
    allowed = margin * np.where((errors > 0) & [False, True], _TIP_IN_TOP_MARGIN, _TIP_IN_MARGIN)
    for _fit in range(_FITS):
        beyond = np.maximum(np.abs(errors) * error_scale(figure, view, look) - allowed, 0)
        if not beyond.any():
            break
        view = holding(np.vstack([figure.places, centres + np.sign(errors) * beyond / view.scale]))
    return view


def _gutters(figure: Figure, look: Look, width: float) -> tuple[float, float]:
    if figure.profile and look.has_legend:
        return min(heights_width(look.font * look.size), width / 4), 0.0
    return 0.0, key_width(figure, width, look.size, look.font) if {"codes", "key"} <= look.layers else 0.0


def _error_tips(figure: Figure, look: Look) -> tuple[Floats, Floats]:
    """The places from which errors are drawn, and how far east and north each reaches, in metres of error."""
    arrows = figure.arrows if "arrows" in look.layers else []
    centres = figure.places[[arrow.point for arrow in arrows]]
    errors = np.array([arrow.end for arrow in arrows]).reshape(-1, 2)
    ellipses = figure.ellipses_without(bare_points(figure, look))
    if "ellipses" in look.layers and 0 < len(ellipses) <= _MOST_ELLIPSES:
        a, b = ellipses[:, 2:4].T * confidence_factors(look.confidence, ellipses[:, FREEDOM])
        sin, cos = np.sin(ellipses[:, 4]), np.cos(ellipses[:, 4])
        reach = np.stack([np.hypot(a * sin, b * cos), np.hypot(a * cos, b * sin)], axis=1)
        # An ellipse far larger than the typical one would shrink the figure to nothing.
        reach = np.minimum(np.nan_to_num(reach), 2 * (look.error_size or figure.error_size))
        centres, errors = np.vstack([centres, ellipses[:, :2], ellipses[:, :2]]), np.vstack([errors, reach, -reach])
    return centres, errors

"""Lay a figure out as shapes. The window and the SVG writer both draw these, so they agree."""

from surveycalc.report.model.figure import Figure, Mark
from surveycalc.report.render.coded import coded_shapes, key_shapes
from surveycalc.report.render.errors import draw_arrows, draw_cloud, draw_ellipses, label_arrows
from surveycalc.report.render.frame import Frame, ring
from surveycalc.report.render.legend import draw_legend, draw_north
from surveycalc.report.render.lines import draw_lines, draw_shading
from surveycalc.report.render.look import Look, bare_points
from surveycalc.report.render.map_grid import draw_grid, label_ticks
from surveycalc.report.render.points import MANY, Points, draw_selection, marker_radius
from surveycalc.report.render.profile_axes import draw_profile_axes
from surveycalc.report.render.shapes import Polygons, Shape, Viewport
from surveycalc.report.render.values import Sweep, draw_angles, label_angle, label_lines, label_regions


def lay_out(figure: Figure, view: Viewport, look: Look, *, grid: bool = False) -> list[Shape]:
    """Everything is drawn first, from the bottom up. Then the labels take what room is left, the most needed first."""
    if not figure.names:
        return []
    frame, layers = Frame(figure, view, look), look.layers
    heights = draw_profile_axes(frame, figure.profile) if figure.profile and look.has_legend else []
    coordinates = draw_grid(frame) if grid and not figure.sketch else []
    sweeps = _draw_under_points(frame)
    points = Points(frame)
    points.draw()
    with_arrows = "arrows" in layers and frame.error_scale > 0
    if with_arrows:
        draw_arrows(frame)
    if look.has_legend:
        _draw_legends(frame)

    label_ticks(frame, heights)
    if "names" in layers:
        points.name()
    if {"values", "lines"} <= layers:
        label_regions(frame)
        # An angle's label has fewer places to choose from than a line's.
        for sweep in sweeps:
            label_angle(frame, sweep)
        label_lines(frame)
    if with_arrows:
        label_arrows(frame)
    label_ticks(frame, coordinates)
    return [*frame.drawn, *frame.labels.shapes]


def _draw_under_points(frame: Frame) -> list[Sweep]:
    figure, layers = frame.figure, frame.look.layers
    if figure.ghost:
        _draw_ghost(frame, figure.ghost)
    if "lines" in layers:
        draw_shading(frame)
    draw_selection(frame)
    draw_cloud(frame)
    if "codes" in layers:
        lines, marks = coded_shapes(figure, frame.pixels, frame.view, frame.size)
        frame.drawn += [*lines, *marks]
        if len(frame.visible) <= MANY:
            for batch in lines:
                frame.labels.avoid_lines(batch.ends)
    if "lines" in layers:
        draw_lines(frame)
    if frame.error_scale and "ellipses" in layers:
        draw_ellipses(frame, figure.ellipses_without(frame.bare), "ellipse")
    if frame.error_scale and "relative" in layers:
        draw_ellipses(frame, figure.relative, "relative")
    return draw_angles(frame) if "lines" in layers else []


def _draw_legends(frame: Frame) -> None:
    figure, look = frame.figure, frame.look
    foot = draw_legend(frame)
    if not figure.sketch:
        draw_north(frame)
    if figure.codes and {"codes", "key"} <= look.layers:
        key, box = key_shapes(figure, frame.pixels, frame.view, look, foot)
        frame.drawn += key
        frame.labels.reserve(*box)


def _draw_ghost(frame: Frame, ghost: Figure) -> None:
    pixels, bare = frame.view.pixels(ghost.places), bare_points(ghost, frame.look)
    frame.segments(pixels[ghost.ends[ghost.lines_without(bare)]].reshape(-1, 4), "helper", 1.4, dashed=True)
    shown = pixels[frame.view.shows(pixels, 20) & (ghost.marks != Mark.HIDDEN) & ~bare][:MANY]
    if len(shown):
        frame.drawn.append(Polygons(shown[:, None] + ring(12) * marker_radius(frame), "helper", frame.size, "helper"))
    if frame.error_scale and "ellipses" in frame.look.layers:
        draw_ellipses(frame, ghost.ellipses_without(bare), "known")
    for arrow in ghost.arrows:
        if arrow.total and "arrows" in frame.look.layers:
            start = complex(*pixels[arrow.point])
            frame.arrow(start, start + complex(*arrow.end).conjugate() * frame.error_scale, "helper", 2)

"""Shapes as SVG."""

import re
from html import escape

from surveycalc.report.model.figure import Figure
from surveycalc.report.render.fitting import fitting_view
from surveycalc.report.render.look import Look
from surveycalc.report.render.scene import lay_out
from surveycalc.report.render.shapes import LIGHT, Polygons, Shape, Text, colour_of

WIDTH, HEIGHT = 760, 560


def xml_text(text: str) -> str:
    """Without the control characters that XML cannot hold."""
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", " ", text)


def page_shapes(figure: Figure, look: Look, width: float = WIDTH, height: float = HEIGHT) -> list[Shape]:
    """The whole figure on paper."""
    return lay_out(figure, fitting_view(figure, look, width, height, 40 if figure.codes else 75), look, grid=True)


def figure_svg(figure: Figure, look: Look, width: float = WIDTH, height: float = HEIGHT) -> str:
    head = f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}"'
    font = ' font-family="DejaVu Sans, Arial, Libertinus Serif, sans-serif" stroke-linejoin="round">'
    paper = f'<rect width="{width}" height="{height}" fill="white" stroke="{LIGHT["helper"]}"/>'
    return "\n".join([head + font, paper, *map(_element, page_shapes(figure, look, width, height)), "</svg>"])


def _element(shape: Shape) -> str:
    if isinstance(shape, Text):
        place = f'x="{shape.x:.1f}" y="{shape.y + 0.35 * shape.size:.1f}" text-anchor="{shape.anchor}"'
        look = f'font-size="{shape.size:.1f}" fill="{LIGHT[shape.ink]}"'
        if shape.bold:
            look += ' font-weight="bold"'
        return f"<text {place} {look}>{escape(xml_text(shape.text), quote=False)}</text>"
    pen = f'stroke="{colour_of(shape.ink, LIGHT)}" stroke-width="{shape.width:.2f}"'
    if shape.dashed:
        pen += ' stroke-dasharray="6 4"'
    if isinstance(shape, Polygons):
        path = "".join(
            "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in outline) + "Z" for outline in shape.corners.tolist()
        )
        return f'<path d="{path}" {pen} fill="{LIGHT.get(shape.fill, "none")}" fill-opacity="{shape.opacity}"/>'
    path = "".join("M{:.1f},{:.1f} {:.1f},{:.1f}".format(*ends) for ends in shape.ends.tolist())
    return f'<path d="{path}" {pen} fill="none"/>'

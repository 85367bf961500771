"""A drawing in true coordinates, in metres: east is X and north is Y."""

import io
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from surveycalc.i18n import _
from surveycalc.project.computing import SAME_PLACE
from surveycalc.propagation.ellipses import confidence_factor
from surveycalc.report.model.figure import FREEDOM, Figure, Mark
from surveycalc.report.model.levels import probability_text
from surveycalc.report.render.shapes import round_size
from surveycalc.report.render.svg import xml_text
from surveycalc.units.printing import PERCENT, significant

_LAYERS = {"POINTS": 7, "LABELS": 7, "LINES": 5, "ELLIPSES": 1, "NOTES": 8}
LOCAL_LAYER, _CODE_LAYER = "LOCAL_POINTS", "CODES"


def as_far_as_listed(figure: Figure, plan: Figure) -> Figure:
    """A calculation's figure, less the points that the coordinate list's `plan` lacks or has elsewhere."""
    listed = dict(zip(plan.names, plan.places.tolist(), strict=True))
    places = figure.places.tolist()
    agrees = [
        name in listed and math.dist(place, listed[name]) <= SAME_PLACE
        for name, place in zip(figure.names, places, strict=True)
    ]
    dropped = {tuple(place) for place, is_kept in zip(places, agrees, strict=True) if not is_kept}
    kept = [tuple(centre) not in dropped for centre in figure.ellipses[:, :2].tolist()]
    marks = np.where(np.array(agrees, bool), figure.marks, Mark.LOOSE)
    return replace(figure, marks=marks, ellipses=figure.ellipses[np.array(kept, bool)])


def dxf(
    figures: Sequence[Figure],
    heights: Mapping[str, float],
    confidence: float | None,
    system: str = "",
    codes: Mapping[str, str] | None = None,
    local: Collection[str] = (),
) -> bytes:
    """A point is drawn from the first figure that has it. Ellipses are enlarged by a factor that a note states."""
    from ezdxf.filemanagement import new

    drawing = new("R2010", units=6)
    for name, colour in _LAYERS.items():
        drawing.layers.add(name, color=colour)
    if codes:
        drawing.layers.add(_CODE_LAYER, color=3)
    if local:
        drawing.layers.add(LOCAL_LAYER, color=6)
    space = drawing.modelspace()
    everything = np.vstack([figure.places[figure.marks != Mark.LOOSE] for figure in figures])
    low, extent = everything.min(axis=0), float(np.ptp(everything, axis=0).max()) or 10.0
    spacing = min(extent / 2, *(figure.spacing for figure in figures if figure.spacing > 0))
    size = round_size(spacing / 20)
    drawing.header["$PDMODE"], drawing.header["$PDSIZE"] = 34, size / 2

    def write(text: str, east: float, north: float, layer: str) -> None:
        # In a TEXT entity, %% and ^ and \U+ start codes.
        inert = xml_text(text).replace("^", "^ ").replace("\\U+", "\\U+005CU+").replace("\\M+", "\\U+005CM+")
        space.add_text(
            inert.replace("%", "%%%") if "%%" in inert else inert,
            height=size,
            dxfattribs={"layer": layer, "insert": (east, north)},
        )

    largest = max(figure.error_size for figure in figures)
    enlarged = round_size(max(0.3 * spacing / largest, 1)) if largest > 1e-9 else 1.0
    drawn: set[str] = set()
    for figure in figures:
        real = figure.marks != Mark.LOOSE
        for name, (east, north), there in zip(figure.names, figure.places.tolist(), real, strict=True):
            if there and name not in drawn:
                drawn.add(name)
                layer = LOCAL_LAYER if name in local else "POINTS"
                space.add_point((east, north, heights.get(name, 0.0)), dxfattribs={"layer": layer})
                write(name, east + size / 2, north + size / 2, "LABELS")
                if codes and name in codes:
                    write(codes[name], east + size / 2, north - 1.5 * size, _CODE_LAYER)
        for start, end in figure.places[figure.ends[real[figure.ends].all(axis=1)]].tolist():
            space.add_line(start, end, dxfattribs={"layer": "LINES"})
        for east, north, a, b, bearing, freedom in figure.ellipses[figure.ellipses[:, 2] * enlarged > 1e-9].tolist():
            factor = enlarged * confidence_factor(confidence, freedom)
            major = a * factor * math.sin(bearing), a * factor * math.cos(bearing)
            space.add_ellipse((east, north), major, max(b / a, 1e-6), dxfattribs={"layer": "ELLIPSES"})
    freedoms = np.concatenate([figure.ellipses[:, FREEDOM] for figure in figures])
    if len(freedoms):
        probability = PERCENT.text(confidence) if confidence else probability_text(None, freedoms)
        note = _("Ellipses at {probability}, enlarged {factor} times").format(
            probability=probability, factor=significant(enlarged)
        )
        write(note, low[0], low[1] - 0.3 * spacing - 3 * size, "NOTES")
    if system:
        write(system, low[0], low[1] - 0.3 * spacing - 5 * size, "NOTES")
    drawing.set_modelspace_vport(1.3 * extent, tuple(low + np.ptp(everything, axis=0) / 2))
    text = io.StringIO()
    drawing.write(text)
    return text.getvalue().encode()

"""A drawing in true coordinates, in the job's unit: east is X and north is Y."""

import io
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from surveycalc.formats.write import dxf_layers as fixed
from surveycalc.formats.write.dxf_entities import TEXT_STYLE, Entities
from surveycalc.i18n import _
from surveycalc.problems import Problem, listing
from surveycalc.progress import checkpoint, counted
from surveycalc.project.computing import SAME_PLACE
from surveycalc.project.document import Project
from surveycalc.project.drawing.lines import Line, lines_of
from surveycalc.project.drawing.scale import chosen_scale, fitting_scale
from surveycalc.project.drawing.styles import Coding
from surveycalc.project.drawing.symbols import ROUND, SYMBOLS
from surveycalc.propagation.ellipses import confidence_factors
from surveycalc.report.model.figure import FREEDOM, Figure, Mark
from surveycalc.report.model.levels import probability_text
from surveycalc.report.render.shapes import round_size
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.printing import PERCENT, significant

if TYPE_CHECKING:
    from ezdxf.document import Drawing

_TEXT_HEIGHT, _SYMBOL_RADIUS = 0.002, 0.0008
"""Metres on paper."""
_INSUNITS = {"m": 6, "ft": 2, "usft": 21}
_UNCODED = {Mark.KNOWN: "triangle", Mark.DETAIL: "cross"}
"""The symbol of a point with no code. Any other has a circle."""
_BY_BLOCK = 0
_ENTITIES = "\nSECTION\n  2\nENTITIES\n"


@dataclass(frozen=True)
class Plan:
    """What is drawn. A point is taken from the first figure that has it."""

    figures: Sequence[Figure]
    project: Project = field(default_factory=Project)
    """It gives the code table, the lines, the unit, the scale and the probability of the ellipses."""
    heights: Mapping[str, float] = field(default_factory=dict)
    codes: Mapping[str, str] = field(default_factory=dict)
    local: Collection[str] = ()
    notes: Sequence[str] = ()


def as_far_as_listed(figure: Figure, plan: Figure) -> Figure:
    """A calculation's figure, less the points that the coordinate list's `plan` lacks or has elsewhere."""
    listed = dict(zip(plan.names, plan.places.tolist(), strict=True))
    places = figure.places.tolist()
    agrees = [
        name in listed and math.dist(place, listed[name]) <= SAME_PLACE
        for name, place in zip(figure.names, places, strict=True)
    ]
    dropped = {tuple(place) for place, is_kept in zip(places, agrees, strict=True) if not is_kept}
    kept = np.array([tuple(centre) not in dropped for centre in figure.ellipses[:, :2].tolist()], bool)
    marks = np.where(np.array(agrees, bool), figure.marks, Mark.LOOSE)
    if figure.is_outline:
        # A dividing line is drawn, although its ends are design and no points of the job.
        marks[(figure.marks == Mark.NEW) & (marks == Mark.LOOSE)] = Mark.HIDDEN
    ellipse_points = None if figure.ellipse_points is None else figure.ellipse_points[kept]
    return replace(figure, marks=marks, ellipses=figure.ellipses[kept], ellipse_points=ellipse_points)


def dxf(plan: Plan) -> tuple[bytes, list[Problem]]:
    """ezdxf writes the header, the tables and the blocks, and the entities are set into that."""
    from ezdxf.filemanagement import new

    drawing = new("R2010", units=_INSUNITS[plan.project.settings.lengths])
    sheet = _Sheet(plan, drawing)
    sheet.coded_lines()
    sheet.points()
    checkpoint(_("Drawing the sights and ellipses"))
    sheet.sights()
    sheet.ellipses()
    sheet.notes()
    checkpoint(_("Writing the file"))
    drawing.entitydb.handles.reset(f"{sheet.entities.next_handle:X}")
    sheet.add_tables(drawing)
    text = io.StringIO()
    drawing.write(text)
    head, section, tail = text.getvalue().partition(_ENTITIES)
    return "".join([head, section, *sheet.entities.parts, tail]).encode(errors="replace"), sheet.problems


def _block(symbol: str) -> str:
    return f"SURVEY_{symbol.upper()}"


class _Sheet:
    def __init__(self, plan: Plan, drawing: "Drawing") -> None:
        self.plan, self.display = plan, plan.project.display
        self.length = self.display.value(LENGTH)
        self.places: dict[str, list[float]] = {}
        self.marks: dict[str, Mark] = {}
        for figure in plan.figures:
            for name, place, mark in zip(figure.names, figure.places.tolist(), figure.marks.tolist(), strict=True):
                if mark not in (Mark.LOOSE, Mark.HIDDEN) and name not in self.places:
                    self.places[name], self.marks[name] = place, mark
        unnamed = (figure.places[figure.marks == Mark.HIDDEN] for figure in plan.figures)
        everything = np.vstack([np.reshape(list(self.places.values()), (-1, 2)), *unnamed])
        self.low, self.high = everything.min(axis=0), everything.max(axis=0)
        self.extent = float((self.high - self.low).max()) or 10.0
        chosen, scale_problems = chosen_scale(plan.project)
        self.scale = chosen or fitting_scale(everything, in_feet=self.display.in_feet)
        self.size = _TEXT_HEIGHT * self.scale
        self.coding = Coding(plan.project)
        self.lines, line_problems = lines_of(self.coding, self.places)
        self.layers = fixed.Layers(self.coding.styles.values())
        self.problems = [*scale_problems, *self.coding.problems(), *line_problems, *self.layers.problems()]
        self.symbols: set[str] = set()
        owner, first_handle = drawing.modelspace().block_record_handle, int(drawing.entitydb.next_handle(), 16)
        self.entities = Entities(owner, first_handle, self.length.size)

    def _tell_of_heights(self, message: str, names: Sequence[str]) -> None:
        """A job with no heights at all is flat, as its surveyor knows."""
        if names and self.plan.heights:
            self.problems.append(Problem(message.format(points=listing(names)), "warning", tuple(names)))

    def coded_lines(self) -> None:
        sloped: list[str] = []
        flat: list[str] = []
        for line in self.lines:
            lacking = [name for name in line.points if name not in self.plan.heights]
            (flat if lacking == line.points else sloped).extend(lacking)
            places = [(*self.places[name], z) for name, z in zip(line.points, self._heights(line), strict=True)]
            self.entities.polyline(self.layers.pens[self.coding.styles[line.code]], places, is_closed=line.is_closed)
        self._tell_of_heights(_("A line takes its height from its other points at: {points}."), sloped)
        self._tell_of_heights(_("A line with no height at all is drawn at height 0, through: {points}."), flat)

    def _heights(self, line: Line) -> list[float]:
        """A missing height is interpolated along the line, and at an open end it is that of the nearest point."""
        heights = np.array([self.plan.heights.get(name, math.nan) for name in line.points])
        given = ~np.isnan(heights)
        if not given.any():
            return [0.0] * len(heights)
        ring = np.array([self.places[name] for name in (*line.points, line.points[0])])
        chainage = np.r_[0, np.linalg.norm(np.diff(ring, axis=0), axis=1).cumsum()]
        along, period = chainage[:-1], chainage[-1] if line.is_closed and chainage[-1] else None
        return list(np.where(given, heights, np.interp(along, along[given], heights[given], period=period)).tolist())

    def points(self) -> None:
        plan, entities, size = self.plan, self.entities, self.size
        on_lines = {(line.code, name) for line in self.lines for name in line.points}
        for name, (east, north) in counted(self.places.items(), _("Drawing the points")):
            z, text = plan.heights.get(name, 0.0), plan.codes.get(name, "")
            styles = {code: self.coding.styles[code] for code, _letter in self.coding.features_in(text)}
            pens = [self.layers.pens[style] for style in styles.values()]
            own = fixed.LOCAL_POINTS if name in plan.local else next(iter(pens), fixed.POINTS)
            entities.point(own, (east, north, z))
            symbols = [
                (pen, style.symbol)
                for pen, (code, style) in zip(pens, styles.items(), strict=True)
                if (code, name) not in on_lines
            ]
            if not styles:
                symbols.append((own, _UNCODED.get(self.marks[name], "circle")))
            for pen, symbol in symbols:
                self.symbols.add(symbol)
                entities.insert(pen, _block(symbol), (east, north, z))
            left = east + 0.8 * size
            entities.text(fixed.LABELS, name, (left, north + 0.2 * size, z), size)
            below = [(fixed.HEIGHTS, self.length.number(z))] if name in plan.heights else []
            below += [(fixed.CODES, text)] if text else []
            for row, (pen, words) in enumerate(below, 1):
                entities.text(pen, words, (left, north + (0.2 - 1.4 * row) * size, z), size)
        lacking = [name for name in self.places if name not in plan.heights]
        self._tell_of_heights(_("These points have no height, and are drawn at height 0: {points}."), lacking)

    def sights(self) -> None:
        for figure in self.plan.figures:
            first_outline = 0 if figure.is_outline else len(figure.ends) - figure.curve_pieces
            straight = len(figure.ends) - figure.arc_pieces
            shown = np.flatnonzero(figure.lines_without(figure.marks == Mark.LOOSE)[:straight])
            for line, (start, end) in zip(shown.tolist(), figure.places[figure.ends[shown]].tolist(), strict=True):
                self.entities.line(fixed.SIGHTS if line < first_outline else fixed.OUTLINES, (*start, 0), (*end, 0))
            for east, north, radius, bearing, turn in figure.arcs.tolist():
                self.entities.arc(fixed.OUTLINES, (east, north, 0), radius, bearing, turn)

    def ellipses(self) -> None:
        """They are enlarged by a factor that a note on their layer states."""
        figures, confidence = self.plan.figures, self.plan.project.settings.confidence
        ellipses = np.vstack([figure.ellipses for figure in figures])
        if not len(ellipses):
            return
        spacing = min([self.extent / 2, *(figure.spacing for figure in figures if figure.spacing > 0)])
        largest = max(figure.error_size for figure in figures)
        enlarged = round_size(max(0.3 * spacing / largest, 1)) if largest > 1e-9 else 1.0
        drawn = ellipses[ellipses[:, 2] * enlarged > 1e-9]
        factors = enlarged * confidence_factors(confidence, drawn[:, FREEDOM])
        for (east, north, a, b, bearing), factor in zip(drawn[:, :FREEDOM].tolist(), factors.tolist(), strict=True):
            major = a * factor * math.sin(bearing), a * factor * math.cos(bearing)
            self.entities.ellipse(fixed.ELLIPSES, (east, north, 0), major, min(max(b / a, 1e-6), 1))
        probability = PERCENT.text(confidence) if confidence else probability_text(None, ellipses[:, FREEDOM])
        note = _("Ellipses at {probability}, enlarged {factor} times").format(
            probability=probability, factor=significant(enlarged)
        )
        self.entities.text(fixed.ELLIPSES, note, self._note_place(len(self.plan.notes) + 1), self.size)

    def notes(self) -> None:
        scale = _("Sized for 1:{scale}. Unit: {unit}").format(scale=self.scale, unit=self.length.unit)
        for row, note in enumerate([*self.plan.notes, scale]):
            self.entities.text(fixed.NOTES, note, self._note_place(row), self.size)

    def _note_place(self, row: int) -> tuple[float, float, float]:
        return self.low[0], self.low[1] - (8 + 2 * row) * self.size, 0

    def add_tables(self, drawing: "Drawing") -> None:
        unit = self.length.size
        drawing.styles.add(TEXT_STYLE, font="arial.ttf")
        for name, colour in self.layers.colours.items():
            layer = drawing.layers.add(name, color=colour)
            if name in fixed.SWITCHED_OFF:
                layer.off()
        for symbol in sorted(self.symbols):
            block, look = drawing.blocks.new(_block(symbol)), {"color": _BY_BLOCK}
            for stroke in SYMBOLS[symbol]:
                corners = np.array(stroke) * _SYMBOL_RADIUS * self.scale / unit
                is_closed = stroke[0] == stroke[-1]
                if len(stroke) > ROUND:
                    block.add_circle((0, 0), float(np.hypot(*corners[0])), dxfattribs=look)
                else:
                    block.add_lwpolyline(corners[:-1] if is_closed else corners, close=is_closed, dxfattribs=look)
        low = np.array(self._note_place(len(self.plan.notes) + 2)[:2]) / unit
        high, heights = self.high / unit, [self.plan.heights.get(name, 0.0) / unit for name in self.places]
        drawing.modelspace().reset_extents((*low, min(heights)), (*high, max(heights)))
        drawing.set_modelspace_vport(1.3 * float((high - low).max()), tuple((low + high) / 2))

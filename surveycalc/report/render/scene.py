"""Lay a figure out as shapes. The window and the SVG writer both draw these, so they agree."""

import cmath
import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from surveycalc.arrays import Bools, Floats, Ints
from surveycalc.i18n import N_, _
from surveycalc.propagation.ellipses import confidence_factors
from surveycalc.report.model.figure import FREEDOM, STYLES, Figure, Mark
from surveycalc.report.model.levels import factor_text, probability_text
from surveycalc.report.model.tables import Key
from surveycalc.report.render.coded import coded_shapes, key_shapes, key_width
from surveycalc.report.render.labels import Labels, text_width
from surveycalc.report.render.profile_axes import heights_width, profile_axes
from surveycalc.report.render.shapes import Polygons, Segments, Shape, Text, Viewport, round_size
from surveycalc.units.dimensions import FEET
from surveycalc.units.printing import METRES, Format, fixed, significant

LAYERS = {
    "lines": N_("Observations"),
    "names": N_("Point names"),
    "values": N_("Values"),
    "ellipses": N_("Ellipses"),
    "relative": N_("Relative ellipses"),
    "details": N_("Sights, ellipses and names of detail points"),
    "codes": N_("Symbols and lines of codes"),
    "key": N_("Legend of codes"),
    "arrows": N_("Contributions"),
}
Colouring = Literal["plain", "residual", "redundancy"]
_MANY = 1200
"""With more points in view than this, they are drawn more cheaply."""
_MOST_NAMES = 350
_PICK_REACH = 10
"""Pixels from a point within which a click selects it."""
_DETAIL_RADIUS = 1.3
"""Pixels. Shots along a kerb stay apart, and the stations stand out among them."""
_ANGLE_LABEL_GAPS = (26, 36, 48, 64, 84)
_SHADE = 0.14
"""The opacity of a shaded region, on which labels and ellipses still show."""
_GRADE_INKS = ("good", "fair", "bad")


@dataclass(frozen=True)
class Look:
    confidence: float | None = 0.95
    layers: frozenset[str] = frozenset(LAYERS) - {"relative", "details"}
    colouring: Colouring = "plain"
    error_zoom: float = 1.0
    error_size: float = 0.0
    """The error that is drawn at the usual size. Zero takes it from the figure."""
    selected: tuple[Key, ...] = ()
    size: float = 1.0
    """Scales type, markers and line widths."""
    weight: float = 1.0
    """Makes lines thicker still."""
    font: float = 12.0
    length: Format = METRES
    """The job's unit, for the scale bars."""
    has_legend: bool = True
    """Whether it has the north arrow, the scale bars and a profile's axes. A thumbnail has no room for them."""


def lay_out(figure: Figure, view: Viewport, look: Look) -> list[Shape]:
    return _Scene(figure, view, look).shapes()


def fitting_view(figure: Figure, look: Look, width: float, height: float, margin: float) -> Viewport:
    """The whole figure, beside the legend of its codes or the heights of its profile."""
    if figure.profile and look.has_legend:
        gutter = min(heights_width(look.font), width / 4)
        view = Viewport.fitting(figure.places, width - gutter, height, margin)
        return view._replace(west=view.west - gutter / view.scale, width=width)
    key = key_width(figure, width, look.size, look.font) if {"codes", "key"} <= look.layers else 0
    return Viewport.fitting(figure.places, width - key, height, margin)._replace(width=width)


def _bare_points(figure: Figure, look: Look) -> Bools:
    """The detail points that are only a mark, since neither their layer nor the selection asks for more."""
    bare: Bools = (figure.marks == Mark.DETAIL) & ("details" not in look.layers)
    bare[[figure.index[name] for key in look.selected for name in key if name in figure.index]] = False
    return bare


def pick(figure: Figure, view: Viewport, look: Look, x: float, y: float) -> Key:
    """The point, or else the line, that lies under this pixel."""
    reach = _PICK_REACH * look.size
    pixels = view.pixels(figure.places) - (x, y)
    gaps = np.where(figure.marks == Mark.HIDDEN, np.inf, np.linalg.norm(pixels, axis=1))
    if gaps.min(initial=np.inf) <= reach:
        return (figure.names[np.argmin(gaps)],)
    ends = figure.ends[figure.lines_without(_bare_points(figure, look))]
    start, step = pixels[ends[:, 0]], pixels[ends[:, 1]] - pixels[ends[:, 0]]
    along = np.clip(-(start * step).sum(axis=1) / np.maximum((step**2).sum(axis=1), 1e-12), 0, 1)
    gaps = np.linalg.norm(start + step * along[:, None], axis=1)
    if gaps.min(initial=np.inf) <= reach / 2:
        return tuple(figure.names[i] for i in ends[np.argmin(gaps)])
    return ()


def _ring(corners: int, turn: float = 0.0) -> Floats:
    angles = np.linspace(0, math.tau, corners, endpoint=False) + turn
    return np.stack([np.sin(angles), -np.cos(angles)], axis=1)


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


def _as_complex(pixels: Floats) -> Any:
    """x + iy, in which a turn is a product."""
    return pixels[:, 0] + 1j * pixels[:, 1]


class _Scene:
    def __init__(self, figure: Figure, view: Viewport, look: Look) -> None:
        self.figure, self.view, self.look = figure, view, look
        self.size, self.font = look.size, look.font * look.size
        self.pixels = view.pixels(figure.places)
        self.spots = _as_complex(self.pixels)
        self.visible = np.flatnonzero(view.shows(self.pixels, 20) & (figure.marks != Mark.HIDDEN))
        self.bare = _bare_points(figure, look)
        self.point_ellipses = figure.ellipses_without(self.bare)
        self.labels = Labels(view)
        self.drawn: list[Shape] = []
        spacing = figure.spacing * view.scale
        self.radius = self.size * self._marker_radius(spacing)
        self.error_scale = self._error_scale(spacing)
        """Pixels for each metre of error."""

    def _marker_radius(self, spacing: float) -> float:
        """Markers shrink where the points are many and a typical line, `spacing` pixels long, is short."""
        if spacing > 40 or np.count_nonzero(self.figure.marks[self.visible] != Mark.DETAIL) < 40:
            return 4.0
        return 2.5 if spacing > 10 else 1.3

    def _error_scale(self, spacing: float) -> float:
        """A typical error is drawn as a share of a typical line, large enough to see and well within the view."""
        figure, view = self.figure, self.view
        typical = self.look.error_size or figure.error_size
        share = 0.45 if len(figure.ellipses) < 12 else 0.25
        longest = min(view.width, view.height) / (6 if figure.arrows else 8)
        reach = np.clip(share * spacing, 9, longest) * self.look.error_zoom
        return float(reach / typical) if typical > 1e-12 else 0.0

    def shapes(self) -> list[Shape]:
        figure, layers = self.figure, self.look.layers
        if not figure.names:
            return []
        if figure.profile and self.look.has_legend:
            axes = profile_axes(figure.profile, self.view, self.look.length, self.font * 0.85)
            self.drawn += axes
            self.labels.avoid_texts(shape for shape in axes if isinstance(shape, Text))
        if figure.ghost:
            self.ghost(figure.ghost)
        if "lines" in layers:
            self.shading()
        self.highlight()
        self.cloud()
        if "codes" in layers:
            self.drawn += coded_shapes(figure, self.pixels, self.view, self.size)
        if "lines" in layers:
            self.lines()
        if self.error_scale:
            if "ellipses" in layers:
                self.ellipses(self.point_ellipses, "ellipse")
            if "relative" in layers:
                self.ellipses(figure.relative, "relative")
        sweeps = self.angles() if "lines" in layers else []
        self.points()
        if self.look.has_legend:
            self.legend()
        if figure.codes and {"codes", "key"} <= layers:
            key, box = key_shapes(figure, self.pixels, self.view, self.size, self.look.font)
            self.drawn += key
            self.labels.reserve(*box)
        if "names" in layers:
            self.names()
        if "arrows" in layers and self.error_scale:
            self.arrows()
        if "values" in layers and "lines" in layers:
            self.line_labels()
            self.region_labels()
            for sweep in sweeps:
                self.angle_label(*sweep)
        return [*self.drawn, *self.labels.texts]

    def segments(self, ends: Floats, ink: str, width: float, dashed: bool = False) -> None:
        if len(ends) and len(ends := self.view.clipped(ends)):
            self.drawn.append(Segments(ends, ink, width * self.size * self.look.weight, dashed))
            self.labels.avoid_lines(ends)

    def between(self, ends: Ints) -> Floats:
        return self.pixels[ends].reshape(-1, 4)

    def ghost(self, ghost: Figure) -> None:
        pixels = self.view.pixels(ghost.places)
        bare = _bare_points(ghost, self.look)
        self.segments(pixels[ghost.ends[ghost.lines_without(bare)]].reshape(-1, 4), "helper", 1.4, dashed=True)
        shown = pixels[self.view.shows(pixels, 20) & (ghost.marks != Mark.HIDDEN) & ~bare][:_MANY]
        if len(shown):
            self.drawn.append(Polygons(shown[:, None] + _ring(12) * self.radius, "helper", self.size, "helper"))
        if self.error_scale and "ellipses" in self.look.layers:
            self.ellipses(ghost.ellipses_without(bare), "known")
        for arrow in ghost.arrows:
            if arrow.total and "arrows" in self.look.layers:
                start = complex(*pixels[arrow.point])
                self.arrow(start, start + complex(*arrow.end).conjugate() * self.error_scale, "helper", 2)

    def cloud(self) -> None:
        cloud = self.figure.cloud
        dots = self.view.pixels(cloud[:, :2]) + cloud[:, 2:] * (self.error_scale, -self.error_scale)
        if len(dots := dots[self.view.shows(dots, 0)]):
            self.drawn.append(Segments(np.hstack([dots, dots + np.array([self.size, 0])]), "relative", self.size))

    def shading(self) -> None:
        for region in self.figure.regions:
            if region.shaded:
                self.drawn.append(Polygons(self.view.pixels(region.outline)[None], "paper", 0, "unknown", _SHADE))

    def region_labels(self) -> None:
        for region in self.figure.regions:
            at = _as_complex(self.view.pixels(region.label_place[None]))[0]
            ink, font = "unknown" if region.shaded else "text", self.font * 0.92
            # A gap of minus half its height puts a label right on its place.
            for gap in (-0.6 * font, 0, font):
                if self.labels.add(at, gap, region.label, ink, font, towards=(-1j, 1j)):
                    break

    def highlight(self) -> None:
        keys = [[self.figure.index[name] for name in key if name in self.figure.index] for key in self.look.selected]
        lines = [(key[0], other) for key in keys for other in key[1:]]
        if len(ends := self.view.clipped(self.between(np.array(lines, np.intp).reshape(-1, 2)))):
            self.drawn.append(Segments(ends, "selected", 7 * self.size))
        points = self.pixels[[key[0] for key in keys if len(key) == 1]]
        if len(points := points[self.view.shows(points, 20)]):
            self.drawn.append(Polygons(points[:, None] + _ring(20) * 12 * self.size, "selected", fill="selected"))

    def lines(self) -> None:
        figure = self.figure
        shown = figure.lines_without(self.bare)
        crowded = np.count_nonzero(shown) - figure.arc_pieces >= 150
        width = 1.0 if crowded else 1.6
        plain = np.ones(len(figure.ends), bool)
        if (scores := figure.scores.get(self.look.colouring)) is not None:
            plain = np.isnan(scores)
            grades = self.grades(scores)
            for grade, ink in enumerate(_GRADE_INKS):
                self.segments(self.between(figure.ends[shown & ~plain & (grades == grade)]), ink, width + grade)
        for number, style in enumerate(STYLES):
            ink = style if scores is None else "helper"
            chosen = figure.ends[shown & plain & (figure.styles == number)]
            dashed = style == "helper" or (style == "known" and not figure.sketch)
            if crowded and ink == "observed":
                ink = "good"  # The paler blue, against which the points still stand out.
            self.segments(self.between(chosen), ink, width, dashed)
        self.motions()

    def motions(self) -> None:
        """A double arrow along which each loose point can move."""
        motions = self.figure.motions[:200]
        centres = _as_complex(self.view.pixels(motions[:, :2]))
        ways = _as_complex(motions[:, 2:] * (22 * self.size, -22 * self.size))
        for centre, way in zip(centres, ways, strict=True):
            self.arrow(centre, centre + way, "error", 1.4)
            self.arrow(centre, centre - way, "error", 1.4)

    def grades(self, scores: Floats) -> Ints:
        """An index into `_GRADE_INKS` for each score. A high residual is bad, and so is a low redundancy."""
        bad, fair = self.limits()
        beyond = [scores > bad, scores > fair] if bad > fair else [scores < bad, scores < fair]
        return np.select(beyond, [2, 1], 0)

    def limits(self) -> tuple[float, float]:
        """Where a score turns bad, and where it turns fair."""
        critical = self.figure.critical
        return (critical, min(2.0, 0.75 * critical)) if self.look.colouring == "residual" else (0.1, 0.3)

    def ellipses(self, ellipses: Floats, ink: str) -> None:
        centres = self.view.pixels(ellipses[:, :2])
        shown = np.flatnonzero(self.view.shows(centres, 60))
        if len(shown) > 150:
            # Ellipses on top of each other show nothing, so one stands for its neighbours until the user zooms in.
            cells = np.floor(centres[shown] / (22 * self.size)) @ [1, 1e4]
            shown = shown[np.unique(cells, return_index=True)[1]]
        if not len(shown):
            return
        factors = confidence_factors(self.look.confidence, ellipses[shown, FREEDOM])
        a, b = np.minimum(ellipses[shown, 2:4].T * factors * self.error_scale, 4000)
        ring = _ring(48 if len(shown) < 100 else 16)
        major = np.sin(ellipses[shown, 4]) - 1j * np.cos(ellipses[shown, 4])
        outline = major[:, None] * (a[:, None] * ring[:, 0] + 1j * b[:, None] * ring[:, 1])
        corners = centres[shown, None] + np.stack([outline.real, outline.imag], axis=2)
        few = len(shown) < 300
        width = self.size * self.look.weight * (1.2 if few else 1)
        self.drawn.append(Polygons(corners, ink, width, fill=ink if few else "", opacity=0.1, dashed=ink != "ellipse"))
        if len(shown) < 12:
            self.labels.avoid_lines(np.concatenate([corners, np.roll(corners, 1, axis=1)], axis=2).reshape(-1, 4))

    def angles(self) -> list[tuple[complex, complex, float, str, str]]:
        sweeps = []
        seen: dict[int, int] = {}
        for angle in self.figure.angles:
            at = self.spots[angle.at]
            start = -1j * self.figure.sign if angle.start < 0 else self.spots[angle.start] - at
            end = self.spots[angle.end] - at
            if abs(end) < 30 * self.size or not self.view.shows(self.pixels[angle.at], 0):
                continue
            seen[angle.at] = seen.get(angle.at, -1) + 1
            sweep = cmath.phase(end / start) % math.tau if start else 0
            ways = np.exp(1j * (cmath.phase(start) + np.linspace(0, sweep, 25)))
            arc = at + ways * (18 + 5 * seen[angle.at]) * self.size
            self.segments(
                np.stack([arc.real[:-1], arc.imag[:-1], arc.real[1:], arc.imag[1:]], axis=1), angle.style, 1.1
            )
            if angle.start < 0:
                tip = at + 45 * self.size * start
                self.segments(np.array([[at.real, at.imag, tip.real, tip.imag]]), "helper", 1, True)
            sweeps.append((at, ways[12], abs(end), angle.label, angle.style))
        return sweeps

    def angle_label(self, at: complex, way: complex, arm: float, text: str, ink: str) -> None:
        """Inside its angle, where it cannot be taken for another's. With no room there, the symbol stands alone."""
        ways, font = [way * cmath.rect(1, turn) for turn in (0, 0.3, -0.3)], self.font * 0.92
        for gap in _ANGLE_LABEL_GAPS:
            if gap * self.size > arm / 2:
                break
            if self.labels.add(at, gap * self.size, text, ink, font, towards=ways, over_lines=False):
                return
        self.labels.add(at, _ANGLE_LABEL_GAPS[0] * self.size, text.partition(" = ")[0], ink, font, towards=ways)

    def points(self) -> None:
        marks, radius = self.figure.marks[self.visible], self.radius
        self.labels.avoid_points(self.pixels[self.visible[~self.bare[self.visible]]], radius)
        looks = {
            Mark.DETAIL: (_ring(8) * min(radius, _DETAIL_RADIUS * self.size), "known", "known"),
            Mark.NEW: (_ring(12) * radius, "unknown", "paper"),
            Mark.DATUM: (_ring(4, math.pi / 4) * radius * 1.35, "unknown", "unknown"),
            Mark.KNOWN: (_ring(3) * max(radius * 1.8, 6), "known", "known"),
            Mark.LOOSE: (_ring(4) * max(radius * 1.7, 6), "error", "selected"),
        }
        plain = np.ones(len(self.pixels), bool)
        for layer in self.figure.codes if "codes" in self.look.layers else ():
            plain[layer.points] = self.figure.marks[layer.points] != Mark.DETAIL
        for mark, (outline, ink, fill) in looks.items():
            pixels = self.pixels[self.visible[(marks == mark) & plain[self.visible]]]
            if len(pixels) > _MANY:
                self.drawn.append(Segments(np.hstack([pixels - (1, 0), pixels + np.array([1, 0])]), ink, 2))
            elif len(pixels):
                width = self.size * (1.5 if radius > 3 and mark != Mark.DETAIL else 1)
                self.drawn.append(Polygons(pixels[:, None] + outline, ink, width, fill))

    def names(self) -> None:
        figure = self.figure
        chosen = [figure.index[key[0]] for key in self.look.selected[:20] if key[0] in figure.index]
        # The first names get the best places: those of loose points, then of known, datum and new ones.
        named = self.visible[~self.bare[self.visible]]
        marks = figure.marks[named]
        order = named[np.argsort(np.where(marks == Mark.LOOSE, -1, marks), kind="stable")]
        if len(order) > _MOST_NAMES:
            order = order[figure.marks[order] != Mark.DETAIL]
        if len(order) > _MOST_NAMES:
            order = order[np.isin(figure.marks[order], (Mark.KNOWN, Mark.LOOSE))][:60]
        few = len(order) < 40
        font = self.font if few else self.font * 0.85
        rows = list(dict.fromkeys([*chosen, *order.tolist()]))
        for i, mark in zip(rows, figure.marks[rows].tolist(), strict=True):
            if mark == Mark.HIDDEN:
                continue
            text, ink = figure.names[i][:24], "text"
            if mark == Mark.LOOSE:
                text, ink = text + " ?", "error"
            self.labels.add(self.spots[i], self.radius + 5 * self.size, text, ink, font, bold=few)

    def line_labels(self) -> None:
        for line, text in self.figure.line_labels.items():
            start, end = self.spots[self.figure.ends[line]]
            if abs(end - start) > 25:
                left = -1j * (end - start) / abs(end - start)
                # A label beside a slanted line needs more room than its own box shows.
                gap = 4 + abs(left.real * left.imag) * text_width(text, self.font) * 0.35
                style = STYLES[self.figure.styles[line]]
                ink = "observed" if style == "helper" else style
                middle, font, sides = (start + end) / 2, self.font * 0.92, (left, -left)
                # Two values that stand end to end would read as one.
                if not self.labels.add(middle, gap, text, ink, font, towards=sides, margin=font):
                    self.labels.add(middle, 4, text.partition(" = ")[0], ink, font, towards=sides)

    def arrow(self, start: complex, end: complex, ink: str, width: float) -> None:
        if abs(end - start) > 2 and abs(end) < 1e5:
            back = (start - end) / abs(start - end) * min(7 * self.size, abs(start - end))
            head = np.array([end, end + back * cmath.rect(1, 0.4), end + back * cmath.rect(1, -0.4)])
            self.segments(
                np.array([[start.real, start.imag, (end + back / 2).real, (end + back / 2).imag]]), ink, width
            )
            self.drawn.append(Polygons(np.stack([head.real, head.imag], axis=1)[None], ink, 1, ink))

    def arrows(self) -> None:
        for arrow in self.figure.arrows:
            start, end = (
                self.spots[arrow.point] + complex(e, -n) * self.error_scale for e, n in (arrow.start, arrow.end)
            )
            ink = "true" if arrow.total else "error"
            self.arrow(start, end, ink, 2.0 if arrow.total else 1.3)
            if abs(end - start) > 12:
                side = 1j * (end - start) / abs(end - start)
                self.labels.add((start + end) / 2, 3, arrow.label, ink, self.font * 0.85, towards=(side, -side))

    def legend(self) -> None:
        figure, view, font, layers = self.figure, self.view, self.font * 0.9, self.look.layers
        y, x = view.height - font, 10.0
        if figure.note:
            self.note(x, y, figure.note, "known")
        if figure.sketch:
            return
        tip = complex(view.width - 18 * self.size, 24 * self.size)
        self.arrow(tip + 26j * self.size, tip, "text", 1.4)
        self.drawn.append(Text(tip.real, tip.imag - font * 0.8, _("N"), "text", font, bold=True))
        self.labels.reserve(tip.real - font, 0, view.width, tip.imag + 26 * self.size)
        x = self.bar(x, y, view.scale, "text", "{size}")
        ellipses = len(self.point_ellipses) > 0 and bool(layers & {"ellipses", "relative"})
        if self.error_scale and ellipses:
            drawn = np.vstack([self.point_ellipses, figure.relative]) if "relative" in layers else self.point_ellipses
            level = self.look.confidence, drawn[:, FREEDOM]
            caption = _("ellipses at {probability}, factor {factor}").format(
                probability=probability_text(*level), factor=factor_text(*level)
            )
            self.bar(x, y, self.error_scale, "ellipse", "{size}  " + caption)
        elif self.error_scale and figure.arrows and "arrows" in layers:
            self.bar(x, y, self.error_scale, "error", "{size}  " + figure.arrow_caption)
        if self.look.colouring in figure.scores and "lines" in layers:
            self.colour_key(font)

    def colour_key(self, y: float) -> None:
        bad, fair = (fixed(limit, 1) for limit in self.limits())
        if self.look.colouring == "residual":
            texts = f"≤ {fair}", f"{fair} – {bad}", f"> {bad}"
        else:
            texts = f"r ≥ {fair}", f"{bad} – {fair}", f"< {bad}"
        x = 10.0
        for grade, (ink, text) in enumerate(zip(_GRADE_INKS, texts, strict=True)):
            self.drawn.append(Segments(np.array([[x, y, x + 18, y]]), ink, (1.6 + grade) * self.size))
            x = self.note(x + 24, y, text, "text") + 8

    def note(self, x: float, y: float, text: str, ink: str) -> float:
        font = self.font * 0.9
        self.drawn.append(Text(x, y, text, ink, font, "start"))
        right = x + text_width(text, font)
        self.labels.reserve(x - 110 * self.size, y - font, right, y + font)
        return right

    def bar(self, x: float, y: float, scale: float, ink: str, caption: str) -> float:
        length = self.look.length
        metres = round_size(90 * self.size / scale / length.size) * length.size
        if x > 10 and x + metres * scale + text_width(caption, self.font * 0.9) > self.view.width:
            x, y = 10, y - 1.6 * self.font
        end, tick = x + metres * scale, 4 * self.size
        self.drawn.append(
            Segments(
                np.array([[x, y, end, y], [x, y - tick, x, y + tick], [end, y - tick, end, y + tick]]),
                ink,
                1.3 * self.size,
            )
        )
        text = caption.replace("{size}", _length(metres, length))
        if end + text_width(text, self.font * 0.9) > self.view.width:
            text, _gap, rest = text.partition("  ")
            self.note(10, y - 1.4 * self.font, rest, ink)
        return self.note(end + 6, y, text, ink) + 16

"""Chainage and offset to a line through two points: of known points, or for new ones. Right is positive."""

import math
from functools import partial
from typing import ClassVar, Literal

from msgspec.structs import replace

from surveycalc.i18n import N_, _
from surveycalc.problems import listing
from surveycalc.tasks.base.chainages import take_chainage, take_origin
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.equation_task import EquationTask
from surveycalc.tasks.base.form import Data, Measured
from surveycalc.tasks.base.ground import Ground
from surveycalc.tasks.base.grounding import Grounding, write_grounded
from surveycalc.tasks.base.listing import Heading, ListedRow, Listing
from surveycalc.tasks.base.picture import Stroke, Style
from surveycalc.tasks.base.symbols import PointSymbols, distance_between
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.reading import read_sigma

MOST_POINTS = 1000
"""Every coordinate is correlated with every other, so time and memory grow with the square of their number."""
_ON_THE_END = 5e-4
"""Metres. A foot that is nearer than this to an end prints the same chainage."""
_FAR = 10
"""At this many lengths of the line, an error in one of its ends moves a point about ten times as far."""
_TAPED_WITHIN, _TAPED_SHARE = 0.05, 1 / 2000
"""Metres, and a share of the length. Rough taping between old marks differs by less, and a slip by more."""


class OffsetPoint(Data, frozen=True):
    name: str = ""
    chainage: Measured = Measured()
    offset: Measured = Measured()


class Chainage(EquationTask, frozen=True, tag="chainage"):
    title: ClassVar[str] = N_("Chainage and offset")
    tab: ClassVar[str] = N_("Alignment")
    purpose: ClassVar[str] = N_("How far along and beside a line points lie, or new points from those distances.")

    method: Literal["offsets", "measured", "design"] = "offsets"
    """The first gives the chainages and offsets of `targets`, and the others the coordinates of `points`."""
    start: str = ""
    end: str = ""
    start_chainage: Measured = Measured()
    measured_length: Measured = Measured()
    scales_offsets: bool = False
    """Whether the measured length scales the offsets as well as the chainages."""
    targets: tuple[str, ...] = ()
    points: tuple[OffsetPoint, ...] = ()
    chainage_sigma: str = ""
    """This and the next are for each point that has none of its own."""
    offset_sigma: str = ""
    on_grid: bool = False
    """Whether chainages and offsets lie on the grid. This and the height count only in a coordinate system."""
    height: str = ""

    @property
    def is_design(self) -> bool:
        return self.method == "design"

    def new_points(self) -> dict[str, str]:
        return {} if self.method == "offsets" else {point.name: "yx" for point in self.points if point.name}

    def write(self, derivation: Derivation) -> None:
        write_grounded(derivation, self._write, Grounding(self.on_grid, self.height))

    def _write(self, derivation: Derivation, ground: Ground) -> None:
        field = "targets" if self.method == "offsets" else "points"
        if len(getattr(self, field)) > MOST_POINTS:
            message = _("One calculation takes at most {most} points. Divide the list.")
            derivation.refuse(message.format(most=MOST_POINTS), field, MOST_POINTS)
        line = _Line(self, derivation, ground)
        if self.method == "offsets":
            line.refer(self._known_points(derivation))
        else:
            line.place(self._measured_points(derivation, line.origin))

    def _known_points(self, derivation: Derivation) -> list[PointSymbols]:
        rows = {name: row for row, name in enumerate(self.targets) if name} or {"": 0}
        return [derivation.known(_("Point"), name, "targets", row) for name, row in rows.items()]

    def _measured_points(self, derivation: Derivation, origin: float) -> list[PointSymbols]:
        along_sigma, across_sigma = (self._usual_sigma(derivation, f) for f in ("chainage_sigma", "offset_sigma"))
        rows = {row: entry for row, entry in enumerate(self.points) if entry != OffsetPoint()} or {0: OffsetPoint()}
        points, observed = [], []
        for row, entry in rows.items():
            point = derivation.new(entry.name, "points", row, "name")
            if not point.name:
                continue
            points.append(point)
            s, o = _symbols_of(point)
            chainage = replace(entry.chainage, sigma=entry.chainage.sigma or along_sigma)
            offset = replace(entry.offset, sigma=entry.offset.sigma or across_sigma)
            take_chainage(derivation, s, chainage_caption(point.name), chainage, origin, "points", row, "chainage")
            # A measured offset that is missing may have been forgotten, so only a design takes it for zero.
            if self.is_design and not offset.value:
                offset = replace(offset, value="0")
            across = derivation.measure(o, offset_caption(point.name), offset, LENGTH, "points", row, "offset")
            observed += [s, o] if across else [s]
        if derivation.sound and not self.is_design:
            derivation.warn_of_missing_sigmas(observed)
        return points

    def _usual_sigma(self, derivation: Derivation, field: str) -> str:
        """A bad one is reported once, and not for each row."""
        text: str = getattr(self, field)
        if text and derivation.attempt(_("All points"), (field,), partial(read_sigma, text, LENGTH)) is None:
            return ""
        return text


def chainage_caption(point: str) -> str:
    return _("Chainage of {point}").format(point=point)


def offset_caption(point: str) -> str:
    return _("Offset of {point}, right is positive").format(point=point)


def _symbols_of(point: PointSymbols) -> tuple[str, str]:
    return f"s_{point.tag}", f"o_{point.tag}"


class _Line:
    """Writes the equations. The line has the length c and the bearing nu0, and starts at the chainage s0."""

    def __init__(self, form: Chainage, derivation: Derivation, ground: Ground) -> None:
        self.form, self.derivation, self.ground = form, derivation, ground
        self.start = derivation.known(_("Start"), form.start, "start")
        self.end = derivation.known(_("End"), form.end, "end")
        self.origin, self.has_origin = 0.0, form.start_chainage != Measured()
        if self.has_origin:
            caption = _("Chainage of the start")
            self.origin = take_origin(derivation, "s0", caption, form.start_chainage, "start_chainage")
        self.is_measured = form.measured_length != Measured()
        if self.is_measured:
            derivation.distance("L", _("Measured length of the line"), form.measured_length, "measured_length")

    def refer(self, points: list[PointSymbols]) -> None:
        derivation, start = self.derivation, self.start
        self._write_line()
        for point in points:
            (s, o), (dy, dx) = _symbols_of(point), (f"({point.y} - {start.y})", f"({point.x} - {start.x})")
            lengthwise, crosswise = self._scales(point)
            along = _divided(f"{dy}*sin(nu0) + {dx}*cos(nu0)", lengthwise)
            derivation.result(
                f"{s} = s0 + {along}" if self.has_origin else f"{s} = {along}", chainage_caption(point.name)
            )
            across = _divided(f"{dy}*cos(nu0) - {dx}*sin(nu0)", crosswise)
            derivation.result(f"{o} = {across}", offset_caption(point.name))
            derivation.pairs.append((s, o))
        self._list(points)
        self._finish(points, "unknown")

    def place(self, points: list[PointSymbols]) -> None:
        derivation, start = self.derivation, self.start
        self._write_line()
        for point in points:
            (s, o), (lengthwise, crosswise) = _symbols_of(point), self._scales(point)
            along = "*".join([*lengthwise, f"({s} - s0)" if self.has_origin else s])
            across = "*".join([*crosswise, o])
            derivation.result(f"{point.y} = {start.y} + {along}*sin(nu0) + {across}*cos(nu0)")
            derivation.result(f"{point.x} = {start.x} + {along}*cos(nu0) - {across}*sin(nu0)")
        self._finish(points, "observed")

    def _write_line(self) -> None:
        derivation, ground, start, end = self.derivation, self.ground, self.start, self.end
        derivation.require_apart(start, end, "end")
        derivation.bearing("nu0", start, end, role="helper")
        derivation.result(f"c = {distance_between(start, end)}", ground.grid_caption(start, end))
        derivation.strokes.append(Stroke(start.name, end.name, "known"))
        derivation.concerns |= dict.fromkeys(("c", "L", "f", "q"), (start.name, end.name))
        length = "c"
        if ground.reduces:
            length = "D"
            factor = ground.write_factor(derivation, "d", start, end)
            derivation.result(f"D = c/{factor}", ground.typed_caption(start, end))
            derivation.remark(_("Chainages and offsets are on the ground."))
        elif ground.differs:
            derivation.remark(_("Chainages and offsets are on the grid."))
        if self.is_measured:
            derivation.result(f"f = {length} - L", _("Length from coordinates, minus the measured one"))
            derivation.result(f"q = {length}/L", _("Scale of the measurement"))
            derivation.repeats["L"] = length
            self._check_length(length)

    def _check_length(self, length: str) -> None:
        values = self.derivation.values()
        if abs(values["f"]) > _TAPED_WITHIN + _TAPED_SHARE * values[length]:
            message = _(
                "The measured length differs from that between the coordinates by {gap}, and the chainages are scaled "
                "to fit. Check it, and both ends. It is a length, and not the chainage of the end."
            )
            gap = self.derivation.context.display.gap.text(abs(values["f"]))
            self.derivation.report(message.format(gap=gap), "measured_length", "value", warning=True)

    def _scales(self, point: PointSymbols) -> tuple[list[str], list[str]]:
        """The factors that bring a chainage and an offset to the grid."""
        to_grid, to_length = [], ["q"] if self.is_measured else []
        if self.ground.reduces:
            to_grid.append(self.ground.write_factor(self.derivation, f"d_{point.tag}", self.start, point))
        lengthwise = to_grid + to_length
        return lengthwise, (lengthwise if self.form.scales_offsets else to_grid)

    def _list(self, points: list[PointSymbols]) -> None:
        chainage = Heading(_("Chainage"), "σs", _("Along the line, to the foot of the perpendicular"), "chainage")
        side = _("Right of the line is positive, looking from its start to its end.")
        offset = Heading(_("Offset"), "σo", side, "offset")
        rows = []
        for point in points:
            s, o = _symbols_of(point)
            rows.append(ListedRow(point.name, (point.name,), {chainage: s, offset: o}))
        table = Listing(_("Chainages and offsets"), _("Point"), (chainage, offset), rows, key="offsets", leads=True)
        self.derivation.listings.append(table)

    def _finish(self, points: list[PointSymbols], style: Style) -> None:
        """Draw each perpendicular, and tell of those that miss the line."""
        derivation, values = self.derivation, self.derivation.values()
        first = values[self.start.y], values[self.start.x]
        sine, cosine = math.sin(values["nu0"]), math.cos(values["nu0"])
        length, feet, far = values["c"], {}, []
        for point in points:
            dy, dx = values[point.y] - first[0], values[point.x] - first[1]
            along = feet[point.name] = dy * sine + dx * cosine
            derivation.spots["_" + point.name] = first[0] + along * sine, first[1] + along * cosine
            s, o = _symbols_of(point)
            derivation.strokes.append(Stroke("_" + point.name, point.name, style, o))
            derivation.concerns |= dict.fromkeys((s, o), (point.name,))
            if math.hypot(dy, dx) > _FAR * length:
                far.append(point.name)
        before = sorted((name for name in feet if feet[name] < -_ON_THE_END), key=feet.__getitem__)
        beyond = sorted((name for name in feet if feet[name] > length + _ON_THE_END), key=feet.__getitem__)
        self._note_outside(_("{points}: the foot lies before the start of the line."), before, self.start, 0)
        self._note_outside(_("{points}: the foot lies beyond the end of the line."), beyond, self.end, -1)
        if far:
            message = _("{points}: more than {count} lengths of the line away from it, so its direction is too weak.")
            derivation.report(message.format(points=listing(far), count=_FAR), points=tuple(far), warning=True)

    def _note_outside(self, message: str, names: list[str], end: PointSymbols, farthest: int) -> None:
        if names:
            self.derivation.remark(message.format(points=listing(names)), points=tuple(names))
            self.derivation.strokes.append(Stroke(end.name, "_" + names[farthest], "helper"))


def _divided(formula: str, factors: list[str]) -> str:
    return "/".join([f"({formula})", *factors]) if factors else formula

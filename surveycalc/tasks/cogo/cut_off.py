"""Cut a given area off a parcel, by a line that is parallel to a side or runs through a point."""

import math
from typing import ClassVar, Literal, NamedTuple

from surveycalc.i18n import N_, _
from surveycalc.problems import quoted
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.equation_task import EquationTask
from surveycalc.tasks.base.form import Measured
from surveycalc.tasks.base.ground import Ground
from surveycalc.tasks.base.grounding import Grounding, write_grounded
from surveycalc.tasks.base.picture import Region, Stroke
from surveycalc.tasks.base.symbols import PointSymbols
from surveycalc.tasks.cogo.area import Area
from surveycalc.tasks.cogo.parcel.arcs import ArcSide, complex_place
from surveycalc.tasks.cogo.parcel.boundary import Boundary
from surveycalc.tasks.cogo.parcel.cut_results import warn_of_a_neck, warn_of_weakness, write_lengths
from surveycalc.tasks.cogo.parcel.dividing import DividingLine
from surveycalc.tasks.cogo.parcel.ends import End
from surveycalc.tasks.cogo.parcel.lines import Lines, Parallels, Pencil
from surveycalc.tasks.cogo.parcel.outline import Spot, cross
from surveycalc.tasks.cogo.parcel.search import Division, Search, Wanted
from surveycalc.tasks.cogo.parcel.solutions import chosen, require_a_solution
from surveycalc.units.dimensions import AREA, NUMBER
from surveycalc.units.shares import is_share, read_share

PARTS = {"with": N_("with the corner"), "without": N_("without the corner")}
_ON_A_SIDE = 0.002
"""Metres. A point of a side lies this far off it at most, once it and the corners are rounded to millimetres."""
_SMALLEST = 0.01
"""Square metres, for either part."""
_DOUBTFUL_SHARE = 0.001
"""Of the parcel. 1,500 is read as 1.5, a thousandth of what may be meant, and so always falls below this."""
_DOUBTFUL_AREA = 1.0
"""Square metres. A share that is typed as 0.25 always falls below this."""
_AGREEING = 0.001
"""Metres. The equations and the search differ by more only where the area does not fix the line."""


class CutOff(EquationTask, frozen=True, tag="cut-off"):
    title: ClassVar[str] = N_("Cutting off an area")
    tab: ClassVar[str] = Area.title

    corners: tuple[str, ...] = ()
    arcs: tuple[ArcSide, ...] = ()
    method: Literal["parallel", "point"] = "parallel"
    side_start: str = ""
    side_end: str = ""
    """The line is parallel to that between these two, which as a rule are the ends of a side."""
    through: str = ""
    size: Measured = Measured()
    """An area, or a share of the parcel such as 1/3 or 25 %."""
    part: str = "with"
    """One of `PARTS`."""
    corner: str = ""
    """Empty takes `usual_corner`."""
    solution: str = ""
    """The number of the line that is meant, where there are several."""
    first_point: str = "N1"
    second_point: str = "N2"
    on_grid: bool = False
    """Whether the size is that on the grid. This and the height count only in a coordinate system."""
    height: str = ""

    @classmethod
    def of(cls, parcel: Area) -> "CutOff":
        return cls(
            _(cls.title),
            correlations=parcel.correlations,
            own_points=parcel.own_points,
            corners=parcel.corners,
            arcs=parcel.arcs,
            height=parcel.height,
        )

    @property
    def usual_corner(self) -> str:
        """A part that is cut off parallel to a side is as a rule the one along that side."""
        return self.side_start if self.method == "parallel" and self.side_start in self.corners else ""

    @property
    def starts_at_a_corner(self) -> bool:
        return self.method == "point" and bool(self.through) and self.through in self.corners

    @property
    def is_design(self) -> bool:
        return True

    def new_points(self) -> dict[str, str]:
        names = [self.first_point] if self.starts_at_a_corner else [self.first_point, self.second_point]
        return dict.fromkeys(names, "yx")

    def named_points(self) -> set[str]:
        return super().named_points() | {arc.through for arc in self.arcs}

    def write(self, derivation: Derivation) -> None:
        write_grounded(derivation, self._write, Grounding(height=self.height))

    def _write(self, derivation: Derivation, ground: Ground) -> None:
        _Cutting(self, Boundary(derivation, self.corners, self.arcs), ground).write()


class _Size(NamedTuple):
    formula: str
    value: float


class _Cutting:
    def __init__(self, form: CutOff, boundary: Boundary, ground: Ground) -> None:
        self.form, self.boundary, self.ground = form, boundary, ground
        self.derivation, self.outline = boundary.derivation, boundary.outline
        self.on_ground = ground.differs and not form.on_grid
        """Whether the size is one on the ground that has to be brought to the grid."""

    def write(self) -> None:
        derivation, boundary, ground = self.derivation, self.boundary, self.ground
        boundary.write_area(ground)
        whole_factor = 1.0
        if ground.differs:
            whole_factor = boundary.write_area_factor(ground)
            derivation.result("A = S/m_S", _("Ground area"))
        factor = whole_factor if self.on_ground else 1.0
        lines, guide = self._parallels() if self.form.method == "parallel" else self._pencil()
        size = self._size(self.outline.area / factor)
        division, part_factor = self._division(lines, size.value, factor)
        self._write_areas(size.formula, part_factor)
        ends = self._write_line(division, lines, guide)
        write_lengths(derivation, ground, ends)
        if isinstance(guide, str):
            self._write_width(ends[0], guide)
        self._mark_parts(division)
        warn_of_a_neck(boundary, division)
        is_free = isinstance(lines, Pencil) and lines.start is None
        warn_of_weakness(derivation, ends, lines.pivot if isinstance(lines, Pencil) and is_free else None)
        if isinstance(guide, PointSymbols) and is_free:
            self._draw_to(guide, ends)

    def _parallels(self) -> tuple[Lines, str]:
        derivation, form = self.derivation, self.form
        start = derivation.known(_("Parallel to, from"), form.side_start, "side_start")
        end = derivation.known(_("Parallel to, to"), form.side_end, "side_end")
        derivation.require_apart(start, end, "side_end")
        derivation.bearing("nu0", start, end)
        if {start.name, end.name} not in [set(side.names) for side in self.boundary.sides if not side.arc]:
            derivation.strokes.append(Stroke(start.name, end.name, "helper"))
        step = complex_place(derivation, end) - complex_place(derivation, start)
        return Parallels(step / abs(step)), "nu0"

    def _pencil(self) -> tuple[Lines, PointSymbols]:
        derivation, name, edges = self.derivation, self.form.through, self.outline.edges
        point = derivation.known(_("Through"), name, "through")
        derivation.check()
        place = complex_place(derivation, point) - self.outline.origin
        if name in self.boundary.names:
            return Pencil(place, Spot(self.boundary.names.index(name), 0.0)), point
        gap, side = min((edge.distance(place), side) for side, edge in enumerate(edges))
        if gap > _ON_A_SIDE:
            return Pencil(place), point
        foot = Spot(side, edges[side].along(place))
        for corner, distance in zip(
            self.boundary.sides[side].names, (foot.along, edges[side].length - foot.along), strict=True
        ):
            if distance < _ON_A_SIDE:
                message = _("{point} is at the corner {corner}. Name the corner itself.")
                derivation.refuse(message.format(point=name, corner=corner), "through", points=(name, corner))
        message = _("{point} lies on the side {side}, so the line starts at its foot there.")
        derivation.remark(message.format(point=name, side=self.boundary.sides[side].label))
        return Pencil(self.outline.at(foot), foot), point

    def _size(self, whole: float) -> _Size:
        derivation, entry, caption = self.derivation, self.form.size, _("Area to cut off")
        if is_share(entry.value):
            parts = derivation.attempt(caption, ("size", "value"), lambda: read_share(entry.value))
            above, below = parts or (math.nan, math.nan)
            size = _Size(f"{'A' if self.on_ground else 'S'}*{above:.15g}/{below:.15g}", whole * above / below)
        else:
            size = _Size("F", derivation.measure("F", caption, entry, AREA, "size", lettered=False))
        derivation.check()
        area = derivation.context.display.value(AREA)
        if not _SMALLEST <= size.value <= whole - _SMALLEST:
            message = _("The area to cut off must be above zero, and below the parcel's {area}.")
            derivation.refuse(message.format(area=area.text(whole)), "size", "value")
        if size.value < max(_DOUBTFUL_SHARE * whole, _DOUBTFUL_AREA):
            message = _(
                "The part is only {part} of the parcel's {area}. If you meant more, "
                "write thousands with no separator, as in 1500, and a share as 1/4 or 25 %."
            )
            text = message.format(part=area.text(size.value), area=area.text(whole))
            derivation.report(text, "size", "value", warning=True)
        return size

    def _corner(self) -> int:
        derivation, form = self.derivation, self.form
        name = form.corner or form.usual_corner
        if form.part not in PARTS:
            message = _("{text} is not one of: {choices}.")
            derivation.refuse(message.format(text=quoted(form.part), choices=", ".join(map(_, PARTS.values()))), "part")
        if not name:
            derivation.refuse(_("Say which part is meant: name a corner that it has, or one that it lacks."), "corner")
        if name not in self.boundary.names:
            derivation.refuse(_("{point} is not a corner of the parcel.").format(point=name), "corner")
        if form.starts_at_a_corner and name == form.through:
            message = _("The line starts at {point}, so both parts have it. Name another corner.")
            derivation.refuse(message.format(point=name), "corner", points=(name,))
        return self.boundary.names.index(name)

    def _division(self, lines: Lines, size: float, factor: float) -> tuple[Division, float]:
        """With the part's own scale factor. That depends on where it lies, so the whole parcel's serves first."""
        boundary, outline, corner = self.boundary, self.outline, self._corner()

        def found(factor: float) -> list[Division]:
            search = Search(outline, lines, Wanted(size * factor, corner, self.form.part == "with"))
            require_a_solution(boundary, search, factor)
            return search.divisions

        starts_on_boundary = isinstance(lines, Pencil) and lines.start is not None
        rough = chosen(boundary, found(factor), self.form.solution, starts_on_boundary=starts_on_boundary)
        if not self.ground.differs:
            return rough, 1.0
        own_factor = self.ground.area_factor(outline.polygon(rough.first, rough.last), boundary.names)
        if not self.on_ground:
            return rough, own_factor

        def departure(division: Division) -> float:
            pairs = zip(division[:2], rough[:2], strict=True)
            return sum(abs(outline.at(spot) - outline.at(other)) for spot, other in pairs)

        return min(found(own_factor), key=departure), own_factor

    def _write_areas(self, size: str, factor: float) -> None:
        derivation, form = self.derivation, self.form
        which = f" ({_(PARTS[form.part])} {form.corner or form.usual_corner})"
        if not self.ground.differs:
            derivation.result(f"S1 = {size}", _("Area cut off") + which)
            derivation.result("S2 = S - S1", _("Remaining area"))
            return
        derivation.reduction("m_F", _("Scale factor of the area cut off"), factor, NUMBER, ())
        on_grid, on_ground = _("Grid area cut off") + which, _("Ground area cut off") + which
        if self.on_ground:
            derivation.result(f"A1 = {size}", on_ground)
            derivation.result("S1 = m_F*A1", on_grid)
            derivation.remark(_("The area to cut off is one on the ground."))
        else:
            derivation.result(f"S1 = {size}", on_grid)
            derivation.result("A1 = S1/m_F", on_ground)
            derivation.remark(_("The area to cut off is one on the grid."))
        derivation.result("S2 = S - S1", _("Remaining grid area"))
        derivation.result("A2 = A - A1", _("Remaining ground area"))

    def _write_line(self, division: Division, lines: Lines, guide: PointSymbols | str) -> list[End]:
        """Give its ends: first a corner that it starts from, and else in their order round the boundary."""
        derivation, outline = self.derivation, self.outline
        start = lines.start if isinstance(lines, Pencil) else None
        first, last, area = division.first, division.last, "S1"
        if not outline.corners_between(first, last):
            # The equations start from a corner, and a mere segment of an arc has none.
            first, last, area = last, first, "S2"
        if last == start and not last.along:
            last = start = outline.arriving_at(last.side)
        starts = [spot for spot in (first, last) if spot == start]
        at_corner = starts if self.form.starts_at_a_corner else []
        sought = sorted({first, last}.difference(at_corner))
        points = dict.fromkeys(at_corner, guide) if isinstance(guide, PointSymbols) else {}
        for spot, field in zip(sought, ("first_point", "second_point"), strict=False):
            points[spot] = derivation.new(getattr(self.form, field), field)
        derivation.check()
        ends = {first: End(self.boundary, first, "a", points[first]), last: End(self.boundary, last, "b", points[last])}
        for spot in sought:
            ends[spot].write_direction()
            if spot in starts and isinstance(guide, PointSymbols):
                ends[spot].write_foot(guide)
        DividingLine(self.boundary, ends[first], ends[last], guide).write(area)
        values = derivation.values()
        if not all(abs(values[ends[spot].distance] - ends[spot].expected) < _AGREEING for spot in sought):
            message = _("The area does not fix the line here: a slightly different one has no solution or another.")
            derivation.refuse(message, "size", "value")
        return [ends[spot] for spot in points]

    def _write_width(self, end: End, bearing: str) -> None:
        """How far the line, of which this is an end, is from the one that it is parallel to."""
        derivation, names = self.derivation, (self.form.side_start, self.form.side_end)
        one, two = derivation.points[names[0]], end.point
        step = complex_place(derivation, derivation.points[names[1]]) - complex_place(derivation, one)
        if cross(step, self.outline.at(end.spot) + self.outline.origin - complex_place(derivation, one)) < 0:
            one, two = two, one
        formula = f"({two.y} - {one.y})*cos({bearing}) - ({two.x} - {one.x})*sin({bearing})"
        if self.ground.differs:
            derivation.result(f"w = {formula}", _("Grid width of the strip from {0} – {1}").format(*names))
            derivation.result("W = w/sqrt(m_S)", _("Ground width of the strip from {0} – {1}").format(*names))
        else:
            derivation.result(f"w = {formula}", _("Width of the strip from {0} – {1}").format(*names))

    def _mark_parts(self, division: Division) -> None:
        letter, (first, last, _crosses_again) = "A" if self.on_ground else "S", division
        self.derivation.regions += [
            Region(self.outline.polygon(first, last), f"{letter}1", shaded=True),
            Region(self.outline.polygon(last, first), f"{letter}2"),
        ]

    def _draw_to(self, point: PointSymbols, ends: list[End]) -> None:
        """A helper line from a point outside the parcel."""
        place = complex_place(self.derivation, point) - self.outline.origin
        near, far = sorted(ends, key=lambda end: abs(self.outline.at(end.spot) - place))
        if abs(self.outline.at(far.spot) - place) > abs(self.outline.at(far.spot) - self.outline.at(near.spot)):
            self.derivation.strokes.append(Stroke(point.name, near.point.name, "helper"))

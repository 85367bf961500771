"""Where a line cuts a circle. The two points are named in the order in which the line reaches them."""

import math
from typing import ClassVar, Literal

from surveycalc.i18n import N_, _
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.equation_task import EquationTask
from surveycalc.tasks.base.form import Measured
from surveycalc.tasks.base.ground import Ground
from surveycalc.tasks.base.grounding import Grounding, write_grounded
from surveycalc.tasks.base.picture import Arc, Stroke
from surveycalc.tasks.base.symbols import PointSymbols, distance_between
from surveycalc.tasks.cogo.intersection import WEAK_CUT, Intersection
from surveycalc.tasks.cogo.offset_line import ROUNDING, OffsetLine, WrittenLine


class LineAndCircle(EquationTask, frozen=True, tag="line-and-circle"):
    title: ClassVar[str] = N_("Line and circle")
    tab: ClassVar[str] = Intersection.title
    purpose: ClassVar[str] = N_("The two points in which a line, or a parallel to it, cuts a circle.")

    line: OffsetLine = OffsetLine()
    circle: Literal["radius", "point"] = "radius"
    """What gives the circle its size."""
    centre: str = ""
    radius: Measured = Measured()
    through: str = ""
    entry: str = "T1"
    """Where the line, going from its start to its end, enters the circle."""
    exit: str = "T2"
    on_grid: bool = False
    """Whether the radius and the offset are already reduced. This and the height count only in a coordinate system."""
    height: str = ""
    """What is assumed for points that have none. Empty takes the mean of the others."""

    def new_points(self) -> dict[str, str]:
        return {self.entry: "yx", self.exit: "yx"}

    def named_points(self) -> set[str]:
        return super().named_points() | {self.line.start, self.line.end}

    def write(self, derivation: Derivation) -> None:
        write_grounded(derivation, self._write, Grounding(self.on_grid, self.height))

    def _write(self, derivation: Derivation, ground: Ground) -> None:
        """The centre's foot lies f along the line, and the centre e beside it. h is half the chord."""
        line = WrittenLine.read(derivation, ground, self.line, "line", "o")
        centre = derivation.known(_("Centre"), self.centre, "centre")
        through = None
        if self.circle == "point":
            through = derivation.known(_("Point on the circle"), self.through, "through")
        else:
            derivation.distance("R", _("Radius"), self.radius, "radius")
        points = derivation.new(self.entry, "entry"), derivation.new(self.exit, "exit")
        line.write()
        if through:
            derivation.require_apart(centre, through, "through")
            derivation.result(
                f"R = {distance_between(centre, through)}", _("Grid radius") if ground.differs else _("Radius")
            )
        radius = "R" if through else ground.grid_length(derivation, "R", centre, points[0])
        derivation.step(f"f = {line.along(centre)}")
        derivation.step(f"e = {line.across(centre)}")
        values = derivation.values()
        derivation.arcs.append(Arc(derivation.place_of(centre), values[radius], 0.0, math.tau, "known"))

        formulas = self._distances(derivation, line, radius)
        for symbol, formula, point in zip(("d1", "d2"), formulas, points, strict=True):
            line.write_distance(symbol, formula, point)
            line.place(point, symbol)
        _explain(derivation, line, points)
        derivation.strokes.append(Stroke(centre.name, (through or points[0]).name, "helper", "R"))

    def _distances(self, derivation: Derivation, line: WrittenLine, radius: str) -> tuple[str, str]:
        """The formulas for how far along the line the two points lie."""
        values, length = derivation.values(), derivation.context.display.gap
        depth = values[radius] - abs(values["e"])
        if depth < -ROUNDING:
            line.draw(values["f"])
            message = _(
                "The line misses the circle by {gap}: it passes {distance} from {centre}, and the radius is {radius}."
            )
            sizes = {"gap": -depth, "distance": abs(values["e"]), "radius": values[radius]}
            text = message.format(centre=self.centre, **{key: length.text(size) for key, size in sizes.items()})
            cell = ("through",) if self.circle == "point" else ("radius", "value")
            derivation.refuse(text, *cell, points=(*line.names, self.centre))
        if depth <= ROUNDING:
            message = _(
                "The line touches the circle, to within {gap}, so {0} and {1} are both the point of contact. Their "
                "precision holds only for a true tangent: a cut that deep would move each by {shift}."
            )
            shift = math.sqrt(2 * values[radius] * ROUNDING)
            text = message.format(self.entry, self.exit, gap=length.text(ROUNDING), shift=length.text(shift))
            derivation.report(text, points=(self.entry, self.exit), warning=True)
            return "f", "f"
        derivation.step(f"h = sqrt({radius}^2 - e^2)")
        if derivation.values()["h"] < WEAK_CUT * values[radius]:
            message = _(
                "The line cuts the circle at a very flat angle, only {depth} deep, so the points are weakly fixed."
            )
            derivation.report(message.format(depth=length.text(depth)), points=(self.entry, self.exit), warning=True)
        return "f - h", "f + h"


def _explain(derivation: Derivation, line: WrittenLine, points: tuple[PointSymbols, PointSymbols]) -> None:
    values = derivation.values()
    distances = values["d1"], values["d2"]
    for point, distance in zip(points, distances, strict=True):
        line.remark_if_beyond(point, distance)
    line.draw(*distances)

"""The circle through three points: its centre, its radius and the arcs between them."""

import math
from itertools import combinations
from typing import ClassVar

from surveycalc.i18n import N_, _
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.equation_task import EquationTask
from surveycalc.tasks.base.ground import Ground
from surveycalc.tasks.base.grounding import Grounding, write_grounded
from surveycalc.tasks.base.listing import Heading, ListedRow, Listing
from surveycalc.tasks.base.picture import Arc, Stroke
from surveycalc.tasks.base.symbols import PointSymbols, distance_between
from surveycalc.units.printing import significant

_IN_LINE = 1e-6
"""Metres. No coordinate is known so well that a smaller distance from a line tells on which side the centre lies."""
_WEAK = 50
"""How many times as far as a point the centre may move. Three points spread over an arc of 23° reach it."""


class ThreePointCircle(EquationTask, frozen=True, tag="three-point-circle"):
    title: ClassVar[str] = N_("Circle through three points")
    tab: ClassVar[str] = N_("Alignment")
    purpose: ClassVar[str] = N_("The centre and the radius, and the arcs between the points.")

    first: str = ""
    second: str = ""
    third: str = ""
    centre: str = "O"
    height: str = ""
    """What is assumed for points that have none, in a coordinate system."""

    def new_points(self) -> dict[str, str]:
        return {self.centre: "yx"}

    def write(self, derivation: Derivation) -> None:
        write_grounded(derivation, self._write, Grounding(height=self.height))

    def _write(self, derivation: Derivation, ground: Ground) -> None:
        roles = {"first": _("First point"), "second": _("Second point"), "third": _("Third point")}
        points = {field: derivation.known(role, getattr(self, field), field) for field, role in roles.items()}
        centre = derivation.new(self.centre, "centre")
        for one, other in combinations(points, 2):
            derivation.require_apart(points[one], points[other], other)
        first, second, third = points.values()
        for number, point in ((1, second), (2, third)):
            derivation.step(f"u{number} = {point.y} - {first.y}")
            derivation.step(f"v{number} = {point.x} - {first.x}")
        derivation.step("W = 2*(u1*v2 - u2*v1)")
        _check_shape(derivation, first, second, third)
        p1, p2 = "(u1^2 + v1^2)", "(u2^2 + v2^2)"
        derivation.result(f"{centre.y} = {first.y} + ({p1}*v2 - {p2}*v1)/W")
        derivation.result(f"{centre.x} = {first.x} + ({p2}*u1 - {p1}*u2)/W")
        radius = _("Radius on the grid") if ground.differs else _("Radius")
        derivation.result(f"R = {distance_between(centre, first)}", radius)
        if ground.differs:
            factor = ground.write_factor(derivation, "R", first, third)
            derivation.result(f"R_g = R/{factor}", _("Radius on the ground"))
        _list_circle(derivation, ground, centre)
        _write_arcs(derivation, ground, centre, (first, second, third))


def _list_circle(derivation: Derivation, ground: Ground, centre: PointSymbols) -> None:
    symbols = {Heading(derivation.captions["R"], "σR", _("From the centre to each of the points")): "R"}
    if ground.differs:
        symbols[Heading(derivation.captions["R_g"], "σRg", _("From the centre to each of the points"))] = "R_g"
    east, north = derivation.context.display.axis_titles
    symbols |= {Heading(east): centre.y, Heading(north): centre.x}
    rows = [ListedRow(centre.name, (centre.name,), symbols)]
    derivation.listings.append(Listing(_("Circle"), _("Centre"), list(symbols), rows, leads=True))


def _check_shape(derivation: Derivation, *points: PointSymbols) -> None:
    """The centre moves R/h times as far as a point that lies h from the line through the other two."""
    values, names = derivation.values(), tuple(point.name for point in points)
    sides = [math.dist(*pair) for pair in combinations([(values[p.y], values[p.x]) for p in points], 2)]
    area = abs(values["W"]) / 4
    height = 2 * area / max(sides)
    if height < _IN_LINE:
        message = _("{0}, {1} and {2} lie on one line, so no circle passes through them.")
        derivation.refuse(message.format(*names), "third", points=names)
    growth = math.prod(sides) / (4 * area) / height
    if growth > _WEAK:
        message = _(
            "{0}, {1} and {2} lie nearly on one line, so the circle is weakly fixed: an error in a point moves the "
            "centre up to {factor} times as far. Take points that are spread farther round it."
        )
        derivation.report(message.format(*names, factor=significant(growth, 2)), points=names, warning=True)


def _write_arcs(derivation: Derivation, ground: Ground, centre: PointSymbols, points: tuple[PointSymbols, ...]) -> None:
    """Each runs the way that leads from the first point over the second to the third."""
    for number, point in enumerate(points, 1):
        derivation.bearing(f"nu{number}", centre, point)
    derivation.strokes.append(Stroke(centre.name, points[0].name, "unknown", "R"))
    derivation.strokes += [Stroke(centre.name, point.name, "helper") for point in points[1:]]
    is_clockwise = derivation.values()["W"] < 0
    angle = Heading(_("Central angle"), "σα", _("Between the radii to the ends of the arc"))
    length = Heading(_("On the grid") if ground.differs else _("Arc length"), "σL", _("Along the circle"))
    on_ground = Heading(_("On the ground"), tip=_("Along the circle"))
    rows = []
    for number, route in enumerate(((1, 2), (2, 3), (3, 1), (1, 2, 3)), 1):
        ahead, behind = (route[-1], route[0]) if is_clockwise else (route[0], route[-1])
        names = tuple(points[corner - 1].name for corner in route)
        label, symbols = " – ".join(names), {angle: f"alpha{number}", length: f"L{number}"}
        derivation.result(f"alpha{number} = wrap(nu{ahead} - nu{behind})", _("Central angle {arc}").format(arc=label))
        derivation.result(f"L{number} = R*alpha{number}", _("Arc {arc}").format(arc=label))
        if ground.differs:
            symbols[on_ground] = f"L_g{number}"
            derivation.result(f"L_g{number} = R_g*alpha{number}", _("Arc {arc} on the ground").format(arc=label))
        derivation.concerns |= dict.fromkeys(symbols.values(), names[:2])
        rows.append(ListedRow(label, names[:2], symbols))
    derivation.listings.append(Listing(_("Arcs"), _("From – to"), (angle, length, on_ground), rows))
    values, sense = derivation.values(), 1 if is_clockwise else -1
    middle = values[centre.y], values[centre.x]
    derivation.arcs += [
        Arc(middle, values["R"], values["nu1"], sense * values["alpha4"], "unknown"),
        Arc(middle, values["R"], values["nu3"], sense * values["alpha3"], "helper"),
    ]

"""A side that is a circular arc: what is typed for it, and its equations."""

import cmath
import math
from typing import NamedTuple

from surveycalc.i18n import N_, _
from surveycalc.problems import quoted
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.form import Data, Measured
from surveycalc.tasks.base.symbols import PointSymbols, distance_between

BULGES = {"left": N_("left"), "right": N_("right")}
EXTENTS = {"minor": N_("minor arc"), "major": N_("major arc"), "half": N_("half circle")}
_ROUNDED_RADIUS = 0.0005
"""Metres. A half circle's radius that is typed to a millimetre may fall this far short of half the chord."""
_ROUNDING = 1e-8
"""Metres: that of a coordinate of ten million."""
_FLATTEST = 1e-4
"""Metres. An arc that rises less above its chord is a straight side."""
_MOST_LEVERAGE = 8
"""How many times its own error a radius or a point may move the middle of the arc, without a warning."""


class ArcSide(Data, frozen=True):
    """It names the two corners of its side, in either order, so it stays with them wherever their rows go."""

    start: str = ""
    end: str = ""
    radius: Measured = Measured()
    bulge: str = ""
    """One of `BULGES`, looking from `start` to `end`."""
    extent: str = "minor"
    """One of `EXTENTS`."""
    through: str = ""
    """A point on the arc, in place of the three fields above."""


class ArcSymbols(NamedTuple):
    radius: str
    chord: str
    half_angle: str
    length: str
    segment: str
    turn: float
    """The central angle in numbers. It is positive for an arc that bulges to the left."""


def complex_place(derivation: Derivation, point: PointSymbols) -> complex:
    y, x = derivation.place_of(point)
    return complex(x, y)


class ArcWriter:
    """`start` and `end` are in the order of the boundary, and `row` is the arc's own in the form."""

    def __init__(self, derivation: Derivation, arc: ArcSide, row: int, start: PointSymbols, end: PointSymbols) -> None:
        self.derivation, self.arc, self.row, self.start, self.end = derivation, arc, row, start, end
        self.radius, self.chord, self.half_angle = (f"{letter}_{start.tag}" for letter in ("R", "c", "phi"))
        self.places = complex_place(derivation, start), complex_place(derivation, end)
        self.half_chord = abs(self.places[1] - self.places[0]) / 2

    def write(self) -> ArcSymbols:
        """With φ half the central angle, the arc is 2Rφ long, and its segment has the area R²(2φ − sin 2φ)/2."""
        derivation, radius, half_angle = self.derivation, self.radius, self.half_angle
        derivation.step(f"{self.chord} = {distance_between(self.start, self.end)}")
        turn = self._through_a_point() if self.arc.through else self._by_radius()
        if self.half_chord * math.tan(abs(turn) / 4) < _FLATTEST:
            self._refuse(_("it is so flat that it is a straight side. Delete the arc."), self._defining_field)
        length, segment = f"l_{self.start.tag}", f"f_{self.start.tag}"
        derivation.step(f"{length} = 2*{radius}*{half_angle}")
        derivation.step(f"{segment} = {radius}^2*(2*{half_angle} - sin(2*{half_angle}))/2")
        derivation.concerns[radius] = self.start.name, self.end.name
        return ArcSymbols(radius, self.chord, half_angle, length, segment, turn)

    @property
    def _defining_field(self) -> str:
        return "through" if self.arc.through else "radius"

    def _tell(self, message: str, field: str, *, warning: bool) -> None:
        names = self.arc.start, self.arc.end
        cell = ("radius", "value") if field == "radius" else (field,)
        text = _("Arc {0} – {1}: {2}").format(*names, message)
        self.derivation.report(text, "arcs", self.row, *cell, points=names, warning=warning)

    def _refuse(self, message: str, field: str) -> None:
        self._tell(message, field, warning=False)
        self.derivation.check()

    def _through_a_point(self) -> float:
        """The line from the start to a point of the arc turns there by φ towards the end."""
        derivation, start, end, name = self.derivation, self.start, self.end, self.arc.through
        if self.arc.radius.value:
            self._refuse(_("give a radius or a point on the arc, and not both."), "radius")
        point = derivation.known(_("Point on the arc"), name, "arcs", self.row, "through")
        for corner in (start, end):
            derivation.require_apart(corner, point, "arcs", self.row, "through")
        place = complex_place(derivation, point)
        before, after = place - self.places[0], self.places[1] - place
        turn = 2 * cmath.phase(after / before)
        if abs(math.sin(turn / 2) * abs(before * after)) < _FLATTEST * 2 * self.half_chord:
            message = _("{point} is in line with the two corners, so no arc passes through it.")
            self._refuse(message.format(point=name), "through")
        if self.half_chord**2 > _MOST_LEVERAGE * abs(before * after):
            message = _("{point} is close to a corner, so it fixes the arc weakly. Survey a point near the middle.")
            self._tell(message.format(point=name), "through", warning=True)
        if not 0 < (before / (before + after)).real < 1:
            message = _("{point} lies beyond a corner, so the arc through it is most of a circle. Check the point.")
            self._tell(message.format(point=name), "through", warning=True)
        dy1, dx1 = f"({point.y} - {start.y})", f"({point.x} - {start.x})"
        dy2, dx2 = f"({end.y} - {point.y})", f"({end.x} - {point.x})"
        across = f"{dx1}*{dy2} - {dy1}*{dx2}" if turn > 0 else f"{dy1}*{dx2} - {dx1}*{dy2}"
        derivation.step(f"{self.half_angle} = atan2({across}, {dy1}*{dy2} + {dx1}*{dx2})")
        derivation.step(f"{self.radius} = {self.chord}/(2*sin({self.half_angle}))")
        return turn

    def _by_radius(self) -> float:
        arc = self.arc
        if arc.extent not in EXTENTS:
            message = _("{text} is not one of: {choices}.")
            self._refuse(message.format(text=quoted(arc.extent), choices=", ".join(map(_, EXTENTS.values()))), "extent")
        if not arc.radius.value and arc.extent != "half":
            self._refuse(_("give its radius, or a point on it."), "radius")
        if arc.bulge not in BULGES:
            message = _("say whether it bulges to the left or the right, looking from {0} to {1}.")
            self._refuse(message.format(arc.start, arc.end), "bulge")
        bulges_left = (arc.bulge == "left") == (arc.start == self.start.name)
        half_angle = self._half_circle() if self._is_half_a_circle() else self._minor_or_major()
        return 2 * half_angle if bulges_left else -2 * half_angle

    def _is_half_a_circle(self) -> bool:
        """Takes the radius as an input, unless it is that of a half circle."""
        derivation, arc = self.derivation, self.arc
        if not arc.radius.value:
            return True
        caption = _("Radius {0} – {1}").format(arc.start, arc.end)
        radius = derivation.distance(self.radius, caption, arc.radius, "arcs", self.row, "radius", lettered=False)
        excess = radius - self.half_chord
        derivation.check()
        half = derivation.context.display.usual.fine.text(self.half_chord)
        if excess < -_ROUNDED_RADIUS:
            message = _("the radius is below half the chord, {half}, so no such arc joins the two corners.")
            self._refuse(message.format(half=half), "radius")
        if arc.extent == "half" and excess > _ROUNDED_RADIUS:
            message = _("a half circle here has the radius {half}. Delete the radius, or choose another kind of arc.")
            self._refuse(message.format(half=half), "radius")
        if arc.extent != "half" and excess > _ROUNDING:
            return False
        if derivation.inputs[self.radius].observed:
            message = _("it is a half circle, which its corners fix alone. The σ and Δ of the radius do not count.")
            self._tell(message, "radius", warning=True)
        for record in (derivation.inputs, derivation.entries, derivation.cells):
            del record[self.radius]
        return True

    def _half_circle(self) -> float:
        """It has equations of its own, since the arcsine has no derivative there."""
        self.derivation.step(f"{self.half_angle} = 90°")
        self.derivation.step(f"{self.radius} = {self.chord}/2")
        return math.pi / 2

    def _minor_or_major(self) -> float:
        minor = math.asin(self.half_chord / self.derivation.inputs[self.radius].value)
        if _MOST_LEVERAGE * math.cos(minor) < 1:
            message = _(
                "it is nearly a half circle, so its radius fixes it weakly. "
                "Give a point on it, or choose “half circle” if it is one."
            )
            self._tell(message, "radius", warning=True)
        formula, is_major = f"asin({self.chord}/(2*{self.radius}))", self.arc.extent == "major"
        self.derivation.step(f"{self.half_angle} = {'180° - ' if is_major else ''}{formula}")
        return math.pi - minor if is_major else minor

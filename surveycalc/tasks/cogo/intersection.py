"""A new point from two known ones by angles, bearings or distances, or from three by resection."""

import math
from typing import ClassVar, Literal

from surveycalc.i18n import N_, _
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.equation_task import EquationTask
from surveycalc.tasks.base.form import Measured
from surveycalc.tasks.base.ground import Ground
from surveycalc.tasks.base.grounding import Grounding, write_grounded
from surveycalc.tasks.base.picture import Stroke, Sweep
from surveycalc.tasks.base.symbols import PointSymbols, angle_caption, bearing_caption, distance_between
from surveycalc.units.dimensions import ANGLE

_PARALLEL = 1e-7
"""The sine of 0.02″. Rays that differ by less were meant to be parallel."""
_TOUCHING = 1e-12
"""The cosine of the angle at which two circles cut is this near to ±1 by rounding alone."""
ON_CIRCLE = 1e-4
"""About 20″: what rounding and measuring leave of an angle that is exactly on the danger circle."""
WEAK_CUT = math.sin(math.radians(10))


class Intersection(EquationTask, frozen=True, tag="intersection"):
    title: ClassVar[str] = N_("Intersection")
    tab: ClassVar[str] = title
    purpose: ClassVar[str] = N_("A point from two known ones by angles, bearings or distances, or a resection.")

    method: Literal["angles", "bearings", "distances", "resection"] = "angles"
    side: Literal["left", "right"] = "left"
    """Where the new point lies, looking from the first known point to the second."""
    first: str = ""
    second: str = ""
    third: str = ""
    point: str = "T"
    alpha: Measured = Measured()
    beta: Measured = Measured()
    first_bearing: Measured = Measured()
    second_bearing: Measured = Measured()
    first_distance: Measured = Measured()
    second_distance: Measured = Measured()
    on_grid: bool = False
    """Whether the observations are already reduced. This and the height count only in a coordinate system."""
    height: str = ""
    """What is assumed for points that have none. Empty takes the mean of the others."""

    @property
    def mode_title(self) -> str:
        return _("Resection") if self.method == "resection" else _(self.title)

    def new_points(self) -> dict[str, str]:
        return {self.point: "yx"}

    def write(self, derivation: Derivation) -> None:
        write_grounded(derivation, self._write, Grounding(self.on_grid, self.height))

    def _write(self, derivation: Derivation, ground: Ground) -> None:
        first = derivation.known(_("First point"), self.first, "first")
        second = derivation.known(_("Second point"), self.second, "second")
        point = derivation.new(self.point, "point")
        methods = {
            "angles": self._by_angles,
            "bearings": self._by_bearings,
            "distances": self._by_distances,
            "resection": self._resection,
        }
        methods[self.method](derivation, ground, first, second, point)
        derivation.warn_of_missing_sigmas(derivation.typed)

    def _by_angles(
        self, derivation: Derivation, ground: Ground, first: PointSymbols, second: PointSymbols, point: PointSymbols
    ) -> None:
        angles = {"alpha": (first, self.alpha), "beta": (second, self.beta)}
        for symbol, (at, entry) in angles.items():
            angle = derivation.measure(symbol, angle_caption(at), entry, ANGLE, symbol)
            if angle <= 0 or angle >= math.pi:
                message = _("The angle at {point} lies inside the triangle, so it must be within a half turn.")
                derivation.report(message.format(point=at.name), symbol, "value")
        self._base(derivation, first, second)
        left, reduced = self.side == "left", []
        for at, other, symbol, inward in ((first, second, "alpha", left), (second, first, "beta", not left)):
            ends = (point.name, other.name) if inward else (other.name, point.name)
            derivation.sweeps.append(Sweep(at.name, *ends, "observed", symbol))
            derivation.strokes.append(Stroke(at.name, point.name, "observed"))
            reduced.append(ground.grid_angle(derivation, symbol, at.name, *ends))
        alpha, beta = reduced
        values = derivation.values()
        total = values[alpha] + values[beta]
        _check_rays(derivation, math.sin(total), total < math.pi, first, second, "beta")
        derivation.step(f"a = c*sin({beta})/sin({alpha} + {beta})")
        self._turn(derivation, first, point, "a", alpha)

    def _by_bearings(
        self, derivation: Derivation, _ground: Ground, first: PointSymbols, second: PointSymbols, point: PointSymbols
    ) -> None:
        """A bearing is one on the grid, so there is nothing to reduce."""
        for symbol, at, field in (("nu1", first, "first_bearing"), ("nu2", second, "second_bearing")):
            derivation.measure(symbol, bearing_caption(at, point), getattr(self, field), ANGLE, field)
            derivation.sweeps.append(Sweep(at.name, "", point.name, "observed", symbol))
            derivation.strokes.append(Stroke(at.name, point.name, "observed"))
        self._base(derivation, first, second)
        derivation.step("a = c*sin(nu0 - nu2)/sin(nu1 - nu2)")
        values = derivation.values()
        nu0, nu1, nu2 = values["nu0"], values["nu1"], values["nu2"]
        sine = math.sin(nu1 - nu2)
        ahead = math.sin(nu0 - nu2) * sine > 0 and math.sin(nu0 - nu1) * sine > 0
        _check_rays(derivation, sine, ahead, first, second, "second_bearing")
        derivation.polar(first, point, "a", "nu1")

    def _by_distances(
        self, derivation: Derivation, ground: Ground, first: PointSymbols, second: PointSymbols, point: PointSymbols
    ) -> None:
        derivation.distance("a", ground.typed_caption(first, point), self.first_distance, "first_distance")
        derivation.distance("b", ground.typed_caption(second, point), self.second_distance, "second_distance")
        self._base(derivation, first, second)
        a, b = ground.grid_distance(derivation, "a", first, point), ground.grid_distance(derivation, "b", second, point)
        v = derivation.values()
        cosine = (v[a] * v[a] + v[b] * v[b] - v["c"] * v["c"]) / (2 * v[a] * v[b])
        if abs(cosine) > 1 - _TOUCHING:
            if abs(cosine) < 1 + _TOUCHING:
                message = _("The circles about {0} and {1} only touch, so the point has no finite precision.")
            elif cosine < 0:
                message = _("The circles about {0} and {1} do not meet: together the distances are too short.")
            else:
                message = _("The circles about {0} and {1} do not meet: one lies inside the other.")
            names = first.name, second.name
            derivation.refuse(message.format(*names), "second_distance", "value", points=names)
        warn_if_weak(derivation, math.sqrt(1 - cosine**2))
        derivation.step(f"alpha = acos(({a}^2 + c^2 - {b}^2)/(2*{a}*c))")
        self._turn(derivation, first, point, a, "alpha")
        derivation.strokes += [
            Stroke(first.name, point.name, "observed", "a"),
            Stroke(second.name, point.name, "observed", "b"),
        ]

    def _resection(
        self, derivation: Derivation, ground: Ground, first: PointSymbols, second: PointSymbols, point: PointSymbols
    ) -> None:
        """The sine rule in both triangles gives the bearing ν and the distance s from the middle point."""
        third = derivation.known(_("Third point"), self.third, "third")
        caption = _("Angle from {0} to {1}")
        derivation.measure("alpha", caption.format(first.name, second.name), self.alpha, ANGLE, "alpha")
        derivation.measure("beta", caption.format(second.name, third.name), self.beta, ANGLE, "beta")
        for one, other, field in ((first, second, "second"), (second, third, "third"), (first, third, "third")):
            derivation.require_apart(one, other, field)
        alpha = ground.grid_angle(derivation, "alpha", point.name, first.name, second.name)
        beta = ground.grid_angle(derivation, "beta", point.name, second.name, third.name)
        for side, number, end in (("a", 1, first), ("b", 2, third)):
            derivation.step(f"{side} = {distance_between(second, end)}")
            derivation.bearing(f"nu{number}", second, end)
        derivation.step(f"p = a*sin({beta})*sin(nu1 + {alpha}) + b*sin({alpha})*sin(nu2 - {beta})")
        derivation.step(f"q = a*sin({beta})*cos(nu1 + {alpha}) + b*sin({alpha})*cos(nu2 - {beta})")
        v = derivation.values()
        names = first.name, second.name, third.name
        margin = abs(math.sin(v["nu1"] + v[alpha] - v["nu2"] + v[beta]))
        if margin < ON_CIRCLE:
            message = _(
                "The station lies on the danger circle through {0}, {1} and {2}, where every place sees "
                "the same angles. Sight a point that is off this circle."
            )
            derivation.refuse(message.format(*names), "beta", "value", points=names)
        if margin < WEAK_CUT:
            message = _("The station is near the danger circle through {0}, {1} and {2}, so it is weakly fixed.")
            derivation.report(message.format(*names), points=names, warning=True)

        # The formulas know the lines of sight, but not which way along them the targets lie.
        by_first = abs(math.sin(v[alpha])) > abs(math.sin(v[beta]))
        reach = f"a*sin(nu1 + {alpha} - nu)/sin({alpha})" if by_first else f"b*sin(nu + {beta} - nu2)/sin({beta})"
        derivation.bearing("nu", second, point, "bearing(p, q)")
        derivation.step(f"s = {reach}")
        if derivation.values()["s"] < 0:
            del derivation.equations[-2:]
            derivation.bearing("nu", second, point, "bearing(-p, -q)")
            derivation.step(f"s = {reach}")
        derivation.polar(second, point, "s", "nu")
        v = derivation.values()
        seen = [math.atan2(v[end.y] - v[point.y], v[end.x] - v[point.x]) for end in (first, second, third)]
        if not (math.cos(seen[1] - seen[0] - v[alpha]) > 0 and math.cos(seen[2] - seen[1] - v[beta]) > 0):
            message = _("No place sees {0}, {1} and {2} at these angles. Both are turned clockwise.")
            derivation.refuse(message.format(*names), "beta", "value", points=names)
        derivation.strokes += [Stroke(point.name, name, "observed") for name in names]
        derivation.sweeps += [
            Sweep(point.name, *names[:2], "observed", "alpha"),
            Sweep(point.name, *names[1:], "observed", "beta"),
        ]

    @staticmethod
    def _base(derivation: Derivation, first: PointSymbols, second: PointSymbols) -> None:
        derivation.require_apart(first, second, "second")
        derivation.step(f"c = {distance_between(first, second)}")
        derivation.bearing("nu0", first, second)
        derivation.strokes.append(Stroke(first.name, second.name, "known"))

    def _turn(
        self, derivation: Derivation, first: PointSymbols, point: PointSymbols, distance: str, angle: str
    ) -> None:
        derivation.bearing("nu", first, point, f"wrap(nu0 {'-' if self.side == 'left' else '+'} {angle})")
        derivation.polar(first, point, distance, "nu")


def _check_rays(
    derivation: Derivation, sine: float, ahead: bool, first: PointSymbols, second: PointSymbols, field: str
) -> None:
    names = first.name, second.name
    if abs(sine) < _PARALLEL:
        derivation.refuse(
            _("The rays from {0} and {1} are parallel, so they never meet.").format(*names),
            field,
            "value",
            points=names,
        )
    if not ahead:
        message = _("The rays from {0} and {1} move apart: their lines cross behind a station.")
        derivation.refuse(message.format(*names), field, "value", points=names)
    warn_if_weak(derivation, sine)


def warn_if_weak(derivation: Derivation, sine: float) -> None:
    if abs(sine) < WEAK_CUT:
        derivation.report(_("The lines cut at a very flat angle, so the point is weakly fixed."), warning=True)

"""Where two lines meet. Each runs through two known points, or parallel to them at an offset."""

import math
from typing import ClassVar

from surveycalc.i18n import N_, _
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.equation_task import EquationTask
from surveycalc.tasks.base.ground import Ground
from surveycalc.tasks.base.grounding import Grounding, write_grounded
from surveycalc.tasks.base.picture import Sweep
from surveycalc.tasks.cogo.intersection import WEAK_CUT, Intersection, warn_if_weak
from surveycalc.tasks.cogo.offset_line import ROUNDING, OffsetLine, WrittenLine

_ARM = 0.3
"""The picture marks the angle of the cut between arms of this share of the shorter line."""


class TwoLines(EquationTask, frozen=True, tag="two-lines"):
    title: ClassVar[str] = N_("Two lines")
    tab: ClassVar[str] = Intersection.title
    purpose: ClassVar[str] = N_("Where two lines through four points meet, with or without offsets.")

    first: OffsetLine = OffsetLine()
    second: OffsetLine = OffsetLine()
    point: str = "T"
    on_grid: bool = False
    """Whether the offsets are already reduced. This and the height count only in a coordinate system."""
    height: str = ""
    """What is assumed for points that have none. Empty takes the mean of the others."""

    def new_points(self) -> dict[str, str]:
        return {self.point: "yx"}

    def named_points(self) -> set[str]:
        return super().named_points() | {self.first.start, self.first.end, self.second.start, self.second.end}

    def write(self, derivation: Derivation) -> None:
        write_grounded(derivation, self._write, Grounding(self.on_grid, self.height))

    def _write(self, derivation: Derivation, ground: Ground) -> None:
        """The first line starts e to the right of the second, and gains sin φ on it with each metre."""
        first = WrittenLine.read(derivation, ground, self.first, "first", "o1")
        second = WrittenLine.read(derivation, ground, self.second, "second", "o2")
        point = derivation.new(self.point, "point")
        first.write()
        second.write()
        derivation.step(f"phi = wrap({second.bearing} - {first.bearing})")
        turn = derivation.values()["phi"]
        _check_cut(derivation, first, second, math.sin(turn))

        beside = second.across(first.start)
        derivation.step(f"e = {beside} + {first.offset}*cos(phi)" if first.offset else f"e = {beside}")
        first.write_distance("d1", "e/sin(phi)", point)
        first.place(point, "d1")
        second.write_distance("d2", second.along(point), point)
        turns_right = turn < math.pi
        derivation.result("gamma = phi" if turns_right else "gamma = 360° - phi", _("Angle of the cut"))

        values, arms = derivation.values(), []
        for line, distance in ((first, values["d1"]), (second, values["d2"])):
            line.remark_if_beyond(point, distance)
            reach = distance + _ARM * min(first.length, second.length)
            line.draw(distance, reach)
            arms.append(line.spot("arm", reach))
        left, right = arms if turns_right else arms[::-1]
        derivation.sweeps.append(Sweep(point.name, left, right, "unknown", "gamma"))
        derivation.concerns["gamma"] = (point.name,)


def _check_cut(derivation: Derivation, first: WrittenLine, second: WrittenLine, sine: float) -> None:
    """Lines are parallel if the rounding of the shorter one's ends could make them so."""
    if abs(sine) < min(ROUNDING / min(first.length, second.length), WEAK_CUT):
        names = *first.names, *second.names
        message = _("The lines {0} – {1} and {2} – {3} are parallel, so they do not meet in one point.")
        derivation.refuse(message.format(*names), "second", "end", points=names)
    warn_if_weak(derivation, sine)

"""The area and perimeter of a polygon, from the coordinates of its corners."""

from typing import ClassVar

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.i18n import N_, _
from surveycalc.tasks.base.derivation import Derivation, PointSymbols, Stroke, distance_between
from surveycalc.tasks.base.equation_task import EquationTask
from surveycalc.tasks.base.ground import Ground
from surveycalc.tasks.base.grounding import Grounding, write_grounded
from surveycalc.units.dimensions import NUMBER

_TERMS_IN_A_LINE = 40


class Area(EquationTask, frozen=True, tag="area"):
    title: ClassVar[str] = N_("Area")

    corners: tuple[str, ...] = ()
    height: str = ""
    """What is assumed, in a coordinate system, for corners that have none. Empty takes the mean of the others."""

    def write(self, derivation: Derivation) -> None:
        write_grounded(derivation, self._write, Grounding(height=self.height))

    def _write(self, derivation: Derivation, ground: Ground) -> None:
        rows = [(row, name) for row, name in enumerate(self.corners) if name]
        if len(rows) > 1 and rows[0][1] == rows[-1][1]:
            rows.pop()
        corners = []
        for row, name in rows:
            if name in derivation.points:
                derivation.report(
                    _("{point} occurs twice in the boundary.").format(point=name), "corners", row, points=(name,)
                )
            corners.append(derivation.known(_("Corner"), name, "corners", row))
        derivation.check()
        if len(corners) < 3:
            derivation.refuse(_("An area needs at least three corners."), "corners", len(self.corners))
        sides = list(zip(corners, corners[1:] + corners[:1], strict=True))
        for (row, _name), (start, end) in zip(rows, sides, strict=True):
            derivation.require_apart(start, end, "corners", row)
            derivation.strokes.append(Stroke(start.name, end.name, "observed"))

        values = derivation.values()
        places = np.array([(values[corner.y], values[corner.x]) for corner in corners])
        places -= places[0]
        if crossing := _crossing(places):
            names = tuple(end.name for side in crossing for end in sides[side])
            message = _("The boundary crosses itself: side {0}–{1} meets side {2}–{3}. Check the order of the corners.")
            derivation.refuse(message.format(*names), "corners", rows[crossing[1]][0], points=names)

        clockwise = _cross(places, np.roll(places, -1, axis=0)).sum() < 0
        ordered = [(end, start) if clockwise else (start, end) for start, end in sides]
        doubled = _total(derivation, "F", [f"({one.y} - {two.y})*({one.x} + {two.x})" for one, two in ordered])
        derivation.result(f"S = ({doubled})/2", _("Grid area") if ground.differs else _("Area"))
        perimeter = _total(derivation, "L", [distance_between(*side) for side in sides])
        derivation.result(f"O = {perimeter}", _("Grid perimeter") if ground.differs else _("Perimeter"))
        if ground.differs:
            _on_the_ground(derivation, ground, sides, places)


def _on_the_ground(
    derivation: Derivation, ground: Ground, sides: list[tuple[PointSymbols, PointSymbols]], places: Floats
) -> None:
    lengths = np.linalg.norm(np.roll(places, -1, axis=0) - places, axis=1)
    factors = [ground.factor(start.name, end.name) for start, end in sides]
    of_area = ground.area_factor([start.name for start, _end in sides])
    of_perimeter = float(lengths.sum() / (lengths / factors).sum())
    derivation.reduction("m_S", _("Scale factor of the area"), of_area, NUMBER, ())
    derivation.reduction("m_O", _("Combined scale factor of the perimeter"), of_perimeter, NUMBER, ())
    derivation.result("A = S/m_S", _("Ground area"))
    derivation.result("P = O/m_O", _("Ground perimeter"))


def _total(derivation: Derivation, symbol: str, terms: list[str]) -> str:
    """A sum. A long one is gathered from partial sums, which keeps each formula readable."""
    if len(terms) <= _TERMS_IN_A_LINE:
        return " + ".join(terms)
    parts: list[str] = []
    for first in range(0, len(terms), _TERMS_IN_A_LINE):
        parts.append(f"{symbol}{len(parts) + 1}")
        derivation.step(f"{parts[-1]} = {' + '.join(terms[first : first + _TERMS_IN_A_LINE])}")
    return " + ".join(parts)


def _cross(first: Floats, second: Floats) -> Floats:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def _crossing(places: Floats) -> tuple[int, int] | None:
    """The first two sides that cross, touch or run back over each other."""
    count = len(places)
    steps = np.roll(places, -1, axis=0) - places
    lengths = np.linalg.norm(steps, axis=1)

    def side_of(step: Floats, length: Floats, offset: Floats) -> Floats:
        distance = _cross(step, offset) / length
        return np.where(abs(distance) < 1e-8, 0.0, np.sign(distance))

    low, high = np.minimum(places, places + steps) - 1e-8, np.maximum(places, places + steps) + 1e-8
    for i in range(count):
        following = (i + 1) % count
        if side_of(steps[i], lengths[i], steps[following]) == 0 and steps[i] @ steps[following] < 0:
            return i, following
        rest = slice(i + 2, count if i else count - 1)
        offsets = places[rest] - places[i]
        meets = side_of(steps[i], lengths[i], offsets) * side_of(steps[i], lengths[i], offsets + steps[rest]) <= 0
        ours = [side_of(steps[rest], lengths[rest], end - offsets) for end in (0, steps[i])]
        meets &= (ours[0] * ours[1] <= 0) & ((low[rest] <= high[i]) & (high[rest] >= low[i])).all(axis=1)
        if meets.any():
            return i, i + 2 + int(np.argmax(meets))
    return None

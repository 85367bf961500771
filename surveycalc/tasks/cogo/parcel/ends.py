"""One end of a dividing line, in equations. Its distance counts along its side, away from the part's last corner."""

from typing import Literal

from surveycalc.tasks.base.symbols import PointSymbols
from surveycalc.tasks.cogo.parcel.boundary import Boundary
from surveycalc.tasks.cogo.parcel.outline import Spot


class End:
    """The part's boundary begins at end a, and stops at end b."""

    def __init__(self, boundary: Boundary, spot: Spot, letter: Literal["a", "b"], point: PointSymbols) -> None:
        self.boundary, self.derivation, self.spot, self.letter = boundary, boundary.derivation, spot, letter
        self.point = point
        """A new one, or the corner that the line starts from."""
        self.side, self.edge = boundary.sides[spot.side], boundary.outline.edges[spot.side]
        runs_back = letter == "a"
        self.corner, self.far = (self.side.end, self.side.start) if runs_back else (self.side.start, self.side.end)
        self.expected = self.edge.length - spot.along if runs_back else spot.along
        """The distance, as the search found it."""
        self.distance = ""
        """Its symbol, as far as the equations have come. Empty while the end stands at `corner`."""
        self.is_placed = not point.new
        self._turns, self._back = ("+", "-") if (self.edge.turn > 0) != runs_back else ("-", "+")
        self._bearing = f"nu_{letter}"

    def write_direction(self) -> None:
        self.derivation.bearing(self._bearing, self.corner, self.far)
        if arc := self.side.arc:
            self.derivation.step(f"tau_{self.letter} = {self._bearing} {self._back} {arc.half_angle}")

    def write_foot(self, of: PointSymbols) -> None:
        """Put the end where the side is nearest to a given point."""
        corner, derivation, letter = self.corner, self.derivation, self.letter
        dy, dx = f"({of.y} - {corner.y})", f"({of.x} - {corner.x})"
        if arc := self.side.arc:
            tangent = f"tau_{letter}"
            ahead = f"{dy}*sin({tangent}) + {dx}*cos({tangent})"
            inwards = f"{self._back} {dy}*cos({tangent}) {self._turns} {dx}*sin({tangent})"
            derivation.step(f"{letter} = {arc.radius}*bearing({ahead}, {arc.radius} {inwards})")
        else:
            derivation.step(f"{letter} = {dy}*sin({self._bearing}) + {dx}*cos({self._bearing})")
        self.distance = letter
        self.write_point()

    def write_trial(self, suffix: str) -> tuple[PointSymbols, str]:
        """Where the end stands so far, and the bearing in which its side goes on from there."""
        if self.is_placed:
            return self.point, ""
        if not self.side.arc:
            return self.corner, self._bearing
        index = f"{self.letter}{suffix}"
        trial = PointSymbols("", "", f"Y_{index}", f"X_{index}")
        for text in self._coordinates(trial):
            self.derivation.step(text)
        self.derivation.step(f"tau_{index} = tau_{self.letter} {self._turns} {self.distance}/{self.side.arc.radius}")
        return trial, f"tau_{index}"

    def write_point(self) -> None:
        for text in self._coordinates(self.point):
            self.derivation.result(text)
        self.is_placed = True

    def _coordinates(self, point: PointSymbols) -> tuple[str, str]:
        chord, bearing = self.distance, self._bearing
        if arc := self.side.arc:
            half_angle = f"{self.distance}/(2*{arc.radius})"
            chord, bearing = f"2*{arc.radius}*sin({half_angle})", f"tau_{self.letter} {self._turns} {half_angle}"
        return (
            f"{point.y} = {self.corner.y} + {chord}*sin({bearing})",
            f"{point.x} = {self.corner.x} + {chord}*cos({bearing})",
        )

    def less_segment(self) -> str:
        """A term that takes off an area what the arc adds to the part, from `corner` to the end."""
        arc = self.side.arc
        if not (arc and self.point.new):
            return ""
        angle, sign = f"{self.distance}/{arc.radius}", "-" if self.boundary.sign_of(arc) == "+" else "+"
        return f" {sign} {arc.radius}^2*({angle} - sin({angle}))/2"

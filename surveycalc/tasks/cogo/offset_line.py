"""A straight line through two known points, or a parallel to it, as the tasks that cut one state it."""

import math
from dataclasses import dataclass

from surveycalc.i18n import _
from surveycalc.tasks.base.derivation import Derivation
from surveycalc.tasks.base.form import Data, Measured
from surveycalc.tasks.base.ground import Ground
from surveycalc.tasks.base.picture import Stroke
from surveycalc.tasks.base.symbols import PointSymbols
from surveycalc.units.dimensions import LENGTH

ROUNDING = 0.001
"""Metres. Coordinates are listed to a millimetre, so a smaller gap between two figures may be none at all."""


class OffsetLine(Data, frozen=True):
    start: str = ""
    end: str = ""
    offset: Measured = Measured()
    """To the right, looking from the start to the end. Empty for the line itself."""


@dataclass
class WrittenLine:
    """A line in the equations. It is read first, so that every bad cell is named, and then written."""

    derivation: Derivation
    ground: Ground
    field: str
    start: PointSymbols
    end: PointSymbols
    typed_offset: str
    """This and the following are symbols. An offset's is empty where the line has none."""
    offset: str = ""
    bearing: str = ""

    @classmethod
    def read(cls, derivation: Derivation, ground: Ground, line: OffsetLine, field: str, offset: str) -> "WrittenLine":
        """`field` is the form's, and `offset` the symbol for the offset."""
        start = derivation.known(_("Start of the line"), line.start, field, "start")
        end = derivation.known(_("End of the line"), line.end, field, "end")
        if line.offset == Measured():
            return cls(derivation, ground, field, start, end, "")
        derivation.measure(offset, offset_caption(start.name, end.name), line.offset, LENGTH, field, "offset")
        return cls(derivation, ground, field, start, end, offset)

    @property
    def names(self) -> tuple[str, str]:
        return self.start.name, self.end.name

    @property
    def length(self) -> float:
        return math.dist(self.derivation.place_of(self.start), self.derivation.place_of(self.end))

    def write(self) -> None:
        """Its bearing, and its offset on the grid."""
        derivation = self.derivation
        derivation.require_apart(self.start, self.end, self.field, "end")
        self.bearing = derivation.bearing_symbol(self.start, self.end)
        derivation.bearing(self.bearing, self.start, self.end)
        derivation.strokes.append(Stroke(*self.names, "known"))
        if self.typed_offset:
            self.offset = self.ground.grid_length(derivation, self.typed_offset, self.start, self.end)
            derivation.concerns[self.typed_offset] = self.names

    def along(self, point: PointSymbols) -> str:
        """The formula for how far from the start the point's foot lies."""
        return f"({point.y} - {self.start.y})*sin({self.bearing}) + ({point.x} - {self.start.x})*cos({self.bearing})"

    def across(self, point: PointSymbols) -> str:
        """The formula for how far to the right of the parallel the point lies."""
        beside = f"({point.y} - {self.start.y})*cos({self.bearing}) - ({point.x} - {self.start.x})*sin({self.bearing})"
        return f"{beside} - {self.offset}" if self.offset else beside

    def write_distance(self, symbol: str, formula: str, point: PointSymbols) -> None:
        """How far along the line a new point lies. It is negative before the start."""
        derivation, ground = self.derivation, self.ground
        words = *self.names, point.name
        plain, grid = _("Distance along {0} → {1} to {2}"), _("Grid distance along {0} → {1} to {2}")
        derivation.result(f"{symbol} = {formula}", (grid if ground.differs else plain).format(*words))
        derivation.concerns[symbol] = self.start.name, point.name
        if ground.differs:
            on_ground = ground.write_ground_distance(derivation, symbol, self.start, point)
            derivation.captions[on_ground] = _("Ground distance along {0} → {1} to {2}").format(*words)

    def place(self, point: PointSymbols, distance: str) -> None:
        """The coordinates of the point that lies so far along the parallel."""
        y = f"{point.y} = {self.start.y} + {distance}*sin({self.bearing})"
        x = f"{point.x} = {self.start.x} + {distance}*cos({self.bearing})"
        self.derivation.result(f"{y} + {self.offset}*cos({self.bearing})" if self.offset else y)
        self.derivation.result(f"{x} - {self.offset}*sin({self.bearing})" if self.offset else x)

    def remark_if_beyond(self, point: PointSymbols, distance: float) -> None:
        nearer, gap = (self.start, -distance) if distance < 0 else (self.end, distance - self.length)
        if gap > ROUNDING:
            message = _("{point} lies on the extension of {start} – {end}, {gap} beyond {nearer}.")
            words = {"point": point.name, "start": self.start.name, "end": self.end.name, "nearer": nearer.name}
            self.derivation.remark(message.format(gap=self.derivation.context.display.gap.text(gap), **words))

    def spot(self, label: str, distance: float) -> str:
        """Put a place on the parallel into the picture, and give its name."""
        values, (y, x) = self.derivation.values(), self.derivation.place_of(self.start)
        offset, sine, cosine = (
            values.get(self.offset, 0.0),
            math.sin(values[self.bearing]),
            math.cos(values[self.bearing]),
        )
        name = f"_{self.field}\t{label}"
        self.derivation.spots[name] = y + distance * sine + offset * cosine, x + distance * cosine - offset * sine
        return name

    def draw(self, *distances: float) -> None:
        """The parallel with its offset, and the extensions that reach these distances along the line."""
        strokes, length = self.derivation.strokes, self.length
        start, end = self.names
        if self.offset:
            start, end = self.spot("start", 0), self.spot("end", length)
            strokes += [Stroke(self.start.name, start, "observed", self.typed_offset), Stroke(start, end, "observed")]
        if min(distances) < 0:
            strokes.append(Stroke(start, self.spot("before", min(distances)), "helper"))
        if max(distances) > length:
            strokes.append(Stroke(end, self.spot("after", max(distances)), "helper"))


def offset_caption(start: str, end: str) -> str:
    return _("Offset to the right of {0} → {1}").format(start, end)

"""What is in force while a total station's records are read in order: the station, its setup and the heights."""

import math
from collections.abc import Callable

from surveycalc.formats.read.field_data import BEARINGS, FieldData
from surveycalc.formats.read.stored_values import in_degrees, metres
from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.tasks.fieldbook.records import Orientation, Pointing
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.reading import read_value

SAME_CIRCLE = math.radians(1 / 60)
"""Readings of one point differ by seconds, while a circle that is set anew moves by degrees."""


class Occupation:
    """A setup begins with its first pointing, so the records that prepare it may come in any order."""

    def __init__(self, data: FieldData) -> None:
        self.data = data
        self.station = self.instrument_height = self.target_height = ""
        self.setup = ""
        """Empty until a pointing is made."""
        self.backsight: Pointing | None = None
        self.zero: float | None = None
        """The bearing of the circle's zero."""
        self._with_bearings: set[str] = set()

    def occupy(self, station: str) -> None:
        self.station, self.setup, self.backsight, self.zero = station, "", None, None

    def set_instrument_height(self, height: str) -> None:
        """Another height makes another setup, on the same backsight."""
        old, self.instrument_height = self.instrument_height, height
        if old and old != height and (not height or read_value(old, LENGTH) != read_value(height, LENGTH)):
            self.setup = ""

    def height(self, read: Callable[[], str], line: int) -> str:
        """One that cannot be read is empty, so that the one before does not stay in force."""
        try:
            return read()
        except InputError as error:
            self.data.report(f"{error} {height_is_lost()}", line)
            return ""

    def orient(self, target: str, reading: float, bearing: float | None, line: int) -> None:
        """A backsight orients the circle even if no pointing to it is recorded."""
        if target and target != self.station:
            self.backsight = Pointing(self.station, target, in_degrees(reading), line=line)
        self.zero = None if bearing is None else bearing - reading
        if self.setup:
            self._record_orientation()

    def between_marks(self, rise: str, warning: str, line: int) -> str:
        """For a height difference that may or may not take in the two heights."""
        if not rise:
            return ""
        instrument, target = (metres(text) for text in (self.instrument_height, self.target_height))
        if instrument == target:
            return rise
        choices = {"marks": _("From mark to mark"), "axis": _("From the instrument to the prism")}
        if self.data.guess("height-difference", _("Height differences"), choices, "marks", warning, line) == "marks":
            return rise
        return f"{read_value(rise, LENGTH) + instrument - target:.5f}"

    def current_setup(self) -> str:
        if not self.setup:
            self.setup = self.data.new_setup(self.station)
            self._record_orientation()
        return self.setup

    def bearings_setup(self, station: str) -> str:
        if station not in self._with_bearings:
            self._with_bearings.add(station)
            self.data.orientations.append(Orientation(station, BEARINGS, "0°"))
        return BEARINGS

    def _record_orientation(self) -> None:
        if self.zero is not None:
            self.data.orientations.append(Orientation(self.station, self.setup, in_degrees(self.zero)))
        if back := self.backsight:
            self.data.backsights.append(
                Pointing(back.station, back.target, back.direction, setup=self.setup, line=back.line)
            )


def height_is_lost() -> str:
    return _("The pointings that follow lack this height, until the file gives it again.")


def station_is_unnamed() -> str:
    """With a place for the `point`."""
    return _("There is no station record before this pointing, so the station is called {point}.")


def sea_level_is_left() -> str:
    return _("The job reduces distances to sea level. That is not done on import: set it in the field book.")


def on_same_circle(first: float, second: float) -> bool:
    """Whether two readings of one point agree, in either face."""
    return abs(math.remainder(first - second, math.pi)) < SAME_CIRCLE

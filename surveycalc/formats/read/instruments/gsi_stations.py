"""Where a GSI file's instrument stood: by its station records, or else by the coordinates in its pointings."""

import math

from msgspec.structs import replace

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.instruments.occupation import Occupation, station_is_unnamed
from surveycalc.formats.read.stored_values import metres
from surveycalc.i18n import _
from surveycalc.problems import Severity
from surveycalc.tasks.base.form import Point
from surveycalc.units.dimensions import ANGLE, LENGTH
from surveycalc.units.reading import read_value

_MOVED, _MOVED_PER_METRE = 0.02, 1e-5
"""Metres beyond which rounding and curvature do not explain a change in the instrument's place."""
Place = tuple[float, float, float]


class Stations:
    def __init__(self, data: FieldData, at: Occupation) -> None:
        self.data, self.at = data, at
        self.stated: tuple[str, str, str] | None = None
        """The coordinates in the last station record."""
        self.unplaced = 0
        """How many pointings with no coordinates have come in a row."""
        self._axis: Place | None = None
        self._candidate: tuple[Place, int] | None = None
        """A place that one pointing gave, with that pointing's row."""
        self._reads_bearings = self._records_coordinates = False
        self._unnamed = 0

    def begin(self, point: Point, height: str, line: int) -> None:
        if self._records_coordinates and self.unplaced and point.y:
            self._claim_resection(point.name, height, line)
        self.leave()
        self.at.occupy(point.name)
        self.at.instrument_height = height
        if point.y or point.x:
            self.data.add_point(point, line)
            self.at.zero, self.stated = 0.0, (point.y, point.x, point.z)
            y, x, z, above = (metres(text) for text in (point.y, point.x, point.z, height))
            self._axis = y, x, z + above

    def leave(self) -> None:
        self.at.occupy("")
        self.at.instrument_height = ""
        self._axis = self._candidate = self.stated = None
        self.unplaced = 0

    def next_name(self) -> str:
        self._unnamed += 1
        return f"ST{self._unnamed}"

    def begin_unnamed(self, line: int) -> None:
        self.at.occupy(self.next_name())
        self.data.report(station_is_unnamed().format(point=self.at.station), line, "warning")

    def _claim_resection(self, name: str, height: str, line: int) -> None:
        """An instrument that records coordinates has none for the sights that it finds its own place by."""
        pointings = self.data.pointings
        rows = range(len(pointings) - self.unplaced, len(pointings))
        if any(pointings[row].target == name for row in rows):
            return
        message = _("The pointings just before station {point} have no coordinates, and are taken as its resection.")
        choices = {"resection": _("A resection of the next station"), "shots": _("Sights from the station before")}
        # A pointing with no distance has no coordinates in any case.
        severity: Severity = "note" if all(pointings[row].slope for row in rows) else "warning"
        caption = _("Pointings before line {number}").format(number=line)
        answer = self.data.guess(
            f"before-{line}", caption, choices, "resection", message.format(point=name), line, severity
        )
        if answer == "resection":
            setup = self.data.new_setup(name)
            for row in rows:
                pointings[row] = replace(pointings[row], station=name, setup=setup, instrument_height=height)

    def follow(self, target: Point, direction: str, zenith: str, slope: str, line: int, height: str) -> None:
        """The recorded coordinates show where the instrument stood, even if no record says that it moved.

        `height` is the instrument's, if the pointing's own block gives it.
        """
        self._records_coordinates = True
        turn, tilt, length = read_value(direction, ANGLE), read_value(zenith, ANGLE), read_value(slope, LENGTH)
        y, x = read_value(target.y, LENGTH), read_value(target.x, LENGTH)
        z = metres(target.z) + metres(self.at.target_height)
        flat = length * math.sin(tilt)
        axis = y - flat * math.sin(turn), x - flat * math.cos(turn), z - length * math.cos(tilt)
        count, pointings = 3 if target.z else 2, self.data.pointings
        if self._axis and math.dist(axis[:count], self._axis[:count]) < _MOVED + _MOVED_PER_METRE * length:
            self._reads_bearings, self._candidate = True, None
        elif self._reads_bearings and self._axis:
            self._move(axis, height, line)
        elif self._candidate and not self._axis and math.dist(axis[:2], self._candidate[0][:2]) < _MOVED:
            # Two pointings agree, so directions are bearings in this file, and this is the station's place.
            self._reads_bearings = True
            if self._candidate[1] == len(pointings) - 1 and pointings[-1].target != target.name:
                self._locate(axis, line)
        else:
            self._candidate = axis, len(pointings)

    def _move(self, axis: Place, height: str, line: int) -> None:
        self.at.occupy(self.next_name())
        self.at.instrument_height = height
        self._locate(axis, line)
        message = _(
            "The coordinates show that the instrument was set up anew with no station record. It is called {point}."
        )
        self.data.report(message.format(point=self.at.station), line, "warning")

    def _locate(self, axis: Place, line: int) -> None:
        self._axis = axis
        mark = axis[0], axis[1], axis[2] - metres(self.at.instrument_height)
        y, x, z = (f"{value:z.3f}" for value in mark)
        self.data.add_point(Point(self.at.station, y, x, z), line)
        self.at.orient("", 0.0, 0.0, line)

"""The GNSS points of an RW5 file, each of which is spread over several lines.

Carlson writes GPS, then --GS with the grid coordinates, then notes with the precision. TDS and FieldGenius write EP
with the precision, perhaps BL, and then GS.
"""

import math
import re
from dataclasses import dataclass, field

from msgspec.structs import replace

from surveycalc.formats.read.field_data import FieldData, NamedSystem
from surveycalc.formats.read.instruments.rw5_fields import NOTE, Values, number_of
from surveycalc.formats.read.job.named_systems import codes_in
from surveycalc.formats.read.ledger import Record
from surveycalc.i18n import _
from surveycalc.problems import InputError, Problem, listing
from surveycalc.tasks.base.form import Point
from surveycalc.units.dimensions import ANGLE, LENGTH
from surveycalc.units.reading import read_value

_PRECISION = re.compile(r"\b([HVNE])(?:RMS|SDV|SIG)(?: Avg)?: *([0-9]*\.?[0-9]+)")
_STATUS = re.compile(r"\bSTATUS: *([^,]*[^, ])")
_READINGS = re.compile(r"(\w+) Readings: *([0-9]+) of")
_FRAME = re.compile(r"(Localization File|Geoid Separation File|Grid Adjustment File|GPS Scale|User Defined): *(.*)")
_SYSTEM = re.compile(r"(?:User Defined|Coordinate System|Projection): *(.*\S)")
_FIXED = re.compile(r"(?i)(?:RTK)?\W*(?:FIX|FIJ|FISS|FEST)")
_UNFIXED_METHODS = {"2": "Autonomous", "3": "RTKFloat", "6": "RTCMCode", "7": "WAAS"}
_DELETED_CLASSES = {"6", "7", "8", "9", "10"}


@dataclass
class _Position:
    line: int
    name: str = ""
    point: Point | None = None
    geographic: Point | None = None
    """It serves where no grid coordinates follow."""
    sigmas: dict[str, str] = field(default_factory=dict)
    """By the first letter of horizontal, vertical, north or east."""
    unfixed: str = ""
    valid_readings: int = 0
    deleted: bool = False


def _geographic(record: Record, antenna_height: str) -> Point | None:
    """LA and LN are DDD.MMSS. A GPS record's EL is the antenna's height above the ellipsoid, always in metres."""
    latitude, longitude, height = (record.fields.get(key, "") for key in ("LA", "LN", "EL"))
    try:
        angles = [read_value(f"{angle} dms", ANGLE) for angle in (latitude, longitude)]
        has_height = record.kind == "GPS" and height and antenna_height
        height = f"{read_value(height, LENGTH) - read_value(antenna_height, LENGTH):.4f}" if has_height else ""
    except InputError:
        return None
    point = Point(latitude=f"{latitude} dms", longitude=f"{longitude} dms", ellipsoidal_height=height)
    return replace(point, code=record.fields.get(NOTE, "")) if any(angles) else None


class GnssPoints:
    def __init__(self, data: FieldData, values: Values, deletions: dict[str, int]) -> None:
        self.data, self.values, self.deletions = data, values, deletions
        self._open: _Position | None = None
        self._waiting: dict[str, _Position] = {}
        """Those that may still be measured again under the same name."""
        self._without_grid: dict[str, int] = {}
        self._overwritten: dict[str, int] = {}
        self._frame: dict[str, str] = {}
        self._systems: dict[str, int] = {}
        self._is_localized = self._any_stored = False

    def position(self, record: Record, antenna_height: str) -> None:
        """A GPS or EP record."""
        self.close()
        self._open = _Position(record.line, record.take("PN"), geographic=_geographic(record, antenna_height))
        self._quality(self._open, record, "RH", "RV")

    def baseline(self, record: Record) -> None:
        self._quality(self._continued(record), record, "HP", "VP")

    def _continued(self, record: Record) -> _Position:
        """The open position if the record belongs to it, and else a new one."""
        name = record.take("PN")
        if self._open and (self._open.point or self._open.name not in ("", name)):
            self.close()
        self._open = self._open or _Position(record.line)
        self._open.name = name
        return self._open

    def _quality(self, position: _Position, record: Record, horizontal: str, vertical: str) -> None:
        position.unfixed = _UNFIXED_METHODS.get(record.take("GM"), position.unfixed)
        position.deleted = record.take("CL") in _DELETED_CLASSES
        for axis, key in (("H", horizontal), ("V", vertical)):
            if sigma := number_of(record.take(key), key):
                position.sigmas.setdefault(axis, sigma)

    def grid(self, record: Record) -> None:
        position = self._continued(record)
        position.line = record.line
        point = self.values.point(record, position.name)
        if position.name and point.y and point.x:
            position.point = point

    def note(self, text: str, line: int) -> bool:
        """Gives whether the note was used."""
        if frame := _FRAME.match(text):
            self._check_frame(frame[1], frame[2], line)
        if (named := _SYSTEM.match(text)) and named[1].casefold() != "none":
            self._systems.setdefault(named[1], line)
        if not (position := self._open):
            return False
        if readings := _READINGS.match(text):
            self._count_readings(position, readings[1], int(readings[2]))
            return True
        sigmas, status = _PRECISION.findall(text), _STATUS.search(text)
        for axis, sigma in sigmas:
            # An averaged point has the mean precision first, and then that of its last reading.
            position.sigmas.setdefault(axis, sigma)
        if status and not _FIXED.match(status[1]):
            position.unfixed = status[1]
        return bool(sigmas or status)

    @staticmethod
    def _count_readings(position: _Position, kind: str, count: int) -> None:
        if kind == "Valid":
            position.valid_readings = count
        elif kind == "Fixed" and count < position.valid_readings:
            position.unfixed = "FLOAT"
        elif kind != "Fixed" and count:
            position.unfixed = kind.upper()

    def _check_frame(self, setting: str, value: str, line: int) -> None:
        if self._frame.setdefault(setting, value) != value and (self._any_stored or self._open):
            message = _("{setting} changes here, so the GNSS points before and after may not fit together.")
            self.data.report(message.format(setting=setting), line, "warning")
        self._frame[setting] = value
        if setting == "Localization File":
            self._is_localized |= value.strip().casefold() not in ("", "none")
        elif setting == "GPS Scale":
            self._is_localized |= not re.fullmatch(r"(?:1(?:\.0*)?)? *", value)

    def close(self) -> None:
        """The lines of the open position are over."""
        position, self._open = self._open, None
        if not position:
            return
        if not position.point and position.geographic and position.name:
            position.point = replace(position.geographic, name=position.name)
        if position.deleted or self.deletions.get(position.name, 0) > position.line:
            self.data.ledger.leave(_("deleted records"), position.line)
        elif not position.point:
            name = position.name or _("line {number}").format(number=position.line)
            self._without_grid.setdefault(name, position.line)
        else:
            if self._waiting.pop(position.name, None):
                self._overwritten.setdefault(position.name, position.line)
            self._waiting[position.name], self._any_stored = position, True

    def store(self) -> None:
        """Hand the points over, before a total station uses them."""
        self.close()
        for position in self._waiting.values():
            if position.point:
                point = self._with_sigmas(position.point, position)
                self.data.add_gnss_point(point, position.line, position.unfixed)
        self._waiting.clear()

    def _with_sigmas(self, point: Point, position: _Position) -> Point:
        sigmas = {axis: float(text) for axis, text in position.sigmas.items()}
        # The horizontal figure is the root of the sum of the two variances.
        each = sigmas.get("H", 0.0) / math.sqrt(2)
        unit = self.values.unit(position.line)
        sy, sx, sz = (
            f"{sigma:.5f}".rstrip("0").rstrip(".") + f" {unit}" if sigma >= 1e-5 else ""
            for sigma in (sigmas.get("E") or each, sigmas.get("N") or each, sigmas.get("V", 0.0))
        )
        return replace(point, sy=sy, sx=sx, sz=sz if point.has("z") else "")

    def finish(self) -> None:
        self.store()
        for name, line in self._systems.items():
            # Carlson puts the country before the name.
            candidates = (*codes_in(name), name, name.partition("/")[2])
            self.data.systems.append(NamedSystem(name, candidates, line, self._is_localized))
        cases = (
            (self._without_grid, _("These GNSS points have no grid coordinates, and are left out: {names}.")),
            (self._overwritten, _("These GNSS points are measured again, and the last position is used: {names}.")),
        )
        for lines, message in cases:
            if lines:
                text = message.format(names=listing(lines))
                self.data.problems.append(Problem(text, "warning", tuple(lines), line=min(lines.values())))

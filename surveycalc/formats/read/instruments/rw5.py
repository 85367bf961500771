"""Read Carlson RW5: one record to a line, of fields that each start with two letters."""

import math
import re

from surveycalc.formats.read.field_data import FieldData, measured, with_length_unit
from surveycalc.formats.read.options import ANGLE_UNITS
from surveycalc.i18n import _
from surveycalc.problems import InputError, quoted
from surveycalc.progress import checkpoint
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.records import Orientation, Pointing
from surveycalc.units.dimensions import ANGLE, UNITS
from surveycalc.units.reading import read_value

_RECORD = re.compile(r"^(?:(?:--)?(?:JB,NM|MO,AD)|(?:OC|BK|SS|TR|BD|FD),OP|SP,PN)", re.MULTILINE)
_NUMBER = re.compile(r"[-+]?(?:[0-9]{1,12}\.?[0-9]*|\.[0-9]+)")
_OVER_59 = re.compile(r"\.(?:[6-9]|[0-9]{2}[6-9])")
_SHOTS = {"SS", "TR", "BD", "BR", "FD", "FR", "OB"}
_LENGTH_UNITS = {"0": "ft", "1": "m", "2": "usft"}


def is_rw5(text: str) -> bool:
    return bool(_RECORD.search(text[:8000]))


def read_rw5(text: str, data: FieldData) -> None:
    reader = _Reader(data)
    for number, line in enumerate(text.split("\n"), 1):
        if number % 2048 == 0:
            checkpoint(_("Reading the file"))
        line = line.strip("\x1a\x00 \t")
        try:
            if line.startswith("--MO,") and not reader.stated:
                reader.mode(_fields(line[2:])[1], number, commented=True)
            elif line and not line.startswith("--"):
                reader.record(*_fields(line), number)
        except InputError as error:
            reader.data.skip(error, number)


def _fields(line: str) -> tuple[str, dict[str, str]]:
    body, _comma, note = line.partition(",--")
    kind, *fields = body.split(",")
    if not fields or not re.fullmatch("[A-Z][A-Z0-9]{1,2}", kind):
        raise InputError(_("{text} is not a record.").format(text=quoted(line)))
    return kind, {field[:2].strip(): field[2:].strip() for field in fields} | {"--": note}


class _Reader:
    def __init__(self, data: FieldData) -> None:
        self.data = data
        self.length, self.angle = (
            self.data.answers.get("length-unit", ""),
            ANGLE_UNITS.get(self.data.answers.get("angle-unit", ""), "dms"),
        )
        self.stated = self.from_south = False
        self.station = self.setup = self.instrument_height = self.target_height = ""
        self.circle = 0.0
        """What the circle reads on the backsight."""
        self.orientation: float | None = None
        self.data.angles = "dms"

    def mode(self, fields: dict[str, str], line: int, *, commented: bool = False) -> None:
        if fields.get("UN") not in _LENGTH_UNITS:
            raise InputError(_("The units in this record are not understood."))
        if commented and not self.length:
            message = _("The units record is commented out, and is followed all the same: lengths are in {unit}.")
            self.data.report(message.format(unit=_LENGTH_UNITS[fields["UN"]]), line, "note")
        self.length = (commented and self.data.answers.get("length-unit", "")) or _LENGTH_UNITS[fields["UN"]]
        if not (commented and self.data.answers.get("angle-unit", "")):
            self.angle, self.data.angles = ("gon", "gon") if fields.get("AU") == "1" else ("dms", "dms")
        self.stated, self.from_south = not commented, fields.get("AD") == "1"
        if float(self.number(fields, "SF") or 1) != 1:
            self.data.report(
                _("The file's scale factor {value} is not applied. Type it in the field book if you want it.").format(
                    value=fields["SF"]
                ),
                line,
                "warning",
            )

    @staticmethod
    def number(fields: dict[str, str], key: str) -> str:
        text = fields.get(key, "")
        if text and not _NUMBER.fullmatch(text):
            raise InputError(f"{key}: " + _("{text} is not a number.").format(text=quoted(text)))
        return text

    def unit(self, line: int) -> str:
        if not self.length:
            self.length = "m"
            self.data.report(
                _("The file has no units record. Lengths are read as metres, and angles as DDD.MMSS."), line, "warning"
            )
        return self.length

    def angle_in(self, fields: dict[str, str], key: str) -> str:
        text = self.number(fields, key) and f"{fields[key]} {self.angle}"
        if text and self.angle == "dms" and _OVER_59.search(text):
            # Collectors write 60 seconds where they round after splitting.
            if not (sixty := re.fullmatch(r"([0-9]+)\.([0-5][0-9])600*", fields[key])):
                read_value(text, ANGLE)
            else:
                text = f"{int(sixty[1]) + (int(sixty[2]) + 1) / 60!r}°"
        return text

    def record(self, kind: str, fields: dict[str, str], line: int) -> None:
        if kind in _SHOTS:
            self.shot(fields, line)
        elif kind == "MO":
            self.mode(fields, line)
        elif kind in ("SP", "OC", "GS", "AP"):
            name = fields.get("OP" if kind == "OC" else "PN", "")
            if kind == "OC":
                self.occupy(name)
            y, x, z = (with_length_unit(self.number(fields, key), self.unit(line)) for key in ("E", "N", "EL"))
            self.data.add_point(Point(name, y, x, z, code=fields["--"]), line)
        elif kind == "LS":
            heights = [with_length_unit(self.number(fields, key), self.unit(line)) for key in ("HI", "HR")]
            self.instrument_height, self.target_height = (
                heights[0] or self.instrument_height,
                heights[1] or self.target_height,
            )
        elif kind == "BK":
            self.occupy(fields.get("OP") or self.station)
            circle, bearing = (
                read_value(text, ANGLE) if (text := self.angle_in(fields, key)) else None for key in ("BC", "BS")
            )
            self.circle = circle or 0.0
            self.backsight(fields.get("BP", ""), bearing, line)
        elif kind != "JB":
            self.data.ledger.leave(_("record {kind}").format(kind=kind), line)

    def occupy(self, station: str) -> None:
        """Each occupation and each backsight sets the circle anew, but one that has no shots yet is the same."""
        if station != self.station or (
            self.data.pointings
            and (self.data.pointings[-1].station, self.data.pointings[-1].setup) == (station, self.setup)
        ):
            self.station, self.setup = station, self.data.new_setup(station)
        self.circle, self.orientation = 0.0, None

    def backsight(self, name: str, bearing: float | None, line: int) -> None:
        """A backsight orients the circle even if no shot to it is recorded."""
        if bearing is not None:
            self.orientation = bearing + math.pi * self.from_south - self.circle
            self.data.orientations.append(
                Orientation(self.station, self.setup, f"{math.degrees(self.orientation) % 360:.8f}°")
            )
        if name and name != self.station:
            self.data.backsights.append(
                Pointing(self.station, name, f"{math.degrees(self.circle):.8f}°", setup=self.setup, line=line)
            )

    def shot(self, fields: dict[str, str], line: int) -> None:
        station, target, unit = fields.get("OP") or self.station, fields.get("FP", ""), self.unit(line)
        if not station or not target:
            raise InputError(_("A point is missing."))
        if station != self.station:
            self.occupy(station)
        direction, zenith = self.angle_in(fields, "AR") or self.direction(fields), self.angle_in(fields, "ZE")
        slope, horizontal = (measured(self.number(fields, key), unit) for key in ("SD", "HD"))
        if elevation := self.angle_in(fields, "VA"):
            zenith = f"{90 - math.degrees(read_value(elevation, ANGLE)):.8f}°"
        elif (rise := self.number(fields, "CE")) and (slope or horizontal):
            # A change in elevation runs from mark to mark, so the heights are put back in.
            above = [
                read_value(text or "0", UNITS[unit].dimension) / UNITS[unit].value
                for text in (self.target_height, self.instrument_height)
            ]
            up = float(rise) + above[0] - above[1]
            flat = float(fields["HD"]) if horizontal else math.sqrt(max(float(fields["SD"]) ** 2 - up**2, 0))
            zenith = f"{math.degrees(math.atan2(flat, up)):.8f}°"
        if not (direction or zenith or slope or horizontal):
            raise InputError(_("It holds no measurement."))
        self.data.pointings.append(
            Pointing(
                station,
                target,
                direction,
                zenith,
                slope,
                horizontal,
                self.instrument_height,
                self.target_height,
                self.setup,
                fields["--"],
                line=line,
            )
        )

    def direction(self, fields: dict[str, str]) -> str:
        """The circle reading for an angle left, a deflection, an azimuth or a quadrant bearing."""
        value = None
        for key, sign, turn in (("AL", -1, 0.0), ("DR", 1, math.pi), ("DL", -1, math.pi)):
            if text := self.angle_in(fields, key):
                value = self.circle + turn + sign * read_value(text, ANGLE)
        bearing = read_value(text, ANGLE) + math.pi * self.from_south if (text := self.angle_in(fields, "AZ")) else None
        if quadrant := fields.get("BR"):
            if not (parts := re.fullmatch(r"([NS])(.+)([EW])", quadrant)):
                raise InputError("BR: " + _("{text} is not a number.").format(text=quoted(quadrant)))
            inside = read_value(self.angle_in({"BR": parts[2]}, "BR"), ANGLE)
            bearing = (math.pi - inside if parts[1] == "S" else inside) * (1 if parts[3] == "E" else -1)
        if bearing is not None:
            if self.orientation is None:
                # With no bearing for the backsight, azimuths form a setup of their own.
                self.setup, self.orientation = self.data.new_setup(self.station), 0.0
                self.data.orientations.append(Orientation(self.station, self.setup, "0°"))
            value = bearing - self.orientation
        return "" if value is None else f"{math.degrees(value) % 360:.8f}°"

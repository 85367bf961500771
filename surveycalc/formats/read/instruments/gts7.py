"""Read Topcon GTS-7, which South instruments write too: a record names a point, and the next ones measure it."""

import math
import re
from functools import partial

from msgspec.structs import replace

from surveycalc.formats.read.field_data import FieldData, Origin
from surveycalc.formats.read.instruments import values
from surveycalc.formats.read.instruments.own_coordinates import orient_by_coordinates, settle_axes
from surveycalc.formats.read.instruments.recorder import Recorder
from surveycalc.formats.read.ledger import Record
from surveycalc.formats.read.stored_values import in_degrees, metres, radians
from surveycalc.i18n import _
from surveycalc.problems import InputError, quoted
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.records import Pointing

_TARGET = ("ptno", "ht", "code", "string")
_LISTED = "PT"
"""The kind that a row of a point list is given, since it has no control word."""
_LAYOUTS = {
    "UNITS": ("length", "angle"), "SCALE": ("grid", "scale", "elevation"), "TEMP": ("temperature", "pressure"),
    "ATMOS": ("temperature", "pressure"), "STN": ("ptno", "hi", "code"), "BKB": ("ptno", "bearing", "angle"),
    "BS": _TARGET, "FS": _TARGET, "SS": _TARGET, "HV": ("HA", "VA"), "SD": ("HA", "VA", "SD"),
    "HD": ("HA", "HD", "VD"), "OFFSET": ("radial", "tangential", "vertical"), "XYZ": ("E", "N", "Z"),
    "NEZ": ("N", "E", "Z"),
}  # fmt: skip
_LIST_LAYOUT = ("ptno", "E", "N", "Z", "code", "string")
_REMARKS = {"GTS", "JOB", "DATE", "NAME", "INST", "NOTE", "CTL", "MLM", "END"}
_RECORD = re.compile(r"([A-Z][A-Z_]*)(?:(?:-[67][0-9]*)?(?:[ \t]+(.*))?)")
_LIST_ROW = re.compile(r"[^,\s]+ *(?:, *[-+]?[0-9.]+ *){2}(?:,.*)?")
_VERSION = re.compile(r"\W{0,4}GTS-(?:[67]00|7)\b[^,;\n]*\n")
_SIGNS = re.compile(
    r"(?m)^(?:UNITS[ \t]+[MF]\w*, *[DG]"
    r"|(?:STN|BS|FS|SS)[ \t]+[^,\n]*,.*\n+(?:CTL.*\n+)?(?:SD|HD|HV|XYZ|NEZ)[ \t]+[-+0-9])"
)
_ZENITH = re.compile(r"(?m)^(?:SD|HV)[ \t]+[^,\n]*,([0-9]{1,3}\.[0-9]+)")
_OTHER_MAKERS = re.compile(r"(?im)^INST\b.*(?:NTS|South|Kolida|KTS|Ruide|RTS|Sanding|STS)")
"""Their order of XYZ follows a setting of the instrument."""


def is_gts7(head: str) -> bool:
    return bool(_VERSION.match(head) or _SIGNS.search(head[:8000]))


def read_gts7(text: str, data: FieldData) -> None:
    data.ledger.harmless = {*_REMARKS, "string", "SCALE scale", "SCALE elevation"}
    reader = _Reader(text, data)
    data.read_lines(text, reader.split, reader.handle)
    warning = _("The file does not give the order of its axes. East is read first.")
    settle_axes(data, reader.unordered, warning, "warning" if _OTHER_MAKERS.search(text[:4000]) else "note")
    orient_by_coordinates(data)


class _Reader:
    def __init__(self, text: str, data: FieldData) -> None:
        self.data, self.at = data, Recorder(data)
        self.units = values.Units(data, lambda: values.likely_angle_unit(_ZENITH.findall(text[:50_000])))
        self.named = self.code = self.named_by = ""
        """The point that the next records are about, its code, and the kind of record that named it."""
        self.measured: Pointing | None = None
        self.unordered: list[int] = []
        """The points that came as XYZ."""
        self.stations: dict[tuple[str, str], str] = {}
        """The first station at each place."""
        self.handlers = {
            "UNITS": self.set_units, "SCALE": self.scale, "TEMP": self.weather, "ATMOS": self.weather,
            "STN": self.station, "BKB": self.back_bearing, "BS": self.target, "FS": self.target, "SS": self.target,
            "HV": self.angles, "SD": self.angles, "HD": self.level_distance, "OFFSET": self.offset,
            "XYZ": self.coordinates, "NEZ": self.coordinates, _LISTED: self.listed_point,
        }  # fmt: skip

    def split(self, line: str, number: int) -> Record:
        line = line.strip(" \t\x02\x03\x04")
        if found := _RECORD.fullmatch(line):
            kind, rest = found[1], found[2] or ""
            if kind in _LAYOUTS:
                return values.listed_fields(kind, _LAYOUTS[kind], rest.split(","), number)
            return Record(kind, {"text": rest}, number)
        if _LIST_ROW.fullmatch(line):
            return values.listed_fields(_LISTED, _LIST_LAYOUT, line.split(","), number)
        self.name("", "")
        if line.upper().startswith("STN"):
            self.at.lose()
        raise InputError(_("{text} is not a record.").format(text=quoted(line)))

    def handle(self, record: Record) -> None:
        if record.kind in self.handlers and "text" not in record:
            self.handlers[record.kind](record)
        elif record.kind == "INST":
            self.data.name_instrument(record.take("text"))
        elif record.kind not in _REMARKS:
            # It may name a point, whose measurements must not go to the one before.
            self.name("", "")

    def name(self, point: str, kind: str, code: str = "") -> None:
        self.named, self.named_by, self.code, self.measured = point, kind, code, None

    def set_units(self, record: Record) -> None:
        length, angle = record.take("length").upper(), record.take("angle").upper()
        self.units.angles = {"D": "dms", "G": "gon", "M": "mil"}.get(angle[:1], "")
        self.units.lengths = "m" if length.startswith("M") else ""
        if length.startswith("F"):
            self.units.lengths = self.data.guess_foot(record.line)

    def scale(self, record: Record) -> None:
        """The grid factor is the product of the scale factor and the reduction for the elevation."""
        self.at.scale = values.scale_factor(record.take("grid"))

    def weather(self, record: Record) -> None:
        weather = f"({record.take('temperature')}, {record.take('pressure')})"
        self.data.included.add("ppm", weather, record.line, lasts=True)

    def station(self, record: Record) -> None:
        self.at.lose()
        self.name("", "")
        self.at.instrument_height = self.units.length(record, "hi")
        self.at.occupy(record.take("ptno"))
        self.name(self.at.station, "STN", record.take("code"))

    def back_bearing(self, record: Record) -> None:
        self.at.set_circle()
        self.name(record.take("ptno"), "BKB")
        bearing, reading = self.units.angle(record, "bearing"), self.units.angle(record, "angle")
        if reading:
            self.at.orient(self.named, radians(reading), radians(bearing) if bearing else None, record.line)

    def target(self, record: Record) -> None:
        if record.take("ht"):
            self.at.target_height = self.at.height(partial(self.units.length, record, "ht"), record.line)
        self.name(record.take("ptno"), record.kind, record.take("code"))

    def begin_measurement(self, record: Record) -> None:
        self.measured = None
        keys = _LAYOUTS[record.kind]
        values.check_fields(record, keys[-1], len(keys))

    def angles(self, record: Record) -> None:
        self.begin_measurement(record)
        direction, zenith = self.units.angle(record, "HA"), self.units.angle(record, "VA")
        self.add(record, direction, zenith, self.units.distance(record, "SD"))

    def level_distance(self, record: Record) -> None:
        """VD runs from the instrument's axis to the prism."""
        self.begin_measurement(record)
        direction, horizontal = self.units.angle(record, "HA"), self.units.distance(record, "HD")
        rise = self.units.length(record, "VD")
        if rise:
            rise = f"{metres(rise) + metres(self.at.instrument_height) - metres(self.at.target_height):z.5f}"
        self.add(record, direction, horizontal=horizontal, rise=rise if horizontal else "")
        if self.measured and self.measured.scale and self.is_scaled(record.line):
            self.data.included.add("scale", self.measured.scale, record.line)
            self.amend(replace(self.measured, scale=""))

    def is_scaled(self, line: int) -> bool:
        choices = {"ground": _("On the ground"), "grid": _("On the grid")}
        warning = _("The file does not say whether its horizontal distances include its scale factor. It is applied.")
        return self.data.guess("horizontal", _("Horizontal distances"), choices, "ground", warning, line) == "grid"

    def add(
        self, record: Record, direction: str, zenith: str = "", slope: str = "", horizontal: str = "", rise: str = ""
    ) -> None:
        target, before = "" if self.named_by == "STN" else self.named, len(self.data.pointings)
        self.at.add(target, record.line, direction, zenith, slope, horizontal=horizontal, rise=rise, code=self.code)
        if len(self.data.pointings) > before:
            self.measured = self.data.pointings[-1]

    def amend(self, pointing: Pointing) -> None:
        self.measured = self.data.pointings[-1] = pointing

    def offset(self, record: Record) -> None:
        """Move the last pointing from the prism to the point: away from the station, to the right, and up."""
        prism = self.measured
        if not prism or not prism.direction or not (prism.horizontal or (prism.slope and prism.zenith)):
            return
        away, right, up = (metres(self.units.length(record, key)) for key in _LAYOUTS["OFFSET"])
        if not (away or right or up) or not self.applies_offsets(record.line):
            return
        if prism.horizontal:
            flat = metres(prism.horizontal)
            rise = prism.rise and f"{metres(prism.rise) + up:z.5f}"
            moved = replace(prism, horizontal=f"{math.hypot(flat + away, right):.5f}", rise=rise)
        else:
            slope, zenith = metres(prism.slope), radians(prism.zenith)
            flat, up = abs(slope * math.sin(zenith)), up + slope * math.cos(zenith)
            # The sine's sign keeps the face.
            reach = math.copysign(math.hypot(flat + away, right), math.sin(zenith))
            zenith_text = in_degrees(math.atan2(reach, up))
            moved = replace(prism, slope=f"{math.hypot(reach, up):.5f}", zenith=zenith_text)
        self.amend(replace(moved, direction=values.turned(prism.direction, math.atan2(right, flat + away))))

    def applies_offsets(self, line: int) -> bool:
        choices = {"apply": _("Apply them"), "ignore": _("Leave them out")}
        warning = _("The offsets are applied to their pointings: away from the station, to the right, and up.")
        return self.data.guess("offsets", _("Offsets"), choices, "apply", warning, line) == "apply"

    def coordinates(self, record: Record) -> None:
        y, x, z = (self.units.length(record, key) for key in "ENZ")
        point = Point(self.named, y, x, z, code=self.code)
        if self.named_by == "STN" and point.y:
            other = self.stations.setdefault((point.y, point.x), point.name)
            if other != point.name:
                # An instrument repeats the last coordinates that it was given.
                message = _("Station {point} has the coordinates of station {other}, so they are not used.")
                self.data.report(message.format(point=point.name, other=other), record.line, "warning")
                return
        last = self.data.pointings[-1] if self.data.pointings else Pointing()
        follows_shot = (last.station, last.target) == (self.at.station, point.name)
        self.add_point(point, record, "computed" if follows_shot else "stated")

    def listed_point(self, record: Record) -> None:
        self.name("", "")
        y, x, z = (self.units.length(record, key) for key in "ENZ")
        self.add_point(Point(record.take("ptno"), y, x, z, code=record.take("code")), record, "keyed")

    def add_point(self, point: Point, record: Record, origin: Origin) -> None:
        self.data.add_point(point, record.line, origin)
        if point.y and record.kind != "NEZ":
            self.unordered.append(len(self.data.points) - 1)

"""Read Zeiss and Trimble M5 from a total station, as the Trimble M3's user guide describes it."""

import math
import re
from dataclasses import dataclass, field
from functools import partial

from msgspec.structs import replace

from surveycalc.formats.read.field_data import FieldData, Origin
from surveycalc.formats.read.instruments import m5_lines, values
from surveycalc.formats.read.instruments.own_coordinates import (
    orient_by_coordinates,
    orient_by_later_points,
    settle_axes,
)
from surveycalc.formats.read.instruments.recorder import Recorder
from surveycalc.formats.read.ledger import Record
from surveycalc.formats.read.stored_values import in_degrees, metres, radians
from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.records import Pointing

_STAFF_READING = re.compile(r"(?m)^For[ _]M5 ?\|[^|\n]*\|(?:KD.*\| *(?:R[bfz]?|L[rvz]?) +[-0-9]|TO +Start-Line)")
_HARMLESS = {
    "END", "!", "TI", "TO", "text", "01", "02", "03", "04", "06", "20", "i", "c", "SZ", "SK", "A", "TI V1", "TI V2",
    "TI V3", "TI V4", "vy", "vx", "vz", "sy", "sx", "sz", "dy", "dx", "dz", "dl", "dc", "dq", "dr",
}  # fmt: skip
"""Notes, the instrument's numbers, errors that it has corrected, residuals and stake-out differences."""
_REFERENCES, _STATION, _NOMINAL = frozenset("ABCDEFGHIJ"), "S", ("!", "%")
"""The codes that the instrument gives to its backsights, to its station and to values that are to be staked out."""
_BETWEEN_POINTS = re.compile("[ABP][-=][ABPS]")
_DETAIL = "POLAR"


def read_m5(text: str, data: FieldData) -> None:
    if _STAFF_READING.search(text[:200_000]):
        raise InputError(_("This M5 file is from a DiNi digital level, which SurveyCalc does not read."))
    data.ledger.harmless = _HARMLESS
    reader = _Reader(text, data)
    data.read_lines(text, reader.split, reader.handle)
    reader.end_stationing()
    settle_axes(data, reader.unordered, _("The file does not say which axis points north. It is taken to be X."))
    orient_by_coordinates(data)
    orient_by_later_points(data)


@dataclass
class _Stationing:
    """The lines that set a station up. Its name and its orientation may come after its pointings."""

    pointings: list[Pointing] = field(default_factory=list)
    references: list[tuple[Point, Record]] = field(default_factory=list)
    station: tuple[Point, Record] | None = None
    is_free: bool = False
    orientation: str = ""


class _Reader:
    def __init__(self, text: str, data: FieldData) -> None:
        self.data, self.at = data, Recorder(data)
        self.marking = m5_lines.likely_marking(text)
        self.program = self.north = ""
        self.stationing: _Stationing | None = None
        self.unordered: list[int] = []
        """The points whose Y and X came with no word on which is north."""
        self.station_row: int | None = None
        """Where the present station's coordinates are among the points."""
        self.backsights_from: int | None = None
        """Where the setup's pointings begin, as long as they are all to backsights."""
        self.just_sighted = ""
        self.fitted_at: int | None = None
        """The line of the scale factor, if it is the result of a stationing."""

    def split(self, line: str, number: int) -> Record:
        try:
            return m5_lines.split(line, number)
        except InputError:
            if re.search(r"[ 0-9]S\b", line):
                self.end_stationing()
                self.at.lose()
            raise

    def handle(self, record: Record) -> None:
        if record.kind == "PI":
            self.point_line(record)
        elif record.kind in ("TI", "TO"):
            self.text_line(record)

    def length(self, record: Record, key: str) -> str:
        return m5_lines.length(record, key, self.data)

    def text_line(self, record: Record) -> None:
        if len(record.fields) == 1 and (title := record.take("text")) and not title.startswith("COM"):
            self.end_stationing()
            self.program, self.just_sighted = title, ""
        if "05" in record:
            self.north = {"1": "X", "2": "Y"}.get(record.take("05"), "")
        if "21" in record and "22" in record:
            code, name = (float(values.number(record.take(key)) or 1) for key in ("21", "22"))
            self.marking = m5_lines.Marking(int(code) - 1, int(name) - 1)
        if record.take("Hz") and "c" not in record:
            self.end_stationing()
            self.at.set_circle()
            self.backsights_from = None
        self.inputs(record)

    def inputs(self, record: Record) -> None:
        """Values that hold until they change."""
        if "ih" in record:
            self.at.set_instrument_height(self.at.height(partial(self.length, record, "ih"), record.line))
        if "th" in record:
            self.at.target_height = self.at.height(partial(self.length, record, "th"), record.line)
        if "PC" in record:
            self.data.included.add("prism", " ".join(record.take("PC").split()), record.line, lasts=True)
        if "T_" in record:
            weather = (" ".join(record.take(key).split()) for key in ("T_", "P"))
            self.data.included.add("ppm", f"({', '.join(weather)})", record.line, lasts=True)
        if "Om" in record:
            self.begun_stationing().orientation = m5_lines.angle(record, "Om", self.data)
        if "m" in record:
            self.at.scale = values.scale_factor(record.take("m"))
            self.fitted_at = record.line if "Om" in record else None

    def applies_fitted_scale(self, line: int) -> bool:
        choices = {"apply": _("Use it"), "ignore": _("Leave it out")}
        warning = _("The instrument fitted a scale factor to its backsights. It is applied, as the instrument did.")
        return self.data.guess("fitted-scale", _("The fitted scale"), choices, "apply", warning, line) == "apply"

    def identification(self, record: Record) -> tuple[str, str]:
        """The point's name and code."""
        text = record.take("text")
        if self.marking and (self.marking.fits(text) or len(text.split()) != 1):
            name, code, rest = self.marking.parts(text)
            if rest:
                self.data.ledger.leave(_("field {key}").format(key="PI I"), record.line)
            return name, code
        words = text.split()
        if len(words) < 2:
            return "".join(words), ""
        choices = {"last": _("The last word"), "first": _("The first word")}
        warning = _("The file does not say where a point's name stands. It is taken to be the last word.")
        if self.data.guess("name", _("A point's name"), choices, "last", warning, record.line) == "first":
            return words[0], " ".join(words[1:])
        return words[-1], " ".join(words[:-1])

    def point_line(self, record: Record) -> None:
        name, code = self.identification(record)
        if code in _NOMINAL or _BETWEEN_POINTS.fullmatch(code) or _BETWEEN_POINTS.fullmatch(name):
            record.take_all()
            self.data.ledger.leave(_("values to stake out, and results between points"), record.line)
            return
        self.inputs(record)
        just_sighted, self.just_sighted = self.just_sighted == name, ""
        is_reference = code in _REFERENCES and self.program != _DETAIL and bool(self.program or not self.at.station)
        if "Hz" in record or "V1" in record:
            self.pointing(record, name, code, is_reference)
            self.just_sighted = name
        elif code == _STATION and not (just_sighted and not self.stationing):
            self.station(record, name)
        elif point := self.coordinates(record, name, "" if is_reference else code):
            if is_reference:
                self.begun_stationing().references.append((point, record))
            else:
                self.end_stationing()
                self.add_point(point, record, "computed" if just_sighted else "stated")
        else:
            self.just_sighted = name if just_sighted else ""

    def coordinates(self, record: Record, name: str, code: str) -> Point | None:
        if "N" in record:
            east, north = "E", "N"
        else:
            east, north = ("X", "Y") if self.north == "Y" else ("Y", "X")
        y, x, z = (self.length(record, key) for key in (east, north, "Z"))
        if bool(y) != bool(x):
            raise InputError(_("{point} has only one of y and x.").format(point=name))
        if (y or z) and not name:
            raise InputError(_("This point has no name, so it is left out."))
        return Point(name, y, x, z, code=code) if y or z else None

    def add_point(self, point: Point, record: Record, origin: Origin) -> None:
        self.data.add_point(point, record.line, origin)
        if point.y and "N" not in record and not self.north:
            self.unordered.append(len(self.data.points) - 1)

    def pointing(self, record: Record, name: str, code: str, is_reference: bool) -> None:
        direction, zenith = m5_lines.angle(record, "Hz", self.data), self.zenith(record)
        # German firmware writes D and E for SD and HD.
        slope = self.length(record, "SD" if "SD" in record else "D")
        horizontal = self.length(record, "HD" if "HD" in record else "E")
        slope, horizontal = (text if metres(text) else "" for text in (slope, horizontal))
        if not name:
            raise InputError(_("A point is missing."))
        if not (direction or zenith or slope or horizontal):
            raise InputError(_("It holds no measurement."))
        pointing = Pointing("", name, direction, zenith, slope, horizontal, code=code, line=record.line)
        if is_reference:
            if self.stationing and self.stationing.orientation:
                # The circle has been turned since the pointings that are held.
                self.end_stationing()
            held = replace(pointing, target_height=self.at.target_height, scale=self.at.scale)
            self.begun_stationing().pointings.append(replace(held, rise=horizontal and self.rise(record)))
            return
        self.end_stationing()
        if self.backsights_from is not None:
            # The instrument's height is often entered only after the stationing.
            self.at.correct_height(self.backsights_from)
            self.backsights_from = None
        self.add(replace(pointing, rise=horizontal and self.rise(record)))

    def add(self, p: Pointing) -> None:
        """The instrument's scale factor is in its horizontal distances, and not in its slope distances."""
        scale = self.at.scale
        if scale and p.horizontal:
            self.data.included.add("scale", scale, p.line or 0)
            self.at.scale = ""
        elif scale and p.slope and self.fitted_at and not self.applies_fitted_scale(self.fitted_at):
            self.at.scale = ""
        self.at.add(
            p.target, p.line or 0, p.direction, p.zenith, p.slope, horizontal=p.horizontal, rise=p.rise, code=p.code
        )
        self.at.scale = scale

    def zenith(self, record: Record) -> str:
        """V1 starts at the zenith, V2 and V3 at the horizon, and V4 is a gradient."""
        if "V1" in record:
            return m5_lines.angle(record, "V1", self.data)
        if "V4" in record:
            return in_degrees(math.atan2(100, m5_lines.percentage(record, "V4")))
        return values.zenith_from_horizon(m5_lines.angle(record, "V2" if "V2" in record else "V3", self.data))

    def rise(self, record: Record) -> str:
        """From mark to mark. A horizontal distance comes with a height difference, or with the point's height."""
        if "Z" in record and not self.stationing and self.station_row is not None:
            start = self.data.points[self.station_row].point.z
            end = start and self.length(record, "Z")
            return end and f"{metres(end) - metres(start):z.5f}"
        rise = self.length(record, "h")
        lift = metres(self.at.instrument_height) - metres(self.at.target_height)
        if rise and lift:
            choices = {"marks": _("From mark to mark"), "prism": _("From the instrument to the prism")}
            warning = _("The file does not say where its height differences end. They are read from mark to mark.")
            if self.data.guess("rise", _("Height differences"), choices, "marks", warning, record.line) == "prism":
                return f"{metres(rise) + lift:z.5f}"
        return rise

    def begun_stationing(self) -> _Stationing:
        self.stationing = self.stationing or _Stationing()
        return self.stationing

    def station(self, record: Record, name: str) -> None:
        if "Z" in record and len(record.fields) == 2 and (self.at.station or self.names_station()):
            self.station_height(record)
            return
        if self.stationing and self.stationing.station and self.stationing.station[0].name != name:
            self.end_stationing()
        stationing = self.begun_stationing()
        sighted = {p.target for p in stationing.pointings} & {point.name for point, _record in stationing.references}
        stationing.is_free = len(sighted) > 1 and not stationing.station and not self.program.startswith("KN")
        # The name holds even if the coordinates cannot be read.
        stationing.station = Point(name), record
        stationing.station = self.coordinates(record, name, "") or Point(name), record

    def names_station(self) -> bool:
        return bool(self.stationing and self.stationing.station)

    def station_height(self, record: Record) -> None:
        """Such a line carries the running point number, and not always the station's name."""
        self.end_stationing()
        z = self.length(record, "Z")
        if self.station_row is None or self.data.points[self.station_row].origin == "computed":
            self.add_station(Point(self.at.station, z=z), record, "stated")
        else:
            item = self.data.points[self.station_row]
            self.data.points[self.station_row] = item._replace(point=replace(item.point, z=z))

    def add_station(self, point: Point, record: Record, origin: Origin) -> None:
        if point.y or point.z:
            self.add_point(point, record, origin)
            self.station_row = len(self.data.points) - 1

    def end_stationing(self) -> None:
        """Record what was held back. Om turns the circle to north, so it turns the directions before it too."""
        stationing, self.stationing = self.stationing, None
        if not stationing:
            return
        at, first = self.at, len(self.data.pointings)
        sets_up = bool(stationing.station or stationing.orientation)
        if stationing.station:
            at.occupy(stationing.station[0].name)
            self.station_row = None
            if not stationing.is_free:
                self.add_station(*stationing.station, "stated")
        if stationing.orientation:
            at.set_circle()
            at.zero = 0.0
        if sets_up:
            for point, record in stationing.references:
                self.add_point(replace(point, name=self.apart_from_station(point.name)), record, "stated")
        turn = radians(stationing.orientation) if stationing.orientation else 0.0
        in_force = at.target_height, at.scale
        for held in stationing.pointings:
            at.target_height, at.scale = held.target_height, held.scale
            target, direction = self.apart_from_station(held.target), values.turned(held.direction, turn)
            self.add(replace(held, target=target, direction=direction, code="" if sets_up else held.code))
            if sets_up and direction and not (held.zenith and radians(held.zenith) > math.pi):
                # A later setup on this circle is oriented by it.
                at.backsight = Pointing(at.station, target, direction, line=held.line)
            if stationing.is_free and stationing.station and self.station_row is None:
                self.add_free_station(*stationing.station, stationing)
        at.target_height, at.scale = in_force
        if sets_up:
            self.backsights_from = first if stationing.pointings else None
            return
        # Other programs measure to reference points, and then record their coordinates.
        for point, record in stationing.references:
            self.add_point(point, record, "stated")

    def apart_from_station(self, backsight: str) -> str:
        """Where no numbers were entered, the station and its backsight have the same one."""
        return f"{backsight}A" if backsight == self.at.station else backsight

    def add_free_station(self, point: Point, record: Record, stationing: _Stationing) -> None:
        """Its place is computed again from the backsights, and so is its height if they have any."""
        self.add_station(point, record, "computed")
        if not any(reference.z for reference, _record in stationing.references):
            self.add_station(Point(point.name, z=point.z), record, "stated")

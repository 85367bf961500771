"""Read RW5, as Carlson SurvCE and SurvPC, TDS Survey Pro and FieldGenius write it: one record to a line."""

import math
import re
from collections.abc import Callable

from msgspec.structs import replace

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.instruments.occupation import Occupation, height_is_lost, on_same_circle
from surveycalc.formats.read.instruments.rw5_fields import NOTE, Values, number_of, split_fields
from surveycalc.formats.read.instruments.rw5_gnss import GnssPoints
from surveycalc.formats.read.instruments.rw5_offsets import Offsets
from surveycalc.formats.read.ledger import Record
from surveycalc.formats.read.stored_values import in_degrees
from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.units.dimensions import ANGLE
from surveycalc.units.reading import read_value

_RECORD = re.compile(
    r"^[ \t]*(?:(?:--)?(?:JB,NM|MO,AD[01],)"
    r"|(?:OC|BK|SS|TR|BD|FD),OP[^,\n]+,(?:N|[BF]P)|(?:SP|GPS),PN[^,\n]+,(?:N|LA))",
    re.MULTILINE,
)
_DELETION = re.compile(r"^DP,PN([^,\n]*)", re.MULTILINE)
_EQUIPMENT_NOTE = "Equipment:"
_PRISM_NOTE = re.compile(r"P\.C\. mm Applied: *([-+]?[0-9]+\.?[0-9]*)")
_SCALE_NOTE = re.compile(r"TS Scale: *([0-9]+\.?[0-9]*)")
_HARMLESS = {
    *(NOTE, "JB", "AT", "FC", "DP", "--MO"),
    "FE",  # The height that the collector computed
    *("RD", "MD"),  # Repeated readings with no names, whose mean follows as a shot
    *("CF", "DE", "GK", "OE", "SD", "SL", "SR"),  # Setting out
    *("AH", "BP", "CV", "EE", "EQ", "GP", "RX", "G0", "G1", "G2", "G3", "G4"),  # Receivers and vectors
    *("CS", "CT", "DG", "DT", "ES", "HA", "PE", "PJ", "RP", "ST", "VA"),  # How grid coordinates were found
    *("LA", "LN", "HT", "TM", "DC", "DH", "DV", "DX", "DY", "DZ", "GPS EL"),
}


def is_rw5(text: str) -> bool:
    return bool(_RECORD.search(text[:8000]))


def read_rw5(text: str, data: FieldData) -> None:
    data.ledger.harmless = _HARMLESS
    reader = _Reader(text, data)
    data.read_lines(text, reader.split, reader.record)
    reader.finish()


def _deletions(text: str) -> dict[str, int]:
    """The line on which each name is deleted for the last time."""
    lines, line, start = {}, 1, 0
    for found in _DELETION.finditer(text):
        line += text.count("\n", start, found.start())
        lines[found[1].strip()], start = line, found.start()
    return lines


class _Reader:
    def __init__(self, text: str, data: FieldData) -> None:
        self.data, self.at, self.values = data, Occupation(data), Values(data)
        self.deletions = _deletions(text)
        self.gnss, self.offsets = GnssPoints(data, self.values, self.deletions), Offsets(data, self.values)
        self.has_mode = False
        self.comments = _("comments")
        self.scale = self.prism = ""
        self.circle = 0.0
        """What the circle was set to on the backsight."""
        self.stored: set[str] = set()
        self.resection: list[Pointing] = []
        self.repeats: Occupation | None = None
        """The setup of repeated sets, if they are read on a circle of their own."""
        self.repeated: set[str] = set()
        """The targets of repeated sets whose mean is still to come."""
        self.handlers: dict[str, Callable[[Record], None]] = {
            **dict.fromkeys(("SS", "TR", "OB", "BD", "BR", "FD", "FR"), self.shot),
            **dict.fromkeys(("SP", "AP", "GR"), self.stored_point),
            **dict.fromkeys(("GPS", "EP"), lambda record: self.gnss.position(record, self.at.target_height)),
            **dict.fromkeys(("GS", "--GS"), self.gnss.grid),
            **dict.fromkeys(("MO", "--MO"), self.mode),
            **dict.fromkeys(("RB", "RF"), self.repeat),
            NOTE: self.note,
            "OC": self.station,
            "BK": self.backsight,
            "LS": self.heights,
            "RS": self.resection_sight,
            "SK": self.staked_shot,
            "OF": self.offsets.add,
            "BL": self.gnss.baseline,
            "CG": self.axes,
        }

    def split(self, line: str, number: int) -> Record:
        try:
            return split_fields(line, number)
        except InputError as error:
            kind = line.lstrip()[:2]
            if kind in ("OC", "BK"):
                self.occupy("")
            elif kind == "LS":
                self.at.target_height = "" if "HR" in line else self.at.target_height
                self.at.set_instrument_height("" if "HI" in line else self.at.instrument_height)
                raise InputError(f"{error} {height_is_lost()}") from None
            raise

    def record(self, record: Record) -> None:
        if handler := self.handlers.get(record.kind):
            handler(record)

    def finish(self) -> None:
        self.offsets.settle(None)
        self.gnss.finish()
        if self.resection:
            message = _("No station follows these sights of a resection (RS), so they are left out.")
            self.data.report(message, self.resection[0].line, "warning")
        self.data.points.sort(key=lambda item: (item.after, item.line))

    def note(self, record: Record) -> None:
        text = record.take("")
        if prism := _PRISM_NOTE.match(text):
            self.prism = f"{float(prism[1]):zg} mm"
        elif scale := _SCALE_NOTE.match(text):
            self.set_scale(scale[1])
        elif text.startswith(_EQUIPMENT_NOTE):
            self.data.name_instrument(text.removeprefix(_EQUIPMENT_NOTE))
        elif not self.gnss.note(text, record.line):
            self.data.ledger.leave(self.comments, record.line)

    def mode(self, record: Record) -> None:
        if record.kind != "MO" and self.has_mode:
            return
        self.gnss.store()
        self.has_mode = record.kind == "MO"
        self.values.set_units(record)
        self.set_scale(number_of(record.take("SF"), "SF"))
        # The switch is for the collector's coordinates. The readings hold no curvature either way.
        record.take("EC")
        if float(offset := number_of(record.take("EO"), "EO") or "0"):
            message = _("The EDM offset (EO) of {value} inches is not applied. Check the distances.")
            self.data.report(message.format(value=offset), record.line, "warning")

    def set_scale(self, text: str) -> None:
        self.scale = "" if float(text or 1) in (0, 1) else text

    def axes(self, record: Record) -> None:
        self.values.north = math.pi if record.take("AO") == "2" else 0.0
        if record.take("GO") not in ("", "1"):
            message = _("The coordinates in this job do not grow to the north and east. They are read as if they did.")
            self.data.report(message, record.line, "warning")

    def is_deleted(self, name: str, record: Record) -> bool:
        if self.deletions.get(name, 0) < record.line:
            return False
        record.take_all()
        self.data.ledger.leave(_("deleted records"), record.line)
        return True

    def stored_point(self, record: Record) -> None:
        self.gnss.close()
        if not self.is_deleted(name := record.take("PN"), record):
            self.data.add_point(self.values.point(record, name), record.line)
            self.stored.add(name)

    def occupy(self, station: str) -> None:
        self.gnss.store()
        self.offsets.settle(None)
        self.at.occupy(station)
        self.circle, self.repeats = 0.0, None
        self.repeated.clear()

    def station(self, record: Record) -> None:
        self.occupy(record.take("OP") or record.take("PN"))
        name, sights, self.resection = self.at.station, self.resection, []
        if sights and name:
            setup = self.data.new_setup(name)
            self.data.pointings += [replace(sight, station=name, setup=setup) for sight in sights]
        self.data.add_point(self.values.point(record, name), record.line)

    def backsight(self, record: Record) -> None:
        self.occupy(record.take("OP") or self.at.station)
        self.circle = self.values.radians(record, "BC") or 0.0
        self.at.orient(record.take("BP"), self.circle, self.values.bearing(record, "BS"), record.line)

    def heights(self, record: Record) -> None:
        """An empty field leaves its height as it was."""
        at, line = self.at, record.line
        if record.take("HI"):
            at.set_instrument_height(at.height(lambda: self.values.length(record, "HI"), line))
        if record.take("HR"):
            at.target_height = at.height(lambda: self.values.length(record, "HR"), line)

    def begin_shot(self, record: Record, target: str) -> None:
        station = record.take("OP") or self.at.station
        if not station or not target:
            raise InputError(_("A point is missing."))
        if station != self.at.station:
            self.occupy(station)
        self.gnss.store()

    def shot(self, record: Record) -> None:
        self.begin_shot(record, target := record.take("FP"))
        if self.is_deleted(target, record):
            return
        if target in self.repeated:
            self.repeated.remove(target)
            record.take_all()
            self.data.ledger.leave(_("means of repeated pointings"), record.line)
            return
        self.repeated.clear()
        at, direction, bearing = self.at, self.direction(record), None
        if not direction:
            bearing = self.values.bearing(record, "AZ" if "AZ" in record else "BR")
        if bearing is None:
            pointing = self.measurement(record, target, direction, at.current_setup())
        elif at.backsight and at.zero is not None:
            pointing = self.measurement(record, target, in_degrees(bearing - at.zero), at.current_setup())
        else:
            pointing = self.measurement(record, target, in_degrees(bearing), at.bearings_setup(at.station))
        self.data.pointings.append(pointing)
        self.offsets.settle(pointing)

    def staked_shot(self, record: Record) -> None:
        """Older collectors name the design point here, which is not where the prism stood."""
        target = record.take("FP")
        if target and target not in self.stored:
            self.shot(record)
        else:
            record.take_all()
            self.data.ledger.leave(_("shots for setting out"), record.line)

    def repeat(self, record: Record) -> None:
        """A pointing of a TDS set. The circle may be moved between sets, with no backsight record."""
        self.begin_shot(record, target := record.take("BP" if record.kind == "RB" else "FP"))
        if self.is_deleted(target, record):
            return
        direction = self.values.angle(record, "AR")
        if record.kind == "RB" and direction:
            self.follow_circle(target, read_value(direction, ANGLE), record.line)
        pointing = self.measurement(record, target, direction, (self.repeats or self.at).current_setup())
        height = self.values.length(record, "HR") or pointing.target_height
        self.data.pointings.append(replace(pointing, target_height=height))
        if record.kind == "RF":
            self.repeated.add(target)

    def follow_circle(self, backsight: str, reading: float, line: int) -> None:
        before = self.repeats.backsight if self.repeats else None
        if on_same_circle(reading, self.circle):
            self.repeats = None
        elif not (before and on_same_circle(reading, read_value(before.direction, ANGLE))):
            self.repeats = Occupation(self.data)
            self.repeats.occupy(self.at.station)
            self.repeats.orient(backsight, reading, None if self.at.zero is None else self.at.zero + self.circle, line)

    def resection_sight(self, record: Record) -> None:
        """The station is named only afterwards, by the record that occupies it."""
        if not (target := record.take("PN")):
            raise InputError(_("A point is missing."))
        self.resection.append(self.measurement(record, target, self.values.angle(record, "CR"), ""))

    def measurement(self, record: Record, target: str, direction: str, setup: str) -> Pointing:
        values, at = self.values, self.at
        zenith = values.angle(record, "ZE")
        slope, horizontal = values.distance(record, "SD"), values.distance(record, "HD")
        if not zenith and (elevation := values.radians(record, "VA")) is not None:
            zenith = in_degrees(math.pi / 2 - elevation)
        if rise := "" if zenith else values.length(record, "CE"):
            warning = _("The file does not say where its height differences end. They are read from mark to mark.")
            rise = at.between_marks(rise, warning, record.line)
        if not (direction or zenith or slope or horizontal):
            raise InputError(_("It holds no measurement."))
        measured = bool(slope or horizontal)
        if measured and self.prism:
            self.data.included.add("prism", self.prism, record.line)
        return Pointing(
            at.station, target, direction, zenith, slope, horizontal, at.instrument_height, at.target_height, setup,
            record.take(NOTE), line=record.line, rise=rise, scale=self.scale if measured else "",
        )  # fmt: skip

    def direction(self, record: Record) -> str:
        """The circle reading, from an angle right or left or from a deflection."""
        if reading := self.values.angle(record, "AR"):
            return reading
        for key, sign, turn in (("AL", -1, 0.0), ("DR", 1, math.pi), ("DL", -1, math.pi)):
            if (angle := self.values.radians(record, key)) is not None:
                return in_degrees(self.circle + turn + sign * angle)
        return ""

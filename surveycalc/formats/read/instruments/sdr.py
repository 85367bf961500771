"""Read Sokkia SDR33 and SDR2x, as Sokkia, Topcon, Nikon and Trimble write them."""

import math
import re
from collections.abc import Callable

from msgspec.structs import replace

from surveycalc.formats.read.field_data import LOCAL, FieldData
from surveycalc.formats.read.instruments.occupation import Occupation, height_is_lost, on_same_circle, sea_level_is_left
from surveycalc.formats.read.instruments.sdr_fields import FRAME, Fields
from surveycalc.formats.read.ledger import Record
from surveycalc.formats.read.stored_values import in_degrees
from surveycalc.i18n import _
from surveycalc.problems import InputError
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.units.dimensions import ANGLE, LENGTH
from surveycalc.units.reading import read_value

_HEADER = re.compile(r"^(?:[\x02 ]|<STX>|\[STX\])*00[A-Z ]{2}SDR|\A08(?:KI|TP|CO).{16}[-0-9. ]{32}", re.MULTILINE)
_PRISM_NOTE = re.compile(r": *([-+]?[0-9]+\.[0-9]+)$")
_SWITCH_NOTE = re.compile(r"(Atmos|C|Sea)\b.*: *([YN])")
_SWITCHES = {"Atmos": 2, "C": 3, "Sea": 5}
"""The first word of SDR2x's note for the weather, curvature and sea level, and the place of SDR33's job flag."""
_HARMLESS = {"01 model", "01 text", "10 job", "12 station", "12 set", "12 text"}


def is_sdr(text: str) -> bool:
    return bool(_HEADER.search(text[:4000]))


def read_sdr(text: str, data: FieldData) -> None:
    data.ledger.harmless = _HARMLESS
    reader = _Reader(text, data)
    data.read_lines(text, reader.split, reader.record)


class _Reader:
    def __init__(self, text: str, data: FieldData) -> None:
        self.data, self.at, self.fields = data, Occupation(data), Fields(text, data)
        self.from_trimble = "\n13TSTime Date " in text
        self.switched_on: set[str] = set()
        self.from_horizon = False
        self.instrument = self.prism = self.ppm = self.included_ppm = self.scale = ""
        self.collimation = 0.0, 0.0
        """Vertical and horizontal, to be added in face I."""
        self.calibrations: dict[tuple[str, tuple[float, float]], int] = {}
        """A number for each instrument with each of its collimations."""
        self.bad_pointings = 0
        """How many of a set that is marked bad are still to come."""
        self.keyed_bearings: dict[tuple[str, str], float] = {}
        self.readings: dict[str, str] = {}
        """The first direction to each target since the last station record."""
        self.reduced_rows: dict[str, int] = {}
        """Where each target's reduced pointing is, since then."""
        self.handlers: dict[str, Callable[[Record], object]] = {
            FRAME: Record.take_all,
            "DD": self.deleted,
            "00": self.fields.header,
            "01": self.instrument_settings,
            "02": self.station,
            "03": self.target_height,
            "04": self.set_collimation,
            "05": self.atmosphere,
            "06": self.set_scale,
            "07": self.backsight,
            "08": self.point,
            "09": self.observation,
            "10": self.job,
            "11": self.reduced,
            "12": self.begin_set,
            "13": self.note,
        }

    def split(self, line: str, number: int) -> Record:
        try:
            return self.fields.split(line, number)
        except InputError as error:
            if line.lstrip().startswith("02"):
                self.occupy("")
            elif line.lstrip().startswith("03"):
                self.at.target_height = ""
                raise InputError(f"{error} {height_is_lost()}") from None
            raise

    def record(self, record: Record) -> None:
        if handler := self.handlers.get(record.kind):
            record.take("source")
            handler(record)

    def deleted(self, record: Record) -> None:
        record.take_all()
        self.data.ledger.leave(_("deleted records"), record.line)

    def job(self, record: Record) -> None:
        flags = record.take("text")
        self.switched_on, self.collimation = set(), (0.0, 0.0)
        self.scale = self.ppm = self.included_ppm = ""
        if re.fullmatch("[12]{6}", flags):
            for switch, place in _SWITCHES.items():
                self.switch(switch, record.line, on=flags[place] == "2")

    def switch(self, switch: str, line: int, *, on: bool) -> None:
        if not on:
            self.switched_on.discard(switch)
            return
        self.switched_on.add(switch)
        if switch == "Sea":
            self.data.report(sea_level_is_left(), line, "warning")

    def note(self, record: Record) -> None:
        source, text = record.take("source"), record.take("text")
        if source == "PC" and (prism := _PRISM_NOTE.search(text)):
            self.set_prism(prism[1])
        elif source == "CP" and (switch := _SWITCH_NOTE.match(text)):
            self.switch(switch[1], record.line, on=switch[2] == "Y")
        elif source == "OS":
            self.data.ledger.leave(_("the offsets in notes 13OS"), record.line, "warning")
        elif source == "NM" and text.startswith(f"{LOCAL} "):
            self.data.mark_local(text.removeprefix(LOCAL).strip(), record.line)
        elif source != "DU":
            self.data.ledger.leave(_("comments"), record.line)
        elif not self.fields.set_length_unit(text):
            raise InputError(_("The units in this record are not understood."))

    def set_prism(self, millimetres: str) -> None:
        self.prism = f"{float(millimetres):zg} mm" if millimetres else ""

    def instrument_settings(self, record: Record) -> None:
        self.from_horizon = record.take("vertical") == "2"
        self.data.name_instrument(record.take("name"), record.take("serial").lstrip("0"))
        if (instrument := record.take("type")) != self.instrument:
            self.instrument, self.collimation = instrument, (0.0, 0.0)
        self.set_prism(self.fields.number(record, "prism"))
        offsets = [float(self.fields.number(record, key) or 0) for key in ("EDM offset", "reflector offset")]
        if any(offsets):
            self.data.ledger.leave(_("the offset of the EDM or the reflector"), record.line, "warning")

    def set_collimation(self, record: Record) -> None:
        vertical, horizontal = (self.fields.radians(record, key) or 0.0 for key in ("vertical", "horizontal"))
        self.collimation = vertical, horizontal
        if vertical or horizontal:
            message = _("The collimation corrections in this record are applied to the readings that follow.")
            self.data.report(message, record.line, "note")

    def atmosphere(self, record: Record) -> None:
        """With the job's switch on, Sokkia corrects each distance as it is stored, and Trimble writes it as it was."""
        ppm, self.ppm, self.included_ppm = self.fields.ppm(record), "", ""
        if "Atmos" not in self.switched_on:
            self.data.ledger.leave(_("the weather, for which the job does not correct"), record.line)
            return
        if math.isnan(ppm):
            self.data.ledger.leave(_("record {kind}").format(kind=record.kind), record.line, "warning")
            return
        choices = {"included": _("In the distances already"), "apply": _("Still to be applied")}
        warnings = {
            "included": _("The distances are taken to include the atmospheric correction, as Sokkia stores them."),
            "apply": _("The distances are taken to lack the atmospheric correction, as Trimble writes them."),
        }
        likely = "apply" if self.from_trimble else "included"
        caption = _("Atmospheric correction")
        if self.data.guess("atmosphere", caption, choices, likely, warnings[likely], record.line) == "apply":
            self.ppm = f"{ppm:z.1f}"
        else:
            self.included_ppm = f"{ppm:z.1f} ppm"

    def set_scale(self, record: Record) -> None:
        self.scale = ""
        if float((text := self.fields.number(record, "scale")) or 1) not in (0, 1):
            self.scale = text

    def begin_set(self, record: Record) -> None:
        count, bad = record.take("count"), record.take("bad") == "2"
        self.bad_pointings = int(count) if bad and count.isdecimal() else 0
        if bad and not self.bad_pointings:
            self.data.ledger.leave(_("the mark of a bad set"), record.line, "warning")

    def occupy(self, station: str) -> None:
        self.at.occupy(station)
        self.at.instrument_height = ""
        self.readings, self.reduced_rows, self.bad_pointings = {}, {}, 0

    def station(self, record: Record) -> None:
        at, name = self.at, self.fields.name(record, "point")
        height = at.height(lambda: self.fields.length(record, "height"), record.line)
        if name == at.station and not at.instrument_height:
            self.complete_resection(height)
        self.occupy(name)
        at.instrument_height = height
        self.data.add_point(self.fields.point(record, name), record.line)

    def complete_resection(self, height: str) -> None:
        """A resection's pointings come before the record of the station that they find."""
        pointings, row = self.data.pointings, len(self.data.pointings) - 1
        while row >= 0 and (pointings[row].station, pointings[row].setup) == (self.at.station, self.at.setup):
            pointings[row] = replace(pointings[row], instrument_height=height)
            row -= 1

    def target_height(self, record: Record) -> None:
        self.at.target_height = self.at.height(lambda: self.fields.length(record, "height"), record.line)

    def point(self, record: Record) -> None:
        point = self.fields.point(record, self.fields.name(record, "point"))
        self.data.add_point(point, record.line, "keyed" if record.take("source") == "KI" else "stated")

    def backsight(self, record: Record) -> None:
        at = self.at
        station, target = self.fields.name(record, "station"), self.fields.name(record, "target")
        if station != at.station:
            self.occupy(station)
        setup, unoriented = at.setup, at.zero is None and not at.backsight
        at.occupy(station)
        bearing, reading = self.fields.radians(record, "bearing"), self.fields.radians(record, "horizontal")
        if reading is None:
            if bearing is not None:
                self.keyed_bearings[station, target] = bearing
            return
        reading = -reading if self.fields.counts_left else reading
        # The record of a set or of a resection comes after the pointings that it orients.
        earlier = self.readings.get(target)
        if unoriented and earlier and on_same_circle(reading, read_value(earlier, ANGLE)):
            at.setup = setup
        at.orient(target, reading, bearing, record.line)

    def ends(self, record: Record) -> tuple[str, str]:
        station, target = self.fields.name(record, "station"), self.fields.name(record, "target")
        if not station or not target:
            raise InputError(_("A point is missing."))
        return station, target

    def observation(self, record: Record) -> None:
        at, (station, target), source = self.at, self.ends(record), record.take("source")
        if station != at.station:
            self.occupy(station)
        if source == "MC" and not self.fields.from_nikon:
            self.corrected(record, target)
            return
        if self.bad_pointings:
            self.bad_pointings -= 1
            record.take_all()
            self.data.ledger.leave(_("sets that are marked as bad"), record.line)
            return
        slope, (direction, zenith) = self.fields.distance(record, "slope"), self.angles(record)
        if not (direction or zenith or slope):
            raise InputError(_("It holds no measurement."))
        setup = at.current_setup()
        if direction and at.zero is None and (station, target) in self.keyed_bearings:
            face = math.pi if zenith and read_value(zenith, ANGLE) > math.pi else 0.0
            at.orient("", read_value(direction, ANGLE) - face, self.keyed_bearings[station, target], record.line)
        pointing = Pointing(
            station, target, direction, zenith, slope, "", at.instrument_height, at.target_height, setup,
            record.take("text"), line=record.line, ppm=slope and self.ppm, scale=slope and self.scale,
            calibration=self.calibration(),
        )  # fmt: skip
        self.note_included(slope, record.line)
        self.readings.setdefault(target, direction)
        if (row := self.reduced_rows.pop(target, None)) is None:
            self.data.pointings.append(pointing)
        else:
            self.data.ledger.leave(_("reduced copies of raw pointings"), self.data.pointings[row].line)
            self.data.pointings[row] = pointing

    def calibration(self) -> str:
        """What is left of an instrument's errors differs with the corrections that were applied."""
        number = self.calibrations.setdefault((self.instrument, self.collimation), len(self.calibrations))
        return str(number) if number else ""

    def note_included(self, distance: str, line: int) -> None:
        if distance and self.prism:
            self.data.included.add("prism", self.prism, line)
        if distance and self.included_ppm:
            self.data.included.add("ppm", self.included_ppm, line)

    def angles(self, record: Record) -> tuple[str, str]:
        """The direction, clockwise, and the zenith angle."""
        direction, zenith = self.fields.angle(record, "horizontal"), self.fields.angle(record, "vertical")
        if direction and self.fields.counts_left:
            direction = in_degrees(-read_value(direction, ANGLE))
        if zenith and self.from_horizon:
            zenith = in_degrees(math.pi / 2 - read_value(zenith, ANGLE))
        if any(self.collimation):
            sign = -1 if zenith and read_value(zenith, ANGLE) > math.pi else 1
            zenith = zenith and in_degrees(read_value(zenith, ANGLE) + sign * self.collimation[0])
            direction = direction and in_degrees(read_value(direction, ANGLE) + sign * self.collimation[1])
        return direction, zenith

    def corrected(self, record: Record, target: str) -> None:
        """A pointing that the collector has oriented and taken from mark to mark. It still lacks the scale."""
        slope, zenith = self.fields.distance(record, "slope"), self.fields.angle(record, "vertical")
        pointing = Pointing(
            self.at.station, target, self.fields.angle(record, "horizontal"), zenith, slope, scale=slope and self.scale
        )
        if slope and zenith and "C" in self.switched_on:
            # Curvature is in the angle already, and must not be added again.
            rise = read_value(slope, LENGTH) * math.cos(read_value(zenith, ANGLE))
            pointing = replace(pointing, zenith="", rise=f"{rise:.5f}")
        self.add_reduced(pointing, record)

    def reduced(self, record: Record) -> None:
        """A bearing, with a scaled horizontal distance and a height difference or with neither."""
        station, target = self.ends(record)
        distance, rise = self.fields.distance(record, "distance"), self.fields.length(record, "rise")
        bearing = self.fields.angle(record, "bearing")
        if distance and record.take("source") != "KI":
            if station != self.at.station:
                self.occupy(station)
            used = self.add_reduced(Pointing(station, target, bearing, horizontal=distance, rise=rise), record)
            if used and self.scale:
                self.data.included.add("scale", self.scale, record.line)
            return
        record.take("text")
        if bearing:
            self.keyed_bearings[station, target] = read_value(bearing, ANGLE)
        if distance:
            self.data.ledger.leave(_("distances that were keyed in"), record.line, "warning")

    def add_reduced(self, pointing: Pointing, record: Record) -> bool:
        """Gives whether it is used, which it is unless it only repeats another."""
        code, target = record.take("text"), pointing.target
        if not (pointing.direction or pointing.zenith or pointing.slope or pointing.horizontal):
            raise InputError(_("It holds no measurement."))
        row = self.reduced_rows.get(target)
        in_other_view = row is not None and bool(self.data.pointings[row].horizontal) != bool(pointing.horizontal)
        if target in self.readings or in_other_view:
            self.data.ledger.leave(_("reduced copies of raw pointings"), record.line)
            return False
        self.reduced_rows[target] = len(self.data.pointings)
        setup = self.at.bearings_setup(pointing.station)
        self.data.pointings.append(replace(pointing, setup=setup, code=code, line=record.line))
        self.note_included(pointing.slope or pointing.horizontal, record.line)
        return True

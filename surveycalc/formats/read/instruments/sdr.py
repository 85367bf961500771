"""Read Sokkia SDR33 and the narrower SDR2x: records in fixed columns, with their units in the header."""

import math
import re

from surveycalc.formats.read.field_data import FieldData, measured, with_length_unit
from surveycalc.formats.read.options import ANGLE_UNITS
from surveycalc.i18n import _
from surveycalc.problems import InputError, quoted
from surveycalc.progress import checkpoint
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.records import Orientation, Pointing
from surveycalc.units.dimensions import ANGLE
from surveycalc.units.reading import read_value

_HEADER = re.compile(r"^[\x02\s]*00[A-Z ]{2}SDR", re.MULTILINE)
_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)")
_ANGLE_FLAGS, _LENGTH_FLAGS = {"1": "°", "2": "gon", "3": "mil", "4": "°"}, {"1": "m", "2": "ft", "3": "usft"}
_NOTES = {"01", "04", "05", "10", "12", "13"}
"""Instrument, collimation, atmosphere, job, set and note records: they hold no measurement."""


def is_sdr(text: str) -> bool:
    return bool(_HEADER.search(text[:4000]))


def read_sdr(text: str, data: FieldData) -> None:
    reader = _Reader(data)
    for number, line in enumerate(text.split("\n"), 1):
        if number % 2048 == 0:
            checkpoint(_("Reading the file"))
        # A transmission is framed by STX, and by ETX with a checksum.
        line = line.partition("\x03")[0].lstrip("\x02\x00").rstrip("\x1a\x00")
        if line.strip():
            try:
                reader.record(line, number)
            except InputError as error:
                reader.data.skip(error, number)


class _Reader:
    def __init__(self, data: FieldData) -> None:
        self.data = data
        self.angle, self.length, self.east_first, self.left, self.from_horizon = "°", "m", False, False, False
        self.widths = {"p": 16, "n": 16, "t": 16}
        self.station = self.setup = self.instrument_height = self.target_height = ""

    def fields(self, line: str, layout: str) -> list[str]:
        """`layout` has p for a point's name, n for a number and t for text."""
        found, at = [], 4
        for kind in layout:
            found.append(text := line[at : at + self.widths[kind]].strip())
            if kind == "n" and text and not _NUMBER.fullmatch(text):
                raise InputError(_("{text} is not a number.").format(text=quoted(text)))
            if kind == "p" and re.fullmatch("[0-9]{8}", text):
                # Instruments that only number their points fill the number with zeros to eight digits.
                found[-1] = str(int(text))
            at += self.widths[kind]
        return found

    def header(self, line: str, number: int) -> None:
        self.widths = {"p": 4, "n": 10, "t": 16} if line[4:8] == "SDR2" else {"p": 16, "n": 16, "t": 16}
        flags = line.rstrip()[-6:]
        if len(line.rstrip()) >= 40 and re.fullmatch("[1-4][1-3][0-9]{2}[12][12]", flags):
            self.angle, self.length = _ANGLE_FLAGS[flags[0]], _LENGTH_FLAGS[flags[1]]
            self.length = (
                "usft" if self.length == "ft" and self.data.answers.get("length-unit", "") == "usft" else self.length
            )
            self.east_first, self.left = flags[4] == "2", flags[5] == "2"
        else:
            self.angle, self.length = (
                ANGLE_UNITS.get(self.data.answers.get("angle-unit", ""), "°"),
                self.data.answers.get("length-unit", "") or "m",
            )
            message = _(
                "The header does not give its units. They are read as {angle} and {length}, with north before east."
            )
            self.data.report(message.format(angle=self.angle, length=self.length), number, "warning")
        self.data.angles = "gon" if self.angle == "gon" else "dms"

    def record(self, line: str, number: int) -> None:
        kind = line[:2]
        if kind == "00":
            self.header(line, number)
        elif kind in ("02", "08"):
            name, first, second, z, *rest = self.fields(line, "pnnnnt" if kind == "02" else "pnnnt")
            if kind == "02":
                self.occupy(name)
                self.instrument_height = with_length_unit(rest[0], self.length)
            y, x = (first, second) if self.east_first else (second, first)
            y, x, z = (with_length_unit(text, self.length) for text in (y, x, z))
            self.data.add_point(
                Point(name, y, x, z, code=rest[-1]), number, "keyed" if line[:4] == "08KI" else "stated"
            )
        elif kind == "03":
            self.target_height = with_length_unit(self.fields(line, "n")[0], self.length)
        elif kind == "07":
            self.backsight(*self.fields(line, "ppnn"), number=number)
        elif kind in ("09", "11"):
            self.observation(line, number)
        elif kind == "06":
            if float(scale := self.fields(line, "n")[0] or "1") != 1:
                self.data.report(
                    _(
                        "The file's scale factor {value} is not applied. Type it in the field book if you want it."
                    ).format(value=scale),
                    number,
                    "warning",
                )
        elif not re.match("[0-9]{2}[A-Z0-9 ]{2}", line):
            raise InputError(_("{text} is not a record.").format(text=quoted(line)))
        elif kind == "01" and self.widths["p"] == 16:
            self.from_horizon = line[50:51] == "2"
        elif kind not in _NOTES:
            self.data.ledger.leave(_("record {kind}").format(kind=kind), number)

    def occupy(self, station: str) -> None:
        self.station, self.setup = station, self.data.new_setup(station)

    def turned(self, text: str, *, clockwise: bool = False) -> str:
        if text and self.left and not clockwise:
            return f"{-math.degrees(read_value(f'{text} {self.angle}', ANGLE)) % 360:.8f}°"
        return text and f"{text} {self.angle}".replace(" °", "°")

    def backsight(self, station: str, name: str, bearing: str, reading: str, *, number: int) -> None:
        last = self.data.pointings[-1] if self.data.pointings else None
        if station != self.station or (last and (last.station, last.setup) == (station, self.setup)):
            self.occupy(station)
        if bearing and reading:
            zero = read_value(self.turned(bearing, clockwise=True), ANGLE) - read_value(self.turned(reading), ANGLE)
            self.data.orientations.append(Orientation(station, self.setup, f"{math.degrees(zero) % 360:.8f}°"))
        if name and reading and name != station:
            self.data.backsights.append(Pointing(station, name, self.turned(reading), setup=self.setup, line=number))

    def observation(self, line: str, number: int) -> None:
        station, target, first, second, third, code = self.fields(line, "ppnnnt")
        if not station or not target:
            raise InputError(_("A point is missing."))
        if not (first or second or third):
            raise InputError(_("It holds no measurement."))
        if line[:2] == "11" or line[2:4] == "MC":
            return self.reduced(line[:2], station, target, (first, second, third), code, number)
        if station != self.station:
            self.occupy(station)
        zenith = self.turned(second, clockwise=True)
        if zenith and self.from_horizon:
            zenith = f"{(90 - math.degrees(read_value(zenith, ANGLE))) % 360:.8f}°"
        slope = measured(first, self.length)
        return self.data.pointings.append(
            Pointing(
                station,
                target,
                self.turned(third),
                zenith,
                slope,
                "",
                self.instrument_height,
                self.target_height,
                self.setup,
                code,
                line=number,
            )
        )

    def reduced(
        self, kind: str, station: str, target: str, values: tuple[str, str, str], code: str, number: int
    ) -> None:
        """A record that the collector has oriented and taken from mark to mark: it holds a bearing."""
        if any((p.station, p.target) == (station, target) and p.setup != "MC" for p in self.data.pointings[-200:]):
            return self.data.ledger.leave(_("reduced copies of raw pointings"), number)
        if kind == "11":
            bearing, flat, rise = values
            zenith = f"{math.degrees(math.atan2(float(flat), float(rise))):.8f}°" if flat and rise else ""
            lengths = "", measured(flat, self.length)
        else:
            slope, zenith, bearing = values
            zenith, lengths = self.turned(zenith, clockwise=True), (measured(slope, self.length), "")
        if (orientation := Orientation(station, "MC", "0°")) not in self.data.orientations[-50:]:
            self.data.orientations.append(orientation)
        return self.data.pointings.append(
            Pointing(
                station,
                target,
                self.turned(bearing, clockwise=True),
                zenith,
                *lengths,
                setup="MC",
                code=code,
                line=number,
            )
        )

"""The rows of a field book. An empty station or instrument height is the one above it."""

import re
from functools import cached_property

from surveycalc.formats.read.field_data import BEARINGS, FieldData
from surveycalc.formats.read.stored_values import metres
from surveycalc.formats.read.tables.cells import Row, is_number
from surveycalc.formats.read.tables.headers import ANGLES, recognise
from surveycalc.formats.read.tables.rows.corrections import lacking_corrections
from surveycalc.formats.read.tables.rows.values import Values, rounded, zenith_of
from surveycalc.formats.read.tables.vocabulary import NEGATIVES, plain
from surveycalc.i18n import _
from surveycalc.problems import InputError, listing
from surveycalc.tasks.fieldbook.records import Orientation, Pointing
from surveycalc.units.reading import with_unit

_DITTO = ('"', "''", "〃", "„", "”", "-||-", "-II-", '-"-')
_LONGEST_LABEL = 3
"""Words, as in "height of instrument"."""


class BookRows:
    def __init__(self, values: Values, data: FieldData) -> None:
        self.values, self.data, self.table = values, data, values.table
        self.station = self.label = self.setup = ""
        self.instrument_height: str | None = ""
        """None after one that could not be read."""
        self.target_height: str | None = ""
        self.labelled: dict[tuple[str, str, str, float], str] = {}
        self.backsight = ""
        self.backsights: dict[tuple[str, str], Pointing] = {}
        """By station and setup, the zero of each that does not sight its backsight."""
        self.oriented: set[str] = set()
        self.has_instrument_heights = False
        self.no_instrument_height: dict[str, int] = {}
        self.no_target_height: dict[str, int] = {}
        direction = values.columns.get("direction")
        self.has_bearings = direction is not None and self.table.header(direction).meaning == "bearing"
        if angles := [values.units[key] for key in ANGLES if key in values.units]:
            data.angles = "gon" if angles[0] == "gon" else "dms"

    def read_caption(self, row: Row) -> bool:
        """Take up a line such as "Station: A, instrument height 1.55", if the row is one."""
        first = next(filter(None, row.cells))
        if not first[0].isalpha() or (self.values.text(row, "station") and self.values.text(row, "target")):
            return False
        stated = _labelled_values(row.text)
        if "station" in stated:
            self._occupy(stated.pop("station"))
        elif not stated:
            return False
        unit = self.values.distance_unit
        heights = {key: with_unit(text, unit) for key, text in stated.items() if is_number(text)}
        if "instrument_height" in stated:
            self._raise_instrument(heights.get("instrument_height"))
        if "target_height" in stated:
            self.target_height = heights.get("target_height")
        return True

    def read(self, row: Row) -> None:
        values = self.values
        self._follow_setup(row)
        target_height = self._own_target_height(row)
        target = values.text(row, "target")
        direction, rise = values.number(row, "direction"), values.number(row, "rise")
        zenith = values.number(row, "zenith")
        if not zenith and (vertical := values.number(row, "vertical")):
            zenith = zenith_of(vertical)
        slope, horizontal = self._distance(row, "slope"), self._distance(row, "horizontal")
        if not (direction or zenith or slope or horizontal or rise):
            if not target and (values.text(row, "station") or values.number(row, "instrument_height")):
                return
            raise InputError(_("It holds no measurement."))
        if not self.station and "station" not in values.columns:
            self._occupy_unnamed(row)
        if not self.station or not target:
            raise InputError(_("A point is missing."))
        if self.instrument_height is None:
            raise InputError(_("The instrument height above it could not be read."))
        if not target_height and (zenith or rise):
            target_height = self._target_height_above(row)
        if rise:
            rise = self._between_marks(rise, self.instrument_height, target_height, row, is_needed=not zenith)
        prism, ppm = lacking_corrections(values, row) if slope or horizontal else ("", "")
        if zenith and (slope or horizontal):
            self._note_missing_heights(target, target_height, row)
        self.setup = self.setup or self._new_setup(row)
        if direction and target == self.backsight:
            self.backsights.pop((self.station, self.setup), None)
        pointing = Pointing(
            self.station,
            target,
            direction,
            zenith,
            slope,
            horizontal,
            self.instrument_height,
            target_height,
            self.setup,
            values.text(row, "code"),
            used="used" not in values.columns or self._is_used(row),
            line=row.line,
            rise=rise,
            prism=prism,
            ppm=ppm,
        )
        self.data.pointings.append(pointing)

    def finish(self) -> None:
        self.data.backsights += self.backsights.values()
        self.data.orientations += [Orientation(station, BEARINGS, "0°") for station in sorted(self.oriented)]
        cases = (
            (self.no_instrument_height, _("These stations have no instrument height, so it is taken as 0: {names}.")),
            (self.no_target_height, _("These targets have no target height, so it is taken as 0: {names}.")),
        )
        for lines, message in cases:
            if lines:
                self.data.report(message.format(names=listing(lines)), min(lines.values()), "warning")

    def _note_missing_heights(self, target: str, target_height: str, row: Row) -> None:
        """A book with neither height is one of plan positions, or of marks sighted directly."""
        if not self.instrument_height and (target_height or self.has_instrument_heights):
            self.no_instrument_height.setdefault(self.station, row.line)
        if self.instrument_height and self.target_height == "":
            self.no_target_height.setdefault(target, row.line)

    def lose(self, row: Row) -> None:
        """A row that is left out whole may have begun a setup, whose shots must not go to the one before."""
        column = self.values.columns.get("station")
        if column is not None and row.at(column) not in ("", self.station):
            self._occupy("")

    def _follow_setup(self, row: Row) -> None:
        values = self.values
        try:
            station = values.text(row, "station")
        except InputError:
            self._occupy("")
            raise
        if station and station not in _DITTO and (station != self.station or not values.text(row, "target")):
            self._occupy(station)
        if (label := values.text(row, "setup")) and label != self.label:
            self.label, self.setup = label, ""
        if (backsight := values.text(row, "backsight")) not in ("", self.backsight, *_DITTO):
            self.backsight, self.setup = backsight, ""
        if self._is_ditto(row, "instrument_height"):
            return
        try:
            if height := values.number(row, "instrument_height"):
                self._raise_instrument(height)
        except InputError:
            self._raise_instrument(None)
            raise

    def _is_ditto(self, row: Row, key: str) -> bool:
        return key in self.values.columns and row.at(self.values.columns[key]) in _DITTO

    def _occupy(self, station: str) -> None:
        self.station, self.label, self.setup, self.instrument_height = station, "", "", ""
        self.backsight = ""

    def _occupy_unnamed(self, row: Row) -> None:
        self.station = f"ST{self.table.number}"
        message = _("The table does not name its station, so it is called {name}.")
        self.data.report(message.format(name=self.station), row.line, "warning")

    def _raise_instrument(self, height: str | None) -> None:
        """An instrument at another height was set up anew, so its circle has another zero."""
        before = self.instrument_height
        if height != before and before != "" and (not height or not before or metres(height) != metres(before)):
            self.setup = ""
        self.instrument_height = height
        self.has_instrument_heights = True

    def _new_setup(self, row: Row) -> str:
        if self.has_bearings:
            self.oriented.add(self.station)
            return BEARINGS
        setup = self._numbered_setup()
        if self.backsight:
            self.backsights[self.station, setup] = Pointing(
                self.station, self.backsight, "0°", setup=setup, line=row.line
            )
        return setup

    def _numbered_setup(self) -> str:
        """Rows that name the same setup are one, wherever they stand."""
        if not self.label:
            return self.data.new_setup(self.station)
        key = (self.station, self.label, self.backsight, metres(self.instrument_height or ""))
        if key not in self.labelled:
            self.labelled[key] = self.data.new_setup(self.station)
        return self.labelled[key]

    def _distance(self, row: Row, key: str) -> str:
        """Instruments record zero for a distance that they did not measure."""
        text = self.values.number(row, key)
        return "" if text.startswith("0") and not metres(text) else text

    def _own_target_height(self, row: Row) -> str:
        if self._is_ditto(row, "target_height") or "target_height" not in self.values.columns:
            return self._known_target_height()
        try:
            height = self.values.number(row, "target_height")
        except InputError:
            self.target_height = None
            raise
        self.target_height = height or self.target_height
        return height

    def _known_target_height(self) -> str:
        if self.target_height is None:
            raise InputError(_("The target height above it could not be read."))
        return self.target_height

    def _target_height_above(self, row: Row) -> str:
        if self.target_height == "":
            return ""
        choices = {"above": _("the one above it"), "zero": _("zero")}
        warning = _("Some target heights are empty. Each is read as the one above it.")
        key = self.table.key("empty-height")
        answer = self.data.guess(key, _("An empty target height is"), choices, "above", warning, row.line)
        return self._known_target_height() if answer == "above" else ""

    def _between_marks(self, rise: str, instrument: str, target: str, row: Row, *, is_needed: bool) -> str:
        """An instrument's "vertical distance" runs from its axis to the prism, and a height difference may too."""
        lift = metres(instrument) - metres(target)
        header = self.table.header(self.values.columns["rise"])
        answer = "sight" if header.symbol == "vd" or "vertical" in header.ideas else "marks"
        if lift and is_needed:
            choices = {"marks": _("from mark to mark"), "sight": _("from the instrument to the target")}
            warning = _("The file does not say where its height differences run. They are read {way}.")
            warning = warning.format(way=choices[answer])
            answer = self.data.guess(self.table.key("rise"), _("Height difference"), choices, answer, warning, row.line)
        return rounded(metres(rise) + lift) if lift and answer == "sight" else rise

    def _is_used(self, row: Row) -> bool:
        """Where the column has ticks, a row without one is not used."""
        mark = plain(self.values.text(row, "used"))
        if mark:
            return mark not in NEGATIVES and mark not in ("-", "–", "—")
        return not self._has_ticks

    @cached_property
    def _has_ticks(self) -> bool:
        return any(plain(cell) not in NEGATIVES for cell in self.table.sample(self.values.columns["used"]))


def _labelled_values(text: str) -> dict[str, str]:
    """The station and the heights in a line that begins with the label of one of them."""
    words = [word.rstrip(",;") for word in re.split(r"[\s:=]+", text) if word]
    found: dict[str, str] = {}
    at = 0
    while at < len(words) - 1:
        for length in range(min(_LONGEST_LABEL, len(words) - at - 1), 0, -1):
            label = [recognise(word) for word in words[at : at + length]]
            meaning = recognise(" ".join(words[at : at + length])).meaning
            is_clean = length == 1 or all(word.ideas or word.unit for word in label)
            if meaning in ("station", "instrument_height", "target_height") and is_clean:
                found.setdefault(meaning, words[at + length])
                at += length
                break
        if not found:
            break
        at += 1
    return found

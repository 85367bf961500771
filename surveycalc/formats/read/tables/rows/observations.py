"""The rows of a table of observations: one value in each, with its kind."""

import re
from dataclasses import replace
from functools import lru_cache
from statistics import median

from msgspec import structs

from surveycalc.adjustment.kinds import BY_KEY, TYPED_KINDS, Kind
from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.tables.cells import PLAIN_NUMBER, Row, is_blank, plain_numbers, shown
from surveycalc.formats.read.tables.headers import COLUMNS, Header, recognise
from surveycalc.formats.read.tables.layout import Table
from surveycalc.formats.read.tables.rows.values import Values, check_cell
from surveycalc.formats.read.tables.vocabulary import UNIT_PATTERNS, plain
from surveycalc.i18n import _
from surveycalc.problems import InputError, listing, quoted
from surveycalc.tasks.network.form import Observation
from surveycalc.units.dimensions import ANGLE, LENGTH, UNITS
from surveycalc.units.reading import read_sigma, read_value, with_unit

_BY_MEANING = {
    "direction": "direction", "angle": "angle", "bearing": "bearing", "distance": "distance",
    "horizontal": "distance", "slope": "slope", "zenith": "zenith", "rise": "dh",
}  # fmt: skip
_BY_AXIS = re.compile(r"(?:(ve[ck]tor) ?[δ∆d] ?|(?:coordinate|koordinat[ae]) )([yxz])")
_EARTH_CENTRED = re.compile(r"(?:\b[dD]|[Δ∆] ?)[XYZ]$")
"""With a capital it is part of a baseline, which has a table of its own, and no difference on the grid."""
_LEVELLING = re.compile(r"level(?:l?ing|led)?|nivel\w+")
_ANGULAR_UNITS = ("°", "gon", "grad", "mgon", "cc", "rad", "mil", "packed", "sexagesimal", '"', "'")
_LARGEST_SIGMA_IN_METRES = 0.2
"""A column of bare σ that are larger than this is more likely in millimetres."""
_LONGEST_LINE_IN_KM = 10
"""A levelling line between two marks is seldom longer than 10 km, or shorter than 10 m."""


@lru_cache(maxsize=256)
def kind_named(text: str) -> Kind | None:
    """By its key in the JSON, or its title in any language of the vocabulary."""
    words = plain(text)
    if _EARTH_CENTRED.search(text):
        return None
    if words in BY_KEY:
        return BY_KEY[words]
    if found := _BY_AXIS.fullmatch(words):
        return BY_KEY[("d" if found[1] else "") + found[2]]
    if _LEVELLING.fullmatch(words):
        return BY_KEY["dh"]
    header = recognise(text)
    if header.strange or header.unit or header.meaning not in _BY_MEANING:
        return None
    is_turned = header.meaning == "direction" and "angle" in header.ideas
    return BY_KEY["angle" if is_turned else _BY_MEANING[header.meaning]]


def observation_values(table: Table, meanings: list[str], data: FieldData) -> tuple[Values, Values]:
    """The readers of the rows that hold angles, and of those that hold lengths. Each settles its own unit."""
    column = meanings.index("value")
    kind_column = meanings.index("kind") if "kind" in meanings else None
    if "unit" in meanings:
        table.body = [_with_own_unit(row, column, meanings.index("unit")) for row in table.body]

    def reader(key: str, *, angular: bool) -> Values:
        rows = [
            row for row in table.body if (kind := kind_named(_kind_title(row, kind_column))) and kind.angular == angular
        ]
        headers = [table.header(at) for at in range(table.width)]
        headers[column] = _in_one_dimension(headers[column], angular=angular)
        part = replace(table, headers=headers, heading=table.heading or table.body[:1], body=rows)
        return Values(part, [key if at == column else "-" for at in range(len(meanings))], data)

    return reader("direction", angular=True), reader("horizontal", angular=False)


def _kind_title(row: Row, column: int | None) -> str:
    """Only a list of levelled differences comes with no column of kinds."""
    return "dh" if column is None else shown(row.at(column))


def _with_own_unit(row: Row, column: int, unit_column: int) -> Row:
    cell, unit = row.at(column), row.at(unit_column)
    if is_blank(unit) or not PLAIN_NUMBER.fullmatch(cell):
        return row
    unit = {"packed": "dms", "sexagesimal": "dms", "ift": "ft"}.get(known := recognise(f"[{unit}]").unit, known) or unit
    return Row(row.line, [*row.cells[:column], f"{cell} {unit}", *row.cells[column + 1 :]])


def _in_one_dimension(header: Header, *, angular: bool) -> Header:
    """A header over values of both kinds may give a unit for each, as in "Value [gon / m]"."""
    text = plain(header.text).replace("''", '"').replace("″", '"').replace("′′", '"').replace("_", " ")
    if header.unit in ("packed", "sexagesimal"):
        text = UNIT_PATTERNS[header.unit].sub(" ", text)
    named = [header.unit, *(unit for unit, pattern in UNIT_PATTERNS.items() if unit != "?" and pattern.search(text))]
    return header._replace(unit=next((unit for unit in named if unit and (unit in _ANGULAR_UNITS) == angular), ""))


class ObservationRows:
    def __init__(self, values: Values, meanings: list[str], data: FieldData) -> None:
        self.values, self.data, self.table = values, data, values.table
        self.angles, self.lengths = observation_values(self.table, meanings, data)
        self.station = ""
        self._sigma_units: dict[bool, str] = {}
        self._line_unit = ""
        self._sights: list[Observation] = []
        if angles := self.angles.table.sample(values.columns["value"]):
            in_gon = self.angles.units["direction"] == "gon" or angles[0].endswith(("gon", "g"))
            data.angles = "gon" if in_gon else "dms"

    def read_caption(self, row: Row) -> bool:
        """No line between the observations bears on them."""
        return False

    def lose(self, row: Row) -> None:
        self.station = ""

    def read(self, row: Row) -> None:
        values = self.values
        self.station = values.text(row, "station") or self.station
        kind = kind_named(title := _kind_title(row, values.columns.get("kind")))
        if kind is None:
            message = _("{text} is not a kind of observation.") + " " + _("Write one of: {choices}.")
            raise InputError(message.format(text=quoted(title), choices=", ".join(kind.key for kind in TYPED_KINDS)))
        target, backsight = self._name(row, "target"), self._name(row, "backsight")
        names = (self.station, target, backsight)[: kind.ends]
        if "" in names:
            raise InputError(_("A point is missing."))
        if len(set(names)) < len(names):
            raise InputError(_("It names the same point twice."))
        if backsight and not kind.has_backsight:
            self.data.ledger.leave(_("the backsight of an observation that is no angle"), row.line, "warning")
        observation = Observation(
            kind.key,
            self.station,
            target if kind.ends > 1 else "",
            self._value(row, kind),
            self._sigma(row, kind),
            values.text(row, "setup"),
            backsight if kind.has_backsight else "",
            length=self._line_length(row),
            used=values.is_used(row),
            line=row.line,
        )
        heights = {key: values.number(row, key) for key in ("instrument_height", "target_height")}
        if kind.uses_heights:
            observation = structs.replace(observation, **heights)
            self._sights.append(observation)
        elif kind.per_kilometre and any(read_value(text, LENGTH) for text in heights.values() if text):
            what = _("instrument and target heights beside a height difference, which runs from mark to mark")
            self.data.ledger.leave(what, row.line, "warning")
        self.data.observations.append(observation)

    def finish(self) -> None:
        """An empty height is zero, which is seldom meant where other sights have one."""
        raised = any(sight.instrument_height or sight.target_height for sight in self._sights)
        lacking = [sight.line for sight in self._sights if not (sight.instrument_height and sight.target_height)]
        if raised and lacking:
            message = _("These lines lack an instrument or a target height, which is taken as zero: {lines}.")
            self.data.report(message.format(lines=listing(map(str, lacking))), lacking[0], "warning")

    def _name(self, row: Row, key: str) -> str:
        name = self.values.text(row, key)
        return "" if name in ("-", "–", "—", "/") else name

    def _value(self, row: Row, kind: Kind) -> str:
        check_cell(row.at(self.values.columns["value"]), "value")
        reader, key = (self.angles, "direction") if kind.angular else (self.lengths, "horizontal")
        text = reader.number(row, key, "value")
        if not text:
            raise InputError(_("It holds no measurement."))
        if kind.positive and read_value(text, LENGTH) <= 0:
            raise InputError(_("A distance must be above zero."))
        return text

    def _sigma(self, row: Row, kind: Kind) -> str:
        cell = self._cell(row, "sigma").removeprefix("±").strip()
        if not cell:
            return ""
        text = with_unit(cell, self._sigma_unit(angular=kind.angular)) if _is_bare(cell) else cell
        try:
            if not any(read_sigma(text, ANGLE if kind.angular else LENGTH)):
                raise InputError(_("Its standard deviation must be above zero, and of a sensible size."))
        except InputError as error:
            raise InputError(f"σ: {error}") from None
        return text

    def _cell(self, row: Row, key: str) -> str:
        if key not in self.values.columns:
            return ""
        check_cell(cell := row.at(self.values.columns[key]), key)
        return "" if is_blank(cell) else cell

    def _sigma_unit(self, *, angular: bool) -> str:
        if angular not in self._sigma_units:
            column = self.values.columns["sigma"]
            stated = _in_one_dimension(self.table.header(column), angular=angular).unit
            self._sigma_units[angular] = stated if stated in UNITS else self._guess_sigma_unit(column, angular=angular)
        return self._sigma_units[angular]

    def _guess_sigma_unit(self, column: int, *, angular: bool) -> str:
        reader = self.angles if angular else self.lengths
        usual = median(plain_numbers(reader.table.sample(column)) or [0])
        if angular:
            own = {"dms": "°"}.get(unit := reader.units["direction"], unit)
            # No instrument is as good as 0.05″, and no angle in a network as bad as 0.05°.
            fine = ("cc" if usual >= 2 else "mgon") if self.data.angles == "gon" else '"'
            likely, units = own if usual < 0.05 else fine, ['"', "cc", "mgon", own]
            key, caption = "angle-sigma-unit", _("σ of angles")
            warning = _("The file does not give the unit of the σ of its angles. It is read as {unit}.")
        else:
            own = reader.distance_unit if reader.distance_unit in UNITS else "m"
            likely, units = own if usual < _LARGEST_SIGMA_IN_METRES else "mm", ["mm", "cm", own]
            key, caption = "sigma-unit", _("σ of lengths")
            warning = _("The file does not give the unit of the σ of its lengths. It is read as {unit}.")
        # A quotation mark is awkward to type in a flag.
        by_answer = {{'"': "sec", "°": "deg"}.get(unit, unit): unit for unit in (likely, *units)}
        first = next(iter(by_answer))
        warning = warning.format(unit=likely)
        return by_answer[self.data.guess(self.table.key(key), caption, by_answer, first, warning, self.table.line)]

    def _line_length(self, row: Row) -> str:
        if not (cell := self._cell(row, "length")):
            return ""
        if _is_bare(cell):
            self._line_unit = self._line_unit or self._unit_of_lines()
            cell = with_unit(cell, self._line_unit)
        try:
            read_value(cell, LENGTH)
        except InputError as error:
            raise InputError(f"{_(COLUMNS['length'])}: {error}") from None
        return cell

    def _unit_of_lines(self) -> str:
        column = self.values.columns["length"]
        if (stated := self.table.header(column).unit) in UNITS:
            return stated
        likely = "km" if median(plain_numbers(self.table.sample(column)) or [0]) < _LONGEST_LINE_IN_KM else "m"
        warning = _("The file does not give the unit of the lengths of its lines. They are read as {unit}.")
        choices = {unit: unit for unit in ("m", "km", "ft")}
        key, caption = self.table.key("line-unit"), _(COLUMNS["length"])
        return self.data.guess(key, caption, choices, likely, warning.format(unit=likely), self.table.line)


def _is_bare(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+]?[0-9.,]+(?:[eE][-+]?[0-9]+)?", cell))

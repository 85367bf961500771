"""The second step: what each column of a table with a header holds. A meaning must fit the column's values."""

import re
from statistics import median

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.tables.cells import decimals, is_value, plain_numbers
from surveycalc.formats.read.tables.headers import ANGLES, COLUMNS, NUMERIC, Header
from surveycalc.formats.read.tables.layout import Table
from surveycalc.formats.read.tables.vocabulary import plain
from surveycalc.i18n import _
from surveycalc.problems import listing, quoted

POINT_COLUMNS = ("name", "y", "x", "z", "sy", "sx", "sz", "code")
BOOK_COLUMNS = tuple(key for key in COLUMNS if key == "code" or key not in ("-", *POINT_COLUMNS))
_TALLEST_POLE = 20
"""In metres or in feet."""
_MINUTES = re.compile(r"(?:^|[\s_\[(])(?:m|c|min\w*)\.?[\])]?$|['′’][\])]?$", re.IGNORECASE)
_SECONDS = re.compile(r"(?:^|[\s_\[(])(?:s|cc|se[ck]\w*)\.?[\])]?$|(?:[\"″”]|'')[\])]?$", re.IGNORECASE)
_SWAPPED = {"y": "x", "x": "y", "sy": "sx", "sx": "sy"}


def looks_like_zenith(cells: list[str], unit: str = "") -> bool:
    """Whether most of these angles are nearer to a quarter turn than to none or a half, in degrees or in gon."""
    size = {"rad": 60.0, "mil": 0.06}.get(unit, 1.0)
    leading = (re.match(r"-?[0-9]+(?:[.,][0-9]+)?", cell) for cell in cells)
    angles = [size * float(found[0].replace(",", ".")) for found in leading if found]
    return 2 * sum(50 < angle < 145 or 235 < angle < 330 for angle in angles) > len(angles)


class _Choice:
    """The meanings of a table's columns, while they are being settled."""

    def __init__(self, table: Table, data: FieldData) -> None:
        self.table, self.data = table, data
        self.meanings = [table.header(column).meaning for column in range(table.width)]

    def holding(self, *meanings: str) -> list[int]:
        return [column for column, meaning in enumerate(self.meanings) if meaning in meanings]

    def with_symbol(self, *symbols: str) -> list[int]:
        return [column for column, header in enumerate(self.table.headers) if header.symbol in symbols]

    def assign(self, columns: list[int], meaning: str) -> None:
        for column in columns:
            self.meanings[column] = meaning

    def label(self, column: int) -> str:
        return quoted(self.table.header(column).text or _("Column {number}").format(number=column + 1))

    def ask(self, column: int, *meanings: str) -> None:
        """Guess what a column holds: the first of `meanings`."""
        choices = {meaning: _(COLUMNS[meaning]) for meaning in meanings}
        warning = _("The column {name} does not say just what it holds. It is read as: {meaning}.")
        warning = warning.format(name=self.label(column), meaning=choices[meanings[0]])
        key = self.table.key(f"column{column + 1}")
        self.meanings[column] = self.data.guess(key, self.label(column), choices, meanings[0], warning, self.table.line)

    def drop_unfit(self) -> None:
        """A column of words is no height, whatever its header."""
        for column in self.holding(*NUMERIC):
            cells = self.table.sample(column)
            is_words = cells and not any(is_value(cell) or re.search(r"[0-9#]", cell) for cell in cells)
            if is_words and self.meanings[column] not in ("y", "x"):
                self.meanings[column] = ""

    def finished(self, allowed: tuple[str, ...]) -> list[str]:
        """Each meaning once. Where two columns could have it, the user is asked."""
        for meaning in allowed:
            columns = sorted(self.holding(meaning), key=self._rank)
            if len(columns) > 1 and meaning not in ("minutes", "seconds"):
                chosen = columns[0]
                if meaning in NUMERIC and self._rank(columns[0])[:2] == self._rank(columns[1])[:2]:
                    chosen = self.choose(meaning, _(COLUMNS[meaning]), [[column] for column in columns])[0]
                self.assign([column for column in columns if column != chosen], "")
        for column in self.holding("z", *set(allowed).intersection(BOOK_COLUMNS, NUMERIC)):
            if self.table.header(column).strange and not self.table.header(column).unknown_unit:
                self.ask(column, self.meanings[column], "-")
        return [meaning if meaning in allowed else "-" for meaning in self.meanings]

    def choose(self, question: str, caption: str, groups: list[list[int]]) -> list[int]:
        """One of several sets of columns that hold the same thing. The first is the likely one."""
        by_answer = {str(group[0] + 1): group for group in groups}
        choices = {answer: ", ".join(map(self.label, group)) for answer, group in by_answer.items()}
        likely = next(iter(choices))
        warning = _("Several columns hold the same thing: {names}. These are used: {used}.")
        warning = warning.format(names=listing(choices.values()), used=choices[likely])
        key = self.table.key(f"{question}-column")
        return by_answer[self.data.guess(key, caption, choices, likely, warning, self.table.line)]

    def _rank(self, column: int) -> tuple[bool, ...]:
        header = self.table.header(column)
        is_empty = not self.table.sample(column)
        only_counts = "counter" in header.ideas or header.symbol in ("#", "n") or header.ideas == {"number"}
        # Beside H, a small h is the height above the ellipsoid.
        is_lesser = "former" in header.ideas or "remark" in header.ideas or bool(re.match(r"h\b", header.text))
        return is_empty, header.strange, "counter" in header.ideas, only_counts, is_lesser


def point_meanings(table: Table, data: FieldData) -> list[str]:
    choice = _Choice(table, data)
    _settle_letters(choice)
    choice.drop_unfit()
    _settle_name(choice)
    _settle_pair(choice)
    _settle_axes(choice)
    return choice.finished(POINT_COLUMNS)


def _settle_letters(choice: _Choice) -> None:
    choice.assign(choice.with_symbol("d"), "code")
    if not choice.holding("y"):
        choice.assign(choice.with_symbol("r")[:1], "y")
    if choice.holding("y") and not choice.holding("x"):
        choice.assign([column for column in choice.with_symbol("h") if choice.meanings[column] == "z"][:1], "x")
    if not choice.holding("z"):
        choice.assign(choice.with_symbol("ht"), "z")
    # An N with no E of its own is a number, or the height of the geoid.
    spare = [column for column in choice.with_symbol("n") if choice.meanings[column] == "x"]
    if spare and len(choice.holding("x")) > len(choice.holding("y")):
        column = spare[0] if spare[0] == 0 else spare[-1]
        choice.meanings[column] = "name" if column == 0 else ""


def _settle_name(choice: _Choice) -> None:
    table = choice.table
    ends = choice.holding("target") or choice.holding("station")
    if ends and all(table.header(column).ideas & {"counter", "number"} for column in choice.holding("name")):
        named = [column for column in choice.holding("name") if "point" in table.header(column).ideas]
        choice.assign([] if named else ends, "name")
    if choice.holding("name"):
        return
    for column in choice.holding("", "code", "kind"):
        cells = table.sample(column)
        if cells and len(set(cells)) > len(cells) / 2 and not all(map(decimals, cells)):
            choice.ask(column, "name", "code", "-")
            return


def _settle_pair(choice: _Choice) -> None:
    """Of local and grid, or old and new coordinates, take y, x and z from one set."""
    table = choice.table
    easts, norths = ([column for column in choice.holding(axis) if table.sample(column)] for axis in "yx")
    if len(easts) < 2 or len(norths) < 2:
        return

    def partner(east: int, columns: list[int]) -> list[int]:
        own = table.header(east)
        alike = [column for column in columns if table.header(column).extras == own.extras]
        if len(alike) > 1:
            alike = [column for column in alike if table.header(column).lettered == own.lettered]
        if len(alike) == 1:
            return alike
        return [columns[easts.index(east)]] if len(columns) == len(easts) else []

    def rank(east: int) -> tuple[bool, ...]:
        header = table.header(east)
        return "former" in header.ideas, header.strange, header.lettered

    groups = []
    for east in sorted(easts, key=rank):
        north = partner(east, norths) or [min(norths, key=lambda column: abs(column - east))]
        groups.append([east, *north, *(partner(east, choice.holding("z")) if len(choice.holding("z")) > 1 else [])])
    chosen = choice.choose("y", _("Coordinates"), groups)
    rivals = choice.holding("y", "x", "z") if len(chosen) > 2 else choice.holding("y", "x")
    choice.assign([column for column in rivals if column not in chosen], "")


def _settle_axes(choice: _Choice) -> None:
    table, easts, norths = choice.table, choice.holding("y"), choice.holding("x")
    if not easts or not norths:
        return
    east, north = table.header(easts[0]), table.header(norths[0])
    # "Easting (X)" makes σx that of the east.
    swapped = bool(re.search(r"\bx\b", plain(east.text).replace("_", " ")))
    if east.lettered and north.lettered and norths[0] < easts[0]:
        xs, ys = (plain_numbers(table.sample(column)) or [0] for column in (norths[0], easts[0]))
        likely = "east" if _x_looks_east(median(xs), median(ys)) else "north"
        choices = {"north": _("X is north, as in surveying"), "east": _("X is east, as in GIS and CAD")}
        warning = _("X stands before Y, and the file does not say which is east. It is read so: {axes}.")
        warning = warning.format(axes=choices[likely])
        swapped = choice.data.guess(table.key("x-axis"), _("Axes"), choices, likely, warning, table.line) == "east"
    for column in choice.holding(*_SWAPPED) if swapped else ():
        if table.header(column).lettered:
            choice.meanings[column] = _SWAPPED[choice.meanings[column]]


def _x_looks_east(x: float, y: float) -> bool:
    """A transverse Mercator grid has eastings about 500 km, and northings of millions, or as in Slovenia far fewer."""
    return (100e3 < x < 900e3 and y > 1e6) or (370e3 < x < 630e3 and 30e3 < y < 200e3)


def book_meanings(table: Table, data: FieldData) -> list[str]:
    choice = _Choice(table, data)
    if not choice.holding("target"):
        choice.assign(choice.holding("foresight") or choice.holding("name"), "target")
    if not choice.holding("direction"):
        _find_direction(choice)
    if not choice.holding("zenith", "vertical"):
        for column in choice.with_symbol("z"):
            if not choice.holding("y") and looks_like_zenith(table.sample(column), table.header(column).unit):
                choice.ask(column, "zenith", "-")
    _find_minutes_and_seconds(choice)
    choice.drop_unfit()
    _settle_vertical(choice)
    _settle_heights(choice)
    _settle_distance(choice)
    return choice.finished(BOOK_COLUMNS)


def _is_angular(header: Header) -> bool:
    return header.unit in ("°", "gon", "grad", "rad", "mil", "packed", "sexagesimal")


def _is_pole_high(cells: list[str], header: Header) -> bool:
    scale = {"mm": 1000, "cm": 100}.get(header.unit, 1)
    has_angles = _is_angular(header) or any(re.search(r"°|[0-9][-: ][0-9]", cell) for cell in cells)
    return not has_angles and median(map(abs, plain_numbers(cells) or [0])) <= _TALLEST_POLE * scale


def _find_direction(choice: _Choice) -> None:
    """Horizontal beside Vertical, H beside V, and HR for "horizontal, to the right" are all the circle's reading."""
    table = choice.table
    for column in choice.holding("horizontal", "angle", "z", "target_height"):
        header, cells = table.header(column), table.sample(column)
        is_bare_horizontal = header.meaning == "horizontal" and not header.symbol and "distance" not in header.ideas
        if header.meaning != "angle" and not is_bare_horizontal and header.symbol not in ("h", "hr", "r"):
            continue
        if _is_angular(header) and header.meaning != "angle":
            choice.meanings[column] = "direction"
        elif is_bare_horizontal and choice.holding("vertical", "zenith") and not header.unit:
            choice.ask(column, "direction", "horizontal")
        elif header.meaning == "angle" or (header.symbol and not _is_pole_high(cells, header)):
            choice.ask(column, "direction", "-")
        if choice.holding("direction"):
            return


def _find_minutes_and_seconds(choice: _Choice) -> None:
    """They are headed so, or stand under the angle's own merged header."""
    table = choice.table

    def is_part(column: int, angle: int, pattern: re.Pattern[str]) -> bool:
        text, cells = table.header(column).text, table.sample(column)
        is_headed = pattern.search(text) and (pattern is _SECONDS or table.header(column).meaning not in lengths)
        is_under = text in ("", table.header(angle).text) and all(abs(part) < 100 for part in plain_numbers(cells))
        is_after_whole = not any(decimals(cell).strip("0") for cell in table.sample(column - 1))
        return bool(cells and (is_headed or is_under) and is_after_whole)

    lengths = ("slope", "horizontal", "distance", "rise", "z", "instrument_height", "target_height")
    for angle in choice.holding(*ANGLES):
        if choice.meanings[angle] in ANGLES and is_part(angle + 1, angle, _MINUTES):
            choice.meanings[angle + 1] = "minutes"
            if is_part(angle + 2, angle, _SECONDS):
                choice.meanings[angle + 2] = "seconds"
    for column in choice.holding("minutes", "seconds"):
        if column == 0 or choice.meanings[column - 1] not in (*ANGLES, "minutes"):
            choice.meanings[column] = ""


def _settle_vertical(choice: _Choice) -> None:
    """Instruments call the zenith angle V, and textbooks mean by a vertical angle the one from the horizon."""
    table = choice.table
    for column in choice.holding("vertical"):
        cells, unit = table.sample(column), table.header(column).unit
        if unit in ("m", "ft", "usft", "ift"):
            choice.meanings[column] = "rise"
        elif choice.holding("zenith") and not looks_like_zenith(cells, unit):
            choice.meanings[column] = ""
        elif not cells or looks_like_zenith(cells, unit):
            choice.meanings[column] = "zenith"
        else:
            choice.ask(column, "vertical", "zenith")


def _settle_heights(choice: _Choice) -> None:
    table = choice.table
    for column in choice.holding("instrument_height", "target_height"):
        # HI is also the height of the line of sight above the datum, and HT that of the target's mark.
        if table.header(column).symbol and not _is_pole_high(table.sample(column), table.header(column)):
            choice.ask(column, "-", choice.meanings[column])
    for column in choice.holding("z"):
        cells = table.sample(column)
        missing = [key for key in ("target_height", "instrument_height") if not choice.holding(key)]
        if cells and missing and not choice.holding("y") and _is_pole_high(cells, table.header(column)):
            choice.ask(column, *missing, "-")


def _settle_distance(choice: _Choice) -> None:
    for column in choice.holding("distance"):
        if choice.holding("slope") or choice.holding("horizontal"):
            if not choice.holding("slope") and choice.holding("zenith", "vertical"):
                choice.ask(column, "slope", "-")
        elif choice.holding("zenith", "vertical"):
            choice.ask(column, "slope", "horizontal")
        elif choice.holding("rise"):
            choice.ask(column, "horizontal", "slope")
        else:
            choice.meanings[column] = "horizontal"

"""The unit of each column: from its header, else from the other headers or a title, else by a guess."""

from statistics import median

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.options import ANGLE_UNITS, LENGTH_CHOICES, LENGTH_UNITS, angle_choices
from surveycalc.formats.read.tables.cells import PLAIN_NUMBER, decimals, is_number, plain_numbers
from surveycalc.formats.read.tables.headers import (
    ANGLES,
    COLUMNS,
    COMPONENTS,
    EARTH_CENTRED,
    IN_UNIT_OF_READINGS,
    LENGTHS,
    READINGS,
    SIGMAS,
)
from surveycalc.formats.read.tables.layout import Table
from surveycalc.formats.read.tables.statements import is_said_in_metres, stated_length_unit
from surveycalc.i18n import _
from surveycalc.problems import InputError, Severity, quoted
from surveycalc.units.dimensions import GRID_UNITS, NUMBER
from surveycalc.units.reading import read

BARE_LATITUDES = "bare-latitudes"
"""The key of an answer that gives the unit of latitudes and longitudes only where their header has none."""
FOOT_MARKS = ("'", "′", "’")
_OF_LENGTH = ("m", "km", "dm", "cm", "mm", "ft", "ift", "usft", "'", *GRID_UNITS)
_OF_ANGLE = {"°": "°", "gon": "gon", "mgon": "mgon", "rad": "rad", "mil": "mil", "packed": "dms"}
_FAMILIES = {"ft": "ft", "yard": "yd", "yd": "yd", "link": "lk", "chain": "ch"}
"""How the keys of the old units begin."""
_ENOUGH_TO_LOOK_PACKED = 6
"""A decimal angle passes for DDD.MMSS 36 times in 100, so six in a row do twice in 1000."""


def units_of(table: Table, columns: dict[str, int], data: FieldData) -> dict[str, str]:
    """For each meaning that is a number, the unit that its bare values take."""
    stated = {key: _stated(table, key, at, data) for key, at in columns.items() if key in (*ANGLES, *LENGTHS, *SIGMAS)}
    if of_staff := next(filter(None, map(stated.get, READINGS)), ""):
        stated |= {key: of_staff for key in IN_UNIT_OF_READINGS if stated.get(key) == ""}
    bare = [key for key in stated if any(map(_is_bare, table.sample(columns[key])))]
    if "z" in stated and (stated["z"] or "z" not in bare):
        data.states_unit_of_heights = True
    units = {key: _length(unit, table, data) for key, unit in stated.items() if unit and key not in ANGLES}
    if centred := [key for key in (*EARTH_CENTRED, *COMPONENTS) if key in stated and key not in units]:
        own = next((units[key] for key in (*EARTH_CENTRED, *COMPONENTS) if key in units), "")
        units |= dict.fromkeys(centred, own or (_unstated_centred(table, data) if set(centred) & set(bare) else "m"))
    lengths = [key for key in stated if key in LENGTHS and key not in units]
    if lengths:
        is_needed = any(key in bare for key in lengths)
        others = [unit for key, unit in units.items() if key in LENGTHS and key not in EARTH_CENTRED]
        is_on_grid = "y" in columns or ("z" in columns and "latitude" not in columns)
        is_measured = columns.keys().isdisjoint(("y", "z", "ellipsoidal_height"))
        follows_grid = is_on_grid or (is_measured and data.is_job_in_feet)
        unit = _unstated_length(table, others, data, follows_grid=follows_grid) if is_needed else "m"
        units |= dict.fromkeys(lengths, unit)
    for key in SIGMAS:
        if key in stated and key not in units:
            usual = next((units[axis] for axis in ("y", "z", "dx", "ecef_x") if axis in units), "m")
            units[key] = unstated_sigma(table, columns[key], usual, data)
    return units | _angle_units(table, {key: columns[key] for key in ANGLES if key in columns}, stated, data)


def _is_bare(cell: str) -> bool:
    if PLAIN_NUMBER.fullmatch(cell):
        return True
    try:
        return is_number(cell) and read(cell).dimension == NUMBER
    except InputError:
        return False


def _stated(table: Table, key: str, column: int, data: FieldData) -> str:
    header = table.header(column)
    flag = "angle-unit" if key in ANGLES else "length-unit"
    if header.unknown_unit:
        if key in ANGLES and header.unknown_unit == "d":
            return "°"
        if key not in ANGLES and _is_grid_unit(header.unknown_unit, data):
            return _guess_grid_unit(table, data, header.unknown_unit)
        if (answer := data.answers.get(flag, "")) in (ANGLE_UNITS if key in ANGLES else LENGTH_UNITS):
            return {"deg": "°", "dms": "packed", "ft": "ift"}.get(answer, answer)
        message = _(
            "The unit {unit} of the column {name} is not known. Change the header, or give the unit with {flag}."
        )
        raise InputError(message.format(unit=quoted(header.unknown_unit), name=quoted(header.text), flag=f"--{flag}"))
    if header.unit == "'" and header.symbol and key not in ANGLES:
        # y′ is another y, and not one in feet.
        return ""
    cells = table.sample(column)
    if key in LENGTHS and not header.unit and 2 * sum(cell.endswith(FOOT_MARKS) for cell in cells) > len(cells):
        return "'"
    fits = header.unit in ((*_OF_ANGLE, "grad", "sexagesimal") if key in ANGLES else _OF_LENGTH)
    if header.unit and not fits:
        message = _("The column {name} has a unit that does not fit its meaning: {meaning}.")
        raise InputError(message.format(name=quoted(header.text), meaning=_(COLUMNS[key])))
    return header.unit


def _length(unit: str, table: Table, data: FieldData) -> str:
    if unit in ("ft", "'"):
        titled = stated_length_unit(table)
        if titled not in ("usft", "ift") and _is_grid_unit("ft", data):
            return _guess_grid_unit(table, data, "ft")
        return {"usft": "usft", "ift": "ft"}.get(titled) or data.guess_foot(table.line)
    return "ft" if unit == "ift" else unit


def _is_grid_unit(word: str, data: FieldData) -> bool:
    """Whether the job's unit is a foot, a yard, a link or a chain, as `word` is."""
    family = _FAMILIES.get(word.removesuffix("s"))
    return bool(family and data.grid_unit and data.grid_unit.key.removeprefix("us").startswith(family))


def _guess_grid_unit(table: Table, data: FieldData, word: str = "") -> str:
    """`word` is what the table calls its unit, if it does."""
    is_taken = "length-unit" in data.guesses and data.guesses["length-unit"].choices != data.grid_unit_choices()
    return data.guess_grid_unit(table.key("other-lengths") if is_taken else "length-unit", table.line, word)


def _unstated_centred(table: Table, data: FieldData) -> str:
    """Earth-centred values are in metres in every country, so the answer for other lengths is not theirs."""
    in_feet = stated_length_unit(table).replace("ift", "ft") not in ("", "m")
    warning = _("The file does not give the unit of its Earth-centred values. They are read as metres.")
    key, caption = table.key("centred-unit"), _("Earth-centred values")
    return data.guess(key, caption, LENGTH_CHOICES, "m", warning, table.line, "warning" if in_feet else "note")


def _unstated_length(table: Table, others: list[str], data: FieldData, *, follows_grid: bool) -> str:
    """Feet elsewhere in the table or above it make metres unlikely, and so does a job in another unit."""
    feet = [unit for unit in others if unit in ("ft", "usft")]
    likely = feet[0] if feet else stated_length_unit(table).replace("ift", "ft")
    if data.grid_unit:
        is_titled = not others and stated_length_unit(table) == "ft" and _is_grid_unit("ft", data)
        is_silent = follows_grid and not others and not likely and not is_said_in_metres(table)
        if is_titled or is_silent or (data.grid_unit.key in others and "m" not in others):
            return _guess_grid_unit(table, data, "ft" if is_titled else "")
    if likely not in ("", "m") and "m" not in others:
        if others:
            warning = _("Not every column gives the unit of its lengths. The others are read as {unit}.")
        else:
            warning = _("The lengths are read as {unit}, which a title, a footer or a column of units names.")
        key = "length-unit" if "length-unit" not in data.guesses else table.key("other-lengths")
        caption = _("Lengths") if key == "length-unit" else _("Lengths with no unit")
        return data.guess(key, caption, LENGTH_CHOICES, likely, warning.format(unit=likely), table.line)
    if "m" in others:
        return "m"
    if "length-unit" in data.guesses and data.guesses["length-unit"].doubtful:
        # Another table of this file is in feet, which says nothing of this one.
        warning = _("The file does not give the unit of its lengths. They are read as metres.")
        key, caption = table.key("other-lengths"), _("Lengths with no unit")
        return data.guess(key, caption, LENGTH_CHOICES, "m", warning, table.line)
    severity: Severity = "warning" if others or data.grid_unit else "note"
    if data.grid_unit or others or is_said_in_metres(table):
        return data.guess_metres(table.line, severity)
    return data.guess_length_unit(table.line, severity)


def unstated_sigma(table: Table, column: int, usual: str, data: FieldData) -> str:
    """A σ of 5 beside coordinates in metres is more likely millimetres."""
    if usual == "mm" or median(plain_numbers(table.sample(column)) or [0]) < 1:
        return usual
    warning = _("The file does not give the unit of its standard deviations. They are read as millimetres.")
    choices = {unit: unit for unit in ("mm", "cm", usual)}
    return data.guess(table.key("sigma-unit"), "σ", choices, "mm", warning, table.line)


def _angle_units(table: Table, columns: dict[str, int], stated: dict[str, str], data: FieldData) -> dict[str, str]:
    bare = {key: [cell for cell in table.sample(at) if PLAIN_NUMBER.fullmatch(cell)] for key, at in columns.items()}
    cells = [cell for column in bare.values() for cell in column]
    shared = next((stated[key] for key in columns if stated[key]), "")
    units = {}
    for key in columns:
        unit = stated[key] or shared
        if unit == "°" and _look_packed(cells, _ENOUGH_TO_LOOK_PACKED):
            choices = {"deg": _("decimal degrees"), "dms": _("packed DDD.MMSS")}
            warning = _("The angles are read as decimal degrees, but each of them could be packed DDD.MMSS.")
            units[key] = ANGLE_UNITS[data.guess("angle-unit", _("Angles"), choices, "deg", warning, table.line)]
        elif unit in _OF_ANGLE:
            units[key] = _OF_ANGLE[unit]
        elif not any(plain_numbers(bare[key])):
            units[key] = ""
        elif unit == "sexagesimal":
            units[key] = _bare_sexagesimal(table, cells, data) if any(map(decimals, cells)) else "°"
        else:
            units[key] = data.guess_angle_unit(_likely_angle_unit(bare), table.line)
    known = next(filter(None, units.values()), ANGLE_UNITS.get(data.answers.get("angle-unit", ""), "°"))
    return {key: unit or known for key, unit in units.items()}


def geographic_unit(table: Table, columns: list[int], angles: list[str], data: FieldData) -> str:
    """That of bare latitudes and longitudes. It has its own key, since a field book's gon say nothing of it."""
    stated = next(filter(None, (table.header(column).unit for column in columns)), "")
    bare = [angle for angle in angles if PLAIN_NUMBER.fullmatch(angle)]
    if stated in ("gon", "rad", "packed"):
        return _OF_ANGLE[stated]
    choices = {key: title for key, title in angle_choices().items() if key != "mil"}
    key = table.key("latitude-unit")
    if not stated and key not in data.answers and (implied := data.answers.get(BARE_LATITUDES)):
        return ANGLE_UNITS.get(implied, "°")
    is_said_packed = stated == "sexagesimal" and any(map(decimals, bare))
    # Packed angles that are read as decimal lie kilometres off, so even one point is worth a question.
    if not (is_said_packed or _look_packed(bare, 2) or (bare and key in data.answers)):
        return "°"
    likely = "dms" if is_said_packed and _look_packed(bare, 0) else "deg"
    warning = _("Latitude and longitude could be decimal degrees or packed DDD.MMSS. They are read as {unit}.")
    choices = {"deg": choices["deg"], "dms": choices["dms"]} | choices
    caption, warning = _("Latitude and longitude"), warning.format(unit=choices[likely])
    return ANGLE_UNITS[data.guess(key, caption, choices, likely, warning, table.line)]


def _bare_sexagesimal(table: Table, cells: list[str], data: FieldData) -> str:
    likely, choices = "dms" if _look_packed(cells, 0) else "deg", angle_choices()
    warning = _("The header says degrees, minutes and seconds, but each angle is one number. They are read as {unit}.")
    warning = warning.format(unit=choices[likely])
    choices = {"deg": choices["deg"], "dms": choices["dms"]} | choices
    return ANGLE_UNITS[data.guess("angle-unit", _("Angles"), choices, likely, warning, table.line)]


def _look_packed(cells: list[str], least: int) -> bool:
    fractions = [decimals(cell) for cell in cells]
    are_valid = all(digits[0:1] < "6" and digits[2:3] < "6" for digits in fractions)
    return are_valid and len({digits for digits in fractions if len(digits.rstrip("0")) >= 3}) >= least


def _likely_angle_unit(bare: dict[str, list[str]]) -> str:
    cells = [cell for column in bare.values() for cell in column]
    largest = max(map(abs, plain_numbers(cells)))
    zeniths = plain_numbers(bare.get("zenith", []))
    level = median(400 - zenith if zenith > 285 else zenith for zenith in zeniths or [0])
    if largest > 400 and 1200 < median(zeniths or [0]) < 5200:
        return "mil"
    if largest < 6.3 and 1 < level < 5:
        return "rad"
    if largest > 360 or 95 < level < 120:
        return "gon"
    return "dms" if _look_packed(cells, _ENOUGH_TO_LOOK_PACKED // 2) else "deg"

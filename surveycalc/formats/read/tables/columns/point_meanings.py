"""The columns of a point list that are not on a grid: latitude and longitude, or Earth-centred coordinates."""

import re

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.tables.columns.book_meanings import find_minutes_and_seconds
from surveycalc.formats.read.tables.columns.meanings import ORTHOMETRIC, POINT_COLUMNS, Choice, settle_grid
from surveycalc.formats.read.tables.columns.shapes import are_earth_centred
from surveycalc.formats.read.tables.columns.sigma_letters import settle_sigma_letters
from surveycalc.formats.read.tables.headers import COLUMNS, GEOGRAPHIC
from surveycalc.formats.read.tables.layout import Table
from surveycalc.formats.read.tables.rows.geographic import LETTERS, look_swapped
from surveycalc.formats.read.tables.vocabulary import plain, role_named
from surveycalc.i18n import _
from surveycalc.problems import Severity


def point_meanings(table: Table, data: FieldData) -> list[str]:
    choice = Choice(table, data)
    _settle_geographic(choice)
    _settle_earth_centred(choice)
    _settle_role(choice)
    settle_grid(choice)
    settle_sigma_letters(choice)
    if choice.holding("latitude") and not choice.holding("y"):
        _settle_height(choice)
    return choice.finished(POINT_COLUMNS)


def _settle_geographic(choice: Choice) -> None:
    table = choice.table
    if choice.holding("latitude") and not choice.holding("longitude"):
        # Länge and dolžina are lengths anywhere else.
        choice.assign(choice.holding("distance"), "longitude")
    if not all(any(map(table.sample, choice.holding(key))) for key in GEOGRAPHIC):
        choice.assign(choice.holding(*GEOGRAPHIC), "")
        return
    find_minutes_and_seconds(choice, GEOGRAPHIC)
    letters = set("".join(LETTERS.values()))
    angles = choice.holding(*GEOGRAPHIC, "minutes", "seconds")
    for column in {at + step for at in angles for step in (-1, 0, 1)}.intersection(range(1, table.width)):
        if (cells := {cell.upper() for cell in table.sample(column)}) and cells <= letters:
            choice.meanings[column] = "hemisphere"
    latitudes, longitudes = (choice.holding(key)[:1] for key in GEOGRAPHIC)
    if latitudes and longitudes and look_swapped(table.sample(latitudes[0]), table.sample(longitudes[0])):
        choice.ask(latitudes[0], "longitude", "latitude")
        choice.assign(longitudes, "latitude" if choice.meanings[latitudes[0]] == "longitude" else "longitude")


def _settle_earth_centred(choice: Choice) -> None:
    """X, Y and Z that lie on the Earth's surface, as seen from its centre, are no grid coordinates."""
    table = choice.table
    lettered = [[column for column in choice.with_symbol(axis) if choice.meanings[column] == axis] for axis in "xyz"]
    for x in lettered[0] if lettered[1] and lettered[2] else ():
        y, z = (
            min(columns, key=lambda column: abs(column - x - step)) for step, columns in enumerate(lettered) if step
        )
        if are_earth_centred(table, [x, y, z]):
            message = _("X, Y and Z are read as Earth-centred coordinates, because they lie on the Earth's surface.")
            choice.data.report(message, table.line, "note")
            for axis, column in zip("xyz", (x, y, z), strict=True):
                choice.meanings[column] = "ecef_" + axis


def _settle_role(choice: Choice) -> None:
    """Under Type or Status, "fixed" alone is a receiver's word for its solution. Beside "free" it is a role."""
    for column in choice.holding("role"):
        if (cells := choice.table.sample(column)) and not any(map(role_named, cells)):
            choice.ask(column, "-", "role")
    for column in choice.holding("kind", "aside") if not choice.holding("role") else ():
        roles = {role_named(cell) for cell in choice.table.sample(column)}
        if "" not in roles and {"fixed", "free"} <= roles:
            choice.ask(column, "role", "-")


def _settle_height(choice: Choice) -> None:
    """Beside latitude and longitude, h is the height above the ellipsoid and H that above the geoid."""
    table = choice.table
    columns = [column for column in choice.holding("z") if table.sample(column)]
    if choice.holding("ellipsoidal_height"):
        return
    small = [column for column in columns if re.match(r"h\b", table.header(column).text)]
    if small and len(columns) > 1:
        choice.assign(small[:1], "ellipsoidal_height")
        return
    for column in columns[:1]:
        header = table.header(column)
        if ORTHOMETRIC.search(plain(header.text)):
            continue
        is_levelled = "elevation" in header.ideas or (header.symbol == "h" and not small)
        likely = "z" if is_levelled else "ellipsoidal_height"
        choices = {"ellipsoidal_height": _(COLUMNS["ellipsoidal_height"]), "z": _("Height above the geoid")}
        warning = _("The column {name} does not say just what it holds. It is read as: {meaning}.")
        warning = warning.format(name=choice.label(column), meaning=choices[likely])
        severity: Severity = "note" if small else "warning"
        key, caption = table.key("height"), choice.label(column)
        choice.meanings[column] = choice.data.guess(key, caption, choices, likely, warning, table.line, severity)

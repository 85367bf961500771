"""The letter of a σ names a coordinate, so the table's own coordinates say what it means."""

import re

from surveycalc.formats.read.tables.columns.meanings import Choice
from surveycalc.formats.read.tables.headers import SIGMAS
from surveycalc.formats.read.tables.vocabulary import plain

_LETTERED = re.compile(r"(?:s|sd|std|stdabw|σ|m|sigma|rms)[ _.]?([a-z])(?: ?[(\[].*)?")


def settle_sigma_letters(choice: Choice) -> None:
    """Beside Rechtswert and Hochwert, sR and sH are theirs. Beside E, N and H, sH is the height's."""
    if not (choice.holding("y") and choice.holding("x")):
        return
    table = choice.table
    letters = {}
    for column in choice.holding("", "sigma", "slope", *SIGMAS):
        if found := _LETTERED.fullmatch(plain(table.header(column).text)):
            letters[column] = found[1]

    def named_after(axis: str) -> list[int]:
        initials = [plain(table.header(column).text)[:1] for column in choice.holding(axis)[:1]]
        return [c for c in letters if letters[c] in initials and choice.meanings[c] not in ("sy", "sx")][:1]

    found_for = {axis: choice.holding("s" + axis) or named_after(axis) for axis in "yx"}
    for axis, columns in found_for.items():
        if columns and choice.meanings[columns[0]] == "sz" and not all(found_for.values()):
            # With no σ of the other axis beside it, the H may as well be that of Höhe, and the V that of višina.
            choice.ask(columns[0], "sz", "s" + axis)
        else:
            choice.assign(columns, "s" + axis)
    if not choice.holding("sz"):
        choice.assign(named_after("z"), "sz")
    _drop_horizontal(choice, letters)
    _follow_order(choice)


def _drop_horizontal(choice: Choice, letters: dict[int, str]) -> None:
    """Beside sV or sZ, and with no σ for either axis, the H is for horizontal."""
    if choice.holding("sy", "sx"):
        return
    lettered_h = [column for column in choice.holding("sz") if letters.get(column) == "h"]
    vertical = [column for column in letters if letters[column] in "vzu"]
    if lettered_h and vertical:
        choice.assign(lettered_h, "sigma")
        choice.assign(vertical[:1], "sz")


def _follow_order(choice: Choice) -> None:
    """Beside Easting and Northing, only their order tells which of σX and σY is the east's."""
    table = choice.table
    firsts = [choice.holding(key)[:1] for key in ("y", "x", "sy", "sx")]
    if not all(firsts):
        return
    east, north, east_sigma, north_sigma = (columns[0] for columns in firsts)
    names_letters = any(re.search(r"\b[xy]\b", plain(table.header(c).text).replace("_", " ")) for c in (east, north))
    are_lettered = table.header(east_sigma).lettered and table.header(north_sigma).lettered
    if are_lettered and not names_letters and (east < north) != (east_sigma < north_sigma):
        choice.ask(north_sigma, "sy", "sx")
        choice.meanings[east_sigma] = "sx" if choice.meanings[north_sigma] == "sy" else "sy"

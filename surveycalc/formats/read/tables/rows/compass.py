"""Coordinates whose headers name a direction, in a grid whose axes may count the other way."""

from statistics import median

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.tables.cells import plain_numbers
from surveycalc.formats.read.tables.headers import Header
from surveycalc.formats.read.tables.rows.values import Values
from surveycalc.geodesy.systems import CoordinateSystem
from surveycalc.i18n import _
from surveycalc.problems import Problem, listing, quoted
from surveycalc.units.dimensions import UNITS

_OUTSIDE = 2.0
"""Degrees beyond a system's area. The wrong signs put a job much farther off."""


def axes_to_negate(values: Values, data: FieldData) -> list[str]:
    """Those of y and x that count against the job's axes, by their headers."""
    if not {"y", "x"} <= values.columns.keys():
        return []
    table = values.table
    headers = {axis: table.header(values.columns[axis]) for axis in "yx"}
    stated = [_is_reversed(header) for header in headers.values()]
    data.has_reversed_axes = data.has_reversed_axes or any(stated)
    if all(stated) and not data.system:
        message = _(
            "The coordinates count to the west and the south, and are read as they stand, so bearings count from "
            "the south. Choose their south-oriented coordinate system."
        )
        data.in_plane.append(Problem(message, "warning", line=table.line))
        return []
    own = data.system.reversed_axes if data.system else (False, False)
    opposed = [axis for axis, says, counts in zip("yx", stated, own, strict=True) if says not in (None, counts)]
    if not opposed:
        return []
    # In a south-oriented grid, its own y and x are often headed Easting and Northing for want of other words.
    is_misnamed = data.system and len(opposed) == 2 and not _fits_negated(values, data.system)
    choices = {"change": _("change their signs"), "keep": _("keep their signs")}
    if is_misnamed:
        warning = _(
            "By their headers, {names} count against the job's axes. They keep their signs, since the opposite ones "
            "lie outside the system's area."
        )
    else:
        warning = _("By their headers, {names} count against the job's axes, so their signs are changed.")
    warning = warning.format(names=listing(quoted(headers[axis].text) for axis in opposed))
    likely = "keep" if is_misnamed else "change"
    answer = data.guess(table.key("signs"), _("Coordinates"), choices, likely, warning, table.line)
    return opposed if answer == "change" else []


def negated(text: str) -> str:
    if not text:
        return ""
    return text[1:] if text[0] in "-−" else "-" + text.removeprefix("+")


def _is_reversed(header: Header) -> bool | None:
    """None for a header that names no direction."""
    if header.ideas & {"west", "south"}:
        return True
    return False if header.ideas & {"east", "north"} or header.symbol in ("e", "n", "o") else None


def _fits_negated(values: Values, system: CoordinateSystem) -> bool:
    place = []
    for axis in "yx":
        middle = median(plain_numbers(values.table.sample(values.columns[axis])) or [0])
        place.append(-middle * UNITS[values.units[axis]].value)
    return system.degrees_outside(*place) <= _OUTSIDE

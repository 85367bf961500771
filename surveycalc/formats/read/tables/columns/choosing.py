"""Which meanings a table's columns get: the user's, the header's or those of its shape. They settle its kind."""

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.foreign import not_understood
from surveycalc.formats.read.tables.columns import shapes
from surveycalc.formats.read.tables.columns.book_meanings import book_meanings
from surveycalc.formats.read.tables.columns.level_meanings import LEVEL_COLUMNS, level_meanings
from surveycalc.formats.read.tables.columns.meanings import BOOK_COLUMNS, POINT_COLUMNS
from surveycalc.formats.read.tables.columns.network_meanings import (
    BASELINE_COLUMNS,
    OBSERVATION_COLUMNS,
    baseline_meanings,
    levelling_meanings,
    observation_meanings,
)
from surveycalc.formats.read.tables.columns.point_meanings import point_meanings
from surveycalc.formats.read.tables.headers import (
    COLUMNS,
    COMPONENTS,
    EARTH_CENTRED,
    GEOGRAPHIC,
    NUMERIC,
    READINGS,
)
from surveycalc.formats.read.tables.kinds import (
    BASELINES,
    FIELD_BOOK,
    LEVEL_BOOK,
    LEVELLING,
    OBSERVATIONS,
    POINT_LIST,
    Kind,
    kind_of,
)
from surveycalc.formats.read.tables.layout import Table
from surveycalc.formats.read.tables.level_headers import level_book_keys
from surveycalc.i18n import _
from surveycalc.problems import InputError, listing, quoted

_MEASUREMENTS = {"direction", "zenith", "vertical", "slope", "horizontal", "rise"}
ALLOWED_COLUMNS = {
    POINT_LIST: POINT_COLUMNS,
    FIELD_BOOK: BOOK_COLUMNS,
    OBSERVATIONS: OBSERVATION_COLUMNS,
    BASELINES: BASELINE_COLUMNS,
    LEVEL_BOOK: LEVEL_COLUMNS,
}
_MEANINGS = {
    POINT_LIST: point_meanings,
    FIELD_BOOK: book_meanings,
    OBSERVATIONS: observation_meanings,
    LEVELLING: levelling_meanings,
    BASELINES: baseline_meanings,
    LEVEL_BOOK: level_meanings,
}


def meanings_of(table: Table, data: FieldData) -> list[str]:
    kind = kind_of(table.headers)
    if answer := data.answers.get(table.key("columns")):
        meanings = _assigned([word.strip() for word in answer.split(",")])
        if kind and data.hints.shares_columns:
            _report_overruled(table, meanings, data)
        return meanings
    if kind and kind.refusal:
        raise InputError(_(kind.refusal))
    if not table.body:
        raise InputError(_("The table has only a header, and no rows.")) if kind else not_understood()
    if kind is None:
        # Headers that are known, and make no table, say that this is no point list.
        if any(header.meaning in (*NUMERIC, "distance", "bearing") for header in table.headers):
            raise _lacking_columns(table)
        return shapes.headless_meanings(table, data)
    return _MEANINGS[kind](table, data)


def _report_overruled(table: Table, meanings: list[str], data: FieldData) -> None:
    """The answer was likely meant for another file, and may swap this one's axes or drop its σ."""
    overruled = []
    for header, meaning in zip(table.headers, meanings + ["-"] * len(table.headers), strict=False):
        is_either_axis = header.lettered and {header.meaning, meaning} == {"y", "x"}
        if header.meaning in COLUMNS and header.meaning != meaning and not is_either_axis:
            overruled.append(quoted(header.text))
    if overruled:
        message = _(
            "--columns serves every file, and overrules these headers: {names}. Give it for one file alone as "
            "--assume FILE:columns=name,y,x,z."
        )
        data.report(message.format(names=listing(overruled)), table.line, "warning")


def _lacking_columns(table: Table) -> InputError:
    message = _(
        "The header {text} is neither that of a point list nor of a field book. Assign the columns with --columns."
    )
    return InputError(message.format(text=quoted(table.heading[-1].text, 80)))


def _assigned(words: list[str]) -> list[str]:
    """The user's own assignment. Where a meaning comes twice, the first has it."""
    if of_level_book := level_book_keys(words):
        return [word if word in COLUMNS else "-" for word in of_level_book]
    meanings = [word if word in COLUMNS else "-" for word in words]
    if "dx" not in meanings:
        meanings = ["rise" if meaning == "dz" else meaning for meaning in meanings]
    if "target" not in meanings and _MEASUREMENTS & set(meanings) and "y" not in meanings:
        meanings = ["target" if meaning == "name" else meaning for meaning in meanings]
    return meanings


def kind_with(table: Table, meanings: list[str]) -> Kind:
    """The kind of table that these columns make. Raises InputError if they lack one that it needs."""
    held = set(meanings)
    if held & set(READINGS):
        is_named = {"station", "target"} <= held or ("name" in held and "station" not in held)
        if not (is_named and "back" in held and held & {"fore", "intermediate"}):
            raise InputError(
                _("A level book needs the columns name, back and fore, or station, target, back and fore.")
            )
        return LEVEL_BOOK
    if held & {"dx", "dy"}:
        if not {"station", "target", *COMPONENTS} <= held:
            raise InputError(_("Baselines need the columns station, target, dX, dY and dZ."))
        return BASELINES
    if "value" in held:
        has_kind = "kind" in held or table.header(meanings.index("value")).meaning == "rise"
        if not (has_kind and {"station", "target"} <= held):
            raise InputError(_("Observations need the columns kind, station, target and value."))
        return OBSERVATIONS
    if "target" in held and held & _MEASUREMENTS:
        return FIELD_BOOK
    groups = [{"y", "x"}, set(GEOGRAPHIC), set(EARTH_CENTRED), {"z"}, {"ellipsoidal_height"}]
    begun = [group for group in groups if group & held]
    if not begun or not all(group <= held for group in begun):
        message = _(
            "The columns need y and x, latitude and longitude, Earth-centred X, Y and Z, or a height, or else a "
            "target and a measurement."
        )
        raise InputError(message)
    return POINT_LIST

"""What each column holds in a table of observations, or of GNSS baselines."""

import re

from surveycalc.formats.read.field_data import FieldData
from surveycalc.formats.read.tables.columns.meanings import Choice
from surveycalc.formats.read.tables.headers import COMPONENTS, CORRELATIONS, COVARIANCES, SIGMAS
from surveycalc.formats.read.tables.kinds import OTHER_DIFFERENCES
from surveycalc.formats.read.tables.layout import Table
from surveycalc.formats.read.tables.rows.baselines import has_cofactors
from surveycalc.formats.read.tables.rows.observations import kind_named
from surveycalc.formats.read.tables.vocabulary import plain
from surveycalc.i18n import _
from surveycalc.problems import InputError

OBSERVATION_COLUMNS = (
    "kind", "station", "target", "backsight", "value", "unit", "sigma", "instrument_height", "target_height",
    "setup", "length", "used",
)  # fmt: skip
BASELINE_COLUMNS = ("station", "target", *COMPONENTS, *COVARIANCES, *SIGMAS, *CORRELATIONS, "sigma", "sigma0", "used")
_UNIT_WEIGHT = re.compile(r"(?:m|s|σ|sigma)[ _]?[0o](?: ?[(\[].*)?")


def observation_meanings(table: Table, data: FieldData) -> list[str]:
    choice = Choice(table, data)
    if not choice.holding("target"):
        choice.assign(choice.holding("foresight"), "target")
    if not choice.holding("kind"):
        # The German Art is a code in a point list.
        named = [column for column in choice.holding("code") if any(map(kind_named, table.sample(column)))]
        choice.assign(named[:1], "kind")
    choice.assign(choice.holding("distance"), "length")
    choice.assign([column for column in choice.with_symbol("s") if choice.meanings[column] == "slope"], "sigma")
    after_value = [column + 1 for column in choice.holding("value")]
    choice.assign([column for column in after_value if table.header(column).ideas == {"unit"}], "unit")
    choice.drop_unfit()
    return choice.finished(OBSERVATION_COLUMNS)


def levelling_meanings(table: Table, data: FieldData) -> list[str]:
    """A table of observations that are all of one kind, which the header of their values names."""
    choice = Choice(table, data)
    if not choice.holding("target"):
        choice.assign(choice.holding("foresight") or choice.holding("name")[-1:], "target")
    choice.assign(choice.holding("kind", "value"), "")
    choice.assign(choice.holding("rise"), "value")
    in_kilometres = [column for column, header in enumerate(table.headers) if header.unit == "km"]
    choice.assign(in_kilometres or choice.holding("distance"), "length")
    choice.assign(choice.holding("sz"), "sigma")
    choice.drop_unfit()
    return choice.finished(OBSERVATION_COLUMNS)


def baseline_meanings(table: Table, data: FieldData) -> list[str]:
    choice = Choice(table, data)
    if has_cofactors(table, choice.holding(*COVARIANCES)):
        choice.assign([c for c, h in enumerate(table.headers) if _UNIT_WEIGHT.fullmatch(plain(h.text))], "sigma0")
    for axis in "xyz":
        lettered = choice.with_symbol(axis, "d" + axis)
        choice.assign([column for column in lettered if choice.meanings[column] in ("baseline", "rise")], "d" + axis)
        choice.assign([column for column in lettered if choice.meanings[column] == "sigma"], "s" + axis)
    # A σ towards the east, the north or up is none of X, Y or Z, nor one that serves for all three.
    local = [column for column in choice.holding(*SIGMAS) if table.header(column).symbol[-1:] not in tuple("xyz")]
    choice.assign(local, "")
    is_partial = [
        table.header(column).extras or table.header(column).ideas != {"sigma"} for column in range(table.width)
    ]
    choice.assign([column for column in choice.holding("sigma") if local or is_partial[column]], "")
    if not (choice.holding("station") and choice.holding("target")):
        _find_ends(choice)
    choice.drop_unfit()
    return choice.finished(BASELINE_COLUMNS)


def _find_ends(choice: Choice) -> None:
    """They are the last two columns of names before the vector. Which is the start decides its sign."""
    first = min(choice.holding(*COMPONENTS))
    names = [column for column in choice.holding("", "name", "station", "target") if column < first]
    if len(names) < 2:
        raise InputError(_(OTHER_DIFFERENCES.refusal))
    start, end = names[-2:]
    if choice.meanings[start] == "target" or choice.meanings[end] == "station":
        start, end = end, start
    choice.assign(names, "")
    choice.ask(start, "station", "target")
    choice.meanings[end] = "target" if choice.meanings[start] == "station" else "station"

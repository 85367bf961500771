"""A field book's columns of prism constants and ppm, which its distances may or may not include."""

from surveycalc.formats.read.distance_corrections import Correction
from surveycalc.formats.read.tables.cells import PLAIN_NUMBER, Row, is_blank
from surveycalc.formats.read.tables.headers import COLUMNS
from surveycalc.formats.read.tables.rows.values import Values
from surveycalc.i18n import _
from surveycalc.problems import InputError, quoted
from surveycalc.units.dimensions import LENGTH, NUMBER
from surveycalc.units.reading import read_value


def lacking_corrections(values: Values, row: Row) -> tuple[str, str]:
    """The prism constant and the ppm that are still to be applied to this row's distance."""
    return _lacking(values, row, "prism"), _lacking(values, row, "ppm")


def _lacking(values: Values, row: Row, key: str) -> str:
    if key not in values.columns:
        return ""
    table, data = values.table, values.data
    header, cell = table.header(values.columns[key]), row.at(values.columns[key])
    if is_blank(cell):
        if data.answers.get(table.key(key)) == "apply":
            message = _("the empty cells of the column {name}").format(name=quoted(header.text))
            data.ledger.leave(message, row.line, "warning")
        return ""
    text = cell.replace(",", ".")
    if key == "prism" and PLAIN_NUMBER.fullmatch(text):
        # No prism has a constant of a metre, and none of less than a millimetre but zero.
        unit = header.unit or ("mm" if abs(float(text)) >= 1 else values.distance_unit)
        text = f"{text} {unit}"
    try:
        value = read_value(text, LENGTH if key == "prism" else NUMBER)
    except InputError as error:
        raise InputError(f"{_(COLUMNS[key])}: {error}") from None
    correction: Correction = "prism" if key == "prism" else "ppm"
    shown = text if key == "prism" else f"{text} ppm"
    if not value:
        data.included.add(correction, shown, row.line)
        return ""
    choices = {"included": _("included in the distances"), "apply": _("still to be applied")}
    warning = _("The file does not say whether its distances include the column {name}. It is taken that they do.")
    warning = warning.format(name=quoted(header.text))
    if data.guess(table.key(key), _(COLUMNS[key]), choices, "included", warning, table.line) == "apply":
        return text
    data.included.add(correction, shown, row.line)
    return ""

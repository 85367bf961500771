"""What a field book says of changed heights and of the errors that it applies, in plain words."""

from collections.abc import Iterator
from typing import NamedTuple

from surveycalc.i18n import _
from surveycalc.problems import Severity, listing
from surveycalc.tasks.fieldbook.faces import SetupKey
from surveycalc.tasks.fieldbook.height_changes import HeightChange
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.tasks.fieldbook.rounds import Setup
from surveycalc.units.dimensions import ANGLE, ARCSECOND
from surveycalc.units.printing import Display

_LARGE_ERROR = 30 * ARCSECOND
"""An adjusted instrument stays below this, so one pair that says more may well hold a bad pointing."""


class Remark(NamedTuple):
    message: str
    row: int
    field: str
    severity: Severity


def on_height_change(change: HeightChange, pointing: Pointing, usual: Pointing, display: Display) -> Remark:
    if change.field == "target_height":
        what = _("{0} → {1}: the target height is {height} here, and {usual} in {where}.")
    else:
        what = _("{0} → {1}: the instrument height is {height} here, and {usual} in {where}.")
    where = _("row {number} of the field book").format(number=change.usual_row + 1)
    if usual.file != pointing.file and usual.file:
        where = _("line {number} of {file}").format(number=usual.line, file=usual.file)
    elif usual.line is not None:
        where = _("line {number} of the file").format(number=usual.line)
    verdicts = {
        "slip": _("The zenith angle did not change with it, so one of the two is wrong. Correct it."),
        "misfit": _("The zenith angle does not agree with the change: it gives {shown} here. Check both heights."),
        "too small": _("The change is too small for the zenith angle to confirm."),
        "unchecked": _("No target was sighted from both heights. Correct the height, or begin a new setup."),
    }
    sentences = [what, verdicts[change.verdict]]
    if len(change.rows) > 1:
        sentences.append(_("Pointings with this height: {count}."))
    height, before, shown = map(display.gap.text, (change.height, change.usual, change.shown))
    message = " ".join(sentences).format(
        pointing.station, pointing.target, height=height, usual=before, shown=shown, where=where, count=len(change.rows)
    )
    return Remark(message, change.rows[0], change.field, "warning" if change.is_suspect else "note")


def on_unchecked_errors(setups: dict[SetupKey, Setup], display: Display) -> Iterator[Remark]:
    """A bad pointing in a lone pair shows nowhere else, and would pass into every sight that the pair corrects."""
    doubts = {}
    for setup in setups.values():
        collimation, index = setup.errors.collimation, setup.errors.index_error
        if len(collimation.rows) == 1 and any(mean.collimation_factor != setup.common_factor for mean in setup.means):
            doubts[collimation, "direction"] = _("collimation error")
        if len(index.rows) == 1 and any(sight.index_factor for mean in setup.means for sight in mean.sights):
            doubts[index, "zenith"] = _("index error")
    message = _(
        "This pair of faces alone gives the {what}, a large {size}, which corrects the sights in one face. "
        "Check the pair, or switch the correction off under Reduction."
    )
    lone = {(error.rows[0], field): (what, error.value) for (error, field), what in doubts.items()}
    for (row, field), (what, value) in lone.items():
        if abs(value) > _LARGE_ERROR:
            yield Remark(message.format(what=what, size=display.small(ANGLE).text(value)), row, field, "warning")


def on_borrowed_errors(setups: dict[SetupKey, Setup]) -> str:
    """Empty if no setup took any."""
    stations = [station for (station, _name), setup in setups.items() if setup.borrows]
    message = _(
        "{points}: a setup there has no pair of faces, so the collimation and index errors of the file's other "
        "setups are applied. See Setups, or choose otherwise under Reduction."
    )
    return message.format(points=listing(stations)) if stations else ""

"""The forms of the tasks that cut a line: with another line, and with a circle."""

from surveycalc.forms.model.fields import OFFSET_VALUE
from surveycalc.forms.model.ground import assumed_height, ground_choice
from surveycalc.forms.model.layout import Choice, Item
from surveycalc.forms.model.points import NamedPoints, PointRow
from surveycalc.forms.model.quantities import QuantityRow, quantity_table
from surveycalc.forms.model.tables import Scope
from surveycalc.i18n import _
from surveycalc.tasks.cogo.line_and_circle import LineAndCircle
from surveycalc.tasks.cogo.offset_line import OffsetLine, offset_caption
from surveycalc.tasks.cogo.two_lines import TwoLines
from surveycalc.units.dimensions import LENGTH


def _offset_row(symbol: str, line: OffsetLine, field: str) -> QuantityRow:
    caption = offset_caption(line.start, line.end) if line.start and line.end else _("Offset to the right")
    return f"{symbol}  {caption}", OFFSET_VALUE, (field, "offset")


def _on_offsets() -> str:
    return _("An offset moves the line parallel to itself: to the right, or with a minus or an L to the left.")


def two_lines(scope: Scope, form: TwoLines) -> list[Item]:
    roles = [
        PointRow(_("First line, from"), "start", within=("first",)),
        PointRow(_("First line, to"), "end", within=("first",)),
        PointRow(_("Second line, from"), "start", within=("second",)),
        PointRow(_("Second line, to"), "end", within=("second",)),
        PointRow(_("New point"), "point", new=True),
    ]
    choices = ground_choice(scope, _("Distances"))
    return [
        *([choices] if choices else []),
        NamedPoints(scope, roles, title=_("Points")),
        quantity_table(scope, [_offset_row("o₁", form.first, "first"), _offset_row("o₂", form.second, "second")]),
        *assumed_height(scope),
        _on_offsets(),
    ]


def line_and_circle(scope: Scope, form: LineAndCircle) -> list[Item]:
    circles: dict[str | bool, str] = {
        "radius": _("by its centre and radius"),
        "point": _("by its centre and a point on it"),
    }
    choice = Choice(_("Circle"), scope.path("circle"), circles, _("What gives the circle its size"))
    roles = [
        PointRow(_("Line, from"), "start", within=("line",)),
        PointRow(_("Line, to"), "end", within=("line",)),
        PointRow(_("Centre"), "centre"),
    ]
    quantities = [_offset_row("o", form.line, "line")]
    if form.circle == "point":
        roles.append(PointRow(_("Point on the circle"), "through"))
    else:
        quantities.insert(0, ("R  " + _("Radius"), LENGTH, ("radius",)))
    roles += [PointRow(_("New: line enters"), "entry", new=True), PointRow(_("New: line leaves"), "exit", new=True)]
    return [
        (choice, *ground_choice(scope, _("Distances"))),
        NamedPoints(scope, roles, title=_("Points")),
        quantity_table(scope, quantities),
        *assumed_height(scope),
        _on_offsets(),
    ]

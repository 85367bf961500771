"""The form for a circular curve."""

from surveycalc.forms.chainage import chainage_tip
from surveycalc.forms.model.design import design_remark, set_out_command
from surveycalc.forms.model.fields import CHAINAGE_VALUE, LENGTH_VALUE, OFFSET_VALUE, TEXT
from surveycalc.forms.model.ground import assumed_height
from surveycalc.forms.model.layout import Choice, Item, Page
from surveycalc.forms.model.points import NamedPoints, PointRow
from surveycalc.forms.model.quantities import QuantityRow, quantity_table
from surveycalc.forms.model.tables import Cell, FixedTable, Heading, NamedRows, Scope, Spec
from surveycalc.formula.notation import symbol
from surveycalc.i18n import _
from surveycalc.tasks.cogo.curve import Curve
from surveycalc.tasks.cogo.curve_elements import ELEMENTS, has_two_solutions
from surveycalc.tasks.cogo.curve_points import CurvePoint


def curve(scope: Scope, form: Curve) -> list[Item]:
    turns: dict[str | bool, str] = {"right": _("to the right"), "left": _("to the left")}
    choices = [Choice(_("Turn"), scope.path("turn"), turns, _("Looking the way that the chainage grows"))]
    if has_two_solutions(tuple(form.given)):
        solutions: dict[str | bool, str] = {"smaller": _("smaller deflection"), "larger": _("larger deflection")}
        choices.append(
            Choice(_("Solution"), scope.path("solution"), solutions, _("These elements may fit two curves."))
        )
    rows: list[QuantityRow] = [
        (f"{symbol(name).plain}  {_(element.caption)}", element.dimension, (element.field,))
        for name, element in ELEMENTS.items()
    ]
    elements = quantity_table(scope, rows)
    elements.title = _("Any two elements")
    return [tuple(choices), elements]


def curve_pages(scope: Scope, form: Curve) -> list[Page]:
    """Those that follow the elements, which are all that many users need."""
    return [Page(_("Along the curve"), _along(scope, form)), Page(_("Coordinates"), _placing(scope, form))]


def _along(scope: Scope, form: Curve) -> list[Item]:
    places: dict[str | bool, str] = {"start": _("the start"), "intersection": _("the intersection point")}
    known = Choice(_("Chainage given at"), scope.path("chainage_at"), places, _("With none given, it is zero there."))
    label = _("Chainage of the start") if form.chainage_at == "start" else _("Chainage of the intersection point")
    chainage = quantity_table(scope, [(label, CHAINAGE_VALUE, ("chainage",))])
    chainage.name, chainage.title = "chainage", ""
    side = _("Right is positive, and left is negative.")
    headings = [
        Heading(LENGTH_VALUE.header(_("Interval"), scope.display), _("A point at each round chainage")),
        Heading(LENGTH_VALUE.header(_("Offset"), scope.display), side),
        Heading(_("Prefix"), _("Points that have no name are numbered after it.")),
    ]
    fields = (CHAINAGE_VALUE, "interval"), (OFFSET_VALUE, "offset"), (TEXT, "prefix")
    usual = LENGTH_VALUE.hint(form.offset, scope.display)
    specs = [
        Spec(_("Chainage"), ("chainage",), CHAINAGE_VALUE, chainage_tip()),
        Spec(_("Offset"), ("offset",), OFFSET_VALUE, side, hint=lambda _point: usual),
        Spec(_("Point"), ("name",), TEXT, _("With no name, it is numbered.")),
    ]
    return [
        (known,),
        chainage,
        FixedTable(scope, "pegs", headings, {_("Points"): [Cell(field, scope.path(name)) for field, name in fields]}),
        NamedRows(scope, scope.path("points"), CurvePoint(), specs, _("Further chainages")),
        _("An offset is positive to the right, and moves a point's coordinates alone."),
    ]


def _placing(scope: Scope, form: Curve) -> list[Item]:
    roles = [PointRow(_("On the back tangent"), "back"), PointRow(_("Intersection point"), "intersection")]
    roles += [
        PointRow(label, field, new=True)
        for label, field in ((_("Start"), "start"), (_("End"), "end"), (_("Centre"), "centre"))
    ]
    points = NamedPoints(scope, roles, title=_("Points"), design=True)
    points.name = "placing"
    if not form.is_placed:
        return [
            points,
            _("For coordinates, name the intersection point and a point before it on the tangent."),
        ]
    return [points, design_remark(), (set_out_command(),), *assumed_height(scope)]

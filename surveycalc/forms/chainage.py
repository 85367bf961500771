"""The form for chainage and offset."""

from surveycalc.forms.model.design import design_remark, set_out_command
from surveycalc.forms.model.fields import CHAINAGE_VALUE, LENGTH_ERROR, LENGTH_SIGMA, OFFSET_VALUE, TEXT
from surveycalc.forms.model.ground import assumed_height, ground_choice
from surveycalc.forms.model.layout import Choice, Command, Item
from surveycalc.forms.model.points import NamedPoints, PointRow, error_tip, sigma_tip
from surveycalc.forms.model.quantities import quantity_table
from surveycalc.forms.model.tables import Cell, FixedTable, Heading, NamedRows, Scope, Spec
from surveycalc.i18n import _
from surveycalc.tasks.cogo.chainage import Chainage, OffsetPoint
from surveycalc.units.dimensions import LENGTH


def chainage_tip() -> str:
    return _("Type a length, or 1+234.56 in metres, or 12+34.56 in feet.")


def chainage(scope: Scope, form: Chainage) -> list[Item]:
    methods: dict[str | bool, str] = {
        "offsets": _("Chainages and offsets of known points"),
        "measured": _("New points from measured offsets"),
        "design": _("Design points at given offsets"),
    }
    controls: list[Choice | Command] = [
        Choice(_("Task"), scope.path("method"), methods, _("What is given, and what is sought")),
        *([set_out_command()] if form.is_design else []),
    ]
    ends = [PointRow(_("Start"), "start"), PointRow(_("End"), "end")]
    line = quantity_table(
        scope,
        [
            (_("Chainage of the start"), CHAINAGE_VALUE, ("start_chainage",)),
            (_("Measured length"), LENGTH, ("measured_length",)),
        ],
    )
    line.title = _("If you have them")
    side = _("An offset is positive to the right, looking from {0} to {1}.")
    return [
        tuple(controls),
        *filter(None, [(*_scaling(scope, form), *ground_choice(scope, _("Distances")))]),
        NamedPoints(scope, ends, title=_("Line"), design=form.is_design),
        line,
        side.format(form.start or _("its start"), form.end or _("its end")),
        *_points(scope, form),
        *assumed_height(scope),
    ]


def _scaling(scope: Scope, form: Chainage) -> tuple[Choice, ...]:
    options: dict[str | bool, str] = {False: _("chainages"), True: _("chainages and offsets")}
    tip = _("What is multiplied by the length from coordinates over the measured one")
    choice = Choice(_("Measured length scales"), scope.path("scales_offsets"), options, tip)
    return (choice,) if form.measured_length.value else ()


def _points(scope: Scope, form: Chainage) -> list[Item]:
    if form.method == "offsets":
        return [NamedPoints(scope, "targets", title=_("Points"), design=True)]
    along, across = (LENGTH_SIGMA.hint(text, scope.display) for text in (form.chainage_sigma, form.offset_sigma))
    specs = [
        Spec(_("Point"), ("name",), TEXT, _("The name of the new point")),
        Spec(_("Chainage"), ("chainage", "value"), CHAINAGE_VALUE, chainage_tip()),
        Spec(_("Offset"), ("offset", "value"), OFFSET_VALUE, _("Right is positive, and left is negative.")),
        Spec("σs", ("chainage", "sigma"), LENGTH_SIGMA, sigma_tip(), hint=lambda _point: along),
        Spec("σo", ("offset", "sigma"), LENGTH_SIGMA, sigma_tip(), hint=lambda _point: across),
        Spec("Δs", ("chainage", "error"), LENGTH_ERROR, error_tip()),
        Spec("Δo", ("offset", "error"), LENGTH_ERROR, error_tip()),
    ]
    tip = _("For each point that has no σ of its own")
    headings = [Heading(LENGTH_SIGMA.header(title, scope.display), tip) for title in ("σs", "σo")]
    cells = [Cell(LENGTH_SIGMA, scope.path(field)) for field in ("chainage_sigma", "offset_sigma")]
    return [
        FixedTable(scope, "defaults", headings, {_("All points"): cells}),
        NamedRows(scope, scope.path("points"), OffsetPoint(), specs, _("New points")),
        *([design_remark()] if form.is_design else []),
    ]

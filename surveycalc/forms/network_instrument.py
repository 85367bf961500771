"""The page of a network's weights, default precisions and tests."""

from dataclasses import replace as changed_field

from surveycalc.forms.model.fields import ANGLE_SIGMA, LENGTH_SIGMA, NUMBER_VALUE, TEXT
from surveycalc.forms.model.layout import Choice, Item, Page
from surveycalc.forms.model.tables import Cell, FixedTable, Heading, Scope
from surveycalc.forms.network_earth import ground_or_grid
from surveycalc.i18n import _
from surveycalc.tasks.network.form import USUAL_HEIGHT, USUAL_REFRACTION
from surveycalc.tasks.network.task import Network
from surveycalc.units.dimensions import LENGTH


def instrument_page(scope: Scope, form: Network) -> Page:
    distance = _("Distance ({unit} + ppm)").format(unit=scope.display.small(LENGTH).unit)
    defaults = {
        "direction": _("Direction"), "angle": _("Angle"), "bearing": _("Bearing"), "zenith": _("Zenith angle"),
        "distance": distance, "levelling": _("Levelling, for 1 km"), "vector": _("Vector component"),
        "centring": _("Centring, at each end"),
    }  # fmt: skip
    rows = {}
    for key, label in defaults.items():
        field = ANGLE_SIGMA if key in ("direction", "angle", "bearing", "zenith") else LENGTH_SIGMA
        rows[label] = [Cell(changed_field(field, labelled=True), scope.path("instrument", key))]
    heading = Heading("σ", _("For each observation that has no σ of its own"))
    on_means: list[Item] = []
    if form.field_book:
        height = changed_field(LENGTH_SIGMA, labelled=True)
        rows[_("Instrument or target height")] = [
            Cell(height, scope.path("instrument", "height"), hint=height.hint(USUAL_HEIGHT, scope.display))
        ]
        rows[_("Refraction coefficient, over 1 km")] = [
            Cell(
                NUMBER_VALUE,
                scope.path("instrument", "refraction"),
                hint=NUMBER_VALUE.hint(USUAL_REFRACTION, scope.display),
            )
        ]
        on_means = [
            _(
                "For the field book, give the σ of a mean of two faces, as a data sheet does. Each mean's σ follows "
                "its faces and rounds. No repetition lowers the centring, the heights or the refraction."
            )
        ]
    level = {_("Confidence of the tests"): [Cell(NUMBER_VALUE, scope.path("confidence"))]}
    if form.weights == "sigma":
        level[_("σ₀ a priori, which has the weight 1")] = [Cell(TEXT, scope.path("sigma0"), hint=_("the smallest σ"))]
    level_tip = _("A sound network passes the tests with this probability. σ₀ may have a unit, as in 2 mm.")
    choices = (
        Choice(
            _("Weights"),
            scope.path("weights"),
            {"sigma": _("From σ"), "unit": _("Equal (P = I)"), "length": _("By length (p = 1/d)")},
            _("P = I gives a metre and a radian the same weight, as the course does. In p = 1/d, d is in kilometres."),
        ),
        Choice(
            _("Precision"),
            scope.path("precision"),
            {
                "usual": _("As usual"),
                "guarded": _("The worse of the two"),
                "a-posteriori": _("a posteriori"),
                "a-priori": _("a priori"),
            },
            _(
                "A posteriori scales every σ by how well the observations fit. A field book or baselines usually take "
                "the worse of the two, and typed observations a posteriori."
            ),
        ),
    )
    components = Choice(
        _("σ of each kind"),
        scope.path("variance_components"),
        {False: _("As given"), True: _("Estimated")},
        _("Variance components: a factor on the σ of each kind of observation, from its residuals"),
    )
    return Page(
        _("Instrument"),
        [
            choices,
            (components, ground_or_grid(scope)),
            FixedTable(scope, "instrument", [heading], rows, _("Default precision")),
            *on_means,
            FixedTable(scope, "level", [Heading(_("Value"), level_tip)], level),
        ],
    )

"""The Height tab's form."""

from surveycalc.forms.model.ground import has_system
from surveycalc.forms.model.layout import Choice, Item
from surveycalc.forms.model.points import NamedPoints, PointRow
from surveycalc.forms.model.quantities import QuantityRow, quantity_table
from surveycalc.forms.model.tables import Scope
from surveycalc.i18n import _
from surveycalc.tasks.cogo.height import Height
from surveycalc.units.dimensions import ANGLE, LENGTH, NUMBER


def height(scope: Scope, form: Height) -> list[Item]:
    horizontal = _("Horizontal distance on the ground") if has_system(scope) else _("Horizontal distance")
    methods: dict[str | bool, str] = {"slope": _("Slope distance"), "horizontal": horizontal}
    earths: dict[str | bool, str] = {False: _("Flat"), True: _("Curvature and refraction")}
    quantities: list[QuantityRow] = [
        (methods[form.method], LENGTH, ("distance",)),
        (_("Zenith angle"), ANGLE, ("zenith",)),
        (_("Instrument height"), LENGTH, ("instrument_height",)),
        (_("Target height"), LENGTH, ("target_height",)),
    ]
    if form.curvature:
        quantities += [
            (_("Refraction coefficient"), NUMBER, ("refraction",)),
            (_("Earth's radius"), LENGTH, ("radius",)),
        ]
    return [
        (
            Choice(_("Measured"), scope.path("method"), methods, _("What was measured")),
            Choice(_("Earth"), scope.path("curvature"), earths, _("Curvature and refraction come to 7 cm over 1 km.")),
        ),
        NamedPoints(
            scope, [PointRow(_("Station"), "station"), PointRow(_("New point"), "point", new=True)], "z", _("Points")
        ),
        quantity_table(scope, quantities),
    ]

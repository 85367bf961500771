"""The Inverse tab's form."""

from surveycalc.forms.model.ground import assumed_height, ground_choice, has_system
from surveycalc.forms.model.layout import Choice, Item
from surveycalc.forms.model.points import NamedPoints, PointRow
from surveycalc.forms.model.quantities import quantity_table
from surveycalc.forms.model.tables import Scope
from surveycalc.i18n import _
from surveycalc.tasks.cogo.inverse import Inverse
from surveycalc.units.dimensions import ANGLE, LENGTH


def inverse(scope: Scope, form: Inverse) -> list[Item]:
    methods: dict[str | bool, str] = {
        "inverse": _("Distance and bearings"),
        "polar": _("Polar point"),
        "setting-out": _("Setting out"),
    }
    choice = (Choice(_("Task"), scope.path("method"), methods, _("What is given, and what is sought")),)
    station, backsight = PointRow(_("Station"), "station"), PointRow(_("Backsight"), "backsight")
    if form.method == "inverse":
        return [
            choice,
            NamedPoints(scope, [PointRow(_("From"), "station"), PointRow(_("To"), "target")], title=_("Points")),
            *assumed_height(scope),
        ]
    if form.method == "setting-out":
        targets = NamedPoints(scope, "targets", title=_("Points to set out"))
        return [choice, NamedPoints(scope, [station, backsight], title=_("Points")), targets, *assumed_height(scope)]
    angle = _("Angle from the backsight") if form.backsight else _("Bearing")
    return [
        (*choice, *ground_choice(scope, _("Distances"))),
        NamedPoints(scope, [station, backsight, PointRow(_("New point"), "point", new=True)], title=_("Points")),
        quantity_table(scope, [(angle, ANGLE, ("angle",)), (_("Distance"), LENGTH, ("distance",))]),
        *assumed_height(scope),
        _("With no backsight, the angle is the bearing on the grid.")
        if has_system(scope)
        else _("With no backsight, the angle is the bearing."),
    ]

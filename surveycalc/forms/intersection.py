"""The Intersection tab's form."""

from surveycalc.forms.model.ground import assumed_height, ground_choice, has_system
from surveycalc.forms.model.layout import Choice, Item
from surveycalc.forms.model.points import NamedPoints, PointRow
from surveycalc.forms.model.quantities import QuantityRow, quantity_table
from surveycalc.forms.model.tables import Scope
from surveycalc.i18n import _
from surveycalc.tasks.cogo.intersection import Intersection
from surveycalc.units.dimensions import ANGLE, LENGTH


def intersection(scope: Scope, form: Intersection) -> list[Item]:
    methods: dict[str | bool, str] = {
        "angles": _("By angles"),
        "bearings": _("By bearings"),
        "distances": _("By distances (arc section)"),
        "resection": _("Resection"),
    }
    first, second, third = (name or str(i) for i, name in enumerate((form.first, form.second, form.third), 1))
    choices = [Choice(_("Method"), scope.path("method"), methods, _("What was measured"))]
    if form.method in ("angles", "distances"):
        sides: dict[str | bool, str] = {
            "left": _("left of {0} → {1}").format(first, second),
            "right": _("right of {0} → {1}").format(first, second),
        }
        choices.append(
            Choice(
                _("Side"),
                scope.path("side"),
                sides,
                _("Where the new point lies, looking from the first point to the second"),
            )
        )
    roles = [PointRow(_("First point"), "first"), PointRow(_("Second point"), "second")]
    if form.method == "resection":
        roles.append(PointRow(_("Third point"), "third"))
    at, between, bearing, distance = (
        _("Angle at {point}"),
        _("Angle from {0} to {1}"),
        _("Bearing {0} → {1}"),
        _("Distance {0} – {1}"),
    )
    quantities: dict[str, list[QuantityRow]] = {
        "angles": [
            ("α  " + at.format(point=first), ANGLE, ("alpha",)),
            ("β  " + at.format(point=second), ANGLE, ("beta",)),
        ],
        "resection": [
            ("α  " + between.format(first, second), ANGLE, ("alpha",)),
            ("β  " + between.format(second, third), ANGLE, ("beta",)),
        ],
        "bearings": [
            ("ν₁  " + bearing.format(first, form.point), ANGLE, ("first_bearing",)),
            ("ν₂  " + bearing.format(second, form.point), ANGLE, ("second_bearing",)),
        ],
        "distances": [
            ("a  " + distance.format(first, form.point), LENGTH, ("first_distance",)),
            ("b  " + distance.format(second, form.point), LENGTH, ("second_distance",)),
        ],
    }
    points = NamedPoints(scope, [*roles, PointRow(_("New point"), "point", new=True)], title=_("Points"))
    observations = quantity_table(scope, quantities[form.method])
    if form.method == "bearings":
        return [
            tuple(choices),
            points,
            observations,
            *([_("The bearings are on the grid.")] if has_system(scope) else []),
        ]
    choices += ground_choice(scope, _("Distances") if form.method == "distances" else _("Angles"))
    return [tuple(choices), points, observations, *assumed_height(scope)]

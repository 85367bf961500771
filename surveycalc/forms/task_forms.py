"""The form of each task that is a list of equations."""

from collections.abc import Iterable, Sequence
from typing import Any

from surveycalc.forms.fields import (
    ANGLE_ERROR,
    ANGLE_SIGMA,
    ANGLE_VALUE,
    LENGTH_ERROR,
    LENGTH_SIGMA,
    LENGTH_VALUE,
    NUMBER_VALUE,
    TEXT,
    Field,
)
from surveycalc.forms.layout import Choice, Item
from surveycalc.forms.point_sheets import NamedPoints, Role, error_tip, sigma_tip
from surveycalc.forms.sheets import Cell, FixedSheet, Heading, ListSheet, Scope, Spec
from surveycalc.i18n import _
from surveycalc.problems import Path
from surveycalc.project.edits import unused_name
from surveycalc.report.tables import Key
from surveycalc.tasks.area import Area
from surveycalc.tasks.height import Height
from surveycalc.tasks.intersection import Intersection
from surveycalc.tasks.inverse import Inverse
from surveycalc.tasks.traverse import Leg, Traverse
from surveycalc.tasks.triangle import Triangle, element_caption
from surveycalc.units.dimensions import ANGLE, LENGTH, NUMBER, Dimension

Quantity = tuple[str, Dimension, Path]


def measured_headings() -> list[Heading]:
    value = Heading(_("Value"), _("Type any unit, as in 25 cm, 30°57'15\" or 34.39 gon."))
    return [value, Heading("σ", sigma_tip()), Heading("Δ", error_tip())]


def _quantities(scope: Scope, quantities: Iterable[Quantity], names: Sequence[Path] = ()) -> FixedSheet:
    """A row of value, σ and true error for each quantity, and before them its symbol if that can be typed."""
    rows = {}
    for i, (label, dimension, path) in enumerate(quantities):
        rows[label] = [Cell(TEXT, scope.path(*names[i]))] if names else []
        for part in ("value", "sigma", "error"):
            rows[label].append(Cell(Field(part, dimension, labelled=True), scope.path(*path, part)))
    headings = measured_headings()
    small = ", ".join(dict.fromkeys(scope.display.small(d).unit for d in (LENGTH, ANGLE)))
    headings[1:] = [heading._replace(text=f"{heading.text} [{small}]") for heading in headings[1:]]
    if names:
        headings.insert(0, Heading(_("Name"), _("Its name in the formulas and results")))
    return FixedSheet(scope, "quantities", headings, rows, _("Observations"))


class _Legs(ListSheet):
    def key(self, row: int) -> Key:
        return (self.items[row].to,)

    def fresh(self, items: list[Any]) -> Leg:
        return Leg(
            unused_name(f"T{len(items) + 1}", [leg.to for leg in items] + self.scope.computation.point_names(), "_")
        )


def traverse(scope: Scope, form: Traverse) -> list[Item]:
    angle, distance = (
        ANGLE_SIGMA.hint(form.angle_sigma, scope.display),
        LENGTH_SIGMA.hint(form.distance_sigma, scope.display),
    )
    specs = [
        Spec(_("To"), ("to",), TEXT, _("The new point at the end of this leg")),
        Spec(
            _("Angle β"),
            ("angle", "value"),
            ANGLE_VALUE,
            _("Turned clockwise at the start of the leg, from the point behind"),
        ),
        Spec("σβ", ("angle", "sigma"), ANGLE_SIGMA, sigma_tip(), hint=lambda _leg: angle),
        Spec(_("Distance d"), ("distance", "value"), LENGTH_VALUE, _("Horizontal distance")),
        Spec("σd", ("distance", "sigma"), LENGTH_SIGMA, sigma_tip(), hint=lambda _leg: distance),
        Spec("Δβ", ("angle", "error"), ANGLE_ERROR, error_tip()),
        Spec("Δd", ("distance", "error"), LENGTH_ERROR, error_tip()),
    ]
    tip = _("For each leg that has no σ of its own. A distance may take 2 mm + 2 ppm.")
    headings = [
        Heading(ANGLE_SIGMA.header("σβ", scope.display), tip),
        Heading(LENGTH_SIGMA.header("σd", scope.display), tip),
    ]
    defaults = {
        _("All legs"): [Cell(ANGLE_SIGMA, scope.path("angle_sigma")), Cell(LENGTH_SIGMA, scope.path("distance_sigma"))]
    }
    closures: dict[str | bool, str] = {
        "open": _("Open: ends on a new point"),
        "linked": _("Linked: ends on a known point"),
        "closed": _("Closed: ends on its start"),
    }
    roles = [Role(_("Backsight"), "backsight"), Role(_("Start"), "start")]
    closing: list[Item] = []
    if form.closure != "open":
        specs = specs[:-2]
        roles.append(Role(_("Foresight"), "foresight"))
        closing_headings = [
            Heading(
                ANGLE_VALUE.header(_("Closing angle"), scope.display),
                _("At the end, from the point behind to the foresight"),
            ),
            Heading(headings[0].text, sigma_tip()),
            Heading(
                ANGLE_SIGMA.header(_("Tolerance / √n"), scope.display),
                _("For one angle. Empty allows three times the σ of the misclosure."),
            ),
            Heading(_("Least ratio 1 :"), _("The linear misclosure may be the length divided by this.")),
        ]
        fields = (ANGLE_VALUE, ANGLE_SIGMA, ANGLE_SIGMA, NUMBER_VALUE)
        paths = (("closing_angle", "value"), ("closing_angle", "sigma"), ("angle_tolerance",), ("least_ratio",))
        cells = [Cell(field, scope.path(*path)) for field, path in zip(fields, paths, strict=True)]
        closing = [FixedSheet(scope, "closing", closing_headings, {_("End"): cells})]
    return [
        (
            Choice(
                _("Kind"),
                scope.path("closure"),
                closures,
                _("A traverse that ends on a known point is checked and adjusted."),
            ),
        ),
        NamedPoints(scope, roles, title=_("Known points")),
        FixedSheet(scope, "defaults", headings, defaults),
        *closing,
        _Legs(scope, scope.path("legs"), Leg(), specs, _("Legs")),
    ]


def inverse(scope: Scope, form: Inverse) -> list[Item]:
    methods: dict[str | bool, str] = {
        "inverse": _("Distance and bearings"),
        "polar": _("Polar point"),
        "setting-out": _("Setting out"),
    }
    choice = (Choice(_("Task"), scope.path("method"), methods, _("What is given, and what is sought")),)
    station, backsight = Role(_("Station"), "station"), Role(_("Backsight"), "backsight")
    if form.method == "inverse":
        return [choice, NamedPoints(scope, [Role(_("From"), "station"), Role(_("To"), "target")], title=_("Points"))]
    if form.method == "setting-out":
        targets = NamedPoints(scope, "targets", title=_("Points to set out"))
        return [choice, NamedPoints(scope, [station, backsight], title=_("Points")), targets]
    angle = _("Angle from the backsight") if form.backsight else _("Bearing")
    return [
        choice,
        NamedPoints(scope, [station, backsight, Role(_("New point"), "point", new=True)], title=_("Points")),
        _quantities(scope, [(angle, ANGLE, ("angle",)), (_("Distance"), LENGTH, ("distance",))]),
        _("With no backsight, the angle is the bearing."),
    ]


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
    roles = [Role(_("First point"), "first"), Role(_("Second point"), "second")]
    roles += [Role(_("Third point"), "third")] * (form.method == "resection")
    at, between, bearing, distance = (
        _("Angle at {point}"),
        _("Angle from {0} to {1}"),
        _("Bearing {0} → {1}"),
        _("Distance {0} – {1}"),
    )
    quantities: dict[str, list[Quantity]] = {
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
    points = NamedPoints(scope, [*roles, Role(_("New point"), "point", new=True)], title=_("Points"))
    return [tuple(choices), points, _quantities(scope, quantities[form.method])]


def height(scope: Scope, form: Height) -> list[Item]:
    methods: dict[str | bool, str] = {"slope": _("Slope distance"), "horizontal": _("Horizontal distance")}
    earths: dict[str | bool, str] = {False: _("Flat"), True: _("Curvature and refraction")}
    quantities: list[Quantity] = [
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
        NamedPoints(scope, [Role(_("Station"), "station"), Role(_("New point"), "point", new=True)], "z", _("Points")),
        _quantities(scope, quantities),
    ]


def triangle(scope: Scope, _form: Triangle) -> list[Item]:
    quantities: list[Quantity] = [(element_caption(i), LENGTH if i < 3 else ANGLE, ("elements", i)) for i in range(6)]
    return [
        _quantities(scope, quantities, [("symbols", i) for i in range(6)]),
        _("Give any three elements, at least one of them a side."),
    ]


def area(scope: Scope, _form: Area) -> list[Item]:
    return [NamedPoints(scope, "corners", title=_("Corners, in order round the boundary"))]

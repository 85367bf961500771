"""Examples for what the course's exercises do not cover. Their numbers are made up."""

from surveycalc.i18n import _
from surveycalc.project.examples.example import Example
from surveycalc.tasks.base.form import Measured, Point
from surveycalc.tasks.cogo.converting import Conversion
from surveycalc.tasks.cogo.spatial_fit import SpatialMatch
from surveycalc.tasks.cogo.transformation import Match, Transformation
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.formula.adjustment import Model
from surveycalc.tasks.formula.task import Formula, Variable
from surveycalc.tasks.traverse.form import Leg
from surveycalc.tasks.traverse.task import Traverse


def own_examples() -> dict[str, Example]:
    office = {"linked-traverse": _linked_traverse(), "field-book": _field_book(), "helmert": _helmert()}
    office |= {"seven-parameters": _seven_parameters(), "conversion": _conversion()}
    return office | _adjustments()


def _adjusted(
    name: str, description: str, model: Model, conditions: list[str], derived: str, **inputs: str | tuple[str, str]
) -> Example:
    """An input is a constant, an observation with its σ, or an unknown, whose approximate value follows a ~."""
    variables = tuple(
        Variable(entry.lstrip("~"), name=key, unknown=entry[0] == "~")
        if isinstance(entry, str)
        else Variable(*entry, name=key)
        for key, entry in inputs.items()
    )
    return Example(Formula(name, description, (), derived, variables, model, "\n".join(conditions)))


def _coordinates(sigma: str, *places: tuple[str, str]) -> dict[str, tuple[str, str]]:
    pairs = ((i, zip("yx", place, strict=True)) for i, place in enumerate(places, 1))
    return {f"{axis}{i}": (f"{value} m", sigma) for i, pair in pairs for axis, value in pair}


def _adjustments() -> dict[str, Example]:
    return {
        "triangle-angles": _adjusted(
            _("Adjustment: the angles of a triangle"),
            _("All three angles are measured, so they must add up to a half turn. The side b follows from a."),
            "conditional", ["alpha + beta + gamma = 180°"], "b = a*sin(beta)/sin(alpha)",
            alpha=("41°33'20\"", '10"'), beta=("78°57'10\"", '10"'), gamma=("59°29'50\"", '15"'), a="120 m",
        ),
        "levelling-loop": _adjusted(
            _("Adjustment: a levelling loop"),
            _("A loop runs from the benchmark A over B, C and D. Find their heights, and the rise from B to D."),
            "parametric", ["h1 = HB - HA", "h2 = HC - HB", "h3 = HD - HC", "h4 = HA - HD"], "hBD = HD - HB",
            h1=("1.332 m", "2 mm"), h2=("1.785 m", "3 mm"), h3=("-0.450 m", "2 mm"), h4=("-2.661 m", "4 mm"),
            HA="320 m", HB="~321 m", HC="~323 m", HD="~323 m",
        ),
        "line-fit": _adjusted(
            _("Adjustment: a line through points"),
            _("Both coordinates of each point have errors. Find the line, and its bearing."),
            "general", [f"y{i} = k*x{i} + n" for i in range(1, 6)], "nu = atan(k)",
            **_coordinates("5 cm", ("5.03", "0"), ("24.96", "10.02"), ("45.09", "19.98"), ("64.94", "30.03"),
                           ("85.02", "39.96")),
            k="~2", n="~5 m",
        ),
        "circle-fit": _adjusted(
            _("Adjustment: a circle through points"),
            _("Five points were measured on a round tank. Find its centre C, its radius and its area."),
            "general", [f"hypot(y{i} - yC, x{i} - xC) = R" for i in range(1, 6)], "S = pi*R^2",
            **_coordinates("5 mm", ("100.004", "210.006"), ("108.003", "205.991"), ("105.995", "191.996"),
                           ("92.004", "194.005"), ("93.992", "208.001")),
            yC="~100 m", xC="~200 m", R="~10 m",
        ),
    }  # fmt: skip


def _linked_traverse() -> Example:
    legs = (("P1", "67°22'51\"", "130.004"), ("P2", "225°14'18\"", "129.993"), ("C", "120°30'44\"", "125.006"))
    form = Traverse(
        _("Linked traverse"),
        _("Three legs run from B to the known point C. Does the traverse close within its tolerances?"),
        backsight="A",
        start="B",
        legs=tuple(Leg(to, Measured(angle), Measured(distance)) for to, angle, distance in legs),
        angle_sigma='5"',
        distance_sigma="5 mm",
        closure="linked",
        foresight="D",
        closing_angle=Measured("216°52'15\""),
    )
    places = (("A", "1000", "2200"), ("B", "1000", "2000"), ("C", "1340", "2075"), ("D", "1540", "2075"))
    return Example(form, tuple(Point(*place) for place in places))


def _field_book() -> Example:
    rows = (
        ("A", "B", "0°00'04\"", "89°25'36\"", "200.011"), ("A", "T", "53°07'51\"", "88°51'13\"", "150.031"),
        ("A", "T", "233°07'45\"", "271°08'43\"", "150.029"), ("A", "B", "179°59'56\"", "270°34'20\"", "200.009"),
        ("B", "T", "0°00'03\"", "89°38'52\"", "162.790"), ("B", "A", "47°29'26\"", "90°34'25\"", "200.012"),
        ("B", "A", "227°29'18\"", "269°25'31\"", "200.009"), ("B", "T", "179°59'57\"", "270°21'04\"", "162.792"),
    )  # fmt: skip
    form = FieldBook(
        _("Two stations in both faces"),
        _("A and B sight each other and T. See the means, and then adjust them as a network."),
        pointings=tuple(Pointing(*row, instrument_height="1.55", target_height="1.55") for row in rows),
    )
    return Example(form, (Point("A", "1000", "2000", "300"), Point("B", "1200", "2000", "302")))


def _helmert() -> Example:
    rows = (
        ("K1", "0", "0", "461000.004", "100999.997"), ("K2", "100", "0", "461079.995", "100940.006"),
        ("K3", "100", "80", "461128.007", "101003.996"), ("K4", "0", "80", "461047.996", "101064.003"),
        ("H1", "30", "25", "", ""), ("H2", "65", "55", "", ""),
    )  # fmt: skip
    form = Transformation(
        _("A site grid into the state grid"),
        _("Four corners are known in both systems. Where do the two new points fall, and how precisely?"),
        points=tuple(Match(*row) for row in rows),
    )
    return Example(form)


def _seven_parameters() -> Example:
    rows = (
        ("G1", "4296787.418", "1104404.157", "4566655.798", "4297422.849", "1104190.127", "4567093.739"),
        ("G2", "4285713.256", "1106344.616", "4576855.171", "4286348.768", "1106131.049", "4577293.375"),
        ("G3", "4284135.731", "1121105.544", "4574316.795", "4284772.031", "1120892.275", "4574755.312"),
        ("G4", "4296463.780", "1121927.409", "4562880.507", "4297100.197", "1121713.697", "4563318.795"),
        ("G5", "4292285.203", "1112037.453", "4568916.624", "4292921.022", "1111823.737", "4569354.788"),
        ("N1", "4289374.581", "1113680.761", "4571226.724"),
        ("N2", "4296538.644", "1111538.743", "4565050.438"),
    )
    form = Transformation(
        _("Seven parameters between two datums"),
        _("Five points have Earth-centred coordinates in an old datum and from GNSS. Bring N1 and N2 across."),
        model="spatial",
        spatial_points=tuple(SpatialMatch(*row) for row in rows),
    )
    return Example(form)


def _conversion() -> Example:
    rows = (
        ("M1", "462310.52", "101245.18", "298.41"), ("M2", "462688.07", "101402.93", "301.77"),
        ("M3", "462754.36", "100961.40", "295.06"), ("M4", "462402.81", "100874.65", ""),
    )  # fmt: skip
    form = Transformation(
        _("From the old state grid to the new"),
        _("Four boundary marks are known in D48/GK. Where are they in D96/TM, and how far can that be trusted?"),
        model="convert",
        conversion=Conversion("EPSG:3912", "EPSG:3794", points=tuple(Point(*row) for row in rows)),
    )
    return Example(form)

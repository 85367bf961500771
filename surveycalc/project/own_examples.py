"""Examples for what the course's exercises do not cover. Their numbers are made up."""

from typing import NamedTuple

from surveycalc.i18n import _
from surveycalc.project.document import Project
from surveycalc.tasks import Task
from surveycalc.tasks.field_book import FieldBook, Pointing
from surveycalc.tasks.form import Measured, Point
from surveycalc.tasks.transformation import Match, Transformation
from surveycalc.tasks.traverse import Leg, Traverse


class Example(NamedTuple):
    form: Task
    points: tuple[Point, ...] = ()

    @property
    def project(self) -> Project:
        return Project(points=self.points, calculations=(self.form,))


def own_examples() -> dict[str, Example]:
    return {"linked-traverse": _linked_traverse(), "field-book": _field_book(), "helmert": _helmert()}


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

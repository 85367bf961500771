"""The example that the window opens with. It stands apart, so that the start needs no other task."""

from surveycalc.i18n import _
from surveycalc.project.examples.example import Example
from surveycalc.tasks.base.form import Measured, Point
from surveycalc.tasks.traverse.form import Leg
from surveycalc.tasks.traverse.task import Traverse

FIRST = "open-traverse"


def first_example() -> Example:
    legs = (("T1", "100°", "75"), ("T2", "230°", "50"), ("T3", "75°", "100"))
    return Example(
        Traverse(
            _("Open traverse"),
            _("Three legs run from B, oriented on A. How precise is each new point, and how are they correlated?"),
            backsight="A",
            start="B",
            legs=tuple(Leg(to, Measured(angle), Measured(distance)) for to, angle, distance in legs),
            angle_sigma="2'",
            distance_sigma="5 cm",
        ),
        (Point("A", "461300", "100600"), Point("B", "461400", "100550")),
    )

"""What is typed in a traverse is used, or a warning points at the cell that keeps it from being used."""

import pytest
from msgspec.structs import replace

from surveycalc.tasks.base.form import Measured
from surveycalc.tasks.traverse.task import Leg, Traverse
from tests.support import outcome_of

KNOWN = {"A": (0, -100), "B": (0, 0), "C": (100, 100), "D": (200, 100)}
LEGS = tuple(Leg(to, Measured(angle, '5"'), Measured("100", "5 mm")) for to, angle in (("P", "180°"), ("C", "270°")))
LINKED = Traverse(backsight="A", start="B", legs=LEGS, closure="linked")
CLOSING = Measured("180°", '5"')


@pytest.mark.parametrize(
    ("changes", "words", "field"),
    [
        ({"closing_angle": CLOSING}, "has no foresight", ("foresight",)),
        ({"closing_angle": Measured(sigma='5"')}, "has no foresight", ("foresight",)),
        ({"angle_tolerance": '10"'}, "no angular misclosure", ("angle_tolerance",)),
        ({"foresight": "D"}, "Angle at C", ("closing_angle", "value")),
        ({"foresight": "D", "closing_angle": Measured("180°")}, "10″ and 5 mm are assumed", ()),
        ({"closure": "open", "legs": LEGS[:1], "closing_angle": CLOSING}, "An open traverse", ("closure",)),
        ({"closure": "open", "legs": LEGS[:1], "foresight": "D"}, "An open traverse", ("closure",)),
        ({"closure": "open", "legs": LEGS[:1], "angle_tolerance": '10"'}, "An open traverse", ("closure",)),
    ],
)
def test_an_entry_that_cannot_be_used_is_named(changes, words, field):
    (problem,) = outcome_of(replace(LINKED, **changes), **KNOWN).result.problems
    assert words in problem.message
    assert problem.cell[2:] == field


def test_a_complete_closing_gets_no_warning():
    form = replace(LINKED, foresight="D", closing_angle=CLOSING, angle_tolerance='10"')
    assert outcome_of(form, **KNOWN).result.problems == []

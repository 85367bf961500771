import pytest
from pytest import approx

from surveycalc.forms.model.fields import OFFSET_VALUE
from surveycalc.forms.model.tables import Scope
from surveycalc.forms.pages import pages
from surveycalc.problems import InputError
from surveycalc.project.computing import Computation
from surveycalc.project.edits import get
from surveycalc.project.examples.catalogue import examples
from surveycalc.units.printing import Display


def read(typed, lengths="m"):
    display = Display(lengths=lengths)
    return OFFSET_VALUE.number(OFFSET_VALUE.store(typed, display), display)[0]


@pytest.mark.parametrize(
    ("typed", "metres"),
    [("15 L", -15), ("l3,5", -3.5), ("15R", 15), ("D 2.5", 2.5), ("50 cm L", -0.5), ("-4", -4), ("4 m", 4)],
)
def test_the_side_of_an_offset_is_its_sign(typed, metres):
    assert read(typed) == approx(metres)


def test_an_offset_with_a_side_is_in_the_unit_of_the_job():
    assert read("10 L", "ft") == approx(-3.048)


@pytest.mark.parametrize("typed", ["-15 L", "L 15 R", "10+5 L"])
def test_a_side_that_leaves_the_sign_in_doubt_is_refused(typed):
    with pytest.raises(InputError):
        read(typed)


@pytest.mark.parametrize("key", ["two-lines", "line-and-circle"])
def test_the_offset_of_a_line_that_is_cut_takes_its_side(key):
    project = examples()[key].project
    items = [item for page in pages(Scope(Computation(project), 0)) for item in page.items]
    table = next(item for item in items if getattr(item, "name", "") == "quantities")
    last = len(table) - 1
    assert get(table.write([(last, 0, "2.5 L")]), table.cell(last, 0).path) == "-2.5"

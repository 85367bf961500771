"""A job in feet, in the window. Above all, no way of typing or copying a length changes what it means."""

import pytest
from pytest import approx

from surveycalc.forms.model.fields import LENGTH_ERROR, LENGTH_SIGMA, LENGTH_VALUE
from surveycalc.forms.model.tables import Scope
from surveycalc.forms.pages import pages
from surveycalc.forms.sliders import tables_of
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project, Settings
from surveycalc.project.feet import in_foot_of_system
from surveycalc.project.georeference import Georeference
from surveycalc.tasks.formula.task import Formula
from surveycalc.tasks.formula.variables import Variable
from surveycalc.tasks.network.form import Observation
from surveycalc.tasks.network.task import Network
from surveycalc.units.dimensions import LENGTH
from surveycalc.units.printing import Display
from surveycalc.units.reading import read_value
from tests.test_feet import CONTROL

FEET = Display(lengths="ft")


def eastings(user):
    return [read_value(point.y, LENGTH) for point in user.window.session.project.points]


@pytest.fixture
def typist(user):
    """Has typed a point in metres."""
    user.menu("new")
    user.task("Points")
    user.enter("points", 0, 0, "A\t304.8\t0")
    return user


def test_control_in_feet_comes_up_in_feet_and_one_undo_brings_them_back(user, tmp_path):
    (tmp_path / "control.csv").write_text(CONTROL)
    user.open(tmp_path / "control.csv")
    user.task("Points")
    assert user.headers("points")[1] == "y (E) [usft]"
    assert user.rows("points")[0][1:4] == ["50 000.000", "50 000.000", "800.000"]
    assert any(text.endswith("00 usft") for text in user.plot_texts())
    assert "y 50 000" in user.plot_texts()
    user.choose("lengths", "ft")
    assert user.rows("points")[0][1] == "50 000.100"
    user.menu("undo")
    assert user.rows("points")[0][1] == "50 000.000"
    assert user.find("lengths").currentText() == "usft"


def test_a_bare_number_has_the_unit_of_its_header_for_good(typist):
    typist.choose("lengths", "ft")
    typist.enter("points", 1, 0, "B\t500\t0")
    assert [row[1] for row in typist.rows("points")[:2]] == ["1000.000", "500.000"]
    typist.choose("lengths", "m")
    assert eastings(typist) == approx([304.8, 152.4])


def test_editing_a_value_that_was_typed_in_metres_starts_from_its_unit(typist):
    typist.choose("lengths", "ft")
    typist.cell("points", 0, 1)
    typist.keys("F2", "Home")
    typist.type("1\n")
    assert eastings(typist) == approx([1304.8])


def test_filling_down_keeps_the_length(typist):
    typist.enter("points", 1, 0, "B")
    typist.choose("lengths", "ft")
    typist.cell("points", 1, 1)
    typist.keys("Ctrl+D")
    assert eastings(typist) == approx([304.8, 304.8])


@pytest.mark.parametrize(("copied", "pasted"), [("m", "ft"), ("ft", "m"), ("ft", "usft"), ("ft", "ft")])
def test_a_copy_keeps_the_length_across_a_change_of_unit(typist, copied, pasted):
    typist.enter("points", 1, 0, "B")
    typist.choose("lengths", copied)
    typist.cell("points", 0, 1)
    typist.keys("Ctrl+C")
    typist.choose("lengths", pasted)
    typist.cell("points", 1, 1)
    typist.keys("Ctrl+V")
    assert eastings(typist) == [304.8, 304.8]


def test_few_decimals_hide_no_typed_digit_and_no_sigma(user):
    user.menu("open-traverse")
    sigmas = user.rows()[0][3:5]
    user.choose("decimals", "0")
    assert "." not in user.rows()[0][1]
    assert user.rows()[0][3:5] == sigmas
    assert LENGTH_VALUE.show("12.34567", Display(decimals=0)) == "12.34567"


@pytest.mark.parametrize(
    ("field", "typed", "in_metres"),
    [
        (LENGTH_SIGMA, "0.01", "3.048"),
        (LENGTH_SIGMA, "±0.01 + 2 ppm", "3.048 + 2 ppm"),
        (LENGTH_SIGMA, "2 mm + 2 ppm", "2.0 + 2 ppm"),
        (LENGTH_SIGMA, "2 ppm", "0.0 + 2 ppm"),
        (LENGTH_ERROR, "tape 100/99.9", "30.48 → 30.44952 m"),
        (LENGTH_VALUE, "1 000.5", "304.9524"),
    ],
)
def test_each_bare_part_of_a_typed_length_takes_the_foot(field, typed, in_metres):
    assert field.show(field.store(typed, FEET), Display()) == in_metres


def test_a_sigma_that_was_typed_in_bare_millimetres_is_edited_with_them():
    assert LENGTH_SIGMA.retyped("2 + 2 ppm", FEET) == "2 mm + 2 ppm"


def table_of(form, name):
    computation = Computation(Project(Settings(lengths="ft"), calculations=(form,)))
    return next(
        table for table in tables_of(pages(Scope(computation, 0, computation.outcome(0)))) if table.name == name
    )


def test_another_kind_of_length_keeps_its_metres():
    table = table_of(Network(observations=(Observation("distance", "A", "B", "100"),)), "observations")
    assert table.write([(0, 0, "slope")]).calculations[0].observations[0].value == "100"


def test_a_formulas_bare_value_takes_the_foot_only_when_it_becomes_a_length():
    def value(variable):
        table = table_of(Formula(text="b = 2*a", variables=(variable,)), "variables")
        return table.write([(0, 1, "0.01 ft")]).calculations[0].variables[0].value

    assert value(Variable("40", name="a")) == "40 ft"
    assert value(Variable("40", "1 cm", name="a")) == "40"


@pytest.mark.parametrize(
    ("system", "unit"), [("EPSG:2263", "usft"), ("EPSG:2222", "ft"), ("EPSG:3794", "m"), ("", "m")]
)
def test_a_system_in_feet_brings_its_foot(system, unit):
    assert in_foot_of_system(Project(georeference=Georeference(system))).settings.lengths == unit

"""A point's name is only a label, so another name must give the same numbers."""

import pytest
from msgspec.structs import replace
from pytest import approx

import surveycalc
from surveycalc.problems import InputError
from surveycalc.project import storage
from surveycalc.project.document import SourceChoice
from surveycalc.project.examples.catalogue import examples
from surveycalc.project.renaming import names_of, point_renamed
from surveycalc.tasks.base.form import Correlation, Measured, Point
from surveycalc.tasks.cogo.inverse import Inverse
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.formula.task import Formula, Variable
from surveycalc.tasks.network.form import Baseline, NetworkPoint
from surveycalc.tasks.network.task import Network
from tests.project.test_coordinates import BOOK, NETWORK, TRUE, A, B, listed, place, pointing
from tests.support import FIXTURES, project_of

PROJECTS = {key: example.project for key, example in examples().items()}
PROJECTS["format 1"] = storage.read(FIXTURES / "format-1.survey")


def numbers(project):
    calculations = surveycalc.run(project)["calculations"]
    return [c["status"] for c in calculations], [
        r["value"] for c in calculations for r in c.get("results", {}).values()
    ]


@pytest.mark.parametrize("key", PROJECTS)
def test_renaming_every_point_changes_no_number(key):
    before = after = PROJECTS[key]
    for name in names_of(before):
        after = point_renamed(after, name, f"Q{name}")
    assert numbers(after) == (numbers(before)[0], approx(numbers(before)[1]))
    expected = {f"Q{name}": approx(entry | {"name": f"Q{name}"}) for name, entry in listed(before).items()}
    assert listed(after) == expected


def test_what_is_left_out_and_what_was_chosen_follow_and_other_text_does_not():
    network = replace(NETWORK, left_out=("distance\tA\t\tB",), baselines=(Baseline("B", "N", used=False),))
    project = replace(project_of(BOOK, network, A=replace(A, code="B"), B=B), sources=(SourceChoice("B", "register"),))
    project = point_renamed(project, "B", "K")
    rows = surveycalc.run(project)["calculations"][1]["observations"]
    assert next((row["kind"], row["to"]) for row in rows if not row["used"]) == ("distance", "K")
    assert (project.points[0].code, project.sources[0].point) == ("B", "K")
    assert project.calculations[1].baselines[0].start == "K"


def test_a_formula_follows_by_reference_and_by_symbol():
    formula = Formula(
        "F", text="yT = yA + d\nxT = n + HA", variables=(Variable("x(A)", name="n"), Variable("5 m", name="d"))
    )
    project = point_renamed(point_renamed(project_of(formula, A=A), "A", "pillar 1"), "T", "new one")
    assert place(listed(project)["new one"]) == [1005, 2300, None]


def test_a_correlation_follows_the_symbols_of_a_renamed_point():
    form = Inverse("I", method="polar", station="A", angle=Measured("45°"), distance=Measured("10"))
    form = replace(form, correlations=(Correlation("yA", "xA", "0.5"),))
    project = point_renamed(project_of(form, A=Point("A", "0", "0", sy="10 mm", sx="10 mm")), "A", "K")
    ellipse = surveycalc.run(project)["calculations"][0]["points"]["T"]["ellipse"]
    assert ellipse["a"] == approx(0.01 * 1.5**0.5)


def test_merged_stations_keep_their_own_orientations_and_what_was_left_out():
    true = TRUE | {"A2": TRUE["A"], "M": (1000, 2050, 300)}
    turned = (
        replace(pointing("A2", "B", true=true), direction="100°"),
        replace(pointing("A2", "M", true=true), direction="10°"),
    )
    book = FieldBook("Book", pointings=BOOK.pointings + turned)
    project = project_of(book, replace(NETWORK, left_out=("distance\tA2\t\tB",)), A=A, B=B)
    project = point_renamed(project, "A2", "A")
    assert place(listed(project)["M"]) == approx(true["M"], abs=1e-3)
    rows = surveycalc.run(project)["calculations"][1]["observations"]
    assert [row["used"] for row in rows if (row["kind"], row["to"]) == ("distance", "B")] == [True, False]


def test_a_merge_keeps_the_values_of_the_name_that_stays_and_fills_its_gaps():
    network = Network(points=(NetworkPoint("K"), NetworkPoint("A", plane="fixed")))
    project = point_renamed(project_of(network, A=A, K=Point("K", "1", "2")), "A", "K")
    assert project.points == (Point("K", "1", "2", "300", code="PIN"),)
    assert project.calculations[0].points == (NetworkPoint("K", plane="fixed"),)


def test_a_measured_height_stays_weighted_beside_a_fixed_position():
    measured = Point("G", "1", "2", "3", "10 mm", "10 mm", "20 mm", weighted=True)
    (point,) = point_renamed(project_of(G=measured, K=(1, 2)), "G", "K").points
    assert (point.z, point.is_weighted("y"), point.is_weighted("z")) == ("3", False, True)


@pytest.mark.parametrize(
    ("old", "new", "said"), [("N", "A", "observation between N and A"), ("Z", "Y", "no point Z"), ("A", "", "new name")]
)
def test_what_cannot_be_done_is_refused(old, new, said):
    with pytest.raises(InputError, match=said):
        point_renamed(project_of(BOOK, A=A), old, new)

import pytest
from msgspec.structs import replace
from pytest import approx

from surveycalc.project.computing import Computation
from surveycalc.project.edits import put
from surveycalc.project.examples.catalogue import examples
from surveycalc.project.examples.joining import with_example
from surveycalc.tasks.base.equation_task import Derived
from surveycalc.tasks.base.form import Measured, Point
from surveycalc.tasks.cogo.inverse import Inverse
from surveycalc.tasks.formula.task import Formula, Variable
from surveycalc.tasks.network.form import NetworkPoint, Observation, Pair
from surveycalc.tasks.network.task import Network
from tests.support import braced, messages, project_of, solve

TRAVERSE = examples()["open-traverse"].form
CONTROL = {point.name: point for point in examples()["open-traverse"].points}


def test_a_measured_leg_keeps_its_precision_in_an_inverse():
    assert solve(TRAVERSE, Inverse(station="T2", target="T3"), **CONTROL)["results"]["d"]["sigma"] == approx(0.05)


def test_true_errors_travel_with_a_point():
    form, points = examples()["traverse-leg"]
    result = solve(form, Inverse(station="B", target="C"), **{point.name: point for point in points})
    assert result["results"]["d"]["error"] == approx(0.05)


def test_a_formula_takes_points_by_name_and_by_reference():
    formula = Formula(text="d = hypot(yT3 - yT2, north - xT2)", variables=(Variable("x(T3)", name="north"),))
    assert solve(TRAVERSE, formula, **CONTROL)["results"]["d"]["sigma"] == approx(0.05)


@pytest.mark.parametrize("fixed", [("P0_0", "P2_2"), ()])
def test_a_networks_points_bring_their_joint_covariance(fixed):
    _truth, network = braced(fixed=fixed, approximate=True, pairs=(Pair("P0_2", "P2_0"),))
    line, results = solve(network)["lines"][0], solve(network, Inverse(station="P0_2", target="P2_0"))["results"]
    assert (results["d"]["value"], results["d"]["sigma"]) == approx((line["distance"], line["distance_sigma"]))
    assert results["nuP02P20"]["sigma"] == approx(line["bearing_sigma"])


def test_correlations_survive_a_network_that_hangs_on_a_weighted_point():
    points = (NetworkPoint("T3", plane="weighted"), NetworkPoint("Q"))
    vector = tuple(Observation(kind, "T3", "Q", value, "2 mm") for kind, value in (("dy", "30"), ("dx", "40")))
    result = solve(TRAVERSE, Network(points=points, observations=vector), Inverse(station="T3", target="Q"), **CONTROL)
    assert (result["results"]["d"]["value"], result["results"]["d"]["sigma"]) == approx((50, 0.002))


def test_a_cycle_is_named():
    polar = Inverse(method="polar", angle=Measured("10°"), distance=Measured("5"))
    result = solve(
        replace(polar, name="One", station="Q", point="P"), replace(polar, name="Two", station="P", point="Q")
    )
    assert result["status"] == "failed"
    assert "cycle: One → Two → One" in messages(result)


def test_a_point_that_is_computed_twice_is_pointed_out():
    result = solve(TRAVERSE, replace(TRAVERSE, name="Copy"), Inverse(station="A", target="T3"), **CONTROL)
    assert "The one from “Open traverse” is used" in messages(result)


def test_a_point_listed_twice_with_different_coordinates_is_not_guessed():
    result = solve(TRAVERSE, **CONTROL, again=Point("A", "1", "2"))
    assert result["status"] == "failed"
    assert "more than once" in messages(result)


def test_an_edit_recomputes_what_depends_on_it_and_nothing_else():
    project = project_of(TRAVERSE, Inverse(station="A", target="T3"), Inverse(station="A", target="B"), **CONTROL)
    first = Computation(project)
    before = first.outcomes()
    after = Computation(put(project, ("calculations", 0, "legs", 0, "angle", "value"), "90°"), first).outcomes()
    assert [old is new for old, new in zip(before, after, strict=True)] == [False, False, True]


def test_examples_with_the_same_point_names_can_share_a_project():
    project = project_of()
    for example in examples().values():
        project = with_example(project, example.project)
    for outcome, example in zip(Computation(project).outcomes(), examples().values(), strict=True):
        if isinstance(alone := Computation(example.project).outcome(0).result, Derived):
            assert [r.value for r in outcome.result.propagation.values()] == [
                r.value for r in alone.propagation.values()
            ]
        assert outcome.problems == []


def test_a_check_on_a_known_point_warns_without_making_a_cycle():
    there = Formula(text="yC = yA + 10 m\nxC = xA")
    back = Formula("Back", text="yA = yC - 11 m\nxA = xC")
    for forms in ((there, back), (back, there)):
        outcomes = Computation(project_of(*forms, A=(0, 0))).outcomes()
        found = {outcome.form.text: [(p.severity, p.points) for p in outcome.problems] for outcome in outcomes}
        assert found == {there.text: [("warning", ("A",))], back.text: []}


@pytest.mark.parametrize(("role", "warns"), [("fixed", False), ("weighted", False), ("datum", True)])
def test_a_networks_control_hides_nothing_and_is_not_computed_to_find_that_out(role, warns, monkeypatch):
    points = (NetworkPoint("A", "5", "5", plane=role, sy="1 mm", sx="1 mm"), NetworkPoint("Q", "35", "45"))
    vector = tuple(Observation(kind, "A", "Q", value, "2 mm") for kind, value in (("dy", "30"), ("dx", "40")))
    project = project_of(
        Network(points=points, observations=vector), Inverse(station="A", target="B"), A=(0, 0), B=(3, 4)
    )
    if not warns:
        monkeypatch.setattr(Network, "compute", lambda *_arguments: pytest.fail("the network was computed"))
    assert [problem.points for problem in Computation(project).outcome(1).problems] == ([("A",)] if warns else [])

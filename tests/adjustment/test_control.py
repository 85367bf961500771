"""Known points that do not fit are named, with how far they miss, and no observation takes the blame."""

import re

import pytest
from msgspec.structs import replace
from pytest import approx

from surveycalc.project.edits import put
from surveycalc.tasks.cogo.inverse import Inverse
from surveycalc.tasks.network.form import TOTAL_STATION
from surveycalc.tasks.network.task import Network
from tests import trials
from tests.random_surveys import Survey
from tests.round_earth import World
from tests.support import largest_miss, messages, outcome_of, project_of, solve, spoiled


@pytest.mark.parametrize("fault", ["10 cm", "swapped", "dummy"])
@pytest.mark.parametrize("seed", range(4))
def test_wrong_control_is_named_and_the_remedy_gives_the_truth(fault, seed):
    truth, form = trials.braced(seed, precision="guarded")
    form, wrong = trials.with_bad_control(form, seed, fault)
    assert trials.names_bad_control(form, wrong)
    remedy = outcome_of(form).problems[0].remedy
    mended = solve(put(project_of(form), remedy.path, remedy.value).calculations[0])
    assert wrong <= mended["points"].keys()
    assert largest_miss(mended, truth) < 0.02


def test_the_miss_is_given_in_plan_and_in_height_the_worst_first():
    form = trials.braced(1, heights=True, precision="guarded")[1]
    result = solve(trials.moved(trials.moved(form, "P0_0", dz=0.05), "P2_2", dy=0.12, dx=-0.16))
    assert result["summary"]["suspect_control"] == ["P2_2", "P0_0"]
    assert float(re.search(r"P2_2 does not fit: .* (\d+) mm away", messages(result))[1]) == approx(200, abs=8)
    assert float(re.search(r"P0_0 does not fit: .* (\d+) mm lower", messages(result))[1]) == approx(50, abs=6)


def test_a_swapped_pair_of_three_is_not_taken_for_the_third():
    form = trials.braced(1, fixed=("P0_0", "P0_2", "P2_1"))[1]
    form, wrong = trials.with_bad_control(form, 1, "swapped")
    assert trials.names_bad_control(form, wrong)
    assert "seem to be swapped" in messages(solve(form))


@pytest.mark.parametrize("error", [2.0, 500.0])
def test_of_two_known_points_both_are_named(error):
    form = trials.braced(1, fixed=("P0_0", "P2_2"))[1]
    result = solve(trials.moved(form, "P2_2", dy=error, dx=error))
    assert sorted(result["summary"]["suspect_control"]) == ["P0_0", "P2_2"]
    assert "cannot tell this from an error in" in messages(result)


def test_several_stations_with_dummy_coordinates_are_all_named():
    truth, form = trials.braced(1, fixed=("P0_0", "P0_2", "P2_1", "P1_0", "P1_2"))
    for name, dummy in (("P1_0", 1000), ("P1_2", 2000)):
        form = trials.moved(form, name, dummy - truth[name][0], dummy - truth[name][1])
    assert trials.names_bad_control(form, {"P1_0", "P1_2"})


@pytest.mark.parametrize("seed", range(8))
def test_a_blunder_of_any_size_is_not_put_down_to_the_control(seed):
    form = trials.with_blunders(trials.braced(seed)[1], seed, 1, (10, 100_000))[0]
    assert not solve(form).get("summary", {}).get("suspect_control")


def test_a_blunder_beside_wrong_control_is_still_flagged():
    form = trials.moved(trials.braced(1, precision="guarded")[1], "P0_0", dy=0.3)
    result = solve(spoiled(form, 59, 0.2))
    assert result["summary"]["suspect_control"] == ["P0_0"]
    assert [row for row, o in enumerate(result["observations"]) if o["flagged"]] == [59]


def test_control_of_the_register_is_tested_on_the_ellipsoid_and_a_weighted_point_too():
    world = World(size=1000, relief=30, seed=1)
    first, *others = world.control("ABDE")
    network = Network("Net", instrument=TOTAL_STATION, field_book="Book")
    wrong = replace(first, x=repr(float(first.x) + 0.1))
    assert world.solve(network, world.book(), points=(wrong, *others))["summary"]["suspect_control"] == ["A"]
    weighted = replace(wrong, sy="1 cm", sx="1 cm", sz="2 cm", weighted=True)
    assert world.solve(network, world.book(), points=(weighted, *others))["summary"]["suspect_control"] == ["A"]
    assert world.solve(network, world.book(), points=(first, *others))["summary"]["suspect_control"] == []


def test_a_grids_scale_does_not_make_a_sound_point_look_wrong():
    form = trials.braced(1, precision="guarded")[1]
    for row, o in enumerate(form.observations):
        if o.kind == "distance":
            form = spoiled(form, row, 150e-6 * float(o.value.split()[0]))
    result = solve(trials.moved(form, "P0_2", dy=0.07, dx=-0.07))
    assert result["summary"]["suspect_control"] == ["P0_2"]
    assert "A scale would explain" in messages(result)


def test_two_known_points_that_agree_with_the_observations_are_not_blamed_for_a_false_start():
    assert "known point" not in messages(Survey("triangulation", 381).solve())


def test_two_swapped_benchmarks_are_named_as_such():
    truth, form = trials.braced(1, heights=True, precision="guarded")
    rise = truth["P2_2"][2] - truth["P0_2"][2]
    form = trials.moved(trials.moved(form, "P0_2", dz=rise), "P2_2", dz=-rise)
    assert trials.names_bad_control(form, {"P0_2", "P2_2"})
    assert "seem to be swapped" in messages(solve(form))


def test_variance_components_do_not_swallow_a_wrong_known_point():
    form = trials.moved(trials.braced(1, variance_components=True)[1], "P0_2", dy=0.06)
    assert solve(form)["summary"]["suspect_control"] == ["P0_2"]


def test_a_calculation_that_takes_points_from_a_failed_adjustment_is_told_so():
    form, inverse = trials.braced(1)[1], Inverse(station="P1_1", target="P1_2")
    assert messages(solve(form, inverse)) == ""
    assert "which fails its test" in messages(solve(spoiled(form, 45, 0.2), inverse))

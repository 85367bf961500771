"""What the precision is scaled by, and that the test finds what the MDB promises."""

import math

import numpy as np
import pytest
from msgspec.structs import replace
from pytest import approx
from scipy import stats

from surveycalc.report.build.reports import report_of
from surveycalc.units.printing import Display
from tests import trials
from tests.support import both_ways, grid, messages, one_way, outcome_of, simulate, solve, spoiled


def stated(form, **factors):
    """The same noise, with each kind's σ stated so many times too small."""

    def restated(o):
        number, unit = o.sigma.split()
        return replace(o, sigma=f"{float(number) / factors.get(o.kind, 1)} {unit}")

    return replace(form, observations=tuple(map(restated, form.observations)))


@pytest.mark.parametrize("seed", range(6))
def test_guarded_precision_is_the_worse_of_the_other_two(seed):
    sigmas = {
        precision: solve(trials.small(seed, precision=precision)[1])["points"]["C"]["sy"]
        for precision in ("guarded", "a-priori", "a-posteriori")
    }
    assert sigmas["guarded"] == approx(max(sigmas["a-priori"], sigmas["a-posteriori"]))


def test_a_height_blunder_does_not_inflate_the_plans_sigma():
    form = trials.braced(3, heights=True, precision="guarded")[1]
    sound, spoilt = solve(form), solve(spoiled(form, 70, 0.5))
    assert spoilt["points"]["P1_1"]["sy"] == approx(sound["points"]["P1_1"]["sy"], rel=0.15)
    assert spoilt["points"]["P1_1"]["sz"] > 20 * sound["points"]["P1_1"]["sz"]
    assert spoilt["summary"]["sigma_scale_height"] > 20
    assert [row for row, o in enumerate(spoilt["observations"]) if o["flagged"]] == [70]
    result = outcome_of(spoiled(form, 70, 0.5)).result
    assert [result.coordinate("P1_1", axis).sigma for axis in "yz"] == approx(
        [spoilt["points"]["P1_1"]["s" + axis] for axis in "yz"]
    )


@pytest.mark.parametrize("precision", ["a-priori", "guarded", "a-posteriori"])
def test_a_bias_of_the_mdbs_size_is_flagged_four_times_in_five_at_little_redundancy(precision):
    found = [trials.finds_its_mdb(trials.small, seed, precision=precision) for seed in range(150)]
    assert np.mean(found) == approx(0.8, abs=3 * math.sqrt(0.8 * 0.2 / 150))


def test_the_mdb_of_tau_is_that_of_the_noncentral_t():
    result = solve(trials.quadrilateral(1)[1])
    row, tau = result["observations"][14], result["summary"]["critical_value"]
    limit = tau * math.sqrt(8 / (9 - tau**2))
    assert stats.nct.sf(limit, 8, row["mdb"] * math.sqrt(row["redundancy"]) / row["sigma"]) == approx(0.8)


def test_a_residual_within_its_own_sigma_is_never_flagged():
    result = solve(spoiled(trials.quadrilateral(None)[1], 14, 0.001))
    assert abs(result["observations"][14]["standardized"]) > result["summary"]["critical_value"]
    assert not trials.raises_alarm(result)


@pytest.mark.parametrize(("factor", "passed"), [(0.2, True), (1, True), (3, False)])
def test_the_verdict_is_the_same_everywhere(factor, passed):
    form = stated(trials.braced(1)[1], direction=factor, distance=factor)
    result, verdict = solve(form), report_of(outcome_of(form), Display()).verdict
    assert result["summary"]["global_test"]["passed"] == passed
    assert ("test passes" in verdict, "test fails" in verdict) == (passed, not passed)
    assert (verdict in messages(result)) == (not passed)


def test_variance_components_find_the_true_sigma_of_each_kind():
    truth, pairs = grid(8)
    form = simulate(truth, both_ways("direction", pairs) + one_way("distance", pairs), fixed=("P0_0", "P7_7"), seed=1)
    wrong = replace(stated(form, direction=3, distance=0.5), variance_components=True)
    result, right = solve(wrong), solve(replace(form, precision="a-priori"))
    assert result["summary"]["variance_components"] == approx({"direction": 3, "distance": 0.5}, rel=0.15)
    assert [kind["sigma0_ratio"] for kind in result["summary"]["kinds"].values()] == approx([1, 1], abs=0.003)
    assert result["points"]["P3_5"]["sy"] == approx(right["points"]["P3_5"]["sy"], rel=0.15)
    assert result["points"]["P3_5"]["degrees_of_freedom"] == approx(
        result["summary"]["kinds"]["distance"]["redundancy"], abs=0.5
    )


def test_a_kind_with_little_redundancy_keeps_its_sigma():
    result = solve(trials.small(1, variance_components=True)[1])
    assert result["summary"]["variance_components"] == {"distance": 1, "bearing": 1}
    assert "too little redundancy" in messages(result)


def test_the_ellipses_of_one_face_details_hold_their_truth_after_three_rounds_between_stations():
    details = [station + number for station in "ABCDEF" for number in "12"]
    jobs = [trials.field_job(seed, 300, one_face=True) for seed in range(25)]
    assert 0.92 <= np.mean([trials.coverage(result, truth, details) for truth, result in jobs]) <= 0.99

import math

import numpy as np
import pytest
from msgspec.structs import replace
from pytest import approx
from scipy import stats

from surveycalc.propagation.ellipses import confidence_factor
from surveycalc.tasks import Network
from surveycalc.tasks.base.form import Correlation
from surveycalc.tasks.network.form import NetworkPoint, Observation, Pair
from tests.support import both_ways, braced, grid, messages, one_way, outcome_of, simulate, solve, spoiled


def column(result, key):
    return np.array([o.get(key, math.nan) for o in result["observations"]])


def levelling(*lines, **fields):
    names = dict.fromkeys(name for line in lines for name in line[:2])
    points = [NetworkPoint(name, z="100", plane="none", height="fixed" if name == "A" else "free") for name in names]
    return Network(points=tuple(points), observations=tuple(Observation("dh", *line) for line in lines), **fields)


@pytest.mark.parametrize("seed", range(4))
def test_residuals_do_not_depend_on_the_datum(seed):
    datums = [{"datum": ("P0_0", "P0_1")}, {"datum": ("P2_2", "P0_2", "P1_0")}, {"fixed": ("P1_1",)}, {}]
    first, *others = (solve(braced(seed=seed, **{"fixed": ()} | datum)[1]) for datum in datums)
    assert [result["summary"]["defect"] for result in (first, *others)] == [3, 3, 1, 3]
    for other in others:
        for key in ("residual", "redundancy", "standardized"):
            assert column(other, key) == approx(column(first, key), rel=1e-5, abs=1e-8)


@pytest.mark.parametrize(
    ("kinds", "heights", "defect", "words"),
    [
        (["direction"], False, 4, "rotation, scale"), (["distance", "bearing"], False, 2, "(shift in y, shift in x)"),
        (["direction", "slope", "zenith"], True, 4, "shift in height, rotation"),
        (["direction", "zenith"], True, 5, "scale"),
        (["dy", "dx", "dz"], True, 3, "shift in height)"), (["dh"], True, 1, "(shift in height)"),
        (["slope"], True, 6, "tilt"),
    ],
)  # fmt: skip
def test_the_defect_is_found_and_redundancy_numbers_sum_to_r(kinds, heights, defect, words):
    truth, _pairs = grid(3, heights=heights)
    pairs = [(a, b) for a in truth for b in truth if a < b]
    result = solve(simulate(truth, [s for kind in kinds for s in both_ways(kind, pairs)], approximate=True, seed=2))
    summary = result["summary"]
    assert summary["defect"] == defect
    assert column(result, "redundancy").sum() == approx(summary["observations"] - summary["unknowns"] + defect)
    assert words in messages(result)


def test_a_free_networks_precision_is_that_of_the_pseudoinverse():
    truth, pairs = grid(3)
    solution = outcome_of(simulate(truth, one_way("distance", pairs), approximate=True)).result.solution
    design = (solution.design.whitening @ solution.equations.matrix).toarray()
    everything = np.arange(18)
    assert solution.cofactors.columns(everything) == approx(np.linalg.pinv(design.T @ design, 1e-10), abs=1e-14)
    assert solution.cofactors.entries(everything, everything) == approx(
        np.diag(np.linalg.pinv(design.T @ design, 1e-10))
    )


@pytest.mark.parametrize("precision", ["a-priori", "a-posteriori"])
def test_95_percent_ellipses_hold_about_95_percent_of_outcomes(precision):
    truth, pairs = grid(2)
    inside = []
    for seed in range(400):
        sights = one_way("distance", pairs[1:]) + one_way("bearing", pairs[3:5])
        result = solve(
            simulate(truth, sights, fixed=("P0_0", "P0_1"), approximate=True, seed=seed, precision=precision)
        )
        point, factor = result["points"]["P1_1"], confidence_factor(0.95, 3 if precision == "a-posteriori" else None)
        a, b, turn = point["ellipse"].values()
        dy, dx = point["y"] - truth["P1_1"][0], point["x"] - truth["P1_1"][1]
        along, across = dy * math.sin(turn) + dx * math.cos(turn), dy * math.cos(turn) - dx * math.sin(turn)
        inside.append(math.hypot(along / a, across / b) < factor)
    assert result["summary"]["redundancy"] == 3
    assert np.mean(inside) == approx(0.95, abs=0.025)


def test_a_levelling_loop_by_hand():
    loop = [("A", "B", "1.000", "2 mm"), ("B", "C", "2.000", "2 mm"), ("C", "A", "-2.994", "2 mm")]
    result = solve(levelling(*loop, precision="a-priori"))
    mdb = (stats.halfnorm.ppf(0.95 ** (1 / 3)) + stats.norm.ppf(0.8)) * 0.002 * math.sqrt(3)
    expected = {
        "residual": -0.002, "redundancy": 1 / 3, "residual_sigma": 0.002 / math.sqrt(3), "standardized": -math.sqrt(3),
        "blunder": 0.006, "mdb": mdb, "mdb_effect": mdb * 2 / 3,
    }  # fmt: skip
    assert {key: result["observations"][0][key] for key in expected} == approx(expected)
    limits = np.sqrt(stats.chi2.ppf([0.025, 0.975], 1))
    assert result["summary"]["global_test"] == {"lower": approx(limits[0]), "upper": approx(limits[1]), "passed": True}
    assert result["summary"]["kinds"]["dh"]["sigma0_ratio"] == approx(math.sqrt(3))


def correlated(form):
    tagged = tuple(replace(o, tag=str(i)) for i, o in enumerate(form.observations))
    pairs = (Correlation("0", "2", "0.6"), Correlation("2", "5", "-0.4"), Correlation("41", "50", "0.7"))
    return replace(form, observations=tagged, correlations=pairs)


@pytest.mark.parametrize("row", [2, 7, 41])
def test_the_estimated_blunder_is_what_leaving_the_observation_out_shows(row):
    """Removing the blunder must lower vᵀPv by w², which is also what dropping the observation does."""
    form = correlated(braced(precision="a-priori")[1])
    whole = solve(form)
    observation = whole["observations"][row]
    without = [replace(o, used=i != row) for i, o in enumerate(form.observations)]
    squares = [
        r["summary"]["sigma0_ratio"] ** 2 * r["summary"]["redundancy"]
        for r in (
            whole,
            solve(replace(form, observations=tuple(without))),
            solve(spoiled(form, row, -observation["blunder"])),
        )
    ]
    assert [squares[0] - squares[1], squares[0] - squares[2]] == approx(
        [observation["standardized"] ** 2] * 2, rel=1e-4
    )
    assert column(whole, "redundancy").sum() == approx(whole["summary"]["redundancy"])


@pytest.mark.parametrize("fixed", [("P0_0", "P2_2"), ()])
def test_the_effect_of_a_bias_is_the_shift_that_it_causes(fixed):
    form = braced(fixed=fixed, approximate=True)[1]
    before = solve(form)
    observation = before["observations"][47]
    after = solve(spoiled(form, 47, observation["mdb"]))
    ends = [[[r["points"][observation[end]][axis] for axis in "yx"] for r in (before, after)] for end in ("from", "to")]
    assert observation["mdb_effect"] == approx(max(math.dist(*end) for end in ends), rel=1e-3)


def with_a_side_shot(**settings):
    """60 observations that check each other with a redundancy of 37, and two that nothing checks."""
    truth, pairs = grid(3)
    shot = [(kind, "P1_1", "S") for kind in ("direction", "distance")]
    sights = both_ways("direction", pairs) + one_way("distance", pairs) + shot
    return simulate(truth | {"S": (460300, 100260)}, sights, fixed=("P0_0", "P2_2"), seed=1, **settings)


def test_a_sound_network_has_no_suspects_and_a_side_shot_is_marked_unchecked():
    result = solve(with_a_side_shot())
    assert not column(result, "flagged").any()
    assert column(result, "unchecked").nonzero()[0].tolist() == [60, 61]


def test_a_plan_has_the_precision_of_the_measured_network():
    form = braced(approximate=True, precision="a-priori", pairs=(Pair("P0_1", "P2_1"),))[1]
    measured, derivation = (
        solve(form),
        solve(replace(form, observations=tuple(replace(o, value="") for o in form.observations))),
    )
    assert derivation["points"]["P1_1"]["ellipse"] == approx(measured["points"]["P1_1"]["ellipse"], rel=1e-3)
    assert column(derivation, "mdb") == approx(column(measured, "mdb"), rel=1e-3)
    assert "sigma0_ratio" not in derivation["summary"]
    assert "residual" not in derivation["observations"][0]


@pytest.mark.parametrize("confidence", [0.95, 0.99])
def test_the_limit_is_popes_tau_a_posteriori_and_normal_a_priori(confidence):
    """τ²/r has the distribution Beta(1/2, (r − 1)/2). All the checked observations together keep the confidence."""
    each = confidence ** (1 / 60)
    tau = solve(with_a_side_shot(confidence=str(confidence)))["summary"]
    assert (tau["test"], tau["critical_value"]) == ("tau", approx(math.sqrt(37 * stats.beta.ppf(each, 0.5, 18))))
    w = solve(with_a_side_shot(confidence=str(confidence), precision="a-priori"))["summary"]
    assert (w["test"], w["critical_value"]) == ("w", approx(stats.halfnorm.ppf(each)))


def test_the_global_test_has_the_limits_of_chi_square_over_the_redundancy():
    test = solve(with_a_side_shot())["summary"]["global_test"]
    assert [test["lower"], test["upper"]] == approx(np.sqrt(stats.chi2.ppf([0.025, 0.975], 37) / 37))

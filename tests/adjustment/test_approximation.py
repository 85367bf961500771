"""No new point in these networks has coordinates. The adjustment must still arrive at the truth."""

import math
import random
from itertools import pairwise

import pytest

from tests.support import both_ways, grid, largest_miss, messages, one_way, simulate, solve


def assert_found(truth, sights, fixed, seed=1, within=0.05):
    result = solve(simulate(truth, sights, fixed=fixed, seed=seed))
    assert set(result["points"]) == set(truth) - set(fixed), messages(result)
    assert largest_miss(result, truth) < within
    assert "mirror" not in messages(result)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("side", [3, 6, 20])
@pytest.mark.parametrize("kind", ["distance", "direction"])
def test_pure_trilateration_and_triangulation_between_distant_control(kind, side, seed):
    truth, pairs = grid(side, seed)
    sights = one_way(kind, pairs) if kind == "distance" else both_ways(kind, pairs)
    assert_found(truth, sights, ("P0_0", f"P0_{side - 1}", f"P{side - 1}_{side - 1}"), seed)


@pytest.mark.parametrize("by", ["angle", "direction"])
def test_a_traverse_with_no_orientation_at_either_end(by):
    truth = {f"T{i}": (100 * i, 70 * math.sin(i)) for i in range(30)}
    names, legs = list(truth), list(pairwise(truth))
    turns = [("angle", b, c, a) for a, b, c in zip(names, names[1:], names[2:], strict=False)]
    assert_found(
        truth,
        one_way("distance", legs) + (turns if by == "angle" else both_ways("direction", legs)),
        ("T0", "T29"),
        within=0.2,
    )


TRUTH = {"A": (0, 0), "B": (500, 40), "C": (320, 610), "D": (-200, 420), "P": (180, 230), "Q": (90, 380)}


@pytest.mark.parametrize(
    "sights",
    [
        "direction PA PB PC",
        "angle PBA PCB",
        "angle APB BPA",
        "bearing AP PB",
        "distance PA PB PC",
        "direction PA PB; distance PA PB",
        "direction AB AP; distance BP CP",
        "direction PA PB CA CP; distance AP",
        "dy AP; dx AP",
        "direction PA PB PQ QA QB QP",
        "direction PA PB PQ QC QD QP",
        "direction PA PQ QP QB QC; distance PQ PA",
        "distance PA PB QC QD PQ",
    ],
)
def test_each_way_of_fixing_a_point(sights):
    listed = [(kind, *names) for part in sights.split(";") for kind, *rest in [part.split()] for names in rest]
    assert_found(
        {name: place for name, place in TRUTH.items() if name != "Q" or "Q" in sights},
        listed,
        "ABCD",
        seed=None,
        within=1e-6,
    )


def test_a_mirror_image_that_fits_equally_well_is_pointed_out():
    result = solve(simulate({n: TRUTH[n] for n in "ABP"}, one_way("distance", ["AP", "BP"]), fixed="AB"))
    assert "P: a mirror image" in messages(result)


def test_a_trilateration_on_two_points_is_only_known_up_to_its_mirror_image():
    truth, pairs = grid(4)
    result = solve(simulate(truth, one_way("distance", pairs), fixed=("P0_0", "P3_3"), seed=1))
    assert "mirror image" in messages(result)
    assert result["summary"]["sigma0_ratio"] < 2


@pytest.mark.parametrize(
    "kinds",
    [("direction", "slope", "zenith"), ("direction", "zenith"), ("direction", "slope", "dh"), ("dy", "dx", "dz")],
)
def test_spatial_networks(kinds):
    truth, pairs = grid(4, heights=True)
    assert_found(truth, [sight for kind in kinds for sight in both_ways(kind, pairs)], ("P0_0", "P3_3"))


def test_slope_distances_alone():
    truth = {"A": (0, 0, 0), "B": (100, 0, 30), "C": (0, 100, 10), "D": (90, 80, -40), "P": (40, 30, -70)}
    assert_found(truth, one_way("slope", ["PA", "PB", "PC", "PD"]), "ABCD")


@pytest.mark.parametrize("seed", range(25))
def test_random_mixtures_end_where_good_approximations_would(seed):
    rng = random.Random(seed)
    truth = {f"N{i}": (rng.uniform(0, 1000), rng.uniform(0, 1000)) for i in range(14)}
    sights = []
    for name in truth:
        near = sorted(truth, key=lambda other: math.dist(truth[name], truth[other]))[1:6]
        sights += [("direction", name, other) for other in near if seed % 3 and rng.random() < 0.75]
        sights += [
            ("distance", name, other) for other in near if seed % 3 != 1 and rng.random() < (0.3 if seed % 3 else 1)
        ]
    bare, helped = (
        solve(simulate(truth, sights, fixed=list(truth)[:3], approximate=given, seed=seed)) for given in (False, True)
    )
    assert set(bare["points"]) == set(helped["points"])
    assert (
        "mirror" in messages(bare)
        or largest_miss(bare, {n: (p["y"], p["x"]) for n, p in helped["points"].items()}) < 1e-5
    )

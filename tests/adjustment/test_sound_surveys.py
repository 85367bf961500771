"""Random sound surveys with no start values reach their truth, or say that another solution fits as well."""

import pytest
from msgspec.structs import replace
from scipy import stats

from tests.random_surveys import SHAPES, Survey

ACCEPTED = {"true", "true, with a doubt", "another solution, announced"}
MAY_BE_AMBIGUOUS = {"free_stations_by_directions", "trilateration", "triangulation", "mixture"}


def test_they_reach_their_truth_and_are_seldom_suspected():
    judged = {
        (shape, seed): survey.judge()
        for shape in SHAPES
        for seed in range(10)
        if (survey := Survey(shape, seed)).is_sound()
    }
    assert len(judged) > 150
    for (shape, seed), (verdict, _suspected) in judged.items():
        assert verdict in (ACCEPTED if shape in MAY_BE_AMBIGUOUS else {"true"}), (shape, seed)
    assert sum(suspected for _verdict, suspected in judged.values()) <= stats.binom.ppf(0.999, len(judged), 0.05)


@pytest.mark.parametrize(
    ("shape", "seed"),
    [
        ("free_stations_by_directions", 58),
        ("free_stations_by_directions", 135),
        ("triangulation", 166),
        ("mixture", 104),
    ],
)
def test_a_figure_that_no_single_cut_can_start(shape, seed):
    survey = Survey(shape, seed)
    assert survey.is_true(survey.solve())


@pytest.mark.parametrize("seed", [318, 383])
def test_a_trilateration_that_starts_folded_is_unfolded(seed):
    assert Survey("trilateration", seed).judge()[0] in ACCEPTED


@pytest.mark.parametrize("seed", range(12))
def test_free_stations_with_no_heights_under_the_rules_of_gama_local(seed):
    survey = Survey("free_stations_with_no_heights", seed)
    survey.form = replace(survey.form, plane_format=True)
    assert not survey.is_sound() or survey.judge()[0] in ACCEPTED


@pytest.mark.parametrize("seed", [11, 99])
def test_a_second_solution_of_free_stations_is_announced(seed):
    assert Survey("free_stations_by_directions", seed).judge()[0] in ACCEPTED - {"true"}

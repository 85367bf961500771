import json
import math

import pytest
from msgspec.structs import replace

import surveycalc
from surveycalc import cli
from surveycalc.project import storage
from surveycalc.project.blunders import without_blunders
from surveycalc.project.computing import Computation
from surveycalc.tasks.network.form import TOTAL_STATION
from surveycalc.tasks.network.task import Network
from tests import trials
from tests.round_earth import World
from tests.support import braced, largest_miss, messages, project_of, simulate, solve, spoiled


@pytest.mark.parametrize("approximate", [True, False])
@pytest.mark.parametrize(
    "errors", [{45: 10.0}, {7: math.pi / 200}, {50: 0.03}, {3: math.pi}, {44: 10.0, 20: math.pi / 200, 55: 0.04}]
)
def test_find_blunders_leaves_out_exactly_the_spoiled_observations(errors, approximate):
    form = braced(approximate=approximate)[1]
    for row, error in errors.items():
        form = spoiled(form, row, error)
    project, lines, _remarks = without_blunders(Computation(project_of(form)), 0)
    assert {i for i, o in enumerate(project.calculations[0].observations) if not o.used} == set(errors)
    assert len(lines) == len(errors)


def test_a_blunder_is_reported_at_its_whole_size():
    """Its residual shows only the part that its redundancy number allows."""
    form = spoiled(braced(seed=None, precision="a-priori")[1], 50, 0.05)
    _project, lines, _remarks = without_blunders(Computation(project_of(form)), 0)
    assert "off by about 50.0 mm" in lines[0]


def test_two_blunders_that_hide_each_other_are_both_found():
    planted = [trials.with_blunders(trials.quadrilateral(seed)[1], seed, 2, (30, 3000)) for seed in range(20)]
    assert sum(trials.left_out(form)[0] >= rows for form, rows in planted) >= 18


def test_a_blunder_that_cannot_be_told_from_others_stays_in_and_is_named():
    """Of three distances to a point, any two fit, and each pair gives another place."""
    truth = {"A": (0, 0), "B": (300, 20), "C": (280, 250), "D": (100, 130)}
    form = simulate(truth, [("distance", name, "D") for name in "ABC"], fixed="ABC", approximate=True, seed=1)
    out, cleaned = trials.left_out(spoiled(form, 0, 0.5))
    assert out == set()
    assert "The test cannot tell it from" in cleaned.remarks[0]
    assert all(f"distance {name} → D" in cleaned.remarks[0] for name in "ABC")


@pytest.mark.parametrize("seed", range(12))
def test_a_traverse_keeps_its_geometry_whatever_is_left_out(seed):
    """Its σ are ten times too small, so that the search has a misfit and no blunder to find."""
    truth = {f"P{i}": (400 * i, 300 * (i % 2) + 20 * i * i) for i in range(7)}
    names = list(truth)
    sights = [("angle", names[i], names[i + 1], names[i - 1]) for i in range(1, 6)]
    sights += [("distance", names[i], names[i + 1]) for i in range(1, 5)]
    form = simulate(truth, sights, fixed=("P0", "P1", "P5", "P6"), seed=seed)
    tight = [replace(o, sigma="1e-6 rad" if o.traits.angular else "0.2 mm") for o in form.observations]
    result = solve(trials.left_out(replace(form, observations=tuple(tight)))[1].project.calculations[0])
    assert result["summary"]["redundancy"] >= 2
    assert largest_miss(result, truth) < 0.05


@pytest.mark.parametrize(
    ("change", "words"),
    [(lambda d: d * 200e-6, "differ from the control by"), (lambda d: 0.034, "Check the prism constant")],
)
def test_nothing_is_left_out_for_an_error_that_all_distances_share(change, words):
    form = trials.braced(1)[1]
    for row, o in enumerate(form.observations):
        if o.kind == "distance":
            form = spoiled(form, row, change(float(o.value.split()[0])))
    out, cleaned = trials.left_out(form)
    assert out == set()
    assert "systematic" in cleaned.remarks[0]
    assert words in messages(solve(form))
    assert not trials.raises_alarm(solve(form))


def test_nothing_is_left_out_where_every_sigma_is_too_small():
    form = trials.braced(2)[1]
    tight = [replace(o, sigma="2e-6 rad" if o.traits.angular else "0.4 mm") for o in form.observations]
    out, cleaned = trials.left_out(replace(form, observations=tuple(tight)))
    assert out == set()
    assert "the σ are too small" in cleaned.remarks[0]


def test_nothing_is_left_out_for_a_wrong_known_point():
    out, cleaned = trials.left_out(trials.moved(trials.braced(1)[1], "P0_2", dy=0.1))
    assert out == set()
    assert "control does not fit: P0_2" in cleaned.remarks[0]


def test_the_flag_and_the_keyword_leave_out_the_same_and_say_so(tmp_path, capsys):
    storage.save(project_of(spoiled(braced()[1], 45, 0.2)), path := tmp_path / "job.survey")
    assert cli.main(["run", str(path), "--find-blunders", "--json"]) == 0
    printed = capsys.readouterr()
    rows = json.loads(printed.out)["calculations"][0]["observations"]
    assert [row for row, o in enumerate(rows) if not o["used"]] == [45]
    assert "Left out as a blunder: distance P0_1 → P1_2" in printed.err
    with pytest.warns(UserWarning, match="Left out as a blunder"):
        project = surveycalc.load(path, find_blunders=True)
    assert surveycalc.run(project)["calculations"][0]["observations"] == rows


@pytest.mark.parametrize("row", [50, 70])
def test_a_larger_blunder_does_not_hide_a_wrong_known_point_and_it_alone_goes(row):
    form = trials.moved(trials.braced(1, heights=True, precision="guarded")[1], "P0_2", dy=0.06)
    form = spoiled(form, row, 0.3)
    assert solve(form)["summary"]["suspect_control"] == ["P0_2"]
    out, cleaned = trials.left_out(form)
    assert out == {row}
    assert "control does not fit: P0_2" in cleaned.remarks[0]


def test_the_largest_residuals_of_a_kind_with_too_small_a_sigma_are_seldom_taken_for_blunders():
    forms = [trials.overweighted(seed) for seed in range(12)]
    assert sum(bool(trials.left_out(form)[0]) for form in forms) <= 2
    assert trials.left_out(spoiled(forms[0], 45, 0.5))[0] == {45}


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        ({"instrument_height": "1.65"}, "from B and those to it disagree by 10"),
        ({"prism": "30 mm"}, "The distances measured at B are all off by"),
    ],
)
def test_an_error_of_one_setup_is_named_and_its_sound_reciprocals_stay(slip, words):
    world = World(size=300, relief=10)
    book = world.book()
    book = replace(book, pointings=tuple(replace(p, **slip) if p.station == "B" else p for p in book.pointings))
    project = world.project(
        Network("Net", instrument=TOTAL_STATION, field_book="Book"), book, points=world.control("ACE")
    )
    assert words in messages(surveycalc.run(project)["calculations"][0])
    assert without_blunders(Computation(project), 0).project == project

import math

import pytest
from pytest import approx

from surveycalc.forms.model.tables import ListTable, Scope
from surveycalc.forms.network import network
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project
from surveycalc.tasks import Network
from surveycalc.tasks.network.form import NetworkPoint, Observation
from tests.support import solve

POINTS = (NetworkPoint("A", z="100", plane="none", height="fixed"), NetworkPoint("B", plane="none", height="free"))
LINES = (Observation("dh", "A", "B", "1.000", length="1 km"), Observation("dh", "B", "A", "-1.008", length="3 km"))


def messages(result):
    return " ".join(problem["message"] for problem in result["problems"])


@pytest.mark.parametrize("weights", ["sigma", "length"])
def test_lengths_alone_give_the_weighted_mean(weights):
    result = solve(Network(points=POINTS, observations=LINES, weights=weights))
    assert result["points"]["B"]["z"] == approx(101.002, abs=1e-9)
    sigma0 = math.sqrt(2**2 / 1 + 6**2 / 3)
    assert result["summary"]["sigma0_ratio"] == approx(sigma0)
    assert result["points"]["B"]["sz"] == approx(sigma0 / math.sqrt(1 + 1 / 3) / 1000)
    assert "global_test" not in result["summary"]
    assert ("p = 1/d" in messages(result)) == (weights == "sigma")


def test_a_precision_that_rests_on_an_assumed_sigma_says_so():
    assert "assumes 1 mm" in messages(solve(Network(points=POINTS, observations=LINES[:1])))


def test_a_line_without_a_length_is_named():
    result = solve(Network(points=POINTS, observations=(*LINES, Observation("dh", "A", "B", "1"))))
    assert "needs the length of its line" in messages(result)


def test_a_missing_sigma_offers_equal_weights():
    assert "Equal (P = I)" in messages(solve(Network(points=POINTS, observations=(Observation("dh", "A", "B", "1"),))))


@pytest.mark.parametrize("sigma0", ["2 mm", '5"', "0", "banana"])
def test_sigma0_changes_no_result(sigma0):
    lines = (Observation("dh", "A", "B", "1.000", "3 mm"), Observation("dh", "A", "B", "1.005", "4 mm"))
    result = solve(Network(points=POINTS, observations=lines, sigma0=sigma0))
    assert (result["points"]["B"]["z"], result["points"]["B"]["sz"]) == approx((101.0018, 0.0024))
    assert ("σ₀ is ignored" in messages(result)) == (sigma0 in ("0", "banana"))


def typed(form, name, edits):
    pages = network(Scope(Computation(Project(calculations=(form,))), 0), form)
    tables = {item.name: item for page in pages for item in page.items if isinstance(item, ListTable)}
    return tables[name].write(edits).calculations[0]


@pytest.mark.parametrize("points_first", [True, False])
def test_a_typed_height_is_held(points_first):
    benchmark = "points", [(0, 0, "A"), (0, 4, "100")]
    line = "observations", [(0, 0, "dh"), (0, 1, "A"), (0, 2, "B"), (0, 3, "1.5"), (0, 4, "2 mm")]
    form = Network()
    for name, edits in (benchmark, line) if points_first else (line, benchmark):
        form = typed(form, name, edits)
    result = solve(form)
    assert result["points"] == {"B": approx({"z": 101.5, "sz": 0.002})}
    assert result["problems"] == []


def test_a_height_that_was_set_free_stays_free_when_it_is_corrected():
    form = typed(Network(), "points", [(0, 0, "A"), (0, 4, "100"), (0, 5, "free")])
    assert typed(form, "points", [(0, 4, "101")]).points[0].height == "free"

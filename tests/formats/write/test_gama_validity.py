"""Whatever the network, the file is valid and has a datum, and a warning names what it cannot hold."""

import pytest
from msgspec.structs import replace
from pytest import approx

from surveycalc.adjustment.kinds import TYPED_KINDS
from surveycalc.formats.read.loading import read_source
from surveycalc.formats.read.options import ReadOptions
from surveycalc.formats.write.gama import write_gama
from surveycalc.tasks import Network
from surveycalc.tasks.base.form import Correlation
from surveycalc.tasks.network.form import NetworkPoint, Observation
from tests.formats.write.gama_rules import valid_points
from tests.support import outcome_of, solve

A, B = NetworkPoint("A", "0", "0", "0", "fixed", "fixed"), NetworkPoint("B", "30", "0", "0", "fixed", "fixed")
P = NetworkPoint("P", "0", "40")
SIDES = tuple(
    Observation("distance", *ends, value, "1 mm")
    for ends, value in (("AB", "30"), ("AP", "40"), ("BP", "50"), ("PB", "50.002"))
)
TRIANGLE = Network("N", points=(A, B, P), observations=SIDES)


def exported(network):
    """The declared points, the warnings, and the network that is read back."""
    content, problems = write_gama(outcome_of(network).result)
    back = read_source("net.gkf", content, ReadOptions())
    assert back.problems == []
    return valid_points(content), " ".join(problem.message for problem in problems), back.content.calculations[0]


def with_observations(*observations, **changes):
    return replace(TRIANGLE, observations=SIDES + observations, **changes)


def places(network):
    return {name: approx([point["y"], point["x"]], abs=1e-8) for name, point in solve(network)["points"].items()}


def test_every_kind_of_observation_comes_back_as_itself():
    observations = tuple(
        Observation(kind.key, "A", "B", *(("50 gon", "1 mgon") if kind.angular else ("4", "1 mm")), backsight="P")
        for kind in TYPED_KINDS
    )
    back = exported(replace(TRIANGLE, observations=observations))[2]
    assert sorted(o.kind for o in back.observations) == sorted(kind.key for kind in TYPED_KINDS)


@pytest.mark.parametrize(
    ("points", "roles"),
    [
        ((NetworkPoint("A", "0", "0"), NetworkPoint("B", "30.02", "0"), P), ["XY", "XY", "XY"]),
        ((A, NetworkPoint("B", "30.02", "0"), P), [None, "XY", "XY"]),
        ((NetworkPoint("A", "0", "0", plane="datum"), NetworkPoint("B", "30", "0"), P), ["XY", "XY", "XY"]),
        (tuple(NetworkPoint(name) for name in "ABP"), ["XY", "XY", "XY"]),
    ],
    ids=["no control", "one fixed point", "too few datum points", "no coordinates"],
)
def test_a_free_network_has_constrained_points_with_coordinates(points, roles):
    network = replace(TRIANGLE, points=points)
    written, warnings, back = exported(network)
    assert ([point.get("adj") for point in written], warnings) == (roles, "")
    assert all("x" in point for point in written)
    assert {name: [p["y"], p["x"]] for name, p in solve(back)["points"].items()} == places(network)


def test_heights_with_no_benchmark_are_constrained_alone():
    points = tuple(replace(point, z="", height="free") for point in (A, B, P))
    rises = (Observation("dh", *ends, "1", "1 mm") for ends in ("AB", "BP"))
    assert [point["adj"] for point in exported(with_observations(*rises, points=points))[0]] == ["Z", "Z", "xyZ"]


def test_a_plan_gets_the_values_of_its_coordinates():
    plan = replace(TRIANGLE, observations=tuple(replace(o, value="") for o in SIDES))
    _points, warnings, back = exported(plan)
    assert [float(o.value) for o in back.observations] == approx([30, 40, 50, 50])
    assert ("plan" in warnings, back.precision) == (True, "a-priori")


def test_a_vector_is_written_from_mark_to_mark_in_whatever_order_its_parts_come():
    parts = (
        ("dz", "P", "1.5"),
        ("dx", "B", "0"),
        ("dy", "P", "0"),
        ("dy", "B", "30"),
        ("dx", "P", "40"),
        ("dz", "B", "0.5"),
    )
    vectors = (Observation(kind, "A", end, value, "1 mm", "", "", "1.5", "2") for kind, end, value in parts)
    _points, warnings, back = exported(with_observations(*vectors, points=(A, B, replace(P, height="free"))))
    rises = {
        o.target: (float(o.value), o.instrument_height, o.target_height) for o in back.observations if o.kind == "dz"
    }
    assert (rises, warnings) == ({"P": (1, "", ""), "B": (0, "", "")}, "")


def test_names_that_xml_would_merge_stay_apart():
    names = {"A": 'a <&"> b', "B": 'a  <&">\tb', "P": "č--\x01"}
    network = Network(
        "--\x02",
        points=tuple(replace(point, name=names[point.name]) for point in TRIANGLE.points),
        observations=tuple(
            replace(o, station=names[o.station], target=names[o.target], used=o is not SIDES[3]) for o in SIDES
        ),
    )
    points, warnings, back = exported(network)
    assert [point["id"] for point in points] == ['a <&"> b', 'a <&"> b_2', "č--"]
    assert (back.observations[0].target, "names" in warnings) == ('a <&"> b_2', True)


@pytest.mark.parametrize(("axes", "clockwise"), [("ne", True), ("en", True), ("sw", False)])
def test_vectors_in_the_plane_give_the_same_result_as_distances_and_azimuths(axes, clockwise):
    parts = (
        ("dx", "A", "40.05", "3 mm"),
        ("dy", "A", "0.02", "1 mm"),
        ("dx", "B", "39.99", "2 mm"),
        ("dy", "B", "-30.03", "4 mm"),
    )
    vectors = (Observation(kind, start, "P", value, sigma, tag=kind + start) for kind, start, value, sigma in parts)
    links = (Correlation("dxA", "dyA", "0.5"), Correlation("dxA", "dyB", "-0.3"))
    rise = Observation("dz", "P", "A", "3", "1 mm")
    points = (A, B, replace(P, height="free"))
    network = with_observations(*vectors, rise, correlations=links, points=points, axes=axes, clockwise=clockwise)
    _points, warnings, back = exported(network)
    before, after = (solve(form)["points"]["P"] for form in (network, back))
    keys = ("y", "x", "z", "sy", "sx", "sz")
    assert [after[key] for key in keys] == approx([before[key] for key in keys], rel=0, abs=1e-8)
    assert "distance and an azimuth" in warnings


@pytest.mark.parametrize(
    ("network", "cause", "count"),
    [
        (with_observations(Observation("dx", "A", "P", "40", "1 mm")), "A, P: gama-local cannot hold", 4),
        (with_observations(Observation("x", "P", value="40", sigma="1 mm")), "P: gama-local cannot hold", 4),
        (replace(TRIANGLE, points=(A, replace(B, plane="free/fixed"), P)), "B: gama-local gives y and x one role", 4),
        (with_observations(replace(SIDES[0], used=False), replace(SIDES[0], value="x--")), "only as comments", 4),
        (replace(TRIANGLE, points=(A, B, NetworkPoint("P", "3")), observations=SIDES[1:2]), "not be adjusted", 1),
        (replace(TRIANGLE, points=(A, B, NetworkPoint("P")), mode="plan"), "not be adjusted", 0),
    ],
    ids=["half a vector", "x alone", "one fixed axis", "left out", "undetermined", "a plan with no places"],
)
def test_what_the_format_cannot_hold_is_named(network, cause, count):
    _points, warnings, back = exported(network)
    assert cause in warnings
    assert len(back.observations) == count

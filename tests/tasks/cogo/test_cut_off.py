"""Cutting an area off a parcel. The answers come from constructions, and from clipping a dense outline."""

import math
import random
from itertools import pairwise

import numpy as np
import pytest
from msgspec.structs import replace
from pytest import approx

import surveycalc
from surveycalc.project.document import Project
from surveycalc.report.build.reports import report_of
from surveycalc.report.render.look import Look
from surveycalc.report.render.svg import figure_svg
from surveycalc.tasks import CutOff, Inverse
from surveycalc.tasks.base.form import Measured, Point
from tests.support import messages, outcome_of, project_of, solve
from tests.tasks.cogo.parcels import (
    RECTANGLE,
    arc,
    random_parcel,
    shoelace,
    uncertain,
    values,
    variances_by_differences,
)

TRIANGLE = {"A": (0, 0), "B": (60, 0), "C": (20, 40)}
L_SHAPE = {"A": (0, 0), "B": (40, 0), "C": (40, 10), "D": (10, 10), "E": (10, 30), "F": (0, 30)}
U_SHAPE = dict(
    zip("ABCDEFGH", zip((0, 50, 50, 40, 40, 10, 10, 0), (0, 0, 30, 30, 10, 10, 30, 30), strict=True), strict=True)
)
METHODS = pytest.mark.parametrize("method", ["parallel", "corner", "side", "inside", "outside"])
EITHER_WAY = pytest.mark.parametrize("sense", [1, -1])


def parallel(corners, size, side="AB", sense=1, **fields):
    return CutOff(corners=tuple(corners)[::sense], side_start=side[0], side_end=side[1], size=Measured(size), **fields)


def through(corners, size, point, corner, sense=1, **fields):
    order = tuple(corners)[::sense]
    return CutOff(corners=order, method="point", through=point, size=Measured(size), corner=corner, **fields)


def marks(result):
    """The new points, from west to east and then from south to north."""
    assert result["status"] == "ok", result["problems"]
    return np.array(sorted((round(point["y"], 7), round(point["x"], 7)) for point in result["points"].values()))


def at(*places):
    return approx(np.array(places), abs=1e-6)


@EITHER_WAY
@pytest.mark.parametrize(
    ("size", "fields"),
    [("900 m²", {}), ("75 %", {}), ("9 a", {}), ("1/4", {"corner": "C"}), ("0.03 ha", {"part": "without"})],
)
def test_the_midline_of_a_triangle_leaves_a_quarter(sense, size, fields):
    result = solve(parallel(TRIANGLE, size, sense=sense, **fields), **TRIANGLE)
    assert marks(result) == at((10, 20), (40, 20))
    found = values(result)
    assert [found["S"], *sorted([found["S1"], found["S2"]]), found["d"]] == approx([1200, 300, 900, 30])
    assert found["nu"] == approx(1.5 * math.pi)
    assert sorted(found[f"d{i}"] for i in range(1, 5)) == approx([500**0.5] * 2 + [800**0.5] * 2)


def test_an_acre_is_a_chain_by_a_furlong():
    strip = {"A": (0, 0), "B": ("660 ft", 0), "C": ("660 ft", 50), "D": (0, 50)}
    assert marks(solve(parallel(strip, "1 ac"), **strip))[:, 1] == approx(66 * 0.3048)


@EITHER_WAY
@pytest.mark.parametrize(
    ("point", "size", "corner", "expected"),
    [
        ("A", "1/4", "B", [(40, 15)]),
        ("A", "1/4", "D", [(20, 30)]),
        ("A", "3/4", "B", [(20, 30)]),
        ((10, 0), "450 m²", "A", [(10, 0), (20, 30)]),
        ((10, 0.001), "150 m²", "B", [(10, 0), (40, 10)]),
        ((0, -30), "450 m²", "D", [(10, 0), (20, 30)]),
        ((-10, 5), "400 m²", "B", [(0, 20 / 3), (40, 40 / 3)]),
    ],
)
def test_a_line_through_a_corner_a_point_of_a_side_or_one_outside(sense, point, size, corner, expected):
    name, further = (point, {}) if isinstance(point, str) else ("P", {"P": point})
    assert marks(solve(through(RECTANGLE, size, name, corner, sense), **RECTANGLE | further)) == at(*expected)


@EITHER_WAY
def test_a_point_inside_gives_two_lines_and_the_user_chooses(sense):
    """The intercepts u and v of a line through (6, 4) have 6/u + 4/v = 1, and uv/2 = 54."""
    form, places = through(RECTANGLE, "54 m²", "P", "A", sense), RECTANGLE | {"P": (6, 4)}
    assert "More than one line cuts off this area." in messages(refused := solve(form, **places))
    assert refused["status"] == "failed"
    found = sorted(marks(solve(replace(form, solution=number), **places)).tolist() for number in "12")
    assert np.array(found) == at([(0, 6), (18, 0)], [(0, 12), (9, 0)])
    assert "There is no solution" in messages(solve(replace(form, solution="3"), **places))


def test_with_no_solution_the_nearest_area_is_told():
    """The least triangle has the point as the middle of its line."""
    result = solve(through(RECTANGLE, "40 m²", "P", "A"), P=(6, 4), **RECTANGLE)
    assert "The nearest that it comes is 48.000 m²" in messages(result)


def test_every_line_through_the_middle_halves_a_rectangle():
    assert "Endlessly many" in messages(solve(through(RECTANGLE, "1/2", "P", "A"), P=(20, 15), **RECTANGLE))


@EITHER_WAY
def test_a_diagonal_is_one_solution_and_falls_on_a_corner(sense):
    result = solve(through(RECTANGLE, "1/2", "A", "B", sense), **RECTANGLE)
    assert marks(result) == at((40, 30))
    assert "N1 falls on the corner C" in messages(result)


@EITHER_WAY
@pytest.mark.parametrize(
    ("size", "expected"),
    [("200 m²", [(0, 5), (40, 5)]), ("400 m²", [(0, 10), (10, 10)]), ("500 m²", [(0, 20), (10, 20)])],
)
def test_a_concave_parcel_is_cut_and_never_along_a_side(sense, size, expected):
    assert marks(solve(parallel(L_SHAPE, size, sense=sense), **L_SHAPE)) == at(*expected)


@EITHER_WAY
def test_a_line_that_would_leave_three_pieces_is_not_taken_unasked(sense):
    across_both_arms = solve(parallel(U_SHAPE, "600 m²", sense=sense), **U_SHAPE)
    assert "more than two pieces" in messages(across_both_arms)
    tip = parallel(U_SHAPE, "50 m²", sense=sense, corner="C")
    assert "more than two pieces" in messages(unasked := solve(tip, **U_SHAPE))
    assert across_both_arms["status"] == unasked["status"] == "failed"
    assert marks(solve(replace(tip, solution="1"), **U_SHAPE)) == at((40, 25), (50, 25))


def test_a_corner_that_a_line_reaches_along_a_side_stays_in_its_own_part():
    """The line from F runs on from D along the side to C. The 100 m² beyond F – D have E, and not C."""
    places = L_SHAPE | {"B": (5, -10), "C": (15, 0)}
    assert marks(solve(through(places, "100 m²", "F", "E"), **places)) == at((10, 10))
    assert solve(through(places, "100 m²", "F", "C"), **places)["status"] == "failed"


def test_a_line_that_touches_a_notch_is_refused():
    notched = {"A": (0, 0), "B": (40, 0), "C": (40, 30), "D": (20, 10), "E": (0, 30)}
    result = solve(parallel(notched, "400 m²"), **notched)
    assert result["status"] == "failed"
    assert "more than two pieces" in messages(result)


@EITHER_WAY
def test_a_cut_lands_on_an_arc_exactly(sense):
    """A half circle of radius 20. The chord at half the radius has a segment of 120°, and a sector grows evenly."""
    places, arcs = {"A": (-20, 0), "B": (20, 0), "O": (0, 0)}, (arc("A", "B", "", "left", "half"),)
    cap = 400 * (math.pi / 3 - math.sqrt(3) / 4)
    result = solve(parallel("AB", f"{cap} m²", sense=sense, arcs=arcs, part="without"), **places)
    assert marks(result) == at((-(300**0.5), 10), (300**0.5, 10))
    sector = solve(through("AB", "1/3", "O", "B", sense, arcs=arcs), **places)
    assert marks(sector) == at((0, 0), (10, 300**0.5))
    assert any(value == approx(20 * math.pi / 3) for name, value in values(sector).items() if name[0] == "d")
    for start, end in ("AB", "BA"):
        segment = solve(through("AB", f"{cap} m²", start, end, sense, arcs=arcs, part="without"), **places)
        assert marks(segment) == at((10 if start == "A" else -10, 300**0.5))


@pytest.mark.parametrize(
    ("form", "words"),
    [
        (parallel(RECTANGLE, "1200 m²"), "below the parcel's 1200.000 m²"),
        (parallel(RECTANGLE, "-5 m²"), "must be above zero"),
        (parallel(RECTANGLE, "4/3"), "is no share"),
        (parallel(RECTANGLE, "1/0"), "is no share"),
        (parallel(RECTANGLE, "x %"), "is not a number"),
        (parallel(RECTANGLE, "30 m"), "an area is needed"),
        (parallel(RECTANGLE, "1/3", "AA"), "at the same place"),
        (parallel(RECTANGLE, "1/3", corner="P"), "P is not a corner"),
        (parallel(RECTANGLE, "1/3", part="both"), "is not one of"),
        (parallel(RECTANGLE, "1/3", first_point="A"), "A occurs twice"),
        (parallel(RECTANGLE, "1/3", first_point="N2"), "N2 occurs twice"),
        (through(RECTANGLE, "1/3", "A", ""), "Say which part"),
        (through(RECTANGLE, "1/3", "A", "A"), "both parts have it"),
        (through(RECTANGLE, "1/3", "P", "C"), "P is at the corner B"),
    ],
)
def test_what_cannot_be_cut_is_refused(form, words):
    result = solve(form, P=(40.001, 0), **RECTANGLE)
    assert result["status"] == "failed"
    assert words in messages(result)


def test_the_new_points_can_be_set_out_and_are_no_control():
    form = parallel(RECTANGLE, "1/2")
    assert {point["name"] for point in surveycalc.run(project_of(form, **RECTANGLE))["coordinates"]} == set(RECTANGLE)
    pegging = Inverse(method="setting-out", station="A", backsight="B", targets=("N1",))
    assert values(solve(form, pegging, **RECTANGLE))["d_N1"] == approx(math.hypot(40, 15))
    polar = Inverse(method="polar", station="N1", angle=Measured("10°"), distance=Measured("5"))
    assert "cannot serve as control" in messages(solve(form, polar, **RECTANGLE))


def test_the_exact_value_on_an_arc_is_that_of_the_true_corners():
    form = parallel(RECTANGLE, "40 %", arcs=(arc("B", "C", 20, "right"),))
    spoiled = solve(form, **RECTANGLE | {"A": Point("A", "0", "0", ey="0.5 m", ex="-0.4 m")})["results"]["xN1"]
    true = values(solve(form, **RECTANGLE | {"A": (0.5, -0.4)}))["xN1"]
    assert spoiled["exact_value"] == approx(true, abs=1e-8)
    assert abs(spoiled["true_value"] - true) > 1e-4


def test_a_weak_cut_gets_a_warning():
    assert "very small angle" in messages(solve(through(RECTANGLE, "5 m²", "P", "B"), P=(-100, -4), **RECTANGLE))
    near_middle = solve(through(RECTANGLE, "48.02 m²", "P", "A", solution="1"), P=(6, 4), **RECTANGLE)
    assert near_middle["status"] == "ok"
    assert "near the middle" in messages(near_middle)


@pytest.mark.parametrize(
    ("size", "is_doubted"),
    [("1,100 m²", True), ("0.25 m²", True), ("0.05 %", True), ("1100 m²", False), ("2 m²", False)],
)
def test_a_tiny_part_gets_a_warning(size, is_doubted):
    result = solve(parallel(RECTANGLE, size), **RECTANGLE)
    assert result["status"] == "ok"
    assert ("as in 1500, and a share as 1/4" in messages(result)) == is_doubted


def test_a_share_typed_as_a_decimal_is_doubted_in_a_small_parcel_too():
    yard = {"A": (0, 0), "B": (10, 0), "C": (10, 10), "D": (0, 10)}
    assert "only 0.750 m² of the parcel's 100.000 m²" in messages(solve(parallel(yard, "0.75 m²"), **yard))


@pytest.mark.parametrize(
    ("size", "area"), [("1/20 ha", 500), ("1 / 20HA", 500), ("2 1/2 a", 250), ("1/4 ac", 1011.7141)]
)
def test_a_fraction_with_a_unit_is_an_area(size, area):
    assert values(solve(parallel(RECTANGLE, size), **RECTANGLE))["S1"] == approx(area)


@pytest.mark.parametrize("size", ["abc", "1/0 ha", "1/4 m", "1 500/2 m²"])
def test_a_bad_size_is_named_as_the_form_names_it(size):
    assert messages(solve(parallel(RECTANGLE, size), **RECTANGLE)).startswith(f"Area to cut off: “{size}”")


@EITHER_WAY
def test_a_narrow_neck_gets_a_warning(sense):
    """The strip along a side of 40 m is 1 cm wider for each 0.4 m². The notch and the arc come down to 10 m."""
    notched = {"A": (0, 0), "B": (40, 0), "C": (40, 30), "D": (20, 10), "E": (0, 30)}
    assert "only 0.010 m from the corner D" in messages(solve(parallel(notched, "399.6 m²", sense=sense), **notched))
    assert not messages(solve(parallel(notched, "360 m²", sense=sense), **notched))
    low = {"A": (0, 0), "B": (40, 0), "C": (40, 20), "D": (0, 20)}
    hollow = parallel(low, "399.6 m²", sense=sense, arcs=(arc("C", "D", 25, "left"),))
    assert "only 0.010 m from the arc" in messages(solve(hollow, **low))
    assert not messages(solve(parallel(L_SHAPE, "401 m²", sense=sense), **L_SHAPE))


@EITHER_WAY
@pytest.mark.parametrize("side", ["AB", "BA"])
def test_a_parallel_cut_gives_the_width_of_its_strip(sense, side):
    assert values(solve(parallel(TRIANGLE, "3/4", side, sense), **TRIANGLE))["w"] == approx(20)
    slanted = {"A": (0, 0), "B": (40, 30), "C": (28, 46), "D": (-12, 16)}
    assert values(solve(parallel(slanted, "350 m²", side, sense), **slanted))["w"] == approx(7)


def reported(form, **places):
    return report_of(outcome_of(form, **places), Project().display)


@EITHER_WAY
def test_the_part_is_shaded_and_both_areas_are_shown(sense):
    report = reported(parallel(L_SHAPE, "500 m²", sense=sense), **L_SHAPE)
    assert report.summary == [("Area cut off (with the corner A)", "500.000 m²"), ("Remaining area", "100.000 m²")]
    part, rest = report.figure.regions
    assert (part.shaded, part.label, rest.shaded, rest.label) == (True, "S₁ = 500 m²", False, "S₂ = 100 m²")
    east, north = part.label_place
    assert (0 < east < 40 and 0 < north < 10) or (0 < east < 10 and 0 < north < 20)
    assert rest.label_place == approx([5, 25])
    picture = figure_svg(report.figure, Look())
    assert all(words in picture for words in (part.label, rest.label, 'fill-opacity="0.14"'))


@METHODS
def test_the_regions_are_the_two_parts(method):
    for seed in range(6):
        form, places, ends = constructed_cut(seed, method)
        form = solution_at(form, places, ends)
        found = values(solve(form, **places))
        areas = [shoelace(region.outline) for region in reported(form, **places).figure.regions]
        assert areas == approx([found["S1"], found["S2"]], abs=0.002 * found["S"])


def test_the_lines_to_choose_from_are_told_and_drawn():
    form, places = through(RECTANGLE, "54 m²", "P", "A"), RECTANGLE | {"P": (6, 4)}
    assert (
        "Solution 1 joins the side A – B (9.000 m from the corner A) to the side D – A (18.000 m from the corner D)."
    ) in messages(solve(form, **places))
    figure = reported(form, **places).figure
    assert list(figure.line_labels.values()) == ["Solution 1", "Solution 2"]
    assert figure.places[figure.ends[list(figure.line_labels)]] == at([(4.5, 6), (0, 12)], [(9, 3), (18, 0)])
    assert not any(name.startswith("_") for name in reported(replace(form, solution="1"), **places).figure.names)


def meetings(outline, origin, bearing):
    """Where a line crosses a polygon: the distance along it, the number of the side, and the place."""
    ahead = np.array([math.sin(bearing), math.cos(bearing)])
    beside = (outline - origin) @ [ahead[1], -ahead[0]]
    found = []
    for i in np.flatnonzero((beside > 0) != (np.roll(beside, -1) > 0)):
        j = (i + 1) % len(outline)
        place = outline[i] + (outline[j] - outline[i]) * beside[i] / (beside[i] - beside[j])
        found.append(((place - origin) @ ahead, i, place))
    return sorted(found, key=lambda meeting: meeting[0])


def constructed_cut(seed, method):
    """A line is drawn first and its part measured. Gives the task that should find it again, its points and ends."""
    rng = random.Random(seed)
    corners, arcs, outline = random_parcel(rng, arcs=seed % 2)
    while True:
        name = rng.choice(list(corners))
        origin = np.array(corners[name]) if method == "corner" else outline.mean(axis=0) + rng.uniform(-30, 30)
        bearing = rng.uniform(0, math.tau)
        found = meetings(outline, origin, bearing)
        stretches = list(pairwise(found))[::2]
        if method == "corner":
            stretches = [pair for pair in stretches if min(abs(pair[0][0]), abs(pair[1][0])) < 1e-6]
        if not stretches:
            continue
        (_, i, one), (_, j, two) = sorted(rng.choice(stretches), key=lambda meeting: meeting[1])
        part = [one, *outline[i + 1 : j + 1], two]
        if len(part) > 2 and 20 < shoelace(part) < shoelace(outline) - 20:
            break
    corner = rng.choice([other for other in corners if other != name])
    has_corner = any(math.dist(place, corners[corner]) < 1e-6 for place in part)
    fields = {"arcs": arcs, "part": "with" if has_corner else "without"}
    size = f"{shoelace(part)} m²"
    if method == "parallel":
        further = {
            "P": (461_000, 5_101_000),
            "Q": (461_000 + 90 * math.sin(bearing), 5_101_000 + 90 * math.cos(bearing)),
        }
        return parallel(corners, size, "PQ", corner=corner, **fields), corners | further, [one, two]
    if method == "corner":
        far = max(one, two, key=lambda end: math.dist(end, origin))
        return through(corners, size, name, corner, **fields), corners, [far]
    share = {"side": rng.choice([0, 1]), "inside": rng.uniform(0.1, 0.35), "outside": 300 / math.dist(one, two)}[method]
    places = corners | {"P": (one + share * (two - one)).tolist()}
    return through(corners, size, "P", corner, **fields), places, [one, two]


def solution_at(form, places, ends):
    said = ""
    for number in "123456":
        result = solve(chosen := replace(form, solution=number), **places)
        if result["status"] == "ok" and marks(result) == approx(np.array(sorted(map(tuple, ends))), abs=1e-4, rel=0):
            return chosen
        said = said or messages(result)
    raise AssertionError(said)


@METHODS
def test_a_constructed_line_is_found_again(method):
    for seed in range(30):
        solution_at(*constructed_cut(seed, method))


@METHODS
@pytest.mark.parametrize("seed", [2, 3, 7])
def test_the_sigmas_agree_with_finite_differences(method, seed):
    form, places, ends = constructed_cut(seed, method)
    form = solution_at(form, places, ends)
    variances = variances_by_differences(form, places, lambda result: list(values(result).values()), step=5e-4)
    sigmas = [entry["sigma"] for entry in solve(form, **uncertain(places))["results"].values()]
    assert sigmas == approx(np.sqrt(variances), rel=1e-4, abs=1e-7)

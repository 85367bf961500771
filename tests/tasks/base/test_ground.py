"""Ground and grid. Readings come from PROJ's Earth-centred coordinates, and areas from its geodesics."""

import math
from itertools import pairwise

import numpy as np
import pyproj
import pytest
from msgspec.structs import replace
from pytest import approx

import surveycalc
from surveycalc.formats.write.worksheets import exercises_of
from surveycalc.forms.model.tables import Scope
from surveycalc.forms.printed import given_tables, input_tables
from surveycalc.project.computing import Computation
from surveycalc.project.detaching import detached
from surveycalc.project.edits import put
from surveycalc.project.georeference import Georeference
from surveycalc.report.build.reports import report_of
from surveycalc.report.model.steps import Line
from surveycalc.tasks import Area, CutOff, FieldBook, Height, Intersection, Inverse, Network, Traverse
from surveycalc.tasks.base.form import Measured, Point
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.tasks.formula.task import as_formula
from surveycalc.tasks.network.form import NetworkPoint, Observation
from surveycalc.tasks.traverse.from_book import traverse_along
from surveycalc.tasks.traverse.task import Leg
from tests.report.blanks import blanked
from tests.report.recompute import slips
from tests.support import bearing, messages, project_of, solve

SYSTEM, GEOID, RADIUS = "EPSG:3794", 46.0, 6_371_000.0
MARKS = {
    "A": (385_000, 118_000, 400), "B": (386_000, 122_000, 900), "C": (389_500, 125_000, 1900),
    "D": (391_000, 129_500, 1300), "E": (395_000, 131_000, 2300), "F": (396_000, 136_000, 700),
    "G": (400_000, 138_000, 500), "T": (383_000, 121_000, 1500), "U": (385_200, 122_600, 1400),
}  # fmt: skip
"""In the mountains, 115 km from the central meridian."""
GEOGRAPHIC = pyproj.Transformer.from_crs(SYSTEM, "EPSG:4765", always_xy=True)
CENTRED = pyproj.Transformer.from_pipeline("+proj=cart +ellps=GRS80")
GEODESICS = pyproj.Geod(ellps="GRS80")
TENTH = 1e-4


def in_space(name, height=None):
    y, x, own = MARKS[name]
    return np.array(CENTRED.transform(*GEOGRAPHIC.transform(y, x), GEOID + (own if height is None else height)))


def sight(start, end, instrument=0.0, target=0.0):
    """The azimuth, the zenith angle with refraction, and the slope distance."""
    longitude, latitude = GEOGRAPHIC.transform(*MARKS[start][:2])
    origin = f"+lon_0={longitude!r} +lat_0={latitude!r} +h_0={MARKS[start][2] + GEOID + instrument}"
    horizon = pyproj.Transformer.from_pipeline(f"+proj=topocentric +ellps=GRS80 {origin}")
    east, north, up = horizon.transform(*in_space(end, MARKS[end][2] + target))
    flat = math.hypot(east, north)
    return math.atan2(east, north) % math.tau, math.atan2(flat, up) - 0.13 * flat / (2 * RADIUS), math.hypot(flat, up)


def level(start, end):
    """The horizontal distance that a surveyor forms from the readings."""
    _azimuth, zenith, slope = sight(start, end)
    return slope * math.sin(zenith) - (1 - 0.13) * slope**2 * math.sin(2 * zenith) / (4 * RADIUS)


def chord_at(height):
    return math.dist(in_space("B", height), in_space("T", height))


def turned(back, at, ahead):
    return (sight(at, ahead)[0] - sight(at, back)[0]) % math.tau


def angle(*names):
    return Measured(f"{turned(*names)!r} rad", '1"')


def distance(*names):
    return Measured(repr(level(*names)), "2 mm")


def job(*forms, known="", levelled="", flat=""):
    """Points that are `levelled` have only a height, and `flat` ones have none."""
    points = {name: MARKS[name] for name in known} | {name: MARKS[name][:2] for name in flat}
    points |= {name: Point(name, z=str(MARKS[name][2])) for name in levelled}
    return replace(project_of(*forms, **points), georeference=Georeference(SYSTEM, str(GEOID)))


def run(project):
    return surveycalc.run(project)["calculations"][-1]


def values(result):
    return {name: entry["value"] for name, entry in result["results"].items()}


def place(result, name):
    return result["points"][name]["y"], result["points"][name]["x"]


def report(project):
    computation = Computation(project)
    return report_of(computation.outcomes()[-1], computation.display)


def meanings(project):
    return list(report(project).tables[-1].columns[1].values)


def traverse(route, **fields):
    legs = [Leg(c, angle(a, b, c), distance(b, c)) for a, b, c in zip(route, route[1:], route[2:], strict=False)]
    return Traverse(backsight=route[0], start=route[1], legs=tuple(legs), **fields)


def linked():
    return traverse("ABCDEF", closure="linked", foresight="G", closing_angle=angle(*"EFG"))


INVERSE = Inverse(station="B", target="T")
POLAR = Inverse(method="polar", station="B", backsight="A", angle=angle(*"ABT"), distance=distance(*"BT"))
SETTING_OUT = Inverse(method="setting-out", station="B", backsight="A", targets=("T",))
CROSSINGS = {
    "left": Intersection(first="A", second="B", alpha=angle(*"TAB"), beta=angle(*"ABT")),
    "right": Intersection(first="B", second="A", side="right", alpha=angle(*"ABT"), beta=angle(*"TAB")),
    "distances": Intersection(
        method="distances", first="A", second="B", first_distance=distance(*"AT"), second_distance=distance(*"BT")
    ),
    "resection": Intersection(
        method="resection", first="C", second="B", third="A", alpha=angle(*"CTB"), beta=angle(*"BTA")
    ),
}


def test_an_inverse_gives_both_distances_and_their_factor():
    project = job(INVERSE, known="BT")
    result, grid = run(project), math.hypot(3000, 1000)
    assert (values(result)["d"], values(result)["D"]) == approx((grid, level(*"BT")), abs=TENTH)
    assert result["reductions"] == approx({"m": grid / level(*"BT")}, abs=5e-8)
    assert meanings(project)[:2] == ["Grid distance B – T", "Ground distance B – T"]
    assert not result["problems"]


def test_setting_out_leads_with_what_the_instrument_reads():
    found = values(run(job(SETTING_OUT, known="ABT")))
    assert list(found)[:3] == ["alpha_T", "D_T", "s_T"]
    assert found["alpha_T"] == approx(turned(*"ABT"), abs=1e-9)
    assert found["D_T"] == approx(level(*"BT"), abs=TENTH)
    assert found["s_T"] == approx(sight(*"BT")[2], abs=TENTH)
    assert found["beta_T"] == approx(bearing(MARKS["B"], MARKS["T"]) - bearing(MARKS["B"], MARKS["A"]))
    assert found["d_T"] == approx(math.hypot(3000, 1000))


def test_a_long_slope_distance_is_the_chord():
    assert values(run(job(replace(SETTING_OUT, targets=("G",)), known="ABG")))["s_G"] == approx(
        sight(*"BG")[2], abs=TENTH
    )


def test_no_slope_distance_is_given_to_a_point_whose_height_is_assumed():
    assert "s_T" not in values(run(job(SETTING_OUT, known="AB", flat="T")))


@pytest.mark.parametrize("form", [POLAR, *CROSSINGS.values()], ids=["polar", *CROSSINGS])
def test_measured_angles_and_distances_give_the_true_point(form):
    result = run(job(form, known="ABC", levelled="T"))
    assert place(result, "T") == approx(MARKS["T"][:2], abs=2 * TENTH)
    assert not result["problems"]


@pytest.mark.parametrize("form", [POLAR, *CROSSINGS.values(), traverse("ABT")])
def test_observations_on_the_grid_are_used_as_they_are(form):
    in_plane = solve(form, **{name: MARKS[name] for name in "ABC"})
    assert place(run(job(replace(form, on_grid=True), known="ABC")), "T") == place(in_plane, "T")
    assert math.dist(place(in_plane, "T"), MARKS["T"][:2]) > 0.01


def test_circles_that_meet_only_once_they_are_reduced_are_cut():
    """At 60° north, Web Mercator doubles every length, to within the flattening."""
    sides = {"first_distance": Measured("40"), "second_distance": Measured("40")}
    form = Intersection(method="distances", first="A", second="B", **sides)
    project = project_of(form, A=(0, 8_399_738, 0), B=(100, 8_399_738, 0))
    result = run(replace(project, georeference=Georeference("EPSG:3857")))
    assert place(result, "T") == approx((50, 8_399_738 + math.sqrt(80**2 - 50**2)), abs=0.5)


def test_an_open_traverse_carries_heights_by_its_rises():
    form = traverse("ABCDEFG")
    legs = [replace(leg, rise=str(MARKS[leg.to][2] - MARKS[at][2])) for at, leg in zip("BCDEF", form.legs, strict=True)]
    result = run(job(replace(form, legs=tuple(legs)), known="AB"))
    assert place(result, "G") == approx(MARKS["G"][:2], abs=1e-3)
    assert not result["problems"]


def test_a_faultless_linked_traverse_closes():
    result = run(job(linked(), known="ABFG", levelled="CDE"))
    closure = result["closure"]
    assert abs(closure["angular"]) < 1e-9
    assert math.hypot(*closure["linear"].values()) < 1e-3
    assert closure["ground_length"] == approx(sum(level(*leg) for leg in pairwise("BCDEF")), abs=TENTH)
    assert closure["length"] == approx(sum(math.dist(MARKS[a][:2], MARKS[b][:2]) for a, b in pairwise("BCDEF")))
    for name in "CDE":
        assert place(result, name) == approx(MARKS[name][:2], abs=TENTH)
        assert "z" not in result["points"][name]


@pytest.mark.parametrize("fields", [{}, {"height": "2000"}, {"on_grid": True}])
def test_least_squares_works_with_the_distances_that_the_misclosure_was_found_with(fields):
    """With the angles balanced and free of error, the residuals of a straight traverse add up to its misclosure."""
    straight = Measured("180°", '1"')
    legs = Leg("N", straight, Measured("2000.5", "1 mm")), Leg("E", straight, Measured("2000.5", "1 mm"))
    form = Traverse(backsight="A", start="B", legs=legs, closure="linked", **fields)
    project = project_of(form, A=(500_000, 99_000, 0), B=(500_000, 100_000, 100), E=(500_000, 104_000, 300))
    result = run(replace(project, georeference=Georeference(SYSTEM, "0")))
    residuals = [entry["residual"] for entry in result["observations"] if entry["kind"] == "distance"]
    assert sum(residuals) == approx(-result["closure"]["linear"]["x"], abs=3e-4)
    assert messages(result).count("no height is known") == 1


def test_a_traverse_from_a_book_brings_its_heights_into_the_mountains():
    pointings = []
    for back, at, ahead in zip("ABCDE", "BCDEF", "CDEFG", strict=True):
        for target in (back, ahead):
            azimuth, zenith, slope = sight(at, target, 1.6, 2.0)
            readings = {"zenith": f"{zenith!r} rad", "slope": repr(slope)} if target == ahead else {}
            pointings.append(
                Pointing(at, target, f"{azimuth!r} rad", **readings, instrument_height="1.6", target_height="2")
            )
    book = FieldBook("Book", pointings=tuple(pointings))
    result = run(job(book, traverse_along("Book", list("ABCDEFG"), "ABFG".__contains__), known="ABFG"))
    assert math.hypot(*result["closure"]["linear"].values()) < TENTH
    assert place(result, "D") == approx(MARKS["D"][:2], abs=TENTH)
    assert "no height" not in messages(result)


def test_a_faultless_loop_closes():
    form = traverse("ABCTB", closure="closed", foresight="C", closing_angle=angle(*"TBC"))
    closure = run(job(form, known="AB", levelled="CT"))["closure"]
    assert abs(closure["angular"]) < 1e-9
    assert tuple(closure["compass"]["C"].values()) == approx(MARKS["C"][:2], abs=1e-3)


def test_the_ground_area_is_that_of_the_ellipsoid_raised_to_the_corners():
    corners = "ABCT"
    found = values(run(job(Area(corners=tuple(corners)), known=corners)))
    assert found["A"] == approx(ground_area([MARKS[name][:2] for name in corners], corners), abs=0.05)
    assert found["P"] == approx(sum(level(*side) for side in pairwise("ABCTA")), abs=TENTH)
    assert found["S"] == values(solve(Area(corners=tuple(corners)), **MARKS))["S"]


def test_each_side_has_its_ground_length():
    sides = run(job(Area(corners=tuple("ABT")), known="ABT"))["sides"]
    assert [side["ground_length"]["value"] for side in sides] == approx(
        [level(*s) for s in pairwise("ABTA")], abs=TENTH
    )


def ground_area(outline, corners):
    """On the ellipsoid, and lifted to the mean height of the corners."""
    dense = np.concatenate([np.linspace(a, b, 200, endpoint=False) for a, b in pairwise([*outline, outline[0]])])
    longitudes, latitudes = GEOGRAPHIC.transform(*dense.T)
    radius = GEODESICS.b / (1 - GEODESICS.es * math.sin(math.radians(latitudes.mean())) ** 2)
    height = GEOID + np.mean([MARKS[name][2] for name in corners])
    return abs(GEODESICS.polygon_area_perimeter(longitudes, latitudes)[0]) * (1 + height / radius) ** 2


CUT = CutOff(corners=tuple("ABCT"), method="point", through="B", corner="A", size=Measured("200 ha"))


@pytest.mark.parametrize("size", ["200 ha", "1/5"])
def test_an_area_is_cut_off_on_the_ground_with_its_own_scale_factor(size):
    result = run(job(replace(CUT, size=Measured(size)), known="ABCT"))
    whole = ground_area([MARKS[name][:2] for name in "ABCT"], "ABCT")
    part = ground_area([MARKS["A"][:2], MARKS["B"][:2], place(result, "N1")], "ABCT")
    assert part == approx(whole / 5 if "/" in size else 2e6, abs=0.02)
    assert [values(result)[name] for name in ("A1", "A2")] == approx([part, whole - part], abs=0.05)
    assert messages(result) == "The area to cut off is one on the ground."


def test_an_area_is_cut_off_on_the_grid_as_in_a_plane():
    result = run(job(replace(CUT, on_grid=True), known="ABCT"))
    assert place(result, "N1") == approx(place(solve(CUT, **MARKS), "N1"), abs=1e-6, rel=0)
    part = ground_area([MARKS["A"][:2], MARKS["B"][:2], place(result, "N1")], "ABCT")
    assert values(result)["A1"] == approx(part, abs=0.02)
    assert "one on the grid" in messages(result)


def test_a_strip_has_its_width_on_the_ground_too():
    """Lengths scale as the root of areas."""
    found = values(run(job(replace(CUT, method="parallel", side_start="A", side_end="B"), known="ABCT")))
    corners = [MARKS[name][:2] for name in "ABCT"]
    assert found["W"] == approx(found["w"] * math.sqrt(ground_area(corners, "ABCT") / found["S"]), abs=1e-4)
    assert abs(found["W"] - found["w"]) > 0.01


def test_a_new_boundary_point_takes_its_height_from_its_side(monkeypatch):
    result = run(job(CUT, known="ABCT"))
    share = math.dist(place(result, "N1"), MARKS["T"][:2]) / math.dist(MARKS["A"][:2], MARKS["T"][:2])
    monkeypatch.setitem(MARKS, "N", (*place(result, "N1"), MARKS["T"][2] + share * (MARKS["A"][2] - MARKS["T"][2])))
    found = [values(result)[name] for name in ("D", "D1", "D2")]
    assert found == approx([level("B", "N"), level("T", "N"), level("A", "N")], abs=TENTH)


@pytest.mark.parametrize(
    ("known", "flat", "typed", "height", "words"),
    [
        ("B", "T", "", 900, "T: no height is known, so the mean of the others, 900.0 m, is assumed."),
        ("B", "T", "1 km", 950, "T: no height is known, so the typed 1000.0 m is used."),
        ("", "BT", "", 0, "B, T: no height is known, so 0.0 m is assumed."),
    ],
)
def test_an_assumed_height_is_named(known, flat, typed, height, words):
    result = run(job(replace(INVERSE, height=typed), known=known, flat=flat))
    assert values(result)["D"] == approx(chord_at(height), abs=1e-3)
    assert words in messages(result)
    assert "1.6 ppm" in messages(result)


def test_a_height_that_cannot_be_read_is_not_replaced_by_an_assumed_one():
    assert run(job(replace(INVERSE, height="high"), flat="BT"))["status"] == "failed"
    assert run(put(job(INVERSE, known="BT"), ("points", 0, "z"), "high"))["status"] == "failed"


def trigonometric(point, **fields):
    _azimuth, zenith, slope = sight("B", point)
    given = {"distance": Measured(repr(slope)), "zenith": Measured(f"{zenith!r} rad"), "curvature": True}
    return Height(station="B", point=point, **given | fields)


def test_a_height_comes_from_another_calculation():
    result = run(job(trigonometric("T"), POLAR, known="AB"))
    assert place(result, "T") == approx(MARKS["T"][:2], abs=2 * TENTH)


@pytest.mark.parametrize("order", [1, -1])
def test_asking_for_a_height_does_not_break_a_network_that_needs_the_point(order):
    points = NetworkPoint("T", plane="fixed", height="free"), NetworkPoint("B", plane="fixed", height="fixed")
    network = Network(points=points, observations=(Observation("dh", "B", "T", "600", "1 mm"),))
    project = job(*[POLAR, network][::order], known="AB")
    first = Computation(project)
    first.outcomes()
    for computation in (first, Computation(put(project, ("points", 0, "code"), "church"), first)):
        polar, levelling = computation.outcomes()[::order]
        assert levelling.result.coordinate("T", "z").value == approx(1500)
        assert not [problem for problem in levelling.problems if problem.severity == "error"]
        assert "T: no height is known" in polar.problems[0].message


@pytest.mark.parametrize("fields", [{}, {"method": "horizontal", "distance": Measured(repr(level(*"BU")))}])
def test_a_trigonometric_height_is_right_on_a_steep_sight(fields):
    assert run(job(trigonometric("U", **fields), known="B"))["points"]["U"]["z"] == approx(1400, abs=5e-4)


def test_a_flat_earth_says_what_it_costs():
    result = run(job(trigonometric("U", curvature=False), known="B"))
    assert 1400 - result["points"]["U"]["z"] == approx(0.0683, abs=5e-4)
    assert "about 68.3 mm too low" in messages(result)


def test_local_coordinates_stay_in_the_plane():
    project = replace(project_of(INVERSE, B=(0, 0), T=(30, 40)), georeference=Georeference(SYSTEM))
    assert "D" not in values(run(project))
    assert meanings(project)[0] == "Distance B – T"


def test_a_missing_geoid_is_named():
    assert "There is no geoid" in messages(run(replace(job(INVERSE, known="BT"), georeference=Georeference(SYSTEM))))


def test_a_distance_that_leaves_the_earth_is_refused():
    result = run(job(replace(POLAR, distance=Measured("90000 km")), known="AB"))
    assert result["status"] == "failed"
    assert "T: too far outside" in messages(result)


def test_the_choice_is_offered_only_with_a_coordinate_system():
    project = job(POLAR, known="AB")
    assert ("Distances", "on the ground") in input_tables(Scope(Computation(project), 0), None)[0]
    plain = replace(project, georeference=Georeference())
    assert "Distances" not in dict(input_tables(Scope(Computation(plain), 0), None)[0])


def test_the_constants_go_with_a_task_into_the_formula_tab():
    project = job(POLAR, known="AB", levelled="T")
    formula = as_formula(POLAR, Computation(project).outcome(0).result.derivation)
    assert place(run(replace(project, calculations=(formula,))), "T") == approx(MARKS["T"][:2], abs=2 * TENTH)


EXERCISES = [
    job(POLAR, known="AB", levelled="T"),
    job(SETTING_OUT, known="ABT"),
    job(CROSSINGS["resection"], known="ABC"),
    job(Area(corners=tuple("ABT")), known="ABT"),
    job(CUT, known="ABCT"),
    job(linked(), known="ABFG", levelled="CDE"),
]


@pytest.mark.parametrize("project", EXERCISES)
def test_the_working_can_be_redone_from_its_printed_digits(project):
    lines = [block for step in report(project).steps for block in step.blocks if isinstance(block, Line)]
    assert any(line.given and line.name.plain[0] in "mδ" for line in lines)
    assert not [slip for line in lines for slip in slips(line)]


@pytest.mark.parametrize("project", EXERCISES)
def test_a_worksheet_stays_on_the_earth_and_states_the_constants(project):
    for variant in exercises_of(Computation(project), 0, 2, seed=1):
        tables = given_tables(Scope(variant, 0, variant.outcome(0)), None, exercise=True)[1]
        assert tables[-1].title == "Ground and grid"


@pytest.mark.parametrize("project", EXERCISES)
def test_an_exercise_does_not_ask_for_the_constants(project):
    step = blanked(report(next(exercises_of(Computation(project), 0, None, 1)).project).steps[0])
    constants = [block for block in step.blocks if isinstance(block, Line) and block.name.plain[0] in "mδc"]
    assert constants
    assert not any(line.blank for line in constants)


def test_a_worksheet_keeps_a_point_that_is_given_by_latitude():
    longitude, latitude = GEOGRAPHIC.transform(*MARKS["T"][:2])
    project = job(INVERSE, known="B")
    point = Point("T", z="1500", latitude=f"{latitude!r}°", longitude=f"{longitude!r}°")
    exercise = next(exercises_of(Computation(replace(project, points=(*project.points, point))), 0, None, 1))
    assert exercise.outcome(0).result.propagation["D"].value == approx(level(*"BT"), abs=1e-3)


def scaled_book(own="0.999864", **fields):
    pointings = Pointing("B", "A", "0°"), Pointing("B", "T", "90°", horizontal="24.9998", **fields)
    return FieldBook("Day 1", pointings=pointings, scale=own)


SITE = {"A": (0, 100), "B": (0, 0), "T": (24.9964, 0)}


@pytest.mark.parametrize("book", [scaled_book(), scaled_book(own="", scale="0.999864")])
def test_a_point_is_set_out_where_a_scaled_book_measured_it(book):
    project = project_of(book, SETTING_OUT, **SITE)
    found = values(run(project))
    assert (found["D_T"], found["d_T"]) == approx((24.9998, 24.9964), abs=1e-5)
    tables = report_of(Computation(project).outcomes()[-1], project.display).tables
    printed = {column.title: column.text(0) for table in tables for column in table.columns}
    assert (printed["Ground distance"], printed["Grid distance"]) == ("25.000", "24.996")
    assert "“Day 1”" in messages(run(project))


def test_a_changed_scale_reaches_the_calculations_that_used_it():
    first = Computation(project_of(scaled_book("1"), INVERSE, **SITE))
    assert "D" not in first.outcome(1).result.propagation
    second = Computation(put(first.project, ("calculations", 0, "scale"), "0.8"), first)
    assert second.outcome(1).result.propagation["D"].value == approx(24.9964 / 0.8)


def test_a_scaled_book_gives_the_ground_area():
    found = values(solve(scaled_book("0.8"), Area(corners=tuple("ABT")), A=(0, 40), B=(0, 0), T=(30, 0)))
    assert [found[name] for name in "SOAP"] == approx([600, 120, 50 * 37.5 / 2, 150])


def test_a_traverse_detached_from_a_scaled_book_is_not_reduced_twice():
    plane = project_of(scaled_book(), traverse_along("Day 1", list("ABT"), "AB".__contains__), A=(0, 40), B=(0, 0))
    result = run(job(detached(Computation(plane).outcome(1)), known="AB"))
    assert math.dist(place(result, "T"), MARKS["B"][:2]) == approx(24.9964, abs=1e-5)


@pytest.mark.parametrize(("typed", "warned"), [("24.9964", True), ("24.9998", False)])
def test_a_copy_of_a_scaled_book_that_does_not_say_so_gets_a_warning(typed, warned):
    form = Traverse("Day 1", backsight="A", start="B", legs=(Leg("T", Measured("90°"), Measured(typed)),))
    said = messages(run(job(scaled_book(), form, known="AB")))
    assert ("differ by 136 ppm" in said) == ("reduced twice" in said) == warned

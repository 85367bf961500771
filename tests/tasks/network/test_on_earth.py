"""Networks on the ellipsoid, against the truth of `tests.round_earth`."""

import csv
import math

import ezdxf
import numpy as np
import pytest
from msgspec.structs import replace
from pytest import approx
from scipy.optimize import least_squares

import surveycalc
from surveycalc.formats.write.printed_report import Request
from surveycalc.formats.write.writers import export
from surveycalc.geodesy.geoid import GeoidGrid
from surveycalc.project import storage
from surveycalc.project.blunders import without_blunders
from surveycalc.project.computing import Computation
from surveycalc.project.examples.catalogue import examples
from surveycalc.project.georeference import GeoidPiece, Georeference
from surveycalc.report.build.reports import report_of
from surveycalc.report.model.steps import Line
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.cogo.inverse import Inverse
from surveycalc.tasks.network.form import TOTAL_STATION, Pair
from surveycalc.tasks.network.task import Network
from surveycalc.units.printing import Display
from tests.report.recompute import slips
from tests.round_earth import GRIDS, SIGMAS, World
from tests.support import largest_miss, messages, spoiled

FROM_BOOK = Network("Net", instrument=TOTAL_STATION, field_book="Book")
IN_SPACE = ("direction", "slope", "zenith")


def run(project):
    return surveycalc.run(project)["calculations"][0]


def plan_miss(result, world):
    return max(math.dist((p["y"], p["x"]), world.truth[name][:2]) for name, p in result["points"].items())


@pytest.mark.parametrize("geoid", [False, True])
@pytest.mark.parametrize("grid", GRIDS)
def test_a_faultless_field_book_gives_the_truth_on_any_grid(grid, geoid):
    world = World(grid, size=20_000, geoid=geoid)
    result = world.solve(FROM_BOOK, world.book(), points=world.control("AD"))
    assert set(result["points"]) == set("BCEF")
    assert largest_miss(result, world.truth) < 1e-4
    assert not any(row["flagged"] for row in result["observations"])
    longitude, latitude, height = world.geographic(world.truth["B"])
    point = result["points"]["B"]
    assert (point["longitude"], point["latitude"]) == approx(np.radians([longitude, latitude]), abs=2e-11)
    assert point["ellipsoidal_height"] == approx(height, abs=1e-4)
    assert point["ecef"] == approx(world.frame(world.truth["B"])[0], abs=1e-4)


@pytest.mark.parametrize("kinds", [IN_SPACE, ("angle", "slope", "dh"), ("direction", "distance", "zenith")])
def test_every_kind_of_observation_gives_the_truth(kinds):
    world = World("south", geoid=True)
    result = world.solve(Network(points=world.points("AD"), observations=world.observations(*kinds)))
    assert len(result["points"]) == 4
    assert largest_miss(result, world.truth) < 1e-5


def test_noisy_sights_and_baselines_give_the_least_squares_solution_and_its_covariance():
    world = World(size=40_000, relief=1500, geoid=True, seed=3)
    observations, baselines = world.observations("angle", "slope", "zenith"), world.baselines(["AB", "BE", "FC"])
    result = world.solve(
        Network(points=world.points("A"), observations=observations, baselines=baselines, precision="a-priori")
    )
    whitening = np.linalg.inv(np.linalg.cholesky(world.COVARIANCE))

    def residuals(shifts):
        moved = zip("BCDEF", shifts.reshape(-1, 3), strict=True)
        places = world.truth | {name: tuple(world.truth[name] + shift) for name, shift in moved}
        found = [
            (world.value(o.kind, *(places[name] for name in o.points)) - float(o.value.split()[0])) / SIGMAS[o.kind]
            for o in observations
        ]
        for b in baselines:
            vector = world.frame(places[b.end])[0] - world.frame(places[b.start])[0]
            found += list(whitening @ (vector - [float(b.dx), float(b.dy), float(b.dz)]))
        return np.array(found)

    def jacobian(shifts):
        return np.transpose([(residuals(shifts + step) - residuals(shifts - step)) / 2 for step in np.eye(15)])

    fit = least_squares(residuals, np.zeros(15), jacobian, method="lm")
    sigmas = np.sqrt(np.diag(np.linalg.inv(fit.jac.T @ fit.jac))).reshape(-1, 3)
    for name, shift, sigma in zip("BCDEF", fit.x.reshape(-1, 3), sigmas, strict=True):
        point = result["points"][name]
        assert [point[axis] for axis in "yxz"] == approx(world.truth[name] + shift, abs=1e-5)
        assert [point["s" + axis] for axis in "yxz"] == approx(sigma, rel=1e-4)
    assert result["summary"]["sigma0_ratio"] == approx(math.sqrt(2 * fit.cost / (len(fit.fun) - 15)), rel=1e-5)


@pytest.mark.parametrize("given", ["geographic", "ecef"])
def test_baselines_need_no_approximations_and_take_control_that_is_not_on_the_grid(given):
    world = World(size=150_000, geoid=True)
    longitude, latitude, height = world.geographic(world.truth["A"])
    x, y, z = map(repr, world.frame(world.truth["A"])[0].tolist())
    control = {
        "geographic": Point(
            "A", latitude=f"{latitude!r}°", longitude=f"{longitude!r}°", ellipsoidal_height=repr(height)
        ),
        "ecef": Point("A", ecef_x=x, ecef_y=y, ecef_z=z),
    }[given]
    result = world.solve(Network(baselines=world.baselines(world.pairs)), points=(control,))
    assert len(result["points"]) == 5
    assert largest_miss(result, world.truth) < 1e-5


def test_rtk_points_are_weighted_by_their_sigma():
    """Against the far better sights, an error in one of six heights shifts the whole network by a sixth of it."""
    world = World(size=300, relief=10)
    rtk = [replace(p, sy="2 cm", sx="2 cm", sz="3 cm", weighted=True) for p in world.control("ABCDEF")]
    rtk[0] = replace(rtk[0], z=repr(float(rtk[0].z) + 0.06))
    result = world.solve(replace(FROM_BOOK, precision="a-priori"), world.book(), points=tuple(rtk))
    assert len(result["points"]) == 6
    assert result["points"]["C"]["z"] - world.truth["C"][2] == approx(0.06 / 6, abs=2e-4)
    assert result["points"]["C"]["sz"] == approx(0.03 / math.sqrt(6), rel=0.01)


@pytest.mark.parametrize(
    ("kinds", "with_baselines", "defect"),
    [(IN_SPACE, False, 4), (IN_SPACE, True, 3), ((), True, 3), (["slope"], False, 6)],
)
def test_a_free_network_has_its_usual_defect_and_its_true_shape(kinds, with_baselines, defect):
    world = World(size=20_000, relief=3000)
    if kinds == ["slope"]:
        world.pairs += [("A", "D"), ("B", "E"), ("C", "F")]
        world.instrument = world.target = 0
    points = world.points("", "datum", approximate=True)
    rough = (replace(points[0], y=repr(float(points[0].y) + 0.06)), *points[1:])
    baselines = world.baselines(world.pairs) if with_baselines else ()
    result = world.solve(Network(points=rough, observations=world.observations(*kinds), baselines=baselines))
    assert result["summary"]["defect"] == defect
    assert sum(p["y"] - world.truth[name][0] for name, p in result["points"].items()) == approx(0.06, abs=1e-5)
    true_length = math.dist(*(world.frame(world.truth[name])[0] for name in "AD"))
    assert math.dist(*(result["points"][name]["ecef"] for name in "AD")) == approx(true_length, abs=1e-4)


def test_a_point_that_can_swing_is_still_named():
    world = World()
    observations = [o for o in world.observations(*IN_SPACE) if "F" not in o.points]
    observations += [o for o in world.observations("slope", "zenith") if {*o.points} == {"A", "F"}]
    result = world.solve(Network(points=world.points("AD", approximate=True), observations=tuple(observations)))
    assert "F: not determined" in messages(result)
    assert set(result["points"]) == set("BCE")
    assert largest_miss(result, world.truth) < 1e-5


def test_a_plan_promises_the_precision_that_the_survey_then_has():
    world = World()
    form = Network(
        points=world.points("A", approximate=True),
        observations=world.observations(*IN_SPACE),
        baselines=world.baselines(["AC", "AE"]),
        precision="a-priori",
    )
    empty = replace(
        form,
        observations=tuple(replace(o, value="") for o in form.observations),
        baselines=tuple(replace(b, dx="", dy="", dz="") for b in form.baselines),
    )
    planned, measured = world.solve(empty), world.solve(form)
    assert "sigma0_ratio" not in planned["summary"]
    assert planned["points"]["D"]["ellipse"] == approx(measured["points"]["D"]["ellipse"], rel=1e-6)


def test_horizontal_distances_take_the_mean_of_the_known_heights_and_say_so():
    world = World(size=3000, relief=0)
    form = Network(points=world.points("AD", heights=False), observations=world.observations("direction", "distance"))
    result = world.solve(form)
    assert "B, C, E, F: no height is known, so 800 m is assumed" in messages(result)
    assert plan_miss(result, world) < 1e-5


def test_a_book_with_no_known_height_uses_the_typed_one_and_its_own_rises():
    world = World(size=3000, relief=600)
    control, mean = world.control("AD", axes=2), np.mean([place[2] for place in world.truth.values()])
    at_sea_level = world.solve(FROM_BOOK, world.book(), points=control)
    assert "so 0 m is assumed" in messages(at_sea_level)
    assert f"differ from the control by {mean / 6.38:.0f} ppm" in messages(at_sea_level)
    assert plan_miss(world.solve(replace(FROM_BOOK, height=str(mean)), world.book(), points=control), world) < 1e-4


def test_a_books_epsg_code_is_as_rigorous_as_the_jobs_system_and_a_typed_scale_gives_way():
    world = World("Ferro", size=10_000)
    old = replace(
        world.project(FROM_BOOK, world.book(epsg="31283"), points=world.control("AD")), georeference=Georeference()
    )
    assert largest_miss(run(old), world.truth) < 1e-4
    result = world.solve(FROM_BOOK, world.book(scale="0.9996", curvature=False), points=world.control("AD"))
    assert largest_miss(result, world.truth) < 1e-4
    assert "are not applied" in messages(result)


def test_grid_coordinates_with_no_system_are_warned_of_and_no_blunder_is_blamed():
    world = World(size=2000, relief=20, seed=1)
    project = replace(world.project(FROM_BOOK, world.book(), points=world.control("ACE")), georeference=Georeference())
    text = messages(run(project))
    assert "look like those of a national grid" in text
    assert "A scale would explain the misfit" in text
    assert "Suspected blunder" not in text
    assert "national grid" not in messages(run(replace(project, calculations=(FROM_BOOK, world.book(scale="1.00002")))))


def test_a_blunder_in_a_distance_is_not_put_down_to_a_scale():
    world = World(seed=2)
    form = Network(points=world.points("ACE"), observations=world.observations("slope", "direction", "zenith"))
    text = messages(world.solve(spoiled(form, 0, 0.1)))
    assert "Suspected blunder: slope distance A → E" in text
    assert "A scale" not in text


def test_the_examples_are_not_told_that_they_lack_a_system():
    for key, example in examples().items():
        for result in surveycalc.run(example.project)["calculations"]:
            assert "coordinate system" not in messages(result), key


@pytest.mark.parametrize(
    ("change", "status", "words"),
    [
        (lambda y, x: (x, y), "failed", "if y and x change places"),
        (lambda y, x: (y / 0.3048, x / 0.3048), "failed", "if they are in feet"),
        (lambda y, x: (y - 599_000, x - 160_000), "ok", "local and not in"),
    ],
)
def test_coordinates_that_are_not_in_the_system_say_why(change, status, words):
    world = World(size=300, relief=5)
    control = tuple(Point(name, *map(repr, change(*world.truth[name][:2]))) for name in "AD")
    result = world.solve(FROM_BOOK, world.book(), points=control)
    assert result["status"] == status
    assert words in messages(result)
    assert not any("latitude" in point for point in result["points"].values())


def test_baselines_are_refused_without_a_system_and_a_bad_one_is_named_at_its_cell():
    world = World()
    good, *rest = world.baselines(world.pairs)
    project = world.project(Network(baselines=(replace(good, cyy="-1"), *rest)), points=world.control("A"))
    problem = Computation(project).outcome(0).problems[0]
    assert problem.message.startswith("The baseline A → E is left out. Its variance")
    assert problem.cell == ("calculations", 0, "baselines", 0, "cyy")
    assert "needs a coordinate system" in messages(run(replace(project, georeference=Georeference())))


def test_a_blunder_takes_its_whole_baseline_out_and_frees_an_rtk_point():
    world = World(seed=4)
    first, *rest = world.baselines(world.pairs)
    rtk = [replace(p, sy="1 cm", sx="1 cm", sz="2 cm", weighted=True) for p in world.control("ACDE")]
    rtk[1] = replace(rtk[1], z=repr(float(rtk[1].z) + 0.5))
    form = Network(baselines=(replace(first, dy=repr(float(first.dy) + 0.2)), *rest))
    cleaned, lines, _remarks = without_blunders(Computation(world.project(form, points=tuple(rtk))), 0)
    assert len(lines) == 2
    assert [baseline.used for baseline in cleaned.calculations[0].baselines] == [False] + [True] * len(rest)
    assert [(p.name, p.plane, p.height) for p in cleaned.calculations[0].points] == [("C", "weighted", "free")]


def test_a_geoid_that_ends_within_the_job_is_refused_and_a_saved_one_needs_no_file():
    world = World(size=20_000, geoid=True)
    project = world.project(FROM_BOOK, world.book(), points=world.control("AD"))
    assert run(storage.decode(storage.encode(project).decode())) == run(project)
    narrow = GeoidPiece.of("narrow.gtx", GeoidGrid(16.25, 46, 0.1, 1, np.full((2, 2), 46.0)))
    result = run(replace(project, georeference=Georeference("3794", narrow)))
    assert result["status"] == "failed"
    assert "The geoid does not reach E, F, B, C" in messages(result)


def test_a_new_system_or_geoid_computes_again():
    world = World()
    project = world.project(FROM_BOOK, world.book(), points=world.control("A"))
    before = Computation(project)
    height = before.outcome(0).result.network.on_earth.earth.geographic(np.array([world.truth["A"]]))[2]
    raised = Computation(replace(project, georeference=Georeference("3794", "47")), before)
    assert raised.outcome(0).result.network.on_earth.earth.geographic(np.array([world.truth["A"]]))[2] == height + 47


@pytest.mark.parametrize("kinds", [None, IN_SPACE, ("direction", "slope", "dh"), ("direction", "distance", "dh")])
@pytest.mark.parametrize("line", ["", "BC", "AD"])
def test_the_working_leads_from_what_was_measured_to_the_true_grid_distance(kinds, line):
    world = World(size=5000, relief=600, geoid=True)
    form = Network(points=world.points("AD"), observations=world.observations(*kinds)) if kinds else FROM_BOOK
    form = replace(form, reduced_line=Pair(*line), pairs=(Pair("B", "C"),))
    outcome = Computation(world.project(form, world.book(), points=world.control("AD"))).outcome(0)
    steps = report_of(outcome, Display()).steps[-4:]
    ends = steps[0].concerns[0]
    assert ends == tuple(line) or not line
    lines = {block.name.plain: block for step in steps for block in step.blocks if isinstance(block, Line)}
    assert lines["dg"].value == approx(math.dist(*(world.truth[name][:2] for name in ends)), abs=1e-4)
    assert [slip for block in lines.values() for slip in slips(block)] == []
    # The marks lie 1.85 m below the middle of the sight.
    measured = world.value("distance", world.truth["B"], world.truth["C"])
    assert outcome.result.lines[0].ground == approx(measured * (1 - 1.85 / 6.38e6), abs=1e-4)


def test_a_network_with_its_own_axes_to_the_south_gives_and_takes_the_coordinates_of_such_a_grid():
    world = World("south")
    points = tuple(replace(point, y="", x="", z="") for point in world.points("AD"))
    form = Network(points=points, observations=world.observations(*IN_SPACE), axes="sw")
    result = Computation(world.project(form, points=world.control("AD"))).outcome(0).result
    assert result.points()["B"].place == approx(world.truth["B"], abs=1e-5)
    assert result.coordinate("B", "x").value == approx(world.truth["B"][1], abs=1e-5)


def test_an_rtk_point_is_delivered_once_and_as_adjusted(tmp_path):
    world = World(size=300, relief=10)
    fixed, (rtk,) = world.control("AD"), world.control("B")
    rtk = replace(rtk, y=repr(float(rtk.y) + 0.03), sy="2 cm", sx="2 cm", sz="3 cm", weighted=True)
    project = world.project(FROM_BOOK, world.book(), Inverse(station="A", target="B"), points=(*fixed, rtk))
    inverse = surveycalc.run(project)["calculations"][2]
    assert inverse["results"]["d"]["value"] == approx(math.dist(*(world.truth[name][:2] for name in "AB")), abs=1e-3)
    assert "B is taken as “Net” adjusts it" in messages(inverse)
    for suffix in ("csv", "dxf"):
        export(
            Computation(replace(project, calculations=project.calculations[:2])),
            tmp_path / f"out.{suffix}",
            Request("Job"),
        )
    (row,) = [row for row in csv.reader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()) if row[:1] == ["B"]]
    assert float(row[1]) == approx(world.truth["B"][0], abs=1e-3)
    assert len(ezdxf.readfile(tmp_path / "out.dxf").modelspace().query("POINT")) == len(world.truth)


def test_a_level_geoid_under_baselines_and_heights_of_two_kinds_with_none_are_warned_of():
    world = World(geoid=True)
    project = world.project(Network(baselines=world.baselines(world.pairs)), points=world.control("A"))
    assert "geoid" not in messages(run(project))
    assert "One geoid height serves" in messages(run(replace(project, georeference=Georeference("3794", "46"))))
    (by_gnss,) = world.control("D")
    by_gnss = replace(by_gnss, z="", ellipsoidal_height=repr(world.geographic(world.truth["D"])[2]))
    mixed = world.project(FROM_BOOK, world.book(), points=(*world.control("A"), by_gnss))
    assert "geoid" not in messages(run(mixed))
    assert "The heights of D are above the ellipsoid" in messages(
        run(replace(mixed, georeference=Georeference("3794")))
    )

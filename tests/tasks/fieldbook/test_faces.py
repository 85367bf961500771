"""The collimation and index errors, and the sights in one face that they correct."""

import math

import pytest
from msgspec.structs import replace
from pytest import approx

import surveycalc
from surveycalc.project.computing import Computation
from surveycalc.report.build.reports import report_of
from surveycalc.report.model.steps import Line
from surveycalc.tasks import Network
from surveycalc.tasks.fieldbook.records import Orientation
from surveycalc.tasks.network.form import TOTAL_STATION
from tests.report.recompute import arithmetic_of, slips
from tests.support import bearing, messages, project_of, solve
from tests.tasks.fieldbook.sighting import (
    COLLIMATION,
    INDEX_ERROR,
    PLACES,
    SECOND,
    book_of,
    both_faces,
    pointing,
)

TO_P = math.atan2(100, 70)
"""The zenith angle from A to P, which is steep."""
AS_READ = approx((COLLIMATION / math.sin(TO_P), -100 * INDEX_ERROR), rel=1e-3)
EXACT = approx((0, 0), abs=1e-7)


def misses(result):
    """Of the last mean's direction and height difference."""
    mean = result["means"][-1]
    start, end = PLACES[mean["station"]], PLACES[mean["target"]]
    return math.remainder(mean["direction"] - bearing(start, end), math.tau), mean["dh"] - (end[2] - start[2])


def report(book):
    computation = Computation(project_of(book))
    return report_of(computation.outcome(0), computation.display)


@pytest.mark.parametrize("face", [1, -1])
def test_a_steep_sight_in_either_face_is_freed_of_both_errors(face):
    result = solve(book_of(*both_faces("A", "B"), pointing("A", "P", face)))
    assert (misses(result), result["means"][-1]["distance"], result["problems"]) == (EXACT, approx(100, abs=1e-7), [])


def test_a_steep_pair_gives_the_collimation_of_a_level_sight():
    assert misses(solve(book_of(*both_faces("A", "P"), pointing("A", "Q")))) == EXACT


def test_check_shots_in_one_face_do_not_turn_the_circle():
    checks = [pointing("A", target) for target in "BCP"]
    assert misses(solve(book_of(*both_faces("A", "BC"), *checks))) == EXACT


def test_a_bad_pair_does_not_pass_into_the_other_sights():
    bad = [pointing("A", "Q", noise=(200 * SECOND, 200 * SECOND, 0)), pointing("A", "Q", -1)]
    assert misses(solve(book_of(*both_faces("A", "B"), *bad, pointing("A", "P")))) == EXACT


def test_a_large_error_from_a_lone_pair_is_warned_of():
    pair = pointing("A", "B", noise=(0, 156 * SECOND, 0)), pointing("A", "B", -1)
    assert "index error, a large 60.0″" in messages(solve(book_of(*pair, pointing("A", "P"))))
    assert solve(book_of(*pair))["problems"] == []


def test_a_setup_with_no_pair_takes_the_errors_of_the_others_and_says_so():
    book = book_of(*both_faces("B", "AC"), pointing("A", "P"))
    assert misses(solve(book)) == EXACT
    assert messages(solve(book)).startswith("A: a setup there has no pair of faces")
    assert report(book).tables[-1].columns[-1].values == ["", "corrected by other setups: 1"]
    assert misses(solve(replace(book, one_face="setup"))) == AS_READ


def test_a_circle_that_was_oriented_in_face_one_keeps_its_bearings():
    """It was set on a level sight, so the orientation has taken up the collimation of such a sight."""
    orientation = Orientation("A", "", f"{-COLLIMATION:.14f} rad")
    book = book_of(*both_faces("B", "C"), pointing("A", "P"), orientations=(orientation,))
    point = solve(book, Network(instrument=TOTAL_STATION, field_book="Book"), A=PLACES["A"])["points"]["P"]
    assert (point["y"], point["x"]) == approx((60, 80), abs=1e-6)


def test_the_correction_can_be_switched_off():
    book = book_of(*both_faces("A", "B"), pointing("A", "P"), one_face="none")
    assert (misses(solve(book)), report(book).tables[-1].columns[-1].values) == (AS_READ, ["as read: 1"])


def test_a_stated_height_difference_holds_no_index_error():
    stated = pointing("A", "P", zenith="", slope="", horizontal="100", rise="70")
    assert misses(solve(book_of(*both_faces("A", "B"), stated))) == EXACT


def test_one_file_lends_nothing_to_another(tmp_path):
    files = {"pairs.csv": both_faces("B", "AC"), "shots.csv": [pointing("A", "B"), pointing("A", "P", faulty=False)]}
    for name, pointings in files.items():
        rows = [f"{p.station},{p.target},{p.direction},{p.zenith},{p.slope}" for p in pointings]
        (tmp_path / name).write_text("\n".join(["station,target,direction,zenith,slope", *rows]), encoding="utf-8")
    results = surveycalc.run(surveycalc.load(*(tmp_path / name for name in files)))["calculations"]
    by_curvature = 0.87 * 100**2 / (2 * 6371000)
    assert misses(next(result for result in results if "means" in result)) == approx((0, by_curvature), abs=1e-7)


@pytest.mark.parametrize("face", [1, -1])
def test_the_working_shows_the_correction_and_can_be_redone(face):
    level = pointing("A", "Q", zenith="", slope="")
    steps = report(book_of(*both_faces("A", "B"), pointing("A", "P", face), level)).steps
    lines = {block.name.plain: block for step in steps for block in step.blocks if isinstance(block, Line)}
    assert (lines["cA"].value, lines["vA"].value) == approx((COLLIMATION, INDEX_ERROR))
    assert (lines["rA–P"].value, lines["zA–P"].value) == approx((math.atan2(60, 80), TO_P), abs=1e-9)
    assert all(line.given or (arithmetic_of(line) and not slips(line)) for line in lines.values())

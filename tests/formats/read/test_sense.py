"""Files that are well formed and wrong all the same. Each is a sound survey with one thing changed."""

import math

import pytest

from tests.formats.survey_writers.survey import random_survey

CONTROL = "name,east [m],north [m]\nA,1000,5000\nB,1000,5100\nC,1080,5060\n"
HEAD = "station,target,direction [deg],zenith [deg],slope [m]\n"
FROM_A = HEAD + "A,B,0,90,100\nA,C,53.1301,90,100\nA,P,200,90,30\n"
# S stands at east 1080, north 5000.
FROM_A_FREE_STATION = HEAD + "S,A,270,90,80\nS,B,321.3402,90,128.0625\nS,C,0,90,60\n"


def warnings(result):
    return "\n".join(problem["message"] for problem in result["problems"] if problem["severity"] != "note")


@pytest.mark.parametrize("book", [FROM_A, FROM_A_FREE_STATION])
def test_swapped_control_is_a_mirror_image(book, command):
    assert warnings(command("check", CONTROL, book)) == ""
    assert "mirror image" in warnings(command("check", CONTROL.replace("east [m],north", "north [m],east"), book))


def test_a_station_with_dummy_coordinates(command):
    said = warnings(command("check", CONTROL.replace("A,1000,5000", "A,10000,5100"), FROM_A))
    assert "A and B are 9000.000 m apart by their coordinates, and 100.000 m as measured. A may have dummy" in said


@pytest.mark.parametrize("book", [FROM_A, FROM_A_FREE_STATION])
def test_feet_against_metres(book, command):
    assert "foot to a metre" in warnings(command("check", CONTROL.replace("[m]", "[ft]"), book))


def test_one_misnamed_target_is_not_blamed_on_the_station(command):
    said = warnings(command("check", CONTROL, HEAD + "A,B,0,90,100\nA,C,200,90,30\n"))
    assert "A and C are" in said
    assert "dummy" not in said


def level_sights(unit, level):
    rows = "".join(f"A,{i},{10 * i},{level + (-1) ** i * i / 5},50\n" for i in range(1, 8))
    return HEAD.replace("deg", unit) + rows


@pytest.mark.parametrize(("unit", "level", "cause"), [("deg", 100, "may be in gon"), ("gon", 90, "may be in degrees")])
def test_angles_under_the_wrong_unit(unit, level, cause, command):
    assert cause in warnings(command("check", level_sights(unit, level)))


def test_sights_that_are_all_steep(command):
    assert "far from level" in warnings(command("check", level_sights("deg", 160)))


def test_heights_in_millimetres(command):
    book = HEAD.replace("\n", ",target height [m]\n") + "A,B,0,90,100,1500\nA,C,50,90,70,1500\n"
    assert "millimetres" in warnings(command("check", book))


@pytest.mark.parametrize(("slope", "flat", "cause"), [(86.603, 100, "changed places"), (100, 80, "do not follow")])
def test_distances_that_contradict_each_other(slope, flat, cause, command):
    head = HEAD.replace("\n", ",horizontal distance [m]\n")
    assert warnings(command("check", head + "A,B,0,60,100,86.603\n")) == ""
    assert cause in warnings(command("check", head + f"A,B,0,60,{slope},{flat}\n"))


GRID = "name,east [m],north [m]\nA,461300,100600\nB,461400,100550\nC,461350,100700\n"


@pytest.mark.parametrize(
    ("row", "cause"),
    [("D,100640,461420", "D: far from the other points, and among them if"), ("D,46142,100640", "D: more than 20 km")],
)
def test_a_row_that_is_out_of_place(row, cause, command):
    assert cause in warnings(command("check", f"{GRID}{row}\n"))


def test_a_second_list_that_is_swapped(command):
    other = "name,east [m],north [m]\nD,100640,461420\nE,100660,461410\nF,100610,461380\n"
    assert "if y and x change places" in warnings(command("check", GRID, other))
    assert "agree if y and x change places" in warnings(
        command("check", GRID, GRID.replace("461300,100600", "100600,461300"))
    )


def test_degrees_under_headers_for_metres(command):
    degrees = "name,east,north\nA,14.5058123,46.0569471\nB,14.5071002,46.0561234\n"
    assert "latitude and longitude" in warnings(command("check", degrees))


@pytest.mark.parametrize("seed", range(30))
def test_a_sound_survey_raises_no_doubt(seed, command):
    survey = random_survey(seed)
    control = "name,east [m],north [m]\n" + "".join(f"{m.name},{m.y},{m.x}\n" for m in survey.control + survey.details)
    rows = [
        f"{setup.station},{shot.target},{math.degrees(shot.direction):.5f},{math.degrees(shot.zenith):.5f},{shot.slope:.4f}\n"
        for setup in survey.setups
        for shot in setup.shots
    ]
    assert warnings(command("check", control, HEAD + "".join(rows))) == ""


def network(place, role="fix", axes="ne"):
    return (
        f'<gama-local><network axes-xy="{axes}"><points-observations><point id="A" x="{place}" y="0" {role}="xy"/>'
        '<point id="P" adj="xy"/><obs from="A"><azimuth to="P" val="0" stdev="10"/>'
        '<distance to="P" val="100" stdev="2"/></obs></points-observations></network></gama-local>'
    )


def test_networks_that_disagree_about_their_control(command):
    assert warnings(command("check", network(1000), network("1000.0").replace('val="100"', 'val="100.01"'))) == ""
    assert "count twice: 2" in warnings(command("check", network(1000), network("1000.0")))
    assert "The file is left out" in warnings(command("check", network(1000), network(1000)))
    assert "A comes again, 5.000 m away" in warnings(command("check", network(1000), network(1005)))
    assert "a network of its own" in warnings(command("check", network(1000), network(1000, axes="en")))


def test_a_list_of_control_that_a_network_does_not_heed(command):
    listed = "name,east [m],north [m]\nA,0,1000\n"
    assert warnings(command("check", listed, network(1000))) == ""
    for other in (network(1005), network(1000, "adj")):
        assert "the list's are not used" in warnings(command("check", listed, other))


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("name,E,N\nA,14.50612,46.05123\nB,14.50712,46.05223\n", "latitude and longitude"),
        ("name,E,N\nA,461000.1,101000.4\nB,461200.2,101100.5\nC,42.7,985.6\n", "C: more than"),
    ],
)
def test_the_shortest_lists_are_tested_too(text, doubt, command):
    assert any(doubt in problem["message"] for problem in command("check", text)["problems"])

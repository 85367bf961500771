"""Topcon GTS-7. The station is at y 1000, x 2000, z 100, and its circle's zero points north."""

import math

import pytest
from pytest import approx

from tests.formats.read.instruments.results import place, said

START = "UNITS   M,D\nSTN     1,1.500,\nXYZ     1000.000,2000.000,100.000\nBKB     2,90.0000,90.0000\n"


def test_the_back_bearing_orients_the_circle(command):
    text = START.replace("90.0000,90.0000", "90.0000,0.0000") + "FS      3,1.500,\nSD      270.0000,90.0000,50.000\n"
    assert place(command("run", text), "3") == approx((1000, 2050, 100), abs=0.001)


def test_a_vertical_distance_runs_from_the_axis_to_the_prism(command):
    text = START + "SS      3,2.000,TREE\nCTL     START\nHD      0.0000,50.000,3.000\n"
    assert place(command("run", text), "3") == approx((1000, 2050, 102.5), abs=0.001)


@pytest.mark.parametrize(
    "sight", ["SD      0.0000,90.0000,50.000", "SD      180.0000,270.0000,50.000", "HD      0.0000,50.000,0.000"]
)
def test_an_offset_moves_the_point_away_right_and_up(command, sight):
    text = f"{START}SS      3,1.500,\n{sight}\nOFFSET  2.000,3.000,-1.000\n"
    run = command("run", text)
    assert place(run, "3") == approx((1003, 2052, 99), abs=0.001)
    assert "offsets" in said(run)
    assert place(command("run", text, flags="--assume offsets=ignore"), "3") == approx((1000, 2050, 100), abs=0.001)


def test_the_grid_factor_is_applied_once_and_the_weather_not_again(command):
    text = f"SCALE   0.999600,0.999700,637.0\nTEMP    30,700\n{START}SS      3,1.500,\nSD      0.0000,90.0000,100.000\n"
    run = command("run", text)
    assert place(run, "3")[1] == approx(2099.96, abs=0.0005)
    assert said(run) == ""


def test_feet(command):
    read = command("check", START.replace("M,D", "F,G") + "SS      3,5.000,\nSD      100.0000,100.0000,100.000\n")
    sight = read["pointings"][0]
    assert (sight["slope"], sight["target_height"], sight["direction"]) == approx((30.48, 1.524, math.pi / 2))
    assert "which foot" in said(read)


def test_computed_coordinates_give_the_axes_and_the_orientation(command):
    shots = "SS      3,1.5,\nSD      0.0000,90.0000,50\nXYZ     2040,1030,100\n"
    shots += "SS      4,1.5,\nSD      90.0000,90.0000,50\nXYZ     1970,1040,100\n"
    run = command("run", f"INST    NTS-350\nUNITS   M,D\nSTN     1,1.5,\nXYZ     2000,1000,100\n{shots}")
    assert place(run, "4") == approx((1040, 1970, 100), abs=0.001)
    assert said(run) == ""


def test_coordinates_that_contradict_the_orientation_are_reported(command):
    shot = "SS      3,1.5,\nSD      0.0000,90.0000,50\nNEZ     2040,1030,100\n"
    assert "do not fit its directions" in said(command("check", START + shot))


def test_a_station_with_the_coordinates_of_another_is_not_control(command):
    read = command("check", START + "STN     5,1.600,\nXYZ     1000.000,2000.000,100.000\n")
    assert [point["name"] for point in read["points"]] == ["1"]
    assert "Station 5 has the coordinates of station 1" in said(read)


def test_a_point_list_has_east_first(command):
    read = command("check", "GTS-700 v3.0\n7,1000.5,2000.5,99.5,NAIL,1\n")
    assert read["points"] == [{"name": "7", "y": 1000.5, "x": 2000.5, "z": 99.5, "code": "NAIL"}]


@pytest.mark.parametrize("name", ["RES_OBS 4,1.5", "S$      4,1.5,", "STN     4,1.5.5,", "STN;4;1.5"])
def test_a_measurement_never_goes_to_the_point_before(command, name):
    sight = "SD      0.0000,90.0000,50.000\n"
    read = command("check", f"{START}SS      3,1.500,\n{sight}{name}\n{sight}")
    assert len(read["pointings"]) == 1
    assert said(read)


@pytest.mark.parametrize(
    "sight", ["SD      0,0000,90,0000,50,000", "SD      0.0000,90.0000", "SD      0.7000,90.0000,5"]
)
def test_a_malformed_measurement_is_left_out(command, sight):
    read = command("check", f"{START}SS      3,1.500,\n{sight}\n")
    assert read["pointings"] == []
    assert "left out" in said(read)


def test_a_target_height_that_cannot_be_read_ends_the_one_before(command):
    sight = "SD      0.0000,90.0000,50.000\n"
    read = command("check", f"{START}SS      3,1.500,\n{sight}SS      4,x,\n{sight}")
    assert [(p["target"], p.get("target_height")) for p in read["pointings"]] == [("3", 1.5), ("4", None)]
    assert "lack this height" in said(read)


def test_a_real_file_has_all_its_pointings(command, shared):
    pointings = command("check", (shared / "field/south.dat").read_bytes())["pointings"]
    assert (len(pointings), len({p["station"] for p in pointings})) == (89 + 4, 3)

"""Zeiss/Trimble M5. The station is at y 1000, x 2000, z 100."""

import math
import re

import pytest
from pytest import approx

from surveycalc.cli import main
from tests.formats.read.instruments.results import place, said
from tests.formats.survey_writers.total_stations import m5_line, m5_point


def text(*lines):
    return "".join(f"{line}\n" for line in lines)


def at(name, code, y, x, axes="YX"):
    return m5_point(name, code, (axes[0], f"{y:.3f}", "m"), (axes[1], f"{x:.3f}", "m"), ("Z", "100.000", "m"))


def sight(name, code, distance, direction):
    return m5_point(name, code, ("SD", distance, "m"), ("Hz", direction, "gon"), ("V1", "100.0000", "gon"))


def heights(target, instrument):
    return m5_line("TI", "INPUT", ("th", target, "m"), ("ih", instrument, "m"))


X_NORTH = m5_line("TI", "", ("05", "1", ""))
POLAR = m5_line("TI", "POLAR")
STATION = X_NORTH, m5_line("TI", "KN STAT"), at("1", "S", 1000, 2000), m5_line("TI", "", ("Om", "0.0000", "gon")), POLAR
RESECTION = (
    X_NORTH, heights("1.500", "1.500"), m5_line("TI", "UN STAT"), at("2", "A", 1100, 2000), sight("2", "A", 100, 30),
    at("4", "B", 1000, 1900), sight("4", "B", 100, 130), m5_line("TI", "", ("Om", "70.0000", "gon")),
    at("1", "S", 1000.02, 2000), POLAR, sight("3", "", 50, 0),
)  # fmt: skip


def test_a_free_station_is_computed_again_on_one_circle(command):
    run = command("run", text(*RESECTION))
    assert place(run, "3") == approx((1000, 2050, 100), abs=0.002)


def test_a_new_instrument_height_keeps_the_circle(command):
    control = "name,y,x,z\n2,1100,2000,100\n4,1000,1900,100\n"
    run = command("run", control, text(*RESECTION, heights("1.500", "1.700"), sight("5", "", 50, 300)))
    assert place(run, "5") == approx((950, 2000, 100.2), abs=0.002)


def test_a_height_entered_after_the_stationing_is_that_of_its_backsights(command):
    read = command("check", text(*RESECTION[:-1], heights("1.500", "1.650"), RESECTION[-1]))
    assert [(p["station"], p["instrument_height"]) for p in read["pointings"]] == [("1", 1.65)] * 3


@pytest.mark.parametrize("axes", ["YX", "XY"])
def test_computed_coordinates_show_which_axis_is_north(command, axes):
    lines = at("1", "S", 1000, 2000, axes), STATION[3], POLAR, sight("3", "", 50, 100), at("3", "", 1050, 2000, axes)
    run = command("run", text(*lines))
    assert place(run, "3") == approx((1050, 2000, 100), abs=0.001)
    assert said(run) == ""


def test_axes_that_nothing_settles_are_a_choice(command):
    points = text(at("1", "", 1000, 2000))
    assert "which axis points north" in said(command("check", points))
    assert command("check", points, flags="--assume swap-axes=swap")["points"][0]["y"] == 2000


def test_the_header_places_the_name_and_the_code(command):
    header = m5_line("TI", "", ("20", "21", ""), ("21", "14", ""), ("22", "1", ""))
    line = m5_line("PI1", f"{'P7':>12} {'WALL':>5}", ("N", "2.000", "m"), ("E", "1.000", "m"))
    assert command("check", text(header, line))["points"] == [{"name": "P7", "y": 1, "x": 2, "code": "WALL"}]


def test_a_station_height_belongs_to_the_present_station(command):
    lines = *STATION, m5_point("17", "S", ("Z", "120.000", "m")), sight("3", "", 50, 0)
    assert place(command("run", text(*lines)), "3") == approx((1000, 2050, 120), abs=0.001)


def test_a_surveyors_own_codes_do_not_set_a_station_up(command):
    lines = *STATION, sight("3", "S", 50, 0), at("3", "S", 1000, 2050), sight("4", "A", 50, 100)
    read = command("check", text(*lines))
    assert [(p["station"], p["code"]) for p in read["pointings"]] == [("1", "S"), ("1", "A")]


@pytest.mark.parametrize(
    ("key", "value", "unit"), [("V2", "315.0000", "DMS"), ("V3", "-50.0000", "grd"), ("V4", "-100.00", "%")]
)
def test_each_vertical_system(command, key, value, unit):
    read = command("check", text(*STATION, m5_point("3", "", ("Hz", "0.0000", "gon"), (key, value, unit))))
    assert math.degrees(read["pointings"][0]["zenith"]) == approx(135)


def test_each_value_has_its_own_unit(command):
    line = m5_point("3", "", ("SD", "100.00", "ft"), ("Hz", "1600.0", "mil"), ("V1", "90.5000", "DEG"))
    found = command("check", text(*STATION, line))["pointings"][0]
    assert (found["slope"], found["direction"], found["zenith"]) == approx((30.48, math.pi / 2, math.radians(90.5)))


def test_the_scale_is_in_horizontal_distances_and_not_in_slope_distances(command):
    level = m5_point("4", "", ("HD", "99.960", "m"), ("Hz", "0.0000", "gon"), ("Z", "103.000", "m"))
    run = command("run", text(*STATION, m5_line("TI", "INPUT", ("m", "0.999600", "")), sight("3", "", 100, 0), level))
    assert place(run, "3")[1] == approx(2099.96, abs=0.0005)
    assert place(run, "4") == approx((1000, 2099.96, 103), abs=0.0005)


def test_a_point_to_stake_out_is_no_control(command):
    read = command("check", text(*STATION, at("3", "!", 1000, 2050), sight("3", "", 50.02, 0)))
    assert [point["name"] for point in read["points"]] == ["1"]


def test_an_eccentricity_is_not_passed_over(command):
    assert "Tv" in said(command("check", text(*STATION, m5_point("3", "", ("Tv", "0.250", "m")))))


def test_a_height_that_cannot_be_read_ends_the_one_before(command):
    read = command("check", text(*STATION, heights("1.300", "1.500"), heights("1.x00", "1.500"), sight("3", "", 50, 0)))
    assert "target_height" not in read["pointings"][0]
    assert "lack this height" in said(read)


def test_no_pointing_goes_to_the_station_before_a_broken_one(command):
    read = command("check", text(*STATION, sight("3", "", 50, 0), at("2", "S", 1, 2)[:60], sight("4", "", 50, 0)))
    assert [p["target"] for p in read["pointings"]] == ["3"]


def test_a_last_line_that_is_cut_is_left_out(command):
    read = command("check", text(*STATION) + sight("3", "", 50, 0)[:-10])
    assert read["pointings"] == []
    assert "cut short" in said(read)


@pytest.mark.parametrize("reading", ["Rb", "Lr"])
def test_a_digital_level_is_refused_in_one_line(tmp_path, capsys, reading):
    path = tmp_path / "line.dat"
    path.write_text(text(m5_line("KD1", "      12", (reading, "1.57951", "m"), ("HD", "28.510", "m"))))
    assert main(["check", str(path)]) != 0
    (message,) = capsys.readouterr().err.splitlines()
    assert "DiNi digital level" in message


def test_a_real_file_gives_the_instruments_coordinates(command, shared):
    content = (shared / "field/180416-1.m5").read_text()
    run = command("run", content)
    recorded = re.findall(r" {20}(\d+)\|Y +(\S+) m +\|X +(\S+) m +\|Z +(\S+)", content)
    assert len(recorded) == 19
    for name, *coordinates in recorded:
        assert place(run, name) == approx(tuple(map(float, coordinates)), abs=0.0015)


def test_a_backsight_with_the_stations_number_is_another_point(command):
    lines = X_NORTH, m5_line("TI", "KN STAT"), at("0", "A", 0, 0), sight("0", "A", 50, 0), at("0", "S", 30, 40)
    read = command("check", text(*lines))
    assert [(point["name"], point["y"]) for point in read["points"]] == [("0", 30), ("0A", 0)]
    assert (read["pointings"][0]["target"], said(read)) == ("0A", "")


def test_the_orientation_turns_no_direction_that_comes_after_it(command):
    read = command("check", text(*RESECTION[:-2], sight("3", "B", 50, 100)))
    assert [p["direction"] for p in read["pointings"]] == approx([math.pi / 2, math.pi, math.pi / 2])


@pytest.mark.parametrize(("flags", "north"), [("", 2099.9), ("--assume fitted-scale=ignore", 2100)])
def test_a_scale_that_a_stationing_fitted_is_a_choice(command, flags, north):
    fitted = m5_line("TI", "", ("m", "0.999000", ""), ("Om", "0.0000", "gon"))
    run = command("run", text(*STATION[:3], fitted, POLAR, sight("3", "", 100, 0)), flags=flags)
    assert place(run, "3", "x") == approx((north,), abs=0.0005)
    assert ("fitted a scale" in said(run)) == (not flags)

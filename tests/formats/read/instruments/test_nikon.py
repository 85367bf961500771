"""Nikon RAW. The station is at y 1000, x 2000, and the backsight is 100 m due east of it."""

import math

import pytest
from pytest import approx

from tests.formats.read.instruments.results import place, said

POINTS = "MP,1,,2000.000,1000.000,100.000,\nMP,2,,2000.000,1100.000,100.000,\n"
NORTH = "SS,3,1.500,50.000,{},90.0000,10:00:00,TREE\n"


def raw(body, **settings):
    usual = {"Dist_Units": "Metres", "Angle_Units": "DDDMMSS", "Zero_VA": "Zenith", "Coord_Order": "NEZ"}
    header = "".join(f"CO,{key.replace('_', ' ')}: {value}\n" for key, value in (usual | settings).items() if value)
    return f"CO,Nikon RAW data format V2.00\n{header}{body}"


@pytest.mark.parametrize(
    ("mode", "reading", "to_north"), [("Azimuth", "90.0000", "0.0000"), ("HA zero to BS", "0.0000", "270.0000")]
)
@pytest.mark.parametrize("backsight", ["", "F1,2,1.500,100.000,0.0000,90.0000,09:59:00\n"])
def test_the_backsight_is_on_the_circle_of_the_shots(command, mode, reading, to_north, backsight):
    text = raw(f"{POINTS}ST,1,,2,,1.500,90.0000,{reading}\n{backsight}{NORTH.format(to_north)}", HA_Raw_data=mode)
    assert place(command("run", text), "3", "yx") == approx((1000, 2050), abs=0.001)


def test_both_faces_and_the_other_sights_of_a_resection_turn_with_the_backsight(command):
    sights = [("F1", 2, 0, 90), ("F2", 2, 180, 270), ("F1", 4, 90, 90), ("F1", 9, 45, 90)]
    lines = "".join(f"{kind},{name},1.5,100,{ha}.0000,{va}.0000,10:00:00\n" for kind, name, ha, va in sights)
    read = command("check", raw(f"{POINTS}UP,4,,1900,1000,100,\nST,1,,2,,1.500,90.0000,90.0000\n{lines}"))
    assert [math.degrees(p["direction"]) for p in read["pointings"]] == approx([90, 270, 180, 45])


def test_a_header_that_contradicts_the_station_record_is_a_choice(command):
    text = raw(f"{POINTS}ST,1,,2,,1.500,90.0000,0.0000\n{NORTH.format('0.0000')}", HA_Raw_data="Azimuth")
    assert "backsight=header" in said(command("check", text))
    assert place(command("run", text, flags="--assume backsight=header"), "3", "yx") == approx((1000, 2050), abs=0.001)


def test_azimuths_may_count_from_south(command):
    text = raw(f"MP,1,,2000,1000,100,\nST,1,,,,1.500,0.0000,0.0000\n{NORTH.format('0.0000')}", Zero_azimuth="South")
    assert place(command("run", text), "3", "yx") == approx((1000, 1950), abs=0.001)


def test_a_compass_angle_is_an_elevation_in_both_faces(command):
    body = "ST,1,,,,1.5,0.0000,0.0000\nSS,4,1.5,9,0.0000,-0.3000,10:00:00,\nF2,4,1.5,9,180.0000,-0.3000,10:00:09\n"
    read = command("check", raw(body, Zero_VA="Compass"))
    assert [math.degrees(p["zenith"]) for p in read["pointings"]] == approx([90.5, 269.5])


def test_heights_in_comments_and_no_station_record(command):
    def begin(height):
        return f"CO,TI  INPUT      th     2.000 m    ih     {height} m\nCO,TI  HOLD      Hz     0.0000 grd\n"

    shot = "SS,{},,12.000,10.0000,90.0000,11:50:34,\n"
    read = command("check", raw(begin("1.500") + shot.format(1) + begin("1.480") + shot.format(2)))
    found = [(p["station"], p["instrument_height"], p["target_height"]) for p in read["pointings"]]
    assert found == [("ST1", 1.5, 2.0), ("ST2", 1.48, 2.0)]
    assert "called ST1" in said(read)
    assert "called ST2" in said(read)


def test_feet_of_no_stated_kind_are_a_choice(command):
    text = raw("MP,1,,0,1000000,0,\n", Dist_Units="Feet")
    assert "which foot" in said(command("check", text))
    assert command("check", text, flags="--length-unit usft")["points"][0]["y"] == approx(304800.6096, abs=1e-4)


def test_what_the_header_leaves_open_is_guessed_aloud(command):
    read = command("check", "MP,1,,20,10,0,\nST,1,,,,1.5,0.0000,0.0000\nSS,3,1.5,50.0,100.0000,99.8770,10:00:00,\n")
    assert read["pointings"][0]["direction"] == approx(math.pi / 2)
    for doubt in ("unit of its angles", "unit of its lengths", "vertical angles", "order of its axes"):
        assert doubt in said(read)


def test_the_backsight_shows_the_order_of_the_axes(command):
    points = "MP,1,,1000,2000,100,\nMP,2,,1100,2000,100,\n"
    read = command(
        "check", raw(f"{points}ST,1,,2,,1.5,90.0000,90.0000\nF1,2,1.5,,0.0000,90.0000,9:00:00\n", Coord_Order="")
    )
    assert (read["points"][1]["y"], said(read)) == (1100, "")


def test_deleted_shots_are_left_out_and_control_and_stakeout_shots_are_read(command):
    shots = "*SS,3,1.5,9,0.0000,90.0000,10:00:00,\nCP,4,,1.6,8,0.0000,90.0000,10:00:00,NAIL\n"
    shots += "SO,5,105,1.7,7,0.0000,90.0000,10:00:00,\n"
    read = command("check", raw(f"ST,1,,,,1.5,0.0000,0.0000\n{shots}"))
    assert [(p["target"], p["target_height"], p["slope"]) for p in read["pointings"]] == [("4", 1.6, 8), ("5", 1.7, 7)]
    assert said(read) == ""


@pytest.mark.parametrize(
    "broken", ["ST,2,,1,,1.5x,0.0000,0.0000", "ST,2,,1", "ST;2;;1;;1.5;0;0", "ST,2,,1,,1,5,0,0,0,1"]
)
def test_no_shot_goes_to_the_station_before_a_broken_one(command, broken):
    read = command(
        "check", raw(f"ST,1,,,,1.5,0.0000,0.0000\n{NORTH.format('0.0000')}{broken}\n{NORTH.format('9.0000')}")
    )
    assert len(read["pointings"]) == 1
    assert "after a station record that cannot be read" in said(read)


def test_a_real_file_gives_the_coordinates_in_its_comments(command, shared):
    run = command("run", (shared / "field/nikon_raw_v200.tops").read_bytes())
    assert place(run, "56", "yx") == approx((5.548, -3.787), abs=0.001)
    assert place(run, "70", "yx") == approx((4.536, -8.579), abs=0.001)
    assert said(run) == ""

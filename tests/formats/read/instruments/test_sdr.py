import math

import pytest
from pytest import approx

from tests.formats import samples
from tests.formats.read.instruments.results import complaints, place, said
from tests.support import bearing, messages

US_FOOT = 1200 / 3937


def test_sdr_flags_give_units_and_axis_order(command):
    result = command("check", samples.SDR.replace("211111", "121121"))
    assert (result["points"][0]["y"], result["pointings"][0]["direction"]) == approx((2000 * 0.3048, math.radians(50)))


def test_the_real_sdr_files(shared, command):
    read = command("check", (shared / "field" / "20151125.sdr").read_bytes())
    at = {point["name"]: (point["y"], point["x"]) for point in read["points"]}
    assert (len(read["pointings"]), at["STLEV"], complaints(read)) == (14, (6594.363, 15102.106), [])
    assert math.degrees(bearing(at["STLEV"], at["KRYSHA"])) == approx(202.31845, abs=1e-5)
    points = command("check", (shared / "field" / "sokkia_sdr33.tops").read_bytes())["points"]
    assert {"name": "9", "y": 908.838, "x": 510.504, "z": 19.699, "code": "11"} in points


def record(kind, *fields):
    return kind + "".join(str(field).ljust(16) for field in fields) + "\n"


HEADER = "00NMSDR33 V04-04.02     01-Jan-20 10:00 113111\n"
NIKON = "00NMSDR33V04-01     000001-Jan-20 10:00 113111\n"
STATION = record("02TP", "A", 2000, 1000, 100, 1.5) + record("03NM", 1.5)
SETUP = STATION + record("07TP", "A", "B", 10, 30)
SHOT = record("09F1", "A", "P", "50.000", "90.0000", "110.0000")
REDUCED = record("11TP", "A", "P", 90, 50, 0)
CORRECTED = record("09MC", "A", "P", 50, 90, 90)
EAST = approx([1050, 2000, 100], abs=3e-4)


def instrument(vertical=1, offset=0, prism=0):
    return record("01NM" + "1".ljust(45) + f"3{vertical}", offset, 0, prism)


@pytest.mark.parametrize(
    "text",
    [
        "<STX>\n" + HEADER + SETUP + SHOT + "<ETX>01234\n",
        HEADER + STATION + record("11KI", "A", "P", 90) + SHOT,
        HEADER + STATION + SHOT + record("07SC", "A", "P", 90, 110),
        HEADER + SETUP + instrument(vertical=2) + record("09F1", "A", "P", 50, 0, 110),
        HEADER + SETUP + record("04CL", 0.5, -1) + record("09F1", "A", "P", 50, 89.5, 111),
        HEADER + SETUP + record("04CL", 0.5, -1) + record("09F2", "A", "P", 50, 270.5, 289),
        HEADER + SETUP + "DD" + record("03NM", 9) + "DD" + SHOT.replace("50.0", "70.0") + SHOT,
        HEADER + SETUP + "12SC" + "A".ljust(16) + "0010012\n" + SHOT.replace("50.0", "70.0") + SHOT,
        HEADER + SETUP + REDUCED,
        HEADER + SETUP + CORRECTED + REDUCED,
        HEADER + SETUP + SHOT + CORRECTED + REDUCED,
        HEADER + SETUP + CORRECTED + SHOT,
        NIKON + SETUP + SHOT.replace("F1", "MC"),
    ],
)
def test_each_way_to_record_a_shot_counts_once(text, command):
    result = command("run", text)
    calculation = result["calculations"][0]
    assert (place(result), calculation["summary"]["redundancy"], complaints(calculation)) == (EAST, 0, [])


def test_the_fourth_angle_unit_is_mils_to_nikon_and_else_a_guess(command):
    shot = STATION + record("09F1", "A", "P", 50, "1600.0", "800.0")
    for header, guessed in ((NIKON, False), (HEADER, True)):
        read = command("check", header.replace("113111", "413111") + shot)
        assert (read["pointings"][0]["direction"], bool(said(read))) == (approx(math.pi / 4), guessed)


def test_a_note_names_the_foot(command):
    header = HEADER.replace("113111", "123111")
    read = command("check", header + "13DU3:US Feet:\n" + STATION)
    assert (read["points"][0]["y"], complaints(read)) == (approx(1000 * US_FOOT), [])
    assert "which foot" in said(command("check", header + STATION))


def test_a_header_with_no_flags_leaves_the_axes_to_be_chosen(command):
    text = "00NMSDR33\n" + STATION
    assert "order of its coordinates" in said(command("check", text))
    assert command("check", text, flags="--assume axes=east")["points"][0]["y"] == 2000


@pytest.mark.parametrize(
    ("shot", "east"), [(SHOT, 1049.98), (CORRECTED, 1049.98), (record("11TP", "A", "P", 90, 49.98, 0), 1049.98)]
)
def test_the_scale_factor_counts_once(shot, east, command):
    result = command("run", HEADER + record("06NM", 0.9996) + SETUP + shot)
    assert place(result)[0] == approx(east, abs=1e-4)
    assert "scale factor 0.9996" in messages(result["calculations"][0])


@pytest.mark.parametrize("setting", [instrument(prism=-30), "13PCP.C. mm Applied:-30.000\n"])
def test_the_prism_constant_is_in_the_distances(setting, command):
    result = command("run", HEADER + setting + SETUP + SHOT)
    assert (place(result), "prism constant -30 mm" in messages(result["calculations"][0])) == (EAST, True)


@pytest.mark.parametrize(
    ("flags", "note", "ppm"),
    [("121111", "", 0), ("122111", "", 0), ("122111", "13TSTime Date 01/02/2020 Time 10:00:00\n", 43.5)],
)
def test_the_weather_is_applied_only_where_the_distances_lack_it(flags, note, ppm, command):
    # 279 − 79.3 · 900 hPa / 303.15 K is 43.5 ppm.
    text = HEADER + "10NM" + "job".ljust(16) + f"{flags}\n{note}" + record("05NM", 900, 30)
    result = command("run", text + SETUP + record("09F1", "A", "P", 1000, 90, 110))
    assert place(result)[0] == approx(2000 + ppm / 1000, abs=2e-4)


def test_a_corrected_pointing_gets_no_second_curvature(command):
    text = HEADER + "13CPC and R crn: Y\n" + SETUP + record("09MC", "A", "P", 1000, 90, 90)
    assert place(command("run", text))[2] == approx(100, abs=1e-4)


def test_a_resection_gets_the_height_in_the_record_that_follows_it(command):
    text = HEADER + SETUP + SHOT + record("09F1", "S", "A", 30, 90, 0) + record("02RS", "S", 2000, 1030, 100, 1.62)
    assert [pointing["instrument_height"] for pointing in command("check", text)["pointings"]] == [1.5, 1.62]


def test_a_height_that_cannot_be_read_ends_the_one_before(command):
    read = command("check", HEADER + SETUP + record("03NM", "2.O") + SHOT)
    assert ("target_height" in read["pointings"][0], "lack this height" in said(read)) == (False, True)


@pytest.mark.parametrize(
    ("line", "warning"),
    [
        (instrument(offset=0.1), "offset of the EDM"),
        ("13OSOS 1.200 Dirn >\n", "13OS"),
        ("13CPSea level crn: Y\n", "sea level"),
        (record("11KI", "A", "Q", 90, 50, 0), "keyed in"),
        ("57NM1234\n", "record 57"),
        (SHOT[:55], "cut short"),
    ],
)
def test_what_may_change_a_result_is_said(line, warning, command):
    assert warning in said(command("check", HEADER + SETUP + SHOT + line))


def test_errors_that_a_record_has_corrected_are_not_taken_off_again(command):
    """The first setup measures an index error of 0.01°. The later shot has it too, and its record takes it off."""
    pair = record("09F1", "A", "Q", "50.000", "90.0100", "60.0000")
    pair += record("09F2", "A", "Q", "50.000", "270.0100", "240.0000")
    later = record("04CL", -0.01, 0) + SETUP + record("09F1", "A", "P", "50.000", "90.0100", "110.0000")
    assert place(command("run", HEADER + SETUP + pair + later), "P") == EAST

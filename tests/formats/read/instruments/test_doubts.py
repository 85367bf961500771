"""Cut lines, switches and open meanings. The station is at y 1000, x 2000, z 100."""

import pytest
from pytest import approx

from tests.formats.read.instruments.results import complaints, place, said
from tests.formats.survey_writers.total_stations import m5_line, m5_point

RW5 = "MO,AD0,UN1,SF1.0,EC0,EO0,AU0\nOC,OPA,N 2000.000,E 1000.000,EL100.000\nBK,OPA,BPB,BS0.0000,BC0.0000\n"
NIKON = "CO,Dist Units: Metres\nCO,Angle Units: Gons\nCO,Zero VA: Zenith\nCO,Coord Order: NEZ\n"
NIKON_SHOT = "MP,A,,2000.000,1000.000,100.000,\nST,A,,,,1.500,0.0000,0.0000\nSS,P,1.500,100.000,100.0000,100.0000"
GSI_SHOT = "110002+0000000P 21.322+10000000 22.322+10000000 31..00+00100000"
GSI = "110001+0000000A 84..10+01000000 85..10+02000000 86..10+00100000 88..10+00001500\n"


@pytest.mark.parametrize(
    "text",
    [
        RW5 + "SS,OPA,FPP,AR90.0000,ZE90.0000,SD100.000\nSS,OPA,FPQ,AR80.0000,ZE90.0000,SD1\n",
        RW5 + "SS,OPA,FPP,AR90.0000,ZE90.0000,SD100.000\nSS,OPA,FPQ,AR80.0000,ZE90.0000\n",
        NIKON + NIKON_SHOT + ",10:00:00,\nSS,Q,1.500,100.000,50.0000,9\n",
        GSI + 2 * (GSI_SHOT + " 87..10+00001500\n") + GSI_SHOT.replace("P", "Q") + "\n",
    ],
)
def test_a_cut_line_that_has_its_ending_gives_a_warning(command, text):
    lines = [problem["line"] for problem in complaints(command("check", text)) if "been cut" in problem["message"]]
    assert lines == [text.count("\n")]


@pytest.mark.parametrize(
    ("settings", "y"),
    [
        ("CO,Projection correction: OFF\nCO,Scale Factor: 0.9996\n", 1100),
        ("CO,Scale Factor: 0.9996\nCO,Projection correction: OFF\n", 1100),
        ("CO,Projection correction: ON\nCO,Scale Factor: 0.9996\n", 1099.96),
    ],
)
def test_nikons_scale_factor_follows_the_projection_switch(command, settings, y):
    assert place(command("run", NIKON + settings + NIKON_SHOT + ",10:00:00,\n"))[0] == approx(y, abs=1e-4)


@pytest.mark.parametrize(("switch", "warns"), [("ON", True), ("OFF", False)])
def test_nikons_reduction_to_sea_level_gives_a_warning(command, switch, warns):
    read = command("check", f"{NIKON}CO,Sea Level Adjustment: {switch}\n{NIKON_SHOT},10:00:00,\n")
    assert ("sea level" in said(read)) == warns


def test_a_change_of_elevation_is_a_guess_where_the_heights_differ(command):
    job = RW5 + "LS,HI1.500,HR2.000\nSS,OPA,FPP,AR90.0000,CE3.000,HD100.000\n"
    assert "height-difference=axis" in said(command("check", job))
    assert "height-difference" not in said(command("check", job.replace("HR2.000", "HR1.500")))
    assert place(command("run", job))[2] == approx(103)
    assert place(command("run", job, flags="--assume height-difference=axis"))[2] == approx(102.5)


def m5_traverse(direction):
    def station(name, y):
        point = m5_point(name, "S", ("Y", y, "m"), ("X", "2000.000", "m"), ("Z", "100.000", "m"))
        return [m5_line("TI", "KN STAT"), point, m5_line("TI", "POLAR")]

    def sight(name, reading):
        return m5_point(name, "", ("SD", "100.000", "m"), ("Hz", reading, "gon"), ("V1", "100.0000", "gon"))

    first = [*station("K", "1000.000"), sight("P", "0.0000"), sight("L", direction)]
    return "\n".join(
        [m5_line("TI", "", ("05", "1", "")), *first, *station("L", "1100.000"), sight("K", "300.0000"), ""]
    )


def test_the_next_station_shows_whether_m5_directions_are_bearings(command):
    assert place(command("run", m5_traverse("100.0000")), axes="yx") == approx([1000, 2100], abs=1e-4)
    assert "read as bearings" not in str(command("check", m5_traverse("130.0000")))

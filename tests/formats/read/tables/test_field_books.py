import math

import pytest
from pytest import approx

GON = math.pi / 200
QUANTITIES = ("direction", "zenith", "slope", "instrument_height", "target_height")


def degrees(whole, minutes=0, seconds=0):
    return approx(math.radians(whole + minutes / 60 + seconds / 3600), abs=1e-10)


@pytest.mark.parametrize(
    "header",
    [
        "From;To;Horizontal angle (gon);Vertical angle (gon);Slope dist.;Height of instrument;Prism height",
        "Stn;Pt;HA [g];VA [g];SD;HI;HT",
        "At;Foresight;Hz gon;V gon;S;IH;HR",
        "Stojišče;Vizurna točka;Smer [gon];Zenitna razdalja;Poševna dolžina;Višina instrumenta;Višina prizme",
        "Standpunkt;Zielpunktnummer;Richtung in Gon;Zenitwinkel;Schrägstrecke;Instrumentenhöhe;Zielhöhe",
        "Stajalište;Vizura;Horizontalni pravac (gon);Zenitni kut;Kosa duljina;Visina instrumenta;Visina signala",
        "Point;;Angle [gon];;Distance;Height;\nfrom;to;horizontal;vertical;slope;instrument;target",
        "Station;Target;Hz;V;SD;i;l\n;;gon;gon;m;m;m",
    ],
)
def test_a_header_is_understood_by_its_words(header, table):
    read = table(f"{header}\nA;B;50,5;99,5;120,25;1,55;1,8\n")
    assert (read.column("station"), read.column("target"), read.warnings) == (["A"], ["B"], "")
    assert [read.column(key)[0] for key in QUANTITIES] == approx([50.5 * GON, 99.5 * GON, 120.25, 1.55, 1.8])


def test_a_height_is_no_zenith_angle(table):
    read = table("station,target,direction [gon],distance,height\nA,B,10,200,1.6\n")
    assert [read.column(key) for key in ("zenith", "horizontal", "target_height")] == [[None], [200], [1.6]]
    assert "height" in read.warnings


def test_letters_are_told_by_their_values(table):
    read = table("station,target,HR,Z,SD,HI\nA,B,210.5,88.5,50,301.55\n", {"angle-unit": "deg"})
    assert [read.column(key)[0] for key in QUANTITIES] == [degrees(210.5), degrees(88.5), 50, None, None]
    assert all(f"“{name}”" in read.warnings for name in ("HR", "Z", "HI"))


@pytest.mark.parametrize(("vertical", "zenith"), [("2.5", 87.5), ("-1.5", 91.5), ("358.5", 91.5), ("177.5", 272.5)])
def test_a_vertical_angle_near_level_is_from_the_horizon(vertical, zenith, table):
    read = table(f"station,target,Hz [°],vertical angle,slope\nA,B,10,{vertical},200\n")
    assert read.column("zenith") == [degrees(zenith)]
    assert "from the horizon" in read.warnings


def test_packed_angles_are_asked_about_unless_the_header_spells_them_out(table):
    rows = "A,B,10.2030,89.2536\nA,C,53.0751,88.5113\nA,D,153.1702,91.0449\n"
    for unit, is_asked in (("", True), ("[DMS]", True), ("(DDD.MMSS)", False)):
        read = table(f"station,target,Hz {unit},V {unit}\n{rows}")
        assert (read.column("direction")[0], "MMSS" in read.warnings) == (degrees(10, 20, 30), is_asked)
    decimal = table(f"station,target,Hz [deg],V [deg]\n{rows}")
    assert (decimal.column("direction")[0], "MMSS" in decimal.warnings) == (degrees(10.203), True)


@pytest.mark.parametrize(
    "header",
    [
        "station;target;Hz;;;V;;;slope\n;;°;';\";°;';\";m",
        "station;target;Hz;;;V;;;slope\n;;D;M;S;D;M;S;",
        "station;target;Hz deg;Hz min;Hz sec;V deg;V min;V sec;slope",
        "station;target;Hz°;Hz';Hz\";V°;V';V\";slope",
        "station;target;Hz;min;sec;V;min;sec;slope",
        "Stojišče;Vizura;Smer;;;Zenit;;;Poševna\n;;st;min;sek;st;min;sek;",
        "station;target;Hz [°];;;V [°];;;slope",
    ],
)
def test_degrees_minutes_and_seconds_in_three_columns(header, table):
    read = table(f"{header}\nA;B;10;20;30,5;89;5;0;200\nA;C;0;-15;0;90;61;0;100\nA;D;0;-15;0;90;0;0;100\n")
    assert read.column("direction") == [degrees(10, 20, 30.5), degrees(0, -15)]
    assert (read.column("zenith")[0], read.column("slope")[0]) == (degrees(89, 5), 200)
    assert "below 60" in read.warnings
    assert len(read.warnings.splitlines()) == 1


def test_gon_in_three_parts_are_centesimal(table):
    for text in ("station;target;Hz;;\n;;g;c;cc\nA;B;10;20;30\n", "station;target;Hz [gon]\nA;B;10 20 30\n"):
        assert table(text).column("direction") == approx([10.2030 * GON])


def test_a_new_instrument_height_is_a_new_setup(table):
    read = table("station,target,Hz [gon],i\nA,B,0,1.5\n,C,10,\nA,D,20,1.50\nA,B,30,1.72\nB,A,0,\n")
    assert read.column("setup") == ["1", "1", "1", "2", "1"]
    assert read.column("instrument_height") == [1.5, 1.5, 1.5, 1.72, None]


def test_no_shot_takes_a_station_or_height_from_before_a_row_that_cannot_be_read(table):
    read = table("station,target,Hz [gon],i\nA,B,0,1.5\nA,C,1,1.5\nB,A,x,1.6\n,C,10,\nC,A,0,1.b\n,B,5,\n")
    assert list(zip(read.column("station"), read.column("instrument_height"), strict=True)) == [
        ("A", 1.5),
        ("A", 1.5),
        ("B", 1.6),
    ]


def test_a_station_may_stand_in_a_line_above_its_shots(table):
    header = "Target;Hz [gon];V [gon];SD\n"
    read = table(f"Station: A;i = 1,55\n{header}B;0;100;50\n\nStation:;B;Instrument height;1,6\n{header}A;0;100;50\n")
    assert (read.column("station"), read.column("instrument_height")) == (["A", "B"], [1.55, 1.6])
    assert read.warnings == "line 3: These targets have no target height, so it is taken as 0: B, A."


def test_an_empty_target_height_is_a_guess(table):
    text = "station,target,Hz [gon],V,SD,l\nA,B,0,100,50,1.8\nA,C,10,100,50,\n"
    assert (table(text).column("target_height"), "empty" in table(text).warnings) == ([1.8, 1.8], True)
    assert table(text, {"empty-height": "zero"}).column("target_height") == [1.8, None]


def test_a_height_difference_runs_from_mark_to_mark_and_a_vertical_distance_along_the_sight(table):
    assert table("station,target,Hz [gon],HD,Δh\nA,B,0,50,-1.25\n").column("rise") == [-1.25]
    for name, rise in (("Höhenunterschied", 2), ("VD", 1.7)):
        read = table(f"station,target,Hz [gon],HD,{name},i,l\nA,B,0,50,2,1.5,1.8\n")
        assert (read.column("rise"), "height differences run" in read.warnings) == (approx([rise]), True)


def test_a_bare_distance_beside_a_zenith_angle_is_a_guess(table):
    text = "station,target,Hz [gon],V,Distance\nA,B,0,90,50\n"
    assert (table(text).column("slope"), "Distance" in table(text).warnings) == ([50], True)
    assert table(text, {"column5": "horizontal"}).column("horizontal") == [50]


def test_an_unknown_column_of_numbers_is_a_warning(table):
    assert "Extra" in table("station,target,Hz [gon],HD,Extra\nA,B,0,50,0.03\n").warnings


def test_a_field_book_with_no_header_is_not_read_as_coordinates(table):
    read = table("A B 0.0000 99.5 50.1\nA C 380.25 100.5 60.2\n")
    assert (read.points, read.column("slope")) == ({}, [50.1, 60.2])

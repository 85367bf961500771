"""Tables that could give a wrong number in silence."""

import io
import math

import pytest
import xlsxwriter
from pytest import approx

from surveycalc.formats.read.field_data import BEARINGS

HEAD = "Station,Target,Hz (gon),V (gon),SD (m)"
BOOK = f"{HEAD},hi,ht\nS,T1,10,99,50,1.5,1.7\n"
ROWS = "P,2000.125,1000.375,50.25\nQ,2010.125,1010.375,51.25\n"
POINTS = "Point,E (m),N (m),H (m)\n" + ROWS


def test_a_short_row_between_spaces_warns_unless_it_lacks_only_its_code(table):
    start = "Point East North Height Code\nP 2000.125 1000.375 50.25 7\nQ 2010.125 1010.375 51.25 7\n"
    assert "too few cells" in table(start + "R 2020.125 1020.375 7\n").warnings
    assert not table(start + "R 2020.125 1020.375 52.25\n").warnings


@pytest.mark.parametrize("header", ["Rod", "Staff (m)", "r"])
def test_the_pole_is_the_target_height(header, table):
    read = table(BOOK.replace(",ht", f",{header}"))
    assert (read.column("target_height"), read.warnings) == ([1.7], "")


@pytest.mark.parametrize(("value", "warns"), [("21.5", True), ("0.0", False)])
def test_an_unused_column_of_a_book_warns_unless_it_is_zero(value, warns, table):
    assert bool(table(f"{HEAD},Temp\nS,T1,10,99,50,{value}\n").warnings) == warns


def test_the_orthometric_height_is_guessed(table):
    read = table("Point,E,N,Height,Ortho\nP,1,2,96.5,50.5\n")
    assert (read.points["P"][2], read.data.guesses["z-column"].doubtful) == (50.5, True)


def test_corrections_are_applied_only_on_request(table):
    text = f"{HEAD},Prism const (mm),ppm\nS,T1,10,99,50,-34,12\n"
    assert (table(text).column("prism"), "include" in table(text).warnings) == ([None], True)
    applied = table(text, {"prism": "apply", "ppm": "apply"})
    assert (applied.column("prism"), applied.data.pointings[0].ppm) == ([approx(-0.034)], "12")


def test_a_missing_height_warns(table):
    assert "no instrument height" in table(BOOK + "T1,T2,20,99,40,,1.7\n").warnings
    assert "no instrument height" in table(f"{HEAD},ht\nS,T1,10,99,50,1.7\n").warnings
    assert "no target height" in table(f"{HEAD},hi\nS,T1,10,99,50,1.5\n").warnings


def test_a_title_names_the_axes(table):
    assert table("X = Easting, Y = Northing\nPoint,Y,X,Z\n" + ROWS).points["P"][:2] == (1000.375, 2000.125)


@pytest.mark.parametrize("words", ["Y + 500000", "add 300 to all levels", "heights in feet", "all in mm"])
def test_words_that_bear_on_the_numbers_warn_wherever_they_stand(words, table):
    for text in (f"{words}\n{POINTS}", f"{POINTS}{words}\n", f"{POINTS}# {words}\nR,1.5,2.5,52.5\n"):
        assert words in table(text).warnings


@pytest.mark.parametrize(
    "text",
    ["Pt,E,N\nP,1000,2000\nUnits: feet\n", "Pt,E,N,Units\nP,1000,2000,ft\n", "Pt,E,N\nP,1000',2000'\n"],
)
def test_feet_are_followed(text, table):
    assert table(text).points["P"] == approx((304.8, 609.6))


@pytest.mark.parametrize("header", ["Point,Y,X,Z\n", ""])
def test_one_answer_swaps_the_axes(header, table):
    assert table(header + ROWS).points["P"][:2] == (2000.125, 1000.375)
    assert table(header + ROWS, {"x-axis": "east"}).points["P"][:2] == (1000.375, 2000.125)


@pytest.mark.parametrize(("height", "east"), [("50", 12.5), ("50.25", 12500)])
def test_a_quoted_comma_is_a_guess(height, east, table):
    read = table(f'Point,E,N,H\nP,"12,500","13,500",{height}\n')
    assert (read.points["P"][0], read.data.guesses["mark"].doubtful) == (east, True)


def test_a_struck_row_is_left_out(table):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Point", "E", "N"])
        sheet.write_row(1, 0, ["P", 1, 2], book.add_format({"font_strikeout": True}))
        sheet.write_row(2, 0, ["Q", 3, 4], book.add_format({"bold": True}))
    assert list(table(content.getvalue()).points) == ["Q"]
    assert list(table(content.getvalue(), {"struck-rows": "use"}).points) == ["P", "Q"]


def test_a_height_of_zero_warns_only_far_from_the_rest(table):
    assert "exactly 0" in table(POINTS + "R,1,2,0.000\n").warnings
    assert not table("Point,E,N,H\nP,1,2,0.8\nR,1,3,0.000\n").warnings


@pytest.mark.parametrize(("remark", "warns"), [("pole now at 2.05", True), ("wind from the sea", False), ("fog", True)])
def test_a_remark_is_no_station(remark, warns, table):
    read = table(f"{BOOK}{remark},,,,,,\n,T2,20,99,40,,1.7\n")
    assert (read.column("station"), read.column("setup")) == (["S", "S"], ["1", "1"])
    assert remark in (read.warnings if warns else read.notes)


@pytest.mark.parametrize("header", ["Stn,mE,mN,mAOD", "Točka,V,S,H"])
def test_short_headers_of_coordinates(header, table):
    read = table(f"{header}\n{ROWS}")
    assert (read.points["P"], read.warnings) == ((2000.125, 1000.375, 50.25), "")


def test_numbers_one_space_apart_are_two_cells(table):
    read = table(
        "Stn  Target  Hz        V         SD      HI    HT\nS    T1      10 20 30  89 10 20  50.125  1.500 1.700\n"
    )
    assert (read.column("instrument_height"), read.column("target_height")) == ([1.5], [1.7])


def test_azimuths_are_bearings(table):
    read = table("From,To,Azimuth (deg),HD\nS,T1,90,50\n")
    assert (read.column("direction"), read.column("setup")) == ([approx(math.pi / 2)], [BEARINGS])
    assert [(found.station, found.value) for found in read.data.orientations] == [("S", "0°")]


def test_each_backsight_is_the_zero_of_its_angles(table):
    read = table("At,BS,FS,Angle (deg),HD\nS,R1,T1,90,50\nS,R2,T2,45,60\n")
    assert read.column("setup") == ["1", "2"]
    assert [(zero.target, zero.direction) for zero in read.data.backsights] == [("R1", "0°"), ("R2", "0°")]


def test_dots_part_degrees_minutes_and_seconds(table):
    assert table("Station,Target,Hz,HD\nS,T1,10.30.00,50\n").column("direction") == [approx(math.radians(10.5))]


def test_guesses_have_captions_of_their_own_and_say_what_the_file_says(table):
    read = table("Occ,FS,Hz (DMS),SD (ft),HI,Rod\nS,T1,10.3015,50,5.1,5.9\n")
    captions = [guess.caption for guess in read.data.guesses.values()]
    assert len(set(captions)) == len(captions)
    assert "The header says degrees" in read.warnings
    assert "which a title" in table("Zone 3 (ftUS)\nPt,E,N,H\n" + ROWS).warnings

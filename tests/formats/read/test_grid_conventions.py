"""A grid's own foot and axes, and the letters and encodings of the lists that are written in it."""

import math

import pytest
from pytest import approx

from surveycalc.cli import main

US_FOOT = 1200 / 3937
COLORADO = "Point,Northing,Easting\nA,1680000,3056000\n"
GSI = "110001+00000001 81..01+03056000 82..01+01680000 \n"
BOOK = "Station,Target,Hz [gon],V [gon],Slope Distance,HI,HT\nA,B,10,100,1000,5,6\n"


def said(read, severities=("warning", "error")):
    return "\n".join(problem["message"] for problem in read["problems"] if problem["severity"] in severities)


@pytest.mark.parametrize(
    ("text", "flags", "warns"),
    [
        (COLORADO, "--crs 2232 --length-unit ft", True),
        ("# EPSG:2232\n" + COLORADO, "--length-unit ft", True),
        (COLORADO.replace("ing", "ing [int ft]"), "--crs 2232", True),
        (COLORADO, "--crs 2222 --length-unit usft", True),
        (COLORADO, "--crs 2232 --length-unit usft", False),
        (COLORADO, "--crs 2232", False),
    ],
)
def test_a_foot_that_is_not_the_grids_own_gets_a_warning(text, flags, warns, command):
    # The feet differ by 2 ppm, and the point is 1063 km from the origin.
    assert ("moves the job by 2.12" in said(command("check", text, flags=flags))) == warns


@pytest.mark.parametrize("text", [COLORADO, BOOK, "name,lat,lon,h\nA,39.7,-105.3,2200\n", GSI])
def test_no_remark_suggests_the_other_foot(text, command):
    remarks = said(command("check", text, flags="--crs 2232"), ("note", "warning"))
    assert ("--length-unit" in remarks, "--length-unit ft" in remarks) == (True, False)


@pytest.mark.parametrize(("flags", "metres"), [("2232", US_FOOT), ("2232 --length-unit m", 1), ("2066", 1)])
def test_a_book_with_no_unit_is_in_the_grids_feet(flags, metres, command):
    read = command("check", BOOK, flags=f"--crs {flags}")
    assert read["pointings"][0]["slope"] == approx(1000 * metres, abs=1e-6)
    assert ("US survey foot" in said(read)) == (metres != 1)


@pytest.mark.parametrize(
    ("text", "flags", "place", "warning"),
    [
        ("name,Westing,Southing\nA,12944.5,3755905.7\n", "--crs 2048", (12944.5, 3755905.7), ""),
        ("name,Southing,Westing\nA,3755905.7,12944.5\n", "--crs 2048", (12944.5, 3755905.7), ""),
        ("name,Easting,Northing\nA,-12944.5,-3755905.7\n", "--crs 2048", (12944.5, 3755905.7), "are changed"),
        ("# EPSG:2048\nname,E,N\nA,-12944.5,-3755905.7\n", "", (12944.5, 3755905.7), "are changed"),
        ("name,Easting,Northing\nA,12944.5,3755905.7\n", "--crs 2048", (12944.5, 3755905.7), "keep their signs"),
        ("name,Westing,Southing\nA,743000.5,1043000.5\n", "--crs 5514", (-743000.5, -1043000.5), "are changed"),
        ("name,Westing,Southing\nA,12944.5,3755905.7\n", "", (12944.5, 3755905.7), "south-oriented"),
        ("name,West,North\nA,100.5,200.5\n", "", (-100.5, 200.5), "are changed"),
    ],
)
def test_a_compass_word_keeps_its_meaning_in_any_grid(text, flags, place, warning, command):
    read = command("check", text, flags=flags)
    assert (read["points"][0]["y"], read["points"][0]["x"]) == place
    assert warning in said(read) if warning else not said(read)


def test_westings_and_southings_are_converted(tmp_path, capsys):
    (path := tmp_path / "list.csv").write_text("name,Westing,Southing\nA,0.000,3755905.700\n")
    assert main(["convert", str(path), "--from", "2048", "--to", "4148"]) == 0
    # Lo19 has its central meridian at 19° E.
    assert "19°00′00.0000" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("header", "sigmas", "warning"),
    [
        ("Rechtswert;Hochwert;Höhe;sR;sH;sZ", (0.01, 0.02, 0.03), ""),
        ("Rechtswert;Hochwert;Höhe;σR [m];σH [m];σh [m]", (0.01, 0.02, 0.03), ""),
        ("R;H;Z;mR;mH;mZ", (0.01, 0.02, 0.03), ""),
        ("Hochwert;Rechtswert;Höhe;sH;sR;sZ", (0.02, 0.01, 0.03), ""),
        ("Rechtswert;Hochwert;Höhe;sy;sx;sH", (0.01, 0.02, 0.03), ""),
        ("E;N;H;sE;sN;sH", (0.01, 0.02, 0.03), ""),
        ("O;N;H;sO;sN;sH", (0.01, 0.02, 0.03), ""),
        ("Ost;Nord;Höhe;sO;sN;sH", (0.01, 0.02, 0.03), ""),
        ("Vzhod;Sever;Višina;σV;σS;σH", (0.01, 0.02, 0.03), ""),
        ("Easting;Northing;Height;sX;sY;sZ", (0.01, 0.02, 0.03), "“sX”"),
        ("Rechtswert;Hochwert;Höhe;PDOP;sL;sH", (None, None, 0.03), "“sH”"),
        ("E;N;H;PDOP;sH;sV", (None, None, 0.03), "“sH”"),
    ],
)
def test_the_letter_of_a_sigma_is_that_of_a_coordinate(header, sigmas, warning, command):
    read = command("check", f"Punkt;{header}\nA;597161,037;5251831,654;835,324;0,01;0,02;0,03\n")
    assert tuple(read["points"][0].get(key) for key in ("sy", "sx", "sz")) == sigmas
    assert warning in said(read) if warning else not said(read)
    assert ("position has no σ" in said(read, ("note",))) == (sigmas[0] is None)


@pytest.mark.parametrize("degree", "°º")
def test_a_geographic_list_in_windows_1252(degree, command):
    text = f"Punkt;Breite;Länge;ell Höhe\nA;47{degree}30'00,0\" N;10{degree}15'00,0\" E;1574,4549\n"
    point = command("check", text.encode("cp1252"), flags="--crs 25832")["points"][0]
    assert (point["latitude"], point["longitude"]) == approx((math.radians(47.5), math.radians(10.25)))


@pytest.mark.parametrize(
    ("header", "cells", "warns"),
    [
        ("M0,Qxx,Qxy,Qxz,Qyy,Qyz,Qzz", "0.5,1.6E-05,4E-06,0,3.6E-05,0,6.4E-05", False),
        ("σ0 [mm],Q11,Q12,Q13,Q22,Q23,Q33", "2.0,1.0,0.25,0,2.25,0,4.0", False),
        ("m0,q11,q12,q13,q22,q23,q33", "0.002,1.0,0.25,0,2.25,0,4.0", False),
        ("Qxx,Qxy,Qxz,Qyy,Qyz,Qzz", "4E-06,1E-06,0,9E-06,0,1.6E-05", True),
    ],
)
def test_cofactors_are_scaled_by_the_square_of_their_sigma(header, cells, warns, command):
    read = command("check", f"from,to,dX,dY,dZ,{header}\nA,B,100.123,200.456,300.789,{cells}\n", flags="--crs 25832")
    assert [read["baselines"][0][key] for key in ("cxx", "cxy", "cyy", "czz")] == approx([4e-6, 1e-6, 9e-6, 16e-6])
    assert ("no column M0" in said(read)) == warns


@pytest.mark.parametrize(
    "text",
    [
        "from,to,dh,km\nA,B,-1.2345,0.7\n",
        "Von;Nach;Höhenunterschied [m];Strecke [km]\nA;B;-1,2345;0,7\n",
        "From,To,Length [m],Height difference [mm]\nA,B,700,-1234.5\n",
    ],
)
def test_a_levelling_list_needs_no_kind(text, command):
    (row,) = command("check", text)["observations"]
    assert row == {"kind": "dh", "from": "A", "to": "B", "value": approx(-1.2345), "length": approx(700)}


def test_a_list_of_distances_needs_no_kind(command):
    (row,) = command("check", "from,to,distance\nA,B,100.123\n")["pointings"]
    assert row == {"station": "A", "target": "B", "horizontal": 100.123}


@pytest.mark.parametrize(("row", "warns"), [("47,1,120,11,12,23", False), ("461300,12,100200,34,35,36", True)])
def test_whole_numbers_under_a_header_of_their_width_are_not_joined(row, warns, command):
    read = command("check", f"name,y,x,z,sy [mm],sx [mm],sz [mm],code\nA,{row},K\n")
    assert [read["points"][0][axis] for axis in "yxz"] == [float(cell) for cell in row.split(",")[:3]]
    assert ("decimal comma" in said(read)) == warns

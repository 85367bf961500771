"""Tables of observations and of GNSS baselines."""

import math

import pytest
from pytest import approx

from surveycalc.adjustment.kinds import TYPED_KINDS
from surveycalc.i18n import _, set_language

SECOND = math.radians(1 / 3600)
HEAD = "kind,station,target,backsight,value,sigma\n"


def warnings(read):
    return "\n".join(problem["message"] for problem in read["problems"] if problem["severity"] != "note")


@pytest.mark.parametrize(
    "text",
    [
        "kind,station,target,backsight,value,sigma,instrument_height,target_height\n"
        'angle,A,B,C,45.5°,"3""",,\nslope,A,B,,100.25 m,2 mm,1.5,1.6\n',
        "Vrsta;Stojišče;Vizura;Orientacija;Vrednost [°/m];σ [″/mm];Višina instrumenta;Višina tarče\n"
        "kot;A;B;C;45,5;3;;\npoševna dolžina;A;B;;100,25;2;1,5;1,6\n",
        "Art;Standpunkt;Zielpunkt;Rückblick;Messwert;Einheit;Standardabweichung;Instrumentenhöhe;Zielhöhe\n"
        'Winkel;A;B;C;45,5;deg;3";;\nSchrägstrecke;A;B;;100,25;m;2 mm;1,5;1,6\n',
        'Type\tAt\tTo\tBS\tValue\tStd dev\tHI\tHT\nHorizontal angle\tA\tB\tC\t45 30 00\t3"\t\t\n'
        "Slope distance\t\tB\t-\t100.25\t2 mm\t1.5\t1.6\n",
    ],
)
def test_observations_are_understood_by_their_words(text, command):
    read = command("check", text)
    angle = {
        "kind": "angle",
        "from": "A",
        "to": "B",
        "backsight": "C",
        "value": math.radians(45.5),
        "sigma": 3 * SECOND,
    }
    slope = {"kind": "slope", "from": "A", "to": "B", "value": 100.25, "sigma": 0.002}
    assert read["observations"] == [approx(angle), approx(slope | {"instrument_height": 1.5, "target_height": 1.6})]
    assert not warnings(read)


@pytest.mark.parametrize("language", ["en", "sl"])
def test_every_kind_is_known_by_its_key_and_its_title(language, table):
    set_language(language)
    titles = [_(kind.title) for kind in TYPED_KINDS]
    set_language("en")
    kinds = TYPED_KINDS
    for names in (titles, [kind.key for kind in kinds]):
        rows = (f"{n},A,B,C,{'5°' if kind.angular else '5 m'},\n" for n, kind in zip(names, kinds, strict=True))
        assert [row.kind for row in table(HEAD + "".join(rows)).data.observations] == [kind.key for kind in kinds]


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("vertical angle,A,B,,5°,", "not a kind"),
        ("z-angle,A,B,,95°,", "not a kind"),
        ("dX,A,B,,5,", "not a kind"),
        ("angle,A,B,,5°,", "missing"),
        ("distance,A,B,,5°,", "a length is needed"),
        ("distance,A,B,,-5,", "above zero"),
        ("zenith,A,B,,95°,3 mm", "an angle is needed"),
        ("distance,A,A,,5,", "same point"),
    ],
)
def test_a_bad_observation_is_left_out_with_its_reason(row, reason, table):
    read = table(f"{HEAD}distance,A,B,,10.5,2 mm\n{row}\ndistance,A,C,,11.5,2 mm\n")
    assert ([row.line for row in read.data.observations], reason in read.warnings) == ([2, 4], True)


def test_bare_numbers_take_a_unit_for_each_dimension_and_say_so(command):
    text = "kind,from,to,value,sigma,length\ndirection,A,B,380.5,10,\ndistance,A,B,100.1,3,\ndh,A,B,1.5,2,0.8\n"
    read = command("check", text)
    numbers = [row[key] for row in read["observations"] for key in ("value", "sigma", "length") if key in row]
    assert numbers == approx([380.5 * math.pi / 200, 0.001 * math.pi / 200, 100.1, 0.003, 1.5, 0.002, 800])
    assert all(flag in warnings(read) for flag in ("--angle-unit", "angle-sigma-unit=", " sigma-unit=", "line-unit="))


@pytest.mark.parametrize(
    ("header", "cells", "covariance"),
    [
        ("cXX,cXY,cXZ,cYY,cYZ,cZZ", "4e-6,1e-6,-2e-6,9e-6,3e-6,1.6e-5", (4, 1, -2, 9, 3, 16)),
        ("cov_xx [mm²],cov_yx [mm²],cov_yy [mm²],cov_zx [mm²],cov_zy [mm²],cov_zz [mm²]",
         "4,1,9,-2,3,16", (4, 1, -2, 9, 3, 16)),
        ("σX [mm],σY [mm],σZ [mm]", "2,3,4", (4, 0, 0, 9, 0, 16)),
        ("sdX,sdY,sdZ,rXY,rXZ,rYZ", "0.002,0.003,0.004,0.5,-0.25,0.25", (4, 3, -2, 9, 3, 16)),
        ("σ dX,σ dY,σ dZ,corr XY,corr XZ,corr YZ", "0.002,0.003,0.004,0.5,-0.25,0.25", (4, 3, -2, 9, 3, 16)),
    ],
)  # fmt: skip
def test_the_covariance_of_a_baseline(header, cells, covariance, command):
    read = command("check", f"from,to,dX,dY,dZ,{header}\nA,B,1.5,-2.5,3.5,{cells}\n")
    (row,) = read["baselines"]
    assert [row[key] for key in ("from", "to", "dx", "dy", "dz")] == ["A", "B", 1.5, -2.5, 3.5]
    assert [row[key] * 1e6 for key in ("cxx", "cxy", "cxz", "cyy", "cyz", "czz")] == approx(covariance)
    assert not warnings(read)


def test_a_baseline_with_one_sigma_or_none(command):
    read = command("check", "Od;Do;ΔX;ΔY;ΔZ;σ\nA;B;3000;0;4000;3 mm + 1 ppm\nA;C;1,5;2,5;3,5;\n")
    assert [row.get("sigma") for row in read["baselines"]] == [approx(0.008), None]
    assert "take the instrument's, 5 mm + 1 ppm: 1" in warnings(read)


def test_sigmas_of_the_horizon_are_not_those_of_x_y_and_z(command):
    read = command("check", "from,to,dX,dY,dZ,sd east,sd north,sd up\nA,B,1.5,2.5,3.5,0.002,0.003,0.009\n")
    assert not {"sigma", "cxx"} & read["baselines"][0].keys()
    assert "sd east" in warnings(read)


def test_a_covariance_in_the_wrong_order_is_refused(table):
    read = table("from,to,dX,dY,dZ,cXX,cXY,cXZ,cYY,cYZ,cZZ\nA,B,1,2,3,4e-6,9e-6,9e-6,1e-6,1e-6,1e-6\nA,C,1,2,3,,,,,,\n")
    assert ([row.end for row in read.data.baselines], "positive definite" in read.warnings) == (["C"], True)


def test_the_unit_of_other_files_is_not_that_of_baselines(command):
    read = command("check", "from,to,dX,dY,dZ,sigma\nA,B,1.5,2.5,3.5,0.005\n", flags="--length-unit ft")
    assert (read["baselines"][0]["dx"], read["baselines"][0]["sigma"]) == (1.5, 0.005)


def test_columns_with_no_header_can_be_assigned(command):
    read = command("check", "A,B,1.5,2.5,3.5\nB,C,4.5,5.5,6.5\n", flags="--columns to,from,dX,dY,dZ")
    assert [(row["from"], row["dz"]) for row in read["baselines"]] == [("B", 3.5), ("C", 6.5)]


def test_ends_that_are_not_named_from_and_to_are_asked_about(command):
    text = "Base,Rover,dX,dY,dZ\nA,B,1.5,2.5,3.5\n"
    assert "column1=target" in warnings(command("check", text))
    assert command("check", text, flags="--assume column1=target")["baselines"][0]["from"] == "B"


def test_grid_differences_under_the_headers_of_baselines_get_a_warning(command):
    control = "name,E,N,H\nA,500000,100000,300\n"
    on_grid = "from,to,dX,dY,dZ,sigma\nA,B,800,100,5,5 mm\nA,C,-600,400,-9,5 mm\n"
    # 1 km to the east and to the north, at 46° N and 15° E.
    centred = "from,to,dX,dY,dZ,sigma\nA,B,-258.8,965.9,0,5 mm\nA,C,-694.8,-186.2,694.7,5 mm\n"
    assert "differences on the grid" in warnings(command("check", control, on_grid, flags="--crs 3794"))
    assert not warnings(command("check", control, centred, flags="--crs 3794"))


def test_headers_with_spaces_in_their_symbols(command):
    (row,) = command("check", "from,to,D X,D Y,D Z,C Xx,C Yy,C Zz\nA,B,1.5,2.5,3.5,1e-5,2e-5,3e-5\n")["baselines"]
    assert (row["dx"], row["dz"], row["cyy"]) == (1.5, 3.5, 2e-5)


def test_a_sight_that_lacks_a_height_gets_a_warning(table):
    text = "kind,from,to,value,hi,ht\nslope,A,B,10.5,1.5,1.6\ndistance,A,B,10.4,,\nslope,A,C,11.5,,1.6\n"
    assert "taken as zero: 4." in table(text).warnings

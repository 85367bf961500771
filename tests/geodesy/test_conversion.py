"""Conversions, against PROJ driven by hand and against the examples of IOGP Guidance Note 7-2.

The note's figures were recalled, and not checked against its text.
"""

import math
import struct
import subprocess
import sys

import numpy as np
import pytest
from pyproj import CRS, Transformer
from pytest import approx

from surveycalc.geodesy.conversion import Coordinates, Request, convert
from surveycalc.geodesy.geoid import GeoidGrid, LevelGeoid
from surveycalc.geodesy.operations import Places, grid_folder
from surveycalc.geodesy.references import reference
from surveycalc.problems import InputError
from tests.support import ROOT

NAN, US_FOOT = math.nan, 1200 / 3937
OLD_GRID = (462310.52, 101245.18)


def degrees(latitude, longitude):
    return math.radians(longitude), math.radians(latitude)


def dms(whole, minutes, seconds):
    return math.copysign(abs(whole) + minutes / 60 + seconds / 3600, whole)


def converted(source, target, *positions, z=NAN, h=NAN, **settings):
    count = len(positions)
    given = Coordinates([f"P{i}" for i in range(count)], np.array(positions), np.full(count, z), np.full(count, h))
    return convert(Request(reference(str(source)), reference(str(target)), **settings), given)


def said(account):
    return "\n".join(problem.message for problem in account.problems)


@pytest.mark.parametrize(
    ("source", "target", "place", "expected", "tolerance"),
    [
        (4277, 27700, degrees(50.5, 0.5), (577274.99, 69740.50), 0.011),
        (4267, 32040, degrees(28.5, -96), (2963503.91 * US_FOOT, 254759.80 * US_FOOT), 0.003),
        (4289, 28992, degrees(53, 6), (196105.283, 557057.739), 0.001),
        (4302, 30200, degrees(10, -62), (66644.94 * 0.201166195164, 82536.22 * 0.201166195164), 0.002),
        (4148, 2053, degrees(-dms(25, 43, 55.302), dms(28, 16, 57.479)), (71984.49, 2847342.74), 0.011),
        (4156, 2065, degrees(dms(50, 12, 32.442), dms(16, 50, 59.179)), (568991.00, 1050538.63), 0.011),
    ],
)
def test_the_projections_of_guidance_note_7_2(source, target, place, expected, tolerance):
    points, account = converted(source, target, place)
    assert points.positions[0] == approx(expected, abs=tolerance)
    assert account.operation.accuracy == 0
    assert converted(target, source, points.positions[0])[0].positions[0] == approx(place, abs=2e-10)


def test_the_earth_centred_example_of_guidance_note_7_2():
    points, _account = converted(4979, 4978, degrees(dms(53, 48, 33.82), dms(2, 7, 46.38)), h=73)
    ecef = reference("4978").to_ecef(points.positions, points.ellipsoidal)
    assert ecef[0] == approx([3771793.968, 140253.342, 5124304.349], abs=0.001)


def test_grads_count_from_paris():
    points, _account = converted(4807, 27572, (0, 52 * math.pi / 200))
    assert points.positions[0] == approx([600000, 2200000], abs=1e-6)
    assert converted(27572, 4275, (600000, 2200000))[0].positions[0] == approx(degrees(46.8, 2.33722917), abs=1e-10)


@pytest.mark.parametrize(
    ("grid", "latitude", "longitude"),
    [(3912, 46.05, 14.5), (31283, 48, 16), (27700, 52, -1), (2056, 47, 8), (2263, 40.7, -73.9), (24378, 30, 70),
     (27572, 47, 2), (31467, 50, 9), (2053, -26, 29), (3460, -17, 179.9), (3031, -80, 40), (2180, 52, 19)],
)  # fmt: skip
def test_it_agrees_with_proj_s_own_choice(grid, latitude, longitude):
    unit = CRS(grid).axis_info[0].unit_conversion_factor
    expected = np.array(Transformer.from_crs(4326, grid, always_xy=True).transform(longitude, latitude)) * unit
    points, account = converted(4326, grid, degrees(latitude, longitude))
    assert points.positions[0] == approx(expected, abs=1e-5)
    assert not account.operation.is_ballpark
    assert np.isnan(points.z[0])


def test_the_operation_is_one_that_covers_all_the_points():
    near = converted(3912, 3794, OLD_GRID, z=300)
    assert near[0].positions[0] == approx(
        Transformer.from_crs(3912, 3794, always_xy=True).transform(*OLD_GRID), abs=1e-6
    )
    assert (near[1].operation.accuracy, near[0].z[0], near[1].heights) == (0.2, 300, ["z is kept as it is."])
    wide = converted(3912, 3794, (400000, 45000), (590000, 170000))[1]
    assert (wide.operation.accuracy, wide.problems) == (1, [])


def test_a_missing_grid_is_named_with_its_accuracy_and_its_place():
    account = converted(4258, 27700, degrees(52, -1))[1]
    assert account.operation.accuracy >= 2
    assert all(part in said(account) for part in ("uk_os_OSTN15_NTv2_OSGBtoETRS.tif", "0.03 m", grid_folder()))


def test_a_shift_by_way_of_wgs_84_comes_before_a_ballpark():
    points, account = converted(4267, 4269, degrees(40, -100))
    assert not account.operation.is_ballpark
    # NAD27 lies some 35 m east of NAD83 there.
    assert (points.positions[0, 0] - math.radians(-100)) * 4.89e6 == approx(-35, abs=account.operation.accuracy)


def test_a_ballpark_says_how_far_off_it_may_be():
    account = converted("+proj=utm +zone=33 +ellps=bessel", 4326, (500000, 5100000))[1]
    assert account.operation.is_ballpark
    assert "hundreds of metres" in said(account)


def test_a_definition_keeps_its_own_datum_shift():
    old = "+proj=utm +zone=33 +ellps=bessel +towgs84=400,90,470"
    points, account = converted(old, 4979, (500000, 5100000), z=100)
    latitude, longitude, height = Transformer.from_crs(CRS(old).to_3d(), 4979).transform(500000, 5100000, 100)
    assert points.positions[0] == approx(degrees(latitude, longitude), abs=1e-12)
    assert points.ellipsoidal[0] == approx(height, abs=1e-6)
    assert not account.operation.is_ballpark


def test_each_point_that_fails_or_strays_is_named():
    points, account = converted(3794, 4258, (462000, 101000), (9e8, 101000), (101000, 462000))
    assert points.names == ["P0", "P2"]
    assert {(problem.severity, problem.points) for problem in account.problems} == {
        ("error", ("P1",)),
        ("warning", ("P2",)),
    }
    assert "changed places" in said(account)
    with pytest.raises(InputError, match="P0"):
        converted(3794, 4258, (9e8, 0))


def test_an_area_may_span_the_180th_meridian():
    assert Places(*np.radians([[179, -178], [-17, -16]])).bounds(0) == approx((179, -17, -178, -16))


def test_the_geoid_stands_on_the_satellite_datum_whichever_way_one_converts():
    there, account = converted(3912, 4258, OLD_GRID, z=300, geoid=LevelGeoid(46.5))
    assert (there.z[0], there.ellipsoidal[0]) == approx((300, 346.5))
    assert "taken to belong to ETRS89" in said(account)
    back = converted(4937, 3912, there.positions[0], h=346.5, geoid=LevelGeoid(46.5))[0]
    assert back.z[0] == approx(300)
    assert back.ellipsoidal[0] == approx(300, abs=3)


def test_a_geoid_may_be_given_to_the_classical_datum():
    points, account = converted(31256, 4937, (0, 340000), z=200, geoid=LevelGeoid(1.0), geoid_side="from")
    expected = Transformer.from_crs(CRS(31256).to_3d(), 4937).transform(340000, 0, 201)
    assert points.ellipsoidal[0] == approx(expected[2], abs=1e-6)
    assert points.positions[0] == approx(degrees(*expected[:2]), abs=1e-12)
    assert "taken to belong" not in said(account)


def test_a_shift_within_the_plane_does_not_pass_for_one_of_ellipsoidal_heights():
    points, account = converted(3912, 3794, OLD_GRID, h=300)
    assert "D48/GK to D96/TM" in account.operation.name
    assert points.z[0] == approx(346, abs=2)
    assert "MGI 1901 to Slovenia 1996" in " ".join(account.heights)


def test_a_point_beyond_the_geoid_keeps_its_position_and_gets_no_height():
    geoid = GeoidGrid(14, 46, 1, 1, np.array([[46.0, 48], [46, 48]]))
    points, account = converted(4883, 3794, degrees(46.2, 14.25), degrees(45.8, 14.25), h=400, geoid=geoid)
    assert points.z == approx([353.5, NAN], nan_ok=True)
    assert [(problem.severity, problem.points) for problem in account.problems] == [("error", ("P1",))]


def test_heights_with_no_geoid_are_never_converted_unannounced():
    points, account = converted("EPSG:3794+8690", 4883, (462000, 101000), z=300)
    assert points.ellipsoidal[0] == 300
    assert all(part in said(account) for part in ("up to 100 m", "si_gurs_SLO-VRP2016-Koper.tif", "0.1 m"))
    points, account = converted("EPSG:3794+8690", "EPSG:3794+5703", (462000, 101000), z=300)
    assert points.z[0] == 300
    assert "more than 2 m" in said(account)


def test_a_missing_horizontal_grid_does_not_turn_a_height_system_into_a_horizontal_ballpark():
    points = converted(4979, "EPSG:27700+5701", degrees(52, -1), h=0)[0]
    assert points.positions[0] == approx(Transformer.from_crs(4326, 27700).transform(52, -1), abs=0.001)


def test_an_offset_between_height_systems_is_applied():
    """Baltic 1977 lies 0.4 m above the Black Sea's level, by EPSG:5447."""
    points, account = converted("EPSG:4284+5705", "EPSG:4284+5735", degrees(42, 43), z=100)
    assert points.z[0] == approx(100.4)
    assert "z is changed" in account.heights[0]


def test_datums_that_move_ask_for_the_epoch():
    place = degrees(46, 14)
    assert "year 2010" in said(converted(7912, 7931, place, h=0)[1])
    points, account = converted(7912, 7931, place, h=0, epoch=2024.5)
    latitude, longitude, _height, _year = Transformer.from_crs(7912, 7931).transform(46, 14, 0, 2024.5)
    assert points.positions[0] == approx(degrees(latitude, longitude), abs=1e-12)
    assert account.problems == []


@pytest.mark.parametrize("text", ["EPSG:8690", "EPSG:4326+5715"])
def test_heights_alone_and_depths_are_refused(text):
    with pytest.raises(InputError):
        reference(text)


def test_an_installed_grid_is_used(tmp_path, monkeypatch):
    """PROJ knows the file by its old name too. It reads its folders once, as it starts."""
    (tmp_path / "egm96_15.gtx").write_bytes(struct.pack(">4d2i4f", 40, 10, 10, 10, 2, 2, 40, 50, 40, 50))
    monkeypatch.setenv("PROJ_USER_WRITABLE_DIRECTORY", str(tmp_path))
    script = (
        "from tests.geodesy.test_conversion import *\n"
        "points, account = converted(4978, 'EPSG:32633+5773', degrees(46, 14), h=300)\n"
        "back = converted('EPSG:32633+5773', 4979, points.positions[0], z=100)[0]\n"
        "print(points.z[0], back.ellipsoidal[0], len(account.problems))"
    )
    printed = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True, cwd=ROOT
    ).stdout
    assert list(map(float, printed.split())) == approx([256, 144, 0])

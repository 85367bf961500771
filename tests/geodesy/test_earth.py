"""The expected values are PROJ's, by routes that the program does not take."""

import math

import numpy as np
import pyproj
import pytest
from pytest import approx

from surveycalc.geodesy.earth import Earth
from surveycalc.geodesy.geoid import GeoidGrid, LevelGeoid
from surveycalc.geodesy.sights import ground_line
from surveycalc.geodesy.systems import coordinate_system
from surveycalc.problems import InputError

PLACES = {
    "EPSG:3794": (14.5, 46.05),
    "EPSG:31283": (16.37, 48.2),
    "EPSG:27572": (2.0, 47.0),
    "EPSG:2263": (-73.9, 40.7),
    "EPSG:27291": (175.0, -38.0),
    "EPSG:5513": (14.4, 50.1),
    "EPSG:2053": (28.2, -25.7),
    "EPSG:3031": (100.0, -75.0),
    "EPSG:3460": (179.9, -17.0),
}
"""Longitudes from Greenwich: with Ferro, Paris and grads, feet, yards, axes to the south, a pole and the date line."""


def on_grid(code):
    y, x = coordinate_system(code).to_grid(*np.radians(PLACES[code])[:, None])
    return np.array([y[0], x[0], 300.0])


@pytest.mark.parametrize("code", PLACES)
def test_a_place_on_any_grid_is_in_metres_with_y_across_and_longitude_from_greenwich(code):
    with pytest.warns(UserWarning):
        definition = pyproj.CRS(code).to_dict()
    plain = {key: value for key, value in definition.items() if key not in ("axis", "units", "to_meter", "towgs84")}
    east, north = pyproj.Transformer.from_pipeline(
        " ".join(f"+{key}={value}" if value is not None else f"+{key}" for key, value in plain.items() if key != "type")
    ).transform(*PLACES[code])
    system = coordinate_system(code)
    sign = -1 if code in ("EPSG:5513", "EPSG:2053") else 1
    assert system.south_oriented == (sign < 0)
    assert on_grid(code)[:2] == approx([sign * east, sign * north], abs=1e-3)
    assert np.degrees(system.to_geographic(*on_grid(code)[:2, None])).ravel() == approx(PLACES[code], abs=1e-9)
    assert system.degrees_outside(*on_grid(code)[:2]) == 0


def test_earth_centred_coordinates_go_both_ways():
    rng = np.random.default_rng(1)
    longitude, latitude, height = rng.uniform([-180, -90, -500], [180, 90, 9000], (200, 3)).T
    wanted = np.transpose(pyproj.Transformer.from_crs(4937, 4936).transform(latitude, longitude, height))
    ellipsoid = coordinate_system("3794").ellipsoid
    assert ellipsoid.to_ecef(np.radians(longitude), np.radians(latitude), height) == approx(wanted, abs=1e-7)
    back = ellipsoid.from_ecef(wanted)
    assert np.degrees(back[:2]) == approx(np.array([longitude, latitude]), abs=1e-11)
    assert back[2] == approx(height, abs=1e-7)


@pytest.mark.parametrize("code", PLACES)
def test_the_derivatives_of_a_mark_are_those_of_its_position(code):
    longitude, latitude = PLACES[code]
    sloping = GeoidGrid(longitude - 1, latitude - 1, 2, 2, np.array([[40.0, 48], [30, 38]]))
    earth, place = Earth(coordinate_system(code), sloping), on_grid(code)
    slopes = (earth.to_ecef(place + np.eye(3)) - earth.to_ecef(place - np.eye(3))).T / 2
    marks = earth.marks(place[None])
    assert marks.jacobian[0] == approx(slopes, abs=2e-7)
    assert marks.horizon[0] @ marks.horizon[0].T == approx(np.eye(3), abs=1e-12)
    # Water stays level: a step at one height is square to the plumb line.
    assert marks.horizon[0, 2] @ slopes[:, :2] == approx([0, 0], abs=2e-8)


@pytest.mark.parametrize("code", PLACES)
def test_a_line_on_the_ground_is_the_geodesic_raised_to_its_height(code):
    system, start = coordinate_system(code), on_grid(code)
    end = start + np.array([1200, -1600, 0])
    line = ground_line(Earth(system, LevelGeoid(47.0)), start, end)
    ends = np.degrees(system.to_geographic(*np.array([start, end]).T[:2]))
    geodesic = system.crs.get_geod().inv(*ends[:, 0], *ends[:, 1])[2]
    assert line.ground == approx(geodesic * (1 + 347 / line.radius), abs=3e-5)
    first, middle, last = line.scales
    assert geodesic * (first + 4 * middle + last) / 6 == approx(2000, abs=1e-5)


def test_the_arc_to_chord_correction_is_the_textbook_one():
    """δ = −Δx·(2y₁ + y₂)/6R² in a transverse Mercator grid, with y from the central meridian."""
    start, end = np.array([620_000, 150_000, 0.0]), np.array([621_000, 160_000, 0.0])
    line = ground_line(Earth(coordinate_system("3794")), start, end)
    assert line.arc_to_chord == approx(-10_000 * (2 * 120_000 + 121_000) / (6 * 6_379_000**2), rel=2e-3)


def test_a_geoid_grid_is_bilinear_and_has_no_value_beyond_its_edge():
    grid = GeoidGrid(359.0, 10.0, 1.0, 0.5, np.array([[0.0, 2, 4], [10, 12, 18]]))
    heights = grid.heights(np.radians([0.5, -1, 1, 1.01, 0]), np.radians([10.25, 10, 10.5, 10.2, 9.9]))
    assert heights[:3] == approx([9, 0, 18])
    assert math.isnan(heights[3])
    assert math.isnan(heights[4])


@pytest.mark.parametrize("text", ["3794", " epsg 3794", "EPSG:3794+5779", "Slovenia 1996 / Slovene National Grid"])
def test_a_system_is_found_by_its_code_or_its_whole_name(text):
    assert coordinate_system(text).code == "EPSG:3794"


@pytest.mark.parametrize(
    ("text", "reason"), [("Slovenia", "not a known"), ("99", "not a known"), ("4326", "not a map")]
)
def test_nothing_else_is_taken_for_a_grid(text, reason):
    with pytest.raises(InputError, match=reason):
        coordinate_system(text)


@pytest.mark.parametrize("code", PLACES)
def test_the_marks_of_a_dense_survey_are_those_of_each_point_alone(code):
    """Their derivatives come from a lattice. Those of a few points come from PROJ, whose rounding is 1e-10."""
    earth = Earth(coordinate_system(code))
    places = on_grid(code) + np.random.default_rng(1).uniform(-900, 900, (2000, 3)) * [1, 0.7, 0.1]
    places[5] = np.nan
    with np.errstate(invalid="ignore"):
        dense, few = earth.marks(places).at(np.arange(200)), earth.marks(places[:200])
    for found, expected in zip(dense, few, strict=True):
        assert found == approx(expected, abs=1e-9, rel=0, nan_ok=True)
    assert not np.array_equal(dense.jacobian[:5], few.jacobian[:5])

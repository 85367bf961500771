import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from surveycalc import InputError
from surveycalc.units.dimensions import ANGLE, AREA, LENGTH
from surveycalc.units.reading import read, read_error, read_sigma, with_unit

SAME_ANGLE = [
    "30°57'15.5\"", "30º 57′ 15,5″", "30°57’15.5”", "30°57'15.5''", "30d57m15.5s", "30 57 15.5", "30-57-15.5",
    "30:57:15.5", "30°57'15.5", " +30° 57' 15.5\" ", "30.57155 dms", "30\u00a057\u00a015,5",
]  # fmt: skip


@pytest.mark.parametrize("text", SAME_ANGLE)
def test_every_way_of_typing_an_angle_gives_the_same(text):
    assert read(text, ANGLE, "gon").value == approx(math.radians(30 + 57 / 60 + 15.5 / 3600), abs=1e-15)


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("-0°12'", -0.2), ("-0 12 0", -0.2), ("2'", 2 / 60), ('15"', 15 / 3600), ('900"', 0.25),
        ("34.3889 gon", 30.95001),
        ("34,3889g", 30.95001), ("5 mgon", 0.0045), ("10 cc", 0.0009), ("0.54 rad", math.degrees(0.54)),
        ("30.5°", 30.5), ("30.5", 30.5), ("2'30\"", 2.5 / 60), ("1e-3", 0.001), ("30°57.5'", 30 + 57.5 / 60),
    ],
)  # fmt: skip
def test_angles_with_units(text, degrees):
    assert read(text, ANGLE, "°").value == approx(math.radians(degrees), rel=1e-14)


@pytest.mark.parametrize(
    ("text", "metres"),
    [
        ("461 300,25", 461300.25), ("461,300.25", 461300.25), ("461.300,25", 461300.25), ("461'300.25", 461300.25),
        ("−1,5 cm", -0.015), ("1e-3", 0.001), ("12 ft", 3.6576), ("12 usft", 12 * 1200 / 3937), ("1,234", 1.234),
        ("1,234,567", 1234567), (".5km", 500), ("5.", 5), ("2 M", 2),
    ],
)  # fmt: skip
def test_lengths(text, metres):
    assert read(text, LENGTH, "m").value == approx(metres, rel=1e-14)


@pytest.mark.parametrize(
    ("text", "dimension", "reason"),
    [
        ("30°61'", ANGLE, "below 60"), ("30 57 60", ANGLE, "below 60"), ("30.5°20'", ANGLE, "last part"),
        ("12..5", LENGTH, "not a number"), ("nan", LENGTH, "not a number"), ("inf", ANGLE, "not a number"),
        ("1e999", LENGTH, "too large"), ("30°", LENGTH, "an angle, but a length"), ("3 m", ANGLE, "a length"),
        ("30 57", LENGTH, "not a number"), ("1_000", LENGTH, "not a number"), ("3 yards", LENGTH, "not a unit"),
        ("", LENGTH, "missing"), ("--1", LENGTH, "not a number"), ("1,23,4", LENGTH, "not a number"),
        ("30.6100 dms", ANGLE, "below 60"), ("30", ANGLE, "needs a unit"),
    ],
)  # fmt: skip
def test_bad_values_are_refused_with_the_reason(text, dimension, reason):
    with pytest.raises(InputError, match=reason):
        read(text, dimension)


def test_an_area_has_its_own_units():
    assert [read(text) for text in ("2 m²", "2 m^2", "0.0002 ha")] == [(2, AREA)] * 3


def test_a_distances_sigma_may_grow_with_it():
    assert read_sigma("2 mm + 2 ppm", LENGTH).at(1500) == approx(0.005)
    assert read_sigma("±2+2ppm", LENGTH).at(1500) == approx(0.005)


@pytest.mark.parametrize("text", ["-1 mm", "2 mm + -2 ppm"])
def test_a_negative_sigma_is_refused(text):
    with pytest.raises(InputError, match="negative"):
        read_sigma(text, LENGTH)


@pytest.mark.parametrize("text", ["30 m → 29.97 m", "30->29,97", "tape 30/29.97"])
def test_a_short_tape_makes_lengths_too_long(text):
    assert read_error(text, 61.09, LENGTH) == approx(-0.06109)


def test_a_bare_number_is_stored_with_the_columns_unit():
    stored = [with_unit(text, "gon") for text in ("30.5", "30.5°", "30 57 15", "oops")]
    assert stored == ["30.5 gon", "30.5°", "30 57 15", "oops"]


@given(st.text("0123456789 .,-+e°'\"dmsgonc:", max_size=14), st.sampled_from([ANGLE, LENGTH, None]))
def test_any_text_gives_a_finite_number_or_a_reason(text, dimension):
    try:
        assert math.isfinite(read(text, dimension).value)
    except InputError as error:
        assert str(error).endswith(".")

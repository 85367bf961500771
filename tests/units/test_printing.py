import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from surveycalc import i18n
from surveycalc.units.dimensions import ANGLE, LENGTH
from surveycalc.units.printing import METRES, Display, fixed, significant
from surveycalc.units.reading import read

LANGUAGES = st.sampled_from(["en", "sl"])


def test_seconds_never_round_to_sixty():
    assert Display("dms").angle.text(math.radians(10 + 59 / 60 + 59.99 / 3600)) == "11°00′00.0″"


def test_zero_is_never_negative():
    assert (fixed(-0.0001, 3), Display("dms").angle.text(-1e-9), significant(-0.0)) == ("0.000", "0°00′00.0″", "0")


def test_a_small_negative_angle_keeps_its_sign():
    assert Display("dms").angle.text(math.radians(-0.2)) == "-0°12′00.0″"


@pytest.mark.parametrize(("unit", "text"), [("dms", "0°00′00.0″"), ("gon", "0.00000 gon"), ("deg", "0.00000°")])
def test_a_bearing_never_shows_a_full_turn(unit, text):
    assert Display(unit).bearing.text(math.tau - 1e-10) == text


def test_slovene_has_a_decimal_comma():
    i18n.set_language("sl")
    assert (METRES.text(461462.9675), significant(3.385e-7)) == ("461 462,968 m", "3,385e-7")


@given(st.floats(-7, 7), st.sampled_from(["dms", "gon", "deg", "packed"]), LANGUAGES)
def test_a_printed_angle_reads_back(angle, unit, language):
    i18n.set_language(language)
    assert abs(read(Display(unit).angle.text(angle), ANGLE).value - angle) <= math.radians(0.0501 / 3600)


@given(st.floats(-1e8, 1e8), LANGUAGES)
def test_a_printed_length_reads_back(length, language):
    i18n.set_language(language)
    assert abs(read(METRES.text(length), LENGTH).value - length) <= 0.000501

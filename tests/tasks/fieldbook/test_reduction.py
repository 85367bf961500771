import cmath
import math

import pytest
from msgspec.structs import replace
from pytest import approx

from surveycalc.project.edits import put
from surveycalc.tasks import FieldBook
from surveycalc.tasks.fieldbook.records import Pointing
from tests.support import messages, outcome_of, solve

SECOND = math.radians(1 / 3600)
TARGETS = {"B": 0.0, "P": 75.0, "Q": 359.9999}


def rounds(*zeros, collimation=10, index=-6):
    pointings = []
    for zero in zeros:
        for sign, order in ((1, TARGETS), (-1, reversed(TARGETS))):
            for name in order:
                direction = (TARGETS[name] + zero + sign * collimation / 3600 + 90 * (1 - sign)) % 360
                pointings.append(Pointing("A", name, f"{direction}°", f"{(sign * 88 + index / 3600) % 360}°", "100"))
    return FieldBook(pointings=tuple(pointings), curvature=False)


def test_means_are_free_of_instrument_errors_and_of_a_turned_circle():
    reduction = outcome_of(rounds(0, 60, 120)).result
    setup = reduction.setups["A", ""]
    errors = setup.errors.collimation.value / SECOND, setup.errors.index_error.value / SECOND
    assert (setup.rounds, *errors) == approx((3, 10 * math.sin(math.radians(88)), -6))
    for item, wanted in zip(reduction.reduced, TARGETS.values(), strict=True):
        assert math.remainder(item.mean.direction - math.radians(wanted), math.tau) == approx(0, abs=1e-12)
        assert (item.distance, item.rise) == approx(
            (100 * math.sin(math.radians(88)), 100 * math.cos(math.radians(88)))
        )
        assert item.mean.spreads == approx((0, 0, 0), abs=1e-9)
    assert reduction.problems == []


@pytest.mark.parametrize(("field", "text"), [("slope", "100.5"), ("direction", "135.1°"), ("zenith", "88.1°")])
def test_an_outlier_is_marked_at_its_cell_and_can_be_left_out(field, text):
    form = put(rounds(0, 60, 120), ("pointings", 7, field), text)
    assert [problem.cell[-2:] for problem in outcome_of(form).problems] == [(7, field)]
    mended = outcome_of(put(form, ("pointings", 7, "used"), False))
    assert (mended.problems, math.degrees(mended.result.reduced[1].mean.direction)) == ([], approx(75, abs=1e-3))


def test_curvature_and_refraction_against_exact_geometry():
    radius, k, arc = 6371000, 0.13, 2000 / 6371000
    start, end = complex(0, radius + 300), cmath.rect(radius + 420, math.pi / 2 - arc)
    zenith = math.pi / 2 - cmath.phase(end - start) - k * arc / 2
    pointing = Pointing(
        "A", "B", "0°", f"{zenith!r} rad", repr(abs(end - start)), instrument_height="1.5", target_height="2"
    )
    mean = solve(FieldBook(pointings=(pointing,), height="360"))["means"][0]
    assert (mean["distance"], mean["dh"]) == approx((2000, 119.5), abs=1e-3)


def test_the_scale_of_the_slovene_grid():
    book = FieldBook(pointings=(Pointing("A", "B", horizontal="1000"),), epsg="3794", height="0")
    expected = 0.9999 * (1 + (100000 / 0.9999) ** 2 / (2 * 6379000**2))
    assert solve(book, A=(600000, 130000))["means"][0]["distance"] == approx(1000 * expected, abs=1e-4)
    assert "outside the area" in messages(solve(book, A=(130000, 600000)))
    assert "not the EPSG code" in messages(solve(replace(book, epsg="4326"), A=(600000, 130000)))


def mean_of(*pointings, **settings):
    return solve(FieldBook(pointings=pointings, curvature=False, **settings))["means"][0]


def test_a_typed_scale_factor_multiplies_the_distance():
    assert mean_of(Pointing("A", "B", horizontal="1000"), scale="0.9996")["distance"] == approx(999.6)


def test_the_known_points_give_the_jobs_height():
    book = FieldBook(pointings=(Pointing("A", "B", horizontal="1000"),), epsg="3794")
    on_the_central_meridian = {"A": (500000, 130000, 500), "B": (500000, 131000, 700)}
    expected = 1000 * 0.9999 * 6371000 / (6371000 + 600)
    assert solve(book, **on_the_central_meridian)["means"][0]["distance"] == approx(expected, abs=1e-5)


def test_a_horizontal_distance_and_a_zenith_angle_give_the_height_difference():
    assert mean_of(Pointing("A", "B", zenith="45°", horizontal="100"))["dh"] == approx(100)


def test_each_pointing_counts_the_same_in_a_height_difference_whatever_its_target_height():
    low = Pointing("A", "B", "0°", "90°", "100", target_height="1.000")
    assert mean_of(low, low, replace(low, target_height="1.003"))["dh"] == approx(-1.001)


def test_collimation_cancels_although_one_face_was_read_more_often():
    first, second = Pointing("A", "B", "10°00'08\"", "90°"), Pointing("A", "B", "189°59'52\"", "270°")
    assert mean_of(first, second, first)["direction"] == approx(math.radians(10), abs=1e-12)

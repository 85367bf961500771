"""A sight straight up or down, or nearly so, gives its point with an honest σ."""

import math
import random

import numpy as np
import pytest
from msgspec.structs import replace
from pytest import approx

import surveycalc
from surveycalc.formats.write.writers import Request, export
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project
from surveycalc.report.build.reports import report_of
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.network.form import Instrument, NetworkPoint, Observation
from surveycalc.tasks.network.task import Network
from tests.round_earth import World
from tests.support import messages, solve

AIM, LENGTH = 2e-5, 0.002
INSTRUMENT = Instrument(direction=f"{AIM} rad", zenith=f"{AIM} rad", distance=f"{LENGTH} m")
INSTRUMENT_HEIGHT, TARGET_HEIGHT = 1.55, 2.15


class Shaft:
    """From S, with the backsight B, a mark P lies `rise` higher and `offset` off the plumb line. B may see it too."""

    def __init__(self, rise, offset, on_earth=False, checked=False, second_face=False, seed=None):
        self.world = World(geoid=True) if on_earth else None
        self.rng, self.second_face = None if seed is None else random.Random(seed), second_face
        y, x = self.world.truth["A"][:2] if self.world else (300_000, 5_000_000)
        self.truth = {"S": (y, x, 300), "B": (y + 30, x + 40, 301), "P": (y, x, 300 + rise)}
        # The plumb line leans with the geoid, and the true azimuth of the grid's axes does not matter here.
        for _round in range(12 if self.world else 0):
            east, north, _up = self._vector("S", "P")
            self.truth["P"] = (self.truth["P"][0] - east, self.truth["P"][1] - north, 300 + rise)
        self.truth["P"] = (self.truth["P"][0] + 0.6 * offset, self.truth["P"][1] - 0.8 * offset, 300 + rise)
        pairs = ["SB", "SP", *(["BS", "BP"] if checked else [])]
        self.sights = [(*pair, *self._read(*pair)) for pair in pairs]

    def _vector(self, station, target):
        start, end = self.truth[station], self.truth[target]
        if not self.world:
            return np.subtract(end, start) + np.array([0, 0, TARGET_HEIGHT - INSTRUMENT_HEIGHT])
        (mark, horizon), (other, far) = self.world.frame(start), self.world.frame(end)
        return horizon @ (other + TARGET_HEIGHT * far[2] - mark - INSTRUMENT_HEIGHT * horizon[2])

    def _read(self, station, target):
        """The telescope misses by the same angle each way, wherever it points."""
        vector = self._vector(station, target)
        slope = math.hypot(*vector)
        if self.rng:
            vector = vector + [self.rng.gauss(0, AIM * slope) for _axis in range(3)]
            slope += self.rng.gauss(0, LENGTH)
        flat = math.hypot(*vector[:2])
        zenith = math.atan2(flat, vector[2]) - (0.13 * flat / (2 * 6_371_000) if self.world else 0)
        return (math.atan2(*vector[:2]) + 1) % math.tau, max(zenith, 0), slope

    def forms(self, entered_as):
        heights = {"instrument_height": str(INSTRUMENT_HEIGHT), "target_height": str(TARGET_HEIGHT)}
        network = Network("Network", instrument=INSTRUMENT, precision="a-priori")
        pointings, observations = [], []
        for station, target, direction, zenith, slope in self.sights:
            read = f"{math.tau - zenith if self.second_face else zenith!r} rad", repr(slope)
            turned = (direction + math.pi * self.second_face) % math.tau
            pointings.append(Pointing(station, target, f"{turned!r} rad", *read, **heights))
            for kind, value in zip(("direction", "zenith", "slope"), (f"{direction!r} rad", *read), strict=True):
                observations.append(Observation(kind, station, target, value, **heights))
        if entered_as == "book":
            return FieldBook("Book", pointings=tuple(pointings)), replace(network, field_book="Book")
        roles = {"S": "fixed", "B": "fixed", "P": "free"}
        points = tuple(NetworkPoint(name, plane=role, height=role) for name, role in roles.items())
        return (replace(network, points=points, observations=tuple(observations)),)

    def project(self, *forms):
        control = tuple(Point(name, *(repr(float(value)) for value in self.truth[name])) for name in "SB")
        return self.world.project(*forms, points=control) if self.world else Project(points=control, calculations=forms)

    def solve(self, entered_as):
        return surveycalc.run(self.project(*self.forms(entered_as)))["calculations"][-1]

    def misses(self, result):
        return np.array([result["points"]["P"][axis] for axis in "yxz"]) - self.truth["P"]


@pytest.mark.parametrize("entered_as", ["book", "typed"])
@pytest.mark.parametrize("on_earth", [False, True])
@pytest.mark.parametrize("checked", [False, True])
@pytest.mark.parametrize(("rise", "second_face"), [(3, False), (-60, False), (60, True), (-5, True)])
@pytest.mark.parametrize("offset", [0, 1e-6, 0.02])
def test_a_faultless_steep_sight_gives_its_point(offset, rise, second_face, checked, on_earth, entered_as):
    shaft = Shaft(rise, offset, on_earth, checked, second_face)
    result = shaft.solve(entered_as)
    assert result["status"] == "ok", messages(result)
    assert shaft.misses(result) == approx([0, 0, 0], abs=3e-4)
    assert "weakly" not in messages(result)


@pytest.mark.parametrize("offset", [0, 0.002, 0.3])
def test_the_ellipse_is_the_circle_that_the_aim_sweeps(offset):
    ellipse = Shaft(50, offset).solve("typed")["points"]["P"]["ellipse"]
    assert (ellipse["a"], ellipse["b"]) == approx((AIM * 50.6, AIM * 50.6), rel=1e-3)


@pytest.mark.parametrize("entered_as", ["book", "typed"])
@pytest.mark.parametrize("checked", [False, True])
def test_the_sigmas_are_honest(checked, entered_as):
    """The mean of 240 squares of unit variance exceeds 1.3 once in a thousand times."""
    squares = []
    for seed in range(120):
        shaft = Shaft(40 * (-1) ** seed, [0, 0.001, 0.003, 0.01, 0.2][seed % 5], checked=checked, seed=seed)
        result = shaft.solve(entered_as)
        squares += [
            (miss / result["points"]["P"]["s" + axis]) ** 2
            for axis, miss in zip("yx", shaft.misses(result), strict=False)
        ]
    assert 0.3 < np.mean(squares) < 1.3


@pytest.mark.parametrize(
    "shot",
    [
        {"horizontal": "0", "rise": "-12"},
        {"horizontal": "0", "rise": "-12", "zenith": "180°"},
        {"slope": "12", "rise": "-12"},
        {"horizontal": "0", "slope": "12", "zenith": "180°"},
        {"slope": "12", "zenith": "180°00'05\"", "direction": ""},
    ],
)
def test_each_way_in_which_a_book_states_a_plumb_shot(shot):
    pointings = Pointing("S", "B", "0°", horizontal="50"), replace(Pointing("S", "P", "33°"), **shot)
    network = Network(field_book="Book", instrument=INSTRUMENT)
    result = solve(FieldBook("Book", pointings=pointings), network, S=(10, 20, 300), B=(10, 70, 300))
    assert [result["points"]["P"][axis] for axis in "yxz"] == approx([10, 20, 288], abs=1e-6)


def test_a_plumb_shot_leaves_a_free_network_free_to_turn():
    (form,) = Shaft(40, 0, checked=True, seed=3).forms("typed")
    result = solve(replace(form, points=tuple(replace(p, plane="free", height="free") for p in form.points)))
    assert (len(result["points"]), result["summary"]["defect"]) == (3, 4)


def test_a_station_is_fixed_under_a_known_mark():
    shaft = Shaft(4, 0, checked=True)
    (form,) = shaft.forms("typed")
    known = NetworkPoint("P", *map(repr, shaft.truth["P"]), plane="fixed", height="fixed")
    form = replace(form, points=(NetworkPoint("S", height="free"), form.points[1], known))
    point = surveycalc.run(shaft.project(form))["calculations"][0]["points"]["S"]
    assert [point[axis] for axis in "yxz"] == approx(shaft.truth["S"], abs=1e-5)


@pytest.mark.parametrize("entered_as", ["book", "typed"])
@pytest.mark.parametrize("on_earth", [False, True])
def test_it_has_a_working_and_can_be_exported(entered_as, on_earth, tmp_path):
    shaft = Shaft(4, 0, on_earth)
    computation = Computation(shaft.project(*shaft.forms(entered_as)))
    assert report_of(computation.outcomes()[-1], computation.display).steps
    last = len(computation.project.calculations) - 1
    for suffix in ("gkf", "html"):
        export(computation, tmp_path / f"shaft.{suffix}", Request([last]))
    again = surveycalc.run(surveycalc.load(tmp_path / "shaft.gkf"))["calculations"][0]
    assert shaft.misses(again)[:2] == approx([0, 0], abs=1e-3)

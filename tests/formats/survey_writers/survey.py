"""A random survey with known truth, for each format's writer to record. Metres and radians."""

import math
import random
from itertools import pairwise
from typing import NamedTuple

EARTH_RADIUS, REFRACTION = 6_371_000, 0.13


class Mark(NamedTuple):
    name: str
    y: float
    x: float
    z: float
    code: str


class Shot(NamedTuple):
    target: str
    direction: float
    zenith: float
    slope: float
    target_height: float
    code: str


class Setup(NamedTuple):
    station: str
    instrument_height: float
    shots: list[Shot]
    """The first is to the backsight, which is a control point."""


class Survey(NamedTuple):
    """Names are numbers of up to four digits and codes are short words, which every format can hold.

    A writer records every setup, and the control too if its format can hold points beside pointings.
    """

    control: list[Mark]
    setups: list[Setup]
    details: list[Mark]
    """The truth, which no file holds."""

    def mark(self, name):
        return next(mark for mark in self.control if mark.name == name)

    def bearing(self, start, end):
        one, two = self.mark(start), self.mark(end)
        return math.atan2(two.y - one.y, two.x - one.x) % math.tau


def random_survey(seed):
    rng = random.Random(seed)
    numbers = iter(rng.sample(range(1, 9999), 40))

    def mark(y, x):
        place = y + rng.uniform(-30, 30), x + rng.uniform(-30, 30), rng.uniform(290, 305)
        return Mark(str(next(numbers)), *(round(c, 3) for c in place), rng.choice(["KERB", "TREE", "WALL", "NAIL"]))

    control = [mark(4000 + east, 7000 + north) for east, north in ((0, 0), (200, 20), (90, 180))]
    setups, details = [], []
    for station, backsight in pairwise(control):
        height, zero = round(rng.uniform(1.3, 1.8), 3), rng.uniform(0, math.tau)
        own = [mark(station.y + rng.choice([-70, 70]), station.x - 70) for _ in range(rng.randint(2, 5))]
        shots = [_shot(station, height, zero, target, rng.choice([1.3, 1.5, 2.15])) for target in (backsight, *own)]
        setups.append(Setup(station.name, height, shots))
        details += own
    return Survey(control, setups, details)


def _shot(station, height, zero, target, target_height):
    east, north = target.y - station.y, target.x - station.x
    flat = math.hypot(east, north)
    up = target.z + target_height - station.z - height - (1 - REFRACTION) * flat**2 / (2 * EARTH_RADIUS)
    direction = (math.atan2(east, north) - zero) % math.tau
    return Shot(target.name, direction, math.atan2(flat, up), math.hypot(flat, up), target_height, target.code)


def packed(angle, decimals=0):
    """DDD.MMSS, with this many decimals of a second."""
    seconds, fraction = divmod(round(math.degrees(angle) * 3600 * 10**decimals), 10**decimals)
    digits = f"{seconds // 3600}.{seconds // 60 % 60:02d}{seconds % 60:02d}"
    return f"{digits}{fraction:0{decimals}d}" if decimals else digits

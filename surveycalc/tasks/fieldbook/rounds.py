"""Means over faces and rounds for one setup, with collimation, index error, spread and outliers."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import fmean, median
from typing import NamedTuple

from surveycalc.units.dimensions import ARCSECOND

_SAME_ZERO = 120 * ARCSECOND
_ANGLE_FLOOR, _AIM_FLOOR, _LENGTH_FLOOR = 20 * ARCSECOND, 0.002, 0.01
"""A reading within these of the others is never an outlier: an angle, the same at the target, and a length."""


@dataclass(slots=True)
class Reading:
    """A pointing in numbers, turned to face I. NaN stands for what was not measured."""

    row: int
    target: str
    second_face: bool
    direction: float
    zenith: float
    slope: float
    horizontal: float
    lift: float


class Sight(NamedTuple):
    """The means to one target at one height."""

    zenith: float
    slope: float
    horizontal: float
    lift: float
    weight: int


class Mean(NamedTuple):
    target: str
    rows: list[int]
    direction: float
    sights: list[Sight]
    spreads: tuple[float, float, float]
    """The standard deviation of one direction, one zenith angle and one distance."""


class Outlier(NamedTuple):
    row: int
    field: str
    deviation: float


class Setup(NamedTuple):
    means: list[Mean]
    rounds: int
    collimation: float
    index_error: float
    outliers: list[Outlier]
    restarts: list[int]
    """Rows at which the circle seems to have been set anew, on the evidence of the backsight alone."""


def _small(angle: float) -> float:
    return math.remainder(angle, math.tau)


def reduce_setup(readings: list[Reading]) -> Setup:
    rounds = _split(readings)
    restarts = _to_one_zero(rounds)
    errors = {field: _face_error(rounds, field) for field in ("direction", "zenith")}
    by_target: defaultdict[str, list[Reading]] = defaultdict(list)
    for reading in readings:
        by_target[reading.target].append(reading)

    means = []
    deviations: dict[str, list[tuple[Reading, float]]] = {f: [] for f in ("direction", "zenith", "slope", "horizontal")}
    for target, group in by_target.items():
        levels = [[r for r in group if r.lift == lift] for lift in dict.fromkeys(r.lift for r in group)]
        sights = [
            Sight(_mean(part, "zenith"), _mean(part, "slope"), _mean(part, "horizontal"), part[0].lift, len(part))
            for part in levels
        ]
        spreads = dict.fromkeys(deviations, math.nan)
        for field, found in deviations.items() if len(group) > 1 else ():
            parts = [group] if field in ("direction", "horizontal") else levels
            each = [_deviations(part, field, errors.get(field, math.nan)) for part in parts]
            found += [pair for part in each for pair in part]
            spreads[field] = _spread([[deviation for _reading, deviation in part] for part in each])
        length = spreads["horizontal"] if math.isnan(spreads["slope"]) else spreads["slope"]
        rows = [reading.row for reading in group]
        means.append(
            Mean(
                target,
                rows,
                _mean(group, "direction") % math.tau,
                sights,
                (spreads["direction"], spreads["zenith"], length),
            )
        )
    outliers = [outlier for field, found in deviations.items() for outlier in _outliers(field, found)]
    return Setup(means, len(rounds), errors["direction"], errors["zenith"], outliers, restarts)


def _split(readings: list[Reading]) -> list[list[Reading]]:
    """A round ends where a target comes again in the same face."""
    rounds: list[dict[tuple[str, bool], Reading]] = [{}]
    for reading in readings:
        first = rounds[-1].get((reading.target, False))
        if first and math.isnan(reading.zenith) and abs(_small(reading.direction - first.direction - math.pi)) < 0.01:
            # With no zenith angle, only the half turn shows that this is the second face.
            reading.second_face, reading.direction = True, reading.direction - math.pi
        if (reading.target, reading.second_face) in rounds[-1]:
            rounds.append({})
        rounds[-1][reading.target, reading.second_face] = reading
    return [list(part.values()) for part in rounds]


def _to_one_zero(rounds: list[list[Reading]]) -> list[int]:
    """Turn each round onto the first. One target alone cannot tell a turned circle from a blunder."""
    reference: dict[str, float] = {}
    restarts, shift = [], 0.0
    for readings in rounds:
        groups: defaultdict[str, list[Reading]] = defaultdict(list)
        for reading in readings:
            if not math.isnan(reading.direction):
                groups[reading.target].append(reading)
        values = {target: _mean(group, "direction") for target, group in groups.items()}
        gaps = [_small(value - reference[target] - shift) for target, value in values.items() if target in reference]
        clusters = [[other for other in gaps if abs(_small(other - gap)) < _SAME_ZERO] for gap in gaps[:12]]
        best = max(clusters, key=lambda cluster: (len(cluster), -abs(cluster[0])), default=[])
        if len(best) > 1:
            shift += best[0] + median(_small(gap - best[0]) for gap in best)
        elif (
            len(gaps) == 1
            and abs(gaps[0]) > _SAME_ZERO
            and len(values) > 1
            and readings[0].target == next(iter(reference))
        ):
            shift += gaps[0]
            restarts.append(readings[0].row)
        for reading in readings:
            reading.direction -= shift
        reference = (
            {target: value - shift for target, value in values.items()} | reference
            if len(reference) < 50
            else reference
        )
    return restarts


def _values(readings: Iterable[Reading], field: str) -> list[tuple[Reading, float]]:
    """The measured values. Directions are brought next to the first, so that zero does not part them."""
    found = [(reading, value) for reading in readings if not math.isnan(value := getattr(reading, field))]
    if field == "direction":
        return [(reading, found[0][1] + _small(value - found[0][1])) for reading, value in found]
    return found


def _mean(readings: list[Reading], field: str) -> float:
    """Each face counts the same, however often it was read, so that the instrument's errors cancel."""
    if len(readings) == 1:
        return float(getattr(readings[0], field))
    values = _values(readings, field)
    faces = [part for face in (False, True) if (part := [value for r, value in values if r.second_face == face])]
    return fmean(map(fmean, faces)) if faces else math.nan


def _face_error(rounds: list[list[Reading]], field: str) -> float:
    """Half of face I minus face II: collimation in a direction, and the index error in a zenith angle."""
    halves = []
    for readings in rounds:
        firsts = {(r.target, r.lift): getattr(r, field) for r in readings if not r.second_face}
        halves += [
            _small(firsts.get((r.target, r.lift), math.nan) - getattr(r, field)) / 2 for r in readings if r.second_face
        ]
    halves = [half for half in halves if abs(half) < 3 * _SAME_ZERO]
    return median(halves) if halves else math.nan


def _deviations(readings: list[Reading], field: str, face_error: float) -> list[tuple[Reading, float]]:
    error = 0.0 if math.isnan(face_error) else face_error
    values = [
        (reading, value + (error if reading.second_face else -error)) for reading, value in _values(readings, field)
    ]
    middle = median(value for _reading, value in values) if values else 0.0
    return [(reading, value - middle) for reading, value in values] if len(values) > 1 else []


def _spread(groups: list[list[float]]) -> float:
    freedoms = sum(len(group) - 1 for group in groups if group)
    squares = sum(sum(value**2 for value in group) - sum(group) ** 2 / len(group) for group in groups if group)
    return math.sqrt(max(squares, 0) / freedoms) if freedoms else math.nan


def _outliers(field: str, deviations: list[tuple[Reading, float]]) -> list[Outlier]:
    """Beyond the floors, and beyond five robust standard deviations of the setup where it has enough readings."""
    limit = 5 * 1.4826 * median(abs(deviation) for _reading, deviation in deviations) if len(deviations) > 8 else 0.0
    found = []
    for reading, deviation in deviations:
        length = next((value for value in (reading.slope, reading.horizontal) if value > 0), math.inf)
        floor = (
            max(_ANGLE_FLOOR, _AIM_FLOOR / length)
            if field in ("direction", "zenith")
            else _LENGTH_FLOOR + 1e-5 * length
        )
        if abs(deviation) > max(limit, floor):
            found.append(Outlier(reading.row, field, deviation))
    return found

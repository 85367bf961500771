"""Reduce the readings of one setup to a direction, a horizontal distance and a height difference for each target."""

import cmath
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter
from statistics import fmean
from typing import NamedTuple

import numpy as np

from surveycalc.arrays import Floats
from surveycalc.tasks.fieldbook.faces import FaceErrors, SetupKey
from surveycalc.tasks.fieldbook.readings import Reading
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.tasks.fieldbook.rounds import Mean, Setup, Sight, reduce_setup
from surveycalc.tasks.fieldbook.setup_readings import SetupReadings
from surveycalc.units.dimensions import NUMBER
from surveycalc.units.reading import read_value


class Reduced(NamedTuple):
    """One target from one setup. `distance` has the book's scale, if there is one. `rise` runs from mark to mark."""

    station: str
    setup: str
    mean: Mean
    distance: float
    rise: float
    suspect: bool
    ground: float
    """The horizontal distance as it was measured."""


class MeanColumns(NamedTuple):
    """The zenith angle and the slope distance are those to the target's most usual height."""

    pointings: Floats
    direction: Floats
    zenith: Floats
    slope: Floats
    direction_spread: Floats
    zenith_spread: Floats
    length_spread: Floats
    distance: Floats
    rise: Floats
    suspect: Floats
    corrected: Floats


class Rules(NamedTuple):
    """What every setup of a book is reduced by."""

    corrects_one_face: bool
    bending: float
    scale: float
    replaces_scale: bool

    def scale_of(self, mean: Mean, pointings: Mapping[int, Pointing] | Sequence[Pointing]) -> float:
        if self.replaces_scale:
            return self.scale
        texts = [pointings[row].scale for row in mean.rows]
        return self.scale * (fmean(read_value(text or "1", NUMBER) for text in texts) if any(texts) else 1.0)


@dataclass(frozen=True, eq=False)
class SetupMeans:
    setup: Setup
    pointings: dict[int, Pointing]
    readings: dict[int, Reading]
    """By row, with every round turned onto the first."""
    reduced: list[Reduced]

    @cached_property
    def targets(self) -> list[str]:
        return [mean.target for mean in self.setup.means]

    @cached_property
    def rises(self) -> Floats:
        return np.array([item.rise for item in self.reduced], float)

    @cached_property
    def columns(self) -> Floats:
        """A row for each field of `MeanColumns`, with an entry for each mean."""
        rows = []
        for item in self.reduced:
            mean = item.mean
            sight = max(mean.sights, key=attrgetter("weight"))
            means = len(mean.rows), mean.direction, sight.zenith, sight.slope, *mean.spreads
            rows.append((*means, item.distance, item.rise, item.suspect, mean.is_corrected))
        return np.array(rows, float).T

    @cached_property
    def rays(self) -> dict[str, complex]:
        """From the station to each target that has a direction and a distance. The real axis is the circle's zero."""
        placed = (item for item in self.reduced if not math.isnan(item.distance + item.mean.direction))
        return {item.mean.target: cmath.rect(item.distance, item.mean.direction) for item in placed}


def setup_means(
    key: SetupKey, read: SetupReadings, errors: FaceErrors, doubtful: frozenset[int], rules: Rules
) -> SetupMeans:
    """`doubtful` are the rows whose heights are in doubt."""
    # The later rounds are turned in place, and `read` may serve again with other errors.
    rounds = [[replace(reading) for reading in part] for part in read.rounds] if len(read.rounds) > 1 else read.rounds
    setup = reduce_setup(rounds, errors, corrects=rules.corrects_one_face)
    suspects = doubtful.union(outlier.row for outlier in setup.outliers)
    reduced = []
    for mean in setup.means:
        ground, rise = _distance_and_rise(mean, rules.bending)
        distance = rules.scale_of(mean, read.pointings) * ground
        reduced.append(Reduced(*key, mean, distance, rise, not suspects.isdisjoint(mean.rows), ground))
    return SetupMeans(setup, read.pointings, {reading.row: reading for part in rounds for reading in part}, reduced)


def mean_heights(mean: Mean, readings: Mapping[int, Reading]) -> tuple[float, float]:
    """Of the instrument and of the target."""
    instrument = lift = 0.0
    for row in mean.rows:
        instrument += readings[row].instrument_height
        lift += readings[row].lift
    instrument /= len(mean.rows)
    return instrument, instrument + lift / len(mean.rows)


def _distance_and_rise(mean: Mean, bending: float) -> tuple[float, float]:
    if len(mean.rows) == 1:
        return _of_sight(mean.sights[0], bending)
    each = [_of_sight(sight, bending) for sight in mean.sights for _pointing in range(sight.weight)]
    distances, rises = zip(*each, strict=True)
    return _mean_of_known(distances), _mean_of_known(rises)


def _of_sight(sight: Sight, bending: float) -> tuple[float, float]:
    """d = s·sin z − K·s²·sin z·cos z at the mean height, and Δh = s·cos z + K·d² + i − l, with K = (1 − k)/2R."""
    zenith = sight.zenith
    flat, up = sight.slope * math.sin(zenith), sight.slope * math.cos(zenith)
    if math.isnan(flat):
        distance = flat = sight.horizontal
        up = flat / math.tan(zenith) if abs(math.sin(zenith)) > 1e-9 else math.nan
    else:
        distance = flat - bending * flat * up
    return distance, up + bending * flat * flat - sight.lift


def _mean_of_known(values: Sequence[float]) -> float:
    known = [value for value in values if not math.isnan(value)]
    return math.fsum(known) / len(known) if known else math.nan

"""Leaves are given their heights apart, and must get those that a walk through all rises gives."""

import random

import numpy as np
import pytest

from surveycalc.tasks.base.carrying import carried_from
from surveycalc.tasks.network.rises import Rises

POINTS = 30


@pytest.mark.parametrize("seed", range(20))
def test_the_heights_are_those_of_a_walk_through_every_rise(seed):
    """The rises do not close, so another way to a point, or another of its repeated rises, gives another height."""
    rng = random.Random(seed)
    sights = [
        (rng.randrange(8), rng.randrange(POINTS), rng.choice([rng.random(), rng.random(), np.nan])) for _ in range(45)
    ]
    known = {point: 100 * rng.random() for point in sorted(rng.sample(range(POINTS), 4))}
    both_ways = {}
    for start, end, rise in sights:
        if not np.isnan(rise):
            both_ways.setdefault(start, {})[end], both_ways.setdefault(end, {})[start] = rise, -rise
    heights = np.array([known.get(point, np.nan) for point in range(POINTS)])
    rises = Rises(*map(np.array, zip(*sights, strict=True)), is_known=~np.isnan(heights))
    reached = rises.spread(heights, list(known))
    assert dict(zip(reached.tolist(), heights[reached].tolist(), strict=True)) == carried_from(known, both_ways)
    assert np.isnan(np.delete(heights, reached)).all()

"""A wrong zone parts the points on the grid from those that are given off it, and neither kind is to blame."""

from collections.abc import Sequence

import numpy as np

from surveycalc.formats.read.job.positions import geographic, is_off_grid, middle_of, places_of
from surveycalc.geodesy.catalogue import JobMiddle, uniting
from surveycalc.geodesy.systems import CoordinateSystem
from surveycalc.i18n import _
from surveycalc.problems import Problem, listing
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.base.siting import SYSTEM_CELL, likely_cause
from surveycalc.units.printing import fixed

_SAMPLE = 200
_FAR = 20_000.0
"""Metres. Two zones or grids put the same coordinates farther apart than this."""
_APART = 10
"""Two groups are apart if the gap between them is this many times their size."""
_PLAINLY_APART = 100
"""A reference station may be far from the job too, so this much is needed where no other system unites them."""


def disagreement(points: Sequence[Point], system: CoordinateSystem | None) -> list[Problem]:
    off_grid = [point for point in points if not point.y and is_off_grid(point)]
    if not system or not off_grid:
        return []
    samples = [group[:: len(group) // _SAMPLE + 1] for group in ([p for p in points if p.y], off_grid)]
    groups = [np.array(list(places_of(sample, system).values())) for sample in samples]
    if not all(map(len, groups)):
        return []
    middles = [middle_of(group) for group in groups]
    size = max(float(np.median(abs(group - middle))) for group, middle in zip(groups, middles, strict=True))
    gap, y, x = abs(middles[0] - middles[1]), middles[0].imag, middles[0].real
    if gap < max(_FAR, _APART * size):
        return []
    advice = likely_cause(system, y, x) if system.degrees_outside(y, x) else ""
    if not advice:
        longitude, latitude = np.degrees(np.nanmedian(geographic(samples[1], system)[:, :2], axis=0)).tolist()
        if other := uniting(JobMiddle((y, x), (longitude, latitude)), max(_FAR / 2, gap / _APART), system.name):
            advice = _("They agree in {system}.").format(system=f"{other.name} ({other.code})")
        elif gap > _PLAINLY_APART * size > 0:
            advice = _("Check the coordinate system.")
        else:
            return []
    message = _(
        "In {system}, the points on the grid and the geographic ones ({names}) disagree: they lie {distance} km apart."
    )
    text = message.format(system=system.title, names=listing(p.name for p in off_grid), distance=fixed(gap / 1000, 0))
    return [Problem(f"{text} {advice}", "warning", cell=SYSTEM_CELL)]

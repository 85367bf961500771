"""Place a point in space from three or more slope distances."""

from collections import defaultdict, deque

import numpy as np

from surveycalc.adjustment.approximation.sights import CLEARLY_WORSE, listed
from surveycalc.adjustment.network import NetworkArrays, Z
from surveycalc.arrays import Floats, Ints

_SIDE_MARGIN = 1e-5
"""Misfits that differ by less than 10 ppm of the longest distance are within its noise, and decide nothing."""
_COLLINEAR = 1e-3
"""Centres that spread across their line by less than this share of its length let the point swing about it."""
_LEAST_HEIGHT_SQUARED = 1e-6
"""Start at least a millimetre off the plane of the centres, where the two sides would be one."""
_REFINEMENTS = 10
"""Gauss–Newton steps. The start is exact for centres in a plane, so few are needed."""
_WEAK_DIRECTION = 1e-3
"""A step leaves alone a direction that is held this much less than the best, as it would magnify noise."""
_SAME_PLACE = 1e-3
"""Two sides within this share of the longest distance have run into one solution."""


def cut_spheres(network: NetworkArrays, rows: Ints, coordinates: Floats) -> list[int]:
    """Fill in the points that have no height yet. Return those whose mirror image fits as well."""
    spheres: defaultdict[int, list[tuple[int, float, float]]] = defaultdict(list)
    for first, second, slope, lift in listed(network, rows, "slope"):
        spheres[second].append((first, slope, -lift))
        spheres[first].append((second, slope, lift))
    mirrored = []
    queue = deque(spheres)
    while queue:
        point = queue.popleft()
        known = [sphere for sphere in spheres[point] if not np.isnan(coordinates[sphere[0]]).any()]
        if not np.isnan(coordinates[point]).all() or len({other for other, _slope, _lift in known}) < 3:
            continue
        centres = np.array([coordinates[other] + np.array([0, 0, lift]) for other, _slope, lift in known])
        radii = np.array([slope for _other, slope, _lift in known])
        if sides := _crossings(centres, radii):
            misfits = [np.abs(np.linalg.norm(centres - side, axis=1) - radii).sum() for side in sides]
            undecided = max(misfits) < CLEARLY_WORSE * min(misfits) + _SIDE_MARGIN * radii.max()
            coordinates[point] = max(sides, key=lambda side: side[Z]) if undecided else sides[np.argmin(misfits)]
            if undecided:
                mirrored.append(point)
            queue.extend(other for other, _slope, _lift in spheres[point])
    return mirrored


def _crossings(centres: Floats, radii: Floats) -> list[Floats]:
    """The best place on each side of the plane of the centres."""
    middle = centres.mean(axis=0)
    _left, spreads, axes = np.linalg.svd(centres - middle, full_matrices=False)
    if spreads[1] < _COLLINEAR * spreads[0]:
        return []
    local = (centres - middle) @ axes.T
    powers = (local**2).sum(axis=1) - radii**2
    foot = np.linalg.lstsq(2 * local[:, :2], powers - powers.mean())[0]
    height = np.sqrt(max(np.mean(radii**2 - ((local[:, :2] - foot) ** 2).sum(axis=1)), _LEAST_HEIGHT_SQUARED))
    sides = []
    for sign in (1, -1):
        place = np.append(foot, sign * height)
        for _step in range(_REFINEMENTS):
            lengths = np.linalg.norm(place - local, axis=1)
            directions = (place - local) / lengths[:, None]
            place = place + np.linalg.lstsq(directions, radii - lengths, rcond=_WEAK_DIRECTION)[0]
        sides.append(middle + place @ axes)
    if np.linalg.norm(sides[0] - sides[1]) < _SAME_PLACE * radii.max():
        # There is no mirror image. A rival far off loses the comparison.
        sides[1] = sides[0] + radii.max() * axes[2]
    return sides

"""Place a point in space from three or more slope distances."""

from collections import defaultdict, deque

import numpy as np

from surveycalc.adjustment.approximation.sights import listed
from surveycalc.adjustment.network import NetworkArrays, Z
from surveycalc.arrays import Floats, Ints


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
            undecided = max(misfits) < 3 * min(misfits) + 1e-5 * radii.max()
            coordinates[point] = max(sides, key=lambda side: side[Z]) if undecided else sides[np.argmin(misfits)]
            if undecided:
                mirrored.append(point)
            queue.extend(other for other, _slope, _lift in spheres[point])
    return mirrored


def _crossings(centres: Floats, radii: Floats) -> list[Floats]:
    """The best place on each side of the plane of the centres."""
    middle = centres.mean(axis=0)
    _left, spreads, axes = np.linalg.svd(centres - middle, full_matrices=False)
    if spreads[1] < 1e-3 * spreads[0]:
        return []
    local = (centres - middle) @ axes.T
    powers = (local**2).sum(axis=1) - radii**2
    foot = np.linalg.lstsq(2 * local[:, :2], powers - powers.mean())[0]
    height = np.sqrt(max(np.mean(radii**2 - ((local[:, :2] - foot) ** 2).sum(axis=1)), 1e-6))
    sides = []
    for sign in (1, -1):
        place = np.append(foot, sign * height)
        for _step in range(10):
            lengths = np.linalg.norm(place - local, axis=1)
            place = place + np.linalg.lstsq((place - local) / lengths[:, None], radii - lengths, rcond=1e-3)[0]
        sides.append(middle + place @ axes)
    if np.linalg.norm(sides[0] - sides[1]) < 1e-3 * radii.max():
        sides[1] = sides[0] + radii.max() * axes[2]
    return sides

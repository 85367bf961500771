"""For a network on the Earth: the plane one that is near enough to find its approximate coordinates in."""

from collections import defaultdict, deque
from dataclasses import replace

import numpy as np

from surveycalc.adjustment.kinds import BASELINE, CODES, rows_of
from surveycalc.adjustment.network import PLANE, NetworkArrays, OnEarth, Z
from surveycalc.arrays import Bools, Floats, Ints


def flattened(
    network: NetworkArrays, on_earth: OnEarth, rows: Ints, coordinates: Floats, unknown: Bools
) -> NetworkArrays:
    """Distances get the grid's scale at the middle of the job, and baselines are turned into its axes.

    `coordinates` gains the points that baselines reach from known ones, which may lie too far apart for that.
    """
    wanted = unknown[:, Z]
    if np.isnan(coordinates[:, Z]).all():
        coordinates[wanted, Z] = on_earth.heights[wanted]
    firsts = rows_of(network, rows, BASELINE[0])
    components = firsts[:, None] + np.arange(len(BASELINE))
    _carry_baselines(on_earth, network.ends[firsts, :2], network.value[components], coordinates)

    placed = ~np.isnan(coordinates[:, PLANE]).any(axis=1)
    if not placed.any():
        return network
    middle = np.median(np.column_stack([coordinates[:, PLANE], on_earth.heights])[placed], axis=0)
    jacobian = on_earth.marks(middle[None]).jacobian[0]
    if not np.isfinite(jacobian).all():
        return network
    kind, value = network.kind.copy(), network.value.copy()
    value[rows_of(network, rows, "distance", "slope")] /= np.linalg.norm(jacobian[:, PLANE], axis=0).mean()
    kind[components] = [CODES[key] for key in ("dy", "dx", "dz")]
    value[components] = value[components] @ np.linalg.inv(jacobian).T
    return replace(network, kind=kind, value=value, on_earth=None)


def _carry_baselines(on_earth: OnEarth, ends: Ints, vectors: Floats, coordinates: Floats) -> None:
    """From points with a known height first, since an assumed one shifts all that follows from it."""
    links: defaultdict[int, list[tuple[int, Floats]]] = defaultdict(list)
    for (start, end), vector in zip(ends.tolist(), vectors, strict=True):
        links[start].append((end, vector))
        links[end].append((start, -vector))
    if not links:
        return
    levelled = ~np.isnan(coordinates[:, Z])
    places = np.column_stack([coordinates[:, PLANE], np.where(levelled, coordinates[:, Z], on_earth.heights)])
    ecef = on_earth.marks(places).ecef
    placed = ~np.isnan(ecef).any(axis=1)
    reached = np.zeros(len(ecef), bool)
    for sources in (placed & levelled, placed):
        queue = deque(np.flatnonzero(sources & ~reached).tolist())
        reached |= sources
        while queue:
            point = queue.popleft()
            for other, vector in links.get(point, ()):
                if not reached[other]:
                    ecef[other], reached[other] = ecef[point] + vector, True
                    queue.append(other)
    linked = [point for point in links if reached[point]]
    found = on_earth.from_ecef(ecef[linked])
    coordinates[linked] = np.where(np.isnan(coordinates[linked]), found, coordinates[linked])

"""Detail points: those that one setup sights, and on which nothing else depends."""

from dataclasses import replace

import numpy as np

from surveycalc.adjustment.kinds import NEEDS, rows_of
from surveycalc.adjustment.network import PLANE, NetworkArrays, Role
from surveycalc.arrays import Bools, Ints

RAYS = ("direction", "bearing")
"""A setup whose circle is oriented gives bearings. Those of one station count as one set."""


def detail_setups(network: NetworkArrays, rows: Ints) -> Ints:
    """For each point, a number for the setup whose detail it is, or -1.

    A detail is a new point with a direction and a distance. It is only ever a target, of one station and one set
    of directions, and its observations are correlated with none. So no two details share an equation.
    """
    count = len(network.names)
    directions = rows_of(network, rows, *RAYS)
    setup_of = np.where(network.setup >= 0, count + network.setup, network.station)
    setups, stations = np.full(count, -1), np.full(count, -1)
    setups[network.target[directions]] = setup_of[directions]
    stations[network.target[rows]] = network.station[rows]

    is_detail = np.zeros(count, bool)
    is_detail[network.target[rows_of(network, rows, "distance", "slope")]] = True
    is_detail &= (network.roles[:, PLANE] == Role.FREE).all(axis=1)
    is_detail[network.station[rows]] = is_detail[network.backsight[rows]] = False
    other_station = rows[stations[network.target[rows]] != network.station[rows]]
    other_setup = directions[setups[network.target[directions]] != setup_of[directions]]
    correlated = [group.rows for group in network.groups]
    is_detail[network.target[np.concatenate([other_station, other_setup, *correlated])]] = False
    return np.where(is_detail, setups, -1)


def thinned(network: NetworkArrays) -> NetworkArrays | None:
    """The network with the same residuals and numbering, less its unchecked details. None if none can go.

    Each setup keeps one, so that a network of known stations still has something to adjust.
    """
    rows = np.flatnonzero(network.used)
    spare, _kept = spare_details(network, rows)
    if not len(spare):
        return None
    roles = network.roles.copy()
    roles[spare] = Role.NONE
    return replace(network, roles=roles, used=network.used & ~np.isin(network.target, spare))


def spare_details(network: NetworkArrays, rows: Ints, among: Bools | bool = True) -> tuple[Ints, Ints]:
    """The unchecked details but for the first of each setup, and for each that first one."""
    setups = detail_setups(network, rows)
    unchecked = np.flatnonzero((setups >= 0) & _is_just_determined(network, rows) & among)
    _setups, firsts, first_of = np.unique(setups[unchecked], return_index=True, return_inverse=True)
    return np.delete(unchecked, firsts), np.delete(unchecked[firsts][first_of], firsts)


def _is_just_determined(network: NetworkArrays, rows: Ints) -> Bools:
    """The targets of one direction, one distance and, if they have a height, one observation that gives it."""

    def count(among: Ints) -> Ints:
        return np.bincount(network.target[among], minlength=len(network.names))

    needed = np.zeros(network.roles.shape, bool)
    for axis, column in enumerate(needed.T):
        column[network.target[rows[NEEDS[:, axis][network.kind[rows]]]]] = True
    directions, distances, rises = (
        count(rows_of(network, rows, *keys)) for keys in (RAYS, ("distance", "slope"), ("zenith", "dh"))
    )
    is_polar = (directions == 1) & (distances == 1) & (count(rows) == 2 + rises) & (needed.sum(axis=1) == 2 + rises)
    return np.asarray(is_polar & (~needed | (network.roles == Role.FREE)).all(axis=1))

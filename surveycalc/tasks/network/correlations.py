"""Which of a network's observations are correlated: by the form's table, or because they were computed together."""

from collections.abc import Callable, Hashable, Mapping, Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from surveycalc.adjustment.network import Group
from surveycalc.arrays import Floats, Ints
from surveycalc.i18n import _
from surveycalc.problems import InputError, quoted
from surveycalc.propagation.inputs import Input
from surveycalc.propagation.noise import JointNoise, block_of, correlation_of
from surveycalc.tasks.base.form import Correlation
from surveycalc.tasks.network.form import Observation
from surveycalc.units.dimensions import NUMBER
from surveycalc.units.reading import read


def typed_groups(
    entries: Sequence[Correlation], observations: Sequence[Observation], refuse: Callable[[int, InputError], None]
) -> list[Group]:
    """Observations that correlations link, directly or through others, form one group."""
    tags: dict[str, list[int]] = {}
    for number, o in enumerate(observations if entries else ()):
        tags.setdefault(o.tag, []).append(number)
    links: dict[tuple[int, int], float] = {}
    for row, entry in enumerate(entries):
        if not (entry.first or entry.second or entry.value):
            continue
        try:
            for tag in (entry.first, entry.second):
                if not tag or len(tags.get(tag, ())) != 1:
                    raise InputError(_("{tag} must be the tag of exactly one observation.").format(tag=quoted(tag)))
            first, second = sorted((tags[entry.first][0], tags[entry.second][0]))
            if first == second or (first, second) in links:
                raise InputError(_("The correlation of {0} and {1} is given twice.").format(entry.first, entry.second))
            links[first, second] = read(entry.value, NUMBER).value
        except InputError as error:
            refuse(row, error)
    if not links:
        return []
    matrix = _matrix(links, len(observations))
    groups = []
    for rows in _linked(matrix):
        upper: Floats = matrix[rows][:, rows].toarray()
        groups.append(Group(rows, upper + upper.T + np.eye(len(rows))))
    return groups


def borrowed_groups(borrowed: Mapping[int, Input]) -> list[Group]:
    """Coordinates that share a source of noise form one group. Those of the register share none."""
    first_user: dict[Hashable, int] = {}
    links = {
        (first, row): 1.0
        for row, item in borrowed.items()
        for source in map(block_of, item.noise or {})
        if (first := first_user.setdefault(source, row)) != row
    }
    if not links:
        return []
    groups = []
    for rows in _linked(_matrix(links, max(borrowed) + 1)):
        covariance = JointNoise.of([borrowed[row].noise or {} for row in rows.tolist()]).covariance()
        groups.append(Group(rows, correlation_of(covariance)))
    return groups


def _matrix(links: Mapping[tuple[int, int], float], count: int) -> sparse.csr_matrix:
    return sparse.csr_matrix((list(links.values()), tuple(np.array(list(links)).T)), shape=(count, count))


def _linked(matrix: sparse.csr_matrix) -> list[Ints]:
    group_of = connected_components(matrix, directed=False)[1]
    order = np.argsort(group_of, kind="stable")
    return [rows for rows in np.split(order, np.flatnonzero(np.diff(group_of[order])) + 1) if len(rows) > 1]

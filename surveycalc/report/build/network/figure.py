"""The picture of a network, adjusted or not."""

from itertools import compress

import numpy as np

from surveycalc.adjustment.details import detail_setups
from surveycalc.adjustment.kinds import NEEDS
from surveycalc.adjustment.network import PLANE, NetworkArrays, Role, X, Y, Z
from surveycalc.adjustment.solution import Solution
from surveycalc.arrays import Bools, Floats, Ints
from surveycalc.i18n import _
from surveycalc.propagation.ellipses import standard_ellipses
from surveycalc.report.model.figure import STYLES, Figure, Mark
from surveycalc.tasks.network.result import AdjustedNetwork, NetworkResult


def _sights(network: NetworkArrays, rows: Ints) -> tuple[Ints, Ints, Ints]:
    """Each pair of points with a sight between them; and for each sight, its pair and its observation."""
    station, other = np.tile(network.station[rows], 2), np.concatenate([network.target[rows], network.backsight[rows]])
    real, count = station != other, len(network.names)
    codes, pair_of = np.unique(
        (np.minimum(station, other) * count + np.maximum(station, other))[real], return_inverse=True
    )
    return np.stack(np.divmod(codes, max(count, 1)), axis=1), pair_of, np.tile(rows, 2)[real]


def observed_pairs(solution: Solution) -> tuple[Ints, Floats]:
    """The pairs of new points that observe each other in the plane, and their relative ellipses. Details have none."""
    design = solution.design
    in_plane = np.take(NEEDS[:, PLANE].all(axis=1), design.network.kind[design.rows])
    # Only an angle has a second sight, to its backsight.
    leads_on = ~design.is_detail[design.network.target] | (design.network.backsight != design.network.station)
    pairs = _sights(design.network, design.rows[in_plane & leads_on[design.rows]])[0]
    pairs = pairs[(design.unknown[pairs, Y] | design.unknown[pairs, X]).all(axis=1)]
    pairs = pairs[~design.is_detail[pairs].any(axis=1)]
    return pairs, standard_ellipses(solution.relative_covariances(pairs[:, 0], pairs[:, 1], neighbours=True))


def draw_network(result: NetworkResult, relative: tuple[Ints, Floats] | None = None) -> Figure:
    network, adjustment, solution = (
        result.network,
        result.adjustment,
        result.solution if isinstance(result, AdjustedNetwork) else None,
    )
    compass = np.array(result.form.compass(), float).T
    places = adjustment.coordinates[:, PLANE] @ compass
    pairs, pair_of, rows = _sights(network, np.arange(len(network.kind)))
    levelling = not NEEDS[np.flatnonzero(np.bincount(network.kind))][:, PLANE].any()
    schematic = bool(levelling and np.isnan(places).any())
    if schematic:
        turns = np.linspace(0, 2 * np.pi, len(places), endpoint=False)
        places = np.stack([np.sin(turns), np.cos(turns)], axis=1)
    else:
        # A mark that is only levelled has no place on a map, and is not loose for that.
        in_plan = (network.roles[:, PLANE] != Role.NONE).any(axis=1) | adjustment.undetermined.any(axis=1)
        _place_beside_neighbours(places, pairs[in_plan[pairs].all(axis=1)])

    roles = network.roles[:, Z if levelling else Y]
    marks = np.select(
        [
            adjustment.undetermined.any(axis=1),
            roles == Role.FIXED,
            (roles == Role.DATUM) & bool(solution and solution.datum.defect),
            _sound_details(result),
        ],
        [Mark.LOOSE, Mark.KNOWN, Mark.DATUM, Mark.DETAIL],
        Mark.NEW,
    )
    used = np.zeros(len(pairs), bool)
    used[pair_of[~np.isnan(solution.statistics.redundancy[rows]) if solution else network.used[rows]]] = True
    scores = {}
    ellipses = relatives = np.zeros((0, 6))
    ellipse_points = np.zeros(0, np.intp)
    if isinstance(result, AdjustedNetwork):
        statistics, freedom = result.solution.statistics, result.freedom
        scores = {"residual": np.full(len(pairs), np.nan), "redundancy": np.full(len(pairs), np.nan)}
        np.fmax.at(scores["residual"], pair_of, abs(statistics.standardized[rows]))
        np.fmin.at(scores["redundancy"], pair_of, statistics.redundancy[rows])

        def on_map(centres: Floats, axes: Floats, freedoms: Floats) -> Floats:
            east, north = (np.stack([np.sin(axes[:, 2]), np.cos(axes[:, 2])], axis=1) @ compass).T
            return np.column_stack([centres, axes[:, :2], np.arctan2(east, north), freedoms])[axes[:, 0] > 0]

        ellipses = on_map(places, result.solution.ellipses, freedom.of_ellipses())
        ellipse_points = np.flatnonzero(result.solution.ellipses[:, 0] > 0)
        if relative:
            asked = np.array([[result.input.index[name] for name in line[:2]] for line in result.lines], np.intp)
            ends = np.vstack([relative[0], asked.reshape(-1, 2)])
            freedoms = np.r_[
                freedom.of_relative_ellipses(*relative[0].T, neighbours=True),
                freedom.of_relative_ellipses(*asked.reshape(-1, 2).T, neighbours=False),
            ]
            axes = np.vstack([relative[1], *(line.ellipse for line in result.lines)])
            relatives = on_map(places[ends].mean(axis=1), axes, freedoms)

    ways = adjustment.movement[:, PLANE] @ compass
    moving = ways.any(axis=1)
    placed = ~np.isnan(places).any(axis=1)
    number, kept = np.cumsum(placed) - 1, placed[pairs].all(axis=1)
    return Figure(
        names=list(compress(network.names, placed.tolist())),
        places=places[placed],
        marks=marks[placed],
        ends=number[pairs[kept]],
        styles=np.where(used, STYLES.index("observed"), STYLES.index("helper"))[kept],
        scores={key: values[kept] for key, values in scores.items()},
        critical=solution.statistics.test.critical if solution and solution.statistics.test else 3.0,
        ellipses=ellipses[placed[ellipse_points]],
        ellipse_points=number[ellipse_points[placed[ellipse_points]]],
        relative=relatives,
        motions=np.hstack([places[moving], ways[moving] / np.linalg.norm(ways[moving], axis=1)[:, None]]),
        sketch=schematic,
        axes="job" if result.form.axes == "ne" else "compass",
        note=_("A diagram: these points have no position") if schematic else "",
    )


def _sound_details(result: NetworkResult) -> Bools:
    """A detail point with a flagged observation is drawn in full, so that the fault shows."""
    network, solution = result.network, result.adjustment.solution
    if solution is None:
        return detail_setups(network, np.flatnonzero(network.used)) >= 0
    sound = solution.design.is_detail.copy()
    sound[network.target[solution.statistics.flagged]] = False
    return sound


def _place_beside_neighbours(places: Floats, pairs: Ints) -> None:
    """A point with no position is drawn near a point that sights it, so that it can be seen to be loose."""
    lengths = np.linalg.norm(places[pairs[:, 0]] - places[pairs[:, 1]], axis=1)
    reach = 0.6 * np.nanmedian(lengths) if (lengths > 0).any() else 20.0
    for point, other in np.vstack([pairs, pairs[:, ::-1]])[np.tile(np.isnan(lengths), 2)].tolist():
        if np.isnan(places[point]).any():
            places[point] = places[other] + reach * np.array([np.sin(2.4 * point), np.cos(2.4 * point)])

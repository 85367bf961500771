"""Grow a frame point by point, the surest way first."""

import math
from collections.abc import Iterable

from surveycalc.adjustment.approximation.cuts import Cut, cut, loci_of
from surveycalc.adjustment.approximation.direct import by_free_station, by_polar, by_vectors
from surveycalc.adjustment.approximation.frame import Frame
from surveycalc.adjustment.approximation.sights import CLEARLY_WORSE
from surveycalc.progress import checkpoint

_STRONG = 0.3
"""Two loci reach this strength at about 17°. A weaker cut magnifies errors, so it waits for more neighbours."""
_WEAKEST = 1e-5
"""Below this strength the loci run together, as on a resection's danger circle, and fix no place."""
_LOOKAHEAD = 7
"""How many points may follow before a wrong side must show. Each can double the work."""
_MOST_FOLLOWERS = 4
"""How many neighbours are tried as the next point. Those with the most placed neighbours cut soonest."""
_SIDE_MARGIN = 1e-3
"""Misfits that differ by less than this share of the way between two sides may be noise, and decide nothing."""


def grow(frame: Frame, *, guess: bool) -> None:
    """Place all that can be. With `guess`, choose a side where two fit equally well."""
    fresh = _neighbours(frame, frame.places)
    waiting: dict[int, None] = {}
    doubtful: dict[int, Cut] = {}
    unoriented: set[int] = set()
    while True:
        checkpoint()
        place: complex | None = None
        if fresh:
            point = _take(fresh)
            if not _awaits_orientation(frame, point, unoriented):
                place = _sure_place(frame, point)
            waiting[point] = None
        elif waiting:
            point = _take(waiting)
            doubtful.pop(point, None)
            if _awaits_orientation(frame, point, unoriented):
                continue
            place = by_free_station(frame, point, fewest=2)
            if place is None and (found := cut(frame, point)):
                doubtful[point] = found
                if found.twin is None and found.strength > _STRONG:
                    place = found.place
        elif chosen := _settle(frame, doubtful, guess):
            point, place = chosen
        else:
            return
        if place is not None:
            frame.add({point: place})
            unoriented.clear()
            waiting.pop(point, None)
            doubtful.pop(point, None)
            fresh |= _neighbours(frame, [point])
            # A station that this point has just oriented reaches all its other targets.
            stations = (frame.sights.bundles[i].station for i in frame.sights.towards[point])
            fresh |= _neighbours(frame, [s for s in stations if _only_sight(frame, s, point)])


def _awaits_orientation(frame: Frame, point: int, unoriented: set[int]) -> bool:
    """Whether the point hangs on one ray whose bundle has no orientation yet.

    Such bundles are added to `unoriented`, or each of a setup's thousands of details would search all its rays.
    """
    sights = frame.sights
    if (
        len(sights.neighbours[point]) > 1
        or len(sights.towards[point]) != 1
        or sights.at[point]
        or sights.vectors[point]
    ):
        return False
    (bundle,) = sights.towards[point]
    if bundle not in unoriented and frame.orientation(bundle) is None:
        unoriented.add(bundle)
    return bundle in unoriented


def _sure_place(frame: Frame, point: int) -> complex | None:
    """A free station on two targets has no check, so it is not among these."""
    place = by_vectors(frame, point)
    if place is None:
        place = by_polar(frame, point)
    if place is None:
        place = by_free_station(frame, point, fewest=3)
    return place


def _take(queue: dict[int, None]) -> int:
    point = next(iter(queue))
    del queue[point]
    return point


def _only_sight(frame: Frame, station: int, point: int) -> bool:
    """Whether `point` is the one placed target of a bundle at this placed station."""
    if station not in frame.places:
        return False
    for index in frame.sights.at[station]:
        targets = frame.sights.bundles[index].rays
        if point in targets and not any(target in frame.places for target in targets if target != point):
            return True
    return False


def _neighbours(frame: Frame, points: Iterable[int]) -> dict[int, None]:
    near = (other for point in points for other in frame.sights.neighbours[point])
    return {other: None for other in near if other in frame.wanted and other not in frame.places}


def _settle(frame: Frame, doubtful: dict[int, Cut], guess: bool) -> tuple[int, complex] | None:
    """With no sure point left: a side that the next points decide, a weak cut, or a guess."""
    ranked = sorted(doubtful.items(), key=lambda item: -item[1].strength)
    for point, found in ranked:
        if found.twin is None:
            if found.strength > _WEAKEST:
                return point, found.place
            continue
        costs = [_cost(frame, {point: place}, _LOOKAHEAD) for place in (found.place, found.twin)]
        if max(costs) > CLEARLY_WORSE * min(costs) + _SIDE_MARGIN * abs(found.twin - found.place):
            return point, found.place if costs[0] < costs[1] else found.twin
    for point, found in ranked:
        if guess and found.twin is not None:
            frame.mirrored.append(point)
            return point, max((found.place, found.twin), key=lambda place: _clearance(frame, point, place))
    return None


def _cost(frame: Frame, trial: dict[int, complex], depth: int) -> float:
    """The least misfit with which the next `depth` points can follow the last one of `trial`."""
    point, place = next(reversed(trial.items()))
    own = _misfit(frame, point, place)
    frame.places[point] = place
    try:
        near = _neighbours(frame, trial) if depth else {}
        placed = {p: sum(other in frame.places for other in frame.sights.neighbours[p]) for p in near}
        for following in sorted(near, key=lambda p: -placed[p])[:_MOST_FOLLOWERS]:
            if found := cut(frame, following):
                sides = [found.place] if found.twin is None else [found.place, found.twin]
                return own + min(_cost(frame, trial | {following: side}, depth - 1) for side in sides)
        return own
    finally:
        del frame.places[point]


def _misfit(frame: Frame, point: int, place: complex) -> float:
    return sum(abs(locus.gap(place).distance) for locus in loci_of(frame, point))


def _clearance(frame: Frame, point: int, place: complex) -> float:
    """Networks spread outwards, so the likelier side is the one away from what is already there."""
    near = frame.sights.neighbours
    others = {second for first in near[point] for second in near[first] if second not in near[point]}
    return min((abs(frame.places[p] - place) for p in others if p in frame.places), default=math.inf)

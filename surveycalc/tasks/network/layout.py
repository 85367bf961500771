"""Lay a field book's setups side by side as rigid figures, and see which sights miss the points that they name.

A least-squares fit spreads a wrong name over the whole network, or does not converge. A figure that is laid on the
points which agree leaves the wrong sight alone at its true place.
"""

import cmath
import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from surveycalc.progress import checkpoint
from surveycalc.tasks.fieldbook.faces import SetupKey
from surveycalc.tasks.fieldbook.setup_means import Reduced

Places = dict[str, complex]
"""x + iy by name, so that the argument of a difference is its bearing."""

_NEAR, _DRIFT = 0.15, 0.002
"""Metres, and a share of the sight: more than unadjusted places and a grid's scale are off together."""
_MOST_ANCHORS = 8
"""Among so many placed targets of a setup, two are sound unless the names are wrong wholesale."""


class Pose(NamedTuple):
    station: complex
    orientation: float

    def place(self, sight: Reduced) -> complex:
        return self.station + cmath.rect(sight.ground, sight.mean.direction + self.orientation)

    def misses(self, sight: Reduced, place: complex) -> tuple[bool, bool]:
        """Whether the sight misses that place in its direction, and in its distance."""
        reach, bearing = cmath.polar(place - self.station)
        turn = math.remainder(bearing - self.orientation - sight.mean.direction, math.tau)
        return abs(turn) * reach > tolerance(reach), abs(reach - sight.ground) > tolerance(reach)


def tolerance(reach: float) -> float:
    return _NEAR + _DRIFT * reach


class Frame:
    """Setups that hang together, and the place of each point by the first that gave it one."""

    def __init__(self, known: Places) -> None:
        self.places = dict(known)
        self.poses: dict[SetupKey, Pose] = {}
        self.placed_by: dict[str, Reduced] = {}

    def pose_for(self, station: str, sights: Sequence[Reduced]) -> Pose | None:
        """The one on which most of the setup's points agree, if two do."""
        placed = [sight for sight in sights if sight.mean.target in self.places]

        def agreement(pose: Pose) -> int:
            stands = station in self.places and abs(self.places[station] - pose.station) < tolerance(0)
            hits = [not any(pose.misses(sight, self.places[sight.mean.target])) for sight in placed]
            return [stands, *hits].count(True)

        # A backsight comes first in a setup, and a check last.
        anchors = placed if len(placed) <= _MOST_ANCHORS else [*placed[: _MOST_ANCHORS - 2], *placed[-2:]]
        best = max(self._poses(station, anchors), key=agreement, default=None)
        return best if best and agreement(best) >= 2 else None

    def _poses(self, station: str, anchors: Sequence[Reduced]) -> Iterator[Pose]:
        if (stand := self.places.get(station)) is not None:
            for sight in anchors:
                yield Pose(stand, cmath.phase(self.places[sight.mean.target] - stand) - sight.mean.direction)
        local = Pose(0j, 0.0)
        for first, second in combinations((sight for sight in anchors if sight.ground > 0), 2):
            start, end = self.places[first.mean.target], self.places[second.mean.target]
            orientation = cmath.phase(end - start) - cmath.phase(local.place(second) - local.place(first))
            yield Pose(start - Pose(0j, orientation).place(first), orientation)

    def lay(self, key: SetupKey, sights: Sequence[Reduced], pose: Pose) -> list[str]:
        """Gives the points that had no place before."""
        self.poses[key] = pose
        new = {sight.mean.target: sight for sight in sights if sight.ground > 0}
        new = {name: sight for name, sight in new.items() if name not in self.places}
        self.placed_by |= new
        self.places |= {name: pose.place(sight) for name, sight in new.items()}
        if key[0] in self.places:
            return list(new)
        self.places[key[0]] = pose.station
        return [key[0], *new]


def by_setup(reduced: Iterable[Reduced]) -> dict[SetupKey, list[Reduced]]:
    """The sights that have a direction, in the order of the book."""
    setups: dict[SetupKey, list[Reduced]] = {}
    for sight in reduced:
        if not math.isnan(sight.mean.direction):
            setups.setdefault((sight.station, sight.setup), []).append(sight)
    return setups


def laid_out(setups: Mapping[SetupKey, Sequence[Reduced]], known: Places) -> Frame:
    """From the known points outwards, or from the first setup if none has two of them."""
    keys = list(setups)
    naming: defaultdict[str, list[int]] = defaultdict(list)
    for number, (key, sights) in enumerate(setups.items()):
        for name in (key[0], *(sight.mean.target for sight in sights)):
            naming[name].append(number)

    def grown(frame: Frame) -> Frame:
        waiting = sorted({number for name in frame.places for number in naming.get(name, ())})
        while waiting:
            checkpoint()
            key = keys[heapq.heappop(waiting)]
            if key not in frame.poses and (pose := frame.pose_for(key[0], setups[key])):
                for name in frame.lay(key, setups[key], pose):
                    for number in naming[name]:
                        heapq.heappush(waiting, number)
        return frame

    frame = grown(Frame(known))
    if frame.poses or not keys:
        return frame
    local = Frame({})
    local.lay(keys[0], setups[keys[0]], Pose(0j, 0.0))
    return grown(local)

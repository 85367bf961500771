"""A set of placed points, in the network's own coordinates or in local ones."""

import cmath
import math
from dataclasses import dataclass, field

from surveycalc.adjustment.approximation.sights import Sights, median_angle

_SHORT_LEG = 0.25
"""A leg of at most this share of the longest orients no bundle: an error in its ends turns it too far."""


@dataclass
class Frame:
    sights: Sights
    wanted: set[int]
    """The points that may be added."""
    oriented: bool = True
    """Whether bearings and vectors hold in this frame."""
    scaled: bool = True
    """Whether distances hold in this frame."""
    places: dict[int, complex] = field(default_factory=dict)
    orientations: dict[int, float] = field(default_factory=dict)
    mirrored: list[int] = field(default_factory=list)
    """Points whose side was guessed."""
    guessed: set[int] = field(default_factory=set)
    """The points of pieces that too few common points hold."""

    def add(self, places: dict[int, complex]) -> None:
        self.places.update(places)
        for point in places:
            for index in self.sights.at[point] + self.sights.towards[point]:
                if index not in self.orientations and self.sights.bundles[index].station in self.places:
                    orientation = self.orientation(index)
                    if orientation is not None:
                        self.orientations[index] = orientation

    def distances(self, point: int) -> dict[int, float]:
        return self.sights.distances[point] if self.scaled else {}

    def orientation(self, index: int) -> float | None:
        """What turns a bundle's rays into bearings.

        Reciprocal rays come first: they do not feed the errors of approximate coordinates back in.
        """
        if index in self.orientations:
            return self.orientations[index]
        station, rays, absolute = self.sights.bundles[index]
        if absolute and self.oriented:
            return 0.0
        found = []
        for other in self.sights.towards[station]:
            back = self.sights.bundles[other]
            if other in self.orientations and back.station in rays:
                found.append(self.orientations[other] + back.rays[station] + math.pi - rays[back.station])
        if not found and station in self.places:
            legs = [(self.places[t] - self.places[station], ray) for t, ray in rays.items() if t in self.places]
            longest = max((abs(leg) for leg, _ray in legs), default=0.0)
            found = [cmath.phase(leg) - ray for leg, ray in legs if abs(leg) > _SHORT_LEG * longest]
        return median_angle(found) if found else None

    def rays_to(self, point: int) -> list[tuple[int, float]]:
        """Each placed point from which the bearing to `point` is known, with that bearing."""
        rays = []
        for index in self.sights.towards[point]:
            bundle = self.sights.bundles[index]
            if bundle.station in self.places and (orientation := self.orientation(index)) is not None:
                rays.append((bundle.station, orientation + bundle.rays[point]))
        origins = {origin for origin, _bearing in rays}
        for index in self.sights.at[point]:
            if (orientation := self.orientation(index)) is not None:
                for target, ray in self.sights.bundles[index].rays.items():
                    if target in self.places and target not in origins:
                        rays.append((target, orientation + ray + math.pi))
        return rays

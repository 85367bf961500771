"""Long traverses with a known truth, in the plane and on the ellipsoid, in each form that one can be entered in."""

import math
import random
from itertools import pairwise

from surveycalc.tasks.base.form import Measured, Point
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.network.form import Instrument, NetworkPoint, Observation
from surveycalc.tasks.network.task import Network
from surveycalc.tasks.traverse.task import Leg, Traverse
from tests.round_earth import World
from tests.support import project_of, true_value

SIGMA_ANGLE, SIGMA_DISTANCE = 1e-5, 0.003
ANGLE_TEXT, DISTANCE_TEXT = f"{SIGMA_ANGLE} rad", f"{SIGMA_DISTANCE} m"


class LongTraverse:
    """`shape` is straight, winding, uneven (legs of 3 m to 300 m) or closed. With no seed, nothing has an error."""

    def __init__(self, legs, shape="winding", on_earth=False, seed=None, leg=100):
        self.closed, self.noise = shape == "closed", None if seed is None else random.Random(seed)
        self.world = World() if on_earth else None
        rng = random.Random(legs)
        y, x = self.world.truth["A"][:2] if self.world else (460_000, 100_000)
        places = []
        for count in range(legs + 3):
            places.append((y, x, 300))
            heading = {"straight": 4, "closed": math.tau * count / legs}.get(shape, 4 + rng.uniform(-0.7, 0.7))
            length = 3 * 100 ** rng.random() if shape == "uneven" else leg
            y, x = y + length * math.sin(heading), x + length * math.cos(heading)
        self.names = ["Back", *(f"T{count}" for count in range(legs + 1)), "Fore"]
        self.truth = dict(zip(self.names, places, strict=True))
        if self.closed:
            self.names[-2:] = "T0", "T1"
            self.truth["Back"] = (places[1][0] - 300, places[1][1] + 50, 300)
            self.truth = {name: self.truth[name] for name in self.names}
        self.known = ["Back", "T0"] if self.closed else ["Back", "T0", *self.names[-2:]]
        self.corners = list(zip(self.names, self.names[1:], self.names[2:], strict=False))
        self.legs = list(pairwise(self.names[1:-1]))
        self.angles = [self._measured("angle", SIGMA_ANGLE, at, ahead, back) for back, at, ahead in self.corners]
        self.distances = [self._measured("distance", SIGMA_DISTANCE, *ends) for ends in self.legs]

    def _measured(self, kind, sigma, *names):
        if self.world:
            self.world.instrument = self.world.target = 0
        value = (self.world.value if self.world else true_value)(kind, *(self.truth[name] for name in names))
        return float(value) + (self.noise.gauss(0, sigma) if self.noise else 0)

    def project(self, entered_as):
        """As a traverse, a network or a book. The last calculation is the adjusted one."""
        forms = {"traverse": self._traverse, "network": self._network, "book": self._book}[entered_as]()
        axes = 3 if self.world else 2
        control = {name: Point(name, *map(repr, self.truth[name][:axes])) for name in self.known}
        return (
            self.world.project(*forms, points=tuple(control.values())) if self.world else project_of(*forms, **control)
        )

    def _traverse(self):
        legs = tuple(
            Leg(end, Measured(f"{angle!r} rad"), Measured(repr(distance)))
            for (_start, end), angle, distance in zip(self.legs, self.angles, self.distances, strict=False)
        )
        closing = {"foresight": self.names[-1], "closing_angle": Measured(f"{self.angles[-1]!r} rad")}
        closure = "closed" if self.closed else "linked"
        return [Traverse("Long", "", (), "Back", "T0", legs, ANGLE_TEXT, DISTANCE_TEXT, closure, **closing)]

    def _network(self):
        angles = [
            Observation("angle", at, ahead, f"{angle!r} rad", ANGLE_TEXT, backsight=back)
            for (back, at, ahead), angle in zip(self.corners, self.angles, strict=True)
        ]
        distances = [
            Observation("distance", *ends, repr(distance), DISTANCE_TEXT)
            for ends, distance in zip(self.legs, self.distances, strict=True)
        ]
        points = tuple(NetworkPoint(name, plane="fixed" if name in self.known else "free") for name in self.truth)
        return [Network("Long", points=points, observations=(*angles, *distances), precision="a-priori")]

    def _book(self):
        pointings = []
        for setup, (back, at, ahead) in enumerate(self.corners):
            distance = repr(self.distances[setup]) if setup < len(self.legs) else ""
            pointings += [
                Pointing(at, back, "0 rad", setup=str(setup)),
                Pointing(at, ahead, f"{self.angles[setup]!r} rad", horizontal=distance, setup=str(setup)),
            ]
        instrument = Instrument(direction=f"{SIGMA_ANGLE / math.sqrt(2)} rad", distance=DISTANCE_TEXT)
        network = Network("Long", field_book="Book", instrument=instrument, precision="a-priori")
        return [FieldBook("Book", pointings=tuple(pointings)), network]

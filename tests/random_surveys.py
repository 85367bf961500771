"""Seeded surveys of many shapes with a known truth, and the judgement of what the program makes of them."""

import math
import random
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

import surveycalc
from surveycalc.tasks.network.form import NetworkPoint, Observation
from surveycalc.tasks.network.task import Network
from tests.round_earth import GRIDS, SIGMAS, World
from tests.support import SIGMA_ANGLE, SIGMA_LENGTH, both_ways, messages, one_way, project_of, simulate, true_value

POLAR, SPATIAL = ("direction", "distance"), ("direction", "slope", "zenith")
ORIGINS = [(0, 0), (460_000, 100_000), (32_500_000, 5_800_000), (-740_000, -1_040_000)]
FARTHEST = 6
"""In σ a priori. Among a million coordinates, chance does not put one that far from its truth."""
SECOND_ORDER = 1e-4
"""Metres that the linear σ leaves out where a long, thin ellipse lies along an axis."""
WEAKEST = 0.02
"""A survey whose points can shift together by more than this share of a sight, within one σ, is not sound."""


class Layout(NamedTuple):
    """Places are in units of a usual sight."""

    places: dict
    sights: list
    fixed: list
    heights: bool = False
    """Whether they are sought."""


def scatter(rng, prefix, count, size=2.0):
    return {f"{prefix}{i}": (rng.uniform(0, size), rng.uniform(0, size), rng.uniform(0, 0.15)) for i in range(count)}


def each(kinds, pairs):
    return [(kind, *pair) for pair in pairs for kind in kinds]


def nearest(places, count):
    return [
        (a, b) for a in places for b in sorted(places, key=lambda b: math.dist(places[a], places[b]))[1 : count + 1]
    ]


def _walk(rng, count, turn, length):
    places, place, heading = {}, 0j, rng.uniform(0, math.tau)
    for i in range(count):
        places[f"T{i}"] = (place.real, place.imag, rng.uniform(0, 0.002))
        heading += turn()
        place += length() * complex(math.cos(heading), math.sin(heading))
    return places


def _along(rng, names):
    corners = list(zip(names, names[1:], names[2:], strict=False))
    if rng.random() < 0.5:
        turns = [("angle", at, ahead, back) for back, at, ahead in corners]
    else:
        turns = one_way("direction", dict.fromkeys((at, end) for back, at, ahead in corners for end in (back, ahead)))
    return turns + one_way("distance", pairwise(names))


def traverse(rng, length=None):
    bend = rng.choice([0, 0.01, 0.5, 1.2])
    places = _walk(rng, rng.randint(5, 60), lambda: rng.uniform(-bend, bend), length or (lambda: rng.uniform(0.5, 1.5)))
    names = list(places)
    fixed = [names[i] for i in rng.choice([(0, 1), (0, -1), (0, 1, -1), (0, 1, -2, -1)])]
    return Layout(places, _along(rng, names), fixed)


def short_and_long_legs(rng):
    return traverse(rng, lambda: rng.choice([0.02, 1, 10]) * rng.uniform(0.7, 1.4))


def ring(rng):
    count = rng.randint(3, 40)
    turns = [(i + rng.uniform(-0.3, 0.3)) * math.tau / count for i in range(count)]
    radii = [count / 6 * rng.uniform(0.9, 1.1) for _turn in turns]
    places = {f"T{i}": (r * math.sin(t), r * math.cos(t), 0) for i, (r, t) in enumerate(zip(radii, turns, strict=True))}
    names = list(places)
    sights = _along(rng, names + names[:2])
    if rng.random() < 0.3:
        return Layout(places, [*sights, ("bearing", *rng.choice(list(pairwise(names))))], ["T0"])
    return Layout(places, sights, rng.sample(names, 2))


def radial(rng):
    control, details = scatter(rng, "K", rng.randint(2, 4)), scatter(rng, "D", rng.randint(1, 25))
    heights = rng.random() < 0.5
    sights = one_way("direction", [("K0", name) for name in list(control)[1:]])
    sights += each(SPATIAL if heights else POLAR, [("K0", name) for name in details])
    return Layout(control | details, sights, list(control), heights)


def free_stations(rng, kinds=POLAR, heights=False):
    control, ties = scatter(rng, "K", rng.randint(2, 4)), scatter(rng, "T", rng.randint(2, 6))
    stations, targets = scatter(rng, "S", rng.randint(1, 5)), [*control, *ties]
    pairs = [(s, t) for s in stations for t in rng.sample(targets, rng.randint(3, len(targets)))]
    return Layout(control | ties | stations, each(kinds, pairs), list(control), heights)


def free_stations_in_space(rng):
    return free_stations(rng, SPATIAL, heights=True)


def free_stations_with_no_heights(rng):
    return free_stations(rng, SPATIAL)


def free_stations_by_directions(rng):
    control, ties = scatter(rng, "K", rng.randint(3, 4)), scatter(rng, "T", rng.randint(2, 5))
    stations, targets = scatter(rng, "S", rng.randint(3, 4)), [*control, *ties]
    pairs = [(s, t) for s in stations for t in rng.sample(targets, len(targets) - rng.randint(0, 2))]
    return Layout(control | ties | stations, one_way("direction", pairs), list(control))


def resections(rng):
    control, stations = scatter(rng, "K", rng.randint(3, 6), 4), scatter(rng, "S", rng.randint(1, 3), 4)
    pairs = [(s, k) for s in stations for k in rng.sample(list(control), rng.randint(3, len(control)))]
    return Layout(control | stations, one_way("direction", pairs), list(control))


def intersections(rng):
    control, new = scatter(rng, "K", rng.randint(2, 5)), scatter(rng, "N", rng.randint(1, 6))
    names, heights = list(control), rng.random() < 0.5
    pairs = [(k, n) for n in new for k in rng.sample(names, rng.randint(2, len(names)))]
    sights = one_way("direction", pairwise([*names, names[0]]))
    return Layout(control | new, sights + each(("direction", "zenith")[: 1 + heights], pairs), names, heights)


def _mesh(rng, sights_of, heights=False, fewest_fixed=2):
    count = rng.randint(6, 25)
    places = scatter(rng, "P", count, math.sqrt(count))
    fixed = rng.sample(list(places), rng.randint(fewest_fixed, 4))
    return Layout(places, sights_of(nearest(places, rng.randint(4, 6))), fixed, heights)


def trilateration(rng):
    return _mesh(rng, lambda pairs: one_way("distance", pairs), fewest_fixed=3)


def triangulation(rng):
    return _mesh(rng, lambda pairs: both_ways("direction", sorted({tuple(sorted(pair)) for pair in pairs})))


def mixture(rng):
    shares = {"direction": 0.75, "distance": 0.35, "bearing": 0.02}
    return _mesh(rng, lambda pairs: [sight for sight in each(shares, pairs) if rng.random() < shares[sight[0]]])


def levelling(rng):
    return _mesh(rng, lambda pairs: [("dh", *pair) for pair in pairs if rng.random() < 0.6], True, 1)


def in_space(rng):
    kinds = rng.choice([SPATIAL, ("direction", "zenith"), ("direction", "slope", "dh"), ("dy", "dx", "dz")])
    return _mesh(rng, lambda pairs: each(kinds, pairs), True)


def near_and_far_sights(rng):
    """Free stations with marks beside them, which are oriented on distant towers."""
    layout, towers = free_stations(rng), scatter(rng, "Z", 2, 100)
    stations = [name for name in layout.places if name[0] == "S"]
    beside = {f"B{s}": (y + 0.01, x + rng.uniform(-0.02, 0.02), z) for s in stations for y, x, z in [layout.places[s]]}
    sights = each(POLAR, [(s, f"B{s}") for s in stations])
    sights += one_way("direction", [(rng.choice(stations), name) for name in beside])
    sights += one_way("direction", [(s, z) for s in stations for z in towers])
    return Layout(
        layout.places | towers | beside, [*dict.fromkeys(layout.sights + sights)], layout.fixed + list(towers)
    )


def gnss(rng):
    """Baselines, and from some of their points a total station."""
    layout = _mesh(rng, lambda pairs: [("baseline", *pair) for pair in pairs if rng.random() < 0.6], True, 1)
    details, names = scatter(rng, "D", rng.randint(0, 4)), list(layout.places)
    sights = each(SPATIAL, [(names[0], name) for name in [names[1], *details]])
    return Layout(layout.places | details, layout.sights + sights, layout.fixed, True)


def on_the_ellipsoid(rng):
    return rng.choice([ring, radial, free_stations_in_space, free_stations_with_no_heights, resections])(rng)


SHAPES = {
    shape.__name__: shape
    for shape in (
        traverse, short_and_long_legs, ring, radial, free_stations, free_stations_in_space,
        free_stations_with_no_heights, free_stations_by_directions, resections, intersections, trilateration,
        triangulation, mixture, levelling, in_space, near_and_far_sights, gnss, on_the_ellipsoid,
    )
}  # fmt: skip


def _slopes(kind, names, truth):
    """An observation's derivatives over its σ, by central differences."""
    sigma, step = SIGMA_ANGLE if kind in ("direction", "angle", "bearing", "zenith") else SIGMA_LENGTH, 1e-3
    if kind == "direction":
        yield (names[0], "circle"), -1 / sigma
        kind = "bearing"
    for end, axis in product(range(len(names)), range(3)):
        values = []
        for sign in (1, -1):
            places = [list(truth[name]) for name in names]
            places[end][axis] += sign * step
            values.append(true_value(kind, *places))
        yield (names[end], axis), math.remainder(values[0] - values[1], math.tau) / (2 * step * sigma)


class Survey:
    def __init__(self, shape, seed):
        rng = random.Random(f"{shape} {seed}")
        self.layout = layout = SHAPES[shape](rng)
        sight, (y, x) = rng.choice([30, 100, 400]), rng.choice(ORIGINS)
        self.world = World(rng.choice(list(GRIDS)), seed=seed) if shape in ("gnss", "on_the_ellipsoid") else None
        if self.world:
            y, x = self.world.truth["A"][:2]
        # With no heights sought, the ellipsoid takes every point to be as high as the control.
        relief = 0 if self.world and not layout.heights else sight
        self.truth = {n: (y + sight * p[0], x + sight * p[1], 300 + relief * p[2]) for n, p in layout.places.items()}
        self.sight, self.new = sight, [name for name in self.truth if name not in layout.fixed]
        self.axes = "z" if shape == "levelling" else "yxz" if layout.heights else "yx"
        sights = rng.sample(layout.sights, len(layout.sights))
        if self.world:
            self.form = self._on_earth(sights)
        else:
            self.form = simulate(self.truth, sights, seed=seed)

    def _on_earth(self, sights):
        world = self.world
        world.truth, observations = self.truth, []
        heights = {"instrument_height": str(world.instrument), "target_height": str(world.target)}
        for kind, *names in sights:
            if kind in SIGMAS:
                value = world.measured(kind, *names)
                sigma, back = f"{SIGMAS[kind]} {value.split()[1]}", "".join(names[2:])
                observations.append(Observation(kind, *names[:2], value, sigma, backsight=back, **heights))
            elif kind == "bearing":
                observations += simulate(self.truth, [(kind, *names)], seed=1).observations
        baselines = world.baselines([names for kind, *names in sights if kind == "baseline"])
        return Network("Simulated", observations=tuple(observations), baselines=baselines)

    def project(self, *, helped=False):
        """If `helped`, the truth is typed in for start values."""
        points = []
        for name, place in self.truth.items():
            role = "fixed" if name in self.layout.fixed else "free"
            given = map(repr, place) if helped or role == "fixed" else ()
            points.append(NetworkPoint(name, *given, plane=role, height=role if self.layout.heights else "none"))
        form = replace(self.form, points=tuple(points), precision="a-priori")
        return self.world.project(form) if self.world else project_of(form)

    def solve(self, *, helped=False):
        return surveycalc.run(self.project(helped=helped))["calculations"][0]

    def is_true(self, result):
        for name, axis in product(self.new, self.axes):
            point, true = result.get("points", {}).get(name, {}), self.truth[name]["yxz".index(axis)]
            if axis not in point or abs(point[axis] - true) > FARTHEST * point["s" + axis] + SECOND_ORDER:
                return False
        return True

    def is_sound(self):
        """Whether the observations fix every point with their own strength. The program plays no part in this."""
        layout = self.layout
        flat = {"slope": "distance", "zenith": ""} if not layout.heights else {}
        sights = [(flat.get(kind, kind), *names) for kind, *names in layout.sights if flat.get(kind, kind)]
        sights = [
            (part, *names) for kind, *names in sights for part in (("dy", "dx", "dz") if kind == "baseline" else [kind])
        ]
        unknowns = [(name, "yxz".index(axis)) for name in self.new for axis in self.axes]
        unknowns += dict.fromkeys((names[0], "circle") for kind, *names in sights if kind == "direction")
        column = {unknown: number for number, unknown in enumerate(unknowns)}
        design = np.zeros((len(sights), len(unknowns)))
        for row, (kind, *names) in zip(design, sights, strict=True):
            for unknown, slope in _slopes(kind, names, self.truth):
                if unknown in column:
                    row[column[unknown]] = slope
        if len(sights) < len(unknowns):
            return False
        least = np.linalg.svd(design, compute_uv=False)[-1]
        return least * WEAKEST * self.sight > 1

    def judge(self):
        """What came of it with no start values, and whether a blunder was suspected."""
        result = self.solve()
        said = messages(result)
        if self.is_true(result):
            return "true, with a doubt" if "mirror" in said else "true", "Suspected blunder" in said
        fits = "global test fails" not in said and set(self.new) <= result.get("points", {}).keys()
        if "mirror" in said and fits:
            return "another solution, announced", False
        return "another solution, unannounced" if fits else "failed", False

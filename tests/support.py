"""Helpers that several test modules share. The geometry here is independent of the code under test."""

import math
import random
from pathlib import Path

from msgspec.structs import replace

import surveycalc
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.network.form import NetworkPoint, Observation
from surveycalc.tasks.network.task import Network

ROOT = Path(__file__).resolve().parent.parent
FIXTURES = ROOT / "tests" / "fixtures"
SHARED = ROOT.parent / "shared"
SIGMA_ANGLE, SIGMA_LENGTH = 1e-5, 0.002


def project_of(*forms, **points):
    register = tuple(p if isinstance(p, Point) else Point(name, *map(str, p)) for name, p in points.items())
    return Project(points=register, calculations=forms)


def solve(*forms, **points):
    """The JSON of the last calculation."""
    return surveycalc.run(project_of(*forms, **points))["calculations"][-1]


def outcome_of(*forms, **points):
    return Computation(project_of(*forms, **points)).outcomes()[-1]


def messages(result):
    return "\n".join(problem["message"] for problem in result["problems"])


def bearing(start, end):
    return math.atan2(end[0] - start[0], end[1] - start[1]) % math.tau


def true_value(kind, station, target, backsight=None):
    flat = math.dist(station[:2], target[:2])
    rise = target[2] - station[2] if len(station) > 2 else 0
    return {
        "direction": (bearing(station, target) - station[0]) % math.tau,
        "bearing": bearing(station, target),
        "angle": backsight and (bearing(station, target) - bearing(station, backsight)) % math.tau,
        "distance": flat,
        "slope": math.hypot(flat, rise),
        "zenith": math.atan2(flat, rise),
        "dy": target[0] - station[0],
        "dx": target[1] - station[1],
        "dz": rise,
        "dh": rise,
    }[kind]


def simulate(truth, sights, *, fixed=(), datum=(), approximate=False, seed=None, **settings):
    """A network of these true points. A sight is (kind, station, target) or (angle, station, target, backsight)."""
    rng = random.Random(seed)
    observations = []
    for kind, *names in sights:
        angular = kind in ("direction", "bearing", "angle", "zenith")
        sigma, unit = (SIGMA_ANGLE, " rad") if angular else (SIGMA_LENGTH, " m")
        value = true_value(kind, *(truth[name] for name in names)) + (0 if seed is None else rng.gauss(0, sigma))
        back = names[2] if kind == "angle" else ""
        observations.append(Observation(kind, *names[:2], f"{value!r}{unit}", f"{sigma}{unit}", backsight=back))
    points = []
    for name, place in truth.items():
        role = "fixed" if name in fixed else "datum" if name in datum else "free"
        given = [repr(float(c)) for c in place] if approximate or role != "free" else []
        points.append(NetworkPoint(name, *given, plane=role, height=role if len(place) > 2 else "none"))
    settings.setdefault("on_grid", True)
    return Network("Simulated", points=tuple(points), observations=tuple(observations), **settings)


def grid(side, seed=1, heights=False):
    """Jittered points, and each pair of neighbours across a side or a diagonal."""
    rng = random.Random(seed)
    cells = [(i, j) for i in range(side) for j in range(side)]
    truth = {
        f"P{i}_{j}": (460000 + 200 * j + rng.uniform(-40, 40), 100000 + 200 * i + rng.uniform(-40, 40))
        + ((rng.uniform(300, 340),) if heights else ())
        for i, j in cells
    }
    steps = ((0, 1), (1, 0), (1, 1), (1, -1))
    pairs = [(f"P{i}_{j}", f"P{i + a}_{j + b}") for i, j in cells for a, b in steps if f"P{i + a}_{j + b}" in truth]
    return truth, pairs


def both_ways(kind, pairs):
    return [(kind, *pair[::step]) for pair in pairs for step in (1, -1)]


def one_way(kind, pairs):
    return [(kind, *pair) for pair in pairs]


def braced(side=3, seed=1, **options):
    """A well-checked network of directions and distances."""
    truth, pairs = grid(side)
    options.setdefault("fixed", ("P0_0", f"P{side - 1}_{side - 1}"))
    return truth, simulate(truth, both_ways("direction", pairs) + one_way("distance", pairs), seed=seed, **options)


def spoiled(form, row, error):
    value, unit = form.observations[row].value.split()
    changed = replace(form.observations[row], value=f"{float(value) + error!r} {unit}")
    return replace(form, observations=(*form.observations[:row], changed, *form.observations[row + 1 :]))


def largest_miss(result, truth):
    return max(math.dist([p[axis] for axis in "yxz" if axis in p], truth[name]) for name, p in result["points"].items())

"""Noisy surveys with planted faults. Tests run a few seeds of each, and the precision benchmark many."""

import math
import random

from msgspec.structs import replace

from surveycalc.project.blunders import without_blunders
from surveycalc.project.computing import Computation
from surveycalc.propagation.ellipses import confidence_factor
from surveycalc.tasks.fieldbook.records import Pointing
from surveycalc.tasks.fieldbook.task import FieldBook
from surveycalc.tasks.network.form import TOTAL_STATION
from surveycalc.tasks.network.task import Network
from tests.round_earth import World
from tests.support import SIGMA_ANGLE, SIGMA_LENGTH, both_ways, grid, one_way, project_of, simulate, solve, spoiled

SECOND = math.radians(1 / 3600)
QUADRILATERAL = {"A": (0, 0), "B": (300, 20), "C": (280, 250), "D": (-10, 230)}
SIDES = [("A", "B"), ("A", "C"), ("A", "D"), ("B", "C"), ("B", "D"), ("C", "D")]


def small(seed, **settings):
    """Two new points, with a redundancy of 3."""
    sights = one_way("distance", SIDES[1:]) + one_way("bearing", SIDES[3:5])
    return QUADRILATERAL, simulate(QUADRILATERAL, sights, fixed="AB", approximate=True, seed=seed, **settings)


def quadrilateral(seed, **settings):
    """All its directions and five distances: a redundancy of 9."""
    sights = both_ways("direction", SIDES) + one_way("distance", SIDES[1:])
    return QUADRILATERAL, simulate(QUADRILATERAL, sights, fixed="AB", seed=seed, **settings)


def braced(seed, fixed=("P0_0", "P0_2", "P2_0", "P2_2"), heights=False, **settings):
    """Nine points and four known ones: a redundancy of 41, and more with heights."""
    truth, pairs = grid(3, seed, heights)
    sights = both_ways("direction", pairs) + one_way("distance", pairs) + (one_way("dh", pairs) if heights else [])
    return truth, simulate(truth, sights, fixed=fixed, seed=seed, **settings)


def overweighted(seed):
    """Its distances claim a σ four times too small."""
    form = braced(seed, precision="guarded")[1]
    tight = [replace(o, sigma="0.5 mm") if o.kind == "distance" else o for o in form.observations]
    return replace(form, observations=tuple(tight))


def field_job(seed, size, one_face):
    """Six stations in the Slovene grid with three rounds between them, and two details from each in one round.

    The mean of two faces has the σ of the default instrument, which also has a collimation and an index error.
    """
    world, rng, pointings = World(size=size, relief=size / 20), random.Random(seed), []
    heights = {"instrument_height": str(world.instrument), "target_height": str(world.target)}
    for station, (y, x, z) in list(world.truth.items()):
        details = [f"{station}{number}" for number in (1, 2)]
        for name in details:
            turn, reach = rng.uniform(0, math.tau), rng.uniform(15, 75)
            world.truth[name] = y + reach * math.sin(turn), x + reach * math.cos(turn), z + rng.uniform(-5, 5)
        others = [target for start, target in world.pairs if start == station]
        shots = [(1, others + details), (-1, others if one_face else others + details)] + [
            (1, others),
            (-1, others),
        ] * 2
        for face, targets in shots:
            for target in targets:
                ends = world.truth[station], world.truth[target]
                direction, zenith, slope = (world.value(kind, *ends) for kind in ("direction", "zenith", "slope"))
                noise = [math.sqrt(2) * rng.gauss(0, sigma) for sigma in (3 * SECOND, 3 * SECOND, 0.002 + 2e-6 * slope)]
                direction += (face < 0) * math.pi + face * 4 * SECOND / math.sin(zenith) + noise[0]
                angles = (
                    f"{angle % math.tau:.12f} rad" for angle in (direction, face * zenith - 6 * SECOND + noise[1])
                )
                pointings.append(Pointing(station, target, *angles, f"{slope + noise[2]:.6f}", **heights))
    network, book = Network(instrument=TOTAL_STATION, field_book="Book"), FieldBook("Book", pointings=tuple(pointings))
    return world.truth, world.solve(network, book, points=world.control("ACE"))


def is_covered(point, truth, freedom):
    """Whether the 95 % ellipse holds the true place."""
    a, b, turn = (point["ellipse"][key] for key in ("a", "b", "bearing"))
    dy, dx = point["y"] - truth[0], point["x"] - truth[1]
    along, across = dy * math.sin(turn) + dx * math.cos(turn), dy * math.cos(turn) - dx * math.sin(turn)
    return math.hypot(along / a, across / b) < confidence_factor(0.95, freedom)


def coverage(result, truth, names=None):
    points = result["points"]
    return [is_covered(points[name], truth[name], points[name].get("degrees_of_freedom")) for name in names or points]


def raises_alarm(result):
    return bool(result["summary"]["suspect_control"]) or any(row["flagged"] for row in result["observations"])


def finds_its_mdb(survey, seed, **settings):
    form = survey(seed, **settings)[1]
    sound = solve(form)["observations"]
    row = seed % len(sound)
    return solve(spoiled(form, row, sound[row]["mdb"]))["observations"][row]["flagged"]


def with_blunders(form, seed, count, sizes=(30, 100)):
    """The form, and the rows that were spoiled by so many σ."""
    rng = random.Random(seed)
    rows = rng.sample(range(len(form.observations)), count)
    for row in rows:
        sigma = SIGMA_ANGLE if form.observations[row].traits.angular else SIGMA_LENGTH
        form = spoiled(form, row, rng.choice((-1, 1)) * sigma * math.exp(rng.uniform(*map(math.log, sizes))))
    return form, set(rows)


def left_out(form):
    cleaned = without_blunders(Computation(project_of(form)), 0)
    return {row for row, o in enumerate(cleaned.project.calculations[0].observations) if not o.used}, cleaned


def moved(form, name, dy=0.0, dx=0.0, dz=0.0):
    def shifted(point):
        steps = {"y": dy, "x": dx, "z": dz}
        return replace(point, **{axis: repr(float(getattr(point, axis)) + by) for axis, by in steps.items() if by})

    return replace(form, points=tuple(shifted(point) if point.name == name else point for point in form.points))


def with_bad_control(form, seed, fault):
    """The form, and the known points that were made wrong."""
    rng = random.Random(seed)
    known = [point for point in form.points if point.plane == "fixed"]
    first, second = rng.sample(known, 2)
    if fault == "10 cm":
        turn = rng.uniform(0, math.tau)
        return moved(form, first.name, 0.1 * math.sin(turn), 0.1 * math.cos(turn)), {first.name}
    if fault == "swapped":
        changed = {first.name: replace(second, name=first.name), second.name: replace(first, name=second.name)}
    else:
        changed = {first.name: replace(first, y="1000", x="1000")}
    return replace(form, points=tuple(changed.get(point.name, point) for point in form.points)), set(changed)


def names_bad_control(form, wrong):
    """Whether they alone are named, and no observation takes the blame."""
    result = solve(form)
    named = set(result.get("summary", {}).get("suspect_control", ()))
    return named == wrong and not any(row["flagged"] for row in result.get("observations", ()))

"""What is taken over from the computation before an edit is what a computation from scratch gives."""

import gc
import math
import random
import weakref

import numpy as np
import pytest
from msgspec.structs import replace

from surveycalc import i18n
from surveycalc.formats.write.json_rows import as_builtins
from surveycalc.formats.write.results_json import results
from surveycalc.project.computing import Computation
from surveycalc.project.coordinates import coordinate_list
from surveycalc.project.document import Project
from surveycalc.project.edits import put
from surveycalc.project.georeference import Georeference
from surveycalc.report.build.overview import points_report
from surveycalc.report.build.reports import coded_report
from surveycalc.tasks import FieldBook, Network
from surveycalc.tasks.base import memo
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.fieldbook.records import Orientation, Pointing, SetupCorrection
from surveycalc.tasks.network.form import TOTAL_STATION, Observation

NETWORK, BOOK = ("calculations", 0), ("calculations", 1)
STATIONS = {"A": (0, 0, 300), "B": (20, 300, 304), "C": (250, -40, 295), "S": (180, 190, 310)}
ORIGIN = 500000, 100000, 0
COLLIMATION, INDEX_ERROR = 5e-5, -8e-5


def sight(rng, station, target, place, face, zero):
    dy, dx, dz = np.subtract(place, STATIONS[station]).tolist()
    zenith = math.atan2(math.hypot(dy, dx), dz)
    direction = math.atan2(dy, dx) - zero + (face < 0) * math.pi + face * COLLIMATION + rng.gauss(0, 1e-5)
    angles = (f"{angle % math.tau:.8f} rad" for angle in (direction, face * zenith + INDEX_ERROR + rng.gauss(0, 1e-5)))
    return Pointing(station, target, *angles, f"{math.hypot(dy, dx, dz):.4f}", "", "1.5", "1.5")


def job(rng):
    """A has two rounds on a turned circle, B has one, and S has one face, which the others' errors correct."""
    pointings = []
    for station, zeros, faces in (("A", (0.3, 1.4), (1, -1)), ("B", (2,), (1, -1)), ("S", (4,), (1,))):
        others = {name: place for name, place in STATIONS.items() if name != station}
        for zero in zeros:
            pointings += [sight(rng, station, *other, face, zero) for face in faces for other in others.items()]
        for number in range(4):
            place = np.add(STATIONS[station], [rng.uniform(10, 60), rng.uniform(-60, 60), rng.uniform(-3, 3)])
            pointings.append(sight(rng, station, f"{station}{number}", place, 1, zeros[-1]))
    control = tuple(Point(name, *map(str, np.add(STATIONS[name], ORIGIN).tolist())) for name in "ABC")
    forms = Network("Network", field_book="Book", instrument=TOTAL_STATION), FieldBook("Book", pointings=(*pointings,))
    return Project(points=control, calculations=forms)


SETTINGS = [
    ((*BOOK, "one_face"), ["file", "setup", "none"]),
    ((*BOOK, "curvature"), [True, False]),
    ((*BOOK, "refraction"), ["0.13", "-2"]),
    ((*BOOK, "scale"), ["", "1.00001"]),
    ((*BOOK, "height"), ["", "300"]),
    ((*BOOK, "corrections"), [(), (SetupCorrection("A", prism="2 mm"),), (SetupCorrection("S", ppm="9"),)]),
    ((*BOOK, "orientations"), [(), (Orientation("S", "2", "4 rad"),), (Orientation("S", "2", "4.1 rad"),)]),
    ((*NETWORK, "instrument", "direction"), ['3"', '5"']),
    ((*NETWORK, "instrument", "distance"), ["2 mm + 2 ppm", "4 mm"]),
    ((*NETWORK, "instrument", "bearing"), ["", '20"']),
    ((*NETWORK, "instrument", "centring"), ["0.3 mm", "1 mm"]),
    ((*NETWORK, "weights"), ["sigma", "sigma", "unit"]),
    ((*NETWORK, "mode"), ["adjust", "adjust", "first-iteration"]),
    ((*NETWORK, "confidence"), ["0.95", "0.99"]),
    ((*NETWORK, "on_grid"), [False, True]),
    ((*NETWORK, "variance_components"), [False, True]),
    ((*NETWORK, "left_out"), [(), ("distance\tA\t\tS",)]),
    ((*NETWORK, "observations"), [(), (Observation("distance", "C", "S", "240.416"),)]),
    (("georeference",), [Georeference(), Georeference("EPSG:3794"), Georeference("EPSG:3794", "46")]),
    (("points", 2, "z"), ["295", "295.004", ""]),
    (("settings", "lengths"), ["m", "ft"]),
    (("settings", "angles"), ["dms", "gon"]),
]
CELLS = {
    "target": ["A", "S", "S1", "new", ""], "station": ["A", "B", "S"], "setup": ["", "2"], "code": ["", "TREE"],
    "used": [True, False], "target_height": ["1.5", "1.503", "1.7", "tall"], "instrument_height": ["1.5", "1.52"],
    "prism": ["", "1 mm"], "ppm": ["", "12"], "scale": ["", "1.00002"], "calibration": ["", "other"],
    "zenith": ["", "9 rad", "0.005 rad"], "line": [None, 7],
}  # fmt: skip


def edited(project, rng):
    rows = project.calculations[1].pointings
    row, chance = rng.randrange(len(rows)), rng.random()
    if chance < 0.4:
        path, values = rng.choice(SETTINGS)
        return put(project, path, rng.choice(values))
    if chance < 0.65:
        field = rng.choice(list(CELLS))
        return put(project, (*BOOK, "pointings", row, field), rng.choice(CELLS[field]))
    if chance < 0.7:
        return put(project, (*BOOK, "pointings"), rows[:row] + rng.choice([(), (rows[row],) * 2]) + rows[row + 1 :])
    if chance < 0.75:
        moved = tuple(replace(p, setup="2") if p.target in ("S2", "S3") else p for p in rows)
        return put(project, (*BOOK, "pointings"), moved)
    field = rng.choice(["direction", "zenith", "slope"])
    number, _space, unit = getattr(rows[row], field).partition(" ")
    text = f"{float(number or 1) + rng.gauss(0, 2e-5 if unit else 0.004):.8f} {unit}".strip()
    return put(project, (*BOOK, "pointings", row, field), text)


def all_that_shows(computation):
    shown = [as_builtins(results(computation.outcomes(), coordinate_list(computation)))]
    for report in (
        coded_report(computation, 0),
        coded_report(computation, 1),
        points_report(computation, computation.display),
    ):
        shown += [report.summary, report.figure.names, report.figure.places.tobytes(), report.figure.ends.tolist()]
        shown += [report.figure.marks.tolist(), [problem.cell for problem in report.problems]]
        for table in report.tables:
            shown += [[column.text(row) for row in range(len(column.values))] for column in table.columns]
    return shown


@pytest.mark.parametrize("seed", range(4))
def test_random_edits_give_the_results_of_a_computation_from_scratch(seed, monkeypatch):
    """The edited one reads its observations in many blocks, and the other in one."""
    rng = random.Random(seed)
    history = [job(rng)]
    computation = Computation(history[0])
    for _edit in range(30):
        if rng.random() < 0.2:
            i18n.set_language(rng.choice(["en", "sl"]))
            # With new forms no outcome is kept whole, and the memo alone must notice the language.
            history.append(replace(history[-1], calculations=tuple(map(replace, history[-1].calculations))))
        else:
            history.append(rng.choice(history) if rng.random() < 0.1 else edited(history[-1], rng))
        computation = Computation(history[-1], computation)
        with monkeypatch.context() as patch:
            patch.setattr(memo, "BLOCK", 7)
            after_edit = all_that_shows(computation)
        assert after_edit == all_that_shows(Computation(history[-1]))


def after(path, value):
    before = Computation(job(random.Random(1)))
    network = before.outcome(0).result
    return network, Computation(put(before.project, path, value), before).outcome(0).result


def test_an_edit_of_a_detail_reduces_its_own_setup_alone():
    before, now = after((*BOOK, "pointings", 12, "slope"), "50")
    kept = {
        station: part is before.book.setup_means[station, ""] for (station, _), part in now.book.setup_means.items()
    }
    assert kept == {"A": False, "B": True, "S": True}


def test_a_sight_that_an_edit_makes_steep_is_weakened_and_its_undoing_restores_it():
    project = job(random.Random(1))
    steep = put(project, (*BOOK, "pointings", 12, "zenith"), "0.005 rad")
    computation, found = Computation(project), []
    for state in (project, steep, project):
        computation = Computation(state, computation)
        found.append(bool(computation.outcome(0).result.network.steep))
    assert found == [False, True, False]


def test_a_code_adjusts_nothing_again():
    before, now = after((*BOOK, "pointings", 12, "code"), "TREE")
    assert now is not before
    assert now.solution is before.solution


def test_the_results_before_an_edit_are_let_go():
    computation = Computation(job(random.Random(1)))
    network = computation.outcome(0).result
    kept = [weakref.ref(part) for part in (network, network.solution, network.book.setup_means["A", ""])]
    del network
    computation = Computation(put(computation.project, (*BOOK, "pointings", 12, "slope"), "50"), computation)
    assert computation.outcome(0).ok
    gc.collect()
    assert [part() for part in kept] == [None] * 3


def test_a_circle_that_was_set_anew_is_still_reported_when_its_readings_serve_again():
    """Had the first reduction turned the kept readings themselves, the second would find nothing to turn."""
    sights = [("B", "0°"), ("P", "40°"), ("B", "90°"), ("Q", "150°")]
    book = FieldBook("Book", pointings=tuple(Pointing("A", *sight, horizontal="50") for sight in sights))
    before = Computation(Project(calculations=(book,)))
    before.outcomes()
    now = Computation(put(before.project, ("calculations", 0, "one_face"), "none"), before).outcome(0)
    assert ["set anew" in problem.message for problem in now.problems] == [True]


def test_edits_of_two_unrelated_calculations_in_turn_keep_no_old_result():
    book = FieldBook("One", pointings=(Pointing("A", "B", "0°", horizontal="50"),))
    computation, results = Computation(Project(calculations=(book, replace(book, name="Other")))), []
    for turn in range(8):
        cell = ("calculations", turn % 2, "pointings", 0, "horizontal")
        computation = Computation(put(computation.project, cell, f"6{turn}"), computation)
        results.append(weakref.ref(computation.outcomes()[turn % 2].result))
    gc.collect()
    assert [result() is not None for result in results] == [False] * 6 + [True] * 2


def test_a_detail_that_enters_the_register_is_held_and_another_point_changes_nothing():
    before = Computation(job(random.Random(1)))
    network, points = before.outcome(0), before.project.points
    y, x, _z = network.result.points()["A0"].place

    def with_point(name):
        project = put(before.project, ("points",), (*points, Point(name, f"{y:.4f}", f"{x:.4f}")))
        return Computation(project, before).outcome(0).result

    assert network.result.adjusts("A0", "y")
    assert not with_point("A0").adjusts("A0", "y")
    assert with_point("Elsewhere") is network.result

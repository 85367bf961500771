"""Tables, baselines and a field book make one network, in whatever order they come."""

from itertools import permutations

import pytest
from pytest import approx

import surveycalc
from surveycalc.formats.read.loading import combine, read_sources
from surveycalc.formats.read.options import ReadOptions
from surveycalc.project.edits import put
from surveycalc.tasks.network.task import Network

# P lies at y 1030, x 2040, z 103, and Q at y 1100, x 2040. R is a benchmark 2 m above P.
CONTROL = "name,E,N,H\nA,1000,2000,100\nB,1060,2000,100\nunseen,1000,2100,100\n"
APPROXIMATE = "name,E,N,role\nQ,1101,2041,free\nspare,1200,2200,free\n"
BOOK = "station,target,direction [°],horizontal distance [m]\nA,B,90,60\nA,P,36.869897646,50\n"
TABLE = (
    "kind,station,target,value,sigma\ndistance,P,Q,70,2 mm\ndistance,B,Q,56.5685425,2 mm\n"
    "distance,B,P,50,2 mm\ndh,A,P,3,1 mm\ndh,P,R,2,1 mm\n"
)
FILES = {"control": CONTROL, "approximate": APPROXIMATE, "book": BOOK, "table": TABLE}


def imported(*batches, **options):
    project, problems, chosen = None, [], ReadOptions(**options)
    for batch in batches:
        files = [(name, FILES.get(name, name).encode()) for name in batch]
        loaded = combine(read_sources(files, chosen, project), chosen, project)
        project, problems = loaded.project, problems + loaded.problems
    return project, "\n".join(problem.message for problem in problems if problem.severity != "note")


def network(project):
    (form,) = (form for form in project.calculations if isinstance(form, Network))
    return form


def roles(project):
    return {point.name: (point.plane, point.height) for point in network(project).points}


def adjusted(project):
    (result,) = (entry for entry in surveycalc.run(project)["calculations"] if entry["task"] == "network")
    assert [problem for problem in result["problems"] if problem["severity"] == "error"] == []
    return {name: [point[axis] for axis in "yxz" if axis in point] for name, point in result["points"].items()}


@pytest.mark.parametrize("at_once", [True, False])
@pytest.mark.parametrize("order", list(permutations(FILES)), ids="-".join)
def test_any_order_of_files_gives_the_same_network(order, at_once):
    project, _warnings = imported(order) if at_once else imported(*([name] for name in order))
    expected = {"P": [1030, 2040, 103], "Q": [1100, 2040], "R": [105]}
    assert adjusted(project) == {name: approx(place, abs=1e-5) for name, place in expected.items()}
    assert [point.name for point in project.points] == ["A", "B", "unseen"]


def test_a_point_has_a_role_only_in_what_is_observed():
    project, warnings = imported(["control", "table"])
    assert roles(project) == {
        "A": ("none", "fixed"), "B": ("fixed", "none"), "P": ("free", "free"), "Q": ("free", "none"),
        "R": ("none", "free"),
    }  # fmt: skip
    assert not warnings


@pytest.mark.parametrize(
    ("role", "answers", "expected"),
    [("", {}, "weighted"), ("fixed", {}, "fixed"), ("utežena", {}, "weighted"), ("", {"role": "fixed"}, "fixed")],
)
def test_a_point_with_a_sigma_is_weighted_unless_it_is_said_to_be_fixed(role, answers, expected):
    control = f"name,E,N,H,sE,sN,role\nB,1060,2000,100,0.01,0.01,{role}\nA,1000,2000,100,0.01,0.01,{role}\n"
    found = roles(imported([control, "table"], answers=answers)[0])
    assert (found["B"], found["A"]) == ((expected, "none"), ("none", "fixed"))


def test_a_height_with_no_sigma_is_held_where_the_position_is_weighted():
    control = "name,E,N,H,sE,sN\nA,1000,2000,100,0.01,0.01\nB,1060,2000,100,0.01,0.01\n"
    assert adjusted(imported([control, "book", "table", "approximate"])[0])["R"] == approx([105])


def test_the_directions_of_two_files_have_their_own_orientations():
    first = "kind,station,target,value,sigma\ndirection,A,B,0°,3 mgon\ndirection,A,P,306.869897646°,3 mgon\n"
    second = "kind,station,target,value,sigma\ndirection,A,B,90°,3 mgon\ndirection,A,P,36.869897646°,3 mgon\n"
    project, _warnings = imported(["control", first, second + "distance,A,P,50,2 mm\n"])
    assert adjusted(project)["P"] == approx([1030, 2040], abs=1e-5)
    assert len({row.set for row in network(project).observations if row.kind == "direction"}) == 2


def test_a_file_that_is_imported_twice_gets_a_warning():
    project, warnings = imported(["control", "table"], ["table"])
    assert len(network(project).observations) == 5
    assert "The file is left out" in warnings
    project, warnings = imported(["control", "table"], ["table"], answers={"again": "add"})
    assert len(network(project).observations) == 10
    assert "counts twice" in warnings


def test_same_joins_names_in_tables_too():
    baselines = "from,to,dX,dY,dZ\nA,old,1,2,3\n"
    form = network(imported(["table", baselines], same=(("old", "Q"), ("R", "BM")))[0])
    assert (form.baselines[0].end, form.observations[-1].target) == ("Q", "BM")


def test_baselines_give_a_levelled_point_its_position_too():
    project, _warnings = imported(["control", "table"], ["from,to,dX,dY,dZ\nA,R,1,2,3\n"])
    assert (roles(project)["A"], roles(project)["R"]) == (("fixed", "fixed"), ("free", "free"))


def test_approximate_latitudes_come_onto_the_grid():
    project, _warnings = imported(["name,lat,lon,role\nQ,46,15,free\n", "table"], crs="3794")
    point = network(project).points[0]
    assert (project.points, float(point.y), float(point.x)) == ((), 500000, approx(95576.318, abs=1e-3))


def test_an_import_leaves_the_roles_of_other_points_alone():
    project = imported(["control", "table"])[0]
    row = [point.name for point in network(project).points].index("A")
    project = put(project, ("calculations", 0, "points", row, "height"), "none")
    files = [("more", b"kind,station,target,value,sigma\ndh,R,S,1,1 mm\n")]
    project = combine(read_sources(files, ReadOptions(), project), ReadOptions(), project).project
    assert (roles(project)["A"], roles(project)["S"]) == (("none", "none"), ("none", "free"))

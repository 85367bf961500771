"""A detail point is a small mark, until its layer or the selection asks for more."""

from itertools import combinations, pairwise

import numpy as np
import pytest

from surveycalc.formats.write.printed_report import Request, printed_report_of
from surveycalc.formats.write.reporting.blocks import Listing
from surveycalc.formats.write.writers import export
from surveycalc.project.computing import Computation
from surveycalc.report.build.overview import points_report
from surveycalc.report.build.reports import report_of
from surveycalc.report.build.sketch import sketch_of
from surveycalc.report.model.figure import Figure, Mark
from surveycalc.report.render.look import LAYERS, Look
from surveycalc.report.render.picking import pick
from surveycalc.report.render.scene import lay_out
from surveycalc.report.render.shapes import Polygons, Segments, Text, Viewport
from surveycalc.units.printing import Display
from tests.support import both_ways, one_way, outcome_of, project_of, simulate, spoiled

TRUTH = {"A": (0, 0), "B": (200, 0), "S": (60, 150), "T": (160, 140), "D1": (10, 200), "D2": (-20, 110)}
TIES = [("A", "S"), ("S", "T"), ("T", "B"), ("A", "T"), ("S", "B")]
SHOTS = [("S", "D1"), ("S", "D2")]
SIGHTS = both_ways("direction", TIES) + one_way("direction", SHOTS) + one_way("distance", TIES + SHOTS)


def report(form=None):
    return report_of(outcome_of(form or simulate(TRUTH, SIGHTS, fixed=("A", "B"), seed=1)), Display())


def view_of(figure):
    return Viewport.fitting(figure.places, 900, 700, 80)


def drawn(figure, look):
    """The count of lines, that of ellipses, and the names."""
    shapes = lay_out(figure, view_of(figure), look)
    return (
        sum(len(shape.ends) for shape in shapes if isinstance(shape, Segments) and shape.ink == "observed"),
        sum(len(shape.corners) for shape in shapes if isinstance(shape, Polygons) and shape.ink == "ellipse"),
        {shape.text for shape in shapes if isinstance(shape, Text)} & TRUTH.keys(),
    )


def test_a_detail_has_no_line_ellipse_or_name():
    assert drawn(report().figure, Look()) == (5, 2, set("ABST"))


def test_a_selected_detail_has_all_three():
    assert drawn(report().figure, Look(selected=(("D2",),))) == (6, 3, {*"ABST", "D2"})


def test_their_layer_shows_every_detail_in_full():
    assert drawn(report().figure, Look(layers=frozenset(LAYERS))) == (7, 4, set(TRUTH))


def test_a_detail_with_a_flagged_observation_is_shown_in_full():
    form = simulate(TRUTH, [*SIGHTS, ("distance", "S", "D1")], fixed=("A", "B"), seed=1)
    assert drawn(report(spoiled(form, -1, 0.1)).figure, Look()) == (6, 3, {*"ABST", "D1"})


def test_a_worksheet_names_its_details():
    outcome = outcome_of(simulate(TRUTH, SIGHTS, fixed=("A", "B")))
    assert drawn(sketch_of(report_of(outcome, Display()).figure, outcome.result), Look()) == (7, 0, set(TRUTH))


def test_a_click_finds_the_mark_but_not_a_sight_that_is_not_drawn():
    figure = report().figure
    view = view_of(figure)
    station, detail = view.pixels(figure.places[[figure.index["S"], figure.index["D1"]]])
    assert pick(figure, view, Look(), *detail) == ("D1",)
    assert pick(figure, view, Look(), *(station + detail) / 2) == ()
    assert pick(figure, view, Look(layers=frozenset(LAYERS)), *(station + detail) / 2) == ("S", "D1")


def test_the_relative_ellipses_leave_the_details_out():
    table = next(table for table in report().tables if table.title == "Relative ellipses")
    assert [column.values for column in table.columns[:2]] == [["S"], ["T"]]


@pytest.mark.parametrize("look", [Look(), Look(layers=frozenset(LAYERS)), Look(selected=(("S1", "D6060"),))])
def test_stations_and_control_are_named_on_paper_amid_details_that_leave_no_room(look):
    stations = {"K1": (30, 30), "S1": (50, 50), "S2": (52.5, 50), "S3": (70, 40)}
    details = [(y, x) for y in range(100) for x in range(100)]
    marks = np.array([Mark.KNOWN, *[Mark.NEW] * 3, *[Mark.DETAIL] * len(details)])
    names = [*stations, *(f"D{n}" for n in range(len(details)))]
    figure = Figure(names, np.array([*stations.values(), *details], float), marks)
    shapes = lay_out(figure, view_of(figure), look)
    patches = {text.text: patch for patch, text in pairwise(shapes) if isinstance(text, Text) and text.text in stations}
    assert patches.keys() == stations.keys()
    assert {name for key in look.selected for name in key} <= {s.text for s in shapes if isinstance(s, Text)}
    assert all(patch.fill == "paper" for patch in patches.values())
    for one, other in combinations((patch.corners[0] for patch in patches.values()), 2):
        assert (one.max(axis=0) < other.min(axis=0)).any() or (other.max(axis=0) < one.min(axis=0)).any()


def test_tables_put_details_last_and_a_point_file_does_not(tmp_path):
    entered, shown = ["D2", "T", "D1", "S"], ["T", "S", "D2", "D1"]
    form = simulate({name: TRUTH[name] for name in ("A", "B", *entered)}, SIGHTS, fixed=("A", "B"), seed=1)
    computation = Computation(project_of(form))
    printed = next(b.table for b in printed_report_of(computation, Request("")).body if isinstance(b, Listing))
    for table in (report(form).tables[0], points_report(computation, Display()).tables[0], printed):
        rows = [table.cells(row) for row in range(len(table)) if table.key(row)[0] in entered]
        assert [cells[0] for cells in rows] == shown
        assert [float(cells[1]) for cells in rows] == pytest.approx([TRUTH[name][0] for name in shown], abs=0.05)
    export(computation, tmp_path / "out.csv", Request(""))
    names = [line.split(",")[0] for line in (tmp_path / "out.csv").read_text("utf-8").splitlines()]
    assert [name for name in names if name in entered] == entered

import math

import ezdxf
import numpy as np
import pytest
from pytest import approx
from python_calamine import CalamineWorkbook

import surveycalc
from surveycalc import i18n
from surveycalc.formats.read.loading import load
from surveycalc.formats.write.printed_report import Request
from surveycalc.formats.write.writers import export
from surveycalc.project.computing import Computation
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.network.task import Network
from tests.round_earth import World


def network(world, **more):
    return Network(
        "Net", points=world.points("AD"), observations=world.observations("direction", "slope", "zenith"), **more
    )


def written(path, project):
    return export(Computation(project), path, Request("Job"))


def test_a_workbook_names_the_system_the_geoid_and_the_heights(tmp_path):
    point = Point("R", latitude="46.6°", longitude="16.55°", ellipsoidal_height="300", weighted=True)
    written(tmp_path / "out.xlsx", World(geoid=True).project(points=(point, Point("K", "619000", "163000"))))
    book = CalamineWorkbook.from_path(tmp_path / "out.xlsx")
    summary = dict(book.get_sheet_by_name("Summary").to_python())
    assert summary["Coordinate system"] == "Slovenia 1996 / Slovene National Grid (EPSG:3794)"
    assert summary["Geoid"].startswith("plane.gtx, 47.0")
    assert summary["Heights"] == "above the geoid"
    headers, *rows = book.get_sheet_by_name("Register of known points").to_python()
    assert [row[headers.index("Weighted")] for row in rows] == ["yes", ""]
    headers, first, _second = book.get_sheet_by_name("All points").to_python()
    assert first[headers.index("z [m]")] == approx(300 - (46 + 4 * 0.25), abs=1e-5)


@pytest.mark.parametrize("language", ["en", "sl"])
def test_a_point_list_keeps_its_columns_and_reads_back_from_a_south_oriented_grid(tmp_path, language):
    world = World("south")
    i18n.set_language(language)
    written(tmp_path / "out.csv", world.project(points=world.control("AB")))
    if language == "en":
        assert (tmp_path / "out.csv").read_text("utf-8-sig").startswith("Point,y (W) [m],x (S) [m],z [m],Source\n")
    read = Computation(load(tmp_path / "out.csv").project).register.survey()[0]["B"]
    assert [read[axis].value for axis in "yxz"] == approx(world.truth["B"], abs=1e-4)


def test_a_drawing_of_a_south_oriented_grid_has_east_to_the_right_and_north_up(tmp_path):
    world = World("south")
    written(tmp_path / "out.dxf", world.project(network(world)))
    drawn = [tuple(point.dxf.location) for point in ezdxf.readfile(tmp_path / "out.dxf").modelspace().query("POINT")]
    wanted = [(*world.projection(*world.geographic(place)[:2]), place[2]) for place in world.truth.values()]
    assert np.array(sorted(drawn)) == approx(np.array(sorted(wanted)), abs=1e-4)


@pytest.mark.parametrize("grid", ["Slovenia", "south"])
def test_gama_gets_observations_that_give_the_same_result_in_a_plane(tmp_path, grid):
    world = World(grid, geoid=True, seed=3)
    (warning,) = written(tmp_path / "out.gkf", world.project(network(world)))
    assert "reduced to the grid" in warning.message
    assert warning.message in (tmp_path / "out.gkf").read_text("utf-8")
    world = World(grid, geoid=True, seed=3)
    on_earth, in_plane = (
        world.solve(network(world)),
        surveycalc.run(load(tmp_path / "out.gkf").project)["calculations"][0],
    )
    for name, point in on_earth["points"].items():
        assert math.dist(*([each[axis] for axis in "yxz"] for each in (point, in_plane["points"][name]))) < 1e-4
    assert in_plane["summary"]["sigma0_ratio"] == approx(on_earth["summary"]["sigma0_ratio"], rel=1e-4)


def test_gama_refuses_baselines(tmp_path):
    world = World()
    with pytest.raises(surveycalc.InputError, match="cannot hold Earth-centred GNSS baselines"):
        written(tmp_path / "out.gkf", world.project(network(world, baselines=world.baselines([("A", "B")]))))
    assert not (tmp_path / "out.gkf").exists()

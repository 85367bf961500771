"""GDAL wrote the GeoTIFFs of fixtures/geoids, from `undulation` at 13.5°–15.3° E and 45.24°–46.6° N."""

import shutil
import struct

import numpy as np
import pyproj
import pytest
from pytest import approx

import surveycalc
from surveycalc import InputError
from surveycalc.cli import main
from surveycalc.formats.read.geoids.cutting import cut_geoid, read_geoid
from surveycalc.project import storage
from surveycalc.project.document import Project
from surveycalc.project.georeference import Georeference
from surveycalc.project.register import Register
from surveycalc.tasks.base.form import Point
from surveycalc.tasks.network.form import Baseline
from surveycalc.tasks.network.task import Network
from tests.round_earth import World
from tests.support import FIXTURES

GEOIDS = FIXTURES / "geoids"


def undulation(longitude, latitude):
    return 46 + 0.8 * (latitude - 46) - 0.5 * (longitude - 14) + 0.3 * np.sin(3 * latitude) * np.cos(2 * longitude)


def gtx(path, west, south, step, nodes):
    path.write_bytes(struct.pack(">4d2i", south, west, step, step, *nodes.shape) + nodes.astype(">f4").tobytes())
    return path


def world(path, west, columns):
    longitude, latitude = np.radians(np.meshgrid(west + np.arange(columns) / 2, np.arange(361) / 2 - 90))
    return gtx(path, west, -90, 0.5, 50 * np.sin(3 * longitude + 1) * np.cos(latitude))


def cut(path, *places):
    return cut_geoid(path, *np.radians(np.reshape(places, (-1, 2))).T).grid()


def by_proj(path, longitude, latitude):
    shift = pyproj.Transformer.from_pipeline(f'+proj=vgridshift +grids="{path}" +multiplier=1')
    return shift.transform(longitude, latitude, np.zeros(len(longitude)))[2]


@pytest.mark.parametrize("name", ["tiles", "area-lzw", "scaled", "big-plain"])
def test_a_geotiff_gives_its_own_nodes_and_the_heights_of_proj(name):
    grid = cut(GEOIDS / f"{name}.tif", (14.5, 46))
    nodes = undulation(*np.meshgrid(13.5 + 0.05 * np.arange(37), 45.24 + 0.04 * np.arange(35)))
    assert grid.nodes[:29] == approx(nodes[:29], abs=0.00051 if name == "scaled" else 4e-6)
    longitude, latitude = np.random.default_rng(1).uniform((13.5, 45.24), (15.3, 46.3), (200, 2)).T
    wanted = by_proj(GEOIDS / f"{name}.tif", longitude, latitude)
    assert grid.heights(*np.radians([longitude, latitude])) == approx(wanted, abs=4e-6)


def test_a_missing_node_gives_no_height(tmp_path):
    nodes = np.full((4, 4), 46.0)
    nodes[3, 0] = -88.8888
    for path in (GEOIDS / "tiles.tif", gtx(tmp_path / "a.gtx", 13.5, 45.1, 0.5, nodes)):
        heights = cut(path, (14.5, 46)).heights(*np.radians([[13.6, 14.5], [46.5, 46]]))
        assert np.isnan(heights).tolist() == [True, False]
        with pytest.raises(InputError, match="no values where the job lies"):
            cut(path, (13.6, 46.5))


@pytest.mark.parametrize(("west", "columns"), [(0, 720), (0, 721), (-180, 720), (-180, 721)])
@pytest.mark.parametrize("middle", [-0.1, 179.9, -74])
def test_a_worldwide_grid_is_cut_across_its_seam(tmp_path, west, columns, middle):
    path = world(tmp_path / f"world{west}-{columns}.gtx", west, columns)
    longitude, latitude = (middle + np.linspace(-0.6, 0.8, 15) + 180) % 360 - 180, np.linspace(50.6, 51.4, 15)
    grid = cut(path, (longitude[6], 51), (longitude[8], 51))
    assert grid.nodes.size < 100
    # PROJ is a column off in the west of a grid from 0° to 360° inclusive, so it reads the same model laid out plainly.
    wanted = by_proj(world(tmp_path / "plain.gtx", -180, 720), longitude, latitude)
    assert grid.heights(*np.radians([longitude, latitude])) == approx(wanted, abs=1e-5)


def test_the_piece_reaches_the_end_of_the_longest_baseline(tmp_path):
    path = world(tmp_path / "world.gtx", 0, 720)
    job = {"points": (Point("A", "500000", "100000"),), "georeference": Georeference("EPSG:3794")}
    far = Network(baselines=(Baseline("A", "B", "0", "300 km", "0"),))
    place = np.radians([[18.9], [46]])
    assert np.isnan(read_geoid(path, Project(**job)).grid().heights(*place))
    assert np.isfinite(read_geoid(path, Project(calculations=(far,), **job)).grid().heights(*place))


def test_a_large_grid_needs_a_known_point_and_a_small_one_does_not(tmp_path):
    assert cut(GEOIDS / "tiles.tif").nodes.shape == (35, 37)
    with pytest.raises(InputError, match="needs a known point"):
        cut(world(tmp_path / "world.gtx", 0, 720))


def test_what_is_no_geoid_is_refused_by_name(tmp_path):
    hills = 60 + 20 * np.sin(np.arange(400.0).reshape(20, 20))
    (tmp_path / "list.gtx").write_text("name,y,x\n" + "A,500000,100000\n" * 9)
    (tmp_path / "shift.gsb").write_bytes(b"NUM_OREC" + bytes(200))
    reasons = {
        GEOIDS / "shift.tif": "shifts positions",
        tmp_path / "shift.gsb": "shifts positions",
        GEOIDS / "projected.tif": "not laid out in degrees",
        gtx(tmp_path / "hills.gtx", 14.45, 45.95, 0.005, hills): "terrain model",
        gtx(tmp_path / "usa.gtx", 250, 30, 1, np.ones((3, 3))): "-108.00°, but the job lies at 46.00°, 14.50°",
        tmp_path / "list.gtx": "not a geoid grid",
        tmp_path / "absent.gtx": "cannot be read",
    }
    for path, reason in reasons.items():
        with pytest.raises(InputError, match=f"{path.name}.*{reason}"):
            cut(path, (14.5, 46))


def test_a_file_that_is_cut_anywhere_is_refused(tmp_path):
    for whole in (GEOIDS / "scaled.tif", gtx(tmp_path / "a.gtx", 14, 45, 0.1, np.ones((20, 20)))):
        content = whole.read_bytes()
        for length in range(40, len(content), 97):
            (tmp_path / "cut").write_bytes(content[:length])
            with pytest.raises(InputError, match="cut short"):
                cut(tmp_path / "cut", (14.5, 46))


def test_a_changed_byte_in_a_packed_tile_is_noticed(tmp_path):
    content = bytearray((GEOIDS / "tiles.tif").read_bytes())
    content[content.index(b"\x78\x9c") + 60] ^= 1
    (tmp_path / "bad.tif").write_bytes(content)
    with pytest.raises(InputError, match="damaged"):
        cut(tmp_path / "bad.tif", (14.5, 46))


def test_a_saved_project_gives_the_same_heights_without_the_file(tmp_path):
    geoid = shutil.copy(GEOIDS / "tiles.tif", tmp_path / "višine, 2016.tif")
    job, saved = tmp_path / "job.survey", tmp_path / "saved.survey"
    storage.save(Project(points=(Point("A", latitude="46°", longitude="14.5°", ellipsoidal_height="350"),)), job)
    assert main(["export", str(job), "--crs", "3794", "--geoid", str(geoid), "-o", str(saved)]) == 0
    direct = surveycalc.load(job, crs=3794, geoid=geoid)
    geoid.unlink()
    project = surveycalc.load(saved)
    assert project == direct
    assert project.georeference.geoid.name == "višine, 2016.tif"
    height = Register(project.points, project.georeference).coordinate(0, "z").value
    assert height == approx(350 - undulation(14.5, 46), abs=1e-5)


def test_one_geoid_height_is_checked_and_needs_a_system(tmp_path):
    storage.save(Project(), job := tmp_path / "job.survey")
    assert surveycalc.load(job, crs=3794, geoid=-46.5).georeference == Georeference("EPSG:3794", "-46.5")
    with pytest.raises(InputError, match="too large"):
        surveycalc.load(job, crs=3794, geoid="4650")
    with pytest.raises(InputError, match="needs a coordinate system"):
        surveycalc.load(job, geoid=46.5)


@pytest.mark.parametrize(("grid", "warned"), [("Ferro", True), ("Slovenia", False)])
def test_a_geoid_grid_on_a_classical_datum_is_questioned(grid, warned):
    survey = World(grid, geoid=True)
    observations = survey.observations("direction", "slope", "dh")
    result = survey.solve(Network(points=survey.points("AD"), observations=observations))
    assert any("made for GNSS" in problem["message"] for problem in result["problems"]) == warned

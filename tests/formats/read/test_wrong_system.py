"""What is said when a job's coordinate system is wrong, or is chosen after its files were read."""

import struct

import pyproj
import pytest

from surveycalc.cli import main
from surveycalc.formats.read.options import ReadOptions
from surveycalc.formats.read.preview import preview_of
from surveycalc.project.edits import put
from surveycalc.project.history import History
from surveycalc.tasks.base.siting import SYSTEM_CELL

EAST, NORTH = pyproj.Transformer.from_crs(4258, 25832).transform(47.4, 10.28)
GRID = f"name,E,N\nA,{EAST:.3f},{NORTH:.3f}\nB,{EAST + 300:.3f},{NORTH + 40:.3f}\n"
GEOGRAPHIC = "name,lat [°],lon [°]\nC,47.41,10.29\n"
SIGHT = "kind,from,to,value [m],sigma [mm]\ndistance,A,B,302.655,3\n"


def imported(*texts, crs=""):
    preview = preview_of({f"{i}.csv": text.encode() for i, text in enumerate(texts)}, ReadOptions(crs=crs), None)
    return History(preview.loaded.project, preview.problems, preview.loaded.revision)


def warnings(history, system=None):
    if system is not None:
        history.record(put(history.project, SYSTEM_CELL, system))
    return "\n".join(str(remark) for remark in history.remarks if remark.severity != "note")


def test_the_call_for_a_system_goes_once_there_is_one_and_comes_back_on_undo():
    history = imported(GRID, GEOGRAPHIC)
    assert "needs a coordinate system: C" in warnings(history)
    assert warnings(history, "EPSG:25832") == ""
    assert any("read as metres" in remark.message for remark in history.remarks)
    history.undo()
    assert "needs a coordinate system: C" in warnings(history)


@pytest.mark.parametrize(
    ("texts", "before", "after", "remark"),
    [
        ((GRID, GEOGRAPHIC), "", "EPSG:25833", "They agree in ETRS89 / UTM zone 32N"),
        ((GEOGRAPHIC,), "", "EPSG:31467", "taken in the datum"),
        ((GEOGRAPHIC,), "EPSG:25832", "", "needs a coordinate system"),
        ((GRID,), "", "EPSG:2232", "0.csv: The file gives no unit, and was read in m"),
        ((GRID,), "EPSG:2232", "EPSG:25832", "was read in usft"),
        (("name,E [ft],N [ft]\nA,3056000,1680000\n",), "", "EPSG:2232", "another foot"),
        (("name,E,N,ellipsoidal height\nA,596000.1,5251000.1,860.5\n",), "", "EPSG:25832", "import it again"),
        (("# EPSG:25832\n" + GRID,), "", "EPSG:25833", "The file names the coordinate system"),
    ],
)
def test_a_later_system_brings_its_own_remarks(texts, before, after, remark):
    history = imported(*texts, crs=before)
    assert remark not in warnings(history)
    assert remark in warnings(history, after)


def test_a_file_with_its_unit_need_not_be_imported_again():
    assert warnings(imported(GRID.replace("E,N", "E [m],N [m]")), "EPSG:2232") == ""


def test_a_wrong_zone_blames_no_point_and_names_the_right_one():
    history = imported(GRID, GEOGRAPHIC, SIGHT.replace("A,B,302.655", "A,C,1343"), crs="25833")
    (remark,) = warnings(history).splitlines()
    assert "disagree" in remark
    assert remark.endswith("They agree in ETRS89 / UTM zone 32N (EPSG:25832).")
    assert warnings(history, "EPSG:25832") == ""


def test_a_reference_station_in_the_next_town_is_no_disagreement():
    assert "disagree" not in warnings(imported(GRID.rpartition("B,")[0], "name,lat,lon\nC,47.75,10.3\n", crs="25832"))


@pytest.mark.parametrize(
    ("control", "code", "cause"),
    [
        (GRID.replace("E,N", "N,E"), 25832, "y and x change places"),
        (GRID.replace("A,", "A,32").replace("B,", "B,32"), 25832, "the number of a zone, 32"),
        (GRID, 4647, "begin with the number of its zone"),
        ("name,E [m],N [m]\nA,3056000,1680000\nB,3056300,1680040\n", 2232, "import them again"),
    ],
)
@pytest.mark.parametrize("has_geoid", [False, True])
def test_points_outside_the_system_get_their_cause(control, code, cause, has_geoid, tmp_path, capsys):
    (tmp_path / "control.csv").write_text(control)
    (tmp_path / "sights.csv").write_text(SIGHT)
    (tmp_path / "geoid.gtx").write_bytes(struct.pack(">4d2i9f", 47, 10, 0.5, 0.5, 3, 3, *[48.0] * 9))
    files = [str(tmp_path / name) for name in ("control.csv", "sights.csv")]
    assert main(["run", *files, "--crs", str(code), *["--geoid", str(tmp_path / "geoid.gtx")] * has_geoid]) != 0
    assert cause in "".join(capsys.readouterr())

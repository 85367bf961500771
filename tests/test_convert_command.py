"""`surveycalc convert`, from the file that is read to the file that is read back."""

import csv
import json
import math
import struct

import ezdxf
import pytest
from pyproj import Transformer
from pytest import approx

from surveycalc.cli import main
from surveycalc.project import storage
from surveycalc.project.examples.catalogue import examples

US_FOOT = 1200 / 3937
GRID = "name,y,x,z,code\nA,462310.52,101245.18,298.41,FENCE B\nB,462688.07,101402.93,,\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Writes in.csv if there is a text, and gives the status, the output and the messages."""
    monkeypatch.chdir(tmp_path)

    def command(line, text=None):
        if text:
            (tmp_path / "in.csv").write_text(text, "utf-8")
        status = main(line.split())
        out, err = capsys.readouterr()
        return status, json.loads(out) if "--json" in line and out else out, err

    return command


def test_the_json_is_that_of_check_with_the_operation(run):
    status, result, _err = run("convert in.csv --from EPSG:3794 --to EPSG:4882 --geoid 46.5 --json", GRID)
    latitude, longitude = Transformer.from_crs(3794, 4765).transform(462310.52, 101245.18)
    ecef = Transformer.from_crs(4883, 4882).transform(latitude, longitude, 344.91)
    first = result["points"][0]
    assert (status, result["format"], first["name"], first["code"]) == (0, 1, "A", "FENCE B")
    assert first["ecef"] == [first[f"ecef_{axis}"] for axis in "xyz"] == approx(ecef, abs=1e-6)
    assert (result["operation"]["accuracy"], result["operation"]["ballpark"]) == (0, False)
    assert [problem["points"] for problem in result["problems"] if problem["severity"] == "warning"] == [["B"]]


def test_a_geoid_file_is_read_round_the_points(run, tmp_path):
    (tmp_path / "g.gtx").write_bytes(struct.pack(">4d2i4f", 46, 14, 1, 1, 2, 2, 46, 48, 46, 48))
    text = "name,latitude,longitude,ellipsoidal_height\nA,46.2,14.25,400\n"
    assert run("convert in.csv --from 4937 --to 3794 --geoid g.gtx --json", text)[1]["points"][0]["z"] == approx(353.5)


@pytest.mark.parametrize(("suffix", "language"), [("csv", "en"), ("csv", "sl"), ("xlsx", "sl")])
@pytest.mark.parametrize(
    ("target", "latitude", "longitude"),
    [(3794, 46, 14), (4978, -33, -70), (4979, -33, -70), (4807, 47.5, 1.5), (2263, 40.7, -74), (2053, -26, 28.5),
     (5514, 50, 15), (24378, 30, 70), (30200, 10.5, -61.3), (24370, 36, 70), ("EPSG:26918+6360", 40.7, -74)],
)  # fmt: skip
def test_what_is_written_reads_back(run, target, latitude, longitude, suffix, language):
    text = f"name,lat,lon,ellipsoidal_height,sE [mm],sN [mm],sH [mm],code\nA,{latitude},{longitude},120,11,12,23,K\n"
    convert = f"--lang {language} convert in.csv --from 4979 --to {target} --geoid 30"
    (expected,) = run(f"{convert} --json", text)[1]["points"]
    assert run(f"{convert} -o out.{suffix}")[0] == 0
    checked = run(f"check out.{suffix} --json")[1]
    assert [expected[key] for key in ("sy", "sx", "sz")] == approx([0.011, 0.012, 0.023])
    for key in expected.keys() - {"ecef_x", "ecef_y", "ecef_z"}:
        assert checked["points"][0][key] == approx(expected[key], abs=1e-11 if key.endswith("itude") else 5.1e-5), key
    _status, back, said = run(f"convert out.{suffix} --from {target} --to 4979 --geoid 30 --json")
    assert back["points"][0]["latitude"] == approx(math.radians(latitude), abs=1e-9)
    assert "--from" not in said


def test_the_file_names_the_operation_in_a_plain_table(run, tmp_path):
    _status, printed, _err = run("convert in.csv --from 3912 --to 3794 -o out.csv", GRID)
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert [row["CRS"] for row in rows] == ["EPSG:3794"] * 2
    for text in (printed, rows[0]["Operation"]):
        assert all(part in text for part in ("D48/GK to D96/TM", "0.2 m", "z is kept"))
    assert "it is read as MGI 1901" in run("convert out.csv --from 3912 --to 4326")[2]


@pytest.mark.parametrize("text", ["name,y,x\nA,14.5,46.05\nB,14.6,46.1\n", "14.5,46.05\n14.6,46.1\n"])
def test_two_columns_that_do_not_say_which_is_the_latitude_are_refused(run, text):
    status, _out, err = run("convert in.csv --from EPSG:4326 --to 3794 --json", text)
    assert status == 1
    assert "--columns" in err
    columns = "name," * text.startswith("name") + "longitude,latitude"
    point = run(f"convert in.csv --from EPSG:4326 --to 3794 --json --columns {columns}")[1]["points"][0]
    assert (point["y"], point["x"]) == approx(Transformer.from_crs(4326, 3794).transform(46.05, 14.5), abs=1e-6)


@pytest.mark.parametrize(
    ("source", "text", "height"),
    [
        ("2263", "name,y,x,z\nA,984250,200000,100", 100 * US_FOOT),
        ("2263+5703", "name,y,x,z\nA,984250,200000,100", 100),
        ("32118+6360", "name,y,x,z\nA,300000,60960.12192,100", 100 * US_FOOT),
        ("2263+5703", "name,y,x,z\nA,984250,200000,1 234.50", 1234.5),
        ("32118+6360", "name,y,x,z\nA,300000,60960.12192,1 234.50", 1234.5 * US_FOOT),
        ("2263+5703", "name,y,x,z [usft]\nA,984250,200000,100", 100 * US_FOOT),
        ("2263+5703", "name,y,x,z\nA,984250,200000,100 usft", 100 * US_FOOT),
        ("32118+6360", "name,y,x,z\nA,300000,60960.12192,12.5m", 12.5),
        ("2263", "name,y [m],x [m],z [m]\nA,300000,60960.12192,100", 100),
        ("2263 --length-unit m", "name,y,x,z\nA,300000,60960.12192,100", 100),
    ],
)
def test_a_list_with_no_unit_is_in_that_of_its_system(run, source, text, height):
    (point,) = run(f"convert in.csv --from {source} --to 32118 --json", text + "\n")[1]["points"]
    assert [point[axis] for axis in "yxz"] == approx([300000, 200000 * US_FOOT, height], abs=1e-5)


@pytest.mark.parametrize("text", ["name,lat,lon\nA,52,0\n", "name,lat [°],lon [°]\nA,46.8,0\n"])
def test_bare_angles_are_in_grads_where_the_system_is(run, text):
    (point,) = run("convert in.csv --from 4807 --to 27572 --json", text)[1]["points"]
    assert (point["y"], point["x"]) == approx((600000, 2200000), abs=1e-6)


def test_the_input_is_never_overwritten(run, tmp_path):
    status, _out, err = run("convert in.csv --from 3912 --to 3794 -o ./in.csv", GRID)
    assert (status, (tmp_path / "in.csv").read_text("utf-8")) == (1, GRID)
    assert "not overwritten" in err


def test_a_drawing_and_a_list_from_the_tab_are_in_the_target_system(run, tmp_path):
    storage.save(examples()["conversion"].project, tmp_path / "job.survey")
    y, x = Transformer.from_crs(3912, 3794, always_xy=True).transform(462310.52, 101245.18)
    assert run("export job.survey -o out.dxf")[0] == run("export job.survey -o out.csv")[0] == 0
    location = ezdxf.readfile(tmp_path / "out.dxf").modelspace().query("POINT")[0].dxf.location
    assert tuple(location) == approx((y, x, 298.41), abs=1e-6)
    checked = run("check out.csv --json")[1]
    assert (checked["crs"], checked["points"][0]["y"]) == ("EPSG:3794", approx(y, abs=5e-5))


def test_a_height_after_a_whole_longitude_is_not_its_minutes(run):
    (point,) = run("check in.csv --json", "name,lat,lon,Ellipsoidal height [m]\nA,46.2,14,45\n")[1]["points"]
    assert (point["longitude"], point["ellipsoidal_height"]) == approx((math.radians(14), 45))

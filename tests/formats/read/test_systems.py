"""The job's coordinate system: from a flag or a file, and what it means for units and scale factors."""

import math

import pyproj
import pytest
from pytest import approx

import surveycalc
from surveycalc.cli import main
from surveycalc.project import storage

LIST = "name,E,N\nA,500000,100000\n"
RW5 = "JB,NMjob\nMO,AD0,UN1,SF1.00000000,EC0,EO0.0,AU0\n"
STORED = "SP,PNA,N 100000,E 500000,EL300,--\n"


def warnings(read):
    return "\n".join(problem["message"] for problem in read["problems"] if problem["severity"] != "note")


def landxml(attributes, point='<CgPoint name="A">100000 500000</CgPoint>'):
    units = '<Units><Metric linearUnit="meter"/></Units>'
    return f"<LandXML>{units}<CoordinateSystem {attributes}/><CgPoints>{point}</CgPoints></LandXML>"


def jobxml(more="", point="<Grid><North>100000</North><East>500000</East></Grid>", reductions=""):
    code = "<ProjectedCoordinateReferenceSystemEPSG>3794</ProjectedCoordinateReferenceSystemEPSG>"
    system = f"<CoordinateSystem><SystemName>Slovenia</SystemName>{code}{more}</CoordinateSystem>"
    record = f'<PointRecord ID="1"><Name>A</Name><Method>Coordinates</Method>{point}</PointRecord>'
    return f"<JOBFile><FieldBook>{record}</FieldBook>{reductions}<Environment>{system}</Environment></JOBFile>"


@pytest.mark.parametrize(
    "text",
    [
        "# EPSG:3794\n" + LIST,
        "# EPSG:3794, heights EPSG:8690\n" + LIST,
        LIST + "Coordinates in EPSG 3794\n",
        "Koordinatni sistem: Slovenia 1996 / Slovene National Grid\n" + LIST,
        "name,E (EPSG:3794),N (EPSG:3794)\nA,500000,100000\n",
        "name,E,N,EPSG\nA,500000,100000,3794\n",
        landxml('epsgCode="3794"'),
        landxml('name="Slovenia 1996 / Slovene National Grid"'),
        jobxml(),
        RW5 + "--User Defined: SLOVENIA/D96 (EPSG:3794)\n--Localization File: None\n" + STORED,
    ],
)
def test_a_file_that_names_its_system_sets_it(text, command):
    read = command("check", text)
    assert (read["crs"], read["points"][0]["y"], warnings(read)) == ("EPSG:3794", 500000, "")
    assert "now the job's" in read["problems"][0]["message"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (landxml('name="Slovenia"'), "matches none exactly"),
        ("From EPSG:3912 to EPSG:3794\n" + LIST, "several coordinate systems"),
        ("# EPSG:99999\n" + LIST, "matches none exactly"),
        (jobxml("<HorizontalAdjustment><Type>PlaneAdjustment</Type></HorizontalAdjustment>"), "site calibration"),
        (RW5 + "--User Defined: EPSG:3794\n--Localization File: site.loc\n" + STORED, "site calibration"),
    ],
)
def test_a_system_that_is_not_certain_is_not_set(text, cause, command):
    read = command("check", text)
    assert ("crs" in read, cause in warnings(read)) == (False, True)


@pytest.mark.parametrize("code", [3794, 2180, 2263])
def test_a_prj_beside_a_list(code, tmp_path):
    (tmp_path / "list.csv").write_text("name,E [m],N [m]\nA,500000,100000\n")
    (tmp_path / "list.prj").write_text(pyproj.CRS(code).to_wkt("WKT1_ESRI"))
    assert surveycalc.load(tmp_path / "list.csv").georeference.system == f"EPSG:{code}"


def test_the_flag_and_then_the_first_file_win_with_a_warning(command):
    first, second = "# EPSG:3794\n" + LIST, "# EPSG:3912\n" + LIST
    for read, system in ((command("check", first, second), 3794), (command("check", first, flags="--crs 3912"), 3912)):
        assert (read["crs"], "and the job is in" in warnings(read)) == (f"EPSG:{system}", True)
    assert not warnings(command("check", first, flags="--crs 3794"))


def test_the_flags_are_set_on_a_project_too(tmp_path):
    book, project = tmp_path / "book.csv", tmp_path / "job.survey"
    book.write_text("station,target,direction [°],horizontal distance [m]\nA,B,90,60\n")
    project.write_bytes(storage.encode(surveycalc.load(book)))
    loaded = surveycalc.load(project, crs=3794, refraction=-0.2)
    assert (loaded.georeference.system, [form.refraction for form in loaded.calculations]) == (
        "EPSG:3794",
        ["-0.2"] * 2,
    )


@pytest.mark.parametrize("flags", [["--crs", "Slovenia"], ["--crs", "4326"], ["--crs", ""], ["--refraction", "13"]])
def test_a_bad_flag_is_one_line(flags, tmp_path, capsys):
    (path := tmp_path / "list.csv").write_text(LIST)
    assert (main(["check", str(path), *flags]), capsys.readouterr().err.count("\n")) == (1, 1)


def test_load_takes_the_reading_flags_as_keywords(tmp_path):
    (path := tmp_path / "list.txt").write_text("old 10.5 20.5\nB 11.5 21.5\n")
    with pytest.warns(UserWarning, match="comes again"):
        project = surveycalc.load(path, columns="name,x,y", length_unit="ft", same={"old": "B"}, clashes="replace")
    assert [(point.name, point.y) for point in project.points] == [("B", "21.5 ft")]


@pytest.mark.parametrize(
    "text",
    [
        RW5 + "LS,HR2.1\nGPS,PNA,LA46.051500,LN14.451800,EL348.1,--\n",
        landxml('epsgCode="3794"', '<CgPoint name="A" latitude="46.0875" longitude="14.755" ellipsoidHeight="346"/>'),
        jobxml(
            point="<AntennaID>7</AntennaID><WGS84><Latitude>46.0875</Latitude><Longitude>14.755</Longitude>"
            "<Height>348.1</Height></WGS84>",
            reductions="<Reductions><Point><ID>1</ID><Name>A</Name><WGS84><Latitude>46.0875</Latitude>"
            "<Longitude>14.755</Longitude><Height>346</Height></WGS84></Point></Reductions>",
        ),
    ],
)
def test_a_gnss_point_with_no_grid_coordinates_is_kept_at_its_mark(text, command):
    read = command("check", text, flags="--crs 3794")
    place = {
        "name": "A",
        "latitude": math.radians(46.0875),
        "longitude": math.radians(14.755),
        "ellipsoidal_height": 346,
    }
    assert (read["points"], warnings(read)) == ([approx(place, abs=1e-12)], "")


def test_the_latitudes_of_a_real_job_fall_on_its_own_grid_coordinates(shared, tmp_path):
    from surveycalc.project.register import Register

    lines = (shared / "field" / "survce-gnss.rw5").read_text("latin-1").splitlines(keepends=True)
    (path := tmp_path / "job.rw5").write_text("".join(line for line in lines if not line.startswith("--GS")))
    with pytest.warns(UserWarning):
        project = surveycalc.load(path, crs=2953)
    found = Register(project.points, project.georeference).survey()[0]["6000"]
    assert [found[axis].value for axis in "yxz"] == approx([2457017.9846, 7342048.0684, -6.7476], abs=2e-4)


def test_a_scale_factor_gives_way_to_the_system(command):
    job = (
        RW5.replace("SF1.0000", "SF0.9996")
        + "OC,OPA,N 100000,E 500000,EL300,--\nSS,OPA,FPP,AR90.0000,ZE90.0000,SD50,--\n"
    )
    said = [str(command("check", job, flags=flags)["problems"]) for flags in ("", "--crs 3794")]
    assert [("reduction applies" in text, "is not applied" in text) for text in said] == [(True, False), (False, True)]


@pytest.mark.parametrize(
    "code", [2263, 2222, 2314, 27291, 24370, 2066, 3139, 2136, 29871, 29872, 3167, 24571, 29371, 5472]
)
def test_a_list_with_no_unit_is_in_that_of_the_system(code, command):
    metres = pyproj.CRS(code).axis_info[0].unit_conversion_factor
    for read in (command("check", LIST, flags=f"--crs {code}"), command("check", LIST, f"EPSG:{code}\n{LIST}")):
        assert (read["points"][0]["y"], "--length-unit" in warnings(read)) == (approx(500000 * metres, abs=1e-5), True)


@pytest.mark.parametrize(
    ("text", "flags", "metres"),
    [
        ("name,E [ft],N [ft]\nA,1,2\n", "--crs 2263", 1200 / 3937),
        ("name,E (feet),N (feet)\nA,1,2\n", "--crs 2314", 0.3047972654),
        ("name,E [yd],N [yd]\nA,1,2\n", "--crs 5472", 0.9143917962),
        ("name,E [links],N [links]\nA,1,2\n", "--crs 2066", 0.201166195164),
        ("All in feet\nname,E,N\nA,1,2\n", "--crs 2263", 1200 / 3937),
        ("name,E [int ft],N [int ft]\nA,1,2\n", "--crs 2263", 0.3048),
        ("name,E [ft],N [ft]\nA,1,2\n", "--crs 3794", 0.3048),
        ("name,E [m],N [m]\nA,1,2\n", "--crs 2263", 1),
        ("All in metres\nname,E,N\nA,1,2\n", "--crs 2263", 1),
        ("name,E,N\nA,1,2\n", "--crs 2263 --length-unit m", 1),
    ],
)
def test_a_plain_foot_or_yard_is_the_systems_own(text, flags, metres, command):
    assert command("check", text, flags=flags)["points"][0]["y"] == approx(metres, rel=1e-12)


def test_a_collectors_one_code_for_both_feet_means_the_systems(command):
    read = command("check", RW5.replace("UN1", "UN0") + "--User Defined: EPSG:2263\n" + STORED)
    assert read["points"][0]["y"] == approx(500000 * 1200 / 3937, abs=1e-6)

"""Convert as a calculation of a job."""

import math

import pytest
from msgspec.structs import replace
from pyproj import Transformer
from pytest import approx

import surveycalc
from surveycalc.forms.conversion import with_job_points
from surveycalc.project.computing import Computation
from surveycalc.project.document import Project, SourceChoice, source_key
from surveycalc.project.georeference import Georeference
from surveycalc.tasks.base.form import Measured, Point
from surveycalc.tasks.cogo.converting import Conversion
from surveycalc.tasks.cogo.inverse import Inverse
from surveycalc.tasks.cogo.transformation import Transformation
from tests.support import messages, outcome_of, solve

GNSS = (
    Point("A", latitude="46", longitude="14.5", ellipsoidal_height="346.5", sy="10 mm", sx="10 mm", code="PILLAR"),
    Point("B", latitude="46.001", longitude="14.5"),
)


def conversion(source, target, *points):
    return Transformation("Convert", model="convert", conversion=Conversion(source, target, points=points))


def job(*forms, system="EPSG:3794", geoid="", points=()):
    return Project(points=points, calculations=forms, georeference=Georeference(system, geoid))


def test_a_bare_number_is_in_the_source_s_unit_and_any_other_in_its_own():
    feet, metres = Point("F", "984250", "200000", "100"), Point("M", "300000 m", "200000 usft", "30 m")
    points = solve(conversion("EPSG:2263", "EPSG:32118", feet, metres))["points"]
    assert points["F"] == approx({"y": 300000, "x": 200000 * 1200 / 3937, "z": 100 * 1200 / 3937}, abs=1e-6)
    assert points["M"] == approx(points["F"] | {"z": 30}, abs=1e-6)
    paris = solve(conversion("EPSG:4807", "EPSG:27572", Point("P", latitude="52", longitude="0")))["points"]["P"]
    assert paris == approx({"y": 600000, "x": 2200000}, abs=1e-6)


@pytest.mark.parametrize("texts", [("-33.5", "-70.25"), ("33°30'S", "70°15'W"), ("S 33 30 00", "W70 15 0")])
def test_angles_are_read_as_they_are_written(texts):
    point = solve(conversion("4326", "4326", Point("P", latitude=texts[0], longitude=texts[1])))["points"]["P"]
    assert point == approx({"latitude": math.radians(-33.5), "longitude": math.radians(-70.25)}, abs=1e-14)


def test_a_bad_row_is_marked_and_the_others_are_converted():
    rows = (*GNSS, Point("C", latitude="96", longitude="14"), Point("D", "14.5", "46"), Point("A", latitude="46"))
    outcome = outcome_of(conversion("4258", "3794", *rows))
    assert outcome.result.coordinates.names == ["A", "B"]
    errors = [problem.cell[-2:] for problem in outcome.problems if problem.severity == "error"]
    assert errors == [(2, "latitude"), (3, "longitude"), (4, "name")]


def test_grid_coordinates_do_not_pass_for_earth_centred():
    result = solve(conversion("4978", "4326", Point("P", ecef_x="462000", ecef_y="101000", ecef_z="300")))
    assert "not near the Earth's surface" in messages(result)


def test_points_that_come_into_the_job_s_system_serve_other_calculations():
    inverse = Inverse(station="A", target="B")
    computation = Computation(job(conversion("4258", "3794", *GNSS), inverse, geoid="46.5"))
    converted = computation.outcome(0).result
    y, x = Transformer.from_crs(4258, 3794).transform(46, 14.5)
    assert [converted.coordinate("A", axis).value for axis in "yxz"] == approx([y, x, 300])
    assert converted.coordinate("A", "y").sigma == approx(0.01)
    assert computation.outcome(1).ok
    assert surveycalc.run(computation.project)["calculations"][0]["points"]["A"]["code"] == "PILLAR"
    for other in (
        job(conversion("4258", "25833", *GNSS), inverse),
        replace(computation.project, georeference=Georeference()),
    ):
        assert "A has no coordinates yet" in messages(surveycalc.run(other)["calculations"][1])


def test_the_job_s_geoid_is_not_lent_to_another_datum():
    result = surveycalc.run(job(conversion("4258", "3794", *GNSS), system="EPSG:3912", geoid="1"))["calculations"][0]
    assert result["points"]["A"]["z"] == approx(346.5)
    assert "geoid is not used" in messages(result)


def test_the_job_s_points_are_taken_from_the_source_that_the_coordinate_list_has():
    def due_east(name, distance):
        return Inverse(name, method="polar", station="A", point="N", angle=Measured("90°"), distance=Measured(distance))

    forms = conversion("3794", "4258"), due_east("Paced", "10"), due_east("Taped", "12")
    project = job(*forms, system="", points=(Point("A", "500000", "100000"),))
    project = replace(project, sources=(SourceChoice("N", plan=source_key("Taped")),))
    _known, new = with_job_points(Computation(project), 0).calculations[0].conversion.points
    assert (new.name, new.y, new.x) == ("N", "500012.0000 m", "100000.0000 m")


def test_the_job_s_points_are_copied_in_metres_whatever_the_system_s_unit():
    project = job(conversion("", "EPSG:32118"), system="EPSG:2263", points=(Point("A", "300000", "60000", code="K"),))
    taken = with_job_points(Computation(project), 0)
    point = surveycalc.run(taken)["calculations"][0]["points"]["A"]
    assert point == approx({"y": 300000, "x": 60000, "code": "K"}, abs=1e-6)
    assert with_job_points(Computation(taken), 0) is taken

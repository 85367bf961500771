"""In each survey, A is at y 1000, x 2000, z 100, and B lies 100 m north of it."""

import math

import pytest
from pytest import approx

from surveycalc import InputError
from surveycalc.formats.read.loading import read_source
from surveycalc.formats.read.options import ReadOptions

DEGREES = '<Metric linearUnit="meter" angularUnit="decimal degrees" directionUnit="decimal degrees"/>'
CONTROL = '<CgPoint name="A">2000 1000 100</CgPoint><CgPoint name="B">2100 1000</CgPoint>'
BACKSIGHT = '<Backsight circle="0"><BacksightPoint pntRef="B"/></Backsight>'


def landxml(survey="", points=CONTROL, units=DEGREES, rest=""):
    return (
        f"<LandXML>\n<Units>{units}</Units>\n<CgPoints>{points}</CgPoints>\n<Survey>{survey}</Survey>{rest}</LandXML>"
    )


def setup(*inner, more=""):
    return f'<InstrumentSetup id="s" stationName="A" instrumentHeight="1.5" {more}>{"".join(inner)}</InstrumentSetup>'


def raw(name="P", inner="", **attributes):
    attributes = {"horizAngle": 90, "zenithAngle": 90, "slopeDistance": 50, "targetHeight": 1.5} | attributes
    written = " ".join(f'{key}="{value}"' for key, value in attributes.items() if value is not None)
    return f'\n<RawObservation {written}><TargetPoint pntRef="{name}"/>{inner}</RawObservation>'


def said(result, *severities):
    return " ".join(p["message"] for p in result["problems"] if p["severity"] in (severities or ("warning", "error")))


@pytest.fixture
def place(command):
    def place(text, name="P", flags=""):
        point = command("run", text, flags=flags)["calculations"][0]["points"][name]
        return [point[axis] for axis in "yxz" if axis in point]

    return place


@pytest.mark.parametrize(
    ("unit", "text", "degrees"),
    [("decimal dd.mm.ss", "45.3", 45.5), ("decimal dd.mm.ss", "45.30.36", 45.51), ("grads", "5E1", 45)],
)
def test_the_ways_of_writing_an_angle(unit, text, degrees, command):
    units = f'<Metric linearUnit="meter" angularUnit="{unit}"/>'
    read = command("check", landxml(setup(raw(horizAngle=text)), units=units))
    assert math.degrees(read["pointings"][0]["direction"]) == approx(degrees)


def test_angles_that_cannot_be_the_default_radians_are_a_guess(command):
    read = command("check", landxml(setup(raw(zenithAngle=100)), units='<Metric linearUnit="meter"/>'))
    assert read["pointings"][0]["zenith"] == approx(math.pi / 2)
    assert "read as gon" in said(read)


def test_an_unknown_unit_of_length_is_never_metres():
    with pytest.raises(InputError, match="linearUnit cannot be"):
        read_source("a.xml", landxml(units='<Imperial linearUnit="chain"/>').encode(), ReadOptions())


def test_azimuths_have_their_own_unit(place):
    units = '<Metric linearUnit="meter" angularUnit="decimal degrees" directionUnit="grads"/>'
    back = '<Backsight circle="10" azimuth="50"><BacksightPoint name="far"/></Backsight>'
    assert place(landxml(setup(back, raw(horizAngle=55)), units=units))[:2] == approx([1050, 2000], abs=1e-5)


def test_a_point_may_refer_to_another_and_a_group_repeats_none(command):
    points = '<CgPoint name="C" pntRef="D" desc="nail"/><CgPoint name="D" code="OAK">2 1 3</CgPoint>'
    read = command("check", landxml(points=points + '<CgPoints name="trees"><CgPoint pntRef="D"/></CgPoints>'))
    assert read["points"] == [
        {"name": "C", "y": 1, "x": 2, "z": 3, "code": "nail"},
        {"name": "D", "y": 1, "x": 2, "z": 3, "code": "OAK"},
    ]


def test_designs_are_listed_as_unused(command):
    rest = "<Surfaces><Surface><P>1 2 3</P></Surface></Surfaces><Alignments/><Parcels><CgPoints/></Parcels>"
    read = command("check", landxml(rest=rest))
    assert (len(read["points"]), said(read)) == (2, "")
    assert all(word in said(read, "note") for word in ("Surfaces", "Alignments", "Parcels"))


@pytest.mark.parametrize(("flags", "east"), [("", 1049.97), ("--assume prism=included", 1050)])
def test_a_prism_constant_is_a_guess(flags, east, command, place):
    target = '<TargetSetup id="t" targetHeight="2.5" prismConstant="-0.03"/>'
    text = landxml(target + setup(BACKSIGHT, raw(targetSetupID="t", targetHeight=None)))
    assert place(text, flags=flags) == approx([east, 2000, 99], abs=3e-4)
    assert ("prism constant" in said(command("check", text, flags=flags))) == (not flags)


def test_the_combined_factor_of_the_header_is_applied(place):
    header = '<SurveyHeader name="job" scaleFactor="0.9996" combinedFactor="0.9995"/>'
    assert place(landxml(header + setup(BACKSIGHT, raw())))[0] == approx(1049.975, abs=1e-5)


def test_offsets_move_the_point(place):
    offsets = '<OffsetVals offsetInOut="-2" offsetLeftRight="-3" offsetUpDown="0.5"/>'
    assert place(landxml(setup(BACKSIGHT, raw(inner=offsets)))) == approx([1048, 2003, 100.5], abs=3e-4)


def test_a_backsight_that_turns_the_circle_starts_a_setup(place):
    again = BACKSIGHT.replace('"0"', '"30"')
    assert place(landxml(setup(BACKSIGHT, raw("Q"), "\n", again, raw(horizAngle=120))))[:2] == approx([1050, 2000])


def test_a_file_on_one_line_keeps_its_order(place):
    again = BACKSIGHT.replace('"0"', '"30"')
    text = landxml(setup(BACKSIGHT, raw(), again, raw("Q", horizAngle=120))).replace("\n", "")
    assert place(text)[:2] == approx([1050, 2000])


@pytest.mark.parametrize(("kind", "height"), [("RawObservation", 101.5), ("ReducedObservation", 102)])
def test_a_vertical_distance_stands_in_for_the_zenith_angle(kind, height, place):
    sight = raw(zenithAngle=None, slopeDistance=None, horizDistance=50, vertDistance=2, targetHeight=2)
    assert place(landxml(setup(BACKSIGHT, sight.replace("RawObservation", kind)))) == approx([1050, 2000, height])


def test_a_cadastral_plan_runs_by_azimuths_from_setup_to_setup(place):
    setups = "".join(f'<InstrumentSetup id="s{n}" stationName="{n}" instrumentHeight="0"/>' for n in "AQP")
    lines = """<ReducedObservation setupID="sA" targetSetupID="sQ" azimuth="90" horizDistance="30"/>
    <ReducedObservation setupID="sQ" targetSetupID="sP" azimuth="180" horizDistance="40"/>"""
    assert place(landxml(f"{setups}<ObservationGroup>{lines}</ObservationGroup>"))[:2] == approx([1030, 1960])


def test_a_mean_and_a_deleted_record_are_no_pointings(command):
    mean = raw().replace("RawObservation", "ReducedObservation")
    read = command("check", landxml(setup(raw(), raw("Q", status="deleted"), mean)))
    assert (len(read["pointings"]), said(read)) == (1, "")


@pytest.mark.parametrize(
    ("role", "flags", "east"),
    [('role="measured"', "", 1050), ("", "--assume sighted-points=computed", 1050), ("", "", 1050.004)],
)
def test_the_coordinates_of_a_measured_point_are_no_control(role, flags, east, command):
    points = f'{CONTROL}<CgPoint name="P" {role}>2000 1050.004</CgPoint>'
    result = command("run", landxml(setup(BACKSIGHT, raw(), raw("Q", horizAngle=9)), points), flags=flags)
    assert result["calculations"][0]["points"]["P"]["y"] == approx(east, abs=1e-5)


@pytest.mark.parametrize(
    ("survey", "word"),
    [
        (setup(raw()).replace('id="s"', 'id="r"').replace('"1.5" ', '"x" '), "InstrumentSetup"),
        (raw(setupID="s", targetSetupID="lost"), "TargetSetup"),
        (raw(setupID="s", slopeDistance="5,5"), "not a number"),
        ('<TargetSetup id="t" edmTargetVertOffset="0.1"/>', "edmTargetVertOffset"),
        ('<Equipment><InstrumentDetails edmVertOffset="0.1"/></Equipment>', "edmVertOffset"),
        ('<Equipment><Corrections prismEccentricity="0.1"/></Equipment>', "prismEccentricity"),
        ('<Feature><Property label="targetOffset" value="0.1"/></Feature>', "targetOffset"),
        ('<ReducedArcObservation radius="5"/>', "ReducedArcObservation"),
        ('<CgPoints><CgPoint name="C" pntRef="C2"/><CgPoint name="C2" pntRef="C"/></CgPoints>', "C, which has no"),
    ],
)
def test_what_cannot_be_used_gets_a_warning_and_no_pointing(survey, word, command):
    read = command("check", landxml(setup(raw("Q")) + survey))
    assert word in said(read)
    assert [pointing["target"] for pointing in read["pointings"]] == ["Q"]


def test_a_backsight_keeps_its_listed_coordinates_and_not_the_measured_ones(command):
    sight = raw("B", purpose="backsight", slopeDistance=100.01).replace('"B"/>', '"B">2100.01 1000</TargetPoint>')
    read = command("check", landxml(setup(sight)))
    assert ([point["x"] for point in read["points"]], said(read)) == ([2000, 2100], "")


def test_a_gnss_position_that_floats_gets_a_warning(command):
    position = '<TargetPoint name="G">2 1 3</TargetPoint><GPSQCInfoLevel1 GPSSolnType="Network Float"/>'
    read = command("check", landxml(f'<GPSPosition wgsLatitude="46">{position}</GPSPosition>', points=""))
    assert read["points"] == [{"name": "G", "y": 1, "x": 2, "z": 3}]
    assert said(read).startswith("G: the GNSS solution is Network Float")


HEXML = """<HexagonLandXML xmlns="http://xml.hexagon.com/schema/HeXML-1.9">
<Point uniqueID="P@7" class="measured" subclass="TPS"><Coordinates/><PointCode code="OAK"/></Point>
<Survey><TPSCorrection uniqueID="c" atmosphericPPM="20" geometricPPM="0.0"/><InstrumentSetup uniqueID="s">
<RawObservation targetPntRef="P@7" tpsCorrectionRef="c" reflectorConstant="0.0344"/></InstrumentSetup></Survey>
</HexagonLandXML>"""
FEATURES = """<Equipment><InstrumentDetails id="i"><Corrections><Feature code="TPSCorrection">
<Property label="oID" value="c"/><Property label="atmosphericPPM" value="20"/></Feature></Corrections>
</InstrumentDetails></Equipment>"""
LINK = """<Feature code="observationInfo"><Property label="TPSCorrectionRef" value="c"/>
<Property label="reflectorConstant" value="0.0344"/></Feature>"""


@pytest.mark.parametrize(
    ("equipment", "link", "rest"), [("", "", HEXML), (FEATURES, LINK, "")], ids=["HeXML", "features"]
)
def test_a_leica_distance_has_its_prism_constant_and_lacks_its_ppm(equipment, link, rest, command, place):
    points = f'{CONTROL}<CgPoint name="P@7" oID="P" role="measured">2000 1500.01</CgPoint>'
    text = landxml(equipment + setup(BACKSIGHT, raw("P@7", link, slopeDistance=500)), points, rest=rest)
    assert place(text)[:2] == approx([1500.01, 2000], abs=1e-5)
    read = command("check", text, flags="--assume ppm=apply")
    assert "not applied again: prism constant 0.0344" in said(read, "note")
    assert (said(read), read["pointings"][0].get("code")) == ("", "OAK" if rest else None)

import math

import pytest
from pytest import approx

import surveycalc
from surveycalc import InputError
from surveycalc.formats.read.loading import load
from tests.support import messages

POLAR = """<point id="A" x="0" y="0" z="10" fix="xyz"/><point id="P" adj="xy"/>
<obs from="A"><azimuth to="P" val="{value}" stdev="10"/><distance to="P" val="2000" {stdev}/></obs>"""


def xml(body, network="", defaults="", head='<?xml version="1.0"?>'):
    inner = f"<points-observations {defaults}>\n{body}\n</points-observations>"
    return f"{head}\n<gama-local><network {network}>\n{inner}</network></gama-local>"


@pytest.fixture
def run(tmp_path):
    def run(content):
        (tmp_path / "net.gkf").write_bytes(content if isinstance(content, bytes) else content.encode())
        return surveycalc.run(surveycalc.load(tmp_path / "net.gkf"))["calculations"][0]

    return run


@pytest.mark.parametrize("angles", ["left-handed", "right-handed"])
@pytest.mark.parametrize("axes", ["ne", "en", "nw", "wn", "se", "es", "sw", "ws"])
def test_an_azimuth_starts_at_north_whatever_the_axes(axes, angles, run):
    point = run(xml(POLAR.format(value="30-0-0", stdev='stdev="1"'), f'axes-xy="{axes}" angles="{angles}"'))["points"][
        "P"
    ]
    east, north = 1000 if angles == "left-handed" else -1000, 1000 * math.sqrt(3)
    along = {"n": north, "s": -north, "e": east, "w": -east}
    assert (point["x"], point["y"]) == approx((along[axes[0]], along[axes[1]]))
    assert point["ellipse"]["a"] == approx(2000 * math.radians(10 / 3600))


@pytest.mark.parametrize(("rule", "millimetres"), [("5", 5), ("5 3", 11), ("5 3 2", 17)])
def test_the_default_sigma_of_a_distance(rule, millimetres, run):
    result = run(xml(POLAR.format(value="0", stdev=""), defaults=f'distance-stdev="{rule}"'))
    assert (result["points"]["P"]["sx"], result["points"]["P"]["sy"]) == approx(
        (millimetres / 1000, 2000 * 1e-3 * math.pi / 200)
    )


def test_points_may_be_declared_in_parts_after_their_use_and_hold_spaces(run):
    body = """<obs from="old mill" from_dh="1.5"><z-angle to="P" val="350" stdev="1" to_dh="0.5"/></obs>
    <point id="old mill" x="0" y="0" adj="xyz"/><point id=" old mill " z="10" fix="XYZ"/>
    <point id="P" x="0" y="100" fix="xy"/><point id="P" adj="z"/>"""
    assert run(xml(body))["points"]["P"]["z"] == approx(111)


def test_sixty_seconds_are_carried_over(run):
    assert run(xml(POLAR.format(value="89-59-60.00", stdev='stdev="1"')))["points"]["P"]["y"] == approx(2000)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1250", "iso-8859-2"])
@pytest.mark.filterwarnings("ignore:.*read as windows-1250")
def test_encodings(encoding, run):
    head = f'<?xml version="1.0" encoding="{encoding}"?>' if "iso" in encoding else "\r\n <?xml version='1.0'?>"
    text = xml(POLAR.format(value="0", stdev='stdev="1"').replace('"P"', '"Šiška"'), head=head)
    assert list(run(text.encode(encoding))["points"]) == ["Šiška"]


def problems_of(text, folder):
    (folder / "net.gkf").write_text(text)
    return load(folder / "net.gkf").problems


@pytest.mark.parametrize(
    ("body", "word"),
    [
        ('<obs from="A">\n<gravity to="B"><point id="C"/></gravity></obs>', "<gravity>"),
        ('<obs from="A">\n<distance to="B" val="1" sdev="2"/></obs>', "distance sdev"),
        ('<obs from="A">\n<distance to="B" val="1" dist="2"/></obs>', "distance dist"),
        ('<obs from="A">\n<distance to="B" val="1">0.25</distance></obs>', "distance text"),
        ('\n<obs from="A" ppm="3"></obs>', "obs ppm"),
        ('\n<point id="A" h="3"/>', "point h"),
        ('\n<distance from="A" to="B" val="1"/>', "<distance>"),
        ('<height-differences>\n<dh from="A" to="B" val="1" to_dh="2"/></height-differences>', "dh to_dh"),
        ('<vectors>\n<vec from="A" to="B" dx="1" dy="1" dz="1" stdev="2"/></vectors>', "vec stdev"),
    ],
)
def test_what_is_not_understood_is_named_with_its_line(body, word, tmp_path):
    (problem,) = problems_of(xml(body), tmp_path)
    assert (problem.severity, problem.line, word in problem.message) == ("warning", 5, True)


def test_a_label_and_a_height_that_changes_nothing_are_notes(tmp_path):
    (problem,) = problems_of(xml('<obs from="A"><direction to="B" val="1" extern="7" to_dh="2"/></obs>'), tmp_path)
    assert (problem.severity, "extern" in problem.message, "to_dh" in problem.message) == ("note", True, True)


def test_a_later_point_element_replaces_the_role_of_the_axes_that_it_names(tmp_path):
    body = """<point id="A" x="0" y="0" z="1" fix="xyz"/><point id="A" adj="z"/>
    <point id="B" adj="XYZ"/><point id="B" adj="xy"/><point id="C" x="1" y="1" fix="xy" adj="xyz"/>"""
    assert "A, B: a later" in problems_of(xml(body), tmp_path)[0].message
    points = load(tmp_path / "net.gkf").project.calculations[0].points
    assert [(p.plane, p.height) for p in points] == [("fixed", "free"), ("free", "datum"), ("fixed", "free")]


def vectors(count, band, numbers):
    elements = "".join(f'<vec from="A" to="P{i}" dx="1" dy="2" dz="3"/>' for i in range(count))
    return xml(f'<vectors>{elements}<cov-mat dim="{3 * count}" band="{band}">{numbers}</cov-mat></vectors>')


def test_thousands_of_vectors_keep_their_own_covariances(tmp_path):
    count, block = 9000, "4.0000000 3.0000 -2.00 9.000000 6.0000 0 16.0000 0 0 "
    numbers = (block * (count - 1)) + "4 3 -2 9 6 16"
    assert problems_of(vectors(count, 2, numbers), tmp_path) == []
    network = load(tmp_path / "net.gkf").project.calculations[0]
    assert [o.sigma for o in network.observations] == ["2.0 mm", "3.0 mm", "4.0 mm"] * count
    assert [float(c.value) for c in network.correlations] == [0.5, -0.25, 0.5] * count
    assert [(c.first, c.second) for c in network.correlations[3:6]] == [("#4", "#5"), ("#4", "#6"), ("#5", "#6")]


def test_a_bad_value_is_reported_with_its_line(run):
    result = run(xml(POLAR.format(value="1O.5", stdev='stdev="1"')))
    assert result["problems"][0]["line"] == 5
    assert "Bearing A → P is left out" in messages(result)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (xml("")[:-30], "cut short"),
        (xml("", head='<!DOCTYPE g [<!ENTITY a "b">]>'), "entities"),
        (xml("<obs></point>"), "line 4: The XML is damaged"),
        ("<html></html>", "HTML"),
        (vectors(667, 1, "4 1 " * 2000 + "4"), "correlates more than 2000"),
        (vectors(6667, 20_000, "1 0 0"), "more than 5 000 000 numbers"),
        (vectors(1, 0, "1 nan 1"), "numbers inside"),
        (vectors(1, -1, ""), "whole numbers"),
        (xml("", 'axes-xy="up"'), "axes-xy cannot be"),
        (
            xml('<vectors><vec from="A" to="B" dx="1" dy="1" dz="1"/><cov-mat dim="3" band="1">1</cov-mat></vectors>'),
            "need 5",
        ),
        (xml("".join(f'<point id="{i}"/>' for i in range(200_001))), "more than 200 000 points"),
    ],
    ids=lambda value: value[-20:],
)
def test_unreadable_xml_is_refused(text, reason, run):
    with pytest.raises(InputError, match=reason):
        run(text)


def test_a_file_over_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.gkf").open("wb") as file:
        file.write(xml("").encode().ljust(1 << 18))
        file.truncate(300_000_001)
    with pytest.raises(InputError, match="200 MB"):
        load(tmp_path / "huge.gkf")

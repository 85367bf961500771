import math
import random

import pytest
from pytest import approx

import surveycalc
from surveycalc import InputError
from surveycalc.formats.read.loading import combine, load, read_source
from surveycalc.formats.read.options import ReadOptions
from surveycalc.project.computing import Computation
from surveycalc.project.edits import put
from surveycalc.tasks.traverse.from_book import likely_route, traverse_along
from tests.formats import samples
from tests.support import bearing, messages

US_FOOT = 1200 / 3937


def place(result, name="P"):
    return [result["calculations"][0]["points"][name][axis] for axis in "yxz"]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("text", [samples.GSI8, samples.RW5, samples.SDR])
def test_a_side_shot_gets_coordinates_and_precision(text, ending, command):
    result = command("run", text.replace("\n", ending))
    assert place(result) == approx([1050, 2000, 101], abs=3e-4)
    assert result["calculations"][0]["points"]["P"]["sy"] == approx(math.hypot(0.0021, 0.0005, 0.0005), rel=1e-3)
    assert result["calculations"][0]["problems"] == []


def test_a_control_list_and_a_field_book_make_one_network(command):
    assert place(command("run", "name y x z\nA 1000 2000 100\nB 1000 2100 100\n", samples.BOOK)) == approx(
        [1050, 2000, 101], abs=3e-4
    )


def test_pointings_are_listed_as_recorded(command):
    first, second, third = command("check", samples.GSI16)["pointings"]
    assert first == {
        "station": "A",
        "target": "P",
        "direction": approx(math.pi / 2),
        "zenith": approx(1.550799),
        "slope": 50.01,
        "instrument_height": 1.5,
        "target_height": 1.5,
    }
    assert (second["direction"], second["target_height"]) == (approx(1.5 * math.pi), 1.5)
    assert "slope" not in third


@pytest.mark.parametrize(
    ("word", "key", "value"),
    [
        ("21.323+09050000", "direction", math.radians(90.5)), ("21.324+09030000", "direction", math.radians(90.5)),
        ("21.325+16000000", "direction", math.pi / 2), ("31..01+00010000", "slope", 3.048),
        ("31..07+00100000", "slope", 3.048),
        ("31..08+01234567", "slope", 12.34567), ("32..10+00012345", "horizontal", 12.345),
    ],
)  # fmt: skip
def test_gsi_units(word, key, value, command):
    assert command("check", f"110001+0000000P {word}\n")["pointings"][0][key] == approx(value)


@pytest.mark.parametrize(
    "shot",
    [
        "AL270.0000,ZE88.51152,SD50.010",
        "DL90.0000,VA1.08448,SD50.010",
        "AZ90.0000,CE1.0,HD50.0",
        "BRS90.0000E,CE1.0,SD50.010",
        "AR89.5960,CE1,HD50",
    ],
)
def test_rw5_ways_of_recording_a_shot(shot, command):
    assert place(command("run", samples.RW5.replace("AR90.0000,ZE88.51152,SD50.010,--fence", shot))) == approx(
        [1050, 2000, 101], abs=3e-4
    )


def test_rw5_units_come_from_the_file_or_else_from_the_flag_with_a_warning(command):
    assert command("check", samples.RW5.replace("MO,AD0,UN1", "--MO,AD0,UN2"))["pointings"][0]["slope"] == approx(
        50.01 * US_FOOT
    )
    bare = samples.RW5.replace("MO,AD0", "--")
    assert "no units record" in messages(command("check", bare))
    assert command("check", bare, flags="--length-unit ft")["pointings"][0]["slope"] == approx(50.01 * 0.3048)


def test_sdr_flags_give_units_and_axis_order(command):
    result = command("check", samples.SDR.replace("211111", "121121"))
    assert (result["points"][0]["y"], result["pointings"][0]["direction"]) == approx((2000 * 0.3048, math.radians(50)))


def test_a_gsi_station_that_only_its_coordinates_betray(command):
    shots = [(0, 0, 10), (100, 10, 0), (0, 50, 60), (100, 60, 50)]
    lines = [
        f"11000{i}+0000000{i % 2 + 1} 21.322+{hz * 100000:08} 22.322+10000000 31..00+00010000 "
        f"81..00+{y * 1000:08} 82..00+{x * 1000:08}"
        for i, (hz, y, x) in enumerate(shots)
    ]
    result = command("run", "\n".join(lines))["calculations"][0]
    assert {name: (round(p["y"], 3), round(p["x"], 3)) for name, p in result["points"].items()} == {
        "1": (0, 10),
        "2": (10, 0),
        "1_2": (50, 60),
        "2_2": (60, 50),
    }
    assert "set up anew" in messages(result)


@pytest.mark.parametrize(
    ("text", "old", "new", "line"),
    [
        (samples.GSI16, "0000000030127307", "00000000301273O7", 3),
        (samples.GSI16, "21.322+0000000030000000", "21.322+000030000000", 3),
        (samples.RW5, "SD50.010,--fence", "SD5O.010", 8),
        (samples.RW5, "AR90.0000,ZE88.51152,SD50.010,--fence", "AR90.7000", 8),
        (samples.SDR, "98.72693", "98..2693", 8), (samples.POINTS, "100600.5", "1oo6oo", 3),
    ],
)  # fmt: skip
def test_a_bad_line_is_reported_with_its_number(text, old, new, line, command):
    problems = command("check", text.replace(old, new))["problems"]
    assert [(problem["line"], "left out" in problem["message"]) for problem in problems] == [(line, True)]


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.parametrize("kind", ["GSI16", "GSI8", "RW5", "SDR", "POINTS", "BOOK"])
def test_a_cut_or_damaged_file_gives_a_result_or_a_clear_message(kind, seed):
    rng, content = random.Random(seed), bytearray(getattr(samples, kind).encode())
    for _ in range(rng.randint(0, 4)):
        at = rng.randrange(len(content))
        content[at : at + rng.randint(0, 3)] = bytes(rng.choices(b'0123456789.,;+- \n"\x00\xe8eE', k=rng.randint(0, 3)))
    try:
        loaded = combine(
            [read_source("file", bytes(content[: rng.choice([None, rng.randrange(len(content))])]), ReadOptions())],
            ReadOptions(),
            None,
        )
    except InputError as error:
        assert str(error).startswith("file")
        return
    assert loaded.project.points or loaded.project.calculations
    for result in surveycalc.run(loaded.project)["calculations"]:
        assert result["status"] == "ok" or result["problems"]


def test_the_real_gsi16_network(shared, command):
    content = (shared / "field" / "network.GSI").read_bytes()
    pairs = [(p["station"], p["target"]) for p in command("check", content)["pointings"]]
    assert (len({station for station, _target in pairs}), len(pairs), len(set(pairs))) == (22, 1400, 100)
    result = command("run", content)["calculations"][0]
    at = {name: (point["y"], point["x"]) for name, point in result["points"].items()}
    lengths = [math.dist(at[a], at[b]) for a, b in (("BP05", "P4"), ("K1", "P4"), ("S1", "SP01"))]
    assert (result["summary"]["defect"], lengths) == (3, approx([386.643, 227.603, 146.062], abs=0.002))


def test_the_real_gsi8_file(shared, command):
    content = (shared / "field" / "leica_gsi8_ertola.gsi").read_bytes()
    read = command("check", content)
    assert len(read["pointings"]) == 694
    assert all(
        abs(p["horizontal"] - abs(p["slope"] * math.sin(p["zenith"]))) <= 0.002
        for p in read["pointings"]
        if "slope" in p
    )
    points = {point["name"]: point for point in reversed(read["points"])}
    assert (points["ST1"]["y"], points["ST1"]["x"]) == approx((500, 500), abs=0.001)
    computed = command("run", content)["calculations"][0]["points"]
    for name in computed.keys() & points.keys():
        assert [computed[name][axis] for axis in "yxz"] == approx([points[name][axis] for axis in "yxz"], abs=0.004), (
            name
        )
    assert len(computed.keys() & points.keys()) > 570


def test_the_real_rw5_loop(shared, command):
    path = shared / "field" / "Trav_19leg.rw5"
    assert len(command("check", path.read_bytes())["pointings"]) == 424
    project = load(path, options=ReadOptions(same=(("1087", "103"), ("1093", "104")))).project
    # The known answer takes distances as s·sin z. Curvature moves the misclosure by 0.0007 ft.
    project = put(project, ("calculations", 1, "curvature"), False)
    reduction, known = Computation(project).outcome(1).result, {point.name for point in project.points}.__contains__
    form = traverse_along(reduction, "Loop", likely_route(reduction, known), known)
    closure = Computation(type(project)(points=project.points, calculations=(form,))).outcome(0).result.closure
    assert (form.backsight, form.start, len(form.legs), form.closure) == ("103", "104", 19, "closed")
    assert math.degrees(closure.angular) * 3600 == approx(8.5, abs=0.05)
    assert (closure.raw_misclosure.imag / US_FOOT, closure.raw_misclosure.real / US_FOOT) == approx(
        (-0.048, -0.035), abs=0.001
    )
    assert closure.length / US_FOOT == approx(14948, abs=0.5)


def test_the_real_sdr_files(shared, command):
    read = command("check", (shared / "field" / "20151125.sdr").read_bytes())
    at = {point["name"]: (point["y"], point["x"]) for point in read["points"]}
    assert (len(read["pointings"]), at["STLEV"], read["problems"]) == (14, (6594.363, 15102.106), [])
    assert math.degrees(bearing(at["STLEV"], at["KRYSHA"])) == approx(202.31845, abs=1e-5)
    points = command("check", (shared / "field" / "sokkia_sdr33.tops").read_bytes())["points"]
    assert {"name": "9", "y": 908.838, "x": 510.504, "z": 19.699} in points


def test_a_totals_row_is_not_a_point(command):
    read = command("check", b"name,y,x\nA,1,2\nB,3,4\nTotal,4,6\n")
    assert [point["name"] for point in read["points"]] == ["A", "B"]
    assert [problem["line"] for problem in read["problems"]] == [4]

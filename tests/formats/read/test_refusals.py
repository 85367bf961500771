"""A file that is not read is refused in one line, by name where it can be told, and one past a limit unread."""

import io

import pytest

from surveycalc import InputError
from surveycalc.formats.read import limits
from surveycalc.formats.read.readers import read_stream
from surveycalc.formats.read.text import HEAD
from surveycalc.project import storage
from surveycalc.project.examples.catalogue import examples
from tests.formats.samples import POINTS, RW5

FOREIGN = {
    "STAR*NET": b"# control\n.Units Meters\nC 1 1000.0 2000.0 ! !\nC 2 1100.0 2000.0 ! !\nC 3 1050.0 2050.0\n",
    "DXF": b"  0\r\nSECTION\r\n  2\r\nENTITIES\r\n  0\r\nPOINT\r\n 10\r\n1.0\r\n 20\r\n2.0\r\n",
    "AutoCAD DWG": b"AC1027\0\0\0\0\0",
    "PDF": b"%PDF-1.7\n1 0 obj\n",
    "RINEX": b"     3.04           OBSERVATION DATA    M                   RINEX VERSION / TYPE\n 1.0 2.0 3.0\n",
    "NMEA": b"$GNGGA,120000.00,4603.41,N,01430.35,E,4,12,0.8,300.0,M,46.5,M,,*5C\n" * 3,
    "GeoJSON": b'{"type": "FeatureCollection", "features": []}',
    "KML": b'<?xml version="1.0"?>\n<kml xmlns="x"><Document/></kml>',
    "Geodimeter": b"50=JOB\n2=A\n3=1.500\n62=B\n21=0.0000\n5=P\n7=100.0\n8=100.0\n9=50.0\n",
    "<survey>": b'<?xml version="1.0"?>\n<survey><p>1 2 3</p></survey>',
    "empty": b" \r\n\r\n",
}


def refusal(stream, size=0):
    with pytest.raises(InputError) as refused:
        read_stream("job.dat", stream, size, {})
    assert len(str(refused.value).splitlines()) == 1
    return str(refused.value)


@pytest.mark.parametrize("name", FOREIGN)
def test_a_foreign_format_is_named(name):
    assert name in refusal(io.BytesIO(FOREIGN[name]))


@pytest.mark.parametrize(
    ("start", "limit"),
    [(RW5, "100 MB"), (POINTS, "100 MB"), ("a line of a log\n", "100 MB"), ("<gama-local>", "200 MB")],
)
def test_a_file_past_the_limit_is_refused_from_its_start(start, limit):
    stream = io.BytesIO(start.encode() * (2 * HEAD // len(start)))
    assert limit in refusal(stream, size=480_000_000)
    assert stream.tell() == HEAD


def test_a_project_as_large_as_the_largest_network_is_not_refused_for_its_size():
    saved = storage.encode(examples()["open-traverse"].project)
    source = read_stream("large.survey", io.BytesIO(saved), 480_000_000, {})
    assert source.native


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_a_line_past_the_limit_is_named(ending):
    lines = (RW5 * 1000).splitlines()
    longest = "--" + "x" * (limits.LONGEST_LINE - 3)
    limits.check_lines(ending.join([*lines, longest, *lines]).encode())
    assert f"line {len(lines) + 1}: The line is longer" in refusal(
        io.BytesIO(ending.join([*lines, longest * 2, ""]).encode())
    )


def test_too_many_lines():
    assert "more than 1 000 000 lines" in refusal(io.BytesIO((RW5 + "--\n" * limits.MOST_LINES).encode()))


def test_windows_1250_that_happens_to_be_valid_utf_8(command):
    for encoding in ("cp1250", "utf-8"):
        assert command("check", "name,y,x\nČž2,1,2\n".encode(encoding))["points"][0]["name"] == "Čž2"
